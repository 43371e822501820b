//! How the views share the window. This is what is saved, so it owes nothing to the docking library.

use crate::language::tr;
use crate::lesson::Pane::{self, *};
use serde::{Deserialize, Serialize};

pub const VIEWS: [Pane; 14] = [
    Road, Map, SpaceTime, Profiles, Equations, Probe, Kinetic, Lanes, Diagram, Stability, Onset, Detectors, Counts,
    Data,
];
/// Of the width, for the road and the space-time plot.
const MAIN_SHARE: f32 = 0.655;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Dock {
    /// With the one in front.
    Tabs(Vec<Pane>, Pane),
    /// Each part has its share.
    Row(Vec<(f32, Dock)>),
    Column(Vec<(f32, Dock)>),
}

pub fn title(view: Pane) -> &'static str {
    match view {
        Road => tr("Road"),
        Map => tr("Map"),
        Profiles => tr("Profiles"),
        Trajectories => tr("Trajectories"),
        Equations => tr("Equations"),
        Probe => tr("Probe"),
        Kinetic => tr("Kinetic"),
        Lanes => tr("Lanes"),
        Diagram => tr("Diagram"),
        Stability => tr("Stability"),
        Onset => tr("Onset"),
        Detectors => tr("Detectors"),
        Counts => tr("Counts"),
        Data => tr("Data"),
        SpaceTime => tr("Space-time"),
    }
}

impl Default for Dock {
    fn default() -> Self {
        let main = Self::Column(vec![(0.49, Self::Tabs(vec![Road, Map], Road)), (0.51, Self::alone(SpaceTime))]);
        let side = Self::Column(vec![
            (0.53, Self::Tabs(VIEWS[3..8].into(), Profiles)),
            (0.47, Self::Tabs(VIEWS[8..].into(), Diagram)),
        ]);
        Self::Row(vec![(MAIN_SHARE, main), (1.0 - MAIN_SHARE, side)])
    }
}

impl Dock {
    pub fn alone(view: Pane) -> Self {
        Self::Tabs(vec![view], view)
    }

    /// Just these views, all in sight: the map or the road on top, and the others side by side.
    pub fn of(views: &[Pane]) -> Self {
        let top = if views.contains(&Map) { Map } else { Road };
        let others = VIEWS.iter().filter(|&view| views.contains(view) && *view != top);
        let row: Vec<_> = others
            .map(|&view| (if matches!(view, Profiles | Diagram) { 0.8 } else { 1.0 }, Self::alone(view)))
            .collect();
        match (views.contains(&top), row.is_empty()) {
            (_, true) => Self::alone(top),
            (true, _) => Self::Column(vec![(0.46, Self::alone(top)), (0.54, Self::Row(row))]),
            (false, _) => Self::Row(row),
        }
    }

    /// Each group of tabs, with the one in front.
    fn groups(&self) -> Vec<(&[Pane], Pane)> {
        match self {
            Self::Tabs(views, front) => vec![(views, *front)],
            Self::Row(parts) | Self::Column(parts) => parts.iter().flat_map(|part| part.1.groups()).collect(),
        }
    }

    pub fn views(&self) -> Vec<Pane> {
        self.groups().into_iter().flat_map(|group| group.0).copied().collect()
    }

    /// A group whose front view is not shown has its first that is.
    pub fn in_front(&self, is_shown: impl Fn(Pane) -> bool) -> Vec<Pane> {
        self.groups()
            .into_iter()
            .filter_map(|(views, front)| {
                std::iter::once(front).chain(views.iter().copied()).find(|&view| is_shown(view))
            })
            .collect()
    }

    pub fn bring_forward(&mut self, view: Pane) {
        match self {
            Self::Tabs(views, front) if views.contains(&view) => *front = view,
            Self::Tabs(..) => {}
            Self::Row(parts) | Self::Column(parts) => parts.iter_mut().for_each(|part| part.1.bring_forward(view)),
        }
    }

    /// Puts `view` behind `neighbour`, for a dock that was saved before there was such a view.
    pub fn add_beside(&mut self, view: Pane, neighbour: Pane) {
        match self {
            Self::Tabs(views, _) => views
                .iter()
                .position(|&own| own == neighbour)
                .into_iter()
                .for_each(|place| views.insert(place + 1, view)),
            Self::Row(parts) | Self::Column(parts) => {
                parts.iter_mut().for_each(|part| part.1.add_beside(view, neighbour))
            }
        }
    }

    /// Whether it has each view once, and room for it. A settings file may have been edited.
    pub fn is_sound(&self) -> bool {
        let views = self.views();
        views.len() == VIEWS.len() && VIEWS.iter().all(|view| views.contains(view)) && self.has_room()
    }

    fn has_room(&self) -> bool {
        match self {
            Self::Tabs(views, front) => views.contains(front),
            Self::Row(parts) | Self::Column(parts) => {
                parts.iter().all(|(share, part)| (1e-3..1e3).contains(share) && part.has_room())
            }
        }
    }
}
