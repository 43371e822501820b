//! Traffic for a network that has no demand: it comes in at every dead end, and divides by lanes.

use super::movements::{Ban, turns};
use super::omitted::Omitted;
use crate::fault::{Omission, Remark, Result};
use crate::key::Key;
use crate::road::{Direction, Graph, LinkPlan};
use crate::scenario::Scenario;
use crate::units::KM;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

/// These show where the traffic goes. The second is for a network without an entrance.
const INFLOW_PER_H: f64 = 600.0;
const DENSITY_PER_KM: f64 = 5.0;

/// Where a two-way road ends or only goes on, each direction gets a node of its own, so that nobody turns round.
fn part_directions(links: &mut [LinkPlan], places: &mut BTreeMap<String, (f64, f64)>) {
    let graph = Graph::new(links, KM);
    for node in &graph.nodes {
        let sources: BTreeSet<usize> = node.arriving.iter().map(|&link| graph.spans[link].from).collect();
        let targets: BTreeSet<usize> = node.leaving.iter().map(|&link| graph.spans[link].to).collect();
        let Some(&side) = sources.intersection(&targets).next() else { continue };
        let neighbours = sources.union(&targets).count();
        if neighbours > 2 || (neighbours == 2 && sources != targets) {
            continue;
        }
        let twin = format!("{}-back", node.name);
        places.get(&node.name).copied().into_iter().for_each(|place| _ = places.insert(twin.clone(), place));
        node.arriving
            .iter()
            .filter(|&&link| graph.spans[link].from == side)
            .for_each(|&link| links[link].to.clone_from(&twin));
        node.leaving
            .iter()
            .filter(|&&link| graph.spans[link].to != side)
            .for_each(|&link| links[link].from.clone_from(&twin));
    }
}

/// Nobody turns round who has another way, and no link is left without a way on.
fn set_turns(scenario: &mut Scenario, bans: &[Ban]) {
    let graph = Graph::new(&scenario.links, KM);
    let turns_round = |from: usize, to: usize| graph.spans[to].to == graph.spans[from].from;
    let [strict, stated] = [true, false]
        .map(|is_strict| turns(&scenario.links, &graph, bans, |from, to| is_strict && turns_round(from, to)));
    let chosen =
        strict.into_iter().zip(stated).enumerate().filter_map(|(link, both)| {
            [both.0, both.1].into_iter().find(|banned| banned.len() < graph.after(link).len())
        });
    scenario.turns = Arc::new(chosen.flatten().collect());
}

pub fn feed(scenario: &mut Scenario, bans: &[Ban], omitted: &mut Omitted) -> Result<Remark> {
    let (mut links, mut places) = (scenario.links.to_vec(), scenario.network_view.nodes.clone());
    part_directions(&mut links, &mut places);
    let is_open = Graph::new(&links, KM).entrances().next().is_some();
    if is_open {
        (scenario.links, Arc::make_mut(&mut scenario.network_view).nodes) = (Arc::new(links), places);
    }
    set_turns(scenario, bans);
    if is_open {
        let graph = scenario.graph();
        let mut costs = graph.least_costs(graph.entrances(), Direction::Downstream, |_| 1.0).into_iter();
        scenario.links_mut().retain(|link| {
            costs.next().is_some_and(|(cost, _)| cost.is_finite())
                || (omitted.note(Omission::Unreachable, &link.name), false).1
        });
        let names: HashSet<&String> = scenario.links.iter().map(|link| &link.name).collect();
        Arc::make_mut(&mut scenario.turns).retain(|turn| names.contains(&turn.from) && names.contains(&turn.to));
    }
    let (graph, links) = (scenario.graph(), scenario.links_mut());
    for node in graph.nodes.iter().filter(|node| !node.arriving.is_empty() && !node.leaving.is_empty()) {
        let lanes: u32 = node.leaving.iter().map(|&link| links[link].lanes).sum();
        node.leaving[1..].iter().for_each(|&link| {
            links[link].share = Some((1000.0 * f64::from(links[link].lanes) / f64::from(lanes)).floor() / 1000.0)
        });
    }
    scenario.set_value(Key::INFLOW, INFLOW_PER_H)?;
    scenario.set_value(Key::DENSITY, if is_open { 0.0 } else { DENSITY_PER_KM })?;
    Ok(match is_open {
        true => Remark::NoDemand { inflow_per_h: INFLOW_PER_H },
        false => Remark::NoEntrance { density_per_km: DENSITY_PER_KM },
    })
}
