//! SUMO gives a vehicle's position within its edge. This lays the edges of the busiest route end to end.

use super::tracks::Sample;
use crate::Notes;
use crate::fault::{LeftOut, Remark};
use crate::stations::quantile;
use crate::tidying::links::Links;
use crate::tidying::row_buffer::{Name, Names};
use std::collections::{BTreeMap, HashMap};

/// By the edge that vehicles leave and the one that they reach: how far each finds their starts apart.
type Crossings = BTreeMap<(Name, Name), Vec<f64>>;

/// The edge and the index of a lane such as `east_0`. Lanes within junctions have none.
fn split_lane(lane: Name, names: &mut Names) -> Option<(Name, Name)> {
    let text = names.text(lane).to_owned();
    let (edge, index) = text.rsplit_once('_').unwrap_or((&text, ""));
    (!edge.starts_with(':')).then(|| (names.of(edge), if index.is_empty() { Name::default() } else { names.of(index) }))
}

/// Follows the most travelled crossings from `busiest`, both ways. Returns where each edge starts.
fn route(busiest: Name, crossings: &Crossings) -> HashMap<Name, f64> {
    let mut starts = HashMap::from([(busiest, 0.0)]);
    for is_forwards in [true, false] {
        let mut edge = busiest;
        loop {
            let onwards = crossings
                .iter()
                .map(|(&(from, to), apart)| if is_forwards { (from, to, apart) } else { (to, from, apart) });
            let Some((_, next, apart)) =
                onwards.filter(|crossing| crossing.0 == edge).max_by_key(|crossing| crossing.2.len())
            else {
                break;
            };
            let Some(apart) = quantile(apart.iter().copied(), 0.5).filter(|_| !starts.contains_key(&next)) else {
                break;
            };
            starts.insert(next, starts[&edge] + if is_forwards { apart } else { -apart });
            edge = next;
        }
    }
    let first = starts.values().copied().fold(0.0, f64::min);
    starts.into_iter().map(|(edge, start)| (edge, start - first)).collect()
}

/// Places the samples from `first` on, which name SUMO's lanes. With `are_placed`, their positions are kept.
pub(crate) fn lay_out(
    samples: &mut Vec<Sample>,
    first: usize,
    are_placed: bool,
    links: &mut Links,
    names: &mut Names,
    notes: &mut Notes,
) {
    let mut own = samples.split_off(first);
    own.sort_by(|a, b| a.vehicle.cmp(&b.vehicle).then(a.time.total_cmp(&b.time)));
    let mut lanes = HashMap::new();
    // The step between the samples on either side bridges a junction.
    own.retain(|sample| {
        let is_on_an_edge = lanes.entry(sample.lane).or_insert_with(|| split_lane(sample.lane, names)).is_some();
        if !is_on_an_edge {
            notes.leave_out(LeftOut::InJunction, None);
        }
        is_on_an_edge
    });
    let lane_of = |sample: &Sample| lanes[&sample.lane].unwrap_or_default();
    let (mut crossings, mut use_of) = (Crossings::new(), BTreeMap::<Name, f64>::new());
    for pair in own.windows(2).filter(|pair| pair[0].vehicle == pair[1].vehicle) {
        let (from, to) = (lane_of(&pair[0]).0, lane_of(&pair[1]).0);
        let driven = 0.5 * f64::from(pair[0].speed + pair[1].speed) * (pair[1].time - pair[0].time);
        *use_of.entry(from).or_default() += driven.max(0.0);
        if from != to {
            crossings.entry((from, to)).or_default().push(pair[0].position + driven - pair[1].position);
        }
    }
    let busiest = use_of.iter().max_by(|a, b| a.1.total_cmp(b.1)).map_or(Name::default(), |(&edge, _)| edge);
    let (starts, reason) = if links.is_chosen() {
        let edges = lanes.values().flatten().map(|lane| (lane.0, 0.0));
        (edges.filter(|(edge, _)| links.admits(names.text(*edge), f64::NAN)).collect(), LeftOut::OtherLink)
    } else {
        (route(busiest, &crossings), LeftOut::OffTheRoute)
    };
    if starts.len() > 1 && !are_placed {
        let mut edges: Vec<(&Name, &f64)> = starts.iter().collect();
        edges.sort_by(|a, b| a.1.total_cmp(b.1));
        notes.remark(Remark::EdgesInARow { edges: edges.iter().map(|edge| names.text(*edge.0).to_owned()).collect() });
    }
    own.retain_mut(|sample| {
        let (edge, index) = lane_of(sample);
        let start = starts.get(&edge).map(|&start| if are_placed { 0.0 } else { start });
        (sample.position, sample.lane) = (sample.position + start.unwrap_or(0.0), index);
        start
            .or_else(|| {
                notes.leave_out(reason, None);
                None
            })
            .is_some()
    });
    if samples.is_empty() { *samples = own } else { samples.append(&mut own) }
}
