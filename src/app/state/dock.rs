//! How the views share the window. This is what is saved, so it owes nothing to the docking library.

use crate::language::tr;
use crate::view::View::{self, *};
use crate::view::{Area, spec};
use serde::{Deserialize, Serialize};

/// The share of the width that the road and the space-time plot have.
const MAIN_SHARE: f32 = 0.655;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Dock {
    /// A group of tabs, with the one in front.
    Tabs(Vec<View>, View),
    /// Each part has its share.
    Row(Vec<(f32, Dock)>),
    Column(Vec<(f32, Dock)>),
}

/// The views that the window has as tabs.
pub fn docked() -> impl Iterator<Item = View> {
    View::ALL.iter().copied().filter(|&view| spec(view).area.is_some())
}

pub fn title(view: View) -> &'static str {
    tr(spec(view).title)
}

impl Default for Dock {
    fn default() -> Self {
        let tabs = |area: Area| {
            let views: Vec<View> = docked().filter(|&view| spec(view).area == Some(area)).collect();
            Self::Tabs(views.clone(), views[0])
        };
        let main = Self::Column(vec![(0.49, tabs(Area::UpperLeft)), (0.51, tabs(Area::LowerLeft))]);
        let side = Self::Column(vec![(0.53, tabs(Area::UpperRight)), (0.47, tabs(Area::LowerRight))]);
        Self::Row(vec![(MAIN_SHARE, main), (1.0 - MAIN_SHARE, side)])
    }
}

impl Dock {
    pub fn alone(view: View) -> Self {
        Self::Tabs(vec![view], view)
    }

    /// Just these views, all in sight: the map or the road on top, and the others side by side.
    pub fn of(views: &[View]) -> Self {
        let top = if views.contains(&Map) { Map } else { Road };
        let others = docked().filter(|view| views.contains(view) && *view != top);
        let row: Vec<_> = others
            .map(|view| (if matches!(view, Profiles | Diagram) { 0.8 } else { 1.0 }, Self::alone(view)))
            .collect();
        match (views.contains(&top), row.is_empty()) {
            (_, true) => Self::alone(top),
            (true, _) => Self::Column(vec![(0.46, Self::alone(top)), (0.54, Self::Row(row))]),
            (false, _) => Self::Row(row),
        }
    }

    /// Each group of tabs, with the one in front.
    fn groups(&self) -> Vec<(&[View], View)> {
        match self {
            Self::Tabs(views, front) => vec![(views, *front)],
            Self::Row(parts) | Self::Column(parts) => parts.iter().flat_map(|part| part.1.groups()).collect(),
        }
    }

    pub fn views(&self) -> Vec<View> {
        self.groups().into_iter().flat_map(|group| group.0).copied().collect()
    }

    /// A group whose front view is not shown has its first that is.
    pub fn in_front(&self, is_shown: impl Fn(View) -> bool) -> Vec<View> {
        self.groups()
            .into_iter()
            .filter_map(|(views, front)| {
                std::iter::once(front).chain(views.iter().copied()).find(|&view| is_shown(view))
            })
            .collect()
    }

    pub fn bring_forward(&mut self, view: View) {
        match self {
            Self::Tabs(views, front) if views.contains(&view) => *front = view,
            Self::Tabs(..) => {}
            Self::Row(parts) | Self::Column(parts) => parts.iter_mut().for_each(|part| part.1.bring_forward(view)),
        }
    }

    /// A dock that was saved before there was some view gets it behind the view before it in the list.
    /// One that cannot be used, as after an edit of the settings file, gives way to the default.
    pub fn completed(mut self) -> Self {
        for (neighbour, view) in docked().zip(docked().skip(1)) {
            if !self.views().contains(&view) {
                self.add_beside(view, neighbour);
            }
        }
        if self.is_sound() { self } else { Self::default() }
    }

    fn add_beside(&mut self, view: View, neighbour: View) {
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

    /// Whether it has each view once, and room for it.
    pub fn is_sound(&self) -> bool {
        let views = self.views();
        views.len() == docked().count() && docked().all(|view| views.contains(&view)) && self.has_room()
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
