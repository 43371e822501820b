//! Measurements as one regular time series for each station.

use super::RampCount;
use super::{Measurements, Record};
use crate::fault::{AnalysisFault, Remark, Result, Symptom, refuse};
use std::collections::BTreeMap;

use std::collections::HashMap;

const MOST_STATIONS: usize = 5000;
/// The most values of all stations together. Longer series are averaged over longer steps.
const MOST_VALUES: f64 = 1e7;
const MOST_STEPS: f64 = 20_000.0;

/// A part of the measurements, in seconds and metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub times: (f64, f64),
    pub positions: (f64, f64),
}

impl Window {
    pub const ALL: Self = Self { times: (f64::MIN, f64::MAX), positions: (f64::MIN, f64::MAX) };

    pub fn holds(&self, record: &Record) -> bool {
        let within = |(low, high): (f64, f64), value: f64| {
            (low, high) == Self::ALL.times || (low - 1e-6..=high + 1e-6).contains(&value)
        };
        within(self.times, record.time) && within(self.positions, record.position)
    }
}

#[derive(Clone, Debug)]
pub struct Station {
    pub position: f64,
    /// By step. NaN where nothing was measured.
    pub speed: Vec<f64>,
    pub flow: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct CountedRamp {
    pub position: f64,
    /// By step, for each lane of the road, and negative where vehicles leave. NaN where nothing was counted.
    pub flow: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Stations {
    /// In the order of position. There are at least two.
    pub all: Vec<Station>,
    pub start: f64,
    pub step: f64,
    pub ramps: Vec<CountedRamp>,
}

/// The stride for an even sample that is enough for a quantile, and takes little memory.
pub(super) fn stride(count: usize) -> usize {
    (count / 1_000_000) | 1
}

pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    let place = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}

/// The median time from one row of a station to its next.
pub fn usual_step<T: Ord>(rows: impl Iterator<Item = (T, f64)>) -> Option<f64> {
    let mut rows: Vec<(T, f64)> = rows.filter(|row| row.1.is_finite()).take(200_000).collect();
    rows.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let steps =
        rows.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| ((pair[1].1 - pair[0].1) * 1e3).round() / 1e3);
    quantile(steps.filter(|&step| step > 0.0), 0.5)
}

/// In the order of position. Of a station's records, each `stride`th is taken.
fn by_position<'a>(records: impl Iterator<Item = &'a Record>, stride: usize) -> Vec<(f64, Vec<&'a Record>)> {
    let mut groups: HashMap<u64, (usize, Vec<&Record>)> = HashMap::new();
    for record in records.filter(|record| record.position.is_finite()) {
        let (count, taken) = groups.entry(record.position.to_bits()).or_default();
        taken.extend((*count % stride == 0).then_some(record));
        *count += 1;
    }
    let mut stations: Vec<_> = groups.into_iter().map(|(bits, group)| (f64::from_bits(bits), group.1)).collect();
    stations.sort_by(|a, b| a.0.total_cmp(&b.0));
    stations
}

/// The ramps that have counts within these steps.
fn counted_ramps(counts: &[RampCount], start: f64, step: f64, steps: usize) -> Vec<CountedRamp> {
    // By position and kind, and then by time, since two ramps of one place add up.
    let mut ramps: BTreeMap<(u64, bool), BTreeMap<u64, f64>> = BTreeMap::new();
    for count in counts.iter().filter(|count| count.flow.is_finite()) {
        *ramps.entry((count.position.to_bits(), count.joins)).or_default().entry(count.time.to_bits()).or_default() +=
            count.flow;
    }
    let ramp = |((position, joins), flows): ((u64, bool), BTreeMap<u64, f64>)| {
        let mut sums = vec![(0.0, 0.0); steps];
        for (time, flow) in flows {
            let index = ((f64::from_bits(time) - start) / step).round();
            if let Some(sum) = sums.get_mut(index as usize).filter(|_| index >= 0.0) {
                *sum = (sum.0 + if joins { flow } else { -flow }, sum.1 + 1.0);
            }
        }
        CountedRamp { position: f64::from_bits(position), flow: sums.iter().map(|sum| sum.0 / sum.1).collect() }
    };
    ramps.into_iter().map(ramp).filter(|ramp| ramp.flow.iter().any(|flow| flow.is_finite())).collect()
}

impl Stations {
    /// The sound stations within `window`. Rows that share a step, such as lanes, are averaged.
    pub fn of(measurements: &Measurements, window: Window) -> Result<Self> {
        let groups = by_position(
            measurements.sound_records().filter(|record| {
                window.holds(record) && record.time.is_finite() && record.speed.is_finite() | record.flow.is_finite()
            }),
            1,
        );
        let has_speed = |record: &Record| window.holds(record) && record.speed.is_finite();
        if !measurements.records.iter().any(has_speed) && measurements.records.iter().any(|record| window.holds(record))
        {
            refuse!(AnalysisFault::NoSpeeds);
        }
        if groups.len() > MOST_STATIONS {
            refuse!(AnalysisFault::TooManyStations { count: groups.len(), limit: MOST_STATIONS });
        }
        let most_steps = MOST_STEPS.min(MOST_VALUES / groups.len() as f64);
        let times = || {
            groups.iter().flat_map(|(position, records)| records.iter().map(|record| (position.to_bits(), record.time)))
        };
        let Some(step) = usual_step(times()).filter(|_| groups.len() > 1) else {
            refuse!(AnalysisFault::TooFewStations { count: groups.len() });
        };
        let (start, end) =
            times().fold((f64::MAX, f64::MIN), |(start, end), (_, time)| (start.min(time), end.max(time)));
        let step = step * ((end - start) / step / most_steps).ceil().max(1.0);
        let count = (((end - start) / step).round() as usize).min(most_steps as usize) + 1;
        let station = |(position, records): &(f64, Vec<&Record>)| {
            // The sums for the mean speed, weighted by flow, and for the mean flow.
            let mut sums = vec![[0.0; 4]; count];
            for record in records {
                let sum = &mut sums[(((record.time - start) / step).round() as usize).min(count - 1)];
                let weight = record.flow.max(1e-9);
                if record.speed.is_finite() {
                    (sum[0], sum[1]) = (sum[0] + weight * record.speed, sum[1] + weight);
                }
                if record.flow.is_finite() {
                    (sum[2], sum[3]) = (sum[2] + record.flow, sum[3] + 1.0);
                }
            }
            Station {
                position: *position,
                speed: sums.iter().map(|sum| sum[0] / sum[1]).collect(),
                flow: sums.iter().map(|sum| sum[2] / sum[3]).collect(),
            }
        };
        let ramps = counted_ramps(&measurements.ramps, start, step, count);
        Ok(Self { all: groups.iter().map(station).collect(), start, step, ramps })
    }

    pub fn steps(&self) -> usize {
        self.all[0].speed.len()
    }

    pub fn extent(&self) -> Window {
        let positions = (self.all[0].position, self.all[self.all.len() - 1].position);
        Window { times: (self.start, self.start + self.step * (self.steps() - 1) as f64), positions }
    }
}

/// The stations that disagree with the nearest others, or never change, each with the reason.
pub(super) fn faulty_stations(records: &[Record]) -> Vec<(f64, Remark)> {
    let stations = by_position(records.iter(), stride(records.len()));
    let usual = |records: &[&Record], value: fn(&Record) -> f64, share: f64| {
        quantile(records.iter().map(|record| value(record)), share).unwrap_or(f64::NAN)
    };
    let traits: Vec<[f64; 3]> = stations
        .iter()
        .map(|(_, records)| {
            [
                usual(records, |record| record.speed, 0.85),
                usual(records, |record| record.speed, 0.05),
                usual(records, |record| record.flow, 0.85),
            ]
        })
        .collect();
    let fault = |index: usize| {
        let ([fast, slow, flow], sides) = (traits[index], [traits[index - 1], traits[index + 1]]);
        let reason = if sides.iter().all(|side| fast < 0.75 * side[0] || fast > 1.35 * side[0])
            && (sides[0][0] / sides[1][0] - 1.0).abs() < 0.15
        {
            Symptom::FreeSpeed([fast, sides[0][0], sides[1][0]])
        } else if sides.iter().all(|side| flow < 0.35 * side[2]) {
            Symptom::BusyFlow([flow, sides[0][2], sides[1][2]])
        } else if fast == slow && sides.iter().all(|side| side[0] > 1.2 * side[1]) {
            Symptom::Stuck
        } else {
            return None;
        };
        let position = stations[index].0;
        Some((position, Remark::FaultyStation { position, reason }))
    };
    (1..stations.len().saturating_sub(1)).filter(|&index| stations[index].1.len() >= 30).filter_map(fault).collect()
}
