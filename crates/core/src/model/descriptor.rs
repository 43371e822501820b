//! What the rest of the program may know of a model.

use super::custom::Role;
use super::kinetic::Interaction;
use super::{Abilities, Ability, DiagramKind, KINETIC_KEYS, Model, Parameters};
use crate::key::{Key, Value, Values};

pub struct Descriptor {
    /// In files and scripts.
    pub name: &'static str,
    pub title: &'static str,
    /// What it adds, in one line.
    pub summary: &'static str,
    pub source: Source,
    /// The keys that it reads besides those of its equilibrium.
    pub keys: &'static [Key],
    /// The values of its own paper, where that gives any. Other keys have their defaults.
    pub published: &'static [(Key, Value)],
    pub equilibrium: Equilibrium,
    pub equations: &'static [Line],
    pub abilities: Abilities,
    pub build: fn(&Parameters) -> Model,
}

#[derive(Clone, Copy)]
pub struct Source {
    /// The usual abbreviation, or else the first author.
    pub known_as: &'static str,
    pub authors: &'static str,
    pub year: u16,
    pub printed_in: &'static str,
}

impl Source {
    /// Of a model that users type. It comes after all that were published.
    pub const USER: Self = Self { known_as: "", authors: "", year: u16::MAX, printed_in: "" };

    pub fn is_published(&self) -> bool {
        !self.authors.is_empty()
    }
}

/// Where the speed of uniform, steady traffic comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Equilibrium {
    /// The balance of drive and braking.
    Kinetic,
    /// The key `diagram`.
    Given,
    /// A formula with these keys.
    Own(&'static [Key]),
}

/// A line of the equations. Its formulas are in the language that users type, with symbols in square brackets for keys.
#[derive(Clone, Copy)]
pub enum Line {
    /// The terms on the left and on the right.
    Balance(&'static [Term], &'static [Term]),
    Definition(&'static str),
    Remark(&'static str),
    /// The user's formula.
    Typed(Role),
}

/// A name, and a formula with its sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term(pub &'static str, pub &'static str);

pub const CONTINUITY: Line = Line::Balance(&[Term("change", "∂ₜρ"), Term("transport", "∂ₓ(ρ·V)")], &[]);
pub const ACCELERATION: &[Term] = &[Term("change", "∂ₜV"), Term("convection", "V·∂ₓV")];
pub const RELAXATION: Term = Term("relaxation", "(Vₑ − V)/[τ]");

impl Descriptor {
    pub fn can(&self, ability: Ability) -> bool {
        self.abilities.has(ability)
    }

    /// Whether its vehicles are points that meet at one place, and so need no room.
    pub fn has_local_points(&self, values: &Values) -> bool {
        self.can(Ability::Vehicles)
            && self.keys.contains(&Key::INTERACTION)
            && Interaction::of(values) == Interaction::Local
    }

    /// The role of its acceleration, if users type that.
    pub fn role(&self) -> Option<Role> {
        self.equations.iter().find_map(|line| if let Line::Typed(role) = line { Some(*role) } else { None })
    }

    /// Whether the key `diagram` has an effect.
    pub fn takes_diagram(&self, values: &Values) -> bool {
        self.equilibrium == Equilibrium::Given && self.role().is_none_or(|role| role.mentions(values, &["Ve", "dVe"]))
    }

    /// The formulas that it reads.
    pub fn roles(&self, values: &Values) -> impl Iterator<Item = Role> + use<> {
        let is_chosen = |role: Role| values.get(role.choice().0) == role.choice().1;
        let speed = is_chosen(Role::Speed) && self.takes_diagram(values);
        let passing = is_chosen(Role::Passing) && self.equilibrium_keys(values).contains(&Key::PASSING_LAW);
        [self.role(), speed.then_some(Role::Speed), passing.then_some(Role::Passing)].into_iter().flatten()
    }

    /// The keys that shape the equilibrium, besides l, V₀ and those that a formula names.
    fn equilibrium_keys(&self, values: &Values) -> &'static [Key] {
        match self.equilibrium {
            Equilibrium::Given if !self.takes_diagram(values) => &[],
            Equilibrium::Given if values.get(Key::DIAGRAM) == DiagramKind::Triangular.into() => &[Key::CAPACITY],
            Equilibrium::Given if values.get(Key::DIAGRAM) != DiagramKind::Kinetic.into() => &[],
            Equilibrium::Kinetic | Equilibrium::Given => KINETIC_KEYS,
            Equilibrium::Own(keys) => keys,
        }
    }

    pub fn is_shaped_by(&self, key: Key, values: &Values) -> bool {
        [Key::VEHICLE_LENGTH, Key::DESIRED_SPEED].contains(&key)
            || self.equilibrium_keys(values).contains(&key)
            || self.roles(values).any(|role| role.depends_on(key, values))
    }

    pub fn reads(&self, key: Key, values: &Values) -> bool {
        self.is_shaped_by(key, values)
            || self.keys.contains(&key)
            || ([Key::DIAGRAM, Key::SPEED_FORMULA].contains(&key) && self.takes_diagram(values))
    }
}

impl PartialEq for Descriptor {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Descriptor {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name)
    }
}
