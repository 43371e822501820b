//! The link transmission model (Yperman 2007) on one uniform stretch of length L with a triangular diagram:
//!
//! ```text
//! sending     min(N₀(t + Δt − L/u) − N_L(t), QΔt)
//! receiving   min(N_L(t + Δt − L/w) + ρⱼL − N₀(t), QΔt)
//! inside      N(x, t) = min(N₀(t − x/u), N_L(t − (L − x)/w) + ρⱼ(L − x))        (Newell 1993)
//! ```
//!
//! N₀ and N_L are the cumulative counts at its ends. Q and ρⱼ are for all lanes.

use crate::model::{CRITICAL_MARGIN, Triangle};
use crate::units::MINUTE;

/// In seconds. No wave crosses a stretch in less, so a shorter stretch counts as a little longer.
pub const SHORTEST_STEP: f64 = 1.0 / 64.0;
pub const LONGEST_STEP: f64 = 10.0;

/// The recent past of a cumulative count, at equal times and linear between them.
#[derive(Clone)]
pub struct CountCurve {
    /// Round and round. Their number is a power of two.
    counts: Box<[f64]>,
    per_second: f64,
}

impl CountCurve {
    fn size(step: f64, memory: f64) -> usize {
        (((memory + LONGEST_STEP + 2.0) / step.min(1.0)) as usize).next_power_of_two()
    }

    /// `past` gives the count so many seconds before `time`.
    fn new(step: f64, memory: f64, time: f64, past: impl Fn(f64) -> f64) -> Self {
        let (size, per_second) = (Self::size(step, memory), step.min(1.0).recip());
        let age = |place: usize| ((time * per_second) as usize).wrapping_sub(place) & (size - 1);
        Self { counts: (0..size).map(|place| past(age(place) as f64 / per_second)).collect(), per_second }
    }

    #[inline]
    pub fn at(&self, time: f64) -> f64 {
        // The first samples lie before time 0.
        let (mask, place) = (self.counts.len() - 1, time * self.per_second + self.counts.len() as i64 as f64);
        let whole = place as i64;
        let (early, late) = (self.counts[whole as usize & mask], self.counts[(whole + 1) as usize & mask]);
        early + (place - whole as f64) * (late - early)
    }

    /// So many vehicles pass evenly in a span that begins and ends at a sample.
    #[inline]
    pub fn extend(&mut self, [from, to]: [f64; 2], vehicles: f64) {
        let (mask, first, last) =
            (self.counts.len() - 1, (from * self.per_second) as i64, (to * self.per_second) as i64);
        let start = self.counts[first as usize & mask];
        for sample in first + 1..last {
            self.counts[sample as usize & mask] = start + vehicles * (sample - first) as f64 / (last - first) as f64;
        }
        self.counts[last as usize & mask] = start + vehicles;
    }
}

/// A stretch of road on which every place is like every other.
#[derive(Clone, Copy, PartialEq)]
pub struct Shape {
    pub length: f64,
    pub lanes: f64,
    pub triangle: Triangle,
    /// Its free speed, had it no limit.
    pub unlimited_speed: f64,
    /// The equal parts in which it is pictured.
    pub cells: usize,
}

impl Shape {
    /// What a vehicle takes to cross it, and what a wave in a queue takes.
    pub fn crossing_times(&self) -> [f64; 2] {
        [self.triangle.free_speed, self.triangle.wave_speed].map(|speed| (self.length / speed).max(SHORTEST_STEP))
    }

    /// For how long the counts at its ends are kept. A throughput is that of the last minute.
    fn memories(&self) -> [f64; 2] {
        let [free, wave] = self.crossing_times();
        [free, wave.max(MINUTE + 1.0)]
    }

    /// How many counts it keeps, if its ends take such steps.
    pub fn size(&self, steps: [f64; 2]) -> usize {
        steps.into_iter().zip(self.memories()).map(|(step, memory)| CountCurve::size(step, memory)).sum()
    }
}

#[derive(Clone)]
pub struct Segment {
    /// At its start, and at its end.
    pub curves: [CountCurve; 2],
    pub free_time: f64,
    wave_time: f64,
    pub capacity: f64,
    storage: f64,
    /// After this time it holds no queue.
    held_until: f64,
    pub shape: Shape,
    /// By face: N less the vehicles that have passed there. Empty if those are all zero.
    offsets: Vec<f64>,
    /// The place as a share of the length, and N, at the head of each queue that it had at the time `since`.
    heads: Vec<[f64; 2]>,
    since: f64,
}

/// Linear between values at equal distances, and beyond them. `share` is 1 at the last.
fn between(values: &[f64], share: f64) -> f64 {
    let place = share * (values.len() - 1) as f64;
    let cell = (place as usize).min(values.len() - 2);
    values[cell] + (place - cell as f64) * (values[cell + 1] - values[cell])
}

impl Segment {
    /// It starts with these `vehicles` by cell, which are written as the past that would have led to them.
    pub fn new(shape: Shape, steps: [f64; 2], time: f64, vehicles: &[f64], passed: &[f64]) -> Self {
        let ([free_time, wave_time], capacity) = (shape.crossing_times(), shape.lanes * shape.triangle.capacity());
        let (mut counts, storage) = (vec![0.0; shape.cells + 1], capacity * (free_time + wave_time));
        (0..shape.cells).rev().for_each(|cell| counts[cell] = counts[cell + 1] + vehicles[cell]);
        let is_queued = |cell: usize| {
            vehicles.get(cell).is_some_and(|&own| own * shape.cells as f64 > capacity * free_time * (1.0 + 1e-9))
        };
        let heads = (1..=shape.cells).filter(|&face| is_queued(face - 1) && !is_queued(face));
        let heads: Vec<[f64; 2]> = heads.map(|face| [face as f64 / shape.cells as f64, counts[face]]).collect();
        let offsets: Vec<f64> = counts.iter().zip(passed).map(|(count, passed)| count - passed).collect();
        let memories = shape.memories();
        Self {
            curves: [
                CountCurve::new(steps[0], memories[0], time, |age| between(&counts, age / free_time)),
                CountCurve::new(steps[1], memories[1], time, |age| {
                    between(&counts, 1.0 - age / wave_time) - storage * age / wave_time
                }),
            ],
            held_until: if heads.is_empty() { f64::MIN } else { time + free_time + wave_time },
            offsets: if offsets.iter().all(|&offset| offset == 0.0) { Vec::new() } else { offsets },
            since: time,
            free_time,
            wave_time,
            capacity,
            storage,
            shape,
            heads,
        }
    }

    /// The vehicles that reach its end by the end of a step, and have not yet left.
    #[inline]
    pub fn arriving(&self, [from, to]: [f64; 2]) -> f64 {
        (self.curves[0].at(to - self.free_time) - self.curves[1].at(from)).max(0.0)
    }

    #[inline]
    pub fn receiving(&self, [from, to]: [f64; 2]) -> f64 {
        let room = self.curves[1].at(to - self.wave_time) + self.storage - self.curves[0].at(from);
        room.min(self.capacity * (to - from)).max(0.0)
    }

    /// The flow that it could take now.
    pub fn supply(&self, time: f64) -> f64 {
        self.receiving([time, time + SHORTEST_STEP]) / SHORTEST_STEP
    }

    /// So many of those that were `arriving` leave in a step.
    #[inline]
    pub fn send(&mut self, span: [f64; 2], vehicles: f64, arriving: f64) {
        self.curves[1].extend(span, vehicles);
        if arriving - vehicles > 1e-9 {
            self.held_until = self.held_until.max(2.0 * span[1] - span[0]);
        }
    }

    /// The vehicles that have passed a place at which the count is N.
    pub fn passed(&self, share: f64, count: f64) -> f64 {
        if self.offsets.is_empty() { count } else { count - between(&self.offsets, share) }
    }

    pub fn passed_end(&self, side: usize, time: f64) -> f64 {
        self.passed(side as f64, self.curves[side].at(time))
    }

    pub fn is_held(&self, time: f64) -> bool {
        time <= self.held_until
    }

    pub fn profile(&self, time: f64) -> Profile<'_> {
        let (ends, is_held) = (self.curves.each_ref().map(|curve| curve.at(time)), self.is_held(time));
        let lead = if is_held { 0.0 } else { ends[1] - self.curves[0].at(time - self.free_time) };
        let storage = if is_held { self.storage.max(ends[0] - self.curves[1].at(time - self.wave_time)) } else { 0.0 };
        Profile { segment: self, time, ends, is_held, lead, storage }
    }
}

/// The traffic on a segment at one moment.
pub struct Profile<'a> {
    segment: &'a Segment,
    time: f64,
    pub ends: [f64; 2],
    is_held: bool,
    /// Within a step, an even outflow runs ahead of free traffic or behind it. That is spread over the length.
    lead: f64,
    /// Its own, or more if vehicles that have been made longer overfill it.
    storage: f64,
}

impl Profile<'_> {
    /// N at a share of the length.
    #[inline]
    pub fn count(&self, share: f64) -> f64 {
        let Segment { curves, free_time, wave_time, capacity, heads, since, .. } = self.segment;
        if share <= 0.0 || share >= 1.0 {
            return self.ends[usize::from(share > 0.0)];
        }
        let mut count = curves[0].at(self.time - share * free_time) + share * self.lead;
        if self.is_held {
            count = count.min(curves[1].at(self.time - (1.0 - share) * wave_time) + (1.0 - share) * self.storage);
            // Between the two waves from the head of a queue, traffic flows at capacity.
            for [place, start] in heads {
                let (age, ahead) = (self.time - since, share - place);
                if ahead * free_time <= age && -ahead * wave_time <= age {
                    count = count.min(start + capacity * (age - ahead * free_time));
                }
            }
        }
        count.min(self.ends[0]).max(self.ends[1])
    }

    /// The density of one lane in each cell.
    pub fn densities(&self) -> impl Iterator<Item = f64> {
        let (Shape { length, lanes, cells, .. }, mut behind) = (self.segment.shape, self.ends[0]);
        (1..=cells).map(move |face| {
            let count = self.count(face as f64 / cells as f64).min(behind);
            (std::mem::replace(&mut behind, count) - count) * (cells as f64 / (lanes * length))
        })
    }

    /// The congested length, and the highest density in it.
    pub fn queue(&self) -> [f64; 2] {
        let Shape { length, triangle, cells, .. } = self.segment.shape;
        if !self.is_held {
            return [0.0; 2];
        }
        let least = CRITICAL_MARGIN * triangle.critical_density();
        let queued = self.densities().filter(|&density| density > least);
        queued.fold([0.0; 2], |[queue, highest], density| [queue + length / cells as f64, highest.max(density)])
    }

    /// At the present speeds, which count as at least `slowest`.
    pub fn travel_time(&self, slowest: f64) -> f64 {
        let Shape { length, triangle, cells, .. } = self.segment.shape;
        match self.is_held {
            true => self.densities().map(|density| length / cells as f64 / triangle.speed(density).max(slowest)).sum(),
            false => self.segment.free_time,
        }
    }

    /// The mean over its length of the vehicles that have passed.
    pub fn mean_passed(&self) -> f64 {
        let cells = self.segment.shape.cells;
        let passed = |face: usize| {
            let share = face as f64 / cells as f64;
            self.segment.passed(share, self.count(share)) * if face.is_multiple_of(cells) { 0.5 } else { 1.0 }
        };
        (0..=cells).map(passed).sum::<f64>() / cells as f64
    }
}
