//! What the user is asked about files of measurements, and the answers so far.

use crate::data::{Asked, Hints, Matrix, Preview, ReadError, Steps};
use crate::fault::{DataFault, Place, Result};
use crate::language::tr;
use crate::units::KM;
use crate::words::{self, sentence_case};
use std::path::PathBuf;

/// Files, and how they are read.
#[derive(Clone, Default, PartialEq)]
pub struct Reading {
    pub paths: Vec<PathBuf>,
    pub hints: Hints,
}

#[derive(Clone, PartialEq)]
pub struct Question {
    pub reading: Reading,
    pub file: Option<String>,
    pub reason: String,
    pub preview: Preview,
    /// The columns as they were first offered.
    suggested: Vec<String>,
    /// What was typed: a matrix's two steps and its quantity, a cell's length and time, and each station with its km.
    pub matrix: [String; 3],
    pub cell: [String; 2],
    pub positions: Vec<(String, String)>,
}

impl Question {
    pub fn about(asked: Asked, reason: &str, reading: Reading) -> Self {
        let cell = reading.hints.cell.unwrap_or(Steps::USUAL_CELL);
        Self {
            file: None,
            reason: reason.to_owned(),
            preview: Preview { asked, ..Preview::default() },
            suggested: Vec::new(),
            matrix: [String::new(), String::new(), "speed_kmh".to_owned()],
            cell: [format!("{} m", cell.length), format!("{} s", cell.duration)],
            positions: Vec::new(),
            reading,
        }
    }

    /// `None` if no answer could help.
    pub fn of(doubt: &ReadError, reading: Reading) -> Option<Self> {
        let preview = doubt.preview.clone()?;
        let file = match doubt.fault.places.first() {
            Some(Place::File(path)) => path.file_name().map(|name| name.to_string_lossy().into_owned()),
            _ => None,
        };
        let suggested = if reading.hints.columns.is_empty() { preview.columns.clone() } else { Vec::new() };
        let reason = sentence_case(&words::cause(&doubt.fault.cause)) + ".";
        Some(Self { file, suggested, preview: *preview, ..Self::about(Asked::Columns, &reason, reading) })
    }

    pub fn of_positions(unplaced: &[String], reading: Reading) -> Self {
        let typed = reading.hints.positions.iter().map(|(name, position)| (name.clone(), (position / KM).to_string()));
        let positions = typed.chain(unplaced.iter().map(|name| (name.clone(), String::new()))).collect();
        let reason =
            tr("The space-time plot and the replay need positions. Type them here, or open the files together \
                      with a table that has the header station,x_km.");
        Self { positions, ..Self::about(Asked::Positions, reason, reading) }
    }

    /// The reading with the answers. `None` while some are missing.
    pub fn answered(&self) -> Option<Result<Reading>> {
        let (mut hints, is_filled) =
            (self.reading.hints.clone(), |texts: &[String]| texts.iter().all(|text| !text.is_empty()));
        let joined = |texts: &[String]| texts.iter().map(|text| text.replace(',', ".")).collect::<Vec<_>>().join(",");
        let outcome = match &self.preview.asked {
            // Unchanged names stay unsaid, so that the other files of a folder may have other columns.
            Asked::Columns
                if self.preview.columns == self.suggested && hints.lanes.is_some() && is_filled(&self.suggested) =>
            {
                Ok(())
            }
            Asked::Columns => {
                is_filled(&self.preview.columns).then(|| hints.columns.clone_from(&self.preview.columns)).map(Ok)?
            }
            Asked::Road(roads) => hints.road.as_ref().filter(|road| roads.contains(road)).map(|_| Ok(()))?,
            Asked::Link(links) => hints.link.as_ref().filter(|link| links.contains(link)).map(|_| Ok(()))?,
            Asked::Direction => hints.runs_up.map(|_| Ok(()))?,
            Asked::Matrix => is_filled(&self.matrix)
                .then(|| Matrix::parse(&joined(&self.matrix)))?
                .map(|matrix| hints.matrix = Some(matrix)),
            Asked::Cells => {
                is_filled(&self.cell).then(|| Steps::parse(&joined(&self.cell)))?.map(|cell| hints.cell = Some(cell))
            }
            Asked::Positions => {
                let mut typed = self.positions.iter().filter(|(_, km)| !km.trim().is_empty()).peekable();
                typed.peek()?;
                let position = |(name, km): &(String, String)| match km.trim().replace(',', ".").parse::<f64>() {
                    Ok(km) if (km * KM).is_finite() => Ok((name.clone(), km * KM)),
                    _ => Err(DataFault::NoKilometre { typed: km.clone() }.into()),
                };
                typed.map(position).collect::<Result<_>>().map(|positions| hints.positions = positions)
            }
        };
        Some(outcome.map(|()| Reading { paths: self.reading.paths.clone(), hints }))
    }
}
