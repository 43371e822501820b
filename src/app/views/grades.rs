//! The marks of a folder of hand-ins.

use crate::app::state::action::Action;
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::widgets::style::{ink, primary};
use crate::app::widgets::tokens::{GAP, MARGIN};
use crate::chart::Ink;
use crate::homework::grading::{Sheet, by_question, by_student};
use crate::language::{say, tr};
use crate::share::file_name;
use crate::words::sentence_case;
use eframe::egui::{Context, Id, Label, Modal, ScrollArea, Sides, Ui};

fn row(ui: &mut Ui, sheet: &Sheet) {
    let points = sheet.points().map(|[index, count]| say!("{index} of {count}", index, count));
    Sides::new().shrink_left().show(
        ui,
        |ui| ui.add(Label::new(&sheet.student).truncate()),
        |ui| ui.label(points.unwrap_or_default()),
    );
    if !sheet.note.is_empty() {
        ui.colored_label(ink(ui, Ink::Orange), sentence_case(&sheet.note) + ".");
    }
    ui.separator();
}

pub fn show(context: &Context, title: &str, sheets: &[Sheet]) -> Option<Action> {
    let room = context.content_rect().size();
    let dialog = Modal::new(Id::unique("grades")).show(context, |ui| {
        ui.set_width((room.x - 4.0 * MARGIN).min(520.0));
        ui.heading(title);
        let marked = sheets.iter().filter(|sheet| sheet.points().is_some()).count();
        ui.weak(say!("Files marked: {marked} of {count}", marked, count = sheets.len()));
        ui.weak(tr("Free text is not marked. Read it in the hand-ins, or in the saved answers."));
        ui.add_space(GAP);
        ui.spacing_mut().scroll = eframe::egui::style::ScrollStyle::solid();
        ScrollArea::vertical().max_height(0.6 * room.y).show(ui, |ui| sheets.iter().for_each(|sheet| row(ui, sheet)));
        let save = |name: &str, table: String| {
            let export = Export::Grades(format!("{} - {name}", file_name(title)), table);
            Action::File(FileAction::Ask(Purpose::Export(export, "csv")))
        };
        let buttons = ui.horizontal_wrapped(|ui| {
            let totals = ui.add(primary(ui, tr("Save the points…"))).on_hover_text(tr("One row for each student"));
            let answers =
                ui.button(tr("Save the answers…")).on_hover_text(tr("One row for each question of each student"));
            let close = ui.button(tr("Close")).clicked().then_some(Action::ShowGrades(None));
            let totals = totals.clicked().then(|| save(tr("points"), by_student(sheets)));
            totals.or(answers.clicked().then(|| save(tr("answers"), by_question(sheets)))).or(close)
        });
        buttons.inner
    });
    let closes = dialog.should_close().then_some(Action::ShowGrades(None));
    dialog.inner.or(closes)
}
