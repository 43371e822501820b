//! Which views are shown, where, and how.

use super::dock::{Dock, docked};
use crate::chart::Division;
use crate::sim::{Field, Split};
use crate::view::View;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub dock: Dock,
    pub hidden: Vec<View>,
    pub maximised: Option<View>,
    pub field: Field,
    pub split: Split,
    pub drives_left: bool,
    pub shows_trajectories: bool,
    pub is_building: bool,
    pub shows_settings: bool,
    pub is_dark: bool,
    /// In steps of ten per cent.
    pub type_size: i8,
}

/// What a settings file without a dock says of the views.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct FixedPanes {
    layout: Switches,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Switches {
    shows_road: Option<bool>,
    shows_profiles: Option<bool>,
    shows_space_time: Option<bool>,
    shows_tabs: Option<bool>,
    tab: Option<View>,
    tab_is_large: bool,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            dock: Dock::default(),
            hidden: Vec::new(),
            maximised: None,
            field: Field::Speed,
            split: Split::All,
            drives_left: false,
            shows_trajectories: false,
            is_building: false,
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

    pub fn reset_views(&mut self) {
        (self.dock, self.hidden, self.maximised) = Default::default();
    }

    /// Completes a layout from the same file's `old` entries.
    pub fn migrate(&mut self, FixedPanes { layout: old }: FixedPanes) {
        self.dock = std::mem::take(&mut self.dock).completed();
        old.tab.into_iter().for_each(|tab| self.dock.bring_forward(tab));
        self.maximised = self.maximised.or(old.tab.filter(|_| old.tab_is_large && old.shows_tabs != Some(false)));
        let is_shown = |view: &View| match view {
            View::Road | View::Map => old.shows_road,
            View::Profiles => old.shows_profiles,
            View::SpaceTime => old.shows_space_time,
            _ => old.shows_tabs,
        };
        self.hidden.extend(docked().filter(|view| is_shown(view) == Some(false)));
    }
}
