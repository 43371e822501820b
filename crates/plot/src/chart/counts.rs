//! Cumulative curves, and the queue, the wait and the travel time over time.

use super::{Chart, Ink, Point, Scale, Shape, rounded_up};
use crate::language::{say, tr};
use crate::sim::{Column, Counts, History, Snapshot};
use crate::units::{KM, MINUTE, PER_H};

const MOST_POINTS: usize = 450;

/// The columns within `minutes`. The same ones stay as time goes on.
fn shown(history: &History, (from, to): (f64, f64)) -> impl Iterator<Item = &Column> + Clone {
    let interval = 2.0 * ((to - from) * MINUTE / 2.0 / MOST_POINTS as f64).ceil().max(1.0);
    let within = from * MINUTE - interval..=to * MINUTE + interval;
    history.columns.iter().filter(move |column| within.contains(&column.time) && column.time % interval == 0.0)
}

/// With a `background` flow, over all lanes, the curves are oblique: they show the count beyond it.
pub fn cumulative(history: &History, now: &Snapshot, minutes: (f64, f64), background: Option<f64>) -> Chart {
    let (road, columns) = (&now.road, shown(history, minutes));
    let tilted = |column: &Column, count: Option<f64>| {
        count.map_or(f64::NAN, |count| count - background.unwrap_or(0.0) * column.time)
    };
    let passing = |column: &Column, face: usize| {
        tilted(column, column.counts.curves.iter().find(|curve| curve.0 == face).map(|curve| curve.1))
    };
    let line = |value: &dyn Fn(&Column) -> f64| -> Vec<Point> {
        columns.clone().map(|column| [column.time / MINUTE, value(column)]).collect()
    };
    let due = line(&|column| tilted(column, column.counts.due));
    let curves: Vec<(usize, Vec<Point>)> =
        road.counted_faces().into_iter().map(|face| (face, line(&|column| passing(column, face)))).collect();

    let values = || curves.iter().flat_map(|curve| &curve.1).chain(&due).map(|point| point[1]);
    let (low, high) = (values().reduce(f64::min).unwrap_or(0.0), values().fold(10.0, f64::max));
    let (label, range) = match background {
        Some(flow) => (
            say!("Vehicles beyond {flow:.0}/h in all", flow = flow / PER_H),
            (-doubled_to(-low) * f64::from(low < -0.5), doubled_to(high)),
        ),
        None => {
            // The axis has room for what the inflow will bring, so that it seldom grows.
            let first = curves[0].1.first().map_or(0.0, |point| point[1]).max(0.0);
            let expected = first
                + road.entries.iter().map(|entry| entry.mean_demand(now.time)).sum::<f64>()
                    * (minutes.1 - minutes.0)
                    * MINUTE;
            let bottom = if minutes.0 > 0.0 { low } else { 0.0 };
            (tr("Vehicles counted").to_owned(), (bottom, bottom + rounded_up(expected.max(high) - bottom)))
        }
    };
    let mut chart = Chart::new(tr("Counts"), Scale::new(tr("Time (min)"), minutes), Scale::new(label, range));
    if due.iter().any(|point| point[1].is_finite()) {
        let exit = &curves[curves.len() - 1].1;
        chart.add(
            tr("delay"),
            Ink::Alarm,
            Shape::Between(due.iter().zip(exit).map(|(due, left)| [due[0], left[1], due[1]]).collect()),
        );
        chart.add(tr("due out"), Ink::Alarm, Shape::Dashes(due));
    }
    let mut inks = Ink::SERIES[1..4].iter().copied().cycle();
    for (face, curve) in curves {
        let (name, ink) = match face {
            0 if !road.is_ring => (tr("in").to_owned(), Ink::Blue),
            _ if face == road.cells() => (tr("out").to_owned(), Ink::Plain),
            _ => (
                say!("{position:.1} km", position = face as f64 * road.cell_width / KM),
                inks.next().unwrap_or(Ink::Plain),
            ),
        };
        chart.add(&name, ink, Shape::Line(curve));
    }
    chart
}

/// The least of 1, 2, 5, 10 and so on that holds `value`, for an axis that must grow seldom.
fn doubled_to(value: f64) -> f64 {
    let decade = 10f64.powf(value.max(1.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|step| step * decade).find(|&top| top >= value).unwrap_or(10.0 * decade)
}

pub fn figures(history: &History, minutes: (f64, f64)) -> [Chart; 3] {
    let chart = |name: &'static str, label: &str, least_top: f64, value: fn(&Counts) -> f64| {
        let top = doubled_to(
            1.02 * history.columns.iter().map(|column| value(&column.counts)).fold(0.9 * least_top, f64::max),
        );
        let mut chart = Chart::new(name, Scale::new(tr("Time (min)"), minutes), Scale::new(label, (0.0, top)));
        chart.add(
            "",
            Ink::Blue,
            Shape::Line(shown(history, minutes).map(|column| [column.time / MINUTE, value(&column.counts)]).collect()),
        );
        chart
    };
    [
        chart(tr("Queue"), tr("Congested road (km)"), 1.0, |counts| counts.queue_length / KM),
        chart(tr("Waiting"), tr("Waiting to enter (vehicles)"), 10.0, |counts| counts.waiting),
        chart(tr("Travel time"), tr("Travel time (min)"), 2.0, |counts| {
            counts.travel_time.map_or(f64::NAN, |time| time / MINUTE)
        }),
    ]
}
