//! What crosses a face whose flow is set by demand and supply: momentum and variance go with the vehicles.

use crate::model::{Equations, FaceFlux, LocalDiagram, Site, State};
use crate::numerics::lanewise::each;

/// The traffic that carries `offer` arrives free and in equilibrium. A free first cell takes just
/// `flow`. A congested one may take less, since its pressure has a say.
pub fn entrance<E: Equations<N>, const N: usize>(
    equations: &E,
    diagram: &LocalDiagram,
    (offer, flow): (f64, f64),
    first: State,
    site: Site,
) -> FaceFlux<N> {
    let outside = equations.state(equations.conserved(diagram.free_traffic(offer), site), site);
    let crossing = equations.face(outside, first, site);
    if diagram.is_congested(first.density) {
        narrow(equations, crossing, if crossing.flux[0] > 0.0 { flow } else { 0.0 }, outside, first, site)
    } else {
        with_flow(equations, crossing, flow, outside, site)
    }
}

/// Without a given `queue`, the road beyond carries the same flow freely. A copy of the last cell
/// would keep a slow one slow.
pub fn beyond_exit(diagram: &LocalDiagram, queue: Option<State>, last: State) -> State {
    queue.unwrap_or_else(|| diagram.free_traffic(last.flow()))
}

pub fn exit<E: Equations<N>, const N: usize>(
    equations: &E,
    diagram: &LocalDiagram,
    queue: Option<State>,
    last: State,
    site: Site,
) -> FaceFlux<N> {
    let outside = equations.state_of_profile(equations.profile(beyond_exit(diagram, queue, last)), site);
    let crossing = equations.face(last, outside, site);
    let flow = crossing.flux[0].max(0.0);
    let free = with_flow(equations, crossing, flow, last, site);
    match queue {
        Some(queue) => narrow(equations, free, diagram.supply(queue.density), last, outside, site),
        None => free,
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
