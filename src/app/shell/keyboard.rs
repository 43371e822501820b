//! The keys, and the list that shows them.

use crate::app::App;
use crate::app::shell::dialogs::Purpose;
use crate::app::state::session::PACES;
use eframe::egui::{self, Align2, Context, Grid, Key, Modifiers, Window};

struct Binding {
    modifiers: Modifiers,
    keys: &'static [Key],
    shown_as: &'static str,
    meaning: &'static str,
    action: fn(&mut App, &Context),
}

const fn bind(
    modifiers: Modifiers,
    keys: &'static [Key],
    shown_as: &'static str,
    meaning: &'static str,
    action: fn(&mut App, &Context),
) -> Binding {
    Binding { modifiers, keys, shown_as, meaning, action }
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A combination with Shift must come before the same without.
const BINDINGS: &[Binding] = &[
    bind(PLAIN, &[Key::Space, Key::Period], "Space, full stop", "Play or pause", |app, _| {
        app.session.play(!app.session.is_playing)
    }),
    bind(CTRL_SHIFT, &[Key::S], "Ctrl+Shift+S", "Save as", |app, _| app.ask_path(Purpose::Save)),
    bind(CTRL, &[Key::S], "Ctrl+S", "Save", |app, _| app.save()),
    bind(CTRL, &[Key::O], "Ctrl+O", "Open", |app, _| app.ask_path(Purpose::Open)),
    bind(CTRL, &[Key::Plus, Key::Equals], "Ctrl and +", "Larger type", |app, _| {
        app.layout.type_size = app.layout.type_size.clamp(-4, 9) + 1
    }),
    bind(CTRL, &[Key::Minus], "Ctrl and −", "Smaller type", |app, _| {
        app.layout.type_size = app.layout.type_size.clamp(-3, 10) - 1
    }),
    bind(PLAIN, &[Key::F5, Key::F11], "F5", "Present, or stop", |app, context| {
        app.present(context, app.slide.is_none())
    }),
    bind(PLAIN, &[Key::PageDown], "Page Down", "Next step or view", |app, _| app.click_on(true)),
    bind(PLAIN, &[Key::PageUp], "Page Up", "Previous step or view", |app, _| app.click_on(false)),
    bind(PLAIN, &[Key::S], "S", "Step on", |app, _| app.session.step()),
    bind(PLAIN, &[Key::A], "A", "Step back", |app, _| app.session.rewind(app.session.clock - 10.0)),
    bind(PLAIN, &[Key::R], "R", "Reset", |app, _| app.session.reset()),
    bind(PLAIN, &[Key::Plus, Key::Equals], "+", "Faster", |app, _| app.change_pace(1)),
    bind(PLAIN, &[Key::Minus], "−", "Slower", |app, _| app.change_pace(-1)),
    bind(PLAIN, &[Key::K], "K", "Brake in the middle of the road", |app, _| app.brake_in_the_middle()),
    bind(PLAIN, &[Key::B], "B", "Build and paint", |app, _| app.layout.is_building ^= true),
    bind(PLAIN, &[Key::Delete], "Delete", "Remove the chosen feature", |app, _| {
        crate::app::views::feature_editor::delete(&mut app.session, &mut app.road.selected);
    }),
    bind(CTRL_SHIFT, &[Key::Z], "Ctrl+Shift+Z", "Redo", |app, _| app.session.redo()),
    bind(CTRL, &[Key::Y], "Ctrl+Y", "Redo", |app, _| app.session.redo()),
    bind(CTRL, &[Key::Z], "Ctrl+Z", "Undo", |app, _| app.session.undo()),
    bind(PLAIN, &[Key::D], "D", "Dark or light", |app, _| app.layout.is_dark ^= true),
    bind(PLAIN, &[Key::Questionmark, Key::F1], "?", "This list", |app, _| app.shows_keys ^= true),
    bind(CTRL, &[Key::Q], "Ctrl+Q", "Quit", |_, context| context.send_viewport_cmd(egui::ViewportCommand::Close)),
];

const OTHER_INPUT: &[(&str, &str)] = &[
    ("Tab, arrows", "Choose and move a control"),
    ("Ctrl+C, Ctrl+V", "Copy or paste the scenario"),
    ("Right-click a plot", "Save it"),
    ("Click the road", "Brake there"),
    ("Click a profile", "Put the probe there"),
    ("Drag in space-time", "Rewind; with Shift, a ruler"),
    ("Wheel in space-time", "Zoom; double-click goes back"),
];

impl App {
    pub(in crate::app) fn obey_keys(&mut self, context: &Context) {
        if context.text_edit_focused() || self.dialogs.is_open() || self.question.is_some() {
            return;
        }
        self.obey_clipboard(context);
        // Space presses a button that the keyboard has chosen, and the arrows move its slider.
        let has_focus = context.memory(|memory| memory.focused().is_some());
        let pressed = |modifiers: Modifiers, key: Key| context.input_mut(|input| input.consume_key(modifiers, key));
        for binding in BINDINGS {
            if binding.keys.iter().any(|&key| !(has_focus && key == Key::Space) && pressed(binding.modifiers, key)) {
                (binding.action)(self, context);
            }
        }
        for (key, is_forwards) in [(Key::ArrowRight, true), (Key::ArrowLeft, false)] {
            if self.slide.is_some() && !has_focus && pressed(PLAIN, key) {
                self.click_on(is_forwards);
            }
        }
        if context.input(|input| input.key_pressed(Key::Escape)) {
            self.present(context, self.slide.is_some() && self.shows_keys);
            (self.shows_keys, self.session.notice, self.road.selected) = (false, None, None);
        }
    }

    fn change_pace(&mut self, steps: isize) {
        let index = PACES.partition_point(|&pace| pace < self.session.pace);
        self.session.set_pace(PACES[index.saturating_add_signed(steps).min(PACES.len() - 1)]);
    }

    fn brake_in_the_middle(&mut self) {
        let at_km = 0.5 * self.session.settings.number(crate::key::Key::ROAD_LENGTH);
        self.session.stroke(crate::scenario::Event::Brake { at_s: 0.0, at_km });
    }
}

pub fn show_list(context: &Context, is_open: &mut bool) {
    Window::new("Keys and mouse")
        .open(is_open)
        .collapsible(false)
        .resizable(false)
        .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
        .show(context, |ui| {
            let entries: Vec<(&str, &str)> = BINDINGS
                .iter()
                .map(|binding| (binding.shown_as, binding.meaning))
                .chain(OTHER_INPUT.iter().copied())
                .collect();
            let (left, right) = entries.split_at(entries.len().div_ceil(2));
            Grid::new("keys").striped(true).spacing([18.0, 5.0]).show(ui, |ui| {
                for (row, first) in left.iter().enumerate() {
                    for (input, meaning) in std::iter::once(first).chain(right.get(row)) {
                        ui.strong(*input);
                        ui.label(*meaning);
                    }
                    ui.end_row();
                }
            });
        });
}
