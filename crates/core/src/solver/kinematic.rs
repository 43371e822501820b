//! Kinematic waves on any diagram and road, in one stage a step: Godunov's flux, with a limited
//! Lax–Wendroff correction wherever the road is even. Without that it is the cell transmission model.

use super::ControlInputs;
use super::boundary_fluxes::BoundaryFluxes;
use super::flow_table::FlowTable;
use super::{Conditions, LinkSolver, StepRejection, Tally};
use crate::model::{Diagram, Site, State, Triangle};
use crate::numerics::lanewise::{largest, least, max, min, with_instructions};
use crate::numerics::rows::{Rows, map};
use crate::road::Road;
use std::ops::Range;
use std::sync::Arc;

const COURANT: f64 = 0.97;
/// In cell transmission a free vehicle crosses just one cell in a step. Rounding must not halve that step.
const WHOLE_CELL: f64 = 1.0 + 1e-12;

#[derive(Clone)]
pub struct Kinematic {
    arch: pulp::Arch,
    table: Arc<FlowTable>,
    road: Arc<Road>,
    vehicle_length: f64,
    boundary_fluxes: BoundaryFluxes,
    /// By cell: the density, its flow on the unscaled diagram, the inflections below it, and its speed there.
    cells: Rows<4>,
    /// By face: the factor on the diagram, the same times the lanes, and the lanes where the correction applies.
    /// By cell: the density of one vehicle, and the factor on the diagram.
    factors: Rows<5>,
    /// By face: the least and the largest flow between its two densities, if the diagram has several humps.
    bounds: [Rows<2>; 2],
    /// By face, over all lanes.
    flux: Rows<1>,
    /// The runs of cells with one desired speed.
    levels: Vec<Range<usize>>,
    /// Whether every place is like every other, so that the range of densities can only shrink.
    is_even: bool,
    /// A bound on the speed of waves, once it has been found for the present traffic.
    fastest_wave: Option<f64>,
    /// A limit changes its shape, so it takes the place of the table.
    triangle: Option<Triangle>,
    courant: f64,
    /// How long the densities that decide the flows are kept, if that is longer than a step.
    pub held_for: f64,
}

impl Kinematic {
    pub fn new(arch: pulp::Arch, diagram: &Diagram, conditions: &Conditions, states: &[State]) -> Self {
        let (road, cells) = (&conditions.road, conditions.road.cells());
        let scales =
            |speeds: &[f64]| -> Vec<f64> { speeds.iter().map(|&speed| diagram.scale(Site::level(speed))).collect() };
        let face_scales = scales(&road.face_desired_speed);
        let widths: Vec<f64> = face_scales.iter().zip(&road.face_lanes).map(|(scale, lanes)| scale * lanes).collect();
        let per_vehicle: Vec<f64> = road.lanes.iter().map(|lanes| 1.0 / (lanes * road.cell_width)).collect();
        let evenness = evenness(road, &widths);
        let corrects = !conditions.transmits_cells();
        let correcting: Vec<f64> =
            evenness.iter().zip(&road.face_lanes).map(|(even, lanes)| f64::from(corrects) * even * lanes).collect();
        let levels = road
            .desired_speed
            .chunk_by(|a, b| a == b)
            .scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())..*end));
        let mut link = Self {
            arch,
            table: conditions.table.get_or_init(|| Arc::new(FlowTable::new(diagram))).clone(),
            road: road.clone(),
            vehicle_length: conditions.parameters.vehicle_length,
            boundary_fluxes: BoundaryFluxes::new(conditions),
            cells: Rows::zeros(cells),
            factors: Rows::from_rows(
                cells,
                [&face_scales, &widths, &correcting, &per_vehicle, &scales(&road.desired_speed)],
            ),
            bounds: [(); 2].map(|()| Rows::zeros(cells)),
            flux: Rows::zeros(cells),
            levels: levels.collect(),
            is_even: corrects && !road.has_slow_vehicles && !evenness.contains(&0.0),
            courant: if corrects { COURANT } else { WHOLE_CELL },
            held_for: 0.0,
            fastest_wave: None,
            triangle: diagram.triangle(diagram.plain_site()),
        };
        link.write(states);
        link
    }

    #[inline(always)]
    fn look_up(&mut self) {
        let [density, flow, bends, speed] = self.cells.all_mut();
        match self.triangle {
            Some(triangle) => {
                for (cell, &free_speed) in self.road.desired_speed.iter().enumerate() {
                    speed[cell] = triangle.with_free_speed(free_speed).speed(density[cell]);
                    flow[cell] = max(density[cell], 0.0) * speed[cell];
                }
            }
            None => self.table.look_up(density, [speed, flow, bends]),
        }
        self.cells.fill_margins(self.road.is_ring);
    }

    /// Takes in all turning points but the first, which most diagrams do not have.
    #[inline(always)]
    fn find_bounds(&mut self) {
        let (left, right) = (self.cells.shifted(-1), self.cells.all());
        let [bounds, wider] = &mut self.bounds;
        let mut known = [left[1], right[1]];
        for &turn in self.table.turning_points.iter().skip(1) {
            map(
                [left[0], right[0], known[0], known[1]],
                wider.all_mut(),
                #[inline(always)]
                |[left, right, one, other]| widened([one, other], [left, right], turn),
            );
            std::mem::swap(bounds, wider);
            known = bounds.all();
        }
    }

    /// Sets both bounds to the lesser of demand and supply, each on its own cell's triangle.
    fn meet_on_triangles(&mut self, triangle: Triangle) {
        let ([density, flow, ..], [least, most]) = (self.cells.all(), self.bounds[0].all_mut());
        for face in 0..=self.road.cells() {
            let (left, right) = self.road.cells_beside(face);
            let [behind, ahead] = [left, right].map(|cell| triangle.with_free_speed(self.road.desired_speed[cell]));
            let demand = if density[left] < behind.critical_density() { flow[left] } else { behind.capacity() };
            let supply = if density[right] > ahead.critical_density() { flow[right] } else { ahead.capacity() };
            (least[face], most[face]) = (min(demand, supply), min(demand, supply));
        }
    }

    #[inline(always)]
    fn cross_faces(&mut self, step: f64) {
        let (ratio, per_ratio) = (step / self.road.cell_width, self.road.cell_width / step);
        let turn =
            self.table.turning_points.first().copied().filter(|_| self.triangle.is_none()).unwrap_or((f64::MAX, 0.0));
        let near = [self.cells.shifted(-2), self.cells.shifted(-1), self.cells.all(), self.cells.shifted(1)];
        let bounds = if self.triangle.is_some() || self.table.turning_points.len() > 1 {
            self.bounds[0].all()
        } else {
            [near[1][1], near[2][1]]
        };
        let factors = self.factors.all();
        let inputs = [
            near[0][0], near[1][0], near[2][0], near[3][0], near[0][1], near[1][1], near[2][1], near[3][1], near[0][2],
            near[3][2], bounds[0], bounds[1], factors[0], factors[1], factors[2],
        ];
        map(
            inputs,
            self.flux.all_mut(),
            #[inline(always)]
            |column| {
                let [
                    first,
                    left,
                    right,
                    last,
                    first_flow,
                    left_flow,
                    right_flow,
                    last_flow,
                    first_bends,
                    last_bends,
                    one,
                    other,
                    scale,
                    width,
                    correcting,
                ] = column;
                let ([least, most], ratio) = (widened([one, other], [left, right], turn), ratio * scale);
                let (jump, flow_jump) = (right - left, right_flow - left_flow);
                // The jumps in density here and one face upwind, with the first made positive.
                let (here, is_forwards) = (jump.abs(), signed(flow_jump, jump) >= 0.0);
                let before = signed(if is_forwards { left - first } else { last - right }, jump);
                let flow_before = if is_forwards { left_flow - first_flow } else { last_flow - right_flow };

                let courant = min(ratio * flow_jump.abs() / (here + f64::MIN_POSITIVE), 1.0);
                let third_order = here + (1.0 + courant) * (1.0 / 3.0) * (before - here);
                // Across an inflection a steep limiter would hold on to shocks that must open into fans.
                let steepest = if first_bends == last_bends { 2.0 } else { 1.0 } * min(here, before);
                let moved = 0.5 * (1.0 - courant) * courant * min(third_order, steepest);
                // The cell upwind must not be drawn beyond its own neighbour.
                let correction = max(min(moved, before - ratio * flow_before.abs()), 0.0) * per_ratio;
                [width * if jump >= 0.0 { least } else { most } + correcting * signed(correction, jump)]
            },
        );
    }

    /// Lets demand and supply decide at the ends of the road and at shut gates.
    fn bound(&mut self) {
        let (cells, outflow) = (self.road.cells(), self.boundary_fluxes.imposed.outflow);
        if !self.road.is_ring {
            let (density, boundary_fluxes) = (self.cells.row(0), &self.boundary_fluxes);
            let own_exit = || boundary_fluxes.demand(cells, density).min(boundary_fluxes.supply(cells, density));
            self.flux.set(0, [boundary_fluxes.inflow(density)]);
            self.flux.set(cells, [outflow.map_or_else(own_exit, |imposed| imposed.flow)]);
        }
        for &(face, most) in self.boundary_fluxes.shut.iter().filter(|gate| !self.boundary_fluxes.is_imposed(gate.0)) {
            self.flux.set(face, [self.flux.get(face)[0].min(most)]);
        }
    }

    /// Holds the main road back at each on-ramp, and lets the ramps' vehicles join and leave.
    fn join_and_leave(&mut self, step: f64, tally: &mut Tally) {
        let (road, [flux], [density, ..], per_vehicle) =
            (&self.road, self.flux.all_mut(), self.cells.all_mut(), self.factors.all()[3]);
        let span = step.max(self.held_for);
        for (index, entry) in road.entries.iter().enumerate().skip(1) {
            let Range { start, end } = entry.stretch.cells;
            let merge = self.boundary_fluxes.merge(index, density, [flux[start], flux[end]]);
            if merge.ramp > 0.0 && !self.boundary_fluxes.is_imposed(start) {
                flux[start] = flux[start].min(merge.main);
                flux[road.cells()] = flux[if road.is_ring { 0 } else { road.cells() }];
            }
            let mut entered = 0.0;
            for (cell, weight) in (start..end).zip(&entry.stretch.weights) {
                // No cell fills faster than a wave at the desired speed could fill it, nor beyond a jam.
                let room = (self.boundary_fluxes.diagrams[cell].capacity.jam_density - density[cell]).max(0.0)
                    / per_vehicle[cell];
                let fitting = (room * step * road.desired_speed[cell] / road.cell_width)
                    .min((room - span * flux[cell]) * (step / span));
                let joining = (step * merge.ramp * weight).min(fitting.max(0.0));
                (density[cell], entered) = (density[cell] + joining * per_vehicle[cell], entered + joining);
            }
            self.boundary_fluxes.admit(tally, index, step, entered);
        }
        for exit in &road.exits {
            for (cell, weight) in exit.stretch.cells.clone().zip(&exit.stretch.weights) {
                let leaving = (1.0 - exit.staying(*weight)) * flux[cell].max(0.0) * step;
                (density[cell], tally.left) = (density[cell] - leaving * per_vehicle[cell], tally.left + leaving);
            }
        }
    }

    #[inline(always)]
    fn take_step(&mut self, step: f64, tally: &mut Tally) {
        let cells = self.road.cells();
        match self.triangle {
            Some(triangle) => self.meet_on_triangles(triangle),
            None => self.find_bounds(),
        }
        self.cross_faces(step);
        self.bound();
        self.join_and_leave(step, tally);
        let ([flux], [density, ..], [.., per_vehicle, _]) =
            (self.flux.view(0, cells + 1), self.cells.view_mut(0, cells), self.factors.view(0, cells));
        for cell in 0..cells {
            density[cell] += step * per_vehicle[cell] * (flux[cell] - flux[cell + 1]);
        }
        tally.passed.iter_mut().zip(flux).for_each(|(passed, flux)| *passed += step * flux);
        if !self.road.is_ring {
            self.boundary_fluxes.admit(tally, 0, step, step * flux[0]);
            tally.left += step * flux[cells];
        }
        let (mut slowest, mut densest, diagram) = (f64::INFINITY, 0.0, &self.table.diagram);
        for level in &self.levels {
            let highest = largest(&density[level.clone()]);
            (slowest, densest) =
                (min(slowest, diagram.speed(highest, self.road.site(level.start))), max(densest, highest));
        }
        // Beyond its end a diagram may fall on, with ever faster waves.
        self.fastest_wave.take_if(|_| densest > diagram.end() * (1.0 + 1e-9));
        tally.count_step(cells, slowest, densest * self.vehicle_length);
        self.look_up();
    }
}

/// Godunov's flux is the least flow between two densities where density rises, and the largest where
/// it falls. This takes a turning point into these bounds.
#[inline(always)]
fn widened([one, other]: [f64; 2], [left, right]: [f64; 2], (turn, flow): (f64, f64)) -> [f64; 2] {
    let between = if (left < turn) != (right < turn) { flow } else { one };
    [min(min(one, other), between), max(max(one, other), between)]
}

/// `value` times the sign of `sign`.
#[inline(always)]
fn signed(value: f64, sign: f64) -> f64 {
    f64::from_bits(value.to_bits() ^ (sign.to_bits() & 1 << 63))
}

/// By face: 1, or 0 near an end, a gate, a ramp, or a change of `widths` or of the lanes.
fn evenness(road: &Road, widths: &[f64]) -> Vec<f64> {
    let cells = road.cells();
    let differs = |by_face: &[f64], cell: usize| by_face[cell] != by_face[cell + 1];
    let changes = (0..cells).filter(|&cell| {
        differs(widths, cell) || differs(&road.face_desired_speed, cell) || road.lanes[cell] != road.face_lanes[cell]
    });
    let ramps = road.ramps().flat_map(|stretch| stretch.cells.clone());
    let ends = [0, cells].into_iter().filter(|_| !road.is_ring);
    let mut evenness = vec![1.0; cells + 1];
    for uneven in changes.chain(ramps).chain(ends).chain(road.gates.iter().map(|gate| gate.face)) {
        for face in uneven as isize - 1..=uneven as isize + 2 {
            evenness
                [if road.is_ring { face.rem_euclid(cells as isize) } else { face.clamp(0, cells as isize) } as usize] =
                0.0;
        }
    }
    evenness[cells] = evenness[0];
    evenness
}

impl LinkSolver for Kinematic {
    fn stable_step(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) -> f64 {
        self.boundary_fluxes.prepare(time, waiting, control_inputs);
        if let Some(triangle) = self.triangle {
            self.fastest_wave.get_or_insert_with(|| largest(&self.road.desired_speed).max(triangle.wave_speed));
        }
        self.fastest_wave.take_if(|_| self.is_even && self.triangle.is_none() && time.fract() == 0.0);
        let fastest_wave = self.fastest_wave.get_or_insert_with(|| {
            let (density, scales) = (self.cells.row(0), self.factors.all());
            match self.is_even {
                true => {
                    let (low, high) = with_instructions(
                        self.arch,
                        #[inline(always)]
                        || (least(density), largest(density)),
                    );
                    scales[0][0] * self.table.fastest_wave(low, high)
                }
                false => {
                    largest(scales[4]) * self.table.fastest_wave(0.0, max(largest(density), self.table.diagram.end()))
                }
            }
        });
        self.courant * self.road.cell_width / *fastest_wave
    }

    fn demand(&self, _ahead: State) -> f64 {
        self.boundary_fluxes.demand(self.road.cells(), self.cells.row(0))
    }

    fn supply(&self) -> f64 {
        self.boundary_fluxes.supply(0, self.cells.row(0))
    }

    fn advance(&mut self, _time: f64, step: f64, tally: &mut Tally) -> Result<(), StepRejection> {
        with_instructions(
            self.arch,
            #[inline(always)]
            || self.take_step(step, tally),
        );
        Ok(())
    }

    fn read(&self, states: &mut [State]) {
        let ([density, .., speed], [.., scale]) =
            (self.cells.view(0, states.len()), self.factors.view(0, states.len()));
        for i in 0..states.len() {
            states[i] = State::new(max(density[i], 0.0), scale[i] * speed[i], 0.0);
        }
    }

    fn write(&mut self, states: &[State]) {
        self.cells.all_mut()[0].iter_mut().zip(states).for_each(|(density, state)| *density = state.density);
        self.look_up();
        self.fastest_wave = None;
    }

    fn duplicate(&self) -> Box<dyn LinkSolver> {
        Box::new(self.clone())
    }
}
