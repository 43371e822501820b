//! The map under the pointer: choosing a route, zooming, and drawing, moving, splitting and deleting links.

use super::camera::{point_in, wheel_zoom};
use super::map_choices;
use super::palette::undo_buttons;
use crate::app::state::action::{Action, NetworkPart};
use crate::app::state::store::State;
use crate::app::widgets::icons::{Icon, named};
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::style::ink;
use crate::chart::map::{Atlas, MapScene, Viewport, extent_of};
use crate::chart::{Ink, Point, figure};
use crate::language::{phrase, say, tr};
use crate::scenario::{End, Replan, Scenario};
use crate::sim::{LinkSummary, Overview};
use crate::units::MINUTE;
use eframe::egui::{Button, CursorIcon, PointerButton, Response, Stroke, Ui, vec2};
use std::sync::Arc;

/// In points.
const NODE_REACH: f64 = 14.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tool {
    #[default]
    Move,
    Draw,
    Split,
    Delete,
    Trips,
    Signal,
}

const TOOLS: [(Tool, Icon, &str, &str); 6] = [
    (Tool::Move, Icon::MOVE, phrase("Move and edit"), phrase("Drag a node to move it. Click a link to edit it.")),
    (Tool::Draw, Icon::DRAW, phrase("Draw"), phrase("Drag from a node, a link or an empty place to another.")),
    (Tool::Split, Icon::SPLIT, phrase("Split"), phrase("Click a link to put a node there.")),
    (Tool::Delete, Icon::DELETE, phrase("Delete"), phrase("Click a link to remove it.")),
    (
        Tool::Trips,
        Icon::TRIPS,
        phrase("Trips"),
        phrase("Click the node at which they start, and then the one at which they end."),
    ),
    (
        Tool::Signal,
        Icon::SIGNAL,
        phrase("Signal"),
        phrase("Click a node to put a signal there, or to edit its phases."),
    ),
];

#[derive(Default)]
pub struct MapView {
    viewport: Viewport,
    tool: Tool,
    /// The link that a new route starts on.
    route_start: Option<String>,
    /// The node at which new trips start.
    trips_start: Option<String>,
    /// The node that is being moved.
    grip: Option<usize>,
    /// Where the link that is being drawn starts.
    origin: Option<Point>,
    /// The scenario that the viewport belongs to.
    opened: Option<Arc<Scenario>>,
}

impl MapView {
    /// Fills the rest of `ui`.
    pub fn show(&mut self, ui: &mut Ui, state: &State, canvas: &mut Canvas) -> Vec<Action> {
        let (session, mut actions) = (&state.session, Vec::new());
        let Some(network) = session.roads[0].now.network.clone() else {
            ui.label(tr("This is one road. Choose Build, and then Make a network."));
            return actions;
        };
        if !session.is_starting {
            let opened = &session.origin.scenario;
            if !self.opened.replace(opened.clone()).is_some_and(|known| Arc::ptr_eq(&known, opened)) {
                self.viewport = Viewport::default();
            }
            // The map keeps still while nodes come, go and move.
            self.viewport.extent.get_or_insert_with(|| extent_of(network.places()));
        }
        let is_whole = self.viewport == Viewport { extent: Some(extent_of(network.places())), ..Viewport::default() };
        let start = self.route_start.as_ref().and_then(|name| network.settings.link_named(name).ok());
        self.top_row(ui, state, [start.is_some(), is_whole], &mut actions);
        let rect = ui.available_rect_before_wrap();
        let pointer = ui.ctx().pointer_latest_pos().map(|position| point_in(rect, position));
        let tool = state.layout.is_building().then_some(self.tool);
        self.trips_start.take_if(|_| tool != Some(Tool::Trips));
        let chosen_node = match state.selected_part() {
            Some(NetworkPart::Signal(node)) => self.trips_start.as_ref().or(Some(node)),
            _ => self.trips_start.as_ref(),
        };
        let scene = MapScene {
            chosen_node: chosen_node.and_then(|name| network.graph.nodes.iter().position(|node| node.name == *name)),
            route: session.roads[0].now.clone().into(),
            clock: session.clock,
            ranges: session.ranges.clone(),
            viewport: self.viewport,
            drives_left: state.layout.drives_left,
            chosen: state.selected_link().or(start),
            dragged: self.grip.filter(|&node| node < network.graph.nodes.len()).zip(pointer),
            network,
        };
        let (response, atlas) =
            (canvas.draw_picture(ui, &scene.chart(), rect), scene.atlas([rect.width(), rect.height()].map(f64::from)));
        let Some(pointer) = pointer else { return actions };
        actions.extend(self.drag(ui, &response, (&scene, &atlas), tool, pointer).map(Action::Replan));
        self.steer(ui, &response, &atlas, pointer);
        if matches!(tool, Some(Tool::Trips | Tool::Signal)) {
            actions.extend(self.click_node(response, &scene.network, &atlas, pointer));
        } else if let Some((link, share)) =
            response.hovered().then(|| scene.link_at(&atlas, pointer)).flatten().filter(|_| !response.dragged())
        {
            let (name, figures) =
                (scene.network.settings.links[link].name.clone(), LinkSummary::of(&scene.network, link));
            let text = say!(
                "{name}: {vehicles:.0} vehicles, {minutes} min to drive, queue {queue_km} km",
                name,
                vehicles = figures.vehicles,
                minutes = figure(figures.travel_time_s / MINUTE, 1),
                queue_km = figure(figures.queue_km, 2)
            );
            if response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(text).clicked() {
                actions.extend(self.click(tool, name, share, start.is_some()));
            }
        }
        actions
    }

    fn top_row(&mut self, ui: &mut Ui, state: &State, [has_start, is_whole]: [bool; 2], actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            if state.layout.is_building() {
                for (tool, icon, label, help) in TOOLS {
                    let button = Button::selectable(self.tool == tool, (icon.text(), if state.is_small { "" } else { tr(label) }));
                    if named(ui.add(button), tr(label)).on_hover_text(tr(help)).clicked() {
                        self.tool = tool;
                    }
                }
                undo_buttons(ui, &state.session, actions);
            } else if let Some(network) = state.session.roads[0].now.network.as_ref().filter(|own| !own.trips.is_empty()) {
                actions.extend(map_choices::show(ui, network));
            } else {
                let road = &state.session.roads[0];
                let trip = match road.readout.trip_time() {
                    None => tr("Nobody leaves yet").to_owned(),
                    // Until then the flow that leaves is too low for Little's law.
                    Some(_) if road.now.tally.left < road.readout.vehicles => tr("The network is filling").to_owned(),
                    Some(time) => say!("Mean trip {time} min", time = figure(time / MINUTE, 1)),
                };
                ui.label(trip)
                    .on_hover_text(tr("The vehicles on the road and waiting, over the flow that leaves. It holds while the traffic is steady"));
            }
            if !is_whole && Icon::WHOLE.show(ui, tr("The whole network")).clicked() {
                self.viewport = Viewport::default();
            }
            let help = match (state.layout.is_building(), has_start) {
                (true, _) if self.trips_start.is_some() => tr("Now click the node at which the trips end."),
                (true, _) => tr(TOOLS[self.tool as usize].3),
                (false, true) => tr("Now click the link on which the route ends."),
                (false, false) => tr("The plots follow the blue route. Click two links for another."),
            };
            ui.add(eframe::egui::Label::new(eframe::egui::RichText::new(help).small().weak()).truncate());
        });
    }

    fn click(&mut self, tool: Option<Tool>, name: String, share: f64, has_start: bool) -> Option<Action> {
        Some(match tool {
            None if has_start => Action::ShowRoute(vec![self.route_start.take()?, name]),
            None => {
                self.route_start = Some(name);
                return None;
            }
            Some(Tool::Move | Tool::Draw | Tool::Trips | Tool::Signal) => Action::SelectPart(NetworkPart::Link(name)),
            Some(Tool::Split) => Action::Replan(Replan::Split(name, share.clamp(0.02, 0.98))),
            Some(Tool::Delete) => Action::Replan(Replan::Delete(name)),
        })
    }

    /// The two directions of a road may each have a node in the same place. So one that can serve comes first.
    fn click_node(&mut self, response: Response, network: &Overview, atlas: &Atlas, pointer: Point) -> Option<Action> {
        let (nodes, is_origin) = (&network.graph.nodes, self.tool == Tool::Trips && self.trips_start.is_none());
        let fits = |node: usize| !(if is_origin { &nodes[node].leaving } else { &nodes[node].arriving }).is_empty();
        let Some(node) = atlas
            .node_at(pointer, NODE_REACH, fits)
            .or_else(|| atlas.node_at(pointer, NODE_REACH, |_| true))
            .filter(|_| response.hovered())
            .map(|node| &nodes[node])
        else {
            self.trips_start.take_if(|_| response.clicked());
            return None;
        };
        let name = node.name.clone();
        response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(&name).clicked().then_some(())?;
        match self.tool {
            Tool::Signal if node.signal.is_some() => Some(Action::SelectPart(NetworkPart::Signal(name))),
            Tool::Signal => Some(Action::Replan(Replan::AddSignal(name))),
            _ if is_origin => (self.trips_start = Some(name), None).1,
            _ => self
                .trips_start
                .take()
                .filter(|from| *from != name)
                .map(|from| Action::Replan(Replan::AddTrips(from, name))),
        }
    }

    fn drag(
        &mut self,
        ui: &Ui,
        response: &Response,
        (scene, atlas): (&MapScene, &Atlas),
        tool: Option<Tool>,
        pointer: Point,
    ) -> Option<Replan> {
        let (rect, nodes) = (response.rect, &scene.network.graph.nodes);
        if response.drag_started_by(PointerButton::Primary) {
            let origin = ui.input(|input| input.pointer.press_origin()).map(|position| point_in(rect, position));
            self.grip = origin
                .filter(|_| tool == Some(Tool::Move))
                .and_then(|origin| atlas.node_at(origin, NODE_REACH, |_| true));
            self.origin = origin.filter(|_| tool == Some(Tool::Draw));
        }
        if let Some(origin) = self.origin {
            let [from, to] = [origin, pointer].map(|[x, y]| rect.min + vec2(x as f32, y as f32));
            ui.painter_at(rect).line_segment([from, to], Stroke::new(4.0, ink(ui, Ink::Blue)));
        }
        if response.dragged() {
            return None;
        }
        let end = |point: Point| {
            let node = atlas.node_at(point, NODE_REACH, |_| true).map(|node| End::Node(nodes[node].name.clone()));
            let on_link = |(link, share): (usize, f64)| {
                End::OnLink(scene.network.settings.links[link].name.clone(), share.clamp(0.02, 0.98))
            };
            node.or(scene.link_at(atlas, point).map(on_link)).unwrap_or(End::New(atlas.place_of(point)))
        };
        let is_long = |origin: &Point| (origin[0] - pointer[0]).hypot(origin[1] - pointer[1]) > 2.0 * NODE_REACH;
        let drawn = self.origin.take().filter(is_long).map(|origin| Replan::Draw(end(origin), end(pointer)));
        drawn.or(self
            .grip
            .take()
            .and_then(|node| Some(Replan::Move(nodes.get(node)?.name.clone(), atlas.place_of(pointer)))))
    }

    /// The wheel zooms, and a drag that takes nothing pans.
    fn steer(&mut self, ui: &Ui, response: &Response, atlas: &Atlas, pointer: Point) {
        let Viewport { zoom, shift, .. } = &mut self.viewport;
        if response.dragged() && self.grip.is_none() && self.origin.is_none() {
            let moved = response.drag_delta();
            *shift = [shift[0] - f64::from(moved.x) / atlas.scale, shift[1] + f64::from(moved.y) / atlas.scale];
        }
        if response.hovered() {
            let factor = wheel_zoom(ui);
            let (before, middle) = (
                std::mem::replace(zoom, (*zoom * factor).clamp(0.3, 500.0)),
                point_in(response.rect, response.rect.center()),
            );
            let kept = (1.0 - before / *zoom) / atlas.scale;
            *shift = [shift[0] + kept * (pointer[0] - middle[0]), shift[1] - kept * (pointer[1] - middle[1])];
        }
    }
}
