//! Files that hold several roads, of which one is read.

use crate::fault::DataFault;
use crate::{Asked, ReadError};
use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Roads {
    wanted: Option<String>,
    /// Each with whether it is the one.
    seen: BTreeMap<String, bool>,
}

/// `5-n` and `5 N` are the same.
fn plain(name: &str) -> String {
    name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

impl Roads {
    pub fn new(wanted: Option<String>) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// Whether the rows of this road are to be read.
    pub fn admits(&mut self, road: &str) -> bool {
        self.seen.get(road).copied().unwrap_or_else(|| {
            let is_the_one = self.wanted.as_ref().map_or(self.seen.is_empty(), |wanted| plain(wanted) == plain(road));
            *self.seen.entry(road.to_owned()).or_insert(is_the_one)
        })
    }

    /// Asks which road is meant, unless that is clear.
    pub fn check(&self) -> Result<(), ReadError> {
        let roads: Vec<String> = self.seen.keys().cloned().collect();
        let fault = match self.wanted.clone() {
            None if roads.len() > 1 => DataFault::SeveralRoads { roads: roads.clone() },
            Some(typed) if !self.seen.values().any(|&is_the_one| is_the_one) => {
                DataFault::UnknownRoad { typed, roads: roads.clone() }
            }
            _ => return Ok(()),
        };
        Err(ReadError::asking(fault, Asked::Road(roads)))
    }
}
