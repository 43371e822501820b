//! `jamlab replay`

use super::data::{Sources, Stretch};
use super::stop::{Result, refuse};
use super::{Base, note, print_object, save_scenario, warn, with_progress};
use crate::data::analysis::replay::{Corrections, MeasuredRoad, Ramp, Replay, Score};
use crate::units::{KM, KMH, MINUTE, PER_H};
use crate::words::quoted;
use serde_json::{Map, Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    base: Base,
    #[command(flatten)]
    ramps: Ramps,
    /// Write the driven road as a .ron scenario
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub struct Ramps {
    /// Correct a ramp of the replay: its km, and its flow per hour and lane of the road, negative if
    /// it leaves and 0 if there is none; may be repeated
    #[arg(long, value_name = "KM=FLOW", allow_hyphen_values = true)]
    ramp: Vec<String>,
    /// Have no ramps but those of --ramp
    #[arg(long)]
    no_ramps: bool,
}

impl Ramps {
    pub fn corrections(&self) -> Result<Corrections> {
        let ramp = |text: &String| {
            let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
            match text.split_once('=').and_then(|(km, flow)| number(km).zip(number(flow))) {
                Some((km, flow)) => Ok(Ramp { position: km * KM, flow: flow * PER_H }),
                None => {
                    refuse!("--ramp {} is no ramp. Write its km and its flow per hour, as in 471.1=450", quoted(text))
                }
            }
        };
        Ok(Corrections { given: self.ramp.iter().map(ramp).collect::<Result<_>>()?, estimates_none: self.no_ramps })
    }
}

/// The error beside its baselines, and the ramps.
pub fn report(replay: &Replay) -> Value {
    let by_km = |pairs: Vec<(f64, f64)>| -> Map<String, Value> {
        pairs.into_iter().map(|(position, value)| (format!("{:.3}", position / KM), value.into())).collect()
    };
    let Score { speed_error, flow_error, flow_bias, stations, baselines } = &replay.score;
    let [jam_time, measured_jam_time] = replay.score.jam_times();
    let jam_times =
        |side: usize| by_km(stations.iter().map(|own| (own.position, own.jam_times[side] / MINUTE)).collect());
    json!({
        "rms_kmh": speed_error / KMH,
        "station_mean_rms_kmh": baselines.station_mean / KMH,
        "interpolation_rms_kmh": baselines.line / KMH,
        "wave_line_rms_kmh": baselines.wave_line / KMH,
        "delayed_rms_kmh": baselines.delayed / KMH,
        "flow_bias_share": flow_bias,
        "flow_rms_per_h": flow_error / PER_H,
        "jam_time_min": jam_time / MINUTE,
        "measured_jam_time_min": measured_jam_time / MINUTE,
        "rms_kmh_by_km": by_km(stations.iter().map(|own| (own.position, own.speed_error / KMH)).collect()),
        "jam_time_min_by_km": jam_times(0),
        "measured_jam_time_min_by_km": jam_times(1),
        "ramp_flow_per_h_by_km": by_km(replay.ramps.iter().map(|ramp| (ramp.position, ramp.flow / PER_H)).collect()),
    })
}

pub fn warn_of(replay: &Replay, period: &str) {
    crate::data::analysis::words::shortcomings(&replay.score).iter().for_each(|text| warn(&format!("{period}{text}")));
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let (base, corrections) = (self.base.load()?, self.ramps.corrections()?);
        let (all, window) = self.sources.load_all()?;
        let stretch = Stretch::within(&all, window)?;
        let measured_road = MeasuredRoad::new(&stretch.stations, stretch.runs_up, &corrections)?.among(&all);
        let replay = with_progress(async |progress| measured_road.replay(&base, progress).await)??;
        if replay.ramps.iter().any(|ramp| !corrections.given.contains(ramp)) {
            let counted = if stretch.stations.ramps.is_empty() { "" } else { "counted, and beyond that " };
            note(&format!(
                "ramps are {counted}estimated from the balance of neighbouring stations. --ramp and --no-ramps correct them"
            ));
        }
        warn_of(&replay, "");
        self.out.iter().try_for_each(|path| save_scenario(&replay.scenario, path))?;
        print_object(&report(&replay), self.json)
    }
}
