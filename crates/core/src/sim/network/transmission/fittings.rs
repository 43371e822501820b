//! A link with features, or with an inflow of its own. It keeps a road with cells, which tells what stands where.

use crate::road::Graph;
use crate::scenario::Scenario;
use crate::sim::Snapshot;
use crate::sim::measuring::measurements::RunMeasurements;
use crate::solver::Cap;

#[derive(Clone)]
pub struct FittedLink {
    pub link: usize,
    /// Its cells hold the present traffic only if it [is watched](FittedLink::is_watched).
    pub now: Snapshot,
    pub measurements: RunMeasurements,
    /// Those of its slow vehicles that still hold in the present second, each with the span in which it holds.
    pub caps: Vec<(Cap, [f64; 2])>,
}

impl FittedLink {
    pub fn new(link: usize, now: Snapshot, measurements: RunMeasurements) -> Self {
        Self { link, now, measurements, caps: Vec::new() }
    }

    pub fn is_needed(settings: &Scenario, graph: &Graph, link: usize) -> bool {
        let plan = || &settings.links[link];
        graph.spans.len() == 1
            || !plan().features.is_empty()
            || (graph.before(link).is_empty() && settings.inflow_on(plan()) > 0.0)
            || (graph.after(link).is_empty() && !settings.exit_speed_schedule.is_empty())
    }

    /// Whether anything on it looks at its traffic.
    pub fn is_watched(&self) -> bool {
        let Snapshot { road, controls, .. } = &self.now;
        !(road.detectors.is_empty() && controls.slow_vehicles.is_empty() && controls.meters.is_empty())
    }

    /// Lets its slow vehicles drive through the second that begins at `start`.
    pub fn plan_second(&mut self, start: f64, wave_speed: f64) {
        self.caps.retain(|(_, span)| span[1] > start);
        self.now.time = start;
        // The queue behind a vehicle starts only when the wave from its head gets there. So its cap holds for longer.
        let wave_time = self.now.road.cell_width / wave_speed;
        loop {
            let span = [self.now.time, self.now.next_control_time().clamp(self.now.time, start + 1.0)];
            for (&cap, delay) in self.now.tally.control_inputs.caps.iter().zip([wave_time, 0.0].into_iter().cycle()) {
                self.caps
                    .iter_mut()
                    .filter(|old| old.0.face == cap.face)
                    .for_each(|old| old.1[1] = old.1[1].min(span[0]));
                self.caps.push((cap, [span[0], span[1] + delay]));
            }
            if span[1] == start + 1.0 {
                break;
            }
            self.now.time = span[1];
            self.now.run_controls();
        }
        self.now.time = start;
    }

    /// The most vehicles that can cross a face in a span, where the road has this `capacity`.
    pub fn limit(&self, face: usize, [from, to]: [f64; 2], capacity: f64) -> f64 {
        let (Snapshot { road, diagrams, .. }, mut most) = (&self.now, capacity);
        let (left, right) = road.cells_beside(face);
        for gate in road.gates.iter().filter(|gate| gate.face == face && gate.feature.acts(from)) {
            most = most
                .min(gate.most)
                .min(gate.open_lanes * diagrams[left].capacity.flow.min(diagrams[right].capacity.flow));
        }
        if face == road.cells()
            && !road.is_ring
            && let Some(queue) = road.exit_speed(from).and_then(|speed| diagrams[left].queue(speed))
        {
            most = most.min(diagrams[left].supply(queue.density) * road.face_lanes[face]);
        }
        let held_back =
            |(cap, span): &(Cap, [f64; 2])| (most - cap.most).max(0.0) * (to.min(span[1]) - from.max(span[0])).max(0.0);
        (most * (to - from) - self.caps.iter().filter(|own| own.0.face == face).map(held_back).sum::<f64>()).max(0.0)
    }

    /// The vehicles that want to enter at one of its entries in a span. A ramp has one lane, and may have a meter.
    pub fn offer(&self, entry: usize, [from, to]: [f64; 2]) -> f64 {
        let Snapshot { road, diagrams, tally, .. } = &self.now;
        let lane =
            if entry == 0 { f64::INFINITY } else { diagrams[road.entries[entry].stretch.cells.start].capacity.flow };
        let meters = tally.control_inputs.meters.iter().filter(|meter| meter.0 == entry);
        let most = meters.fold(lane, |most, meter| most.min(meter.1));
        (tally.waiting[entry].max(0.0) + road.entries[entry].demand(from) * (to - from)).min(most * (to - from))
    }
}
