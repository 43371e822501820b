//! What the first screen says and asks for, in turn.

use crate::key::Key;
use crate::language::tr;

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
