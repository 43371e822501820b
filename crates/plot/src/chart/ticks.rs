//! Round numbers along an axis.

use super::{Scale, figure};

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade).find(|&step| step >= least).unwrap_or(10.0 * decade)
}

/// A round number a little above a positive `value`.
pub fn rounded_up(value: f64) -> f64 {
    let step = round_step(value.max(1e-9) / 16.0);
    (value / step).ceil().max(1.0) * step
}

impl Scale {
    /// The positions and labels of at most about `most` ticks.
    pub fn ticks(&self, most: f32) -> Vec<(f64, String)> {
        let (low, high) = self.range;
        let least_step = (high - low) / f64::from(most.clamp(2.5, 12.0));
        if self.label.is_empty() || !(least_step > 0.0 && least_step.is_finite()) {
            return Vec::new();
        }
        let decimals = |step: f64| (-step.log10()).ceil().max(0.0) as usize;
        if self.is_logarithmic {
            let factors: &[f64] = if least_step < 0.35 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let values = (low.floor() as i32..=high.ceil() as i32)
                .flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)));
            return values
                .map(|value| (value.log10(), figure(value, decimals(value))))
                .filter(|(at, _)| (low - 1e-9..=high + 1e-9).contains(at))
                .collect();
        }
        let step = round_step(least_step);
        let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
        multiples.map(|multiple| multiple as f64 * step).map(|value| (value, figure(value, decimals(step)))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_inside() {
        let labels = |scale: Scale, most| scale.ticks(most).into_iter().map(|(_, label)| label).collect::<Vec<_>>();
        assert_eq!(labels(Scale::new("x", (-0.25, 0.45)), 4.0), ["−0.2", "0.0", "0.2", "0.4"]);
        assert_eq!(labels(Scale { is_logarithmic: true, ..Scale::new("x", (-1.0, 1.0)) }, 3.0), ["0.1", "1", "10"]);
        assert_eq!(rounded_up(142.9), 150.0);
    }
}
