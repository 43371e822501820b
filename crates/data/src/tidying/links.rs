//! Files that hold several links of a network, each with positions from its own start.

use crate::fault::DataFault;
use crate::{Asked, ReadError};
use std::collections::BTreeMap;

/// Two links that share more of the shorter one's span cannot lie along one road.
const MOST_OVERLAP: f64 = 0.1;

#[derive(Default)]
pub(crate) struct Links {
    wanted: Option<String>,
    /// By name: the lowest and the highest position.
    spans: BTreeMap<String, [f64; 2]>,
    /// Whether a file is known to count positions from the start of each link.
    pub count_from_their_starts: bool,
}

impl Links {
    pub fn new(wanted: Option<String>) -> Self {
        Self { wanted, ..Self::default() }
    }

    pub fn is_chosen(&self) -> bool {
        self.wanted.is_some()
    }

    /// Whether a row of this link is to be read.
    pub fn admits(&mut self, link: &str, position: f64) -> bool {
        // The apostrophe keeps a spreadsheet from taking a name for a formula.
        let link = link.strip_prefix('\'').filter(|name| name.starts_with(['=', '+', '-', '@'])).unwrap_or(link);
        match self.spans.get_mut(link) {
            Some([low, high]) => (*low, *high) = (low.min(position), high.max(position)),
            None => _ = self.spans.insert(link.to_owned(), [position; 2]),
        }
        self.wanted.as_ref().is_none_or(|wanted| wanted.trim() == link)
    }

    fn overlap(&self) -> bool {
        let mut spans: Vec<[f64; 2]> = self.spans.values().copied().filter(|span| span[0].is_finite()).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        spans.windows(2).any(|pair| {
            let [first, second] = [pair[0], pair[1]];
            first[1] - second[0] >= MOST_OVERLAP * (first[1] - first[0]).min(second[1] - second[0])
        })
    }

    /// Asks which link is meant, unless that is clear or they follow each other along one road.
    pub fn check(&self) -> Result<(), ReadError> {
        let links: Vec<String> = self.spans.keys().cloned().collect();
        let fault = match self.wanted.clone() {
            None if links.len() > 1 && (self.count_from_their_starts || self.overlap()) => {
                DataFault::SeveralLinks { links: links.clone() }
            }
            Some(typed) if !self.spans.contains_key(typed.trim()) => {
                DataFault::UnknownLink { typed, links: links.clone() }
            }
            _ => return Ok(()),
        };
        Err(ReadError::asking(fault, Asked::Link(links)))
    }
}
