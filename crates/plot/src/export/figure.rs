//! Charts on a page, as a PNG or SVG file that carries its scenario.

use super::raster::{self, SCENARIO_KEYWORD};
use super::svg::{self, SCENARIO_TAG};
use crate::bytes::decode;
use crate::bytes::has_extension;
use crate::chart::{Chart, Point};
use crate::fault::{FileFault, Result};
use crate::scenario::Scenario;
use std::path::Path;

/// A PNG has this many pixels for each unit of the figure's size.
const PNG_SCALE: f32 = 2.0;
const MARGIN: f64 = 10.0;
const TITLE_HEIGHT: f64 = 22.0;

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Place {
    pub const WHOLE: Self = Self { x: 0.0, y: 0.0, width: 1.0, height: 1.0 };

    pub fn between(a: Point, b: Point) -> Self {
        Self { x: a[0].min(b[0]), y: a[1].min(b[1]), width: (a[0] - b[0]).abs(), height: (a[1] - b[1]).abs() }
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub charts: Vec<(Chart, Place)>,
    pub size: [f64; 2],
    pub title: String,
    /// The scenario as RON.
    pub scenario: String,
    pub is_dark: bool,
}

impl Figure {
    /// Stretches the charts' places, in any unit, to fill the page.
    pub fn new(mut charts: Vec<(Chart, Place)>, size: [f64; 2], title: String, is_dark: bool) -> Self {
        let corner = |pick: fn(f64, f64) -> f64, of: fn(&Place) -> Point| {
            charts
                .iter()
                .map(|(_, place)| of(place))
                .reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])])
                .unwrap_or_default()
        };
        let all = Place::between(
            corner(f64::min, |place| [place.x, place.y]),
            corner(f64::max, |place| [place.x + place.width, place.y + place.height]),
        );
        let top = MARGIN + if title.is_empty() { 0.0 } else { TITLE_HEIGHT };
        let (across, down) = ((size[0] - 2.0 * MARGIN) / all.width, (size[1] - top - MARGIN) / all.height);
        for (_, place) in &mut charts {
            *place = Place {
                x: MARGIN + (place.x - all.x) * across,
                y: top + (place.y - all.y) * down,
                width: place.width * across,
                height: place.height * down,
            };
        }
        Self { charts, size, title, scenario: String::new(), is_dark }
    }

    /// What the charts have of a page with a title.
    pub fn room([width, height]: [f64; 2]) -> [f64; 2] {
        [width - 2.0 * MARGIN, height - 2.0 * MARGIN - TITLE_HEIGHT]
    }

    pub fn pixels(&self, scale: f32) -> Result<(Vec<u8>, [u32; 2])> {
        raster::render(&svg::draw(self)?, scale)
    }

    /// The figure as SVG if the name says so, and else as PNG.
    pub fn bytes(mut self, path: &Path, scenario: &Scenario) -> Result<Vec<u8>> {
        if has_extension(path, "svg") {
            self.scenario = scenario.to_ron();
            return Ok(svg::draw(&self)?.into_bytes());
        }
        let (pixels, size) = self.pixels(PNG_SCALE)?;
        raster::png(&pixels, size, Some(&scenario.to_ron()))
    }
}

pub fn is_figure(path: &Path) -> bool {
    ["png", "svg", "gif"].iter().any(|extension| has_extension(path, extension))
}

/// The scenario that a figure was exported with.
pub fn carried_scenario(bytes: &[u8]) -> Result<Scenario> {
    Scenario::parse(&carried_text(bytes).ok_or(FileFault::NoScenarioInFigure)?)
}

fn carried_text(bytes: &[u8]) -> Option<String> {
    if bytes.starts_with(b"GIF") {
        return super::animation::carried_text(bytes);
    }
    if let Ok(reader) = png::Decoder::new(std::io::Cursor::new(bytes)).read_info() {
        let mut chunk = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == SCENARIO_KEYWORD)?.clone();
        return chunk.decompress_text().and_then(|()| chunk.get_text()).ok();
    }
    let text = decode(bytes).ok()?;
    Some(quick_xml::escape::unescape(text.split_once(SCENARIO_TAG)?.1.split_once("</metadata>")?.0).ok()?.into_owned())
}
