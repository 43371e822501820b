//! The range of each field. During a run it only ever grows, so that axes keep still.

use super::colours::{ColourScale, Palette};
use super::ticks::round_step;
use super::{Scale, rounded_up};
use crate::analysis::stability::is_unstable;
use crate::key::Key;
use crate::model::{DiagramKind, Equilibrium, mixture_of_lane};
use crate::scenario::Scenario;
use crate::sim::{Field, Snapshot, point_of};
use crate::units::KMH;

/// The widest and the narrowest share of the full range that colours are fitted to.
const FITTED_SHARES: (f64, f64) = (0.5, 0.01);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranges {
    /// By field. The full range of colours follows the settings alone, and the axes the traffic too.
    colour_tops: [f64; 4],
    axes: [(f64, f64); 4],
    /// A part of the full range, for as long as the traffic keeps within one.
    narrowed: [Option<(f64, f64)>; 4],
}

impl Ranges {
    pub fn of(settings: &Scenario) -> Self {
        let mut ranges = Self::default();
        ranges.allow(settings);
        ranges
    }

    /// The ranges for a run that begins with `start`. Where no jam is to be expected, the colours fit its faint waves.
    pub fn fitted_to(start: &Snapshot) -> Self {
        let mut ranges = Self::of(&start.settings);
        let density = start.vehicles() / start.road.lane_length();
        if start.road.is_plain_ring()
            && start.road.joints.is_empty()
            && start.lanes.is_empty()
            && !start.is_mixed()
            && !is_unstable(&start.settings, &start.model, density)
        {
            ranges.narrowed = [Some((f64::INFINITY, f64::NEG_INFINITY)); 4];
            ranges.cover(&start.states.iter().map(|&state| point_of(state)).collect::<Vec<_>>());
        }
        ranges
    }

    /// Widens fitted colours to take in these points of a history, by enough that it happens seldom.
    pub fn cover(&mut self, points: &[[f32; 3]]) {
        for &field in Field::ALL {
            let (Some(old), top) = (self.narrowed[field as usize], self.colour_tops[field as usize]) else { continue };
            let (low, high) = points
                .iter()
                .filter_map(|&point| field.of(point))
                .fold(old, |(low, high), value| (low.min(value), high.max(value)));
            if (low, high) != old || low > high {
                let step = round_step(0.08 * (high - low).max(FITTED_SHARES.1 * top));
                let fitted = (((low / step - 0.3).floor() * step).max(0.0), (high / step + 0.3).ceil() * step);
                self.narrowed[field as usize] =
                    Some(fitted).filter(|_| 0.0 <= low && low <= high && fitted.1 - fitted.0 < FITTED_SHARES.0 * top);
            }
        }
    }

    fn allow(&mut self, settings: &Scenario) {
        let fastest = if settings.has_explicit_lanes() {
            // Lane changes keep the left lane well below its wish.
            (0.85 * mixture_of_lane(&settings.values, 0, settings.number(Key::LANES)).speeds[0] / KMH)
                .max(settings.number(Key::DESIRED_SPEED))
        } else {
            settings.number(Key::DESIRED_SPEED)
        };
        let (speed, density) = (settings.number(Key::DESIRED_SPEED), 1000.0 / settings.number(Key::VEHICLE_LENGTH));
        let spread = if matches!(settings.model().equilibrium, Equilibrium::Own(_)) {
            0.15 * speed
        } else {
            settings.number(Key::SPREAD)
        };
        let is_parabola = settings.uses(Key::DIAGRAM) && settings.parameters().diagram == DiagramKind::Greenshields;
        let fullness = if is_parabola { 0.3 } else { 0.17 };
        let flow = if settings.uses(Key::CAPACITY) {
            1.3 * settings.number(Key::CAPACITY)
        } else {
            fullness * speed * density
        };
        let tops = [
            (Field::Speed, fastest, 1.15),
            (Field::Density, density, 1.04),
            (Field::Spread, spread, 1.3),
            (Field::Flow, flow, 1.0),
        ];
        for (field, top, headroom) in tops {
            let index = field as usize;
            self.colour_tops[index] = self.colour_tops[index].max(rounded_up(top));
            self.axes[index].1 = self.axes[index].1.max(rounded_up(top * headroom));
        }
    }

    pub fn widen(&mut self, now: &Snapshot) {
        self.allow(&now.settings);
        for &field in Field::ALL {
            let states = now.lanes.iter().flat_map(|lane| &lane.states).chain(&now.states);
            self.include(field, states.filter_map(|&state| field.of(point_of(state))));
        }
    }

    pub fn include(&mut self, field: Field, values: impl Iterator<Item = f64>) {
        let (low, high) = &mut self.axes[field as usize];
        for value in values {
            if value > *high {
                *high = rounded_up(1.25 * value);
            } else if value < *low - 0.002 * *high {
                *low = -rounded_up((-1.5 * value).max(0.2 * *high));
            }
        }
    }

    pub fn axis(&self, field: Field) -> Scale {
        Scale::new(format!("{} ({})", field.label(), field.unit()), self.axes[field as usize])
    }

    /// Jams are dark in every field.
    pub fn colours(&self, field: Field) -> ColourScale {
        let Some(range) = self.narrowed[field as usize] else { return self.full_colours(field) };
        ColourScale::new(Scale { range, ..self.axis(field) }, Palette::CloseUp(field != Field::Density))
    }

    /// The colours for cars, and for traffic other than the run's.
    pub fn full_colours(&self, field: Field) -> ColourScale {
        let palette = if field == Field::Density { Palette::BrightToDark } else { Palette::DarkToBright };
        ColourScale::new(Scale { range: (0.0, self.colour_tops[field as usize]), ..self.axis(field) }, palette)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{preset, started};

    #[test]
    fn colours_fit_a_faint_wave_and_open_up_for_a_jam() {
        let ranges = |name| Ranges::fitted_to(started(&preset(name, "")).now());
        let speeds = |ranges: &Ranges| ranges.colours(Field::Speed).scale.range;
        assert_eq!(speeds(&ranges("phantom-jam")), (0.0, 120.0));
        let mut faint = ranges("kinetic-and-fluid");
        assert!(speeds(&faint).0 > 80.0 && speeds(&faint).1 > 109.0, "{:?}", speeds(&faint));
        faint.cover(&[[0.1, 1.0, 3.0]]);
        assert_eq!(speeds(&faint), (0.0, 120.0));
    }
}
