//! The whole picture of a road, and the plot of a followed car's speed.

use super::body::Body;
use super::sheet::Sheet;
use super::track::{Camera, Track};
use super::{furniture, ramp, surface};
use crate::chart::Place;
use crate::chart::colours::{IMPOSSIBLE, NOTHING};
use crate::chart::picture::{Mark, Picture};
use crate::chart::ranges::Ranges;
use crate::chart::space_time::extend_way;
use crate::chart::{Chart, ColourScale, Ink, Point, Rgba, Scale, Shape, figure};
use crate::language::{say, tr};
use crate::road::MOST_LANES;
use crate::sim::{Car, Field, Followed, Part, TRACE, Traffic};
use crate::units::{KMH, MINUTE};
use std::f64::consts::TAU;
use std::sync::Arc;

/// A car's arrow is the way that its own speed covers in this time.
const ARROW_TIME: f64 = 0.4;
/// Points a metre from which cars have arrows.
const ARROW_SCALE: f64 = 2.5;
/// The followed car's speed is plotted for this long.
const PLOTTED_TIME: f64 = 10.0 * MINUTE;
/// Slower traffic counts as standing, or as in a jam.
const STANDING: f64 = 3.0 * KMH;
const JAMMED: f64 = 25.0 * KMH;

#[derive(Clone)]
pub struct RoadScene {
    pub traffic: Arc<Traffic>,
    pub ranges: Ranges,
    pub followed: Option<Followed>,
    pub camera: Camera,
    pub drives_left: bool,
    /// The speed of stop-and-go waves, which an arrow shows at the longest jam.
    pub jam_speed: Option<f64>,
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
    pub fn track(&self, size: Point) -> Track {
        Track::new(&self.traffic.now.road, size, self.camera, self.drives_left)
    }

    /// The whole road as a strip along the top, while only a part is in sight.
    pub fn overview(&self, size: Point) -> Option<Track> {
        let road = &self.traffic.now.road;
        (self.camera.zoom > 1.5).then(|| Track::straight(road, [size[0] - 110.0, 40.0], Camera::whole(road), 0.0))
    }

    /// The picture, and beside or below it the followed car's speed. Their places are in points.
    pub fn page(&self, [width, height]: Point) -> Vec<(Chart, Place)> {
        let corner = match &self.followed {
            Some(_) if width > 760.0 && height > 110.0 && width > 1.5 * height => [width - 280.0, 0.0],
            Some(_) if height > 380.0 => [0.0, height - 150.0],
            _ => return vec![(self.chart(), Place::between([0.0; 2], [width, height]))],
        };
        let end = if corner[0] > 0.0 { [corner[0] - 8.0, height] } else { [width, corner[1]] };
        let plot = self.followed.iter().map(|followed| (self.speed(followed), Place::between(corner, [width, height])));
        std::iter::once((self.chart(), Place::between([0.0; 2], end))).chain(plot).collect()
    }

    pub fn chart(&self) -> Chart {
        let scene = self.clone();
        Chart {
            name: tr("Road"),
            picture: Some(Picture(Arc::new(move |size, is_dark| scene.draw(size, is_dark)))),
            ..Chart::default()
        }
    }

    /// The road that a standing car takes, in vehicle lengths. A fluid can stand before it is bumper to bumper.
    fn standing_room(&self) -> f64 {
        let Traffic { now, vehicle_length, .. } = &*self.traffic;
        if now.singles.is_some() {
            1.0
        } else {
            (now.diagrams[0].capacity.jam_density * vehicle_length).recip().clamp(1.0, 1.8)
        }
    }

    /// How many vehicles each car on `track` stands for.
    fn every(&self, track: &Track) -> f64 {
        let length = track.scale * self.traffic.vehicle_length * self.standing_room();
        // A short picture needs small cars, to show enough of them.
        let least = (0.85 * track.lane_width).min(track.scale * (track.span.1 - track.span.0) / 65.0).clamp(9.0, 24.0);
        if length > 0.7 * least {
            return 1.0;
        }
        // Single vehicles are dealt to the lanes by their numbers, so a common factor would show only some lanes.
        let lanes = if self.traffic.now.singles.is_some() { self.traffic.now.road.most_lanes() } else { 1 };
        let is_fair =
            |every: &usize| (2..=lanes).all(|factor| !every.is_multiple_of(factor) || !lanes.is_multiple_of(factor));
        ((least / length).ceil().min(1e6) as usize..).find(is_fair).unwrap_or(1) as f64
    }

    /// Each takes the road that it would in a queue, as far as the next one in its lane leaves that free.
    fn cars(&self, track: &Track, every: f64, near: (f64, f64)) -> Vec<(Car, Body)> {
        let (road, room) = (&self.traffic.now.road, self.standing_room());
        let (mut cars, mut followers) = (self.traffic.cars(every, Some(near)), [f64::MIN; MOST_LANES as usize]);
        if road.is_ring {
            cars.iter().for_each(|car| followers[car.lane as usize] = car.front - road.length);
        }
        for car in &mut cars {
            let spacing = car.front - std::mem::replace(&mut followers[car.lane as usize], car.front);
            car.length = (room * car.length).min(spacing.max(car.length));
        }
        cars.into_iter().filter_map(|car| Some((car, Body::of(&car, track)?))).collect()
    }

    fn cars_in_sight(&self, track: &Track) -> Vec<(Car, Body)> {
        self.cars(track, self.every(track), (track.middle(), 0.5 * (track.span.1 - track.span.0)))
    }

    /// The middle of the car under a point of `track`.
    pub fn car_at(&self, track: &Track, point: Point) -> Option<f64> {
        let is_hit = |(_, body): &(Car, Body)| {
            (body.middle[0] - point[0]).hypot(body.middle[1] - point[1]) < body.half[0].max(3.0) + 1.0
        };
        let (car, _) = self.cars_in_sight(track).into_iter().find(is_hit)?;
        Some(car.front - 0.5 * self.traffic.vehicle_length)
    }

    /// Whether the car at a place is the followed one.
    pub fn follows(&self, position: f64) -> bool {
        self.followed
            .as_ref()
            .and_then(|followed| followed.car)
            .is_some_and(|car| Some(car.0) == self.traffic.nearest(position))
    }

    /// The mean speed, and one driver's share of the spread that the variance stands for. Where traffic stands, all do.
    fn own_speed(&self, car: &Car) -> f64 {
        let now = &self.traffic.now;
        if now.singles.is_some() || car.speed < STANDING {
            return car.speed;
        }
        let part = match (self.traffic.has_own_speeds(), now.lanes.is_empty()) {
            (false, _) => Part::All,
            (true, true) => Part::Class(car.is_truck.into()),
            (true, false) => Part::Lane(car.lane as usize),
        };
        let spread = now.state_of(part, now.road.cell_at(car.front)).variance.max(0.0).sqrt();
        (car.speed + car.id.speed_deviate() * spread).clamp(0.0, 2.0 * car.speed)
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

    fn draw_road(&self, sheet: &mut Sheet, track: &Track, colours: &ColourScale) {
        let (now, clock, every) = (&self.traffic.now, self.traffic.clock, self.every(track));
        surface::asphalt(sheet, track);
        surface::band(sheet, track, |position| self.colour(colours, position));
        now.road.joints.iter().for_each(|joint| furniture::joint(sheet, track, joint, clock));
        for (id, feature) in now.settings.features.with_ids() {
            furniture::on_the_road(sheet, &now.road, track, feature, clock);
            let cars = (now.waiting_at(Some(id)).round() / every).ceil();
            let spacing = every * self.traffic.vehicle_length * self.standing_room();
            ramp::queue(
                sheet,
                track,
                furniture::span(&now.road, track, feature).0,
                [cars, spacing],
                colours.colour(0.0),
            );
        }
    }

    fn draw_cars(&self, sheet: &mut Sheet, track: &Track, colours: &ColourScale) {
        let (now, cars) = (&self.traffic.now, self.cars_in_sight(track));
        for (car, body) in cars.iter().filter(|_| self.has_arrows(track)) {
            body.draw_arrow(sheet, self.own_speed(car) * ARROW_TIME * track.scale);
        }
        let colour = |car: &Car| match self.traffic.has_own_speeds() {
            true => colours.colour(car.speed / KMH),
            false => self.colour(colours, track.on_road(car.front - 0.5 * car.length).max(0.0)),
        };
        cars.iter().for_each(|(car, body)| body.draw(sheet, colour(car), car.brakes));
        for position in now.controls.slow_vehicles.iter().filter_map(|vehicle| vehicle.position(self.traffic.clock)) {
            furniture::slow_vehicle(sheet, track, position);
        }
        if let Some((car, body)) = self.followed_car(track) {
            body.draw(sheet, colour(&car), car.brakes);
            let ([x, y], radius) = (body.middle, body.half[0] + 6.0);
            let circle = (0..=32).map(|step| (TAU * f64::from(step) / 32.0).sin_cos());
            let circle = circle.map(|(sin, cos)| [x + radius * sin, y + radius * cos]).collect();
            sheet.marks.push(Mark::Path(circle, 3.0, sheet.ink(Ink::Alarm)));
        }
    }

    fn has_arrows(&self, track: &Track) -> bool {
        self.traffic.now.has_variance() && track.scale > ARROW_SCALE
    }

    /// In its own lane, and as large as the others, though it stands for itself alone.
    fn followed_car(&self, track: &Track) -> Option<(Car, Body)> {
        let (id, position) = self.followed.as_ref()?.car?;
        let (own, _) = self.cars(track, 1.0, (position, 60.0)).into_iter().find(|(car, _)| car.id == id)?;
        let car = Car { length: own.length * self.every(track), ..own };
        Some((car, Body::of(&car, track)?))
    }

    fn draw_signs(&self, sheet: &mut Sheet, track: &Track) {
        let now = &self.traffic.now;
        let placed = |(id, feature)| Some((id, feature, furniture::sign_place(&now.road, track, feature)?));
        let signs: Vec<_> = now.settings.features.with_ids().filter_map(placed).collect();
        signs.iter().for_each(|&(_, feature, place)| furniture::sign(sheet, place, feature, self.traffic.clock));
        for (id, feature, [x, y]) in signs {
            let Some(text) = furniture::caption(id, feature, now) else { continue };
            let (beside, outwards) =
                (15.0 + 3.75 * text.chars().count() as f64, if track.is_mirrored { -1.0 } else { 1.0 });
            let rows = [4.0, 22.0, 40.0].map(|below| y + outwards * below);
            let places = rows.into_iter().flat_map(|y| [[x + beside, y], [x - beside, y]]);
            sheet.label_at_one_of(places.take(if track.verge > 60.0 { 6 } else { 2 }), Ink::Plain, text);
        }
    }

    /// The ends of the longest stretch of jammed traffic.
    fn longest_jam(&self) -> Option<[f64; 2]> {
        let (road, states) = (&self.traffic.now.road, &self.traffic.now.states);
        let is_jammed =
            |cell: usize| states[cell % states.len()].speed < JAMMED && states[cell % states.len()].density > TRACE;
        let end = if road.is_ring { 2 * states.len() } else { states.len() };
        let tails = (1..=states.len().min(end - 1)).filter(|&cell| is_jammed(cell) && !is_jammed(cell - 1));
        let jams = tails.map(|tail| [tail, (tail..end).find(|&cell| !is_jammed(cell)).unwrap_or(end)]);
        Some(jams.max_by_key(|[tail, head]| head - tail)?.map(|face| face as f64 * road.cell_width))
    }

    fn draw_jam_arrow(&self, sheet: &mut Sheet, track: &Track) {
        let Some((speed, [tail, head])) = self.jam_speed.zip(self.longest_jam()) else { return };
        let middle = track.nearest(tail.midpoint(head));
        let reach = speed.signum() * (0.5 * (head - tail)).clamp(20.0 / track.scale, 60.0 / track.scale);
        if track.shows(middle) {
            let text = say!("jam: {speed} km/h", speed = figure(speed / KMH, 0));
            surface::label_inside(sheet, track, [middle, 35.0], Ink::Plain, text);
            surface::arrow(sheet, track, [middle - reach, middle + reach], Ink::Plain);
        }
    }

    fn draw_overview(&self, sheet: &mut Sheet, track: &Track, whole: &Track, width: f64, colours: &ColourScale) {
        surface::band(sheet, whole, |position| self.colour(colours, position));
        let ([x, y], half) = (whole.at(track.middle(), -6.0), (0.5 * width * whole.scale / track.scale).max(3.0));
        let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
        let frame = corners.map(|(across, down)| [x + across * half, y + down * 7.0]);
        sheet.marks.push(Mark::Path(frame.into(), 2.0, sheet.ink(Ink::Blue)));
        sheet.reserve([0.5 * width, y], [0.5 * width, 7.0]);
    }

    fn draw_notes(&self, sheet: &mut Sheet, track: &Track, [width, height]: Point) {
        let (now, every) = (&self.traffic.now, self.every(track));
        let note = match every > 1.0 {
            true => say!("1 car in {every} shown", every),
            false if self.has_arrows(track) => tr("arrows: each driver's own speed").to_owned(),
            false => String::new(),
        };
        let inside = track.infield().filter(|_| self.camera.zoom < 1.2).and_then(|[[x, y], [across, down]]| {
            // The middle of a large ring is left to the window's prompts.
            (across > 3.0 * down).then_some([x - across + down.max(70.0), y]).or((down < 100.0).then_some([x, y]))
        });
        sheet.label(inside.unwrap_or([0.0, height - 9.0]), Ink::Faint, note);
        if !now.road.is_ring && track.shows(0.0) {
            let ([x, y], waiting) = (track.at(0.0, 0.5 * track.edge(0.0)), now.tally.waiting[0]);
            if waiting >= 0.5 {
                sheet.label([x - 28.0, y - 7.0], Ink::Alarm, format!("{waiting:.0}"));
                sheet.label([x - 28.0, y + 7.0], Ink::Alarm, tr("wait").to_owned());
            } else if (0.0..width).contains(&x) {
                sheet.label([x - 24.0, y], Ink::Plain, tr("in →").to_owned());
            }
        }
    }

    fn draw(&self, size: Point, is_dark: bool) -> Vec<Mark> {
        let (track, colours) = (self.track(size), self.ranges.full_colours(Field::Speed));
        let mut sheet = Sheet::new(size, is_dark);
        self.draw_road(&mut sheet, &track, &colours);
        self.draw_cars(&mut sheet, &track, &colours);
        if let Some(whole) = self.overview(size) {
            self.draw_overview(&mut sheet, &track, &whole, size[0], &colours);
        }
        self.draw_signs(&mut sheet, &track);
        self.draw_jam_arrow(&mut sheet, &track);
        self.draw_notes(&mut sheet, &track, size);
        surface::distances(&mut sheet, &track);
        sheet.marks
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::History;
    use crate::tests::{preset, started};

    fn scene(name: &str, changes: &str, time: f64) -> RoadScene {
        let mut simulation = started(&preset(name, changes));
        simulation.advance_to(time).unwrap();
        let now = simulation.now();
        let traffic = Arc::new(Traffic::new(now, None, &History::default(), time));
        let camera = Camera::whole(&now.road);
        RoadScene {
            traffic,
            ranges: Ranges::fitted_to(now),
            followed: None,
            camera,
            drives_left: false,
            jam_speed: None,
        }
    }

    #[test]
    fn a_jam_is_full_of_cars_without_arrows_at_every_zoom() {
        let mut scene = scene("phantom-jam", "", 1500.0);
        let [tail, head] = scene.longest_jam().unwrap();
        for zoom in [1.0, 3.0, 20.0] {
            scene.camera = Camera { focus: tail.midpoint(head), zoom };
            let track = scene.track([1260.0, 280.0]);
            let mut standing = scene.cars_in_sight(&track);
            standing.retain(|(car, _)| car.speed < STANDING);
            let covered = standing.iter().map(|(_, body)| 2.0 * body.half[0]).sum::<f64>() / track.scale;
            let vehicles = standing.len() as f64 * scene.every(&track);
            assert!(standing.len() > 10 && covered > 0.7 * vehicles / 0.09, "{zoom}: {covered} m for {vehicles}");
            assert!(standing.iter().all(|(car, _)| scene.own_speed(car) < STANDING));
        }
    }

    #[test]
    fn the_followed_car_has_its_own_lane_in_the_picture_of_the_whole_road() {
        let mut scene = scene("phantom-jam", "lanes=3", 10.0);
        let track = scene.track([1260.0, 280.0]);
        for car in scene.traffic.cars(1.0, Some((500.0, 50.0))) {
            scene.followed = Some(Followed::new(&scene.traffic, car.id));
            let aside = track.place_of(scene.followed_car(&track).unwrap().1.middle).1;
            assert_eq!((aside / track.lane_width) as u32, car.lane);
        }
    }
}
