//! Links and junctions.

use super::*;
use crate::model::{Ability, MODELS};
use crate::road::LinkPlan;
use crate::scenario::{End, Event, NetworkView, Replan};
use crate::sim::soak::random_feature;
use crate::sim::{History, Run};
use rayon::prelude::*;
use std::sync::Arc;

pub(super) fn link(name: &str, from: &str, to: &str, rest: &str) -> String {
    format!("Link(name: {name:?}, from: {from:?}, to: {to:?}, {rest}),")
}

pub(super) fn network(keys: &str, links: &[String]) -> String {
    format!("({keys} links: [{}])", links.concat())
}

#[test]
fn junctions_pass_their_exact_flows() {
    for (name, changes, flows) in [
        ("merge", "", [("west", 2400.0), ("south", 1200.0)]),
        ("merge", "links.south.priority=2", [("west", 2100.0), ("south", 1500.0)]),
        ("merge", "links.south.priority=0", [("west", 3000.0), ("south", 600.0)]),
        ("blocked-exit", "", [("exit", 600.0), ("onward", 1400.0)]),
        ("blocked-exit", "links.exit.features.1.capacity_per_h=1000", [("exit", 900.0), ("onward", 2100.0)]),
    ] {
        let end = run(&preset(name, changes)).summary();
        flows.into_iter().for_each(|(link, flow)| {
            assert_near(end.links[link].throughput_per_h, flow, 0.001 * flow, format!("{link} {changes}"))
        });
    }
}

#[test]
fn a_road_cut_into_three_links_is_the_uncut_road() {
    // `phillips` has no solution in a queue.
    let plain = MODELS.iter().filter(|model| model.name != "phillips").map(|model| format!("model: {:?},", model.name));
    let mixed =
        ["navier-stokes", "idm"].map(|model| format!(r#"model: {model:?}, truck_share: 0.2, lane_model: "explicit","#));
    let cases = plain.chain(mixed).flat_map(|model| [(model.clone(), "a", "ring"), (model, "d", "open")]);
    cases.collect::<Vec<_>>().into_par_iter().for_each(|(model, end, boundary)| {
        let keys = format!("{model} duration_s: 80, cells: 100, speed_classes: 16, desired_classes: 4,");
        let light = |km: u32| format!("features: [Blockage(at_km: {km}, from_s: 20, to_s: 50)]");
        let uncut = run(&from_ron(&format!("({keys} boundary: {boundary:?}, lanes: 2, {})", light(8))));
        let links = [
            link("1", "a", "b", "km: 3, lanes: 2"),
            link("2", "b", "c", "km: 4, lanes: 2"),
            link("3", "c", end, &format!("km: 3, lanes: 2, {}", light(1))),
        ];
        let cut = run(&from_ron(&network(&keys, &links)));
        assert!(cut.now().states == uncut.now().states, "{model} {boundary}");
        assert_eq!(cut.summary().wave_speed_kmh, uncut.summary().wave_speed_kmh);
        assert!(cut.vehicles() == uncut.vehicles() && cut.now().lanes.len() == uncut.now().lanes.len(), "{model}");
    });
}

#[test]
fn a_model_without_junctions_refuses_a_fork_and_a_partial_route() {
    let refusal = |scenario: Scenario| scenario.check().unwrap_err().to_string();
    assert!(refusal(preset("merge", "model=idm")).contains("idm model does not support networks of several roads"));
    let links = [link("1", "a", "b", "km: 3"), link("2", "b", "c", "km: 4")];
    let second = from_ron(&network(r#"route: ["2"],"#, &links));
    assert!(refusal(changed(second, "model=idm")).contains("Remove `route`"));
    let second = link("2", "b", "c", "km: 10, features: [SlowVehicle(from_km: 5, to_km: 8, at_s: 60, speed_kmh: 30)]");
    let refused = refusal(changed(from_ron(&network("", &[links[0].clone(), second])), "model=prigogine"));
    assert!(refused.contains("link `2`: the slow vehicle"), "{refused}");
}

#[test]
fn a_vehicle_on_links_is_driven_by_its_number_alone() {
    let keys =
        r#"model: "idm", density_per_km: 10, duration_s: 30, events: [Drive(at_s: 0, vehicle: 5, speed_kmh: 20)],"#;
    let end = run(&from_ron(&network(keys, &[link("1", "a", "b", "km: 1"), link("2", "b", "c", "km: 1")])));
    assert_near(end.vehicles().iter().find(|own| own.vehicle == 5).unwrap().speed_kmh, 20.0, 0.5, "its speed");
    assert!(end.clone().advance_to(f64::NAN).is_err());
}

#[test]
fn a_reading_comes_once_whenever_the_network_is_read() {
    let links = [
        link("1", "a", "b", "km: 2, features: [Detector(at_km: 1)]"),
        link("2", "c", "b", "km: 1"),
        link("3", "b", "d", "km: 1"),
    ];
    let mut simulation = started(&from_ron(&network("sample_s: 0.7, detector_interval_s: 10,", &links)));
    let mut times = Vec::new();
    for sample in 1..=50 {
        simulation.advance_to(0.7 * f64::from(sample) - 1e-6).unwrap();
        times.extend(simulation.take_all_readings(false).iter().map(|(_, reading)| reading.time));
    }
    assert_eq!(times, [10.0, 20.0, 30.0]);
}

/// A turn-off that nobody takes makes the node a junction, which is solved in another way.
#[test]
fn a_jam_crosses_a_junction_as_it_does_a_road() {
    for (keys, tolerance) in [("model: \"lwr\",", 0.02), ("drivers: \"motorway\",", 0.15), ("model: \"arz\",", 0.15)] {
        let tail = |more: &str| {
            let blocked = link("2", "b", "c", "km: 3, features: [Blockage(at_km: 1, from_s: 60, to_s: 300)]");
            let links = [link("1", "a", "b", "km: 6"), blocked, more.to_owned()];
            let end = run(&from_ron(&network(
                &format!("{keys} density_per_km: 14, disturbance: \"none\", duration_s: 700,"),
                &links,
            )));
            let mut jammed = (0..450).filter(|&cell| end.now().is_congested(cell)).map(|cell| 0.02 * cell as f64);
            [jammed.next().unwrap(), jammed.next_back().unwrap()]
        };
        let (plain, junction) = (tail(""), tail(&link("3", "b", "z", "km: 1, share: 0")));
        assert!(plain[0] < 5.9, "{keys} {plain:?}");
        (0..2).for_each(|end| assert_near(junction[end], plain[end], tolerance + 1e-9, keys));
    }
}

pub(super) fn random_network(random: &mut fastrand::Rng, model: &str, cells_a_km: u32) -> Scenario {
    let trucks = if model == "navier-stokes" && random.bool() { 0.2 } else { 0.0 };
    let mut scenario = ring(&format!(
        "model={model} density_per_km=15 inflow_per_h=1700 truck_share={trucks} informed_share=0.5 cells={}",
        10 * cells_a_km
    ));
    let mut reached = vec![0];
    for index in 0..10 {
        // Each link starts where traffic comes, or at a new entrance.
        let from = if index == 0 || random.u8(..5) == 0 { 100 + index } else { *random.choice(&reached).unwrap() };
        reached.push(if index == 0 { 0 } else { random.u32(..7) });
        let (km, lanes) = (*random.choice(&[0.005, 0.3, 0.73, 1.0]).unwrap(), random.u32(1..4));
        let [name, from, to] = [index, from, reached[reached.len() - 1]].map(|number| number.to_string());
        scenario.links_mut().push(LinkPlan { name, from, to, km, lanes, ..LinkPlan::default() });
    }
    scenario
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn vehicles_balance_on_random_networks_under_random_edits() {
    let fluids = MODELS.iter().filter(|model| model.can(Ability::Junctions)).map(|model| model.name);
    let cases: Vec<_> = fluids.cycle().take(22).chain(["navier-stokes"; 10]).zip(0..).collect();
    cases.into_par_iter().for_each(|(model, seed)| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut simulation, mut taken) = (started(&random_network(&mut random, model, 25)), 0);
        for edit in 1..=20 {
            let (link, at_km) = (random.u32(..10).to_string(), *random.choice(&[0.0, 0.1, 0.3]).unwrap());
            let set = |field: &str, value: f64| Event::set(Key::of_link(&link, field).unwrap(), value);
            let on = |event: Event| Event::On { link: link.clone(), event: Box::new(event) };
            let event = match random.u8(..10) {
                0 => set("share", random.f64()),
                1 => set("priority", 3.0 * random.f64()),
                2 => set("lanes", random.u32(1..4).into()),
                3 => Event::set(Key::TAU, 5.0 + 20.0 * random.f64()),
                4 => on(Event::Brake { at_s: 0.0, at_km }),
                5 => on(Event::PaintDensity {
                    at_s: 0.0,
                    x_km: vec![0.0, 0.3],
                    density_per_km: vec![60.0 * random.f64(); 2],
                }),
                _ => on(Event::Rebuild {
                    at_s: 0.0,
                    features: vec![random_feature(&mut random, at_km, at_km + 0.2, simulation.time_s())],
                }),
            };
            let what = format!("{model}, seed {seed}, edit {edit}, {event:?}");
            taken += usize::from(simulation.perform(event).is_ok());
            match simulation.advance_to(20.0 * f64::from(edit)) {
                Err(error) if model == "phillips" && error.to_string().contains("ill-posed") => return,
                outcome => outcome.unwrap_or_else(|error| panic!("{what}: {error}")),
            }
            assert_balanced(&simulation, &what);
        }
        assert!(taken >= 5, "{model}, seed {seed}: {taken} edits");
    });
}

#[test]
fn two_threads_give_the_bits_of_one() {
    let scenario = changed(random_network(&mut fastrand::Rng::with_seed(1), "navier-stokes", 1200), "duration_s=2");
    let on = |threads: usize| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| run(&scenario).summary())
    };
    assert!(on(1).cells > 4000 && on(1) == on(2));
}

#[test]
fn faults_name_their_link() {
    let main = link("main", "a", "b", "km: 1");
    for (links, words) in [
        (vec![link("main", "b", "c", "km: 1")], "link `main`: two links have this name"),
        (
            vec![link("lost", "x", "y", "km: 1"), link("back", "y", "x", "km: 1")],
            "link `lost`: no traffic can reach it",
        ),
        (
            vec![
                link("1", "b", "c", "km: 1, share: 0.7"),
                link("2", "b", "d", "km: 1, share: 0.6"),
                link("3", "b", "e", "km: 1"),
            ],
            "link `2`: the shares of the links that leave `b` add up to 1.3",
        ),
        (vec![link("1", "b", "c", "km: 1, share: 0.5")], "link `1`: the shares"),
        (vec![link("1", "b", "c", "km: 1, inflow_per_h: 5")], "link `1`: it has `inflow_per_h`"),
        (vec![link("1", "b", "c", "km: 1, features: [Detector(at_km: 2)]")], "link `1`: the detector at 2.0 km"),
        ((0..11).map(|index| link(&index.to_string(), "b", "c", "km: 1000")).collect(), "the limit is 500000"),
    ] {
        let message = Scenario::from_ron(&network("", &[vec![main.clone()], links].concat())).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(preset("merge", "").set("links.wets.km", "1").unwrap_err().to_string().contains("The nearest is `west`"));
}

#[test]
fn a_network_is_saved_whole_and_a_new_route_is_recorded_without_changing_the_run() {
    let scenario = preset("braess", "links.wide-1.priority=3");
    assert_eq!(from_ron(&scenario.to_ron()), scenario);
    let (mut run, mut history) = (Run::new(&preset("merge", "")).unwrap(), History::default());
    run.advance(100.0, || true).unwrap();
    run.perform(Event::set(Key::named("links.south.inflow_per_h").unwrap(), 1700.0)).unwrap();
    run.advance(400.0, || true).unwrap();
    let before = run.simulation.summary().links;
    run.watch(&Arc::new(NetworkView { route: vec!["south".into(), "east".into()], ..NetworkView::default() }));
    run.advance(400.0, || true).unwrap();
    history.absorb(std::mem::take(&mut run.recording));
    assert_eq!((history.start(), history.end(), history.columns[0].points.len()), (0.0, 400.0, 350));
    assert_eq!(run.simulation.summary().links["south"].fields(), before["south"].fields());
}

#[test]
fn random_drawing_always_leaves_a_network_or_names_an_unreachable_link() {
    let (mut random, mut scenario) = (fastrand::Rng::with_seed(2), preset("on-ramp", ""));
    scenario.replan(&Replan::Begin, &[]);
    assert!(
        run(&changed(scenario.clone(), "duration_s=60")).now().states
            == run(&preset("on-ramp", "duration_s=60")).now().states
    );
    for _ in 0..300 {
        let (graph, link) = (scenario.graph(), scenario.links[random.usize(..scenario.links.len())].name.clone());
        let [from, to] = [(); 2].map(|()| match random.bool() {
            true => End::Node(graph.nodes[random.usize(..graph.nodes.len())].name.clone()),
            false => End::New([9.0 * random.f64(), 5.0 * random.f64()]),
        });
        let change = match random.u8(..4) {
            0 => Replan::Split(link, 0.1 + 0.8 * random.f64()),
            1 if scenario.links.len() > 1 => Replan::Delete(link),
            _ => Replan::Draw(from, to),
        };
        let mut drawn = scenario.clone();
        drawn.replan(&change, &scenario.places(&graph));
        match drawn.check() {
            Ok(()) => scenario = drawn,
            Err(fault) => assert!(fault.to_string().contains("no traffic can reach"), "{change:?}: {fault}"),
        }
    }
    assert!(scenario.links.len() > 50);
}

#[test]
fn informed_drivers_go_round_a_closure_wherever_it_lies() {
    for changes in [
        "",
        "links.shut.features.1.at_km=0.1",
        "links.shut.features.1.at_km=2.9",
        "links.shut.features.1.open_lanes=0.1",
        "links.open.km=9",
        "model=arz",
    ] {
        let end = run(&road_case("closure-near-fork", changes)).summary();
        assert_near(end.throughput_per_h, 1200.0, 24.0, changes);
        assert!(end.links["in"].queue_km < 0.1, "{changes}: {end:?}");
    }
    // The others wait for their link, and hold up everybody.
    assert!(run(&road_case("closure-near-fork", "informed_share=0.5")).summary().throughput_per_h < 1.0);
}

#[test]
fn links_that_whole_cells_stretch_get_a_note() {
    let note = |changes: &str| road_case("short-links", changes).length_note().map(|note| crate::words::remark(&note));
    assert!(note("").unwrap().contains("280 m longer"));
    assert_eq!(note("cells=2500"), None);
    assert_near(run(&road_case("short-links", "cells=2500")).summary().travel_time_s, 4.8, 0.05, "seconds");
}

#[test]
fn a_link_that_is_drawn_between_two_places_on_another_joins_it_there() {
    for shares in [[0.25, 0.75], [0.75, 0.25]] {
        let mut scenario = from_ron(r#"(links: [(name: "road", from: "a", to: "b", km: 8, inflow_per_h: 900)])"#);
        let [from, to] = shares.map(|share| End::OnLink("road".to_owned(), share));
        scenario.replan(&Replan::Draw(from, to), &[[0.0; 2], [8.0, 0.0]]);
        scenario.check().unwrap();
        let [_, middle, _, drawn] = &scenario.links[..] else { panic!("{:?}", scenario.links) };
        assert_eq!(scenario.links.iter().map(|link| link.km).collect::<Vec<_>>(), [2.0, 4.0, 2.0, 4.0]);
        let ends = if shares[0] < shares[1] { [&middle.from, &middle.to] } else { [&middle.to, &middle.from] };
        assert_eq!([&drawn.from, &drawn.to], ends);
    }
}

#[test]
fn a_renamed_link_keeps_its_events_and_its_run() {
    let mut scenario = preset("merge", "duration_s=200");
    let old = scenario.links[0].name.clone();
    scenario.events.push(Event::set(Key::of_link(&old, "inflow_per_h").unwrap(), 100.0).at(30.0));
    let (mut renamed, places) = (scenario.clone(), scenario.places(&scenario.graph()));
    renamed.replan(&Replan::Rename(old, "Ring road".to_owned()), &places);
    assert_eq!((&*renamed.links[0].name, renamed.events.len()), ("Ring road", scenario.events.len()));
    assert_eq!(run(&renamed).summary().total_time_h, run(&scenario).summary().total_time_h);
}

#[test]
fn events_stay_in_their_places_when_their_link_is_split() {
    let mut whole = preset("motorway-ramp", "duration_s=700 cells=200");
    let (x_km, density_per_km) = (vec![4.0, 6.0], vec![10.0, 30.0]);
    whole.events.push(Event::PaintDensity { at_s: 650.0, x_km, density_per_km });
    whole.replan(&Replan::Begin, &[]);
    let mut split = whole.clone();
    split.replan(&Replan::Split(whole.links[0].name.clone(), 0.5), &[[0.0; 2], [10.0, 0.0]]);
    let [before, after] = [&whole, &split].map(|scenario| run(scenario).summary());
    assert!(before.min_speed_kmh < 50.0 && split.events.len() == whole.events.len() + 1);
    assert_near(after.total_time_h, before.total_time_h, 1e-6, "hours");
}
