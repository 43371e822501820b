//! Lays the views out with egui_tiles, and reads back what the user has made of them.

use crate::app::state::action::Action;
use crate::app::state::dock::{Dock, title};
use crate::app::state::layout::Layout;
use crate::app::state::store::State;
use crate::app::widgets::arrange::within;
use crate::app::widgets::icons::{Icon, named};
use crate::app::widgets::tokens::{self, GAP, SMALL, TOUCH_HEIGHT};
use crate::language::tr;
use crate::view::View;
use eframe::egui::{self, Button, Color32, Stroke, Ui, Visuals, WidgetText, vec2};
use egui_tiles::{
    Behavior, Container, EditAction, Linear, LinearDir, ResizeState, SimplificationOptions, TabState, Tabs, Tile,
    TileId, Tiles, Tree, UiResponse,
};

/// The library's tree, and the dock that it stands for.
#[derive(Default)]
pub struct Docking(Option<(Dock, Tree<View>)>);

struct Frames<'a> {
    state: &'a State,
    draw: &'a mut dyn FnMut(&mut Ui, View),
    is_edited: bool,
    toggled: Option<View>,
}

fn plant(dock: &Dock, tiles: &mut Tiles<View>) -> TileId {
    match dock {
        Dock::Tabs(views, front) => {
            let mut tabs = Tabs::new(views.iter().map(|&view| tiles.insert_pane(view)).collect());
            tabs.active = tiles.find_pane(front);
            tiles.insert_container(tabs)
        }
        Dock::Row(parts) | Dock::Column(parts) => {
            let mut linear = Linear::new(
                if matches!(dock, Dock::Row(_)) { LinearDir::Horizontal } else { LinearDir::Vertical },
                Vec::new(),
            );
            for (share, part) in parts {
                let child = plant(part, tiles);
                linear.add_child(child);
                linear.shares.set_share(child, *share);
            }
            tiles.insert_container(linear)
        }
    }
}

fn read(tiles: &Tiles<View>, id: TileId) -> Option<Dock> {
    let parts = |container: &Container, share: &dyn Fn(TileId) -> f32| {
        container.children().filter_map(|&child| Some((share(child), read(tiles, child)?))).collect::<Vec<_>>()
    };
    Some(match tiles.get(id)? {
        Tile::Pane(view) => Dock::alone(*view),
        Tile::Container(all @ Container::Tabs(tabs)) => {
            let views = Dock::Row(parts(all, &|_| 1.0)).views();
            let front = *tabs.active.and_then(|active| tiles.get_pane(&active)).or(views.first())?;
            Dock::Tabs(views, front)
        }
        Tile::Container(all @ Container::Linear(linear)) => {
            let parts = parts(all, &|child| linear.shares[child]);
            if linear.dir == LinearDir::Horizontal { Dock::Row(parts) } else { Dock::Column(parts) }
        }
        Tile::Container(all @ Container::Grid(_)) => Dock::Row(parts(all, &|_| 1.0)),
    })
}

/// Hides what has nothing to show, so that it gives up its room. Returns whether anything is left.
fn thin_out(tiles: &mut Tiles<View>, id: TileId, state: &State) -> bool {
    let is_shown = match tiles.get(id) {
        Some(Tile::Container(container)) => {
            container.children_vec().into_iter().filter(|&child| thin_out(tiles, child, state)).count() > 0
        }
        Some(&Tile::Pane(view)) => state.shows(view),
        None => false,
    };
    tiles.set_visible(id, is_shown);
    is_shown
}

impl Docking {
    pub fn show(&mut self, ui: &mut Ui, state: &State, draw: &mut dyn FnMut(&mut Ui, View)) -> Option<Action> {
        let (sole, layout) = (state.sole_view(), &state.layout);
        let wanted = state.dock();
        self.0.take_if(|(dock, _)| *dock != wanted);
        let (dock, tree) = self.0.get_or_insert_with(|| {
            let mut tiles = Tiles::default();
            (wanted.clone(), Tree::new(egui::Id::unique("dock"), plant(&wanted, &mut tiles), tiles))
        });
        if !thin_out(&mut tree.tiles, tree.root?, state) {
            ui.label(tr("No view is chosen. Tick one under View."));
            return None;
        }
        let mut frames = Frames { state, draw, is_edited: false, toggled: None };
        tree.ui(&mut frames, ui);
        if let Some(view) = frames.toggled {
            return Some(Action::Arrange(Layout { maximised: sole.xor(Some(view)), ..layout.clone() }));
        }
        if state.session.is_starting {
            // The library has left a tab that the last road does not offer, but the new one may.
            self.0 = None;
            return None;
        }
        if !frames.is_edited || wanted != layout.dock {
            return None;
        }
        tree.simplify(&frames.simplification_options());
        *dock = read(&tree.tiles, tree.root?)?;
        (*dock != layout.dock).then(|| Action::Arrange(Layout { dock: dock.clone(), ..layout.clone() }))
    }
}

impl Behavior<View> for Frames<'_> {
    fn pane_ui(&mut self, ui: &mut Ui, _tile: TileId, view: &mut View) -> UiResponse {
        within(ui, *view, ui.max_rect().shrink2(vec2(GAP + 2.0, 0.5 * GAP)), |ui| (self.draw)(ui, *view));
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, view: &View) -> WidgetText {
        title(*view).into()
    }

    fn top_bar_right_ui(&mut self, tiles: &Tiles<View>, ui: &mut Ui, _tile: TileId, tabs: &Tabs, _scroll: &mut f32) {
        let Some(&view) = tabs.active.and_then(|active| tiles.get_pane(&active)) else { return };
        let (icon, verb) = match self.state.sole_view() {
            Some(_) => (Icon::RESTORE, tr("Restore")),
            None if self.state.chosen_views().len() > 1 => (Icon::MAXIMISE, tr("Maximise")),
            None => return,
        };
        let name = format!("{verb} {}", title(view));
        ui.add_space(GAP);
        let button = ui.add(Button::new(icon.text().size(SMALL).weak()).frame_when_inactive(false));
        self.toggled = self.toggled.or(named(button, &name).on_hover_text(&name).clicked().then_some(view));
    }

    fn is_tab_bar_visible(&self, _tile: TileId, _tabs: &Tabs) -> bool {
        !self.state.is_bare()
            && self.state.layout.dock.views().into_iter().filter(|&view| self.state.shows(view)).count() > 1
    }

    fn tab_bar_height(&self, _style: &egui::Style) -> f32 {
        TOUCH_HEIGHT
    }

    fn tab_title_spacing(&self, _visuals: &Visuals) -> f32 {
        GAP + 2.0
    }

    fn tab_bar_color(&self, visuals: &Visuals) -> Color32 {
        tokens::colours(visuals.dark_mode).paper
    }

    fn tab_bg_color(&self, _: &Visuals, _: &Tiles<View>, _: TileId, _: &TabState) -> Color32 {
        Color32::TRANSPARENT
    }

    fn tab_text_color(&self, visuals: &Visuals, _: &Tiles<View>, _: TileId, tab: &TabState) -> Color32 {
        if tab.active { tokens::colours(visuals.dark_mode).accent } else { visuals.weak_text_color() }
    }

    fn resize_stroke(&self, style: &egui::Style, state: ResizeState) -> Stroke {
        let own = tokens::colours(style.visuals.dark_mode);
        if matches!(state, ResizeState::Idle) { Stroke::new(1.0, own.border) } else { Stroke::new(2.0, own.accent) }
    }

    fn tab_bar_hline_stroke(&self, _visuals: &Visuals) -> Stroke {
        Stroke::NONE
    }

    fn tab_outline_stroke(&self, _: &Visuals, _: &Tiles<View>, _: TileId, _: &TabState) -> Stroke {
        Stroke::NONE
    }

    fn on_tab_button(&mut self, tiles: &mut Tiles<View>, tile: TileId, tab: egui::Response) -> egui::Response {
        let (painter, accent) = (
            tab.ctx.layer_painter(tab.layer_id).with_clip_rect(tab.interact_rect),
            tab.ctx.global_style().visuals.selection.stroke,
        );
        if tiles.get_pane(&tile).is_some_and(|&view| self.state.is_in_sight(view)) {
            painter.hline(tab.rect.x_range().shrink(GAP + 2.0), tab.rect.bottom() - 2.0, (2.0, accent.color));
        }
        if tab.has_focus() {
            painter.rect_stroke(tab.rect, 2.0, accent, egui::StrokeKind::Inside);
        }
        tab
    }

    fn gap_width(&self, _style: &egui::Style) -> f32 {
        2.0
    }

    fn min_size(&self) -> f32 {
        150.0
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SimplificationOptions { all_panes_must_have_tabs: true, flatten_tabs_in_tabs: true, ..Default::default() }
    }

    fn on_edit(&mut self, _edit: EditAction) {
        self.is_edited = true;
    }
}
