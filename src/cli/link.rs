//! `jamlab link`

use super::Chosen;
use super::output::print;
use super::stop::{Result, refuse};
use crate::opening::as_link;
use crate::share::{self, Shared};

/// Where `docs/web.md` serves the site to try it.
const TRIAL_SITE: &str = "http://localhost:8000/";

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    chosen: Chosen,
    /// The address of the site that the link leads to [default: the one that is set in the window]
    #[arg(long, value_name = "ADDRESS")]
    site: Option<String>,
}

#[cfg(feature = "gui")]
fn remembered_site() -> Option<String> {
    crate::app::remembered_site(&crate::disk::SettingsFile::usual()?)
}

#[cfg(not(feature = "gui"))]
fn remembered_site() -> Option<String> {
    None
}

impl Options {
    fn of_scenario(&self, site: &str) -> Result<String> {
        let (scenario, source) = (self.chosen.load()?, &self.chosen.scenario);
        Ok(match as_link(source).map(Shared::open).transpose()? {
            Some(Shared { name, lesson, views, .. }) => {
                share::link(Some(site), &name, &scenario, lesson.map(|(lesson, index)| (lesson.source, index)), views)
            }
            None => share::link(Some(site), &crate::disk::name_of(source), &scenario, None, String::new()),
        }?)
    }

    pub fn execute(&self) -> Result<()> {
        let source = &self.chosen.scenario;
        let site = self
            .site
            .clone()
            .or_else(remembered_site)
            .unwrap_or_else(|| share::USUAL_SITE.unwrap_or(TRIAL_SITE).to_owned());
        let link = if crate::disk::is_lesson(source) {
            if !self.chosen.changes.set.is_empty() {
                refuse!("--set cannot change a lesson. Write the key under `set` in its steps");
            }
            share::lesson_link(Some(&site), &crate::disk::load_lesson(source)?)?
        } else {
            self.of_scenario(&site)?
        };
        if self.site.is_none() && share::is_local(&site) {
            super::output::note(
                "the link leads to this machine, and any jamlab window opens it. `--site` names a published site",
            );
        }
        print(|out| writeln!(out, "{link}"))
    }
}
