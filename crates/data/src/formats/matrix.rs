//! A bare matrix of one quantity over place and time, as text or as NumPy saves it.

use super::table::FASTEST;
use crate::fault::{DataFault, Fault, LeftOut, Place, Remark, refuse};
use crate::schema::header::Role;
use crate::steps::Matrix;
use crate::text::cells::{is_missing, number};
use crate::text::sheet::Sheet;
use crate::text::source::Source;
use crate::tidying::per_lane::check_flows;
use crate::tidying::row_buffer::{Part, Site};
use crate::{Asked, Gathered, MOST_ROWS, Progress, ReadError};
use npyz::{NpyFile, Order};
use std::ops::ControlFlow::Continue;

pub(crate) const NUMPY: &[u8] = b"\x93NUM";

struct Cells<'a, 'b> {
    name: &'a str,
    matrix: Matrix,
    into: &'a mut Gathered<'b>,
    impossible: usize,
}

impl Cells<'_, '_> {
    /// `value` is in the file's unit.
    fn put(&mut self, row: usize, column: usize, value: f64) -> Result<(), Fault> {
        let Matrix { steps, role, factor } = self.matrix;
        let (place, step) = if steps.length_leads { (row, column) } else { (column, row) };
        let lanes = self.into.hints.lanes.filter(|_| role != Role::Speed).map_or(1.0, f64::from);
        let value = value * factor / lanes;
        if role == Role::Speed && value > FASTEST {
            self.impossible += 1;
        } else if (0.0..f64::INFINITY).contains(&value) {
            let position = place as f64 * steps.length + 0.0;
            let site = Site { position, ..Site::UNKNOWN };
            let values = Role::MEASURED.map(|own| if own == role { value } else { f64::NAN });
            self.into.row_buffer.push(step as f64 * steps.duration, site, values)?;
        } else {
            self.into.notes.leave_out(LeftOut::NoValue, None);
        }
        Ok(())
    }

    fn close(self) -> Result<(), ReadError> {
        let Gathered { row_buffer, notes, .. } = self.into;
        if self.impossible > 0 {
            notes.remark(Remark::ImpossibleSpeeds { table: self.name.to_owned(), impossible: self.impossible });
        }
        check_flows(self.name, row_buffer, Some(self.matrix.steps.duration), notes).map_err(Fault::from)?;
        row_buffer.close(Part { runs_up: Some(true), is_field: true, ..Part::default() });
        Ok(())
    }
}

pub(crate) async fn read_text(
    name: &str,
    sheet: Sheet,
    matrix: Matrix,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), ReadError> {
    let (sheet, mut cells) = (sheet.bare(), Cells { name, matrix, into, impossible: 0 });
    let (mut row, mut width, mut margin, mut has_header, mut has_title) = (0, None, 0, false, false);
    let value = |cell: &str| if is_missing(cell) { Some(f64::NAN) } else { number(cell, sheet.decimal) };
    let visit = |line: usize, texts: &[&str]| {
        let fail = |fault: DataFault| Fault::from(fault).within(Place::Line(line));
        if row == 0 {
            // Pandas numbers the columns, and with a blank corner the rows too.
            let counts_from = |first: usize| {
                texts.len() > first + 1 && texts[first..].iter().zip(0..).all(|(text, index)| text.parse() == Ok(index))
            };
            let has_corner = number(texts[0], sheet.decimal).is_none() && counts_from(1);
            if !has_header && (has_corner || counts_from(0)) {
                (margin, has_header) = (usize::from(has_corner), true);
                cells.into.notes.remark(Remark::NumberedMatrix);
                return Ok(Continue(()));
            }
            let is_title = texts.iter().all(|text| number(text, sheet.decimal).is_none())
                && texts.iter().any(|text| !is_missing(text));
            if is_title {
                has_title = true;
                cells.into.notes.leave_out(LeftOut::Title, Some((name, line)));
            }
            // A spreadsheet fills the empty line below a title with separators.
            if is_title || (has_title && !has_header && texts.iter().all(|text| text.is_empty())) {
                return Ok(Continue(()));
            }
        }
        let first = *width.get_or_insert(texts.len());
        if texts.len() != first && !sheet.trims_rows() {
            return Err(fail(DataFault::RaggedMatrix { cells: texts.len(), first }));
        }
        for (column, text) in texts.iter().skip(margin).enumerate() {
            cells.put(
                row,
                column,
                value(text).ok_or_else(|| fail(DataFault::TextInMatrix { cell: (*text).to_owned() }))?,
            )?;
        }
        row += 1;
        Ok(Continue(()))
    };
    let other_lines = sheet.each_row(progress, visit).await?;
    cells.into.notes.absorb(other_lines);
    cells.close()
}

pub(crate) async fn read_numpy(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), ReadError> {
    let Some(matrix) = into.hints.matrix else {
        return Err(ReadError::asking(DataFault::BareMatrix, Asked::Matrix));
    };
    let mut cells = Cells { name, matrix, into, impossible: 0 };
    let (shape, order, values) = open_numpy(source)?;
    for (index, value) in values.enumerate() {
        let (row, column) =
            if order == Order::C { (index / shape[1], index % shape[1]) } else { (index % shape[0], index / shape[0]) };
        cells.put(row, column, value.map_err(no_array)?)?;
        if index % 65_536 == 0 {
            progress.report(index as f64 / (shape[0] * shape[1]) as f64).await;
        }
    }
    cells.close()
}

type Values = Box<dyn Iterator<Item = std::io::Result<f64>>>;

fn no_array(cause: impl ToString) -> Fault {
    DataFault::NoArray { cause: cause.to_string() }.into()
}

fn open_numpy(source: &Source) -> Result<([usize; 2], Order, Values), Fault> {
    // The length of the header is checked first, since the library sets aside as much as it says.
    if matches!(source.start(12)?[..], [_, _, _, _, _, _, 2..=u8::MAX, _, _, _, high, highest] if high | highest != 0) {
        return Err(no_array("its header is too long"));
    }
    let open = || source.open().map(std::io::BufReader::new).and_then(NpyFile::new).map_err(no_array);
    let file = open()?;
    let &[rows, columns] = file.shape() else {
        return Err(no_array(format!("it has {} dimensions", file.shape().len())));
    };
    if rows.saturating_mul(columns) > MOST_ROWS as u64 {
        refuse!(DataFault::TooManyRows { limit: MOST_ROWS });
    }
    let order = file.order();
    let values: Values = if let Ok(values) = file.data::<f64>() {
        Box::new(values)
    } else if let Ok(values) = open()?.data::<f32>() {
        Box::new(values.map(|value| value.map(f64::from)))
    } else {
        Box::new(open()?.data::<i64>().map_err(no_array)?.map(|value| value.map(|whole| whole as f64)))
    };
    Ok(([rows as usize, columns as usize], order, values))
}
