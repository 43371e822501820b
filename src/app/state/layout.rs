//! Which views are shown, and where.

use crate::app::App;
use crate::app::views::{Stage, Tab};
use crate::sim::Field;
use eframe::egui::{Rect, Ui, UiBuilder};
use serde::{Deserialize, Serialize};

const GAP: f32 = 6.0;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub shows_road: bool,
    pub shows_profiles: bool,
    pub shows_space_time: bool,
    pub shows_tabs: bool,
    pub tab: Tab,
    pub tab_is_large: bool,
    pub field: Field,
    pub shows_trajectories: bool,
    pub is_building: bool,
    pub shows_sliders: bool,
    pub is_dark: bool,
    /// In steps of ten per cent.
    pub type_size: i8,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            shows_road: true,
            shows_profiles: true,
            shows_space_time: true,
            shows_tabs: true,
            tab: Tab::Diagram,
            tab_is_large: false,
            field: Field::Speed,
            shows_trajectories: false,
            is_building: false,
            shows_sliders: true,
            is_dark: false,
            type_size: 0,
        }
    }
}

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

fn beside(rect: Rect, share: f32) -> (Rect, Rect) {
    let (left, right) = rect.split_left_right_at_fraction(share);
    (left.with_max_x(left.max.x - GAP), right.with_min_x(right.min.x + GAP))
}

fn above(rect: Rect, share: f32) -> (Rect, Rect) {
    let (top, bottom) = rect.split_top_bottom_at_fraction(share);
    (top, bottom.with_min_y(bottom.min.y + GAP))
}

impl App {
    pub(in crate::app) fn panes(&mut self, ui: &mut Ui) {
        if self.session.roads.is_empty() {
            ui.label("Starting…");
            return;
        }
        if self.layout.shows_road || self.layout.is_building {
            self.road.show(ui, &mut self.session, self.layout.is_building);
        }
        let (all, shown) =
            (ui.available_rect_before_wrap(), self.layout.panes(self.slide.filter(|_| self.course.is_none())));
        if !shown[2] || self.layout.tab != Tab::Onset {
            self.views.onset.rest();
        }
        let mut rects = match shown.iter().filter(|&&is_shown| is_shown).count() {
            3 => {
                let (left, right) = beside(all, 0.42);
                let (top, bottom) = above(right, 0.5);
                vec![left, top, bottom]
            }
            2 => <[Rect; 2]>::from(beside(all, if shown[0] { 0.42 } else { 0.5 })).to_vec(),
            _ => vec![all],
        }
        .into_iter();
        let mut stage = Stage {
            session: &mut self.session,
            canvas: &mut self.canvas,
            layout: &mut self.layout,
            is_bare: self.slide.is_some() || self.course.is_some(),
            deferred: Vec::new(),
        };
        let views = &mut self.views;
        for (index, rect) in (0..3).filter(|&index| shown[index]).zip(&mut rects) {
            within(ui, index, rect, |ui| match index {
                0 => views.profiles(ui, &mut stage),
                1 => views.space_time.show(ui, &mut stage),
                _ => views.tabs(ui, &mut stage),
            });
        }
        stage.deferred.into_iter().for_each(|action| action(self));
    }
}
