//! Runs a scenario without a window, and lays out its charts.

use super::figure::{Figure, Place};
use crate::analysis::probe::Probe;
use crate::analysis::stability::{Axis, StabilityMap, Theory};
use crate::chart::map::MapScene;
use crate::chart::profiles::{fields, profile};
use crate::chart::ranges::Ranges;
use crate::chart::road::{RoadScene, add_path, usual_lens};
use crate::chart::space_time::{SpaceTime, add_marks, add_trajectories};
use crate::chart::{
    Chart, Division, Ink, Series, Shape, clock, counts, detectors, exact, kinetic, lanes, probe, theory,
};
use crate::data::analysis::lane_use::{self, LaneUse};
use crate::fault::{AnalysisFault, NetworkFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::model::Ability;
use crate::scenario::Scenario;
use crate::sim::{Field, History, KEPT_TIME, News, Simulation, Snapshot};
use crate::sim::{Followed, Traffic};
use crate::units::{MINUTE, PER_KM};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum View {
    /// The road or the map, the profiles and the space-time plot
    Overview,
    /// The road with its cars. An animation follows one of them
    Road,
    /// A network from above
    Map,
    SpaceTime,
    Profiles,
    /// Flow, speed and variance over density
    Diagram,
    /// The stability map over density and τ, and growth over wavelength
    Stability,
    /// The distribution of speeds and the terms of the equations, where the road is slowest
    Probe,
    Detectors,
    /// Cumulative curves, and the queue, the wait and the travel time
    Counts,
    /// Phase space and the higher moments of a kinetic model
    Kinetic,
    /// The use of explicit lanes, their speeds and the chance of passing, over density
    Lanes,
}

#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub view: View,
    pub field: Field,
    pub division: Division,
    pub size: [f64; 2],
    pub shows_trajectories: bool,
    pub is_dark: bool,
}

/// A run at equally spaced moments, which are drawn one after another.
pub struct Scene {
    look: Look,
    /// By moment and road.
    moments: std::vec::IntoIter<Vec<(Snapshot, News)>>,
    histories: Vec<History>,
    painters: Vec<SpaceTime>,
    /// Of the whole run, so that the axes keep still.
    ranges: Ranges,
    duration: f64,
    theory: Option<(Theory, Option<Chart>)>,
    term_tops: [f64; 2],
    lane_use: Vec<LaneUse>,
    followed: Option<Followed>,
    traffic: Option<Arc<Traffic>>,
    is_animated: bool,
}

/// Equal parts of `whole`, row by row.
fn arranged(charts: Vec<Chart>, columns: usize, whole: Place) -> Vec<(Chart, Place)> {
    let (width, height) = (whole.width / columns as f64, whole.height / charts.len().div_ceil(columns) as f64);
    let place = |index: usize| Place {
        x: whole.x + width * (index % columns) as f64,
        y: whole.y + height * (index / columns) as f64,
        width: width * 0.98,
        height,
    };
    charts.into_iter().enumerate().map(|(index, chart)| (chart, place(index))).collect()
}

fn slowest_cell(now: &Snapshot) -> usize {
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
    /// With one moment, that is the end.
    pub async fn run(scenario: &Scenario, look: Look, count: usize, progress: Progress<'_>) -> Result<Self> {
        match look.view {
            View::Stability if !scenario.model().can(Ability::Stability) => refuse!(AnalysisFault::NoStability),
            View::Kinetic if !scenario.model().can(Ability::Distribution) => {
                refuse!(AnalysisFault::NeedsDistribution)
            }
            View::Map if !scenario.is_network() => refuse!(NetworkFault::NeedsNetwork),
            View::Lanes if !scenario.has_explicit_lanes() => refuse!(AnalysisFault::NeedsLanes),
            View::Detectors if scenario.most_detectors() == 0 => {
                refuse!(AnalysisFault::NeedsDetector)
            }
            _ => {}
        }
        let rival = scenario.rival()?;
        let mut simulations: Vec<Simulation> =
            std::iter::once(scenario).chain(&rival).map(Simulation::watched).collect::<Result<_>>()?;
        let (duration, mut ranges, mut moments) =
            (scenario.number(Key::DURATION), Ranges::fitted_to(simulations[0].now()), Vec::new());
        for index in 1..=count {
            let (time, mut moment) = (duration * index as f64 / count as f64, Vec::new());
            for simulation in &mut simulations {
                let mut news = simulation.take_news();
                while simulation.time_s() < time {
                    simulation.run_within(time.min(simulation.time_s() + MINUTE), progress).await?;
                    news.merge(simulation.take_news());
                    progress.report(simulation.time_s() / duration).await;
                }
                ranges.widen(simulation.now());
                news.columns.iter().for_each(|column| ranges.cover(&column.points));
                moment.push((
                    if look.view == View::Kinetic || scenario.is_network() {
                        simulation.picture()
                    } else {
                        simulation.now().clone()
                    },
                    news,
                ));
            }
            moments.push(moment);
        }
        let map = if look.view == View::Stability { Some(stability_map(scenario, progress).await) } else { None };
        let theory = matches!(look.view, View::Diagram | View::Stability)
            .then(|| (Theory::of(scenario, scenario.number(Key::DENSITY) * PER_KM), map));
        Ok(Self {
            look,
            histories: simulations.iter().map(|_| Default::default()).collect(),
            painters: Vec::new(),
            moments: moments.into_iter(),
            ranges,
            duration,
            theory,
            term_tops: [4.0, 10.0],
            lane_use: if look.view == View::Lanes { lane_use::steady(scenario, progress).await? } else { Vec::new() },
            followed: None,
            traffic: None,
            is_animated: count > 1,
        })
    }

    fn space_time(&mut self, roads: &[&Snapshot], minutes: (f64, f64)) -> Vec<Chart> {
        let series = self.look.division.series(roads);
        self.painters.resize_with(series.len(), Default::default);
        let chart = |(index, (Series { road, part, name }, painter)): (usize, (Series, &mut SpaceTime))| {
            let (now, history) = (roads[road], &self.histories[road]);
            let mut chart = painter.chart(history, now, (self.look.field, part), &self.ranges, minutes);
            if self.look.shows_trajectories {
                add_trajectories(&mut chart, history, now.road.length);
            }
            exact::add_characteristics(&mut chart, now, history);
            add_marks(&mut chart, history);
            self.followed
                .iter()
                .filter(|_| road == 0)
                .for_each(|followed| add_path(&mut chart, followed, now.road.length));
            chart.add(&name, Ink::SERIES[index % Ink::SERIES.len()], Shape::Line(Vec::new()));
            chart
        };
        series.into_iter().zip(&mut self.painters).enumerate().map(chart).collect()
    }

    fn profiles(&self, roads: &[&Snapshot], whole: Place) -> Vec<(Chart, Place)> {
        let axis = 32.0 / self.look.size[1];
        let chart = |&field: &Field| {
            let mut chart = Chart { shares_x_axis: true, ..profile(roads, field, self.look.division, &self.ranges) };
            exact::add_to_profile(&mut chart, roads[0], &self.histories[0], field);
            chart
        };
        let mut placed =
            arranged(fields(roads).iter().map(chart).collect(), 1, Place { height: whole.height - axis, ..whole });
        if let Some((chart, place)) = placed.last_mut() {
            (chart.shares_x_axis, place.height) = (false, place.height + axis);
        }
        placed
    }

    /// It takes this share of the page's height.
    fn road(&mut self, now: &Snapshot, share: f64) -> Vec<(Chart, Place)> {
        let traffic = Arc::new(Traffic::new(now, None, &self.histories[0], now.time).after(self.traffic.as_deref()));
        self.traffic = Some(traffic.clone());
        self.followed.iter_mut().for_each(|followed| followed.keep_up(&traffic));
        if self.is_animated && self.followed.as_ref().is_none_or(|followed| followed.car.is_none()) {
            self.followed = traffic.nearest(0.05 * now.road.length).map(|id| Followed::new(&traffic, id));
        }
        let lens = if now.road.is_plain_ring() { now.road.centre(slowest_cell(now)) } else { usual_lens(&now.road) };
        let scene = RoadScene {
            traffic,
            ranges: self.ranges.clone(),
            followed: self.followed.clone(),
            lens,
            drives_left: self.look.division.drives_left,
        };
        let [width, height] = Figure::room(self.look.size);
        let plots = scene.plots(&scene.plan([width, share * height])).into_iter().map(|(chart, area)| {
            (
                chart,
                Place {
                    x: area.corner[0] / width,
                    y: area.corner[1] / height,
                    width: area.size[0] / width,
                    height: area.size[1] / height,
                },
            )
        });
        std::iter::once((scene.chart(), Place { height: share, ..Place::WHOLE })).chain(plots).collect()
    }

    /// Likewise, for a network.
    fn network_map(&self, now: &Snapshot, share: f64) -> Option<Vec<(Chart, Place)>> {
        let scene = MapScene {
            network: now.network.clone()?,
            clock: now.time,
            ranges: self.ranges.clone(),
            viewport: Default::default(),
            drives_left: self.look.division.drives_left,
            chosen: None,
            dragged: None,
        };
        Some(vec![(scene.chart(), Place { height: share, ..Place::WHOLE })])
    }

    fn charts(&mut self, roads: &[&Snapshot]) -> Vec<(Chart, Place)> {
        let end = self.duration.min(KEPT_TIME).max(roads[0].time).max(1.0);
        let (minutes, now) = (((end - KEPT_TIME).max(0.0) / MINUTE, end / MINUTE), roads[0]);
        let charts = match (self.look.view, &self.theory) {
            (View::Overview, _) => {
                let below = Place { y: 0.5, height: 0.5, ..Place::WHOLE };
                let mut placed = self.network_map(now, 0.49).unwrap_or_else(|| self.road(now, 0.49));
                placed.extend(self.profiles(roads, Place { width: 0.42, ..below }));
                let plots = self.space_time(roads, minutes);
                let columns = plots.len().min(3);
                placed.extend(arranged(plots, columns, Place { x: 0.43, width: 0.57, ..below }));
                return placed;
            }
            (View::Map, _) => return self.network_map(now, 1.0).unwrap_or_default(),
            (View::Road, _) => return self.road(now, 1.0),
            (View::Profiles, _) => return self.profiles(roads, Place::WHOLE),
            (View::SpaceTime, _) => self.space_time(roads, minutes),
            (_, Some((theory, Some(map)))) => vec![map.clone(), theory::growth_by_wavelength(theory)],
            (_, Some((theory, None))) => {
                theory::RELATIONS.map(|field| theory::relation(theory, roads, field, &self.ranges)).into()
            }
            (View::Lanes, _) => {
                lanes::charts(now, &self.lane_use, &[], &self.ranges, self.look.division.drives_left).into()
            }
            (View::Counts, _) => {
                let history = &self.histories[0];
                let charts = std::iter::once(counts::cumulative(history, now, minutes, None))
                    .chain(counts::figures(history, minutes));
                return arranged(charts.collect(), 2, Place::WHOLE);
            }
            (View::Detectors, _) => [Field::Speed, Field::Flow]
                .map(|field| {
                    detectors::time_series(&self.histories[0], now, (field, self.look.division), &self.ranges, minutes)
                })
                .into(),
            _ => match &now.population {
                Some(population) => std::iter::once(kinetic::phase_space(now, population))
                    .chain(kinetic::hierarchy(now, population, &self.ranges))
                    .collect(),
                None => {
                    let cell = slowest_cell(now);
                    let terms = probe::terms(now, now.road.centre(cell), &mut self.term_tops);
                    std::iter::once(probe::distribution(&Probe::at(now, cell), &self.ranges)).chain(terms).collect()
                }
            },
        };
        let columns = charts.len().min(3);
        arranged(charts, columns, Place::WHOLE)
    }
}

impl Iterator for Scene {
    type Item = Figure;

    fn next(&mut self) -> Option<Figure> {
        let (snapshots, news): (Vec<Snapshot>, Vec<News>) = self.moments.next()?.into_iter().unzip();
        self.histories.iter_mut().zip(news).for_each(|(history, news)| history.absorb(news));
        let charts = self.charts(&snapshots.iter().collect::<Vec<_>>());
        let title = format!("{} at {}", snapshots[0].settings.model().name, clock(snapshots[0].time));
        Some(Figure::new(charts, self.look.size, title, self.look.is_dark))
    }
}
