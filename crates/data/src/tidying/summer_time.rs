//! Local times without an offset, on the nights when Europe and North America change their clocks.
//! Only the rows show such a change: an hour comes twice, or is missing.

use super::row_buffer::Row;
use super::times::midnight;
use crate::fault::Remark;
use crate::text::cells::DAY;
use crate::units::HOUR;
use crate::{Notes, RampCount};
use jiff::civil::{Weekday, date};
use std::collections::{BTreeMap, HashMap};

/// The hours that some time zone repeats or skips.
const HOURS: [f64; 3] = [1.0, 2.0, 3.0];
const DAWN: f64 = 6.0 * HOUR;

/// Whether clocks go back on the day that begins at this time. `None` if they stay.
fn go_back_on(midnight: f64) -> Option<bool> {
    let day = date(1970, 1, 1).checked_add(jiff::SignedDuration::from_secs(midnight as i64)).ok()?;
    match (day.weekday(), day.month(), day.day()) {
        (Weekday::Sunday, 10, 25..) | (Weekday::Sunday, 11, ..=7) => Some(true),
        (Weekday::Sunday, 3, 8..=14 | 25..) => Some(false),
        _ => None,
    }
}

/// The rows that come in the second pass through the hour from `start`. `night` is in the order of reading.
fn second_pass(rows: &[Row], night: &[usize], start: f64) -> Vec<usize> {
    // By site: its last time, the step that led there, and whether its clock has gone back.
    let mut clocks: HashMap<u32, (f64, f64, bool)> = HashMap::new();
    let is_second = |&index: &usize| {
        let Row { time, site, .. } = rows[index];
        let (last, step, has_gone_back) = clocks.entry(site).or_insert((time, f64::NAN, false));
        let is_within = (start..start + HOUR).contains(&time);
        // With the hour put in, the row follows the last one as that followed its own.
        *has_gone_back |= is_within && time <= *last && (time + HOUR - *last - *step).abs() < 0.5 * *step;
        (*step, *last) = (time - *last, time);
        *has_gone_back && is_within
    };
    night.iter().copied().filter(is_second).collect()
}

/// Puts all rows on the clock of the first. Their times count from 1970.
pub(crate) fn undo_changes(rows: &mut [Row], ramps: &mut [RampCount], notes: &mut Notes) {
    let mut nights = BTreeMap::<i64, (Option<bool>, Vec<usize>)>::new();
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.time - midnight(row.time) < DAWN) {
        let day = midnight(row.time);
        let (go_back, night) = nights.entry((day / DAY) as i64).or_insert_with(|| (go_back_on(day), Vec::new()));
        night.extend(go_back.map(|_| index));
    }
    // From the last night to the first, since each moves all that follows it.
    for (day, (go_back, night)) in nights.into_iter().rev() {
        let Some(go_back) = go_back else { continue };
        let has_rows = |start: f64| night.iter().any(|&index| (start..start + HOUR).contains(&rows[index].time));
        let change = HOURS.into_iter().map(|hour| day as f64 * DAY + hour * HOUR).find_map(|start| {
            let repeated = if go_back { second_pass(rows, &night, start) } else { Vec::new() };
            let is_skipped =
                [-1.0, 0.0, 1.0, 2.0].map(|hours| has_rows(start + hours * HOUR)) == [true, false, true, true];
            (if go_back { !repeated.is_empty() } else { is_skipped }).then_some((start + HOUR, repeated))
        });
        let Some((end, repeated)) = change else { continue };
        let times = rows.iter_mut().map(|row| &mut row.time).chain(ramps.iter_mut().map(|ramp| &mut ramp.time));
        times.filter(|time| **time >= end).for_each(|time| *time += if go_back { HOUR } else { -HOUR });
        repeated.into_iter().for_each(|index| rows[index].time += HOUR);
        notes.remark(Remark::SummerTime { has_ended: go_back });
    }
}
