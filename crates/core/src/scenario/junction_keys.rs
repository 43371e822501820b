//! The numbers of trips, turns and signals as keys, such as `demand.1.flow_per_h` and `signals.x.phases.2.green_s`.

use super::Scenario;
use super::network::LONGEST_NAME;
use crate::fault::{NetworkFault, Result, refuse};
use crate::key::{Key, keys};
use crate::road::NEVER;
use std::sync::Arc;

keys! { list JUNCTION_FIELDS;
    TRIPS_FLOW "demand.N.flow_per_h" "Flow" "" PerHour, Demand, number(0.0, (0.0, 1e5), (0.0, 3000.0), 0),
        "The vehicles an hour that start on this trip, over all lanes.";
    TRIPS_START "demand.N.from_s" "Begins" "" Second, Demand, number(0.0, (0.0, NEVER), (0.0, 3600.0), 0),
        "When the first vehicle starts on this trip.";
    TRIPS_END "demand.N.to_s" "Ends" "" Second, Demand, number(NEVER, (0.0, NEVER), (0.0, 7200.0), 0),
        "When the last vehicle starts on this trip.";
    TURN_SHARE "turns.N.share" "Turning share" "" One, Start, number(0.0, (0.0, 1.0), (0.0, 1.0), 2),
        "The part of a link's traffic that takes this turn. 0 bans it. A change starts again.";
    SIGNAL_OFFSET "signals.NODE.offset_s" "Offset" "" Second, Demand, number(0.0, (-1e7, 1e7), (0.0, 120.0), 0),
        "A time at which the signal's first phase begins.";
    PHASE_GREEN "signals.NODE.phases.N.green_s" "Green" "" Second, Demand, number(27.0, (1.0, 1e7), (5.0, 120.0), 0),
        "The length of the green in this phase.";
    PHASE_AMBER "signals.NODE.phases.N.amber_s" "Amber" "" Second, Demand, number(0.0, (0.0, 1e7), (0.0, 10.0), 0),
        "The time after the green, which is lost to all traffic.";
}

/// What the name of such a key points to.
pub(super) struct Address<'a> {
    /// One of [`JUNCTION_FIELDS`].
    pub field: Key,
    node: &'a str,
    /// From 0.
    index: usize,
}

impl<'a> Address<'a> {
    /// `None` unless `name` begins like such a key.
    pub fn of(name: &'a str) -> Result<Option<Self>> {
        let Some((list @ ("demand" | "turns" | "signals"), rest)) = name.split_once('.') else { return Ok(None) };
        let (owner, last) = rest.rsplit_once('.').unwrap_or_default();
        let fits = |field: &&Key| field.name().starts_with(list) && field.name().rsplit('.').next() == Some(last);
        let address = JUNCTION_FIELDS.iter().find(fits).and_then(|&field| {
            let (node, number) = match list {
                "signals" if field == Key::SIGNAL_OFFSET => (owner, "1"),
                "signals" => owner.rsplit_once(".phases.")?,
                _ => ("", owner),
            };
            let index = number.parse::<usize>().ok()?.checked_sub(1)?;
            (node.chars().count() <= LONGEST_NAME).then_some(Self { field, node, index })
        });
        let forms = || JUNCTION_FIELDS.iter().map(|field| field.name()).filter(|form| form.starts_with(list)).collect();
        address.map(Some).ok_or_else(|| NetworkFault::UnknownForm { typed: name.to_owned(), forms: forms() }.into())
    }

    /// The key of this `name`, whose label tells its node and its number.
    pub fn key(&self, name: &str) -> Key {
        self.field.kept_as(name.to_owned(), self.node, (self.field != Key::SIGNAL_OFFSET).then_some(self.index + 1))
    }
}

impl Key {
    /// One of [`JUNCTION_FIELDS`] for a node and a place in a list, which counts from 0.
    pub fn at(self, node: &str, index: usize) -> Self {
        let name = self.name().replacen(".N.", &format!(".{}.", index + 1), 1).replacen("NODE", node, 1);
        Self::named(&name).unwrap_or(self)
    }
}

impl Scenario {
    fn signal_at(&self, node: &str) -> Option<usize> {
        self.signals.iter().position(|signal| signal.node == node)
    }

    pub(super) fn junction_number(&self, &Address { field, node, index }: &Address<'_>) -> Option<f64> {
        let signal = || self.signal_at(node).map(|place| &self.signals[place]);
        Some(match field {
            _ if field == Key::TRIPS_FLOW => self.demand.get(index)?.flow_per_h,
            _ if field == Key::TRIPS_START => self.demand.get(index)?.period()[0],
            _ if field == Key::TRIPS_END => self.demand.get(index)?.period()[1],
            _ if field == Key::TURN_SHARE => self.turns.get(index)?.share,
            _ if field == Key::SIGNAL_OFFSET => signal()?.offset_s,
            _ if field == Key::PHASE_GREEN => signal()?.phases.get(index)?.green_s,
            _ => signal()?.phases.get(index)?.amber_s,
        })
    }

    pub(super) fn set_junction_number(&mut self, name: &str, address: &Address<'_>, number: f64) -> Result<()> {
        if self.junction_number(address).is_none() {
            refuse!(NetworkFault::NoSuchPart { key: name.to_owned() });
        }
        let (&Address { field, index, .. }, signal) = (address, self.signal_at(address.node).unwrap_or_default());
        match field {
            _ if field == Key::TRIPS_FLOW => Arc::make_mut(&mut self.demand)[index].flow_per_h = number,
            _ if field == Key::TRIPS_START => Arc::make_mut(&mut self.demand)[index].from_s = Some(number),
            _ if field == Key::TRIPS_END => Arc::make_mut(&mut self.demand)[index].to_s = Some(number),
            _ if field == Key::TURN_SHARE => Arc::make_mut(&mut self.turns)[index].share = number,
            _ if field == Key::SIGNAL_OFFSET => Arc::make_mut(&mut self.signals)[signal].offset_s = number,
            _ if field == Key::PHASE_GREEN => Arc::make_mut(&mut self.signals)[signal].phases[index].green_s = number,
            _ => Arc::make_mut(&mut self.signals)[signal].phases[index].amber_s = number,
        }
        Ok(())
    }

    /// The keys of the first few trips and signals. A menu has no room for those of a large network.
    pub(super) fn junction_keys(&self) -> impl Iterator<Item = Key> {
        let of_signals = self.signals.iter().take(10).flat_map(|signal| {
            let greens = (0..signal.phases.len()).map(|phase| Key::PHASE_GREEN.at(&signal.node, phase));
            greens.chain([Key::SIGNAL_OFFSET.at(&signal.node, 0)])
        });
        (0..self.demand.len().min(10)).map(|index| Key::TRIPS_FLOW.at("", index)).chain(of_signals)
    }
}
