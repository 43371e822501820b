//! The demand over time, and the figures of each of its entries.
//!
//! The traffic knows its destinations, but not its origins. So tracers ride along with it, each for a batch of one
//! entry's vehicles. They tell the travel times, and how the arrivals at a destination divide among its entries.

use crate::road::Trips;
use crate::units::PER_H;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A batch is at most one vehicle. It is less while all entries together start fewer tracers a second than this.
const TRACERS_A_SECOND: f64 = 20.0;
/// In seconds, between two tracers of one entry.
const SHORTEST_SPACING: f64 = 1.0;
const LONGEST_SPACING: f64 = 600.0;
/// The multiples of these two fill the unit square evenly.
const LOT_STEPS: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];

#[derive(Clone, Copy)]
pub struct Tracer {
    /// It leaves its queue when so many have.
    pub number: f64,
    pub entry: u32,
    pub commodity: u32,
    /// Chooses among its routes.
    pub lot: f64,
    vehicles: f64,
    started: f64,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Until the rates were last read.
    demanded: f64,
    rate: f64,
    batch: f64,
    tracers: u32,
    under_way: u32,
    /// The vehicles of the tracers that have started, and of those that have arrived.
    started: f64,
    arrived: f64,
    /// The travel times of the latter.
    time: f64,
}

#[derive(Clone, Copy)]
pub struct TripFigures {
    pub demanded: f64,
    pub arrived: f64,
    /// NaN until a tracer has arrived.
    pub travel_time: f64,
}

#[derive(Clone, Default)]
pub struct TripLog {
    entries: Vec<Entry>,
    since: f64,
    /// The next whole second at which a rate changes.
    pub next_change: f64,
    /// The bits of the time at which each entry starts its next tracer.
    due: BinaryHeap<Reverse<(u64, usize)>>,
}

impl TripLog {
    pub fn rates(&self) -> impl Iterator<Item = f64> {
        self.entries.iter().map(|entry| entry.rate)
    }

    /// Reads the rates of the second that begins at `time`.
    pub fn read(&mut self, demand: &[Trips], time: f64) {
        let spacing = (demand.len() as f64 / TRACERS_A_SECOND).min(LONGEST_SPACING);
        self.entries.resize(demand.len(), Entry::default());
        for (entry, trips) in self.entries.iter_mut().zip(demand) {
            let (flow, [from, to]) = (trips.flow_per_h * PER_H, trips.period());
            entry.demanded += entry.rate * (time - self.since);
            entry.rate = flow * (to.min(time + 1.0) - from.max(time)).max(0.0);
            let batches = ((to - from) / spacing.min(flow.recip()).max(SHORTEST_SPACING)).ceil();
            entry.batch = flow * (to - from) / batches.max(1.0);
        }
        let edges = demand.iter().flat_map(Trips::period).filter(|&edge| edge > time);
        self.next_change = edges.map(|edge| edge.floor().max(time + 1.0)).fold(f64::INFINITY, f64::min);
        self.since = time;
        self.due = (0..demand.len())
            .filter(|&index| self.entries[index].rate > 0.0)
            .map(|index| self.next_of(index))
            .collect();
    }

    /// A tracer is the middle one of its batch.
    fn next_of(&self, index: usize) -> Reverse<(u64, usize)> {
        let Entry { demanded, rate, batch, started, .. } = self.entries[index];
        Reverse(((self.since + (started + 0.5 * batch - demanded).max(0.0) / rate).to_bits(), index))
    }

    /// The next tracer that starts before `until`, with its time. Its commodity is 1 if it is informed, and else 0.
    pub fn start_next(&mut self, until: f64, informed_share: f64) -> Option<(f64, Tracer)> {
        let Reverse((bits, index)) = self.due.peek().copied().filter(|next| f64::from_bits(next.0.0) < until)?;
        let (entry, started) = (&mut self.entries[index], f64::from_bits(bits));
        let [lot, other] = LOT_STEPS.map(|step| (0.5 + step * (f64::from(entry.tracers) + index as f64)).fract());
        let commodity = u32::from(other < informed_share);
        let tracer = Tracer { number: 0.0, entry: index as u32, commodity, lot, vehicles: entry.batch, started };
        (entry.tracers, entry.under_way) = (entry.tracers + 1, entry.under_way + 1);
        entry.started += entry.batch;
        self.due.pop();
        self.due.push(self.next_of(index));
        Some((started, tracer))
    }

    pub fn arrive(&mut self, tracer: &Tracer, time: f64) {
        let entry = &mut self.entries[tracer.entry as usize];
        entry.under_way -= 1;
        entry.arrived += tracer.vehicles;
        entry.time += tracer.vehicles * (time - tracer.started);
    }

    /// `arrived` is by destination, and `destination_of` takes an entry.
    pub fn figures(&self, time: f64, arrived: &[f64], destination_of: impl Fn(usize) -> usize) -> Vec<TripFigures> {
        let is_over = |entry: &Entry| entry.rate == 0.0 && entry.under_way == 0;
        let by_tracers = |entry: &Entry| {
            let demanded = entry.demanded + entry.rate * (time - self.since);
            let arrived = if is_over(entry) && entry.tracers > 0 { demanded } else { entry.arrived.min(demanded) };
            TripFigures { demanded, arrived, travel_time: entry.time / entry.arrived }
        };
        let mut all: Vec<TripFigures> = self.entries.iter().map(by_tracers).collect();
        let (mut missing, mut weights) = (arrived.to_vec(), vec![f64::MIN_POSITIVE; arrived.len()]);
        all.iter().enumerate().for_each(|(index, own)| missing[destination_of(index)] -= own.arrived);
        // Tracers are off by a part of a batch, and only while their entry is arriving.
        let weight = |index: usize, own: &TripFigures| {
            let (entry, is_more) = (&self.entries[index], missing[destination_of(index)] > 0.0);
            let doubt = entry.batch * if entry.arrived > 0.0 && !is_over(entry) { 1.0 } else { 1e-9 };
            (doubt + 1e-18).min(if is_more { own.demanded - own.arrived } else { own.arrived })
        };
        all.iter().enumerate().for_each(|(index, own)| weights[destination_of(index)] += weight(index, own));
        for (index, own) in all.iter_mut().enumerate() {
            let part = weight(index, own) / weights[destination_of(index)];
            own.arrived = (own.arrived + part * missing[destination_of(index)]).clamp(0.0, own.demanded);
        }
        all
    }
}
