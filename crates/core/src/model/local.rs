//! The fundamental diagram Q(ρ) at one place, and what follows from it for each lane:
//!
//! ```text
//! demand   D(ρ) = the largest Q at or below ρ: its flow when free, its capacity when congested
//! supply   S(ρ) = the largest Q at or above ρ: its capacity when free, its flow when congested
//! ```

use super::{Capacity, Laws, Site, State, Triangle};
use crate::numerics::curve::Curve;
use crate::numerics::roots::{boundary, peak};

const INTERVALS: usize = 256;
/// Within one interval, enough for ten digits.
const SECANT_STEPS: usize = 4;
/// Traffic at capacity is not congested, from whichever side it comes.
pub const CRITICAL_MARGIN: f64 = 1.01;

/// Tables, since a step has no time for root searches.
#[derive(Clone, Debug)]
pub struct LocalDiagram {
    pub capacity: Capacity,
    speed: Curve,
    variance: Curve,
    /// Density and flow of each hump. A measured diagram can have several.
    humps: Vec<(f64, f64)>,
    /// Density and demand, up to capacity.
    free_branch: Vec<(f64, f64)>,
    /// In place of the table of speeds, which rounds its corner.
    triangle: Option<Triangle>,
    trucks: f64,
}

impl LocalDiagram {
    pub fn new(laws: &dyn Laws, vehicle_length: f64, site: Site) -> Self {
        let equilibrium = |density: f64| laws.equilibrium_at(density, site);
        let triangle = laws.sole_diagram().and_then(|diagram| diagram.triangle(site));
        let capacity = match triangle {
            Some(exact) => {
                Capacity { flow: exact.capacity(), density: exact.critical_density(), jam_density: exact.jam_density }
            }
            None => Capacity::of_curve(|density| equilibrium(density).speed, vehicle_length),
        };
        let spacing = capacity.jam_density / INTERVALS as f64;
        let nodes: Vec<State> = (0..=INTERVALS).map(|node| equilibrium(node as f64 * spacing)).collect();
        let table = |field: fn(&State) -> f64| Curve::through(nodes.iter().map(field).collect(), spacing, 0.0);
        let is_hump = |near: &&[State]| near[1].flow() > near[0].flow().max(near[2].flow());
        let humps = nodes.windows(3).filter(is_hump).map(|near| (near[1].density, near[1].flow()));
        let mut diagram = Self {
            capacity,
            speed: table(|state| state.speed),
            variance: table(|state| state.variance),
            humps: humps.chain([(capacity.density, capacity.flow)]).collect(),
            free_branch: Vec::new(),
            trucks: nodes[0].trucks,
            triangle,
        };
        let free = nodes.iter().map(|node| node.density).take_while(|&density| density < capacity.density);
        diagram.free_branch =
            free.chain([capacity.density]).map(|density| (density, diagram.demand(density))).collect();
        diagram
    }

    fn speed(&self, density: f64) -> f64 {
        self.triangle.map_or_else(|| self.speed.value(density), |triangle| triangle.speed(density))
    }

    pub fn equilibrium(&self, density: f64) -> State {
        State { trucks: self.trucks, ..State::new(density, self.speed(density), self.variance.value(density)) }
    }

    fn flow(&self, density: f64) -> f64 {
        let flow = if density < self.capacity.jam_density { density * self.speed(density) } else { 0.0 };
        flow.min(self.capacity.flow).max(0.0)
    }

    pub fn demand(&self, density: f64) -> f64 {
        self.humps.iter().filter(|hump| hump.0 <= density).fold(self.flow(density), |most, hump| most.max(hump.1))
    }

    pub fn supply(&self, density: f64) -> f64 {
        self.humps.iter().filter(|hump| hump.0 >= density).fold(self.flow(density), |most, hump| most.max(hump.1))
    }

    pub fn is_triangular(&self) -> bool {
        self.triangle.is_some()
    }

    /// Denser traffic is congested.
    pub fn queue_density(&self) -> f64 {
        CRITICAL_MARGIN * self.capacity.density
    }

    pub fn is_congested(&self, density: f64) -> bool {
        density > self.queue_density()
    }

    /// The free traffic that carries `flow`, or as much of it as there is room for.
    pub fn free_traffic(&self, flow: f64) -> State {
        let next = self.free_branch.partition_point(|point| point.1 < flow);
        if next == 0 || next == self.free_branch.len() {
            return self.equilibrium(if next == 0 { 0.0 } else { self.capacity.density });
        }
        let (mut old, mut new) = (self.free_branch[next - 1], self.free_branch[next]);
        let (lowest, highest) = (old.0, new.0);
        for _ in 0..SECANT_STEPS {
            if new.1 != old.1 {
                let density = (new.0 + (flow - new.1) * (new.0 - old.0) / (new.1 - old.1)).clamp(lowest, highest);
                (old, new) = (new, (density, self.flow(density)));
            }
        }
        self.equilibrium(new.0)
    }

    /// The congested traffic that moves at `speed`, if it can be that fast.
    pub fn queue(&self, speed: f64) -> Option<State> {
        let Capacity { density, jam_density, .. } = self.capacity;
        let is_faster = |density: f64| self.speed(density) > speed;
        is_faster(density).then(|| self.equilibrium(boundary(density, 0.99 * jam_density, 24, is_faster)))
    }

    /// The traffic ahead of and behind a vehicle of this `speed`, which can be passed on a `share` of the
    /// lanes. `None` if nobody is faster. Both lie where Q − vρ is that share of its largest value.
    pub fn around_vehicle(&self, speed: f64, share: f64) -> Option<[State; 2]> {
        let passing = |density: f64| self.flow(density) - speed * density;
        let best = peak(0.0, self.capacity.density, passing);
        let allowed = share * Some(passing(best)).filter(|&most| most > 0.0)?;
        let ahead = if share > 0.0 { boundary(0.0, best, 40, |density| passing(density) < allowed) } else { 0.0 };
        let behind = boundary(best, self.capacity.jam_density, 40, |density| passing(density) > allowed);
        Some([ahead, behind].map(|density| self.equilibrium(density)))
    }
}
