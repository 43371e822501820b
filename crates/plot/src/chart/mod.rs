//! Plots as plain data. The window and the exported figures draw the same charts.

pub mod colours;
pub mod comparison;
pub mod counts;
pub mod detectors;
mod division;
pub mod exact;
mod histogram;
pub mod kinetic;
pub mod lanes;
pub mod map;
pub mod measured;
pub mod onset;
pub mod picture;
mod place;
pub mod probe;
pub mod profiles;
pub mod ranges;
pub mod road;
pub mod space_time;
pub mod theory;
mod ticks;

use crate::language::decimal;
pub use colours::{ColourScale, Ink};
pub use division::{Division, Series};
pub use place::Place;
pub use ticks::rounded_up;

use std::sync::Arc;

pub type Point = [f64; 2];
pub type Rgba = [u8; 4];

#[derive(Clone, Debug, Default)]
pub struct Chart {
    /// One or two words, for tabs and file names.
    pub name: &'static str,
    pub x: Scale,
    /// Its label is the chart's heading.
    pub y: Scale,
    /// Whether the chart below it shows the x axis for both.
    pub shares_x_axis: bool,
    pub heat: Option<Heat>,
    pub layers: Vec<Layer>,
    /// In place of the axes and all that is on them.
    pub picture: Option<picture::Picture>,
    /// What the pointer can do with it. Figures leave this out.
    pub hint: &'static str,
}

#[derive(Clone, Debug, Default)]
pub struct Scale {
    /// The label, with the unit.
    pub label: String,
    pub range: (f64, f64),
    /// Whether positions are decimal logarithms of the values shown.
    pub is_logarithmic: bool,
}

#[derive(Clone, Debug)]
pub struct Layer {
    /// Its entry in the legend, if it has one.
    pub name: String,
    pub ink: Ink,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// Broken wherever a point is NaN.
    Line(Vec<Point>),
    Dashes(Vec<Point>),
    Hairline(Vec<Point>),
    Dots(Vec<Point>),
    Marker(Point),
    /// Between two corners.
    Shade(Point, Point),
    /// Between two curves: each x with its two heights.
    Between(Vec<[f64; 3]>),
    /// To the right of a point and below it.
    Note(Point, String),
}

/// A coloured field under the layers.
#[derive(Clone, Debug)]
pub struct Heat {
    /// Without a scale, the legend names the colours.
    pub scale: Option<ColourScale>,
    /// Side by side, and equally high. A tile that has not changed keeps its `Arc`, and so its texture.
    pub tiles: Vec<Arc<Tile>>,
}

#[derive(Clone, Debug)]
pub struct Tile {
    pub x: (f64, f64),
    pub y: (f64, f64),
    pub width: usize,
    /// Row by row, from the top.
    pub pixels: Vec<Rgba>,
}

impl Tile {
    /// `colour` takes the column, and the row counted from the bottom.
    pub fn paint(
        x: (f64, f64),
        y: (f64, f64),
        [width, height]: [usize; 2],
        colour: impl Fn(usize, usize) -> Rgba,
    ) -> Arc<Self> {
        let mut pixels = vec![[0; 4]; width * height];
        for column in 0..width {
            for row in 0..height {
                pixels[(height - 1 - row) * width + column] = colour(column, row);
            }
        }
        Arc::new(Self { x, y, width, pixels })
    }

    pub fn height(&self) -> usize {
        self.pixels.len() / self.width.max(1)
    }
}

impl Scale {
    pub fn new(label: impl Into<String>, range: (f64, f64)) -> Self {
        Self { label: label.into(), range, is_logarithmic: false }
    }

    /// Where `value` lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.range.0) / (self.range.1 - self.range.0)
    }
}

impl Chart {
    pub fn new(name: &'static str, x: Scale, y: Scale) -> Self {
        Self { name, x, y, ..Self::default() }
    }

    pub fn add(&mut self, name: &str, ink: Ink, shape: Shape) {
        self.layers.push(Layer { name: name.to_owned(), ink, shape });
    }

    pub fn vertical(&self, x: f64) -> Vec<Point> {
        vec![[x, self.y.range.0], [x, self.y.range.1]]
    }

    pub fn horizontal(&self, y: f64) -> Vec<Point> {
        vec![[self.x.range.0, y], [self.x.range.1, y]]
    }

    /// The whole height between two values of x.
    pub fn band(&self, from: f64, to: f64) -> Shape {
        Shape::Shade([from, self.y.range.0], [to, self.y.range.1])
    }

    /// The named layers, each name once.
    pub fn legend(&self) -> Vec<&Layer> {
        let mut named: Vec<&Layer> = self.layers.iter().filter(|layer| !layer.name.is_empty()).collect();
        named.dedup_by(|a, b| a.name == b.name);
        named
    }
}

impl Shape {
    /// What stands for it in a legend.
    pub fn symbol(&self) -> &'static str {
        match self {
            Self::Line(_) | Self::Hairline(_) => "—",
            Self::Dashes(_) => "--",
            Self::Dots(_) | Self::Marker(_) => "●",
            Self::Shade(..) | Self::Between(_) | Self::Note(..) => "■",
        }
    }
}

/// The unbroken parts of a line.
pub fn pieces(points: &[Point]) -> impl Iterator<Item = &[Point]> {
    points.split(|point| !(point[0] + point[1]).is_finite()).filter(|piece| piece.len() > 1)
}

/// A number with a true minus sign, and none before a zero.
pub fn figure(value: f64, decimals: usize) -> String {
    let digits = decimal(format!("{:.decimals$}", value.abs()));
    if value < 0.0 && digits.contains(|digit: char| ('1'..='9').contains(&digit)) {
        format!("−{digits}")
    } else {
        digits
    }
}

/// Minutes and seconds, with hours in front if there are any.
pub fn clock(time: f64) -> String {
    let seconds = time.max(0.0) as u64;
    match seconds / 3600 {
        0 => format!("{:02}:{:02}", seconds / 60, seconds % 60),
        hours => format!("{hours}:{:02}:{:02}", seconds / 60 % 60, seconds % 60),
    }
}
