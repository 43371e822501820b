//! Asks what files of measurements leave open.

use crate::app::state::action::Action;
use crate::app::state::files::FileAction;
use crate::app::state::measurements::DataAction;
use crate::app::state::question::{Question, Reading};
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::show_fault;
use crate::data::{Asked, COLUMN_NAMES, Preview};
use crate::language::{say, tr};
use eframe::egui::{self, Button, ComboBox, Context, Grid, Id, Label, Modal, ScrollArea, TextEdit, Ui};

/// A wider table is named by its first columns, of which the last holds for the rest.
const MOST_COLUMNS: usize = 60;
/// So many roads or links are listed. The name of any other is typed.
const MOST_NAMES: usize = 200;

pub fn show(context: &Context, asked: &Question) -> Vec<Action> {
    let mut question = asked.clone();
    let modal = Modal::new(Id::unique("table")).show(context, |ui| form(ui, &mut question));
    let (is_dismissed, close) = (modal.should_close(), Action::Data(DataAction::Ask(None)));
    match modal.inner {
        (Some(reading), _) => vec![close, Action::File(FileAction::ReadTables(Box::new(reading)))],
        (None, cancels) if cancels || is_dismissed => vec![close],
        _ => Vec::from_iter((question != *asked).then(|| Action::Data(DataAction::Ask(Some(Box::new(question)))))),
    }
}

/// Returns what to read, and whether to cancel.
fn form(ui: &mut Ui, question: &mut Question) -> (Option<Reading>, bool) {
    ui.set_width(720.0);
    // An empty field would else be white on white.
    ui.visuals_mut().widgets.inactive.bg_stroke = ui.visuals().widgets.noninteractive.bg_stroke;
    ui.heading(match question.preview.asked {
        Asked::Columns | Asked::Matrix => tr("What does this table hold?"),
        Asked::Road(_) => tr("Which road?"),
        Asked::Link(_) => tr("Which link?"),
        Asked::Direction => tr("Which direction?"),
        Asked::Cells => tr("How are the trajectories summed?"),
        Asked::Positions => tr("Where are these stations?"),
    });
    question.file.iter().for_each(|file| drop(ui.strong(file)));
    ui.label(&question.reason);
    ui.add_space(6.0);
    let hints = &mut question.reading.hints;
    match question.preview.asked.clone() {
        Asked::Columns | Asked::Matrix => table_form(ui, question),
        Asked::Road(roads) => choose_name(ui, &roads, &mut hints.road),
        Asked::Link(links) => choose_name(ui, &links, &mut hints.link),
        Asked::Direction => {
            ui.radio_value(&mut hints.runs_up, Some(true), tr("Towards higher positions"));
            ui.radio_value(&mut hints.runs_up, Some(false), tr("Towards lower positions"));
        }
        Asked::Cells => {
            let [length, time] = &mut question.cell;
            ui.horizontal(|ui| {
                [text_field(ui, tr("Cell length"), length, "100 m"), text_field(ui, tr("Cell time"), time, "30 s")]
            });
            lane_count(ui, &mut hints.lanes);
        }
        Asked::Positions => positions_form(ui, &mut question.positions),
    }
    ui.add_space(6.0);
    let answered = question.answered();
    show_fault(ui, answered.as_ref().and_then(|answered| answered.as_ref().err()));
    let reading = answered.and_then(Result::ok);
    let refusal = if question.preview.asked == Asked::Positions { tr("Not now") } else { tr("Cancel") };
    let buttons = |ui: &mut Ui| {
        (ui.add_enabled(reading.is_some(), Button::new(tr("Read"))).clicked(), ui.button(refusal).clicked())
    };
    let (reads, cancels) = ui.horizontal(buttons).inner;
    (reading.filter(|_| reads), cancels)
}

fn choose_name(ui: &mut Ui, names: &[String], chosen: &mut Option<String>) {
    ScrollArea::vertical().max_height(200.0).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            for name in names.iter().take(MOST_NAMES) {
                ui.selectable_value(chosen, Some(name.clone()), name);
            }
        })
    });
    if names.len() > MOST_NAMES {
        text_field(ui, tr("Name"), chosen.get_or_insert_default(), "");
    }
}

fn text_field(ui: &mut Ui, label: &str, text: &mut String, example: &str) {
    let label = ui.label(label);
    ui.add(TextEdit::singleline(text).desired_width(70.0).hint_text(example)).labelled_by(label.id);
}

fn lane_count(ui: &mut Ui, lanes: &mut Option<u32>) {
    ui.horizontal(|ui| {
        let (mut is_summed, mut count) = (lanes.is_some(), lanes.unwrap_or(3));
        let label = ui.checkbox(&mut is_summed, tr("Flow and density are summed over"));
        ui.add_enabled(
            is_summed,
            number_field(&mut count).range(1..=20).speed(0.05).suffix(" ".to_owned() + tr("lanes")),
        )
        .labelled_by(label.id);
        *lanes = is_summed.then_some(count);
    });
}

fn positions_form(ui: &mut Ui, positions: &mut [(String, String)]) {
    let height = ui.spacing().interact_size.y;
    ScrollArea::vertical().max_height(300.0).auto_shrink([false, true]).show_rows(
        ui,
        height,
        positions.len(),
        |ui, shown| {
            for (name, km) in &mut positions[shown] {
                ui.push_id(&*name, |ui| {
                    ui.horizontal(|ui| {
                        let field = ui.add(TextEdit::singleline(km).desired_width(70.0));
                        ui.label("km");
                        field.labelled_by(ui.add(Label::new(&*name).truncate()).id);
                    })
                });
            }
        },
    );
}

fn table_form(ui: &mut Ui, Question { preview, matrix, reading, .. }: &mut Question) {
    if !preview.rows.is_empty() {
        ui.horizontal(|ui| {
            ui.radio_value(&mut preview.asked, Asked::Columns, tr("Columns"));
            ui.radio_value(&mut preview.asked, Asked::Matrix, tr("A bare matrix over place and time"));
        });
        ScrollArea::horizontal().show(ui, |ui| preview_grid(ui, preview));
        ui.add_space(6.0);
    }
    if preview.asked == Asked::Matrix {
        let [row, column, quantity] = matrix;
        ui.horizontal(|ui| {
            text_field(ui, tr("From row to row"), row, "20 ft");
            text_field(ui, tr("From column to column"), column, "5 s");
            let is_rate = |name: &&str| ["speed_", "flow_", "density_"].iter().any(|start| name.starts_with(start));
            name_menu(ui, tr("Quantity"), quantity, COLUMN_NAMES.iter().copied().filter(is_rate));
        });
    } else {
        let last_named =
            preview.columns.iter().rposition(|name| !name.is_empty()).filter(|&last| last + 1 < preview.columns.len());
        if let Some(last) = last_named
            && ui.button(say!("The rest are {column} too", column = preview.columns[last])).clicked()
        {
            let name = preview.columns[last].clone();
            preview.columns[last..].fill(name);
        }
    }
    lane_count(ui, &mut reading.hints.lanes);
}

fn name_menu(ui: &mut Ui, label: &str, chosen: &mut String, names: impl Iterator<Item = &'static str>) {
    let shown = if chosen.is_empty() { tr("choose…").to_owned() } else { chosen.clone() };
    let menu = ComboBox::from_id_salt(label).height(460.0).selected_text(shown).show_ui(ui, |ui| {
        names.for_each(|name| drop(ui.selectable_value(chosen, name.to_owned(), name)));
    });
    menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, label));
}

fn preview_grid(ui: &mut Ui, preview: &mut Preview) {
    let count = preview.columns.len().min(MOST_COLUMNS);
    Grid::new("preview").striped(true).show(ui, |ui| {
        if preview.asked == Asked::Columns {
            for (index, chosen) in preview.columns[..count].iter_mut().enumerate() {
                // Under a header that is a bare number, the name says what kind of position that is.
                let is_numbered = preview
                    .rows
                    .first()
                    .and_then(|row| row.get(index))
                    .is_some_and(|cell| cell.replace(',', ".").parse::<f64>().is_ok());
                let placed = ["speed_kmh_at_km", "speed_kmh_at_m", "speed_mph_at_mi"]
                    .into_iter()
                    .filter(|_| is_numbered && preview.has_header);
                name_menu(
                    ui,
                    &say!("Column {index}", index = index + 1),
                    chosen,
                    COLUMN_NAMES.iter().copied().chain(placed),
                );
            }
            ui.end_row();
        }
        for row in &preview.rows {
            for cell in row.iter().take(count) {
                ui.label(cell.chars().take(24).collect::<String>());
            }
            ui.end_row();
        }
    });
}
