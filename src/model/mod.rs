//! The traffic models: one file each, listed here. All quantities are in SI and per lane.

mod descriptor;
mod diagram;
mod laws;
mod local;
mod measured;
mod parameters;

pub use descriptor::*;
pub use diagram::{Capacity, DiagramKind};
pub use laws::*;
pub use local::LocalDiagram;
pub use measured::Measured;
pub use parameters::{KINETIC_KEYS, Parameters, Passing, PassingLaw, SHARED_KEYS};

use crate::key::{Key, keys};

/// Declares each file, and lists its descriptors.
macro_rules! models {
    ($($file:ident: $($model:ident),+;)+) => {
        $(pub mod $file;)+
        pub const MODELS: &[&Descriptor] = &[$($(&$file::$model,)+)+];
        pub const MODEL_NAMES: &[&str] = &[$($($file::$model.name,)+)+];
    };
}

// The first is the default. A lesson can ask for a model by its place, so a new one goes last.
models! {
    gas_kinetic: NAVIER_STOKES, EULER;
    lwr: LWR, LWR_DIFFUSION;
    payne: PAYNE, PHILLIPS, KUHNE, KERNER_KONHAUSER;
    arz: ARZ;
    gkt: GKT;
    kinetic: PRIGOGINE, PAVERI_FONTANA, PAVERI_FONTANA_REDUCED;
}

/// What to suggest to a user who needs a model that takes a diagram, or one with a distribution of speeds.
pub const USUAL_WITH_DIAGRAM: &Descriptor = &lwr::LWR;
pub const USUAL_KINETIC: &Descriptor = &kinetic::PAVERI_FONTANA;
/// The fluid that the paper derives from the kinetic equations.
pub const USUAL_FLUID: &Descriptor = &gas_kinetic::NAVIER_STOKES;

keys! {
    MODEL "model" "Model" "" One, Main, choice(MODEL_NAMES),
        "The equations that are solved.";
}

/// The keys that the descriptors name. Some come more than once.
pub fn own_keys() -> impl Iterator<Item = Key> {
    let of_steady_state = |model: &Descriptor| if let Steady::Own(keys) = model.steady { keys } else { &[] };
    MODELS.iter().flat_map(move |model| model.keys.iter().chain(of_steady_state(model))).copied()
}

/// Whether any model reads `key`.
pub fn reads(key: Key) -> bool {
    SHARED_KEYS.contains(&key) || own_keys().any(|own| own == key)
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
    Kinetic(Box<kinetic::Kinetic>),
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
        (parameters.model.build)(parameters)
    }

    pub fn as_kinetic(&self) -> Option<&kinetic::Kinetic> {
        with_equations!(self, _fluid => None, kinetic => Some(kinetic))
    }
}

impl std::ops::Deref for Model {
    type Target = dyn Laws;

    fn deref(&self) -> &Self::Target {
        with_equations!(self, equations => equations, kinetic => &**kinetic)
    }
}
