//! The road, the plots and the tabs, each in its place.

use super::stage::Stage;
use super::{data, detectors, diagram, equations, kinetic, onset, probe, profiles, space_time, stability};
use crate::app::scene::road_view::RoadView;
use crate::app::state::action::Action;
use crate::app::state::layout::{Layout, Tab};
use crate::app::state::store::State;
use crate::app::widgets::arrange::{above, beside, within};
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::style::show_fault;
use eframe::egui::{self, Align, Context, Ui};

pub struct Panes {
    road: RoadView,
    profiles: profiles::Profiles,
    space_time: space_time::SpaceTimeView,
    stability: stability::StabilityView,
    onset: onset::OnsetView,
    probe: probe::ProbeView,
    data: data::DataView,
    /// By tab: the first of its charts that is shown.
    pages: [usize; Tab::ALL.len()],
    lesson_step: Option<usize>,
}

impl Panes {
    pub fn new(context: &Context) -> Self {
        Self {
            road: RoadView::default(),
            profiles: profiles::Profiles::default(),
            space_time: space_time::SpaceTimeView::default(),
            stability: stability::StabilityView::new(context),
            onset: onset::OnsetView::new(context),
            probe: probe::ProbeView::default(),
            data: data::DataView::new(context),
            pages: [0; _],
            lesson_step: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, canvas: &mut Canvas) -> Vec<Action> {
        let (layout, mut stage) = (&state.layout, Stage { state, canvas, actions: Vec::new() });
        if state.session.roads.is_empty() {
            ui.label("Starting…");
            return stage.actions;
        }
        let step = state.course.as_ref().map(|course| course.index);
        if std::mem::replace(&mut self.lesson_step, step) != step {
            self.pages = [0; _];
        }
        if layout.shows_road || layout.is_building {
            let top = above(ui.available_rect_before_wrap(), 0.4).0;
            stage.actions.extend(within(ui, "road", top, |ui| self.road.show(ui, state, stage.canvas)));
            ui.advance_cursor_after_rect(top);
        }
        let (all, shown) = (ui.available_rect_before_wrap(), layout.panes(state.slide.filter(|_| step.is_none())));
        if !shown[2] || layout.tab != Tab::Onset {
            self.onset.rest();
        }
        let rects = match shown.iter().filter(|&&is_shown| is_shown).count() {
            3 => {
                let (left, right) = beside(all, 0.42);
                let (top, bottom) = above(right, 0.5);
                vec![left, top, bottom]
            }
            2 => <[_; 2]>::from(beside(all, if shown[0] { 0.42 } else { 0.5 })).to_vec(),
            _ => vec![all],
        };
        for (index, rect) in (0..3).filter(|&index| shown[index]).zip(rects) {
            within(ui, index, rect, |ui| match index {
                0 => self.profiles.show(ui, &mut stage),
                1 => self.space_time.show(ui, &mut stage),
                _ => self.tabs(ui, &mut stage),
            });
        }
        stage.actions
    }

    fn tabs(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        let state = stage.state;
        if !state.is_bare() {
            stage.arrange(|layout| tab_bar(ui, layout));
        }
        let page = &mut self.pages[state.layout.tab as usize];
        match (state.layout.tab, state.theory.answer()) {
            (Tab::Diagram, Some((theory, _))) => diagram::show(ui, stage, theory, state.data.loaded.as_deref(), page),
            (Tab::Stability, Some((theory, _))) => self.stability.show(ui, stage, theory),
            (Tab::Data, Some((theory, _))) => self.data.show(ui, stage, theory, page),
            (Tab::Diagram | Tab::Stability | Tab::Data, None) => show_fault(ui, state.theory.fault()),
            (Tab::Onset, _) => self.onset.show(ui, stage),
            (Tab::Probe, _) => self.probe.show(ui, stage, page),
            (Tab::Equations, _) => stage.actions.extend(equations::show(ui, &state.session, state.pointed_key)),
            (Tab::Detectors, _) => detectors::show(ui, stage, self.space_time.minutes(&state.session), page),
            (Tab::Kinetic, _) => kinetic::show(ui, stage, page),
        }
    }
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
