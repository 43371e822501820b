//! A fluid with a typed acceleration a. Its derivatives at zero gradients split it into the parts that the solver
//! treats in their own ways:
//!
//! ```text
//! ρ_t + (ρV)_x = 0
//! V_t + VV_x   = a = a₀ + αρ_x + βV_x + νV_xx + r
//! ```
//!
//! a₀ is a source, and vanishes in equilibrium. νV_xx is implicit. The rest r, which holds ρ_xx and all that is not
//! linear in the gradients, is explicit with central differences. Waves: V − β/2 ± √(β²/4 − ρα).
//!
//! Conserved: ρ, and ρV with the pressure P′(ρ) = −ρα at V = Vₑ. There is no floor and no cap.

mod scheme;

use super::{
    DENSITY, DESIRED_SPEED, EQUILIBRIUM_SPEED, Name, Role, Terms, Translated, densities, equilibrium_remark, name,
    steady_speed,
};
use crate::fault::{FormulaFault, FormulaRemark, Growth, Objection, Result, refuse};
use crate::formula::Function::*;
use crate::formula::{Expression, Graph, Program};
use crate::key::Key;
use crate::language::phrase;
use crate::model::{
    Abilities, CONTINUITY, Descriptor, Diagram, Equilibrium, Laws, Line, Model, Parameters, Reaction, Site, Smoothing,
    Source, State, Transport,
};
use crate::numerics::curve::Curve;
use crate::numerics::lanewise::max;
use crate::numerics::roots::boundary;
use std::sync::Arc;

pub const CUSTOM_FLUID: Descriptor = Descriptor {
    name: "custom-fluid",
    title: "Your own fluid",
    summary: "A fluid whose acceleration is a formula that you type.",
    source: Source::USER,
    keys: &[Key::ACCELERATION_FORMULA],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[CONTINUITY, Line::Typed(Role::Fluid)],
    abilities: Abilities::SECOND_ORDER_FLUID,
    build: |parameters| Model::fluid(CustomFluid::new(parameters)),
};

pub const EXAMPLE: &str = "(Ve - V) / tau - Theta0 * rho_x / rho + 500[m^2/s] * V_xx";

pub const VARIABLES: [Name; 9] = [
    DENSITY,
    name("V", "V", [1.0, -1.0], phrase("The mean speed.")),
    EQUILIBRIUM_SPEED,
    name("dVe", "Vₑ′", [2.0, -1.0], phrase("The slope of the speed–density law. It is negative.")),
    DESIRED_SPEED,
    name("rho_x", "∂ₓρ", [-2.0, 0.0], phrase("How the density rises along the road.")),
    name("V_x", "∂ₓV", [0.0, -1.0], phrase("How the speed rises along the road.")),
    name("V_xx", "∂ₓ²V", [-1.0, -1.0], phrase("The curvature of the speed. Its factor is a viscosity.")),
    name("rho_xx", "∂ₓ²ρ", [-3.0, 0.0], phrase("The curvature of the density.")),
];
const SPEED: usize = 1;
const GIVEN_SPEED: usize = 2;
const GIVEN_SLOPE: usize = 3;
const GRADIENTS: [usize; 4] = [5, 6, 7, 8];
/// One input more than the variables: 1/Δx.
const PER_WIDTH: usize = 9;
const INPUTS: usize = 10;

/// Formulas divide by the density, so they never see less than this.
const THINNEST: f64 = 1e-7;
/// The table of the pressure ends at this occupancy, and goes on straight.
const LAST_OCCUPANCY: f64 = 3.0;
const INTERVALS: usize = 1024;

#[derive(Clone)]
pub struct CustomFluid {
    diagram: Diagram,
    pressure: Curve,
    parts: Arc<Parts>,
}

struct Parts {
    /// a₀
    local: Program<1>,
    /// ρα and β.
    waves: Program<2>,
    /// ν, and the factor of ρ_xx.
    curvatures: Program<2>,
    /// a₀ + r, ρα, β, and the highest frequency in a₀ + r.
    sources: Program<4>,
    terms: Terms,
    has_pressure: bool,
    is_viscous: bool,
    length: f64,
    /// The first range of densities at which uniform traffic is ill-posed, and why.
    ill_posed: Option<(f64, f64, Growth)>,
}

/// Refuses traffic that would not start on an empty road.
pub(super) fn check(Translated { mut graph, root, .. }: Translated, parameters: &Parameters) -> Result<()> {
    let (local, top) = (graph.without(root, &GRADIENTS), parameters.desired_speed);
    let program = graph.program([local]);
    if steady_speed(top, top, |speed| program.at(&[THINNEST, speed, top, 0.0, top])[0])
        .is_some_and(|speed| speed < 1e-3 * top)
    {
        refuse!(FormulaFault::NobodyDrives);
    }
    Ok(())
}

/// What bounds an explicit step of `source`: its decay, and its waves and its diffusion on the grid.
fn frequency(graph: &mut Graph, source: Expression) -> Expression {
    let [speed, by_density, by_speed, viscous, dispersive] = [SPEED, 5, 6, 7, 8].map(|input| {
        let slope = graph.derivative(source, input);
        graph.apply(Abs, &[slope])
    });
    let ([density, per_width], [half, two]) =
        ([0, PER_WIDTH].map(|input| graph.input(input)), [0.5, 2.0].map(|own| graph.constant(own)));
    let mut product =
        |factors: &[Expression]| factors[1..].iter().fold(factors[0], |all, &next| graph.apply(Multiply, &[all, next]));
    let rates =
        [product(&[half, speed]), product(&[by_speed, per_width]), product(&[viscous, two, per_width, per_width])];
    let squared = [
        product(&[by_density, density, per_width, per_width]),
        product(&[dispersive, density, two, two, per_width, per_width, per_width]),
    ];
    let waves = squared.map(|square| graph.apply(Sqrt, &[square]));
    rates.into_iter().chain(waves).reduce(|sum, rate| graph.apply(Add, &[sum, rate])).unwrap_or_default()
}

impl Parts {
    fn new(parameters: &Parameters) -> Self {
        let formula = Role::Fluid.translated(parameters);
        let (terms, Translated { mut graph, root, .. }) = (formula.terms(), formula);
        let factors @ [alpha, beta, nu, gamma] = GRADIENTS.map(|input| {
            let slope = graph.derivative(root, input);
            graph.without(slope, &GRADIENTS)
        });
        let source = match graph.degree(root, &GRADIENTS) {
            ..=1 => graph.without(root, &GRADIENTS[..3]),
            _ => GRADIENTS[..3].iter().zip(factors).fold(root, |rest, (&input, factor)| {
                let gradient = graph.input(input);
                let term = graph.apply(Multiply, &[factor, gradient]);
                graph.apply(Subtract, &[rest, term])
            }),
        };
        let (density, local, frequency) =
            (graph.input(0), graph.without(root, &GRADIENTS), frequency(&mut graph, source));
        let force = graph.apply(Multiply, &[density, alpha]);
        Self {
            local: graph.program([local]),
            waves: graph.program([force, beta]),
            curvatures: graph.program([nu, gamma]),
            sources: graph.program([source, force, beta, frequency]),
            terms,
            has_pressure: graph.value(alpha) != Some(0.0),
            is_viscous: graph.value(nu) != Some(0.0),
            length: parameters.vehicle_length,
            ill_posed: None,
        }
    }
}

impl CustomFluid {
    pub fn new(parameters: &Parameters) -> Self {
        let (diagram, parts) = (Diagram::new(parameters), Arc::new(Parts::new(parameters)));
        let mut fluid = Self { diagram, pressure: Curve::line(0.0), parts };
        fluid.pressure = fluid.integrated_pressure();
        let ill_posed = fluid.ill_posed_range();
        Arc::get_mut(&mut fluid.parts).into_iter().for_each(|parts| parts.ill_posed = ill_posed);
        fluid
    }

    /// By the midpoint rule. The scheme makes up for what it misses, as for any part of α that is no pressure.
    fn integrated_pressure(&self) -> Curve {
        let (width, site) = (LAST_OCCUPANCY / self.parts.length / INTERVALS as f64, self.diagram.plain_site());
        let mut values = vec![0.0];
        for interval in 0..INTERVALS {
            let density = (interval as f64 + 0.5) * width;
            let [force, _] =
                self.parts.waves.at(&self.inputs(State::new(density, self.diagram.speed(density, site), 0.0), site));
            values.push(values[interval] - if force.is_finite() { force * width } else { 0.0 });
        }
        let last_slope = (values[INTERVALS] - values[INTERVALS - 1]) / width;
        let is_even = |pair: &[f64]| ((pair[1] - pair[0]) / width - last_slope).abs() <= 1e-9 * last_slope.abs();
        if values.windows(2).all(is_even) { Curve::line(last_slope) } else { Curve::through(values, width, last_slope) }
    }

    /// Without gradients.
    fn inputs(&self, state: State, site: Site) -> [f64; INPUTS] {
        let (density, mut inputs) = (max(state.density, THINNEST), [0.0; INPUTS]);
        let [given, slope] = [self.diagram.speed(state.density, site), self.diagram.slope(state.density, site)];
        inputs[..5].copy_from_slice(&[density, state.speed, given, slope, site.desired_speed]);
        inputs
    }

    /// a₀ by the speed, and Vₑ.
    fn uniform(&self, density: f64, site: Site) -> (impl Fn(f64) -> f64, f64) {
        let [density, _, given, slope, desired, ..] = self.inputs(State::new(density, 0.0, 0.0), site);
        (move |speed| self.parts.local.at(&[density, speed, given, slope, desired])[0], given)
    }

    /// Why ripples on uniform traffic grow the faster the shorter they are, if they do. Viscosity bounds the other two.
    fn unbounded_growth(&self, density: f64) -> Option<Growth> {
        let inputs = self.inputs(self.equilibrium(density), self.diagram.plain_site());
        let ([force, beta], [nu, gamma]) = (self.parts.waves.at(&inputs), self.parts.curvatures.at(&inputs));
        match () {
            () if nu < 0.0 => Some(Growth::NegativeViscosity),
            () if nu > 0.0 => None,
            () if gamma.abs() > 0.0 => Some(Growth::UndampedCurvature),
            () => (force > 0.25 * beta * beta + 1e-9).then_some(Growth::ComplexWaves),
        }
    }

    fn ill_posed_range(&self) -> Option<(f64, f64, Growth)> {
        let (mut densities, spacing) = (densities(self.parts.length), 0.005 / self.parts.length);
        let (first, growth) = densities.find_map(|density| Some((density, self.unbounded_growth(density)?)))?;
        let is_ill = |density: f64| self.unbounded_growth(density).is_some();
        let end = densities
            .find(|&density| !is_ill(density))
            .map_or(f64::INFINITY, |well| boundary(well - spacing, well, 20, is_ill));
        Some((boundary(first, (first - spacing).max(0.0), 20, is_ill), end, growth))
    }

    pub fn remarks(&self) -> Vec<FormulaRemark> {
        let (site, densities) = (self.diagram.plain_site(), densities(self.parts.length));
        let open = equilibrium_remark(self.parts.length, site.desired_speed, |density, speed| {
            self.uniform(density, site).0(speed)
        });
        let leads = densities
            .map(|density| self.equilibrium(density))
            .map(|state| self.wave_speeds(state, site).1 - state.speed);
        let lead = Some(leads.fold(0.0, f64::max)).filter(|&lead| lead > 0.02);
        let ill_posed = self.parts.ill_posed.map(|(from, to, growth)| FormulaRemark::IllPosed {
            from,
            to: to.min(1.0 / self.parts.length),
            growth,
        });
        [open, ill_posed, lead.map(|by| FormulaRemark::OutrunsVehicles { by })].into_iter().flatten().collect()
    }
}

impl Laws for CustomFluid {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, self.diagram.plain_site())
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        let (acceleration, given) = self.uniform(density, site);
        State::new(density, steady_speed(given, site.desired_speed, acceleration).unwrap_or(given), 0.0)
    }

    fn wave_speeds(&self, state: State, site: Site) -> (f64, f64) {
        let [force, beta] = self.parts.waves.at(&self.inputs(state, site));
        let spread = max(0.25 * beta * beta - force, 0.0).sqrt();
        (state.speed - 0.5 * beta - spread, state.speed - 0.5 * beta + spread)
    }

    #[inline(always)]
    fn pressure(&self, state: State) -> f64 {
        self.pressure.value(state.density)
    }

    fn speed_coupling(&self, state: State, site: Site) -> f64 {
        self.parts.waves.at(&self.inputs(state, site))[1]
    }

    fn beyond_flux(&self, state: State, site: Site) -> [f64; 3] {
        let inputs = self.inputs(state, site);
        let ([force, beta], [_, gamma]) = (self.parts.waves.at(&inputs), self.parts.curvatures.at(&inputs));
        [(force + self.pressure.slope(state.density)) / state.density, beta, gamma]
    }

    /// The drive is what the formula gives on an empty road.
    fn reaction(&self, state: State, _ahead: State, site: Site) -> Reaction {
        let [own, free] =
            [state, State { density: 0.0, ..state }].map(|state| self.parts.local.at(&self.inputs(state, site))[0]);
        let drive = if free.abs() < 1e3 { free } else { 0.0 };
        Reaction { drive, braking: drive - own, ..Reaction::default() }
    }

    fn smoothing(&self) -> Smoothing {
        if self.parts.is_viscous { Smoothing::Speed } else { Smoothing::None }
    }

    fn transport(&self, state: State) -> Transport {
        let [nu, _] = self.parts.curvatures.at(&self.inputs(state, self.diagram.plain_site()));
        Transport { viscosity: self.parts.is_viscous.into(), inertia: scheme::inertia(nu), ..Transport::default() }
    }

    fn objection(&self, density: f64) -> Option<Objection> {
        let (from, to, growth) = self.parts.ill_posed.filter(|(from, to, _)| (*from..*to).contains(&density))?;
        Some(Objection::IllPosedFormula { from, to: to.min(1.0 / self.parts.length), growth })
    }

    /// A term that is about to be no number, as a root at zero, stops a run before it is one. So it looks around.
    fn largest_term(&self, cells: [State; 3], site: Site, cell_width: f64) -> Option<(f64, &str)> {
        let gradients =
            scheme::gradients(cells.map(|cell| cell.density), cells.map(|cell| cell.speed), 1.0 / cell_width);
        let nearby = [(1.0, 0.0), (1.0, -0.01), (1.0, 0.01), (0.9999, 0.0), (1.0001, 0.0)].map(|(factor, shift)| {
            let mut inputs = self.inputs(State::new(factor * cells[1].density, cells[1].speed + shift, 0.0), site);
            inputs[GRADIENTS[0]..PER_WIDTH].copy_from_slice(&gradients);
            self.parts.terms.largest(&inputs)
        });
        nearby.into_iter().flatten().max_by(|a, b| a.0.total_cmp(&b.0))
    }
}
