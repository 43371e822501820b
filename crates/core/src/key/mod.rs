//! What users can set. Each key is declared once, by [`keys!`] in the file that reads it. Files,
//! `--set`, sliders, sweeps and the reference page all follow from that.

mod parameter;
mod spec;
mod value;
mod values;

use crate::language::{say, tr};
pub use parameter::Parameter;
pub use spec::{Group, Kind, Need, Spec, Unit};
pub use value::{Unfit, Value};
pub use values::Values;

#[derive(Clone, Copy)]
pub struct Key(pub &'static Spec);

/// Declares constants of [`Key`], and after `list` also a list of them. A line is
/// `CONSTANT "name" "label" "symbol" Unit, Group, kind(…) => NEED, "help";`, where the need may be left out.
macro_rules! keys {
    (list $list:ident; $($key:ident $name:literal $label:literal $symbol:literal $unit:ident, $group:ident,
        $kind:ident $range:tt $(=> $need:ident)?, $help:literal;)+) => {
        pub const $list: &[$crate::key::Key] = &[$($crate::key::Key::$key),+];
        keys! { $($key $name $label $symbol $unit, $group, $kind $range $(=> $need)?, $help;)+ }
    };
    ($($key:ident $name:literal $label:literal $symbol:literal $unit:ident, $group:ident,
        $kind:ident $range:tt $(=> $need:ident)?, $help:literal;)+) => {
        impl $crate::key::Key {
            $(pub const $key: Self = Self(&$crate::key::Spec {
                name: $name,
                label: $label,
                feature: None,
                link: None,
                symbol: $symbol,
                unit: $crate::key::Unit::$unit,
                kind: $crate::key::Kind::$kind $range,
                need: [$(Some($need),)? None][0],
                group: $crate::key::Group::$group,
                help: $help,
            });)+
        }
    };
}
pub(crate) use keys;

/// Declares an enum whose values users choose by name.
macro_rules! named_choices {
    ($(#[$doc:meta])* $name:ident { $($(#[$mark:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$mark])* $variant),+ }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            #[allow(dead_code)]
            pub const NAMES: &[&str] = &[$($text),+];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl From<$name> for $crate::key::Value {
            fn from(choice: $name) -> Self {
                choice.name().into()
            }
        }
    };
}
pub(crate) use named_choices;

impl Key {
    pub fn spec(self) -> &'static Spec {
        self.0
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// In the spoken language.
    pub fn label(self) -> String {
        let (Spec { name, feature, link, .. }, label) = (self.spec(), tr(self.spec().label));
        let own = match (feature, name.split('.').next()) {
            (None, _) => label.to_owned(),
            (Some(number), Some("demand")) => say!("{label} (trips {number})", label, number),
            (Some(number), Some("turns")) => say!("{label} (turn {number})", label, number),
            (Some(number), Some("signals")) => say!("{label} (phase {number})", label, number),
            (Some(number), _) => say!("{label} (feature {number})", label, number),
        };
        own + &link.filter(|owner| !owner.is_empty()).map_or(String::new(), |owner| format!(": {owner}"))
    }

    /// Whether it can change while the traffic runs.
    pub fn is_live(self) -> bool {
        !matches!(self.spec().group, Group::Start | Group::Output)
    }

    pub fn default_value(self) -> Value {
        match self.spec().kind {
            Kind::Number { default, .. } | Kind::Count { default, .. } => default.into(),
            Kind::Choice(names) => names[0].into(),
            Kind::Switch => true.into(),
            Kind::Formula(text) => text.into(),
        }
    }

    /// The range of its slider, if it is a number.
    pub fn slider_range(self) -> Option<(f64, f64)> {
        match self.spec().kind {
            Kind::Number { slider, .. } | Kind::Count { slider, .. } => Some(slider),
            Kind::Choice(_) | Kind::Switch | Kind::Formula(_) => None,
        }
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl std::fmt::Debug for Key {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}
