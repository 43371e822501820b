//! Faults of links to a scenario.

#[derive(Clone, Debug, PartialEq)]
pub enum ShareFault {
    NoScenario,
    Damaged,
    NewerVersion { found: u32, known: u32 },
    TooLong { limit: usize },
    TooLarge { limit_kb: usize },
    TooManyEvents { limit: usize },
    TooMuchRoad { size: f64, limit: f64 },
    TooMuchWork { updates: f64, limit: f64 },
    BadSite { typed: String },
}
