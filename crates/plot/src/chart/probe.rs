//! What the probe sees: the distribution of speeds, and the terms of the equations along the road.

use super::histogram::Histogram;
use super::profiles::along;
use super::profiles::position_scale;
use super::ranges::Ranges;
use super::{Chart, Ink, Point, Scale, Shape, rounded_up};
use crate::analysis::probe::{Probe, Term};
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::{Field, Snapshot};
use crate::units::{KM, KMH};

/// The terms are shown this far to each side of the probe.
const REACH: f64 = 1500.0;
const SAMPLES: usize = 160;

/// The Gaussian, and that with its first correction, in per cent for each km/h between two speeds in km/h.
pub fn closures(probe: &Probe, (low, high): (f64, f64)) -> [Vec<Point>; 2] {
    let points = |step: usize| {
        let speed = low + (high - low) * step as f64 / SAMPLES as f64;
        let (gaussian, corrected) = probe.distribution(speed * KMH);
        ([speed, 100.0 * KMH * gaussian], [speed, 100.0 * KMH * corrected])
    };
    (0..=SAMPLES).map(points).unzip::<_, _, Vec<_>, Vec<_>>().into()
}

pub fn distribution(probe: &Probe, ranges: &Ranges) -> Chart {
    let (top_speed, top_spread) = (ranges.axis(Field::Speed).range.1, ranges.axis(Field::Spread).range.1);
    let speeds = (-rounded_up(0.35 * top_speed), rounded_up(1.6 * top_speed));
    let top = rounded_up(240.0 / top_spread);
    let mut chart = Chart::new(
        tr("Speeds"),
        Scale::new(tr("Speed (km/h)"), speeds),
        Scale::new(tr("Share (% per km/h)"), (-0.15 * top, top)),
    );
    if probe.state.variance <= 0.0 {
        chart.add(tr("all at one speed"), Ink::Blue, Shape::Line(chart.vertical(probe.state.speed / KMH)));
        return chart;
    }
    let [gaussian, corrected] = closures(probe, speeds);
    // Always in the legend, so that the heading keeps its height.
    chart.add(tr("negative"), Ink::Alarm, chart.band(0.0, 0.0));
    for negative in corrected.split(|point| point[1] > -0.001 * top).filter(|run| run.len() > 1) {
        chart.add(tr("negative"), Ink::Alarm, chart.band(negative[0][0], negative[negative.len() - 1][0]));
    }
    chart.add(tr("Gaussian"), Ink::Faint, Shape::Dashes(gaussian));
    chart.add(tr("Chapman–Enskog"), Ink::Blue, Shape::Line(corrected));
    chart
}

fn averaging_reach(now: &Snapshot) -> f64 {
    now.settings.number(Key::KERNEL).max(now.road.cell_width)
}

/// The speeds in km/h of the single vehicles that count towards the fields at a place.
pub fn speeds_around(now: &Snapshot, position: f64) -> Vec<f64> {
    let (all, reach) = (now.singles.iter().flat_map(|singles| singles.iter()), averaging_reach(now));
    all.filter(|own| now.road.offset(own.front, position).abs() <= reach).map(|own| own.speed / KMH).collect()
}

pub fn speeds_near(now: &Snapshot, position: f64, ranges: &Ranges) -> Chart {
    let (speeds, reach) = (speeds_around(now, position), averaging_reach(now));
    let fastest = rounded_up(1.6 * ranges.axis(Field::Speed).range.1);
    let mut chart = Chart::new(
        tr("Speeds"),
        Scale::new(tr("Speed (km/h)"), (0.0, fastest)),
        Scale::new(tr("Drivers (% of peak)"), (0.0, 115.0)),
    );
    let outline =
        Histogram::of(&speeds, fastest).map_or(Vec::new(), |histogram| histogram.outline(100.0 / histogram.peak()));
    chart.add(&say!("within {reach:.0} m", reach), Ink::Blue, Shape::Line(outline));
    chart
}

/// The terms of the speed equation and of the variance equation, where the model has them.
pub fn terms(now: &Snapshot, position: f64, tops: &mut [f64; 2]) -> Vec<Chart> {
    let from = (position - REACH).min(now.road.length - 2.0 * REACH).max(0.0);
    let to = (from + 2.0 * REACH).min(now.road.length);
    let cells = now.road.cell_at(from)..now.road.cell_at(to) + 1;
    let probes: Vec<(f64, Probe)> = cells
        .clone()
        .step_by(cells.len().div_ceil(SAMPLES))
        .map(|cell| (now.road.centre(cell) / KM, Probe::at(now, cell)))
        .collect();
    let chart = |name: &'static str, label: &str, top: &mut f64, of: fn(&Probe) -> &[Term]| {
        let occupied = probes.iter().filter(|(_, probe)| probe.state.density > 1e-3);
        let largest = occupied.flat_map(|(_, probe)| of(probe)).map(|term| term.value.abs()).fold(0.0, f64::max);
        if largest > *top {
            *top = rounded_up(1.3 * largest);
        }
        let mut chart = Chart::new(
            name,
            Scale { range: (from / KM, to / KM), ..position_scale(now) },
            Scale::new(label, (-*top, *top)),
        );
        for (index, (term, ink)) in of(&probes[0].1).iter().zip(Ink::SERIES).enumerate() {
            chart.add(
                term.name,
                ink,
                Shape::Line(probes.iter().map(|(x, probe)| [*x, of(probe)[index].value]).collect()),
            );
        }
        chart.add("", Ink::Faint, Shape::Dashes(chart.vertical(position / KM)));
        (chart.layers.len() > 1).then_some(chart)
    };
    let [speed_top, variance_top] = tops;
    let speed = chart(tr("Speed terms"), tr("Acceleration (m/s²)"), speed_top, |probe| &probe.speed_terms);
    let variance =
        chart(tr("Variance terms"), tr("Change of Θ (m²/s³)"), variance_top, |probe| &probe.variance_terms);
    speed.into_iter().chain(variance).collect()
}

/// One term of the equation for `field` along the road. `top` only grows, so that the axis keeps still.
pub fn term(now: &Snapshot, name: &str, field: &str, values: &[f64], top: &mut f64) -> Chart {
    let (unit, scale) = match field {
        "ρ" => (tr("per km and s"), KM),
        "V" => ("m/s²", 1.0),
        _ => ("m²/s³", 1.0),
    };
    let line = along(now, |cell| if now.states[cell].density > 1e-3 { scale * values[cell] } else { f64::NAN });
    let largest = line.iter().map(|point| point[1].abs()).filter(|size| size.is_finite()).fold(0.01, f64::max);
    if largest > *top {
        *top = rounded_up(1.3 * largest);
    }
    let mut chart = Chart::new(
        tr("Term"),
        position_scale(now),
        Scale::new(say!("Term of ∂ₜ{field}: {name} ({unit})", field, name = tr(name), unit), (-*top, *top)),
    );
    chart.add("", Ink::Blue, Shape::Line(line));
    chart
}
