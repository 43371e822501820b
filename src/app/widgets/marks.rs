//! Paints the marks of a picture.

use super::style::opaque;
use crate::chart::Point;
use crate::chart::picture::Mark;
use eframe::egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Shape, Stroke, vec2};

/// In a picture of more marks, cars are so many that their soft edges would cost more than they show.
const MOST_SMOOTHED: usize = 3000;

/// Of a mark that a crowded picture draws without soft edges.
fn corners(mark: &Mark) -> Option<usize> {
    match mark {
        Mark::Bar(..) => Some(4),
        Mark::Polygon(points, _) => Some(points.len()),
        _ => None,
    }
}

pub fn paint(painter: &Painter, corner: Pos2, marks: Vec<Mark>) {
    let at = |[x, y]: Point| corner + vec2(x as f32, y as f32);
    let pixel = (marks.len() <= MOST_SMOOTHED).then(|| painter.pixels_per_point().recip());
    let (mut shapes, mut bars) = (Vec::new(), Mesh::default());
    let mut marks = marks.into_iter();
    while let Some(mark) = marks.next() {
        // A mesh of megabytes that grows by doubling costs more than its triangles do.
        if pixel.is_none() && bars.is_empty() && corners(&mark).is_some() {
            let count: usize = [&mark].into_iter().chain(marks.as_slice()).map_while(corners).sum();
            bars.reserve_vertices(count);
            bars.reserve_triangles(count);
        }
        let shape = match mark {
            Mark::Bar(ends, width, ink) => {
                add_bar(&mut bars, ends.map(at), width as f32, opaque(ink), pixel);
                continue;
            }
            Mark::Polygon(points, ink) if pixel.is_none() => {
                let first = bars.vertices.len() as u32;
                points.into_iter().for_each(|point| bars.colored_vertex(at(point), opaque(ink)));
                (first + 2..bars.vertices.len() as u32).for_each(|last| bars.add_triangle(first, last - 1, last));
                continue;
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
        shapes.extend((!bars.is_empty()).then(|| std::mem::take(&mut bars).into()).into_iter().chain([shape]));
    }
    painter.extend(shapes.into_iter().chain([bars.into()]));
}

/// Adds a bar with edges that fade over a `pixel`. There are thousands, and egui would allocate for each or move it onto whole pixels.
fn add_bar(mesh: &mut Mesh, [from, to]: [Pos2; 2], width: f32, colour: Color32, pixel: Option<f32>) {
    let (middle, along, first) = (from.lerp(to, 0.5), (to - from).normalized(), mesh.vertices.len() as u32);
    for (growth, colour) in
        std::iter::once((-pixel.unwrap_or(0.0), colour)).chain(pixel.zip(Some(Color32::TRANSPARENT)))
    {
        let (ahead, aside) =
            (0.5 * (from.distance(to) + growth).max(0.0) * along, 0.5 * (width + growth).max(0.0) * along.rot90());
        [-ahead - aside, ahead - aside, ahead + aside, aside - ahead]
            .into_iter()
            .for_each(|corner| mesh.colored_vertex(middle + corner, colour));
    }
    let triangles = [0, 1, 2, 0, 2, 3, 0, 4, 5, 0, 5, 1, 1, 5, 6, 1, 6, 2, 2, 6, 7, 2, 7, 3, 3, 7, 4, 3, 4, 0];
    mesh.indices.extend(triangles[..if pixel.is_some() { 30 } else { 6 }].iter().map(|index| first + index));
}
