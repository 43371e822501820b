//! Running a scenario. The commands and the window drive the same [`Simulation`].

mod cars;
mod edits;
mod extremes;
mod followed;
mod history;
mod measurements;
mod network;
mod parts;
mod pattern;
mod player;
mod readout;
mod recorder;
mod run;
mod simulation;
pub mod soak;
mod summary;
mod thread;
mod tracer;
mod tracer_particles;
mod trajectories;
mod travel_time;

mod controls;
mod counting;
mod delay;
mod fleet;
mod ramp_meters;
mod slow_vehicles;
mod wave_speed;

pub use cars::{Car, CarId, Traffic};
pub use counting::Counts;
pub use followed::Followed;
pub use history::{Field, History, KEPT_TIME, News, point_of};
pub use measurements::Reading;
pub use network::Overview;
pub use parts::{CLASS_NAMES, Part, Split};
pub use pattern::{Pattern, Regime};
#[cfg(test)]
pub use player::Player;
pub use player::{Command, Frame};
pub use readout::{Readout, TRACE};
pub use recorder::{COLUMN_INTERVAL, Column};
#[cfg(test)]
pub use run::Run;
pub use simulation::{Simulation, Snapshot};
pub use summary::{LaneSummary, LinkSummary, Summary};
pub use thread::SolverThread;
pub use trajectories::{Trajectories, Waypoint};
