//! The flow of a ring over its density, while that is raised and lowered. Jams outlast the density that made them.

use super::*;
use crate::chart::{Ink, Point, Scale, Shape, rounded_up};
use crate::language::tr;
use crate::sim::{Column, Field};
use crate::units::{PER_H, PER_KM};

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Hysteresis"),
    help: "The mean flow of a ring over its mean density, which events raise and lower",
    is_tab: true,
    check: |scenario, _| require(scenario.is_ring() && !scenario.is_network(), phrase("this view needs a ring road")),
    drawing: Drawing::Charts(charts),
    ..ViewSpec::PLAIN
};

/// In seconds, between two points of the loop.
const INTERVAL: f64 = 20.0;
/// The density has turned once it is this far per km from its last extreme. Less is the error of sampling.
const TURN: f64 = 0.3;

fn mean_state(Column { points, .. }: &Column) -> Point {
    let mean = |of: fn(&[f32; 3]) -> f32| f64::from(points.iter().map(of).sum::<f32>()) / points.len() as f64;
    [mean(|point| point[0]) / PER_KM, mean(|point| point[0] * point[1]) / PER_H]
}

/// The parts of `path` on which the density rises, and those on which it falls.
fn branches(path: &[Point]) -> [Vec<Point>; 2] {
    let (mut branches, mut falls, mut extreme) = ([Vec::new(), Vec::new()], false, 0.0);
    for &point in path {
        let advance = if falls { extreme - point[0] } else { point[0] - extreme };
        branches[usize::from(falls)].push(point);
        if advance < -TURN {
            falls ^= true;
            branches[usize::from(falls)].extend([[f64::NAN; 2], point]);
        }
        if !(-TURN..0.0).contains(&advance) {
            extreme = point[0];
        }
    }
    branches
}

fn charts(&Moment { roads, histories, ranges, .. }: &Moment<'_>) -> Vec<Chart> {
    let (now, capacity) = (roads[0], &roads[0].diagrams[0].capacity);
    let columns = histories[0].columns.iter().filter(|column| column.time % INTERVAL == 0.0 && column.time <= now.time);
    let path: Vec<Point> = columns.map(mean_state).collect();
    let densest = path.iter().map(|point| point[0]).fold(1.6 * capacity.density / PER_KM, f64::max);
    let densities = Scale { range: (0.0, rounded_up(densest)), ..ranges.axis(Field::Density) };
    let mut chart = Chart::new(tr("Hysteresis"), densities, ranges.axis(Field::Flow));
    let uniform = (0..=100).map(|step| (chart.x.range.1 * PER_KM).min(capacity.jam_density) * f64::from(step) / 100.0);
    let uniform = uniform.map(|density| [density / PER_KM, now.model.equilibrium(density).flow() / PER_H]);
    chart.add(tr("equilibrium"), Ink::Faint, Shape::Dashes(uniform.collect()));
    let [rising, falling] = branches(&path);
    chart.add(tr("density rises"), Ink::Blue, Shape::Line(rising));
    chart.add(tr("density falls"), Ink::Orange, Shape::Line(falling));
    path.last().into_iter().for_each(|&point| chart.add("", Ink::Plain, Shape::Marker(point)));
    vec![chart]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_branch_ends_where_the_density_turns_and_not_where_it_wavers() {
        let path = [10.0, 11.0, 10.9, 12.0, 11.0, 11.1, 9.0].map(|density| [density, 0.0]);
        let densities = |branch: Vec<Point>| branch.iter().map(|point| point[0]).filter(|x| x.is_finite()).collect();
        let [rising, falling]: [Vec<f64>; 2] = branches(&path).map(densities);
        assert_eq!((rising, falling), (vec![10.0, 11.0, 10.9, 12.0, 11.0], vec![11.0, 11.1, 9.0]));
    }
}
