//! The rows of all files as they are read, in one list and with little beside their values.

use super::times::Zone;
use crate::fault::{DataFault, Result, refuse};
use crate::schema::header::Role;
use crate::{MOST_ROWS, Record};
use std::collections::HashMap;
use std::ops::Range;

/// Stands for a text, such as a station's name. The default stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(u32);

#[derive(Default)]
pub(crate) struct Names {
    texts: Vec<String>,
    known: HashMap<String, Name>,
}

impl Names {
    pub fn of(&mut self, text: &str) -> Name {
        self.known.get(text).copied().unwrap_or_else(|| {
            self.texts.push(text.to_owned());
            *self.known.entry(text.to_owned()).or_insert(Name(self.texts.len() as u32))
        })
    }

    pub fn text(&self, name: Name) -> &str {
        (name.0 as usize).checked_sub(1).map_or("", |index| &self.texts[index])
    }
}

/// Where a row was measured.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub position: f64,
    pub station: Name,
    pub lane: Name,
    /// How many lanes the file or the list of stations gives for it, or NaN.
    pub lanes: f32,
    pub class: Name,
    /// Whether its name is that of one lane's detector.
    pub is_loop: bool,
}

impl Site {
    pub const UNKNOWN: Self =
        Self { position: f64::NAN, station: Name(0), lane: Name(0), lanes: f32::NAN, class: Name(0), is_loop: false };

    /// Tells apart the stations without a position, and the lanes and classes of one station.
    pub fn detector(&self) -> Detector {
        (if self.position.is_nan() { self.station } else { Name::default() }, self.lane, self.class)
    }
}

pub(crate) type Detector = (Name, Name, Name);

/// A row is as large as a [`Record`], so that the list turns into one of records where it lies.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub time: f64,
    pub density: f64,
    pub speed: f64,
    pub flow: f64,
    pub site: u32,
    /// Its place among the rows as they were read.
    pub order: u32,
}

const _: () = assert!(size_of::<Row>() == size_of::<Record>());

/// What holds for the rows of one table.
#[derive(Default)]
pub(crate) struct Part {
    pub rows: Range<usize>,
    pub has_dates: bool,
    /// A row with a time zone has its times in UTC.
    pub zone: Option<Zone>,
    /// The midnight of a date that stands outside its rows.
    pub stated_day: Option<f64>,
    /// Whether its format says which way the traffic runs.
    pub runs_up: Option<bool>,
    /// The quantity and the station, if the file has one quantity and only its name for a station.
    pub sole: Option<(Role, Name)>,
    /// Whether its places are cells of a field, where a speed of 0 is real and no detector can be faulty.
    pub is_field: bool,
}

#[derive(Default)]
pub(crate) struct RowBuffer {
    pub rows: Vec<Row>,
    pub sites: Vec<Site>,
    pub parts: Vec<Part>,
    pub names: Names,
    /// Whether a file has lanes that were not read.
    pub has_unread_lanes: bool,
    known: HashMap<(u64, Detector, u32), u32>,
}

impl RowBuffer {
    /// `values` are density, speed and flow.
    pub fn push(&mut self, time: f64, site: Site, [density, speed, flow]: [f64; 3]) -> Result<()> {
        if self.rows.len() >= MOST_ROWS {
            refuse!(DataFault::TooManyRows { limit: MOST_ROWS });
        }
        let key = (site.position.to_bits(), site.detector(), site.lanes.to_bits());
        let site = *self.known.entry(key).or_insert_with(|| {
            self.sites.push(site);
            self.sites.len() as u32 - 1
        });
        self.rows.push(Row { time, density, speed, flow, site, order: self.rows.len() as u32 });
        Ok(())
    }

    /// The rows since the last part.
    pub fn fresh(&self) -> Range<usize> {
        self.parts.last().map_or(0, |part| part.rows.end)..self.rows.len()
    }

    /// Makes them a part.
    pub fn close(&mut self, part: Part) {
        self.parts.push(Part { rows: self.fresh(), ..part });
    }

    /// The usual time from one fresh row of a detector to its next.
    pub fn interval(&self) -> Option<f64> {
        crate::stations::usual_step(self.rows[self.fresh()].iter().map(|row| {
            let site = &self.sites[row.site as usize];
            ((site.position.to_bits(), site.detector()), row.time)
        }))
    }
}
