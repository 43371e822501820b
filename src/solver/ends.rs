//! The faces at which something other than the traffic sets the flow: entrance, exit and gates.

use crate::model::{Capacity, Equations, FaceFlux, Laws, Site, State};
use crate::numerics::curve::Curve;
use crate::numerics::lanewise::each;
use crate::numerics::roots::boundary;

const INTERVALS: usize = 128;

/// The model's equilibrium as tables, since a step has no time for its root searches.
#[derive(Clone)]
pub struct Ends {
    pub capacity: Capacity,
    speed: Curve,
    variance: Curve,
    /// The queue beyond the exit, if one is given.
    queue: Option<State>,
}

impl Ends {
    pub fn new(laws: &dyn Laws, vehicle_length: f64) -> Self {
        let capacity = Capacity::of(laws, vehicle_length);
        let table = |field: fn(State) -> f64| {
            Curve::sample(capacity.jam_density, INTERVALS, 0.0, |density| field(laws.equilibrium(density)))
        };
        Self { capacity, speed: table(|state| state.speed), variance: table(|state| state.variance), queue: None }
    }

    fn equilibrium(&self, density: f64) -> State {
        State::new(density, self.speed.value(density), self.variance.value(density))
    }

    /// Lets in as much of `offer` as the first cell can take. Free traffic arrives in equilibrium.
    /// In a queue information runs upstream, so the traffic outside is taken to be the same.
    pub fn entrance<E: Equations<N>, const N: usize>(
        &self,
        equations: &E,
        offer: f64,
        first: State,
        site: Site,
    ) -> FaceFlux<N> {
        let (flow, outside) = if first.density > self.capacity.density {
            let supply =
                if first.density < self.capacity.jam_density { self.equilibrium(first.density).flow() } else { 0.0 };
            (offer.min(supply.max(0.0)), first)
        } else {
            let flow = offer.min(self.capacity.flow);
            let density =
                boundary(0.0, self.capacity.density, 40, |density| density * self.speed.value(density) < flow);
            (flow, self.equilibrium(density))
        };
        let outside = equations.state(equations.conserved(outside, site), site);
        with_flow(equations, equations.face(outside, first, site), flow, outside, site)
    }

    /// Only congested traffic sends information upstream, so a free speed beyond the exit is no queue.
    pub fn set_exit_speed(&mut self, speed: Option<f64>) {
        let Capacity { density, jam_density, .. } = self.capacity;
        let queued = |speed: f64| {
            self.equilibrium(boundary(density, 0.99 * jam_density, 24, |density| self.speed.value(density) > speed))
        };
        self.queue = speed.filter(|&speed| speed < self.speed.value(density)).map(queued);
    }

    /// Free traffic leaves as it comes, and a queue discharges onto a road at capacity.
    pub fn beyond(&self, last: State) -> State {
        self.queue.unwrap_or(if last.density > self.capacity.density {
            self.equilibrium(self.capacity.density)
        } else {
            last
        })
    }

    pub fn exit<E: Equations<N>, const N: usize>(&self, equations: &E, last: State, site: Site) -> FaceFlux<N> {
        let outside = equations.state_of_profile(equations.profile(self.beyond(last)), site);
        let crossing = equations.face(last, outside, site);
        let flow = crossing.flux[0].max(0.0);
        let free = with_flow(equations, crossing, flow, last, site);
        match self.queue {
            Some(queue) => narrow(equations, free, queue.flow(), last, outside, site),
            None => free,
        }
    }
}

fn with_flow<E: Equations<N>, const N: usize>(
    equations: &E,
    crossing: FaceFlux<N>,
    flow: f64,
    state: State,
    site: Site,
) -> FaceFlux<N> {
    let carried = equations.per_vehicle(state, site);
    let mut flux = each(|k| crossing.flux[k] + (flow - crossing.flux[0]) * carried[k]);
    flux[0] = flow;
    FaceFlux { flux, ..crossing }
}

/// Turns as much of a face into a wall as it takes to keep the flow within `most`.
pub fn narrow<E: Equations<N>, const N: usize>(
    equations: &E,
    open: FaceFlux<N>,
    most: f64,
    left: State,
    right: State,
    site: Site,
) -> FaceFlux<N> {
    let share = if most > 0.0 { (most / open.flux[0].abs()).min(1.0) } else { 0.0 };
    let mut crossing = FaceFlux { flux: each(|k| share * open.flux[k]), support: share * open.support, ..open };
    if E::HAS_MOMENTUM {
        // The pressure behind the wave that brings each side to rest at the wall.
        let stopped =
            |state: State, wave: f64| (equations.pressure(state) + state.flow() * (state.speed - wave)).max(0.0);
        let upstream = stopped(left, equations.wave_speeds(left, site).0.min(0.0));
        let downstream = stopped(right, equations.wave_speeds(right, site).1.max(0.0));
        crossing.flux[1] += (1.0 - share) * upstream;
        crossing.support += (1.0 - share) * (downstream - upstream);
    }
    crossing
}
