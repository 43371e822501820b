//! Fonts, sizes and colours of the window.

use crate::chart::{Ink, Rgba};
use crate::fault::Fault;
use crate::language::decimal;
use crate::words;
use eframe::egui::style::NumberFormatter;
use eframe::egui::{Color32, Context, FontData, FontDefinitions, FontFamily, FontId, TextStyle, Theme, Ui};
use eframe::emath::format_with_decimals_in_range;

pub const MATH: &str = "math";
pub const MATH_ITALIC: &str = "math italic";

pub fn install(context: &Context) {
    // egui's own font lacks the primes and subscripts of the equations.
    let mut fonts = FontDefinitions::default();
    fonts.font_data.insert("dejavu".to_owned(), FontData::from_static(dejavu::sans::regular()).into());
    fonts.families.entry(FontFamily::Proportional).or_default().insert(0, "dejavu".to_owned());
    fonts.families.entry(FontFamily::Monospace).or_default().push("dejavu".to_owned());
    // A page saves the 200 kB of a third font.
    let upright = if crate::executor::IS_WEB { dejavu::sans::regular() } else { dejavu::serif::regular() };
    for (name, font) in [(MATH, upright), (MATH_ITALIC, dejavu::serif::italic())] {
        fonts.font_data.insert(name.to_owned(), FontData::from_static(font).into());
        fonts.families.insert(FontFamily::Name(name.into()), vec![name.to_owned(), "dejavu".to_owned()]);
    }
    context.set_fonts(fonts);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        for (text, size) in
            [(TextStyle::Body, 13.0), (TextStyle::Button, 13.0), (TextStyle::Small, 11.5), (TextStyle::Heading, 16.0)]
        {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.interaction.selectable_labels = false;
        style.number_formatter =
            NumberFormatter::new(|value, decimals| decimal(format_with_decimals_in_range(value, decimals)));
        // Menus open no taller than this.
        style.spacing.default_area_size.y = 1000.0;
        style.spacing.button_padding = [6.0, 2.0].into();
        let text = if style.visuals.dark_mode { Color32::from_gray(222) } else { Color32::from_gray(28) };
        style.visuals.widgets.noninteractive.fg_stroke.color = text;
        style.visuals.widgets.inactive.fg_stroke.color = text;
        style.visuals.weak_text_alpha = 0.72;
    });
}

/// The type grows with a large window, so that it is whole on any screen.
pub fn apply(context: &Context, is_dark: bool, type_size: i8, is_presenting: bool) {
    context.set_theme(if is_dark { Theme::Dark } else { Theme::Light });
    // Tooltips would cover the plots whenever the lecturer rests the mouse.
    let delay = if is_presenting { 3.0 } else { 0.6 };
    if context.global_style().interaction.tooltip_delay != delay {
        context.all_styles_mut(|style| style.interaction.tooltip_delay = delay);
    }
    let height = if context.input(|input| input.has_touch_screen()) || is_small(context) { 24.0 } else { 18.0 };
    if context.global_style().spacing.interact_size.y != height {
        // Room for a finger.
        context.all_styles_mut(|style| style.spacing.interact_size.y = height);
    }
    let room = context.viewport_rect().size() * context.zoom_factor();
    let [width, height] = if is_presenting { [1000.0, 560.0] } else { [1600.0, 900.0] };
    let zoom = (room.x / width).min(room.y / height).max(1.0) * 1.1f32.powi(type_size.clamp(-4, 10).into());
    if (zoom - context.zoom_factor()).abs() > 0.04 {
        context.set_zoom_factor((zoom * 20.0).round() / 20.0);
    }
}

/// Whether the window is as narrow or as low as a phone's.
pub fn is_small(context: &Context) -> bool {
    let room = context.viewport_rect().size() * context.zoom_factor();
    room.x < 700.0 || room.y < 480.0
}

pub fn ink(ui: &Ui, ink: Ink) -> Color32 {
    let [red, green, blue] = ink.rgb(ui.visuals().dark_mode);
    Color32::from_rgb(red, green, blue)
}

pub fn opaque([red, green, blue, _]: Rgba) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// In place of what a worker should have given.
pub fn show_fault(ui: &mut Ui, fault: Option<&Fault>) {
    if let Some(fault) = fault {
        ui.colored_label(ink(ui, Ink::Alarm), words::fault_sentence(fault));
    }
}
