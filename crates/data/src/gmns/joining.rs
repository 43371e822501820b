//! Joins short links to those that they merely continue. Map data cuts a road at every sign and bridge.

use super::links::Found;
use super::movements::Ban;
use super::omitted::Omitted;
use super::places::Places;
use crate::fault::Omission;
use crate::road::Graph;
use std::collections::{HashMap, HashSet};

/// In metres.
const SHORT: f64 = 100.0;

/// By link: the one that is its only way on but for turning round, and that nothing else leads into.
fn continuations(graph: &Graph, is_kept: impl Fn(&str) -> bool) -> Vec<Option<usize>> {
    let sole = |links: &[usize], is_reverse: &dyn Fn(usize) -> bool| {
        let mut others = links.iter().copied().filter(|&link| !is_reverse(link));
        others.next().filter(|_| links.len() <= 2 && others.next().is_none())
    };
    let of_link = |link: usize| {
        let span = &graph.spans[link];
        let next = sole(graph.after(link), &|next| graph.spans[next].to == span.from)?;
        let before = sole(graph.before(next), &|other| graph.spans[other].from == graph.spans[next].to);
        // A two-way road that becomes one-way is a junction.
        let is_even = graph.after(link).len() == graph.before(next).len();
        (before == Some(link) && is_even && !is_kept(&graph.nodes[span.to].name)).then_some(next)
    };
    (0..graph.spans.len()).map(of_link).collect()
}

/// Lengths are in metres. A joined link has the name of its first part, also in `bans`. The nodes `kept` stay.
pub fn join_short_links(
    links: Vec<Found>,
    graph: &Graph,
    (places, kept): (&Places<'_>, &HashSet<&str>),
    bans: &mut [Ban],
    omitted: &mut Omitted,
) -> Vec<Found> {
    let banned: HashSet<[&String; 2]> = bans.iter().map(|ban| [&ban.from, &ban.to]).collect();
    let traits = |link: &Found| [link.lanes, link.speed, link.capacity];
    let mut next = continuations(graph, |node| kept.contains(node));
    for (link, next) in links.iter().zip(&mut next) {
        next.take_if(|&mut next| {
            traits(&links[next]) != traits(link) || banned.contains(&[&link.name, &links[next].name])
        });
    }
    let followers: HashSet<usize> = next.iter().flatten().copied().collect();
    let (mut left, mut names): (Vec<Option<Found>>, _) = (links.into_iter().map(Some).collect(), HashMap::new());
    for mut first in (0..left.len()).filter(|link| !followers.contains(link)) {
        let mut last = first;
        while let Some(other) = next[last] {
            last = other;
            let Ok([Some(joined), part]) = left.get_disjoint_mut([first, other]) else { break };
            match part.take_if(|part| [joined.length, part.length].iter().any(|&length| length < Some(SHORT))) {
                Some(part) => {
                    joined.shape.extend([places.nodes[&*part.ends[0]]].into_iter().chain(part.shape));
                    joined.length = joined.length.zip(part.length).map(|(one, other)| one + other);
                    joined.ends[1].clone_from(&part.ends[1]);
                    omitted.note(Omission::Joined, &part.name);
                    names.insert(part.name, joined.name.clone());
                }
                None => first = other,
            }
        }
    }
    for name in bans.iter_mut().flat_map(|ban| [&mut ban.from, &mut ban.to]) {
        names.get(name).into_iter().for_each(|joined| name.clone_from(joined));
    }
    left.into_iter().flatten().collect()
}
