//! `jamlab data`, and the options that all commands on measurements share.

use super::stop::{Result, refuse, remarked};
use super::{note, print, with_progress};
use crate::data::Matrix;
use crate::data::Steps;
use crate::data::analysis::waves::{Waves, direction};
use crate::data::{Hints, Measurements, Record, Stations, Window, parse_clock};
use crate::export::rows::{LANE_COLUMNS, READING_COLUMNS};
use crate::export::table::{write_header, write_named, write_row};
use crate::units::{KM, KMH, PER_H, PER_KM};
use crate::words::quoted;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Sources {
    /// Detector files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// What each column holds, as in t_min,x_km,skip,flow_per_h,speed_mph
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    columns: Vec<String>,
    /// The number of lanes that flow and density are summed over
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=20))]
    lanes: Option<u32>,
    /// Whether traffic runs towards higher positions (up) or lower (down)
    #[arg(long, value_parser = ["up", "down"])]
    direction: Option<String>,
    /// A table of the stations' or files' positions, with a header such as station,x_km,lanes
    #[arg(long, value_name = "FILE")]
    stations: Option<PathBuf>,
    /// The road to read from files that hold several, as in 5N or us-101
    #[arg(long, value_name = "NAME")]
    road: Option<String>,
    /// The link to read from files that hold several, or the edge of SUMO's floating car data
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    link: Option<String>,
    /// For a bare matrix: the step from row to row, that from column to column, and what it holds, as in 100m,30s,speed_kmh
    #[arg(long, value_name = "ROW,COLUMN,QUANTITY", allow_hyphen_values = true, conflicts_with = "columns")]
    matrix: Option<String>,
    /// For trajectories: the cells that they are summed in [default: 100m,30s]
    #[arg(long, value_name = "LENGTH,TIME")]
    cell: Option<String>,
    /// Keep PeMS rows with 0 % observed
    #[arg(long)]
    keep_imputed: bool,
    /// The first time to use: 08:30, or seconds
    #[arg(long, value_name = "TIME")]
    from: Option<String>,
    /// The last time to use
    #[arg(long, value_name = "TIME")]
    to: Option<String>,
    /// The stretch to use, as in 465:475
    #[arg(long, value_name = "FROM:TO", allow_hyphen_values = true)]
    km: Option<String>,
}

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sources: Sources,
    /// Keep the lanes and the classes of files that have them
    #[arg(long)]
    by_lane: bool,
}

/// The stations of the chosen part, and what they show.
pub struct Stretch {
    pub stations: Stations,
    pub runs_up: bool,
    pub waves: Option<Waves>,
}

pub fn parse_time(text: &str) -> Result<f64> {
    match parse_clock(text).or(text.parse().ok()).filter(|time| time.is_finite()) {
        Some(time) => Ok(time),
        None => refuse!("{} is no time. Write it as 08:30, or in seconds", quoted(text)),
    }
}

pub fn within(mut measurements: Measurements, window: Window) -> Result<Measurements> {
    measurements.keep_within(window);
    if measurements.records.is_empty() {
        refuse!("no row lies within --from, --to and --km. Widen them; `jamlab data` without them shows what there is");
    }
    Ok(measurements)
}

impl Sources {
    fn window(&self) -> Result<Window> {
        let time = |text: &Option<String>, open_end: f64| text.as_deref().map_or(Ok(open_end), parse_time);
        let mut window = Window { times: (time(&self.from, f64::MIN)?, time(&self.to, f64::MAX)?), ..Window::ALL };
        if window.times.0 > window.times.1 {
            refuse!("--from is after --to. For a time on the next day, add 24 hours, as in 25:30");
        }
        if let Some(text) = &self.km {
            let ends =
                text.split_once(':').and_then(|(from, to)| Some((from.parse::<f64>().ok()?, to.parse::<f64>().ok()?)));
            let Some((from, to)) = ends.filter(|(from, to)| (from + to).is_finite()) else {
                refuse!("--km {} is no stretch. Write it as 465:475", quoted(text))
            };
            window.positions = (from.min(to) * KM, from.max(to) * KM);
        }
        Ok(window)
    }

    /// The records within the chosen times and stretch.
    pub fn load(&self) -> Result<Measurements> {
        self.load_all().and_then(|(measurements, window)| within(measurements, window))
    }

    /// All records, and the chosen times and stretch.
    pub fn load_all(&self) -> Result<(Measurements, Window)> {
        self.read(false)
    }

    fn read(&self, by_lane: bool) -> Result<(Measurements, Window)> {
        let window = self.window()?;
        let runs_up = self.direction.as_ref().map(|direction| direction == "up");
        let hints = Hints {
            columns: self.columns.clone(),
            lanes: self.lanes,
            runs_up,
            keeps_imputed: self.keep_imputed,
            by_lane,
            station_list: self.stations.clone(),
            road: self.road.clone(),
            link: self.link.clone(),
            cell: self.cell.as_deref().map(Steps::parse).transpose()?,
            matrix: self.matrix.as_deref().map(Matrix::parse).transpose()?,
            ..Hints::default()
        };
        let measurements =
            with_progress(async |progress| crate::disk::read_measurements(&self.paths, &hints, progress).await)??;
        measurements.notes.iter().for_each(|line| note(&remarked(line)));
        Ok((measurements, window))
    }
}

impl Stretch {
    /// Of a part of `all`. Jams outside that part also show the direction.
    pub fn within(all: &Measurements, window: Window) -> Result<Self> {
        let mut part = within(all.clone(), window)?;
        let inferred =
            |data: &Measurements| direction(data, Waves::of(&Stations::of(data, Window::ALL).ok()?).as_ref()).ok();
        if part.runs_up.is_none()
            && let Some((runs_up, remark)) = inferred(&part).or_else(|| inferred(all))
        {
            remark.inspect(|remark| note(&remarked(remark)));
            part.runs_up = Some(runs_up);
        }
        Self::of(&part)
    }

    pub fn of(measurements: &Measurements) -> Result<Self> {
        let stations = Stations::of(measurements, Window::ALL)?;
        let waves = Waves::of(&stations);
        let (runs_up, remark) = direction(measurements, waves.as_ref())?;
        remark.inspect(|remark| note(&remarked(remark)));
        Ok(Self { stations, runs_up, waves })
    }

    /// With the traffic.
    pub fn along(&self, speed: f64) -> f64 {
        if self.runs_up { speed } else { -speed }
    }
}

fn print_by_lane(Measurements { records, labels, .. }: &Measurements) -> Result<()> {
    if labels.iter().all(|label| label.lane.is_empty() && label.class.is_empty()) {
        note("these files tell no lanes or classes apart");
    }
    print(|out| {
        write_header(out, &LANE_COLUMNS)?;
        records
            .iter()
            .zip(labels.iter())
            .try_for_each(|(record, label)| write_named(out, &in_units(record), [&*label.lane, &label.class]))
    })
}

fn in_units(record: &Record) -> [f64; 5] {
    [record.time, record.position, record.density / PER_KM, record.speed / KMH, record.flow / PER_H]
}

pub fn execute(Options { sources, by_lane }: &Options) -> Result<()> {
    let measurements = sources.read(*by_lane).and_then(|(measurements, window)| within(measurements, window))?;
    let is_told = super::caller::with_caller(|caller| caller.runs_up = measurements.runs_up).is_some();
    if measurements.runs_up == Some(false) && !is_told {
        note("this traffic runs towards lower positions, which the table cannot say. Read it with --direction down");
    }
    if *by_lane {
        return print_by_lane(&measurements);
    }
    print(|out| {
        let spread = (!measurements.variances.is_empty()).then_some("speed_std_kmh");
        let columns: Vec<&str> = READING_COLUMNS[..5].iter().copied().chain(spread).collect();
        write_header(out, &columns)?;
        measurements.records.iter().enumerate().try_for_each(|(index, record)| {
            let spread = measurements.variances.get(index).map_or(f64::NAN, |variance| variance.sqrt() / KMH);
            let mut row = [spread; 6];
            row[..5].copy_from_slice(&in_units(record));
            write_row(out, &row[..columns.len()])
        })
    })
}
