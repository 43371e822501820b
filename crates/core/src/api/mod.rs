//! The public functions that can fail. Here a fault becomes an [`Error`] with a sentence.

mod reading;

pub use reading::{DetectorReading, Fields, Vehicle};

use crate::fault::{Cause, Fault};
use crate::key::{Key, Value};
use crate::road::Feature;
use crate::scenario::Event;
use crate::{Scenario, Simulation, words};
use std::fmt::Display;
use std::path::Path;

/// Why something could not be done.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, key or value is not allowed. Commands exit with status 2.
    #[error("{0}")]
    Input(String),
    /// Anything else, such as equations without a solution or a full disk. Commands exit with status 1.
    #[error("{0}")]
    Failure(String),
}

#[doc(hidden)]
impl Error {
    pub fn saying(sentence: String, fault: &Fault) -> Self {
        if matches!(*fault.cause, Cause::Failure(_)) { Self::Failure(sentence) } else { Self::Input(sentence) }
    }
}

pub fn public(fault: Fault) -> Error {
    Error::saying(words::fault(&fault), &fault)
}

impl Scenario {
    /// The preset of this name, or else the `.ron` file at this path.
    pub fn load(preset_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open(preset_or_path.as_ref(), crate::bytes::read_limited).map_err(public)
    }

    /// Reads the text of a scenario file.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        Self::parse(text).map_err(public)
    }

    /// Sets a key, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_written(key, value).map_err(public)
    }

    /// What stands on the road at the start. The first has keys such as `features.1.at_km`. A network has none of its own.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }
}

impl Simulation {
    /// The scenario at its start.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::start(scenario).map_err(public)
    }

    /// Runs to the first step that ends at or after `time_s`. Every whole second, every multiple of
    /// `sample_s`, and `duration_s` are met exactly. Where a run stops does not change how it goes on.
    pub fn advance_to(&mut self, time_s: f64) -> Result<(), Error> {
        if time_s.is_nan() {
            return crate::fault::check_range("time_s", time_s, 0.0..=crate::road::NEVER).map_err(public);
        }
        self.run_to(time_s).map_err(public)
    }

    /// Sets a key now, as its slider does. The value is a number, a `bool` or the name of a choice.
    /// A feature has keys such as `features.1.meter_per_h`, and a link such as `links.west.inflow_per_h` and
    /// `links.west.features.1.red_s`.
    ///
    /// ```
    /// # use jamlab_core as jamlab;
    /// let mut simulation = jamlab::Simulation::new(&jamlab::Scenario::load("phantom-jam")?)?;
    /// simulation.advance_to(60.0)?;
    /// let mut alert = simulation.clone();
    /// alert.set("tau_s", 2)?;
    /// simulation.advance_to(600.0)?;
    /// alert.advance_to(600.0)?;
    /// assert_eq!((simulation.summary().regime, alert.summary().regime), ("stop-and-go", "free"));
    /// # Ok::<(), jamlab::Error>(())
    /// ```
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<(), Error> {
        self.apply(Event::Set { at_s: 0.0, key: key.trim().to_owned(), value: Value::parse(&value.to_string()) })
    }

    /// Makes an event happen: now, or at its `at_s` if that is still to come. If it is refused, the traffic stays as it is.
    ///
    /// An event acts between two steps. So a run that stands at a time of output within a step first finishes that step.
    ///
    /// ```
    /// # use jamlab_core as jamlab;
    /// use jamlab::{Event, Scenario, Simulation};
    /// let mut simulation = Simulation::new(&Scenario::load("free-flow")?)?;
    /// simulation.apply(Event::Brake { at_s: 0.0, at_km: 5.0 })?;
    /// assert!(simulation.summary().min_speed_kmh < 1.0);
    /// # Ok::<(), jamlab::Error>(())
    /// ```
    pub fn apply(&mut self, event: Event) -> Result<(), Error> {
        self.finish_step().map_err(public)?;
        let is_due = (0.0..=self.time_s()).contains(&event.time());
        if is_due { self.perform(event) } else { self.schedule(event) }.map_err(public)
    }

    /// The scenario that repeats this run to the same bits. It has every event, and `duration_s` is the time so far.
    pub fn scenario(&self) -> Scenario {
        let mut scenario = self.with_all_events();
        // At the start, and beyond the longest that a scenario can say, its duration stays.
        if self.time_s() > 0.0 {
            let _ = scenario.set_value(Key::DURATION, self.time_s().ceil());
        }
        scenario
    }
}
