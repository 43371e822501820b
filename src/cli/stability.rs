//! `jamlab stability`

use super::equilibrium::{Densities, warn_of_objection};
use super::stop::Result;
use super::{Chosen, print};
use crate::analysis::linear::Linearisation;
use crate::export::table::{write_header, write_row};
use crate::fault::{AnalysisFault, Fault, check_range};
use crate::model::{Ability, Model};
use crate::units::{KMH, MINUTE, PER_KM};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    chosen: Chosen,
    #[command(flatten)]
    densities: Densities,
    /// In metres
    #[arg(
        long,
        value_delimiter = ',',
        allow_negative_numbers = true,
        value_name = "LIST",
        default_value = "500,1000,2000,5000,10000"
    )]
    wavelength: Vec<f64>,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let scenario = self.chosen.load_alone()?;
        self.wavelength.iter().try_for_each(|&wavelength| check_range("--wavelength", wavelength, 1.0..=1e7))?;
        let parameters = scenario.parameters();
        if !parameters.model.can(Ability::Stability) && !parameters.model.can(Ability::SmallWaves) {
            return Err(Fault::from(AnalysisFault::NoStability).into());
        }
        let (model, densities) = (Model::new(&parameters), self.densities.list(&scenario)?);
        warn_of_objection(&model, &densities);
        print(|out| {
            write_header(out, &["density_per_km", "wavelength_m", "growth_per_min", "phase_speed_kmh"])?;
            for &density in &densities {
                let linear = Linearisation::new(&model, &parameters, density);
                for &wavelength in &self.wavelength {
                    let mode = linear.mode(wavelength);
                    write_row(out, &[density / PER_KM, wavelength, mode.growth * MINUTE, mode.phase_speed / KMH])?;
                }
            }
            Ok(())
        })
    }
}
