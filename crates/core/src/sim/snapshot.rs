//! The traffic on one road at one moment.

use super::Overview;
use super::control::controls::Controls;
use crate::model::kinetic::Population;
use crate::model::{Model, State};
use crate::road::{Diagrams, FeatureId, Road};
use crate::scenario::Scenario;
use crate::solver::{self, Conditions, LaneTraffic, LinkSolver, Tally};
use std::sync::Arc;

/// The road at one moment.
#[derive(Clone)]
pub struct Snapshot {
    pub time: f64,
    /// The settings in force, without events.
    pub settings: Arc<Scenario>,
    pub model: Arc<Model>,
    pub road: Arc<Road>,
    pub diagrams: Arc<Diagrams>,
    pub states: Vec<State>,
    /// From the left, if they are explicit. `states` are then their means.
    pub lanes: Vec<LaneTraffic>,
    pub(super) lane_conditions: Arc<[Conditions]>,
    /// The vehicles, if the model follows them one by one.
    pub singles: Option<Arc<Vec<solver::Vehicle>>>,
    /// Counts the changes between a fluid and single vehicles. Each puts other vehicles on the road, numbered anew.
    pub generation: u32,
    /// The time and the vehicle of the last `Drive` that found no such vehicle on the road.
    pub missed_drive: Option<(f64, u32)>,
    pub tally: Tally,
    pub controls: Controls,
    /// The distribution of a kinetic model. Only a [`super::Simulation::picture`] has it.
    pub population: Option<Arc<Population>>,
    /// A picture of a network has the whole here. Its other fields then describe the route, but for the totals in `tally`.
    pub network: Option<Arc<Overview>>,
}

impl Snapshot {
    /// A snapshot with nothing counted yet.
    pub(super) fn of(settings: Scenario, conditions: &Conditions, states: Vec<State>) -> Self {
        let Conditions { model, road, diagrams, lanes: lane_conditions, .. } = conditions.clone();
        Self {
            time: 0.0,
            settings: Arc::new(settings),
            tally: Tally::new(&road),
            controls: Controls::default(),
            lanes: Vec::new(),
            singles: None,
            generation: 0,
            missed_drive: None,
            lane_conditions,
            model,
            road,
            diagrams,
            states,
            population: None,
            network: None,
        }
    }

    /// One road at its start, and its solver.
    pub(super) fn start(scenario: &Scenario, conditions: &Conditions) -> (Self, Box<dyn LinkSolver>) {
        let mut states = scenario.start_states(&**conditions.model, &conditions.road);
        let solver = solver::start(conditions, &states);
        solver.read(&mut states);
        let mut now = Self {
            lanes: solver.lanes().to_vec(),
            singles: solver.singles(),
            ..Self::of(scenario.settings(), conditions, states)
        };
        now.note_extremes();
        now.set_up_controls();
        now.tally.at_start = now.vehicles();
        now.tally.trucks.at_start = now.trucks();
        (now, solver)
    }

    /// The settings of the road, or in a picture of a network those of the whole.
    pub fn scenario(&self) -> &Arc<Scenario> {
        self.network.as_ref().map_or(&self.settings, |network| &network.settings)
    }

    pub fn conditions(&self) -> Conditions {
        let (model, road, diagrams) = (self.model.clone(), self.road.clone(), self.diagrams.clone());
        Conditions::of(model, self.settings.parameters(), road, diagrams).with_lanes(self.lane_conditions.clone())
    }

    /// Whether the two differ only in what watches the traffic.
    pub(super) fn drives_like(&self, other: &Self) -> bool {
        let unwatched = |road: &Road| Road { detectors: Vec::new(), ..road.clone() };
        self.states == other.states
            && self.settings.parameters() == other.settings.parameters()
            && unwatched(&self.road) == unwatched(&other.road)
    }

    /// The vehicles that queue at a feature, or without one at the upstream end.
    pub fn waiting_at(&self, feature: Option<FeatureId>) -> f64 {
        self.road
            .entries
            .iter()
            .position(|entry| entry.feature == feature)
            .map_or(0.0, |entry| self.tally.waiting[entry])
    }

    pub fn vehicles(&self) -> f64 {
        self.road.vehicles(self.states.iter().map(|state| state.density))
    }

    /// The fluids that are solved, each with its road: every lane, or else the whole.
    pub fn fluids(&self) -> impl Iterator<Item = (&Road, &[State])> + Clone {
        let whole = self.lanes.is_empty().then_some((&*self.road, &self.states[..]));
        self.lanes.iter().map(|lane| (&*lane.road, &lane.states[..])).chain(whole)
    }

    pub fn trucks(&self) -> f64 {
        self.road.vehicles(self.states.iter().map(|state| state.density * state.trucks))
    }

    /// Whether the cell is denser than the traffic that flows best there. Single vehicles bunch at any speed, so
    /// they must be slower than that too.
    pub fn is_congested(&self, cell: usize) -> bool {
        let (diagram, state) = (&self.diagrams[cell], &self.states[cell]);
        diagram.is_congested(state.density)
            && match &*self.model {
                Model::Single(driver) => {
                    state.speed * diagram.capacity.density < driver.queue_speed() * diagram.capacity.flow
                }
                _ => true,
            }
    }

    pub fn has_variance(&self) -> bool {
        self.states.iter().any(|state| state.variance != 0.0)
    }
}
