//! Leads through the first screen. Each prompt gives way to the next when the road has done what it asks for.

use super::action::Action;
use super::prompt::Prompt;
use super::store::State;
use super::workspace::Workspace;
use crate::chart::road::Camera;
use crate::key::Key;
use crate::scenario::{DEFAULT_PRESET, Event};
use crate::sim::Regime;
use crate::units::{KM, MINUTE};

/// A density per km at which no jam of the default drivers lasts.
const THIN_TRAFFIC: f64 = 10.0;
/// Simulated time. At the usual pace the jam is there before the first prompt has been read.
const READING_TIME: f64 = 8.0 * MINUTE;
/// A followed car begins this far before the jam, in metres.
const RUN_UP: f64 = 900.0;

impl State {
    /// The prompt that is shown, if one is.
    pub fn guide(&self) -> Option<Prompt> {
        let Self { session, layout, .. } = self;
        let is_first_screen = layout.workspace == Workspace::Watch
            && session.origin.name == DEFAULT_PRESET
            && session.road.is_ring()
            && session.settings.model() == session.origin.scenario.model();
        (is_first_screen && !self.is_bare() && self.shown_draft().is_none() && !self.memory.preferences.skips_guide)
            .then_some(self.prompt)
    }

    pub(super) fn follow_guide(&mut self) {
        let Some((prompt, road)) = self.guide().zip(self.session.roads.first()) else { return };
        let regime = (!self.session.is_starting && self.session.clock > READING_TIME).then_some(road.readout.regime);
        self.prompt = match (prompt, regime) {
            (Prompt::Watch, Some(Regime::StopAndGo)) => Prompt::MakeItVanish,
            (Prompt::Watch | Prompt::MakeItVanish, Some(Regime::Free)) if self.session.is_modified() => {
                Prompt::BringItBack
            }
            (Prompt::BringItBack, Some(Regime::StopAndGo)) => Prompt::FollowACar,
            (Prompt::FollowACar, _) if self.session.followed.is_some() => Prompt::Understand,
            (Prompt::Understand, _) if self.session.followed.is_none() => Prompt::FollowACar,
            _ => prompt,
        };
    }

    /// Does what the prompt asks for.
    pub fn demonstration(&self) -> Vec<Action> {
        let Some(now) = self.session.roads.first().map(|road| &road.now) else { return Vec::new() };
        let slowest = (0..now.states.len()).min_by(|&a, &b| now.states[a].speed.total_cmp(&now.states[b].speed));
        let before_the_jam = (now.road.centre(slowest.unwrap_or(0)) - RUN_UP).rem_euclid(now.road.length);
        match self.prompt {
            Prompt::Watch | Prompt::Understand => Vec::new(),
            Prompt::MakeItVanish => vec![Action::Set(Key::DENSITY, THIN_TRAFFIC.into()), Action::Play(true)],
            Prompt::BringItBack => vec![
                Action::Set(Key::DENSITY, 30.0.into()),
                Action::Stroke(Event::Brake { at_s: 0.0, at_km: 0.3 * now.road.length / KM }),
                Action::Play(true),
            ],
            Prompt::FollowACar => vec![
                Action::Aim(Camera { focus: before_the_jam, zoom: 12.0 }),
                Action::Follow(Some(before_the_jam)),
                Action::Pace(5.0),
                Action::Play(true),
            ],
        }
    }
}
