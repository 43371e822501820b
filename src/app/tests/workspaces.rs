//! The workspaces, the layouts of earlier versions, building, presenting and exporting.

use super::*;
use crate::app::state::layout::Layout;
use crate::lesson::Lesson;
use View::*;

fn opened_with_settings(text: &str) -> (Window, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("window.ron"), text).unwrap();
    (open_with(preset("free-flow", ""), "free-flow", Some(folder.path().join("window.ron"))), folder)
}

#[test]
fn settings_from_before_the_dock_open_whole() {
    let (window, _folder) = opened_with_settings(include_str!("../../../tests/fixtures/window-fixed-panes.ron"));
    let state = &window.state().state;
    assert_eq!(state.chosen_views(), [SpaceTime, Profiles, Stability]);
    assert!(state.layout.is_dark && state.session.pace == 10.0 && state.session.settings.number(Key::TAU) == 21.0);
}

#[test]
fn a_dock_from_before_the_workspaces_becomes_the_users_watch_and_is_saved_again() {
    let (mut window, folder) = opened_with_settings(include_str!("../../../tests/fixtures/window-dock.ron"));
    assert!(window.state().state.layout.is_building() && window.state_mut().state.may_close());
    let mut window = open_with(preset("free-flow", ""), "free-flow", Some(folder.path().join("window.ron")));
    enter(&mut window, "Watch");
    let state = &window.state().state;
    let places = state.dock().places(&|view| state.shows(view));
    assert_eq!(places.iter().map(|place| place.0).collect::<Vec<_>>(), [Road, SpaceTime, Probe, Stability]);
    assert_near(places[0].1.width, 0.4, 1e-6, "the road's share");
    let Layout { field, drives_left, shows_trajectories, is_dark, .. } = state.layout;
    assert!(field == Field::Density && drives_left && shows_trajectories && is_dark && state.session.pace == 30.0);
    assert!(state.site() == Some("https://example.org/jamlab/") && state.session.setup.number(Key::TAU) == 21.0);
}

#[test]
fn a_dock_without_some_view_keeps_its_shape_and_a_spoilt_one_gives_way() {
    let others = docked().filter(|view| ![Counts, Road].contains(view)).collect();
    let dock = Dock::Row(vec![(0.3, Dock::alone(Road)), (0.7, Dock::Tabs(others, Probe))]);
    let mut layout = Layout { dock, ..Layout::default() };
    layout.arrange(layout.arrangement());
    assert!(layout.dock.is_sound() && layout.dock.in_front(|_| true) == [Road, Probe]);
    layout.dock = Dock::Row(vec![(f32::NAN, Dock::tabs([Road, Road]))]);
    layout.arrange(layout.arrangement());
    assert_eq!(layout, Layout::default());
    assert!(Workspace::ALL.iter().all(|workspace| workspace.arrangement().dock.is_sound()));
}

#[test]
fn a_view_is_docked_elsewhere_and_its_workspace_keeps_that_until_it_is_reset() {
    let mut window = at_start("phantom-jam");
    enter(&mut window, "Theory");
    let (tab, target) = (spot(&window, "Onset", 0.5, 0.5), spot(&window, "Space-time", 1.0, 0.5));
    drag(&mut window, tab, target);
    let (dock, usual) = (window.state().state.layout.dock.clone(), Workspace::Theory.arrangement().dock);
    assert!(dock != usual && dock.is_sound(), "{dock:?}");
    click(&mut window, "Maximise Fundamental diagram");
    assert!(window.query_by_label("Equations").is_none());
    click(&mut window, "Restore Fundamental diagram");
    enter(&mut window, "Watch");
    assert_eq!(window.state().state.chosen_views(), [Road, SpaceTime, Profiles]);
    enter(&mut window, "Theory");
    assert_eq!(window.state().state.layout.dock, dock);
    click(&mut window, "View");
    click(&mut window, "Reset this workspace");
    assert_eq!(window.state().state.layout.dock, usual);
}

#[test]
fn build_opens_the_ring_and_its_messages_name_the_controls() {
    let mut window = at_start("free-flow");
    enter(&mut window, "Build");
    click(&mut window, "Open road");
    assert!(!window.state().state.session.roads[0].now.road.is_ring);
    window.get_by_role_and_label(Role::Slider, "Lanes");
    act(&mut window, Action::AddFeature(Feature::Detector { at_km: 9.0 }));
    act(&mut window, Action::Set(Key::ROAD_LENGTH, 5.0.into()));
    let message = &window.state().state.session.notice.as_ref().unwrap().text;
    assert!(message.contains("raise “Road length”") && !message.contains('`'), "{message}");
}

#[test]
fn a_link_is_drawn_from_the_middle_of_another_and_renamed_while_the_map_keeps_still() {
    let mut window = at_start("merge");
    enter(&mut window, "Build");
    click(&mut window, "Draw");
    let (start, other) = (on_link(&window, 2, 0.5), on_link(&window, 0, 0.5));
    drag(&mut window, start, start + vec2(90.0, 120.0));
    let links = window.state().state.session.setup.links.clone();
    assert!(links.len() == 5 && links[4].from == links[2].to && links[4].inflow_per_h.is_none(), "{links:?}");
    click_at(&mut window, other);
    assert_eq!(window.state().state.selected_link(), Some(0));
    window.get_by_role_and_label(Role::TextInput, "Name").focus();
    window.run_steps(2);
    window.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
    window.get_by_role_and_label(Role::TextInput, "Name").type_text("A5");
    window.key_press(egui::Key::Enter);
    settle(&mut window);
    assert_eq!(window.state().state.session.setup.links[0].name, "A5");
    window.get_by_label("Edit the link A5");
}

#[test]
fn a_presented_lesson_gives_half_the_screen_to_the_view_in_question() {
    let mut window = open("phantom-jam", "");
    act(&mut window, Action::Lesson(LessonAction::Begin(Lesson::built_in("phantom").unwrap().unwrap())));
    act(&mut window, Action::Present(true));
    settle(&mut window);
    window.run_steps(4);
    let (plot, screen) = (window.get_by_label("Space-time plot").rect(), window.ctx.content_rect());
    // With its heading, its axes and its colour bar.
    let area = (plot.width() + 42.0 + 75.0) * (plot.height() + 32.0 + 24.0);
    assert!(area > 0.48 * screen.area() && window.query_by_label("QR code").is_none(), "{plot} of {screen}");
}

#[test]
fn the_export_dialog_previews_the_chosen_views_and_saves_a_pdf_that_opens_again() {
    let (mut window, folder) = (open("phantom-jam", "tau_s=21 cells=50"), tempfile::tempdir().unwrap());
    window.key_press_modifiers(Modifiers::COMMAND, egui::Key::E);
    wait(&mut window, |window| window.query_by_label("Preview").is_some());
    window.get_by_role_and_label(Role::CheckBox, "Profiles").click();
    click(&mut window, "PDF");
    window.state_mut().dialogs.answer = Some(folder.path().join("figure.pdf"));
    click(&mut window, "Save…");
    wait(&mut window, |window| window.query_by_label_contains("Saved").is_some());
    let saved = crate::disk::load_scenario(&folder.path().join("figure.pdf")).unwrap();
    assert_eq!(saved, *window.state().state.session.setup);
}

#[test]
fn trips_and_a_signal_are_added_by_clicking_nodes() {
    let mut window = at_start("merge");
    let click_end = |window: &mut Window, link: usize, share: f64| {
        let point = on_link(window, link, share);
        click_at(window, point);
    };
    enter(&mut window, "Build");
    window.get_by_role_and_label(Role::Button, "Trips").click();
    settle(&mut window);
    click_end(&mut window, 0, 0.0);
    click_end(&mut window, 2, 1.0);
    click(&mut window, "Done");
    click(&mut window, "Signal");
    click_end(&mut window, 0, 1.0);
    click(&mut window, "Add a phase");
    let setup = window.state().state.session.setup.clone();
    assert_eq!((&setup.demand[0].from, &setup.demand[0].to), (&setup.links[0].from, &setup.links[2].to));
    assert_eq!((&setup.signals[0].node, setup.signals[0].phases.len()), (&setup.links[0].to, 3));
    (0..3).for_each(|_| act(&mut window, Action::Undo));
    assert_eq!(*window.state().state.session.setup, preset("merge", ""));
}
