//! What only the shell can do: files, the clipboard, and closing.

use super::question::Reading;
use super::session::Origin;
use crate::export::figure::Figure;
use crate::export::rows::Table;
use crate::homework::work::Work;
use crate::language::tr;
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use crate::share::file_name;
use crate::view::scene::Look;
use eframe::egui::ColorImage;
use std::path::PathBuf;
use std::sync::Arc;

pub enum FileAction {
    /// Asks the user for a path.
    Ask(Purpose),
    Open(Vec<PathBuf>),
    ReadTables(Box<Reading>),
    Save,
    /// The scenario that had this name is now in a file.
    Saved(String, Origin),
    CopyFigure(Box<Figure>),
    Copy,
    /// Copies a link, which has all that was done by hand if true.
    CopyLink(bool),
    /// Copies a link though no site is known.
    CopyLinkAnyway(bool),
    CopyMadeLink(String),
    CopyPicture(ColorImage),
    AskToPaste,
    Paste(String),
    Quit,
}

/// Why a path is asked for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    OpenFolder,
    OpenHandIns,
    Save,
    /// Exports to a file with this extension.
    Export(Export, &'static str),
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => tr("Open a scenario, a lesson, a figure or measurements"),
            Self::OpenFolder => tr("Open a folder of measurements"),
            Self::OpenHandIns => tr("Open the folder with the hand-ins"),
            Self::Export(Export::Draft(_), _) => tr("Save the lesson"),
            Self::Save => tr("Save the scenario"),
            Self::Export(Export::Replay, _) => tr("Save a replay"),
            Self::Export(Export::HandIn(..), _) => tr("Save the hand-in"),
            Self::Export(..) => tr("Export"),
        }
    }

    /// The name that is suggested for the file, unless it is the scenario's.
    pub fn file_name(&self) -> Option<String> {
        match self {
            Self::Export(Export::HandIn(lesson, work), _) => {
                Some(format!("{} - {}", file_name(work.student.name()), file_name(tr(&lesson.title))))
            }
            Self::Export(Export::Draft(lesson), _) => Some(file_name(&lesson.title)),
            Self::Export(Export::Grades(name, _), _) => Some(name.clone()),
            _ => None,
        }
    }

    pub fn is_for_a_folder(&self) -> bool {
        matches!(self, Self::OpenFolder | Self::OpenHandIns)
    }

    /// The extension of the file that is written, if one is.
    pub fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::OpenFolder | Self::OpenHandIns => None,
            Self::Save => Some("ron"),
            Self::Export(_, extension) => Some(extension),
        }
    }
}

#[derive(Clone)]
pub enum Export {
    /// A figure as it was when it was asked for.
    Figure(Arc<(Figure, Scenario)>),
    /// The scenario that repeats the run so far.
    Replay,
    Animation(Look),
    Table(Table),
    HandIn(Arc<Lesson>, Work),
    Draft(Box<Lesson>),
    /// A name for the file, and its table.
    Grades(String, String),
}
