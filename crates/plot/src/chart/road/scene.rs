//! The whole picture of a road, and the plots that go with its lens.

use super::body::Body;
use super::plan::{Area, Plan};
use super::sheet::Sheet;
use super::track::{Alignment, Track};
use super::{furniture, surface};
use crate::chart::colours::{IMPOSSIBLE, NOTHING};
use crate::chart::figure;
use crate::chart::histogram::Histogram;
use crate::chart::picture::{Mark, Picture};
use crate::chart::ranges::Ranges;
use crate::chart::space_time::extend_way;
use crate::chart::{Chart, ColourScale, Ink, Point, Rgba, Scale, Shape, rounded_up};
use crate::language::{say, tr};
use crate::road::{Feature, Road};
use crate::sim::{Car, Field, Followed, Part, TRACE, Traffic};
use crate::units::{KMH, MINUTE};
use std::f64::consts::TAU;
use std::sync::Arc;

/// A car's arrow is the way that its own speed covers in this time.
const ARROW_TIME: f64 = 0.4;
/// The followed car's speed is plotted for this long.
const PLOTTED_TIME: f64 = 10.0 * MINUTE;

#[derive(Clone)]
pub struct RoadScene {
    pub traffic: Arc<Traffic>,
    pub ranges: Ranges,
    pub followed: Option<Followed>,
    /// Where the lens looks while it follows no car.
    pub lens: f64,
    pub drives_left: bool,
}

/// Just before the first obstacle, or where a ring's bump starts.
pub fn usual_lens(road: &Road) -> f64 {
    road.bottlenecks.first().map_or(0.4 * road.length, |span| (span.0 - 50.0).max(0.0))
}

/// The way of a followed car, on a space-time plot.
pub fn add_path(chart: &mut Chart, followed: &Followed, road_length: f64) {
    let mut line: Vec<Point> = Vec::new();
    for &[time, position, _] in &followed.path {
        extend_way(&mut line, time, position, road_length);
    }
    chart.add("", Ink::White, Shape::Line(line.clone()));
    chart.add(tr("followed car"), Ink::Alarm, Shape::Dashes(line));
}

impl RoadScene {
    fn lens_position(&self) -> f64 {
        self.followed.as_ref().and_then(|followed| followed.car).map_or(self.lens, |car| car.1)
    }

    fn has_spread(&self) -> bool {
        self.traffic.now.has_variance()
    }

    pub fn plan(&self, size: Point) -> Plan {
        let plan =
            Plan::new(&self.traffic.now.road, size, self.lens_position(), self.has_spread() || self.followed.is_some());
        let turned = |track: Track| Track { is_mirrored: self.drives_left, ..track };
        Plan { whole: turned(plan.whole), lens: plan.lens.map(turned), ..plan }
    }

    pub fn chart(&self) -> Chart {
        let scene = self.clone();
        Chart {
            name: tr("Road"),
            picture: Some(Picture(Arc::new(move |size, is_dark| scene.draw(size, is_dark)))),
            ..Chart::default()
        }
    }

    /// How many vehicles each car on `track` stands for.
    fn every(&self, track: &Track) -> f64 {
        let (length, least) = (track.scale() * self.traffic.vehicle_length, (0.55 * track.lane_width).clamp(6.0, 11.5));
        if length > 0.6 * least { 1.0 } else { (least / length).ceil() }
    }

    fn cars(&self, track: &Track) -> Vec<(Car, Body)> {
        let (middle, reach) = (0.5 * (track.span.0 + track.span.1), 0.5 * (track.span.1 - track.span.0));
        let cars = self.traffic.cars(self.every(track), Some((middle, reach)));
        cars.into_iter().filter_map(|car| Some((car, Body::of(&car, track)?))).collect()
    }

    /// The middle of the car under a point of `track`.
    pub fn car_at(&self, track: &Track, point: Point) -> Option<f64> {
        let is_hit = |(_, body): &(Car, Body)| {
            (body.middle[0] - point[0]).hypot(body.middle[1] - point[1]) < body.half[0].max(3.0) + 1.0
        };
        self.cars(track).into_iter().find(is_hit).map(|(car, _)| car.front - 0.5 * car.length)
    }

    /// Whether the car at a place is the followed one.
    pub fn follows(&self, position: f64) -> bool {
        self.followed
            .as_ref()
            .and_then(|followed| followed.car)
            .is_some_and(|car| Some(car.0) == self.traffic.nearest(position))
    }

    /// One driver's share of the spread that the variance stands for.
    fn own_speed(&self, car: &Car) -> f64 {
        let now = &self.traffic.now;
        if now.singles.is_some() {
            return car.speed;
        }
        let part = match (self.traffic.has_own_speeds(), now.lanes.is_empty()) {
            (false, _) => Part::All,
            (true, true) => Part::Class(car.is_truck.into()),
            (true, false) => Part::Lane(car.lane as usize),
        };
        let spread = now.state_of(part, now.road.cell_at(car.front)).variance.max(0.0).sqrt();
        (car.speed + car.id.speed_deviate() * spread).max(0.0)
    }

    fn colour(&self, colours: &ColourScale, position: f64) -> Rgba {
        let (now, speed) = (&self.traffic.now, self.traffic.speed_at(position));
        match now.states[now.road.cell_at(position)].density {
            density if density <= TRACE => NOTHING,
            density
                if speed < -0.1 * KMH || density * self.traffic.vehicle_length > self.traffic.possible_occupancy =>
            {
                IMPOSSIBLE
            }
            _ => colours.colour(speed / KMH),
        }
    }

    fn draw_track(&self, sheet: &mut Sheet, track: &Track, colours: &ColourScale, has_arrows: bool) {
        let (now, clock) = (&self.traffic.now, self.traffic.clock);
        surface::asphalt(sheet, &now.road, track);
        now.settings
            .features
            .iter()
            .for_each(|feature| furniture::on_the_road(sheet, &now.road, track, feature, clock));
        now.road.joints.iter().for_each(|joint| furniture::joint(sheet, &now.road, track, joint));
        now.settings
            .features
            .with_ids()
            .for_each(|ramp| furniture::ramp_queue(sheet, now, track, ramp, colours.colour(0.0)));
        let cars = self.cars(track);
        for (car, body) in cars.iter().filter(|(car, _)| has_arrows && track.shows(track.nearest(car.front) + 15.0)) {
            body.draw_arrow(sheet, self.own_speed(car) * ARROW_TIME * track.scale());
        }
        for (car, body) in &cars {
            let colour = match self.traffic.has_own_speeds() {
                true => colours.colour(car.speed / KMH),
                false => self.colour(colours, track.on_road(car.front - 0.5 * car.length)),
            };
            body.draw(sheet, colour, car.brakes);
        }
        for position in now.controls.slow_vehicles.iter().filter_map(|vehicle| vehicle.position(clock)) {
            furniture::slow_vehicle(sheet, &now.road, track, position);
        }
        if let Some((id, position)) = self.followed.as_ref().and_then(|followed| followed.car) {
            let own = cars.iter().find(|(car, _)| car.id == id && self.every(track) == 1.0);
            let (middle, radius) = own
                .map_or((track.at(track.nearest(position), 0.5 * track.lane_width), 10.0), |(_, body)| {
                    (body.middle, body.half[0] + 5.0)
                });
            let circle = (0..=24)
                .map(|step| (TAU * f64::from(step) / 24.0).sin_cos())
                .map(|(sin, cos)| [middle[0] + radius * sin, middle[1] + radius * cos]);
            sheet.marks.push(Mark::Path(circle.collect(), 3.0, sheet.ink(Ink::Plain)));
        }
        let signs: Vec<_> = now
            .settings
            .features
            .with_ids()
            .filter_map(|(id, feature)| Some((id, feature, furniture::sign_place(&now.road, track, feature)?)))
            .collect();
        signs.iter().for_each(|&(_, feature, place)| furniture::sign(sheet, place, feature, clock));
        for (id, feature, [x, y]) in signs.into_iter().filter(|_| matches!(track.alignment, Alignment::Straight { .. }))
        {
            if let Some(text) = furniture::caption(id, feature, now) {
                // Near the road's end it stands before its sign.
                let half = 3.75 * text.chars().count() as f64;
                let has_room = x + 14.0 + 2.0 * half < track.at(track.span.1, 0.0)[0] + 30.0;
                // Before its sign, an on-ramp's own curve is in the way.
                let swing = furniture::ramp_size(track).1 * track.scale();
                let before = if matches!(feature, Feature::OnRamp { .. }) { swing + 6.0 } else { 14.0 };
                if !has_room && x - before - 2.0 * half < 0.0 {
                    continue;
                }
                sheet.label(
                    [
                        if has_room { x + 14.0 + half } else { x - before - half },
                        if track.is_mirrored { y - 10.0 } else { y + 10.0 },
                    ],
                    Ink::Plain,
                    text,
                );
            }
        }
    }

    fn draw(&self, size: Point, is_dark: bool) -> Vec<Mark> {
        let (Plan { whole, lens, .. }, now) = (self.plan(size), &self.traffic.now);
        let (mut sheet, colours) = (Sheet::new(size, is_dark), self.ranges.full_colours(Field::Speed));
        self.draw_track(&mut sheet, &whole, &colours, lens.is_none() && self.has_spread());
        surface::band(&mut sheet, &whole, |position| self.colour(&colours, position));
        surface::distances(&mut sheet, &whole, -18.0);
        let shown =
            Some(self.every(&whole)).filter(|&every| every > 1.0).map(|every| say!("1 car in {every} shown", every));
        match whole.alignment {
            Alignment::Circle { centre: [x, y], .. } => {
                sheet.label(
                    [x, y - 8.0],
                    Ink::Plain,
                    say!(
                        "{arrow} {vehicles:.0} vehicles",
                        arrow = if self.drives_left { '↻' } else { '↺' },
                        vehicles = now.vehicles()
                    ),
                );
                shown.into_iter().for_each(|text| sheet.label([x, y + 8.0], Ink::Faint, text));
            }
            Alignment::Straight { start: [x, y], .. } => {
                let (middle, waiting) = (y + 0.5 * whole.width, now.tally.waiting[0]);
                match waiting >= 0.5 {
                    true => [(format!("{waiting:.0}"), -7.0), (tr("wait").to_owned(), 7.0)]
                        .into_iter()
                        .for_each(|(text, below)| sheet.label([x - 26.0, middle + below], Ink::Alarm, text)),
                    false => sheet.label([x - 22.0, middle], Ink::Plain, tr("in →").to_owned()),
                }
                shown
                    .into_iter()
                    .for_each(|text| sheet.label(whole.at(0.5 * now.road.length, -31.0), Ink::Faint, text));
            }
        }
        if let Some(lens) = lens {
            self.draw_lens(&mut sheet, &whole, &lens, &colours);
        }
        sheet.marks
    }

    fn draw_lens(&self, sheet: &mut Sheet, whole: &Track, lens: &Track, colours: &ColourScale) {
        let (middle, blue) = (0.5 * (lens.span.0 + lens.span.1), sheet.ink(Ink::Blue));
        for (track, reach, inside) in [
            (whole, (0.5 * (lens.span.1 - lens.span.0)).max(5.0 / whole.scale()), -10.0),
            (lens, 0.5 * (lens.span.1 - lens.span.0), -3.0),
        ] {
            let corners = [
                (-reach, inside),
                (reach, inside),
                (reach, track.width + 3.0),
                (-reach, track.width + 3.0),
                (-reach, inside),
            ];
            sheet.marks.push(Mark::Path(
                corners.map(|(along, aside)| track.at(middle + along, aside)).into(),
                1.6,
                blue,
            ));
        }
        self.draw_track(sheet, lens, colours, self.has_spread());
        let what = if self.has_spread() && lens.scale() * (lens.span.1 - lens.span.0) > 400.0 {
            format!("; {}", tr("arrows: each one's own speed"))
        } else {
            String::new()
        };
        sheet.label(
            lens.at(middle, -27.0),
            Ink::Blue,
            say!("Lens: every car in {length:.0} m{what}", what, length = lens.span.1 - lens.span.0),
        );
        surface::distances(sheet, lens, -12.0);
    }

    /// The spread of speeds in the lens, and the followed car's speed.
    pub fn plots(&self, plan: &Plan) -> Vec<(Chart, Area)> {
        let Some(area) = plan.plots else { return Vec::new() };
        let (spread, speed) = (
            self.has_spread().then(|| self.spread(plan.lens.as_ref().unwrap_or(&plan.whole))),
            self.followed.as_ref().map(|followed| self.speed(followed)),
        );
        match (spread, speed) {
            (Some(spread), Some(speed)) if area.size[0] > 330.0 => {
                let (left, right) = area.split(0, 0.5 * area.size[0]);
                vec![(spread, left), (speed, right)]
            }
            (spread, speed) => speed.or(spread).map(|chart| (chart, area)).into_iter().collect(),
        }
    }

    fn spread(&self, lens: &Track) -> Chart {
        let now = &self.traffic.now;
        let state = now.states[now.road.cell_at(lens.on_road(self.lens_position()))];
        let (mean, spread) = (state.speed / KMH, state.variance.sqrt().max(1e-3) / KMH);
        let (fastest, top) = (rounded_up(1.4 * self.ranges.axis(Field::Speed).range.1), 115.0);
        let mut chart = Chart::new(
            tr("Spread"),
            Scale::new(tr("Speed (km/h)"), (0.0, fastest)),
            Scale::new(tr("Drivers (% of peak)"), (0.0, top)),
        );
        if now.singles.is_some() {
            let speeds: Vec<f64> = self.cars(lens).iter().map(|(car, _)| car.speed / KMH).collect();
            if let Some(histogram) = Histogram::of(&speeds, fastest) {
                chart.add("", Ink::Blue, Shape::Line(histogram.outline(100.0 / histogram.peak())));
                chart.add("", Ink::Plain, Shape::Dots(speeds.iter().map(|&speed| [speed, 0.06 * top]).collect()));
                chart.x.label = say!(
                    "Speed: {mean} ± {spread:.0} km/h",
                    spread = histogram.deviation,
                    mean = figure(histogram.mean, 0)
                );
            }
        } else if state.density > TRACE {
            let bell = |speed: f64| 100.0 * (-0.5 * ((speed - mean) / spread).powi(2)).exp();
            chart.add("", Ink::Blue, chart.band(mean - spread, mean + spread));
            chart.add(
                "",
                Ink::Blue,
                Shape::Line(
                    (0..=120).map(|step| fastest * f64::from(step) / 120.0).map(|speed| [speed, bell(speed)]).collect(),
                ),
            );
            chart.add(
                "",
                Ink::Plain,
                Shape::Dots(self.cars(lens).iter().map(|(car, _)| [self.own_speed(car) / KMH, 0.06 * top]).collect()),
            );
            chart.x.label = say!("Speed: {mean} ± {spread:.0} km/h", spread, mean = figure(mean, 0));
        }
        chart
    }

    fn speed(&self, followed: &Followed) -> Chart {
        let start = followed
            .path
            .first()
            .map_or(0.0, |point| point[0])
            .max(followed.path.last().map_or(0.0, |point| point[0]) - PLOTTED_TIME);
        let minutes = Scale::new(tr("Time (min)"), (start / MINUTE, (start + PLOTTED_TIME) / MINUTE));
        let mut chart = Chart::new(
            tr("Followed car"),
            minutes,
            Scale { label: tr("Followed car (km/h)").to_owned(), ..self.ranges.axis(Field::Speed) },
        );
        let shown = followed.path.iter().filter(|point| point[0] >= start);
        chart.add("", Ink::Alarm, Shape::Line(shown.map(|&[time, _, speed]| [time / MINUTE, speed / KMH]).collect()));
        chart
    }
}
