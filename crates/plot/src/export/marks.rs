//! The marks of a picture as SVG elements.

use crate::chart::picture::Mark;
use crate::chart::{Point, Rgba};

/// Text from a user stays text. What XML cannot hold at all is left out.
pub fn escaped(text: &str) -> String {
    let allowed: String = text
        .chars()
        .filter(|&letter| letter == '\n' || !(letter.is_control() || "\u{fffe}\u{ffff}".contains(letter)))
        .collect();
    quick_xml::escape::partial_escape(allowed).into_owned()
}

fn colour([red, green, blue, _]: Rgba) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn list(points: impl IntoIterator<Item = Point>) -> String {
    points.into_iter().map(|[x, y]| format!("{x:.2},{y:.2} ")).collect()
}

pub fn element(mark: &Mark) -> String {
    let line = |points: &[Point], width: f64, ink: Rgba| {
        format!(
            r#"<polyline points="{}" fill="none" stroke="{}" stroke-width="{width:.2}"/>"#,
            list(points.iter().copied()),
            colour(ink)
        )
    };
    let area = |points: String, ink: Rgba| format!(r#"<polygon points="{points}" fill="{}"/>"#, colour(ink));
    let element = match mark {
        Mark::Bar(ends, width, ink) => line(ends, *width, *ink),
        Mark::Path(points, width, ink) => line(points, *width, *ink),
        Mark::Polygon(points, ink) => area(list(points.iter().copied()), *ink),
        Mark::Ribbon(edges, ink) => {
            area(list(edges.iter().map(|edge| edge[0]).chain(edges.iter().rev().map(|edge| edge[1]))), *ink)
        }
        Mark::Disc([x, y], radius, ink) => {
            format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" fill="{}"/>"#, colour(*ink))
        }
        Mark::Text([x, y], size, ink, text) => format!(
            r#"<text x="{x:.1}" y="{:.1}" font-size="{size}" text-anchor="middle" fill="{}">{}</text>"#,
            y + 0.36 * size,
            colour(*ink),
            escaped(text)
        ),
    };
    element + "\n"
}
