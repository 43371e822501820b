//! The presets and lessons as cards, with pictures that are computed while it is open.

use crate::app::state::action::Action;
use crate::app::state::files::{FileAction, Purpose};
use crate::app::state::lesson_progress::LessonAction;
use crate::app::state::store::State;
use crate::app::state::workers::{Reply, Worker};
use crate::app::widgets::card::{Card, LEAST_WIDTH};
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::style::show_fault;
use crate::chart::Tile;
use crate::chart::thumbnail::thumbnail;
use crate::job::Progress;
use crate::language::{phrase, tr};
use crate::lesson::{LESSONS, Lesson};
use crate::scenario::{PRESETS, Preset, Scenario};
use eframe::egui::{Context, Key, ScrollArea, TextEdit, Ui};
use std::path::Path;
use std::sync::{Arc, LazyLock};

const LESSON_TOPIC: &str = phrase("Lessons");

struct Entry {
    topic: &'static str,
    card: Card,
    scenario: Scenario,
}

/// The first topic of presets, the lessons, and then the other presets.
static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let preset = |preset: &Preset| {
        let scenario = preset.scenario().ok()?;
        Some(Entry {
            topic: preset.topic,
            card: Card { title: preset.title.to_owned(), sentence: scenario.description.clone(), name: preset.name },
            scenario,
        })
    };
    let lesson = |&(name, _): &(&'static str, &str)| {
        let lesson = Lesson::built_in(name)?.ok()?;
        Some(Entry {
            topic: LESSON_TOPIC,
            scenario: telling_scenario(&lesson)?,
            card: Card { title: lesson.title, sentence: lesson.description, name },
        })
    };
    let mut entries: Vec<Entry> = PRESETS.iter().filter_map(preset).collect();
    let place = entries.partition_point(|entry| entry.topic == PRESETS[0].topic);
    entries.splice(place..place, LESSONS.iter().filter_map(lesson));
    entries
});

/// The first in which anything happens, or else the road of the sample measurements.
fn telling_scenario(lesson: &Lesson) -> Option<Scenario> {
    let is_lively = |scenario: &Scenario| {
        !scenario.features.is_empty() || scenario.value(crate::key::Key::DISTURBANCE) != "none".into()
    };
    let own = lesson.steps.iter().filter_map(|step| step.scenario().ok()).find(is_lively);
    own.or_else(|| Scenario::parse(include_str!("../../../assets/sample-road.ron")).ok())
}

/// By entry, as far as they are done.
type Pictures = Vec<Option<Arc<Tile>>>;

pub struct Gallery {
    search: String,
    pictures: Worker<(), Pictures>,
    was_open: bool,
}

async fn paint((): (), reply: &Reply<Pictures>, progress: Progress<'_>) {
    let mut pictures = Vec::new();
    for batch in ENTRIES.chunks(if crate::executor::IS_WEB { 1 } else { 4 }) {
        pictures.extend(
            progress.sparing().all(batch.iter().map(|entry| thumbnail(&entry.scenario, progress)).collect()).await,
        );
        reply.send(pictures.clone());
    }
}

impl Entry {
    fn action(&self) -> Action {
        match Lesson::built_in(self.card.name).filter(|_| self.topic == LESSON_TOPIC) {
            Some(lesson) => lesson.map(LessonAction::Begin).map_or_else(Action::Report, Action::Lesson),
            None => Action::adopt(Ok(self.scenario.clone()), Path::new(self.card.name)),
        }
    }
}

impl Gallery {
    pub fn new(context: &Context) -> Self {
        Self { search: String::new(), pictures: Worker::new(context, paint), was_open: false }
    }

    pub fn rest(&mut self) {
        self.was_open = false;
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, canvas: &mut Canvas) -> Vec<Action> {
        let (pictures, mut chosen) = (self.pictures.ask(()).cloned().unwrap_or_default(), None);
        let (is_entered, closes) = ui
            .horizontal_wrapped(|ui| {
                let label = ui.label(tr("Search"));
                let field = ui.add(TextEdit::singleline(&mut self.search).desired_width(260.0)).labelled_by(label.id);
                if !std::mem::replace(&mut self.was_open, true) {
                    self.search.clear();
                    // On a phone that would bring up the keyboard over the cards.
if !state.is_small { field.request_focus(); }
                }
                if ui.button(tr("Open a file…")).on_hover_text(tr("A scenario or a lesson of your own")).clicked() {
                    chosen = Some(Action::File(FileAction::Ask(Purpose::Open)));
                }
                let closes = ui.button(tr("Close")).clicked() || ui.input(|input| input.key_pressed(Key::Escape));
                ui.weak(tr("Each picture is the run's speed: time to the right, the road upwards, jams dark, and faint waves in blue."));
                (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)), closes)
            })
            .inner;
        show_fault(ui, self.pictures.fault());
        let found: Vec<_> = ENTRIES.iter().enumerate().filter(|(_, entry)| entry.card.matches(&self.search)).collect();
        if let Some((_, first)) = found.first().filter(|_| is_entered) {
            chosen = Some(first.action());
        }
        ui.spacing_mut().scroll = eframe::egui::style::ScrollStyle::solid();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            chosen = unsaved(ui, state).or(chosen.take());
            if found.is_empty() {
                ui.label(tr("Nothing has all of these words."));
            }
            let columns = (ui.available_width() / (LEAST_WIDTH + 8.0)).floor().max(1.0);
            let width = (ui.available_width() - 8.0 * (columns - 1.0)) / columns - 0.5;
            for topic in found.chunk_by(|a, b| a.1.topic == b.1.topic) {
                ui.add_space(6.0);
                ui.heading(tr(topic[0].1.topic));
                ui.horizontal_wrapped(|ui| {
                    ui.spacing_mut().item_spacing = [8.0; 2].into();
                    for &(index, entry) in topic {
                        let picture = pictures.get(index).and_then(Option::as_ref).map(|tile| canvas.texture(ui, tile));
                        let card = entry.card.show(ui, width, picture, entry.card.name == state.session.origin.name);
                        let command = if entry.topic == LESSON_TOPIC { "jamlab --lesson" } else { "jamlab" };
                        if card.on_hover_text(format!("{command} {}", entry.card.name)).clicked() {
                            chosen = Some(entry.action());
                        }
                    }
                });
            }
        });
        let close = (closes || chosen.is_some()).then_some(Action::ShowGallery(false));
        close.into_iter().chain(chosen).collect()
    }
}

fn unsaved(ui: &mut Ui, state: &State) -> Option<Action> {
    state.memory.unsaved.first()?;
    ui.add_space(6.0);
    ui.heading(tr("Not saved yet"));
    let buttons = ui.horizontal_wrapped(|ui| {
        let titles =
            state.memory.unsaved.iter().map(|tuning| {
                format!("{}: {}", tuning.origin.title(), tuning.setup.changes_from(&tuning.origin.scenario))
            });
        titles.map(|title| ui.button(title).clicked()).collect::<Vec<_>>()
    });
    buttons.inner.into_iter().position(|is_clicked| is_clicked).map(Action::Resume)
}
