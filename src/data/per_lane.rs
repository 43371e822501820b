//! From the counts and sums of a table to flow and density for one lane.

use super::columns::Table;
use super::header::{LaneScope, Meaning, Role, Unit};
use super::pile::Row;
use super::stations::quantile;
use super::stations::stride;
use super::{Doubt, Gathered};
use crate::fault::{DataFault, Remark};
use crate::units::{PER_H, PER_KM};

/// If one row in twenty is beyond these, the values are not those of one lane.
const MOST_LANE_FLOW: f64 = 3200.0 * PER_H;
const MOST_LANE_DENSITY: f64 = 220.0 * PER_KM;

impl Table<'_> {
    /// Turns counts into flows, and sums over the lanes into values for one.
    pub(super) fn scale(&self, Gathered { hints, pile, notes, .. }: &mut Gathered<'_>) -> Result<(), Doubt> {
        let (interval, fresh) = (pile.interval(), pile.fresh());
        let stride = stride(fresh.len());
        let rows = &mut pile.rows[fresh];
        let (mut flow_factor, mut points_per_lane) = (1.0, 1.0);
        if let Some((index, Meaning { unit: Unit::PerInterval, .. })) = self.column(Role::Flow) {
            let Some(interval) = interval else {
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
        rows.iter_mut().for_each(|row| row.flow *= flow_factor);
        type Access = fn(&mut Row) -> &mut f64;
        let quantities: [(Role, Access, f64); 2] = [
            (Role::Flow, |row| &mut row.flow, MOST_LANE_FLOW),
            (Role::Density, |row| &mut row.density, MOST_LANE_DENSITY),
        ];
        for (role, value, most) in quantities {
            let Some((index, meaning)) = self.column(role) else { continue };
            let (label, has_counts) = (self.labels[index].clone(), self.column(Role::LaneCount).is_some());
            let is_high =
                quantile(rows.iter_mut().step_by(stride).map(|row| *value(row)), 0.95).is_some_and(|high| high > most);
            match (if self.column(Role::Lane).is_some() { LaneScope::One } else { meaning.scope }, hints.lanes) {
                (LaneScope::One, Some(_)) => notes.remark(Remark::OneLaneAlready { label }),
                (LaneScope::One, None) => {}
                (LaneScope::All | LaneScope::Unsaid, None) if has_counts => {
                    notes.remark(Remark::DividedByLanes { label });
                    for row in rows.iter_mut() {
                        let lanes = pile.sites[row.site as usize].lanes;
                        *value(row) *= if lanes >= 1.0 { points_per_lane / f64::from(lanes) } else { f64::NAN };
                    }
                }
                (_, Some(lanes)) => rows.iter_mut().for_each(|row| *value(row) /= f64::from(lanes)),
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
