//! Running a scenario. The commands and the window drive the same [`Simulation`].

mod edits;
mod network;
mod parts;
mod playback;
mod simulation;
mod snapshot;
pub mod soak;
mod tracing;

mod control;
mod measuring;

pub use measuring::counting::Counts;
pub use measuring::extremes::Census;
pub use measuring::measurements::Reading;
pub use measuring::pattern::{Pattern, Regime};
pub use measuring::readout::{Readout, TRACE};
pub use measuring::summary::{GridlockSummary, LaneSummary, LinkSummary, Summary, TripSummary};
pub use network::{Gridlock, LinkTraffic, Overview, TripFigures};
pub use parts::{CLASS_NAMES, Part, Split};
pub use playback::history::{Field, History, KEPT_TIME, Recording, point_of};
pub use playback::player::Player;
pub use playback::player::{Command, Frame};
pub use playback::recorder::{COLUMN_INTERVAL, Column};
pub use playback::run::Run;
pub use playback::thread::SolverThread;
pub use simulation::Simulation;
pub use snapshot::Snapshot;
pub use tracing::cars::{Car, CarId, Traffic};
pub use tracing::followed::Followed;
pub use tracing::trajectories::{Trajectories, Waypoint};
