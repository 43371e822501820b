//! The top row: the menus, the scenario's title, the workspaces, and playback.

use super::menus;
use crate::app::state::action::Action;
use crate::app::state::session::{PACES, Session, pace_name};
use crate::app::state::store::State;
use crate::app::state::workspace::Workspace;
use crate::app::widgets::arrange::within;
use crate::app::widgets::icons::{Icon, named};
use crate::app::widgets::style::colours;
use crate::app::widgets::tokens::{GAP, LEAD, MARGIN, TOUCH_HEIGHT};
use crate::chart::clock;
use crate::language::{say, tr};
use eframe::egui::containers::menu::{MenuBar, MenuButton};
use eframe::egui::{self, AtomExt, Button, ComboBox, FontId, Label, Rect, RichText, Ui, vec2};

const ROW_HEIGHT: f32 = 30.0;
/// The width of the playback controls, without the button for a step.
const PLAYBACK_WIDTH: f32 = 204.0;
/// From these widths on, the workspaces share the row, and the menus and the icons of the workspaces are in it too.
const ROOM_FOR_ONE_ROW: f32 = 780.0;
const ROOM_FOR_ALL: f32 = 1200.0;

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let (width, mut actions) = (ui.available_width(), Vec::new());
    let (is_wide, has_one_row) = (width >= ROOM_FOR_ALL, width >= ROOM_FOR_ONE_ROW);
    let mut next_row = || ui.allocate_space(vec2(width, ROW_HEIGHT)).1;
    let (row, second) = (next_row(), (!has_one_row).then(next_row));
    let (rest, right) =
        row.split_left_right_at_x(row.right() - PLAYBACK_WIDTH - if is_wide { TOUCH_HEIGHT + GAP } else { 0.0 });
    let widths = Workspace::ALL.map(|workspace| {
        let title =
            ui.painter().layout_no_wrap(workspace.title().to_owned(), FontId::proportional(LEAD), colours(ui).text);
        title.size().x + MARGIN + if is_wide { LEAD + GAP } else { 0.0 }
    });
    let needed = widths.iter().sum::<f32>() + 2.0 * GAP;
    // They stand right of the middle, so that a title has room. No title moves them.
    let start = (row.center().x - 0.3 * needed).min(rest.right() - needed - MARGIN);
    let (left, middle) = second.map_or_else(|| rest.split_left_right_at_x(start), |second| (rest, second));
    let spare = second.map_or(0.0, |_| (width - needed) / widths.len() as f32);
    in_row(ui, "menus", left.with_max_x(left.right() - GAP), |ui| {
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = GAP;
            if is_wide {
                ui.spacing_mut().item_spacing.x = 0.0;
                actions.extend(menus::show(ui, state));
                ui.add_space(MARGIN);
            } else {
                let (button, menu) = MenuButton::from_button(Icon::MENU.button()).ui(ui, |ui| menus::show(ui, state));
                named(button, tr("Menu"));
                actions.extend(menu.into_iter().flat_map(|menu| menu.inner));
            }
            actions.extend(title(ui, state));
        });
    });
    in_row(ui, "workspaces", middle, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (workspace, width) in Workspace::ALL.into_iter().zip(widths) {
            actions.extend(tab(ui, state, workspace, width + spare, is_wide));
        }
    });
    in_row(ui, "playback", right, |ui| actions.extend(playback(ui, &state.session, is_wide)));
    actions
}

fn in_row(ui: &mut Ui, id: &str, rect: Rect, contents: impl FnOnce(&mut Ui)) {
    within(ui, id, Rect::from_center_size(rect.center(), vec2(rect.width(), TOUCH_HEIGHT)), |ui| {
        ui.spacing_mut().interact_size.y = TOUCH_HEIGHT;
        ui.horizontal(contents)
    });
}

/// The name of what is open, which leads to the gallery.
fn title(ui: &mut Ui, state: &State) -> Option<Action> {
    let session = &state.session;
    let name = match &state.lesson_progress {
        Some(lesson_progress) => tr(&lesson_progress.lesson.title).to_owned(),
        None if session.is_modified() => say!("{name} (changed)", name = session.origin.title()),
        None => session.origin.title().to_owned(),
    };
    let fill = if state.shows_gallery { colours(ui).accent_wash } else { colours(ui).control };
    let button = ui.add(Button::new((Icon::GALLERY.text(), name.atom_shrink(true))).fill(fill).truncate());
    let help = format!("{}\n{}", tr(&session.setup.description), tr("Roads and lessons (G)"));
    named(button, tr("Gallery"))
        .on_hover_text(help.trim())
        .clicked()
        .then_some(Action::ShowGallery(!state.shows_gallery))
}

fn tab(ui: &mut Ui, state: &State, workspace: Workspace, width: f32, has_icon: bool) -> Option<Action> {
    let icon = [Icon::WATCH, Icon::THEORY, Icon::BUILD, Icon::CALIBRATE, Icon::LEARN][workspace as usize];
    let is_chosen = state.layout.workspace == workspace && !state.shows_gallery;
    let title = RichText::new(workspace.title()).size(LEAD);
    let button = if has_icon {
        Button::selectable(is_chosen, (icon.text(), title))
    } else {
        Button::selectable(is_chosen, title)
    };
    let button = ui.add_sized([width, TOUCH_HEIGHT], button.wrap_mode(egui::TextWrapMode::Extend));
    let name = say!("Workspace: {name}", name = workspace.title());
    button.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, is_chosen, &name));
    button
        .on_hover_text(format!("{} ({})", workspace.purpose(), workspace as usize + 1))
        .clicked()
        .then_some(Action::Enter(workspace))
}

fn playback(ui: &mut Ui, session: &Session, has_step: bool) -> Vec<Action> {
    let (icon, verb) = if session.is_playing { (Icon::PAUSE, tr("Pause")) } else { (Icon::PLAY, tr("Play")) };
    let play =
        Button::new(icon.text().color(colours(ui).paper)).fill(colours(ui).accent).min_size(vec2(36.0, TOUCH_HEIGHT));
    let buttons = [
        (Icon::RESTART.button(), tr("Reset"), tr("Start again with the present settings (R)"), Action::Reset),
        (play, verb, tr("Play or pause (Space)"), Action::Play(!session.is_playing)),
        (Icon::STEP.button(), tr("Step"), tr("A moment on (S)"), Action::Step),
    ];
    let mut actions = Vec::new();
    ui.spacing_mut().item_spacing.x = 4.0;
    for (button, name, help, action) in buttons.into_iter().take(2 + usize::from(has_step)) {
        actions.extend(named(ui.add(button), name).on_hover_text(help).clicked().then_some(action));
    }
    let menu =
        ComboBox::from_id_salt("pace").width(68.0).truncate().height(400.0).selected_text(pace_name(session.pace));
    let menu = ui
        .allocate_ui(vec2(68.0, TOUCH_HEIGHT), |ui| {
            menu.show_ui(ui, |ui| {
                let is_clicked = |&pace: &f64| ui.selectable_label(pace == session.pace, pace_name(pace)).clicked();
                actions.extend(PACES.into_iter().filter(is_clicked).map(Action::Pace));
            })
        })
        .inner;
    menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, tr("Playback speed")));
    menu.response.on_hover_text(tr("Playback speed (+ and −)"));
    ui.add_space(2.0);
    ui.add(Label::new(RichText::new(clock(session.clock)).size(LEAD)).extend()).on_hover_text(tr("Simulated time"));
    actions
}
