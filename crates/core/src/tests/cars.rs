//! The cars that are drawn, against the flow that they trace.

use super::*;
use crate::sim::{Followed, History, Traffic};

/// The traffic at each tenth of a second from `from` on, as the window would see it at its slowest pace.
fn moments(scenario: &Scenario, from: f64, count: u32) -> impl Iterator<Item = Traffic> + use<> {
    let (mut simulation, mut history) = (Simulation::watched(scenario).unwrap(), History::default());
    simulation.advance_to(from).unwrap();
    let mut before = simulation.now().clone();
    (0..count).map(move |tenths| {
        let clock = from + 0.1 * f64::from(tenths);
        while simulation.time_s() < clock {
            before = simulation.now().clone();
            simulation.advance_to(before.time + 1e-9).unwrap();
        }
        history.absorb(simulation.take_recording());
        Traffic::new(simulation.now(), Some(&before), &history, clock)
    })
}

#[test]
fn cars_never_overlap_in_a_lane_and_their_count_is_the_densitys() {
    for name in ["phantom-jam", "on-ramp", "lane-drop", "accident", "traffic-light", "overfull"] {
        for traffic in moments(&preset(name, ""), 400.0, 600).step_by(7) {
            let (cars, road) = (traffic.cars(1.0, None), &traffic.now.road);
            for lane in 0..3 {
                let own: Vec<_> = cars.iter().filter(|car| car.lane == lane).collect();
                assert!(
                    own.windows(2).all(|pair| pair[0].front <= pair[1].front - pair[1].length + 1e-9),
                    "{name} at {}",
                    traffic.clock
                );
            }
            for part in 0..4 {
                let cells = part * road.cells() / 4..(part + 1) * road.cells() / 4;
                let expected: f64 = cells
                    .clone()
                    .map(|cell| traffic.now.states[cell].density * road.lanes[cell] * road.cell_width)
                    .sum();
                let found = cars.iter().filter(|car| cells.contains(&road.cell_at(car.front))).count();
                assert_near(found as f64, expected, 2.5, name);
            }
        }
    }
}

#[test]
fn no_car_passes_a_red_light_and_those_before_it_brake() {
    let all: Vec<Traffic> = moments(&preset("traffic-light", ""), 30.0, 900).collect();
    let waiting: Vec<_> =
        all[0].cars(1.0, None).into_iter().filter(|car| car.front <= 1200.0).map(|car| car.id).collect();
    assert!(waiting.len() > 15);
    for traffic in &all {
        assert!(
            traffic.cars(1.0, None).iter().all(|car| car.front <= 1200.0 || !waiting.contains(&car.id)),
            "{}",
            traffic.clock
        );
    }
    let last = all[899].cars(1.0, None);
    assert!(last.iter().all(|car| car.brakes || !(1100.0..1200.0).contains(&car.front)) && !last[0].brakes);
}

#[test]
fn a_followed_car_moves_smoothly_at_the_speed_of_the_flow() {
    let mut all = moments(&ring(""), 200.0, 6000);
    let first = all.next().unwrap();
    let (mut followed, mut driven, mut expected) = (Followed::new(&first, first.nearest(9000.0).unwrap()), 0.0, 0.0);
    for traffic in all {
        let before = followed.car.unwrap().1;
        followed.keep_up(&traffic);
        let (position, road) = (followed.car.unwrap().1, &traffic.now.road);
        assert_near(10.0 * road.offset(position, before), traffic.speed_at(position), 6.0, traffic.clock);
        (driven, expected) = (driven + road.offset(position, before), expected + 0.1 * traffic.speed_at(position));
    }
    assert_near(driven, expected, 0.01 * expected, "the way");
    assert!(followed.path.iter().any(|point| point[2] < 1.0) && driven > 2000.0);
}

#[test]
fn drawn_cars_and_trucks_keep_their_names_and_use_the_lanes_as_the_fluid_does() {
    let (mut simulation, history) = (started(&preset("three-lanes", "")), History::default());
    let (mut last, mut changes): (Option<Traffic>, usize) = (None, 0);
    for second in 0..=600 {
        simulation.advance_to(second.into()).unwrap();
        let traffic = Traffic::new(simulation.now(), None, &history, second.into()).after(last.as_ref());
        if let Some(last) = last.replace(traffic).filter(|_| second == 600) {
            let [old, new] = [&last, &Traffic::new(simulation.now(), None, &history, 600.0).after(Some(&last))]
                .map(|at| at.cars(1.0, None));
            let pairs: Vec<_> =
                old.iter().filter_map(|car| Some((car, new.iter().find(|other| other.id == car.id)?))).collect();
            assert!(pairs.len() as f64 > 0.95 * old.len() as f64);
            changes = pairs.iter().filter(|(old, new)| old.aside != new.aside).count();
        }
    }
    let cars = last.unwrap().cars(1.0, None);
    assert!(changes > 0);
    for (index, lane) in simulation.summary().by_lane.iter().enumerate() {
        let own: Vec<_> = cars.iter().filter(|car| car.lane as usize == index).collect();
        assert_near(own.len() as f64 / 10.0, lane.density_per_km, 2.5, "density");
        assert_near(
            own.iter().filter(|car| car.is_truck).count() as f64 / own.len() as f64,
            lane.truck_share,
            0.15,
            "trucks",
        );
        assert_near(
            3.6 * own.iter().map(|car| car.speed).sum::<f64>() / own.len() as f64,
            lane.speed_kmh,
            10.0,
            "speed",
        );
    }
}
