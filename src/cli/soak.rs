//! `jamlab soak`

use super::output::{print_object, with_progress};
use super::stop::Result;
use crate::fault::check_range;
use crate::sim::soak;
use crate::units::MINUTE;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Options {
    /// How long to go on
    #[arg(long, default_value_t = 20.0)]
    minutes: f64,
    /// The same seed gives the same actions
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        check_range("--minutes", self.minutes, 0.001..=10_000.0)?;
        let started = Instant::now();
        let report = with_progress(|progress| {
            soak::run(self.seed, |_| {
                let share = started.elapsed().as_secs_f64() / MINUTE / self.minutes;
                share < 1.0 && progress(share)
            })
        })?;
        print_object(&report, self.json)
    }
}
