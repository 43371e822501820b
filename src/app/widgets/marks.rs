//! Paints the marks of a picture.

use super::style::opaque;
use crate::chart::Point;
use crate::chart::picture::Mark;
use eframe::egui::{Align2, FontId, Mesh, Painter, Pos2, Shape, Stroke, vec2};

pub fn paint(painter: &Painter, corner: Pos2, marks: Vec<Mark>) {
    let at = |[x, y]: Point| corner + vec2(x as f32, y as f32);
    let shape = |mark: Mark| match mark {
        // As a polygon, since a line would be moved onto whole pixels and so would creep in jerks.
        Mark::Bar(ends, width, ink) => {
            let [from, to] = ends.map(at);
            let aside = 0.5 * width as f32 * (to - from).normalized().rot90();
            Shape::convex_polygon(vec![from + aside, to + aside, to - aside, from - aside], opaque(ink), Stroke::NONE)
        }
        Mark::Path(points, width, ink) => {
            Shape::line(points.into_iter().map(at).collect(), Stroke::new(width as f32, opaque(ink)))
        }
        Mark::Polygon(points, ink) => {
            Shape::convex_polygon(points.into_iter().map(at).collect(), opaque(ink), Stroke::NONE)
        }
        Mark::Ribbon(edges, ink) => {
            let mut mesh = Mesh::default();
            edges.iter().flatten().for_each(|&point| mesh.colored_vertex(at(point), opaque(ink)));
            (2..mesh.vertices.len() as u32).for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
            mesh.into()
        }
        Mark::Disc(centre, radius, ink) => Shape::circle_filled(at(centre), radius as f32, opaque(ink)),
        Mark::Text(centre, size, ink, text) => {
            let galley = painter.layout_no_wrap(text, FontId::proportional(size as f32), opaque(ink));
            Shape::galley(Align2::CENTER_CENTER.anchor_size(at(centre), galley.size()).min, galley, opaque(ink))
        }
    };
    painter.extend(marks.into_iter().map(shape).collect::<Vec<_>>());
}
