//! Pixels from SVG, with the built-in font, and PNG files from pixels.

use crate::fault::{Failure, Fault, Result};
use resvg::{tiny_skia, usvg};

pub const SCENARIO_KEYWORD: &str = "jamlab-scenario";

pub fn failed(cause: impl std::fmt::Display) -> Fault {
    Fault::from(Failure::NoPicture { cause: cause.to_string() })
}

pub fn parse(svg: &str) -> Result<usvg::Tree> {
    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    usvg::Tree::from_str(svg, &options).map_err(failed)
}

/// The RGBA bytes, and the width and height.
pub fn render(svg: &str, scale: f32) -> Result<(Vec<u8>, [u32; 2])> {
    let tree = parse(svg)?;
    let size = [tree.size().width(), tree.size().height()].map(|side| (side * scale).round() as u32);
    let mut pixmap = tiny_skia::Pixmap::new(size[0], size[1]).ok_or_else(|| failed("it has no area"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Ok((pixmap.take(), size))
}

pub fn png(pixels: &[u8], [width, height]: [u32; 2], scenario: Option<&str>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    if let Some(scenario) = scenario {
        encoder.add_itxt_chunk(SCENARIO_KEYWORD.to_owned(), scenario.to_owned()).map_err(failed)?;
    }
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(pixels).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(bytes)
}

/// The RGBA bytes and the size of a file that [`png`] has written.
pub fn read_png(bytes: &[u8]) -> Result<(Vec<u8>, [u32; 2])> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().map_err(failed)?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut pixels).map_err(failed)?;
    Ok((pixels, [frame.width, frame.height]))
}
