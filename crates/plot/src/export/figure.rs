//! Charts on a page, as a PNG, SVG or PDF file that carries its scenario.

pub use crate::chart::Place;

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

/// What a figure is drawn on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper {
    pub size: [f64; 2],
    /// A factor on the size of type, lines and signs.
    pub type_scale: f64,
    pub is_dark: bool,
}

impl Paper {
    /// Its size in the units that charts are laid out in.
    pub fn extent(self) -> [f64; 2] {
        self.size.map(|side| side / self.type_scale)
    }

    /// What the charts have of it below a title.
    pub fn room(self) -> [f64; 2] {
        let [width, height] = self.extent();
        [width - 2.0 * MARGIN, height - 2.0 * MARGIN - TITLE_HEIGHT]
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub charts: Vec<(Chart, Place)>,
    pub paper: Paper,
    pub title: String,
    /// The scenario as RON.
    pub scenario: String,
}

/// Stretches the charts' places, in any unit, to fill `whole`.
pub fn fill(charts: &mut [(Chart, Place)], whole: Place) {
    let corner = |pick: fn(f64, f64) -> f64, of: fn(&Place) -> Point| {
        let corners = charts.iter().map(|(_, place)| of(place));
        corners.reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
    };
    let all = Place::between(
        corner(f64::min, |place| [place.x, place.y]),
        corner(f64::max, |place| [place.x + place.width, place.y + place.height]),
    );
    for (_, place) in charts {
        let (x, y) = ((place.x - all.x) / all.width, (place.y - all.y) / all.height);
        *place = Place { x, y, width: place.width / all.width, height: place.height / all.height }.within(whole);
    }
}

impl Figure {
    pub fn new(mut charts: Vec<(Chart, Place)>, paper: Paper, title: String) -> Self {
        let (top, [width, height]) = (MARGIN + if title.is_empty() { 0.0 } else { TITLE_HEIGHT }, paper.extent());
        fill(&mut charts, Place::between([MARGIN, top], [width - MARGIN, height - MARGIN]));
        Self { charts, paper, title, scenario: String::new() }
    }

    pub fn pixels(&self, scale: f32) -> Result<(Vec<u8>, [u32; 2])> {
        raster::render(&svg::draw(self)?, scale)
    }

    /// The figure as SVG or PDF if the name says so, and else as PNG.
    pub fn bytes(mut self, path: &Path, scenario: &Scenario) -> Result<Vec<u8>> {
        if has_extension(path, "svg") {
            self.scenario = scenario.to_ron();
            return Ok(svg::draw(&self)?.into_bytes());
        }
        if has_extension(path, "pdf") {
            return super::pdf::convert(&svg::draw(&self)?, &svg::metadata(&scenario.to_ron()));
        }
        let (pixels, size) = self.pixels(PNG_SCALE)?;
        raster::png(&pixels, size, Some(&scenario.to_ron()))
    }
}

pub fn is_figure(path: &Path) -> bool {
    ["png", "svg", "pdf", "gif"].iter().any(|extension| has_extension(path, extension))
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
    let text = if bytes.starts_with(b"%PDF") { String::from_utf8_lossy(bytes) } else { decode(bytes).ok()?.into() };
    Some(quick_xml::escape::unescape(text.split_once(SCENARIO_TAG)?.1.split_once("</metadata>")?.0).ok()?.into_owned())
}
