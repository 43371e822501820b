//! Opens the window, or says what the machine lacks for it.

use super::desktop;
use super::window::{App, Opening};
use crate::Error;
use crate::disk::SettingsFile;
use crate::export::raster;
use eframe::egui::{IconData, ViewportBuilder};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const LIBRARIES: &str = "libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1 libgl1 libegl1 libgl1-mesa-dri \
                         libwayland-client0 libwayland-egl1";

static IS_OPEN: AtomicBool = AtomicBool::new(false);

fn icon() -> IconData {
    let drawn = raster::render(include_str!("../../../assets/jamlab.svg"), 1.0);
    drawn.map(|(rgba, [width, height])| IconData { rgba, width, height }).unwrap_or_default()
}

pub fn open(opening: Opening) -> Result<(), Error> {
    if !desktop::has_display() {
        return Err(Error::Failure(
            "there is no display to open the window on. Start jamlab from a desktop, connect with `ssh -X`, \
             or use `jamlab run`, which needs no window"
                .to_owned(),
        ));
    }
    let viewport = ViewportBuilder::default()
        .with_title("jamlab")
        .with_app_id("jamlab")
        .with_icon(icon())
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([1024.0, 576.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        IS_OPEN.store(true, Ordering::Relaxed);
        desktop::close_own_console();
        super::window::system_language().speak();
        let mut app = App::new(&creation.egui_ctx, opening, SettingsFile::usual().map(|file| Arc::new(file) as _));
        app.state.takes_drops = !desktop::is_wayland();
        Ok(Box::new(app))
    });
    // The window library panics when it cannot load a system library.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if IS_OPEN.load(Ordering::Relaxed) {
            usual_hook(info);
        }
    }));
    let cause = match panic::catch_unwind(AssertUnwindSafe(|| eframe::run_native("jamlab", options, create))) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(payload) if IS_OPEN.load(Ordering::Relaxed) => panic::resume_unwind(payload),
        Err(payload) => {
            payload.downcast_ref::<String>().cloned().unwrap_or_else(|| "a system library is missing".to_owned())
        }
    };
    // The library's messages start with the place in its own source.
    let cause = cause
        .rsplit(".rs:")
        .next()
        .unwrap_or_default()
        .trim_start_matches(|c: char| c.is_ascii_digit() || ": ".contains(c));
    Err(Error::Failure(format!(
        "cannot open the window ({}). Check that the display is running and has OpenGL. \
         On Debian or Ubuntu, install: {LIBRARIES}",
        cause.trim_end_matches('.')
    )))
}
