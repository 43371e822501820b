//! The speed at which the pattern of speeds travels, by matching it with itself a moment later.

use crate::road::Road;
use crate::sim::Snapshot;
use crate::units::KMH;

const INTERVAL: f64 = 2.0;
/// Two minutes of pictures.
const PICTURES: usize = 61;
const MOST_POINTS: usize = 1000;
/// The short lag cannot mistake one wave for the next; the long one is precise.
const LAGS: [usize; 2] = [1, 10];
/// The lags for the waves in a queue, which grow and merge too fast to be known again after the long lag.
const QUEUE_LAGS: [usize; 2] = [1, 3];
/// A pattern with less contrast than this is none.
const FAINTEST: f64 = 0.01 * KMH;
/// One shift must explain this much of the pattern, as a correlation.
const LEAST_LIKENESS: f64 = 0.7;

#[derive(Clone)]
pub struct WaveSpeedEstimator {
    /// The pictures one after another, round and round.
    speeds: Vec<f32>,
    points: usize,
    /// By point.
    cells: Vec<usize>,
    taken: usize,
}

impl WaveSpeedEstimator {
    pub fn new(road: &Road) -> Self {
        let points = road.cells().min(MOST_POINTS);
        Self {
            speeds: vec![0.0; points * PICTURES],
            points,
            cells: (0..points).map(|point| (2 * point + 1) * road.cells() / (2 * points)).collect(),
            taken: 0,
        }
    }

    pub fn observe(&mut self, now: &Snapshot) {
        if now.time % INTERVAL != 0.0 {
            return;
        }
        for (speed, &cell) in self.speeds[self.taken % PICTURES * self.points..].iter_mut().zip(&self.cells) {
            *speed = now.states[cell].speed as f32;
        }
        self.taken += 1;
    }

    /// Beside the waves of a queue, ripples in the free traffic do not get in the way.
    pub fn measure(&self, road: &Road, has_waves: bool) -> Option<f64> {
        let slow = 0.5 * road.desired_speed.iter().copied().fold(0.0, f64::max) as f32;
        let attempts = [(f32::INFINITY, LAGS), (slow, LAGS), (slow, QUEUE_LAGS)];
        let mut attempts = attempts.into_iter().take(if has_waves { attempts.len() } else { 1 });
        attempts.find_map(|(highest_speed, lags)| self.measure_below(road, highest_speed, lags))
    }

    fn measure_below(&self, road: &Road, highest_speed: f32, lags: [usize; 2]) -> Option<f64> {
        let picture = |index: usize| &self.speeds[index % PICTURES * self.points..][..self.points];
        let mut pictures: Vec<Vec<f32>> = (self.taken.saturating_sub(PICTURES)..self.taken)
            .map(|index| picture(index).iter().map(|speed| speed.min(highest_speed)).collect())
            .collect();
        if !road.is_plain_ring() {
            // The pattern that stands at a bottleneck is no wave, so only changes are matched.
            pictures = pictures
                .windows(2)
                .map(|pair| pair[1].iter().zip(&pair[0]).map(|(new, old)| new - old).collect())
                .collect();
        }
        for picture in pictures.iter_mut().filter(|_| road.is_ring) {
            // A change of the whole ring is no wave either.
            let mean = picture.iter().map(|&speed| f64::from(speed)).sum::<f64>() / self.points as f64;
            picture.iter_mut().for_each(|speed| *speed -= mean as f32);
        }
        let latest = pictures.last().filter(|_| pictures.len() > 1)?;
        let (low, high) =
            latest.iter().fold((f32::MAX, f32::MIN), |(low, high), &speed| (low.min(speed), high.max(speed)));
        if f64::from(high - low) < FAINTEST {
            return None;
        }
        let (mut points_per_picture, mut likeness) = (0.0, 0.0);
        for lag in lags.map(|lag| lag.min(pictures.len() - 1)) {
            let pairs = Pairs { pictures: &pictures, lag, is_ring: road.is_ring };
            let shift = pairs.best_shift(points_per_picture * lag as f64)?;
            (points_per_picture, likeness) = (shift / lag as f64, pairs.likeness(shift));
        }
        (likeness >= LEAST_LIKENESS).then_some(points_per_picture * road.length / self.points as f64 / INTERVAL)
    }
}

/// Each picture with the one `lag` later.
struct Pairs<'a> {
    pictures: &'a [Vec<f32>],
    lag: usize,
    is_ring: bool,
}

impl Pairs<'_> {
    /// The parts of the old and the new picture that a shift lays over each other.
    fn overlaps(&self, shift: isize) -> impl Iterator<Item = (&[f32], &[f32])> {
        let points = self.pictures[0].len();
        let split = shift.rem_euclid(points as isize) as usize;
        self.pictures.iter().zip(&self.pictures[self.lag..]).flat_map(move |(old, new)| {
            let forwards = (self.is_ring || shift >= 0).then(|| (&old[..points - split], &new[split..]));
            let backwards = (self.is_ring || shift < 0).then(|| (&old[points - split..], &new[..split]));
            forwards.into_iter().chain(backwards)
        })
    }

    /// Walks downhill from `guess` to the shift of least mismatch, and refines it with a parabola.
    fn best_shift(&self, guess: f64) -> Option<f64> {
        let squares = |(old, new): (&[f32], &[f32])| old.iter().zip(new).map(|(a, b)| (a - b) * (a - b)).sum::<f32>();
        let mismatch = |shift: isize| -> f64 { self.overlaps(shift).map(squares).map(f64::from).sum() };
        let mut shift = guess.round() as isize;
        let [mut before, mut here, mut after] = [-1, 0, 1].map(|offset| mismatch(shift + offset));
        while before < here || after < here {
            if before < after {
                shift -= 1;
                (before, here, after) = (mismatch(shift - 1), before, here);
            } else {
                shift += 1;
                (before, here, after) = (here, after, mismatch(shift + 1));
            }
            if !self.is_ring && shift.unsigned_abs() > self.pictures[0].len() / 2 {
                return None;
            }
        }
        let bend = before - 2.0 * here + after;
        (bend > 0.0).then(|| shift as f64 + 0.5 * (before - after) / bend)
    }

    /// The correlation of the old pictures, shifted, with the new ones.
    fn likeness(&self, shift: f64) -> f64 {
        let mut sums = [0.0; 3];
        for (old, new) in self.overlaps(shift.round() as isize) {
            for (a, b) in old.iter().zip(new) {
                sums.iter_mut().zip([a * b, a * a, b * b]).for_each(|(sum, product)| *sum += f64::from(product));
            }
        }
        sums[0] / (sums[1] * sums[2]).sqrt()
    }
}
