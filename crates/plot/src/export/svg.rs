//! Draws charts as SVG, with real text.

use super::figure::{Figure, Place};
use super::marks::escaped;
use crate::chart::{Chart, ColourScale, Ink, Layer, Point, Shape, Tile, pieces};
use crate::fault::Result;
use base64::Engine;
use std::fmt::Write;
use std::sync::Arc;

const TEXT: f64 = 14.0;
const SMALL: f64 = 12.0;
/// The mean width of a letter, in units of the type size.
const LETTER: f64 = 0.6;
pub const SCENARIO_TAG: &str = "<metadata id=\"jamlab-scenario\">";

struct Drawing {
    svg: String,
    is_dark: bool,
}

pub fn metadata(scenario: &str) -> String {
    format!("{SCENARIO_TAG}{}</metadata>", escaped(scenario))
}

/// The largest type up to `size` in which `text` is no wider than `width`.
fn fitting(text: &str, size: f64, width: f64) -> f64 {
    size.min((10.0 * width / (LETTER * text.chars().count() as f64)).floor() / 10.0).max(1.0)
}

pub fn draw(figure: &Figure) -> Result<String> {
    let ([outer_width, outer_height], [width, height]) = (figure.paper.size, figure.paper.extent());
    let mut drawing = Drawing { svg: String::new(), is_dark: figure.paper.is_dark };
    drawing.add(format_args!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{outer_width}" height="{outer_height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif">"#
    ));
    drawing.add(format_args!("{}", metadata(&figure.scenario)));
    drawing.add(format_args!(
        r#"<rect width="{width}" height="{height}" fill="{}"/>"#,
        if drawing.is_dark { "#1b1b1b" } else { "#ffffff" }
    ));
    drawing.text([10.0, 20.0], TEXT + 1.0, "start", Ink::Plain, &figure.title);
    for (index, (chart, place)) in figure.charts.iter().enumerate() {
        drawing.chart(index, chart, *place)?;
    }
    Ok(drawing.svg + "</svg>\n")
}

impl Drawing {
    fn add(&mut self, element: std::fmt::Arguments<'_>) {
        let _ = writeln!(self.svg, "{element}");
    }

    fn colour(&self, ink: Ink) -> String {
        let [red, green, blue] = ink.rgb(self.is_dark);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    fn text(&mut self, [x, y]: Point, size: f64, anchor: &str, ink: Ink, text: &str) {
        let colour = self.colour(ink);
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" text-anchor="{anchor}" fill="{colour}">{}</text>"#,
            escaped(text)
        ));
    }

    fn rectangle(&mut self, Place { x, y, width, height }: Place, style: &str) {
        self.add(format_args!(r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" {style}/>"#));
    }

    fn image(&mut self, Place { x, y, width, height }: Place, tiles: &[Arc<Tile>]) -> Result<()> {
        let (columns, rows) = (tiles.iter().map(|tile| tile.width).sum::<usize>(), tiles[0].height());
        let pixels: Vec<u8> = (0..rows)
            .flat_map(|row| {
                tiles.iter().flat_map(move |tile| tile.pixels[row * tile.width..][..tile.width].as_flattened())
            })
            .copied()
            .collect();
        let data = base64::engine::general_purpose::STANDARD.encode(super::raster::png(
            &pixels,
            [columns as u32, rows as u32],
            None,
        )?);
        // A coarse map shows its cells as they are.
        let style = if columns.max(rows) < 64 {
            r#" image-rendering="optimizeSpeed" style="image-rendering:pixelated""#
        } else {
            ""
        };
        self.add(format_args!(
            r#"<image x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" preserveAspectRatio="none"{style} xlink:href="data:image/png;base64,{data}"/>"#
        ));
        Ok(())
    }

    /// Returns the height that the heading and the legend took.
    fn heading(&mut self, chart: &Chart, place: Place) -> f64 {
        let length = |text: &str, size: f64| LETTER * size * text.chars().count() as f64 + 10.0;
        let (mut x, mut y) = (length(&chart.y.label, TEXT), TEXT);
        self.text(
            [place.x, place.y + y],
            fitting(&chart.y.label, TEXT, place.width),
            "start",
            Ink::Plain,
            &chart.y.label,
        );
        for layer in chart.legend() {
            let entry = format!("{} {}", layer.shape.symbol(), layer.name);
            if x + length(&entry, SMALL) > place.width {
                (x, y) = (0.0, y + TEXT + 1.0);
            }
            self.text([place.x + x, place.y + y], fitting(&entry, SMALL, place.width), "start", layer.ink, &entry);
            x += length(&entry, SMALL);
        }
        y + 11.0
    }

    fn chart(&mut self, index: usize, chart: &Chart, place: Place) -> Result<()> {
        if let Some(picture) = &chart.picture {
            self.add(format_args!(r#"<clipPath id="frame{index}">"#));
            self.rectangle(Place { x: 0.0, y: 0.0, ..place }, "");
            let Place { x, y, .. } = place;
            self.add(format_args!(
                r#"</clipPath><g transform="translate({x:.1} {y:.1})" clip-path="url(#frame{index})">"#
            ));
            picture.0([place.width, place.height], self.is_dark)
                .iter()
                .for_each(|mark| self.svg += &super::marks::element(mark));
            self.add(format_args!("</g>"));
            return Ok(());
        }
        let colours = chart.heat.as_ref().and_then(|heat| heat.scale.as_ref());
        let (top, bottom, right) = (
            self.heading(chart, place),
            if chart.shares_x_axis { 6.0 } else { 38.0 },
            if colours.is_some() { 78.0 } else { 12.0 },
        );
        let frame = Place {
            x: place.x + 44.0,
            y: place.y + top,
            width: (place.width - 44.0 - right).max(1.0),
            height: (place.height - top - bottom).max(1.0),
        };
        let at = |[x, y]: Point| {
            [
                frame.x + frame.width * chart.x.share(x).clamp(-9.0, 9.0),
                frame.y + frame.height * (1.0 - chart.y.share(y).clamp(-9.0, 9.0)),
            ]
        };
        let (faint, floor) = (self.colour(Ink::Faint), frame.y + frame.height);
        let mut grid = String::new();
        for (value, label) in chart.x.ticks(frame.width as f32 / 55.0) {
            let [x, _] = at([value, 0.0]);
            let _ = write!(grid, "M{x:.1} {:.1}V{floor:.1}", frame.y);
            if !chart.shares_x_axis {
                self.text([x, floor + 16.0], SMALL, "middle", Ink::Plain, &label);
            }
        }
        for (value, label) in chart.y.ticks(frame.height as f32 / 28.0) {
            let [_, y] = at([0.0, value]);
            let _ = write!(grid, "M{:.1} {y:.1}h{:.1}", frame.x, frame.width);
            self.text([frame.x - 5.0, y + 4.0], SMALL, "end", Ink::Plain, &label);
        }
        if !chart.shares_x_axis {
            self.text(
                [frame.x + 0.5 * frame.width, floor + 33.0],
                fitting(&chart.x.label, TEXT, frame.width + 2.0 * right),
                "middle",
                Ink::Plain,
                &chart.x.label,
            );
        }
        self.add(format_args!(r#"<clipPath id="frame{index}">"#));
        self.rectangle(frame, "");
        self.add(format_args!(r#"</clipPath><g clip-path="url(#frame{index})">"#));
        match chart.heat.as_ref().map(|heat| &heat.tiles[..]) {
            None => self.add(format_args!(r#"<path d="{grid}" stroke="{faint}" stroke-opacity="0.25"/>"#)),
            Some([]) => {}
            Some(tiles) => self.image(
                Place::between(at([tiles[0].x.0, tiles[0].y.0]), at([tiles[tiles.len() - 1].x.1, tiles[0].y.1])),
                tiles,
            )?,
        }
        chart.layers.iter().for_each(|layer| self.layer(layer, &at, frame));
        self.add(format_args!("</g>"));
        self.rectangle(frame, &format!(r#"fill="none" stroke="{faint}""#));
        colours.map_or(Ok(()), |colours| self.colour_bar(colours, frame))
    }

    fn layer(&mut self, layer: &Layer, at: &dyn Fn(Point) -> Point, frame: Place) {
        let colour = self.colour(layer.ink);
        let mut stroke = |points: &[Point], style: &str| {
            let mut path = String::new();
            for (index, &point) in pieces(points).flat_map(|piece| piece.iter().enumerate()) {
                let [x, y] = at(point);
                let _ = write!(path, "{}{x:.1} {y:.1}", if index == 0 { "M" } else { "L" });
            }
            self.add(format_args!(
                r#"<path d="{path}" fill="none" stroke="{colour}" stroke-linejoin="round" {style}/>"#
            ));
        };
        match &layer.shape {
            Shape::Line(points) => stroke(points, r#"stroke-width="2""#),
            Shape::Hairline(points) => stroke(points, r#"stroke-width="0.9""#),
            Shape::Dashes(points) => stroke(points, r#"stroke-width="1.5" stroke-dasharray="6 4""#),
            Shape::Dots(points) => {
                let opacity = if layer.ink == Ink::Faint { 0.4 } else { 0.75 };
                let dots: String = points
                    .iter()
                    .filter(|point| (point[0] + point[1]).is_finite())
                    .map(|&point| at(point))
                    .map(|[x, y]| format!("M{x:.1} {y:.1}h.1"))
                    .collect();
                self.add(format_args!(r#"<path d="{dots}" stroke="{colour}" stroke-width="3.2" stroke-linecap="round" stroke-opacity="{opacity}"/>"#));
            }
            Shape::Marker(point) => {
                let [x, y] = at(*point);
                self.add(format_args!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="5" fill="{colour}" stroke="#888"/>"##));
            }
            Shape::Between(points) => {
                let outline = points
                    .iter()
                    .map(|&[x, low, _]| [x, low])
                    .chain(points.iter().rev().map(|&[x, _, high]| [x, high]));
                let corners: String = outline
                    .filter(|point| point[1].is_finite())
                    .map(at)
                    .map(|[x, y]| format!("{x:.1},{y:.1} "))
                    .collect();
                self.add(format_args!(r#"<polygon points="{corners}" fill="{colour}" fill-opacity="0.3"/>"#));
            }
            Shape::Shade(from, to) => {
                self.rectangle(Place::between(at(*from), at(*to)), &format!(r#"fill="{colour}" fill-opacity="0.13""#))
            }
            Shape::Note(point, text) => {
                let ([x, y], size) = (at(*point), fitting(text, SMALL, frame.width - 8.0));
                let width = LETTER * size * text.chars().count() as f64 + 8.0;
                let x = x.min(frame.x + frame.width - width);
                if layer.ink == Ink::White {
                    self.rectangle(Place { x, y, width, height: 17.0 }, r#"fill-opacity="0.7""#);
                }
                self.text([x + 4.0, y + 13.0], size, "start", layer.ink, text);
            }
        }
    }

    fn colour_bar(&mut self, colours: &ColourScale, frame: Place) -> Result<()> {
        let bar = Place { x: frame.x + frame.width + 8.0, width: 12.0, ..frame };
        self.image(
            bar,
            &[Tile::paint((0.0, 1.0), (0.0, 1.0), [2, 256], |_, row| colours.at_share(row as f64 / 255.0))],
        )?;
        for (value, label) in colours.scale.ticks(bar.height as f32 / 30.0) {
            self.text(
                [bar.x + 16.0, bar.y + bar.height * (1.0 - colours.scale.share(value)) + 4.0],
                SMALL,
                "start",
                Ink::Plain,
                &label,
            );
        }
        self.add(format_args!(
            r#"<g transform="translate({:.1} {:.1}) rotate(-90)">"#,
            bar.x + 64.0,
            bar.y + 0.5 * bar.height
        ));
        self.text(
            [0.0; 2],
            fitting(&colours.scale.label, SMALL, bar.height + 20.0),
            "middle",
            Ink::Plain,
            &colours.scale.label,
        );
        self.add(format_args!("</g>"));
        Ok(())
    }
}
