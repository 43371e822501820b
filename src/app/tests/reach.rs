//! The window in German, on a phone, and through a link.

use super::*;
use crate::app::state::dock::title;
use crate::app::state::draft::DraftAction;
use crate::language::{Language, tr};
use crate::lesson::{LESSONS, Lesson};
use crate::share::Shared;
use eframe::egui::Shape;
use std::collections::{BTreeSet, HashSet};

fn speak_german(window: &mut Window) {
    click(window, "View");
    window.get_by_label_contains("Language").click();
    settle(window);
    click(window, "Deutsch");
    window.key_press(egui::Key::Escape);
    settle(window);
}

/// The texts on screen that are cut at the side, or lie over another. One may be scrolled out of sight.
fn spoilt_texts(window: &Window) -> Vec<String> {
    let mut texts = Vec::new();
    for clipped in &window.output().shapes {
        let parts =
            if let Shape::Vec(parts) = &clipped.shape { &parts[..] } else { std::slice::from_ref(&clipped.shape) };
        for part in parts {
            if let Shape::Text(text) = part
                && text.angle == 0.0
                && part.visual_bounding_rect().intersects(clipped.clip_rect)
            {
                texts.push((
                    text.galley.text(),
                    part.visual_bounding_rect(),
                    clipped.clip_rect.intersect(window.ctx.content_rect()),
                ));
            }
        }
    }
    let is_wordy = |text: &str| text.chars().filter(|letter| letter.is_alphabetic()).count() > 5;
    let cut =
        texts.iter().filter(|(_, rect, clip)| rect.left() < clip.left() - 1.0 || rect.right() > clip.right() + 1.0);
    let overlaps = texts.iter().flat_map(|one| texts.iter().map(move |other| (one, other))).filter(|(one, other)| {
        let shared = one.1.intersect(one.2).intersect(other.1.intersect(other.2));
        one.0 < other.0 && is_wordy(one.0) && is_wordy(other.0) && shared.size().min_elem() > 4.0
    });
    cut.map(|text| text.0.to_owned())
        .chain(overlaps.map(|(one, other)| format!("{} over {}", one.0, other.0)))
        .collect()
}

#[test]
fn in_german_no_text_is_cut_or_left_in_english() {
    let mut window = at_start("phantom-jam");
    speak_german(&mut window);
    let phrases = crate::tests::languages::phrases().into_iter().flat_map(|file| file.1);
    let english: HashSet<String> = phrases.filter(|text| tr(text) != text && text.len() > 8).collect();
    let mut faults = BTreeSet::new();
    let mut look = |window: &mut Window| {
        settle(window);
        // Beside the settings, a row of tabs scrolls in any language.
        let is_scrolled =
            |text: &String| window.state().state.layout.shows_settings && docked().any(|view| title(view) == *text);
        faults.extend(spoilt_texts(window).into_iter().filter(|text| !is_scrolled(text)));
        let labels = window
            .root()
            .children_recursive()
            .filter_map(|node| node.accesskit_node().label().or(node.accesskit_node().value()));
        faults.extend(labels.filter(|label| english.contains(label)).map(|label| format!("English: {label}")));
    };
    for name in ["phantom-jam", "three-lanes", "ramp-meter", "platoon", "merge", "one-car-calms", "gkt"] {
        act(&mut window, Action::adopt(Ok(preset(name, "")), Path::new(name)));
        act(&mut window, Action::Dismiss);
        act(&mut window, Action::Play(false));
        for view in docked().filter(|&view| view != View::Onset) {
            window.state_mut().state.layout.reveal(view);
            look(&mut window);
            window.state_mut().state.layout.reset_views();
        }
        for is_shown in [true, false] {
            window.state_mut().state.layout.shows_settings = is_shown;
            for workspace in Workspace::ALL.into_iter().rev() {
                act(&mut window, Action::Enter(workspace));
                look(&mut window);
            }
        }
    }
    for (name, _) in LESSONS {
        let lesson = Lesson::built_in(name).unwrap().unwrap();
        let steps = lesson.steps.len();
        act(&mut window, Action::Lesson(LessonAction::Begin(lesson)));
        for step in 0..steps {
            act(&mut window, Action::Lesson(LessonAction::GoTo(step)));
            act(&mut window, Action::Lesson(LessonAction::Naming(None)));
            look(&mut window);
            act(&mut window, Action::Lesson(LessonAction::Explain));
            for is_presented in [true, false] {
                act(&mut window, Action::Present(is_presented));
                window.run_steps(2);
                look(&mut window);
            }
        }
        act(&mut window, Action::Lesson(LessonAction::Summarise));
        look(&mut window);
    }
    let own = include_str!("../../../tests/fixtures/lesson-version-2.ron").replace("How long", "How far");
    act(&mut window, Action::Lesson(LessonAction::Begin(Lesson::from_ron(&own).unwrap())));
    act(&mut window, Action::Draft(DraftAction::Adopt));
    for step in 0..3 {
        act(&mut window, Action::Draft(DraftAction::Choose(step)));
        look(&mut window);
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_language_is_remembered_and_a_typed_comma_counts() {
    let folder = tempfile::tempdir().unwrap();
    let file = Some(folder.path().join("window.ron"));
    let mut window = open_with(preset("phantom-jam", ""), "phantom-jam", file.clone());
    speak_german(&mut window);
    window.get_by_role_and_label(Role::SpinButton, "Relaxationszeit τ").focus();
    window.run_steps(3);
    window.get_by_role_and_label(Role::SpinButton, "Relaxationszeit τ").type_text("12,5");
    window.key_press(egui::Key::Enter);
    settle(&mut window);
    assert_eq!(window.state().state.session.settings.number(Key::TAU), 12.5);
    assert!(
        window.state().state.session.setup.to_ron().contains("tau_s: 12.5,") && window.state_mut().state.may_close()
    );
    Language::default().speak();
    open_with(preset("phantom-jam", ""), "phantom-jam", file).get_by_label("Galerie");
}

fn link_of(window: &Window) -> String {
    window.state().state.link_frame().link(&window.state().state.session.setup).unwrap()
}

#[test]
fn a_pasted_link_brings_the_scenario_the_views_and_the_lessons_step() {
    let (mut sender, mut reader) = (open("on-ramp", "tau_s=14"), open("lwr", ""));
    let layout = &mut sender.state_mut().state.layout;
    (layout.field, layout.is_dark, layout.hidden) = (Field::Density, true, vec![View::Probe]);
    layout.reveal(View::Counts);
    act(&mut sender, Action::Pace(f64::INFINITY));
    act(&mut reader, Action::File(FileAction::Paste(link_of(&sender))));
    wait(&mut reader, |reader| reader.state().state.session.setup == sender.state().state.session.setup);
    let (sent, read) = (&sender.state().state, &reader.state().state);
    assert_eq!(read.layout, crate::app::state::layout::Layout { is_dark: false, ..sent.layout.clone() });
    assert_eq!(read.session.pace, f64::INFINITY);

    act(&mut sender, Action::Lesson(LessonAction::Begin(Lesson::built_in("phantom").unwrap().unwrap())));
    act(&mut sender, Action::Lesson(LessonAction::GoTo(2)));
    act(&mut reader, Action::File(FileAction::Paste(link_of(&sender))));
    wait(&mut reader, |reader| {
        reader.state().state.lesson_progress.as_ref().is_some_and(|lesson_progress| lesson_progress.index == 2)
    });

    let (link, before) = (link_of(&sender), reader.state().state.session.setup.clone());
    act(&mut reader, Action::File(FileAction::Paste(link[..link.len() - 9].to_owned())));
    wait(&mut reader, |reader| reader.query_by_label_contains("damaged or cut short").is_some());
    assert_eq!(reader.state().state.session.setup, before);

    let fixture = Shared::open(include_str!("../../../tests/fixtures/link-version-1.txt")).unwrap();
    act(&mut reader, Action::OpenShared(Box::new(Shared { lesson: None, ..fixture })));
    let read = &reader.state().state;
    assert_eq!(
        (read.layout.maximised, read.layout.field, read.session.pace),
        (Some(View::SpaceTime), Field::Density, 120.0)
    );
}

#[test]
fn no_code_is_shown_until_there_is_a_site_that_others_can_reach() {
    let mut window = open("phantom-jam", "");
    window.state_mut().state.usual_site = None;
    let give_site = |window: &mut Window, label: &str, site: &str| {
        window.get_by_label_contains(label);
        window.get_all_by_role(Role::TextInput).next().unwrap().focus();
        settle(window);
        window.key_press_modifiers(eframe::egui::Modifiers::COMMAND, eframe::egui::Key::A);
        window.get_all_by_role(Role::TextInput).next().unwrap().type_text(site);
        settle(window);
        click(window, "Use this site");
    };
    act(&mut window, Action::File(FileAction::CopyLink(false)));
    settle(&mut window);
    give_site(&mut window, "This is asked once", "example.org");
    assert!(window.state().state.site().is_none() && window.query_by_label("QR code").is_none());
    give_site(&mut window, "This is asked once", "http://127.0.0.1:8000/");
    wait(&mut window, |window| window.query_by_label_contains("Its site is on this machine only").is_some());

    act(&mut window, Action::Present(true));
    settle(&mut window);
    window.key_press(eframe::egui::Key::Q);
    settle(&mut window);
    assert!(window.query_by_label("QR code").is_none());
    give_site(&mut window, "so there is no QR code", "https://example.org/jamlab/");
    wait(&mut window, |window| window.query_all_by_label("QR code").next().is_some());
    assert!(link_of(&window).starts_with("https://example.org/jamlab/#v1."));
}

#[test]
fn a_phone_shows_the_road_the_plot_and_five_sliders_either_way_up() {
    let mut window = open("phantom-jam", "");
    for size in [vec2(390.0, 844.0), vec2(360.0, 700.0), vec2(800.0, 360.0)] {
        window.set_size(size);
        settle(&mut window);
        assert_eq!(window.get_all_by_role(Role::Slider).count(), 5);
        for label in ["Road picture", "Space-time plot"] {
            let rect = window.get_by_label(label).rect();
            assert!(window.ctx.content_rect().contains_rect(rect) && rect.size().min_elem() > 100.0, "{label}: {rect}");
        }
    }
    click(&mut window, "Profiles");
    window.get_by_label("Density plot");
    window.set_size(vec2(390.0, 844.0));
    act(&mut window, Action::Lesson(LessonAction::Begin(Lesson::built_in("phantom").unwrap().unwrap())));
    settle(&mut window);
    let [road, plot, next] = ["Road picture", "Space-time plot", "Skip"].map(|label| window.get_by_label(label).rect());
    assert!(road.height() > 100.0 && plot.height() > 100.0 && plot.bottom() < next.top() - 250.0);
}
