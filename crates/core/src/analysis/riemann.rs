//! The exact solution of ρ_t + Q(ρ)_x = 0 from a start that is even but for its jumps.
//!
//! A jump opens into the waves of the lower convex hull of Q if density rises, and of the upper
//! concave hull if it falls (Oleinik 1959). The solution holds until the waves of two jumps meet.

use crate::key::Key;
use crate::model::Diagram;
use crate::road::Feature;
use crate::scenario::{Disturbance, QUEUE};
use crate::sim::Snapshot;
use crate::units::PER_KM;

/// A fan is made of this many small jumps.
const FAN_STEPS: usize = 200;
/// In m/s. Neighbouring waves that differ less are one.
const SAME_SPEED: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Wave {
    pub speed: f64,
    /// Behind it and ahead of it.
    pub densities: [f64; 2],
    /// Whether it is a true jump, and no part of a fan.
    pub is_front: bool,
}

pub struct Jump {
    pub position: f64,
    /// From the slowest to the fastest.
    pub waves: Vec<Wave>,
}

pub struct Exact {
    /// In the order of position. There is at least one, and each has a wave.
    pub jumps: Vec<Jump>,
    pub holds_until: f64,
    pub length: f64,
    pub is_ring: bool,
}

fn waves(diagram: &Diagram, left: f64, right: f64) -> Vec<Wave> {
    let site = diagram.plain_site();
    let corner = diagram.triangle(site).map(|triangle| (triangle.critical_density() - left) / (right - left));
    let mut shares: Vec<f64> = (0..=FAN_STEPS).map(|step| step as f64 / FAN_STEPS as f64).collect();
    if let Some(corner) = corner.filter(|corner| (1e-6..1.0 - 1e-6).contains(corner)) {
        shares = vec![0.0, corner, 1.0];
    } else if corner.is_some() {
        shares = vec![0.0, 1.0];
    }
    let flow = |density: f64| density * diagram.speed(density, site);
    let chord = |from: f64, to: f64| (flow(to) - flow(from)) / (to - from);
    let mut waves: Vec<Wave> = Vec::new();
    for pair in shares.windows(2).filter(|_| (right - left).abs() > 1e-6 * PER_KM) {
        let [mut from, to] = [pair[0], pair[1]].map(|share| left + share * (right - left));
        let mut is_front = corner.is_some();
        // A wave that is no faster than the one behind it merges with that.
        while let Some(last) = waves.pop_if(|last| chord(from, to) < last.speed + SAME_SPEED) {
            (from, is_front) = (last.densities[0], true);
        }
        waves.push(Wave { speed: chord(from, to), densities: [from, to], is_front });
    }
    waves
}

impl Jump {
    /// The speeds of its slowest and its fastest wave.
    pub fn edges(&self) -> [f64; 2] {
        [self.waves[0].speed, self.waves[self.waves.len() - 1].speed]
    }
}

impl Exact {
    /// The exact solution for a run that nothing has changed since its start. `None` if its solution is not known.
    pub fn of(now: &Snapshot) -> Option<Self> {
        let (settings, road, diagram) = (&now.settings, &now.road, now.model.sole_diagram()?);
        let is_plain = now.road.joints.is_empty()
            && settings.features.iter().all(|feature| matches!(feature, Feature::Detector { .. }));
        let has_steady_ends = settings.inflow_schedule.is_empty()
            && settings.exit_speed_schedule.is_empty()
            && !settings.has_random_arrivals();
        let density = settings.number(Key::DENSITY) * PER_KM;
        let mut pieces = match settings.disturbance() {
            _ if !is_plain || !(road.is_ring || has_steady_ends) => return None,
            Disturbance::Step => vec![(0.0, density), (0.5, density * (1.0 + settings.number(Key::AMPLITUDE)))],
            Disturbance::Queue => vec![(0.0, 0.0), (QUEUE.start, density), (QUEUE.end, 0.0)],
            _ => return None,
        };
        let arriving = now.diagrams[0].free_traffic(road.entries[0].mean_demand(0.0) / road.face_lanes[0]).density;
        let mut behind = if road.is_ring { pieces[pieces.len() - 1].1 } else { arriving };
        pieces.extend((!road.is_ring).then_some((1.0, 0.0)));
        let mut jumps = Vec::new();
        for (share, density) in pieces {
            let mut waves = waves(diagram, std::mem::replace(&mut behind, density), density);
            // At an open end, only the waves that run onto the road are there.
            waves.retain(|wave| {
                road.is_ring || !(share == 0.0 && wave.speed <= 0.0 || share == 1.0 && wave.speed >= 0.0)
            });
            jumps.extend((!waves.is_empty()).then_some(Jump { position: share * road.length, waves }));
        }
        let meeting = |index: usize| {
            let (from, to) = (&jumps[index], jumps.get(index + 1).or(jumps.first().filter(|_| road.is_ring))?);
            let closing = from.edges()[1] - to.edges()[0];
            (closing > 0.0).then(|| {
                (to.position - from.position + if to.position > from.position { 0.0 } else { road.length }) / closing
            })
        };
        let holds_until = (0..jumps.len()).filter_map(meeting).fold(f64::INFINITY, f64::min);
        (!jumps.is_empty()).then_some(Self { jumps, holds_until, length: road.length, is_ring: road.is_ring })
    }

    /// Position and density on both sides of each wave, in order. On a ring they cover the road and more.
    pub fn profile(&self, time: f64) -> Vec<[f64; 2]> {
        let first = &self.jumps[0];
        let shift =
            if self.is_ring { -((first.position + first.edges()[0] * time) / self.length).floor() } else { 0.0 };
        let laps: &[f64] = if self.is_ring { &[-1.0, 0.0] } else { &[0.0] };
        let mut points: Vec<[f64; 2]> = Vec::new();
        for (lap, jump) in laps.iter().flat_map(|lap| self.jumps.iter().map(move |jump| (lap + shift, jump))) {
            let place = |wave: &Wave| jump.position + lap * self.length + wave.speed * time;
            for (index, wave) in jump.waves.iter().enumerate() {
                let [behind, ahead] = wave.densities;
                // A fan is smooth, so it runs through the middles of its steps.
                let is_inside_fan = !wave.is_front && index > 0 && index + 1 < jump.waves.len();
                let sides = if is_inside_fan { [0.5 * (behind + ahead); 2] } else { [behind, ahead] };
                points.extend(sides.map(|density| [place(wave), density]));
            }
        }
        let ([start, behind], [end, ahead]) = (points[0], points[points.len() - 1]);
        points.insert(0, [start.min(0.0), behind]);
        points.push([end.max(self.length), ahead]);
        points
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::polyline;
    use crate::tests::{assert_near, density_error, ring, started};

    #[test]
    fn greenshields_has_one_shock_and_one_fan() {
        let exact = Exact::of(started(&ring("model=lwr diagram=greenshields vehicle_length_m=10 v0_kmh=108 disturbance=step density_per_km=20 amplitude=2")).now()).unwrap();
        let [fan, shock] = &exact.jumps[..] else { panic!() };
        assert!(shock.waves.len() == 1 && fan.waves.iter().all(|wave| !wave.is_front));
        assert_near(shock.waves[0].speed, 6.0, 1e-9, "shock");
        assert_near(fan.edges()[0], -6.0, 0.07, "the fan's tail");
        assert_near(exact.holds_until, 5000.0 / 12.0, 3.0, "meeting");
    }

    #[test]
    fn the_solver_tends_to_it_on_every_diagram() {
        for (diagram, start) in
            ["kinetic", "greenshields", "kerner-konhauser", "triangular"].into_iter().flat_map(|diagram| {
                [
                    "disturbance=step density_per_km=12 amplitude=5",
                    "disturbance=step boundary=open density_per_km=70 amplitude=-0.9",
                    "disturbance=queue density_per_km=80",
                ]
                .map(|start| (diagram, start))
            })
        {
            let error = |cells: usize| {
                let mut simulation = started(&ring(&format!("model=lwr diagram={diagram} {start} cells={cells}")));
                let exact = Exact::of(simulation.now()).unwrap();
                simulation.advance_to((0.9 * exact.holds_until).min(600.0).floor()).unwrap();
                let points: Vec<(f64, f64)> =
                    exact.profile(simulation.time_s()).into_iter().map(<(f64, f64)>::from).collect();
                density_error(&simulation, |position| polyline::value(&points, position).unwrap())
            };
            let (coarse, fine) = (error(250), error(2000));
            assert!(fine < 0.1 && fine < 0.5 * coarse, "{diagram}, {start}: {coarse}, {fine}");
        }
    }
}
