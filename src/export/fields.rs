//! Runs a scenario, and writes its fields and its detectors' readings.

use super::table::{FIELD_COLUMNS, READING_COLUMNS, field_rows, reading_row, write_header, write_row};
use crate::bytes::{NewScratch, Output, Scratch, has_extension};
use crate::fault::{FileFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::scenario::Scenario;
use crate::sim::{Simulation, Snapshot};
use npyz::WriterBuilder;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;
use std::time::{Duration, Instant};

const MOST_ROWS: f64 = 20e6;

/// The columns of an `.npz` file wait in scratch room, since each is written in one piece.
struct Arrays {
    scratch: NewScratch,
    columns: Vec<BufWriter<Box<dyn Scratch>>>,
    times: u64,
    cells: u64,
}

impl Arrays {
    fn add(&mut self, now: &Snapshot) -> io::Result<()> {
        while self.columns.len() < FIELD_COLUMNS.len() {
            self.columns.push(BufWriter::new((self.scratch)()?));
        }
        for (cell, row) in field_rows(now).enumerate() {
            for (index, (column, value)) in self.columns.iter_mut().zip(row).enumerate() {
                if index > 1 || (index == 0 && cell == 0) || (index == 1 && self.times == 0) {
                    column.write_all(&value.to_le_bytes())?;
                }
            }
        }
        (self.times, self.cells) = (self.times + 1, now.road.cells() as u64);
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

/// Refuses outputs of these names, if they could not be written.
pub fn check(scenario: &Scenario, fields: Option<&Path>, readings: Option<&Path>) -> Result<()> {
    let duration = scenario.number(Key::DURATION);
    if let Some(path) = fields {
        if !has_extension(path, "csv") && !has_extension(path, "npz") {
            refuse!(FileFault::UnknownFormat { path: path.to_owned(), endings: ".csv or .npz" });
        }
        let rows = ((duration / scenario.number(Key::SAMPLE)).ceil() + 1.0) * scenario.number(Key::CELLS);
        if rows > MOST_ROWS {
            refuse!(FileFault::TooManyFieldRows { rows, limit: MOST_ROWS });
        }
    }
    let Some(path) = readings else { return Ok(()) };
    let detectors = scenario.most_detectors() as f64;
    match () {
        () if !has_extension(path, "csv") => {
            refuse!(FileFault::UnknownFormat { path: path.to_owned(), endings: ".csv" })
        }
        () if detectors == 0.0 => {
            refuse!(FileFault::NoReadings)
        }
        () if detectors * duration / scenario.number(Key::DETECTOR_INTERVAL) > MOST_ROWS => {
            refuse!(FileFault::TooManyReadings { limit: MOST_ROWS })
        }

        () => Ok(()),
    }
}

/// Returns the run, and the time that its steps took. The outputs must have passed [`check`].
pub async fn write_run(
    scenario: &Scenario,
    mut fields: Option<Output<'_>>,
    mut readings: Option<Output<'_>>,
    scratch: NewScratch,
    progress: Progress<'_>,
) -> Result<(Simulation, Duration)> {
    let is_arrays = fields.as_ref().is_some_and(|output| has_extension(output.name, "npz"));
    let mut arrays = is_arrays.then(|| Arrays { scratch, columns: Vec::new(), times: 0, cells: 0 });
    fields
        .iter_mut()
        .filter(|_| !is_arrays)
        .try_for_each(|file| file.write(|out| write_header(out, &FIELD_COLUMNS)))?;
    readings.iter_mut().try_for_each(|file| file.write(|out| write_header(out, &READING_COLUMNS)))?;
    let (mut simulation, duration) = (Simulation::start(scenario)?, scenario.number(Key::DURATION));
    let mut stepping = Duration::ZERO;
    loop {
        if let Some(file) = &mut fields {
            file.write(|out| match &mut arrays {
                Some(arrays) => arrays.add(&simulation.now),
                None => field_rows(&simulation.now).try_for_each(|row| write_row(out, &row)),
            })?;
        }
        let mut fresh = simulation.take_readings();
        if simulation.time_s() >= duration {
            fresh.extend(simulation.unfinished_readings());
        }
        if let Some(file) = &mut readings {
            file.write(|out| fresh.iter().try_for_each(|reading| write_row(out, &reading_row(reading))))?;
        }
        if simulation.time_s() >= duration {
            break;
        }
        let stop = simulation.next_output_time();
        while simulation.time_s() < stop {
            let (started, mut is_first) = (Instant::now(), true);
            simulation.advance_while(|time| {
                time < stop && (time.fract() != 0.0 || std::mem::take(&mut is_first) || progress.has_time())
            })?;
            stepping += started.elapsed();
            progress.report(simulation.time_s() / duration).await;
        }
    }
    if let Some((file, arrays)) = fields.as_mut().zip(arrays) {
        file.write(|out| arrays.pack(out))?;
    }

    Ok((simulation, stepping))
}
