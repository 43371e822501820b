//! One file a view: its title, what it needs and what it draws. `with_views!` in the core
//! lists them. A view with controls of its own has those in `src/app/views/`.

pub mod scene;

pub use jamlab_core::views::View;

use crate::chart::ranges::Ranges;
use crate::chart::{Chart, Division};
use crate::export::figure::Place;
use crate::fault::{AnalysisFault, Result, refuse};
use crate::language::phrase;
use crate::model::Ability;
use crate::scenario::Scenario;
use crate::sim::{History, Snapshot};
use scene::{Scene, Study, arranged, side_by_side};

macro_rules! declare {
    ($($(#[$mark:meta])* $name:ident $file:ident,)+) => {
        $(mod $file;)+

        pub fn spec(view: View) -> &'static ViewSpec {
            match view { $(View::$name => &$file::VIEW,)+ }
        }
    };
}
jamlab_core::with_views!(declare);

pub struct ViewSpec {
    pub title: &'static str,
    /// What `jamlab render --help` says of it.
    pub help: &'static str,
    /// Whether the window has a tab for it.
    pub is_tab: bool,
    /// Gives the reason if it has nothing to show of a scenario.
    pub check: fn(&Scenario, Medium) -> Result<()>,
    /// What a figure of it needs besides the run.
    pub study: Study,
    pub drawing: Drawing,
}

impl ViewSpec {
    const PLAIN: Self = Self {
        title: "",
        help: "",
        is_tab: false,
        check: |_, _| Ok(()),
        study: Study::None,
        drawing: Drawing::WindowOnly,
    };
}

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Window,
    Figure,
}

/// Charts, each with its place on a page.
pub type Page = Vec<(Chart, Place)>;

pub enum Drawing {
    /// Charts of one moment, for the window and for figures alike.
    Charts(fn(&Moment<'_>) -> Vec<Chart>),
    /// A figure's page. The window draws this view with code of its own.
    Page(fn(&mut Scene, &[&Snapshot]) -> Page),
    WindowOnly,
}

/// A run as far as it has come.
pub struct Moment<'a> {
    /// The road, and then those that it is compared with.
    pub roads: &'a [&'a Snapshot],
    /// In the same order.
    pub histories: &'a [&'a History],
    pub ranges: &'a Ranges,
    pub division: Division,
    /// The range of a time axis.
    pub minutes: (f64, f64),
    /// In a lesson or a presentation, a view shows only its main chart.
    pub is_bare: bool,
}

/// Refuses a view unless it has what it needs. `reason` is a phrase.
fn require(is_met: bool, reason: &'static str) -> Result<()> {
    if !is_met {
        refuse!(AnalysisFault::ViewNeeds { reason });
    }
    Ok(())
}

/// A plain ring has no place at which counts or times would differ.
fn require_landmark(scenario: &Scenario) -> Result<()> {
    let has_landmark = !scenario.is_ring() || !scenario.features.is_empty();
    require(has_landmark, phrase("this view needs an open road, or a feature on the ring"))
}
