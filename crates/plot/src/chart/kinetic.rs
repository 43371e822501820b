//! The distribution behind the three profiles, and its moments beside the fluid's assumptions.

use super::colours::{ColourScale, Palette};
use super::profiles::{along, position_scale};
use super::ranges::Ranges;
use super::{Chart, Heat, Ink, Scale, Shape, Tile, rounded_up};
use crate::analysis::moments::Moments;
use crate::language::{say, tr};
use crate::model::kinetic::Population;
use crate::sim::{Field, Snapshot};
use crate::units::{KM, KMH, PER_KM};

const MOST_COLUMNS: usize = 500;

fn speed_scale(population: &Population, label: &str) -> Scale {
    Scale::new(format!("{label} (km/h)"), (0.0, population.classes.speed(population.classes.speeds - 1) / KMH))
}

/// Each node is the middle of its pixel.
fn edges(population: &Population) -> (f64, f64) {
    let spacing = population.classes.spacing / KMH;
    (-0.5 * spacing, (population.classes.speeds as f64 - 0.5) * spacing)
}

/// The density at a node, per unit of speed. Free drivers sit only at the nodes that are a wish, so
/// each node is shared out over one step of the wishes. Standing vehicles are left as they are.
fn evened(population: &Population, node: usize, density: impl Fn(usize) -> f64) -> f64 {
    let classes = &population.classes;
    let reach =
        if classes.groups.len() > 1 && node > 0 { (classes.speeds - 1).div_ceil(classes.groups.len()) } else { 1 };
    let near = (node + 1).saturating_sub(reach).max(node.min(1))..(node + reach).min(classes.speeds);
    near.map(|other| density(other) * (reach - node.abs_diff(other)) as f64).sum::<f64>()
        / (reach * reach) as f64
        / classes.spacing
}

fn logarithmic(label: &str, decades: (f64, f64)) -> ColourScale {
    ColourScale::new(Scale { is_logarithmic: true, ..Scale::new(label, decades) }, Palette::DarkToBright)
}

pub fn phase_space(now: &Snapshot, population: &Population) -> Chart {
    let mut chart = Chart::new(tr("Phase space"), position_scale(now), speed_scale(population, tr("Speed")));
    let (cells, classes) = (population.cells, &population.classes);
    let mut sums = vec![0.0; cells * classes.speeds];
    population.sum_by_speed(&mut sums);
    let (scale, columns) = (logarithmic(tr("veh/km per km/h"), (-3.0, 0.5)), cells.min(MOST_COLUMNS));
    let colour = |x: usize, node: usize| {
        scale.colour(
            (evened(population, node, |node| sums[node * cells + x * cells / columns]) / PER_KM * KMH)
                .max(1e-9)
                .log10(),
        )
    };
    let tiles = vec![Tile::paint(chart.x.range, edges(population), [columns, classes.speeds], colour)];
    chart.heat = Some(Heat { scale: Some(scale), tiles });
    let mean = |cell: usize| Field::Speed.of(crate::sim::point_of(now.states[cell])).unwrap_or(f64::NAN);
    chart.add(tr("mean"), Ink::Alarm, Shape::Line(along(now, mean)));
    chart
}

/// Adds the true distribution to the probe's chart of speeds.
pub fn add_true_distribution(chart: &mut Chart, population: &Population, cell: usize) {
    let (by_speed, spacing) = (population.by_speed(cell), population.classes.spacing / KMH);
    let density = by_speed.iter().sum::<f64>().max(1e-12);
    chart.add(tr("true"), Ink::Orange, Shape::Line(true_distribution(population, cell)));
    if by_speed[0] > 0.01 * density {
        chart.add(
            "",
            Ink::Orange,
            Shape::Note([spacing, chart.y.range.1], say!("{share:.0} % stand", share = 100.0 * by_speed[0] / density)),
        );
    }
}

/// In per cent for each km/h.
pub fn true_distribution(population: &Population, cell: usize) -> Vec<super::Point> {
    let (by_speed, spacing) = (population.by_speed(cell), population.classes.spacing / KMH);
    let scale = 100.0 * KMH / by_speed.iter().sum::<f64>().max(1e-12);
    (0..by_speed.len())
        .map(|node| [node as f64 * spacing, scale * evened(population, node, |node| by_speed[node])])
        .collect()
}

/// Speed against desired speed. Free drivers lie on the diagonal, and those held up below it.
pub fn wishes(population: &Population, cell: usize) -> Chart {
    let mut chart = Chart::new(
        tr("Who is held up"),
        speed_scale(population, tr("Desired speed")),
        speed_scale(population, tr("Speed")),
    );
    let (classes, shares, scale) =
        (&population.classes, population.shares(cell), logarithmic(tr("Share (%)"), (-2.0, 1.0)));
    let colour = |class: usize, node: usize| {
        let share = shares[classes.groups[class].clone()].get(node).copied().unwrap_or(0.0);
        scale.colour((100.0 * share).max(1e-9).log10())
    };
    let tiles = vec![Tile::paint(chart.x.range, edges(population), [classes.groups.len(), classes.speeds], colour)];
    chart.heat = Some(Heat { scale: Some(scale), tiles });
    chart.add(tr("free"), Ink::Alarm, Shape::Dashes(vec![[0.0; 2], [chart.x.range.1; 2]]));
    chart
}

/// The moments beyond the variance, along the road. The profiles show the first three.
pub fn hierarchy(now: &Snapshot, population: &Population, ranges: &Ranges) -> Vec<Chart> {
    let moments = Moments::along(now, population);
    let spread = ranges.axis(Field::Spread).range.1;
    let chart = |name: &'static str, label: &str, range: (f64, f64), pair: fn(&Moments) -> [f64; 2]| {
        let mut chart = Chart::new(name, position_scale(now), Scale::new(label, range));
        let line = |index: usize| moments.iter().map(|moments| [moments.position / KM, pair(moments)[index]]).collect();
        chart.add(tr("true"), Ink::Orange, Shape::Line(line(0)));
        chart.add(tr("fluid closure"), Ink::Blue, Shape::Dashes(line(1)));
        chart
    };
    let flux = rounded_up(0.005 * (spread * KMH).powi(3));
    vec![
        chart(tr("Skewness"), tr("Third moment / Θ^1.5"), (-2.0, 4.0), |moments| moments.skewness),
        chart(tr("Kurtosis"), tr("Fourth moment / Θ²"), (0.0, 12.0), |moments| moments.kurtosis),
        chart(tr("Variance flux"), tr("Variance flux (m²/s³)"), (-flux, 2.0 * flux), |moments| moments.variance_flux),
        chart(tr("Covariance"), tr("Covariance ((km/h)²)"), (0.0, rounded_up(0.7 * spread * spread)), |moments| {
            moments.covariance.map(|value| value / (KMH * KMH))
        }),
    ]
}
