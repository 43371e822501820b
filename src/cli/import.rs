//! `jamlab import`

use super::stop::{Result, refuse, remarked};
use super::{Base, note, print, save_scenario};
use crate::data::gmns::{Choices, Units};
use crate::words::quoted;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// A folder with node.csv and link.csv
    folder: PathBuf,
    #[command(flatten)]
    base: Base,
    /// The units of length and speed, as in mi,mph, where no config.csv gives them
    #[arg(long, value_name = "LENGTH,SPEED")]
    units: Option<String>,
    /// The facility types to keep, as in motorway,trunk [default: all]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    types: Vec<String>,
    /// The hours within which the trips of demand.csv start [default: 1]
    #[arg(long, value_name = "HOURS", allow_negative_numbers = true)]
    demand_hours: Option<f64>,
    /// Write the scenario to a .ron file, and not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let units = match self.units.as_deref().map(|text| (text, text.split_once(','))) {
            Some((_, Some((length, speed)))) => Some(Units::named(length, speed)?),
            Some((text, None)) => refuse!("--units is {}, but must be like mi,mph", quoted(text)),
            None => None,
        };
        if let Some(hours) = self.demand_hours.filter(|hours| !(0.01..=240.0).contains(hours)) {
            refuse!("--demand-hours is {hours}, but must be from 0.01 to 240");
        }
        let demand_period = self.demand_hours.map(|hours| hours * crate::units::HOUR);
        let (scenario, remarks) = crate::disk::read_network(
            &self.folder,
            &Choices { units, types: self.types.clone(), demand_period },
            &self.base.load()?,
        )?;
        remarks.iter().for_each(|remark| note(&remarked(remark)));
        let scenario = self.base.changes.applied_to(scenario)?;
        match &self.out {
            Some(path) => save_scenario(&scenario, path),
            None => print(|out| out.write_all(scenario.to_ron().as_bytes())),
        }
    }
}
