//! All that the window knows. Panels read it, and only actions change it.

use super::action::{Action, NetworkPart};
use super::density_ramp::DensityRamp;
use super::dock::Dock;
use super::draft::Draft;
use super::layout::Layout;
use super::lesson_progress::LessonProgress;
use super::marks::{self, Marks};
use super::measurements::Data;
use super::memory::{Memory, Tuning};
use super::prompt::Prompt;
use super::session::{Origin, Session, Watched, usual_pace};
use super::workers::{Jobs, Task, Worker};
use super::workspace::Workspace;
use crate::analysis::stability::Theory;
use crate::chart::road::Camera;
use crate::fault::Fault;
use crate::homework::grading::Sheet;
use crate::key::Key;
use crate::language::Language;
use crate::language::{say, tr};
use crate::lesson::Lesson;
use crate::model;
use crate::road::{Feature, FeatureId};
use crate::scenario::Scenario;
use crate::units::PER_KM;
use crate::view::{Medium, View, spec};
use eframe::egui::Context;
use std::sync::Arc;

/// Settings, and a density per km.
type Question = (Arc<Scenario>, f64);
/// To their theory, which comes with the settings that it is of.
type TheoryWorker = Worker<Question, (Theory, Arc<Scenario>)>;

pub struct State {
    pub session: Session,
    pub layout: Layout,
    pub memory: Memory,
    pub data: Data,
    pub theory: TheoryWorker,
    pub marks: Worker<Question, Marks>,
    /// The ranges of density per km.
    pub metastable: Worker<Scenario, Vec<(f64, f64)>>,
    pub(super) prompt: Prompt,
    pub ramp: Option<DensityRamp>,
    pub lesson_progress: Option<LessonProgress>,
    /// The lesson that was last left.
    pub left_lesson: Option<Arc<Lesson>>,
    pub(super) draft: Option<Draft>,
    /// With the title of their lesson.
    pub grades: Option<(String, Vec<Sheet>)>,
    /// In presentation mode: the view that the clicker has reached.
    pub slide: Option<usize>,
    pub selected: Option<FeatureId>,
    pub selected_part: Option<NetworkPart>,
    /// The map comes forward when this changes.
    pub(super) was_network: bool,
    /// Three roads or more get all the room, when this changes.
    pub(super) had_many_roads: bool,
    /// The key whose slider has the pointer or the focus.
    pub pointed_key: Option<Key>,
    /// The probe's place, as a share of the road.
    pub probe_share: f64,
    /// Once the user has aimed it.
    pub(super) camera: Option<Camera>,
    /// The densities that were picked on the diagram.
    pub(super) picked: Vec<f64>,
    pub shows_keys: bool,
    pub shows_gallery: bool,
    pub shows_link: bool,
    pub shows_export: bool,
    /// The copy that waits for the address of a site: whether it is of the replay.
    pub waiting_copy: Option<bool>,
    /// Where links lead, unless the user has set that.
    pub usual_site: Option<String>,
    /// On a phone.
    pub is_small: bool,
    pub jobs: Jobs<Vec<Action>>,
    pub tasks: Vec<Task>,
    /// Counts the scenarios and measurements that have been opened.
    pub(super) openings: u64,
    /// Whether files can be dropped on the window.
    pub takes_drops: bool,
    pub(super) system_language: Language,
}

impl State {
    pub fn new(context: &Context, session: Session, memory: Memory) -> Self {
        let theory = Worker::new(context, async |(settings, density): (Arc<Scenario>, f64), reply, _| {
            reply.send((Theory::of(&settings, density * PER_KM), settings))
        });
        Self {
            session,
            layout: Layout::default(),
            memory,
            data: Data::default(),
            theory,
            marks: Worker::new(context, marks::work),
            metastable: Worker::new(context, marks::metastable),
            prompt: Prompt::default(),
            ramp: None,
            lesson_progress: None,
            left_lesson: None,
            draft: None,
            grades: None,
            slide: None,
            selected: None,
            selected_part: None,
            was_network: false,
            had_many_roads: false,
            pointed_key: None,
            probe_share: 0.4,
            camera: None,
            picked: Vec::new(),
            shows_keys: false,
            shows_gallery: false,
            shows_link: false,
            shows_export: false,
            waiting_copy: None,
            usual_site: crate::share::USUAL_SITE.map(str::to_owned),
            is_small: false,
            jobs: Jobs::new(context),
            tasks: Vec::new(),
            takes_drops: true,
            system_language: Language::spoken(),
            openings: 0,
        }
    }

    /// In a lesson or a presentation, the views go without the controls that choose them.
    pub fn is_bare(&self) -> bool {
        self.slide.is_some() || self.lesson_progress.is_some()
    }

    /// Why a view has nothing to say of this model and road. A lesson shows what it asks for.
    pub fn refusal_of(&self, view: View) -> Option<Fault> {
        (spec(view).check)(&self.session.settings, Medium::Window).err().filter(|_| self.lesson_progress.is_none())
    }

    pub fn offers(&self, view: View) -> bool {
        self.refusal_of(view).is_none()
    }

    /// Whether a view has a place in the dock.
    pub fn shows(&self, view: View) -> bool {
        self.offers(view) && !self.layout.hidden.contains(&view)
    }

    /// Whether the list of lessons takes the place of the views.
    pub fn lists_lessons(&self) -> bool {
        self.layout.workspace == Workspace::Learn && self.lesson_progress.is_none()
    }

    /// How the views share the room just now.
    pub fn dock(&self) -> Dock {
        match (self.sole_view(), &self.lesson_progress) {
            (Some(view), _) => Dock::alone(view),
            (None, Some(lesson)) if self.slide.is_some() => Dock::featuring(lesson.step().shown_views()),
            _ => self.layout.dock.clone(),
        }
    }

    /// The views in front, which are also the slides of a presentation.
    pub fn chosen_views(&self) -> Vec<View> {
        self.layout.dock.in_front(|view| self.shows(view))
    }

    /// The view that has all the room, if one has. The first slide has all the chosen views.
    pub fn sole_view(&self) -> Option<View> {
        let slide = self.slide.and_then(|slide| self.chosen_views().get(slide.checked_sub(1)?).copied());
        slide.or(self.layout.maximised.filter(|&view| self.shows(view)))
    }

    pub fn is_in_sight(&self, view: View) -> bool {
        self.sole_view().map_or_else(|| self.chosen_views().contains(&view), |sole| sole == view)
    }

    pub fn selected_feature(&self) -> Option<(FeatureId, &Feature)> {
        self.session.road.features.with_ids().find(|(id, _)| Some(*id) == self.selected)
    }

    /// The chosen part of the network, unless that is gone.
    pub fn selected_part(&self) -> Option<&NetworkPart> {
        let settings = &self.session.settings;
        self.selected_part.as_ref().filter(|part| match part {
            NetworkPart::Link(name) => settings.links.iter().any(|link| link.name == *name),
            NetworkPart::Signal(node) => settings.signals.iter().any(|signal| signal.node == *node),
            NetworkPart::Trips(index) => *index < settings.demand.len(),
        })
    }

    pub fn selected_link(&self) -> Option<usize> {
        let Some(NetworkPart::Link(name)) = &self.selected_part else { return None };
        self.session.settings.links.iter().position(|link| link.name == *name)
    }

    /// It goes with the followed car, if there is one.
    pub fn camera(&self) -> Camera {
        let Some(road) = self.session.roads.first().map(|road| &road.now.road) else {
            return Camera { focus: 0.0, zoom: 1.0 };
        };
        let own = self.camera.unwrap_or_else(|| Camera::whole(road));
        let car = self.session.followed.as_ref().and_then(|followed| followed.car);
        Camera { focus: car.map_or(own.focus, |car| car.1), ..own }.limited(road)
    }

    /// What the sliders show of stability. It is of the running road, and says nothing of a replay.
    pub fn bands(&self) -> Option<&Marks> {
        self.marks.answer().filter(|_| self.layout.workspace != Workspace::Calibrate)
    }

    /// The densities per km at which uniform flow is stable, but a large perturbation jams it.
    pub fn metastable_ranges(&self) -> &[(f64, f64)] {
        self.metastable.answer().map_or(&[], Vec::as_slice)
    }

    pub(super) fn enter(&mut self, workspace: Workspace) {
        if workspace != self.layout.workspace {
            if self.lesson_progress.is_some() {
                self.session.tell(tr("Your answers are kept. Learn leads back to the lesson."));
            }
            self.leave_lesson();
            self.layout.enter(workspace);
            (self.selected, self.selected_part) = (None, None);
        }
        self.shows_gallery = false;
    }

    pub fn picked_states(&self) -> Vec<model::State> {
        let steady = |road: &Watched| {
            self.picked
                .iter()
                .map(|&density| road.now.model.equilibrium(density.min(road.now.diagrams[0].capacity.jam_density)))
                .collect()
        };
        self.session.roads.first().map_or(Vec::new(), steady)
    }

    /// The speed of a shock between the picked states.
    pub fn chord_speed(&self) -> Option<f64> {
        let [one, other] = self.picked_states()[..] else { return None };
        Some((other.flow() - one.flow()) / (other.density - one.density)).filter(|speed| speed.is_finite())
    }

    pub fn tuning(&self) -> Tuning {
        Tuning { origin: self.session.origin.clone(), setup: self.session.setup.clone() }
    }

    /// Makes `scenario` the open one. Unsaved changes to the last are kept.
    pub(super) fn switch_to(&mut self, origin: Origin, scenario: Scenario) {
        self.picked.clear();
        self.prompt = Prompt::default();
        self.drop_studies();
        (self.session.notice, self.camera, self.selected_part, self.ramp) = (None, None, None, None);
        self.leave_lesson();
        if origin.is_preset() {
            self.data = Data::default();
        }
        if self.lists_lessons() || (self.layout.workspace == Workspace::Calibrate && self.data.loaded.is_none()) {
            self.layout.enter(Workspace::Watch);
        }
        if origin.path.is_some() {
            self.session.tell_notes(&scenario);
        }
        self.keep_unsaved();
        (self.session.origin, self.session.undo, self.selected) = (origin, Default::default(), None);
        self.session.set_pace(usual_pace(&scenario));
        self.session.start(scenario);
        self.session.play(true);
    }

    pub(super) fn keep_unsaved(&mut self) {
        if self.session.is_modified() && self.lesson_progress.is_none() {
            self.memory.keep(self.tuning());
            self.session.tell(say!(
                "Your changes to “{title}” are kept at the top of the gallery.",
                title = self.session.origin.title()
            ));
        }
    }

    /// What was tried in the lesson stays on the road, and counts as no unsaved change.
    pub(super) fn leave_lesson(&mut self) {
        if let Some(lesson_progress) = self.lesson_progress.take() {
            self.layout = lesson_progress.layout_after(&self.layout);
            (self.session.origin.scenario, self.session.sliders_restart) = (self.session.setup.clone(), false);
            self.session.send(crate::sim::Command::PauseAtEnd(false));
            self.left_lesson = Some(lesson_progress.lesson);
        }
    }
}
