//! The traffic of one lane or of one class.

use super::Snapshot;
use crate::key::named_choices;
use crate::language::{say, tr};
use crate::model::{EMPTY, State};
use crate::road::Road;

named_choices!(
/// Into which parts a view divides the traffic.
#[derive(Default, serde::Serialize, serde::Deserialize)]
Split { #[default] All = "all", Lane = "lane", Class = "class" });

pub const CLASS_NAMES: [&str; 2] = ["car", "truck"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    All,
    /// From the left.
    Lane(usize),
    /// Cars are 0, and trucks 1.
    Class(usize),
}

/// The density and the speed of the cars and of the trucks in one cell of a fluid.
pub fn classes_in(road: &Road, cell: usize, state: &State) -> [[f64; 2]; 2] {
    let (shares, paces) =
        ([1.0 - state.trucks, state.trucks], road.mixture.paces(state.trucks, state.covariance, road.speeds_at(cell)));
    [0, 1].map(|class| [shares[class] * state.density, paces[class] * state.speed])
}

impl Snapshot {
    pub fn is_mixed(&self) -> bool {
        self.road.has_trucks() || self.tally.trucks.at_start + self.tally.trucks.entered > 0.0
    }

    /// Just the whole, where the road has no such parts.
    pub fn parts(&self, split: Split) -> Vec<Part> {
        match split {
            Split::Lane if !self.lanes.is_empty() => (0..self.lanes.len()).map(Part::Lane).collect(),
            Split::Class if self.is_mixed() => vec![Part::Class(0), Part::Class(1)],
            _ => vec![Part::All],
        }
    }

    pub fn can_split(&self, split: Split) -> bool {
        split == Split::All || self.parts(split) != [Part::All]
    }

    /// A class's density is for each lane. Its variance is what the classes' difference in speed leaves of Θ.
    pub fn state_of(&self, part: Part, cell: usize) -> State {
        let class = match part {
            Part::All => return self.states[cell],
            Part::Lane(lane) => return self.lanes.get(lane).map_or_else(State::default, |lane| lane.states[cell]),
            Part::Class(class) => class,
        };
        let (mut density, mut flow, mut squares) = (0.0, 0.0, 0.0);
        for (road, states) in self.fluids() {
            let (state, classes) = (&states[cell], classes_in(road, cell, &states[cell]));
            let between = state.trucks * (1.0 - state.trucks) * (classes[0][1] - classes[1][1]).powi(2);
            let (own, speed) = (classes[class][0] * road.lanes[cell] / self.road.lanes[cell], classes[class][1]);
            (density, flow) = (density + own, flow + own * speed);
            squares += own * (speed * speed + (state.variance - between).max(0.0));
        }
        let speed = flow / density.max(EMPTY);
        State { trucks: class as f64, ..State::new(density, speed, squares / density.max(EMPTY) - speed * speed) }
    }

    /// Empty for the whole.
    pub fn name_of(&self, part: Part, drives_left: bool) -> String {
        let sides = [tr("left lane"), tr("right lane")];
        match part {
            Part::All => String::new(),
            Part::Class(class) => [tr("cars"), tr("trucks")][class].to_owned(),
            Part::Lane(0) if self.lanes.len() > 1 => sides[usize::from(drives_left)].to_owned(),
            Part::Lane(1) if self.lanes.len() == 3 => tr("middle lane").to_owned(),
            Part::Lane(lane) if lane > 0 && lane + 1 == self.lanes.len() => sides[usize::from(!drives_left)].to_owned(),
            Part::Lane(lane) => say!("lane {number}", number = lane + 1),
        }
    }
}
