//! A chart on the screen, and the pointer over it.

use super::tokens::SMALL;
use crate::chart::Point;
use eframe::egui::{self, Color32, FontId, Pos2, Rect, Response, Ui, vec2};
use egui_plot::{PlotPoint, PlotTransform};

pub struct Drawn {
    pub response: Response,
    pub transform: PlotTransform,
}

impl Drawn {
    pub fn value_at(&self, position: Pos2) -> Point {
        let point = self.transform.value_from_position(self.transform.frame().clamp(position));
        [point.x, point.y]
    }

    pub fn position_of(&self, [x, y]: Point) -> Pos2 {
        self.transform.position_from_point(&PlotPoint::new(x, y))
    }

    pub fn hovered(&self) -> Option<Point> {
        self.response.hover_pos().map(|position| self.value_at(position))
    }

    /// Where the primary button clicks or drags.
    pub fn pressed(&self) -> Option<Point> {
        let is_pressed = self.response.clicked() || self.response.dragged_by(egui::PointerButton::Primary);
        self.response.interact_pointer_pos().filter(|_| is_pressed).map(|position| self.value_at(position))
    }

    /// White text on a dark patch, kept inside the plot.
    pub fn tag(&self, ui: &Ui, corner: Pos2, text: &str) {
        let frame = *self.transform.frame();
        let galley = ui.painter().layout_no_wrap(text.to_owned(), FontId::proportional(SMALL), Color32::WHITE);
        let corner =
            (corner + vec2(4.0, 2.0)).min(frame.max - galley.size() - vec2(3.0, 2.0)).max(frame.min + vec2(3.0, 2.0));
        ui.painter().rect_filled(
            Rect::from_min_size(corner, galley.size()).expand2(vec2(3.0, 1.0)),
            3.0,
            Color32::from_black_alpha(185),
        );
        ui.painter().galley(corner, galley, Color32::WHITE);
    }
}
