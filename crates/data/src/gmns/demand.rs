//! `demand.csv`: the trips between zones, as a list or as a matrix.

use super::movements::{Ban, turns};
use super::table::{Table, plain_id};
use crate::fault::{LostTrips, NetworkFault, Remark, Result, refuse};
use crate::road::{Graph, Trips};
use crate::scenario::Scenario;
use crate::units::HOUR;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

/// The columns of a list. Those of the last pair name nodes.
const ENDS: [[&str; 2]; 7] = [
    ["o_zone_id", "d_zone_id"],
    ["from_zone_id", "to_zone_id"],
    ["orig_taz", "dest_taz"],
    ["origin", "destination"],
    ["from", "to"],
    ["o", "d"],
    ["o_node_id", "d_node_id"],
];
const VOLUMES: [&str; 7] = ["volume", "demand", "trips", "total", "flow", "count", "value"];
/// Of the nodes of one zone, so many are tried as a destination.
const MOST_NODES: usize = 50;

/// Two zones in lower case, and the vehicles that go from one to the other.
type Cell = ([String; 2], f64);

pub struct Demand<'a> {
    cells: Vec<Cell>,
    /// By zone: its nodes, a centroid first.
    zones: HashMap<String, Vec<&'a str>>,
    /// They stand for zones, and are no way through.
    centroids: HashSet<&'a str>,
}

/// The cells, and whether they name nodes.
fn cells_of(text: &str) -> Result<(Vec<Cell>, bool)> {
    let mut cells = Vec::new();
    if let Some((table, [from, to])) = ENDS.iter().find_map(|ends| Some((Table::parse(text, ends).ok()?, *ends))) {
        let column =
            VOLUMES.into_iter().find(|name| table.has(name)).ok_or(NetworkFault::MissingColumn { name: VOLUMES[0] })?;
        for row in table.rows() {
            let vehicles = row.number(column)?.filter(|&vehicles| vehicles >= 0.0).ok_or_else(|| row.bad(column))?;
            cells.push(([row.id(from)?, row.id(to)?].map(str::to_lowercase), vehicles));
        }
        return Ok((cells, from == ENDS[6][0]));
    }
    let table = Table::matrix(text);
    // A list without a header would pass for a matrix, but its first row names no zones that start a row.
    let origins: HashSet<String> = table.rows().filter_map(|row| Some(plain_id(row.at(0)?).to_lowercase())).collect();
    let is_origin = |zone: &String| origins.contains(plain_id(zone));
    if table.header().len() == 3 && !table.header()[0].is_empty() && !table.header()[1..].iter().all(is_origin) {
        refuse!(NetworkFault::NoTrips);
    }
    for row in table.rows() {
        for (place, to) in table.header().iter().enumerate().skip(1) {
            let ends = [row.at(0).unwrap_or_default(), to].map(|zone| plain_id(zone).to_lowercase());
            cells.extend(row.amount_at(place)?.filter(|&vehicles| vehicles > 0.0).map(|vehicles| (ends, vehicles)));
        }
    }
    Ok((cells, false))
}

impl<'a> Demand<'a> {
    /// In a `node.csv` without zones, each node is one.
    pub fn read(text: &str, nodes: &'a Table) -> Result<Self> {
        let (mut cells, names_nodes) = cells_of(text)?;
        cells.retain(|cell| cell.1 > 0.0);
        let column = if !names_nodes && nodes.rows().any(|row| row.id("zone_id").is_ok_and(|zone| zone != "0")) {
            "zone_id"
        } else {
            "node_id"
        };
        let mut demand = Self { cells, zones: HashMap::new(), centroids: HashSet::new() };
        for (row, node) in nodes.rows().filter_map(|row| Some((row, row.id("node_id").ok()?))) {
            let is_marked = |column: &str| row.text(column).is_some() && row.flag(column) != Some(false);
            let is_centroid = is_marked("centroid")
                || is_marked("is_centroid")
                || row.text("node_type").is_some_and(|kind| kind.eq_ignore_ascii_case("centroid"));
            demand.centroids.extend(is_centroid.then_some(node));
            if let Ok(zone) = row.id(column) {
                let own = demand.zones.entry(zone.to_lowercase()).or_default();
                own.insert(if is_centroid || zone == node { 0 } else { own.len() }, node);
            }
        }
        Ok(demand)
    }

    /// Those at which trips may start or end.
    pub fn nodes(&self) -> HashSet<&'a str> {
        let zones: HashSet<&String> = self.cells.iter().flat_map(|cell| &cell.0).collect();
        zones.into_iter().filter_map(|zone| self.zones.get(zone)).flatten().copied().collect()
    }

    /// Gives a network its bans and its trips. Nobody drives through a centroid, unless some trips have no other way.
    pub fn load(&self, scenario: &mut Scenario, bans: &[Ban], period: f64) -> Result<Vec<Remark>> {
        let graph = scenario.graph();
        let mut attempt = |avoids_centroids: bool| {
            let is_banned = |link: usize, _| avoids_centroids && self.centroids.contains(&*scenario.links[link].to);
            scenario.turns = Arc::new(turns(&scenario.links, &graph, bans, is_banned).concat());
            let mut remarks = Vec::new();
            (self.trips(&scenario.graph(), period, &mut remarks), scenario.turns.clone(), remarks)
        };
        let (mut strict, mut open) = (attempt(true), (!self.centroids.is_empty()).then(|| attempt(false)));
        if let Some(open) = open.take_if(|open| open.0.len() > strict.0.len()) {
            strict = open;
            strict.2.push(Remark::ThroughCentroids);
        }
        let (trips, turns, remarks) = strict;
        if trips.is_empty() {
            refuse!(NetworkFault::NoTrips);
        }
        (scenario.demand, scenario.turns) = (Arc::new(trips), turns);
        Ok(remarks)
    }

    /// The trips of two zones take the first two of their nodes that a way connects. They start within `period`.
    fn trips(&self, graph: &Graph, period: f64, remarks: &mut Vec<Remark>) -> Vec<Trips> {
        let known: HashMap<&str, usize> = graph.nodes.iter().map(|node| &*node.name).zip(0..).collect();
        let nodes_of = |zone: &String| {
            let all = self.zones.get(zone).into_iter().flatten();
            all.filter_map(|node| known.get(node).copied()).collect::<Vec<usize>>()
        };
        let (mut leading, mut places, mut all) = (HashMap::new(), HashMap::new(), Vec::<Trips>::new());
        let mut lost: BTreeMap<LostTrips, (f64, &[String; 2])> = BTreeMap::new();
        for (zones, vehicles) in &self.cells {
            let [origins, destinations] = zones.each_ref().map(nodes_of);
            let connected = destinations.iter().take(MOST_NODES).filter(|_| zones[0] != zones[1]).find_map(|&to| {
                let leads: &Vec<bool> = leading.entry(to).or_insert_with(|| graph.leading_to(to, |_| true));
                origins
                    .iter()
                    .find(|&&from| graph.nodes[from].leaving.iter().any(|&link| leads[link]))
                    .map(|&from| [from, to])
            });
            let Some(ends) = connected else {
                let why = match () {
                    () if origins.is_empty() || destinations.is_empty() => LostTrips::NoNode,
                    () if zones[0] == zones[1] => LostTrips::WithinZone,
                    () => LostTrips::NoWay,
                };
                lost.entry(why).or_insert((0.0, zones)).0 += vehicles;
                continue;
            };
            let place = *places.entry(ends).or_insert_with(|| {
                let [from, to] = ends.map(|node| graph.nodes[node].name.clone());
                all.push(Trips { from, to, flow_per_h: 0.0, from_s: None, to_s: Some(period) });
                all.len() - 1
            });
            all[place].flow_per_h += vehicles * HOUR / period;
        }
        let vehicles = all.iter().map(|trips| trips.flow_per_h * period / HOUR).sum();
        remarks.push(Remark::DemandRead { vehicles, pairs: all.len(), period });
        remarks.extend(lost.into_iter().map(|(why, (vehicles, first))| Remark::TripsOmitted {
            why,
            vehicles,
            first: first.clone(),
        }));
        all
    }
}
