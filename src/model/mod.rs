//! The traffic models: one file each, listed here. All quantities are in SI and per lane.

mod arz;
mod diagram;
mod gas_kinetic;
mod gkt;
pub mod kinetic;
mod laws;
mod local;
mod lwr;
mod measured;
mod parameters;
mod payne;

pub use diagram::{Capacity, DiagramKind};
pub use laws::*;
pub use local::LocalDiagram;
pub use measured::Measured;
pub use parameters::{GktParameters, Parameters, Passing, PassingLaw};

/// Declares an enum whose values users choose by name.
macro_rules! named_choices {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            #[allow(dead_code)]
            pub const NAMES: &[&str] = &[$($text),+];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl From<$name> for $crate::scenario::Value {
            fn from(choice: $name) -> Self {
                choice.name().into()
            }
        }
    };
}
pub(crate) use named_choices;

named_choices!(ModelKind {
    NavierStokes = "navier-stokes",
    Euler = "euler",
    Lwr = "lwr",
    LwrDiffusion = "lwr-diffusion",
    Payne = "payne",
    Phillips = "phillips",
    Kuhne = "kuhne",
    KernerKonhauser = "kerner-konhauser",
    Arz = "arz",
    Gkt = "gkt",
    Prigogine = "prigogine",
    PaveriFontana = "paveri-fontana",
    PaveriFontanaReduced = "paveri-fontana-reduced",
});

impl ModelKind {
    /// Whether variance and covariance are fields of their own.
    pub fn is_gas_kinetic(self) -> bool {
        matches!(self, Self::NavierStokes | Self::Euler)
    }

    /// Whether it follows the whole distribution of speeds.
    pub fn is_kinetic(self) -> bool {
        matches!(self, Self::Prigogine | Self::PaveriFontana | Self::PaveriFontanaReduced)
    }

    /// Whether the equilibrium speed comes from the `diagram` key.
    pub fn takes_diagram(self) -> bool {
        !self.is_gas_kinetic() && !self.is_kinetic() && self != Self::Gkt
    }

    pub fn has_speed_equation(self) -> bool {
        !matches!(self, Self::Lwr | Self::LwrDiffusion)
    }
}

/// A model with its parameters. It dereferences to its [`Laws`].
#[derive(Clone, Debug)]
pub enum Model {
    GasKinetic(gas_kinetic::GasKinetic<{ gas_kinetic::WHOLE_EXPONENT }>),
    GeneralGasKinetic(gas_kinetic::GasKinetic<{ gas_kinetic::ANY_EXPONENT }>),
    MeasuredGasKinetic(gas_kinetic::GasKinetic<{ gas_kinetic::ANY_LAW }>),
    Lwr(lwr::Lwr),
    Payne(payne::PayneFamily),
    Arz(arz::Arz),
    Gkt(gkt::Gkt),
    Kinetic(kinetic::Kinetic),
}

/// Evaluates `$body` with the model's concrete [`Equations`], so that its loops are compiled for them.
/// A kinetic model has none, and takes the second arm.
macro_rules! with_equations {
    ($model:expr, $equations:ident => $body:expr, $kinetic:pat => $other:expr) => {
        match $model {
            $crate::model::Model::GasKinetic($equations) => $body,
            $crate::model::Model::GeneralGasKinetic($equations) => $body,
            $crate::model::Model::MeasuredGasKinetic($equations) => $body,
            $crate::model::Model::Lwr($equations) => $body,
            $crate::model::Model::Payne($equations) => $body,
            $crate::model::Model::Arz($equations) => $body,
            $crate::model::Model::Gkt($equations) => $body,
            $crate::model::Model::Kinetic($kinetic) => $other,
        }
    };
}
pub(crate) use with_equations;

impl Model {
    pub fn new(parameters: &Parameters) -> Self {
        use ModelKind::*;
        match parameters.kind {
            NavierStokes | Euler if parameters.passing.law == PassingLaw::Measured => {
                Self::MeasuredGasKinetic(gas_kinetic::GasKinetic::new(parameters))
            }
            NavierStokes | Euler if !parameters.passing.is_simple() => {
                Self::GeneralGasKinetic(gas_kinetic::GasKinetic::new(parameters))
            }
            NavierStokes | Euler => Self::GasKinetic(gas_kinetic::GasKinetic::new(parameters)),
            Lwr | LwrDiffusion => Self::Lwr(lwr::Lwr::new(parameters)),
            Payne | Phillips | Kuhne | KernerKonhauser => Self::Payne(payne::PayneFamily::new(parameters)),
            Arz => Self::Arz(arz::Arz::new(parameters)),
            Gkt => Self::Gkt(gkt::Gkt::new(parameters)),
            Prigogine | PaveriFontana | PaveriFontanaReduced => Self::Kinetic(kinetic::Kinetic::new(parameters)),
        }
    }

    pub fn as_kinetic(&self) -> Option<&kinetic::Kinetic> {
        with_equations!(self, _fluid => None, kinetic => Some(kinetic))
    }
}

impl std::ops::Deref for Model {
    type Target = dyn Laws;

    fn deref(&self) -> &Self::Target {
        with_equations!(self, equations => equations, kinetic => kinetic)
    }
}
