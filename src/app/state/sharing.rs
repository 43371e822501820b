//! Making a link of what the window shows, and showing what a link carries.

use super::dock::Dock;
use super::layout::Layout;
use super::lesson_progress::LessonAction;
use super::released::before_workspaces;
use super::session::{Origin, PACES, USUAL_PACE};
use super::store::State;
use super::workspace::{Arrangement, Workspace};
use crate::fault::Result;
use crate::language::tr;
use crate::scenario::{Preset, Scenario, parse_ron};
use crate::share::{self, Shared};
use crate::sim::{Field, Split};
use crate::view::View;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The part of the layout that is about the traffic. Theme, type and language stay the reader's.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Views {
    /// Links from before the workspaces have none.
    workspace: Option<Workspace>,
    /// None is that of the workspace, which keeps a link short.
    dock: Option<Dock>,
    hidden: Option<Vec<View>>,
    maximised: Option<View>,
    field: Field,
    split: Split,
    drives_left: bool,
    shows_trajectories: bool,
    pace: f64,
}

impl Views {
    fn of(layout: &Layout, pace: f64) -> Self {
        let Layout { workspace, dock, hidden, maximised, field, split, drives_left, shows_trajectories, .. } =
            layout.clone();
        let usual = workspace.arrangement();
        let (dock, hidden) = ((dock != usual.dock).then_some(dock), (hidden != usual.hidden).then_some(hidden));
        // The list of lessons has no road to show.
        let workspace = Some(if workspace == Workspace::Learn { Workspace::Watch } else { workspace });
        Self { workspace, dock, hidden, maximised, field, split, drives_left, shows_trajectories, pace }
    }

    fn laid_over(self, own: &Layout) -> Layout {
        let Self { workspace, dock, hidden, maximised, field, split, drives_left, shows_trajectories, pace: _ } = self;
        let mut layout = Layout { field, split, drives_left, shows_trajectories, ..own.clone() };
        layout.enter(workspace.unwrap_or_default());
        layout.arrange(match workspace.map(Workspace::arrangement) {
            Some(usual) => {
                Arrangement { dock: dock.unwrap_or(usual.dock), hidden: hidden.unwrap_or(usual.hidden), maximised }
            }
            None => before_workspaces(dock, hidden.unwrap_or_default(), maximised),
        });
        layout
    }
}

impl Default for Views {
    fn default() -> Self {
        let usual = Self::of(&Layout::default(), USUAL_PACE);
        Self { workspace: None, ..usual }
    }
}

/// All of a link but its scenario, which may still have to be fetched from the solver.
#[derive(Clone, PartialEq)]
pub struct Frame {
    site: Option<String>,
    name: String,
    lesson: Option<(String, usize)>,
    views: Option<Views>,
}

impl Frame {
    pub fn link(self, scenario: &Scenario) -> Result<String> {
        let views = self.views.and_then(|views| ron::to_string(&views).ok()).unwrap_or_default();
        share::link(self.site.as_deref(), &self.name, scenario, self.lesson, views)
    }
}

impl State {
    pub fn site(&self) -> Option<&str> {
        self.memory.preferences.site.as_deref().or(self.usual_site.as_deref())
    }

    pub fn link_frame(&self) -> Frame {
        let views = Views::of(&self.layout, self.session.pace);
        Frame {
            site: self.site().map(str::to_owned),
            name: self.session.origin.name.clone(),
            lesson: self
                .lesson_progress
                .as_ref()
                .map(|lesson_progress| (lesson_progress.lesson.source.clone(), lesson_progress.index)),
            // A lesson's step has its own.
            views: (self.lesson_progress.is_none() && views != Views::of(&Layout::default(), USUAL_PACE))
                .then_some(views),
        }
    }

    pub(super) fn open_shared(&mut self, Shared { scenario, name, lesson, views }: Shared) {
        self.shows_gallery = false;
        if let Some((lesson, index)) = lesson {
            // The reader of a step with varied keys gets numbers of their own.
            let step = &lesson.steps[index];
            let is_changed = step.vary.is_empty() && step.scenario().is_ok_and(|own| own != scenario);
            self.teach(LessonAction::Begin(lesson));
            // A link to the beginning goes on where its reader has left off.
            if index > 0 || is_changed {
                self.teach(LessonAction::GoTo(index));
            }
            if is_changed {
                self.session.start(scenario);
            }
            return;
        }
        // Against a preset, the sliders' resets and the title show what the sender has changed.
        let preset = Preset::named(&name).and_then(|preset| preset.scenario().ok());
        self.switch_to(
            Origin { name, path: None, scenario: Arc::new(preset.unwrap_or_else(|| scenario.clone())) },
            scenario,
        );
        let views = if views.is_empty() { Ok(Views::default()) } else { parse_ron::<Views>(&views) };
        let Ok(views) = views else {
            return self.session.warn(tr("The link's views cannot be read, so yours stay.").to_owned());
        };
        self.session.set_pace(if PACES.contains(&views.pace) { views.pace } else { USUAL_PACE });
        self.layout = views.laid_over(&self.layout);
    }
}
