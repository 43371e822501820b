//! A lecturer sets homework, students do it, and it is marked.

use super::*;
use crate::app::state::draft::DraftAction;
use crate::lesson::{Lesson, Student};

const LESSON: &str = include_str!("../../../tests/fixtures/lesson-version-2.ron");

fn begin(window: &mut Window, source: &str) {
    act(window, Action::Lesson(LessonAction::Begin(Lesson::of_source(source).unwrap())));
    settle(window);
}

fn fill(window: &mut Window, label: &str, text: &str) {
    let is_field = |node: &egui_kittest::Node<'_>| {
        matches!(node.accesskit_node().role(), Role::TextInput | Role::MultilineTextInput)
    };
    window.get_all_by_label(label).find(is_field).unwrap().focus();
    window.run_steps(3);
    window.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
    window.get_all_by_label(label).find(is_field).unwrap().type_text(text);
    settle(window);
}

#[track_caller]
fn wait_for(window: &mut Window, words: &str) {
    wait(window, |window| window.query_all_by_label_contains(words).next().is_some());
}

fn give_name(window: &mut Window, name: &str) {
    fill(window, "Your name", name);
    click(window, "Go on");
}

fn answer(window: &mut Window, typed: &str, remark: &str) {
    fill(window, "Your answer", typed);
    click(window, "Check");
    wait_for(window, remark);
}

fn save(window: &mut Window, button: &str, path: &Path) {
    window.state_mut().dialogs.answer = Some(path.to_owned());
    click(window, button);
    wait(window, |_| path.exists());
}

/// By Rankine and Hugoniot, in m.
fn queue_of(window: &Window) -> f64 {
    let capacity = window.state().state.session.setup.number(Key::named("features.1.capacity_per_h").unwrap());
    500.0 * (1200.0 - capacity) / (120.0 - capacity / 18.0 - 1200.0 / 90.0)
}

#[test]
fn answers_outlast_a_restart_and_are_handed_in_and_marked() {
    let (folder, hand_ins) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let start = || open_with(preset("free-flow", ""), "free-flow", Some(folder.path().join("window.ron")));
    let mut window = start();
    begin(&mut window, LESSON);
    give_name(&mut window, "Student A");
    let queue = queue_of(&window);
    answer(&mut window, "20", "Not yet: it is not 20");
    window.get_by_label_contains("The queue's density");
    answer(&mut window, &format!("{queue:.0}"), "Check the unit");
    answer(&mut window, &format!("-{queue:.0} m"), "Check the sign");
    assert!(!window.state().state.session.is_playing && window.query_by_label("The tail is a shock.").is_none());
    answer(&mut window, &format!("{:.2} km", queue / 1000.0).replace('.', ","), "The tail is a shock.");
    enter(&mut window, "Watch");
    enter(&mut window, "Learn");
    click(&mut window, "Go on with “A queue at a bottleneck”");
    wait_for(&mut window, "The tail is a shock.");
    click(&mut window, "Next");
    click(&mut window, "Skip");
    fill(&mut window, "Your answer", "More come than leave.");
    assert!(window.state_mut().state.may_close());

    let mut window = start();
    click(&mut window, "Finish");
    wait_for(&mut window, "Right answers: 1 of 2");
    window.get_by_label("not answered");
    save(&mut window, "Save the hand-in…", &hand_ins.path().join("a.html"));
    assert!(std::fs::read_to_string(hand_ins.path().join("a.html")).unwrap().contains("More come than leave."));

    click(&mut window, "Name: Student A");
    give_name(&mut window, "Student B");
    assert!(queue_of(&window) != queue && window.state().state.lesson_progress.as_ref().unwrap().typed().is_empty());
    act(&mut window, Action::File(FileAction::Open(vec![hand_ins.path().into()])));
    wait_for(&mut window, "Files marked: 1 of 1");
    save(&mut window, "Save the points…", &folder.path().join("points.csv"));
    assert!(std::fs::read_to_string(folder.path().join("points.csv")).unwrap().ends_with("\"Student A\",1,2,\n"));
}

#[test]
fn a_choice_is_final_but_a_class_is_asked_anew() {
    let mut window = open("free-flow", "");
    begin(&mut window, LESSON);
    click(&mut window, "Without a name");
    fill(&mut window, "Your answer", "2");
    click(&mut window, "Next");
    window.key_press(egui::Key::PageDown);
    click(&mut window, "Back");
    click(&mut window, "Next");
    click(&mut window, "Not at all");
    click(&mut window, "Back");
    click(&mut window, "Next");
    window.get_by_label("Not quite. The answer: Upstream");
    act(&mut window, Action::Present(true));
    settle(&mut window);
    click(&mut window, "Upstream");
    act(&mut window, Action::Present(false));
    act(&mut window, Action::Lesson(LessonAction::Name(Student::named("Student A").unwrap())));
    let answers = &window.state().state.lesson_progress.as_ref().unwrap().work.answers;
    assert_eq!((&answers[&0].text[..], answers[&1].choice), ("2", Some(3)));
}

#[test]
fn a_missed_goal_says_what_it_lacks_and_the_run_that_reaches_it_is_kept() {
    let mut window = open("free-flow", "");
    begin(&mut window, "diagram");
    click(&mut window, "It rises, then falls");
    act(&mut window, Action::Set(Key::DENSITY, 60.0.into()));
    wait_for(&mut window, "Not yet. Mean flow: too low.");
    act(&mut window, Action::Set(Key::DENSITY, 27.0.into()));
    let run =
        |window: &Window| window.state().state.lesson_progress.as_ref().unwrap().work.answers[&0].scenario.clone();
    wait(&mut window, |window| !run(window).is_empty());
    assert!(run(&window).contains("27"), "{}", run(&window));
    click(&mut window, "1 of 3");
    window.get_by_label("✔ right · goal reached");
    click(&mut window, "Next lesson: Shock waves by hand");
    assert_eq!(window.state().state.lesson_progress.as_ref().unwrap().lesson.source, "shocks");
}

#[test]
fn a_lesson_is_written_checked_kept_saved_and_sent() {
    let folder = tempfile::tempdir().unwrap();
    let start =
        || open_with(preset("bottleneck", "inflow_per_h=1300"), "bottleneck", Some(folder.path().join("window.ron")));
    let mut window = start();
    window.set_size(vec2(1280.0, 1100.0));
    enter(&mut window, "Learn");
    click(&mut window, "Write a lesson");
    click(&mut window, "Add this state as a step");
    fill(&mut window, "Text", r"$\rhoo$");
    wait_for(&mut window, "is unknown in the formula");
    fill(&mut window, "Text", r"The inflow $\rho V$ is");
    click(&mut window, "Vary a number");
    window.get_by_label(&Key::INFLOW.label()).click_accesskit();
    window.key_press(egui::Key::Escape);
    settle(&mut window);
    click(&mut window, "Name it in the text");
    window.get_by_label(r"The inflow \rho V is 1300 /h");
    click(&mut window, "Number");
    click(&mut window, "Check");
    wait_for(&mut window, "Step 1: the right value is from");
    assert!(window.state_mut().state.may_close());

    let mut window = start();
    act(&mut window, Action::Draft(DraftAction::Show(true)));
    settle(&mut window);
    save(&mut window, "Save…", &folder.path().join("mine.ron"));
    let lesson = crate::disk::load_lesson(&folder.path().join("mine.ron")).unwrap();
    assert!(lesson.steps[0].vary.contains_key("inflow_per_h") && lesson.steps[0].number.is_some());

    let mut reader = open("free-flow", "");
    act(&mut reader, Action::File(FileAction::Paste(crate::share::lesson_link(None, &lesson).unwrap())));
    wait_for(&mut reader, "Your name");
    give_name(&mut reader, "Student B");
    let own = lesson.numbers(0, &Student::named("Student B").unwrap())["inflow_per_h"];
    assert_eq!(reader.state().state.session.setup.number(Key::INFLOW), own);
    reader.get_by_label(&format!(r"The inflow \rho V is {own} /h"));
}
