//! The rate of change of each cell from fluxes and sources: finite volumes with linear, limited
//! profiles (MUSCL). Vehicles that change lanes or use a ramp take the local traffic's speed.

use super::ends::{self, narrow};
use super::junctions::Junctions;
use super::{Conditions, Tally};
use crate::model::{Equations, FaceFlux, Site, State};
use crate::numerics::lanewise::{each, largest, limited_slope, max};
use crate::numerics::rows::{LANES, Rows, blocks, load, read, store, write};
use crate::road::Road;

/// Thinner cells have flat profiles. With a slope, the last of a draining cell speeds up without end.
const FLAT_DENSITY: f64 = 1e-4;

#[derive(Clone)]
pub struct Rates<const N: usize> {
    /// By cell, with one more at each end.
    profiles: Rows<N>,
    half_slopes: Rows<N>,
    /// By face.
    fluxes: Rows<N>,
    /// By face: the support, and the fastest wave.
    walls: Rows<2>,
    /// By cell.
    ahead: Rows<2>,
    rates: Rows<N>,
    frequencies: Vec<f64>,
    pub junctions: Junctions,
    vehicle_length: f64,
    lanes_vary: bool,
    /// Vehicles a second, by entry.
    entering: Vec<f64>,
    leaving: f64,
    pub moved: Moved,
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
    pub fn add_to(&self, tally: &mut Tally, road: &Road, time: f64, step: f64) {
        for (total, passed) in tally.passed.iter_mut().zip(&self.passed) {
            *total += passed;
        }
        for (index, entry) in road.entries.iter().enumerate() {
            tally.admit(index, entry.demanded(time, step, self.entered[index]), self.entered[index]);
        }
        tally.left += self.left;
    }
}

impl<const N: usize> Rates<N> {
    pub fn new<E: Equations<N>>(conditions: &Conditions) -> Self {
        let Conditions { road, parameters, .. } = conditions;
        let (cells, entries) = (road.cells(), road.entries.len());
        Self {
            profiles: Rows::zeros(cells + 2),
            half_slopes: Rows::zeros(cells + 2),
            fluxes: Rows::zeros(cells + 1),
            walls: Rows::zeros(cells + 1),
            ahead: Rows::zeros(if E::LOOKS_AHEAD { cells } else { 0 }),
            rates: Rows::zeros(cells),
            frequencies: vec![0.0; cells],
            junctions: Junctions::new(conditions),
            vehicle_length: parameters.vehicle_length,
            lanes_vary: road.lanes.iter().any(|&lanes| lanes != road.lanes[0]),
            entering: vec![0.0; entries],
            leaving: 0.0,
            moved: Moved { passed: vec![0.0; cells + 1], entered: vec![0.0; entries], left: 0.0 },
        }
    }

    #[inline(always)]
    pub fn of_cells(&self) -> &[f64] {
        self.rates.flat()
    }

    /// Counts the vehicles that the present rates move in `duration`.
    #[inline(always)]
    pub fn count(&mut self, road: &Road, duration: f64) {
        for ((passed, flow), lanes) in self.moved.passed.iter_mut().zip(self.fluxes.flat()).zip(&road.face_lanes) {
            *passed += duration * flow * lanes;
        }
        for (entered, flow) in self.moved.entered.iter_mut().zip(&self.entering) {
            *entered += duration * flow;
        }
        self.moved.left += duration * self.leaving;
    }

    /// Returns the highest frequency of any wave or source, which bounds the step.
    #[inline(always)]
    pub fn evaluate<E: Equations<N>>(&mut self, equations: &E, road: &Road, states: &Rows<4>) -> f64 {
        self.reconstruct(equations, road, states);
        self.cross_faces(equations, road);
        self.bound(equations, road, states);
        if E::LOOKS_AHEAD {
            self.look_ahead(equations, road, states);
        }
        self.balance(equations, road, states);
        self.join_and_leave(equations, road, states);
        largest(&self.frequencies)
    }

    #[inline(always)]
    fn reconstruct<E: Equations<N>>(&mut self, equations: &E, road: &Road, states: &Rows<4>) {
        let cells = road.cells();
        let (states, mut profiles) = (states.view(0, cells), self.profiles.view_mut(1, cells));
        for cell in 0..cells {
            write(&mut profiles, cell, equations.profile(State::from_array(read(&states, cell))));
        }
        self.profiles.fill_ends(road.is_ring);
        for (slopes, values) in self.half_slopes.view_mut(1, cells).into_iter().zip(self.profiles.view(0, cells + 2)) {
            for ((slope, near), &density) in slopes.iter_mut().zip(values.windows(3)).zip(states[0]) {
                let share = if density > FLAT_DENSITY { 0.5 } else { 0.0 };
                *slope = share * limited_slope(near[1] - near[0], near[2] - near[1]);
            }
        }
        for &(face, _) in &self.junctions.shut {
            self.half_slopes.set(face, [0.0; N]);
            self.half_slopes.set(face + 1, [0.0; N]);
        }
        self.half_slopes.fill_ends(road.is_ring);
    }

    #[inline(always)]
    fn cross_faces<E: Equations<N>>(&mut self, equations: &E, road: &Road) {
        let faces = road.cells() + 1;
        let (left, left_slopes) = (self.profiles.view(0, faces), self.half_slopes.view(0, faces));
        let (right, right_slopes) = (self.profiles.view(1, faces), self.half_slopes.view(1, faces));
        let (mut fluxes, mut walls) = (self.fluxes.view_mut(0, faces), self.walls.view_mut(0, faces));
        let desired_speeds = &road.face_desired_speed[..faces];
        for start in blocks(faces) {
            let [left, left_slopes, right, right_slopes] =
                [load(&left, start), load(&left_slopes, start), load(&right, start), load(&right_slopes, start)];
            let [desired_speeds] = load(&[desired_speeds], start);
            let (mut flux, mut wall) = ([[0.0; LANES]; N], [[0.0; LANES]; 2]);
            for i in 0..LANES {
                let site = Site::level(desired_speeds[i]);
                let behind = equations.state_of_profile(each(|k| left[k][i] + left_slopes[k][i]), site);
                let ahead = equations.state_of_profile(each(|k| right[k][i] - right_slopes[k][i]), site);
                let crossing = equations.face(behind, ahead, site);
                write(&mut flux, i, crossing.flux);
                write(&mut wall, i, [crossing.support, crossing.wave_speed]);
            }
            store(&mut fluxes, start, &flux);
            store(&mut walls, start, &wall);
        }
    }

    fn set_face(&mut self, face: usize, crossing: FaceFlux<N>) {
        self.fluxes.set(face, crossing.flux);
        self.walls.set(face, [crossing.support, crossing.wave_speed]);
    }

    /// Keeps the flow across a face, over all lanes, within `most`.
    fn restrict<E: Equations<N>>(&mut self, equations: &E, road: &Road, states: &Rows<4>, face: usize, most: f64) {
        let (left, right) = road.cells_beside(face);
        let [left, right] = [left, right].map(|cell| State::from_array(states.get(cell)));
        let [support, wave_speed] = self.walls.get(face);
        let open = FaceFlux { flux: self.fluxes.get(face), support, wave_speed };
        let site = Site::level(road.face_desired_speed[face]);
        let crossing = narrow(equations, open, most / road.face_lanes[face], left, right, site);
        self.set_face(face, crossing);
        if road.is_ring && face == 0 {
            self.set_face(road.cells(), crossing);
        }
    }

    /// Lets demand and supply decide at the ends of the road, at shut gates and at on-ramps.
    fn bound<E: Equations<N>>(&mut self, equations: &E, road: &Road, states: &Rows<4>) {
        let cells = road.cells();
        let (state, density) = (|cell: usize| State::from_array(states.get(cell)), &states.flat()[..cells]);
        let site = |face: usize| Site::level(road.face_desired_speed[face]);
        if !road.is_ring {
            let Junctions { diagrams, exit_queue, .. } = &self.junctions;
            let flows = [self.junctions.demand(0, density), self.junctions.inflow(density)];
            let inflow = flows.map(|flow| flow / road.face_lanes[0]).into();
            let entrance = ends::entrance(equations, &diagrams[0], inflow, state(0), site(0));
            let exit = ends::exit(equations, &diagrams[cells - 1], *exit_queue, state(cells - 1), site(cells));
            self.set_face(0, entrance);
            self.set_face(cells, exit);
        }
        for index in 0..self.junctions.shut.len() {
            let (face, most) = self.junctions.shut[index];
            if face > 0 || road.is_ring {
                self.restrict(equations, road, states, face, most);
            }
        }
        for (index, entry) in road.entries.iter().enumerate().skip(1) {
            let face = entry.stretch.cells.start;
            let flows = [face, entry.stretch.cells.end].map(|face| self.fluxes.flat()[face] * road.face_lanes[face]);
            let merge = self.junctions.merge(index, density, flows);
            // Where the traffic has a pressure, that holds the main road back.
            if !E::HAS_MOMENTUM && merge.ramp > 0.0 {
                self.restrict(equations, road, states, face, merge.main);
            }
            self.entering[index] = merge.ramp;
        }
        let end_flow = |face: usize| if road.is_ring { 0.0 } else { self.fluxes.get(face)[0] * road.face_lanes[face] };
        (self.entering[0], self.leaving) = (end_flow(0), end_flow(cells));
    }

    /// Density and speed at the point that each cell's drivers watch. A closed gate looks like a jam.
    fn look_ahead<E: Equations<N>>(&mut self, equations: &E, road: &Road, states: &Rows<4>) {
        let cells = road.cells();
        let [density, speed, ..] = states.view(0, cells);
        let Junctions { diagrams, exit_queue, shut, .. } = &self.junctions;
        let beyond = ends::beyond_exit(&diagrams[cells - 1], *exit_queue, State::from_array(states.get(cells - 1)));
        for cell in 0..cells {
            let reach = equations.look_ahead(State::new(density[cell], speed[cell], 0.0)) / road.cell_width;
            let seen = |steps: usize| {
                let closed = |&(face, most): &(usize, f64)| {
                    let distance =
                        if face > cell || !road.is_ring { face.wrapping_sub(cell) } else { face + cells - cell };
                    most == 0.0 && (1..=steps).contains(&distance)
                };
                match cell + steps {
                    _ if shut.iter().any(closed) => [1.0 / self.vehicle_length, 0.0],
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

    #[inline(always)]
    fn balance<E: Equations<N>>(&mut self, equations: &E, road: &Road, states: &Rows<4>) {
        let cells = road.cells();
        let per_width = 1.0 / road.cell_width;
        let states = states.view(0, cells);
        let (inflow, outflow) = (self.fluxes.view(0, cells), self.fluxes.view(1, cells));
        let ([support, wave_behind], [_, wave_ahead]) = (self.walls.view(0, cells), self.walls.view(1, cells));
        let watched = if E::LOOKS_AHEAD { self.ahead.view(0, cells) } else { [states[0], states[1]] };
        let (desired_speed, slope) = (&road.desired_speed[..cells], &road.desired_speed_slope[..cells]);
        let (mut rates, frequencies) = (self.rates.view_mut(0, cells), &mut self.frequencies[..cells]);
        for start in blocks(cells) {
            let (states, watched, inflow, outflow) =
                (load(&states, start), load(&watched, start), load(&inflow, start), load(&outflow, start));
            let [support, wave_behind, wave_ahead, desired_speed, slope] =
                load(&[support, wave_behind, wave_ahead, desired_speed, slope], start);
            let (mut rate, mut frequency) = ([[0.0; LANES]; N], [0.0; LANES]);
            for i in 0..LANES {
                let state = State::from_array(read(&states, i));
                let site = Site { desired_speed: desired_speed[i], desired_speed_slope: slope[i] };
                let reaction = equations.reaction(state, State::new(watched[0][i], watched[1][i], 0.0), site);
                let source = equations.source(state, reaction);
                let pushed = |k: usize| if E::HAS_MOMENTUM && k == 1 { support[i] } else { 0.0 };
                write(&mut rate, i, each(|k| (inflow[k][i] + pushed(k) - outflow[k][i]) * per_width + source[k]));
                frequency[i] = max(wave_behind[i], wave_ahead[i]) * per_width + 0.5 * reaction.stiffness;
            }
            store(&mut rates, start, &rate);
            frequencies[start..start + LANES].copy_from_slice(&frequency);
        }
    }

    /// Adds the vehicles that come from ending lanes and on-ramps, and takes those that leave.
    fn join_and_leave<E: Equations<N>>(&mut self, equations: &E, road: &Road, states: &Rows<4>) {
        let state = |cell: usize| State::from_array(states.get(cell));
        let mut add = |cell: usize, vehicles_per_second: f64, like: usize| {
            let (rates, carried) = (self.rates.get(cell), equations.per_vehicle(state(like), road.site(like)));
            let density_rate = vehicles_per_second / (road.lanes[cell] * road.cell_width);
            self.rates.set(cell, each(|k| rates[k] + density_rate * carried[k]));
        };
        if self.lanes_vary {
            for (cell, &lanes) in road.lanes.iter().enumerate() {
                let held_back = |face: usize| (lanes - road.face_lanes[face]) * self.fluxes.flat()[face];
                let merging = held_back(cell + 1) - held_back(cell);
                if merging != 0.0 {
                    add(cell, merging, cell);
                }
            }
        }
        for (index, entry) in road.entries.iter().enumerate().skip(1) {
            let allowed = std::mem::take(&mut self.entering[index]);
            for (cell, weight) in entry.stretch.cells.clone().zip(&entry.stretch.weights) {
                // No cell fills faster than a wave at the desired speed could fill it.
                let room = (self.junctions.diagrams[cell].capacity.jam_density - state(cell).density).max(0.0);
                let joining = (allowed * weight).min(room * road.lanes[cell] * road.desired_speed[cell]);
                add(cell, joining, cell);
                self.entering[index] += joining;
                self.frequencies[cell] += joining / (room * road.lanes[cell] * road.cell_width + f64::MIN_POSITIVE);
            }
        }
        for exit in &road.exits {
            for (cell, weight) in exit.stretch.cells.clone().zip(&exit.stretch.weights) {
                let arriving = self.fluxes.flat()[cell].max(0.0) * road.face_lanes[cell];
                let leaving = (1.0 - exit.staying(*weight)) * arriving;
                add(cell, -leaving, road.cells_beside(cell).0);
                self.leaving += leaving;
            }
        }
    }
}
