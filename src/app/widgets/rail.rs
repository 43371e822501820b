//! The rail under a slider, which shows where uniform flow is unstable and how fast its waves grow there.

use super::style::{colours, ink};
use crate::chart::{Ink, figure};
use crate::language::say;
use crate::units::MINUTE;
use eframe::egui::{Mesh, Rect, Ui, lerp, pos2};

const HALF_HEIGHT: f32 = 3.5;

/// In the unit of a slider's key.
#[derive(Default)]
pub struct Bands<'a> {
    pub unstable: &'a [(f64, f64)],
    /// Values, each with the growth rate there, in order.
    pub growth: &'a [(f64, f64)],
    pub metastable: &'a [(f64, f64)],
}

/// One scale for all sliders: it is half full at a rate of one a minute.
fn shade(growth: f64) -> f32 {
    let rate = (growth * MINUTE).max(0.0);
    0.12 + 0.88 * (rate / (1.0 + rate)) as f32
}

impl Bands<'_> {
    /// `rect` is where the slider will lie.
    pub fn paint(&self, ui: &Ui, rect: Rect, range: (f64, f64)) {
        let (painter, amber, middle) = (ui.painter(), ink(ui, Ink::Orange), rect.center().y);
        let share = |value: f64| ((value - range.0) / (range.1 - range.0)).clamp(0.0, 1.0) as f32;
        let x = |value: f64| lerp(rect.x_range().shrink(rect.height() / 2.5), share(value));
        let height = middle - HALF_HEIGHT..=middle + HALF_HEIGHT;
        painter.rect_filled(Rect::from_x_y_ranges(rect.x_range(), height.clone()), HALF_HEIGHT, colours(ui).control);
        for &(low, high) in self.metastable {
            painter.rect_filled(
                Rect::from_x_y_ranges(x(low)..=x(high), height.clone()),
                0.0,
                ink(ui, Ink::Purple).gamma_multiply(0.6),
            );
        }
        for &(low, high) in self.unstable {
            let mut mesh = Mesh::default();
            let inside = self.growth.iter().filter(|sample| (low - 1e-9..=high + 1e-9).contains(&sample.0));
            for (index, &(value, growth)) in (0..).zip(inside) {
                for y in [*height.start(), *height.end()] {
                    mesh.colored_vertex(pos2(x(value), y), amber.gamma_multiply(shade(growth)));
                }
                (2 * index..2 * index + 2)
                    .filter(|_| index > 0)
                    .for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
            }
            painter.add(mesh);
            for border in [low, high].into_iter().filter(|&border| range.0 < border && border < range.1) {
                painter.vline(x(border), middle - 2.0 * HALF_HEIGHT..=middle + 2.0 * HALF_HEIGHT, (1.5, amber));
            }
        }
    }

    /// A line for each band.
    pub fn in_words(&self, decimals: usize) -> String {
        let ends = |&(low, high): &(f64, f64)| [low, high].map(|end| figure(end, decimals));
        let unstable = self.unstable.iter().map(ends).map(|[low, high]| {
            say!(
                "Uniform flow is unstable from {low} to {high}. The deeper the amber, the faster waves grow.",
                low,
                high
            )
        });
        let metastable = self.metastable.iter().map(ends).map(|[low, high]| {
            say!("From about {low} to {high} it is metastable: only a large perturbation jams it.", low, high)
        });
        unstable.chain(metastable).map(|line| "\n".to_owned() + &line).collect()
    }
}
