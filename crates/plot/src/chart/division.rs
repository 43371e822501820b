//! Which lanes or classes a chart shows, and what they are called.

use super::profiles::road_names;
use crate::sim::{Part, Snapshot, Split};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Division {
    pub split: Split,
    pub drives_left: bool,
}

/// One line, or one panel.
pub struct Series {
    /// Its place among the compared roads.
    pub road: usize,
    pub part: Part,
    pub name: String,
}

/// A lane's name where it is clear that lanes are meant. A translation's names are short already.
pub fn short(name: &str) -> &str {
    name.trim_end_matches(" lane")
}

impl Division {
    pub fn series(self, roads: &[&Snapshot]) -> Vec<Series> {
        let mut all = Vec::new();
        for (road, (now, road_name)) in roads.iter().zip(road_names(roads)).enumerate() {
            for part in now.parts(self.split) {
                let names = [road_name.clone(), now.name_of(part, self.drives_left)];
                let names: Vec<String> = names.into_iter().filter(|name| !name.is_empty()).collect();
                all.push(Series { road, part, name: names.join(", ") });
            }
        }
        all
    }
}
