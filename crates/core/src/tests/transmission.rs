//! Link transmission against exact solutions and against the cells. `exercises.rs` runs it too.

use super::exercises::course_road;
use super::networks::random_network;
use super::*;
use crate::scenario::Event;
use crate::sim::soak::random_feature;
use rayon::prelude::*;

const SCHEME: &str = "scheme=link-transmission";

#[test]
fn short_links_have_their_true_lengths() {
    let scenario = road_case("short-links", SCHEME);
    assert_near(run(&scenario).summary().travel_time_s, 4.8, 1e-6, "seconds");
    assert_eq!(scenario.length_note(), None);
}

/// A queue from km 5 to km 8 is let go. Between its two waves, traffic flows at capacity.
#[test]
fn a_queue_in_the_middle_of_a_road_opens_into_the_exact_fan() {
    let end =
        run(&changed(course_road(0.0, "duration_s: 60"), &format!("{SCHEME} disturbance=queue density_per_km=120")));
    let exact = |x: f64| match x {
        5000.0..7700.0 => 0.12,
        7700.0..9500.0 => 0.02,
        _ => 0.0,
    };
    assert!(density_error(&end, exact) < 0.05, "{}", density_error(&end, exact));
    assert_balanced(&end, "a queue");
}

#[test]
fn its_pictures_and_figures_are_those_of_the_cells() {
    for name in ["shock-wave", "merge", "blocked-exit", "beltway", "green-wave"] {
        let [cells, counts] =
            ["scheme=second-order", SCHEME].map(|scheme| run(&preset(name, &format!("{scheme} duration_s=900"))));
        let difference = density_error(&counts, |x| field_at(&cells, x, |state| state.density));
        assert!(difference < 1.5, "{name}: {difference} per km");
        let [cells, counts] = [cells, counts].map(|run| run.summary());
        assert_near(counts.total_time_h, cells.total_time_h, 0.01 * cells.total_time_h, name);
        assert_near(counts.vehicles_out, cells.vehicles_out, 0.01 * cells.vehicles_out, name);
    }
}

#[test]
fn a_ring_keeps_its_vehicles_and_moves_them_at_the_free_speed() {
    let ring = changed(course_road(900.0, "duration_s: 400"), &format!("{SCHEME} boundary=ring disturbance=sine"));
    let (start, end) = (started(&ring), run(&ring));
    assert!(density_error(&end, |x| field_at(&start, x, |state| state.density)) < 0.01);
    assert_near(end.summary().vehicles_end, 100.0, 1e-9, "vehicles");
}

/// Long steps are under way at most of these times. An event that changes nothing must leave the run as it is.
#[test]
fn stops_and_idle_events_do_not_change_a_run() {
    let scenario = preset("grid", "duration_s=600 sample_s=0.7");
    let (mut stopped, mut steered) = (started(&scenario), started(&scenario));
    for step in 1..40 {
        stopped.advance_to(0.7 * f64::from(7 * step)).unwrap();
        steered.advance_to(f64::from(7 * step)).unwrap();
        steered.set("detector_interval_s", 60).unwrap();
        assert_balanced(&steered, "steered");
    }
    [&mut stopped, &mut steered].into_iter().for_each(|run| run.advance_to(600.0).unwrap());
    let plain = run(&scenario).summary();
    assert_eq!(stopped.summary(), plain);
    assert_near(steered.summary().total_time_h, plain.total_time_h, 1e-3 * plain.total_time_h, "hours");
}

#[test]
fn vehicles_balance_on_random_networks_under_random_edits() {
    (0..20).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let scenario = changed(random_network(&mut random, "lwr", 25), &format!("diagram=triangular {SCHEME}"));
        let (mut simulation, mut taken) = (started(&scenario), 0);
        for edit in 1..=20 {
            let (link, at_km) = (random.u32(..10).to_string(), *random.choice(&[0.0, 0.1, 0.3]).unwrap());
            let on = |event: Event| Event::On { link: link.clone(), event: Box::new(event) };
            let event = match random.u8(..8) {
                0 => Event::set(Key::of_link(&link, "lanes").unwrap(), f64::from(random.u32(1..4))),
                1 => Event::set(Key::VEHICLE_LENGTH, 4.0 + 4.0 * random.f64()),
                2 => on(Event::PaintDensity {
                    at_s: 0.0,
                    x_km: vec![0.1, 0.2],
                    density_per_km: vec![120.0 * random.f64(); 2],
                }),
                _ => on(Event::Rebuild {
                    at_s: 0.0,
                    features: vec![random_feature(&mut random, at_km, at_km + 0.2, simulation.time_s())],
                }),
            };
            let what = format!("seed {seed}, edit {edit}, {event:?}");
            taken += usize::from(simulation.perform(event).is_ok());
            simulation.advance_to(23.0 * f64::from(edit)).unwrap();
            assert_balanced(&simulation, &what);
        }
        assert!(taken >= 5, "seed {seed}: {taken} edits");
    });
}
