//! Each preset shows what its description says.

use super::*;
use crate::scenario::PRESETS;
use crate::sim::{Field, History, Part};
use crate::units::{PER_H, PER_KM};
use rayon::prelude::*;

const FIGURES: &str = "tests/fixtures/preset-summaries.json";

struct Outcome {
    scenario: Scenario,
    summary: crate::Summary,
    history: History,
}

/// That of the centre of the traffic below 30 km/h, from minute 3 to minute 7, in km/h.
fn speed_of_slow_traffic(road: &Scenario) -> f64 {
    let mut simulation = started(road);
    let [early, late] = [180.0, 420.0].map(|time| {
        simulation.advance_to(time).unwrap();
        let now = simulation.now();
        let weight = |cell: usize| (30.0 - 3.6 * now.states[cell].speed).max(0.0);
        let cells = 0..now.road.cells();
        cells.clone().map(|cell| weight(cell) * now.road.centre(cell)).sum::<f64>() / cells.map(weight).sum::<f64>()
    });
    3.6 * (late - early) / 240.0
}

impl Outcome {
    fn speed(&self, minute: f64, km: f64) -> f64 {
        let point = self.history.point(60.0 * minute, km / self.scenario.number(Key::ROAD_LENGTH)).unwrap();
        Field::Speed.of(point).unwrap_or(f64::NAN)
    }

    /// The lowest and the highest speed at one place, over some minutes.
    fn speeds(&self, minutes: std::ops::Range<u32>, km: f64) -> (f64, f64) {
        let all = (30 * minutes.start..30 * minutes.end).map(|i| self.speed(f64::from(i) / 30.0, km));
        all.fold((f64::MAX, f64::MIN), |(low, high), speed| (low.min(speed), high.max(speed)))
    }

    /// The largest change of speed from one cell to the next, at the end.
    fn sharpest_front(&self) -> f64 {
        let points = &self.history.columns.back().unwrap().points;
        points.windows(2).map(|pair| 3.6 * f64::from((pair[1][1] - pair[0][1]).abs())).fold(0.0, f64::max)
    }

    /// To ten digits, and without the tables of lanes and links.
    fn figures(&self) -> serde_json::Value {
        let rounded = |value: serde_json::Value| {
            value.as_f64().map_or(value, |number| format!("{number:.9e}").parse::<f64>().unwrap().into())
        };
        self.summary
            .fields()
            .into_iter()
            .filter(|(_, value)| !value.is_array() && !value.is_object())
            .map(|(name, value)| (name, rounded(value)))
            .collect()
    }

    /// The figures that differ by more than rounding from the stored ones.
    fn changed_figures(&self, name: &str) -> Vec<String> {
        let stored: serde_json::Value =
            serde_json::from_str(&std::fs::read_to_string(in_repository(FIGURES)).unwrap()).unwrap();
        let now = self.summary.fields();
        let differs = |(figure, old): &(&String, &serde_json::Value)| match old.as_f64().zip(now[*figure].as_f64()) {
            Some((old, new)) => (new - old).abs() > 1e-6 * (1.0 + old.abs()),
            None => **old != now[*figure],
        };
        let Some(stored) = stored[name].as_object() else { return vec!["nothing is stored".to_owned()] };
        stored.iter().filter(differs).map(|(figure, old)| format!("{figure} was {old}")).collect()
    }

    fn shows_its_description(&self, name: &str) -> bool {
        let end = &self.summary;
        let (wave, contrast, jams) = (
            end.wave_speed_kmh.unwrap_or(f64::NAN),
            end.max_speed_kmh - end.min_speed_kmh,
            end.regime == "stop-and-go",
        );
        match name {
            "phantom-jam" => jams && self.speeds(0..5, 3.0).0 < 1.0 && wave < -10.0,
            "ring-experiment" => {
                let (slowest, fastest) = self.speeds(0..1, 0.1);
                let is_even = slowest > 20.0 && fastest < 40.0 && (self.speed(0.0, 0.1) - 30.0).abs() < 2.0;
                is_even
                    && (end.vehicles_end - 22.0).abs() < 1e-9
                    && end.lowest_speed_kmh == 0.0
                    && (wave + 20.0).abs() < 4.0
            }
            "one-car-calms" => self.speeds(3..4, 0.1).0 < 3.0 && contrast < 3.0 && end.min_speed_kmh > 25.0,
            "drivers-and-fluid" => {
                // Twice the standard error of the mean wish of 200 drivers.
                let (mean, chance) = (120.0 * (1.0 - end.total_delay_h / end.total_time_h), 2.0 * 45.0 / 200f64.sqrt());
                (mean - 3.6 * model(&self.scenario).equilibrium(0.02).speed).abs() < chance && end.regime == "free"
            }
            "motorway-jam" => jams && (-17.5..-14.0).contains(&wave),
            "motorway-ramp" => jams && self.speeds(0..10, 8.0).0 > 70.0 && self.speeds(50..60, 4.0).0 < 15.0,
            "motorway-accident" => jams && self.speeds(20..30, 2.0).0 < 20.0 && self.speeds(20..30, 7.9).0 > 90.0,
            "motorway-lane-drop" => self.speeds(25..30, 5.5).1 < 50.0 && self.speeds(0..30, 3.0).0 > 90.0,
            "kinetic-jam" => {
                jams && (-20.0..-10.0).contains(&wave) && end.min_speed_kmh < 20.0 && end.highest_occupancy < 0.5
            }
            "three-levels" => {
                let roads = std::iter::once(self.scenario.clone()).chain(self.scenario.compared_roads().unwrap());
                let speeds: Vec<f64> = roads.map(|road| speed_of_slow_traffic(&road)).collect();
                speeds.iter().all(|one| *one < -8.0 && speeds.iter().all(|other| one - other < 4.0))
            }
            "free-flow" => end.regime == "free" && wave > 90.0 && contrast < 0.5,
            "stable-congestion" => end.regime == "congested" && wave < -20.0 && contrast < 1.0,
            "metastable" => jams && (0..10).all(|km| self.speeds(8..10, km.into()).0 > 95.0),
            "constant-passing" => jams && wave < -150.0,
            "euler" => jams && wave < -100.0 && self.sharpest_front() > 30.0,
            "on-ramp" | "lane-drop" | "speed-limit" => {
                self.speeds(0..30, 3.0).0 < 5.0 && self.speeds(0..30, 9.5).0 > 60.0
            }
            "traffic-light" => self.speed(1.9, 1.1) < 1.0 && (15.0..30.0).contains(&self.speed(2.5, 1.1)),
            "accident" => self.speeds(20..30, 2.0).0 < 1.0 && self.speeds(20..30, 7.9).0 > 90.0,
            "standing-queue" => end.lowest_speed_kmh == 0.0 && end.queue_km == 0.6,
            "overfull" | "point-vehicles" => end.highest_occupancy > 1.2,
            "payne" => jams && end.highest_occupancy > 1.2,
            "lwr" => self.sharpest_front() > 10.0 && end.highest_occupancy <= 0.84 + 1e-9,
            // The critical density lies at the light, between two cells. Its speed is c.
            "greenberg" => {
                (self.speed(3.5, 2.496) + self.speed(3.5, 2.504) - 72.0).abs() < 1.0 && self.speed(2.9, 2.4) < 1e-3
            }
            "underwood" => {
                (end.vehicles_waiting - (2000.0 - 4800.0 / std::f64::consts::E) * 780.0 / 3600.0).abs() < 0.1
            }
            // The diagram's slope at the mean density is −18.5 km/h, and λl is 20.2.
            "newell" => (wave + 18.5).abs() < 1.0,
            "full-velocity-difference" => {
                let calm = run(&changed(self.scenario.clone(), "parameters.lambda=2")).summary();
                jams && contrast > 50.0 && end.crashes == 0 && calm.max_speed_kmh - calm.min_speed_kmh < 3.0
            }
            "burgers" => self.sharpest_front() < 2.0 && contrast > 10.0,
            "phillips" => {
                let error = Simulation::new(&self.scenario).unwrap().advance_to(600.0).unwrap_err();
                contrast > 20.0 && error.to_string().contains("ill-posed")
            }
            "kuhne" | "kerner-konhauser" => {
                jams && wave < -5.0 && self.sharpest_front() < 15.0 && end.highest_occupancy < 1.0
            }
            "arz" => end.lowest_speed_kmh >= 0.0 && self.speed(5.0, 4.98).is_nan() && self.speed(5.0, 5.02) < 1e-9,
            "gkt" => jams && (-21.0..-13.0).contains(&wave) && (1700.0..2000.0).contains(&end.throughput_per_h),
            "speed-gradient" => jams && wave < -5.0 && end.highest_occupancy < 1.0,
            "pinned-cluster" => self.speeds(50..60, 10.0).1 < 60.0 && self.speeds(50..60, 9.2).0 > 85.0,
            "moving-cluster" => self.speeds(10..40, 6.0).0 < 25.0 && self.speeds(25..60, 9.5).0 > 75.0,
            "triggered-stop-and-go" => {
                self.speeds(27..31, 9.5).0 > 65.0
                    && self.speeds(15..35, 10.7).0 < 50.0
                    && self.speeds(45..60, 8.0).0 < 30.0
            }
            "oscillating-congestion" => {
                matches!(self.speeds(40..60, 7.0), (low, high) if high - low > 10.0 && high < 65.0)
            }
            "homogeneous-congestion" => {
                matches!(self.speeds(45..60, 7.0), (low, high) if high - low < 2.0 && high < 25.0)
            }
            "platoon" => {
                let spread =
                    |scenario: &Scenario| field_at(&run(scenario), 9000.0, |state| 3.6 * state.variance.sqrt());
                4.0 * spread(&self.scenario) < spread(&self.scenario.compared_roads().unwrap().remove(0))
                    && self.speed(4.0, 13.0) > self.speed(4.0, 5.0) + 80.0
            }
            "collective-flow" => {
                let values = &run(&self.scenario).picture().population.unwrap().values;
                values[..200].iter().sum::<f64>() > 0.5 * values.iter().sum::<f64>() && wave.abs() < 1.0
            }
            "kinetic-and-fluid" => {
                let fluid = run(&self.scenario.compared_roads().unwrap().remove(0)).summary();
                (fluid.min_speed_kmh - end.min_speed_kmh).abs() < 3.0
                    && fluid.wave_speed_kmh.unwrap() > 70.0
                    && wave > 70.0
            }
            "shock-wave" => self.speed(20.0, 2.9) > 89.0 && self.speed(20.0, 3.1) < 4.0,
            "red-light" => (end.total_delay_h - 0.25).abs() < 0.005,
            "bottleneck" => (end.queue_km - 5.3).abs() < 0.05,
            "slow-truck" => (end.total_delay_h - 8.0).abs() < 0.16,
            "ramp-meter" => {
                let unmetered = run(&changed(self.scenario.clone(), "features.1.meter_per_h=10000")).summary();
                end.longest_queue_km == 0.0 && end.total_time_h < 0.7 * unmetered.total_time_h
            }
            "random-breakdown" => {
                let flows: Vec<f64> = self
                    .history
                    .readings
                    .iter()
                    .filter(|reading| reading.position == 7500.0)
                    .map(|reading| reading.flow)
                    .collect();
                let queued = flows[8..].iter().sum::<f64>() / 4.0;
                self.speeds(0..12, 5.5).0 > 70.0
                    && self.speeds(40..60, 5.5).0 < 30.0
                    // Real roads lose 5 % or more of what they carried in the quarter of an hour before.
                    && flows[..5].windows(3).any(|free| queued < 0.95 * free.iter().sum::<f64>() / 3.0)
            }
            "trucks" => {
                let trucks = |km: f64| field_at(&run(&self.scenario), 1000.0 * km, |state| state.trucks);
                trucks(9.0) > 0.8 && trucks(14.0) < 0.1
            }
            "truck-hill" => {
                let kept = |class: usize| {
                    let [level, hill] =
                        [0.3, 0.7].map(|share| self.history.point_in(Part::Class(class), 1800.0, share).unwrap());
                    hill[1] / level[1]
                };
                kept(0) > 0.7 && kept(1) < 0.6 && end.queue_km == 0.0
            }
            "three-lanes" => {
                end.by_lane[2].truck_share > 0.5 && end.by_lane[0].flow_per_h > 1.5 * end.by_lane[2].flow_per_h
            }
            "lane-closure" => {
                let slowest = |lane: usize| {
                    (0..400)
                        .map(|cell| self.history.point_in(Part::Lane(lane), 780.0, f64::from(cell) / 600.0).unwrap()[1])
                        .fold(f32::MAX, f32::min)
                };
                slowest(0) < 8.0 && slowest(1) < 8.0 && self.speed(3.0, 5.0) > 90.0 && self.speed(13.0, 7.5) > 80.0
            }
            "merge" => {
                end.links["west"].queue_km > 1.0
                    && end.links["south"].queue_km > 1.0
                    && end.links["east"].queue_km == 0.0
            }
            "blocked-exit" => {
                self.speed(10.0, 5.5) > 89.0
                    && self.speed(30.0, 5.5) < 25.0
                    && end.links["onward"].throughput_per_h < 1500.0
            }
            "two-routes" => {
                let is_queued: Vec<bool> = (10..60).map(|minute| self.speed(minute.into(), 5.95) < 50.0).collect();
                let fewer = run(&changed(self.scenario.clone(), "informed_share=0.2")).summary();
                is_queued.chunk_by(|a, b| a == b).count() >= 5
                    && fewer.longest_queue_km == 0.0
                    && end.total_delay_h > 10.0
            }
            "braess" => {
                let mut closed = self.scenario.clone();
                closed.events.clear();
                end.links["shortcut"].throughput_per_h > 0.85 * 3200.0
                    && end.vehicles_end > 1.05 * run(&closed).summary().vehicles_end
            }
            "beltway" => {
                let yielding =
                    ["north", "west", "south", "east"].map(|name| format!("links.{name}-in.priority=0.5")).join(" ");
                end.throughput_per_h < 100.0
                    && run(&changed(self.scenario.clone(), &yielding)).summary().throughput_per_h > 3000.0
            }
            "crossing" => {
                end.trips.iter().all(|trips| (45.0..60.0).contains(&trips.travel_time_s)) && end.vehicles_waiting < 1e-6
            }
            // Webster's delay of one signal is 15 s.
            "green-wave" => (110.0..116.0).contains(&end.trips[0].travel_time_s),
            "grid" => end.gridlock.is_some() && end.throughput_per_h < 1.0,
            "interchange" => {
                [4.0, 7.0].iter().all(|&km| matches!(self.speeds(40..60, km), (low, high) if low < 10.0 && high > 40.0))
                    && self.speeds(0..10, 8.0).0 > 80.0
            }
            _ => panic!("no test for {name}"),
        }
    }
}

/// Set `UPDATE_FIGURES=1` to store them anew, after a change that is meant to move them.
#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn each_preset_shows_what_it_says_and_keeps_its_figures() {
    let stored = std::sync::Mutex::new(std::collections::BTreeMap::new());
    let fails = |name: &&str| {
        let scenario = preset(name, "");
        let mut simulation = Simulation::watched(&scenario).unwrap();
        simulation.advance_to(scenario.number(Key::DURATION)).unwrap();
        let mut history = History::default();
        history.absorb(simulation.take_recording());
        let outcome = Outcome { scenario, summary: simulation.summary(), history };
        let changed = outcome.changed_figures(name);
        let (pattern, expected) = (simulation.now().pattern(), super::patterns::at_the_end(name));
        let has_wave = outcome.summary.regime != "stop-and-go" || outcome.summary.wave_speed_kmh.is_some();
        let fails = !outcome.shows_its_description(name) || !changed.is_empty() || pattern != expected || !has_wave;
        stored.lock().unwrap().insert(name.to_string(), outcome.figures());
        if fails {
            println!("{name}: {pattern:?}, {changed:?}, front {} {:?}", outcome.sharpest_front(), outcome.summary);
        }
        fails
    };
    let failed: Vec<&str> = PRESETS.par_iter().map(|entry| entry.name).filter(fails).collect();
    if std::env::var_os("UPDATE_FIGURES").is_some() {
        let rows: Vec<String> =
            stored.into_inner().unwrap().iter().map(|(name, figures)| format!(" {name:?}: {figures}")).collect();
        std::fs::write(in_repository(FIGURES), format!("{{\n{}\n}}\n", rows.join(",\n"))).unwrap();
    }
    assert!(failed.is_empty(), "{failed:?}");
    assert_eq!(PRESETS.len(), std::fs::read_dir(in_repository("presets")).unwrap().count());
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn the_motorway_drivers_behave_like_a_motorway_on_two_grids() {
    [("motorway-jam", 1.0), ("motorway-jam", 2.0), ("motorway-ramp", 1.0), ("motorway-ramp", 2.0)].par_iter().for_each(
        |&(name, finer)| {
            let scenario = preset(name, &format!("cells={}", finer * preset(name, "").number(Key::CELLS)));
            let (mut simulation, duration) = (started(&scenario), scenario.number(Key::DURATION));
            let [before, after] =
                [(480.0, 600.0), (1200.0, duration)].map(|(from, to)| flow_past(&mut simulation, 9.0, from, to));
            let (summary, what) = (simulation.summary(), format!("{name} on {finer} times the cells"));
            assert_near(summary.wave_speed_kmh.unwrap(), -15.75, 1.75, &what);
            assert_near(summary.max_density_per_km, 117.5, 17.5, &what);
            if scenario.is_ring() {
                let free =
                    simulation.now().states.iter().filter(|state| 3.6 * state.speed > 0.8 * summary.max_speed_kmh);
                assert_near(
                    free.clone().map(|state| state.flow() / PER_H).sum::<f64>() / free.count() as f64,
                    1675.0,
                    175.0,
                    &what,
                );
            } else {
                assert_near(1.0 - after / before, 0.175, 0.075, &what);
            }
            assert!(scenario.number(Key::SPREAD) <= 38.0);
        },
    );
}

#[test]
fn at_19_per_km_a_large_bump_grows_and_a_small_one_fades() {
    let regime =
        |amplitude| run(&ring(&format!("density_per_km=19 amplitude={amplitude} duration_s=900"))).summary().regime;
    assert_eq!([regime(0.5), regime(1.0)], ["free", "stop-and-go"]);
}

#[test]
fn gkt_has_its_published_capacity() {
    let capacity = crate::model::Capacity::of(&*model(&preset("gkt", "")), 6.25);
    assert_near(capacity.flow / PER_H, 2160.0, 21.6, "capacity");
    assert_near(capacity.density / PER_KM, 31.0, 0.5, "its density");
}

#[test]
fn speed_gradient_waves_grow_where_the_diagram_is_steeper_than_c0() {
    // With Greenshields' diagram, ρ|Vₑ′| = ρlV₀.
    let scenario =
        |changes: &str| preset("speed-gradient", &format!("diagram=greenshields anticipation_speed_kmh=50 {changes}"));
    let edge = 50.0 / 120.0 / 7.0;
    let theory = crate::analysis::stability::Theory::of(&scenario("road_km=100"), 0.03);
    assert_near(theory.unstable[0].0, edge, 1e-4, "edge");
    assert_eq!(crate::analysis::stability::Theory::of(&preset("speed-gradient", ""), 0.03).unstable.len(), 1);
    for share in [0.9, 1.1] {
        let mut simulation = started(&scenario(&format!(
            "density_per_km={} road_km=4 disturbance=sine amplitude=0.001",
            share * edge / PER_KM
        )));
        let [early, late] = [100.0, 600.0].map(|time| {
            simulation.advance_to(time).unwrap();
            simulation.now().highest_density() - share * edge
        });
        assert_eq!(late > early, share > 1.0, "{early} to {late}");
    }
}
