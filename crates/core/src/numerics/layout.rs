//! Places for the nodes of a graph, so that their distances are like those along its edges: stress
//! minimisation by stochastic gradient descent (Zheng, Pawar and Goodman 2019).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

type Point = [f64; 2];

/// In a larger graph, only so many nodes keep their distance to all others.
const PIVOTS: usize = 60;
const ROUNDS: u32 = 40;

fn distances(from: usize, neighbours: &[Vec<(usize, f64)>]) -> Vec<f64> {
    let (mut best, mut open) = (vec![f64::INFINITY; neighbours.len()], BinaryHeap::from([Reverse((0, from))]));
    while let Some(Reverse((bits, node))) = open.pop() {
        if f64::from_bits(bits) < best[node] {
            best[node] = f64::from_bits(bits);
            open.extend(
                neighbours[node].iter().map(|&(other, length)| Reverse(((best[node] + length).to_bits(), other))),
            );
        }
    }
    best
}

/// Nodes that have a place keep it. If none has, the edges point to the right on average.
pub fn lay_out(given: &[Option<Point>], edges: &[(usize, usize, f64)]) -> Vec<Point> {
    if let Some(all) = given.iter().copied().collect() {
        return all;
    }
    let (count, mut neighbours) = (given.len(), vec![Vec::new(); given.len()]);
    for &(from, to, length) in edges {
        neighbours[from].push((to, length));
        neighbours[to].push((from, length));
    }
    let mut pairs: Vec<(usize, usize, f64)> = edges.to_vec();
    for pivot in (0..count).step_by(count.div_ceil(PIVOTS)) {
        // Ways bend, so the ends of a long one are nearer than its length.
        pairs.extend(distances(pivot, &neighbours).into_iter().enumerate().map(|(node, way)| (pivot, node, 0.9 * way)));
    }
    let longest = pairs.iter().map(|pair| pair.2).filter(|way| way.is_finite()).fold(0.0, f64::max);
    pairs.retain(|pair| pair.0 != pair.1);
    pairs.iter_mut().for_each(|pair| pair.2 = pair.2.min(longest));
    let shortest = pairs.iter().map(|pair| pair.2).fold(longest, f64::min);
    let mut random = fastrand::Rng::with_seed(1);
    let mut places: Vec<Point> =
        given.iter().map(|place| place.unwrap_or_else(|| [longest * random.f64(), longest * random.f64()])).collect();
    for round in 0..ROUNDS {
        let rate =
            longest.powi(2) * (0.05 * (shortest / longest).powi(2)).powf(f64::from(round) / f64::from(ROUNDS - 1));
        random.shuffle(&mut pairs);
        for &(one, other, wanted) in &pairs {
            let apart = [0, 1].map(|axis| places[one][axis] - places[other][axis]);
            let distance = apart[0].hypot(apart[1]).max(1e-9);
            let pull = 0.5 * (rate / wanted.powi(2)).min(1.0) * (distance - wanted) / distance;
            for (node, sign) in [(one, -1.0), (other, 1.0)].into_iter().filter(|(node, _)| given[*node].is_none()) {
                places[node] = [0, 1].map(|axis| places[node][axis] + sign * pull * apart[axis]);
            }
        }
    }
    let heading =
        [0, 1].map(|axis| edges.iter().map(|&(from, to, _)| places[to][axis] - places[from][axis]).sum::<f64>());
    let (sin, cos) =
        if given.iter().any(Option::is_some) { (0.0, 1.0) } else { heading[1].atan2(heading[0]).sin_cos() };
    places.into_iter().map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_fork_points_to_the_right_and_opens() {
        let places = super::lay_out(&[None; 4], &[(0, 1, 3.0), (1, 2, 2.0), (1, 3, 2.0)]);
        assert!(places[0][0] < places[1][0] && places[1][0] < places[2][0].min(places[3][0]), "{places:?}");
        assert!((places[2][1] - places[3][1]).abs() > 2.0, "{places:?}");
    }
}
