//! The present model's equations. The parameter under the pointer lights up.

use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::app::widgets::style::ink;
use crate::chart::Ink;
use crate::key::Key;
use eframe::egui::{Color32, RichText, ScrollArea, Ui};

fn key_of(symbol: &str) -> Option<Key> {
    Key::all().find(|key| key.spec().symbol.trim_start_matches('√') == symbol)
}

pub fn show(ui: &mut Ui, session: &Session, pointed: Option<Key>) -> Option<Action> {
    let size = (ui.available_width() / 39.0).clamp(13.0, 24.0);
    let mut hovered = None;
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing = [0.0, 0.35 * size].into();
        let model = session.settings.model();
        let source = format!("{}, {} ({})", model.source.authors, model.source.printed_in, model.source.year);
        ui.label(format!("{}. {}", model.title, model.summary)).on_hover_text(source);
        for line in session.settings.parameters().equations().into_iter().map(|line| line.text()) {
            ui.horizontal(|ui| {
                for (index, part) in line.split(['[', ']']).enumerate() {
                    let text = RichText::new(part).size(size);
                    let Some(key) = key_of(part).filter(|_| index % 2 == 1) else {
                        ui.label(text);
                        continue;
                    };
                    let lit = text.clone().color(Color32::BLACK).background_color(Color32::from_rgb(255, 214, 70));
                    let symbol = ui.label(if pointed == Some(key) { lit } else { text.color(ink(ui, Ink::Blue)) });
                    hovered = hovered.or(symbol.hovered().then_some(key));
                    symbol.on_hover_text(format!(
                        "{}: {}\n{}",
                        key.spec().label,
                        session.settings.value(key).caption(key),
                        key.spec().help
                    ));
                }
            });
        }
    });
    hovered.map(Action::PointAt)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_equations_show_just_the_parameters_that_have_an_effect() {
        for name in crate::model::MODEL_NAMES {
            let settings = crate::tests::ring(&format!("model={name}"));
            let text: String = settings.parameters().equations().into_iter().map(|line| line.text()).collect();
            let shown: Vec<Key> =
                text.split(['[', ']']).skip(1).step_by(2).map(|symbol| key_of(symbol).unwrap()).collect();
            for key in Key::all().filter(|key| key.is_parameter()) {
                assert_eq!(shown.contains(&key), settings.uses(key), "{key:?} in {name}");
            }
        }
    }
}
