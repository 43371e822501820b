//! Joins the tables of several files, and derives what each record lacks.

use super::cells::DAY;
use super::stations::faulty_stations;
use super::{Doubt, Hints, Measurements, Notes, Part, Record, Row};
use crate::fault::{DataFault, Fault, LeftOut, Remark};

pub(super) fn finish(parts: Vec<Part>, hints: &Hints, mut notes: Notes) -> Result<Measurements, Doubt> {
    let has_dates = parts.iter().any(|part| part.has_dates);
    if has_dates && parts.iter().any(|part| !part.has_dates && part.rows.iter().any(|row| row.record.time.is_finite()))
    {
        return Err(Fault::from(DataFault::MixedDates).into());
    }
    let runs_up = hints.runs_up.or(parts.iter().all(|part| part.runs_up).then_some(true));
    let mut rows: Vec<Row> = parts.into_iter().flat_map(|part| part.rows).collect();
    if has_dates {
        let midnight = (rows.iter().map(|row| row.record.time).fold(f64::INFINITY, f64::min) / DAY).floor() * DAY;
        rows.iter_mut().for_each(|row| row.record.time -= midnight);
        notes.remark(Remark::TimesFromMidnight);
    }
    let order = |a: &Row, b: &Row| {
        a.record.time.total_cmp(&b.record.time).then(a.record.position.total_cmp(&b.record.position))
    };
    if rows.iter().any(|row| row.record.time.is_finite()) {
        rows.sort_by(order);
    }
    let (mut records, mut conflicts) = (Vec::with_capacity(rows.len()), 0);
    for together in rows.chunk_by_mut(|a, b| a.record.time.is_finite() && order(a, b).is_eq()) {
        // The first of each source keeps its place, so that the order is that of the files.
        let mut places = std::collections::HashMap::new();
        for row in together.iter() {
            let place =
                if together.len() == 1 { records.len() } else { *places.entry(row.source).or_insert(records.len()) };
            match records.get_mut(place).map(|known| join(known, row.record)) {
                Some(Joined::Added) => {}
                Some(Joined::Repeated) => notes.leave_out(LeftOut::Repeat, None),
                other => {
                    conflicts += usize::from(other.is_some());
                    records.push(row.record);
                }
            }
        }
    }
    if conflicts > 0 {
        notes.remark(Remark::ConflictingRows { conflicts });
    }
    records.iter_mut().for_each(derive);
    let faults = faulty_stations(&records);
    let faulty = faults.iter().map(|(position, _)| *position).collect();
    faults.into_iter().for_each(|(_, remark)| notes.remark(remark));
    Ok(Measurements { records, notes: notes.into_remarks(), faulty, runs_up })
}

enum Joined {
    Added,
    Repeated,
    Conflict,
}

fn join(known: &mut Record, other: Record) -> Joined {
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

/// The third of flow, speed and density. A speed of 0 is real only where a density shows vehicles.
fn derive(record: &mut Record) {
    let Record { density, speed, flow, .. } = record;
    if *speed == 0.0 && (density.is_nan() || *density == 0.0) {
        *speed = f64::NAN;
    }
    match (density.is_nan(), speed.is_nan(), flow.is_nan()) {
        (true, false, false) if *flow > 0.0 => *density = *flow / *speed,
        (false, true, false) if *density > 0.0 => *speed = *flow / *density,
        (false, false, true) => *flow = *density * *speed,
        _ => {}
    }
}
