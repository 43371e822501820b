//! What moves the traffic on a network's links, as the rest of the program sees it.

use super::turning::Turning;
use crate::fault::Result;
use crate::model::kinetic::Population;
use crate::scenario::{Event, Scenario};
use crate::sim::measuring::measurements::RunMeasurements;
use crate::sim::{Census, LinkTraffic, Reading, Readout, Snapshot};
use crate::solver::{Tally, Trip};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// A chain that is measured every second.
pub struct Measured<'a> {
    pub chain: usize,
    pub now: &'a Snapshot,
    pub measurements: &'a RunMeasurements,
}

pub trait Engine: Send {
    fn time(&self) -> f64;

    /// Goes towards `stop`, which lies within the present second.
    fn step(&mut self, turning: &mut Turning, stop: f64) -> Result<()>;

    /// Brings the measured chains up to the present.
    fn read(&mut self, with_vehicles: bool);

    /// Takes up the `settings` that `event` has led to. If it is refused, nothing changes.
    fn change(&mut self, settings: &Arc<Scenario>, event: Option<&Event>, turning: &mut Turning) -> Result<()>;

    /// Those with detectors are among them. A network of one road has that at 0.
    fn measured(&self, index: usize) -> Option<Measured<'_>>;

    /// The readings of the measured chains, in their order.
    fn readings(&mut self) -> Vec<&mut Vec<Reading>>;

    /// The road that a link lies on, and its cells there.
    fn link(&self, link: usize) -> (Cow<'_, Snapshot>, Range<usize>);

    fn traffic(&self, link: usize) -> LinkTraffic;

    /// The vehicles that have passed a link's start, and its end.
    fn passed(&self, link: usize) -> [f64; 2];

    /// At the present speeds.
    fn travel_time(&self, link: usize) -> f64;

    /// At the desired speeds.
    fn free_time(&self, link: usize) -> f64;

    /// The flow that a chain could take from a junction.
    fn supply(&self, chain: usize) -> f64;

    /// The vehicles that wait at an entry of a chain's road, and those that have entered there.
    fn entry(&self, chain: usize, entry: usize) -> [f64; 2];

    /// Gives `now` the traffic and the counts of these links in a row.
    fn show(&self, links: &[usize], now: &mut Snapshot);

    /// Gives `total` the counts of the whole network. What crosses a junction is neither in nor out, and those who
    /// wait at an origin are not yet demanded.
    fn add_up(&self, total: &mut Tally);

    /// The congested length of all links, as of the last whole second.
    fn queue_length(&self) -> f64;

    /// The figures that are sums over all links.
    fn readout(&self) -> Readout;

    fn census(&self) -> Census;

    /// Its memory, in cells of a fluid model.
    fn size_in_cells(&self) -> usize;

    /// The trips of single vehicles that have ended since the last call. None are kept before the first.
    fn take_trips(&mut self) -> Vec<Trip> {
        Vec::new()
    }

    fn population(&self) -> Option<&Population> {
        None
    }

    fn duplicate(&self) -> Box<dyn Engine>;
}

impl Clone for Box<dyn Engine> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
