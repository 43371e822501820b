//! Sets a formula that was written in LaTeX, with the typesetter of the models' equations.

use super::style::MATH_ITALIC;
use super::typeset::{Set, Typesetter};
use crate::prose::Math;
use eframe::egui::vec2;

impl Typesetter<'_> {
    pub(super) fn math(self, math: &Math) -> Set {
        let padded = |set: Set, before: f32, after: f32| {
            let set = Set::default().then(set, before * self.size);
            Set { width: set.width + after * self.size, ..set }
        };
        match math {
            Math::Variable(letter) => self.text(&letter.to_string(), MATH_ITALIC),
            Math::Upright(text) => self.upright(text),
            Math::Function(name) => padded(self.upright(name), 0.0, 0.12),
            Math::Operator(sign) => self.sign(sign),
            Math::Large(sign) => padded(Self { size: 1.3 * self.size, ..self }.upright(&sign.to_string()), 0.1, 0.1),
            Math::Space(width) => padded(Set::default(), 0.0, *width),
            Math::Row(parts) => parts.iter().fold(Set::default(), |row, part| row.then(self.math(part), 0.0)),
            Math::Fraction(parts) => self.fraction(parts.each_ref().map(|part| self.math(part))),
            Math::Root(inner) => padded(self.root(self.math(inner)), 0.0, 0.15),
            Math::Scripts(parts) => {
                self.scripts(self.math(&parts[0]), [1, 2].map(|own| self.small().math(&parts[own])))
            }
            Math::Accent(mark, inner) => self.accented(self.math(inner), *mark),
            Math::Fenced(open, inner, close) => {
                let inner = self.math(inner);
                let [open, close] =
                    [open, close].map(|sign| sign.map_or_else(Set::default, |sign| self.fence(sign, &inner)));
                open.then(inner, 0.0).then(close, 0.0)
            }
            Math::Table(rows) => self.table(rows),
        }
    }

    fn scripts(self, mut base: Set, [index, exponent]: [Set; 2]) -> Set {
        let (end, height) = (base.width + 0.04 * self.size, base.above.max(0.55 * self.size));
        let drop = (base.below - 0.28 * self.size).max(0.27 * self.size);
        for (script, offset) in [(index, drop), (exponent, 0.2 * self.size - height)] {
            if script.width > 0.0 {
                base.place(script, vec2(end, offset));
            }
        }
        base
    }

    fn accented(self, mut base: Set, mark: char) -> Set {
        let (top, rise) = (-base.above, 0.15 * self.size);
        let [left, middle, right] = [0.15, 0.55, 0.95].map(|share| share * base.width);
        match mark {
            '‾' => base.shapes.push(self.line([[left, top], [right, top]])),
            '^' => {
                base.shapes.push(self.line([[left, top + 0.3 * rise], [middle, top - rise], [right, top + 0.3 * rise]]))
            }
            _ => {
                // The dots stand high in their own letter already.
                let (sign, lift) = if "˙¨".contains(mark) { (self, 0.4 * self.size) } else { (self.small(), 0.0) };
                let sign = sign.upright(&mark.to_string());
                let offset = vec2(middle - 0.5 * sign.width, top + lift);
                base.place(Set { above: 0.0, below: 0.0, ..sign }, offset);
            }
        }
        Set { above: base.above + rise, ..base }
    }

    /// A bracket that is as tall as `inner`.
    fn fence(self, sign: char, inner: &Set) -> Set {
        let (width, above, below) = (0.4 * self.size, inner.above, inner.below);
        let outline: Vec<[f32; 2]> = match sign {
            '(' | ')' => (0..=10).map(|step| step as f32 / 10.0).map(|at| [0.8 - 2.2 * at * (1.0 - at), at]).collect(),
            '[' | ']' => vec![[0.8, 0.0], [0.3, 0.0], [0.3, 1.0], [0.8, 1.0]],
            '{' | '}' => vec![[0.9, 0.0], [0.5, 0.05], [0.5, 0.45], [0.1, 0.5], [0.5, 0.55], [0.5, 0.95], [0.9, 1.0]],
            '⟨' | '⟩' => vec![[0.8, 0.0], [0.2, 0.5], [0.8, 1.0]],
            '|' | '∣' => vec![[0.5, 0.0], [0.5, 1.0]],
            _ => return self.upright(&sign.to_string()),
        };
        let placed =
            |[x, y]: [f32; 2]| [width * if ")]}⟩".contains(sign) { 1.0 - x } else { x }, y * (above + below) - above];
        Set { shapes: vec![self.line(outline.into_iter().map(placed))], width, above, below, ..Set::default() }
    }

    fn table(self, rows: &[Vec<Math>]) -> Set {
        let rows: Vec<Vec<Set>> = rows.iter().map(|cells| cells.iter().map(|cell| self.math(cell)).collect()).collect();
        let width_of =
            |column: usize| rows.iter().flat_map(|cells| cells.get(column)).map(|cell| cell.width).fold(0.0, f32::max);
        let widths: Vec<f32> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width_of).collect();
        let (mut table, mut centred) = (Set::default(), Set::default());
        for cells in rows {
            let mut row = Set::default();
            for (column, cell) in cells.into_iter().enumerate() {
                row.place(cell, vec2(widths[..column].iter().map(|width| width + 0.6 * self.size).sum(), 0.0));
            }
            let offset = vec2(0.0, table.below + row.above + 0.1 * self.size);
            table.place(row, offset);
        }
        let half = 0.5 * table.below;
        centred.place(table, vec2(0.0, -half));
        centred
    }
}
