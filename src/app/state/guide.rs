//! The prompts of the first screen. Each gives way to the next when the road has done what it asks for.

use super::action::Action;
use super::store::State;
use super::workspace::Workspace;
use crate::chart::road::Camera;
use crate::key::Key;
use crate::language::tr;
use crate::scenario::{DEFAULT_PRESET, Event};
use crate::sim::Regime;
use crate::units::{KM, MINUTE};

/// A density per km at which no jam of the default drivers lasts.
const THIN_TRAFFIC: f64 = 10.0;
/// Simulated time. At the usual pace the jam is there before the first prompt has been read.
const READING_TIME: f64 = 8.0 * MINUTE;
/// A followed car begins this far before the jam, in metres.
const RUN_UP: f64 = 900.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Prompt {
    #[default]
    Watch,
    MakeItVanish,
    BringItBack,
    FollowACar,
    Understand,
}

impl Prompt {
    /// The slider that it asks to be moved.
    pub fn key(self) -> Option<Key> {
        matches!(self, Self::MakeItVanish | Self::BringItBack).then_some(Key::DENSITY)
    }

    /// What is to be seen, and what to do next.
    pub fn texts(self) -> [&'static str; 2] {
        match self {
            Self::Watch => [
                tr("Nothing blocks this road, but in one place the cars are a little closer."),
                tr("Watch what becomes of them."),
            ],
            Self::MakeItVanish => [
                tr("A jam. Cars leave its front and join its back, so it moves backwards."),
                tr("Make it vanish: drag the density ρ down to 10."),
            ],
            Self::BringItBack => [
                tr("Now cars leave a jam faster than others arrive, so none can last."),
                tr("Bring it back: raise ρ to 30. If nothing happens, click the road to brake."),
            ],
            Self::FollowACar => [
                tr("It is back. In dense traffic, each driver brakes harder than the one ahead."),
                tr("Click a car to follow it, and scroll to zoom in."),
            ],
            Self::Understand => [
                tr("Your car joins the back of the jam, waits, and leaves at its front."),
                tr("Every car drives forwards. Only the place where they stand moves backwards."),
            ],
        }
    }
}

impl State {
    /// The prompt that is shown, if one is.
    pub fn guide(&self) -> Option<Prompt> {
        let Self { session, layout, .. } = self;
        let is_first_screen = layout.workspace == Workspace::Watch
            && session.origin.name == DEFAULT_PRESET
            && session.road.is_ring()
            && session.settings.model() == session.origin.scenario.model();
        (is_first_screen && !self.is_bare() && !self.memory.preferences.skips_guide).then_some(self.prompt)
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
