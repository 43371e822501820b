//! The rate of change of each cell from fluxes and sources: finite volumes with linear, limited
//! profiles (MUSCL). Vehicles that change lanes or use a ramp take the local traffic's speed.

use super::boundary_fluxes::BoundaryFluxes;
use super::ends::{self, narrow};
use super::trucks::Trucks;
use super::{Conditions, Crossing, Ends, Tally};
use crate::model::{Cells, FaceFlux, Faces, Fluid, Grid, Rates, Site, State};
use crate::numerics::lanewise::{each, largest, limited_half_slope, with_instructions};
use crate::numerics::rows::{Rows, map};
use crate::road::Road;

/// Thinner cells have flat profiles. With a slope, the last of a draining cell speeds up without end.
const FLAT_DENSITY: f64 = 1e-4;

#[derive(Clone)]
pub struct Balance {
    half_slopes: Rows<4>,
    faces: Faces,
    ahead: Rows<2>,
    pub rates: Rates,
    pub boundary_fluxes: BoundaryFluxes,
    vehicle_length: f64,
    /// The cells that have more lanes than one of their faces.
    tapers: Vec<usize>,
    /// Vehicles a second, by entry.
    entering: Vec<f64>,
    leaving: f64,
    pub moved: Moved,
    pub trucks: Option<Trucks>,
    /// Whether every cell has a flat profile, which makes the scheme first order.
    pub is_flat: bool,
}

/// The vehicles that have moved in the step being tried.
#[derive(Clone)]
pub struct Moved {
    pub passed: Vec<f64>,
    entered: Vec<f64>,
    left: f64,
}

impl Moved {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.passed.fill(0.0);
        self.entered.fill(0.0);
        self.left = 0.0;
    }

    #[inline(always)]
    pub fn add_to(&self, tally: &mut Tally, boundary_fluxes: &BoundaryFluxes, step: f64) {
        for (total, passed) in tally.passed.iter_mut().zip(&self.passed) {
            *total += passed;
        }
        for (entry, &entered) in self.entered.iter().enumerate() {
            boundary_fluxes.admit(tally, entry, step, entered);
        }
        tally.left += self.left;
    }
}

pub fn state(cells: &Cells, cell: usize) -> State {
    let [density, speed, variance, covariance, .., trucks] = cells.get(cell);
    State { trucks, ..State::of_cell([density, speed, variance, covariance]) }
}

impl Balance {
    pub fn new(conditions: &Conditions, is_mixed: bool) -> Self {
        let Conditions { road, parameters, .. } = conditions;
        let (cells, entries) = (road.cells(), road.entries.len());
        Self {
            half_slopes: Rows::zeros(cells),
            is_flat: false,
            faces: Rows::zeros(cells),
            ahead: Rows::zeros(cells),
            rates: Rows::zeros(cells),
            boundary_fluxes: BoundaryFluxes::new(conditions),
            vehicle_length: parameters.vehicle_length,
            tapers: (0..cells)
                .filter(|&cell| road.face_lanes[cell].min(road.face_lanes[cell + 1]) < road.lanes[cell])
                .collect(),
            entering: vec![0.0; entries],
            leaving: 0.0,
            trucks: is_mixed.then(|| Trucks::new(road)),
            moved: Moved { passed: vec![0.0; cells + 1], entered: vec![0.0; entries], left: 0.0 },
        }
    }

    /// Counts the vehicles that the present rates move in `duration`.
    #[inline(always)]
    pub fn count(&mut self, road: &Road, duration: f64) {
        for ((passed, flow), lanes) in self.moved.passed.iter_mut().zip(self.faces.all()[0]).zip(&road.face_lanes) {
            *passed += duration * flow * lanes;
        }
        for (entered, flow) in self.moved.entered.iter_mut().zip(&self.entering) {
            *entered += duration * flow;
        }
        self.moved.left += duration * self.leaving;
        self.trucks.iter_mut().for_each(|trucks| trucks.count(duration));
    }

    /// Returns the highest frequency of any wave or source, which bounds the step.
    pub fn evaluate(&mut self, equations: &dyn Fluid, grid: &Grid, road: &Road, states: &Cells) -> f64 {
        with_instructions(
            grid.arch,
            #[inline(always)]
            || self.reconstruct(equations.size(), road, states),
        );
        let mut edges = [State::default(); 2];
        for (side, cell, sign) in [(0, 0, -1.0), (1, road.cells() - 1, 1.0)] {
            if self.boundary_fluxes.is_imposed(side * road.cells()) {
                let slopes;
                (slopes, edges[side]) = self.at_end(equations, road, states, side);
                self.half_slopes.set(cell, slopes.map(|slope| sign * slope));
            }
        }
        equations.cross(grid, states, &self.half_slopes, &mut self.faces);
        let mut trucks = self.trucks.take();
        trucks.iter_mut().for_each(|trucks| trucks.weigh(states));
        self.bound(
            equations,
            road,
            (states, edges),
            trucks.as_ref().map_or(states.row(0), |trucks| &trucks.usual_densities),
        );
        trucks.iter_mut().for_each(|trucks| trucks.cross(road, states, &self.faces, &self.boundary_fluxes.imposed));
        self.trucks = trucks;
        if equations.looks_ahead() {
            self.look_ahead(equations, road, states);
        }
        equations.balance(grid, states, (&self.half_slopes, &self.ahead), &self.faces, &mut self.rates);
        self.join_and_leave(equations, road, states);
        with_instructions(
            grid.arch,
            #[inline(always)]
            || largest(self.rates.row(4)),
        )
    }

    #[inline(always)]
    fn reconstruct(&mut self, fields: usize, road: &Road, states: &Cells) {
        let [behind, here, ahead] = [states.shifted(-1), states.all(), states.shifted(1)];
        let thinnest = if self.is_flat { f64::INFINITY } else { FLAT_DENSITY };
        for (slopes, row) in self.half_slopes.all_mut().into_iter().zip([4, 1, 2, 3]).take(fields) {
            map(
                [here[0], behind[row], here[row], ahead[row]],
                [slopes],
                #[inline(always)]
                |[density, behind, here, ahead]| {
                    let slope = limited_half_slope(here - behind, ahead - here);
                    [if density > thinnest { slope } else { 0.0 }]
                },
            );
        }
        for &(face, _) in &self.boundary_fluxes.shut {
            let (left, right) = road.cells_beside(face);
            self.half_slopes.set(left, [0.0; 4]);
            self.half_slopes.set(right, [0.0; 4]);
        }
        self.half_slopes.fill_margins(road.is_ring);
    }

    /// The half slopes of the first (0) or the last (1) cell towards its end of the road, and its traffic there.
    pub fn at_end(&self, equations: &dyn Fluid, road: &Road, states: &Cells, side: usize) -> ([f64; 4], State) {
        let ([cell, inner], imposed) =
            ([[0, 1], [road.cells() - 1, road.cells() - 2]][side], self.boundary_fluxes.imposed);
        let own = state(states, cell);
        match [imposed.inflow, imposed.outflow][side].filter(|_| own.density > FLAT_DENSITY) {
            Some(Crossing { mut beyond, .. }) => {
                // A full first cell takes in nothing. Beside a still fuller one, its slope would let nothing out either.
                if side == 0 {
                    beyond.density = beyond.density.min(self.boundary_fluxes.diagrams[0].capacity.jam_density);
                }
                equations.towards([state(states, inner), own, beyond], road.site(cell))
            }
            None => ([0.0; 4], own),
        }
    }

    fn set_face(&mut self, face: usize, FaceFlux { flux, support, wave_speed }: FaceFlux<4>) {
        self.faces.set(face, [flux[0], flux[1], flux[2], flux[3], support, wave_speed]);
    }

    /// Keeps the flow across a face, over all lanes, within `most`.
    fn restrict(&mut self, equations: &dyn Fluid, road: &Road, states: &Cells, face: usize, most: f64) {
        let (left, right) = road.cells_beside(face);
        // A slow vehicle is a wall that moves, and so brakes the traffic only to its own speed.
        let wall_speed = self.boundary_fluxes.following((face, most)).map(|following| following.speed);
        let relative =
            |state: State| wall_speed.map_or(state, |wall| State { speed: (state.speed - wall).max(0.0), ..state });
        let [left, right] = [left, right].map(|cell| relative(state(states, cell)));
        let [flux @ .., support, wave_speed] = self.faces.get(face);
        let open = FaceFlux { flux, support, wave_speed };
        let site = Site::level(road.face_desired_speed[face]);
        let crossing = narrow(equations, open, most / road.face_lanes[face], left, right, site);
        self.set_face(face, crossing);
        if road.is_ring && face == 0 {
            self.set_face(road.cells(), crossing);
        }
    }

    /// Lets demand and supply decide at the ends of the road, at shut gates and at on-ramps.
    fn bound(&mut self, equations: &dyn Fluid, road: &Road, (states, edges): (&Cells, [State; 2]), density: &[f64]) {
        let cells = road.cells();
        let state = |cell: usize| state(states, cell);
        let site = |face: usize| Site::level(road.face_desired_speed[face]);
        if !road.is_ring {
            let Ends { inflow, outflow } = self.boundary_fluxes.imposed;
            let entrance = match inflow {
                Some(imposed) => ends::at_junction(
                    equations,
                    equations.settled(imposed.edge, site(0)),
                    edges[0],
                    imposed.flow / road.face_lanes[0],
                    site(0),
                ),
                None => match (
                    (self.boundary_fluxes.time, self.boundary_fluxes.demand(0, density) / road.face_lanes[0]),
                    &mut self.boundary_fluxes.entrance,
                ) {
                    (offer, Some(entrance)) => entrance.cross(equations, offer, density[0], state),
                    (_, None) => {
                        let (flow, first) = (self.boundary_fluxes.inflow(density) / road.face_lanes[0], state(0));
                        ends::with_flow(equations, equations.face(first, first, site(0)), flow, first, site(0))
                    }
                },
            };
            let exit = match outflow {
                Some(imposed) => ends::at_junction(
                    equations,
                    edges[1],
                    equations.settled(imposed.edge, site(cells)),
                    imposed.flow / road.face_lanes[cells],
                    site(cells),
                ),
                None => ends::exit(
                    equations,
                    &self.boundary_fluxes.diagrams[cells - 1],
                    self.boundary_fluxes.exit_queue,
                    state(cells - 1),
                    site(cells),
                ),
            };
            self.set_face(0, entrance);
            self.set_face(cells, exit);
        }
        for index in 0..self.boundary_fluxes.shut.len() {
            let (face, most) = self.boundary_fluxes.shut[index];
            if (face > 0 || road.is_ring) && !self.boundary_fluxes.is_imposed(face) {
                self.restrict(equations, road, states, face, most);
            }
        }
        for (index, entry) in road.entries.iter().enumerate().skip(1) {
            let face = entry.stretch.cells.start;
            let flows = [face, entry.stretch.cells.end].map(|face| self.faces.get(face)[0] * road.face_lanes[face]);
            let merge = self.boundary_fluxes.merge(index, density, flows);
            // Where the traffic has a pressure, that holds the main road back.
            if !equations.has_pressure() && merge.ramp > 0.0 && !self.boundary_fluxes.is_imposed(face) {
                self.restrict(equations, road, states, face, merge.main);
            }
            self.entering[index] = merge.ramp;
        }
        let end_flow = |face: usize| if road.is_ring { 0.0 } else { self.faces.get(face)[0] * road.face_lanes[face] };
        (self.entering[0], self.leaving) = (end_flow(0), end_flow(cells));
    }

    /// Density and speed at the point that each cell's drivers watch. A closed gate looks like a jam.
    fn look_ahead(&mut self, equations: &dyn Fluid, road: &Road, states: &Cells) {
        let cells = road.cells();
        let [density, speed, ..] = states.all();
        let BoundaryFluxes { diagrams, exit_queue, shut, .. } = &self.boundary_fluxes;
        let imposed = self.boundary_fluxes.imposed.outflow.map(|imposed| imposed.beyond);
        let beyond = ends::beyond_exit(&diagrams[cells - 1], imposed.or(*exit_queue), state(states, cells - 1));
        for cell in 0..cells {
            let reach = equations.laws().look_ahead(State::new(density[cell], speed[cell], 0.0)) / road.cell_width;
            let seen = |steps: usize| {
                let closed = |&&(face, most): &&(usize, f64)| {
                    let distance =
                        if face > cell || !road.is_ring { face.wrapping_sub(cell) } else { face + cells - cell };
                    most == 0.0 && (1..=steps).contains(&distance)
                };
                if let Some(&gate) = shut.iter().find(closed) {
                    return self
                        .boundary_fluxes
                        .following(gate)
                        .map_or([1.0 / self.vehicle_length, 0.0], |state| [state.density, state.speed]);
                }
                match cell + steps {
                    there if there < cells => [density[there], speed[there]],
                    there if road.is_ring => [density[there % cells], speed[there % cells]],
                    _ => [beyond.density, beyond.speed],
                }
            };
            let whole = reach.min(cells as f64) as usize;
            let (near, far, share) = (seen(whole), seen(whole + 1), (reach - whole as f64).min(1.0));
            self.ahead.set(cell, each(|k| near[k] + share * (far[k] - near[k])));
        }
    }

    /// Adds the vehicles that come from ending lanes and on-ramps, and takes those that leave.
    fn join_and_leave(&mut self, equations: &dyn Fluid, road: &Road, states: &Cells) {
        let state = |cell: usize| state(states, cell);
        let add = |all: &mut Rates, cell: usize, vehicles_per_second: f64, like: usize| {
            let (rates, carried) = (all.get(cell), equations.per_vehicle(state(like), road.site(like)));
            let density_rate = vehicles_per_second / (road.lanes[cell] * road.cell_width);
            all.set(cell, each(|k| rates[k] + density_rate * carried.get(k).unwrap_or(&0.0)));
        };
        for &cell in &self.tapers {
            let held_back = |face: usize| (road.lanes[cell] - road.face_lanes[face]) * self.faces.get(face)[0];
            add(&mut self.rates, cell, held_back(cell + 1) - held_back(cell), cell);
        }
        for (index, entry) in road.entries.iter().enumerate().skip(1) {
            let allowed = std::mem::take(&mut self.entering[index]);
            for (cell, weight) in entry.stretch.cells.clone().zip(&entry.stretch.weights) {
                // No cell fills faster than a wave at the desired speed could fill it.
                let [bulk, joining_bulk] = [state(cell).trucks, entry.truck_share]
                    .map(|share| self.trucks.as_ref().map_or(1.0, |trucks| trucks.bulk(share)));
                let room = (self.boundary_fluxes.diagrams[cell].capacity.jam_density - bulk * state(cell).density)
                    .max(0.0)
                    / joining_bulk;
                let joining = (allowed * weight).min(room * road.lanes[cell] * road.desired_speed[cell]);
                add(&mut self.rates, cell, joining, cell);
                self.entering[index] += joining;
                self.trucks.iter_mut().for_each(|trucks| trucks.join(cell, entry.truck_share * joining));
                self.rates.all_mut()[4][cell] +=
                    joining / (room * road.lanes[cell] * road.cell_width + f64::MIN_POSITIVE);
            }
        }
        for exit in &road.exits {
            for (cell, weight) in exit.stretch.cells.clone().zip(&exit.stretch.weights) {
                let arriving = self.faces.get(cell)[0].max(0.0) * road.face_lanes[cell];
                let leaving = (1.0 - exit.staying(*weight)) * arriving;
                add(&mut self.rates, cell, -leaving, road.cells_beside(cell).0);
                self.leaving += leaving;
            }
        }
    }
}
