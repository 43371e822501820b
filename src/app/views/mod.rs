//! The plots and tabs: one file a view, listed here.

mod data;
mod detectors;
mod diagram;
mod equations;
mod kinetic;
mod probe;
mod profiles;
mod space_time;
mod stability;

use super::App;
use super::jobs::Worker;
use super::layout::Layout;
use super::plot::Canvas;
use super::session::Session;
use crate::analysis::stability::Theory;
use crate::scenario::Scenario;
use crate::units::PER_KM;
use eframe::egui::{self, Align, Context, Ui};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tab {
    Diagram,
    Stability,
    Probe,
    Equations,
    Detectors,
    Kinetic,
    Data,
}

impl Tab {
    pub const ALL: &[Self] =
        &[Self::Diagram, Self::Stability, Self::Probe, Self::Equations, Self::Detectors, Self::Kinetic, Self::Data];
}

/// What every view works with.
pub struct Stage<'a> {
    pub session: &'a mut Session,
    pub canvas: &'a mut Canvas,
    pub layout: &'a mut Layout,
    pub deferred: Vec<Deferred>,
}

type Deferred = Box<dyn FnOnce(&mut App)>;

impl Stage<'_> {
    /// Does something to the whole window, once the views are drawn.
    fn later(&mut self, action: impl FnOnce(&mut App) + 'static) {
        self.deferred.push(Box::new(action));
    }
}

pub struct Views {
    profiles: profiles::Profiles,
    pub space_time: space_time::SpaceTimeView,
    stability: stability::StabilityView,
    probe: probe::ProbeView,
    pub data: data::DataView,
    theory: Worker<(Arc<Scenario>, f64), Theory>,
    /// By tab: the first of its charts that is shown.
    pages: [usize; Tab::ALL.len()],
}

impl Views {
    pub fn new(context: &Context) -> Self {
        Self {
            profiles: profiles::Profiles::default(),
            space_time: space_time::SpaceTimeView::default(),
            stability: stability::StabilityView::new(context),
            probe: probe::ProbeView::default(),
            data: data::DataView::new(context),
            theory: Worker::new(context, |(settings, density), reply| {
                reply.send(Theory::of(&settings, density * PER_KM))
            }),
            pages: [0; _],
        }
    }

    pub fn profiles(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        self.profiles.show(ui, stage, &mut self.probe.share);
    }

    pub fn tabs(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            for &tab in Tab::ALL {
                ui.selectable_value(&mut stage.layout.tab, tab, format!("{tab:?}"));
            }
            ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                let toggle =
                    ui.toggle_value(&mut stage.layout.tab_is_large, "⇱").on_hover_text("Give this view all the room");
                toggle.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, "Enlarge"));
            });
        });
        ui.separator();
        let tab = stage.layout.tab;
        let page = &mut self.pages[tab as usize];
        let question = (stage.session.settings.clone(), stage.session.mean_density());
        match tab {
            Tab::Diagram => self
                .theory
                .ask(question)
                .into_iter()
                .for_each(|theory| diagram::show(ui, stage, theory, self.data.loaded.as_deref(), page)),
            Tab::Stability => {
                self.theory.ask(question).into_iter().for_each(|theory| self.stability.show(ui, stage, theory))
            }
            Tab::Probe => self.probe.show(ui, stage, page),
            Tab::Kinetic => kinetic::show(ui, stage, page),
            Tab::Data => {
                self.theory.ask(question).into_iter().for_each(|theory| self.data.show(ui, stage, theory, page))
            }
            Tab::Equations => equations::show(ui, stage.session),
            Tab::Detectors => detectors::show(ui, stage, self.space_time.minutes(stage.session), page),
        }
    }
}
