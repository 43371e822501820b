//! The speed at which the pattern of speeds travels, by matching it with itself a moment later.

use super::Snapshot;
use crate::road::Road;
use crate::units::KMH;

const INTERVAL: f64 = 2.0;
/// Two minutes of pictures.
const PICTURES: usize = 61;
const MOST_POINTS: usize = 1000;
/// The short lag cannot mistake one wave for the next; the long one is precise.
const LAGS: [usize; 2] = [1, 10];
/// A pattern with less contrast than this is none.
const FAINTEST: f64 = 0.01 * KMH;

#[derive(Clone)]
pub struct WaveMeter {
    /// The pictures one after another, round and round.
    speeds: Vec<f32>,
    points: usize,
    taken: usize,
}

impl WaveMeter {
    pub fn new(road: &Road) -> Self {
        let points = road.cells().min(MOST_POINTS);
        Self { speeds: vec![0.0; points * PICTURES], points, taken: 0 }
    }

    pub fn observe(&mut self, now: &Snapshot) {
        if now.time % INTERVAL != 0.0 {
            return;
        }
        let stride = now.states.len() as f64 / self.points as f64;
        for (point, speed) in self.speeds[self.taken % PICTURES * self.points..][..self.points].iter_mut().enumerate() {
            *speed = now.states[((point as f64 + 0.5) * stride) as usize].speed as f32;
        }
        self.taken += 1;
    }

    pub fn measure(&self, road: &Road) -> Option<f64> {
        let picture = |index: usize| &self.speeds[index % PICTURES * self.points..][..self.points];
        let mut pictures: Vec<Vec<f32>> =
            (self.taken.saturating_sub(PICTURES)..self.taken).map(|index| picture(index).to_vec()).collect();
        if !road.is_plain_ring() {
            // The pattern that stands at a bottleneck is no wave, so only changes are matched.
            pictures = pictures
                .windows(2)
                .map(|pair| pair[1].iter().zip(&pair[0]).map(|(new, old)| new - old).collect())
                .collect();
        }
        let latest = pictures.last().filter(|_| pictures.len() > 1)?;
        let (low, high) =
            latest.iter().fold((f32::MAX, f32::MIN), |(low, high), &speed| (low.min(speed), high.max(speed)));
        if f64::from(high - low) < FAINTEST {
            return None;
        }
        let mut points_per_picture = 0.0;
        for lag in LAGS.map(|lag| lag.min(pictures.len() - 1)) {
            points_per_picture =
                best_shift(&pictures, lag, points_per_picture * lag as f64, road.is_ring)? / lag as f64;
        }
        Some(points_per_picture * road.length / self.points as f64 / INTERVAL)
    }
}

/// Walks downhill from `guess` to the shift of least mismatch, and refines it with a parabola.
fn best_shift(pictures: &[Vec<f32>], lag: usize, guess: f64, is_ring: bool) -> Option<f64> {
    let points = pictures[0].len();
    let mismatch = |shift: isize| -> f64 {
        let split = shift.rem_euclid(points as isize) as usize;
        let squares =
            |old: &[f32], new: &[f32]| f64::from(old.iter().zip(new).map(|(a, b)| (a - b) * (a - b)).sum::<f32>());
        let of_pair = |(old, new): (&Vec<f32>, &Vec<f32>)| {
            let forwards = if is_ring || shift >= 0 { squares(old, &new[split..]) } else { 0.0 };
            let backwards = if is_ring || shift < 0 { squares(&old[points - split..], new) } else { 0.0 };
            forwards + backwards
        };
        pictures.iter().zip(&pictures[lag..]).map(of_pair).sum()
    };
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
        if !is_ring && shift.unsigned_abs() > points / 2 {
            return None;
        }
    }
    let bend = before - 2.0 * here + after;
    (bend > 0.0).then(|| shift as f64 + 0.5 * (before - after) / bend)
}
