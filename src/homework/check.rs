//! Runs a lesson, to see that what it says is so. A step with varied keys is run at the ends of their ranges.

use super::trial::{observe, right_value};
use crate::fault::{Fault, LessonFault, Place};
use crate::job::Progress;
use crate::language::{decimal, say, tr};
use crate::lesson::answer::LEAST_TOLERANCE;
use crate::lesson::{Check, Lesson, Numbers, Observed, Step, Trial, rounded, unit_of};

#[derive(Default)]
pub struct Findings {
    pub faults: Vec<Fault>,
    /// For each step with a number, how far its right values lie apart.
    pub notes: Vec<String>,
}

/// The checks that fail at the end of a trial.
async fn failures(
    step: &Step,
    numbers: &Numbers,
    trial: &Trial,
    checks: &[Check],
    progress: Progress<'_>,
) -> Vec<Fault> {
    let failed = |seen: &Observed<'_>| {
        let describe = |(name, low, high): &Check| {
            Fault::from(LessonFault::FalseCheck { name: name.clone(), found: seen.value(name), range: (*low, *high) })
        };
        checks.iter().filter(|check| !seen.meets(check)).map(describe).collect()
    };
    observe(step, numbers, trial, progress, failed).await.unwrap_or_else(|fault| vec![fault])
}

/// The faults of a step with these numbers, and its right value.
async fn tried(step: &Step, numbers: &Numbers, progress: Progress<'_>) -> (Vec<Fault>, Option<f64>) {
    let (mut faults, mut right) = (Vec::new(), None);
    faults.extend(step.choices.iter().any(|choice| choice.trim().is_empty()).then(|| LessonFault::EmptyChoice.into()));
    for (index, fact) in step.facts.iter().enumerate() {
        let failed = failures(step, numbers, fact, &fact.checks, progress).await;
        faults.extend(failed.into_iter().map(|fault| fault.within(Place::Fact(index + 1))));
    }
    if let Some((goal, solution)) = step.goal.as_ref().and_then(|goal| Some((goal, goal.solution.as_ref()?))) {
        let failed = failures(step, numbers, solution, &[&goal.checks[..], &solution.checks].concat(), progress).await;
        faults.extend(failed.into_iter().map(|fault| fault.within(Place::Goal)));
        let idle = Trial { at_s: solution.at_s, ..Trial::default() };
        if failures(step, numbers, &idle, &goal.checks, progress).await.is_empty() {
            faults.push(LessonFault::IdleGoal.into());
        }
    }
    if let Some(number) = &step.number {
        right = right_value(step, number, numbers, progress).await.map_err(|fault| faults.push(fault)).ok();
    }
    let place = || (!numbers.is_empty()).then(|| Place::Numbers(numbers.clone().into_iter().collect()));
    (faults.into_iter().map(|fault| place().into_iter().fold(fault, Fault::within)).collect(), right)
}

fn note(index: usize, step: &Step, values: &[f64]) -> Option<String> {
    let (number, step, is_varied) = (step.number.as_ref()?, index + 1, !step.vary.is_empty());
    let (low, high) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
    let [from, to] = [low, high].map(|value| {
        format!("{} {}", decimal(rounded(value, 4).to_string()), unit_of(&number.quantity)).trim_end().to_owned()
    });
    let range = match from == to {
        true => say!("Step {step}: the right value is {from}.", step, from),
        false => say!("Step {step}: the right value is from {from} to {to}.", step, from, to),
    };
    let warning = match () {
        () if values.iter().any(|value| value.abs() < LEAST_TOLERANCE) => tr("Where it is 0, no error is allowed."),
        () if is_varied && high - low <= number.within * (high.abs() + low.abs()) => {
            tr("One answer passes at both ends of the ranges.")
        }
        () => "",
    };
    Some(format!("{range} {warning}").trim_end().to_owned())
}

pub async fn findings(lesson: &Lesson, progress: Progress<'_>) -> Findings {
    let ends = |(index, step): (usize, &Step)| step.ends().into_iter().map(move |numbers| (index, numbers));
    let cases = Vec::from_iter(lesson.steps.iter().enumerate().flat_map(ends));
    let work = cases.iter().map(|(index, numbers)| tried(&lesson.steps[*index], numbers, progress));
    let (mut findings, mut values) = (Findings::default(), vec![Vec::new(); lesson.steps.len()]);
    for (&(index, _), (faults, right)) in cases.iter().zip(progress.all_counted(work.collect()).await) {
        findings.faults.extend(faults.into_iter().map(|fault| fault.within(Place::Step(index + 1))));
        values[index].extend(right);
    }
    findings
        .notes
        .extend(lesson.steps.iter().enumerate().filter_map(|(index, step)| note(index, step, &values[index])));
    findings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::stability::Theory;
    use crate::job::finish;
    use crate::key::{Key, Value};
    use crate::lesson::{LESSONS, apply};
    use crate::scenario::{Event, Scenario};
    use crate::sim::{Command, Player};
    use crate::units::PER_KM;
    use rayon::prelude::*;
    use std::time::Duration;

    fn faults(lesson: &Lesson) -> Vec<Fault> {
        finish(async |progress| findings(lesson, progress).await).faults
    }

    #[test]
    fn every_lesson_holds() {
        let found: Vec<_> = LESSONS
            .iter()
            .map(|(name, text)| (name, faults(&Lesson::from_ron(text).unwrap())))
            .filter(|lesson| !lesson.1.is_empty())
            .collect();
        assert!(found.is_empty(), "{found:#?}");
    }

    /// Whether any frame shows the goal to a user who follows the solution, on a machine with frames this far apart.
    fn is_reached_when_played(step: &Step, frame_time: Duration) -> bool {
        let Some((goal, solution)) = step.goal.as_ref().and_then(|goal| Some((goal, goal.solution.as_ref()?))) else {
            return true;
        };
        let (mut player, mut solved) = (Player::new(step.pace.unwrap_or(60.0)), step.scenario().unwrap());
        apply(&mut solved, &solution.set).unwrap();
        solved.events.extend(solution.events.iter().cloned());
        let keys: Vec<Key> = solution.set.keys().map(|name| Key::named(name).unwrap()).collect();
        if !step.restarts && keys.iter().all(|key| key.is_live() && *key != Key::MODEL) {
            // The sliders appear with the explanation, and act on the running road.
            let moves = keys.iter().map(|&key| Event::set(key, solved.value(key)).at(step.facts[0].at_s));
            let events = moves.chain(solved.events.iter().cloned()).collect();
            solved = Scenario { events, ..step.scenario().unwrap() };
        }
        let bins = step.sample.then(|| crate::data::sample().unwrap().bins().unwrap());
        let mut last = solved.settings();
        apply(&mut last, &solution.set).unwrap();
        let theory = Theory::of(&last, last.number(Key::DENSITY) * PER_KM);
        [Command::PauseAtEnd(step.pauses_at_end()), Command::Load(Box::new(solved))]
            .into_iter()
            .for_each(|command| player.send(command));
        player.tick(frame_time, Duration::ZERO);
        loop {
            player.tick(frame_time, Duration::from_secs(100));
            let frame = player.take_frame().unwrap();
            let seen =
                Observed { now: &frame.roads[0].0, readout: &frame.roads[0].1, theory: &theory, bins: bins.as_ref() };
            let is_reached = goal.checks.iter().all(|check| seen.meets(check));
            if is_reached
                || !frame.is_playing
                || frame.halt.is_some()
                || frame.clock > step.facts[0].at_s + 2.0 * solution.at_s + 60.0
            {
                return is_reached;
            }
        }
    }

    #[test]
    fn every_goal_is_reached_through_the_player_at_its_pace() {
        let missed = |(name, text): &(&str, &str)| {
            let steps = Lesson::from_ron(text).unwrap().steps;
            let is_missed = |index: &usize| !is_reached_when_played(&steps[*index], Duration::from_millis(173));
            (0..steps.len()).filter(is_missed).map(|index| format!("{name}, step {}", index + 1)).collect::<Vec<_>>()
        };
        assert_eq!(LESSONS.par_iter().flat_map(missed).collect::<Vec<_>>(), [""; 0]);
    }

    /// So that no figure in a lesson goes unchecked.
    #[test]
    fn every_number_in_an_answer_is_backed_by_a_fact_or_a_setting() {
        for (name, text) in LESSONS {
            for step in Lesson::from_ron(text).unwrap().steps {
                let goal = step.goal.as_ref();
                let words =
                    |text: &str| String::from_iter(text.replace("$$", "$").split('$').step_by(2)).replace(',', "");
                if step.number.is_some() {
                    assert!(
                        !words(&step.explanation).contains(char::is_numeric),
                        "{name}: each student has other numbers"
                    );
                    continue;
                }
                assert!(
                    !step.facts.is_empty() && step.choices.len() > 1 && goal.is_none_or(|goal| goal.solution.is_some()),
                    "{name}"
                );
                let trials: Vec<&Trial> =
                    step.facts.iter().chain(goal.and_then(|goal| goal.solution.as_ref())).collect();
                let checks =
                    trials.iter().flat_map(|trial| &trial.checks).chain(goal.iter().flat_map(|goal| &goal.checks));
                let mut ranges: Vec<(f64, f64)> = checks
                    .flat_map(|&(_, low, high)| [(low, high), (-high, -low)])
                    .filter(|(low, high)| high - low <= 0.3 * high.abs().max(10.0))
                    .collect();
                let settings = trials
                    .iter()
                    .flat_map(|trial| trial.set.values())
                    .chain(step.set.values())
                    .filter_map(|value| if let Value::Number(number) = value { Some(*number) } else { None });
                let times = trials.iter().map(|trial| trial.at_s / 60.0);
                ranges.extend(
                    settings
                        .chain(times)
                        .chain([step.scenario().unwrap().number(Key::DENSITY)])
                        .map(|number| (number, number)),
                );
                let said = words(&format!(
                    "{} {} {}",
                    step.explanation,
                    step.choices[step.answer - 1],
                    goal.map_or("", |goal| &goal.praise)
                ));
                for number in said
                    .split(|letter: char| !letter.is_ascii_digit() && letter != '.')
                    .filter_map(|word| word.trim_end_matches('.').parse::<f64>().ok())
                {
                    assert!(
                        ranges.iter().any(|(low, high)| (*low..=*high).contains(&number)),
                        "{name}: nothing backs {number} in {said:?}"
                    );
                }
            }
        }
    }

    /// Each by the formula that its step gives, from the student's numbers and from what they read in the window.
    fn by_hand(lesson: &str, [x, y]: [f64; 2], read: impl Fn(&str) -> f64) -> f64 {
        let queue = |flow: f64| 120.0 - flow / 18.0;
        match lesson {
            "diagram" => 18.0 * (120.0 - x),
            "shocks" => 0.5 * (1200.0 - x) / (queue(x) - 1200.0 / 90.0),
            "light" => -x / (120.0 - x / 90.0),
            "delay" => 900.0 * (x / 3600.0).powi(2),
            "truck" => 18.0 * 120.0 / (x + 18.0),
            "networks" => 600.0 * (1.0 - x) / x,
            "streets" => 40.0 + (x + 6.0).powi(2) / (2.0 * (x + 33.0) * (1.0 - 600.0 / 1800.0)),
            "phantom" => 21.0 * 7.0 / x,
            "metastability" => 10.0 * (x - 10.0) / 80.0,
            "bottlenecks" => (x - 1200.0) / (queue(1200.0) - x / 90.0) / 3.0,
            "metering" => (800.0 - x) / 3.0,
            "fitting" => -x / (125.0 - x / 100.0),
            "own-model" => 1000.0 * x / (4.0 * y),
            "drivers" => 3.6 * (1000.0 / x - 7.0) / 1.2,
            "boltzmann" => 120.0 - 3.6 * 7.0 * x / 1000.0 * (read("max_spread_kmh") / 3.6).powi(2),
            "variance" => {
                let loss = (120.0 - read("min_speed_kmh")) / std::f64::consts::PI.sqrt();
                loss.hypot(45.0) - loss
            }
            "local" => 950.0 / x,
            "daganzo" => 3f64.sqrt() * x,
            "derivation" => {
                let speed = read("min_speed_kmh") / 3.6;
                3.6 * ((120.0 / 3.6 - speed) * (1000.0 / x - 7.0 - 0.6 * speed) / 7.0).sqrt()
            }
            other => panic!("{other} has no formula"),
        }
    }

    #[test]
    fn every_lesson_asks_for_a_number_that_its_formula_gives() {
        for (name, text) in LESSONS {
            let step = Lesson::from_ron(text).unwrap().steps.pop().unwrap();
            let number = step.number.as_ref().unwrap();
            let trial = Trial { at_s: number.at_s, ..Trial::default() };
            // The share of a lane is only read from a plot.
            for numbers in step.ends().iter().filter(|_| *name != "lanes") {
                let own = [numbers.values().next(), numbers.values().last()].map(|value| *value.unwrap());
                let compare = |seen: &Observed<'_>| {
                    (seen.value(&number.quantity).unwrap(), by_hand(name, own, |name| seen.value(name).unwrap()))
                };
                let (right, found) =
                    finish(async |progress| observe(&step, numbers, &trial, progress, compare).await).unwrap();
                assert!((found / right - 1.0).abs() < 0.8 * number.within, "{name} with {own:?}: {found} for {right}");
            }
        }
    }

    #[test]
    fn the_course_in_the_manual_has_the_lessons_in_their_order() {
        let course = std::fs::read_to_string("docs/course.md").unwrap();
        let names = course
            .lines()
            .filter(|line| line.starts_with("| "))
            .filter_map(|row| row.split('|').nth(2)?.split('`').nth(1));
        assert_eq!(Vec::from_iter(names), Vec::from_iter(LESSONS.iter().map(|lesson| lesson.0)));
    }

    #[test]
    fn a_false_fact_and_a_wrong_name_are_found() {
        let lesson =
            |check: &str| Lesson::from_ron(&format!("(title: \"\", steps: [(facts: [(at_s: 1, checks: [{check}])])])"));
        assert!(crate::words::fault(&faults(&lesson("(\"capacity_per_h\", 0, 2000)").unwrap())[0]).contains("is 2276"));
        assert!(crate::words::fault(&lesson("(\"capacity\", 0, 1)").err().unwrap()).contains("`capacity_per_h`"));
    }

    #[test]
    fn the_ends_of_each_range_are_tried() {
        let found = |step: &str| {
            let lesson =
                Lesson::from_ron(&format!("(title: \"\", steps: [(preset: \"bottleneck\", {step})])")).unwrap();
            let findings = finish(async |progress| findings(&lesson, progress).await);
            findings.faults.iter().map(crate::words::fault).chain(findings.notes).collect::<Vec<_>>().join("\n")
        };
        let vary = r#"vary: {"features.1.capacity_per_h": (700, 1330, 100)}"#;
        let said = found(&format!(r#"{vary}, facts: [(at_s: 600, checks: [("queue_km", 0.1, 9)])]"#));
        assert_eq!(
            said,
            "step 1: with `features.1.capacity_per_h` = 1300: fact 1: `queue_km` is 0.000, not from 0.1 to 9"
        );
        assert!(
            found(&format!(r#"{vary}, number: (quantity: "queue_tail_km", at_s: 600)"#))
                .contains("has no value at 600 s")
        );
        assert!(found(r#"choices: ["a", ""], answer: 1"#).contains("a choice is empty"));
        assert!(found(&format!(r#"{vary}, number: (quantity: "queue_km", at_s: 600)"#)).contains("Where it is 0"));
        assert!(
            found(&format!(r#"{vary}, number: (quantity: "capacity_per_h")"#)).contains("1800 /h. One answer passes")
        );
    }

    #[test]
    fn a_lesson_of_format_version_1_and_the_guides_example_open() {
        let guide = std::fs::read_to_string("docs/lessons.md").unwrap();
        for text in [
            include_str!("../../tests/fixtures/lesson-version-1.ron"),
            guide.split("```ron").nth(1).unwrap().split("```").next().unwrap(),
        ] {
            let lesson = Lesson::from_ron(text).unwrap();
            assert!(faults(&lesson).is_empty() && lesson.steps[0].goal.is_some(), "{:?}", faults(&lesson));
        }
    }
}
