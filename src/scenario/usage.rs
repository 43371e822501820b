//! When a key has an effect.

use super::{Disturbance, Key, Scenario};
use crate::model::{DiagramKind, ModelKind, PassingLaw};

#[derive(Clone, Copy)]
pub enum Usage {
    Always,
    Only(&'static [ModelKind]),
    /// The gas-kinetic equations, and the older models when they take their diagram from them.
    KineticDiagram,
    PassingFormula,
    Relaxation,
    DesiredVariance,
    SafeGap,
    Sigmoid,
    TakesDiagram,
    OpenRoad,
    HasOnRamp,
    Shaped,
    Sine,
}

impl Scenario {
    /// Why `key` has no effect on this scenario, if it has none.
    pub(crate) fn why_unused(&self, key: Key) -> Option<String> {
        let p = self.parameters();
        let model = p.kind;
        let kinetic = model != ModelKind::Gkt && (!model.takes_diagram() || p.diagram == DiagramKind::Kinetic);
        let unless = |used: bool, reason: &str| (!used).then(|| reason.to_owned());
        let not_in_model = format!("the {} model does not have it", model.name());
        let not_in_diagram = match model.takes_diagram() {
            true => format!("the {} model has it only with the kinetic diagram", model.name()),
            false => not_in_model.clone(),
        };
        match key.spec().usage {
            Usage::Always => None,
            Usage::Only(models) => unless(models.contains(&model), &not_in_model),
            Usage::KineticDiagram => unless(kinetic, &not_in_diagram),
            Usage::PassingFormula => unless(kinetic, &not_in_diagram)
                .or(unless(p.passing.law != PassingLaw::Measured, "the passing law is measured")),
            Usage::Relaxation => unless(kinetic || model.has_speed_equation(), &not_in_diagram),
            Usage::DesiredVariance => {
                let has_pressure = matches!(model, ModelKind::Phillips | ModelKind::Kuhne | ModelKind::KernerKonhauser);
                unless(kinetic || has_pressure, &not_in_diagram)
            }
            Usage::SafeGap if model == ModelKind::Gkt => None,
            Usage::SafeGap => unless(kinetic, &not_in_diagram).or(unless(p.finite_space, "point vehicles keep no gap")),
            Usage::Sigmoid => unless(kinetic, &not_in_diagram)
                .or(unless(p.passing.law == PassingLaw::Sigmoid, "only the sigmoid passing law has it")),
            Usage::TakesDiagram => unless(model.takes_diagram(), "this model derives its own equilibrium"),
            Usage::OpenRoad => unless(!self.is_ring(), "a ring has no entrance; `boundary` \"open\" gives one"),
            Usage::HasOnRamp => unless(self.first_ramp_flow().is_some(), "the road has no on-ramp"),
            Usage::Shaped => unless(
                !matches!(self.disturbance(), Disturbance::None | Disturbance::Queue),
                "this disturbance has no amplitude",
            ),
            Usage::Sine => unless(self.disturbance() == Disturbance::Sine, "the disturbance is not a sine"),
        }
    }
}
