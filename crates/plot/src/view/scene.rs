//! Runs a scenario without a window, and lays out its charts.

use super::{Drawing, Medium, Moment, Page, View, spec};
use crate::analysis::stability::{Axis, StabilityMap, Theory};
use crate::chart::ranges::Ranges;
use crate::chart::space_time::SpaceTime;
use crate::chart::{Chart, Division, Ink, Shape, clock, theory};
use crate::data::analysis::lane_use::{self, LaneUse};
use crate::export::animation;
use crate::export::figure::{Figure, Paper, Place};
use crate::fault::{AnalysisFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::scenario::Scenario;
use crate::sim::{Field, Followed, History, KEPT_TIME, Recording, Simulation, Snapshot, Traffic};
use crate::units::{MINUTE, PER_KM};
use std::sync::Arc;

pub const USUAL_FRAMES: usize = 120;

/// What is worked out or kept for a figure, besides the run.
#[derive(Clone, Copy, PartialEq)]
pub enum Study {
    None,
    Theory,
    /// The map, and the theory too.
    StabilityMap,
    LaneUse,
    /// The distribution of a kinetic model at each moment.
    Population,
    /// The same, where a road has one.
    Distributions,
}

#[derive(Clone, Debug)]
pub struct Look {
    /// Each with its share of the page.
    pub views: Vec<(View, Place)>,
    pub field: Field,
    pub division: Division,
    pub shows_trajectories: bool,
    pub paper: Paper,
}

/// A run at equally spaced moments, which are drawn one after another.
pub struct Scene {
    pub(super) look: Look,
    /// The size of the view that is being drawn.
    pub(super) room: [f64; 2],
    /// By moment and road.
    moments: std::vec::IntoIter<Vec<(Snapshot, Recording)>>,
    pub(super) histories: Vec<History>,
    pub(super) painters: Vec<SpaceTime>,
    /// The ranges of the whole run, so that the axes keep still.
    pub(super) ranges: Ranges,
    duration: f64,
    pub(super) theory: Option<Theory>,
    pub(super) stability_map: Option<Chart>,
    pub(super) term_tops: [f64; 2],
    pub(super) lane_use: Vec<LaneUse>,
    pub(super) followed: Option<Followed>,
    pub(super) traffic: Option<Arc<Traffic>>,
    pub(super) is_animated: bool,
}

/// Equal parts of `whole`, row by row.
pub(super) fn arranged(charts: Vec<Chart>, columns: usize, whole: Place) -> Page {
    let (width, height) = (whole.width / columns as f64, whole.height / charts.len().div_ceil(columns) as f64);
    let place = |index: usize| Place {
        x: whole.x + width * (index % columns) as f64,
        y: whole.y + height * (index / columns) as f64,
        width: width * 0.98,
        height,
    };
    charts.into_iter().enumerate().map(|(index, chart)| (chart, place(index))).collect()
}

/// In rows of up to three.
pub(super) fn side_by_side(charts: Vec<Chart>, whole: Place) -> Page {
    let columns = charts.len().clamp(1, 3);
    arranged(charts, columns, whole)
}

pub(super) fn slowest_cell(now: &Snapshot) -> usize {
    (0..now.road.cells()).min_by(|&a, &b| now.states[a].speed.total_cmp(&now.states[b].speed)).unwrap_or(0)
}

async fn stability_map(scenario: &Scenario, progress: Progress<'_>) -> Chart {
    let across = Axis { key: Key::DENSITY, range: (0.0, 850.0 / scenario.mean_length()) };
    let key = scenario.foremost_driver_key();
    let (value, (low, high)) = (scenario.number(key), key.slider_range().unwrap_or_default());
    let up = Axis { key, range: (low.min(value), high.max(value)) };
    let mut chart = theory::growth_map(&StabilityMap::of(scenario, across, up, 200, progress).await);
    chart.add("this scenario", Ink::Plain, Shape::Marker([across, up].map(|axis| scenario.number(axis.key))));
    chart
}

impl Scene {
    /// Runs the scenario, and keeps `count` moments. A single moment is the end.
    pub async fn run(scenario: &Scenario, look: Look, count: usize, progress: Progress<'_>) -> Result<Self> {
        look.views.iter().try_for_each(|&(view, _)| (spec(view).check)(scenario, Medium::Figure))?;
        let studies: Vec<Study> = look.views.iter().map(|&(view, _)| spec(view).study).collect();
        let needs = |study: Study| studies.contains(&study);
        let compared = scenario.compared_roads()?;
        let mut simulations: Vec<Simulation> =
            std::iter::once(scenario).chain(&compared).map(Simulation::watched).collect::<Result<_>>()?;
        let (duration, mut ranges, mut moments) =
            (scenario.number(Key::DURATION), Ranges::fitted_to(simulations[0].now()), Vec::new());
        for index in 1..=count {
            let (time, mut moment) = (duration * index as f64 / count as f64, Vec::new());
            for simulation in &mut simulations {
                let mut recording = simulation.take_recording();
                while simulation.time_s() < time {
                    simulation.run_within(time.min(simulation.time_s() + MINUTE), progress).await?;
                    recording.merge(simulation.take_recording());
                    progress.report(simulation.time_s() / duration).await;
                }
                ranges.widen(simulation.now());
                recording.columns.iter().for_each(|column| ranges.cover(&column.points));
                moment.push((
                    if needs(Study::Population) || needs(Study::Distributions) || scenario.is_network() {
                        simulation.picture()
                    } else {
                        simulation.now().clone()
                    },
                    recording,
                ));
            }
            moments.push(moment);
        }
        if needs(Study::Population) && moments.iter().flatten().all(|(now, _)| now.population.is_none()) {
            refuse!(AnalysisFault::NeedsDistribution);
        }
        let stability_map =
            if needs(Study::StabilityMap) { Some(stability_map(scenario, progress).await) } else { None };
        let theory = (needs(Study::Theory) || needs(Study::StabilityMap))
            .then(|| Theory::of(scenario, scenario.number(Key::DENSITY) * PER_KM));
        Ok(Self {
            room: look.paper.room(),
            look,
            histories: simulations.iter().map(|_| Default::default()).collect(),
            painters: Vec::new(),
            moments: moments.into_iter(),
            ranges,
            duration,
            theory,
            stability_map,
            term_tops: [4.0, 10.0],
            lane_use: if needs(Study::LaneUse) { lane_use::steady(scenario, progress).await? } else { Vec::new() },
            followed: None,
            traffic: None,
            is_animated: count > 1,
        })
    }

    /// The range of a time axis.
    pub(super) fn minutes(&self, now: &Snapshot) -> (f64, f64) {
        let end = self.duration.min(KEPT_TIME).max(now.time).max(1.0);
        ((end - KEPT_TIME).max(0.0) / MINUTE, end / MINUTE)
    }

    fn page(&mut self, roads: &[&Snapshot]) -> Page {
        let ([width, height], mut page) = (self.look.paper.room(), Vec::new());
        for (view, whole) in self.look.views.clone() {
            self.room = [width * whole.width, height * whole.height];
            page.extend(self.charts_of(view, roads).into_iter().map(|(chart, place)| (chart, place.within(whole))));
        }
        page
    }

    fn charts_of(&mut self, view: View, roads: &[&Snapshot]) -> Page {
        match spec(view).drawing {
            Drawing::Page(page) => page(self, roads),
            Drawing::Charts(charts) => {
                let (histories, ranges, division) =
                    (&Vec::from_iter(&self.histories), &self.ranges, self.look.division);
                let moment =
                    Moment { roads, histories, ranges, division, minutes: self.minutes(roads[0]), is_bare: false };
                side_by_side(charts(&moment), Place::WHOLE)
            }
            Drawing::WindowOnly => Vec::new(),
        }
    }
}

impl Iterator for Scene {
    type Item = Figure;

    fn next(&mut self) -> Option<Figure> {
        let (snapshots, recording): (Vec<Snapshot>, Vec<Recording>) = self.moments.next()?.into_iter().unzip();
        self.histories.iter_mut().zip(recording).for_each(|(history, recording)| history.absorb(recording));
        let charts = self.page(&snapshots.iter().collect::<Vec<_>>());
        let title = format!("{} at {}", snapshots[0].settings.model().name, clock(snapshots[0].time));
        Some(Figure::new(charts, self.look.paper, title))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.moments.size_hint()
    }
}

impl ExactSizeIterator for Scene {}

pub async fn gif(scenario: &Scenario, look: Look, frames: usize, progress: Progress<'_>) -> Result<Vec<u8>> {
    let paper = look.paper;
    let scene = Scene::run(scenario, look, frames, progress.part(0.0, 0.2)).await?;
    animation::encode(scene, scenario, paper, progress.part(0.2, 1.0)).await
}
