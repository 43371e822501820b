//! A field over time and position, with trajectories and marks.

use super::colours::{IMPOSSIBLE, NOTHING};
use super::profiles::{add_joints, position_scale};
use super::ranges::Ranges;
use super::{Chart, Heat, Ink, Point, Scale, Shape, Tile};
use super::{ColourScale, Rgba};
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::{COLUMN_INTERVAL, Field, History, Part, Snapshot};
use crate::units::{KM, MINUTE};
use std::collections::BTreeMap;
use std::sync::Arc;

const TILE_COLUMNS: usize = 64;
const TRAJECTORY_POINTS: usize = 300;

/// Keeps the finished tiles of one history, so that a frame colours only the newest columns.
#[derive(Default)]
pub struct SpaceTime {
    tiles: BTreeMap<usize, Arc<Tile>>,
    painted_for: Option<(u64, Field, Part, (f64, f64))>,
}

/// The colours for the points of a history.
pub fn colour_of(now: &Snapshot, field: Field, scale: &ColourScale) -> impl Fn([f32; 3]) -> Rgba {
    let fullest = if now.tally.highest_occupancy > now.settings.possible_occupancy() {
        now.settings.possible_occupancy() as f32 / now.settings.number(Key::VEHICLE_LENGTH) as f32
    } else {
        f32::INFINITY
    };
    move |point| match field.of(point) {
        None => NOTHING,
        Some(_) if Field::Speed.of(point).is_some_and(|speed| speed < -0.1) || point[0] > fullest => IMPOSSIBLE,
        Some(value) => scale.colour(value),
    }
}

impl SpaceTime {
    /// `minutes` is the time shown.
    pub fn chart(
        &mut self,
        history: &History,
        now: &Snapshot,
        (field, part): (Field, Part),
        ranges: &Ranges,
        minutes: (f64, f64),
    ) -> Chart {
        let scale = ranges.colours(field);
        let wanted = Some((history.revision, field, part, scale.scale.range));
        if std::mem::replace(&mut self.painted_for, wanted) != wanted {
            self.tiles.clear();
        }
        let (can_overfill, colour) =
            (now.tally.highest_occupancy > now.settings.possible_occupancy(), colour_of(now, field, &scale));
        let number = |time: f64| (time / COLUMN_INTERVAL) as usize;
        let (first, end) = (number(history.start()), number(history.start()) + history.columns.len());
        self.tiles.retain(|&index, _| (index + 1) * TILE_COLUMNS > first);
        let mut chart = Chart::new(tr("Space-time"), Scale::new(tr("Time (min)"), minutes), position_scale(now));
        let mut tiles = Vec::new();
        for index in number(minutes.0 * MINUTE).max(first) / TILE_COLUMNS
            ..(number(minutes.1 * MINUTE) + 2).min(end).div_ceil(TILE_COLUMNS)
        {
            let (from, to) = ((index * TILE_COLUMNS).max(first), ((index + 1) * TILE_COLUMNS).min(end));
            if self.tiles.get(&index).is_none_or(|tile| tile.width != to - from) {
                let edge = |column: usize| (column as f64 - 0.5) * COLUMN_INTERVAL / MINUTE;
                let points = |x: usize| history.columns[from - first + x].points_of(part);
                let size = [to - from, (0..to - from).map(|x| points(x).len()).fold(1, usize::max)];
                let tile = Tile::paint((edge(from), edge(to)), chart.y.range, size, |x, y| {
                    points(x).get(y).map_or(NOTHING, |&point| colour(point))
                });
                self.tiles.insert(index, tile);
            }
            tiles.push(self.tiles[&index].clone());
        }
        chart.heat = Some(Heat { scale: Some(scale.clone()), tiles });
        add_joints(&mut chart, now, 1);
        if can_overfill || now.tally.lowest_speed < -0.03 {
            chart.add(tr("backwards or overfull"), Ink::Alarm, Shape::Shade([0.0; 2], [0.0; 2]));
        }
        chart
    }
}

/// What changes more often within the plot, as under a controller, is marked only once.
const MOST_MARKS: usize = 8;

pub fn add_marks(chart: &mut Chart, history: &History) {
    let (bottom, top) = chart.y.range;
    let shown = chart.x.range.0 * MINUTE..chart.x.range.1 * MINUTE;
    let marks = || history.marks.iter().enumerate().filter(|(_, mark)| mark.time > 0.0 && shown.contains(&mark.time));
    let mut subjects = BTreeMap::new();
    marks().for_each(|(index, mark)| subjects.entry(mark.subject).or_insert((index, 0)).1 += 1);
    for (index, mark) in marks() {
        let text = match subjects[mark.subject] {
            (_, ..=MOST_MARKS) => mark.text.clone(),
            (first, _) if first == index => say!("{change}, and many more", change = mark.text),
            _ => continue,
        };
        let height = top - (top - bottom) * 0.11 * (index % 4) as f64;
        chart.add("", Ink::White, Shape::Dashes(chart.vertical(mark.time / MINUTE)));
        chart.add("", Ink::White, Shape::Note([mark.time / MINUTE, height], text));
    }
}

/// A vehicle that goes round the ring starts a new line.
pub fn extend_way(line: &mut Vec<Point>, time: f64, position: f64, road_length: f64) {
    if line.last().is_some_and(|last| (last[1] * KM - position).abs() > 0.5 * road_length) {
        line.push([f64::NAN; 2]);
    }
    line.push([time / MINUTE, position / KM]);
}

pub fn add_trajectories(chart: &mut Chart, history: &History, road_length: f64) {
    let (from, to) = (chart.x.range.0 * MINUTE, chart.x.range.1 * MINUTE);
    let interval = COLUMN_INTERVAL * ((to - from) / COLUMN_INTERVAL / TRAJECTORY_POINTS as f64).ceil().max(1.0);
    let mut lines: BTreeMap<u32, Vec<Point>> = BTreeMap::new();
    for column in history
        .columns
        .iter()
        .filter(|column| (from - interval..=to + interval).contains(&column.time) && column.time % interval == 0.0)
    {
        for &(number, position) in &column.tracers {
            extend_way(lines.entry(number).or_default(), column.time, position.into(), road_length);
        }
    }
    for line in lines.into_values() {
        chart.add("", Ink::White, Shape::Hairline(line));
    }
}
