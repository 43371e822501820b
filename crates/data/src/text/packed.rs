//! Files in gzip or zip. They are unpacked once to learn their true size, and again as they are read.

use super::source::Source;
use crate::fault::{DataFault, Fault, Place, Result, refuse};
use crate::{Input, MOST_FILES, Progress};
use flate2::read::{DeflateDecoder, MultiGzDecoder};
use std::io::{self, Cursor, Read};
use std::path::{Component, Path};
use std::rc::Rc;
use zip::{CompressionMethod, ZipArchive};

const GZIP: &[u8] = &[0x1f, 0x8b];
pub(crate) const ZIP: &[u8] = b"PK\x03\x04";
/// bzip2, xz, Zstandard, 7z and RAR.
const OTHER_ARCHIVES: [&[u8]; 5] = [b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"];
/// Archives within archives.
const DEEPEST: usize = 3;

fn damaged(error: impl ToString) -> Fault {
    Fault::from(DataFault::DamagedArchive { cause: error.to_string() })
}

fn too_much(limit_mb: u64) -> Fault {
    Fault::from(DataFault::TooMuch { files: MOST_FILES, megabytes: limit_mb })
}

/// Whether it begins as the one public file does that holds all four of NGSIM's roads.
pub(crate) fn is_all_of_ngsim(Input { source, .. }: &Input) -> bool {
    let (start, mut unpacked) = (source.start(4096).unwrap_or_default(), Vec::new());
    let _ = MultiGzDecoder::new(&start[..]).take(4096).read_to_end(&mut unpacked);
    let start = String::from_utf8_lossy(if start.starts_with(GZIP) { &unpacked } else { &start }).to_lowercase();
    start.lines().next().is_some_and(|header| header.contains("global_time") && header.contains("location"))
}

/// The bytes that are left of a limit.
#[derive(Clone, Copy)]
struct Room {
    bytes: u64,
    limit_mb: u64,
}

/// Not what a desktop or an office program leaves beside a user's files.
pub fn is_shown(name: &Path) -> bool {
    let name = name.file_name().unwrap_or_default().to_string_lossy();
    !name.starts_with(['.', '~']) && name != "__MACOSX"
}

/// The size that an archive states may be wrong.
async fn true_size(mut reader: impl Read, room: Room, progress: Progress<'_>) -> Result<u64> {
    let mut size = 0;
    loop {
        match io::copy(&mut reader.by_ref().take(1 << 22), &mut io::sink()).map_err(damaged)? {
            0 => return Ok(size),
            count if size + count > room.bytes => return Err(too_much(room.limit_mb)),
            count => size += count,
        }
        progress.pause().await;
    }
}

/// `inputs`, with each archive replaced by its files.
pub(crate) async fn unpack(inputs: Vec<Input>, limit_mb: u64, progress: Progress<'_>) -> Result<Vec<Input>> {
    let mut total: u64 = inputs.iter().map(|input| input.source.size).sum();
    let mut waiting: Vec<(Input, usize)> = inputs.into_iter().rev().map(|input| (input, 0)).collect();
    let mut plain = Vec::new();
    while let Some((input, depth)) = waiting.pop() {
        if total > limit_mb * 1_000_000 || plain.len() + waiting.len() >= MOST_FILES {
            return Err(too_much(limit_mb));
        }
        let others = total - input.source.size;
        let contents = contents(&input, depth, Room { bytes: limit_mb * 1_000_000 - others, limit_mb }, progress).await;
        match contents.map_err(|fault| fault.within(Place::File(input.name.clone())))? {
            Some(files) => {
                total = others + files.iter().map(|file| file.source.size).sum::<u64>();
                waiting.extend(files.into_iter().rev().map(|file| (file, depth + 1)));
            }
            None => plain.push(input),
        }
    }
    Ok(plain)
}

/// `None` if it is no archive.
async fn contents(input: &Input, depth: usize, room: Room, progress: Progress<'_>) -> Result<Option<Vec<Input>>> {
    let (packed, start) = (input.source.clone(), input.source.start(262)?);
    let is_known = start.starts_with(GZIP) || start.starts_with(ZIP);
    let is_tar = start.get(257..) == Some(b"ustar");
    if is_tar || OTHER_ARCHIVES.iter().any(|mark| start.starts_with(mark)) || (is_known && depth > DEEPEST) {
        return if input.is_found { Ok(None) } else { Err(DataFault::OtherArchive.into()) };
    }
    if start.starts_with(GZIP) {
        let open = move || Ok(Box::new(MultiGzDecoder::new(packed.open()?)) as Box<dyn Read>);
        let size = true_size(open().map_err(super::source::unreadable)?, room, progress).await?;
        return Ok(Some(vec![Input { source: Source::new(size, open), ..input.clone() }]));
    }
    if is_known { zipped(input, room, progress).await } else { Ok(None) }
}

/// `None` for a workbook, which is a zip too.
async fn zipped(input: &Input, mut room: Room, progress: Progress<'_>) -> Result<Option<Vec<Input>>> {
    let bytes: Rc<[u8]> = input.source.whole()?.into();
    let mut archive = ZipArchive::new(Cursor::new(bytes.clone())).map_err(damaged)?;
    if ["[Content_Types].xml", "xl/workbook.xml", "mimetype"].iter().any(|name| archive.index_for_name(name).is_some())
    {
        return Ok(None);
    }
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let shown = |path: &Path| path.components().all(|part| part == Component::CurDir || is_shown(part.as_ref()));
        let Some(name) = entry.enclosed_name().filter(|name| entry.is_file() && shown(name)) else { continue };
        if entry.size() > room.bytes || files.len() >= MOST_FILES {
            return Err(too_much(room.limit_mb));
        }
        let (from, length) = (entry.data_start().unwrap_or_default(), entry.compressed_size());
        let (is_stored, bytes) = (entry.compression() == CompressionMethod::Stored, bytes.clone());
        let size = true_size(entry, room, progress).await?;
        room.bytes -= size;
        let source = Source::new(size, move || {
            let mut whole = Cursor::new(bytes.clone());
            whole.set_position(from);
            let packed = whole.take(length);
            Ok(if is_stored { Box::new(packed) } else { Box::new(DeflateDecoder::new(packed)) })
        });
        files.push(Input { name: input.name.join(name), source, is_found: true });
    }
    if files.is_empty() && !input.is_found {
        refuse!(DataFault::EmptyArchive);
    }
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Some(files))
}
