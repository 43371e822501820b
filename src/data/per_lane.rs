//! From the counts and sums of a table to flow and density for one lane.

use super::columns::Table;
use super::header::{LaneScope, Meaning, Role, Unit};
use super::stations::{quantile, usual_step};
use super::{Doubt, Hints, Notes, Record, Row};
use crate::fault::{DataFault, Remark};
use crate::units::{PER_H, PER_KM};

/// If one row in twenty is beyond these, the values are not those of one lane.
const MOST_LANE_FLOW: f64 = 3200.0 * PER_H;
const MOST_LANE_DENSITY: f64 = 220.0 * PER_KM;

impl Table<'_> {
    /// Turns counts into flows, and sums over the lanes into values for one.
    pub(super) fn scale(
        &self,
        rows: &mut [Row],
        lane_counts: &[f32],
        hints: &Hints,
        notes: &mut Notes,
    ) -> Result<(), Doubt> {
        let interval =
            || usual_step(rows.iter().map(|row| (row.source ^ row.record.position.to_bits(), row.record.time)));
        let (mut flow_factor, mut points_per_lane) = (1.0, 1.0);
        if let Some((index, Meaning { unit: Unit::PerInterval, .. })) = self.column(Role::Flow) {
            let Some(interval) = interval() else {
                return Err(self.doubt(DataFault::CountWithoutInterval {
                    label: self.labels[index].clone(),
                    columns: self.suggestion(index, "flow_per_5min"),
                }));
            };
            notes.remark(Remark::CountInterval { label: self.labels[index].clone(), interval });
            flow_factor = 1.0 / interval;
            // PeMS has one lane point for each lane and five minutes.
            if self.column(Role::Observed).is_some() {
                points_per_lane = (interval / 300.0).max(1.0);
            }
        }
        rows.iter_mut().for_each(|row| row.record.flow *= flow_factor);
        type Access = fn(&mut Record) -> &mut f64;
        let quantities: [(Role, Access, f64); 2] = [
            (Role::Flow, |record| &mut record.flow, MOST_LANE_FLOW),
            (Role::Density, |record| &mut record.density, MOST_LANE_DENSITY),
        ];
        for (role, value, most) in quantities {
            let Some((index, meaning)) = self.column(role) else { continue };
            let (label, has_counts) = (self.labels[index].clone(), self.column(Role::LaneCount).is_some());
            let is_high =
                quantile(rows.iter_mut().map(|row| *value(&mut row.record)), 0.95).is_some_and(|high| high > most);
            match (if self.column(Role::Lane).is_some() { LaneScope::One } else { meaning.scope }, hints.lanes) {
                (LaneScope::One, Some(_)) => notes.remark(Remark::OneLaneAlready { label }),
                (LaneScope::One, None) => {}
                (LaneScope::All | LaneScope::Unsaid, None) if has_counts => {
                    notes.remark(Remark::DividedByLanes { label });
                    for (row, &lanes) in rows.iter_mut().zip(lane_counts) {
                        *value(&mut row.record) *=
                            if lanes >= 1.0 { points_per_lane / f64::from(lanes) } else { f64::NAN };
                    }
                }
                (_, Some(lanes)) => rows.iter_mut().for_each(|row| *value(&mut row.record) /= f64::from(lanes)),
                (LaneScope::Usual, None) if !is_high => {}
                (scope, None)
                    if scope == LaneScope::Usual
                        || (scope == LaneScope::Unsaid && (!is_high || self.is_simulator_download())) =>
                {
                    notes.remark(Remark::TakenAsOneLane { label });
                }
                (scope, None) => {
                    return Err(
                        self.doubt(DataFault::NeedsLanes { label, is_said_to_be_summed: scope == LaneScope::All })
                    );
                }
            }
        }
        Ok(())
    }
}
