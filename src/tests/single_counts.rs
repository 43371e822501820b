//! What is measured of single vehicles comes from the vehicles themselves.

use super::looking::written;
use super::*;
use crate::export::rows::Table;
use crate::units::KMH;

fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

#[test]
fn a_detector_reads_the_vehicles_that_cross_it_at_any_averaging_width() {
    let scenario = road_case("detector-before-light", "duration_s=1200");
    let (mut road, mut paces) = (started(&scenario), Vec::new());
    for tick in 2400..=4800 {
        road.advance_to(0.25 * f64::from(tick)).unwrap();
        let crossing = vehicles(&road).iter().filter(|own| (0.0..0.25 * own.pace).contains(&(own.front - 1900.0)));
        paces.extend(crossing.map(|own| own.pace / KMH).filter(|_| tick > 2400));
    }
    let harmonic_mean = paces.len() as f64 / paces.iter().map(|pace| pace.recip()).sum::<f64>();
    let [usual, wide] =
        [100, 1000].map(|width| written(&changed(scenario.clone(), &format!("kernel_m={width}")), Table::Readings).1);
    assert_near(number(&usual[2][3]), harmonic_mean, 0.5, "km/h");
    assert_near(number(&usual[2][4]), 6.0 * paces.len() as f64, 1e-6, "flow");
    assert_near(number(&usual[2][2]) * number(&usual[2][3]), number(&usual[2][4]), 6.0, "density times speed");
    assert_eq!(usual, wide);
}

#[test]
fn detectors_at_the_ends_and_in_a_standing_queue_read_its_density() {
    let features = "Detector(at_km: 0), Detector(at_km: 0.5), Detector(at_km: 1)";
    let road = |keys: &str| {
        from_ron(&format!(
            r#"(model: "idm", road_km: 1, cells: 50, disturbance: "none", duration_s: 240, {keys}, features: [{features}])"#
        ))
    };
    for (keys, density) in [
        (r#"boundary: "open", density_per_km: 0, inflow_per_h: 600"#, 5.0),
        ("density_per_km: 20", 20.0),
        ("density_per_km: 200, vehicle_length_m: 5", 200.0),
    ] {
        for row in &written(&road(keys), Table::Readings).1[9..] {
            assert_near(number(&row[2]), density, 0.03 * density, format!("{keys}: {row:?}"));
        }
    }
}

#[test]
fn trucks_are_read_at_their_own_speed_and_in_whole_numbers() {
    for lanes in ["explicit", "averaged"] {
        let scenario = road_case("trucks-read-too-fast", &format!("lane_model={lanes} duration_s=600"));
        let rows = written(&scenario, Table::ReadingsByLane).1;
        let trucks: Vec<_> = rows.iter().filter(|row| row[6] == "truck" && number(&row[4]) > 0.0).collect();
        assert!(trucks.len() >= 6);
        for row in trucks {
            assert_near(number(&row[3]), scenario.number(Key::TRUCK_SPEED) - 0.5, 0.5, lanes);
            assert_near((number(&row[4]) + 1e-6) % 20.0, 0.0, 1e-5, lanes);
        }
    }
}

#[test]
fn extremes_are_those_of_the_vehicles() {
    let end = run(&preset("ring-experiment", "kernel_m=200"));
    let (summary, cars) = (end.summary(), vehicles(&end));
    assert_eq!(summary.min_speed_kmh, cars.iter().map(|own| own.speed).fold(f64::MAX, f64::min) / KMH);
    assert_eq!(summary.max_speed_kmh, cars.iter().map(|own| own.speed).fold(0.0, f64::max) / KMH);
    assert!(cars.windows(2).all(|pair| 1000.0 / (pair[1].front - pair[0].front) < summary.max_density_per_km + 1e-9));
}

#[test]
fn the_highest_occupancy_of_points_is_that_of_the_whole_run() {
    let (mut road, mut densest) = (started(&road_case("particles-occupancy", "")), 0.0);
    for time in 0..=900 {
        road.advance_to(time.into()).unwrap();
        densest = road.density_per_km().into_iter().fold(densest, f64::max);
    }
    assert_near(road.summary().highest_occupancy, densest * 0.007, 1e-9, "occupancy");
}

#[test]
fn trips_agree_with_the_trajectories() {
    let scenario =
        road_case("detector-before-light", "lanes=2 truck_share=0.2 inflow_per_h=300 duration_s=400 sample_s=0.25");
    let ((end, trips), (_, waypoints)) = (written(&scenario, Table::Trips), written(&scenario, Table::Trajectories));
    assert_eq!(trips.len() as f64, end.vehicles_out);
    assert_eq!(trips, written(&changed(scenario, "sample_s=0.7"), Table::Trips).1);
    for trip in &trips {
        let way: Vec<_> = waypoints.iter().filter(|row| row[0] == trip[0]).collect();
        assert_near(number(&trip[2]), number(&way[0][1]), 0.25, "entered");
        assert_near(number(&trip[3]), number(&way[way.len() - 1][1]), 0.25, "left");
        assert_eq!(number(&trip[4]) > 0.0, way.iter().any(|row| number(&row[3]) < 0.36), "{trip:?}");
        assert!(way.iter().all(|row| row[5] == trip[1] && ["1", "2"].contains(&&*row[4])));
    }
    assert!(trips.iter().any(|trip| trip[1] == "truck") && trips.iter().any(|trip| trip[4] == "1"));
}

/// SUMO's times come from `benches/lane_drop_against_sumo.py`.
#[test]
fn drivers_pass_a_lane_drop_as_fast_as_in_sumo_and_do_not_stop() {
    for (flow, in_sumo) in [(600, 91.0), (1200, 94.8), (1600, 100.5), (2000, 109.4)] {
        let (end, trips) =
            written(&road_case("lane-drop-half-load", &format!("inflow_per_h={}", flow / 2)), Table::Trips);
        let late: Vec<f64> = trips
            .iter()
            .filter(|trip| number(&trip[2]) >= 600.0)
            .map(|trip| number(&trip[3]) - number(&trip[2]))
            .collect();
        assert_near(late.iter().sum::<f64>() / late.len() as f64, in_sumo, 0.1 * in_sumo, flow);
        assert!(trips.iter().all(|trip| trip[4] == "0") && end.queue_km == 0.0, "{flow}");
    }
    let overloaded = run(&road_case("lane-drop-half-load", "inflow_per_h=1200")).summary();
    assert!(overloaded.queue_km > 1.0, "{overloaded:?}");
    for changes in ["", "arrivals=random inflow_per_h=500", "truck_share=0.2 inflow_per_h=500"] {
        let trips = written(&road_case("lane-drop-dead-stops", changes), Table::Trips).1;
        assert!(100 * trips.iter().filter(|trip| trip[4] != "0").count() <= trips.len(), "{changes}");
    }
}

#[test]
fn driving_a_vehicle_that_is_not_there_is_told() {
    for (vehicle, warnings) in [(22, 0), (23, 1)] {
        let mut scenario = preset("ring-experiment", "duration_s=5");
        scenario.events.push(crate::scenario::Event::Drive { at_s: 2.0, vehicle, speed_kmh: Some(10.0) });
        let flags = crate::words::flags(&run(&scenario));
        assert!(flags.len() == warnings && flags.iter().all(|flag| flag.contains("vehicle 23")), "{flags:?}");
    }
}

#[test]
fn more_vehicles_than_the_limit_are_refused_before_they_are_placed() {
    let road = "model=paveri-fontana-particles speed_classes=8 desired_classes=2 road_km=1000 lanes=12 vehicle_length_m=1 disturbance=none";
    let at_the_start = Simulation::new(&ring(&format!("{road} density_per_km=900"))).err().unwrap();
    let later = started(&ring(&format!("{road} density_per_km=0.1")))
        .perform(crate::scenario::Event::set(Key::DENSITY, 900.0))
        .unwrap_err();
    assert!([at_the_start.to_string(), worded(&later)].iter().all(|text| text.contains("10800000 single vehicles")));
}
