//! The road as the solver sees it: cells, faces, and what the features do to them. All in SI.
//!
//! Face `i` lies upstream of cell `i`. On a ring the last face is the first one again.

mod arrivals;
mod diagrams;
mod feature;
mod features;
mod graph;
mod lane;
mod placement;
mod plans;
mod schedule;

use arrivals::{Draws, INTERVAL};
pub use diagrams::{Diagrams, KnownDiagrams};
pub use feature::{Feature, MOST_FEATURES, MOST_LANES, NEVER, check_features, lanes_at, usual_priority};
pub use feature::{Field, Look, Marking, Sign, Slot, Surroundings, field_names};
pub use features::{FeatureId, Features};
pub use graph::{Direction, Graph, Node, Plans};
use placement::Placement;
pub use plans::{Lamp, LinkPlan, Phase, Signal, Trips, Turn};
pub use schedule::Schedule;

use crate::model::{Mixture, Site, blend};
use crate::units::KMH;
use std::ops::Range;

/// A road before its features are built.
#[derive(Clone, Debug)]
pub struct Layout {
    pub length: f64,
    pub cells: usize,
    pub lanes: u32,
    pub mixture: Mixture,
    /// Per lane. A road without an inflow is a ring.
    pub inflow: Option<(f64, Schedule)>,
    pub keeps_queue: bool,
    pub exit_speed_kmh: Schedule,
    /// Decides which limits hold.
    pub time: f64,
    /// The seed of the arrivals, if they are random.
    pub seed: Option<u64>,
    /// Whether each lane is solved on its own. A lane then ends at one face.
    pub has_explicit_lanes: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Road {
    pub length: f64,
    pub cell_width: f64,
    pub is_ring: bool,
    pub mixture: Mixture,
    /// By cell.
    pub lanes: Vec<f64>,
    /// The desired speed of the usual mixture.
    pub desired_speed: Vec<f64>,
    /// The desired speeds of cars, and of trucks.
    pub class_speeds: [Vec<f64>; 2],
    /// The desired speeds of the classes, had the road no speed limits.
    pub unlimited_speeds: [Vec<f64>; 2],
    pub desired_speed_slope: Vec<f64>,
    /// By face: the fewer lanes of its two cells.
    pub face_lanes: Vec<f64>,
    pub face_desired_speed: Vec<f64>,
    /// The upstream end first, with no demand on a ring, and then the on-ramps.
    pub entries: Vec<Entry>,
    pub exits: Vec<Exit>,
    pub gates: Vec<Gate>,
    pub exit_speed_kmh: Schedule,
    /// The face of each detector.
    pub detectors: Vec<usize>,
    /// The stretches at which a queue can be pinned, in metres.
    pub bottlenecks: Vec<(f64, f64)>,
    pub has_slow_vehicles: bool,

    /// Whether it is one lane of a road, and so passes by its neighbours.
    pub is_lane: bool,
    /// The cells in which nobody changes lanes, and those in which trucks keep right.
    pub solid_lines: Vec<Range<usize>>,
    pub truck_bans: Vec<Range<usize>>,
    /// Whether trucks can come to it from another road.
    pub gets_trucks: bool,
    /// Where its links begin, if it is a route through a network.
    pub joints: Vec<Joint>,
    /// The seed for the chance in single vehicles' driving.
    pub seed: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Joint {
    pub name: String,
    pub position: f64,
    /// Whether other links arrive there, and whether others leave.
    pub joins: bool,
    pub leaves: bool,
    /// The signal there, with the name of the link before it.
    pub signal: Option<(Signal, String)>,
}

/// Cells with weights that sum to 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stretch {
    pub cells: Range<usize>,
    pub weights: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Its on-ramp. The upstream end has none.
    pub feature: Option<FeatureId>,
    pub stretch: Stretch,
    /// Over all lanes.
    flow: f64,
    schedule: Schedule,
    pub keeps_queue: bool,
    /// Its share of a contested merge.
    pub priority: f64,
    draws: Option<Draws>,
    pub truck_share: f64,
    /// The part of the demand that is this road's, if it is one lane of several.
    pub portion: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exit {
    pub feature: FeatureId,
    pub stretch: Stretch,
    pub share: f64,
}

impl Exit {
    /// Whether the vehicle that now reaches it leaves. `due` is the part of a vehicle that it is owed.
    pub fn takes_next(&self, due: &mut f64) -> bool {
        *due += self.share;
        (*due >= 1.0).then(|| *due -= 1.0).is_some()
    }
}

/// A face that is narrowed or closed, for good or at times.
#[derive(Clone, Debug, PartialEq)]
pub struct Gate {
    pub face: usize,
    pub open_lanes: f64,
    pub feature: Feature,
    /// A stated capacity, over all lanes.
    pub most: f64,
}

/// Schedules and gates are read once a second, at its middle, so that steps of any length agree.
fn reading_time(time: f64) -> f64 {
    time.floor() + 0.5
}

impl Exit {
    /// The share of the vehicles that stays on the road through a cell of this weight.
    pub fn staying(&self, weight: f64) -> f64 {
        libm::pow(1.0 - self.share, weight)
    }
}

impl Entry {
    /// The vehicles that asked to enter in a step in which `entered` did.
    pub fn demanded(&self, time: f64, step: f64, entered: f64) -> f64 {
        if self.keeps_queue { self.demand(time) * step } else { entered }
    }

    fn whole_demand(&self, time: f64) -> f64 {
        self.flow * self.schedule.value(time).unwrap_or(1.0)
    }

    /// Vehicles a second, apart from chance.
    pub fn mean_demand(&self, time: f64) -> f64 {
        self.portion * self.whole_demand(time)
    }

    /// Vehicles a second.
    pub fn demand(&self, time: f64) -> f64 {
        let Some(draws) = self.draws else { return self.mean_demand(time) };
        let interval = (time / f64::from(INTERVAL)).floor();
        let mean =
            (0..INTERVAL).map(|second| self.whole_demand(interval * f64::from(INTERVAL) + f64::from(second))).sum();
        self.portion * draws.count(interval as u64, mean) / f64::from(INTERVAL)
    }
}

impl Road {
    /// `features` must have passed [`check_features`].
    pub fn new(layout: Layout, features: &Features) -> Self {
        let cells = layout.cells;
        let mut road = Self {
            length: layout.length,
            cell_width: layout.length / cells as f64,
            is_ring: layout.inflow.is_none(),
            lanes: vec![layout.lanes.into(); cells],
            class_speeds: layout.mixture.speeds.map(|speed| vec![speed; cells]),
            unlimited_speeds: layout.mixture.speeds.map(|speed| vec![speed; cells]),
            mixture: layout.mixture,
            exit_speed_kmh: layout.exit_speed_kmh.clone(),
            ..Self::default()
        };
        for (id, feature) in features.with_ids() {
            feature.build(&mut Placement::new(&mut road, &layout, features, id, feature));
        }
        if layout.has_explicit_lanes {
            road.lanes.iter_mut().for_each(|lanes| *lanes = lanes.round());
        }
        road.find_faces();
        let (flow, schedule) = layout.inflow.unwrap_or_default();
        road.entries.insert(
            0,
            Entry {
                feature: None,
                stretch: Stretch::default(),
                flow: flow * road.face_lanes[0],
                schedule,
                keeps_queue: layout.keeps_queue,
                priority: 1.0,
                truck_share: layout.mixture.share,
                draws: None,
                portion: 1.0,
            },
        );
        // Ramps draw in their order along the road, and not in that of their list.
        let starts: Vec<f64> = features
            .iter()
            .filter(|feature| matches!(feature, Feature::OnRamp { .. }))
            .map(|ramp| ramp.span_km().0)
            .collect();
        let ranks = starts.iter().map(|own| starts.iter().filter(|&other| other <= own).count());
        for (entry, rank) in road.entries.iter_mut().zip(std::iter::once(0).chain(ranks)) {
            entry.draws = layout.seed.map(|seed| Draws::new(seed, rank));
        }
        road
    }

    fn find_faces(&mut self) {
        self.desired_speed = (0..self.cells()).map(|cell| blend(self.speeds_at(cell), self.mixture.share)).collect();
        let sides: Vec<(usize, usize)> = (0..=self.cells()).map(|face| self.cells_beside(face)).collect();
        self.face_lanes = sides.iter().map(|&(left, right)| self.lanes[left].min(self.lanes[right])).collect();
        self.face_desired_speed =
            sides.iter().map(|&(left, right)| 0.5 * (self.desired_speed[left] + self.desired_speed[right])).collect();
        self.desired_speed_slope = self.slopes_of(&self.desired_speed);
    }

    /// A ring of one lane. Its third quarter is like this road's first cell, and the rest is level.
    pub fn ring_like_entrance(&self, cell_width: f64, cells: usize) -> Self {
        let length = cells as f64 * cell_width;
        let mut ring = Self {
            length,
            cell_width,
            is_ring: true,
            mixture: self.mixture,
            lanes: vec![1.0; cells],
            class_speeds: self.mixture.speeds.map(|speed| vec![speed; cells]),
            entries: vec![Entry { flow: 0.0, draws: None, ..self.entries[0].clone() }],
            is_lane: self.is_lane,
            ..Self::default()
        };
        let cover = ring.cover((0.5 * length, 0.75 * length));
        for (class, row) in ring.class_speeds.iter_mut().enumerate() {
            cover.add(row, self.class_speeds[class][0] - self.mixture.speeds[class]);
        }
        ring.find_faces();
        ring
    }

    /// The stretches of the on-ramps and the off-ramps.
    pub fn ramps(&self) -> impl Iterator<Item = &Stretch> {
        self.entries[1..].iter().map(|entry| &entry.stretch).chain(self.exits.iter().map(|exit| &exit.stretch))
    }

    /// The entrance, the detectors and the exit, in order. A ring has its km 0 for both ends.
    pub fn counted_faces(&self) -> Vec<usize> {
        let mut faces: Vec<usize> = [0, if self.is_ring { 0 } else { self.cells() }]
            .into_iter()
            .chain(self.detectors.iter().copied())
            .collect();
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// The speed of the traffic beyond the exit, if it is given.
    pub fn exit_speed(&self, time: f64) -> Option<f64> {
        self.exit_speed_kmh.value(time).map(|speed| speed * KMH)
    }

    pub fn cells(&self) -> usize {
        self.lanes.len()
    }

    pub fn centre(&self, cell: usize) -> f64 {
        (cell as f64 + 0.5) * self.cell_width
    }

    pub fn cell_at(&self, position: f64) -> usize {
        ((position / self.cell_width) as usize).min(self.cells() - 1)
    }

    fn face_at(&self, position: f64) -> usize {
        let face = (position / self.cell_width).round() as usize;
        if self.is_ring { face % self.cells() } else { face.min(self.cells()) }
    }

    /// The cells upstream and downstream of a face. At an open end both are the end cell.
    pub fn cells_beside(&self, face: usize) -> (usize, usize) {
        let cells = self.cells();
        if self.is_ring { ((face + cells - 1) % cells, face % cells) } else { (face.max(1) - 1, face.min(cells - 1)) }
    }

    /// How far `position` lies downstream of `origin`: on a ring, by the shorter way.
    pub fn offset(&self, position: f64, origin: f64) -> f64 {
        let offset = position - origin;
        if self.is_ring { offset - self.length * (offset / self.length).round() } else { offset }
    }

    /// The slopes of a value by cell, from its means at the faces.
    pub fn slopes_of(&self, values: &[f64]) -> Vec<f64> {
        let at = |face: usize| {
            let (left, right) = self.cells_beside(face);
            0.5 * (values[left] + values[right])
        };
        (0..self.cells()).map(|cell| (at(cell + 1) - at(cell)) / self.cell_width).collect()
    }

    /// What cars and trucks want there.
    pub fn speeds_at(&self, cell: usize) -> [f64; 2] {
        [self.class_speeds[0][cell], self.class_speeds[1][cell]]
    }

    /// What a delay is counted against: the desired speeds with the limits, and without them.
    pub fn reference_speeds(&self) -> [&[Vec<f64>; 2]; 2] {
        [&self.class_speeds, &self.unlimited_speeds]
    }

    /// Whether any come onto it.
    pub fn has_trucks(&self) -> bool {
        self.gets_trucks || self.entries.iter().any(|entry| entry.truck_share > 0.0)
    }

    pub fn site(&self, cell: usize) -> Site {
        Site { desired_speed: self.desired_speed[cell], desired_speed_slope: self.desired_speed_slope[cell] }
    }

    /// Whether every place is like every other.
    pub fn is_plain_ring(&self) -> bool {
        self.is_ring && self.bottlenecks.is_empty()
    }

    /// The vehicles over all lanes, from the density of each cell.
    pub fn vehicles(&self, densities: impl Iterator<Item = f64>) -> f64 {
        densities.zip(&self.lanes).map(|(density, lanes)| density * lanes).sum::<f64>() * self.cell_width
    }

    pub fn lane_length(&self) -> f64 {
        self.lanes.iter().sum::<f64>() * self.cell_width
    }
}
