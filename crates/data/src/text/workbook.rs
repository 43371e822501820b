//! An xlsx workbook's sheets as tab-separated text, so that they are read like any other table.

use super::cells::WrittenDate;
use crate::fault::{DataFault, Fault, Place, Remark};
use crate::tidying::times::midnight;
use crate::{Gathered, Source, formats::table};
use crate::{LARGEST_INPUT_MB, Progress, ReadError};
use calamine::{DataRef, Reader, Xlsx};
use calamine::{Dimensions, Sheet, SheetVisible};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{Cursor, Read};

/// Excel has this many columns.
const MOST_COLUMNS: u32 = 16_384;
const LARGEST_UNPACKED: u64 = 2 * LARGEST_INPUT_MB * 1_000_000;

pub(crate) async fn read(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), ReadError> {
    let (mut has_any, mut first_doubt, first_part) = (false, None, into.row_buffer.parts.len());
    let (mut stated_day, mut skipped) = (None, Vec::new());
    for Page { name: sheet, text } in pages(source, progress.part(0.0, 0.5)).await? {
        let Some(text) = text else {
            into.notes.remark(Remark::HiddenSheet { table: name.to_owned(), sheet });
            continue;
        };
        if text.trim_start().starts_with("Report Description") {
            stated_day = start_date(&text);
            continue;
        }
        let (is_blank, name) = (text.trim().is_empty(), format!("{name}, {sheet}"));
        let text = Source::of_bytes(text.into_bytes());
        match table::read(&name, &text, into, progress.part(0.5, 1.0)).await {
            Ok(()) => has_any = true,
            Err(doubt) if doubt.is_other_file => {
                skipped.extend((!is_blank).then(|| doubt.fault.clone().within(Place::File(name.into()))));
                first_doubt = first_doubt.or(Some(doubt));
            }
            Err(doubt) => return Err(doubt),
        }
    }
    for part in &mut into.row_buffer.parts[first_part..] {
        part.stated_day = part.stated_day.or(stated_day);
    }
    skipped.into_iter().filter(|_| has_any).for_each(|fault| into.notes.remark(Remark::Skipped { fault }));
    if has_any { Ok(()) } else { Err(first_doubt.unwrap_or_else(|| ReadError::other_file(DataFault::NoSheet))) }
}

/// The day of a PeMS report, from the sheet that describes it.
fn start_date(description: &str) -> Option<f64> {
    let date = description.lines().find_map(|line| line.trim().strip_prefix("Start Date"))?;
    WrittenDate::parse(date.trim())?.seconds(false).map(midnight)
}

pub(crate) struct Page {
    pub name: String,
    /// `None` if the sheet is hidden.
    pub text: Option<String>,
}

/// Writes a sheet row by row. A cell that is merged downwards is repeated in each of its rows.
#[derive(Default)]
struct Rows {
    text: String,
    row: u32,
    cells: Vec<String>,
    /// The merged regions that have not begun, the next one last.
    ahead: Vec<Dimensions>,
    /// By column: the last row of its latest region, and that region's text.
    merged: BTreeMap<u32, (u32, String)>,
}

impl Rows {
    fn cell(&mut self, column: u32) -> &mut String {
        self.cells.resize(self.cells.len().max(column as usize + 1), String::new());
        &mut self.cells[column as usize]
    }

    fn move_to(&mut self, next: u32) {
        let row = self.row;
        while let Some(Dimensions { start, end }) = self.ahead.pop_if(|region| region.start.0 <= row) {
            if start.0 == row && start.1 < MOST_COLUMNS {
                let text = self.cell(start.1).clone();
                self.merged.insert(start.1, (end.0, text));
            }
        }
        let mut merged = std::mem::take(&mut self.merged);
        merged.retain(|_, (last, _)| *last >= row);
        merged.iter().for_each(|(&column, (_, text))| self.cell(column).clone_from(text));
        self.text += &std::mem::take(&mut self.cells).join("\t");
        self.text.extend(std::iter::repeat_n('\n', (next - row).min(1000) as usize));
        (self.row, self.merged) = (next, merged);
    }
}

pub(crate) async fn pages(source: &Source, progress: Progress<'_>) -> Result<Vec<Page>, ReadError> {
    let bytes = &source.whole()?[..];
    let damaged = |cause: &dyn std::fmt::Display| {
        ReadError::from(Fault::from(DataFault::DamagedWorkbook { cause: cause.to_string() }))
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
    for Sheet { name, visible, .. } in workbook.sheets_metadata().to_vec() {
        if visible != SheetVisible::Visible {
            sheets.push(Page { name, text: None });
            continue;
        }
        let mut rows = Rows { ahead: workbook.merge_cells_by_sheet_name(&name).unwrap_or_default(), ..Rows::default() };
        rows.ahead.sort_by_key(|region| Reverse(region.start));
        let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
        let height = cells.dimensions().end.0.max(1);
        while let Some(cell) = cells.next_cell().map_err(|error| damaged(&error))? {
            let (row, column) = cell.get_position();
            if row > rows.row {
                rows.move_to(row);
                if row % 4096 == 0 {
                    progress.report((f64::from(row) / f64::from(height)).min(1.0)).await;
                }
            }
            if column < MOST_COLUMNS {
                write_cell(rows.cell(column), cell.get_value());
            }
            if (length + rows.text.len()) as u64 > LARGEST_UNPACKED {
                return Err(too_large().into());
            }
        }
        rows.move_to(rows.row);
        length += rows.text.len();
        sheets.push(Page { name, text: Some(rows.text) });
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
