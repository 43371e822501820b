//! Copying in a page. A browser may refuse it, so the user is told `done` only once it has confirmed it.

use super::inbox::post;
use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::export::raster::png;
use crate::language::tr;
use crate::page;
use eframe::egui::{ColorImage, Context};
use wasm_bindgen::prelude::*;

fn telling(context: &Context, text: &'static str) -> JsValue {
    let context = context.clone();
    Closure::once_into_js(move || post(&context, Action::Tell(text.to_owned())))
}

pub fn copy_text(context: &Context, _session: &mut Session, text: String, done: &'static str) {
    let question = tr("The browser did not let the page copy this. It is selected, so that you can.");
    page::copy_text(&text, telling(context, done), question, tr("Copy"), tr("Close"));
}

pub fn copy_picture(context: &Context, session: &mut Session, image: ColorImage, done: &'static str) {
    let refused = tr("The browser did not let the page copy the picture, so it is a download.");
    let bytes = png(image.as_raw(), image.size.map(|side| side as u32), None);
    session.report(bytes.map(|bytes| page::copy_picture(&bytes, telling(context, done), telling(context, refused))));
}
