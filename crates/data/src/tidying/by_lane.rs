//! The lanes and the classes of measurements.

use super::row_buffer::{Name, Row, RowBuffer};
use crate::formats::wide::tagged_meaning;
use crate::schema::header::{Meaning, Role, has_word, meaning};
use crate::schema::tags::Tag;
use crate::sim::CLASS_NAMES;
use std::collections::HashMap;

const CLASS_WORDS: [&str; 2] = ["car cars pkw", "truck trucks lkw hgv hgvs lorry lorries"];

/// What a record is of. Each is empty if its file does not say.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub lane: String,
    pub class: String,
}

/// A label for each record, without a text for each.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    distinct: Vec<Label>,
    pub(crate) by_record: Vec<u32>,
}

impl Labels {
    /// A detector without a position or a lane is known by its name.
    pub(crate) fn of(RowBuffer { rows, sites, names, .. }: &RowBuffer) -> Self {
        let label = |site: &super::row_buffer::Site| {
            let name = if site.is_loop && names.text(site.lane).is_empty() { site.station } else { site.lane };
            Label { lane: names.text(name).to_owned(), class: names.text(site.class).to_owned() }
        };
        Self { distinct: sites.iter().map(label).collect(), by_record: rows.iter().map(|row| row.site).collect() }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Label> {
        self.by_record.iter().map(|&index| &self.distinct[index as usize])
    }
}

pub(crate) fn class_in(text: &str) -> Option<&'static str> {
    let [cars, trucks] = CLASS_WORDS.map(|words| has_word(text, words));
    (cars != trucks).then_some(CLASS_NAMES[usize::from(trucks)])
}

/// What a column holds, if it is of one class. The A5's are named like `Q1car` and `v2truck`.
pub(crate) fn class_column(label: &str, decimal: char) -> Option<(Option<Meaning>, Tag)> {
    let class = Some(class_in(label)?.to_owned());
    let (found, tag) = match label.as_bytes() {
        [symbol @ (b'Q' | b'v'), lane @ b'1'..=b'9', rest @ ..]
            if CLASS_NAMES.iter().any(|name| name.as_bytes() == rest) =>
        {
            (
                meaning(if *symbol == b'Q' { "flow_per_h_per_lane" } else { "speed_kmh" }),
                Tag { lane: Some(char::from(*lane).to_string()), ..Tag::default() },
            )
        }
        _ => tagged_meaning(label, decimal),
    };
    found.filter(|found| Role::MEASURED.contains(&found.role)).map(|found| (Some(found), Tag { class, ..tag }))
}

/// Makes one row of the cars' and the trucks' at each detector and time. The rows must be sorted by those.
pub(crate) fn sum_classes(RowBuffer { rows, sites, .. }: &mut RowBuffer) {
    let (mut first, mut moment, mut kept) = (HashMap::new(), f64::NAN, 0);
    let density = |row: &Row| {
        if row.flow == 0.0 && row.density.is_nan() {
            0.0
        } else if row.density.is_nan() {
            row.flow / row.speed
        } else {
            row.density
        }
    };
    let flow = |row: &Row| {
        if row.flow.is_nan() && row.density == 0.0 {
            0.0
        } else if row.flow.is_nan() {
            row.density * row.speed
        } else {
            row.flow
        }
    };
    for index in 0..rows.len() {
        let (row, site) = (rows[index], &sites[rows[index].site as usize]);
        if std::mem::replace(&mut moment, row.time) != row.time {
            first.clear();
        }
        let (station, lane, _) = site.detector();
        let place = if site.class == Name::default() {
            kept
        } else {
            *first.entry((site.position.to_bits(), station, lane)).or_insert(kept)
        };
        if place == kept {
            (rows[kept], kept) = (row, kept + 1);
        } else {
            let sum = &mut rows[place];
            (sum.density, sum.flow, sum.speed) = (density(sum) + density(&row), flow(sum) + flow(&row), f64::NAN);
        }
    }
    rows.truncate(kept);
}
