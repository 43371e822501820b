//! Tables whose makers name no units.

use super::columns::Table;
use super::header::{Meaning, Role, Unit, has_word, meaning};
use crate::Notes;
use crate::fault::Remark;
use crate::text::cells::number;
use crate::units::FOOT;

/// The columns that SUMO's `xml2csv` makes of induction loops, with our names for them.
const SUMO_LOOPS: [(&str, &str); 4] = [
    ("interval_begin", "t_s"),
    ("interval_id", "station"),
    ("interval_flow", "flow_per_h_per_lane"),
    ("interval_speed", "speed_ms"),
];

/// The columns of floating car data.
const SUMO_VEHICLES: [(&str, &str); 5] = [
    ("timestep_time", "t_s"),
    ("vehicle_id", "vehicle"),
    ("vehicle_pos", "x_m"),
    ("vehicle_lane", "lane"),
    ("vehicle_speed", "speed_ms"),
];

/// A mesoscopic detector spans all lanes of its edge.
const SUMO_EDGES: [(&str, &str); 4] = [
    ("interval_begin", "t_s"),
    ("interval_id", "station"),
    ("interval_density", "density (veh/km)"),
    ("interval_speed", "speed_ms"),
];

/// The reports of England's MIDAS and TMU sites.
const MIDAS: [(&str, &str); 4] = [
    ("Local_Date", "date"),
    ("Local_Time", "clock"),
    ("Total_Carriageway_Flow", "total count"),
    ("Speed_Value", "speed_kmh"),
];

/// highD has 25 frames a second.
const HIGH_D: [(&str, &str); 5] =
    [("frame", "t_40ms"), ("id", "vehicle"), ("x", "x_m"), ("xVelocity", "speed_ms"), ("laneId", "lane")];

/// NGSIM's text files have no header. These are their first columns, for a freeway's 18 and a street's 24.
const NGSIM_LABELS: &str = "Vehicle_ID Frame_ID Total_Frames Global_Time Local_X Local_Y Global_X Global_Y v_Length v_Width v_Class v_Vel v_Acc Lane_ID";
pub(crate) const NGSIM_FRAME: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Known {
    SumoLoops,
    SumoVehicles,
    Ngsim,
    Other,
}

fn is_spelt(written: &str, label: &str) -> bool {
    written.replace(' ', "_").eq_ignore_ascii_case(label)
}

impl Table<'_> {
    /// Names the columns by `layout`, if the header has all of its columns.
    fn take_layout(&mut self, layout: &[(&str, &str)]) -> bool {
        let find = |label: &str| self.labels.iter().position(|own| is_spelt(own, label));
        let found: Option<Vec<usize>> = layout.iter().map(|(label, _)| find(label)).collect();
        let Some(columns) = found else { return false };
        self.meanings.fill(None);
        columns.into_iter().zip(layout).for_each(|(column, (_, name))| self.meanings[column] = meaning(name));
        true
    }

    fn take_ngsim(&mut self) -> bool {
        let is_epoch_ms = |cell: &str| number(cell, '.').is_some_and(|value| (1e12..2e12).contains(&value));
        if self.sheet.header.is_empty() && [18, 24].contains(&self.labels.len()) && self.filled(3).all(is_epoch_ms) {
            self.labels.iter_mut().zip(NGSIM_LABELS.split(' ')).for_each(|(label, name)| name.clone_into(label));
        }
        let (labels, decimal) = (self.labels.clone(), self.sheet.decimal);
        let find = |label: &str| labels.iter().position(|own| is_spelt(own, label));
        // A spreadsheet rounds the time to 1.11885E+12. The frames still tell it.
        let is_whole = |&column: &usize| {
            self.filled(column).all(|cell| !cell.contains(['e', 'E']) && number(cell, decimal).is_some())
        };
        let time = if find("Global_Time").filter(is_whole).is_some() {
            ("Global_Time", 1e-3)
        } else {
            ("Frame_ID", NGSIM_FRAME)
        };
        if !self.take_layout(&[("Vehicle_ID", "vehicle"), (time.0, "t_s"), ("Local_Y", "x_m")]) {
            return false;
        }
        let columns = [
            (time.0, Role::Time, time.1),
            ("Local_Y", Role::Position, FOOT),
            ("v_Vel", Role::Speed, FOOT),
            ("Lane_ID", Role::Lane, 1.0),
            ("Location", Role::Road, 1.0),
        ];
        for (column, role, factor) in
            columns.into_iter().filter_map(|(label, role, factor)| Some((find(label)?, role, factor)))
        {
            let unit = if matches!(role, Role::Lane | Role::Road) { Unit::Unknown } else { Unit::Factor(factor) };
            self.meanings[column] = meaning("t_s").map(|plain| Meaning { role, unit, ..plain });
        }
        true
    }

    /// Names the columns, if the table has a known layout.
    pub(crate) fn take_known_layout(&mut self) -> Option<Known> {
        let layouts: [(&[(&str, &str)], Known); 5] = [
            (&SUMO_EDGES, Known::Other),
            (&SUMO_LOOPS, Known::SumoLoops),
            (&SUMO_VEHICLES, Known::SumoVehicles),
            (&MIDAS, Known::Other),
            (&HIGH_D, Known::Other),
        ];
        let found = layouts.into_iter().find(|(layout, _)| self.take_layout(layout));
        found.map(|(_, known)| known).or_else(|| self.take_ngsim().then_some(Known::Ngsim))
    }

    /// Whether it is one of the tables in which highD describes its recordings and their vehicles.
    pub(crate) fn describes_recordings(&self) -> bool {
        self.labels.iter().any(|label| ["frameRate", "initialFrame"].contains(&label.as_str()))
    }

    /// Flow over speed is a density only for the harmonic mean.
    pub(crate) fn prefer_harmonic_mean(&mut self, notes: &mut Notes) {
        let is_speed = |meaning: &Option<Meaning>| meaning.is_some_and(|meaning| meaning.role == Role::Speed);
        let plain = |label: &str| meaning(&label.replace("harmonic", " ").replace("Harmonic", " "));
        let is_harmonic =
            |&column: &usize| has_word(&self.labels[column], "harmonic") && is_speed(&plain(&self.labels[column]));
        let found: Vec<usize> = (0..self.labels.len()).filter(is_harmonic).collect();
        let ([column], 0..=1) = (&found[..], self.meanings.iter().filter(|meaning| is_speed(meaning)).count()) else {
            return;
        };
        let arithmetic = self.column(Role::Speed).and_then(|(column, _)| self.meanings[column].take());
        let own = plain(&self.labels[*column]);
        self.meanings[*column] = own.filter(|own| own.unit != Unit::Unknown).or(arithmetic).or(own);
        notes.remark(Remark::HarmonicMean { label: self.labels[*column].clone() });
    }
}
