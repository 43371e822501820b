//! The prompt of the first screen.

use crate::app::state::action::Action;
use crate::app::state::memory::Preferences;
use crate::app::state::prompt::Prompt;
use crate::app::state::store::State;
use crate::app::state::workspace::Workspace;
use crate::app::widgets::arrange::within;
use crate::app::widgets::style::{colours, primary};
use crate::app::widgets::tokens::{BODY, GAP, HEADING, LEAD, TOUCH_HEIGHT};
use crate::language::tr;
use eframe::egui::{Button, FontId, Rect, RichText, Ui, Vec2, vec2};

/// The room at either side, where the road has a note of its own.
const SIDE: f32 = 165.0;
const BUTTON: Vec2 = vec2(130.0, TOUCH_HEIGHT);

/// In the middle of an area that the road's picture has left free.
pub fn show_in(ui: &mut Ui, area: Rect, state: &State, prompt: Prompt) -> Vec<Action> {
    let (sizes, width) = (
        if area.height() > 130.0 { [LEAD, HEADING] } else { [BODY, BODY] },
        (area.width() - 2.0 * SIDE).max(0.6 * area.width()),
    );
    let height_of = |text: &str, size: f32| {
        ui.painter().layout(text.to_owned(), FontId::proportional(size), colours(ui).text, width).size().y
    };
    let height = prompt.texts().into_iter().zip(sizes).map(|(text, size)| height_of(text, size)).sum::<f32>();
    let place = Rect::from_center_size(area.center(), vec2(width, height + BUTTON.y + 2.0 * GAP));
    within(ui, "guide", place, |ui| show(ui, state, prompt, sizes))
}

/// `sizes` are those of the two sentences.
pub fn show(ui: &mut Ui, state: &State, prompt: Prompt, sizes: [f32; 2]) -> Vec<Action> {
    let ([seen, next], mut actions) = (prompt.texts(), Vec::new());
    ui.vertical_centered(|ui| {
        ui.label(RichText::new(seen).size(sizes[0]));
        ui.label(RichText::new(next).size(sizes[1]).color(colours(ui).accent));
    });
    let dismiss = || Action::Prefer(Preferences { skips_guide: true, ..state.memory.preferences.clone() });
    let mut buttons = match prompt {
        Prompt::Watch => Vec::new(),
        Prompt::Understand => {
            vec![(primary(ui, tr("On to the lessons")), vec![dismiss(), Action::Enter(Workspace::Learn)])]
        }
        _ => vec![(primary(ui, tr("Show me")), state.demonstration())],
    };
    buttons.push((Button::new(RichText::new(tr("No more hints")).weak()).frame_when_inactive(false), vec![dismiss()]));
    ui.horizontal(|ui| {
        ui.add_space(0.5 * (ui.available_width() - buttons.len() as f32 * (BUTTON.x + GAP) + GAP));
        for (button, asked) in buttons {
            actions.extend(ui.add_sized(BUTTON, button).clicked().then_some(asked).into_iter().flatten());
        }
    });
    actions
}
