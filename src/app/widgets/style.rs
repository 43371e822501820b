//! Fonts, sizes and colours of the window.

use super::icons;
use super::tokens::{self, BODY, CONTROL_HEIGHT, Colours, GAP, HEADING, LEAD, RADIUS, SMALL, TOUCH_HEIGHT};
use crate::chart::{Ink, Rgba};
use crate::fault::Fault;
use crate::language::decimal;
use crate::words;
use eframe::egui::style::{NumberFormatter, Widgets};
use eframe::egui::{
    Button, Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Label, Response, RichText, TextStyle,
    Theme, Ui, Visuals, Widget,
};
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
    let feather = iconflow::fonts().iter().map(|font| (icons::FAMILY, font.bytes));
    for (name, font) in feather.chain([(MATH, upright), (MATH_ITALIC, dejavu::serif::italic())]) {
        fonts.font_data.insert(name.to_owned(), FontData::from_static(font).into());
        fonts.families.insert(FontFamily::Name(name.into()), vec![name.to_owned(), "dejavu".to_owned()]);
    }
    context.set_fonts(fonts);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        let sizes = [
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Small, SMALL),
            (TextStyle::Heading, HEADING),
        ];
        style.text_styles.extend(sizes.map(|(text, size)| (text, FontId::proportional(size))));
        style.interaction.selectable_labels = false;
        style.number_formatter =
            NumberFormatter::new(|value, decimals| decimal(format_with_decimals_in_range(value, decimals)));
        // Menus open no taller than this.
        style.spacing.default_area_size.y = 1000.0;
        (style.spacing.button_padding, style.spacing.item_spacing) = ([GAP, 2.0].into(), [GAP, 0.5 * GAP].into());
        paint(&mut style.visuals);
    });
}

fn paint(visuals: &mut Visuals) {
    let own = tokens::colours(visuals.dark_mode);
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (own.panel, own.paper, own.paper);
    (visuals.faint_bg_color, visuals.weak_text_color) = (own.panel, Some(own.weak_text));
    (visuals.selection.bg_fill, visuals.selection.stroke.color) = (own.accent_wash, own.accent);
    (visuals.window_stroke.color, visuals.text_edit_bg_color) = (own.border, Some(own.control));
    let Widgets { noninteractive, inactive, hovered, active, open } = &mut visuals.widgets;
    (noninteractive.bg_stroke.color, hovered.bg_stroke.color, active.bg_stroke.color) =
        (own.border, own.border, own.accent);
    let fills = [own.panel, own.control, own.hovered, own.hovered, own.control];
    for (state, fill) in [noninteractive, inactive, hovered, active, open].into_iter().zip(fills) {
        (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color) = (fill, fill, own.text);
        (state.corner_radius, state.expansion) = (RADIUS.into(), 0.0);
    }
    // An empty tick box has no text to be found by.
    visuals.widgets.inactive.bg_fill = own.hovered;
}

pub fn colours(ui: &Ui) -> &'static Colours {
    tokens::colours(ui.visuals().dark_mode)
}

/// The button for the one thing to do next.
pub fn primary(ui: &Ui, label: &str) -> Button<'static> {
    Button::new(RichText::new(label).color(colours(ui).paper)).fill(colours(ui).accent)
}

/// The heading of a part of a panel.
pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(GAP);
    ui.add(Label::new(RichText::new(title).size(LEAD)).truncate());
}

/// The type grows with a large window, so that it is whole on any screen.
pub fn apply(context: &Context, is_dark: bool, type_size: i8, is_presenting: bool) {
    context.set_theme(if is_dark { Theme::Dark } else { Theme::Light });
    // Tooltips would cover the plots whenever the lecturer rests the mouse.
    let delay = if is_presenting { 3.0 } else { 0.6 };
    if context.global_style().interaction.tooltip_delay != delay {
        context.all_styles_mut(|style| style.interaction.tooltip_delay = delay);
    }
    let height = if context.input(|input| input.has_touch_screen()) || is_small(context) {
        TOUCH_HEIGHT
    } else {
        CONTROL_HEIGHT
    };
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

/// Adds a control. With a `refusal` it is greyed out, and gives that as the reason.
pub fn add_unless(ui: &mut Ui, refusal: Option<Fault>, control: impl Widget) -> Response {
    match refusal {
        Some(fault) => ui.add_enabled(false, control).on_disabled_hover_text(words::fault_sentence(&fault)),
        None => ui.add(control),
    }
}
