//! The range of each field. During a run it only ever grows, so that axes keep still.

use super::colours::{ColourScale, Palette};
use super::{Scale, rounded_up};
use crate::key::Key;
use crate::model::{DiagramKind, Steady};
use crate::scenario::Scenario;
use crate::sim::{Field, Snapshot, point_of};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranges {
    /// By field. The colours follow the settings alone, and the axes the traffic too.
    colour_tops: [f64; 4],
    axes: [(f64, f64); 4],
}

impl Ranges {
    pub fn of(settings: &Scenario) -> Self {
        let mut ranges = Self::default();
        ranges.allow(settings);
        ranges
    }

    fn allow(&mut self, settings: &Scenario) {
        let (speed, density) = (settings.number(Key::DESIRED_SPEED), 1000.0 / settings.number(Key::VEHICLE_LENGTH));
        let spread =
            if matches!(settings.model().steady, Steady::Own(_)) { 0.15 * speed } else { settings.number(Key::SPREAD) };
        let is_parabola = settings.uses(Key::DIAGRAM) && settings.parameters().diagram == DiagramKind::Greenshields;
        let fullness = if is_parabola { 0.3 } else { 0.17 };
        let tops = [
            (Field::Speed, speed, 1.15),
            (Field::Density, density, 1.04),
            (Field::Spread, spread, 1.3),
            (Field::Flow, fullness * speed * density, 1.0),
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
            self.include(field, now.states.iter().filter_map(|&state| field.of(point_of(state))));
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
        let palette = if field == Field::Density { Palette::BrightToDark } else { Palette::DarkToBright };
        ColourScale::new(Scale { range: (0.0, self.colour_tops[field as usize]), ..self.axis(field) }, palette)
    }
}
