//! The picture of the road: vehicles, features that can be dragged, and the palette to build from.

use super::palette::{caption, palette};
use crate::app::state::action::Action;
use crate::app::state::session::{Session, Watched};
use crate::app::state::store::State;
use crate::app::widgets::arrange::within;
use crate::app::widgets::plot::Y_AXIS_WIDTH;
use crate::app::widgets::style::{ink, opaque};
use crate::chart::colours::IMPOSSIBLE;
use crate::chart::profiles::position_scale;
use crate::chart::{ColourScale, Ink};
use crate::key::Key;
use crate::road::Feature;
use crate::scenario::Event;
use crate::sim::{Field, vehicle_positions};
use crate::units::{KM, KMH};
use eframe::egui::{
    self, Align2, Button, Color32, CursorIcon, FontId, Mesh, Rect, RichText, Sense, Stroke, Ui, pos2, vec2,
};

const ASPHALT: Color32 = Color32::from_gray(125);
const ROAD_HEIGHT: f32 = 34.0;
const CHIP_HEIGHT: f32 = 19.0;
/// In a jam, drawn vehicles stand this many points apart.
const DOT_SPACING: f64 = 3.0;

#[derive(Default)]
pub struct RoadStrip {
    /// How far from its start the dragged feature was taken, in km.
    grip: f64,
}

/// Between kilometres and the screen.
#[derive(Clone, Copy)]
struct Ruler {
    road: Rect,
    length_km: f64,
}

impl Ruler {
    fn x(self, km: f64) -> f32 {
        egui::lerp(self.road.x_range(), (km / self.length_km) as f32)
    }

    /// To the nearest ten metres.
    fn km(self, x: f32) -> f64 {
        let km = f64::from((x - self.road.left()) / self.road.width()) * self.length_km;
        ((km * 100.0).round() / 100.0).clamp(0.0, self.length_km)
    }
}

impl RoadStrip {
    pub fn show(&mut self, ui: &mut Ui, state: &State) -> Vec<Action> {
        let (session, is_building, mut actions) = (&state.session, state.layout.is_building, Vec::new());
        let palette = if is_building { palette(ui, session, &mut actions) } else { Vec::new() };
        let has_chips = is_building || !session.settings.features.is_empty();
        let top = if has_chips { CHIP_HEIGHT + 3.0 } else { 0.0 };
        let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), top + ROAD_HEIGHT + 24.0), Sense::hover());
        let road = Rect::from_min_size(
            whole.min + vec2(Y_AXIS_WIDTH, top),
            vec2(whole.width() - Y_AXIS_WIDTH - 12.0, ROAD_HEIGHT),
        );
        let ruler = Ruler { road, length_km: session.settings.number(Key::ROAD_LENGTH) };

        let every = paint_road(ui, ruler, &session.roads[0], &session.ranges.colours(Field::Speed), session.clock);
        let response =
            ui.interact(road, ui.scope_id().with("road"), Sense::CLICK).on_hover_cursor(CursorIcon::PointingHand);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Road picture"));
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            actions.push(Action::Stroke(Event::Brake { at_s: 0.0, at_km: ruler.km(pointer.x) }));
        }
        response.on_hover_text(format!(
            "Click to make drivers brake. One vehicle in {every} is drawn, coloured by its speed."
        ));
        actions.extend(self.move_features(ui, state, ruler));

        for (button, template) in palette {
            let target =
                ui.ctx().pointer_latest_pos().filter(|&pointer| whole.expand2(vec2(0.0, 12.0)).contains(pointer));
            let placed = target.map(|pointer| moved_to(&template, ruler.km(pointer.x), ruler.length_km));
            if let Some(placed) = placed.as_ref().filter(|_| button.dragged()) {
                paint_ghost(ui, ruler, placed);
            }
            let added = if button.clicked() {
                Some(in_free_place(&template, session))
            } else {
                placed.filter(|_| button.drag_stopped())
            };
            actions.extend(added.map(Action::AddFeature));
        }
        actions
    }

    fn move_features(&mut self, ui: &mut Ui, state: &State, ruler: Ruler) -> Vec<Action> {
        let (session, mut actions) = (&state.session, Vec::new());
        let mut features: Vec<_> = session.settings.features.with_ids().collect();
        features.sort_by(|a, b| a.1.span_km().0.total_cmp(&b.1.span_km().0));
        let mut taken_until = ruler.road.left() - Y_AXIS_WIDTH;
        for (id, feature) in features {
            paint_feature(ui, ruler, feature, session.clock);

            let waiting = Some(session.roads[0].now.waiting_at(Some(id))).filter(|&waiting| waiting >= 0.5);
            let text = caption(feature) + &waiting.map(|waiting| format!(", {waiting:.0} wait")).unwrap_or_default();
            let width =
                ui.painter().layout_no_wrap(text.clone(), FontId::proportional(11.5), Color32::WHITE).size().x + 14.0;
            let left = (ruler.x(feature.span_km().0) - 6.0).max(taken_until).min(ruler.road.right() + 12.0 - width);
            taken_until = left + width + 2.0;
            let rect = Rect::from_min_size(pos2(left, ruler.road.top() - CHIP_HEIGHT - 3.0), vec2(width, CHIP_HEIGHT));
            let button = Button::new(RichText::new(text).small())
                .selected(state.selected == Some(id))
                .sense(Sense::click_and_drag())
                .wrap_mode(egui::TextWrapMode::Extend);
            let chip = within(ui, id, rect, |ui| ui.add(button)).on_hover_cursor(CursorIcon::Grab);
            chip.widget_info(|| {
                egui::WidgetInfo::labeled(egui::Role::Button, true, crate::words::mention(feature.mention()))
            });
            if chip.clicked() || chip.drag_started() {
                actions.push(Action::Select(Some(id)));
                let origin = ui.input(|input| input.pointer.press_origin());
                self.grip = origin.map_or(0.0, |origin| ruler.km(origin.x) - feature.span_km().0);
            }
            if let Some(pointer) = ui.ctx().pointer_latest_pos().filter(|_| chip.dragged() || chip.drag_stopped()) {
                let moved = moved_to(feature, ruler.km(pointer.x) - self.grip, ruler.length_km);
                paint_ghost(ui, ruler, &moved);
                if chip.drag_stopped() && moved != *feature {
                    actions.push(Action::MoveFeature(id, moved));
                }
            }
            chip.on_hover_text("Drag to move, click to edit");
        }
        actions
    }
}

fn moved_to(feature: &Feature, start_km: f64, road_km: f64) -> Feature {
    let metres = |km: f64| (km * KM).round() / KM;
    let (from, to) = feature.span_km();
    let length = (to - from).min(road_km);
    let start = metres(start_km.min(road_km - length).max(0.0));
    let mut moved = feature.clone();
    moved.set_span_km(start, metres(start + length).min(road_km));
    moved
}

/// Somewhere downstream of the middle, if there is room.
fn in_free_place(template: &Feature, session: &Session) -> Feature {
    let road_km = session.settings.number(Key::ROAD_LENGTH);
    let fits = |feature: &Feature| {
        let mut settings = session.settings.settings();
        settings.features.push(feature.clone());
        settings.check_road().is_ok()
    };
    let mut places = (12..20)
        .chain((0..12).rev())
        .map(|twentieths| moved_to(template, f64::from(twentieths) / 20.0 * road_km, road_km));
    places.find(fits).unwrap_or_else(|| moved_to(template, 0.0, road_km))
}

/// Returns how many vehicles each drawn one stands for.
fn paint_road(ui: &Ui, ruler: Ruler, watched: &Watched, colours: &ColourScale, clock: f64) -> f64 {
    let (now, rect) = (&watched.now, ruler.road);
    let road = &now.road;
    let most_lanes = road.lanes.iter().copied().fold(1.0, f64::max);
    let lane_height = rect.height() / most_lanes as f32;
    let x = |position: f64| ruler.x(position / KM);
    let mut mesh = Mesh::default();
    let mut start = 0;
    for run in road.lanes.chunk_by(|a, b| a == b) {
        let edges = x(start as f64 * road.cell_width)..=x((start + run.len()) as f64 * road.cell_width);
        mesh.add_colored_rect(
            Rect::from_x_y_ranges(edges, rect.top()..=rect.top() + lane_height * run[0] as f32),
            ASPHALT,
        );
        start += run.len();
    }
    let fitting = road.length / now.settings.number(Key::VEHICLE_LENGTH);
    let every = (fitting * DOT_SPACING / f64::from(rect.width().max(100.0))).round().max(1.0);
    // The solver's last step may have gone beyond the clock, which shows at slow playback.
    let lead = (now.time - clock).clamp(0.0, 1.0);
    for (position, number) in vehicle_positions(now, every) {
        let cell = road.cell_at(position);
        let speed = now.states[cell].speed;
        let lane = number.rem_euclid(road.lanes[cell].round().max(1.0) as i64);
        let centre = pos2(x(position - speed * lead), rect.top() + lane_height * (lane as f32 + 0.5));
        let colour = if speed < -0.1 * KMH { IMPOSSIBLE } else { colours.colour(speed / KMH) };
        mesh.add_colored_rect(
            Rect::from_center_size(centre, vec2(DOT_SPACING as f32 + 1.0, (0.7 * lane_height).min(16.0))),
            opaque(colour),
        );
    }
    ui.painter().with_clip_rect(rect).add(mesh);

    let (font, text) = (FontId::proportional(11.5), ui.visuals().text_color());
    for (km, label) in position_scale(now).ticks(rect.width() / 80.0) {
        let align = if km > 0.97 * ruler.length_km { Align2::RIGHT_TOP } else { Align2::CENTER_TOP };
        ui.painter().text(pos2(ruler.x(km), rect.bottom() + 7.0), align, format!("{label} km"), font.clone(), text);
    }
    let (entrance, colour) = match now.tally.waiting[0] {
        _ if road.is_ring => ("ring\n  →".to_owned(), text),
        waiting if waiting >= 0.5 => (format!("{waiting:.0}\nwait"), ink(ui, Ink::Alarm)),
        _ => ("in →".to_owned(), text),
    };
    ui.painter().text(rect.left_center() - vec2(5.0, 0.0), Align2::RIGHT_CENTER, entrance, font, colour);
    every
}

fn paint_feature(ui: &Ui, ruler: Ruler, feature: &Feature, time: f64) {
    let (road, painter) = (ruler.road, ui.painter());
    let (start, end) = (ruler.x(feature.span_km().0), ruler.x(feature.span_km().1));
    let across = |colour: Color32, width: f32| {
        painter.vline(start, road.top() - 3.0..=road.bottom(), Stroke::new(width, colour));
    };
    let wedge = |thick_end: f32| {
        let corners = vec![pos2(start, road.bottom()), pos2(end, road.bottom()), pos2(thick_end, road.bottom() + 9.0)];
        painter.add(egui::Shape::convex_polygon(corners, ASPHALT, Stroke::NONE));
    };
    match feature {
        Feature::OnRamp { .. } => wedge(start - 10.0),
        Feature::OffRamp { .. } => wedge(end + 10.0),
        Feature::Light { .. } | Feature::Blockage { .. } if feature.is_shut(time) => across(opaque(IMPOSSIBLE), 5.0),
        Feature::Light { .. } => across(Color32::from_rgb(60, 230, 150), 2.0),
        Feature::Blockage { .. } | Feature::Detector { .. } => across(ink(ui, Ink::Plain), 1.0),
        Feature::Lanes { .. } | Feature::SpeedLimit { .. } | Feature::Gradient { .. } => {
            painter.hline(start..=end, road.top() - 1.5, Stroke::new(3.0, ink(ui, Ink::Orange)));
        }
    }
}

fn paint_ghost(ui: &Ui, ruler: Ruler, feature: &Feature) {
    let (start, end) = feature.span_km();
    let area = Rect::from_x_y_ranges(ruler.x(start) - 2.0..=ruler.x(end) + 2.0, ruler.road.y_range());
    ui.painter().rect(
        area,
        2.0,
        Color32::from_white_alpha(110),
        Stroke::new(2.0, ink(ui, Ink::Blue)),
        egui::StrokeKind::Outside,
    );
    ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
}
