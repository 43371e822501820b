//! The keys, and the list that shows them.

use crate::app::scene::camera::zoom_by;
use crate::app::state::action::Action;
use crate::app::state::files::{FileAction, Purpose};
use crate::app::state::layout::Layout;
use crate::app::state::session::PACES;
use crate::app::state::store::State;
use crate::app::state::workspace::Workspace;
use crate::chart::road::Camera;
use crate::language::{phrase, tr};
use crate::scenario::Event;
use crate::units::KM;
use eframe::egui::{self, Align2, Context, Grid, Key, Modifiers, Window};

struct Binding {
    modifiers: Modifiers,
    keys: &'static [Key],
    shown_as: &'static str,
    meaning: &'static str,
    action: fn(&State) -> Action,
}

const fn bind(
    modifiers: Modifiers,
    keys: &'static [Key],
    shown_as: &'static str,
    meaning: &'static str,
    action: fn(&State) -> Action,
) -> Binding {
    Binding { modifiers, keys, shown_as, meaning, action }
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A combination with Shift must come before the same without.
const BINDINGS: &[Binding] = &[
    bind(PLAIN, &[Key::Space, Key::Period], phrase("Space, full stop"), phrase("Play or pause"), |state| {
        Action::Play(!state.session.is_playing)
    }),
    bind(CTRL_SHIFT, &[Key::S], phrase("Ctrl+Shift+S"), phrase("Save as"), |_| {
        Action::File(FileAction::Ask(Purpose::Save))
    }),
    bind(CTRL, &[Key::S], phrase("Ctrl+S"), phrase("Save"), |_| Action::File(FileAction::Save)),
    bind(CTRL, &[Key::O], phrase("Ctrl+O"), phrase("Open"), |_| Action::File(FileAction::Ask(Purpose::Open))),
    bind(CTRL, &[Key::E], phrase("Ctrl+E"), phrase("Export a figure"), |_| Action::ShowExport(true)),
    bind(CTRL, &[Key::Plus, Key::Equals], phrase("Ctrl and +"), phrase("Larger type"), |state| resize_type(state, 1)),
    bind(CTRL, &[Key::Minus], phrase("Ctrl and −"), phrase("Smaller type"), |state| resize_type(state, -1)),
    bind(PLAIN, &[Key::F5, Key::F11], "F5", phrase("Present, or stop"), |state| Action::Present(state.slide.is_none())),
    bind(PLAIN, &[Key::PageDown], phrase("Page Down"), phrase("Next step or view"), |_| Action::ClickOn(true)),
    bind(PLAIN, &[Key::PageUp], phrase("Page Up"), phrase("Previous step or view"), |_| Action::ClickOn(false)),
    bind(PLAIN, &[Key::S], "S", phrase("Step on"), |_| Action::Step),
    bind(PLAIN, &[Key::A], "A", phrase("Step back"), |state| Action::Rewind(state.session.clock - 10.0)),
    bind(PLAIN, &[Key::R], "R", phrase("Reset"), |_| Action::Reset),
    bind(PLAIN, &[Key::Plus, Key::Equals], "+", phrase("Faster"), |state| change_pace(state, 1)),
    bind(PLAIN, &[Key::Minus], "−", phrase("Slower"), |state| change_pace(state, -1)),
    bind(PLAIN, &[Key::K], "K", phrase("Brake in the middle of the picture"), |state| {
        Action::Stroke(Event::Brake { at_s: 0.0, at_km: state.camera().focus.floor() / KM })
    }),
    bind(PLAIN, &[Key::F], "F", phrase("Follow a car, or let it go"), |state| {
        Action::Follow(state.session.followed.is_none().then(|| state.camera().focus))
    }),
    bind(PLAIN, &[Key::I], "I", phrase("Zoom in"), |state| zoom_by(state, 1)),
    bind(PLAIN, &[Key::O], "O", phrase("Zoom out"), |state| zoom_by(state, -1)),
    bind(PLAIN, &[Key::J], "J", phrase("Look upstream"), |state| pan(state, -1.0)),
    bind(PLAIN, &[Key::L], "L", phrase("Look downstream"), |state| pan(state, 1.0)),
    bind(PLAIN, &[Key::B], "B", phrase("Build and paint"), |state| {
        Action::Enter(if state.layout.is_building() { Workspace::Watch } else { Workspace::Build })
    }),
    bind(PLAIN, &[Key::M], "M", phrase("More settings"), |state| {
        Action::Arrange(Layout { shows_settings: !state.layout.shows_settings, ..state.layout.clone() })
    }),
    bind(PLAIN, &[Key::G], "G", phrase("Gallery"), |state| Action::ShowGallery(!state.shows_gallery)),
    bind(PLAIN, &[Key::Delete], phrase("Del"), phrase("Remove the chosen feature or link"), |_| Action::DeleteSelected),
    bind(CTRL_SHIFT, &[Key::Z], phrase("Ctrl+Shift+Z"), phrase("Redo"), |_| Action::Redo),
    bind(CTRL, &[Key::Y], phrase("Ctrl+Y"), phrase("Redo"), |_| Action::Redo),
    bind(CTRL, &[Key::Z], phrase("Ctrl+Z"), phrase("Undo"), |_| Action::Undo),
    bind(PLAIN, &[Key::D], "D", phrase("Dark or light"), |state| {
        Action::Arrange(Layout { is_dark: !state.layout.is_dark, ..state.layout.clone() })
    }),
    bind(PLAIN, &[Key::Questionmark, Key::F1], "?", phrase("This list"), |state| Action::ShowKeys(!state.shows_keys)),
    bind(CTRL, &[Key::Q], phrase("Ctrl+Q"), phrase("Quit"), |_| Action::File(FileAction::Quit)),
    bind(PLAIN, &[Key::Q], "Q", phrase("The link as a QR code"), |state| Action::ShowLink(!state.shows_link)),
    bind(PLAIN, &[Key::C], "C", phrase("Copy link"), |_| Action::File(FileAction::CopyLink(false))),
];

const OTHER_INPUT: &[(&str, &str)] = &[
    ("1 … 5", phrase("Choose a workspace")),
    (phrase("Tab, arrows"), phrase("Choose and move a control")),
    (phrase("Ctrl+C, Ctrl+V"), phrase("Copy or paste the scenario")),
    (phrase("Right-click a plot"), phrase("Copy or save it")),
    (phrase("Click a car, the road"), phrase("Follow it, brake there")),
    (phrase("Up, down; right"), phrase("Drive a followed single vehicle; let it go")),
    (phrase("Wheel, drag on the road"), phrase("Zoom, pan")),
    (phrase("Click a profile"), phrase("Put the probe there")),
    (phrase("Drag in space-time"), phrase("Rewind; with Shift, a ruler")),
    (phrase("Wheel in space-time"), phrase("Zoom; double-click goes back")),
];

/// What this frame's keys ask for.
pub fn pressed(context: &Context, state: &State) -> Vec<Action> {
    let of_clipboard = |event: &egui::Event| match event {
        egui::Event::Copy => Some(FileAction::Copy),
        egui::Event::Paste(text) => Some(FileAction::Paste(text.clone())),
        _ => None,
    };
    let mut actions: Vec<Action> =
        context.input(|input| input.events.iter().filter_map(of_clipboard).map(Action::File).collect());
    // Space presses a button that the keyboard has chosen, and the arrows move its slider.
    let has_focus = context.memory(|memory| memory.focused().is_some());
    let pressed = |modifiers: Modifiers, key: Key| context.input_mut(|input| input.consume_key(modifiers, key));
    // A remote's button for a blank screen sends B or a full stop.
    if state.slide.is_some() && pressed(PLAIN, Key::B) {
        actions.push(Action::Play(!state.session.is_playing));
    }
    for binding in BINDINGS {
        if binding.keys.iter().any(|&key| !(has_focus && key == Key::Space) && pressed(binding.modifiers, key)) {
            actions.push((binding.action)(state));
        }
    }
    for (key, workspace) in [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5].into_iter().zip(Workspace::ALL) {
        actions.extend(pressed(PLAIN, key).then_some(Action::Enter(workspace)));
    }
    for (key, is_forwards) in
        [(Key::ArrowRight, true), (Key::ArrowDown, true), (Key::ArrowLeft, false), (Key::ArrowUp, false)]
    {
        if state.slide.is_some() && !has_focus && pressed(PLAIN, key) {
            actions.push(Action::ClickOn(is_forwards));
        }
    }
    for (key, change) in [(Key::ArrowUp, Some(5.0)), (Key::ArrowDown, Some(-5.0)), (Key::ArrowRight, None)] {
        actions.extend(drive(state, change).filter(|_| !has_focus && pressed(PLAIN, key)).map(Action::Stroke));
    }
    if context.input(|input| input.key_pressed(Key::Escape)) {
        actions.extend([
            Action::Present(state.slide.is_some() && (state.shows_keys || state.shows_link)),
            Action::ShowKeys(false),
            Action::Dismiss,
            Action::Select(None),
        ]);
    }
    actions
}

/// Changes the followed vehicle's speed by so many km/h, or gives it back to its driver.
fn drive(state: &State, change_kmh: Option<f64>) -> Option<Event> {
    let session = &state.session;
    let own = session.traffic.as_ref()?.single(session.followed.as_ref()?.car?.0)?;
    let now_kmh = own.speed_command.map_or(own.speed, f64::from) / crate::units::KMH;
    let speed_kmh = change_kmh.map(|change| (now_kmh + change).round().clamp(0.0, 300.0));
    Some(Event::Drive { at_s: 0.0, vehicle: own.number, speed_kmh })
}

fn resize_type(state: &State, steps: i8) -> Action {
    Action::Arrange(Layout {
        type_size: state.layout.type_size.saturating_add(steps).clamp(-4, 10),
        ..state.layout.clone()
    })
}

fn change_pace(state: &State, steps: isize) -> Action {
    let index = PACES.partition_point(|&pace| pace < state.session.pace);
    Action::Pace(PACES[index.saturating_add_signed(steps).min(PACES.len() - 1)])
}

/// Zooms in first, if the whole road is in sight.
fn pan(state: &State, steps: f64) -> Action {
    let (length, camera) = (state.session.road.number(crate::key::Key::ROAD_LENGTH) * KM, state.camera());
    let zoom = camera.zoom.max(2.5);
    Action::Aim(Camera { focus: camera.focus + 0.15 * steps * length / zoom, zoom })
}

pub fn show_list(context: &Context, mut is_open: bool) -> Option<Action> {
    let was_open = is_open;
    Window::new(tr("Keys and mouse"))
        .open(&mut is_open)
        .collapsible(false)
        .resizable(false)
        .scroll(crate::app::widgets::style::is_small(context))
        .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
        .show(context, |ui| {
            let entries: Vec<(&str, &str)> = BINDINGS
                .iter()
                .map(|binding| (binding.shown_as, binding.meaning))
                .chain(OTHER_INPUT.iter().copied())
                .collect();
            let (left, right) = entries.split_at(entries.len().div_ceil(2));
            Grid::new("keys").striped(true).spacing([18.0, 2.0]).show(ui, |ui| {
                for (row, first) in left.iter().enumerate() {
                    for (input, meaning) in std::iter::once(first).chain(right.get(row)) {
                        ui.strong(tr(input));
                        ui.label(tr(meaning));
                    }
                    ui.end_row();
                }
            });
        });
    (is_open != was_open).then_some(Action::ShowKeys(is_open))
}
