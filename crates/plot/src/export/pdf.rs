//! One of our own SVG figures as a page of PDF. Lines stay lines, and letters become their outlines.
//!
//! The crates that convert any SVG bring a second, older copy of the SVG and font libraries.

use super::raster::{failed, parse, read_png};
use crate::fault::Result;
use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref};
use resvg::tiny_skia::{Path, PathSegment, Point};
use resvg::usvg::{self, Group, ImageKind, Node, Paint};
use std::collections::BTreeSet;
use std::io::Write;

/// An SVG counts 96 units to the inch, and a PDF 72.
const POINTS_PER_UNIT: f32 = 0.75;

struct Page {
    content: Content,
    /// In per cent.
    opacities: BTreeSet<u8>,
    /// Each with its size, and whether it is smoothed.
    images: Vec<(Vec<u8>, [u32; 2], bool)>,
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(failed)
}

impl Page {
    fn trace(&mut self, path: &Path) {
        let mut last = Point::zero();
        for segment in path.segments() {
            let towards = |end: Point, control: Point| {
                Point::from_xy((end.x + 2.0 * control.x) / 3.0, (end.y + 2.0 * control.y) / 3.0)
            };
            let mut curve =
                |a: Point, b: Point, end: Point| (self.content.cubic_to(a.x, a.y, b.x, b.y, end.x, end.y), end).1;
            last = match segment {
                PathSegment::QuadTo(control, end) => curve(towards(last, control), towards(end, control), end),
                PathSegment::CubicTo(first, second, end) => curve(first, second, end),
                PathSegment::MoveTo(end) => (self.content.move_to(end.x, end.y), end).1,
                PathSegment::LineTo(end) => (self.content.line_to(end.x, end.y), end).1,
                PathSegment::Close => (self.content.close_path(), last).1,
            };
        }
    }

    fn take_paint(&mut self, paint: &Paint, opacity: usvg::Opacity) {
        let Paint::Color(colour) = paint else { return };
        let [red, green, blue] = [colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0);
        let opacity = (100.0 * opacity.get()).round() as u8;
        self.opacities.insert(opacity);
        self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
        self.content.set_parameters(Name(format!("o{opacity}").as_bytes()));
    }

    fn path(&mut self, path: &usvg::Path) {
        if let Some(fill) = path.fill() {
            self.take_paint(fill.paint(), fill.opacity());
            self.trace(path.data());
            self.content.fill_nonzero();
        }
        if let Some(stroke) = path.stroke() {
            self.take_paint(stroke.paint(), stroke.opacity());
            let is_round = stroke.linecap() == usvg::LineCap::Round;
            self.content.set_line_cap(if is_round { LineCapStyle::RoundCap } else { LineCapStyle::ButtCap });
            self.content.set_line_join(LineJoinStyle::RoundJoin).set_line_width(stroke.width().get());
            self.content.set_dash_pattern(stroke.dasharray().unwrap_or_default().iter().copied(), 0.0);
            self.trace(path.data());
            self.content.stroke();
        }
    }

    fn image(&mut self, image: &usvg::Image) -> Result<()> {
        let ImageKind::PNG(bytes) = image.kind() else { return Ok(()) };
        let ((pixels, size), name) = (read_png(bytes)?, format!("i{}", self.images.len()));
        let colours = pixels.chunks_exact(4).flat_map(|pixel| &pixel[..3]).copied().collect();
        self.images.push((colours, size, image.rendering_mode() != usvg::ImageRendering::OptimizeSpeed));
        let [width, height] = size.map(|side| side as f32);
        self.content.transform([width, 0.0, 0.0, -height, 0.0, height]).x_object(Name(name.as_bytes()));
        Ok(())
    }

    fn group(&mut self, group: &Group) -> Result<()> {
        let usvg::Transform { sx, ky, kx, sy, tx, ty } = group.transform();
        self.content.transform([sx, ky, kx, sy, tx, ty]);
        if let Some([Node::Path(outline)]) = group.clip_path().map(|clip| clip.root().children()) {
            self.trace(outline.data());
            self.content.clip_nonzero().end_path();
        }
        for node in group.children() {
            self.content.save_state();
            match node {
                Node::Group(group) => self.group(group)?,
                Node::Text(text) => self.group(text.flattened())?,
                Node::Image(image) => self.image(image)?,
                Node::Path(path) => self.path(path),
            }
            self.content.restore_state();
        }
        Ok(())
    }
}

/// `carried` goes into the file as plain text, where a reader finds it without parsing.
pub fn convert(svg: &str, carried: &str) -> Result<Vec<u8>> {
    let (tree, mut pdf) = (parse(svg)?, Pdf::new());
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| side * POINTS_PER_UNIT);
    let mut page = Page { content: Content::new(), opacities: BTreeSet::new(), images: Vec::new() };
    page.content.transform([POINTS_PER_UNIT, 0.0, 0.0, -POINTS_PER_UNIT, 0.0, height]);
    page.group(tree.root())?;
    let [catalogue, pages, sheet, content, metadata] = [1, 2, 3, 4, 5].map(Ref::new);
    let image_ref = |index: usize| Ref::new(6 + index as i32);
    pdf.catalog(catalogue).pages(pages).metadata(metadata);
    pdf.metadata(metadata, carried.as_bytes());
    pdf.pages(pages).kids([sheet]).count(1);
    pdf.stream(content, &deflated(&page.content.finish())?).filter(Filter::FlateDecode);
    for (index, (colours, [columns, rows], is_smooth)) in page.images.iter().enumerate() {
        let packed = deflated(colours)?;
        let mut image = pdf.image_xobject(image_ref(index), &packed);
        image.width(*columns as i32).height(*rows as i32).bits_per_component(8).interpolate(*is_smooth);
        image.color_space().device_rgb();
        image.filter(Filter::FlateDecode);
    }
    {
        let mut sheet = pdf.page(sheet);
        let mut resources =
            sheet.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(content).resources();
        let mut images = resources.x_objects();
        (0..page.images.len())
            .for_each(|index| _ = images.pair(Name(format!("i{index}").as_bytes()), image_ref(index)));
        drop(images);
        let mut states = resources.ext_g_states();
        for opacity in page.opacities {
            let (mut state, share) =
                (states.insert(Name(format!("o{opacity}").as_bytes())).dict(), f32::from(opacity) / 100.0);
            state.pair(Name(b"ca"), share).pair(Name(b"CA"), share);
        }
    }
    Ok(pdf.finish())
}
