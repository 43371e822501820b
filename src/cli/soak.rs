//! `jamlab soak`

use super::output::{bar, print_object};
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
        let bar = bar(100, "%");
        let report = soak::run(self.seed, |_| {
            let share = started.elapsed().as_secs_f64() / MINUTE / self.minutes;
            bar.set_position((100.0 * share) as u64);
            share < 1.0
        })?;
        drop(bar);
        print_object(&report, self.json)
    }
}
