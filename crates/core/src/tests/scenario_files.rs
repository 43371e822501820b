//! Reading and writing scenarios.

use super::*;
use crate::Error;
use crate::scenario::PRESETS;

fn refusal(text: &str) -> String {
    match Scenario::from_ron(text) {
        Err(Error::Input(message)) => message,
        other => panic!("{text} gave {other:?}"),
    }
}

#[test]
fn every_preset_survives_being_written() {
    for entry in PRESETS {
        let mut scenario = entry.scenario().unwrap();
        scenario.description.push_str(" \"quoted\" \\ \n ü");
        scenario.set_value(Key::TAU, 0.1 + 0.2).unwrap();
        assert_eq!(from_ron(&scenario.to_ron()), scenario);
    }
    let mut default = ring("");
    default.description.clear();
    assert_eq!(default, Scenario::default());
}

#[test]
fn a_file_of_format_version_1_opens_whole() {
    let scenario = Scenario::load(in_repository("tests/fixtures/version-1.ron")).unwrap();
    let written = scenario.to_ron();
    for line in
        include_str!("../../../../tests/fixtures/version-1.ron").lines().filter(|line| !line.contains("version"))
    {
        assert!(written.contains(line.split(" //").next().unwrap()), "{line}");
    }
    assert_eq!((scenario.features.len(), scenario.events.len()), (8, 5));
}

#[test]
fn mistakes_are_named_with_their_cure() {
    let cases: &[(&str, &[&str])] = &[
        ("(\n p: 0.5,\n tau: 3)", &["line 3", "`tau`", "`tau_s`"]),
        ("(\n\n p: 1.5,\n tau_s: 3)", &["line 3", "from 0 to 1"]),
        ("(tau_s: NaN)", &["tau_s", "a number from"]),
        ("(cells: 1e9)", &["cells", "100000"]),
        ("(cells: 100.5)", &["whole number"]),
        ("(model: \"pain\")", &["nearest is \"payne\""]),
        ("(model: lwr)", &["double quotes"]),
        ("(p: 0.5, p: 0.6)", &["twice"]),
        ("(version: 2, novel: 1)", &["Update jamlab"]),
        ("(p: 0.5\n tau_s: 3)", &["line 2", "comma"]),
        ("", &["empty"]),
        ("(density_per_km: 140)", &["only", "fit"]),
        ("(disturbance: \"sine\", amplitude: 2)", &["below zero"]),
        ("(ramp_flow_per_h: 300)", &["needs an on-ramp"]),
        ("(features: [Onramp(at_km: 1)])", &["nearest is `OnRamp`"]),
        ("(features: [Detector(at_km: 11)])", &["detector at 11.0 km", "off the road"]),
        ("(features: [Lanes(from_km: 1, to_km: 2, lanes: 0)])", &["lane drop or gain at 1.0–2.0 km", "no lane"]),
        (
            "(features: [OnRamp(at_km: 1, flow_per_h: 1), OffRamp(at_km: 1.1, share: 0.1)])",
            &["off-ramp at 1.1", "overlaps the on-ramp"],
        ),
        ("(events: [Set(at_s: 5, key: \"cells\", value: 50)])", &["event at 5", "fixed at the start"]),
        ("(inflow_schedule: [(10, 1), (5, 1)])", &["in order"]),
    ];
    for (text, expected) in cases {
        let message = refusal(text);
        assert!(expected.iter().all(|part| message.contains(part)), "{text}: {message}");
    }
    assert!(refusal(&format!("(p: {}", "[".repeat(100_000))).contains("nested"));
}

#[test]
fn damaged_files_never_panic() {
    let (whole, mut random) = (include_str!("../../../../tests/fixtures/version-1.ron"), fastrand::Rng::with_seed(7));
    let mut refused = 0;
    for _ in 0..1500 {
        let mut bytes = whole.as_bytes().to_vec();
        let place = random.usize(..bytes.len());
        match random.u8(..3) {
            0 => bytes.truncate(place),
            1 => bytes[place] = *random.choice(b"0189-e.,()[]\"\xff").unwrap(),
            _ => bytes.insert(place, b'9'),
        }
        match crate::bytes::decode(&bytes).and_then(|text| Scenario::parse(&text)) {
            Ok(scenario) => assert!(scenario.road(0.0).cells() >= 8),
            Err(_) => refused += 1,
        }
    }
    assert!((500..1500).contains(&refused));
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text = "// Kühne\n(\n description: \"Kühne\",\n tau_s: 12.5, // slow\n)\n";
    let windows = text.replace('\n', "\r\n");
    let wide = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{windows}");
    let latin = windows.chars().map(|letter| letter as u8).collect();
    for bytes in [
        marked.clone().into_bytes(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        latin,
    ] {
        assert_eq!(from_ron(&crate::bytes::decode(&bytes).unwrap()), from_ron(text));
    }
}

#[test]
fn an_event_changes_a_parameter_on_time() {
    let mut simulation =
        Simulation::new(&from_ron(r#"(density_per_km: 5, events: [Set(at_s: 100, key: "v0_kmh", value: 80)])"#))
            .unwrap();
    let speeds = [100.0, 200.0].map(|time| {
        simulation.advance_to(time).unwrap();
        simulation.summary().max_speed_kmh
    });
    assert!(speeds[0] > 115.0 && speeds[1] < 80.0, "{speeds:?}");
}

#[test]
fn the_scenarios_in_the_docs_run() {
    let pages =
        ["README.md", "docs/scenarios.md"].map(|page| std::fs::read_to_string(in_repository(page)).unwrap()).concat();
    let examples: Vec<&str> = pages.split("```ron").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(examples.len() >= 2);
    for example in examples {
        assert!(run(&from_ron(example)).summary().steps > 0);
    }
}

#[test]
fn a_value_of_the_wrong_type_names_its_field_and_the_type() {
    let cases = [
        ("(features: [Lanes(from_km: 1, to_km: 2, lanes: 1.5)])", "`lanes` is `1.5`, but must be a whole number"),
        ("(features: [Lanes(lanes: -1, from_km: 1, to_km: 2)])", "`lanes` is `-1`, but must be a whole number"),
        (
            "(description: \"a: (\\\"\", // b: [\n features: [Detector(at_km: \"5\")])",
            "`at_km` is `\"5\"`, but must be a number",
        ),
        ("(features: [OnRamp(at_km: 5, flow_per_h: 9, priority: true)])", "`priority` is `true`, but must be a number"),
        ("(features: [Detector(at_km: 5 km)])", "`at_km` is `5 km`, but must be a number"),
        ("(features: Detector(at_km: 5))", "`features` is `Detector(at_km: 5)`, but must be a list"),
        ("(inflow_schedule: [1, 2])", "`inflow_schedule` is `[1, 2]`, but must be a list of pairs"),
        ("(description: 5)", "`description` is `5`, but must be text"),
        ("(events: [Set(at_s: 1, key: tau_s, value: 3)])", "`key` is `tau_s`, but must be text"),
        ("(events: [PaintSpeed(at_s: 1, x_km: 3, speed_kmh: [1])])", "`x_km` is `3`, but must be a list of numbers"),
        ("(compare: [\"model\"])", "`compare` is `[\"model\"]`, but must be keys and values in curly brackets"),
        ("(model: lwr)", "`model` is `lwr`, but must be one of"),
        ("(tau_s: [1])", "`tau_s` is `[1]`, but must be a number"),
        ("(features: [Detector(at_km: 5) Detector(at_km: 6)])", "Expected comma"),
    ];
    for (text, expected) in cases {
        let message = Scenario::from_ron(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn single_keys_win_over_a_set_of_drivers_and_a_priority_is_kept() {
    let scenario =
        from_ron(r#"(tau_s: 12, drivers: "motorway", features: [OnRamp(at_km: 1, flow_per_h: 9, priority: 0.3)])"#);
    assert_eq!([Key::TAU, Key::SPREAD].map(|key| scenario.number(key)), [12.0, 38.0]);
    assert_eq!(scenario.value(Key::DRIVERS).to_string(), "\"custom\"");
    assert!(from_ron(&scenario.to_ron()) == scenario && scenario.to_ron().contains("priority: 0.3"));
    assert_eq!(ring("drivers=motorway drivers=default"), ring(""));
}

#[test]
fn every_number_of_a_feature_is_a_key() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let mut scenario = ring("lanes=3");
        scenario.features = vec![crate::sim::soak::random_feature(&mut random, 1.0, 2.0, 50.0)].into();
        let written = serde_json::to_value(&scenario.features[0]).unwrap();
        let fields = written.as_object().unwrap().values().next().unwrap().as_object().unwrap();
        for (field, number) in fields.iter().filter_map(|(field, value)| Some((field, value.as_f64()?))) {
            let key = Key::named(&format!("features.1.{field}")).unwrap();
            assert_eq!(scenario.number(key), number, "{field}");
            let other = if field == "lanes" { 5.0 } else { 0.99 * number };
            assert_eq!(
                from_ron(&changed(scenario.clone(), &format!("{}={other}", key.name())).to_ron()).number(key),
                other,
                "{field}"
            );
        }
    }
    let light = |more: &str| {
        from_ron(&format!(
            "(model: \"lwr\", duration_s: 200, features: [Detector(at_km: 1), Light(at_km: 5, green_s: 40, red_s: {more})"
        ))
    };
    let by_event = light(r#"9)], events: [Set(at_s: 0, key: "features.2.red_s", value: 70)]"#);
    assert!(run(&by_event).now().states == run(&light("70)]")).now().states);
    for (key, part) in [
        ("features.3.red_s", "It has 2"),
        ("features.1.red_s", "one of `at_km`"),
        ("features.0.red", "`features.1.red_s`"),
    ] {
        let message = by_event.clone().set(key, "5").unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn published_drivers_go_by_the_model_and_carry_what_a_lane_can() {
    for model in crate::model::MODELS.iter().filter(|model| !model.published.is_empty()) {
        let scenario = from_ron(&format!("(drivers: \"published\", model: {:?})", model.name));
        assert_eq!(scenario.value(Key::DRIVERS), "published".into());
        assert_eq!(from_ron(&scenario.to_ron()), scenario);
    }
    for (name, capacity) in [("idm", 1743.0), ("gkt", 2160.0)] {
        let published = from_ron(&format!("(drivers: \"published\", model: {name:?})"));
        assert_near(3600.0 * started(&published).now().diagrams[0].capacity.flow, capacity, 0.01 * capacity, name);
        assert!(published.capacity_note().is_none() && ring(&format!("model={name}")).capacity_note().is_some());
    }
    assert_eq!(from_ron(r#"(headway_s: 1, drivers: "published", model: "idm")"#).number(Key::HEADWAY), 1.0);
}

#[test]
fn choosing_a_model_takes_its_drivers_but_for_the_keys_that_were_set() {
    let mut scenario = ring("tau_s=20");
    scenario.take_model_with_its_drivers(&crate::model::gkt::GKT);
    assert_eq!([Key::TAU, Key::HEADWAY, Key::DESIRED_SPEED].map(|key| scenario.number(key)), [20.0, 1.8, 110.0]);
    scenario.take_model_with_its_drivers(&crate::model::single::IDM);
    assert_eq!([Key::TAU, Key::HEADWAY, Key::DESIRED_SPEED].map(|key| scenario.number(key)), [20.0, 1.6, 120.0]);
    scenario.take_model_with_its_drivers(crate::model::USUAL_FLUID);
    assert_eq!(scenario, ring("tau_s=20"));
}

#[test]
fn compare_holds_one_road_or_a_list_of_up_to_three() {
    let one = from_ron(r#"(compare: {"model": "lwr"})"#);
    assert!(
        one == from_ron(r#"(compare: [{"model": "lwr"}])"#) && one.to_ron().contains(r#"compare: {"model": "lwr"},"#)
    );
    let three = from_ron(
        r#"(events: [Set(at_s: 5, key: "tau_s", value: 9)], compare: [{"model": "lwr"}, {"tau_s": 20}, {"p": 0.5}])"#,
    );
    assert_eq!(from_ron(&three.to_ron()), three);
    let roads = three.compared_roads().unwrap();
    assert_eq!(
        roads.iter().map(|road| (road.number(Key::TAU), road.events.len())).collect::<Vec<_>>(),
        [(10.0, 1), (20.0, 0), (10.0, 1)]
    );
    for (text, cause) in
        [("[{}, {}, {}, {}]", "the limit is 3"), (r#"[{}, {"tau": 1}]"#, "`tau_s`"), ("5", "curly brackets")]
    {
        let refusal = Scenario::parse(&format!("(compare: {text})")).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
