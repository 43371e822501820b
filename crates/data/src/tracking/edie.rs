//! Fields from trajectories, by the definitions of Edie (1963). In a cell of area A = Δx Δt:
//!
//! ```text
//! ρ = Σ tᵢ / A    Q = Σ dᵢ / A    V = Q / ρ    Θ = Σ tᵢ (vᵢ − v̄)² / Σ tᵢ
//! ```
//!
//! where vehicle i spends the time tᵢ there, and covers the distance dᵢ.

use super::tracks::{Stretch, Traffic};
use crate::Steps;
use crate::fault::{DataFault, Fault, Remark};
use crate::tidying::per_lane::check_flows;
use crate::tidying::row_buffer::{Name, Part, Site};
use crate::{Gathered, Progress, ReadError};
use std::collections::{BTreeMap, HashMap};

const MOST_CELLS: f64 = 4e6;
/// A cell that the edge of the data cuts to less than this share joins its neighbour.
const SLIVER: f64 = 0.25;
/// A lane counts at a place if it carries this share of what the busiest does there.
const LANE_SHARE: f64 = 0.05;

/// Cells at whole multiples of a step, cut off at the ends of the data.
#[derive(Clone, Copy)]
struct Axis {
    span: [f64; 2],
    step: f64,
    first: f64,
    count: f64,
}

impl Axis {
    fn over(span: [f64; 2], step: f64) -> Self {
        let first = (span[0] / step + SLIVER).floor();
        Self { span, step, first, count: ((span[1] / step - SLIVER).ceil() - first).max(1.0) }
    }

    fn cell_at(&self, value: f64) -> usize {
        ((value / self.step).floor() - self.first).clamp(0.0, self.count - 1.0) as usize
    }

    fn grid_line(&self, index: usize) -> f64 {
        (self.first + index as f64) * self.step
    }

    fn edge(&self, index: usize) -> f64 {
        match index {
            0 => self.span[0],
            _ if index as f64 >= self.count => self.span[1],
            _ => self.grid_line(index),
        }
    }

    fn width(&self, cell: usize) -> f64 {
        self.edge(cell + 1) - self.edge(cell)
    }

    /// The shares of the way between `ends` at which it crosses an edge, the outer ones included.
    fn crossings(&self, ends: [f64; 2]) -> impl Iterator<Item = f64> {
        let cells = ends.map(|end| self.cell_at(end));
        let edges = cells[0].min(cells[1])..=cells[0].max(cells[1]) + 1;
        edges
            .map(move |index| (self.edge(index) - ends[0]) / (ends[1] - ends[0]))
            .filter(|&share| 0.0 < share && share < 1.0)
    }
}

#[derive(Clone, Copy, Default)]
struct Sums {
    time: f64,
    distance: f64,
    /// Each weighted by its time.
    speeds: f64,
    squares: f64,
}

struct Field {
    times: Axis,
    places: Axis,
    /// By time, and within that by place.
    sums: Vec<Sums>,
    /// By place and lane.
    distances: Vec<HashMap<Name, f64>>,
    /// Kept to save allocating it.
    cuts: Vec<f64>,
}

impl Field {
    fn over(times: Axis, places: Axis) -> Self {
        let (sums, distances) =
            (vec![Sums::default(); (times.count * places.count) as usize], vec![HashMap::new(); places.count as usize]);
        Self { times, places, sums, distances, cuts: Vec::new() }
    }

    fn add(&mut self, stretch: Stretch) {
        self.cuts.clear();
        self.cuts.extend(
            [0.0, 1.0]
                .into_iter()
                .chain(self.times.crossings(stretch.times))
                .chain(self.places.crossings(stretch.positions)),
        );
        self.cuts.sort_unstable_by(f64::total_cmp);
        for cut in self.cuts.windows(2) {
            let (middle, share) = (0.5 * (cut[0] + cut[1]), cut[1] - cut[0]);
            let at = stretch.times[0] + middle * stretch.duration();
            if !(self.times.span[0]..=self.times.span[1]).contains(&at) {
                continue;
            }
            let place = self.places.cell_at(stretch.positions[0] + middle * stretch.distance());
            let sums = &mut self.sums[self.times.cell_at(at) * self.distances.len() + place];
            let (time, distance) = (share * stretch.duration(), share * stretch.distance());
            (sums.time, sums.distance) = (sums.time + time, sums.distance + distance);
            (sums.speeds, sums.squares) =
                (sums.speeds + time * stretch.speed, sums.squares + time * stretch.speed.powi(2));
            *self.distances[place].entry(stretch.lane).or_default() += distance.abs();
        }
    }

    fn lanes(&self) -> Vec<u32> {
        let count = |lanes: &HashMap<Name, f64>| {
            let busiest = lanes.values().copied().fold(0.0, f64::max);
            lanes.values().filter(|&&distance| distance >= LANE_SHARE * busiest).count().max(1) as u32
        };
        self.distances.iter().map(count).collect()
    }
}

/// Makes a row of each cell, in the order of time and place. Returns their variances.
pub(crate) async fn fill(
    traffic: Traffic,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<Vec<f64>, ReadError> {
    let Gathered { hints, row_buffer, notes, .. } = into;
    let Steps { length, duration, .. } = hints.cell.unwrap_or(Steps::USUAL_CELL);
    let (times, places) = (Axis::over(traffic.times, duration), Axis::over(traffic.positions, length));
    let (cells, (broken, steps)) = (times.count * places.count, traffic.breaks());
    if cells > MOST_CELLS || cells.is_nan() {
        return Err(ReadError::asking(DataFault::TooManyCells { cells, limit: MOST_CELLS }, crate::Asked::Cells));
    }
    if 2 * broken > steps || traffic.positions[0] == traffic.positions[1] {
        return Err(Fault::from(DataFault::NoWay).into());
    }
    let mut whole = Field::over(times, places);
    let mut by_lane: BTreeMap<Name, Field> = BTreeMap::new();
    for (index, stretch) in traffic.ways().flatten().enumerate() {
        whole.add(stretch);
        if hints.by_lane {
            let cells = cells * (by_lane.len() + usize::from(!by_lane.contains_key(&stretch.lane))) as f64;
            if cells > MOST_CELLS {
                return Err(ReadError::asking(
                    DataFault::TooManyCells { cells, limit: MOST_CELLS },
                    crate::Asked::Cells,
                ));
            }
            by_lane.entry(stretch.lane).or_insert_with(|| Field::over(times, places)).add(stretch);
        }
        if index % 65_536 == 0 {
            progress.report((index as f64 / steps as f64).min(1.0)).await;
        }
    }
    let has_lanes = whole.distances.iter().any(|lanes| lanes.keys().any(|&lane| lane != Name::default()));
    let lanes = hints.lanes.map_or_else(|| whole.lanes(), |lanes| vec![lanes; whole.distances.len()]);
    let is_split = hints.by_lane && has_lanes;
    let fields: Vec<(Name, &Field)> = if is_split {
        by_lane.iter().map(|(lane, field)| (*lane, field)).collect()
    } else {
        vec![(Name::default(), &whole)]
    };
    row_buffer.has_unread_lanes |= has_lanes;
    let mut variances = Vec::new();
    // A time without any vehicle is a pause between recordings.
    let recorded = whole.sums.chunks(lanes.len()).enumerate().filter(|(_, row)| row.iter().any(|sums| sums.time > 0.0));
    for (step, place) in recorded.flat_map(|(step, row)| (0..row.len()).map(move |place| (step, place))) {
        for &(lane, field) in fields.iter().filter(|(_, field)| !is_split || !field.distances[place].is_empty()) {
            let sums = &field.sums[step * lanes.len() + place];
            let area = times.width(step) * places.width(place) * if is_split { 1.0 } else { lanes[place].into() };
            let distance = if traffic.runs_up { sums.distance } else { -sums.distance }.max(0.0);
            let site = Site { position: places.grid_line(place) + 0.5 * length, lane, ..Site::UNKNOWN };
            row_buffer.push(times.grid_line(step), site, [sums.time / area, distance / sums.time, distance / area])?;
            let variance = sums.squares / sums.time - (sums.speeds / sums.time).powi(2);
            variances.push(if variance < 1e-9 { 0.0 } else { variance });
        }
    }
    notes.remark(Remark::EdieCells { length, duration });
    match (lanes.iter().min(), lanes.iter().max()) {
        _ if hints.lanes.is_some() => {}
        (Some(&least), Some(&most)) if has_lanes => notes.remark(Remark::LanesInUse { least, most }),
        _ => notes.remark(Remark::TracksOfOneLane),
    }
    if broken > 0 {
        notes.remark(Remark::BrokenTracks { count: broken });
    }
    check_flows("the trajectories", row_buffer, Some(duration), notes)
        .map_err(|fault| ReadError::asking(fault, crate::Asked::Cells))?;
    row_buffer.close(Part { runs_up: Some(traffic.runs_up), is_field: true, ..Part::default() });
    Ok(variances)
}
