//! The window's sizes and colours. Those of lines and fields are the plots' own, in `chart::Ink`.

use eframe::egui::Color32;

/// The scale of type, in points.
pub const SMALL: f32 = 11.5;
pub const BODY: f32 = 13.0;
pub const LEAD: f32 = 14.5;
pub const HEADING: f32 = 17.0;

/// The room between things that belong together, and between groups.
pub const GAP: f32 = 6.0;
pub const MARGIN: f32 = 14.0;
pub const RADIUS: u8 = 5;
/// The least height of a control, for a mouse and for a finger.
pub const CONTROL_HEIGHT: f32 = 20.0;
pub const TOUCH_HEIGHT: f32 = 24.0;

pub struct Colours {
    /// Behind the views.
    pub paper: Color32,
    /// Behind the bars and panels around them.
    pub panel: Color32,
    pub control: Color32,
    pub hovered: Color32,
    pub border: Color32,
    pub text: Color32,
    pub weak_text: Color32,
    /// For what is chosen, and for the one thing to do next.
    pub accent: Color32,
    pub accent_wash: Color32,
}

const fn rgb(code: u32) -> Color32 {
    let [_, red, green, blue] = code.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

const LIGHT: Colours = Colours {
    paper: rgb(0xffffff),
    panel: rgb(0xf4f5f7),
    control: rgb(0xe6e8ec),
    hovered: rgb(0xd8dce2),
    border: rgb(0xd5d9df),
    text: rgb(0x1b1f24),
    weak_text: rgb(0x5b636e),
    accent: rgb(0x0066a3),
    accent_wash: rgb(0xd7e9f6),
};

const DARK: Colours = Colours {
    paper: rgb(0x15171a),
    panel: rgb(0x1f2226),
    control: rgb(0x30343a),
    hovered: rgb(0x3e434b),
    border: rgb(0x353a41),
    text: rgb(0xe6e8eb),
    weak_text: rgb(0xa0a7b1),
    accent: rgb(0x6cbdf0),
    accent_wash: rgb(0x1d3d52),
};

pub fn colours(is_dark: bool) -> &'static Colours {
    if is_dark { &DARK } else { &LIGHT }
}
