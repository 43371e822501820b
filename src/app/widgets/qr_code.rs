//! A QR code, black on white in either theme, since cameras expect that.

use crate::language::tr;
use eframe::egui::{Color32, ColorImage, Context, Image, Response, Sense, TextureHandle, TextureOptions, Ui, Vec2};
use qrcodegen::QrCodeEcc;

/// In modules, as the standard asks.
const QUIET_ZONE: i32 = 4;

/// One pixel a module. None if the text is too long for a code.
pub fn modules(text: &str) -> Option<ColorImage> {
    let code = qrcodegen::QrCode::encode_text(text, QrCodeEcc::Low).ok()?;
    let side = -QUIET_ZONE..code.size() + QUIET_ZONE;
    let colour = |x: i32, y: i32| if code.get_module(x, y) { Color32::BLACK } else { Color32::WHITE };
    let pixels = side.clone().flat_map(|y| side.clone().map(move |x| colour(x, y))).collect();
    Some(ColorImage::new([side.len(); 2], pixels))
}

pub struct QrCode(TextureHandle);

impl QrCode {
    pub fn new(context: &Context, text: &str) -> Option<Self> {
        Some(Self(context.load_texture("code", modules(text)?, TextureOptions::NEAREST)))
    }

    pub fn show(&self, ui: &mut Ui, most: f32) -> Response {
        // With whole pixels, all modules are alike.
        let step = self.0.size_vec2().x / ui.pixels_per_point();
        let side = if most > step { (most / step).floor() * step } else { most };
        ui.add(Image::new((self.0.id(), Vec2::splat(side))).alt_text(tr("QR code")).sense(Sense::click()))
    }
}
