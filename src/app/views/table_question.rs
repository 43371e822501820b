//! Asks what the columns of an unclear table hold.

use crate::app::state::action::Action;
use crate::app::state::files::FileAction;
use crate::app::state::measurements::{DataAction, Question};
use crate::data::{COLUMN_NAMES, Preview};
use crate::fault::Place;
use crate::words::{self, sentence_case};
use eframe::egui::{self, Button, ComboBox, Context, DragValue, Grid, Id, Modal, ScrollArea, Ui};

pub fn show(context: &Context, asked: &Question) -> Vec<Action> {
    let mut question = asked.clone();
    let modal = Modal::new(Id::unique("table")).show(context, |ui| form(ui, &mut question));
    let ((reads, cancels), close) = (modal.inner, Action::Data(DataAction::Ask(None)));
    if reads {
        let Question { paths, preview, suggested, mut hints, .. } = question;
        // Unchanged names stay unsaid, so that the other files of a folder may have other columns.
        hints.columns =
            if preview.columns == suggested && hints.lanes.is_some() { Vec::new() } else { preview.columns };
        return vec![close, Action::File(FileAction::ReadTables(paths, hints))];
    }
    if cancels || modal.should_close() {
        return vec![close];
    }
    let is_changed = question.preview.columns != asked.preview.columns || question.hints.lanes != asked.hints.lanes;
    Vec::from_iter(is_changed.then(|| Action::Data(DataAction::Ask(Some(Box::new(question))))))
}

/// Returns whether to read, and whether to cancel.
fn form(ui: &mut Ui, question: &mut Question) -> (bool, bool) {
    ui.set_width(720.0);
    ui.heading("What does this table hold?");
    if let Some(Place::File(path)) = question.fault.places.first() {
        ui.strong(path.file_name().unwrap_or_default().to_string_lossy());
    }
    ui.label(sentence_case(&words::cause(&question.fault.cause)) + ".");
    ui.add_space(6.0);
    ScrollArea::horizontal().show(ui, |ui| preview_grid(ui, &mut question.preview));
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        let (mut is_summed, mut lanes) = (question.hints.lanes.is_some(), question.hints.lanes.unwrap_or(3));
        let label = ui.checkbox(&mut is_summed, "Flow and density are summed over");
        ui.add_enabled(is_summed, DragValue::new(&mut lanes).range(1..=20).speed(0.05).suffix(" lanes"))
            .labelled_by(label.id);
        question.hints.lanes = is_summed.then_some(lanes);
    });
    let is_answered = question.preview.columns.iter().all(|name| !name.is_empty());
    ui.horizontal(|ui| (ui.add_enabled(is_answered, Button::new("Read")).clicked(), ui.button("Cancel").clicked()))
        .inner
}

fn preview_grid(ui: &mut Ui, preview: &mut Preview) {
    Grid::new("preview").striped(true).show(ui, |ui| {
        for (index, chosen) in preview.columns.iter_mut().enumerate() {
            let menu = ComboBox::from_id_salt(index)
                .height(460.0)
                .selected_text(if chosen.is_empty() { "choose…" } else { chosen.as_str() }.to_owned())
                .show_ui(ui, |ui| {
                    for &name in COLUMN_NAMES {
                        ui.selectable_value(chosen, name.to_owned(), name);
                    }
                });
            menu.response
                .widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, format!("Column {}", index + 1)));
        }
        ui.end_row();
        for row in &preview.rows {
            for cell in row.iter().take(preview.columns.len()) {
                ui.label(cell.chars().take(24).collect::<String>());
            }
            ui.end_row();
        }
    });
}
