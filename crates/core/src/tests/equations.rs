//! The equations that are shown, against those that are solved.

use super::*;
use crate::analysis::terms::{Equations, key_of};
use crate::formula::Formula;
use crate::model::{Ability, DiagramKind, Line, MODELS, PassingLaw};
use rayon::prelude::*;

#[test]
fn every_formula_can_be_read() {
    for (model, diagram) in MODELS.iter().flat_map(|model| (0..4).map(move |index| (model, index))) {
        let settings = ring(&format!(
            "model={} diagram={} passing={}",
            model.name,
            DiagramKind::NAMES[diagram],
            PassingLaw::NAMES[diagram]
        ));
        for line in settings.parameters().equations() {
            let texts: Vec<&str> = match line {
                Line::Balance(left, right) => left.iter().chain(right).map(|term| term.1).collect(),
                Line::Definition(text) => text.split(" = ").collect(),
                Line::Remark(_) | Line::Typed(_) => Vec::new(),
            };
            assert!(texts.iter().all(|text| Formula::parse(text).is_ok()), "{texts:?}");
        }
    }
}

#[test]
fn the_equations_show_just_the_parameters_that_have_an_effect() {
    for model in MODELS {
        let settings = ring(&format!("model={}", model.name));
        let texts = |line: Line| match line {
            Line::Balance(left, right) => left.iter().chain(right).map(|term| term.1).collect(),
            Line::Definition(text) | Line::Remark(text) => text.to_owned(),
            Line::Typed(role) => role.shown(&role.text(&settings.values), &settings.values).unwrap().to_string(),
        };
        let text: String = settings.parameters().equations().into_iter().map(texts).collect::<Vec<String>>().concat();
        let symbols =
            text.split(['[', ']']).skip(1).step_by(2).filter(|&bracketed| !["s", "m^2/s"].contains(&bracketed));
        let shown: Vec<Key> = symbols.map(|symbol| key_of(symbol).unwrap()).collect();
        for key in Key::all().filter(|key| key.is_parameter()) {
            assert_eq!(shown.contains(&key), settings.uses(key), "{key:?} in {}", model.name);
        }
    }
}

#[test]
fn a_slider_lights_the_terms_that_depend_on_it() {
    let equations = Equations::of(&ring("").parameters());
    let lit = |key| {
        equations.balances[1]
            .terms
            .iter()
            .filter(|term| equations.involves(&term.1, key))
            .map(|term| term.0)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [lit(Key::TAU), lit(Key::PASSING_EXPONENT), lit(Key::VISCOSITY)],
        [["relaxation"], ["braking"], ["pressure"]]
    );
    assert_eq!(lit(Key::VEHICLE_LENGTH), ["pressure", "braking"]);
}

/// Each term must matter for the test to see it, so the wave is steep, out of equilibrium, and meets a speed limit.
#[test]
fn the_shown_terms_add_up_to_what_the_solver_does() {
    MODELS.par_iter().filter(|model| !model.can(Ability::Distribution) && !model.can(Ability::Vehicles)).for_each(
        |model| {
            let mut scenario = ring(&format!(
                "model={} disturbance=sine amplitude=0.3 road_km=1 cells=1000 sample_s=0.01 viscosity_kmh=200",
                model.name
            ));
            if model.can(Ability::OwnVariance) {
                scenario.features.push(crate::road::Feature::speed_limit(0.3, 0.8, 110.0));
            }
            scenario.events = vec![crate::scenario::Event::set(Key::DESIRED_SPEED, 125.0)];
            let mut simulation = started(&scenario);
            let [before, now, after] = [0.99, 1.0, 1.01].map(|time| {
                simulation.advance_to(time).unwrap();
                simulation.now().clone()
            });
            let equations = Equations::of(&scenario.parameters());
            for balance in &equations.balances {
                let field = ["ρ", "V", "Θ", "C"].iter().position(|field| *field == balance.field()).unwrap();
                let terms: Vec<Vec<f64>> =
                    (0..balance.terms.len()).map(|index| equations.term(&now, balance, index).unwrap()).collect();
                let size = |values: &dyn Fn(usize) -> f64| {
                    [100, 290, 450, 600, 950].into_iter().map(|cell| values(cell).abs()).sum::<f64>()
                };
                let change =
                    |cell: usize| (after.states[cell].to_array()[field] - before.states[cell].to_array()[field]) / 0.02;
                let miss = size(&|cell| change(cell) - terms[0][cell]);
                for (term, values) in balance.terms.iter().zip(&terms) {
                    let own = size(&|cell| values[cell]);
                    assert!(
                        miss < 0.2 * own && miss < 0.02 * size(&change),
                        "{}, {}, {}: {own} beside a miss of {miss}",
                        model.name,
                        balance.field(),
                        term.0
                    );
                }
            }
        },
    );
}
