//! A fluid's equations, at one point and along rows of cells. Only these loops are compiled for
//! each model; the solver that calls them is compiled once. Components that a model lacks are zero.

use super::{EMPTY, Edge, Equations, FaceFlux, Laws, Mix, Site, State, blend};
use crate::numerics::lanewise::{each, limited_half_slope, max, with_instructions};
use crate::numerics::rows::{Block, Rows, joined, map, map_after, map_in_two};
use std::sync::Arc;

/// A density above this is rounding, not an error. It is kept, so that vehicles are conserved.
const LEAST_DENSITY: f64 = -1e-14;

/// By cell: the conserved density, V, Θ, C, the fullness, and 1 where the speed floor acted, or NaN
/// where the cell has left the admissible set. Last the trucks' share, which these loops only read.
pub type Cells = Rows<7>;
/// By face: the four fluxes, the support, and the fastest wave.
pub type Faces = Rows<6>;
/// By cell: the four rates of change, and the highest frequency of any wave or source.
pub type Rates = Rows<5>;

/// The road and the processor that the loops run on.
#[derive(Clone)]
pub struct Grid {
    pub arch: pulp::Arch,
    pub cell_width: f64,
    /// V₀ and its slope by cell, and V₀ by face.
    pub sites: Rows<3>,
    /// By cell, for mixed traffic: the cars' and the trucks' V₀, their slopes, and [`Mix::passing`].
    pub classes: Rows<6>,
}

/// How conserved values U change before they are turned into states again.
#[derive(Clone, Copy)]
pub enum Update<'a> {
    None,
    /// By this time at these rates.
    Forward(f64, &'a Rates),
    /// A step forward, and then half the way back to these cells.
    Averaged(f64, &'a Rates, &'a Cells),
}

/// The functions at one point are those of [`Equations`].
pub trait Fluid: Loops + Send + Sync {
    fn laws(&self) -> &(dyn Laws + 'static);
    /// The same fluid with a [`Mix`] for each cell, if it can have that.
    fn mixed(&self) -> Option<Arc<dyn Fluid>>;
    /// The number of equations.
    fn size(&self) -> usize;
    fn has_pressure(&self) -> bool;
    fn looks_ahead(&self) -> bool;
    fn conserved(&self, state: State, site: Site) -> [f64; 4];
    /// The state with the model's floors, and the fields that follow from the others.
    fn settled(&self, state: State, site: Site) -> State;
    fn flux(&self, state: State, site: Site) -> [f64; 4];
    fn source(&self, state: State, ahead: State, site: Site) -> [f64; 4];
    fn per_vehicle(&self, state: State, site: Site) -> [f64; 4];
    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<4>;
    fn wall(&self, left: State, right: State, site: Site) -> [f64; 2];
    /// The limited half slopes of the middle one of three cells, and its traffic at the face to the last.
    fn towards(&self, cells: [State; 3], site: Site) -> ([f64; 4], State);
    fn update(&self, grid: &Grid, cells: &Cells, update: Update<'_>, next: &mut Cells);
}

/// The loops that work out the terms of the equations.
pub trait Loops {
    /// What crosses each face. The half slopes are those of the fullness, V, Θ and C.
    fn cross(&self, grid: &Grid, cells: &Cells, half_slopes: &Rows<4>, faces: &mut Faces);
    /// `seen` holds those half slopes, and the density and speed that each cell's drivers watch.
    fn balance(&self, grid: &Grid, cells: &Cells, seen: (&Rows<4>, &Rows<2>), faces: &Faces, rates: &mut Rates);
    /// From ρ, V, Θ and the trucks' share to η, κ, inertia and 1 − p.
    fn transport(&self, grid: &Grid, fields: [&[f64]; 4], coefficients: &mut Rows<4>);
}

/// Each loop works on a local copy, whose parameters can stay in registers.
pub(super) struct Compiled<E, const N: usize, const MIXED: bool>(pub E, pub Option<Arc<dyn Fluid>>);

/// Works with the equations of one cell. Without `MIXED` they are the same for all, and `$mix` is never worked out.
macro_rules! local {
    ($own:expr, $mix:expr, $tabulated:ident, |$local:ident| $work:expr) => {
        if E::HAS_TABLE {
            let $local = &$own.looked_up($tabulated);
            $work
        } else {
            local!($own, $mix, |$local| $work)
        }
    };
    ($own:expr, $mix:expr, |$local:ident| $work:expr) => {
        if MIXED {
            let $local = &$own.mixed($mix);
            $work
        } else {
            let $local = &$own;
            $work
        }
    };
}

/// Reads the table of the equations, if they have one, for a block of the densities in the first row.
#[inline(always)]
fn look_up<E: Equations<N>, const N: usize>(equations: &E, rows: &[&[Block]], block: usize, [found]: &mut [Block; 1]) {
    if let Some(table) = equations.table().filter(|_| E::HAS_TABLE) {
        *found = table.over(&rows[0][block])[0];
    }
}

#[inline(always)]
fn widened<const N: usize>(values: [f64; N]) -> [f64; 4] {
    each(|k| if k < N { values[k] } else { 0.0 })
}

impl Edge {
    #[inline(always)]
    fn to_array(self) -> [f64; 7] {
        let Self { state: State { density, speed, variance, covariance, .. }, pressure, wave_speeds: (slow, fast) } =
            self;
        [density, speed, variance, covariance, pressure, slow, fast]
    }

    #[inline(always)]
    fn from_array([state @ .., pressure, slow, fast]: [f64; 7]) -> Self {
        Self { state: State::from_array(state), pressure, wave_speeds: (slow, fast) }
    }
}

impl State {
    /// The state in the first four rows of [`Cells`].
    #[inline(always)]
    pub fn of_cell([density, speed, variance, covariance]: [f64; 4]) -> Self {
        Self { density: if density < EMPTY { 0.0 } else { density }, speed, variance, covariance, trucks: 0.0 }
    }
}

#[inline(always)]
fn conserved_in<const N: usize>(equations: &impl Equations<N>, cell: [f64; 4], desired_speed: f64) -> [f64; N] {
    let mut values = equations.conserved(State::of_cell(cell), Site::level(desired_speed));
    values[0] = cell[0];
    values
}

#[inline(always)]
fn cell<const N: usize>(equations: &impl Equations<N>, conserved: [f64; N], desired_speed: f64) -> [f64; 6] {
    let state = equations.state(conserved, Site::level(desired_speed));
    let mut sum = conserved[0];
    for k in 1..N {
        sum += conserved[k];
    }
    let is_sound = (conserved[0] >= LEAST_DENSITY) & (sum.abs() < f64::MAX) & equations.admits(state);
    let floored = if equations.floor_acts(conserved) { 1.0 } else { 0.0 };
    [
        conserved[0],
        state.speed,
        state.variance,
        state.covariance,
        equations.fullness(state),
        if is_sound { floored } else { f64::NAN },
    ]
}

/// These loops slow down with every row that they are given, so a plain fluid gets only its own.
impl<E: Equations<N>, const N: usize, const MIXED: bool> Compiled<E, N, MIXED> {
    fn cross_rows<const ROWS: usize>(&self, grid: &Grid, cells: &Cells, half_slopes: &Rows<4>, faces: &mut Faces) {
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                let own = self.0.clone();
                let profile = |shift: isize| {
                    let [_, speed, variance, covariance, fullness, ..] = cells.shifted(shift);
                    [fullness, speed, variance, covariance]
                };
                let inputs = (profile(-1), half_slopes.shifted(-1), profile(0), half_slopes.all());
                map_in_two(
                    joined::<ROWS>(&[
                        &inputs.0,
                        &inputs.1,
                        &inputs.2,
                        &inputs.3,
                        &[grid.sites.all()[2], cells.shifted(-1)[6], cells.all()[6]][..ROWS - 16],
                    ]),
                    faces.all_mut(),
                    #[inline(always)]
                    |column| {
                        let site = Site::level(column[16]);
                        let left = local!(own, Mix::of(column[ROWS - 2]), |here| here
                            .edge(each(|k| column[k] + column[4 + k]), site))
                        .to_array();
                        let right = local!(own, Mix::of(column[ROWS - 1]), |here| here
                            .edge(each(|k| column[8 + k] - column[12 + k]), site))
                        .to_array();
                        each::<14>(
                            #[inline(always)]
                            |k| if k < 7 { left[k] } else { right[k - 7] },
                        )
                    },
                    #[inline(always)]
                    |column, edges| {
                        let (left, right) =
                            (Edge::from_array(each(|k| edges[k])), Edge::from_array(each(|k| edges[7 + k])));
                        let crossing = own.across(left, right, Site::level(column[16]));
                        let flux = widened(crossing.flux);
                        [flux[0], flux[1], flux[2], flux[3], crossing.support, crossing.wave_speed]
                    },
                );
            },
        );
    }

    fn balance_rows<const ROWS: usize>(
        &self,
        grid: &Grid,
        cells: &Cells,
        ahead: &Rows<2>,
        faces: &Faces,
        rates: &mut Rates,
    ) {
        let per_width = 1.0 / grid.cell_width;
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                let own = self.0.clone();
                let (sites, classes) = (grid.sites.all(), grid.classes.all());
                // Mixed models do not look ahead.
                let own_rows: [&[&[f64]]; 2] =
                    if MIXED { [&cells.all()[6..], &classes] } else { [&sites[..2], &ahead.all()] };
                let inputs =
                    joined::<ROWS>(&[&cells.all()[..4], &faces.all(), &faces.shifted(1), own_rows[0], own_rows[1]]);
                map_after(
                    inputs,
                    rates.all_mut(),
                    #[inline(always)]
                    |rows, block, found| look_up(&own, rows, block, found),
                    #[inline(always)]
                    |column, [tabulated]| {
                        let (state, inflow, outflow): (_, [f64; 6], [f64; 6]) =
                            (State::of_cell(each(|k| column[k])), each(|k| column[4 + k]), each(|k| column[10 + k]));
                        let (trucks, passing) = (column[16], [column[ROWS - 2], column[ROWS - 1]]);
                        let site = match MIXED {
                            true => Site {
                                desired_speed: blend([column[17], column[18]], trucks),
                                desired_speed_slope: blend([column[19], column[ROWS - 3]], trucks),
                            },
                            false => Site { desired_speed: column[16], desired_speed_slope: column[17] },
                        };
                        let ahead = State::new(column[18], column[19], 0.0);
                        let reaction =
                            local!(own, Mix { trucks, passing }, tabulated, |here| here.reaction(state, ahead, site));
                        let source = own.source(state, reaction);
                        let gain = |k: usize| if k == 1 { inflow[k] + inflow[4] } else { inflow[k] };
                        let rate = widened::<N>(each(|k| (gain(k) - outflow[k]) * per_width + source[k]));
                        [
                            rate[0],
                            rate[1],
                            rate[2],
                            rate[3],
                            max(inflow[5], outflow[5]) * per_width + 0.5 * reaction.stiffness,
                        ]
                    },
                );
            },
        );
    }
}

impl<E: Equations<N>, const N: usize, const MIXED: bool> Fluid for Compiled<E, N, MIXED> {
    fn mixed(&self) -> Option<Arc<dyn Fluid>> {
        self.1.clone()
    }

    fn laws(&self) -> &(dyn Laws + 'static) {
        &self.0
    }

    fn size(&self) -> usize {
        N
    }

    fn has_pressure(&self) -> bool {
        self.0.has_pressure()
    }

    fn looks_ahead(&self) -> bool {
        E::LOOKS_AHEAD
    }

    fn conserved(&self, state: State, site: Site) -> [f64; 4] {
        widened(self.0.conserved(state, site))
    }

    fn settled(&self, state: State, site: Site) -> State {
        local!(self.0, Mix::of(state.trucks), |here| here.state(self.0.conserved(state, site), site))
    }

    fn flux(&self, state: State, site: Site) -> [f64; 4] {
        widened(self.0.flux(state, site))
    }

    fn source(&self, state: State, ahead: State, site: Site) -> [f64; 4] {
        widened(self.0.source(state, self.0.reaction(state, ahead, site)))
    }

    fn per_vehicle(&self, state: State, site: Site) -> [f64; 4] {
        widened(self.0.per_vehicle(state, site))
    }

    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<4> {
        let FaceFlux { flux, support, wave_speed } = match MIXED {
            true => {
                let [left, right] = [left, right].map(|side| {
                    let own = self.0.mixed(Mix::of(side.trucks));
                    own.edge(each(|k| if k == 0 { own.fullness(side) } else { side.to_array()[k] }), site)
                });
                self.0.across(left, right, site)
            }
            false => self.0.face(left, right, site),
        };
        FaceFlux { flux: widened(flux), support, wave_speed }
    }

    fn towards(&self, cells: [State; 3], site: Site) -> ([f64; 4], State) {
        let [behind, here, ahead] = cells.map(|state| {
            [
                local!(self.0, Mix::of(state.trucks), |own| own.fullness(state)),
                state.speed,
                state.variance,
                state.covariance,
            ]
        });
        let slopes = widened::<N>(each(|k| limited_half_slope(here[k] - behind[k], ahead[k] - here[k])));
        (
            slopes,
            local!(self.0, Mix::of(cells[1].trucks), |own| own.state_of_profile(each(|k| here[k] + slopes[k]), site)),
        )
    }

    fn wall(&self, left: State, right: State, site: Site) -> [f64; 2] {
        [(0, left), (1, right)]
            .map(|(index, side)| local!(self.0, Mix::of(side.trucks), |here| here.wall(left, right, site)[index]))
    }

    fn update(&self, grid: &Grid, cells: &Cells, update: Update<'_>, next: &mut Cells) {
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                let own = self.0.clone();
                let [a, b, c, d, e, f, trucks] = next.all_mut();
                let (next, now) = (
                    [a, b, c, d, e, f],
                    joined::<8>(&[&cells.all()[..4], &grid.sites.all()[..1], &[trucks], &grid.classes.all()[..2]]),
                );
                macro_rules! settled {
                    ($column:ident, $values:expr) => {{
                        let speed = if MIXED { blend([$column[6], $column[7]], $column[5]) } else { $column[4] };
                        local!(own, Mix::of($column[5]), |here| cell(here, $values, speed))
                    }};
                }
                match update {
                    Update::None => map(
                        now,
                        next,
                        #[inline(always)]
                        |column| settled!(column, conserved_in(&own, each(|k| column[k]), column[4])),
                    ),
                    Update::Forward(time, rates) => map(
                        joined::<12>(&[&now, &rates.all()[..4]]),
                        next,
                        #[inline(always)]
                        |column| {
                            let values = conserved_in(&own, each(|k| column[k]), column[4]);
                            settled!(column, each(|k| values[k] + time * column[8 + k]))
                        },
                    ),
                    Update::Averaged(time, rates, start) => map(
                        joined::<16>(&[&now, &rates.all()[..4], &start.all()[..4]]),
                        next,
                        #[inline(always)]
                        |column| {
                            let values = conserved_in(&own, each(|k| column[k]), column[4]);
                            let start = conserved_in(&own, each(|k| column[12 + k]), column[4]);
                            settled!(column, each(|k| 0.5 * (start[k] + values[k] + time * column[8 + k])))
                        },
                    ),
                }
            },
        );
    }
}

impl<E: Equations<N>, const N: usize, const MIXED: bool> Loops for Compiled<E, N, MIXED> {
    fn cross(&self, grid: &Grid, cells: &Cells, half_slopes: &Rows<4>, faces: &mut Faces) {
        match self.0.own_loops() {
            Some(own) => own.cross(grid, cells, half_slopes, faces),
            None if MIXED => self.cross_rows::<19>(grid, cells, half_slopes, faces),
            None => self.cross_rows::<17>(grid, cells, half_slopes, faces),
        }
    }

    fn balance(&self, grid: &Grid, cells: &Cells, seen: (&Rows<4>, &Rows<2>), faces: &Faces, rates: &mut Rates) {
        match self.0.own_loops() {
            Some(own) => own.balance(grid, cells, seen, faces, rates),
            None if MIXED => self.balance_rows::<23>(grid, cells, seen.1, faces, rates),
            None => self.balance_rows::<20>(grid, cells, seen.1, faces, rates),
        }
    }

    fn transport(&self, grid: &Grid, fields: [&[f64]; 4], coefficients: &mut Rows<4>) {
        if let Some(own) = self.0.own_loops() {
            return own.transport(grid, fields, coefficients);
        }
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                let own = self.0.clone();
                map_after(
                    joined::<6>(&[&fields, &grid.classes.all()[4..]]),
                    coefficients.all_mut(),
                    #[inline(always)]
                    |rows, block, found| look_up(&own, rows, block, found),
                    #[inline(always)]
                    |[density, speed, variance, trucks, offset, openness], [tabulated]| {
                        let (state, passing) =
                            (State::of_cell([density, speed, variance, variance]), [offset, openness]);
                        let there = local!(own, Mix { trucks, passing }, tabulated, |here| here.transport(state));
                        [there.viscosity, there.conductivity, max(there.inertia, EMPTY), there.hindrance]
                    },
                );
            },
        );
    }
}
