//! The engine of link transmission. It keeps only the counts at the ends of uniform segments, so its work does not
//! grow with their length. Cells are filled when somebody looks.

mod changes;
mod fittings;
mod layout;
mod picture;
mod stepping;

use super::builder::Builder;
use super::choice::CRAWL;
use super::engine::{Engine, Measured};
use super::turning::Turning;
use crate::fault::Result;
use crate::model::State;
use crate::numerics::sum::Sum;
use crate::road::Graph;
use crate::scenario::{Event, Scenario};
use crate::sim::measuring::measurements::Throughput;
use crate::sim::{Census, LinkTraffic, Reading, Readout, Regime, Snapshot, point_of};
use crate::solver::general_node::Junction;
use crate::solver::transmission::{Profile, Segment};
use crate::solver::{Conditions, Tally};
use crate::units::MINUTE;
use fittings::FittedLink;
use layout::Layout;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use stepping::Passage;

/// Makes the empty road of a link when it is first asked for.
struct Unfitted {
    settings: Arc<Scenario>,
    graph: Arc<Graph>,
    builder: Mutex<Builder>,
    /// By link.
    roads: Vec<OnceLock<Box<Snapshot>>>,
}

impl Unfitted {
    fn new(settings: &Arc<Scenario>, graph: &Arc<Graph>, time: f64) -> Self {
        let (builder, roads) =
            (Builder::new(settings, time, false, None).into(), vec![OnceLock::new(); graph.spans.len()]);
        Self { settings: settings.clone(), graph: graph.clone(), builder, roads }
    }

    fn conditions(&self, own: &Scenario, chain: usize) -> Conditions {
        self.builder.lock().unwrap_or_else(PoisonError::into_inner).conditions(own, self.graph.is_fed(chain), None)
    }

    fn road(&self, link: usize) -> Snapshot {
        let make = || {
            let chain = self.graph.spans[link].chain;
            let own = self.settings.of_chain(&self.graph, chain, None);
            let conditions = self.conditions(&own, chain);
            Box::new(Snapshot::of(own, &conditions, vec![State::default(); conditions.road.cells()]))
        };
        Snapshot::clone(self.roads[link].get_or_init(make))
    }
}

#[derive(Clone)]
pub struct Transmission {
    settings: Arc<Scenario>,
    graph: Arc<Graph>,
    layout: Arc<Layout>,
    time: f64,
    segments: Vec<Segment>,
    /// By joint.
    passages: Vec<Passage>,
    is_interrupted: bool,
    fitted: Vec<FittedLink>,
    /// By link: its place among those.
    fittings: Vec<Option<usize>>,
    unfitted: Arc<Unfitted>,
    /// The vehicles that no fitted link counts: there at the start, started at an origin, and gone.
    at_start: f64,
    started: Sum,
    left: Sum,
    /// All that have left the network at a node.
    arrived: f64,
    arrivals: Throughput,
    /// When the segments were laid, and by link the counts at its end in the minute before.
    earlier: (f64, Vec<Throughput>),
    /// On the links and at their entries, a second ago.
    present: f64,
    total_time: f64,
    /// The part of [`Transmission::free_times`] that the present segments do not know of.
    banked: [f64; 2],
    /// By segment, and their sum.
    queues: Vec<f64>,
    queue_length: f64,
    highest_density: f64,
    lowest_speed: f64,
    steps: u64,
    /// What is worked out at one joint after another.
    junction: Junction,
    arriving: Vec<f64>,
}

impl Transmission {
    fn empty(settings: &Arc<Scenario>, graph: &Arc<Graph>, layout: Layout, unfitted: Unfitted) -> Self {
        Self {
            settings: settings.clone(),
            graph: graph.clone(),
            layout: Arc::new(layout),
            time: 0.0,
            segments: Vec::new(),
            passages: Vec::new(),
            is_interrupted: false,
            fitted: Vec::new(),
            fittings: Vec::new(),
            unfitted: Arc::new(unfitted),
            at_start: 0.0,
            started: Sum::default(),
            left: Sum::default(),
            arrived: 0.0,
            arrivals: Throughput::default(),
            earlier: (0.0, Vec::new()),
            present: 0.0,
            total_time: 0.0,
            banked: [0.0; 2],
            queues: Vec::new(),
            queue_length: 0.0,
            highest_density: 0.0,
            lowest_speed: f64::INFINITY,
            steps: 0,
            junction: Junction::default(),
            arriving: Vec::new(),
        }
    }

    fn segments_of(&self, link: usize) -> &[Segment] {
        &self.segments[self.layout.segments[link].clone()]
    }

    /// The vehicles that had passed the end of a link at a whole second of the last minute.
    fn left_by(&self, link: usize, second: f64) -> f64 {
        match second < self.earlier.0 {
            true => self.earlier.1[link].at(second),
            false => self.segments[self.layout.segments[link].end - 1].passed_end(1, second),
        }
    }

    fn throughput(&self, link: usize) -> f64 {
        let (second, span) = (self.time.floor(), self.time.floor().min(MINUTE));
        (self.left_by(link, second) - self.left_by(link, second - span)) / span.max(1.0)
    }

    /// The time that all vehicles would have needed for the way that they have come: with the limits, and without them.
    fn free_times(&self) -> [f64; 2] {
        self.segments.iter().fold(self.banked, |[limited, unlimited], segment| {
            let (time, shape) = (segment.profile(self.time).mean_passed() * segment.free_time, &segment.shape);
            [limited + time, unlimited + time * shape.triangle.free_speed / shape.unlimited_speed]
        })
    }

    /// Those there at the start, demanded, entered and gone.
    fn totals(&self) -> [f64; 4] {
        let own = [self.at_start, self.started.total, self.started.total, self.left.total];
        self.fitted.iter().map(|link| &link.now.tally).fold(own, |[at_start, demanded, entered, left], tally| {
            [at_start + tally.at_start, demanded + tally.demanded, entered + tally.entered, left + tally.left]
        })
    }

    fn is_watched(&self, link: &FittedLink) -> bool {
        self.graph.spans.len() == 1 || link.is_watched()
    }

    /// Fills the cells of the links that are watched.
    fn show_watched(&mut self) {
        let mut fitted = std::mem::take(&mut self.fitted);
        for link in fitted.iter_mut().filter(|link| self.is_watched(link)) {
            self.draw(&[link.link], &mut link.now);
            self.add_extremes(&mut link.now.tally, link.now.road.mixture.lengths[0]);
        }
        self.fitted = fitted;
    }

    fn add_extremes(&self, tally: &mut Tally, vehicle_length: f64) {
        (tally.steps, tally.lowest_speed) = (self.steps, self.lowest_speed);
        tally.highest_occupancy = tally.highest_occupancy.max(self.highest_density * vehicle_length);
    }
}

fn states(segment: &Segment, profile: &Profile<'_>) -> impl Iterator<Item = State> {
    profile.densities().map(|density| State::new(density, segment.shape.triangle.speed(density), 0.0))
}

impl Engine for Transmission {
    fn time(&self) -> f64 {
        self.time
    }

    /// A run that has stopped within a second does not go on. Only the copy for an output stops there.
    fn step(&mut self, turning: &mut Turning, stop: f64) -> Result<()> {
        self.advance(turning, stop);
        self.show_watched();
        if stop.fract() == 0.0 {
            let [at_start, demanded, _, left] = self.totals();
            self.total_time += 0.5 * (std::mem::replace(&mut self.present, at_start + demanded - left) + self.present);
            self.arrivals.count(stop, self.arrived);
            let is_one_link = self.graph.spans.len() == 1;
            for link in self.fitted.iter_mut().filter(|link| is_one_link || link.is_watched()) {
                link.measurements.tick(&link.now);
                link.now.run_controls();
            }
        }
        Ok(())
    }

    fn read(&mut self, _with_vehicles: bool) {}

    fn change(&mut self, settings: &Arc<Scenario>, event: Option<&Event>, turning: &mut Turning) -> Result<()> {
        self.take_up(settings, event, turning)
    }

    fn measured(&self, index: usize) -> Option<Measured<'_>> {
        let FittedLink { link, now, measurements, .. } = self.fitted.get(index)?;
        Some(Measured { chain: self.graph.spans[*link].chain, now, measurements })
    }

    fn readings(&mut self) -> Vec<&mut Vec<Reading>> {
        self.fitted.iter_mut().map(|link| &mut link.measurements.readings).collect()
    }

    fn link(&self, link: usize) -> (Cow<'_, Snapshot>, Range<usize>) {
        let mut now =
            self.fittings[link].map_or_else(|| self.unfitted.road(link), |place| self.fitted[place].now.clone());
        self.draw(&[link], &mut now);
        (Cow::Owned(now), self.graph.spans[link].cells.clone())
    }

    fn traffic(&self, link: usize) -> LinkTraffic {
        let (mut cells, mut vehicles, mut queue_length) = (Vec::new(), 0.0, 0.0);
        for segment in self.segments_of(link) {
            let profile = segment.profile(self.time);
            cells.extend(states(segment, &profile).map(|state| (point_of(state), segment.shape.lanes as f32)));
            vehicles += (profile.ends[0] - profile.ends[1]).max(0.0);
            queue_length += profile.queue()[0];
        }
        LinkTraffic {
            passed: self.passed(link),
            waiting: self.entry(self.graph.spans[link].chain, 0)[0],
            throughput: self.throughput(link),
            travel_time: self.travel_time(link),
            cells,
            vehicles,
            queue_length,
        }
    }

    fn passed(&self, link: usize) -> [f64; 2] {
        let segments = self.segments_of(link);
        [segments[0].passed_end(0, self.time), segments[segments.len() - 1].passed_end(1, self.time)]
    }

    fn travel_time(&self, link: usize) -> f64 {
        self.segments_of(link).iter().map(|segment| segment.profile(self.time).travel_time(CRAWL)).sum()
    }

    fn free_time(&self, link: usize) -> f64 {
        self.segments_of(link).iter().map(|segment| segment.free_time).sum()
    }

    fn supply(&self, chain: usize) -> f64 {
        self.segments_of(self.graph.chains[chain].links[0])[0].supply(self.time)
    }

    fn entry(&self, chain: usize, entry: usize) -> [f64; 2] {
        let tally = self.fittings[self.graph.chains[chain].links[0]].map(|place| &self.fitted[place].now.tally);
        tally.map_or([0.0; 2], |tally| [tally.waiting[entry], tally.entered_by[entry]])
    }

    fn show(&self, links: &[usize], now: &mut Snapshot) {
        self.draw(links, now);
        let mut start = 0.0;
        for &link in links {
            let slow = self.fittings[link].iter().flat_map(|&place| &self.fitted[place].now.controls.slow_vehicles);
            now.controls.slow_vehicles.extend(slow.map(|vehicle| vehicle.moved(start)));
            start += self.graph.length(link);
        }
    }

    fn add_up(&self, total: &mut Tally) {
        [total.at_start, total.demanded, total.entered, total.left] = self.totals();
        self.add_extremes(total, self.segments[0].shape.triangle.jam_density.recip());
    }

    fn queue_length(&self) -> f64 {
        self.queue_length.max(0.0)
    }

    fn readout(&self) -> Readout {
        let profiles = || self.segments.iter().map(|segment| segment.profile(self.time));
        let queue_length: f64 = profiles().map(|profile| profile.queue()[0]).sum();
        let total_time = self.total_time + self.time.fract() * self.present;
        let [delay, free_flow_delay] = self.free_times().map(|free_time| (total_time - free_time).max(0.0));
        let rings = self.graph.chains.iter().filter(|chain| chain.is_ring).map(|ring| self.throughput(ring.links[0]));
        Readout {
            regime: if queue_length > 0.0 { Regime::Congested } else { Regime::Free },
            vehicles: profiles().map(|profile| profile.ends[0] - profile.ends[1]).sum::<f64>().max(0.0),
            waiting: self.fitted.iter().flat_map(|link| &link.now.tally.waiting).sum::<f64>().max(0.0),
            throughput: self.arrivals.rate(self.time) + rings.sum::<f64>(),
            delay,
            free_flow_delay,
            queue_length,
            total_time,
            ..Readout::default()
        }
    }

    fn census(&self) -> Census {
        let of_segment = |segment: &Segment| {
            let (profile, triangle) = (segment.profile(self.time), segment.shape.triangle);
            let (lowest, highest) =
                profile.densities().fold((f64::MAX, 0.0), |(low, high), own| (own.min(low), own.max(high)));
            Census {
                cells: segment.shape.cells,
                vehicles: profile.ends[0] - profile.ends[1],
                trucks: 0.0,
                speeds: (triangle.speed(highest), triangle.speed(lowest)),
                highest_density: highest,
            }
        };
        self.segments.iter().map(of_segment).fold(Census::NONE, Census::and)
    }

    fn size_in_cells(&self) -> usize {
        self.layout.size() / 60 + self.fitted.iter().map(|link| link.now.states.len()).sum::<usize>()
    }

    fn duplicate(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
