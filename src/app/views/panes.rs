//! The views, each in its place.

use super::diagram_handles::Handles;
use super::docking::Docking;
use super::stage::Stage;
use super::{
    counts, data, detectors, diagram, equations, guide, hysteresis, lanes, onset, probe, profiles, space_time,
    stability,
};
use crate::app::scene::map_view::MapView;
use crate::app::scene::road_view::RoadView;
use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::style::show_fault;
use crate::chart::space_time::SpaceTime;
use crate::language::tr;
use crate::view::{Drawing, Medium, Moment, Page, View, spec};
use eframe::egui::{Context, Ui};
use std::collections::HashMap;

pub struct Panes {
    road: RoadView,
    map: MapView,
    handles: Handles,
    /// The run that the painters belong to, and those.
    comparison: (u64, Vec<SpaceTime>),
    profiles: profiles::Profiles,
    space_time: space_time::SpaceTimeView,
    stability: stability::StabilityView,
    onset: onset::OnsetView,
    lanes: lanes::LanesView,
    probe: probe::ProbeView,
    data: data::DataView,
    counts: counts::CountsView,
    equations: equations::EquationsView,
    /// By view: the first of its charts that is shown.
    pages: HashMap<View, usize>,
    docking: Docking,
    lesson_step: Option<usize>,
    /// While there is a list, each view that is drawn adds its charts.
    pub collected: Option<Vec<(View, Page)>>,
}

impl Panes {
    pub fn new(context: &Context) -> Self {
        Self {
            road: RoadView::default(),
            map: MapView::default(),
            handles: Handles::default(),
            comparison: Default::default(),
            profiles: profiles::Profiles::default(),
            space_time: space_time::SpaceTimeView::default(),
            stability: stability::StabilityView::new(context),
            onset: onset::OnsetView::new(context),
            lanes: lanes::LanesView::new(context),
            probe: probe::ProbeView::default(),
            data: data::DataView::new(context),
            counts: counts::CountsView::default(),
            equations: equations::EquationsView::default(),
            pages: HashMap::new(),
            docking: Docking::default(),
            lesson_step: None,
            collected: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, canvas: &mut Canvas) -> Vec<Action> {
        let mut stage = Stage { state, canvas, actions: Vec::new() };
        if state.session.roads.is_empty() {
            ui.label(tr("Starting…"));
            return stage.actions;
        }
        let step = state.lesson_progress.as_ref().map(|lesson_progress| lesson_progress.index);
        if std::mem::replace(&mut self.lesson_step, step) != step {
            self.pages.clear();
        }
        if !state.is_in_sight(View::Onset) {
            self.onset.rest();
        }
        let mut docking = std::mem::take(&mut self.docking);
        let mut draw = |ui: &mut Ui, view: View| {
            stage.canvas.collected = self.collected.as_ref().map(|_| Vec::new());
            self.view(ui, &mut stage, view);
            let page = stage.canvas.collected.take().filter(|page| !page.is_empty());
            self.collected.iter_mut().zip(page).for_each(|(pages, page)| pages.push((view, page)));
        };
        let arranged =
            if state.is_small { super::stack::show(ui, state, &mut draw) } else { docking.show(ui, state, &mut draw) };
        self.docking = docking;
        stage.actions.into_iter().chain(arranged).collect()
    }

    fn view(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, view: View) {
        let (state, page) = (stage.state, self.pages.entry(view).or_default());
        match (view, state.theory.answer()) {
            (View::Road, _) => {
                stage.actions.extend(self.road.show(ui, state, stage.canvas));
                if let Some((prompt, area)) = state.guide().zip(self.road.free_area).filter(|_| !state.is_small) {
                    stage.actions.extend(guide::show_in(ui, area, state, prompt));
                }
            }
            (View::Hysteresis, _) => {
                hysteresis::controls(ui, stage);
                show_charts(ui, stage, view, self.space_time.minutes(&state.session), page);
            }
            (View::Map, _) => stage.actions.extend(self.map.show(ui, state, stage.canvas)),
            (View::SpaceTime | View::Trajectories, _) => self.space_time.show(ui, stage),
            (View::Comparison, _) => {
                let (starts, painters) = &mut self.comparison;
                if std::mem::replace(starts, state.session.starts) != state.session.starts {
                    painters.clear();
                }
                super::comparison::show(ui, stage, self.space_time.minutes(&state.session), painters)
            }
            (View::Profiles, _) => self.profiles.show(ui, stage),
            (View::Diagram, Some((theory, _))) => diagram::show(ui, stage, theory, &mut self.handles, page),
            (View::Stability, Some((theory, _))) => self.stability.show(ui, stage, theory),
            (View::Data, Some((theory, _))) => self.data.show(ui, stage, theory, page),
            (View::Diagram | View::Stability | View::Data, None) => show_fault(ui, state.theory.fault()),
            (View::Onset, _) => self.onset.show(ui, stage),
            (View::Probe, _) => self.probe.show(ui, stage, page),
            (View::Equations, _) => self.equations.show(ui, stage),
            (View::Detectors, _) => detectors::show(ui, stage, self.space_time.minutes(&state.session), page),
            (View::Counts, _) => self.counts.show(ui, stage, self.space_time.minutes(&state.session), page),
            (View::Lanes, _) => self.lanes.show(ui, stage, page),
            _ => show_charts(ui, stage, view, self.space_time.minutes(&state.session), page),
        }
    }
}

/// Shows a view that has no controls of its own.
fn show_charts(ui: &mut Ui, stage: &mut Stage<'_>, view: View, minutes: (f64, f64), page: &mut usize) {
    let (state, session) = (stage.state, &stage.state.session);
    let Drawing::Charts(charts) = spec(view).drawing else { return };
    let charts = charts(&Moment {
        roads: &session.snapshots(),
        histories: &Vec::from_iter(session.roads.iter().map(|road| &road.history)),
        ranges: &session.ranges,
        division: state.layout.division(),
        minutes,
        is_bare: state.is_bare(),
    });
    if charts.is_empty() {
        return show_fault(ui, (spec(view).check)(&session.settings, Medium::Window).err().as_ref());
    }
    stage.canvas.draw_some(ui, &charts, page);
}
