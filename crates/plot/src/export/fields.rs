//! Runs a scenario, and writes its tables.

use super::table::{self, FIELD_COLUMNS, field_rows, write_header, write_row};
use crate::bytes::{NewScratch, Output, Scratch, has_extension};
use crate::fault::{FileFault, Result, SettingFault, refuse};
use crate::job::Progress;
use crate::key::Key;

use crate::scenario::Scenario;
use crate::sim::{Simulation, Snapshot, Trajectories};
use npyz::WriterBuilder;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;
use std::time::Duration;
use web_time::Instant;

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

#[derive(Clone, Copy, PartialEq)]
pub enum Table {
    Fields,
    Readings,
    ReadingsByLane,
    Counts,
    Series,
    Trajectories,
    Trips,
}

impl Table {
    fn columns(self, scenario: &Scenario) -> &'static [&'static str] {
        match self {
            Self::Fields => &FIELD_COLUMNS,
            Self::Readings => &table::READING_COLUMNS,
            Self::ReadingsByLane => &table::LANE_COLUMNS,
            Self::Counts => &table::COUNT_COLUMNS,
            Self::Series => &table::SERIES_COLUMNS,
            Self::Trajectories => &table::TRAJECTORY_COLUMNS[..if scenario.ever_has_vehicles() { 6 } else { 4 }],
            Self::Trips => &table::TRIP_COLUMNS,
        }
    }

    /// Refuses an output of this name, if it could not be written.
    pub fn check(self, scenario: &Scenario, path: &Path) -> Result<()> {
        if !(has_extension(path, "csv") || (self == Self::Fields && has_extension(path, "npz"))) {
            let endings = if self == Self::Fields { ".csv or .npz" } else { ".csv" };
            refuse!(FileFault::UnknownFormat { path: path.to_owned(), endings });
        }
        let (duration, detectors) = (scenario.number(Key::DURATION), scenario.most_detectors() as f64);
        let rows = ((duration / scenario.number(Key::SAMPLE)).ceil() + 1.0)
            * match self {
                Self::Fields => scenario.cells(),
                Self::Readings | Self::ReadingsByLane | Self::Trips => 0.0,
                Self::Counts => detectors + 2.0 * scenario.links.len().max(1) as f64,
                Self::Series => 1.0,
                Self::Trajectories => Simulation::start(scenario)?.now().vehicles(),
            };
        match self {
            Self::Trips if !scenario.ever_has_vehicles() => {
                refuse!(SettingFault::NoVehicles { model: scenario.model().name })
            }
            Self::Fields if rows > MOST_ROWS => refuse!(FileFault::TooManyFieldRows { rows, limit: MOST_ROWS }),
            Self::Readings | Self::ReadingsByLane if detectors == 0.0 => refuse!(FileFault::NoReadings),
            Self::Readings | Self::ReadingsByLane
                if detectors * duration / scenario.number(Key::DETECTOR_INTERVAL) > MOST_ROWS =>
            {
                refuse!(FileFault::TooManyReadings { limit: MOST_ROWS })
            }
            _ if rows > MOST_ROWS => refuse!(FileFault::TooManySamples { limit: MOST_ROWS }),
            _ => Ok(()),
        }
    }
}

/// Goes on to the next time of output, and returns the time that the steps took.
async fn advance(
    simulation: &mut Simulation,
    ways: &mut Option<Trajectories>,
    progress: Progress<'_>,
) -> Result<Duration> {
    let settings = &simulation.now().settings;
    let (stop, duration) = (settings.output_time_from(simulation.time_s().next_up()), settings.number(Key::DURATION));
    let mut stepping = Duration::ZERO;
    while simulation.time_s() < stop {
        let started = Instant::now();
        if simulation.time_s() >= stop.floor() {
            simulation.run_to(stop)?;
        } else {
            let next_second = simulation.time_s().floor() + 1.0;
            // Vehicles are followed once a second.
            simulation.advance_while(|time| {
                time < next_second
                    || time.fract() != 0.0
                    || (time < stop.floor() && ways.is_none() && progress.has_time())
            })?;
        }
        stepping += started.elapsed();
        if let Some(ways) = ways {
            // What happens within a second is taken again in the next steps.
            if simulation.time_s().fract() == 0.0 || simulation.time_s() >= duration {
                ways.take_trips(simulation.take_trips());
            }
            ways.follow(simulation.now());
        }
        progress.report(simulation.time_s() / duration).await;
    }
    Ok(stepping)
}

/// Returns the run, and the time that its steps took. The outputs must have passed [`Table::check`].
pub async fn write_run(
    scenario: &Scenario,
    mut outputs: Vec<(Table, Output<'_>)>,
    scratch: NewScratch,
    progress: Progress<'_>,
) -> Result<(Simulation, Duration)> {
    let is_packed = |output: &Output<'_>| has_extension(output.name, "npz");
    let mut packed = outputs.iter().position(|(_, output)| is_packed(output)).map(|index| outputs.remove(index).1);
    let mut arrays = Arrays { scratch, columns: Vec::new(), times: 0, cells: 0 };
    for (table, file) in &mut outputs {
        let has_link = scenario.is_network()
            && matches!(table, Table::Fields | Table::Readings | Table::ReadingsByLane | Table::Counts);
        file.write(|out| write_header(out, &[table.columns(scenario), &["link"][..has_link.into()]].concat()))?;
    }
    let (mut simulation, duration) = (Simulation::start(scenario)?, scenario.number(Key::DURATION));
    let [has_trajectories, has_trips] =
        [Table::Trajectories, Table::Trips].map(|wanted| outputs.iter().any(|(table, _)| *table == wanted));
    let mut ways = (has_trajectories || has_trips).then(|| Trajectories::new(simulation.now()));
    if has_trips {
        simulation.take_trips();
    }
    let (mut stepping, mut trajectory_rows, has_vehicles) = (Duration::ZERO, 0, scenario.ever_has_vehicles());
    loop {
        let is_over = simulation.time_s() >= duration;
        let readings = simulation.take_all_readings(is_over);
        let picture = (scenario.is_network() && !outputs.is_empty()).then(|| simulation.picture());
        let (now, name) = (picture.as_ref().unwrap_or(simulation.now()), |link: Option<usize>| {
            link.map(|link| &*scenario.links[link].name)
        });
        let waypoints = ways.as_ref().filter(|_| has_trajectories).map_or(Vec::new(), |ways| ways.waypoints(now));
        let trips = ways.as_mut().map_or(Vec::new(), |ways| std::mem::take(&mut ways.trips));
        trajectory_rows += waypoints.len();
        if trajectory_rows as f64 > MOST_ROWS {
            refuse!(FileFault::TooManySamples { limit: MOST_ROWS });
        }
        packed.iter_mut().try_for_each(|file| file.write(|_| arrays.add(now)))?;
        for (table, file) in &mut outputs {
            file.write(|out| match table {
                Table::Fields => table::write_fields(out, now),
                Table::Readings => readings
                    .iter()
                    .try_for_each(|(link, reading)| table::write_named(out, &table::reading_row(reading), name(*link))),
                Table::ReadingsByLane => readings.iter().try_for_each(|(link, reading)| {
                    table::write_by_lane(out, reading, !now.lanes.is_empty(), name(*link))
                }),
                Table::Counts => table::write_counts(out, now),
                Table::Series => write_row(out, &table::series_row(now.time, &simulation.readout())),
                Table::Trajectories => {
                    waypoints.iter().try_for_each(|point| table::write_waypoint(out, now.time, point, has_vehicles))
                }
                Table::Trips => trips.iter().try_for_each(|trip| table::write_trip(out, trip)),
            })?;
        }
        if is_over {
            break;
        }
        stepping += advance(&mut simulation, &mut ways, progress).await?;
    }
    if let Some(file) = &mut packed {
        file.write(|out| arrays.pack(out))?;
    }
    Ok((simulation, stepping))
}
