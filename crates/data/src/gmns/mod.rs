//! Networks in the General Modeling Network Specification: `node.csv`, `link.csv` and `config.csv`.

mod table;
mod units;

pub use units::Units;

use crate::fault::{Fault, NetworkFault, Omission, Place, Remark, Result, refuse};
use crate::key::Key;
use crate::road::{Feature, Graph, LinkPlan, MOST_LANES};
use crate::scenario::{MOST_LINKS, NetworkView, Scenario};
use crate::units::{KM, KMH};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;
use table::{Row, Table};

const DEGREE: f64 = 111.195 * KM;
/// The files hold no demand. This much shows where the traffic goes.
const INFLOW_PER_H: f64 = 600.0;
const MOTOR_USES: &str = "all auto car cars c sov hov2 hov3+ truck motor_vehicle";
const UNREAD_COLUMNS: [&str; 4] = ["capacity", "grade", "toll", "geometry"];

/// The texts of the files.
pub struct Files {
    pub nodes: String,
    pub links: String,
    pub config: Option<String>,
}

/// The user's answers.
#[derive(Default)]
pub struct Choices {
    pub units: Option<Units>,
    /// The facility types to keep. Without any, all are.
    pub types: Vec<String>,
}

/// A link, with its free speed.
type Found = (LinkPlan, Option<f64>);

#[derive(Default)]
struct Omitted(BTreeMap<Omission, (usize, String)>);

impl Omitted {
    fn note(&mut self, what: Omission, link: &str) {
        self.0.entry(what).or_insert_with(|| (0, link.to_owned())).0 += 1;
    }
}

fn in_file(name: &'static str) -> impl Fn(Fault) -> Fault {
    move |fault| fault.within(Place::File(name.into()))
}

/// In metres if they are degrees, which the second result says, and else as they are.
fn places(table: &Table) -> Result<(HashMap<&str, [f64; 2]>, bool)> {
    let mut all = HashMap::new();
    for row in table.rows() {
        let [x, y] = ["x_coord", "y_coord"].map(|column| row.number(column)?.ok_or_else(|| row.bad(column)));
        let place = [x?, y?];
        if all.insert(row.id("node_id")?, place).is_some_and(|other| other != place) {
            return Err(row.bad("node_id"));
        }
    }
    let span = |axis: usize| {
        all.values().fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place[axis]), high.max(place[axis])))
    };
    let (east, north) = (span(0), span(1));
    // Small drawings in plain units often lie at the origin, where the globe has no roads.
    let are_degrees = east.0 >= -180.0
        && east.1 <= 180.0
        && north.0 > -85.0
        && north.1 <= 85.0
        && east.1 - east.0 < 5.0
        && north.1 - north.0 < 5.0
        && east.0.hypot(north.0) > 4.0;
    let scale = if are_degrees { [DEGREE * north.0.midpoint(north.1).to_radians().cos(), DEGREE] } else { [1.0; 2] };
    all.values_mut().for_each(|place| *place = [scale[0] * (place[0] - east.0), scale[1] * (place[1] - north.0)]);
    Ok((all, are_degrees))
}

fn why_left_out(row: &Row<'_>, types: &[String]) -> Result<Option<Omission>> {
    let kind = row.text("facility_type").or(row.text("link_type_name")).unwrap_or_default();
    let is_motor = |name: &str| MOTOR_USES.split(' ').any(|known| known.eq_ignore_ascii_case(name.trim()));
    Ok(match () {
        () if !types.is_empty() && !types.iter().any(|wanted| wanted.eq_ignore_ascii_case(kind)) => {
            Some(Omission::OtherType)
        }
        () if row.text("allowed_uses").is_some_and(|uses| !uses.split([',', ';']).any(is_motor)) => {
            Some(Omission::NotForCars)
        }
        () if row.number("lanes")? == Some(0.0) => Some(Omission::NotForCars),
        () => None,
    })
}

/// Lengths are NaN where the file has none.
fn links_of(
    row: &Row<'_>,
    units: &Units,
    nodes: &HashMap<&str, [f64; 2]>,
    omitted: &mut Omitted,
) -> Result<Vec<Found>> {
    let node = |column: &'static str| {
        row.id(column).ok().filter(|id| nodes.contains_key(id)).map(str::to_owned).ok_or_else(|| row.bad(column))
    };
    let measure = |column: &'static str| {
        row.number(column)?.map_or(Ok(None), |value| if value < 0.0 { Err(row.bad(column)) } else { Ok(Some(value)) })
    };
    let (name, lanes) = (row.id("link_id")?.to_owned(), measure("lanes")?);
    if lanes.is_none_or(|lanes| lanes > MOST_LANES.into()) {
        omitted.note(Omission::Lanes, &name);
    }
    let km = measure("length")?.map_or(f64::NAN, |length| length * units.length / KM);
    let link = LinkPlan {
        name,
        from: node("from_node_id")?,
        to: node("to_node_id")?,
        km,
        lanes: (lanes.unwrap_or(1.0).round() as u32).clamp(1, MOST_LANES),
        ..LinkPlan::default()
    };
    let speed = measure("free_speed")?
        .filter(|&speed| speed > 0.0)
        .map(|speed| ((speed * units.speed / KMH * 10.0).round() / 10.0).clamp(5.0, 300.0));
    let back = match row.text("directed").map(str::to_lowercase).as_deref() {
        None | Some("1" | "1.0" | "true" | "t" | "yes") => None,
        Some("0" | "0.0" | "false" | "f" | "no") => Some(LinkPlan {
            name: format!("{}-back", link.name),
            from: link.to.clone(),
            to: link.from.clone(),
            ..link.clone()
        }),
        Some(_) => return Err(row.bad("directed")),
    };
    Ok(std::iter::once(link).chain(back).map(|link| (link, speed)).collect())
}

/// Where a two-way road ends or only goes on, each direction gets a node of its own, so that nobody turns round.
fn part_directions(links: &mut [LinkPlan], places: &mut BTreeMap<String, (f64, f64)>) -> usize {
    let (graph, mut turning) = (Graph::new(links, KM), 0);
    for node in &graph.nodes {
        let sources: BTreeSet<usize> = node.arriving.iter().map(|&link| graph.spans[link].from).collect();
        let targets: BTreeSet<usize> = node.leaving.iter().map(|&link| graph.spans[link].to).collect();
        let Some(&side) = sources.intersection(&targets).next() else { continue };
        let neighbours = sources.union(&targets).count();
        if neighbours > 2 || (neighbours == 2 && sources != targets) {
            turning += 1;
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
    turning
}

/// Metres for each unit of the places: the usual ratio of a link's length to the distance of its nodes.
fn usual_ratio(found: &[Found], places: &HashMap<&str, [f64; 2]>) -> Option<f64> {
    let ratios = found
        .iter()
        .map(|(link, _)| link.km * KM / distance(link, places))
        .filter(|ratio| ratio.is_finite() && *ratio > 0.0);
    super::stations::quantile(ratios, 0.5)
}

fn distance(link: &LinkPlan, places: &HashMap<&str, [f64; 2]>) -> f64 {
    let (from, to) = (places[&*link.from], places[&*link.to]);
    (from[0] - to[0]).hypot(from[1] - to[1])
}

fn units_of(files: &Files, links: &Table, choices: &Choices, remarks: &mut Vec<Remark>) -> Result<Units> {
    match (&choices.units, &files.config) {
        (Some(units), _) => Ok(units.clone()),
        (_, Some(config)) => Units::of_config(config).map_err(in_file("config.csv")),
        _ if links.has("osm_way_id") => {
            remarks.push(Remark::UnitsOfOsm2gmns);
            Units::named("m", "kmh")
        }
        _ => Err(NetworkFault::UnstatedUnits.into()),
    }
}

/// The network with the model and the drivers of `base`, and what was assumed or left out.
pub fn read(files: &Files, choices: &Choices, base: &Scenario) -> Result<(Scenario, Vec<Remark>)> {
    let nodes = Table::parse(&files.nodes, &["node_id", "x_coord", "y_coord"]).map_err(in_file("node.csv"))?;
    let table = Table::parse(&files.links, &["link_id", "from_node_id", "to_node_id"]).map_err(in_file("link.csv"))?;
    let (mut remarks, mut omitted, mut found) = (Vec::new(), Omitted::default(), Vec::new());
    let (units, (places, are_degrees)) =
        (units_of(files, &table, choices, &mut remarks)?, places(&nodes).map_err(in_file("node.csv"))?);
    for row in table.rows() {
        match why_left_out(&row, &choices.types).map_err(in_file("link.csv"))? {
            Some(reason) => omitted.note(reason, row.text("link_id").unwrap_or_default()),
            None => found.extend(links_of(&row, &units, &places, &mut omitted).map_err(in_file("link.csv"))?),
        }
    }
    if found.len() > MOST_LINKS {
        refuse!(NetworkFault::TooLarge { what: "links", count: found.len() as f64, limit: MOST_LINKS });
    }
    let scale = match usual_ratio(&found, &places) {
        _ if found.is_empty() => refuse!(NetworkFault::NoRoads),
        Some(ratio) if are_degrees && !(0.7..2.5).contains(&ratio) => {
            refuse!(NetworkFault::UnlikelyLengths { unit: units.length_name, ratio })
        }
        _ if are_degrees => 1.0,
        ratio => ratio.ok_or_else(|| in_file("link.csv")(NetworkFault::MissingColumn { name: "length" }.into()))?,
    };
    let (fastest, mut network_view) =
        (found.iter().filter_map(|found| found.1).reduce(f64::max), NetworkView::default());
    let in_km = |length: f64| (scale * length).round() / KM;
    for (link, speed) in &mut found {
        if link.km.is_nan() {
            omitted.note(Omission::Length, &link.name);
        }
        link.km =
            if link.km.is_nan() { in_km(distance(link, &places)) } else { (link.km * KM).round() / KM }.max(0.001);
        link.features = Vec::from_iter(
            speed.filter(|&speed| Some(speed) < fastest).map(|speed| Feature::speed_limit(0.0, link.km, speed)),
        )
        .into();
        network_view.nodes.extend([&link.from, &link.to].map(|node| (node.clone(), places[&**node].map(in_km).into())));
    }
    let mut links: Vec<LinkPlan> = found.into_iter().map(|found| found.0).collect();
    let turning = part_directions(&mut links, &mut network_view.nodes);
    let links = reachable(links, &mut omitted, &mut network_view)?;
    let mut scenario = Scenario {
        values: base.values.clone(),
        measured: base.measured.clone(),
        links: Arc::new(links),
        network_view: Arc::new(network_view),
        ..Scenario::default()
    };
    let numbers = [(Key::DENSITY, Some(0.0)), (Key::INFLOW, Some(INFLOW_PER_H)), (Key::DESIRED_SPEED, fastest)];
    numbers
        .into_iter()
        .filter_map(|(key, number)| Some((key, number?)))
        .try_for_each(|(key, number)| scenario.set_value(key, number))?;
    scenario.check()?;
    remarks.extend(omitted.0.into_iter().map(|(what, (count, first))| Remark::LinksOmitted { what, count, first }));
    remarks.extend((turning > 0).then_some(Remark::TurningRound { nodes: turning }));
    remarks.push(Remark::NotImported {
        columns: UNREAD_COLUMNS.into_iter().filter(|column| table.has(column)).collect(),
        inflow_per_h: INFLOW_PER_H,
    });
    Ok((scenario, remarks))
}

/// The links that traffic can reach. At each node they share it by their lanes.
fn reachable(links: Vec<LinkPlan>, omitted: &mut Omitted, network_view: &mut NetworkView) -> Result<Vec<LinkPlan>> {
    let graph = Graph::new(&links, KM);
    let costs = graph.least_costs(graph.entrances(), crate::road::Direction::Downstream, |_| 1.0);
    let is_reached = |(link, (cost, _)): (LinkPlan, (f64, _))| {
        if cost.is_finite() { Some(link) } else { (omitted.note(Omission::Unreachable, &link.name), None).1 }
    };
    let mut links: Vec<LinkPlan> = links.into_iter().zip(costs).filter_map(is_reached).collect();
    if links.is_empty() {
        refuse!(NetworkFault::NoRoads);
    }
    let graph = Graph::new(&links, KM);
    for node in graph.nodes.iter().filter(|node| !node.arriving.is_empty() && !node.leaving.is_empty()) {
        let lanes: u32 = node.leaving.iter().map(|&link| links[link].lanes).sum();
        node.leaving[1..].iter().for_each(|&link| {
            links[link].share = Some((1000.0 * f64::from(links[link].lanes) / f64::from(lanes)).floor() / 1000.0)
        });
    }
    let used: BTreeSet<String> = graph.nodes.into_iter().map(|node| node.name).collect();
    network_view.nodes.retain(|name, _| used.contains(name));
    Ok(links)
}
