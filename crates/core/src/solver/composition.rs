//! What a flow is made of. A junction mixes compositions without knowing what their entries mean.

/// The entries are the vehicle classes.
pub const ENTRIES: usize = 2;
pub const TRUCKS: usize = 1;

/// The share of each entry in a flow. Those of a flow of zero may all be zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Composition(pub [f64; ENTRIES]);

impl Composition {
    pub fn with_trucks(share: f64) -> Self {
        Self([1.0 - share, share])
    }

    /// The composition of several flows together.
    pub fn mixed(flows: impl Iterator<Item = (f64, Self)> + Clone) -> Self {
        let total = flows.clone().map(|(flow, _)| flow).sum::<f64>().max(f64::MIN_POSITIVE);
        Self(std::array::from_fn(|entry| flows.clone().map(|(flow, own)| flow * own.0[entry]).sum::<f64>() / total))
    }
}
