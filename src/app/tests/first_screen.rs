//! The first screen, its road and its prompts, and the onset of jams by hand.

use super::*;
use crate::app::state::prompt::Prompt;
use crate::app::widgets::model_menu::name_of;
use crate::model::MODELS;
use std::collections::HashSet;

#[test]
fn the_road_has_a_third_of_the_window_above_four_plots_and_five_sliders() {
    let mut window = open("phantom-jam", "cells=50");
    for size in [vec2(1280.0, 720.0), vec2(1920.0, 1080.0)] {
        window.set_size(size);
        window.run_steps(8);
        let road = window.get_by_label("Road picture").rect();
        assert!(road.area() > window.ctx.content_rect().area() / 3.0, "{size}: {road}");
        assert_eq!(
            (window.query_all_by_label_contains(" plot").count(), window.get_all_by_role(Role::Slider).count()),
            (4, 5)
        );
    }
}

#[test]
fn each_prompt_comes_true_and_the_last_dismisses_them_for_good() {
    let folder = tempfile::tempdir().unwrap();
    let start = || open_with(preset("phantom-jam", ""), "phantom-jam", Some(folder.path().join("window.ron")));
    let mut window = start();
    act(&mut window, Action::Pace(1000.0));
    for prompt in [Prompt::MakeItVanish, Prompt::BringItBack, Prompt::FollowACar] {
        wait(&mut window, |window| window.state().state.guide() == Some(prompt));
        click(&mut window, "Show me");
    }
    assert!(window.state().state.camera().zoom > 1.0 && window.query_by_label("Followed car plot").is_some());
    click(&mut window, "On to the lessons");
    assert!(window.query_by_label("Lessons").is_some() && window.state_mut().state.may_close());
    let mut window = start();
    enter(&mut window, "Watch");
    assert_eq!(window.state().state.guide(), None);
    click(&mut window, "Help");
    window.get_by_label_contains("First steps").click();
    wait(&mut window, |window| window.state().state.guide() == Some(Prompt::Watch));
}

#[test]
fn the_wheel_zooms_in_on_the_place_under_the_pointer_and_a_drag_pans() {
    let mut window = at_start("lane-drop");
    let place = on_road(&window, 0.3, 0.5);
    window.hover_at(place);
    for _ in 0..4 {
        window.event(egui::Event::Zoom(2.0));
        window.run_steps(2);
    }
    assert_eq!(window.state().state.camera().zoom, 16.0);
    assert_near(on_road(&window, 0.3, 0.5).x.into(), place.x.into(), 0.5, "points");
    drag(&mut window, place, place + vec2(200.0, 0.0));
    assert_near(on_road(&window, 0.3, 0.5).x.into(), (place.x + 200.0).into(), 0.5, "points");
    click(&mut window, "The whole road");
    assert_eq!(on_road(&window, 0.3, 0.5), place);
}

#[test]
fn neither_the_pace_nor_measurements_follow_into_the_next_preset() {
    let mut window = open("phantom-jam", "");
    act(&mut window, Action::Pace(1000.0));
    act(&mut window, Action::Data(DataAction::LoadSample));
    wait(&mut window, |window| window.state().state.data.loaded.is_some());
    click(&mut window, "Gallery");
    click(&mut window, "Free flow");
    let state = &window.state().state;
    assert!(state.session.pace == 60.0 && state.data.loaded.is_none() && state.is_in_sight(View::Road));
}

#[test]
fn no_two_models_have_the_same_name() {
    assert_eq!(MODELS.iter().map(|model| name_of(model)).collect::<HashSet<_>>().len(), MODELS.len());
}

/// The ramp passes the metastable range twice: as uniform flow, and with a jam in it.
#[test]
fn one_click_finds_two_flows_at_one_metastable_density() {
    let mut window = open("phantom-jam", "cells=200");
    enter(&mut window, "Theory");
    wait(&mut window, |window| !window.state().state.metastable_ranges().is_empty());
    click(&mut window, "Draw the hysteresis loop");
    window.get_by_label("Hysteresis plot");
    wait(&mut window, |window| window.state().state.ramp.is_none());
    let state = &window.state().state;
    let (low, high) = state.metastable_ranges()[0];
    let means = state.session.roads[0].history.columns.iter().map(|column| {
        let mean = |of: fn(&[f32; 3]) -> f32| {
            f64::from(column.points.iter().map(of).sum::<f32>()) / column.points.len() as f64
        };
        (1000.0 * mean(|point| point[0]), 3600.0 * mean(|point| point[0] * point[1]))
    });
    let flows: Vec<f64> = means.filter(|mean| (mean.0 - low.midpoint(high)).abs() < 0.3).map(|mean| mean.1).collect();
    assert!(flows[flows.len() - 1] < 0.85 * flows[0], "{flows:?}");
    assert!(!state.session.is_playing && state.session.pace == 60.0);
}

#[test]
fn three_roads_get_all_the_room_and_share_their_sliders_and_their_probe() {
    let mut window = at_start("three-levels");
    assert_eq!(window.state().state.sole_view(), Some(View::Comparison));
    assert_eq!(["Road picture", "Space-time plot"].map(|label| window.get_all_by_label(label).count()), [3, 3]);
    act(&mut window, Action::Set(Key::TAU, 12.0.into()));
    let place = window.get_all_by_label("Space-time plot").last().unwrap().rect().lerp_inside([0.5, 0.25]);
    click_at(&mut window, place);
    let state = &window.state().state;
    assert!(state.session.roads.iter().all(|road| road.now.settings.number(Key::TAU) == 12.0));
    assert_near(state.probe_share, 0.75, 0.01, "the probe");
    act(&mut window, Action::adopt(Ok(preset("overfull", "")), Path::new("overfull")));
    settle(&mut window);
    assert_eq!(window.state().state.sole_view(), None);
}
