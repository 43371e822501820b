//! What is usual on each type of road. It fills the blanks of a file, and shows in which unit its speeds are.

use super::links::Found;
use super::omitted::Omitted;
use crate::fault::Omission;
use crate::road::MOST_LANES;
use crate::stations::quantile;
use std::collections::HashMap;

/// The names of a type, its speed in km/h, and its lanes in one direction. The first name that a type holds counts.
const USUAL: [(&str, f64, f64); 8] = [
    ("ramp _link", 60.0, 1.0),
    ("motorway freeway interstate", 110.0, 2.0),
    ("trunk expressway highway", 90.0, 2.0),
    ("primary arterial", 65.0, 2.0),
    ("secondary", 55.0, 1.0),
    ("tertiary collector unclassified", 50.0, 1.0),
    ("residential local", 35.0, 1.0),
    ("service living track", 20.0, 1.0),
];
/// Speeds in mph are about 0.62 of the usual ones in km/h, and those of a slow town about 0.8.
const MPH_BELOW: f64 = 0.73;
/// For each lane and hour. No lane carries more than the first, and lanes that are added carry the second.
const HIGHEST_CAPACITY: f64 = 2700.0;
const USUAL_CAPACITY: f64 = 2000.0;
/// Files give a zone's connectors such a capacity, so that they hold up nobody.
const UNLIMITED: [f64; 2] = [9999.0, 40_000.0];

fn place_of(kind: &str) -> Option<usize> {
    USUAL.iter().position(|usual| usual.0.split(' ').any(|name| kind.contains(name)))
}

/// Whether the speeds are too low for km/h. Ramps and the smallest roads tell nothing.
pub fn look_like_mph(links: &[Found]) -> bool {
    let ratio =
        |link: &Found| Some(link.speed? / USUAL[place_of(&link.kind).filter(|place| (1..7).contains(place))?].1);
    quantile(links.iter().filter_map(ratio), 0.5).is_some_and(|ratio| ratio < MPH_BELOW)
}

fn medians_by_type(links: &[Found], value: fn(&Found) -> Option<f64>) -> HashMap<String, Option<f64>> {
    let mut all: HashMap<String, Vec<f64>> = HashMap::new();
    links.iter().for_each(|link| all.entry(link.kind.clone()).or_default().extend(value(link)));
    all.into_iter().map(|(kind, values)| (kind, quantile(values.into_iter(), 0.5))).collect()
}

/// The speeds are in km/h. A link of no known type gets `otherwise`.
pub fn fill_speeds(links: &mut [Found], otherwise: f64, omitted: &mut Omitted) {
    let medians = medians_by_type(links, |link| link.speed);
    for link in links.iter_mut().filter(|link| link.speed.is_none()) {
        link.speed = medians[&link.kind].or(place_of(&link.kind).map(|place| USUAL[place].1)).or(Some(otherwise));
        omitted.note(Omission::Speed, &link.name);
    }
}

/// A link takes the lanes of the nearest one of its type before or after it, or else those of its type.
pub fn fill_lanes(links: &mut [Found], omitted: &mut Omitted) {
    let (medians, mut at_node) =
        (medians_by_type(links, |link| link.lanes), HashMap::<(&str, usize), Vec<usize>>::new());
    let mut lanes: Vec<Option<f64>> = links.iter().map(|link| link.lanes).collect();
    for (index, link) in links.iter().enumerate().filter(|(_, link)| link.lanes.is_none()) {
        (0..2).for_each(|side| at_node.entry((&link.ends[side], side)).or_default().push(index));
        omitted.note(Omission::Lanes, &link.name);
    }
    // Of two neighbours the wider comes first, since a made-up bottleneck would do more harm.
    let mut known: Vec<usize> = (0..links.len()).filter(|&index| lanes[index].is_some()).collect();
    known.sort_by(|&a, &b| lanes[b].unwrap_or(0.0).total_cmp(&lanes[a].unwrap_or(0.0)));
    for next in 0.. {
        let Some(&index) = known.get(next) else { break };
        for &other in (0..2).filter_map(|side| at_node.get(&(&*links[index].ends[side], 1 - side))).flatten() {
            if lanes[other].is_none() && links[other].kind == links[index].kind {
                lanes[other] = lanes[index];
                known.push(other);
            }
        }
    }
    for (link, lanes) in links.iter_mut().zip(lanes) {
        link.lanes = lanes.or(medians[&link.kind]).or(place_of(&link.kind).map(|place| USUAL[place].2)).or(Some(1.0));
    }
}

/// A capacity that no lane has is that of the whole link, or stands for no limit at all.
pub fn fit_lanes(link: &mut Found, omitted: &mut Omitted) {
    let (mut lanes, most) = (link.lanes.unwrap_or(1.0).round().max(1.0), f64::from(MOST_LANES));
    match link.capacity {
        Some(capacity) if capacity == UNLIMITED[0] || capacity >= UNLIMITED[1] => {
            (lanes, link.capacity) = (most, None);
            omitted.note(Omission::Unlimited, &link.name);
        }
        Some(capacity) if capacity > HIGHEST_CAPACITY => {
            if capacity > lanes * HIGHEST_CAPACITY {
                lanes = (capacity / USUAL_CAPACITY).ceil().min(most);
            }
            link.capacity = Some((capacity / lanes).round());
            omitted.note(Omission::WholeCapacity, &link.name);
        }
        _ if lanes > most => omitted.note(Omission::TooManyLanes, &link.name),
        _ => {}
    }
    link.lanes = Some(lanes.min(most));
}
