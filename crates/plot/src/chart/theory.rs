//! Uniform traffic and its stability.

use super::colours::{ColourScale, NOTHING, Palette};
use super::ranges::Ranges;
use super::{Chart, Heat, Ink, Point, Scale, Shape, Tile, figure, rounded_up};
use crate::analysis::stability::{Axis, NEUTRAL, StabilityMap, Theory};
use crate::key::Key;
use crate::language::{say, tr};
use crate::model::{State, Triangle};
use crate::sim::{Field, Snapshot, point_of};
use crate::units::{KM, KMH, MINUTE, PER_H, PER_KM};

pub const RELATIONS: [Field; 3] = [Field::Flow, Field::Speed, Field::Spread];
/// The map's colours reach this growth rate, per minute.
const STRONG_GROWTH: f64 = 1.0;

pub fn over_density(states: impl IntoIterator<Item = State>, field: Field) -> Vec<Point> {
    states.into_iter().map(|state| [state.density / PER_KM, field.of(point_of(state)).unwrap_or(f64::NAN)]).collect()
}

/// The states that hold a good part of the road.
pub fn plateaus(now: &Snapshot) -> Vec<State> {
    if now.highest_density() < 1.02 * now.vehicles() / now.road.lane_length() {
        return vec![now.states[0]];
    }
    let even = now.states.chunk_by(|a, b| (a.density - b.density).abs() < 1e-3 * PER_KM);
    even.filter(|run| 25 * run.len() > now.states.len()).map(|run| run[run.len() / 2]).collect()
}

/// A field of uniform traffic over density, with the unstable band and the present state of the roads.
pub fn relation(theory: &Theory, roads: &[&Snapshot], field: Field, ranges: &Ranges) -> Chart {
    let mut ranges = ranges.clone();
    let curve = over_density(theory.equilibrium.iter().copied(), field);
    ranges.include(field, curve.iter().map(|point| point[1].max(0.0)));
    let mut chart = Chart::new(field.label(), ranges.axis(Field::Density), ranges.axis(field));
    for &(low, high) in &theory.unstable {
        chart.add(tr("unstable"), Ink::Orange, chart.band(low / PER_KM, high / PER_KM));
    }
    if !theory.approximation.is_empty() {
        chart.add(tr("fluid"), Ink::Purple, Shape::Dashes(over_density(theory.approximation.iter().copied(), field)));
    }
    chart.add(tr("equilibrium"), Ink::Plain, Shape::Line(curve));
    for (index, (now, ink)) in roads.iter().zip(Ink::SERIES).enumerate() {
        let states = now.states.iter().copied().step_by(now.states.len().div_ceil(250));
        chart.add(
            if index == 0 { tr("road now") } else { tr("compared") },
            ink,
            Shape::Dots(over_density(states, field)),
        );
        // The dots of a uniform stretch would be one speck.
        over_density(plateaus(now), field).into_iter().for_each(|point| chart.add("", ink, Shape::Marker(point)));
    }
    // Points have no capacity: their flow rises to the end.
    if field == Field::Flow && theory.equilibrium.last().is_some_and(|last| last.density > theory.capacity.density) {
        let peak = [theory.capacity.density / PER_KM, theory.capacity.flow / PER_H];
        let beside = [peak[0] - 0.02 * chart.x.range.1, (peak[1] + 0.16 * chart.y.range.1).min(chart.y.range.1)];
        chart.add("", Ink::Plain, Shape::Hairline(vec![peak, [peak[0], peak[1] + 0.04 * chart.y.range.1]]));
        chart.add(
            "",
            Ink::Plain,
            Shape::Note(
                beside,
                say!("capacity {flow:.0}/h a lane at {density:.0}/km", flow = peak[1], density = peak[0]),
            ),
        );
        if let Some(settings) = roads.first().map(|now| &now.settings).filter(|settings| settings.uses(Key::CAPACITY)) {
            let triangle = Triangle::of(&settings.parameters());
            let middle = [0.5 * (peak[0] + triangle.jam_density / PER_KM), 0.5 * peak[1] + 0.14 * chart.y.range.1];
            chart.add(
                "",
                Ink::Plain,
                Shape::Note(middle, say!("waves {speed} km/h", speed = figure(-triangle.wave_speed / KMH, 1))),
            );
        }
    }
    chart
}

pub fn key_scale(axis: Axis) -> Scale {
    let spec = axis.key.spec();
    let name = format!("{} {}", axis.key.label(), spec.symbol);
    Scale::new(
        if spec.unit.symbol().is_empty() { name } else { format!("{} ({})", name.trim_end(), spec.unit.symbol()) },
        axis.range,
    )
}

pub fn growth_map(map: &StabilityMap) -> Chart {
    let mut chart = Chart::new(tr("Stability map"), key_scale(map.across), key_scale(map.up));
    let scale = ColourScale::new(Scale::new(tr("Growth (1/min)"), (-STRONG_GROWTH, STRONG_GROWTH)), Palette::Diverging);
    let colour = |x: usize, y: usize| match map.growth[y * map.size + x] {
        growth if growth.is_nan() => NOTHING,
        growth => scale.colour(growth * MINUTE),
    };
    let tiles = vec![Tile::paint(map.across.range, map.up.range, [map.size; 2], colour)];
    chart.heat = Some(Heat { scale: Some(scale), tiles });
    chart.add("", Ink::Alarm, Shape::Line(onset_line(map)));
    chart
}

/// The border between growth and decay, as short pieces between the map's points.
pub fn onset_line(map: &StabilityMap) -> Vec<Point> {
    let mut line = Vec::new();
    for (x, y) in (1..map.size).flat_map(|x| (1..map.size).map(move |y| (x, y))) {
        let corners = [(x - 1, y - 1), (x, y - 1), (x, y), (x - 1, y)];
        let crossing = |side: usize| {
            let [(a, grows_a), (b, grows_b)] = [corners[side], corners[(side + 1) % 4]].map(|(x, y)| {
                ([map.across.centre(x, map.size), map.up.centre(y, map.size)], map.growth[y * map.size + x] > NEUTRAL)
            });
            (grows_a != grows_b).then(|| [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])])
        };
        for pair in (0..4).filter_map(crossing).collect::<Vec<_>>().chunks_exact(2) {
            line.extend([pair[0], pair[1], [f64::NAN; 2]]);
        }
    }
    line
}

pub fn growth_by_wavelength(theory: &Theory) -> Chart {
    let curve: Vec<Point> =
        theory.modes.iter().map(|(wavelength, mode)| [(wavelength / KM).log10(), mode.growth * MINUTE]).collect();
    let range = (curve[curve.len() - 1][0], curve[0][0]);
    let top = rounded_up((1.1 * theory.fastest_growth() * MINUTE).max(2.0 * STRONG_GROWTH));
    let x = Scale { is_logarithmic: true, ..Scale::new(tr("Wavelength (km)"), range) };
    let mut chart = Chart::new(tr("Growth"), x, Scale::new(tr("Growth (1/min)"), (-top, top)));
    chart.add("", Ink::Alarm, Shape::Shade([range.0, 0.0], [range.1, top]));
    chart.add("", Ink::Blue, Shape::Line(curve));
    chart
}
