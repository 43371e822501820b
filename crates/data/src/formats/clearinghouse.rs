//! The station files of the PeMS Data Clearinghouse, by five minutes or by the hour. They have no header.

use crate::Notes;
use crate::fault::{Fault, LeftOut, Remark};
use crate::text::cells::{WrittenDate, is_missing, number};
use crate::text::sheet::Sheet;
use crate::tidying::per_lane::check_flows;
use crate::tidying::row_buffer::{Part, Site};
use crate::units::{HOUR, MILE, MINUTE};
use crate::{Gathered, Progress, RampCount, ReadError};
use std::ops::ControlFlow::Continue;

const STAMP: usize = 0;
const STATION: usize = 1;
const FREEWAY: usize = 3;
const DIRECTION: usize = 4;
const LANE_TYPE: usize = 5;
const OBSERVED: usize = 8;
const TOTAL_COUNT: usize = 9;
const SPEED_MPH: usize = 11;
/// Five cells for each lane follow, of which the second is its count. An hour has six of delay, and three a lane.
const COMMON_CELLS: usize = 12;
const HOURLY_CELLS: usize = 42;
/// The totals of a day begin alike, but hold no speed.
const DAILY_CELLS: usize = 16;

pub(crate) fn fits(sheet: &Sheet) -> bool {
    let is_row = |cells: &&Vec<String>| {
        cells.len() >= COMMON_CELLS
            && cells.len() != DAILY_CELLS
            && WrittenDate::parse(&cells[STAMP]).is_some()
            && ["N", "S", "E", "W"].contains(&cells[DIRECTION].as_str())
            && ["ML", "OR", "FR", "HV", "FF", "CD", "CH"].contains(&cells[LANE_TYPE].as_str())
    };
    2 * sheet.sample.iter().filter(is_row).count() > sheet.sample.len()
}

fn time_of(cell: &str) -> Option<f64> {
    WrittenDate::parse(cell).and_then(|date| date.seconds(date.day_first().unwrap_or(false)))
}

pub(crate) async fn read(
    name: &str,
    sheet: &Sheet,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), ReadError> {
    let Gathered { hints, row_buffer, notes, listing, roads, ramps, .. } = into;
    let is_hourly = sheet
        .sample
        .iter()
        .all(|cells| cells.len() == HOURLY_CELLS && time_of(&cells[STAMP]).is_some_and(|time| time % HOUR == 0.0));
    let (interval, first_of_lanes, each_lane) =
        if is_hourly { (HOUR, COMMON_CELLS + 6, 3) } else { (5.0 * MINUTE, COMMON_CELLS + 1, 5) };
    let mut runs_up = None;
    let mut take_row = |cells: &[&str]| -> Result<Option<LeftOut>, Fault> {
        if cells.len() <= TOTAL_COUNT {
            return Ok(Some(LeftOut::TooFewCells));
        }
        let entry = listing.entry(cells[STATION])?;
        if entry.is_none() && !listing.is_empty() {
            return Ok(Some(LeftOut::Unlisted));
        }
        if !roads.admits(&format!("{}{}", cells[FREEWAY], cells[DIRECTION])) {
            return Ok(Some(LeftOut::OtherRoad));
        }
        // Postmiles rise to the north and to the east.
        runs_up = Some(["N", "E"].contains(&cells[DIRECTION]));
        let value = |column: usize| {
            cells
                .get(column)
                .and_then(|cell| number(cell, sheet.decimal))
                .filter(|&value| value >= 0.0)
                .unwrap_or(f64::NAN)
        };
        let Some(time) = time_of(cells[STAMP]) else { return Ok(Some(LeftOut::BadTime)) };
        let (flow, speed) = (value(TOTAL_COUNT) / interval, value(SPEED_MPH) * MILE / HOUR);
        let is_text = |cell: &&str| !is_missing(cell) && number(cell, sheet.decimal).is_none();
        match (cells[LANE_TYPE], entry) {
            ("HV" | "FF" | "CD" | "CH", _) => return Ok(Some(LeftOut::BesideTheRoad)),
            _ if [TOTAL_COUNT, SPEED_MPH].into_iter().filter_map(|column| cells.get(column)).any(is_text) => {
                return Ok(Some(LeftOut::Text));
            }
            _ if value(OBSERVED) == 0.0 && !hints.keeps_imputed => return Ok(Some(LeftOut::Imputed)),
            _ if flow.is_nan() && speed.is_nan() => return Ok(Some(LeftOut::NoValue)),
            ("ML", _) => {
                let counted =
                    cells.iter().skip(first_of_lanes).step_by(each_lane).filter(|cell| !cell.is_empty()).count();
                let lanes = hints.lanes.map(|lanes| lanes as f32).or(entry.and_then(|entry| entry.lanes));
                let lanes = lanes.unwrap_or(if counted > 0 { counted as f32 } else { f32::NAN });
                if lanes.is_nan() {
                    notes.remark(Remark::FlowWithoutLanes);
                }
                let position = entry.map_or(f64::NAN, |entry| entry.position);
                let site = Site { position, station: row_buffer.names.of(cells[STATION]), lanes, ..Site::UNKNOWN };
                row_buffer.has_unread_lanes |= counted > 1;
                if !hints.by_lane || counted == 0 {
                    row_buffer.push(time, site, [f64::NAN, speed, flow / f64::from(lanes)])?;
                }
                for (number, count) in
                    (1..).zip((first_of_lanes..cells.len()).step_by(each_lane)).filter(|_| hints.by_lane)
                {
                    let is_imputed = !is_hourly && value(count + 3) == 0.0 && !hints.keeps_imputed;
                    if value(count) >= 0.0 && !is_imputed {
                        let site = Site { lane: row_buffer.names.of(&format!("{number}")), ..site };
                        row_buffer.push(
                            time,
                            site,
                            [f64::NAN, value(count + 2) * MILE / HOUR, value(count) / interval],
                        )?;
                    }
                }
            }
            (kind @ ("OR" | "FR"), Some(entry)) => {
                ramps.push(RampCount { time, position: entry.position, flow, joins: kind == "OR" })
            }
            ("OR" | "FR", None) => return Ok(Some(LeftOut::UnplacedRamp)),
            _ => return Ok(Some(LeftOut::Text)),
        }
        Ok(None)
    };
    let mut left_out = Notes::default();
    let visit = |line: usize, cells: &[&str]| {
        take_row(cells)?.inspect(|&reason| left_out.leave_out(reason, Some((name, line))));
        Ok(Continue(()))
    };
    let other_lines = sheet.each_row(progress, visit).await?;
    [left_out, other_lines].into_iter().for_each(|more| notes.absorb(more));
    notes.pass_over(["District", "Station Length", "Samples", "Avg Occupancy"]);
    notes.pass_over([if hints.by_lane { "Lane N Samples, Avg Occ" } else { "Lane N …" }]);
    notes.pass_over(is_hourly.then_some("Delay"));
    check_flows(name, row_buffer, Some(interval), notes).map_err(Fault::from)?;
    if runs_up.is_some() {
        row_buffer.close(Part { has_dates: true, runs_up, ..Part::default() });
    }
    Ok(())
}
