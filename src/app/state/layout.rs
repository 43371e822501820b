//! Which views are shown, and where.

use crate::sim::Field;
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub shows_road: bool,
    pub shows_profiles: bool,
    pub shows_space_time: bool,
    pub shows_tabs: bool,
    pub tab: Tab,
    pub tab_is_large: bool,
    pub field: Field,
    pub shows_trajectories: bool,
    pub is_building: bool,
    pub shows_sliders: bool,
    pub is_dark: bool,
    /// In steps of ten per cent.
    pub type_size: i8,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            shows_road: true,
            shows_profiles: true,
            shows_space_time: true,
            shows_tabs: true,
            tab: Tab::Diagram,
            tab_is_large: false,
            field: Field::Speed,
            shows_trajectories: false,
            is_building: false,
            shows_sliders: true,
            is_dark: false,
            type_size: 0,
        }
    }
}

impl Layout {
    /// Whether the profiles, the space-time plot and the tabs are shown. Slide 0 has all the chosen
    /// ones, and each later slide one of them.
    pub fn panes(&self, slide: Option<usize>) -> [bool; 3] {
        let alone = self.shows_tabs && self.tab_is_large;
        let chosen = [self.shows_profiles && !alone, self.shows_space_time && !alone, self.shows_tabs];
        match slide.and_then(|slide| (0..3).filter(|&pane| chosen[pane]).nth(slide.checked_sub(1)?)) {
            Some(only) => [0, 1, 2].map(|pane| pane == only),
            None => chosen,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tab {
    Diagram,
    Stability,
    Onset,
    Probe,
    Equations,
    Detectors,
    Kinetic,
    Data,
}

impl Tab {
    pub const ALL: &[Self] = &[
        Self::Diagram,
        Self::Stability,
        Self::Onset,
        Self::Probe,
        Self::Equations,
        Self::Detectors,
        Self::Kinetic,
        Self::Data,
    ];
}
