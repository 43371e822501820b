//! The format of lessons, and the numbers that students get.

use crate::lesson::{LESSONS, Lesson, Student, filled, label_of, labelled_quantities, unit_of};
use crate::scenario::Scenario;
use crate::words::fault;

const FIXTURE: &str = include_str!("../../../../tests/fixtures/lesson-version-2.ron");
const VARIED: &str = "features.1.capacity_per_h";

fn with_step(step: &str) -> crate::fault::Result<Lesson> {
    Lesson::from_ron(&format!("(version: 2, title: \"t\", steps: [({step})])"))
}

fn students() -> impl Iterator<Item = Student> {
    (0..1800).map(|number| Student::named(&format!("s{number:04}")).unwrap())
}

/// The expected values come from the same steps in Python.
#[test]
fn a_name_gives_the_same_numbers_in_every_release_and_spelling() {
    let lesson = Lesson::from_ron(FIXTURE).unwrap();
    let number = |name: &str| lesson.numbers(0, &Student::named(name).unwrap())[VARIED];
    assert_eq!(["Student A", "Student B", "Zoë", "学生"].map(number), [800.0, 950.0, 850.0, 750.0]);
    assert_eq!([" student\u{a0} a ", "ZOE\u{308}"].map(number), ["Student A", "Zoë"].map(number));
    assert!(Student::named(" ").is_err() && Student::named(&"x".repeat(101)).is_err());
}

#[test]
fn numbers_and_the_place_of_the_right_choice_are_evenly_spread() {
    let (lesson, mut values, mut places) = (Lesson::from_ron(FIXTURE).unwrap(), [0; 9], [0; 3]);
    for student in students() {
        values[(lesson.numbers(0, &student)[VARIED] as usize - 700) / 50] += 1;
        places[lesson.order_of_choices(1, &student).iter().position(|&choice| choice == 2).unwrap()] += 1;
    }
    // Three standard deviations.
    assert!(values.iter().all(|count| (160..=240).contains(count)), "{values:?}");
    assert!(places.iter().all(|count| (540..=660).contains(count)), "{places:?}");
    let tenths = with_step("vary: {\"p\": (0.1, 0.3, 0.1)}").unwrap();
    let drawn: std::collections::BTreeSet<_> = students().map(|own| tenths.numbers(0, &own)["p"].to_string()).collect();
    assert_eq!(Vec::from_iter(drawn), ["0.1", "0.2", "0.3"]);
}

#[test]
fn a_text_takes_its_keys_values_and_leaves_latex_its_braces() {
    let shown = |text: &str| filled(text, &Scenario::default()).map(|prose| prose.plain());
    assert_eq!(shown(r"{p} of {model}, \{p} `{p}` { x }").unwrap(), "0.9 of navier-stokes, {p} {p} { x }");
    assert_eq!(shown(r"$\frac{V_0}{p} = \frac{tau_s}2$").unwrap(), r"\frac{V_0}{p} = \frac{10}2");
    assert!(fault(&shown("{tau}").unwrap_err()).contains("`tau_s`"));
    assert!(shown("{features.1.at_km}").is_err());
}

#[test]
fn the_text_of_version_1_stays_as_it_was_typed() {
    let text = "# 4*rho*l costs $5-$6,\n  - {sic} <b> \\o/";
    let old = Lesson::from_ron(&format!("(version: 1, title: \"t\", steps: [(text: {text:?})])")).unwrap();
    let again = Lesson::from_ron(&old.to_ron()).unwrap();
    assert_eq!(filled(&again.steps[0].text, &Scenario::default()).unwrap(), crate::prose::Prose::literal(text));
    let unmarked = Lesson::from_ron(&FIXTURE.replace("version: 2,", "")).unwrap();
    assert!(unmarked.steps == Lesson::from_ron(FIXTURE).unwrap().steps);
}

#[test]
fn a_written_lesson_reads_back_the_same() {
    let first = include_str!("../../../../tests/fixtures/lesson-version-1.ron");
    for text in LESSONS.iter().map(|lesson| lesson.1).chain([FIXTURE, first]) {
        let lesson = Lesson::from_ron(text).unwrap();
        let again = Lesson::from_ron(&lesson.to_ron()).unwrap();
        assert!(again.steps == lesson.steps && again.description == lesson.description, "{}", lesson.title);
    }
}

#[test]
fn a_faulty_step_is_refused_with_its_cause() {
    let cases = [
        (r#"vary: {"tau_s": (20, 10, 1)}"#, "`tau_s` cannot vary so"),
        (r#"vary: {"tau_s": (10, 20, 0)}"#, "cannot vary so"),
        (r#"vary: {"tau_s": (10, inf, 1)}"#, "cannot vary so"),
        (r#"vary: {"model": (1, 2, 1)}"#, "cannot vary so"),
        (r#"vary: {"tau": (1, 2, 1)}"#, "`tau_s`"),
        (r#"vary: {"density_per_km": (20, 200, 10)}"#, "step 1: with `density_per_km` = 200"),
        (r#"vary: {"lanes": (1, 2, 0.5)}"#, "with `lanes` = 1.5"),
        (r#"vary: {"features.1.at_km": (1, 2, 1)}"#, "feature"),
        (r#"number: (quantity: "queue", at_s: 1)"#, "`queue_km`"),
        (r#"number: (quantity: "queue_km", within: 5)"#, "`within` is 5.0, but must be from 0 to 1"),
        (r#"number: (quantity: "queue_km"), free_text: true"#, "more than one of"),
        (r#"hint: "$\\fraq12$""#, r"`\fraq` is unknown"),
        (r#"text: "$\Delta$""#, "single backslash"),
        (r#"text: "$\rho$""#, "single backslash"),
    ];
    for (step, words) in cases {
        let said = fault(&with_step(step).err().unwrap_or_else(|| panic!("{step} is taken")));
        assert!(said.contains(words), "{step}: {said}");
    }
    assert!(fault(&Lesson::from_ron(&FIXTURE.replace("version: 2", "version: 3")).err().unwrap()).contains("Update"));
}

#[test]
fn each_labelled_quantity_exists_and_has_the_unit_of_its_name() {
    for quantity in labelled_quantities() {
        assert!(with_step(&format!("number: (quantity: {quantity:?})")).is_ok() && label_of(quantity) != quantity);
    }
    let units = ["total_delay_h", "links.a.throughput_per_h", "max_density_per_km", "viscosity_kmh", "vehicles_out"];
    assert_eq!(units.map(unit_of), ["h", "/h", "/km", "veh·km/h", ""]);
}
