//! The parts of a plot: its heading, its layers and its colour bar.

use crate::app::widgets::drawn::Drawn;
use crate::app::widgets::style::{ink, opaque};
use crate::app::widgets::tokens::SMALL;
use crate::chart::{Chart, ColourScale, Ink, Layer, Shape, pieces};
use eframe::egui::{self, Align2, FontId, Pos2, Rect, RichText, Stroke, Ui, vec2};
use egui_plot::Line;

pub const COLOUR_BAR_WIDTH: f32 = 75.0;

pub fn heading(ui: &mut Ui, chart: &Chart) {
    let usual = std::mem::take(&mut ui.spacing_mut().interact_size.y);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.label(&chart.y.label);
        for layer in chart.legend() {
            // An entry is broken only if no line could hold it.
            let (entry, colour) = (format!("{} {}", layer.shape.symbol(), layer.name), ink(ui, layer.ink));
            let entry = ui.painter().layout(entry, FontId::proportional(SMALL), colour, ui.max_rect().width());
            ui.add(egui::Label::new(entry).extend());
        }
        if !chart.hint.is_empty() {
            ui.add(egui::Label::new(RichText::new(chart.hint).small().weak()).extend());
        }
    });
    ui.spacing_mut().interact_size.y = usual;
}

pub fn lines<'a>(ui: &Ui, layer: &Layer, width: f32) -> Vec<Line<'a>> {
    let (points, width) = match &layer.shape {
        Shape::Line(points) => (points, width),
        Shape::Hairline(points) => (points, 0.5 * width),
        _ => return Vec::new(),
    };
    // The plot merges the points of one pixel column into a band. That would fill the steps of a histogram.
    let is_dense = points.len() > 100;
    pieces(points)
        .map(|piece| {
            Line::new("", piece.to_vec()).allow_band(is_dense).color(ink(ui, layer.ink)).width(width).allow_hover(false)
        })
        .collect()
}

/// The shapes that are cheaper or clearer when painted directly.
pub fn overlay(ui: &Ui, drawn: &Drawn, layer: &Layer, width: f32) {
    let frame = *drawn.transform.frame();
    let (painter, colour) = (ui.painter().with_clip_rect(frame), ink(ui, layer.ink));
    match &layer.shape {
        Shape::Line(_) | Shape::Hairline(_) => {}
        Shape::Dashes(points) => {
            for piece in pieces(points) {
                let path: Vec<Pos2> =
                    piece.iter().map(|&point| frame.expand(20.0).clamp(drawn.position_of(point))).collect();
                painter.extend(egui::Shape::dashed_line(&path, Stroke::new(0.75 * width, colour), 6.0, 4.0));
            }
        }
        Shape::Dots(points) => {
            let mut mesh = egui::Mesh::default();
            for &point in points.iter().filter(|point| (point[0] + point[1]).is_finite()) {
                mesh.add_colored_rect(
                    Rect::from_center_size(drawn.position_of(point), vec2(width + 1.2, width + 1.2)),
                    colour.gamma_multiply(if layer.ink == Ink::Faint { 0.3 } else { 0.75 }),
                );
            }
            painter.add(mesh);
        }
        Shape::Marker(point) => {
            painter.circle(
                drawn.position_of(*point),
                2.0 * width + 1.5,
                colour,
                Stroke::new(1.5, ui.visuals().extreme_bg_color),
            );
        }
        Shape::Between(points) => {
            let mut mesh = egui::Mesh::default();
            for (index, &[x, low, high]) in (0..).zip(points.iter().filter(|point| (point[1] + point[2]).is_finite())) {
                [low, high]
                    .into_iter()
                    .for_each(|y| mesh.colored_vertex(drawn.position_of([x, y]), colour.gamma_multiply(0.3)));
                (2 * index..2 * index + 2)
                    .filter(|_| index > 0)
                    .for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
            }
            painter.add(mesh);
        }
        Shape::Shade(from, to) => {
            painter.rect_filled(
                Rect::from_two_pos(drawn.position_of(*from), drawn.position_of(*to)),
                0.0,
                colour.gamma_multiply(0.13),
            );
        }
        Shape::Note(point, text) if layer.ink == Ink::White => drawn.tag(ui, drawn.position_of(*point), text),
        Shape::Note(point, text) => {
            let (text, corner) = (
                painter.layout(text.clone(), FontId::proportional(SMALL), colour, frame.width() - 4.0),
                drawn.position_of(*point),
            );
            let left = corner.x.min(frame.right() - text.size().x - 2.0);
            painter.galley([left, corner.y].into(), text, colour);
        }
    }
}

pub fn colour_bar(ui: &Ui, colours: &ColourScale, plot: Rect) {
    const STEPS: usize = 64;
    let bar = Rect::from_x_y_ranges(plot.right() + 7.0..=plot.right() + 18.0, plot.y_range());
    let height = |share: f64| egui::lerp(bar.bottom()..=bar.top(), share as f32);
    let mut mesh = egui::Mesh::default();
    for step in 0..STEPS {
        let [low, middle, high] = [0.0, 0.5, 1.0].map(|part| (step as f64 + part) / STEPS as f64);
        mesh.add_colored_rect(
            Rect::from_x_y_ranges(bar.x_range(), height(high)..=height(low)),
            opaque(colours.at_share(middle)),
        );
    }
    let (painter, font, text) = (ui.painter(), FontId::proportional(SMALL), ui.visuals().text_color());
    painter.add(mesh);
    for (value, label) in colours.scale.ticks(bar.height() / 24.0) {
        painter.text(
            [bar.right() + 3.0, height(colours.scale.share(value))].into(),
            Align2::LEFT_CENTER,
            label,
            font.clone(),
            text,
        );
    }
    let label = painter.layout_no_wrap(colours.scale.label.clone(), font, text);
    let corner = [plot.right() + COLOUR_BAR_WIDTH - label.size().y + 1.0, bar.center().y + 0.5 * label.size().x];
    painter.add(egui::epaint::TextShape::new(corner.into(), label, text).with_angle(-std::f32::consts::FRAC_PI_2));
}
