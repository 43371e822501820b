//! The start of a run by link transmission, and what events do to it.

use super::fittings::FittedLink;
use super::layout::Layout;
use super::{Transmission, Unfitted};
use crate::fault::{Fault, Place, Result};
use crate::key::Key;
use crate::road::Graph;
use crate::scenario::{Event, Scenario};
use crate::sim::measuring::measurements::{RunMeasurements, Throughput};
use crate::sim::network::engine::Engine;
use crate::sim::network::turning::Turning;
use crate::sim::tracing::tracer::vehicles_in;
use crate::sim::{Snapshot, edits};
use crate::solver::transmission::Segment;
use crate::units::MINUTE;
use std::sync::Arc;

/// The vehicles in each cell of a link, and those that have passed each face.
type Contents = [Vec<f64>; 2];

fn contents_of(now: &Snapshot) -> Contents {
    [(0..now.states.len()).map(|cell| vehicles_in(now, cell)).collect(), now.tally.passed.clone()]
}

fn within(settings: &Scenario, link: usize, fault: Fault) -> Fault {
    settings.links.get(link).into_iter().fold(fault, |fault, plan| fault.within(Place::Link(plan.name.clone())))
}

impl Transmission {
    pub fn start(settings: &Arc<Scenario>, graph: &Arc<Graph>) -> Result<Self> {
        let (unfitted, mut fitted) = (Unfitted::new(settings, graph, 0.0), Vec::new());
        for link in (0..graph.spans.len()).filter(|&link| FittedLink::is_needed(settings, graph, link)) {
            let mut now = unfitted.road(link);
            now.settings.check_start()?;
            now.states = now.settings.start_states(&**now.model, &now.road);
            now.tally.at_start = now.vehicles();
            now.note_extremes();
            now.set_up_controls();
            let measurements =
                if settings.is_network() { RunMeasurements::of_chain(&now) } else { RunMeasurements::new(&now) };
            fitted.push(FittedLink::new(link, now, measurements));
        }
        let layout = Layout::new(settings, graph, &fitted)?;
        let mut engine = Self::empty(settings, graph, layout, unfitted);
        engine.take_fitted(fitted);
        let contents = |link: usize| match engine.fittings[link] {
            Some(place) => contents_of(&engine.fitted[place].now),
            None => {
                let (cells, lanes) = (graph.spans[link].cells.len(), f64::from(settings.links[link].lanes));
                let vehicles = settings.values.si(Key::DENSITY) * lanes * graph.length(link) / cells as f64;
                [vec![vehicles; cells], vec![0.0; cells + 1]]
            }
        };
        let contents: Vec<Contents> = (0..graph.spans.len()).map(contents).collect();
        engine.at_start =
            contents.iter().zip(&engine.fittings).filter(|own| own.1.is_none()).flat_map(|own| &own.0[0]).sum();
        engine.present = contents.iter().flat_map(|own| &own[0]).sum();
        engine.lay_segments(&contents);
        Ok(engine)
    }

    fn take_fitted(&mut self, fitted: Vec<FittedLink>) {
        self.fittings = vec![None; self.graph.spans.len()];
        fitted.iter().enumerate().for_each(|(place, own)| self.fittings[own.link] = Some(place));
        self.fitted = fitted;
    }

    /// `contents` are by link.
    fn lay_segments(&mut self, contents: &[Contents]) {
        let segments = self.layout.pieces.iter().map(|piece| {
            let ([vehicles, passed], first, cells) = (&contents[piece.link], piece.first_cell, piece.shape.cells);
            Segment::new(
                piece.shape,
                piece.steps,
                self.time,
                &vehicles[first..first + cells],
                &passed[first..=first + cells],
            )
        });
        self.segments = segments.collect();
        self.passages = vec![Default::default(); self.layout.joints.len()];
        (self.queues, self.queue_length) = (vec![0.0; self.segments.len()], 0.0);
        (0..self.segments.len()).for_each(|segment| self.measure_queue(segment));
        let census = self.census();
        self.highest_density = self.highest_density.max(census.highest_density);
        self.lowest_speed = self.lowest_speed.min(census.speeds.0);
    }

    /// If the shape of a road changes, or its traffic, all links start again from what their cells show.
    pub(super) fn take_up(
        &mut self,
        settings: &Arc<Scenario>,
        event: Option<&Event>,
        turning: &mut Turning,
    ) -> Result<()> {
        let (graph, mut fitted, mut is_redrawn) = (self.graph.clone(), Vec::new(), false);
        let unfitted = Unfitted::new(settings, &graph, self.time);
        for (link, chain) in graph.spans.iter().map(|span| span.chain).enumerate() {
            let (local, old) = (event.and_then(|event| settings.on_chain(&graph, chain, event)), self.fittings[link]);
            let has_same_lanes = || settings.links[link].lanes == self.settings.links[link].lanes;
            if old.is_none() && local.is_none() && has_same_lanes() && !FittedLink::is_needed(settings, &graph, link) {
                continue;
            }
            let before = self.link(link).0;
            let own = settings.of_chain(&graph, chain, Some(&before.settings.features));
            let mut now = match local.is_none() && own == *before.settings && !own.switches_a_limit(self.time) {
                true => Snapshot::clone(&before),
                false => {
                    let conditions = unfitted.conditions(&own, chain);
                    edits::after(&before, own, &conditions, local.as_ref())
                        .map_err(|fault| within(settings, link, fault))?
                }
            };
            is_redrawn |= now.states.iter().zip(&before.states).any(|(new, old)| new.density != old.density);
            now.set_up_controls();
            let mut measurements =
                old.map_or_else(|| RunMeasurements::of_chain(&now), |place| self.fitted[place].measurements.clone());
            measurements.follow(&now);
            let caps = old.map_or(Vec::new(), |place| self.fitted[place].caps.clone());
            fitted.push(FittedLink { caps, ..FittedLink::new(link, now, measurements) });
        }
        let layout = Layout::new(settings, &graph, &fitted)?;
        self.interrupt(turning);
        if is_redrawn || layout != *self.layout {
            let contents = |link: usize| match fitted.binary_search_by_key(&link, |own| own.link) {
                Ok(place) => contents_of(&fitted[place].now),
                Err(_) => self.contents(link),
            };
            let (contents, earned): (Vec<Contents>, _) =
                ((0..graph.spans.len()).map(contents).collect(), self.free_times());
            self.earlier = (self.time, (0..graph.spans.len()).map(|link| self.last_minute(link)).collect());
            self.layout = Arc::new(layout);
            self.lay_segments(&contents);
            let found = self.free_times();
            self.banked = [0, 1].map(|kind| self.banked[kind] + earned[kind] - found[kind]);
        }
        self.take_fitted(fitted);
        (self.settings, self.unfitted) = (settings.clone(), Arc::new(unfitted));
        self.show_watched();
        Ok(())
    }

    /// Of a link that is one segment.
    fn contents(&self, link: usize) -> Contents {
        let segment = &self.segments[self.layout.segments[link].start];
        let (profile, cells) = (segment.profile(self.time), segment.shape.cells);
        let room = segment.shape.lanes * segment.shape.length / cells as f64;
        let passed =
            (0..=cells).map(|face| face as f64 / cells as f64).map(|share| segment.passed(share, profile.count(share)));
        [profile.densities().map(|density| density * room).collect(), passed.collect()]
    }

    fn last_minute(&self, link: usize) -> Throughput {
        let mut counts = Throughput::default();
        let seconds = (self.time - MINUTE).max(0.0) as u64..=self.time as u64;
        seconds.for_each(|second| counts.count(second as f64, self.left_by(link, second as f64)));
        counts
    }
}
