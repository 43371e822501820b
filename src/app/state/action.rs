//! Everything that a panel, a key or a finished job can ask for.

use super::draft::DraftAction;
use super::files::FileAction;
use super::layout::Layout;
use super::lesson_progress::LessonAction;
use super::measurements::DataAction;
use super::session::Origin;
use super::workers::Task;
use super::workspace::Workspace;
use crate::chart::road::Camera;
use crate::fault::{Fault, Result};
use crate::homework::grading::Sheet;
use crate::key::{Key, Value};
use crate::road::{Feature, FeatureId};
use crate::scenario::{Event, Replan, Scenario};
use std::path::Path;

/// What can be chosen for editing in a network.
#[derive(Clone, PartialEq)]
pub enum NetworkPart {
    /// By its name.
    Link(String),
    /// By its node.
    Signal(String),
    /// By its place in the demand.
    Trips(usize),
}

pub enum Action {
    Play(bool),
    Step,
    Reset,
    Pace(f64),
    Rewind(f64),
    Set(Key, Value),
    /// Changes formulas and their parameters, as one edit.
    Rewrite(Vec<Event>),
    /// Starts again with a changed setup.
    Start(Result<Box<Scenario>>),
    /// Opens another scenario. Unsaved changes to the last are kept.
    Switch(Origin),
    OpenShared(Box<crate::share::Shared>),
    /// Goes back to the unsaved tuning at this place in the list.
    Resume(usize),
    Stroke(Event),
    Select(Option<FeatureId>),
    AddFeature(Feature),
    MoveFeature(FeatureId, Feature),
    TuneFeature(FeatureId, Feature),
    DeleteSelected,
    SelectPart(NetworkPart),
    Replan(Replan),
    /// Through these links, by their names.
    ShowRoute(Vec<String>),
    /// Makes the way of this entry of the demand the route.
    ShowTrips(usize),
    /// Colours the map by the share that is bound for a node, or else by speed.
    ColourBy(Option<String>),
    Undo,
    Redo,
    Arrange(Layout),
    Enter(Workspace),
    /// Goes back to the first screen and its first prompt.
    Guide,
    /// Begins or ends the slow rise and fall of the density.
    RampDensity(bool),
    Prefer(super::memory::Preferences),
    /// Holds for one frame.
    PointAt(Key),
    /// At a share of the road.
    PlaceProbe(f64),
    /// A density, as one end of a chord. A third takes the chord away.
    PickState(f64),
    /// A followed car stays in the middle.
    Aim(Camera),
    /// The car that is nearest to this position, or none.
    Follow(Option<f64>),
    ShowKeys(bool),
    ShowGallery(bool),
    ShowLink(bool),
    ShowExport(bool),
    Present(bool),
    /// A clicker's step, forwards if true.
    ClickOn(bool),
    Tell(String),
    /// Stays until it is dismissed.
    Warn(String),
    Report(Fault),
    Dismiss,
    Cancel(Task),
    Lesson(LessonAction),
    Draft(DraftAction),
    /// The marks of the lesson with this title, or no longer any.
    ShowGrades(Option<(String, Vec<Sheet>)>),
    Data(DataAction),
    File(FileAction),
}

impl Action {
    /// Opens a scenario that was read from `source`, or says why it could not be.
    pub fn adopt(scenario: Result<Scenario>, source: &Path) -> Self {
        scenario.map_or_else(Self::Report, |scenario| Self::Switch(Origin::new(scenario, source)))
    }

    pub fn begin_lesson(lesson: Result<crate::lesson::Lesson>) -> Self {
        lesson.map(LessonAction::Begin).map_or_else(Self::Report, Self::Lesson)
    }

    pub fn open_link(shared: Result<crate::share::Shared>) -> Self {
        shared.map(Box::new).map_or_else(Self::Report, Self::OpenShared)
    }

    /// What `edit` does to a copy of the layout, if it does anything.
    pub fn arrange(layout: &Layout, edit: impl FnOnce(&mut Layout)) -> Option<Self> {
        let mut edited = layout.clone();
        edit(&mut edited);
        (edited != *layout).then_some(Self::Arrange(edited))
    }
}
