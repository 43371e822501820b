//! The cells and the lines of a CSV file.

use std::io::{self, Write};

/// A number with ten significant digits and no padding. NaN is an empty cell.
pub struct Cell(pub f64);

impl std::fmt::Display for Cell {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let size = self.0.abs();
        if size.is_nan() {
            Ok(())
        } else if size == 0.0 {
            out.write_str("0")
        } else if (1e-5..1e10).contains(&size) {
            let scale = 10f64.powi(9 - size.log10().floor() as i32);
            write!(out, "{}", (self.0 * scale).round() / scale)
        } else {
            write!(out, "{:.9e}", self.0)
        }
    }
}

pub fn write_header(out: &mut dyn Write, columns: &[&str]) -> io::Result<()> {
    writeln!(out, "{}", columns.join(","))
}

pub fn write_row(out: &mut dyn Write, values: &[f64]) -> io::Result<()> {
    write_named(out, values, None)
}

/// Writes a row with texts after the numbers.
pub fn write_named<'a>(
    out: &mut dyn Write,
    values: &[f64],
    names: impl IntoIterator<Item = &'a str>,
) -> io::Result<()> {
    for (index, &value) in values.iter().enumerate() {
        write!(out, "{}{}", if index > 0 { "," } else { "" }, Cell(value))?;
    }
    names.into_iter().try_for_each(|name| write!(out, ",{}", name_cell(name)))?;
    writeln!(out)
}

/// In quotes, unless it is a plain word.
pub fn name_cell(name: &str) -> String {
    let is_plain =
        !name.starts_with('-') && name.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter));
    if is_plain { name.to_owned() } else { text_cell(name) }
}

/// Text that a spreadsheet will not take for a formula, on one line.
pub fn text_cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\"").replace(char::is_control, " "))
}
