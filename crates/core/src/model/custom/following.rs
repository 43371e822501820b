//! Single vehicles with a typed acceleration.
//!
//! ```text
//! v̇ = a(s, v, Δv, Vₑ(1/s))        Δv = vₗ − v
//! ```
//!
//! Steady traffic has a = 0 at Δv = 0. The time step follows from the derivatives of a.

use super::{
    DESIRED_SPEED, EQUILIBRIUM_SPEED, FASTEST, Name, Role, Terms, Translated, densities, equilibrium_remark, name,
    steady_speed,
};
use crate::fault::{Excess, FormulaFault, FormulaRemark, Result, refuse};
use crate::formula::Program;
use crate::key::Key;
use crate::language::phrase;
use crate::model::single::{CAR_FOLLOWING, CONTROL, Driver, FIELDS, Situation, TICKS_A_RELAXATION, tick_within};
use crate::model::{Descriptor, Diagram, Equilibrium, Laws, Line, Model, Parameters, Site, Source, State};
use crate::numerics::lanewise::{each, max};
use crate::numerics::rows::{BLOCK, Block};

pub const CUSTOM_FOLLOWING: Descriptor = Descriptor {
    name: "custom-following",
    title: "Your own drivers",
    summary: "Single vehicles whose acceleration is a formula that you type.",
    source: Source::USER,
    keys: &[Key::ACCELERATION_FORMULA, Key::MINIMUM_GAP, Key::SMOOTHING_SHARE, Key::KERNEL, Key::TICK],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[
        Line::Typed(Role::Following),
        Line::Remark("At s = [l] − [g₀] it crashes, and takes the leader's speed."),
        CONTROL,
        FIELDS,
    ],
    abilities: CAR_FOLLOWING,
    build: |parameters| Model::Single(std::sync::Arc::new(CustomFollowing::new(parameters))),
};

pub const EXAMPLE: &str = "(Ve - v) / tau + dv / 1[s]";

pub const VARIABLES: [Name; 5] = [
    name("s", "s", [1.0, 0.0], phrase("The distance from the own front to the leader's front.")),
    name("v", "v", [1.0, -1.0], phrase("The own speed.")),
    name("dv", "Δv", [1.0, -1.0], phrase("The leader's speed less the own.")),
    EQUILIBRIUM_SPEED,
    DESIRED_SPEED,
];
const SPACING: usize = 0;
const SPEED: usize = 1;
const DIFFERENCE: usize = 2;
const GIVEN_SPEED: usize = 3;

/// In metres. A vehicle without a leader follows one this far ahead, which is as fast as itself.
const FAR: f64 = 1e9;
/// In metres: the distance at which a driver's relaxation time is read.
const LOOSE: f64 = 100.0;
/// In m/s². More than this is no driving. Braking has no such bound, since it ends at rest.
const BRISKEST: f64 = 1e4;
/// The shortest tick that a stiff formula can ask for.
const SHORTEST_TICK: f64 = 1.0 / 256.0;

pub struct CustomFollowing {
    acceleration: Program<1>,
    /// By s, v, Δv and Vₑ.
    slopes: Program<4>,
    terms: Terms,
    diagram: Diagram,
    length: f64,
    /// T, if the formula keeps a time gap.
    headway: f64,
    trucks: f64,
    anticipates: bool,
}

/// Refuses drivers who would not start on an empty road.
pub(super) fn check(Translated { graph, root, .. }: Translated, parameters: &Parameters) -> Result<()> {
    let (program, top) = (graph.program([root]), parameters.desired_speed);
    if steady_speed(top, top, |speed| program.at(&[FAR, speed, 0.0, top, top])[0])
        .is_some_and(|speed| speed < 1e-3 * top)
    {
        refuse!(FormulaFault::NobodyDrives);
    }
    Ok(())
}

impl CustomFollowing {
    pub fn new(parameters: &Parameters) -> Self {
        let mut formula = Role::Following.translated(parameters);
        let slopes =
            [SPACING, SPEED, DIFFERENCE, GIVEN_SPEED].map(|input| formula.graph.derivative(formula.root, input));
        let keeps_gap = Role::Following.depends_on(Key::HEADWAY, &parameters.values);
        let mut own = Self {
            acceleration: formula.graph.program([formula.root]),
            slopes: formula.graph.program(slopes),
            terms: formula.terms(),
            diagram: Diagram::new(parameters),
            length: parameters.vehicle_length,
            headway: if keeps_gap { parameters.headway } else { f64::INFINITY },
            trucks: parameters.mixture.share,
            anticipates: false,
        };
        // It must brake hard enough to stop behind a standing vehicle that it meets at full speed.
        let (speed, room) = (parameters.desired_speed, own.length);
        let braking = -own.acceleration(Situation { speed, desired_speed: speed, room, leader_speed: 0.0 });
        own.anticipates = own.acceleration.reads(DIFFERENCE) && 2.0 * room * braking > speed * speed;
        own
    }

    #[inline(always)]
    fn inputs(&self, Situation { speed, desired_speed, room, leader_speed }: Situation, reads_law: bool) -> [f64; 5] {
        let (spacing, difference) = if room < FAR { (room + self.length, leader_speed - speed) } else { (FAR, 0.0) };
        let given = if reads_law {
            self.diagram.speed(1.0 / (max(room, 0.0) + self.length), Site::level(desired_speed))
        } else {
            0.0
        };
        [spacing, speed, difference, given, desired_speed]
    }

    /// The acceleration behind an equally fast leader by its speed, and Vₑ there.
    fn uniform(&self, density: f64, site: Site) -> (impl Fn(f64) -> f64, f64) {
        let (room, desired_speed) = (1.0 / density.max(0.0) - self.length, site.desired_speed);
        let steady = self.inputs(Situation { speed: 0.0, desired_speed, room, leader_speed: 0.0 }, true);
        (
            move |speed| self.acceleration.at(&each::<5>(|k| if k == SPEED { speed } else { steady[k] }))[0],
            steady[GIVEN_SPEED].max(0.0),
        )
    }

    pub fn remarks(&self) -> Vec<FormulaRemark> {
        let site = self.diagram.plain_site();
        equilibrium_remark(self.length, site.desired_speed, |density, speed| self.uniform(density, site).0(speed))
            .into_iter()
            .collect()
    }

    /// In steady traffic: the sizes of the derivatives by distance, by speed and by Δv.
    fn rates(&self, density: f64, site: Site) -> [f64; 3] {
        let (speed, room) = (self.equilibrium_at(density, site).speed, 1.0 / density - self.length);
        let situation = Situation { speed, desired_speed: site.desired_speed, room, leader_speed: speed };
        let [spacing, own, difference, given] = self.slopes.at(&self.inputs(situation, true));
        [spacing - given * density * density * self.diagram.slope(density, site), own, difference]
            .map(|rate| max(rate.abs(), 0.0))
    }
}

impl Driver for CustomFollowing {
    fn acceleration(&self, situation: Situation) -> f64 {
        self.acceleration.at(&self.inputs(situation, self.acceleration.reads(GIVEN_SPEED)))[0]
    }

    fn accelerations(&self, situations: &[Situation], accelerations: &mut [f64]) {
        let (mut rows, reads_law): ([Block; 5], _) = ([[1.0; BLOCK]; 5], self.acceleration.reads(GIVEN_SPEED));
        for (situations, accelerations) in situations.chunks(BLOCK).zip(accelerations.chunks_mut(BLOCK)) {
            for (lane, &situation) in situations.iter().enumerate() {
                rows.iter_mut().zip(self.inputs(situation, reads_law)).for_each(|(row, value)| row[lane] = value);
            }
            accelerations[..situations.len()].copy_from_slice(&self.acceleration.over(&rows)[0][..situations.len()]);
        }
    }

    fn blow_up(&self, situations: &[Situation], accelerations: &[f64]) -> Option<(usize, &str, Excess)> {
        let is_sound =
            |(situation, &acceleration): (&Situation, &f64)| acceleration < BRISKEST && situation.speed < FASTEST;
        let index = situations.iter().zip(accelerations).position(|pair| !is_sound(pair))?;
        let (size, term) = self.terms.largest(&self.inputs(situations[index], true)).unwrap_or_default();
        Some((
            index,
            term,
            if situations[index].room >= FAR && size >= BRISKEST { Excess::Alone } else { Excess::of(size) },
        ))
    }

    fn anticipates(&self) -> bool {
        self.anticipates
    }

    /// As for the built-in drivers: a tenth of the relaxation time, and half the time gap. In dense traffic it must
    /// also be too short to overshoot.
    fn tick(&self, desired_speed: f64) -> f64 {
        let [_, own, difference] = self.rates(1.0 / LOOSE, self.diagram.plain_site());
        let frequency = |density: f64| {
            let [spacing, own, difference] = self.rates(density, Site::level(desired_speed));
            (own + difference).max(spacing.sqrt())
        };
        let highest =
            densities(self.length).step_by(10).map(frequency).fold(TICKS_A_RELAXATION * own.max(difference), f64::max);
        tick_within(highest.recip().min((0.5 * self.headway).max(4.0 * SHORTEST_TICK)).max(SHORTEST_TICK))
    }
}

impl Laws for CustomFollowing {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, self.diagram.plain_site())
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        let (acceleration, given) = self.uniform(density, site);
        let speed = steady_speed(given, site.desired_speed, acceleration).unwrap_or(given);
        State { trucks: self.trucks, ..State::new(density, speed, 0.0) }
    }

    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        (state.speed, state.speed)
    }
}
