//! The measured diagram that a scenario carries.

use super::Scenario;
use crate::fault::{Remark, Result, SettingFault, check_range, refuse};
use crate::key::Key;
use crate::model::{DiagramKind, Measured, PassingLaw};
use crate::units::{KMH, PER_KM};

#[doc(hidden)]
impl Scenario {
    pub(super) fn measured_points(&self) -> Measured {
        Measured::new(self.measured.iter().map(|(density, speed)| (density * PER_KM, speed * KMH)))
    }

    fn uses_measured(&self, key: Key) -> bool {
        let parameters = self.parameters();
        let is_chosen = if key == Key::DIAGRAM {
            parameters.diagram == DiagramKind::Measured
        } else {
            parameters.passing.law == PassingLaw::Measured
        };
        is_chosen && self.uses(key)
    }

    pub(super) fn check_measured(&self) -> Result<()> {
        if self.measured.is_empty() && (self.uses_measured(Key::DIAGRAM) || self.uses_measured(Key::PASSING_LAW)) {
            refuse!(SettingFault::NeedsMeasured);
        }
        if self.measured.len() > Measured::MOST_POINTS || !self.measured.is_sorted_by(|a, b| a.0 < b.0 && a.1 >= b.1) {
            refuse!(SettingFault::BadMeasured { most: Measured::MOST_POINTS });
        }
        self.measured.iter().try_for_each(|&(density, speed)| {
            check_range("measured density", density, 0.01..=1000.0).and(check_range(
                "measured speed",
                speed,
                0.0..=400.0,
            ))
        })
    }

    /// Where the measured diagram would need a p outside [0, 1].
    pub fn passing_warning(&self) -> Option<Remark> {
        let parameters = self.parameters();
        let is_impossible = |density: &f64| !(0.0..=1.0).contains(&parameters.implied_by_measured(density * PER_KM).1);
        let densities: Vec<f64> = self.measured.iter().map(|point| point.0).filter(is_impossible).collect();
        let (&from_per_km, &to_per_km) =
            (densities.first().filter(|_| self.uses_measured(Key::PASSING_LAW))?, densities.last()?);
        Some(Remark::ImpossiblePassing { points: densities.len(), from_per_km, to_per_km })
    }
}
