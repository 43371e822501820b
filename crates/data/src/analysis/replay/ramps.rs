//! The ramps between stations: those that were counted, and what the balance of vehicles shows beyond them.
//!
//! ```text
//! joined − left = passed downstream − passed upstream + gain of the road between
//! ```

use super::{mean, rounded};
use crate::fault::{AnalysisFault, Result, refuse};
use crate::road::{Feature, MOST_FEATURES, Schedule};
use crate::units::{KM, MINUTE, PER_H, PER_KM};
use crate::{CountedRamp, Station, Stations};

/// Detectors that agree within this share of the flow show no ramp.
const COUNTING_ERROR: f64 = 0.05;
/// How well two stations tell the density between them.
const DENSITY_ERROR: f64 = 15.0 * PER_KM;
/// An on-ramp's flow is found for spells of this length, which a passing jam hardly disturbs.
const SPELL: f64 = 20.0 * MINUTE;
const LENGTH: f64 = 300.0;
const SHORTEST: f64 = 10.0;
const LARGEST_SHARE: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ramp {
    /// The ramp's position, measured as the stations' are.
    pub position: f64,
    /// The mean, for each lane of the road. Negative where vehicles leave.
    pub flow: f64,
}

/// What a user knows better.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Corrections {
    /// Each replaces the estimate between its two stations. A flow of 0 means that there is no ramp.
    pub given: Vec<Ramp>,
    pub estimates_none: bool,
}

/// The road between two neighbouring stations, the upstream one first.
struct Gap<'a> {
    ends: [&'a Station; 2],
    step: f64,
    counted: Vec<&'a CountedRamp>,
}

impl Gap<'_> {
    fn length(&self) -> f64 {
        (self.ends[1].position - self.ends[0].position).abs()
    }

    fn holds(&self, position: f64) -> bool {
        (0.0..self.length()).contains(&((position - self.ends[0].position) * self.direction()))
    }

    fn direction(&self) -> f64 {
        (self.ends[1].position - self.ends[0].position).signum()
    }

    /// The mean flows upstream and by uncounted ramps, and the time for which both stations counted.
    fn balance(&self, steps: std::ops::Range<usize>) -> Option<[f64; 3]> {
        let [from, to] = self.ends;
        let counted: Vec<usize> = steps.filter(|&step| (from.flow[step] + to.flow[step]).is_finite()).collect();
        let vehicles = |&step: &usize| {
            let density = 0.5 * (from.flow[step] / from.speed[step] + to.flow[step] / to.speed[step]);
            Some(density * self.length()).filter(|vehicles| vehicles.is_finite())
        };
        let gain = counted.iter().rev().find_map(vehicles).zip(counted.iter().find_map(vehicles));
        let mean_of = |flow: &[f64]| mean(counted.iter().map(|&step| flow[step]));
        let by_counted: f64 = self.counted.iter().map(|ramp| mean_of(&ramp.flow)).filter(|flow| flow.is_finite()).sum();
        let time = counted.len() as f64 * self.step;
        let gain = gain.map_or(0.0, |(end, start)| end - start) / time;
        (time > 0.0).then(|| [mean_of(&from.flow), mean_of(&to.flow) - mean_of(&from.flow) + gain - by_counted, time])
    }

    fn whole_balance(&self) -> Option<[f64; 3]> {
        self.balance(0..self.ends[0].flow.len())
    }

    fn estimate(&self) -> Option<Ramp> {
        let [upstream, flow, time] = self.whole_balance()?;
        let doubt = COUNTING_ERROR * upstream + DENSITY_ERROR * self.length() / time;
        let position = 0.5 * (self.ends[0].position + self.ends[1].position);
        (flow.abs() > doubt && self.length() >= 2.0 * SHORTEST).then_some(Ramp { position, flow })
    }

    /// How an on-ramp's flow varies about its mean, if the balance shows one.
    fn schedule(&self) -> Schedule {
        let steps = self.ends[0].flow.len();
        let periods = ((steps as f64 * self.step / SPELL).round() as usize).max(1);
        let flow = |period: usize| {
            let (first, end) = (period * steps / periods, (period + 1) * steps / periods);
            Some((0.5 * (first + end) as f64 * self.step, self.balance(first..end)?[1].max(0.0)))
        };
        let flows: Vec<(f64, f64)> = (0..periods).filter_map(flow).collect();
        let mean = flows.iter().map(|point| point.1).sum::<f64>() / flows.len() as f64;
        let is_shown = mean > 0.0 && self.estimate().is_some_and(|ramp| ramp.flow > 0.0);
        Schedule(flows.iter().filter(|_| is_shown).map(|&(time, flow)| (time, rounded(flow / mean))).collect())
    }

    /// How the flow varies of the on-ramp that was counted at this position.
    fn counted_schedule(&self, position: f64) -> Option<Schedule> {
        let usual = |ramp: &CountedRamp| mean(ramp.flow.iter().copied());
        let ramp = self.counted.iter().find(|ramp| (ramp.position - position).abs() < SHORTEST && usual(ramp) > 0.0)?;
        let (usual, flows) = (usual(ramp), ramp.flow.iter().enumerate().filter(|(_, flow)| flow.is_finite()));
        Some(Schedule(flows.map(|(step, flow)| ((step as f64 + 0.5) * self.step, rounded(flow / usual))).collect()))
    }

    /// `origin` is the position of the road's start. `ramps` are all of this gap.
    fn feature(&self, ramp: Ramp, ramps: &[Ramp], origin: f64) -> Feature {
        let [start, middle] = [self.ends[0].position, ramp.position].map(|position| (position - origin).abs());
        let length_m = LENGTH.min(0.5 * self.length()).max(SHORTEST).floor();
        let at_km = rounded((middle - 0.5 * length_m).min(start + self.length() - length_m - 1.0).max(start) / KM);
        if ramp.flow > 0.0 {
            // These vehicles were counted, so they did get in.
            let flow_per_h = (ramp.flow / PER_H).round();
            let mut feature = Feature::on_ramp(at_km, length_m, flow_per_h);
            if let Feature::OnRamp { schedule, priority, .. } = &mut feature {
                *schedule = self.counted_schedule(ramp.position).unwrap_or_else(|| self.schedule());
                *priority = Some(1.0);
            }
            feature
        } else {
            let earlier = ramps.iter().filter(|other| (ramp.position - other.position) * self.direction() > 0.0);
            let upstream = self.whole_balance().map_or(f64::NAN, |balance| balance[0])
                + earlier.map(|other| other.flow).sum::<f64>();
            Feature::off_ramp(at_km, length_m, rounded((-ramp.flow / upstream).abs().min(LARGEST_SHARE)))
        }
    }
}

/// The ramps along stations that are `ordered` with the traffic, each with the feature that builds it.
pub(super) fn between<'a>(
    ordered: &[&'a Station],
    stations: &'a Stations,
    corrections: &Corrections,
) -> Result<Vec<(Ramp, Feature)>> {
    let gap = |pair: &[&'a Station]| {
        let gap = Gap { ends: [pair[0], pair[1]], step: stations.step, counted: Vec::new() };
        Gap { counted: stations.ramps.iter().filter(|ramp| gap.holds(ramp.position)).collect(), ..gap }
    };
    let gaps: Vec<Gap<'_>> = ordered.windows(2).map(gap).collect();
    let km = |position: f64| rounded(position / KM);
    if let Some(ramp) = corrections.given.iter().find(|ramp| !gaps.iter().any(|gap| gap.holds(ramp.position))) {
        let [first, last] = [ordered[0], ordered[ordered.len() - 1]].map(|station| km(station.position));
        refuse!(AnalysisFault::RampOutside { km: km(ramp.position), first, last });
    }
    let mut ramps = Vec::new();
    for gap in &gaps {
        let mut given: Vec<Ramp> = corrections.given.iter().copied().filter(|ramp| gap.holds(ramp.position)).collect();
        if given.is_empty() && !corrections.estimates_none {
            given.extend(
                gap.counted.iter().map(|ramp| Ramp { position: ramp.position, flow: mean(ramp.flow.iter().copied()) }),
            );
            given.extend(gap.estimate());
        }
        ramps.extend(
            given
                .iter()
                .filter(|ramp| ramp.flow != 0.0)
                .map(|&ramp| (ramp, gap.feature(ramp, &given, ordered[0].position))),
        );
    }
    if ramps.len() > MOST_FEATURES {
        refuse!(AnalysisFault::TooManyRamps { count: ramps.len(), limit: MOST_FEATURES });
    }
    Ok(ramps)
}
