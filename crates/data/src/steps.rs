//! Steps in place and time, as users give them for a matrix or for the cells of trajectories.

use super::schema::cell_units::Factors;
use super::schema::header::{Role, Unit, meaning};
use crate::fault::{DataFault, Result};

/// In metres and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Steps {
    pub length: f64,
    pub duration: f64,
    /// Whether the length was named first.
    pub(super) length_leads: bool,
}

impl Steps {
    pub const USUAL_CELL: Self = Self { length: 100.0, duration: 30.0, length_leads: true };

    /// From a length and a time in either order, as in `100m,30s`. A negative length runs against the traffic.
    fn of(first: &str, second: &str) -> Option<Self> {
        let value = |role: Role, text: &str| Factors::default().value(role, text.trim(), '.');
        [(first, second, true), (second, first, false)].into_iter().find_map(|(length, duration, length_leads)| {
            let (length, duration) = (value(Role::Position, length)?, value(Role::Time, duration)?);
            ((1e-3..1e7).contains(&length.abs()) && (1e-3..1e7).contains(&duration)).then_some(Self {
                length,
                duration,
                length_leads,
            })
        })
    }

    /// The size of a cell, as in `100m,30s`.
    pub fn parse(text: &str) -> Result<Self> {
        let steps = text.split_once(',').and_then(|(first, second)| Self::of(first, second));
        steps.filter(|steps| steps.length > 0.0).ok_or_else(|| DataFault::UnclearCell { typed: text.to_owned() }.into())
    }
}

/// What a bare matrix holds. Its first step leads from row to row, and the second from column to column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix {
    pub(super) steps: Steps,
    pub(super) role: Role,
    /// To SI.
    pub(super) factor: f64,
}

impl Matrix {
    /// Reads text such as in `100m,30s,speed_kmh`.
    pub fn parse(text: &str) -> Result<Self> {
        let parsed = || {
            let [row, column, quantity] = text.split(',').collect::<Vec<_>>()[..] else { return None };
            let meaning = meaning(quantity).filter(|meaning| Role::MEASURED.contains(&meaning.role))?;
            let Unit::Factor(factor) = meaning.unit else { return None };
            Some(Self { steps: Steps::of(row, column)?, role: meaning.role, factor })
        };
        parsed().ok_or_else(|| DataFault::UnclearMatrix { typed: text.to_owned() }.into())
    }
}
