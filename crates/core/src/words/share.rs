//! Sentences for the faults of links to a scenario.

use super::quoted;
use crate::fault::ShareFault;
use crate::language::{say, tr};

pub fn of_share(fault: &ShareFault) -> String {
    use ShareFault::*;
    match fault {
        NoScenario => tr("it carries no scenario. Copy the whole link, with all that follows its #").into(),
        Damaged => tr("it is damaged or cut short. Copy the whole link, or ask for it again").into(),
        NewerVersion { found, known } => {
            say!("it has format version {found}, but this jamlab reads up to {known}. Update jamlab", found, known)
        }
        TooLong { limit } => {
            say!("it is longer than the limit of {limit} characters. Share the scenario as a file", limit)
        }
        TooLarge { limit_kb } => {
            say!("it holds more than the limit of {limit_kb} kB. Share the scenario as a file", limit_kb)
        }
        TooManyEvents { limit } => {
            say!("it has more than the limit of {limit} events. Share the scenario as a file", limit)
        }
        TooMuchRoad { size, limit } => say!(
            "its road is as large as {size:.0} cells, but the limit is {limit}. Lower `cells` or `road_km`, or share the scenario as a file",
            size,
            limit
        ),
        TooMuchWork { updates, limit } => say!(
            "its run takes about {millions:.0} million cell updates, but the limit is {limit:.0} million. Lower `duration_s` or `cells`, or share the scenario as a file",
            millions = updates / 1e6,
            limit = limit / 1e6
        ),
        BadSite { typed } => say!(
            "{typed} is no address of a site. It must begin with https:// or http://, and have no space",
            typed = quoted(typed)
        ),
    }
}
