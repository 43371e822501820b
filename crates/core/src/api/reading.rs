//! What a program can read of a run. The names and the units are those of the commands' columns.

use super::{Error, public};
use crate::Simulation;
use crate::sim::{CLASS_NAMES, Reading, Snapshot};
use crate::units::{KMH, PER_H, PER_KM};
use std::ops::Range;

/// The traffic at one moment, with one entry for each cell.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fields {
    /// The cell's centre, from the start of the road or the link.
    pub x_m: Vec<f64>,
    /// The density of one lane.
    pub density_per_km: Vec<f64>,
    /// The mean speed. An empty cell has the desired speed.
    pub speed_kmh: Vec<f64>,
    /// The flow of one lane.
    pub flow_per_h: Vec<f64>,
    /// The standard deviation of speeds, √Θ.
    pub speed_std_kmh: Vec<f64>,
    /// The covariance of speed and desired speed.
    pub covariance_kmh2: Vec<f64>,
    /// The number of lanes. It is fractional where one begins or ends.
    pub lanes: Vec<f64>,
}

/// One vehicle of a microscopic model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// Its number, by which [`Event::Drive`](crate::Event::Drive) names it.
    pub vehicle: u32,
    /// The position of its front. On links in a row, it counts from the start of the first.
    pub x_m: f64,
    /// Its speed.
    pub speed_kmh: f64,
    /// Lanes count from 1 on the left.
    pub lane: u32,
    /// Either `car` or `truck`.
    pub class: &'static str,
}

/// What one detector measured in one interval.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DetectorReading {
    /// The end of the interval.
    pub t_s: f64,
    /// The detector's position, from the start of the road or its link.
    pub x_m: f64,
    /// The mean density of one lane.
    pub density_per_km: f64,
    /// The mean speed, if any vehicle was there.
    pub speed_kmh: Option<f64>,
    /// The flow of one lane.
    pub flow_per_h: f64,
    /// The number of lanes there.
    pub lanes: f64,
    /// The length of the interval.
    pub interval_s: f64,
    /// The detector's link, in a network.
    pub link: Option<String>,
}

impl Fields {
    fn of(now: &Snapshot, cells: Range<usize>) -> Self {
        let field = |value: fn(&crate::model::State) -> f64| now.states[cells.clone()].iter().map(value).collect();
        Self {
            x_m: (0..cells.len()).map(|cell| now.road.centre(cell)).collect(),
            density_per_km: field(|state| state.density / PER_KM),
            speed_kmh: field(|state| state.speed / KMH),
            flow_per_h: field(|state| state.flow() / PER_H),
            speed_std_kmh: field(|state| state.variance.max(0.0).sqrt() / KMH),
            covariance_kmh2: field(|state| state.covariance / (KMH * KMH)),
            lanes: now.road.lanes[cells].to_vec(),
        }
    }
}

impl Simulation {
    /// The traffic on the road now. For a network it is that along its `route`.
    pub fn fields(&self) -> Fields {
        Fields::of(self.now(), 0..self.now().states.len())
    }

    /// The traffic on one link of a network now.
    ///
    /// ```
    /// # use jamlab_core as jamlab;
    /// let mut simulation = jamlab::Simulation::new(&jamlab::Scenario::load("merge")?)?;
    /// simulation.advance_to(900.0)?;
    /// assert_eq!(simulation.link("east")?.flow_per_h[0].round(), 1800.0);
    /// # Ok::<(), jamlab::Error>(())
    /// ```
    pub fn link(&self, name: &str) -> Result<Fields, Error> {
        let (now, cells) = self.link_at(self.setup.link_named(name).map_err(public)?);
        Ok(Fields::of(&now, cells))
    }

    /// Every vehicle on the road now, by number. A fluid or a kinetic model has none.
    pub fn vehicles(&self) -> Vec<Vehicle> {
        let vehicle = |own: &crate::solver::Vehicle| Vehicle {
            vehicle: own.number,
            x_m: own.front,
            speed_kmh: own.speed / KMH,
            lane: u32::from(own.lane) + 1,
            class: CLASS_NAMES[usize::from(own.is_truck)],
        };
        let mut all: Vec<Vehicle> = self.now().singles.iter().flat_map(|singles| singles.iter().map(vehicle)).collect();
        all.sort_unstable_by_key(|own| own.vehicle);
        all
    }

    /// All that the detectors have measured so far, the oldest first. Each gives a reading every `detector_interval_s`.
    pub fn detectors(&self) -> Vec<DetectorReading> {
        let reading = |(link, own): (Option<usize>, Reading)| DetectorReading {
            t_s: own.time,
            x_m: own.position,
            density_per_km: own.density / PER_KM,
            speed_kmh: own.speed.map(|speed| speed / KMH),
            flow_per_h: own.flow / PER_H,
            lanes: own.lanes,
            interval_s: own.interval,
            link: link.map(|link| self.setup.links[link].name.clone()),
        };
        self.readings_since(f64::MIN).into_iter().map(reading).collect()
    }
}
