//! From the counts and sums of a table to flow and density for one lane.

use super::row_buffer::{Row, RowBuffer};
use crate::fault::{DataFault, Remark};
use crate::schema::columns::Table;
use crate::schema::header::{LaneScope, Meaning, Role, Unit};
use crate::stations::{quantile, stride};
use crate::units::{MINUTE, PER_H, PER_KM};
use crate::{Gathered, Notes, ReadError};

const MOST_LANE_FLOW: f64 = 3200.0 * PER_H;
const MOST_LANE_DENSITY: f64 = 220.0 * PER_KM;
/// A short interval may catch this many vehicles more, by chance.
const LUCKY_VEHICLES: f64 = 3.0;
/// PeMS counts one lane point for each lane and this time.
const LANE_POINT: f64 = 5.0 * MINUTE;

fn flow_of(row: &Row) -> f64 {
    if row.flow.is_nan() { row.density * row.speed } else { row.flow }
}

fn most_flow(interval: Option<f64>) -> f64 {
    MOST_LANE_FLOW + interval.map_or(0.0, |interval| LUCKY_VEHICLES / interval)
}

fn share_of(rows: &[Row], value: fn(&Row) -> f64, share: f64) -> Option<f64> {
    quantile(rows.iter().step_by(stride(rows.len())).map(value), share)
}

/// A flow that is too high for one lane, if one row in twenty has such a flow.
pub(crate) fn excess_flow(rows: &[Row], interval: Option<f64>) -> Option<f64> {
    let whole_time = interval.map(|interval| interval * rows.len() as f64);
    [(0.95, interval), (0.5, whole_time)]
        .into_iter()
        .find_map(|(share, time)| share_of(rows, flow_of, share).filter(|&flow| flow > most_flow(time)))
}

/// Refuses fresh rows that are often too high for one lane, and takes a rare one as a detector's slip.
pub(crate) fn check_flows(
    table: &str,
    row_buffer: &mut RowBuffer,
    interval: Option<f64>,
    notes: &mut Notes,
) -> Result<(), DataFault> {
    let fresh = row_buffer.fresh();
    let rows = &mut row_buffer.rows[fresh];
    if let Some(flow) = excess_flow(rows, interval) {
        return Err(DataFault::ImpossibleFlow { flow });
    }
    let (most, mut count) = (most_flow(interval), 0);
    for row in rows.iter_mut().filter(|row| flow_of(row) > most) {
        (row.flow, row.density, count) = (f64::NAN, f64::NAN, count + 1);
    }
    if count > 0 {
        notes.remark(Remark::ImpossibleFlows { table: table.to_owned(), count, most });
    }
    Ok(())
}

impl Table<'_> {
    /// jamlab's own detectors may count more than a real lane carries. Without their last columns the user must say so.
    fn is_own_run(&self, lanes: Option<u32>) -> bool {
        let labels = self.sheet.header.join(",");
        let rest = labels.strip_prefix("t_s,x_m,density_per_km,speed_kmh,flow_per_h");
        rest.is_some_and(|rest| rest.starts_with(",lanes,interval_s") || lanes == Some(1))
    }

    fn points_per_lane(&self, step: Option<f64>) -> f64 {
        let unit = |role: Role| self.column(role).map(|(_, meaning)| meaning.unit);
        let stated = match unit(Role::Flow) {
            Some(Unit::Factor(factor)) => factor.recip(),
            _ => f64::NAN,
        };
        let has_points = unit(Role::LaneCount) == Some(Unit::PerInterval);
        if has_points { (stated.min(step.unwrap_or(f64::NAN)) / LANE_POINT).max(1.0) } else { 1.0 }
    }

    /// Turns counts into flows, and sums over the lanes into values for one.
    pub(crate) fn scale(&self, Gathered { hints, row_buffer, notes, .. }: &mut Gathered<'_>) -> Result<(), ReadError> {
        let (interval, fresh) = (row_buffer.interval(), row_buffer.fresh());
        let rows = &mut row_buffer.rows[fresh];
        if let Some((index, Meaning { unit: Unit::PerInterval, .. })) = self.column(Role::Flow) {
            let label = self.labels[index].clone();
            let Some(interval) = interval else {
                let columns =
                    self.suggestion(index, &["flow_per_min", "flow_per_5min", "flow_per_15min", "flow_per_h"]);
                return Err(self.doubt(DataFault::CountWithoutInterval { label, columns }));
            };
            notes.remark(Remark::CountInterval { label, interval });
            rows.iter_mut().for_each(|row| row.flow /= interval);
        }
        let (is_own_run, points_per_lane) = (self.is_own_run(hints.lanes), self.points_per_lane(interval));
        let is_high = !is_own_run
            && (excess_flow(rows, interval).is_some()
                || share_of(rows, |row| row.density, 0.95).is_some_and(|density| density > MOST_LANE_DENSITY));
        let lanes_of = |row: &Row| f64::from(row_buffer.sites[row.site as usize].lanes);
        let has_counts = rows.iter().any(|row| lanes_of(row) >= 1.0);
        type Access = fn(&mut Row) -> &mut f64;
        let quantities: [(Role, Access); 2] =
            [(Role::Flow, |row| &mut row.flow), (Role::Density, |row| &mut row.density)];
        for (role, value) in quantities {
            let Some((index, meaning)) = self.column(role) else { continue };
            let label = self.labels[index].clone();
            let scope = match meaning.scope {
                _ if self.is_simulator_download() => LaneScope::All,
                LaneScope::Usual if is_high => LaneScope::Unsaid,
                _ if self.column(Role::Lane).is_some() => LaneScope::One,
                scope => scope,
            };
            match (scope, hints.lanes) {
                (LaneScope::One, Some(_)) if !is_high => notes.remark(Remark::OneLaneAlready { label }),
                (_, Some(lanes)) => rows.iter_mut().for_each(|row| *value(row) /= f64::from(lanes)),
                (LaneScope::One | LaneScope::Usual, None) => {}
                (_, None) if has_counts => {
                    notes.remark(Remark::DividedByLanes { label });
                    for row in rows.iter_mut() {
                        let lanes = lanes_of(row);
                        *value(row) *= if lanes >= 1.0 { points_per_lane / lanes } else { f64::NAN };
                    }
                }
                (LaneScope::Unsaid, None) if !is_high => notes.remark(Remark::TakenAsOneLane { label }),
                (_, None) => {
                    let is_said_to_be_summed = scope == LaneScope::All;
                    return Err(self.doubt(DataFault::NeedsLanes { label, is_said_to_be_summed }));
                }
            }
        }
        if is_own_run {
            Ok(())
        } else {
            check_flows(self.name, row_buffer, interval, notes).map_err(|fault| self.doubt(fault))
        }
    }
}
