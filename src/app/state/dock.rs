//! How the views share the window. This is what is saved, so it owes nothing to the docking library.

use crate::export::figure::Place;
use crate::language::tr;
use crate::view::View::{self, *};
use crate::view::spec;
use serde::{Deserialize, Serialize};

/// The share of the width that a presented lesson gives to the view in question.
const FEATURED_SHARE: f32 = 0.78;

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
    View::ALL.iter().copied().filter(|&view| spec(view).is_tab)
}

pub fn title(view: View) -> &'static str {
    tr(spec(view).title)
}

impl Dock {
    pub fn alone(view: View) -> Self {
        Self::Tabs(vec![view], view)
    }

    /// With the first in front.
    pub fn tabs<const N: usize>(views: [View; N]) -> Self {
        Self::Tabs(views.into(), views[0])
    }

    /// The last of these views large, and the others in a column beside it.
    pub fn featuring(views: &[View]) -> Self {
        let tabs: Vec<View> = views.iter().copied().filter(|&view| spec(view).is_tab).collect();
        let Some((&last, others @ [_, ..])) = tabs.split_last() else { return Self::of(views) };
        let column = Self::Column(others.iter().map(|&view| (1.0, Self::alone(view))).collect());
        Self::Row(vec![(1.0 - FEATURED_SHARE, column), (FEATURED_SHARE, Self::alone(last))])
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

    pub fn views(&self) -> Vec<View> {
        match self {
            Self::Tabs(views, _) => views.clone(),
            Self::Row(parts) | Self::Column(parts) => parts.iter().flat_map(|part| part.1.views()).collect(),
        }
    }

    pub fn in_front(&self, is_shown: impl Fn(View) -> bool) -> Vec<View> {
        self.places(&is_shown).into_iter().map(|(view, _)| view).collect()
    }

    /// The views in front, each with its share of the room. A group whose front view is not shown has its first that is.
    pub fn places(&self, is_shown: &dyn Fn(View) -> bool) -> Vec<(View, Place)> {
        let parts = match self {
            Self::Tabs(views, front) => {
                let front = std::iter::once(front).chain(views).find(|&&view| is_shown(view));
                return Vec::from_iter(front.map(|&view| (view, Place::WHOLE)));
            }
            Self::Row(parts) | Self::Column(parts) => parts,
        };
        let mut parts: Vec<_> = parts.iter().map(|(share, part)| (f64::from(*share), part.places(is_shown))).collect();
        parts.retain(|(_, places)| !places.is_empty());
        let (total, mut start, mut all) = (parts.iter().map(|part| part.0).sum::<f64>(), 0.0, Vec::new());
        for (share, places) in parts {
            let whole = match self {
                Self::Row(_) => Place { x: start, width: share / total, ..Place::WHOLE },
                _ => Place { y: start, height: share / total, ..Place::WHOLE },
            };
            all.extend(places.into_iter().map(|(view, place)| (view, place.within(whole))));
            start += share / total;
        }
        all
    }

    pub fn bring_forward(&mut self, view: View) {
        match self {
            Self::Tabs(views, front) if views.contains(&view) => *front = view,
            Self::Tabs(..) => {}
            Self::Row(parts) | Self::Column(parts) => parts.iter_mut().for_each(|part| part.1.bring_forward(view)),
        }
    }

    /// Each view that it lacks goes behind the view before it in the list.
    pub fn completed(mut self) -> Self {
        for (neighbour, view) in self.views().first().copied().into_iter().chain(docked()).zip(docked()) {
            if !self.views().contains(&view) {
                self.add_beside(view, neighbour);
            }
        }
        self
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
