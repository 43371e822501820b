//! The stability map with its draggable marker, and growth against wavelength.

use super::stage::Stage;
use crate::analysis::stability::{Axis, StabilityMap, Theory};
use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::app::state::workers::{Reply, Worker};
use crate::app::widgets::arrange::within;
use crate::app::widgets::controls::choose_key;
use crate::app::widgets::style::show_fault;
use crate::chart::theory::{growth_by_wavelength, growth_map};
use crate::chart::{Chart, Ink, Point, Shape};
use crate::fault::AnalysisFault;
use crate::job::Progress;
use crate::key::{Key, Kind};
use crate::language::tr;
use crate::model::Ability;
use crate::scenario::Scenario;
use crate::words::sentence_case;
use eframe::egui::{Context, CursorIcon, Ui};

const COARSE: usize = 24;
const FINE: usize = 100;

pub struct StabilityView {
    key: Key,
    map: Worker<(Scenario, Axis, Axis), Chart>,
}

/// The range of a key's slider. Density follows the opened scenario's vehicles, so that the axis keeps still.
pub fn axis(key: Key, session: &Session) -> Axis {
    let fullest = 850.0 / session.origin.scenario.mean_length();
    Axis {
        key,
        range: if key == Key::DENSITY { (0.0, fullest.round()) } else { key.slider_range().unwrap_or((0.0, 1.0)) },
    }
}

/// The settings without the two keys that a map varies, so that moving its marker keeps the map.
pub fn apart_from(settings: &Scenario, keys: [Key; 2]) -> Scenario {
    let mut rest = settings.settings();
    for key in keys {
        let _ = rest.set_value(key, key.default_value());
    }
    rest
}

/// The values of both keys at a point of a map, as their sliders would give them.
pub fn keys_at(axes: [Axis; 2], point: Point) -> [(Key, f64); 2] {
    [0, 1].map(|side| {
        let key = axes[side].key;
        let decimals = if let Kind::Number { decimals, .. } = key.spec().kind { decimals } else { 0 };
        let (scale, (low, high)) = (10f64.powi(decimals as i32), key.slider_range().unwrap_or(axes[side].range));
        (key, ((point[side] * scale).round() / scale).clamp(low, high))
    })
}

async fn work((settings, across, up): (Scenario, Axis, Axis), reply: &Reply<Chart>, progress: Progress<'_>) {
    for size in [COARSE, FINE] {
        reply.send(growth_map(&StabilityMap::of(&settings, across, up, size, progress).await));
    }
}

impl StabilityView {
    pub fn new(context: &Context) -> Self {
        Self { key: Key::TAU, map: Worker::new(context, work) }
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, theory: &Theory) {
        let session = &stage.state.session;
        if !session.settings.model().can(Ability::Stability) {
            ui.label(sentence_case(&crate::words::cause(&AnalysisFault::NoStability.into())) + ".");
            return;
        }
        self.key = session.settings.own_key(self.key);
        if !session.settings.uses(self.key) {
            self.key = session.settings.foremost_driver_key();
        }
        ui.label(crate::words::stability(theory));
        let area = ui.available_rect_before_wrap();
        let (left, right) = if area.width() > 1.1 * area.height() {
            area.split_left_right_at_fraction(0.6)
        } else {
            area.split_top_bottom_at_fraction(0.6)
        };
        within(ui, "growth", right, |ui| {
            ui.horizontal(|ui| {
                if ui.available_width() > 230.0 {
                    ui.label(tr("Map of"));
                }
                let keys = session.settings.keys().filter(|&key| key.is_parameter() && session.settings.uses(key));
                choose_key(ui, tr("Key of the map"), &mut self.key, keys);
            });
            stage.canvas.draw(ui, &growth_by_wavelength(theory))
        });
        let axes = [Key::DENSITY, self.key].map(|key| axis(key, session));
        let Some(chart) = self.map.ask((apart_from(&session.settings, [Key::DENSITY, self.key]), axes[0], axes[1]))
        else {
            return within(ui, "map", left, |ui| show_fault(ui, self.map.fault()));
        };
        let mut chart = chart.clone();
        chart.hint = tr("drag the dot");
        chart.add("", Ink::Plain, Shape::Marker([session.mean_density(), session.settings.number(self.key)]));
        let drawn = within(ui, "map", left.with_max_x(left.max.x - 8.0), |ui| stage.canvas.draw(ui, &chart));
        for (key, value) in drawn.pressed().into_iter().flat_map(|point| keys_at(axes, point)) {
            if value != session.settings.number(key) {
                stage.act(Action::Set(key, value.into()));
            }
        }
        drawn.response.on_hover_cursor(CursorIcon::Crosshair);
    }
}
