//! The menu of models, by the level at which they describe traffic.

use super::style::{add_unless, colours, section};
use super::tokens::{BODY, SMALL};
use crate::key::{Key, Value};
use crate::language::{say, tr};
use crate::model::{Ability, Descriptor, MODELS};
use crate::scenario::Scenario;
use eframe::egui::text::LayoutJob;
use eframe::egui::{Button, ComboBox, FontId, Response, Role, TextFormat, Ui, WidgetInfo};

const COLUMN_WIDTH: f32 = 300.0;

/// Its place among the headings of the menu.
fn level(model: &Descriptor) -> usize {
    [Ability::Vehicles, Ability::Distribution].iter().position(|&ability| model.can(ability)).unwrap_or(2)
}

/// No two models have the same.
pub fn name_of(model: &Descriptor) -> String {
    match model.source.known_as {
        known_as if tr(model.title).contains(known_as) => tr(model.title).to_owned(),
        known_as => format!("{known_as}: {}", tr(model.title)),
    }
}

fn entry(ui: &Ui, model: &Descriptor) -> LayoutJob {
    let (mut text, own) = (LayoutJob::default(), colours(ui));
    let year = if model.source.is_published() { format!("  {}", model.source.year) } else { String::new() };
    text.append(&name_of(model), 0.0, TextFormat::simple(FontId::proportional(BODY), own.text));
    text.append(
        &format!("{year}\n{}", tr(model.summary)),
        0.0,
        TextFormat::simple(FontId::proportional(SMALL), own.weak_text),
    );
    text
}

/// Within a level the oldest comes first. Those that cannot run on `road` are greyed out.
pub fn choose_model(ui: &mut Ui, value: &mut Value, road: Option<&Scenario>) -> Response {
    let (chosen, room) = (MODELS[Key::MODEL.place_of(value).unwrap_or(0)], ui.ctx().content_rect().size());
    let mut models = MODELS.to_vec();
    models.sort_by_key(|model| model.source.year);
    let menu = ComboBox::from_id_salt("model").selected_text(name_of(chosen)).truncate().width(ui.available_width());
    let menu = menu.height(room.y - 100.0).show_ui(ui, |ui| {
        let requirements = road.map(Scenario::requirements).unwrap_or_default();
        let columns = if room.x > 4.0 * COLUMN_WIDTH { 4 } else { 1 };
        let levels = [
            tr("Microscopic: single vehicles"),
            tr("Kinetic: the distribution of speeds"),
            tr("Macroscopic: density and mean speed"),
        ];
        let fluids = models.iter().filter(|model| level(model) == 2).count();
        ui.set_width(columns as f32 * COLUMN_WIDTH);
        ui.columns(columns, |parts| {
            for (index, heading) in levels.into_iter().enumerate() {
                section(&mut parts[index.min(columns - 1)], heading);
                for (place, &model) in models.iter().filter(|model| level(model) == index).enumerate() {
                    // The fluids are so many that they take two columns.
                    let overflows = index == 2 && 2 * place >= fluids;
                    let ui = &mut parts[(index + usize::from(overflows)).min(columns - 1)];
                    if overflows && columns > 1 && place == fluids.div_ceil(2) {
                        section(ui, " ");
                    }
                    let refusal = requirements.iter().find_map(|requirement| requirement.check(model).err());
                    let credit = format!(
                        "{}\n{}",
                        tr(model.source.authors),
                        say!("In files and scripts: {model}", model = model.name)
                    );
                    let button = Button::selectable(model == chosen, entry(ui, model)).wrap();
                    if add_unless(ui, refusal, button).on_hover_text(credit.trim()).clicked() {
                        *value = model.name.into();
                    }
                }
            }
        });
    });
    menu.response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, tr("Model")));
    menu.response
}
