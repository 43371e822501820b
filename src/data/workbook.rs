//! An xlsx workbook's sheets as tab-separated text, so that they are read like any other table.

use super::{Doubt, LARGEST_INPUT_MB, Progress};
use super::{Gathered, Source, table};
use crate::fault::{DataFault, Fault};
use calamine::{DataRef, Reader, Xlsx};
use std::fmt::Write;
use std::io::{Cursor, Read};

const MOST_COLUMNS: u32 = 1000;
const LARGEST_UNPACKED: u64 = 2 * LARGEST_INPUT_MB * 1_000_000;

pub(super) async fn read(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), Doubt> {
    let (mut has_any, mut first_doubt) = (false, None);
    for (sheet, text) in sheets_as_text(&source.start(source.size)?, progress.part(0.0, 0.5)).await? {
        let text = Source::of_bytes(text.into_bytes());
        match table::read(&format!("{name}, {sheet}"), &text, into, progress.part(0.5, 1.0)).await {
            Ok(()) => has_any = true,
            Err(doubt) if doubt.is_other_file => first_doubt = first_doubt.or(Some(doubt)),
            Err(doubt) => return Err(doubt),
        }
    }
    if has_any { Ok(()) } else { Err(first_doubt.unwrap_or_else(|| Doubt::other_file(DataFault::NoSheet))) }
}

/// Each sheet's name and text.
async fn sheets_as_text(bytes: &[u8], progress: Progress<'_>) -> Result<Vec<(String, String)>, Doubt> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Doubt::from(Fault::from(DataFault::DamagedWorkbook { cause: cause.to_string() }))
    };
    let too_large = || Fault::from(DataFault::LargeWorkbook { limit_mb: LARGEST_UNPACKED / 1_000_000 });
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let mut room = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        room.checked_sub(entry.size()).ok_or_else(too_large)?;
        // The size that an archive states may be wrong.
        let size = std::io::copy(&mut entry.take(room + 1), &mut std::io::sink()).map_err(|error| damaged(&error))?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let (mut sheets, mut length) = (Vec::new(), 0);
    for name in workbook.sheet_names() {
        let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
        let (mut text, mut row, mut column, rows) = (String::new(), 0, 0, cells.dimensions().end.0.max(1));
        while let Some(cell) = cells.next_cell().map_err(|error| damaged(&error))? {
            let (to_row, to_column) = cell.get_position();
            if to_row > row {
                text.extend(std::iter::repeat_n('\n', (to_row - row).min(1000) as usize));
                (row, column) = (to_row, 0);
                if row % 4096 == 0 {
                    progress.report((f64::from(row) / f64::from(rows)).min(1.0)).await;
                }
            }
            if (column..MOST_COLUMNS).contains(&to_column) {
                text.extend(std::iter::repeat_n('\t', (to_column - column) as usize));
                column = to_column;
                write_cell(&mut text, cell.get_value());
            }
            if (length + text.len()) as u64 > LARGEST_UNPACKED {
                return Err(too_large().into());
            }
        }
        length += text.len();
        sheets.push((name, text));
    }
    Ok(sheets)
}

fn write_cell(text: &mut String, value: &DataRef<'_>) {
    let plain = |words: &str| words.replace(['\t', '\n', '\r', '"'], " ");
    let _ = match value {
        DataRef::Int(number) => write!(text, "{number}"),
        // An exponent leaves no doubt about the decimal mark.
        DataRef::Float(number) if number.fract() != 0.0 => write!(text, "{number}e0"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            write!(text, "{}", plain(words))
        }
        DataRef::SharedString(words) => write!(text, "{}", plain(words)),
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 32.0 => {
            let seconds = (time.as_f64() * super::cells::DAY).round() as u64;
            write!(text, "{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        DataRef::DateTime(time) if time.as_f64() < 1e6 => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            write!(text, "{year}-{month:02}-{day:02} {hour}:{minute:02}:{second:02}.{milli:03}")
        }
        DataRef::Bool(_) | DataRef::DateTime(_) => write!(text, "?"),
        DataRef::Error(_) | DataRef::Empty => Ok(()),
    };
}
