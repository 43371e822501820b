//! What controls and slow vehicles ask of a solver for its next step.

use crate::model::State;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Orders {
    /// The entry of each meter, and its rate over all lanes.
    pub meters: Vec<(usize, f64)>,
    pub caps: Vec<Cap>,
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
