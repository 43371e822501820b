//! The traffic models: one file each, listed here. All quantities are in SI and per lane.

mod arz;
mod diagram;
mod gas_kinetic;
mod gkt;
mod laws;
mod lwr;
mod parameters;
mod payne;

pub use diagram::{Capacity, DiagramKind};
pub use laws::*;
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
});

impl ModelKind {
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Whether variance and covariance are fields of their own.
    pub fn is_gas_kinetic(self) -> bool {
        matches!(self, Self::NavierStokes | Self::Euler)
    }

    /// Whether the equilibrium speed comes from the `diagram` key.
    pub fn takes_diagram(self) -> bool {
        !self.is_gas_kinetic() && self != Self::Gkt
    }

    pub fn has_speed_equation(self) -> bool {
        !matches!(self, Self::Lwr | Self::LwrDiffusion)
    }
}

/// A model with its parameters. It dereferences to its [`Laws`].
#[derive(Clone, Debug)]
pub enum Model {
    GasKinetic(gas_kinetic::GasKinetic),
    Lwr(lwr::Lwr),
    Payne(payne::PayneFamily),
    Arz(arz::Arz),
    Gkt(gkt::Gkt),
}

/// Evaluates `$body` with the model's concrete [`Equations`], so that its loops are compiled for them.
macro_rules! with_equations {
    ($model:expr, $equations:ident => $body:expr) => {
        match $model {
            $crate::model::Model::GasKinetic($equations) => $body,
            $crate::model::Model::Lwr($equations) => $body,
            $crate::model::Model::Payne($equations) => $body,
            $crate::model::Model::Arz($equations) => $body,
            $crate::model::Model::Gkt($equations) => $body,
        }
    };
}
pub(crate) use with_equations;

impl Model {
    pub fn new(parameters: &Parameters) -> Self {
        use ModelKind::*;
        match parameters.kind {
            NavierStokes | Euler => Self::GasKinetic(gas_kinetic::GasKinetic::new(parameters)),
            Lwr | LwrDiffusion => Self::Lwr(lwr::Lwr::new(parameters)),
            Payne | Phillips | Kuhne | KernerKonhauser => Self::Payne(payne::PayneFamily::new(parameters)),
            Arz => Self::Arz(arz::Arz::new(parameters)),
            Gkt => Self::Gkt(gkt::Gkt::new(parameters)),
        }
    }
}

impl std::ops::Deref for Model {
    type Target = dyn Laws;

    fn deref(&self) -> &Self::Target {
        with_equations!(self, equations => equations)
    }
}
