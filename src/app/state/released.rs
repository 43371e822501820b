//! Layouts as earlier versions have written them, in settings files and in links.

use super::dock::{Dock, docked};
use super::layout::Layout;
use super::workspace::{Arrangement, Workspace};
use crate::view::View::{self, *};
use serde::Deserialize;

/// A second reading of a settings file, which tells what it has left out.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Written {
    layout: Entries,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Entries {
    workspace: Option<Workspace>,
    dock: Option<Dock>,
    hidden: Vec<View>,
    is_building: bool,
    // The rest is of files without a dock.
    shows_road: Option<bool>,
    shows_profiles: Option<bool>,
    shows_space_time: Option<bool>,
    shows_tabs: Option<bool>,
    tab: Option<View>,
    tab_is_large: bool,
}

/// The one dock that there was before the workspaces.
fn single_dock() -> Dock {
    let main = Dock::Column(vec![(0.49, Dock::tabs([Road, Map])), (0.51, Dock::alone(SpaceTime))]);
    let side = Dock::Column(vec![(0.53, Dock::alone(Profiles)), (0.47, Dock::alone(Diagram))]);
    Dock::Row(vec![(0.655, main), (1.0 - 0.655, side)]).completed()
}

/// What a layout without a workspace becomes. One that its user has not touched is the first screen of today.
pub fn before_workspaces(dock: Option<Dock>, hidden: Vec<View>, maximised: Option<View>) -> Arrangement {
    match dock.map_or_else(single_dock, Dock::completed) {
        dock if dock == single_dock() && hidden.is_empty() && maximised.is_none() => Workspace::Watch.arrangement(),
        dock => Arrangement { dock, hidden, maximised },
    }
}

impl Written {
    /// Completes the layout that was read from the same file.
    pub fn migrate(self, layout: &mut Layout) {
        let old = self.layout;
        if old.workspace.is_some() {
            return layout.arrange(layout.arrangement());
        }
        let is_shown = |view: &View| match view {
            Road | Map => old.shows_road,
            Profiles => old.shows_profiles,
            SpaceTime => old.shows_space_time,
            _ => old.shows_tabs,
        };
        let hidden = old.hidden.iter().copied().chain(docked().filter(|view| is_shown(view) == Some(false))).collect();
        let maximised = layout.maximised.or(old.tab.filter(|_| old.tab_is_large && old.shows_tabs != Some(false)));
        let mut dock = old.dock.unwrap_or_else(single_dock);
        old.tab.into_iter().for_each(|tab| dock.bring_forward(tab));
        layout.arrange(before_workspaces(Some(dock), hidden, maximised));
        if old.is_building {
            layout.enter(Workspace::Build);
        }
    }
}
