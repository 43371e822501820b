//! Runs a lesson, to see that what it says is so.

use crate::analysis::stability::Theory;
use crate::fault::{Fault, LessonFault, Place, Result};
use crate::key::Key;
use crate::lesson::{Check, Lesson, Observed, Step, Trial, apply};
use crate::sim::Simulation;
use crate::units::PER_KM;
use rayon::prelude::*;

/// The checks that fail at the end of a trial.
fn failed_checks(step: &Step, trial: &Trial, checks: &[Check]) -> Result<Vec<Fault>> {
    let mut scenario = step.scenario()?;
    apply(&mut scenario, &trial.set)?;
    scenario.events.extend(trial.events.iter().cloned());
    let mut simulation = Simulation::start(&scenario)?;
    simulation.run_to(trial.at_s)?;
    let now = &simulation.picture();
    let bins = if step.sample { Some(crate::data::sample()?.bins()?) } else { None };
    let theory = Theory::of(&now.settings, now.settings.number(Key::DENSITY) * PER_KM);
    let seen = Observed { now, readout: &simulation.readout(), theory: &theory, bins: bins.as_ref() };
    let describe = |check: &Check| {
        Fault::from(LessonFault::FalseCheck {
            name: check.0.clone(),
            found: seen.value(&check.0),
            range: (check.1, check.2),
        })
    };
    Ok(checks.iter().filter(|check| !seen.meets(check)).map(describe).collect())
}

fn step_faults(step: &Step) -> Vec<Fault> {
    let failures = |place: Place, trial: &Trial, checks: &[Check]| {
        let failures = failed_checks(step, trial, checks).unwrap_or_else(|error| vec![error]);
        failures.into_iter().map(move |failure| failure.within(place.clone()))
    };
    let mut faults: Vec<Fault> = step
        .facts
        .iter()
        .enumerate()
        .flat_map(|(index, fact)| failures(Place::Fact(index + 1), fact, &fact.checks))
        .collect();
    if let Some((goal, solution)) = step.goal.as_ref().and_then(|goal| Some((goal, goal.solution.as_ref()?))) {
        faults.extend(failures(Place::Goal, solution, &[&goal.checks[..], &solution.checks].concat()));
        if failures(Place::Goal, &Trial { at_s: solution.at_s, ..Trial::default() }, &goal.checks).count() == 0 {
            faults.push(LessonFault::IdleGoal.into());
        }
    }
    faults
}

pub fn faults(lesson: &Lesson) -> Vec<Fault> {
    let of_step = |(index, step): (usize, &Step)| {
        step_faults(step).into_iter().map(move |fault| fault.within(Place::Step(index + 1)))
    };
    lesson.steps.par_iter().enumerate().flat_map_iter(of_step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::Value;
    use crate::lesson::LESSONS;
    use crate::scenario::{Event, Scenario};
    use crate::sim::{Command, Player};
    use std::time::Duration;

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
                let said = format!(
                    "{} {} {}",
                    step.explanation,
                    step.choices[step.answer - 1],
                    goal.map_or("", |goal| &goal.praise)
                )
                .replace(',', "");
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

    #[test]
    fn a_false_fact_and_a_wrong_name_are_found() {
        let lesson =
            |check: &str| Lesson::from_ron(&format!("(title: \"\", steps: [(facts: [(at_s: 1, checks: [{check}])])])"));
        assert!(crate::words::fault(&faults(&lesson("(\"capacity_per_h\", 0, 2000)").unwrap())[0]).contains("is 2276"));
        assert!(crate::words::fault(&lesson("(\"capacity\", 0, 1)").err().unwrap()).contains("`capacity_per_h`"));
    }

    #[test]
    fn a_lesson_of_format_version_1_and_the_guides_example_open() {
        let guide = std::fs::read_to_string("docs/teaching.md").unwrap();
        for text in [
            include_str!("../../tests/fixtures/lesson-version-1.ron"),
            guide.split("```ron").nth(1).unwrap().split("```").next().unwrap(),
        ] {
            let lesson = Lesson::from_ron(text).unwrap();
            assert!(faults(&lesson).is_empty() && lesson.steps[0].goal.is_some(), "{:?}", faults(&lesson));
        }
    }
}
