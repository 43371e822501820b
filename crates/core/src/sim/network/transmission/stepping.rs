//! Each joint takes steps of its own length. It fixes its flows as a step begins, and books them as that ends.

use super::Transmission;
use super::layout::{Joint, Layout};
use crate::sim::network::turning::Turning;

/// What is left of a platoon by rounding.
const NOBODY: f64 = 1e-12;

/// The step that a joint is taking.
#[derive(Clone, Default)]
pub struct Passage {
    /// Its flows are booked up to this time.
    since: f64,
    /// By approach: its flow, and the part of that which leaves the network. Empty if nobody passes.
    rates: Vec<[f64; 2]>,
}

impl Transmission {
    /// Takes all joints to `stop`. The present time is a whole second.
    pub(super) fn advance(&mut self, turning: &mut Turning, stop: f64) {
        let (layout, start) = (self.layout.clone(), self.time);
        for own in self.fitted.iter_mut().filter(|own| own.now.road.has_slow_vehicles) {
            own.plan_second(start, layout.pieces[layout.segments[own.link].start].shape.triangle.wave_speed);
        }
        let shortest = layout.levels.last().map_or(1.0, |level| level.0.min(1.0));
        while self.time < stop {
            let from = self.time;
            for (step, joints) in &layout.levels {
                let to = ((from / step).floor() + 1.0) * step;
                if from == to - step || self.is_interrupted && from == start {
                    joints.iter().for_each(|&joint| self.begin(&layout, joint, turning, [from, to]));
                }
            }
            self.time = stop.min(from + shortest);
            self.steps += 1;
            for (step, joints) in &layout.levels {
                if (self.time / step).fract() == 0.0 || (self.time == stop && *step <= 1.0) {
                    joints.iter().for_each(|&joint| self.book(&layout, joint, turning));
                }
            }
        }
        self.is_interrupted = false;
    }

    /// Ends the long steps that are under way. They begin again with the next second.
    pub(super) fn interrupt(&mut self, turning: &mut Turning) {
        let layout = self.layout.clone();
        for &joint in layout.levels.iter().filter(|level| level.0 > 1.0).flat_map(|level| &level.1) {
            self.book(&layout, joint, turning);
        }
        self.is_interrupted = true;
    }

    /// The most vehicles that can cross one end of a segment in a span. A gate within a link acts on the segment after it.
    fn limit(&self, layout: &Layout, segment: usize, side: usize, span: [f64; 2]) -> f64 {
        let (piece, capacity) = (&layout.pieces[segment], self.segments[segment].capacity);
        match self.fittings[piece.link].filter(|_| side == 0 || segment + 1 == layout.segments[piece.link].end) {
            Some(place) => self.fitted[place].limit(piece.first_cell + side * piece.shape.cells, span, capacity),
            None => capacity * (span[1] - span[0]),
        }
    }

    fn begin(&mut self, layout: &Layout, index: usize, turning: &mut Turning, span: [f64; 2]) {
        let joint = &layout.joints[index];
        self.passages[index].since = span[0];
        self.passages[index].rates.clear();
        self.arriving.clear();
        self.arriving.extend(joint.arriving.iter().map(|&segment| self.segments[segment].arriving(span)));
        let has_trips =
            || joint.node.zip(turning.destinations.as_ref()).is_some_and(|(node, own)| own.is_starting(node));
        if joint.entries.is_empty() && self.arriving.iter().all(|&vehicles| vehicles < NOBODY) && !has_trips() {
            joint.arriving.iter().for_each(|&segment| self.segments[segment].curves[1].extend(span, 0.0));
            joint.leaving.iter().for_each(|&segment| self.segments[segment].curves[0].extend(span, 0.0));
            return;
        }
        self.solve(layout, joint, turning, span);
        let (junction, per_second) = (&self.junction, (span[1] - span[0]).recip());
        for (place, &segment) in joint.arriving.iter().enumerate() {
            self.segments[segment].send(span, junction.approaches[place].flow, self.arriving[place]);
        }
        for (way, &segment) in joint.leaving.iter().enumerate() {
            let (segment, vehicles) = (&mut self.segments[segment], junction.outflow(way));
            segment.curves[0].extend(span, vehicles);
            let density = vehicles * per_second / (segment.shape.lanes * segment.shape.triangle.free_speed);
            self.highest_density = self.highest_density.max(density);
        }
        let rates = junction.approaches.iter().enumerate().map(|(place, own)| {
            [own.flow * per_second, own.flow * per_second * junction.shares(place)[joint.leaving.len()]]
        });
        self.passages[index].rates.extend(rates);
    }

    fn solve(&mut self, layout: &Layout, joint: &Joint, turning: &mut Turning, span: [f64; 2]) {
        let mut junction = std::mem::take(&mut self.junction);
        let supply =
            |&segment: &usize| self.segments[segment].receiving(span).min(self.limit(layout, segment, 0, span));
        junction.reset(joint.leaving.iter().map(supply));
        let fitted =
            |way: usize| self.fittings[layout.pieces[joint.leaving[way]].link].map(|place| &self.fitted[place]);
        if let Some(node) = joint.node {
            for (&segment, &arriving) in joint.arriving.iter().zip(&self.arriving) {
                let link = layout.pieces[segment].link;
                let most = self.limit(layout, segment, 1, span) * turning.green_share(link, span);
                let priority =
                    self.settings.links.get(link).map_or(1.0, |plan| plan.priority.unwrap_or(plan.lanes.into()));
                junction.add(arriving.min(most), priority);
            }
            turning.divide(node, &mut junction, span);
        } else if let Some(road) = fitted(0).map(|own| &own.now.road) {
            let priority = 1.0 - joint.entries.iter().map(|entry| road.entries[entry[1]].priority).sum::<f64>();
            let staying: f64 = joint.exits.iter().map(|&exit| 1.0 - road.exits[exit].share).product();
            let main = junction.add(self.arriving[0].min(self.limit(layout, joint.arriving[0], 1, span)), priority);
            junction.shares_mut(main).copy_from_slice(&[staying, 1.0 - staying]);
        }
        for (own, way, entry) in joint.entries.iter().filter_map(|&[way, entry]| Some((fitted(way)?, way, entry))) {
            let priority = if entry == 0 { own.now.road.lanes[0] } else { own.now.road.entries[entry].priority };
            let place = junction.add(own.offer(entry, span), priority);
            junction.shares_mut(place)[way] = 1.0;
        }
        junction.solve();
        self.junction = junction;
    }

    /// Counts what has passed a joint up to the present.
    fn book(&mut self, layout: &Layout, index: usize, turning: &mut Turning) {
        let (joint, Passage { since, rates }) = (&layout.joints[index], &mut self.passages[index]);
        let span = [std::mem::replace(since, self.time), self.time];
        let duration = span[1] - span[0];
        if rates.is_empty() || duration == 0.0 {
            return;
        }
        let (others, entries) = rates.split_at(rates.len() - joint.entries.len());
        for (&segment, [_, leaving]) in joint.arriving.iter().zip(others).filter(|own| own.1[1] > 0.0) {
            match self.fittings[layout.pieces[segment].link] {
                Some(place) => self.fitted[place].now.tally.left += leaving * duration,
                None => self.left.add(leaving * duration),
            }
            self.arrived += f64::from(joint.node.is_some()) * leaving * duration;
        }
        others[joint.arriving.len()..].iter().for_each(|[starting, _]| self.started.add(starting * duration));
        if let Some((node, destinations)) = joint.node.zip(turning.destinations.as_mut()) {
            destinations.pass(node, others.iter().map(|rates| rates[0] * duration), span);
        }
        for (&[way, entry], [rate, _]) in joint.entries.iter().zip(entries) {
            let (link, entered) = (layout.pieces[joint.leaving[way]].link, rate * duration);
            if let Some(now) = self.fittings[link].map(|place| &mut self.fitted[place].now) {
                now.tally.admit(entry, now.road.entries[entry].demanded(span[0], duration, entered), entered);
            }
            turning.destinations.iter_mut().for_each(|own| own.enter(self.graph.spans[link].chain, entered, span[0]));
        }
        if self.time.fract() == 0.0 {
            joint.arriving.iter().for_each(|&segment| self.measure_queue(segment));
        }
    }

    pub(super) fn measure_queue(&mut self, index: usize) {
        let segment = &self.segments[index];
        if segment.is_held(self.time) || self.queues[index] > 0.0 {
            let [queue, highest] = segment.profile(self.time).queue();
            self.queue_length += queue - std::mem::replace(&mut self.queues[index], queue);
            self.highest_density = self.highest_density.max(highest);
            self.lowest_speed = self.lowest_speed.min(segment.shape.triangle.speed(highest));
        }
    }
}
