//! The exercises of a course, on the triangle of 90 km/h, 1,800 an hour and 120 per km. Its waves run at 18 km/h.

use super::*;
use crate::units::{PER_H, PER_KM};

/// An open road that starts with its steady inflow. `more` is further RON.
pub(super) fn course_road(inflow: f64, more: &str) -> Scenario {
    from_ron(&format!(
        r#"(model: "lwr", diagram: "triangular", v0_kmh: 90, vehicle_length_m: {}, boundary: "open", disturbance: "none",
            inflow_per_h: {inflow}, density_per_km: {}, {more})"#,
        1000.0 / 120.0,
        inflow / 90.0
    ))
}

#[test]
fn the_triangle_has_its_corners_and_keeps_its_congested_branch_under_a_limit() {
    for name in ["lwr", "lwr-diffusion", "payne", "arz", "speed-gradient"] {
        let road = changed(
            course_road(1800.0, "features: [SpeedLimit(from_km: 5, to_km: 7, limit_kmh: 45)]"),
            &format!("model={name}"),
        );
        let mut simulation = started(&road);
        assert_near(simulation.now.model.equilibrium(60.0 * PER_KM).flow() / PER_H, 1080.0, 1e-3, name);
        let [plain, limited] = [0, 300].map(|cell| simulation.now.diagrams[cell].capacity);
        assert_near(plain.density / PER_KM, 20.0, 1e-3, name);
        assert_near(limited.flow / PER_H, 10_800.0 / 7.0, 0.01, name);
        if name.starts_with("lwr") {
            assert_near(flow_past(&mut simulation, 8.0, 1200.0, 1800.0), 10_800.0 / 7.0, 3.0, name);
        }
    }
}

#[test]
fn a_capacity_that_no_triangle_has_is_refused_with_its_range() {
    let message = Simulation::new(&changed(course_road(0.0, ""), "capacity_per_h=11000")).err().unwrap().to_string();
    assert!(message.contains("from 1 to 1069") && message.contains("V₀/l"), "{message}");
}

/// Daganzo's recursion in vehicles a cell, with a red light in the middle for the first four ticks.
#[test]
fn cell_transmission_is_the_calculation_by_hand() {
    for tick in [1.0, 10.0] {
        let (width, light) =
            (25.0 * tick, format!("Light(at_km: {}, red_s: {}, green_s: 1000)", 0.1 * tick, 4.0 * tick));
        let more = format!(r#"scheme: "cell-transmission", cells: 8, road_km: {}, features: [{light}]"#, 0.2 * tick);
        let (mut simulation, mut cells) = (started(&course_road(1440.0, &more)), [0.016 * width; 8]);
        for step in 0..20 {
            let crossing = |face: usize| {
                let sending = if face == 0 { 0.4 * tick } else { cells[face - 1] };
                let room = cells.get(face).map_or(f64::MAX, |vehicles| 0.2 * (0.12 * width - vehicles));
                if face == 4 && step < 4 { 0.0 } else { sending.min(0.5 * tick).min(room) }
            };
            cells = std::array::from_fn(|cell| cells[cell] + crossing(cell) - crossing(cell + 1));
            simulation.advance_to(tick * f64::from(step + 1)).unwrap();
            for (state, vehicles) in simulation.now.states.iter().zip(cells) {
                assert_near(state.density * width, vehicles, 1e-9, format!("tick {step} of {tick} s"));
            }
        }
        assert_balanced(&simulation, "cell transmission");
    }
}
