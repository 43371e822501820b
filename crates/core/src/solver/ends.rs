//! What crosses a face whose flow is set by demand and supply: momentum and variance go with the vehicles.

use crate::model::{FaceFlux, Fluid, LocalDiagram, Site, State};
use crate::numerics::lanewise::each;

/// Without a given `queue`, the road beyond carries the same flow freely. A copy of the last cell
/// would keep a slow one slow.
pub fn beyond_exit(diagram: &LocalDiagram, queue: Option<State>, last: State) -> State {
    queue.unwrap_or_else(|| diagram.free_traffic(last.flow()))
}

pub fn exit(
    equations: &dyn Fluid,
    diagram: &LocalDiagram,
    queue: Option<State>,
    last: State,
    site: Site,
) -> FaceFlux<4> {
    let outside = equations.settled(beyond_exit(diagram, queue, last), site);
    let crossing = equations.face(last, outside, site);
    let flow = crossing.flux[0].max(0.0);
    let free = with_flow(equations, crossing, flow, last, site);
    match queue {
        Some(queue) => narrow(equations, free, diagram.supply(queue.density), last, outside, site),
        None => free,
    }
}

/// The inner face's flux, with as much of a wall or as many more vehicles as make up `flow`.
pub fn at_junction(equations: &dyn Fluid, left: State, right: State, flow: f64, site: Site) -> FaceFlux<4> {
    let open = equations.face(left, right, site);
    let most = if open.flux[0] < 0.0 { 0.0 } else { flow };
    with_flow(equations, narrow(equations, open, most, left, right, site), flow, left, site)
}

/// The vehicles that are added or taken to make up `flow` are like those of `state`.
pub fn with_flow(equations: &dyn Fluid, crossing: FaceFlux<4>, flow: f64, state: State, site: Site) -> FaceFlux<4> {
    let carried = equations.per_vehicle(state, site);
    let mut flux = each(|k| crossing.flux[k] + (flow - crossing.flux[0]) * carried[k]);
    flux[0] = flow;
    FaceFlux { flux, ..crossing }
}

/// Turns as much of a face into a wall as it takes to keep the flow within `most`.
pub fn narrow(
    equations: &dyn Fluid,
    open: FaceFlux<4>,
    most: f64,
    left: State,
    right: State,
    site: Site,
) -> FaceFlux<4> {
    let share = if most > 0.0 { (most / open.flux[0].abs()).min(1.0) } else { 0.0 };
    let mut crossing = FaceFlux { flux: each(|k| share * open.flux[k]), support: share * open.support, ..open };
    let [upstream, downstream] = equations.wall(left, right, site);
    crossing.flux[1] += (1.0 - share) * upstream;
    crossing.support += (1.0 - share) * (downstream - upstream);
    crossing
}
