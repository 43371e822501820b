//! Typed laws and models, against exact answers and against the built-in ones.

use super::*;
use crate::analysis::linear::Linearisation;
use crate::analysis::stability::Theory;
use crate::model::custom::Role;
use crate::model::{Capacity, Model};
use crate::{Event, Simulation, words};
use num_complex::Complex64;
use std::f64::consts::{E, TAU};

/// The scenario with a copy of its law or model in the place of the built-in one.
fn copied(built_in: &Scenario, role: Role) -> Scenario {
    let mut typed = built_in.clone();
    assert!(role.copy(&typed.parameters()).is_some());
    built_in.copying(role).iter().for_each(|event| event.change(&mut typed).unwrap());
    assert!(typed.roles().any(|own| own == role));
    typed
}

fn law(formula: &str, more: &str) -> String {
    format!(r#"(model: "lwr", diagram: "formula", speed_formula: "{formula}", {more})"#)
}

fn fluid(formula: &str) -> String {
    format!(
        r#"(model: "custom-fluid", diagram: "greenshields", acceleration_formula: "{formula}", road_km: 4, cells: 200)"#
    )
}

fn refusal(text: &str) -> String {
    Scenario::from_ron(text).unwrap_err().to_string()
}

fn notes(text: &str) -> String {
    from_ron(text).formula_notes().iter().map(|note| words::remark(note) + "\n").collect()
}

/// In density and in speed, as a share of the largest value.
fn largest_difference(first: &Scenario, second: &Scenario) -> f64 {
    let [first, second] = [first, second].map(|scenario| run(scenario).now().states.clone());
    let of_field = |field: usize| {
        let values = first.iter().zip(&second).map(|(a, b)| (a.to_array()[field], b.to_array()[field]));
        values.clone().map(|(a, b)| (a - b).abs()).fold(0.0, f64::max) / values.map(|pair| pair.0).fold(0.0, f64::max)
    };
    of_field(0).max(of_field(1))
}

#[test]
fn underwood_has_its_capacity_at_the_critical_density() {
    let scenario =
        from_ron(&law("V₀·exp(−ρ/ρ_c)", r#"parameters: [Parameter(name: "rho_c", value: 30, unit: "1/km")]"#));
    for critical in [30.0, 55.0] {
        let capacity = Capacity::of(&*model(&changed(scenario.clone(), &format!("parameters.rho_c={critical}"))), 7.0);
        assert_near(3600.0 * capacity.flow, 120.0 * critical / E, 1e-4, "capacity");
        assert_near(1000.0 * capacity.density, critical, 0.01, "critical density");
    }
}

#[test]
fn typed_laws_give_the_results_of_the_built_in_ones() {
    for (role, changes) in [
        (Role::Speed, "model=lwr diagram=greenshields amplitude=1"),
        (Role::Speed, "model=kuhne diagram=greenshields density_per_km=70"),
        (Role::Speed, "model=arz diagram=kerner-konhauser duration_s=300"),
        (Role::Passing, ""),
        (Role::Passing, "model=payne passing_exponent=4.5 duration_s=300"),
        (Role::Passing, "model=paveri-fontana-reduced passing=linear cells=50 duration_s=60"),
    ] {
        let built_in = ring(&format!("road_km=4 cells=200 {changes}"));
        assert_near(largest_difference(&built_in, &copied(&built_in, role)), 0.0, 1e-6, changes);
    }
    // Particles draw lots, which would magnify the last digit.
    let particles = ring("model=paveri-fontana-particles");
    let Model::Single(typed) = model(&copied(&particles, Role::Passing)) else { panic!() };
    assert_near(typed.hindrance(0.3), 1.0 - 0.9 / (1.0 + 1.2f64.powi(6)), 1e-9, "particles");
    let triangle = ring("model=lwr diagram=triangular capacity_per_h=2000");
    assert_near(3600.0 * Capacity::of(&*model(&copied(&triangle, Role::Speed)), 7.0).flow, 2000.0, 3.0, "triangle");
}

#[test]
fn typed_drivers_take_the_trajectories_of_the_built_in_ones() {
    for (name, changes) in [
        ("phantom-jam", "model=idm density_per_km=45 road_km=2"),
        ("phantom-jam", "model=idm drivers=published density_per_km=35 road_km=2"),
        ("phantom-jam", "model=idm headway_s=0.3 lanes=2 truck_share=0.2 road_km=2"),
        ("on-ramp", "model=idm"),
        ("phantom-jam", "model=optimal-velocity tau_s=1 density_per_km=35 road_km=2"),
        ("phantom-jam", "model=optimal-velocity diagram=greenshields tau_s=3 density_per_km=60 road_km=2"),
        ("phantom-jam", "model=full-velocity-difference drivers=published road_km=2"),
    ] {
        let built_in = preset(name, &format!("{changes} duration_s=300"));
        let [first, second] = [built_in.clone(), copied(&built_in, Role::Following)].map(|scenario| run(&scenario));
        assert_eq!(vehicles(&first).len(), vehicles(&second).len(), "{changes}");
        for (own, other) in vehicles(&first).iter().zip(vehicles(&second)) {
            assert_near(other.front, own.front, 1e-6, changes);
        }
    }
}

#[test]
fn typed_fluids_agree_with_the_built_in_ones_while_smooth_and_in_their_growth_rates() {
    for name in ["kuhne", "kerner-konhauser", "payne", "phillips", "arz", "speed-gradient"] {
        let changes =
            "diagram=kerner-konhauser density_per_km=35 tau_s=20 disturbance=sine amplitude=0.1 duration_s=100";
        let built_in = ring(&format!("model={name} {changes}"));
        let typed = copied(&built_in, Role::Fluid);
        assert_near(largest_difference(&built_in, &typed), 0.0, 0.005, name);
        for density in [0.01, 0.035, 0.06] {
            for (own, other) in Theory::of(&built_in, density).modes.iter().zip(Theory::of(&typed, density).modes) {
                assert_near(
                    other.1.growth,
                    own.1.growth,
                    0.01 * own.1.growth.abs() + 1e-8,
                    format!("{name} at {density}"),
                );
            }
        }
    }
}

#[test]
fn a_typed_payne_model_has_the_shocks_of_the_built_in_one() {
    let built_in =
        ring("model=payne diagram=kerner-konhauser density_per_km=35 amplitude=0.5 road_km=4 cells=800 duration_s=900");
    let [own, other] = [built_in.clone(), copied(&built_in, Role::Fluid)].map(|scenario| run(&scenario).summary());
    assert!(own.max_speed_kmh - own.min_speed_kmh > 50.0);
    assert_near(other.wave_speed_kmh.unwrap(), own.wave_speed_kmh.unwrap(), 0.5, "wave speed");
}

/// Each formula has a term that only the explicit rest, or only the terms beside the pressure, can carry.
#[test]
fn a_small_wave_grows_in_the_solver_as_the_theory_says() {
    for more in [
        "+ 200[m^3/s^2] * rho_xx / rho * 20 + 800[m^2/s] * V_xx",
        "+ 8[m/s] * V_x - 0.3 * V^2 * rho_x / rho",
        "- 5[m/s] * V_x",
    ] {
        let text = fluid(&format!("(Ve - V)/tau - 30[m^2/s^2] * rho_x/rho {more}"));
        let scenario = changed(from_ron(&text), "disturbance=sine waves=2 amplitude=1e-5 density_per_km=60 cells=400");
        let mut simulation = started(&scenario);
        let [early, late] = [100.0, 200.0].map(|time| {
            simulation.advance_to(time).unwrap();
            let cells = simulation.now().states.iter().enumerate();
            cells
                .map(|(cell, state)| Complex64::from_polar(state.density - 0.06, TAU * cell as f64 / 200.0))
                .sum::<Complex64>()
                .norm()
        });
        let growth = Linearisation::new(&model(&scenario), &scenario.parameters(), 0.06).mode(2000.0).growth;
        assert_near((late / early).ln() / 100.0, growth, 0.02 * growth.abs(), more);
    }
}

/// On Greenshields' line dVₑ/ds = V₀l/s², here 0.373 a second.
#[test]
fn the_full_velocity_difference_model_is_unstable_where_its_criterion_says() {
    let text = r#"(model: "custom-following", diagram: "greenshields", density_per_km: 40, road_km: 2, tau_s: 4,
        acceleration_formula: "(Ve - v)/τ + λ*dv", parameters: [Parameter(name: "lambda", value: 1, unit: "1/s")])"#;
    let road = |factor: f64| {
        changed(from_ron(text), &format!("parameters.lambda={}", factor * (120.0 / 3.6 * 7.0 / 625.0 - 0.125)))
    };
    for (factor, grows) in [(1.01, false), (0.99, true)] {
        assert_eq!(
            Linearisation::new(&model(&road(factor)), &road(factor).parameters(), 0.04).mode(1e4).growth > 0.0,
            grows
        );
    }
    let [calm, wild] =
        [1.4, 0.5].map(|factor| run(&road(factor)).summary()).map(|end| end.max_speed_kmh - end.min_speed_kmh);
    assert!(calm < 3.0 && wild > 30.0, "{calm} and {wild}");
}

#[test]
fn the_equilibrium_is_where_the_acceleration_vanishes() {
    let scenario = from_ron(&fluid("(V0 - V)/tau - rho * V^2 - Theta0 * rho_x/rho"));
    let (drag, top) = (10.0 * 0.02, 120.0 / 3.6);
    assert_near(
        model(&scenario).equilibrium(0.02).speed,
        (f64::sqrt(1.0 + 4.0 * drag * top) - 1.0) / (2.0 * drag),
        1e-9,
        "speed",
    );
    assert!(!scenario.uses(Key::DIAGRAM) && !scenario.uses(Key::PASSING) && scenario.uses(Key::SPREAD));
}

#[test]
fn no_law_overfills_a_road_and_anticipating_drivers_stop_at_a_queue() {
    let light = r#"boundary: "open", road_km: 2, cells: 200, duration_s: 600, inflow_per_h: 1200, density_per_km: 20,
        features: [Light(at_km: 1.5, red_s: 400, green_s: 100)]"#;
    for formula in ["V0 * exp(-rho / 70[1/km])", "V0", "30[km/h] * ln(1 / (rho * l))"] {
        for scheme in ["second-order", "cell-transmission"] {
            let end = run(&changed(from_ron(&law(formula, light)), &format!("scheme={scheme}"))).summary();
            assert!((0.99..=1.0 + 1e-9).contains(&end.highest_occupancy), "{formula}: {}", end.highest_occupancy);
        }
    }
    let arz = from_ron(&format!(r#"(model: "arz", diagram: "greenshields", {light})"#));
    let [own, other] = [arz.clone(), copied(&arz, Role::Fluid)].map(|scenario| run(&scenario).summary());
    assert!(other.highest_occupancy < 1.05 && other.lowest_speed_kmh > -3.0, "{other:?}");
    assert_near(other.vehicles_out, own.vehicles_out, 0.03 * own.vehicles_out, "outflow");
}

/// This law is level in light and in dense traffic, so drivers there anticipate next to nothing.
#[test]
fn typed_anticipation_queues_at_ramps_and_merges_as_the_built_in_does() {
    for (name, changes) in [("on-ramp", "ramp_flow_per_h=900"), ("merge", ""), ("accident", ""), ("lane-drop", "")] {
        let arz = preset(name, &format!("model=arz diagram=kerner-konhauser duration_s=1800 {changes}"));
        let [own, other] = [arz.clone(), copied(&arz, Role::Fluid)].map(|scenario| run(&scenario).summary());
        assert_near(other.vehicles_out, own.vehicles_out, 0.01 * own.vehicles_out, name);
        assert_near(other.total_time_h, own.total_time_h, 0.02 * own.total_time_h, name);
    }
}

#[test]
fn what_is_done_to_a_formula_and_what_speaks_against_it_is_said() {
    for (text, said) in [
        (law("30[km/h] * ln(1 / (rho * l))", ""), "capped at V₀ below 2.6 per km"),
        (law("V0 * exp(-rho / 30[1/km])", ""), "still gives 1.03 km/h on a full road"),
        (fluid("(Ve - V)/tau - Theta0 * rho_x/rho"), "outruns the vehicles by up to 45 km/h"),
        (fluid("(Ve - V)/tau - Theta0 * (1 - 2*rho*l) * rho_x/rho"), "ill-posed from 71.4 to 142.9 per km"),
        (fluid("(Ve - V)/tau - l^2/tau * V_xx"), "The viscosity is negative"),
        (fluid("(Ve - V)/tau - Theta0 * l * rho_xx/rho"), "Nothing damps the term with `rho_xx`"),
        (fluid("V0/tau"), "from 0 to 142 per km traffic has no equilibrium"),
        (fluid("V0 * V_x"), "every speed is steady"),
        (
            fluid("(l/tau - V)/tau")
                .replace("cells: 200", "features: [SpeedLimit(from_km: 1, to_km: 2, limit_kmh: 60)]"),
            "speed limits and gradients do not act",
        ),
        (law("V0 * (0.01 + (1 - rho*l)^(1/3))", ""), "brought down to 0 from 136."),
        (r#"(model: "lwr", speed_formula: "V0")"#.to_owned(), "`diagram` is not \"formula\""),
    ] {
        assert!(notes(&text).contains(said), "{text}: {}", notes(&text));
    }
    for text in [
        law("V0 * (1 - exp(-(1/rho - l) / (V0 * T)))", ""),
        law("V0 * (1 - rho*l)^0.2", ""),
        fluid("(Ve - V)/tau - rho * dVe * V_x"),
    ] {
        assert_eq!(notes(&text), "", "{text}");
    }
}

#[test]
fn a_wrong_formula_is_refused_with_its_place_and_its_cause() {
    for (formula, said) in [
        ("V0 - rho", "`speed_formula`: character 1: `V0 - rho` subtracts a density from a speed"),
        ("V0 * (1 + rho)", "character 6: `(1 + rho)` adds a density to a pure number"),
        ("V0 * exp(-rho)", "character 10: `-rho` is a density, but must be a pure number"),
        ("V0 * rho^p", "`rho` is a density"),
        ("if(rho < 30, V0, 0)", "compares a density with a pure number"),
        ("if(rho * l < 1, V0, l)", "chooses between a speed and a length"),
        ("120", "gives a pure number, but must give a speed"),
        ("V0 * l", "gives a quantity in m^2/s"),
        ("V0 * (1 - rho * L)", "character 17: `L` is not known in this formula. The nearest name is `l`"),
        ("V", "`V` is not known"),
        ("V0 * log(2)", "`log` is no function"),
        ("V0(1 - rho*l)", "`V0` is a value"),
        ("min(V0)", "is 1, but must be 2"),
        ("30[kmh]", "`kmh` is no unit"),
        ("V0 * [1 - rho*l]", "Group with round ones"),
        ("0,5 * V0", "decimals with a point"),
        ("Ve = V0", "only the right side"),
        ("V0 * (1 - rho l)", "character 15: an operator is missing"),
        ("V0 * (1 - rho", "character 6: this bracket is never closed"),
        ("", "ends too soon"),
        ("V0 * (1 - rho / 100[1/km])", "turns negative at 100.0 per km"),
        ("V0 * sqrt(1 - rho / 90[1/km])", "not finite at 90.0 per km"),
        ("V0 / (1 - rho / 61[1/km])", "not finite at 61.0 per km"),
        ("V0 / (1 - rho / 61[1/km])^2", "not finite at 61.0 per km"),
        ("V0 * (2 - 0.1 * ln(abs(1 - rho / 50[1/km])))", "not finite at 50.0 per km"),
        ("V0 / (1 - rho * l)", "exceeds 1000 km/h at 125.7 per km"),
        ("V0 / 0", "not finite at 0.0 per km"),
        ("0", "nobody drives"),
    ] {
        assert!(refusal(&law(formula, "")).contains(said), "{formula}: {}", refusal(&law(formula, "")));
    }
    assert!(refusal(r#"(passing: "formula", passing_formula: "p + rho * l")"#).contains("exceeds 1 at 14.3 per km"));
    assert!(refusal(r#"(passing: "formula", truck_share: 0.1)"#).contains("does not support trucks"));
    assert!(refusal(&fluid("-V / tau")).contains("nobody drives"));
}

#[test]
fn a_wrong_parameter_is_refused() {
    let many = |count: usize| (0..count).map(|index| format!("(name: \"a{index}\", value: 1),")).collect::<String>();
    assert_eq!(from_ron(&format!("(parameters: [{}])", many(32))).parameter_keys().count(), 32);
    for (list, said) in [
        (&*many(33), "the limit is 32"),
        (r#"(name: "2a", value: 1)"#, "is no name"),
        (r#"(name: "τ", value: 1)"#, "has a meaning already"),
        (r#"(name: "nu", value: 1), (name: "ν", value: 2)"#, "has a meaning already"),
        (r#"(name: "a", value: NaN)"#, "but must be from"),
        (r#"(name: "a", value: 3, min: 1, max: 2)"#, "from 1.0 to 2.0"),
        (r#"(name: "a", value: 1, min: 2, max: 1)"#, "less than `max`"),
        (r#"(name: "a", value: 1, unit: "cars")"#, "is no unit"),
    ] {
        let refusal = refusal(&format!("(parameters: [{list}])"));
        assert!(refusal.contains(said), "{list}: {refusal}");
    }
    let mut scenario = from_ron(r#"(parameters: [(name: "a", value: 1, max: 2)])"#);
    assert!(scenario.set("parameters.b", "1").unwrap_err().to_string().contains("Choose one of `a`"));
    assert!(scenario.set("parameters.a", "3").is_err() && scenario.number(Key::named("parameters.a").unwrap()) == 1.0);
}

#[test]
fn a_run_that_blows_up_stops_with_the_place_the_time_and_the_term() {
    let drivers = |formula: &str| fluid(formula).replace("custom-fluid", "custom-following");
    for (text, term) in [
        (fluid("(Ve - V)/tau + V^2/100[m] - Theta0 * rho_x/rho"), "`V^2/100[m]`"),
        (fluid("V / tau"), "`V / tau`"),
        (fluid("(Ve - V)/tau + sqrt(-V) * sqrt(V0) / tau"), "`sqrt(-V)`. It is no number"),
        (drivers("(Ve - v)/tau + v^2/l"), "`v^2/l`"),
        (drivers("(Ve - v)/tau + sqrt(dv/V0) * l/tau^2"), "`sqrt(dv/V0)`. It is no number"),
        (drivers("(s - l - v*T)/tau^2").replace("cells: 200", "boundary: \"open\""), "has nobody ahead"),
    ] {
        let halt = Simulation::new(&from_ron(&text)).unwrap().advance_to(600.0).expect_err(&text).to_string();
        assert!(halt.starts_with("stopped at") && halt.contains(" km, ") && halt.contains(term), "{text}: {halt}");
    }
}

#[test]
fn formulas_and_parameters_change_in_a_run_and_come_back_from_a_file() {
    let scenario = from_ron(&law("V0 * (1 - rho * l)", "disturbance: \"none\", density_per_km: 30"));
    let (mut simulation, critical) = (started(&scenario), crate::Parameter::new("k", 60.0, "veh/km"));
    let speed = |simulation: &mut Simulation| {
        simulation.advance_to(simulation.time_s() + 5.0).unwrap();
        3.6 * simulation.now().states[0].speed
    };
    assert_near(speed(&mut simulation), 120.0 * 0.79, 1e-9, "Greenshields");
    simulation.apply(Event::rewrite(Key::SPEED_FORMULA, "V0 *\n\texp(-ρ/k)".to_owned(), vec![critical])).unwrap();
    assert_near(speed(&mut simulation), 120.0 / E.sqrt(), 1e-6, "Underwood");
    simulation.set("parameters.k", 30).unwrap();
    assert!(simulation.set("speed_formula", "k").is_err());
    assert_near(speed(&mut simulation), 120.0 / E, 1e-6, "another critical density");

    let (mut again, settings) = (started(&from_ron(&simulation.scenario().to_ron())), &simulation.now().settings);
    again.advance_to(15.0).unwrap();
    assert_eq!(again.now().states, simulation.now().states);
    assert_eq!(from_ron(&settings.to_short_ron()), **settings);
    // The slider keeps the range that it was declared with.
    assert_eq!(settings.parameter_keys().next().unwrap().slider_range(), Some((12.0, 180.0)));
}

#[test]
fn unknown_names_are_offered_the_units_that_suit_the_formula() {
    let mut scenario = ring("model=custom-fluid");
    scenario.set("acceleration_formula", "(Ve - V)/tau - c0^2 * rho_x / rho + ν * V_xx").unwrap();
    let missing = Role::Fluid.missing_parameters(&scenario.parameters());
    assert_eq!(missing.iter().map(|own| [&own.name, &own.unit]).collect::<Vec<_>>(), [["c0", "km/h"], ["nu", "m^2/s"]]);
}

/// Whatever is allowed runs, or stops with an error. It never panics, and never loses a vehicle.
#[test]
fn any_acceleration_runs_or_is_refused() {
    let mut random = fastrand::Rng::with_seed(3);
    let factors =
        ["1", "-1", "0.1", "rho*l", "1/(1 - rho*l)", "V/V0", "sqrt(V/V0)", "tanh(V_x*tau)", "(V > Ve)", "ln(rho*l)"];
    let terms =
        ["(Ve - V)/tau", "-Theta0*rho_x/rho", "V0*V_x", "l*V0*V_xx", "Theta0*l*rho_xx/rho", "-l*V_x^2", "-dVe*rho/tau"];
    let mut completed = 0;
    for _ in 0..40 {
        let mut term = || format!(" + ({}) * ({})", random.choice(factors).unwrap(), random.choice(terms).unwrap());
        let text = fluid(&format!("(Ve - V)/tau{}{}", term(), term()));
        let text =
            text.replace("cells: 200", "cells: 40, amplitude: 1, features: [Light(at_km: 2, red_s: 20, green_s: 20)]");
        let Ok(scenario) = Scenario::from_ron(&text) else { continue };
        let mut simulation = started(&scenario);
        completed += usize::from(simulation.advance_to(60.0).is_ok());
        assert_balanced(&simulation, &text);
    }
    assert!((10..38).contains(&completed), "{completed}");
}
