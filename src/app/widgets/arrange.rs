//! Dividing room.

use super::tokens::GAP;
use eframe::egui::{Rect, Ui, UiBuilder};

/// Draws in `rect` and nowhere else.
pub fn within<R>(
    ui: &mut Ui,
    id: impl std::hash::Hash + std::fmt::Debug,
    rect: Rect,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let mut inner = ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect).layout(Default::default()));
    inner.shrink_clip_rect(rect.expand(GAP));
    contents(&mut inner)
}

/// Equal parts of `rect`, row by row.
pub fn grid(rect: Rect, columns: usize, rows: usize) -> Vec<Rect> {
    let size = (rect.size() + [GAP; 2].into()) / eframe::egui::vec2(columns as f32, rows as f32);
    let cell = |index: usize| {
        let corner = rect.min + size * eframe::egui::vec2((index % columns) as f32, (index / columns) as f32);
        Rect::from_min_size(corner, size - [GAP; 2].into())
    };
    (0..columns * rows).map(cell).collect()
}
