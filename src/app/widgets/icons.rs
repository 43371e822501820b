//! Icons from the Feather font, and buttons that have one in place of a text.

use super::tokens::{LEAD, TOUCH_HEIGHT};
use eframe::egui::{Button, FontFamily, FontId, Response, RichText, Role, Ui, Vec2, WidgetInfo};
use iconflow::{Pack, Size, Style};

pub const FAMILY: &str = "icons";

/// By its name in the font.
#[derive(Clone, Copy)]
pub struct Icon(&'static str);

macro_rules! icons {
    ($($constant:ident $name:literal)+) => {
        impl Icon {
            $(pub const $constant: Self = Self($name);)+
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$constant),+];
        }
    };
}

icons! {
    PLAY "play" PAUSE "pause" STEP "skip-forward" RESTART "skip-back" RESET "rotate-ccw"
    UNDO "corner-up-left" REDO "corner-up-right" MAXIMISE "maximize-2" RESTORE "minimize-2"
    ZOOM_IN "zoom-in" ZOOM_OUT "zoom-out" WHOLE "maximize" CLOSE "x" MENU "menu" GALLERY "grid" SETTINGS "sliders"
    WATCH "eye" THEORY "activity" BUILD "tool" CALIBRATE "target" LEARN "book-open"
    MOVE "move" DRAW "edit-2" SPLIT "scissors" DELETE "trash-2" TRIPS "flag" SIGNAL "stop-circle"
}

impl Icon {
    fn glyph(self) -> Option<char> {
        char::from_u32(iconflow::try_icon(Pack::Feather, self.0, Style::Regular, Size::Regular).ok()?.codepoint)
    }

    pub fn text(self) -> RichText {
        RichText::new(String::from_iter(self.glyph())).font(FontId::new(LEAD, FontFamily::Name(FAMILY.into())))
    }

    pub fn button(self) -> Button<'static> {
        Button::new(self.text()).frame_when_inactive(false).min_size(Vec2::splat(TOUCH_HEIGHT))
    }

    /// A button that a tooltip and a screen reader call `name`.
    pub fn show(self, ui: &mut Ui, name: &str) -> Response {
        named(ui.add(self.button()), name).on_hover_text(name)
    }
}

/// Gives a button its name for screen readers.
pub fn named(button: Response, name: &str) -> Response {
    button.widget_info(|| WidgetInfo::labeled(Role::Button, button.enabled(), name));
    button
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_font_has_every_icon() {
        super::Icon::ALL.iter().for_each(|icon| assert!(icon.glyph().is_some(), "{}", icon.0));
    }
}
