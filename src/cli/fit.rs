//! `jamlab fit`

use super::data::{Sources, Stretch};
use super::{Base, note, print_object, save_scenario};
use crate::analysis::bins::Bins;
use crate::analysis::fit::Fit;
use crate::data::Measurements;
use crate::error::{Result, quoted, refuse};
use crate::model::Model;
use crate::scenario::{Key, Scenario};
use crate::units::{KMH, PER_KM};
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
    /// Write the result as a .ron scenario
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let (start, measurements) = (self.base.load()?, self.sources.load()?);
        let bins = Bins::of(measurements.sound_records())?;
        let (mut scenario, mut report) = match &self.adopt {
            Some(key) => adopt(start, &bins, Key::named(key)?)?,
            None => self.fit(&start, &bins, &measurements)?,
        };
        report["bins"] = bins.0.len().into();
        scenario.description = "Fitted to measurements".to_owned();
        self.out.iter().try_for_each(|path| save_scenario(&scenario, path))?;
        print_object(&report, self.json)
    }

    fn wanted_wave_speed(&self, measurements: &Measurements) -> Result<Option<f64>> {
        let Some(text) = &self.wave_speed else { return Ok(None) };
        if text == "measured" {
            let stretch = Stretch::of(measurements)?;
            let Some(waves) = &stretch.waves else {
                refuse!("the data show no waves. Choose a part with --from, --to and --km, or give a number")
            };
            return Ok(Some(stretch.along(waves.speed())));
        }
        match text.parse::<f64>() {
            Ok(speed) if (-100.0..0.0).contains(&speed) => Ok(Some(speed * KMH)),
            _ => refuse!(
                "--wave-speed is {}, but must be from -100 to 0 km/h, since jams travel upstream, or `measured`",
                quoted(text)
            ),
        }
    }

    fn fit(&self, start: &Scenario, bins: &Bins, measurements: &Measurements) -> Result<(Scenario, Value)> {
        let locked: Vec<Key> = self.lock.iter().map(|name| Key::named(name)).collect::<Result<_>>()?;
        let wanted = self.wanted_wave_speed(measurements)?;
        let fit = Fit::of(start, bins, &locked, wanted, &|_| true)?;
        fit.findings().iter().for_each(|finding| note(finding));
        let values = |scenario: &Scenario| -> Map<String, Value> {
            fit.keys.iter().map(|&key| (key.name().to_owned(), scenario.number(key).into())).collect()
        };
        let report = json!({
            "parameters": values(&fit.scenario),
            "rms_kmh": fit.errors[1] / KMH,
            "start_rms_kmh": fit.errors[0] / KMH,
            "undetermined": fit.undetermined.iter().map(|key| key.name()).collect::<Vec<_>>(),
            "alternative": fit.alternative.as_ref().map(|(other, error)| json!({"parameters": values(other), "rms_kmh": error / KMH})),
            "unstable_per_km": fit.unstable.iter().map(|(low, high)| [low, high].map(|edge| (10.0 * edge / PER_KM).round() / 10.0)).collect::<Vec<_>>(),
            "stop_and_go": fit.jam_speed.is_some(),
            "wave_speed_kmh": fit.jam_speed.map(|speed| speed / KMH),
            "wanted_wave_speed_kmh": wanted.map(|speed| speed / KMH),
        });
        Ok((fit.scenario, report))
    }
}

fn adopt(mut scenario: Scenario, bins: &Bins, key: Key) -> Result<(Scenario, Value)> {
    bins.adopt(&mut scenario, key)?;
    scenario.passing_warning().inspect(|warning| super::warn(warning));
    let model = Model::new(&scenario.parameters());
    let report = json!({"model": scenario.model_kind().name(), "rms_kmh": bins.error(|density| model.equilibrium(density).speed) / KMH});
    Ok((scenario, report))
}
