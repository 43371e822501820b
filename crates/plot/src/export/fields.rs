//! Writes the tables of a run as CSV, or its fields as NumPy's arrays.

use super::rows::{FIELD_COLUMNS, Rows, Table, holds_names};
use super::sampling::sample_run;
use super::table::{Cell, name_cell, write_header};
use crate::bytes::{NewScratch, Output, Scratch, has_extension};
use crate::fault::{FileFault, Result, refuse};
use crate::job::Progress;
use crate::scenario::Scenario;
use crate::sim::Simulation;
use npyz::WriterBuilder;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;
use std::time::Duration;

/// The columns of an `.npz` file wait in scratch room, since each is written in one piece.
struct Arrays {
    scratch: NewScratch,
    columns: Vec<BufWriter<Box<dyn Scratch>>>,
    /// That of the last row.
    time: Option<f64>,
    times: u64,
    cells: u64,
}

impl Arrays {
    fn add(&mut self, row: &[f64]) -> io::Result<()> {
        while self.columns.len() < FIELD_COLUMNS.len() {
            self.columns.push(BufWriter::new((self.scratch)()?));
        }
        let is_new_time = self.time.replace(row[0]) != Some(row[0]);
        self.times += u64::from(is_new_time);
        self.cells += u64::from(self.times == 1);
        for (index, (column, value)) in self.columns.iter_mut().zip(row).enumerate() {
            if index > 1 || (index == 0 && is_new_time) || (index == 1 && self.times == 1) {
                column.write_all(&value.to_le_bytes())?;
            }
        }
        Ok(())
    }

    fn pack(self, out: &mut dyn Write) -> io::Result<()> {
        let mut archive = zip::ZipWriter::new((self.scratch)()?);
        let whole = [self.times, self.cells];
        for (index, (name, column)) in FIELD_COLUMNS.iter().zip(self.columns).enumerate() {
            let shape = if index < 2 { &whole[index..=index] } else { &whole[..] };
            archive.start_file(
                format!("{name}.npy"),
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )?;
            let (mut values, mut bytes) =
                (BufReader::new(column.into_inner().map_err(io::IntoInnerError::into_error)?), [0; 8]);
            values.rewind()?;
            let mut array = npyz::WriteOptions::<f64>::new()
                .default_dtype()
                .shape(shape)
                .writer(BufWriter::new(&mut archive))
                .begin_nd()?;
            for _ in 0..shape.iter().product() {
                values.read_exact(&mut bytes)?;
                array.push(&f64::from_le_bytes(bytes))?;
            }
            array.finish()?;
        }
        let mut packed = archive.finish()?;
        packed.rewind()?;
        io::copy(&mut packed, out).map(drop)
    }
}

struct File<'a> {
    output: Output<'a>,
    columns: Vec<&'static str>,
    /// Without these it is CSV.
    arrays: Option<Arrays>,
}

impl Rows for File<'_> {
    fn add(&mut self, numbers: &[f64], names: &[&str]) -> Result<()> {
        if let Some(arrays) = &mut self.arrays {
            return self.output.write(|_| arrays.add(numbers));
        }
        let (mut numbers, mut names) = (numbers.iter(), names.iter());
        self.output.write(|out| {
            for (index, column) in self.columns.iter().enumerate() {
                let comma = if index > 0 { "," } else { "" };
                match holds_names(column) {
                    true => write!(out, "{comma}{}", name_cell(names.next().unwrap_or(&"")))?,
                    false => write!(out, "{comma}{}", Cell(*numbers.next().unwrap_or(&f64::NAN)))?,
                }
            }
            writeln!(out)
        })
    }
}

impl Table {
    /// Refuses an output of this name, if it could not be written.
    pub fn check(self, scenario: &Scenario, path: &Path) -> Result<()> {
        if !(has_extension(path, "csv") || (self == Self::Fields && has_extension(path, "npz"))) {
            let endings = if self == Self::Fields { ".csv or .npz" } else { ".csv" };
            refuse!(FileFault::UnknownFormat { path: path.to_owned(), endings });
        }
        if matches!(self, Self::Readings | Self::ReadingsByLane) && scenario.most_detectors() == 0 {
            refuse!(FileFault::NoReadings);
        }
        self.rows(scenario).map(drop)
    }
}

/// Returns the run, and the time that its steps took. The outputs must have passed [`Table::check`].
pub async fn write_run(
    scenario: &Scenario,
    outputs: Vec<(Table, Output<'_>)>,
    scratch: NewScratch,
    progress: Progress<'_>,
) -> Result<(Simulation, Duration)> {
    let mut files = Vec::new();
    for (table, output) in outputs {
        let mut file = File { output, columns: table.columns(scenario), arrays: None };
        if has_extension(file.output.name, "npz") {
            file.arrays = Some(Arrays { scratch, columns: Vec::new(), time: None, times: 0, cells: 0 });
            files.push((Table::Route, file));
        } else {
            file.output.write(|out| write_header(out, &file.columns))?;
            files.push((table, file));
        }
    }
    let run = sample_run(scenario, &mut files, progress).await?;
    for (_, File { mut output, arrays, .. }) in files {
        arrays.map_or(Ok(()), |arrays| output.write(|out| arrays.pack(out)))?;
    }
    Ok(run)
}
