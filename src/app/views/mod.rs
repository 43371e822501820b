//! The plots and tabs: one file a view, listed here.

mod data;
mod detectors;
mod diagram;
mod equations;
pub mod feature_editor;
mod kinetic;
pub mod lesson;
mod onset;
mod probe;
mod profiles;
mod replay;
pub mod sliders;
mod space_time;
mod stability;
pub mod status;

use super::App;
use crate::analysis::stability::Theory;
use crate::app::state::layout::Layout;
use crate::app::state::session::Session;
use crate::app::state::workers::Worker;
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::style::show_fault;
use crate::scenario::Scenario;
use crate::units::PER_KM;
use eframe::egui::{self, Align, Context, Ui};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tab {
    Diagram,
    Stability,
    Onset,
    Probe,
    Equations,
    Detectors,
    Kinetic,
    Data,
}

impl Tab {
    pub const ALL: &[Self] = &[
        Self::Diagram,
        Self::Stability,
        Self::Onset,
        Self::Probe,
        Self::Equations,
        Self::Detectors,
        Self::Kinetic,
        Self::Data,
    ];
}

/// What every view works with.
pub struct Stage<'a> {
    pub session: &'a mut Session,
    pub canvas: &'a mut Canvas,
    pub layout: &'a mut Layout,
    /// In a lesson or a presentation, the views go without the controls that choose them.
    pub is_bare: bool,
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
    pub onset: onset::OnsetView,
    probe: probe::ProbeView,
    pub data: data::DataView,
    theory: Worker<(Arc<Scenario>, f64), (Theory, Arc<Scenario>)>,
    /// By tab: the first of its charts that is shown.
    pages: [usize; Tab::ALL.len()],
}

impl Views {
    pub fn new(context: &Context) -> Self {
        Self {
            profiles: profiles::Profiles::default(),
            space_time: space_time::SpaceTimeView::default(),
            stability: stability::StabilityView::new(context),
            onset: onset::OnsetView::new(context),
            probe: probe::ProbeView::default(),
            data: data::DataView::new(context),
            theory: Worker::new(context, async |(settings, density): (Arc<Scenario>, f64), reply, _| {
                reply.send((Theory::of(&settings, density * PER_KM), settings))
            }),
            pages: [0; _],
        }
    }

    pub fn profiles(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        self.profiles.show(ui, stage, &mut self.probe.share);
    }

    /// The theory of the present settings, once it is worked out.
    pub fn current_theory(&mut self, session: &Session) -> Option<&Theory> {
        let (theory, settings) = self.theory.ask((session.settings.clone(), session.mean_density()))?;
        (*settings == session.settings).then_some(theory)
    }

    pub fn first_pages(&mut self) {
        self.pages = [0; _];
    }

    /// The first tabs always have a button, and the others share a menu where the room is short.
    fn tab_bar(ui: &mut Ui, layout: &mut Layout) {
        let buttons = if ui.available_width() > 700.0 {
            Tab::ALL.len()
        } else {
            ((ui.available_width() - 150.0) / 80.0).clamp(1.0, 4.0) as usize
        };
        let (first, others) = Tab::ALL.split_at(buttons);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let entries = |ui: &mut Ui, tabs: &[Tab], chosen: &mut Tab| {
                tabs.iter().for_each(|&tab| _ = ui.selectable_value(chosen, tab, format!("{tab:?}")))
            };
            entries(ui, first, &mut layout.tab);
            if !others.is_empty() {
                let title = if others.contains(&layout.tab) { format!("{:?}", layout.tab) } else { "More".to_owned() };
                let menu = egui::ComboBox::from_id_salt("tabs")
                    .width(90.0)
                    .selected_text(title)
                    .show_ui(ui, |ui| entries(ui, others, &mut layout.tab));
                menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "More tabs"));
            }
            ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                let label = if layout.tab_is_large { "Shrink" } else { "Enlarge" };
                layout.tab_is_large ^= ui.button(label).clicked();
            });
        });
        ui.separator();
    }

    pub fn tabs(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        if !stage.is_bare {
            Self::tab_bar(ui, stage.layout);
        }
        let tab = stage.layout.tab;
        let page = &mut self.pages[tab as usize];
        let needs_theory = matches!(tab, Tab::Diagram | Tab::Stability | Tab::Data);
        let theory = needs_theory
            .then(|| self.theory.ask((stage.session.settings.clone(), stage.session.mean_density())))
            .flatten();
        match (tab, theory) {
            (Tab::Diagram, Some((theory, _))) => diagram::show(ui, stage, theory, self.data.loaded.as_deref(), page),
            (Tab::Stability, Some((theory, _))) => self.stability.show(ui, stage, theory),
            (Tab::Data, Some((theory, _))) => self.data.show(ui, stage, theory, page),
            (Tab::Diagram | Tab::Stability | Tab::Data, None) => show_fault(ui, self.theory.fault()),
            (Tab::Onset, _) => self.onset.show(ui, stage),
            (Tab::Probe, _) => self.probe.show(ui, stage, page),
            (Tab::Equations, _) => equations::show(ui, stage.session),
            (Tab::Detectors, _) => detectors::show(ui, stage, self.space_time.minutes(stage.session), page),
            (Tab::Kinetic, _) => kinetic::show(ui, stage, page),
        }
    }
}
