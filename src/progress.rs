//! How long work reports its progress, and is cancelled.

use crate::fault::{Failure, Fault};
/// Is told the share that is done, or NaN if that is unknown, and answers whether to go on.
pub type Progress<'a> = &'a (dyn Fn(f64) -> bool + Sync);

pub fn cancelled() -> Fault {
    Fault::from(Failure::Cancelled)
}
