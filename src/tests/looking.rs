//! Looking at a run does not change it.

use super::*;
use crate::export::rows::Table;
use rayon::prelude::*;

/// The summary of a run that writes one table, and that table's rows.
pub fn written(scenario: &Scenario, table: Table) -> (crate::Summary, Vec<Vec<String>>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    let (end, _) =
        crate::job::finish(async |progress| crate::disk::run_and_write(scenario, &[(table, &path)], progress).await)
            .unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    (end.summary(), text.lines().skip(1).map(|row| row.split(',').map(str::to_owned).collect()).collect())
}

#[test]
fn the_output_interval_changes_no_bit_of_a_run() {
    let roads = [
        road_case("kinetic-output-interval", "speed_classes=16 desired_classes=4"),
        preset("phantom-jam", "road_km=2 cells=100"),
        preset("slow-truck", ""),
        preset("merge", ""),
        preset("lane-closure", "cells=50"),
        preset("ring-experiment", ""),
    ];
    roads.into_par_iter().for_each(|mut road| {
        road.events.push(crate::scenario::Event::set(Key::DESIRED_SPEED, 100.0).at(10.45));
        let [usual, others @ ..] = [5.0, 0.7, 2.5, 0.1].map(|sample| {
            let (end, rows) =
                written(&changed(road.clone(), &format!("duration_s=35 sample_s={sample}")), Table::Series);
            assert_eq!((rows.len(), rows[1][0].parse()), ((35.0 / sample + 1.1) as usize, Ok(sample)));
            end
        });
        others.iter().for_each(|other| assert_eq!(*other, usual));
    });
}

#[test]
fn vehicles_go_the_same_ways_at_any_output_interval() {
    for model in ["idm", "navier-stokes"] {
        let road = ring(&format!("model={model} road_km=1 cells=50 density_per_km=5 disturbance=none duration_s=7"));
        let [whole, parts] = [1.0, 0.7]
            .map(|sample| written(&changed(road.clone(), &format!("sample_s={sample}")), Table::Trajectories).1);
        assert_eq!(whole[whole.len() - 5..], parts[parts.len() - 5..], "{model}");
        let first = |row: usize, column: usize| parts[5 * row + 2][column].parse::<f64>().unwrap();
        assert_near(first(1, 2) - first(0, 2), 0.7 * first(0, 3) / 3.6, 0.01, model);
    }
}

#[test]
fn a_run_goes_on_from_a_time_of_output_as_if_it_had_not_stopped() {
    let road = ring("road_km=2 cells=100 sample_s=0.3 duration_s=7.45");
    let (mut stopped, mut straight) = (started(&road), started(&road));
    for time in [0.3, 0.6, 2.1, 7.45] {
        stopped.advance_to(time).unwrap();
        assert_eq!(stopped.time_s(), time);
    }
    [&mut stopped, &mut straight].into_iter().for_each(|run| run.advance_to(9.0).unwrap());
    assert_eq!(stopped.summary(), straight.summary());
}

#[test]
fn the_order_of_links_and_ramps_changes_no_random_arrival() {
    let ramps = from_ron(
        r#"(model: "lwr", boundary: "open", cells: 50, features: [OnRamp(at_km: 2, flow_per_h: 100), OnRamp(at_km: 6, flow_per_h: 400)])"#,
    );
    for road in [preset("merge", ""), ramps] {
        let road = changed(road, "arrivals=random duration_s=300");
        let mut turned = road.clone();
        turned.links_mut().reverse();
        turned.features.edit(|features| features.reverse());
        let [own, turned, other] = [&road, &turned, &changed(road.clone(), "seed=2")].map(|road| run(road).summary());
        assert_near(turned.vehicles_demanded, own.vehicles_demanded, 1e-9, "demand");
        assert_near(turned.total_time_h, own.total_time_h, 1e-9, "hours");
        assert!((other.vehicles_demanded - own.vehicles_demanded).abs() > 0.5);
    }
}
