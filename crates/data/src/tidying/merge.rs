//! Joins the tables of several files, and derives what each record lacks.

use super::by_lane::{Labels, sum_classes};
use super::row_buffer::Site;
use super::row_buffer::{Name, Part, Row, RowBuffer};
use super::summer_time;
use super::times::{Zone, midnight};
use crate::RampCount;
use crate::fault::{DataFault, Fault, LeftOut, Remark};
use crate::stations::faulty_stations;
use crate::text::cells::DAY;
use crate::units::KM;
use crate::{Gathered, Measurements, Notes, ReadError, Record};
use std::collections::BTreeSet;
use std::collections::HashMap;
use std::ops::Range;

const YEAR: f64 = 365.25 * DAY;
const LONGEST_PAUSE: f64 = 10.0 * YEAR;
const LONGEST_ROAD: f64 = 20_000.0 * KM;

pub(crate) fn finish(
    Gathered { hints, mut row_buffer, mut notes, listing, mut ramps, .. }: Gathered<'_>,
) -> Result<Measurements, ReadError> {
    if row_buffer.rows.is_empty() {
        return Err(Fault::from(DataFault::NoUsableRow { reasons: notes.left_out.into_keys().collect() }).into());
    }
    let origin = share_one_clock(&mut row_buffer, &mut ramps, &mut notes)?;
    share_out(&mut ramps, &row_buffer.sites, origin);
    check_extent(&row_buffer, 0..row_buffer.rows.len()).map_err(Fault::from)?;
    pair_sole_quantities(&mut row_buffer);
    let unplaced = unplaced(&row_buffer);
    if hints.station_list.is_some()
        && !listing.has_placed_any()
        && let Some(example) = unplaced.first().cloned()
    {
        return Err(Fault::from(DataFault::NoneListed { example }).into());
    }
    let is_sole = unplaced.len() == 1 && row_buffer.sites.iter().all(|site| site.position.is_nan());
    let unplaced = if is_sole { Vec::new() } else { unplaced };

    let stated = row_buffer.parts.first().and_then(|part| part.runs_up);
    let runs_up = hints.runs_up.or(stated.filter(|_| row_buffer.parts.iter().all(|part| part.runs_up == stated)));
    join_rows(&mut row_buffer, &mut notes);
    if !hints.by_lane && row_buffer.sites.iter().any(|site| site.class != Name::default()) {
        sum_classes(&mut row_buffer);
    }
    let labels = if hints.by_lane { Labels::of(&row_buffer) } else { Labels::default() };
    let has_lanes = row_buffer.has_unread_lanes || row_buffer.sites.iter().any(|site| site.lane != Name::default());
    let is_field = row_buffer.parts.iter().all(|part| part.is_field);
    let record = |Row { time, density, speed, flow, site, .. }: Row| {
        derived(Record { time, position: row_buffer.sites[site as usize].position, density, speed, flow }, is_field)
    };
    let records: Vec<Record> = row_buffer.rows.into_iter().map(record).collect();
    let faults = if is_field || hints.by_lane { Vec::new() } else { faulty_stations(&records) };
    let faulty = faults.iter().map(|(position, _)| *position).collect();
    faults.into_iter().for_each(|(_, remark)| notes.remark(remark));
    Ok(noting_unplaced(Measurements {
        records,
        notes: notes.into_remarks(),
        faulty,
        runs_up,
        unplaced,
        ramps,
        variances: Vec::new(),
        labels,
        has_lanes,
    }))
}

fn noting_unplaced(mut read: Measurements) -> Measurements {
    read.notes.extend(
        read.unplaced.first().map(|first| Remark::Unplaced { count: read.unplaced.len(), first: first.clone() }),
    );
    read
}

/// The stations whose rows have times, but no position.
fn unplaced(RowBuffer { rows, sites, names, .. }: &RowBuffer) -> Vec<String> {
    let placed: BTreeSet<Name> =
        sites.iter().filter(|site| site.position.is_finite()).map(|site| site.station).collect();
    let timed = rows.iter().filter(|row| row.time.is_finite()).map(|row| &sites[row.site as usize]);
    let lacking: BTreeSet<Name> = timed.filter(|site| site.position.is_nan()).map(|site| site.station).collect();
    lacking.difference(&placed).map(|&name| names.text(name).to_owned()).filter(|name| !name.is_empty()).collect()
}

/// The first and the last time. Infinite if there is none.
fn span(rows: &[Row]) -> (f64, f64) {
    rows.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(first, last), row| (first.min(row.time), last.max(row.time)))
}

/// Refuses times and positions that can only come from a wrong unit or a misread date.
pub(crate) fn check_extent(row_buffer: &RowBuffer, rows: Range<usize>) -> Result<(), DataFault> {
    let (mut years, mut low, mut high) = (BTreeSet::new(), f64::INFINITY, f64::NEG_INFINITY);
    for row in &row_buffer.rows[rows] {
        let position = row_buffer.sites[row.site as usize].position;
        (low, high) = (low.min(position), high.max(position));
        years.extend((!row.time.is_nan()).then(|| (row.time / YEAR).floor() as i64));
    }
    let pauses = years.iter().zip(years.iter().skip(1)).map(|(&before, &after)| after as f64 - before as f64);
    match pauses.fold(0.0, f64::max) {
        years if years * YEAR > LONGEST_PAUSE => Err(DataFault::YearsApart { years }),
        _ if high - low > LONGEST_ROAD => Err(DataFault::FarApart { km: (high - low) / KM }),
        _ => Ok(()),
    }
}

/// Returns the time from which they now count.
fn share_one_clock(
    RowBuffer { rows, parts, .. }: &mut RowBuffer,
    ramps: &mut [RampCount],
    notes: &mut Notes,
) -> Result<f64, Fault> {
    let zone = Zone::earliest(parts.iter().map(|part| part.zone));
    for (part, (own, first)) in parts.iter().filter_map(|part| Some((part, part.zone.zip(zone)?))) {
        rows[part.rows.clone()].iter_mut().for_each(|row| row.time += first.offset);
        if own.offset != first.offset {
            notes.remark(Remark::SeveralOffsets);
        }
    }
    // One stated day for all changes nothing, and lets the files without it join in.
    let first_day = parts.iter().find_map(|part| part.stated_day);
    if parts.iter().any(|part| part.has_dates || part.stated_day.is_some_and(|day| Some(day) != first_day)) {
        for part in parts.iter_mut().filter(|part| !part.has_dates) {
            let Some(day) = part.stated_day else { continue };
            rows[part.rows.clone()].iter_mut().for_each(|row| row.time += day);
            part.has_dates = true;
        }
    }
    if !parts.iter().any(|part| part.has_dates) {
        return Ok(0.0);
    }
    if parts.iter().any(|part| !part.has_dates && span(&rows[part.rows.clone()]).0.is_finite()) {
        return Err(DataFault::MixedDates.into());
    }
    if zone.is_none() {
        summer_time::undo_changes(rows, ramps, notes);
    }
    let midnight = midnight(span(rows).0);
    rows.iter_mut().for_each(|row| row.time -= midnight);
    notes.remark(Remark::TimesFromMidnight);
    Ok(midnight)
}

/// Divides each ramp's flow among the lanes of the nearest station.
fn share_out(ramps: &mut [RampCount], sites: &[Site], origin: f64) {
    let mut lanes_at = HashMap::new();
    for ramp in ramps {
        let distance = |site: &&Site| (site.position - ramp.position).abs();
        let nearest =
            || sites.iter().filter(|site| site.lanes >= 1.0).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let lanes =
            *lanes_at.entry(ramp.position.to_bits()).or_insert_with(|| nearest().map_or(f32::NAN, |site| site.lanes));
        (ramp.time, ramp.flow) = (ramp.time - origin, ramp.flow / f64::from(lanes));
    }
}

/// Files of one quantity each are of one station, unless two have the same quantity at the same time.
fn pair_sole_quantities(row_buffer: &mut RowBuffer) {
    let with_span = |part: &Part| Some((part.sole?, span(&row_buffer.rows[part.rows.clone()])));
    let soles: Vec<_> = row_buffer.parts.iter().filter_map(with_span).collect();
    let overlap = soles.iter().enumerate().any(|(index, ((role, _), times))| {
        soles[..index].iter().any(|(other, known)| other.0 == *role && known.0 <= times.1 && times.0 <= known.1)
    });
    for site in row_buffer.sites.iter_mut().filter(|site| !overlap && site.position.is_nan()) {
        if soles.iter().any(|((_, file), _)| *file == site.station) {
            site.station = Name::default();
        }
    }
}

/// Sorts the rows, and makes one of those that share a time and a detector.
fn join_rows(RowBuffer { rows, sites, .. }: &mut RowBuffer, notes: &mut Notes) {
    let site = |row: &Row| &sites[row.site as usize];
    let order =
        |a: &Row, b: &Row| a.time.total_cmp(&b.time).then_with(|| site(a).position.total_cmp(&site(b).position));
    if span(rows).0.is_finite() {
        rows.sort_unstable_by(|a, b| order(a, b).then(a.order.cmp(&b.order)));
    }
    let (mut kept, mut conflicts, mut together) = (0, 0, HashMap::new());
    for index in 0..rows.len() {
        let row = rows[index];
        if kept > 0 && row.time.is_finite() && order(&rows[kept - 1], &row).is_eq() {
            together.entry(site(&rows[kept - 1]).detector()).or_insert(kept - 1);
        } else if !together.is_empty() {
            together = HashMap::new();
        }
        match together.get(&site(&row).detector()).map(|&known| join(&mut rows[known], row)) {
            Some(Joined::Added) => {}
            Some(Joined::Repeated) => notes.leave_out(LeftOut::Repeat, None),
            other => {
                conflicts += usize::from(other.is_some());
                rows[kept] = row;
                kept += 1;
            }
        }
    }
    rows.truncate(kept);
    if conflicts > 0 {
        notes.remark(Remark::ConflictingRows { conflicts });
    }
}

enum Joined {
    Added,
    Repeated,
    Conflict,
}

fn join(known: &mut Row, other: Row) -> Joined {
    let pairs = [(&mut known.density, other.density), (&mut known.speed, other.speed), (&mut known.flow, other.flow)];
    if pairs.iter().any(|(old, new)| (**old - new).abs() > 1e-9 * new.abs()) {
        return Joined::Conflict;
    }
    let mut joined = Joined::Repeated;
    for (old, new) in pairs.into_iter().filter(|(old, new)| old.is_nan() && !new.is_nan()) {
        (*old, joined) = (new, Joined::Added);
    }
    joined
}

/// The third of flow, speed and density. From a detector, a speed of 0 is real only where a density shows vehicles.
fn derived(mut record: Record, is_field: bool) -> Record {
    let Record { density, speed, flow, .. } = &mut record;
    if *speed == 0.0 && ((density.is_nan() && !is_field) || *density == 0.0) {
        *speed = f64::NAN;
    }
    match (density.is_nan(), speed.is_nan(), flow.is_nan()) {
        (true, false, false) if *flow > 0.0 => *density = *flow / *speed,
        (false, true, false) if *density > 0.0 => *speed = *flow / *density,
        (false, false, true) => *flow = *density * *speed,
        _ => {}
    }
    record
}
