//! Links: what goes in comes out, and a stranger's cannot do harm.

use super::*;
use crate::fault::{Cause, ShareFault};
use crate::key::Kind;
use crate::lesson::{LESSONS, Lesson};
use crate::scenario::{Event, PRESETS};
use crate::share::{Shared, link, packed};

const SITE: &str = "https://example.org/course/jamlab/";

fn link_of(scenario: &Scenario) -> String {
    link(Some(SITE), "mine", scenario, None, String::new()).unwrap()
}

fn refusal(link: &str) -> ShareFault {
    match *Shared::open(link).err().unwrap().cause {
        Cause::Share(fault) => fault,
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_preset_and_lesson_comes_back_from_its_link() {
    for preset in PRESETS {
        let mut scenario = preset.scenario().unwrap();
        scenario.description += " // \"ä\" #: [],\n second line";
        assert_eq!(Shared::open(&link_of(&scenario)).unwrap().scenario, scenario, "{}", preset.name);
    }
    for (name, text) in LESSONS {
        let own = Lesson::from_ron(text).unwrap();
        let (index, last) = (own.steps.len() - 1, own.steps.last().unwrap().scenario().unwrap());
        for source in [name.to_string(), own.source] {
            let shared =
                Shared::open(&link(Some(SITE), name, &last, Some((source, index)), String::new()).unwrap()).unwrap();
            assert_eq!(shared.lesson.map(|(lesson, index)| (lesson.title, index)), Some((own.title.clone(), index)));
        }
    }
}

#[test]
fn a_link_of_version_1_opens_whole() {
    let Shared { scenario, name, lesson, views } =
        Shared::open(include_str!("../../../../tests/fixtures/link-version-1.txt")).unwrap();
    let mut expected = ring("tau_s=12.5 boundary=open");
    expected.features = vec![crate::road::Feature::Detector { at_km: 5.0 }].into();
    expected.events = vec![Event::Brake { at_s: 60.0, at_km: 2.0 }];
    expected.description = "Stau aus dem Nichts".to_owned();
    assert_eq!((scenario, &*name), (expected, "week-3"));
    assert_eq!(lesson.map(|(lesson, index)| (lesson.source, index)), Some(("phantom".to_owned(), 1)));
    assert!(views.contains("maximised:Some(SpaceTime)"));
}

#[test]
fn a_link_outlives_mail_and_any_other_damage_is_noticed() {
    let (scenario, mut random) = (preset("on-ramp", "tau_s=13"), fastrand::Rng::with_seed(1));
    let sound = link_of(&scenario);
    for sent in [
        format!(" <{sound}>\r\n"),
        format!("{sound})."),
        format!("{}\n  {}", &sound[..76], &sound[76..]),
        sound[SITE.len()..].to_owned(),
    ] {
        assert!(crate::share::is_link(&sent) && Shared::open(&sent).unwrap().scenario == scenario, "{sent}");
    }
    for end in 0..sound.len() {
        assert!(Shared::open(&sound[..end]).is_err(), "cut at {end}");
    }
    for _ in 0..300 {
        let (mut changed, place) = (sound.clone(), random.usize(SITE.len()..sound.len()));
        changed.replace_range(place..=place, random.choice(["a", "Z", "9", "-", "_", "%", "#", ".", "ä"]).unwrap());
        assert!(Shared::open(&changed).ok().is_none_or(|shared| shared.scenario == scenario), "{changed}");
    }
    assert_eq!(refusal(SITE), ShareFault::NoScenario);
    assert_eq!(refusal(&sound.replace("#v1.", "#v2.")), ShareFault::NewerVersion { found: 2, known: 1 });
    assert!(link(Some("example.org"), "", &scenario, None, String::new()).is_err());
}

#[test]
fn a_link_can_order_only_so_much() {
    let of = |scenario: &str| refusal(&packed(&format!("(scenario: {:?})", format!("({scenario})"))));
    assert!(matches!(refusal(&packed(&" ".repeat(20_000_000))), ShareFault::TooLarge { .. }));
    assert!(matches!(refusal(&format!("#v1.{}", "A".repeat(200_000))), ShareFault::TooLong { .. }));
    assert!(matches!(of("cells: 50000, duration_s: 86400"), ShareFault::TooMuchWork { .. }));
    assert!(matches!(
        of("cells: 5000, road_km: 100, sample_s: 0.01, duration_s: 86400"),
        ShareFault::TooMuchWork { .. }
    ));
    assert!(matches!(of(r#"model: "idm", road_km: 1000, lanes: 10"#), ShareFault::TooMuchRoad { .. }));
    let heavier_later = r#"road_km: 1000, lanes: 10, events: [Set(at_s: 1, key: "model", value: "idm")]"#;
    assert!(matches!(of(heavier_later), ShareFault::TooMuchRoad { .. }));
    assert!(matches!(
        of(&format!("events: [{}]", "Brake(at_s: 1, at_km: 1),".repeat(3000))),
        ShareFault::TooManyEvents { .. }
    ));
    let lesson = r#"(title: "t", steps: [(set: {"cells": 50000, "duration_s": 86400})])"#;
    assert!(matches!(
        refusal(&packed(&format!("(scenario: \"()\", lesson: ({lesson:?}, 1))"))),
        ShareFault::TooMuchWork { .. }
    ));
    assert_eq!(Shared::open(&packed(r#"(name: "../../a\nb", scenario: "()")"#)).unwrap().name, "ab");
}

#[test]
fn a_link_to_any_mix_of_keys_opens_or_is_refused() {
    let (mut random, keys, mut opened) = (fastrand::Rng::with_seed(2), Vec::from_iter(Key::all()), 0);
    for _ in 0..400 {
        let mut scenario = random.choice(PRESETS).unwrap().scenario().unwrap();
        for key in (0..4).map(|_| keys[random.usize(..keys.len())]).chain([Key::MODEL]).collect::<Vec<_>>() {
            let value: crate::key::Value = match key.spec().kind {
                Kind::Number { allowed, .. } | Kind::Count { allowed, .. } => {
                    if random.bool() { allowed.0 } else { allowed.1 }.into()
                }
                Kind::Choice(names) => (*random.choice(names).unwrap()).into(),
                Kind::Switch => random.bool().into(),
                Kind::Formula(_) => "V₀ * (1 - ρ*l)^2\n".into(),
            };
            let _ = scenario.set_value(key, value);
        }
        if let Ok(link) = link(Some(SITE), "", &scenario, None, String::new()) {
            assert_eq!(Shared::open(&link).unwrap().scenario, scenario);
            opened += 1;
        }
    }
    assert!((40..360).contains(&opened), "{opened}");
}

#[test]
fn an_address_of_the_readers_own_machine_is_known() {
    let own = [
        "http://localhost:8000/",
        "HTTP://Localhost",
        "http://a.localhost/",
        "http://127.0.0.1/",
        "http://[::1]:80/",
        "http://[::1]/",
        "http://0.0.0.0:1",
        "file:///x",
    ];
    let others = ["https://example.org/localhost/", "http://localhost.example.org/", "http://192.168.0.7:8000/"];
    assert!(own.into_iter().all(crate::share::is_local) && !others.into_iter().any(crate::share::is_local));
}
