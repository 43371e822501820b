//! What the window keeps between starts: its layout, its last scenario, and unsaved tuning.

use crate::app::App;
use crate::app::state::layout::Layout;
use crate::app::state::session::{Origin, PACES};
use crate::bytes::Storage;
use crate::fault::{Failure, Fault, Place, Result};
use crate::scenario::{Scenario, parse_ron};
use eframe::egui::{Context, Ui, ViewportCommand};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const MOST_UNSAVED: usize = 20;

const SAVE_DELAY: Duration = Duration::from_secs(2);

/// A scenario as it was tuned, and as it was before.
#[derive(Clone)]
struct Tuning {
    origin: Origin,
    setup: Arc<Scenario>,
}

#[derive(Serialize, Deserialize)]
struct StoredTuning {
    name: String,
    path: Option<String>,
    before: String,
    tuned: String,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    layout: Layout,
    pace_step: Option<usize>,
    last: Option<StoredTuning>,
    unsaved: Vec<StoredTuning>,
}

pub struct Memory {
    storage: Option<Arc<dyn Storage>>,
    /// The newest first.
    unsaved: Vec<Tuning>,
    written: Option<(Layout, Arc<Scenario>, Arc<Scenario>)>,
    last_write: Instant,
    has_warned: bool,
    /// The tunings that this window has read or written. Any other in the file is another window's.
    known: Arc<Mutex<HashSet<u64>>>,
}

impl Memory {
    pub fn new(storage: Option<Arc<dyn Storage>>) -> Self {
        Self {
            storage,
            unsaved: Vec::new(),
            written: None,
            last_write: Instant::now(),
            has_warned: false,
            known: Arc::default(),
        }
    }

    fn keep(&mut self, tuning: Tuning) {
        self.unsaved.retain(|kept| kept.setup != tuning.setup);
        self.unsaved.insert(0, tuning);
        self.unsaved.truncate(MOST_UNSAVED);
    }
}

impl Tuning {
    fn stored(&self) -> StoredTuning {
        let Origin { name, path, scenario } = &self.origin;
        let path = path.as_ref().and_then(|path| path.to_str()).map(str::to_owned);
        StoredTuning { name: name.clone(), path, before: scenario.to_ron(), tuned: self.setup.to_ron() }
    }

    fn restored(stored: StoredTuning) -> Result<Self> {
        let origin = Origin {
            name: stored.name,
            path: stored.path.map(PathBuf::from),
            scenario: Arc::new(Scenario::from_unchecked_ron(&stored.before)?),
        };
        Ok(Self { origin, setup: Arc::new(Scenario::from_unchecked_ron(&stored.tuned)?) })
    }
}

impl Stored {
    fn read(storage: &dyn Storage) -> Result<Self> {
        storage.load()?.map_or(Ok(Self::default()), |text| parse_ron(&text))
    }

    fn note_in(&self, known: &mut HashSet<u64>) {
        known.extend(self.last.iter().chain(&self.unsaved).map(StoredTuning::fingerprint));
    }

    /// Keeps what another window has left in the file.
    fn write(mut self, storage: &dyn Storage, known: &mut HashSet<u64>) -> Result<()> {
        self.note_in(known);
        let old = Self::read(storage).unwrap_or_default();
        let is_foreign =
            |tuning: &StoredTuning| tuning.tuned != tuning.before && !known.contains(&tuning.fingerprint());
        self.unsaved.extend(old.last.into_iter().chain(old.unsaved).filter(is_foreign).take(MOST_UNSAVED));
        let text = ron::ser::to_string_pretty(&self, Default::default())
            .map_err(|error| Fault::from(Failure::Unexpected { cause: error.to_string() }))?;
        storage.store(&text)
    }
}

impl StoredTuning {
    fn fingerprint(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(&self.tuned)
    }
}

impl App {
    /// Runs once, before the first frame.
    pub(in crate::app) fn recall(&mut self, restores: bool) {
        let Some(storage) = &self.memory.storage else { return };
        let Ok(stored) = Stored::read(&**storage) else {
            return self
                .session
                .tell(format!("The window's settings could not be read. They are kept as {}.", storage.set_aside()));
        };
        // A tuning that cannot be read, as from a later version, stays unknown, and so stays in the file.
        let mut known = self.memory.known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut restore = |stored: StoredTuning| {
            let fingerprint = stored.fingerprint();
            Tuning::restored(stored).ok().inspect(|_| _ = known.insert(fingerprint))
        };
        let (last, unsaved) =
            (stored.last.and_then(&mut restore), stored.unsaved.into_iter().filter_map(restore).collect());
        drop(known);
        (self.layout, self.memory.unsaved) = (stored.layout, unsaved);
        if let Some(&pace) = stored.pace_step.and_then(|step| PACES.get(step)).filter(|_| restores) {
            self.session.set_pace(pace);
        }
        match last {
            Some(last) if restores && last.setup.check().is_ok() => {
                self.switch_to(last.origin, Scenario::clone(&last.setup))
            }
            Some(last) if last.setup != last.origin.scenario => self.memory.keep(last),
            _ => {}
        }
    }

    fn tuning(&self) -> Tuning {
        Tuning { origin: self.session.origin.clone(), setup: self.session.setup.clone() }
    }

    pub(in crate::app) fn keep_unsaved(&mut self) {
        if self.session.is_modified() && self.course.is_none() {
            self.memory.keep(self.tuning());
            self.session
                .tell(format!("Your changes to {} are kept at the top of the preset menu.", self.session.origin.name));
        }
    }

    pub(in crate::app) fn unsaved_menu(&mut self, ui: &mut Ui) {
        if self.memory.unsaved.is_empty() {
            return;
        }
        ui.weak("Not saved yet");
        let entry = |tuning: &Tuning| {
            ui.selectable_label(
                false,
                format!("{}: {}", tuning.origin.name, tuning.setup.changes_from(&tuning.origin.scenario)),
            )
            .clicked()
        };
        let clicks: Vec<bool> = self.memory.unsaved.iter().map(entry).collect();
        if let Some(index) = clicks.iter().position(|&clicked| clicked) {
            match self.memory.unsaved[index].setup.check() {
                Ok(()) => {
                    let tuning = self.memory.unsaved.remove(index);
                    self.switch_to(tuning.origin, Scenario::clone(&tuning.setup));
                }
                refused => self.session.report(refused),
            }
        }
        ui.add_space(4.0);
    }

    /// Writes the settings soon after a change, and at once when the window closes.
    pub(in crate::app) fn remember(&mut self, context: &Context) {
        let is_closing = context.input(|input| input.viewport().close_requested());
        if self.course.is_some() && !is_closing {
            return;
        }
        self.leave_lesson();
        let state = Some((self.layout.clone(), self.session.setup.clone(), self.session.origin.scenario.clone()));
        if !is_closing && (state == self.memory.written || self.memory.storage.is_none()) {
            return;
        }
        if !is_closing && self.memory.last_write.elapsed() < SAVE_DELAY {
            return context.request_repaint_after(SAVE_DELAY);
        }
        (self.memory.written, self.memory.last_write) = (state, Instant::now());
        let (storage, layout, last, unsaved) =
            (self.memory.storage.clone(), self.layout.clone(), self.tuning(), self.memory.unsaved.clone());
        let pace_step = PACES.iter().position(|&pace| pace == self.session.pace);
        let known = self.memory.known.clone();
        let write = move || {
            let storage = storage.ok_or_else(|| Fault::from(Failure::NoSettingsFolder))?;
            let stored = Stored {
                layout,
                pace_step,
                last: Some(last.stored()),
                unsaved: unsaved.iter().map(Tuning::stored).collect(),
            };
            stored.write(&*storage, &mut known.lock().unwrap_or_else(PoisonError::into_inner))
        };
        if !is_closing {
            return self.jobs.start(write, |_, _| ());
        }
        let is_at_stake = self.session.is_modified() || !self.memory.unsaved.is_empty();
        if let Err(error) = write()
            && is_at_stake
            && !std::mem::replace(&mut self.memory.has_warned, true)
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.session.report(Err(error.within(Place::Closing)));
        }
    }
}
