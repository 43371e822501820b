//! Density, speed and variance along the road, with a read-out, the probe and the brush.

use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::widgets::arrange::{grid, within};
use crate::app::widgets::drawn::Drawn;
use crate::app::widgets::plot::X_AXIS_HEIGHT;
use crate::chart::profiles::{fields, profile};
use crate::chart::{Ink, Point, Series, Shape, exact, figure};
use crate::key::Key;
use crate::language::{say, tr};
use crate::scenario::Event;
use crate::sim::{Field, point_of};
use crate::units::KM;
use crate::view::View;
use eframe::egui::{CursorIcon, Ui};

#[derive(Default)]
pub struct Profiles {
    /// In km.
    pointer: Option<f64>,
    /// What is being painted, in the order of position.
    stroke: Option<(Field, Vec<Point>)>,
}

impl Profiles {
    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        stage.split_row(ui);
        let division = stage.state.layout.division();
        let (area, fields) = (ui.available_rect_before_wrap(), fields(&stage.state.session.snapshots()));
        let mut rects = grid(area.with_max_y(area.max.y - X_AXIS_HEIGHT), 1, fields.len());
        rects[fields.len() - 1].max.y = area.max.y;
        let pointer = self.pointer.take();
        for (&field, rect) in fields.iter().zip(rects) {
            let roads = stage.state.session.snapshots();
            let mut chart = profile(&roads, field, division, &stage.state.session.ranges);
            let length_km = chart.x.range.1;
            exact::add_to_profile(&mut chart, roads[0], &stage.state.session.roads[0].history, field);
            chart.shares_x_axis = Some(&field) != fields.last();
            let paints = stage.state.layout.is_building()
                && field != Field::Spread
                && !(field == Field::Density && stage.state.session.settings.has_trips());
            if paints {
                chart.hint = tr("drag to paint");
                chart.add(
                    "",
                    Ink::Purple,
                    Shape::Line(
                        self.stroke
                            .iter()
                            .filter(|stroke| stroke.0 == field)
                            .flat_map(|stroke| stroke.1.clone())
                            .collect(),
                    ),
                );
            }
            if stage.state.is_in_sight(View::Probe) {
                chart.add("", Ink::Green, Shape::Dashes(chart.vertical(stage.state.probe_share * length_km)));
            }
            if let Some(km) = pointer {
                chart.add("", Ink::Faint, Shape::Hairline(chart.vertical(km)));
            }
            let drawn = within(ui, field.label(), rect, |ui| stage.canvas.draw(ui, &chart));
            if let Some(km) = pointer {
                let value = |&Series { road, part, .. }: &Series| {
                    field
                        .of(point_of(roads[road].state_of(part, roads[road].road.cell_at(km * KM))))
                        .map_or(tr("no").to_owned(), |value| figure(value, 1))
                };
                let values: Vec<String> = division.series(&roads).iter().map(value).collect();
                drawn.tag(
                    ui,
                    drawn.position_of([km, chart.y.range.1]),
                    &say!("{values} {unit} at {km:.2} km", km, values = values.join(" | "), unit = field.unit()),
                );
            }
            self.pointer = self.pointer.or(drawn.hovered().map(|point| point[0]));
            if paints {
                self.paint(&drawn, field, stage);
            } else if let Some([km, _]) = drawn.pressed() {
                stage.act(Action::PlaceProbe(km / length_km));
                if !drawn.response.dragged() {
                    stage.arrange(|layout| layout.reveal(View::Probe));
                }
            }
        }
        if self.pointer != pointer {
            ui.ctx().request_repaint();
        }
    }

    fn paint(&mut self, drawn: &Drawn, field: Field, stage: &mut Stage<'_>) {
        drawn.response.clone().on_hover_cursor(CursorIcon::Crosshair);
        let settings = &stage.state.session.road;
        if let Some([km, value]) = drawn.pressed().filter(|_| drawn.response.dragged()) {
            let highest = if field == Field::Density { 0.9 * KM / settings.mean_length() } else { 300.0 };
            let point = [
                ((km * KM).round() / KM).clamp(0.0, settings.number(Key::ROAD_LENGTH)),
                (value.clamp(0.0, highest) * 10.0).floor() / 10.0,
            ];
            let (_, points) = self.stroke.get_or_insert_with(|| (field, Vec::new()));
            let place = points.partition_point(|known| known[0] < point[0]);
            // The stroke grows at its ends only, so that going back over it leaves no spikes.
            if (place == 0 && points.first().is_none_or(|first| first[0] > point[0])) || place == points.len() {
                points.insert(place, point);
            }
        }
        if drawn.response.drag_stopped()
            && let Some((_, points)) = self.stroke.take().filter(|(_, points)| points.len() > 1)
        {
            let (x_km, values) = points.into_iter().map(|[km, value]| (km, value)).unzip();
            stage.act(Action::Stroke(match field {
                Field::Density => Event::PaintDensity { at_s: 0.0, x_km, density_per_km: values },
                _ => Event::PaintSpeed { at_s: 0.0, x_km, speed_kmh: values },
            }));
        }
    }
}
