//! Compared roads in columns, above what they have in common: the speeds at one place, and the fundamental diagram.

use super::histogram::Histogram;
use super::profiles::road_names;
use super::ranges::Ranges;
use super::road::{Camera, RoadScene};
use super::space_time::{SpaceTime, add_marks};
use super::theory::over_density;
use super::{Chart, Ink, Point, Scale, Shape, kinetic, probe, rounded_up};
use crate::analysis::probe::Probe;
use crate::chart::Place;
use crate::language::{say, tr};
use crate::sim::{Field, History, Part, Snapshot, Traffic};
use crate::units::{KM, KMH};
use std::sync::Arc;

/// The shares of the height at which the roads end, and their space-time plots.
const ROWS: [f64; 2] = [0.2, 0.62];
const NARROWEST_COLUMN: f64 = 170.0;

pub struct Comparison<'a> {
    pub roads: &'a [&'a Snapshot],
    pub histories: Vec<&'a History>,
    pub ranges: &'a Ranges,
    pub field: Field,
    pub drives_left: bool,
    pub minutes: (f64, f64),
    /// The probe's place, as a share of the road.
    pub probe_share: f64,
}

impl Comparison<'_> {
    /// Places are in shares of a page that is `room` points wide. `painters` keep the space-time plots between frames.
    pub fn page(&self, room: f64, painters: &mut Vec<SpaceTime>) -> Vec<(Chart, Place)> {
        painters.resize_with(self.roads.len(), Default::default);
        let (width, mut page) = ((self.roads.len() as f64).recip(), Vec::new());
        // Then there is room only for the space-time plots, one below the other.
        let is_narrow = room * width < NARROWEST_COLUMN;
        for (index, (name, painter)) in road_names(self.roads).into_iter().zip(painters).enumerate() {
            let (now, history) = (self.roads[index], self.histories[index]);
            let [left, right] = [index as f64, index as f64 + 0.98].map(|column| column * width);
            let mut plot = painter.chart(history, now, (self.field, Part::All), self.ranges, self.minutes);
            add_marks(&mut plot, history);
            plot.add("", Ink::White, Shape::Dashes(plot.horizontal(self.probe_share * now.road.length / KM)));
            plot.add(&name, Ink::SERIES[index], Shape::Line(Vec::new()));
            if is_narrow {
                page.push((plot, Place::between([0.0, left], [1.0, right])));
                continue;
            }
            page.push((self.road(now, history), Place::between([left, 0.0], [right, ROWS[0] - 0.01])));
            page.push((plot, Place::between([left, ROWS[0]], [right, ROWS[1] - 0.01])));
        }
        if !is_narrow {
            page.push((self.speeds(), Place::between([0.0, ROWS[1]], [0.49, 1.0])));
            page.push((self.diagrams(), Place::between([0.5, ROWS[1]], [1.0, 1.0])));
        }
        page
    }

    fn road(&self, now: &Snapshot, history: &History) -> Chart {
        let scene = RoadScene {
            traffic: Arc::new(Traffic::new(now, None, history, now.time)),
            ranges: self.ranges.clone(),
            followed: None,
            camera: Camera::whole(&now.road),
            drives_left: self.drives_left,
            jam_speed: None,
        };
        scene.chart()
    }

    /// A histogram of single vehicles, a kinetic solution, and a fluid's Gaussian with its first correction.
    fn speeds(&self) -> Chart {
        let (position, fastest) =
            (self.probe_share * self.roads[0].road.length, self.ranges.axis(Field::Speed).range.1);
        let top = rounded_up(1600.0 / fastest);
        let shares = Scale::new(say!("Speeds at {km:.1} km (% per km/h)", km = position / KM), (-0.15 * top, top));
        let mut chart = Chart::new(tr("Speeds"), Scale::new(tr("Speed (km/h)"), (-0.2 * fastest, fastest)), shares);
        for (now, ink) in self.roads.iter().zip(Ink::SERIES) {
            let (cell, range) = (now.road.cell_at(position), chart.x.range);
            if now.singles.is_some() {
                let histogram = Histogram::of(&probe::speeds_around(now, position), fastest);
                chart.add(tr("vehicles"), ink, Shape::Line(histogram.map_or(Vec::new(), |own| own.outline(100.0))));
            } else if let Some(population) = &now.population {
                chart.add(tr("kinetic"), ink, Shape::Line(kinetic::true_distribution(population, cell)));
            } else if now.states[cell].variance > 0.0 {
                let [gaussian, corrected] = probe::closures(&Probe::at(now, cell), range);
                chart.add(tr("Gaussian"), ink, Shape::Dashes(gaussian));
                chart.add(tr("Chapman–Enskog"), ink, Shape::Line(corrected));
            } else {
                chart.add(tr("all at one speed"), ink, Shape::Line(chart.vertical(now.states[cell].speed / KMH)));
            }
        }
        chart
    }

    /// Each road's equilibrium, and its present states.
    fn diagrams(&self) -> Chart {
        let mut chart = Chart::new(tr("Flow"), self.ranges.axis(Field::Density), self.ranges.axis(Field::Flow));
        chart.add(tr("equilibrium"), Ink::Plain, Shape::Line(Vec::new()));
        chart.add(tr("road now"), Ink::Plain, Shape::Dots(Vec::new()));
        for (index, (now, ink)) in self.roads.iter().zip(Ink::SERIES).enumerate().rev() {
            let diagram = &now.diagrams[0];
            let steady =
                (0..=100).map(|step| diagram.equilibrium(diagram.capacity.jam_density * f64::from(step) / 100.0));
            let curve: Vec<Point> = over_density(steady, Field::Flow);
            // The first lies on top, and must not hide one that is the same.
            chart.add("", ink, if index == 0 { Shape::Dashes(curve) } else { Shape::Line(curve) });
            let states = now.states.iter().copied().step_by(now.states.len().div_ceil(150));
            chart.add("", ink, Shape::Dots(over_density(states, Field::Flow)));
        }
        chart
    }
}
