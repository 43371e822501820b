//! Counts the links that were left out, or lacked something.

use crate::fault::{Omission, Remark};
use std::collections::BTreeMap;

/// Each with the first such link.
#[derive(Default)]
pub struct Omitted(BTreeMap<Omission, (usize, String)>);

impl Omitted {
    pub fn note(&mut self, what: Omission, link: &str) {
        self.0.entry(what).or_insert_with(|| (0, link.to_owned())).0 += 1;
    }

    pub fn remarks(self) -> impl Iterator<Item = Remark> {
        self.0.into_iter().map(|(what, (count, first))| Remark::LinksOmitted { what, count, first })
    }
}
