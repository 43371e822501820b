//! The present model's equations. The parameter under the pointer lights up.

use crate::app::session::Session;
use crate::app::style::ink;
use crate::chart::Ink;
use crate::model::{DiagramKind, ModelKind, PassingLaw};
use crate::scenario::{Key, Scenario};
use eframe::egui::{Color32, RichText, ScrollArea, Ui};

const CONTINUITY: &str = "∂ₜρ + ∂ₓ(ρV) = 0";
const WISHES: &str = "The desired speeds P₀ are Gaussian, with mean [V₀] and variance [Θ₀].";
const BRAKING_SPEED: &str = "∂ₜV + V∂ₓV = −∂ₓP/ρ + ([V₀] − V)/[τ] − (1−[p])ϱΘ";
const RELAXING_SPEED: &str = "∂ₜV + V∂ₓV = −(c²/ρ)∂ₓρ + (Vₑ − V)/[τ]";
const VISCOUS_SPEED: &str = "∂ₜV + V∂ₓV = −([Θ₀]/ρ)∂ₓρ + ν∂ₓ²V + (Vₑ − V)/[τ]";

/// A symbol in square brackets is a parameter.
fn lines(settings: &Scenario) -> Vec<&'static str> {
    let parameters = settings.parameters();
    let mut lines = match parameters.kind {
        ModelKind::NavierStokes => vec![
            CONTINUITY,
            BRAKING_SPEED,
            "∂ₜΘ + V∂ₓΘ = −2P∂ₓV/ρ + ∂ₓ(κ∂ₓΘ)/ρ + 2(C − Θ)/[τ] + (1−[p])κ∂ₓΘ",
            "∂ₜC + ∂ₓ(VC) = −P∂ₓ[V₀]/ρ + ∂ₓ(ζ∂ₓΘ)/ρ + ([Θ₀] − C)/[τ]",
            "                        − 2(1−[p])ϱC√(Θ/π) + (1−[p])ζ∂ₓΘ/2",
            "P = ϱΘ − [η]∂ₓV/max(h, 0.1)      κ = 3ϱτ*Θ      ζ = 3ϱτ*C",
            "τ* = [τ′] + min(1/((1−[p])ϱ√(Θ/π)), 120 s)",
        ],
        ModelKind::Euler => vec![
            CONTINUITY,
            BRAKING_SPEED,
            "∂ₜΘ + V∂ₓΘ = −2P∂ₓV/ρ + 2(C − Θ)/[τ]      P = ϱΘ",
            "∂ₜC + ∂ₓ(VC) = −P∂ₓ[V₀]/ρ + ([Θ₀] − C)/[τ] − 2(1−[p])ϱC√(Θ/π)",
        ],
        ModelKind::Lwr => vec!["∂ₜρ + ∂ₓ(ρVₑ) = 0"],
        ModelKind::LwrDiffusion => vec!["∂ₜρ + ∂ₓ(ρVₑ) = [D]∂ₓ²ρ"],
        ModelKind::Payne => vec![CONTINUITY, RELAXING_SPEED, "c² = |dVₑ/dρ|/(2[τ])"],
        ModelKind::Phillips => vec![CONTINUITY, RELAXING_SPEED, "c² = [Θ₀](1 − 2ρ[l])"],
        ModelKind::Kuhne => vec![CONTINUITY, VISCOUS_SPEED, "[ν] is constant"],
        ModelKind::KernerKonhauser => vec![CONTINUITY, VISCOUS_SPEED, "ν = [η]/ρ"],
        ModelKind::Arz => vec![CONTINUITY, "∂ₜ(V + g) + V∂ₓ(V + g) = (Vₑ − V)/[τ]      g = [V₀] − Vₑ"],
        ModelKind::Prigogine => vec![
            "∂ₜf + v∂ₓf = (ρP₀ − f)/[τ] + (1−[p])ϱ(V − v)f",
            "f(x, v) is the density of vehicles with the speed v.",
            WISHES,
        ],
        ModelKind::PaveriFontana => vec![
            "∂ₜg + v∂ₓg + ∂ᵥ((v₀ − v)g/[τ]) = (gain − loss)(1−[p])/h",
            "gain = f(v) ∫ (w − v) g(w, v₀) dw   over w > v",
            "loss = g(v, v₀) ∫ (v − w) f(w) dw   over w < v",
            "g(x, v, v₀) is the density of vehicles, and f its sum over v₀.",
            WISHES,
        ],
        ModelKind::PaveriFontanaReduced => vec![
            "∂ₜf + v∂ₓf + ∂ᵥ((Ṽ₀ − v)f/[τ]) = (1−[p])ϱ(V − v)f",
            "Ṽ₀ = [V₀] + (v − V)C/Θ",
            "∂ₜC + ∂ₓ(VC) = ([Θ₀] − C)/[τ] − 2(1−[p])ϱC√(Θ/π)",
        ],
        ModelKind::Gkt => vec![
            CONTINUITY,
            "∂ₜ(ρV) + ∂ₓ(ρV² + ρθ) = ρ(V* − V)/[τ]      θ = A(ρ)V²",
            "V* = [V₀](1 − (θ + θₐ)/(2A(1/[l])) · (ρₐ[T]/(1 − ρₐ[l]))² · B(δ))",
            "B = 2(δφ(δ) + (1 + δ²)Φ(δ))      δ = (V − Vₐ)/√(θ + θₐ)",
            "A = [A₀] + [ΔA](1 + tanh((ρ[l] − [ρc·l])/[Δρ·l]))",
            "The index a means: at x + [γ]([l] + [T]V)",
        ],
    };
    if parameters.kind.takes_diagram() {
        lines.push(match parameters.diagram {
            DiagramKind::Kinetic => "Vₑ = [V₀] − [τ](1−[p])ϱΘ      [Θ₀] = Θ + 2([V₀] − Vₑ)√(Θ/π)",
            DiagramKind::Measured => "Vₑ is measured, and runs from [V₀] at ρ = 0 to rest at ρ = 1/[l]",
            DiagramKind::Greenshields => "Vₑ = [V₀](1 − ρ[l])",
            DiagramKind::KernerKonhauser => "Vₑ = [V₀](1/(1 + exp((ρ[l] − 0.25)/0.06)) − 3.72·10⁻⁶)",
        });
    }
    if settings.why_unused(Key::PASSING_LAW).is_none() {
        lines.push(if parameters.finite_space {
            "ϱ = ρ/h      h = 1 − ρ([l] + [T]V)"
        } else {
            "ϱ = ρ      h = 1"
        });
        lines.push(match parameters.passing.law {
            PassingLaw::Sigmoid => "p(ρ) = [p]/(1 + (ρ[l]/[a])^[n])",
            PassingLaw::Measured => "1 − p(ρ) = ([V₀] − Vₑ)/([τ]ϱΘₑ), with the measured Vₑ",
            PassingLaw::Linear => "p(ρ) = [p](1 − ρ[l])",
            PassingLaw::Constant => "p(ρ) = [p]",
        });
    }
    lines
}

fn key_of(symbol: &str) -> Option<Key> {
    Key::ALL.iter().copied().find(|key| key.spec().symbol.trim_start_matches('√') == symbol)
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    let size = (ui.available_width() / 39.0).clamp(13.0, 24.0);
    let pointed_id = ui.scope_id().with("pointed");
    let pointed = session.pointed_key.or(ui.data_mut(|data| data.remove_temp::<Option<Key>>(pointed_id)).flatten());
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing = [0.0, 0.35 * size].into();
        for line in lines(&session.settings) {
            ui.horizontal(|ui| {
                for (index, part) in line.split(['[', ']']).enumerate() {
                    let text = RichText::new(part).size(size);
                    let Some(key) = key_of(part).filter(|_| index % 2 == 1) else {
                        ui.label(text);
                        continue;
                    };
                    let lit = text.clone().color(Color32::BLACK).background_color(Color32::from_rgb(255, 214, 70));
                    let symbol = ui.label(if pointed == Some(key) { lit } else { text.color(ink(ui, Ink::Blue)) });
                    if symbol.hovered() {
                        ui.data_mut(|data| data.insert_temp(pointed_id, Some(key)));
                        if pointed != Some(key) {
                            ui.ctx().request_repaint();
                        }
                    }
                    symbol.on_hover_text(format!(
                        "{}: {}\n{}",
                        key.spec().label,
                        session.settings.value(key).caption(key),
                        key.spec().help
                    ));
                }
            });
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_equations_show_just_the_parameters_that_have_an_effect() {
        for name in ModelKind::NAMES {
            let settings = crate::tests::ring(&format!("model={name}"));
            let symbols = lines(&settings).into_iter().flat_map(|line| line.split(['[', ']']).skip(1).step_by(2));
            let shown: Vec<Key> = symbols.map(|symbol| key_of(symbol).unwrap()).collect();
            let is_physical = |key: &&Key| {
                key.is_live() && key.slider_range().is_some() && !key.spec().symbol.is_empty() && **key != Key::DENSITY
            };
            for &key in Key::ALL.iter().filter(is_physical) {
                assert_eq!(shown.contains(&key), settings.why_unused(key).is_none(), "{key:?} in {name}");
            }
        }
    }
}
