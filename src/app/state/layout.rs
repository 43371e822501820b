//! Which views are shown, where, and how.

use super::dock::Dock;
use super::workspace::{Arrangement, Workspace};
use crate::chart::Division;
use crate::sim::{Field, Split};
use crate::view::View;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub workspace: Workspace,
    pub dock: Dock,
    pub hidden: Vec<View>,
    pub maximised: Option<View>,
    /// What the user has made of the other workspaces.
    pub others: Vec<(Workspace, Arrangement)>,
    pub field: Field,
    pub split: Split,
    pub drives_left: bool,
    pub shows_trajectories: bool,
    pub shows_settings: bool,
    pub is_dark: bool,
    /// In steps of ten per cent.
    pub type_size: i8,
}

impl Default for Layout {
    fn default() -> Self {
        let Arrangement { dock, hidden, maximised } = Workspace::Watch.arrangement();
        Self {
            workspace: Workspace::Watch,
            dock,
            hidden,
            maximised,
            others: Vec::new(),
            field: Field::Speed,
            split: Split::All,
            drives_left: false,
            shows_trajectories: false,
            shows_settings: false,
            is_dark: false,
            type_size: 0,
        }
    }
}

impl Layout {
    /// Brings a view into sight.
    pub fn reveal(&mut self, view: View) {
        self.hidden.retain(|&other| other != view);
        self.maximised.take_if(|other| *other != view);
        self.dock.bring_forward(view);
    }

    pub fn division(&self) -> Division {
        Division { split: self.split, drives_left: self.drives_left }
    }

    pub fn is_building(&self) -> bool {
        self.workspace == Workspace::Build
    }

    pub fn arrangement(&self) -> Arrangement {
        Arrangement { dock: self.dock.clone(), hidden: self.hidden.clone(), maximised: self.maximised }
    }

    /// A dock from before there was some view gets it. One that cannot be used, as after an edit of the settings file,
    /// gives way to that of the workspace.
    pub fn arrange(&mut self, Arrangement { dock, hidden, maximised }: Arrangement) {
        (self.dock, self.hidden, self.maximised) = (dock.completed(), hidden, maximised);
        if !self.dock.is_sound() {
            self.dock = self.workspace.arrangement().dock;
        }
    }

    pub fn reset_views(&mut self) {
        self.arrange(self.workspace.arrangement());
    }

    /// Each workspace is found as it was left.
    pub fn enter(&mut self, workspace: Workspace) {
        let left = (self.workspace, self.arrangement());
        self.others.extend((left.1 != left.0.arrangement()).then_some(left));
        let kept = self.others.extract_if(.., |other| other.0 == workspace).last();
        self.workspace = workspace;
        self.arrange(kept.map_or_else(|| workspace.arrangement(), |kept| kept.1));
    }
}
