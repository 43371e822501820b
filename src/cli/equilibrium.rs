//! `jamlab equilibrium`

use super::stop::{Result, refuse};
use super::{Chosen, print, warn};
use crate::export::table::{write_header, write_row};
use crate::model::Model;
use crate::scenario::Scenario;
use crate::units::{KM, KMH, PER_H, PER_KM};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    chosen: Chosen,
    #[command(flatten)]
    densities: Densities,
}

#[derive(clap::Args)]
pub struct Densities {
    /// Vehicles per km and lane, as in 10,20 [default: every whole number below bumper-to-bumper]
    #[arg(long, value_delimiter = ',', allow_negative_numbers = true, value_name = "LIST")]
    density: Vec<f64>,
}

impl Densities {
    /// In SI.
    pub fn list(&self, scenario: &Scenario) -> Result<Vec<f64>> {
        let fullest = KM / scenario.mean_length();
        if let Some(density) = self.density.iter().find(|density| !(0.0..=fullest).contains(density)) {
            refuse!(
                "--density {density} is not allowed. It must be from 0 to {fullest:.1} per km, which is bumper-to-bumper"
            );
        }
        let all = || (1..fullest.ceil() as u32).map(f64::from).collect();
        let densities: Vec<f64> = if self.density.is_empty() { all() } else { self.density.clone() };
        Ok(densities.iter().map(|density| density * PER_KM).collect())
    }
}

pub fn warn_of_objection(model: &Model, densities: &[f64]) {
    densities
        .iter()
        .find_map(|&density| model.objection(density))
        .inspect(|&objection| warn(&crate::words::objection(objection)));
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let scenario = self.chosen.load_alone()?;
        let (model, densities) = (Model::new(&scenario.parameters()), self.densities.list(&scenario)?);
        warn_of_objection(&model, &densities);
        print(|out| {
            write_header(out, &["density_per_km", "speed_kmh", "flow_per_h", "speed_std_kmh"])?;
            densities.iter().map(|&density| model.equilibrium(density)).try_for_each(|state| {
                write_row(
                    out,
                    &[
                        state.density / PER_KM,
                        state.speed / KMH,
                        state.flow() / PER_H,
                        state.variance.max(0.0).sqrt() / KMH,
                    ],
                )
            })
        })
    }
}
