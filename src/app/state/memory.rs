//! What the window keeps between starts: its layout, its last scenario, unsaved tuning, answers to lessons, and a draft.

use crate::app::state::layout::Layout;
use crate::app::state::released::Written;
use crate::app::state::session::{Origin, PACES};
use crate::bytes::Storage;
use crate::fault::{Failure, Fault, Result};
use crate::homework::work::{Work, now_ms};
use crate::lesson::Student;
use crate::scenario::{Scenario, parse_ron};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use web_time::Instant;

const MOST_UNSAVED: usize = 20;
const MOST_WORKS: usize = 200;

/// A scenario as it was tuned, and as it was before.
#[derive(Clone, PartialEq)]
pub struct Tuning {
    pub origin: Origin,
    pub setup: Arc<Scenario>,
}

/// What the window has open.
#[derive(Clone, Default, PartialEq)]
pub struct Sight {
    pub layout: Layout,
    pub pace: Option<f64>,
    pub last: Option<Tuning>,
    /// By its source.
    pub lesson: Option<String>,
}

/// What holds whatever is open, also in a lesson.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// A tag such as `de`. Without one, the system's.
    pub language: Option<String>,
    /// The address of the site that links lead to.
    pub site: Option<String>,
    /// Whether the prompt of the first screen has been dismissed.
    pub skips_guide: bool,
    /// The name that was last given in a lesson.
    pub student: Student,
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
    preferences: Preferences,
    last: Option<StoredTuning>,
    unsaved: Vec<StoredTuning>,
    /// The source of the open lesson.
    lesson: Option<String>,
    works: Vec<Work>,
    draft: (u64, String),
}

pub struct Memory {
    storage: Option<Arc<dyn Storage>>,
    /// The newest first.
    pub unsaved: Vec<Tuning>,
    pub preferences: Preferences,
    works: Vec<Work>,
    /// The time of its last change, and its text.
    draft: (u64, String),
    /// The settings as they were last written.
    pub written: Option<(Sight, Preferences)>,
    pub last_write: Instant,
    pub has_warned: bool,
    /// The tunings that this window has read or written. Any other in the file is another window's.
    known: Arc<Mutex<HashSet<u64>>>,
}

impl Memory {
    pub fn new(storage: Option<Arc<dyn Storage>>) -> Self {
        Self {
            storage,
            unsaved: Vec::new(),
            preferences: Preferences::default(),
            works: Vec::new(),
            draft: Default::default(),
            written: None,
            last_write: Instant::now(),
            has_warned: false,
            known: Arc::default(),
        }
    }

    /// An error is the name under which damaged settings are now kept.
    pub fn recall(&mut self) -> std::result::Result<Sight, String> {
        let Some(storage) = &self.storage else { return Ok(Default::default()) };
        let stored = Stored::read(&**storage).map_err(|_| storage.set_aside())?;
        // A tuning that cannot be read, as from a later version, stays unknown, and so stays in the file.
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut restore = |stored: StoredTuning| {
            let fingerprint = stored.fingerprint();
            Tuning::restored(stored).ok().inspect(|_| _ = known.insert(fingerprint))
        };
        (self.preferences, self.works, self.draft) = (stored.preferences, stored.works, stored.draft);
        let last = stored.last.and_then(&mut restore);
        self.unsaved = stored.unsaved.into_iter().filter_map(restore).collect();
        let pace = stored.pace_step.and_then(|step| PACES.get(step).copied());
        Ok(Sight { layout: stored.layout, pace, last, lesson: stored.lesson })
    }

    /// Calling the result writes the settings.
    pub fn writer(&self, Sight { layout, pace, last, lesson }: Sight) -> impl FnOnce() -> Result<()> + Send + use<> {
        let (storage, unsaved, known) = (self.storage.clone(), self.unsaved.clone(), self.known.clone());
        let (preferences, works, draft) = (self.preferences.clone(), self.works.clone(), self.draft.clone());
        move || {
            let storage = storage.ok_or_else(|| Fault::from(Failure::NoSettingsFolder))?;
            let stored = Stored {
                preferences,
                layout,
                pace_step: PACES.iter().position(|&step| Some(step) == pace),
                last: last.as_ref().map(Tuning::stored),
                lesson,
                works,
                draft,
                unsaved: unsaved.iter().map(Tuning::stored).collect(),
            };
            stored.write(&*storage, &mut known.lock().unwrap_or_else(PoisonError::into_inner))
        }
    }

    /// What is kept of the same student and lesson.
    pub fn work_like(&self, work: &Work) -> Option<Work> {
        self.works.iter().find(|kept| kept.is_copy_of(work)).cloned()
    }

    pub fn keep_work(&mut self, work: &Work) {
        let is_changed = match self.works.iter_mut().find(|kept| kept.is_copy_of(work)) {
            Some(kept) => kept.update(work),
            None => {
                let mut new = Work::default();
                let is_begun = new.update(work);
                self.works.extend(is_begun.then_some(new));
                is_begun
            }
        };
        self.written.take_if(|_| is_changed);
    }

    /// Empty if there is none.
    pub fn draft(&self) -> &str {
        &self.draft.1
    }

    pub fn keep_draft(&mut self, text: String) {
        (self.draft, self.written) = ((now_ms().max(self.draft.0 + 1), text), None);
    }

    pub fn keep(&mut self, tuning: Tuning) {
        self.unsaved.retain(|kept| kept.setup != tuning.setup);
        self.unsaved.insert(0, tuning);
        self.unsaved.truncate(MOST_UNSAVED);
    }
}

pub fn remembered_site(storage: &dyn Storage) -> Option<String> {
    Stored::read(storage).ok()?.preferences.site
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
        let Some(text) = storage.load()? else { return Ok(Self::default()) };
        let mut stored: Self = parse_ron(&text)?;
        parse_ron::<Written>(&text)?.migrate(&mut stored.layout);
        Ok(stored)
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
        self.draft = self.draft.max(old.draft);
        for work in old.works {
            match self.works.iter_mut().find(|own| own.is_copy_of(&work)) {
                Some(own) => own.join(work),
                None => self.works.push(work),
            }
        }
        self.works.sort_by_key(|work| std::cmp::Reverse(work.changed_ms));
        self.works.truncate(MOST_WORKS);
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
