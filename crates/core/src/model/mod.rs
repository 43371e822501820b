//! The traffic models: one file each, listed here. All quantities are in SI and per lane.

mod ability;
mod descriptor;
mod diagram;
mod fluid;
mod lane_changing;
mod laws;
mod local;
mod measured;
mod mixture;
mod parameters;
mod triangle;

pub use ability::{Abilities, Ability};
pub use descriptor::*;
pub use diagram::{Capacity, Diagram, DiagramKind};
pub use fluid::{Cells, Faces, Fluid, Grid, Loops, Rates, Update};
pub use lane_changing::{LANE_KEYS, LaneModel, LaneRules, PerceivedLane, mixture_of_lane};
pub use laws::*;
pub use local::{CRITICAL_MARGIN, LocalDiagram};
pub use measured::Measured;
pub use mixture::{Mix, Mixture, TRUCK_KEYS, blend};
pub use parameters::{KINETIC_KEYS, Parameters, Passing, PassingLaw, SHARED_KEYS};
pub use triangle::Triangle;

use crate::key::{Key, keys};
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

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
    speed_gradient: SPEED_GRADIENT;
    single: PARTICLES, IDM, OPTIMAL_VELOCITY, NAGEL_SCHRECKENBERG;
    full_velocity_difference: FULL_VELOCITY_DIFFERENCE;
    custom: CUSTOM_FLUID, CUSTOM_FOLLOWING;
}

/// What to suggest to a user who needs a model that takes a diagram.
pub const USUAL_WITH_DIAGRAM: &Descriptor = &lwr::LWR;

/// The fluid that the paper derives from the kinetic equations.
pub const USUAL_FLUID: &Descriptor = &gas_kinetic::NAVIER_STOKES;

keys! {
    MODEL "model" "Model" "" One, Main, choice(MODEL_NAMES),
        "The equations that are solved.";
}

/// The keys that the descriptors name. Some come more than once.
pub fn own_keys() -> impl Iterator<Item = Key> {
    let of_equilibrium = |model: &Descriptor| if let Equilibrium::Own(keys) = model.equilibrium { keys } else { &[] };
    MODELS.iter().flat_map(move |model| model.keys.iter().chain(of_equilibrium(model))).copied()
}

/// Whether any model reads `key`.
pub fn reads(key: Key) -> bool {
    static NAMES: LazyLock<BTreeSet<&str>> = LazyLock::new(|| {
        SHARED_KEYS.iter().chain(custom::FORMULA_KEYS).copied().chain(own_keys()).map(Key::name).collect()
    });
    NAMES.contains(key.name())
}

/// A model with its parameters. It dereferences to its [`Laws`].
pub enum Model {
    Fluid(Arc<dyn Fluid>),
    Kinetic(Box<kinetic::Kinetic>),
    Single(Arc<dyn single::Driver>),
}

impl Model {
    pub fn new(parameters: &Parameters) -> Self {
        (parameters.model.build)(parameters)
    }

    /// Compiles the loops for these equations.
    fn fluid<E: Equations<N>, const N: usize>(equations: E) -> Self {
        Self::Fluid(Arc::new(fluid::Compiled::<E, N, false>(equations, None)))
    }

    /// A fluid with a second set of loops, in which each cell has its own [`Mix`].
    fn mixable_fluid<E: Equations<N>, const N: usize>(equations: E) -> Self {
        let mixed = Arc::new(fluid::Compiled::<E, N, true>(equations.clone(), None));
        Self::Fluid(Arc::new(fluid::Compiled::<E, N, false>(equations, Some(mixed))))
    }

    pub fn as_kinetic(&self) -> Option<&kinetic::Kinetic> {
        if let Self::Kinetic(kinetic) = self { Some(kinetic) } else { None }
    }
}

impl std::ops::Deref for Model {
    type Target = dyn Laws;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Fluid(fluid) => fluid.laws(),
            Self::Kinetic(kinetic) => &**kinetic,
            Self::Single(driver) => &**driver,
        }
    }
}
