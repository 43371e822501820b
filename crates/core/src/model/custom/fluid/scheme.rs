//! The typed fluid at faces and in cells, a row at a time.
//!
//! A face has a relaxation solver (Suliciu's, with Bouchut's wave speeds). A wave runs into the traffic on each side
//! and brings it to one speed V*, with Z = ρ·(the wave's speed against the vehicles):
//!
//! ```text
//! Z₋(V* − V₋) + Z₊(V* − V₊) = −ΔP + (ρα + P′)Δρ + BΔV
//! ```
//!
//! The last two terms have no conservation form. B stands for ρβ, with the ρ that its wave runs into. So drivers who
//! heed only the speed ahead take that speed, and neither drive into a queue nor backwards out of it.

use super::{CustomFluid, GIVEN_SLOPE, GIVEN_SPEED, GRADIENTS, INPUTS, PER_WIDTH, SPEED, THINNEST};
use crate::formula::Program;
use crate::model::{
    Cells, EMPTY, Equations, FaceFlux, Faces, Grid, Laws, Loops, Rates, Reaction, Site, State, density_and_momentum,
};
use crate::numerics::lanewise::{each, max, min, with_instructions};
use crate::numerics::rows::{BLOCK, Block, Rows, joined, map, map_in_two};

/// In m/s. It keeps the fan open where the equations have no waves.
const SLOWEST_WAVE: f64 = 1e-3;
/// In thinner traffic the explicit terms see no gradients. Beside a queue those would be without bound.
const THIN: f64 = 1e-4;
/// A derivative can be infinite where its formula is not, as that of a root at zero. The step ignores more than this.
const HIGHEST_FREQUENCY: f64 = 1e4;

/// The solver's viscous term is (ηV_x)_x/inertia. With η = 1 it is νV_xx, however ν varies.
#[inline(always)]
pub fn inertia(viscosity: f64) -> f64 {
    max(1.0 / max(viscosity, 1e-30), EMPTY)
}

/// ρ_x, V_x, V_xx and ρ_xx in the middle one of three cells.
#[inline(always)]
pub fn gradients(density: [f64; 3], speed: [f64; 3], per_width: f64) -> [f64; 4] {
    let scale = if min(min(density[0], density[1]), density[2]) > THIN { per_width } else { 0.0 };
    let slope = |[behind, _, ahead]: [f64; 3]| 0.5 * (ahead - behind) * scale;
    let curvature = |[behind, here, ahead]: [f64; 3]| (ahead + behind - 2.0 * here) * scale * scale;
    [slope(density), slope(speed), curvature(speed), curvature(density)]
}

/// One side of a face: ρ, V, P, ρα + P′, β, and √(β²/4 + c²).
type Side = [f64; 6];

#[inline(always)]
fn crossing(left: Side, right: Side) -> [f64; 4] {
    let both = |k: usize| [left[k], right[k]];
    let (density, speed, pressure, unconserved, beta, spread) = (both(0), both(1), both(2), both(3), both(4), both(5));
    // Where β all but vanishes on one side, that side alone would let a queue pile up, and never dissolve.
    let anticipation = max(max(beta[0], beta[1]), 0.0);
    let waves =
        [spread[0] - 0.5 * beta[0].abs() + anticipation + SLOWEST_WAVE, spread[1] - 0.5 * beta[1] + SLOWEST_WAVE];
    let masses = [density[0] + 0.01 * EMPTY, density[1] + 0.01 * EMPTY];
    let (rise, share) = (speed[1] - speed[0], anticipation / waves[0]);
    let unconserved = 0.5 * (unconserved[0] + unconserved[1]) * (density[1] - density[0]);
    let force = unconserved - (pressure[1] - pressure[0]);
    // A shock is faster than the waves before it. With less than this, a density could become negative.
    let (closing, push) = (max(-rise, 0.0), force / (masses[0] * waves[0] + masses[1] * waves[1]));
    let waves = [waves[0] + closing + max(-push, 0.0), waves[1] + (1.0 - share) * closing + max(push, 0.0)];
    let impedances = [masses[0] * waves[0], masses[1] * waves[1]];
    let coupling = (share * impedances[0] + masses[1] * min(beta[1], 0.0)) * rise;
    let middle = speed[0] + (impedances[1] * rise + force + coupling) / (impedances[0] + impedances[1]);

    let (slow, fast, forwards) = (speed[0] - waves[0], speed[1] + waves[1], middle >= 0.0);
    let pick = |[left, right]: [f64; 2]| if forwards { left } else { right };
    let (density, speed, wave) = (pick(density), pick(speed), pick([min(slow, 0.0), max(fast, 0.0)]));
    let squeezed = density * pick(waves) / pick([middle - slow, fast - middle]);
    let momentum = density * speed * speed + pick(pressure) + wave * (squeezed * middle - density * speed);
    let support = unconserved + coupling;
    [density * speed + wave * (squeezed - density), momentum - pick([0.0, support]), support, max(fast, -slow)]
}

fn block(row: &[f64], start: usize) -> &[f64] {
    &row[start..][..BLOCK]
}

/// From ρ, V, ρα, β, P and P′.
#[inline(always)]
fn side([density, speed, force, beta, pressure, slope]: [f64; 6]) -> Side {
    // As in Payne's model, c can vanish where the pressure does not.
    let sound_squared = max(-force, pressure.abs() / max(density, THINNEST));
    [
        if density < EMPTY { 0.0 } else { density },
        speed,
        pressure,
        force + slope,
        beta,
        (0.25 * beta * beta + sound_squared).sqrt(),
    ]
}

impl CustomFluid {
    /// Works `program` out for one block of densities, speeds and desired speeds. `inputs` may hold gradients.
    #[inline(always)]
    fn run<const OUT: usize>(
        &self,
        program: &Program<OUT>,
        fields: [&[f64]; 3],
        inputs: &mut [Block; INPUTS],
    ) -> [Block; OUT] {
        let [density, speed, given, slope, desired, ..] = inputs;
        map(
            fields,
            [density, speed, desired],
            #[inline(always)]
            |[density, speed, desired]| [max(density, THINNEST), speed, desired],
        );
        if program.reads(GIVEN_SPEED) || program.reads(GIVEN_SLOPE) {
            self.diagram.over(fields[0], fields[2], [given, slope]);
        }
        program.over(inputs)
    }
}

impl Loops for CustomFluid {
    fn cross(&self, grid: &Grid, cells: &Cells, half_slopes: &Rows<4>, faces: &mut Faces) {
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                let (mut inputs, mut edges) = ([[0.0; BLOCK]; INPUTS], [[[0.0; BLOCK]; 2]; 2]);
                let (mut waves, mut pressures) = (edges, edges);
                let [flow, momentum, _, _, support, fastest] = faces.all_mut();
                for start in (0..flow.len()).step_by(BLOCK) {
                    for (side, (shift, sign)) in [(-1, 1.0), (0, -1.0)].into_iter().enumerate() {
                        let ([density, speed], cells, slopes) =
                            (&mut edges[side], cells.shifted(shift), half_slopes.shifted(shift));
                        map(
                            [cells[4], cells[SPEED], slopes[0], slopes[SPEED]].map(|row| block(row, start)),
                            [density, speed],
                            #[inline(always)]
                            |column| [column[0] + sign * column[2], column[1] + sign * column[3]],
                        );
                        pressures[side] = self.pressure.over(density);
                        waves[side] = self.run(
                            &self.parts.waves,
                            [density, speed, block(grid.sites.all()[2], start)],
                            &mut inputs,
                        );
                    }
                    let ([[a, b], [c, d]], [[e, f], [g, h]], [[i, j], [k, l]]) = (&edges, &waves, &pressures);
                    map_in_two(
                        [a, b, e, f, i, j, c, d, g, h, k, l],
                        [&mut *flow, momentum, support, fastest].map(|row| &mut row[start..][..BLOCK]),
                        #[inline(always)]
                        |column| {
                            let [left, right] = [side(each(|k| column[k])), side(each(|k| column[6 + k]))];
                            each::<12>(
                                #[inline(always)]
                                |k| if k < 6 { left[k] } else { right[k - 6] },
                            )
                        },
                        #[inline(always)]
                        |_, sides| crossing(each(|k| sides[k]), each(|k| sides[6 + k])),
                    );
                }
            },
        );
    }

    fn balance(&self, grid: &Grid, cells: &Cells, seen: (&Rows<4>, &Rows<2>), faces: &Faces, rates: &mut Rates) {
        let (program, half_slopes, per_width) = (&self.parts.sources, seen.0.all(), 1.0 / grid.cell_width);
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                let mut inputs = [[0.0; BLOCK]; INPUTS];
                inputs[PER_WIDTH] = [per_width; BLOCK];
                let ([gain, force, _, _, frequency], around) =
                    (rates.all_mut(), [-1, 0, 1].map(|shift| cells.shifted(shift)));
                let [inflow, outflow] = [faces.all(), faces.shifted(1)];
                for start in (0..gain.len()).step_by(BLOCK) {
                    let [density, speed] = [0, SPEED].map(|field| around.map(|cells| block(cells[field], start)));
                    if GRADIENTS.iter().any(|&input| program.reads(input)) {
                        let [.., a, b, c, d, _] = &mut inputs;
                        map(
                            joined::<6>(&[&density, &speed]),
                            [a, b, c, d],
                            #[inline(always)]
                            |column| gradients(each(|k| column[k]), each(|k| column[3 + k]), per_width),
                        );
                    }
                    let own = self.run(program, [density[1], speed[1], block(grid.sites.all()[0], start)], &mut inputs);
                    let fluxes = [
                        inflow[0],
                        inflow[1],
                        inflow[4],
                        inflow[5],
                        outflow[0],
                        outflow[1],
                        outflow[5],
                        half_slopes[0],
                        half_slopes[SPEED],
                    ];
                    map(
                        joined::<15>(&[
                            &[&own[0], &own[1], &own[2], &own[3], &self.pressure.over(density[1])[1], density[1]],
                            &fluxes.map(|row| block(row, start)),
                        ]),
                        [&mut *gain, force, frequency].map(|row| &mut row[start..][..BLOCK]),
                        #[inline(always)]
                        |[
                            source,
                            force,
                            beta,
                            frequency,
                            slope,
                            density,
                            flow,
                            momentum,
                            support,
                            wave,
                            out @ ..,
                            density_slope,
                            speed_slope,
                        ]| {
                            let inside = (force + slope) * density_slope + density * beta * speed_slope;
                            let source = if density < EMPTY { 0.0 } else { density * source };
                            [
                                (flow - out[0]) * per_width,
                                (momentum + support - out[1] + 2.0 * inside) * per_width + source,
                                max(wave, out[2]) * per_width + min(max(frequency, 0.0), HIGHEST_FREQUENCY),
                            ]
                        },
                    );
                }
            },
        );
    }

    fn transport(&self, grid: &Grid, fields: [&[f64]; 4], coefficients: &mut Rows<4>) {
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                let (mut inputs, [viscosities, _, inertias, _]) = ([[0.0; BLOCK]; INPUTS], coefficients.all_mut());
                viscosities.fill(1.0);
                for (index, inertias) in inertias.chunks_mut(BLOCK).enumerate() {
                    let fields = [fields[0], fields[SPEED], grid.sites.all()[0]].map(|row| block(row, index * BLOCK));
                    map(
                        [&self.run(&self.parts.curvatures, fields, &mut inputs)[0]],
                        [inertias],
                        #[inline(always)]
                        |[viscosity]| [inertia(viscosity)],
                    );
                }
            },
        );
    }
}

impl Equations<2> for CustomFluid {
    density_and_momentum!();

    fn own_loops(&self) -> Option<&dyn Loops> {
        Some(self)
    }

    fn has_pressure(&self) -> bool {
        self.parts.has_pressure
    }

    #[inline(always)]
    fn state_of_profile(&self, [density, speed]: [f64; 2], _site: Site) -> State {
        State::new(density, speed, 0.0)
    }

    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<2> {
        let [left, right] = [left, right].map(|state| {
            let [force, beta] = self.parts.waves.at(&self.inputs(state, site));
            side([
                state.density,
                state.speed,
                force,
                beta,
                self.pressure.value(state.density),
                self.pressure.slope(state.density),
            ])
        });
        let [flow, momentum, support, wave_speed] = crossing(left, right);
        FaceFlux { flux: [flow, momentum], support, wave_speed }
    }

    /// Without a pressure, it is the term in V_x that brakes the traffic before a wall.
    fn wall(&self, left: State, right: State, site: Site) -> [f64; 2] {
        match self.parts.has_pressure {
            true => self.stopping_pressures(left, right, site),
            false => [max(left.flow() * self.speed_coupling(left, site), 0.0), 0.0],
        }
    }
}
