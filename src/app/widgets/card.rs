//! A card: a picture, a title and a sentence, which is one button.

use super::tokens::{BODY, RADIUS, SMALL};
use crate::language::tr;
use eframe::egui::{self, Color32, FontId, Rect, Response, Sense, StrokeKind, TextureId, Ui, vec2};

pub const LEAST_WIDTH: f32 = 300.0;
const LEAST_HEIGHT: f32 = 104.0;
const PICTURE_WIDTH: f32 = 92.0;

pub struct Card {
    pub title: String,
    pub sentence: String,
    /// The name that scripts use.
    pub name: &'static str,
}

impl Card {
    pub fn matches(&self, search: &str) -> bool {
        let text = format!("{} {} {}", tr(&self.title), tr(&self.sentence), self.name).to_lowercase();
        search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }

    /// Its picture is a part of a texture.
    pub fn show(&self, ui: &mut Ui, width: f32, (texture, part): (TextureId, Rect), is_chosen: bool) -> Response {
        let visuals = ui.visuals();
        let texts = [
            (tr(&self.title), BODY, visuals.strong_text_color()),
            (tr(&self.sentence), SMALL, visuals.weak_text_color()),
        ]
        .map(|(text, size, colour)| {
            ui.painter().layout(text.to_owned(), FontId::proportional(size), colour, width - PICTURE_WIDTH - 22.0)
        });
        let height = LEAST_HEIGHT.max(texts[0].size().y + texts[1].size().y + 12.0);
        let (rect, response) = ui.allocate_exact_size(vec2(width, height), Sense::click());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, tr(&self.title)));
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let (visuals, painter) = (ui.visuals(), ui.painter());
        let is_marked = is_chosen || response.hovered() || response.has_focus();
        let outline =
            if is_marked { egui::Stroke::new(2.0, visuals.selection.stroke.color) } else { visuals.window_stroke };
        painter.rect(rect, RADIUS, visuals.extreme_bg_color, outline, StrokeKind::Inside);
        let (left, right) = rect.shrink(7.0).split_left_right_at_x(rect.left() + 7.0 + PICTURE_WIDTH);
        painter.image(texture, left, part, Color32::WHITE);
        let mut corner = right.min + vec2(8.0, -1.0);
        for text in texts {
            let height = text.size().y;
            painter.galley(corner, text, visuals.text_color());
            corner.y += height + 2.0;
        }
        response.on_hover_cursor(egui::CursorIcon::PointingHand)
    }
}
