//! A run as an animated GIF that carries its scenario.

use super::figure::{Figure, Paper};
use super::raster::{SCENARIO_KEYWORD, failed};
use crate::chart::colours::{IMPOSSIBLE, Palette};
use crate::chart::{ColourScale, Ink, Scale};
use crate::fault::Result;
use crate::job::Progress;
use crate::scenario::Scenario;
use std::collections::HashMap;

/// In hundredths of a second.
const FRAME_DELAY: u16 = 8;
const LAST_FRAME_DELAY: u16 = 150;
const UNCHANGED: u8 = 255;
const COMMENT: u8 = 0xfe;

/// One palette for all frames, so that nothing flickers: the colour scales, greys, and each ink
/// fading into the ground.
fn palette(is_dark: bool) -> Vec<[u8; 3]> {
    let steps = |palette: Palette, count: u8| {
        let scale = ColourScale::new(Scale::default(), palette);
        (0..count)
            .map(move |step| scale.at_share(f64::from(step) / f64::from(count - 1)))
            .map(|[red, green, blue, _]| [red, green, blue])
    };
    let ground = if is_dark { 27.0 } else { 255.0 };
    let inks = [Ink::Blue, Ink::Orange, Ink::Green, Ink::Purple, Ink::Alarm].into_iter();
    let fades = inks.flat_map(|ink| {
        [1.0, 0.85, 0.7, 0.55, 0.4, 0.25, 0.13]
            .map(|share| ink.rgb(is_dark).map(|part| (ground + share * (f64::from(part) - ground)) as u8))
    });
    let greys = (0..32)
        .map(|step| [(step * 255 / 31) as u8; 3])
        .chain([[27; 3], [IMPOSSIBLE[0], IMPOSSIBLE[1], IMPOSSIBLE[2]]]);
    steps(Palette::DarkToBright, 150).chain(steps(Palette::Diverging, 36)).chain(fades).chain(greys).collect()
}

fn indexed(figure: &Figure, palette: &[[u8; 3]]) -> Result<Vec<u8>> {
    let (mut known, mut last) = (HashMap::new(), ([0; 4], 0));
    let distance =
        |colour: [u8; 3], pixel: [u8; 4]| (0..3).map(|k| u32::from(colour[k].abs_diff(pixel[k])).pow(2)).sum::<u32>();
    let index = |&pixel: &[u8; 4]| {
        if pixel != last.0 {
            last = (
                pixel,
                *known.entry(pixel).or_insert_with(|| {
                    (0..palette.len()).min_by_key(|&index| distance(palette[index], pixel)).unwrap_or(0) as u8
                }),
            );
        }
        last.1
    };
    Ok(figure.pixels(1.0)?.0.as_chunks().0.iter().map(index).collect())
}

pub async fn encode(
    mut figures: impl ExactSizeIterator<Item = Figure>,
    scenario: &Scenario,
    Paper { size, is_dark, .. }: Paper,
    progress: Progress<'_>,
) -> Result<Vec<u8>> {
    let (frames, palette, [width, height]) = (figures.len(), palette(is_dark), size.map(|side| side.round() as u16));
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, palette.as_flattened()).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    encoder
        .write_raw_extension(gif::AnyExtension(COMMENT), &[SCENARIO_KEYWORD.as_bytes(), scenario.to_ron().as_bytes()])
        .map_err(failed)?;
    let (mut shown, mut done) = (vec![UNCHANGED; usize::from(width) * usize::from(height)], 0);
    while done < frames {
        let batch: Vec<Figure> = figures.by_ref().take(8).collect();
        let drawn: Vec<_> = batch.iter().map(|figure| async { indexed(figure, &palette) }).collect();
        for pixels in progress.all(drawn).await {
            let pixels = pixels?;
            let changes: Vec<u8> =
                pixels.iter().zip(&shown).map(|(&new, &old)| if new == old { UNCHANGED } else { new }).collect();
            (shown, done) = (pixels, done + 1);
            let delay = if done == frames { LAST_FRAME_DELAY } else { FRAME_DELAY };
            let frame = gif::Frame {
                delay,
                dispose: gif::DisposalMethod::Keep,
                ..gif::Frame::from_indexed_pixels(width, height, changes, Some(UNCHANGED))
            };
            encoder.write_frame(&frame).map_err(failed)?;
        }
        progress.report(done as f64 / frames as f64).await;
    }
    encoder.into_inner().map_err(failed)
}

/// The text in the blocks that follow the keyword in a comment.
pub(super) fn carried_text(bytes: &[u8]) -> Option<String> {
    let opening = [&[COMMENT, SCENARIO_KEYWORD.len() as u8], SCENARIO_KEYWORD.as_bytes()].concat();
    let mut rest = &bytes[bytes.windows(opening.len()).position(|window| window == opening)? + opening.len()..];
    let mut text = Vec::new();
    while let (&length @ 1.., after) = rest.split_first()? {
        let block;
        (block, rest) = after.split_at_checked(length.into())?;
        text.extend(block);
    }
    String::from_utf8(text).ok()
}
