//! Roads that meet at junctions. A plain road is a network of one link, and a ring is a link that feeds itself.

mod builder;
mod cells;
mod chain;
mod choice;
mod destinations;
mod engine;
mod gridlock;
mod junctions;
mod overview;
mod route;
mod transmission;
mod turning;

pub use destinations::TripFigures;
pub use gridlock::Gridlock;
pub use overview::{LinkTraffic, Overview};

use super::Snapshot;
use super::measuring::measurements::RunMeasurements;
use crate::fault::Result;
use crate::road::Graph;
use crate::scenario::{Event, Scenario};
use crate::solver::Trip;
use crate::units::MINUTE;
use cells::Cells;
use engine::{Engine, Measured};
use gridlock::GridlockWatch;
use route::Route;
use std::sync::{Arc, OnceLock};
use transmission::Transmission;
use turning::Turning;

#[derive(Clone)]
pub struct Network {
    /// The settings in force, without events.
    pub settings: Arc<Scenario>,
    graph: Arc<Graph>,
    places: Arc<OnceLock<Arc<[[f64; 2]]>>>,
    engine: Box<dyn Engine>,
    /// A plain road has none, since it is watched itself.
    route: Option<Box<Route>>,
    turning: Turning,
    gridlock: GridlockWatch,
    longest_queue: f64,
}

impl Network {
    /// `scenario` must have passed its check.
    pub fn start(scenario: &Scenario) -> Result<Self> {
        let (settings, graph) = (Arc::new(scenario.settings()), Arc::new(scenario.graph()));
        let engine: Box<dyn Engine> = match settings.transmits_links() {
            true => Box::new(Transmission::start(&settings, &graph)?),
            false => Box::new(Cells::start(&settings, &graph)?),
        };
        let mut network = Self {
            turning: Turning::new(&settings, &graph, &*engine),
            settings,
            graph,
            places: Arc::default(),
            engine,
            route: None,
            gridlock: GridlockWatch::default(),
            longest_queue: 0.0,
        };
        network.tick();
        network.lay_route(None);
        Ok(network)
    }

    pub fn time(&self) -> f64 {
        self.engine.time()
    }

    /// The road that views and results are along, with its measurements: the route, or else the plain road.
    pub fn watched(&self) -> (&Snapshot, &RunMeasurements) {
        let plain = || self.engine.measured(0).map(|Measured { now, measurements, .. }| (now, measurements));
        let of_route = self.route.as_ref().map(|route| (&route.now, &route.measurements));
        of_route.or_else(plain).expect("every engine measures a plain road")
    }

    /// Its memory, in cells of a fluid model.
    pub fn size_in_cells(&self) -> usize {
        self.engine.size_in_cells()
            + self.turning.destinations.as_ref().map_or(0, |own| own.size_in_cells())
            + self.route.as_ref().map_or(0, |route| self.graph.cells() + route.now.states.len())
    }

    /// Goes towards `stop`, which lies within the present second.
    pub fn step(&mut self, stop: f64) -> Result<()> {
        if let Some(destinations) = self.turning.destinations.as_mut().filter(|_| self.engine.time().fract() == 0.0) {
            destinations.begin_second(&self.settings, self.engine.time());
        }
        self.engine.step(&mut self.turning, stop)?;
        if self.time().fract() == 0.0 {
            self.tick();
            self.show_route();
            self.route.iter_mut().for_each(|route| route.measurements.tick(&route.now));
        }
        Ok(())
    }

    fn tick(&mut self) {
        self.longest_queue = self.longest_queue.max(self.engine.queue_length());
        self.turning.tick(&*self.engine);
        if !self.graph.junctions.is_empty() && self.time() > 0.0 && self.time() % MINUTE == 0.0 {
            self.look_for_gridlock();
        }
    }

    /// Brings the snapshots up to the present. Each whole second has shown the route already.
    pub fn read(&mut self, with_vehicles: bool) {
        self.engine.read(with_vehicles);
        if self.watched().0.time != self.time()
            || self.engine.measured(0).is_some_and(|road| road.now.singles.is_some())
        {
            self.show_route();
        }
    }

    /// The trips of single vehicles that have ended since the last call. None are kept before the first.
    pub fn take_trips(&mut self) -> Vec<Trip> {
        self.engine.take_trips()
    }

    /// Without an event, it takes up the limits that have just begun or ended. If it is refused, nothing changes.
    /// The fields must have been [read](Network::read).
    pub fn apply_event(&mut self, event: Option<&Event>) -> Result<()> {
        let mut settings = Scenario::clone(&self.settings);
        event.map_or(Ok(()), |event| event.change(&mut settings))?;
        let settings = Arc::new(settings);
        self.engine.change(&settings, event, &mut self.turning)?;
        self.turning.follow(&settings, &*self.engine);
        self.settings = settings;
        let route = self.route.take();
        self.lay_route(route);
        Ok(())
    }
}
