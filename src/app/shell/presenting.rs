//! Presentation mode: full screen, large type, and one view after another at a clicker's keys.

use crate::app::App;
use crate::app::state::layout::Layout;
use eframe::egui::{Context, ViewportCommand};

impl App {
    pub(in crate::app) fn present(&mut self, context: &Context, is_on: bool) {
        if is_on != self.slide.is_some() {
            self.slide = is_on.then_some(0);
            self.layout.is_building = false;
            context.send_viewport_cmd(ViewportCommand::Fullscreen(is_on));
            if is_on {
                self.session.tell("Page Down and Page Up step on, the full stop pauses, and Esc leaves.");
            }
        }
    }

    pub(in crate::app) fn click_on(&mut self, is_forwards: bool) {
        if self.course.is_some() {
            return self.advance_lesson(is_forwards);
        }
        let slides = 1 + self.layout.panes(None).iter().filter(|&&is_shown| is_shown).count();
        self.slide = self.slide.map(|slide| (slide + if is_forwards { 1 } else { slides - 1 }) % slides);
    }
}

impl Layout {
    /// Whether the profiles, the space-time plot and the tabs are shown. Slide 0 has all the chosen
    /// ones, and each later slide one of them.
    pub(in crate::app) fn panes(&self, slide: Option<usize>) -> [bool; 3] {
        let alone = self.shows_tabs && self.tab_is_large;
        let chosen = [self.shows_profiles && !alone, self.shows_space_time && !alone, self.shows_tabs];
        match slide.and_then(|slide| (0..3).filter(|&pane| chosen[pane]).nth(slide.checked_sub(1)?)) {
            Some(only) => [0, 1, 2].map(|pane| pane == only),
            None => chosen,
        }
    }
}
