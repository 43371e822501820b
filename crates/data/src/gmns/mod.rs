//! Networks in the General Modeling Network Specification: `node.csv`, `link.csv`, and the tables that go with them.

mod demand;
mod entrances;
mod joining;
mod links;
mod movements;
mod omitted;
mod places;
mod road_types;
mod table;
mod units;

pub use units::Units;

use crate::fault::{Fault, NetworkFault, Omission, Place, Remark, Result, refuse};
use crate::key::Key;
use crate::model::Ability;
use crate::road::{Feature, Graph, LinkPlan};
use crate::scenario::{MOST_LINKS, NetworkView, Scenario};
use crate::units::{HOUR, KM, KMH};
use demand::Demand;
use links::{Found, LinkReader, MotorUses};
use omitted::Omitted;
use places::{Places, bends, distance};
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use table::Table;
use units::Config;

/// The first two are required.
pub const TABLES: [&str; 7] =
    ["node.csv", "link.csv", "config.csv", "demand.csv", "movement.csv", "use_group.csv", "geometry.csv"];
const UNREAD_COLUMNS: [&str; 3] = ["capacity", "grade", "toll"];
/// In seconds. A run goes on for so long after the last trip has started.
const CLEARING_TIME: f64 = 1800.0;
/// In metres: what a standing vehicle takes of a real road, and the most road that cells of 20 m cover.
const VEHICLE_LENGTH: f64 = 7.5;
const LONGEST_WITH_CELLS: f64 = 1e7;

/// The texts of the files, by their names in [`TABLES`].
pub type Files = BTreeMap<&'static str, String>;

/// The user's answers.
#[derive(Default)]
pub struct Choices {
    pub units: Option<Units>,
    /// The facility types to keep. Without any, all are.
    pub types: Vec<String>,
    /// In seconds: the time that the demand is for. Without one, that is an hour.
    pub demand_period: Option<f64>,
}

fn in_file(name: &'static str) -> impl Fn(Fault) -> Fault {
    move |fault| fault.within(Place::File(name.into()))
}

/// A file without any text counts as missing.
fn table(files: &Files, name: &'static str, columns: &[&'static str]) -> Result<Option<Table>> {
    let text = files.get(name).filter(|text| !text.trim().is_empty());
    text.map(|text| Table::parse(text, columns).map_err(in_file(name))).transpose()
}

fn graph_of(links: &[Found]) -> Graph {
    let plan = |link: &Found| LinkPlan { from: link.ends[0].clone(), to: link.ends[1].clone(), ..LinkPlan::default() };
    Graph::new(&links.iter().map(plan).collect::<Vec<_>>(), KM)
}

/// The network with the model and the drivers of `base`, and what was assumed or left out.
pub fn read(files: &Files, choices: &Choices, base: &Scenario) -> Result<(Scenario, Vec<Remark>)> {
    let required = |name: &'static str, columns: &[&'static str]| {
        table(files, name, columns)?.ok_or_else(|| Fault::from(NetworkFault::MissingTable { name }))
    };
    let nodes = required("node.csv", &["node_id", "x_coord", "y_coord"])?;
    let rows = required("link.csv", &["link_id", "from_node_id", "to_node_id"])?;
    let (mut remarks, mut omitted) = (Vec::new(), Omitted::default());
    let config = Config::read(files.get("config.csv").map_or("", String::as_str));
    let places = Places::read(&nodes, config.is_geographic()).map_err(in_file("node.csv"))?;
    let uses = MotorUses::new(table(files, "use_group.csv", &["use_group", "uses"])?.as_ref());
    let geometries = table(files, "geometry.csv", &["geometry_id", "geometry"])?;
    let geometries =
        geometries.iter().flat_map(Table::rows).filter_map(|row| row.id("geometry_id").ok().zip(row.text("geometry")));
    let reader = LinkReader { places: &places, uses: &uses, types: &choices.types, geometries: geometries.collect() };
    let mut links = reader.read(&rows, &mut omitted).map_err(in_file("link.csv"))?;
    if links.is_empty() {
        refuse!(NetworkFault::NoRoads);
    }
    let units = config.units(choices.units.as_ref(), rows.has("osm_way_id"), &links, &mut remarks)?;
    for link in &mut links {
        link.length = link.length.map(|length| length * units.length);
        link.speed = link.speed.map(|speed| ((speed * units.speed / KMH * 10.0).round() / 10.0).clamp(5.0, 300.0));
    }
    let scale = config.scale_of(&places, &links, &units, choices.units.is_some(), &mut remarks)?;
    road_types::fill_speeds(&mut links, base.number(Key::DESIRED_SPEED), &mut omitted);
    road_types::fill_lanes(&mut links, &mut omitted);
    for link in &mut links {
        road_types::fit_lanes(link, &mut omitted);
        link.length.get_or_insert_with(|| {
            omitted.note(Omission::Length, &link.name);
            let [from, to] = link.ends.each_ref().map(|end| places.nodes[&**end]);
            scale
                * [&[from], &link.shape[..], &[to]]
                    .concat()
                    .windows(2)
                    .map(|pair| distance(pair[0], pair[1]))
                    .sum::<f64>()
        });
    }
    let (graph, movements) =
        (graph_of(&links), table(files, "movement.csv", &["node_id", "ib_link_id", "ob_link_id"])?);
    let bans = movements.map(|table| movements::unlisted(&table, &uses, &links, &graph));
    let mut bans = bans.transpose().map_err(in_file("movement.csv"))?.unwrap_or_default();
    let demand = files.get("demand.csv").filter(|text| text.trim().contains(['\n', '\r']));
    let demand = demand.map(|text| Demand::read(text, &nodes)).transpose().map_err(in_file("demand.csv"))?;
    let terminals = demand.as_ref().map(Demand::nodes).unwrap_or_default();
    let links = joining::join_short_links(links, &graph, (&places, &terminals), &mut bans, &mut omitted);

    let mut scenario = Scenario { values: base.values.clone(), measured: base.measured.clone(), ..Scenario::default() };
    choose_keys(&mut scenario, &links, demand.is_some(), &mut remarks)?;
    let has_capacities = scenario.model().can(Ability::Junctions);
    scenario.links = Arc::new(plans(&links, &scenario, has_capacities, &mut omitted));
    scenario.network_view = Arc::new(map_of(&links, &places, scale));
    match demand {
        Some(demand) => {
            let period = choices.demand_period.unwrap_or(HOUR);
            remarks.extend(demand.load(&mut scenario, &bans, period).map_err(in_file("demand.csv"))?);
            scenario.set_all([(Key::DENSITY, 0.0.into()), (Key::DURATION, (period + CLEARING_TIME).into())])?;
        }
        None => remarks.push(entrances::feed(&mut scenario, &bans, &mut omitted)?),
    }
    let names: HashSet<&String> = scenario.links.iter().map(|link| &link.name).collect();
    let ends: HashSet<&String> = scenario.links.iter().flat_map(|link| [&link.from, &link.to]).collect();
    let NetworkView { nodes, shapes, .. } = Arc::make_mut(&mut scenario.network_view);
    nodes.retain(|name, _| ends.contains(name));
    shapes.retain(|name, _| names.contains(name));
    scenario.check()?;
    remarks.extend(omitted.remarks());
    let unread = UNREAD_COLUMNS[usize::from(has_capacities)..].iter().copied().filter(|column| rows.has(column));
    remarks.push(Remark::NotImported { columns: unread.collect() });
    Ok((scenario, remarks))
}

/// A network with trips, or one too large for cells, gets link transmission unless the user has chosen a model.
fn choose_keys(scenario: &mut Scenario, links: &[Found], has_trips: bool, remarks: &mut Vec<Remark>) -> Result<()> {
    let is_large =
        links.len() > MOST_LINKS || links.iter().filter_map(|link| link.length).sum::<f64>() > LONGEST_WITH_CELLS;
    let is_unset = |key: Key| scenario.value(key) == key.default_value();
    if (has_trips || is_large) && [Key::MODEL, Key::DIAGRAM, Key::SCHEME, Key::TRUCK_SHARE].into_iter().all(is_unset) {
        let length = is_unset(Key::VEHICLE_LENGTH).then_some((Key::VEHICLE_LENGTH, VEHICLE_LENGTH.into()));
        let choices = [(Key::MODEL, "lwr"), (Key::DIAGRAM, "triangular"), (Key::SCHEME, "link-transmission")];
        scenario.set_all(choices.map(|(key, name)| (key, name.into())).into_iter().chain(length))?;
        remarks.push(Remark::LinkTransmissionChosen);
    }
    let fastest = links.iter().filter_map(|link| link.speed).fold(5.0, f64::max);
    scenario.set_value(Key::DESIRED_SPEED, fastest)?;
    match scenario.uses(Key::CAPACITY) {
        true => {
            scenario.set_value(Key::CAPACITY, scenario.number(Key::CAPACITY).min(scenario.possible_capacity(fastest)))
        }
        false => Ok(()),
    }
}

/// A slower link gets a speed limit, which every model takes. A triangle with its own peak needs its own speed instead.
fn plans(links: &[Found], scenario: &Scenario, has_capacities: bool, omitted: &mut Omitted) -> Vec<LinkPlan> {
    let (fastest, has_triangle, transmits) =
        (scenario.number(Key::DESIRED_SPEED), scenario.uses(Key::CAPACITY), scenario.transmits_links());
    let plan = |link: &Found| {
        let (km, slower) =
            ((link.length.unwrap_or_default().round() / KM).max(0.001), link.speed.filter(|&speed| speed < fastest));
        let possible =
            if has_triangle { scenario.possible_capacity(link.speed.unwrap_or(fastest)).floor() } else { f64::MAX };
        if link.capacity > Some(possible) {
            omitted.note(Omission::ImpossibleCapacity, &link.name);
        }
        let capacity_per_h = link.capacity.filter(|_| has_capacities).map(|capacity| capacity.min(possible).max(1.0));
        let has_own_speed = transmits || (has_triangle && capacity_per_h.is_some());
        let limit = slower.filter(|_| !has_own_speed).map(|speed| Feature::speed_limit(0.0, km, speed));
        let [from, to] = link.ends.clone();
        LinkPlan {
            name: link.name.clone(),
            lanes: link.lanes.unwrap_or(1.0) as u32,
            v0_kmh: slower.filter(|_| has_own_speed),
            features: Vec::from_iter(limit).into(),
            from,
            to,
            km,
            capacity_per_h,
            ..LinkPlan::default()
        }
    };
    links.iter().map(plan).collect()
}

/// `scale` is the metres of each unit of the places.
fn map_of(links: &[Found], places: &Places<'_>, scale: f64) -> NetworkView {
    let (mut map, in_metres) = (NetworkView::default(), |point: [f64; 2]| point.map(|length| (scale * length).round()));
    let in_km = |[east, north]: [f64; 2]| (east / KM, north / KM);
    for link in links {
        let ends = link.ends.each_ref().map(|end| in_metres(places.nodes[&**end]));
        map.nodes.extend(link.ends.iter().cloned().zip(ends.map(in_km)));
        let shape = bends(ends, &link.shape.iter().copied().map(in_metres).collect::<Vec<_>>());
        map.shapes.extend((!shape.is_empty()).then(|| (link.name.clone(), shape.into_iter().map(in_km).collect())));
    }
    map
}
