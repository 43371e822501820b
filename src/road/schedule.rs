//! A factor on a demand that changes with time.

use crate::error::{Result, check_range, refuse};
use crate::numerics::polyline;
use serde::{Deserialize, Serialize};

/// Pairs of a time in seconds and a factor: linear between them, constant beyond, and 1 if there are none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Schedule(pub Vec<(f64, f64)>);

impl Schedule {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn factor(&self, time: f64) -> f64 {
        polyline::value(&self.0, time).unwrap_or(1.0)
    }

    pub fn check(&self) -> Result<()> {
        for &(time, factor) in &self.0 {
            check_range("time in s", time, 0.0..=1e9)?;
            check_range("factor", factor, 0.0..=100.0)?;
        }
        if let Some(pair) = self.0.windows(2).find(|pair| pair[1].0 < pair[0].0) {
            refuse!("{} s comes after {} s. List the times in order", pair[1].0, pair[0].0);
        }
        Ok(())
    }
}
