//! What differs from student to student: their numbers, and the order of their choices.
//!
//! Hand-ins are marked by drawing these again. So no release may change how they are drawn.

use super::{Lesson, Numbers};
use crate::fault::{LessonFault, Result, refuse};
use crate::numerics::hash;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

pub const LONGEST_NAME: usize = 100;

/// By name. One without a name gets the numbers that a lecture shows.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Student(String);

/// The same for any capitals, spaces, and ways to encode an accent.
fn folded(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
}

impl Student {
    pub fn named(typed: &str) -> Result<Self> {
        let name = typed.split_whitespace().collect::<Vec<_>>().join(" ");
        if !(1..=LONGEST_NAME).contains(&name.chars().count()) {
            refuse!(LessonFault::BadName { limit: LONGEST_NAME });
        }
        Ok(Self(name))
    }

    pub fn name(&self) -> &str {
        &self.0
    }

    /// What two spellings of one name have in common.
    pub fn identity(&self) -> String {
        folded(&self.0)
    }

    /// Evenly spread over all 64 bits. FNV alone leaves like names alike, so SplitMix64's last steps follow.
    fn draw(&self, title: &str, subject: &str) -> u64 {
        let seed = hash::of_text(&format!("{}\n{}\n{subject}", folded(title), self.identity()));
        let mixed = (seed ^ (seed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }
}

impl PartialEq for Student {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Lesson {
    /// A key with the same range has the same number in every step.
    pub fn numbers(&self, index: usize, student: &Student) -> Numbers {
        let ranges = self.steps[index].vary.iter();
        ranges.map(|(key, range)| (key.clone(), range.at(student.draw(&self.title, key) % range.count()))).collect()
    }

    /// The numbers of a step's choices, from 1, in the order in which they are shown.
    pub fn order_of_choices(&self, index: usize, student: &Student) -> Vec<usize> {
        let mut order: Vec<usize> = (1..=self.steps[index].choices.len()).collect();
        order.sort_by_cached_key(|choice| student.draw(&self.title, &format!("{index} {choice}")));
        order
    }
}
