//! The phase diagram: what whole runs end in, over two keys.

use super::colours::NOTHING;
use super::theory::key_scale;
use super::{Chart, Heat, Ink, Point, Shape, Tile};
use crate::analysis::stability::Axis;
use crate::language::tr;
use crate::sim::Pattern;

/// By pattern.
const INKS: [Ink; Pattern::ALL.len()] =
    [Ink::Green, Ink::Purple, Ink::Faint, Ink::Alarm, Ink::Orange, Ink::Blue, Ink::Plain];

/// `patterns` lists `size` rows from the bottom, with `None` where there is no result.
pub fn phase_diagram(
    [across, up]: [Axis; 2],
    size: usize,
    patterns: &[Option<Pattern>],
    linear_border: &[Point],
    is_ring: bool,
) -> Chart {
    let mut chart = Chart::new(tr("Onset"), key_scale(across), key_scale(up));
    let colour = |x: usize, y: usize| match patterns[y * size + x] {
        Some(pattern) => {
            let ink = INKS[pattern as usize];
            let [red, green, blue] = ink.rgb(ink != Ink::Plain).map(|part| 255 - (255 - part) / 4 * 3);
            [red, green, blue, 255]
        }
        None => NOTHING.map(|part| part.max(235)),
    };
    chart.heat = Some(Heat { scale: None, tiles: vec![Tile::paint(across.range, up.range, [size; 2], colour)] });
    let on_ring = [Pattern::Free, Pattern::StopAndGo, Pattern::Homogeneous];
    for &pattern in if is_ring { &on_ring[..] } else { Pattern::ALL } {
        chart.add(tr(pattern.name()), INKS[pattern as usize], Shape::Shade([0.0; 2], [0.0; 2]));
    }
    if is_ring {
        chart.add(tr("linear onset"), Ink::Plain, Shape::Line(linear_border.to_vec()));
    }
    chart
}
