//! `jamlab fit`

use super::data::{Sources, Stretch, parse_time};
use super::replay::{self, Ramps};
use super::stop::{Result, refuse, remarked, worded};
use super::{Base, check_scenario_path, note, print_object, save_scenario, warn, with_progress};
use crate::analysis::bins::Bins;
use crate::data::analysis::fit::Fit;
use crate::data::analysis::replay::{Corrections, MeasuredRoad};
use crate::data::{Measurements, Stations, Window};
use crate::key::Key;
use crate::model::Model;
use crate::scenario::Scenario;
use crate::units::{KMH, PER_KM};
use crate::words::quoted;
use serde_json::{Map, Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    base: Base,
    /// Keys to leave as they are, as in tau_s,vehicle_length_m
    #[arg(long, value_delimiter = ',', value_name = "KEYS")]
    lock: Vec<String>,
    /// Also aim at this speed of jams, in km/h, or at the `measured` one
    #[arg(long, allow_hyphen_values = true, value_name = "KMH")]
    wave_speed: Option<String>,
    /// Fit nothing, but take the measured diagram itself for this key
    #[arg(long, value_parser = ["diagram", "passing"], conflicts_with_all = ["lock", "wave_speed"])]
    adopt: Option<String>,
    /// Fit the error of a replay of these stations, not their diagram; takes a minute or two
    #[arg(long, conflicts_with_all = ["adopt", "wave_speed"])]
    replay: bool,
    /// The period on which to judge that fit, as in 09:00-12:00 [default: as long again, after or else before]
    #[arg(long, value_name = "FROM-TO", requires = "replay")]
    judge: Option<String>,
    /// The most replays that such a fit tries [default: up to 364, and fewer of a long part]
    #[arg(long, value_name = "N", requires = "replay", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    trials: Option<u32>,
    #[command(flatten)]
    ramps: Ramps,
    /// Write the result as a .ron scenario
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let (start, corrections) = (self.base.load()?, self.ramps.corrections()?);
        let locked: Vec<Key> = self.lock.iter().map(|name| Ok(Key::named(name)?)).collect::<Result<_>>()?;
        // A fit is too long to end in a wrong name.
        self.out.iter().try_for_each(|path| check_scenario_path(path))?;
        let (mut scenario, report) = match self.replay {
            true => self.fit_replay(&start, &locked, &corrections)?,
            false if corrections != Corrections::default() => refuse!("only a replay has ramps. Add --replay"),
            false => self.fit_diagram(start, &locked)?,
        };
        scenario.description = "Fitted to measurements".to_owned();
        self.out.iter().try_for_each(|path| save_scenario(&scenario, path))?;
        print_object(&report, self.json)
    }

    fn fit_diagram(&self, start: Scenario, locked: &[Key]) -> Result<(Scenario, Value)> {
        let measurements = self.sources.load()?;
        let bins = measurements.bins()?;
        let (scenario, mut report) = match &self.adopt {
            Some(key) => adopt(start, &bins, Key::named(key)?)?,
            None => self.fit(&start, &bins, locked, &measurements)?,
        };
        report["bins"] = bins.0.len().into();
        Ok((scenario, report))
    }

    fn fit_replay(&self, start: &Scenario, locked: &[Key], corrections: &Corrections) -> Result<(Scenario, Value)> {
        let (all, window) = self.sources.load_all()?;
        let stretch = Stretch::within(&all, window)?;
        let measured_road = MeasuredRoad::new(&stretch.stations, stretch.runs_up, corrections)?.among(&all);
        let other = self.judged_stations(&all, window, &stretch.stations)?;
        let other_road = other.as_ref().map(|other| {
            MeasuredRoad::new(other, stretch.runs_up, corrections).map(|measured_road| measured_road.among(&all))
        });
        let other_road = match other_road.transpose() {
            Err(_) if self.judge.is_none() => None,
            other_road => other_road?,
        };
        let fit = with_progress(async |progress| {
            measured_road.fit(start, locked, self.trials.map(|trials| trials as usize), drop, progress).await
        })??;
        replay::warn_of(&fit.replay, "");
        let mut report = replay::report(&fit.replay);
        report["start_rms_kmh"] = (fit.start_error / KMH).into();
        report["parameters"] = values(&fit.scenario, &fit.keys).into();
        report["trials"] = fit.trials.into();
        report["judged"] = Value::Null;
        match other.as_ref().zip(other_road) {
            Some((stations, measured_road)) => {
                match with_progress(async |progress| measured_road.replay(&fit.scenario, progress).await)? {
                    Ok(judged) => {
                        replay::warn_of(&judged, "on the other period, ");
                        report["judged"] = replay::report(&judged);
                        report["judged"]["from_s"] = stations.extent().times.0.into();
                        report["judged"]["to_s"] = stations.extent().times.1.into();
                    }
                    Err(error) => warn(&format!("the fit fails on the other period: {}", worded(&error))),
                }
            }
            None => note(
                "no other period is there to judge the fit on, so its error flatters it. Leave one with --from and --to",
            ),
        }
        Ok((fit.scenario, report))
    }

    /// The same stretch in a period that the fit does not see, if there is one.
    fn judged_stations(&self, all: &Measurements, window: Window, fitted: &Stations) -> Result<Option<Stations>> {
        let during = |times: (f64, f64)| Stations::of(all, Window { times, ..window });
        let (from, to) = fitted.extent().times;
        let Some(text) = &self.judge else {
            let periods = [(to, 2.0 * to - from), (2.0 * from - to, from)].into_iter();
            return Ok(periods.filter_map(|times| during(times).ok()).find(|other| 4 * other.steps() > fitted.steps()));
        };
        let Some((start, end)) = text.split_once('-') else {
            refuse!("--judge {} is no period. Write it as 09:00-12:00", quoted(text))
        };
        let times = (parse_time(start)?, parse_time(end)?);
        if times.0.max(from) < times.1.min(to) {
            warn("--judge overlaps the period of the fit, so its error flatters it");
        }
        during(times).map(Some).or_else(|fault| refuse!("--judge: {}", worded(&fault)))
    }

    fn wanted_wave_speed(&self, measurements: &Measurements) -> Result<Option<f64>> {
        let Some(text) = &self.wave_speed else { return Ok(None) };
        if text == "measured" {
            let stretch = Stretch::of(measurements)?;
            let Some(waves) = &stretch.waves else {
                refuse!("the data show no waves. Choose a part with --from, --to and --km, or give a number")
            };
            return match stretch.along(waves.speed()) {
                ..0.0 => Ok(Some(stretch.along(waves.speed()))),
                _ => refuse!("{}", super::waves::WITH_THE_TRAFFIC),
            };
        }
        match text.parse::<f64>() {
            Ok(speed) if (-100.0..0.0).contains(&speed) => Ok(Some(speed * KMH)),
            _ => refuse!(
                "--wave-speed is {}, but must be from -100 to 0 km/h, since jams travel upstream, or `measured`",
                quoted(text)
            ),
        }
    }

    fn fit(
        &self,
        start: &Scenario,
        bins: &Bins,
        locked: &[Key],
        measurements: &Measurements,
    ) -> Result<(Scenario, Value)> {
        let wanted = self.wanted_wave_speed(measurements)?;
        let fit = with_progress(async |progress| Fit::of(start, bins, locked, wanted, progress).await)??;
        crate::data::analysis::words::findings(&fit).iter().for_each(|finding| note(finding));
        if !fit.undetermined.is_empty() {
            note(
                "Such keys can drift far, and spoil the waves. Hold them with --lock, or fit the waves with --replay.",
            );
        }
        let report = json!({
            "parameters": values(&fit.scenario, &fit.keys),
            "from_motorway_drivers": fit.is_from_motorway,
            "rms_kmh": fit.errors[1] / KMH,
            "start_rms_kmh": fit.errors[0] / KMH,
            "undetermined": fit.undetermined.iter().map(|key| key.name()).collect::<Vec<_>>(),
            "alternative": fit.alternative.as_ref().map(|(other, error)| json!({"parameters": values(other, &fit.keys), "rms_kmh": error / KMH})),
            "unstable_per_km": fit.unstable.iter().map(|(low, high)| [low, high].map(|edge| (10.0 * edge / PER_KM).round() / 10.0)).collect::<Vec<_>>(),
            "stop_and_go": fit.jam_speed.is_some(),
            "wave_speed_kmh": fit.jam_speed.map(|speed| speed / KMH),
            "wanted_wave_speed_kmh": wanted.map(|speed| speed / KMH),
        });
        Ok((fit.scenario, report))
    }
}

fn values(scenario: &Scenario, keys: &[Key]) -> Map<String, Value> {
    keys.iter().map(|&key| (key.name().to_owned(), scenario.number(key).into())).collect()
}

fn adopt(mut scenario: Scenario, bins: &Bins, key: Key) -> Result<(Scenario, Value)> {
    bins.adopt(&mut scenario, key)?;
    scenario.passing_warning().inspect(|warning| warn(&remarked(warning)));
    let model = Model::new(&scenario.parameters());
    let report = json!({"model": scenario.model().name, "rms_kmh": bins.error(|density| model.equilibrium(density).speed) / KMH});
    Ok((scenario, report))
}
