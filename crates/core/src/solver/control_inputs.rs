//! What controls, slow vehicles and junctions ask of a solver for its next step.

use super::composition::Composition;
use crate::model::State;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ControlInputs {
    /// The entry of each meter, and its rate over all lanes.
    pub meters: Vec<(usize, f64)>,
    pub caps: Vec<Cap>,
    pub ends: Ends,
}

/// A face beside a slow vehicle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cap {
    pub face: usize,
    /// Over all lanes.
    pub most: f64,
    /// The traffic that follows the vehicle, at its speed.
    pub following: State,
}

/// Where a road has none, its own entrance or exit decides.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ends {
    pub inflow: Option<Crossing>,
    pub outflow: Option<Crossing>,
}

/// What a junction sends across one end of a road. It is within the road's supply or demand.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Crossing {
    /// Vehicles a second, over all lanes.
    pub flow: f64,
    pub composition: Composition,
    /// The traffic on the junction's other side.
    pub beyond: State,
    /// The traffic on the other side, at the very face.
    pub edge: State,
    /// The traffic on the other side, once viscosity and conduction have evened it out on its own side.
    pub predicted: State,
}
