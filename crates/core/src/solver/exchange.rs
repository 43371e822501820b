//! The step in which vehicles change lanes, and leave by off-ramps. They take their speed and variance along.

use super::Tally;
use super::lanes::LaneTraffic;
use crate::model::{LaneRules, PerceivedLane, State};
use crate::road::{Exit, Feature, Road};

/// Drivers leave a lane within this distance of its end, and near the end within this time.
const WARNING_DISTANCE: f64 = 500.0;
const URGENT_TIME: f64 = 3.0;
/// Trucks return to the right this fast under a ban, and so do drivers who must reach an exit.
const ORDERED_TIME: f64 = 8.0;
/// In a step, each neighbour may take up this share of a lane's free road, and this share of a class may leave to it.
const MOST_FILLED: f64 = 0.2;
const MOST_LEAVING: f64 = 0.45;
/// Nobody pushes into a lane with less free road. Its pressure would grow without bound.
const RESERVE: f64 = 0.1;
/// The share that can leave of those in an off-ramp's cells, in a step.
const MOST_EXITING: f64 = 0.9;
/// More vehicles than this that could not reach their exit give up.
const MOST_OWED: f64 = 20.0;

/// Cars, trucks, and the sums of V, of V² + Θ and of C over them.
type Load = [f64; 5];

fn load(state: &State, [cars, trucks]: [f64; 2]) -> Load {
    let all = cars + trucks;
    [cars, trucks, all * state.speed, all * (state.speed * state.speed + state.variance), all * state.covariance]
}

fn classes(state: &State) -> [f64; 2] {
    [1.0 - state.trucks, state.trucks].map(|share| share * state.density)
}

#[derive(Clone)]
pub struct Exchange {
    rules: LaneRules,
    /// By lane and cell: how near its end is, from 0 to 1, and [`crate::model::Mix::passing`].
    urgency: Vec<Vec<f64>>,
    pub passing: Vec<Vec<[f64; 2]>>,
    /// By cell: how much drivers need to get to the right.
    exiting: Vec<f64>,
    /// By off-ramp: the vehicles that should have left by now.
    owed: Vec<f64>,
    /// By lane, at one place.
    glimpses: Vec<PerceivedLane>,
    gains: Vec<Load>,
}

/// The cells before `face`, each with how near it is, from 0 to 1.
fn before(road: &Road, face: usize) -> impl Iterator<Item = (usize, f64)> {
    let count =
        ((WARNING_DISTANCE / road.cell_width).ceil() as usize).min(if road.is_ring { road.cells() } else { face });
    (0..count).map(move |back| {
        ((face + road.cells() - 1 - back) % road.cells(), 1.0 - back as f64 * road.cell_width / WARNING_DISTANCE)
    })
}

impl Exchange {
    pub fn new(rules: LaneRules, road: &Road) -> Self {
        let (lanes, by_cell) = (road.most_lanes(), vec![0.0; road.cells()]);
        Self {
            rules,
            urgency: vec![by_cell.clone(); lanes],
            passing: vec![vec![[0.0; 2]; road.cells()]; lanes],
            exiting: by_cell,
            owed: vec![0.0; road.exits.len()],
            glimpses: vec![PerceivedLane::default(); lanes],
            gains: vec![[0.0; 5]; lanes],
        }
    }

    /// A lane is left if it is shut further on while the innermost is not.
    fn look_ahead(&mut self, road: &Road, lanes: &[LaneTraffic], time: f64) {
        for (index, (lane, urgency)) in lanes.iter().zip(&mut self.urgency).enumerate().skip(1) {
            urgency.fill(0.0);
            let is_shut_for_all = |face: usize| {
                lanes[0]
                    .road
                    .gates
                    .iter()
                    .any(|gate| gate.face == face && gate.open_lanes == 0.0 && gate.feature.acts(time))
            };
            let ends = lane.road.gates.iter().filter(|gate| match gate.feature {
                Feature::Lanes { .. } => !road.has_lane(index, road.cells_beside(gate.face).1),
                _ => gate.open_lanes < 1.0 && gate.feature.acts(time) && !is_shut_for_all(gate.face),
            });
            for gate in ends {
                before(road, gate.face)
                    .for_each(|(cell, nearness)| urgency[cell] = urgency[cell].max(nearness * (1.0 - gate.open_lanes)));
            }
        }
    }

    /// `arrived` have come to it since the last time, over all lanes.
    pub fn leave(&mut self, road: &Road, index: usize, arrived: f64, lanes: &mut [LaneTraffic], tally: &mut Tally) {
        let Exit { stretch, share, .. } = &road.exits[index];
        let states = &mut lanes[road.outer_lane(stretch)].states[stretch.cells.clone()];
        let (owed, there) =
            (&mut self.owed[index], states.iter().map(|state| state.density * road.cell_width).sum::<f64>());
        *owed = (*owed + share * arrived).min(MOST_OWED);
        let part = if there > 0.0 { (*owed / there).clamp(0.0, MOST_EXITING) } else { 0.0 };
        for state in states {
            tally.trucks.left += part * state.density * state.trucks * road.cell_width;
            state.density *= 1.0 - part;
        }
        (*owed, tally.left) = (*owed - part * there, tally.left + part * there);
    }

    /// The rates between the lane `right` and the one to its left, by class and to the left and the right.
    fn rates(&self, road: &Road, cell: usize, right: usize) -> [[f64; 2]; 2] {
        let (glimpses, urgency) = (&self.glimpses[right - 1..], self.urgency[right][cell]);
        let mut rates = self.rules.rates(&glimpses[0], &glimpses[1], road.class_speeds[1][cell]);
        if road.truck_bans.iter().any(|ban| ban.contains(&cell)) {
            rates[1] = [0.0, glimpses[1].gaps[1] / ORDERED_TIME];
        }
        rates.map(|[leftwards, rightwards]| {
            let to_exit = self.exiting[cell] / ORDERED_TIME;
            [
                leftwards * (1.0 - self.exiting[cell]) + urgency * urgency / URGENT_TIME,
                (rightwards + to_exit) * (1.0 - urgency).powi(4),
            ]
        })
    }

    fn exchange_at(&mut self, road: &Road, cell: usize, lanes: &mut [LaneTraffic], step: f64) {
        let count = road.lanes[cell] as usize;
        let may_change = !road.solid_lines.iter().any(|line| line.contains(&cell));
        for (index, lane) in lanes.iter_mut().enumerate() {
            (self.glimpses[index], self.gains[index], lane.changes[cell]) =
                (self.rules.perceive(&lane.states[cell]), [0.0; 5], [[0.0; 2]; 2]);
        }
        for right in (1..count).filter(|_| may_change) {
            let rates = self.rates(road, cell, right);
            let [leftwards, rightwards] = [(0, right, right - 1), (1, right - 1, right)].map(|(way, from, to)| {
                let (state, there) = (lanes[from].states[cell], &self.glimpses[to]);
                let shares = rates.map(|rates| (rates[way] * step).min(MOST_LEAVING));
                let wanting = [0, 1].map(|class| shares[class] * classes(&state)[class]);
                let room: f64 = wanting
                    .iter()
                    .zip(self.rules.mixture.lengths)
                    .map(|(density, length)| density * (length + self.rules.headway * there.speed.max(0.0)))
                    .sum();
                let offered = MOST_FILLED * (there.free_share - RESERVE).max(0.0);
                let admitted = if room > offered { offered / room } else { 1.0 };
                (0..2).for_each(|class| {
                    lanes[from].changes[cell][class][way] = (admitted * shares[class] / step.max(1e-9)) as f32
                });
                load(&state, wanting.map(|density| admitted * density))
            });
            for part in 0..5 {
                self.gains[right - 1][part] += leftwards[part] - rightwards[part];
                self.gains[right][part] -= leftwards[part] - rightwards[part];
            }
        }
        for (index, lane) in lanes.iter_mut().enumerate().take(count) {
            let beside = [index.wrapping_sub(1), index + 1].into_iter().filter(|&other| other < count && may_change);
            let own = &self.glimpses[index];
            self.passing[index][cell] = self
                .rules
                .passing(own, beside.map(|other| self.glimpses[other].ending(own, self.urgency[other][cell])));
            if self.gains[index] != [0.0; 5] {
                lane.states[cell] = self.after(&lane.states[cell], index);
            }
        }
    }

    /// Where newcomers would close the gaps, all slow down.
    fn after(&self, before: &State, lane: usize) -> State {
        let own = load(before, classes(before));
        let [cars, trucks, speeds, squares, covariances] =
            std::array::from_fn(|part| own[part] + self.gains[lane][part]);
        let density = cars + trucks;
        if density <= 0.0 {
            return State { density: 0.0, ..*before };
        }
        let (speed, trucks) = (speeds / density, (trucks / density).clamp(0.0, 1.0));
        let room = (1.0 - 0.5 * self.glimpses[lane].free_share) / density - self.rules.mixture.length(trucks);
        let fastest = (room / self.rules.headway).max(0.0);
        State {
            density,
            speed: speed.min(fastest),
            variance: squares / density - speed * speed,
            covariance: covariances / density,
            trucks,
        }
    }

    /// Moves vehicles between the lanes, and finds the chance of passing for the next step.
    pub fn exchange_lanes(&mut self, road: &Road, lanes: &mut [LaneTraffic], time: f64, step: f64) {
        self.look_ahead(road, lanes, time);
        self.exiting.fill(0.0);
        for (exit, owed) in road.exits.iter().zip(&self.owed) {
            before(road, exit.stretch.cells.end)
                .for_each(|(cell, _)| self.exiting[cell] = self.exiting[cell].max((0.5 * owed).clamp(0.0, 1.0)));
        }
        (0..road.cells()).for_each(|cell| self.exchange_at(road, cell, lanes, step));
    }
}
