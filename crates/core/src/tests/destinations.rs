//! Turns, signals and trips, with cells and with link transmission.

use super::networks::{link, network, random_network};
use super::*;
use crate::model::{Ability, MODELS};
use crate::road::{Phase, Signal, Trips};
use crate::scenario::{End, Event, Replan};
use rayon::prelude::*;
use std::sync::Arc;

const SCHEMES: [&str; 2] = ["scheme=second-order", "scheme=link-transmission"];
/// 20 m/s, and waves of 5 m/s.
const TRIANGLE: &str = r#"model: "lwr", diagram: "triangular", v0_kmh: 72, vehicle_length_m: 8, density_per_km: 0,"#;
const STRAIGHT: &str = r#"turns: [Turn(from: "W", to: "E", share: 1), Turn(from: "S", to: "E", share: 0)],"#;
const TRIPS: &str = r#"demand: [Trips(from: "w", to: "e", flow_per_h: 720, to_s: 1200), Trips(from: "s", to: "n", flow_per_h: 720, to_s: 1200)],"#;

/// `more` is further RON, and `own` further fields of the links W, S, E and N.
fn crossing(more: &str, own: [&str; 4]) -> String {
    let ends = [("W", "w", "x"), ("S", "s", "x"), ("E", "x", "e"), ("N", "x", "n")];
    let links = ends.into_iter().zip(own).map(|((name, from, to), own)| link(name, from, to, &format!("km: 1, {own}")));
    network(&format!("{TRIANGLE} {more}"), &links.collect::<Vec<_>>())
}

const NARROW: [&str; 4] = ["", "", "features: [Bottleneck(at_km: 0.4, capacity_per_h: 180)]", ""];

fn on_both(text: &str, check: impl Fn(crate::Summary, &str)) {
    for scheme in SCHEMES {
        let end = run(&changed(from_ron(text), scheme));
        assert_balanced(&end, scheme);
        check(end.summary(), scheme);
    }
}

/// The k-th vehicle to the east loses 15k seconds, so all take 133⅓ hours. UXsim 1.15.1 finds 132.9.
#[test]
fn a_blocked_street_does_not_stop_the_one_that_crosses_it() {
    on_both(&crossing(&format!("duration_s: 5100, {TRIPS}"), NARROW), |end, scheme| {
        assert_near(end.total_time_h, 400.0 / 3.0, 0.2, scheme);
        for (trips, time) in end.trips.iter().zip([1900.0, 100.0]) {
            assert_near(trips.vehicles_arrived, 240.0, 1e-6, scheme);
            assert_near(trips.travel_time_s, time, 0.002 * time, scheme);
        }
        assert!(end.gridlock.is_none());
    });
    let mixing = road_case("crossing", "duration_s=1200");
    let turning = from_ron(&mixing.to_ron().replacen('(', &format!("({STRAIGHT}"), 1));
    for (scenario, flow) in [(mixing, 180.0), (turning, 720.0)] {
        on_both(&scenario.to_ron(), |end, scheme| assert_near(end.links["N"].throughput_per_h, flow, 0.1, scheme));
    }
}

#[test]
fn every_fluid_model_keeps_the_streets_apart() {
    let fluids = MODELS.iter().filter(|model| model.can(Ability::Junctions) && model.name != "phillips");
    fluids.collect::<Vec<_>>().into_par_iter().for_each(|model| {
        for more in [STRAIGHT, TRIPS] {
            let own = ["inflow_per_h: 200", "", "", ""];
            let keys = format!("model={} diagram=kinetic cells=250 duration_s=400 inflow_per_h=720", model.name);
            let end = run(&changed(from_ron(&crossing(more, own)), &keys));
            assert_balanced(&end, model.name);
            let (links, east) = (end.summary().links, if more == TRIPS { 920.0 } else { 200.0 });
            // An entrance's own vehicles have no destination, and without turns they divide evenly.
            let stray = if more == TRIPS { 100.0 } else { 0.0 };
            assert_near(links["E"].throughput_per_h, east - stray, 5.0, model.name);
            assert_near(links["N"].throughput_per_h, 720.0 + stray, 5.0, model.name);
        }
    });
}

/// A short way with a side exit, and one that takes 50 s longer. Each `own` is for one of them.
fn two_routes(more: &str, own: [&str; 2]) -> String {
    let links = [
        link("in", "o", "a", "km: 1"),
        link("short", "a", "b", &format!("km: 1, {}", own[0])),
        link("side", "b", "y", "km: 1"),
        link("on", "b", "c", "km: 1, features: [Blockage(at_km: 0.5, from_s: 900, to_s: 9000)]"),
        link("long", "a", "c", &format!("km: 3, {}", own[1])),
        link("out", "c", "z", "km: 1"),
    ];
    let trips = r#"demand: [Trips(from: "o", to: "z", flow_per_h: 900), Trips(from: "o", to: "y", flow_per_h: 100)],"#;
    network(&format!("{TRIANGLE} {trips} {more}"), &links)
}

#[test]
fn drivers_take_the_quickest_way_that_is_allowed() {
    for (more, own, long_flow, time) in [
        ("", ["", ""], 0.0, 200.0),
        ("informed_share: 1,", ["", ""], 0.0, 200.0),
        ("", ["", "v0_kmh: 135"], 900.0, 180.0),
        ("", ["v0_kmh: 36", ""], 450.0, 250.0),
        (r#"turns: [Turn(from: "short", to: "on", share: 0)],"#, ["", ""], 900.0, 250.0),
    ] {
        on_both(&two_routes(&format!("duration_s: 800, {more}"), own), |end, scheme| {
            assert_near(end.links["long"].throughput_per_h, long_flow, 0.1, format!("{more} {own:?} {scheme}"));
            assert_near(end.links["side"].throughput_per_h, 100.0, 0.1, scheme);
            assert_near(end.trips[0].travel_time_s, time, 1.0, format!("{more} {own:?} {scheme}"));
        });
    }
}

#[test]
fn the_informed_go_round_a_closure_although_their_way_has_a_side_exit() {
    for share in [0.0, 0.4, 1.0] {
        on_both(&two_routes(&format!("duration_s: 1250, informed_share: {share},"), ["", ""]), |end, scheme| {
            assert_near(end.links["long"].throughput_per_h, 900.0 * share, 0.5, format!("{share} {scheme}"));
        });
    }
}

/// Webster's uniform delay is r²/(2C(1 − q/s)), with the red r = 33 s and the saturation flow s = 1,800 an hour.
/// The first vehicle comes as a red begins, so that all cycles are whole.
#[test]
fn a_signal_passes_its_green_time_and_delays_as_webster_found() {
    let signal = r#"signals: [Signal(node: "x", offset_s: 22.5, phases: [Phase(green: ["W"], green_s: 27, amber_s: 3), Phase(green: ["S"], green_s: 27, amber_s: 3)])],"#;
    let trips = r#"demand: [Trips(from: "w", to: "e", flow_per_h: 600, to_s: 600), Trips(from: "s", to: "n", flow_per_h: 1500)],"#;
    on_both(&crossing(&format!("duration_s: 900, {signal} {trips}"), [""; 4]), |end, scheme| {
        assert_near(end.links["N"].throughput_per_h, 1800.0 * 27.0 / 60.0, 1.0, scheme);
        assert_near(end.trips[0].travel_time_s - 100.0, 33.0 * 33.0 / (120.0 * (1.0 - 1.0 / 3.0)), 0.6, scheme);
    });
}

#[test]
fn a_link_has_its_own_speed_and_capacity() {
    let links = [link("1", "a", "b", "km: 1"), link("2", "b", "c", "km: 1, lanes: 2, v0_kmh: 90, capacity_per_h: 500")];
    let text = network(&format!("{TRIANGLE} inflow_per_h: 1500, duration_s: 600,"), &links);
    on_both(&text, |end, scheme| {
        assert_near(end.throughput_per_h, 1000.0, 0.1, scheme);
        assert_near(end.links["2"].travel_time_s, 40.0, 0.01, scheme);
        assert_eq!(end.links["2"].queue_km, 0.0, "{scheme}");
    });
    let fluid = run(&changed(from_ron(&text), "model=navier-stokes links.2.capacity_per_h=300")).summary();
    assert_near(fluid.throughput_per_h, 600.0, 6.0, "a fluid");
}

/// Two origins share a destination, and one of them is shut in for a while.
#[test]
fn each_entry_of_the_demand_has_figures_of_its_own() {
    let trips = r#"demand: [Trips(from: "w", to: "e", flow_per_h: 360), Trips(from: "s", to: "e", flow_per_h: 720), Trips(from: "x", to: "n", flow_per_h: 36, from_s: 100.5)],"#;
    let own = ["", "features: [Blockage(at_km: 0.5, from_s: 0, to_s: 900)]", "", ""];
    on_both(&crossing(&format!("duration_s: 600, {trips}"), own), |end, scheme| {
        for (trips, [demanded, arrived]) in end.trips.iter().zip([[60.0, 50.0], [120.0, 0.0], [4.995, 4.495]]) {
            assert_near(trips.vehicles_demanded, demanded, 1e-9, scheme);
            assert_near(trips.vehicles_arrived, arrived, 1e-3, scheme);
        }
        assert_near(end.trips[0].travel_time_s, 100.0, 0.1, scheme);
        assert!(end.trips[1].travel_time_s.is_nan());
    });
}

#[test]
fn a_grid_locks_unless_its_rim_is_metered() {
    let locked = run(&preset("grid", ""));
    let gridlock = locked.summary().gridlock.unwrap();
    let ends = |name: &String| {
        locked.setup.links.iter().find(|link| link.name == *name).map(|link| (&link.from, &link.to)).unwrap()
    };
    let next = gridlock.links.iter().cycle().skip(1);
    assert!(gridlock.links.iter().zip(next).all(|(link, next)| ends(link).1 == ends(next).0), "{gridlock:?}");
    assert!(gridlock.to_s.is_none() && locked.summary().throughput_per_h < 1.0);
    assert!(crate::words::flags(&locked)[0].contains(&format!("gridlock since {} s", gridlock.from_s)));
    let metered = run(&preset("grid", "").compared_roads().unwrap()[0]).summary();
    assert!(metered.gridlock.is_none() && metered.vehicles_end + metered.vehicles_waiting < 1e-6, "{metered:?}");
}

/// In the end every vehicle has arrived, and the trips' times add up to the total.
#[test]
fn all_arrive_on_random_networks() {
    (0..24).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let keys = format!(
            "diagram=triangular vehicle_length_m=8 density_per_km=0 duration_s=900 {}",
            SCHEMES[seed as usize % 2]
        );
        let mut scenario = changed(random_network(&mut random, "lwr", 25), &keys);
        let graph = scenario.graph();
        for _ in 0..30 {
            let [from, to] = [(); 2].map(|()| random.choice(&graph.nodes).unwrap().name.clone());
            let trips = Trips {
                from,
                to,
                flow_per_h: 150.0 * random.f64(),
                from_s: Some(50.0 * random.f64()),
                to_s: Some(300.0),
            };
            Arc::make_mut(&mut scenario.demand).push(trips);
            if scenario.check().is_err() {
                Arc::make_mut(&mut scenario.demand).pop();
            }
        }
        let node = graph.nodes.iter().max_by_key(|node| node.arriving.len()).unwrap();
        let phase =
            |&link: &usize| Phase { green: vec![scenario.links[link].name.clone()], green_s: 9.3, amber_s: 1.0 };
        let phases = node.arriving.iter().map(phase).collect();
        scenario.signals = Arc::new(vec![Signal { node: node.name.clone(), offset_s: 0.0, phases }]);
        let mut simulation = started(&scenario);
        for (time, key, value) in
            [(103.0, "demand.1.flow_per_h", 200.0), (152.0, "v0_kmh", 100.0), (201.0, "informed_share", 1.0)]
        {
            simulation.advance_to(time).unwrap();
            simulation.set(key, value).unwrap();
            let summary = simulation.summary();
            assert_balanced(&simulation, &format!("seed {seed} at {time}"));
            assert_near(summary.trips.iter().map(|own| own.vehicles_arrived).sum(), summary.vehicles_out, 1e-6, seed);
        }
        simulation.advance_to(1500.0).unwrap();
        let end = simulation.summary();
        end.trips
            .iter()
            .for_each(|own| assert_near(own.vehicles_arrived, own.vehicles_demanded, 1e-6, format!("seed {seed}")));
        let hours = end.trips.iter().map(|own| own.vehicles_arrived * own.travel_time_s).sum::<f64>() / 3600.0;
        assert_near(hours, end.total_time_h, 0.01 * hours, format!("hours, seed {seed}"));
    });
}

#[test]
fn faults_name_their_entry_and_the_cure() {
    let trips = |from: &str, to: &str| format!("demand: [Trips(from: {from:?}, to: {to:?}, flow_per_h: 9)],");
    let signal =
        |green: &str| format!(r#"signals: [Signal(node: "x", phases: [Phase(green: [{green}], green_s: 9)])],"#);
    for (more, words) in [
        (trips("e", "n"), "entry 1 of `demand`: the destination `n` cannot be reached from `e`"),
        (trips("s", "e") + STRAIGHT, "the destination `e` cannot be reached from `s`"),
        (trips("w", "ee"), "there is no node `ee`. The nearest is `e`"),
        (trips("w", "w"), "start and end at `w`"),
        (signal(r#""W""#), "link `S` would never get green"),
        (signal(r#""W", "S", "E""#), "no link `E` arrives at `x`"),
        (r#"turns: [Turn(from: "W", to: "S", share: 1)],"#.to_owned(), "link `S` does not start where link `W` ends"),
        (
            STRAIGHT.replace(r#""S", to: "E", share: 0"#, r#""W", to: "N", share: 0.5"#),
            "link `W`: the shares of its turns add up to 1.5",
        ),
        (format!(r#"{TRIPS} events: [Set(at_s: 9, key: "links.E.share", value: 0)],"#), "`e` cannot be reached"),
        (
            format!(r#"{TRIPS} events: [Set(at_s: 9, key: "demand.3.flow_per_h", value: 0)],"#),
            "nothing that `demand.3.flow_per_h`",
        ),
        (r#"events: [Set(at_s: 9, key: "scheme", value: "link-transmission")],"#.to_owned(), "at the start"),
    ] {
        let message = Scenario::from_ron(&crossing(&more, [""; 4])).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(Scenario::from_ron(&format!("({TRIPS})")).unwrap_err().to_string().contains("needs a network"));
}

#[test]
fn turns_signals_and_trips_are_saved_and_follow_edits() {
    let mut scenario = preset("crossing", "signals.x.phases.2.green_s=20 demand.2.from_s=5");
    scenario.events.push(Event::Set { at_s: 9.0, key: "demand.2.flow_per_h".to_owned(), value: 100.0.into() });
    assert_eq!(from_ron(&scenario.to_short_ron()), scenario);
    let count = scenario.demand.len();
    for change in [
        Replan::Split("west".to_owned(), 0.5),
        Replan::Rename("south".to_owned(), "lane".to_owned()),
        Replan::Draw(End::New([1.0, 1.0]), End::Node("x".to_owned())),
        Replan::RemoveTrips(0),
    ] {
        scenario.replan(&change, &scenario.places(&scenario.graph()));
        scenario.check().unwrap();
    }
    let greens: Vec<_> = scenario.signals[0].phases.iter().map(|phase| phase.green.join(" ")).collect();
    assert_eq!((greens, scenario.demand.len()), (["link5", "lane", "link6"].map(String::from).to_vec(), count - 1));
    assert!(matches!(&scenario.events[..], [Event::Set { key, .. }] if key == "demand.1.flow_per_h"));
}

#[test]
fn an_event_may_change_the_way_of_the_trips_that_are_watched() {
    let links = [link("A", "a", "b", "km: 2"), link("B", "a", "b", "km: 1, v0_kmh: 30")];
    for event in [r#"key: "v0_kmh", value: 40"#, r#"key: "links.A.share", value: 0"#] {
        let more = format!(
            r#"duration_s: 400.5, demand: [Trips(from: "a", to: "b", flow_per_h: 720)], events: [Set(at_s: 100, {event})],"#
        );
        on_both(&network(&format!("{TRIANGLE} {more}"), &links), |end, scheme| {
            assert_near(end.links["B"].throughput_per_h, 720.0, 0.1, scheme);
            assert_near(end.vehicles_demanded, 80.1, 1e-9, scheme);
        });
    }
}

#[test]
fn nobody_arrives_with_a_platoon_that_left_before_a_gap() {
    let links = [link("long", "a", "x", "km: 20"), link("B", "x", "b", "km: 0.1"), link("C", "x", "c", "km: 0.1")];
    let trips = r#"demand: [Trips(from: "a", to: "b", flow_per_h: 900, to_s: 313), Trips(from: "a", to: "c", flow_per_h: 900, from_s: 900)],"#;
    on_both(&network(&format!("{TRIANGLE} duration_s: 1500, {trips}"), &links), |end, scheme| {
        assert_near(end.trips[1].vehicles_arrived, 0.0, 1e-6, scheme);
    });
}

/// Payne's queue before a red light is a spike, far beyond the jam density.
#[test]
fn a_signal_of_one_phase_stops_every_fluid_and_lets_it_go_again() {
    let signal = r#"signals: [Signal(node: "x", phases: [Phase(green: ["A"], green_s: 27, amber_s: 33)])],"#;
    let links = [link("A", "a", "x", "km: 0.6"), link("B", "x", "b", "km: 0.4")];
    let fluids = MODELS.iter().filter(|model| model.can(Ability::Junctions) && model.name != "phillips");
    fluids.collect::<Vec<_>>().into_par_iter().for_each(|model| {
        let keys = format!("model: {:?}, density_per_km: 0, inflow_per_h: 300, duration_s: 600, {signal}", model.name);
        let end = run(&from_ron(&network(&keys, &links))).summary();
        assert!(end.vehicles_out > 43.0 && end.total_delay_h > 0.08, "{}: {end:?}", model.name);
    });
}

#[test]
fn an_empty_loop_is_no_gridlock() {
    let links = [link("1", "a", "b", "km: 1, capacity_per_h: 30"), link("2", "b", "a", "km: 1, capacity_per_h: 30")];
    let more = r#"duration_s: 130, demand: [Trips(from: "a", to: "b", flow_per_h: 0)],"#;
    on_both(&network(&format!("{TRIANGLE} {more}"), &links), |end, _| assert!(end.gridlock.is_none()));
    let ring =
        changed(from_ron(&network(&format!("{TRIANGLE} {more}"), &links)), "density_per_km=125 disturbance=none");
    on_both(&ring.to_ron(), |end, scheme| assert_eq!(end.gridlock.unwrap().links, ["1", "2"], "{scheme}"));
}
