//! Copying on the desktop. `done` is what the user is then told.

use crate::app::state::session::Session;
use eframe::egui::{ColorImage, Context};

pub fn copy_text(context: &Context, session: &mut Session, text: String, done: &'static str) {
    context.copy_text(text);
    session.tell(done);
}

pub fn copy_picture(context: &Context, session: &mut Session, image: ColorImage, done: &'static str) {
    context.copy_image(image);
    session.tell(done);
}
