//! The speeds of single vehicles as they are, and not as a bell.

use super::Point;

const BINS: usize = 16;

pub struct Histogram {
    /// By bin, per unit of speed.
    shares: [f64; BINS],
    width: f64,
}

impl Histogram {
    /// The last bin also takes what is beyond `highest`. `None` without any speed.
    pub fn of(speeds: &[f64], highest: f64) -> Option<Self> {
        let (count, width, mut shares) = (speeds.len() as f64, highest / BINS as f64, [0.0; BINS]);
        speeds.iter().for_each(|speed| shares[((speed / width) as usize).min(BINS - 1)] += 1.0 / (count * width));
        (count > 0.0).then_some(Self { shares, width })
    }

    pub fn peak(&self) -> f64 {
        self.shares.into_iter().fold(0.0, f64::max)
    }

    pub fn outline(&self, scale: f64) -> Vec<Point> {
        let step = |(bin, share): (usize, &f64)| [0, 1].map(|side| [(bin + side) as f64 * self.width, scale * share]);
        std::iter::once([0.0; 2]).chain(self.shares.iter().enumerate().flat_map(step)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_speeds_beyond_its_range_and_has_an_area_of_one() {
        let histogram = Histogram::of(&[0.0, 0.0, 40.0, 40.0], 32.0).unwrap();
        assert_eq!([histogram.shares[0], histogram.shares[BINS - 1]], [histogram.peak(); 2]);
        assert_eq!(histogram.shares.iter().sum::<f64>() * histogram.width, 1.0);
        assert!(Histogram::of(&[], 32.0).is_none());
    }
}
