//! The presets and lessons as cards.

use crate::app::state::action::Action;
use crate::app::state::draft::DraftAction;
use crate::app::state::files::{FileAction, Purpose};
use crate::app::state::lesson_progress::LessonAction;
use crate::app::state::store::State;
use crate::app::widgets::card::{Card, LEAST_WIDTH};
use crate::app::widgets::icons::Icon;
use crate::app::widgets::style::primary;
use crate::app::widgets::tokens::{GAP, MARGIN};
use crate::export::raster::read_png;
use crate::language::{phrase, say, tr};
use crate::lesson::{LESSONS, Lesson};
use crate::scenario::{PRESETS, Preset};
use eframe::egui::{ColorImage, Key, Rect, ScrollArea, TextEdit, TextureHandle, TextureOptions, Ui};
use std::path::Path;
use std::sync::LazyLock;

/// A picture of each entry's run, row by row. A test keeps it current.
const PICTURES: &[u8] = include_bytes!("../../../assets/gallery.png");
const PICTURES_ACROSS: usize = 10;
/// With the default drivers an open road soon looks empty, while thousands wait outside it.
const LEADING_TOPICS: [&str; 3] = [phrase("Motorway"), phrase("Ring road"), LESSON_TOPIC];
const LESSON_TOPIC: &str = phrase("Lessons");

struct Entry {
    topic: &'static str,
    card: Card,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let preset = |preset: &Preset| {
        let sentence = preset.scenario().ok()?.description;
        Some(Entry { topic: preset.topic, card: Card { title: preset.title.to_owned(), sentence, name: preset.name } })
    };
    let lesson = |&(name, _): &(&'static str, &str)| {
        let lesson = Lesson::built_in(name)?.ok()?;
        Some(Entry { topic: LESSON_TOPIC, card: Card { title: lesson.title, sentence: lesson.description, name } })
    };
    let mut entries: Vec<Entry> = PRESETS.iter().filter_map(preset).chain(LESSONS.iter().filter_map(lesson)).collect();
    entries.sort_by_key(|entry| LEADING_TOPICS.iter().position(|&topic| topic == entry.topic).unwrap_or(usize::MAX));
    entries
});

#[derive(Default)]
pub struct Gallery {
    search: String,
    pictures: Option<TextureHandle>,
    was_open: bool,
}

/// The part of the pictures that belongs to an entry, in shares.
fn picture_of(index: usize) -> Rect {
    let size = [PICTURES_ACROSS, ENTRIES.len().div_ceil(PICTURES_ACROSS)].map(|count| (count as f32).recip());
    let corner = [(index % PICTURES_ACROSS) as f32 * size[0], (index / PICTURES_ACROSS) as f32 * size[1]];
    // The smoothing must not reach the neighbours.
    Rect::from_min_size(corner.into(), size.into()).scale_from_center(0.98)
}

/// In the spoken language.
pub fn title_of_lesson(name: &str) -> &'static str {
    let entry = ENTRIES.iter().find(|entry| entry.topic == LESSON_TOPIC && entry.card.name == name);
    entry.map_or("", |entry| tr(&entry.card.title))
}

impl Entry {
    fn lesson(&self) -> Option<crate::fault::Result<Lesson>> {
        Lesson::built_in(self.card.name).filter(|_| self.topic == LESSON_TOPIC)
    }

    fn action(&self) -> Option<Action> {
        let lesson = self.lesson().map(Action::begin_lesson);
        lesson.or_else(|| Some(Action::adopt(Preset::named(self.card.name)?.scenario(), Path::new(self.card.name))))
    }
}

impl Gallery {
    pub fn rest(&mut self) {
        self.was_open = false;
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State) -> Vec<Action> {
        let mut chosen = None;
        let row = ui.horizontal_wrapped(|ui| {
            let label = ui.label(tr("Search"));
            let width = if state.is_small { 130.0 } else { 260.0 };
            let field = ui.add(TextEdit::singleline(&mut self.search).desired_width(width)).labelled_by(label.id);
            if !std::mem::replace(&mut self.was_open, true) {
                self.search.clear();
                // On a phone that would bring up the keyboard over the cards.
                if !state.is_small {
                    field.request_focus();
                }
            }
            chosen = open_button(ui);
            let closes =
                Icon::CLOSE.show(ui, tr("Close")).clicked() || ui.input(|input| input.key_pressed(Key::Escape));
            (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)), closes)
        });
        let ((is_entered, closes), search) = (row.inner, self.search.clone());
        if is_entered {
            chosen = ENTRIES.iter().find(|entry| entry.card.matches(&search)).and_then(Entry::action);
        }
        chosen = self.cards(ui, state, |entry| entry.card.matches(&search), |ui| {
            ui.weak(tr("Each picture is the run's speed: time to the right, the road upwards, jams dark, and faint waves in blue."));
            unsaved(ui, state)
        }).or(chosen);
        let close = (closes || chosen.is_some()).then_some(Action::ShowGallery(false));
        close.into_iter().chain(chosen).collect()
    }

    /// The Learn workspace, until a lesson has begun.
    pub fn show_lessons(&mut self, ui: &mut Ui, state: &State) -> Option<Action> {
        self.cards(
            ui,
            state,
            |entry| entry.topic == LESSON_TOPIC,
            |ui| {
                let row = ui.horizontal_wrapped(|ui| {
                    ui.weak(tr("Each lesson asks what will happen, shows it, and then lets you try."));
                    let (opened, writes) = (open_button(ui), ui.button(tr("Write a lesson")).clicked());
                    let resumed = state.left_lesson.as_ref().filter(|lesson| {
                        ui.add(primary(ui, &say!("Go on with “{title}”", title = tr(&lesson.title))).truncate())
                            .clicked()
                    });
                    let resumed = resumed.map(|lesson| Action::Lesson(LessonAction::Begin(Lesson::clone(lesson))));
                    opened.or(resumed).or(writes.then_some(Action::Draft(DraftAction::Show(true))))
                });
                row.inner
            },
        )
    }

    fn cards(
        &mut self,
        ui: &mut Ui,
        state: &State,
        is_wanted: impl Fn(&Entry) -> bool,
        above: impl FnOnce(&mut Ui) -> Option<Action>,
    ) -> Option<Action> {
        let pictures = self.pictures.get_or_insert_with(|| {
            let (pixels, size) = read_png(PICTURES).unwrap_or((vec![0; 4], [1, 1]));
            let image = ColorImage::from_rgba_premultiplied(size.map(|side| side as usize), &pixels);
            ui.ctx().load_texture("gallery", image, TextureOptions::LINEAR)
        });
        let found: Vec<_> = ENTRIES.iter().enumerate().filter(|(_, entry)| is_wanted(entry)).collect();
        ui.spacing_mut().scroll = eframe::egui::style::ScrollStyle::solid();
        let cards = ScrollArea::vertical().id_salt(state.shows_gallery).auto_shrink(false).show(ui, |ui| {
            let mut chosen = above(ui);
            if found.is_empty() {
                ui.label(tr("Nothing has all of these words."));
            }
            let columns = (ui.available_width() / (LEAST_WIDTH + GAP)).floor().max(1.0);
            let width = (ui.available_width() - GAP * (columns - 1.0)) / columns - 0.5;
            for topic in found.chunk_by(|a, b| a.1.topic == b.1.topic) {
                ui.add_space(0.5 * MARGIN);
                ui.heading(tr(topic[0].1.topic));
                ui.horizontal_wrapped(|ui| {
                    ui.spacing_mut().item_spacing = [GAP; 2].into();
                    for &(index, entry) in topic {
                        let is_open = entry.card.name == state.session.origin.name;
                        let card = entry.card.show(ui, width, (pictures.id(), picture_of(index)), is_open);
                        let command = if entry.topic == LESSON_TOPIC { "jamlab --lesson" } else { "jamlab" };
                        if card.on_hover_text(format!("{command} {}", entry.card.name)).clicked() {
                            chosen = entry.action();
                        }
                    }
                });
            }
            chosen
        });
        cards.inner
    }
}

fn open_button(ui: &mut Ui) -> Option<Action> {
    let button = ui.button(tr("Open a file…")).on_hover_text(tr("A scenario or a lesson of your own"));
    button.clicked().then_some(Action::File(FileAction::Ask(Purpose::Open)))
}

fn unsaved(ui: &mut Ui, state: &State) -> Option<Action> {
    state.memory.unsaved.first()?;
    ui.add_space(GAP);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::space_time::colour_of;
    use crate::chart::{Rgba, ranges::Ranges};
    use crate::key::Key;
    use crate::scenario::Scenario;
    use crate::sim::{Field, Simulation, point_of};

    const SIZE: [usize; 2] = [96, 80];

    /// Of a lesson, the first step in which anything happens, or else the road of the sample measurements.
    fn telling_scenario(entry: &Entry) -> Scenario {
        let Some(lesson) = entry.lesson() else { return crate::tests::preset(entry.card.name, "") };
        let is_lively = |road: &Scenario| !road.features.is_empty() || road.value(Key::DISTURBANCE) != "none".into();
        let own = lesson.unwrap().steps.iter().filter_map(|step| step.scenario().ok()).find(is_lively);
        own.unwrap_or_else(|| Scenario::parse(include_str!("../../../assets/sample-road.ron")).unwrap())
    }

    /// The speed over space and time, row by row. A run that stops is drawn as far as it has come.
    fn thumbnail(scenario: &Scenario) -> Vec<Rgba> {
        let (mut simulation, [width, height]) = (Simulation::start(scenario).unwrap(), SIZE);
        let (mut ranges, mut columns) = (Ranges::fitted_to(simulation.now()), Vec::new());
        let step = scenario.number(Key::DURATION) / width as f64;
        while columns.len() < width && simulation.advance_to(step * columns.len() as f64).is_ok() {
            let states = &simulation.now().states;
            let cells = (0..height).rev().map(|row| (2 * row + 1) * states.len() / (2 * height));
            columns.push(cells.map(|cell| point_of(states[cell])).collect::<Vec<_>>());
            ranges.cover(&columns[columns.len() - 1]);
        }
        let scale = ranges.colours(Field::Speed);
        let colour = colour_of(simulation.now(), Field::Speed, &scale);
        (0..width * height).map(|at| colour(columns[at % width * columns.len() / width][at / width])).collect()
    }

    /// Where each pixel of an entry's picture lies among all.
    fn places(index: usize) -> impl Iterator<Item = usize> {
        let [left, top] = [index % PICTURES_ACROSS * SIZE[0], index / PICTURES_ACROSS * SIZE[1]];
        (0..SIZE[0] * SIZE[1]).map(move |at| (top + at / SIZE[0]) * PICTURES_ACROSS * SIZE[0] + left + at % SIZE[0])
    }

    /// The stored figures of the presets guard the runs. This sees an entry that has come, gone or moved.
    #[test]
    fn the_stored_pictures_are_those_of_the_runs() {
        let size = [PICTURES_ACROSS * SIZE[0], ENTRIES.len().div_ceil(PICTURES_ACROSS) * SIZE[1]];
        if std::env::var_os("UPDATE_FIGURES").is_some() {
            let mut all = vec![[255; 4]; size[0] * size[1]];
            for (index, entry) in ENTRIES.iter().enumerate() {
                places(index).zip(thumbnail(&telling_scenario(entry))).for_each(|(place, pixel)| all[place] = pixel);
            }
            let file = crate::export::raster::png(all.as_flattened(), size.map(|side| side as u32), None).unwrap();
            return std::fs::write("assets/gallery.png", file).unwrap();
        }
        let (stored, stored_size) = read_png(PICTURES).unwrap();
        assert_eq!(stored_size.map(|side| side as usize), size, "run the tests with UPDATE_FIGURES=1");
        for (index, entry) in ENTRIES.iter().enumerate().rev().step_by(12) {
            let pixels = places(index).zip(thumbnail(&telling_scenario(entry)));
            let off = pixels.filter(|(place, pixel)| stored[4 * place + 1].abs_diff(pixel[1]) > 8).count();
            assert!(off < 80, "{}: {off} pixels differ. Run the tests with UPDATE_FIGURES=1", entry.card.name);
        }
    }
}
