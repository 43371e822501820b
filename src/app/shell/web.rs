//! Opens the window in a page, and passes on what the page gets: files and links.

use super::inbox;
use super::window::{App, Opening, system_language};
use crate::app::state::action::Action;
use crate::app::state::files::FileAction;
use crate::app::views::status;
use crate::disk::{self, LARGEST_OPENING_MB, LocalStorage};
use crate::fault::{Fault, FileFault, Place};
use crate::language::Language;
use crate::language::tr;
use crate::page;
use crate::scenario::{DEFAULT_PRESET, Scenario};
use crate::share::Shared;
use eframe::egui::{Context, Ui};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;
use wasm_bindgen::prelude::*;

/// A file with the size of all that came with it, and its bytes if the page has read them.
type Arrival = (String, f64, Option<Vec<u8>>);

struct Page {
    app: App,
    description: String,
    is_full_screen: bool,
}

fn opened(arrivals: Vec<Arrival>) -> Action {
    let mut files = BTreeMap::new();
    for (name, total, bytes) in arrivals {
        let path = PathBuf::from(name);
        let Some(bytes) = bytes else {
            let fault = match total > 1e6 * LARGEST_OPENING_MB as f64 {
                true => FileFault::TooLarge { limit_mb: LARGEST_OPENING_MB },
                false => FileFault::Unreadable { error: tr("the browser could not read it").to_owned() },
            };
            return Action::Report(Fault::from(fault).within(Place::File(path)));
        };
        files.insert(path, bytes.into());
    }
    // A file in a folder stands for that folder.
    let chosen: BTreeSet<PathBuf> = files.keys().filter_map(|path| Some(path.iter().next()?.into())).collect();
    disk::hold(files);
    Action::File(FileAction::Open(chosen.into_iter().collect()))
}

fn listen(context: &Context) {
    let (context, arrivals) = (context.clone(), Rc::<RefCell<Vec<Arrival>>>::default());
    let post = move |action: Action| inbox::post(&context, action);
    let (gathered, post_files) = (arrivals.clone(), post.clone());
    let take_file = Closure::new(move |name: String, total: f64, bytes: Option<Vec<u8>>| {
        gathered.borrow_mut().push((name, total, bytes))
    });
    let open = Closure::new(move || {
        Some(arrivals.take()).filter(|all| !all.is_empty()).map(opened).into_iter().for_each(&post_files)
    });
    let take_link = Closure::new(move |link: String| post(Action::open_link(Shared::open(&link))));
    page::listen(1e6 * LARGEST_OPENING_MB as f64, &take_file, &open, &take_link);
    // They serve for as long as the page lives.
    std::mem::forget((take_file, open, take_link));
}

impl Page {
    fn new(context: &Context) -> Self {
        let address = page::address();
        let (site, fragment) = address.split_once('#').unwrap_or((&address, ""));
        let opening = Opening {
            scenario: crate::disk::load_scenario(DEFAULT_PRESET.as_ref()).unwrap_or_default(),
            source: DEFAULT_PRESET.into(),
            restores: fragment.is_empty(),
            lesson: None,
            shared: (!fragment.is_empty()).then(|| Shared::open(&address)),
        };
        system_language().speak();
        let mut app = App::new(context, opening, Some(Arc::new(LocalStorage)));
        app.state.usual_site = site.split('?').next().map(str::to_owned);
        listen(context);
        Self { app, description: String::new(), is_full_screen: false }
    }
}

impl eframe::App for Page {
    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.app.apply(ui.ctx(), inbox::take());
        self.app.show(ui);
        let (description, is_presenting) = (status::in_words(&self.app.state.session), self.app.state.slide.is_some());
        if description != self.description {
            page::describe(&description, Language::spoken().tag());
            self.description = description;
        }
        if std::mem::replace(&mut self.is_full_screen, is_presenting) != is_presenting {
            page::set_full_screen(is_presenting);
        }
    }
}

/// Starts the window in the page's canvas.
pub fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|info| page::fail("page-crashed", &info.to_string())));
    wasm_bindgen_futures::spawn_local(async {
        let create: eframe::AppCreator<'_> = Box::new(|creation| Ok(Box::new(Page::new(&creation.egui_ctx))));
        let runner = eframe::WebRunner::new();
        match runner.start(page::canvas().unchecked_into(), Default::default(), create).await {
            Ok(()) => {
                let leave = Closure::<dyn FnMut()>::new(move || {
                    runner.app_mut::<Page>().iter().for_each(|page| page.app.state.remember_now())
                });
                page::started(leave.into_js_value());
            }
            Err(cause) => page::fail("page-no-webgl", &format!("{cause:?}")),
        }
    });
    ExitCode::SUCCESS
}
