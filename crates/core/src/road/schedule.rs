//! A value that changes with time.

use crate::fault::{Result, SettingFault, check_range, refuse};
use crate::numerics::polyline;
use serde::{Deserialize, Serialize};

/// Pairs of a time in seconds and a value: linear between them, and constant beyond.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Schedule(pub Vec<(f64, f64)>);

#[doc(hidden)]
impl Schedule {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn value(&self, time: f64) -> Option<f64> {
        polyline::value(&self.0, super::reading_time(time))
    }

    pub fn check(&self, name: &'static str, highest: f64) -> Result<()> {
        for &(time, value) in &self.0 {
            check_range("time in s", time, 0.0..=1e9)?;
            check_range(name, value, 0.0..=highest)?;
        }
        if let Some(pair) = self.0.windows(2).find(|pair| pair[1].0 < pair[0].0) {
            refuse!(SettingFault::UnsortedSchedule { later: pair[1].0, earlier: pair[0].0 });
        }
        Ok(())
    }
}
