//! Roads that run beside a scenario's own, and differ from it in a few keys.

use super::{Drivers, Event, Scenario, feature_keys, first_ramp_flow};
use crate::fault::{Place, Result, SettingFault, refuse};
use crate::key::{Key, Value};
use crate::model::{Descriptor, MODELS};

/// Besides the scenario's own.
pub const MOST_COMPARED: usize = 3;

/// How one compared road differs.
pub type Differences = Vec<(Key, Value)>;

#[doc(hidden)]
impl Scenario {
    fn model_with(&self, differences: &[(Key, Value)]) -> &'static Descriptor {
        let own = differences.iter().find(|own| own.0 == Key::MODEL).and_then(|own| Key::MODEL.place_of(&own.1));
        own.map_or(self.model(), |place| MODELS[place])
    }

    /// Its model, and that of each compared road.
    pub fn models(&self) -> impl Iterator<Item = &'static Descriptor> {
        std::iter::once(self.model()).chain(self.compare.iter().map(|differences| self.model_with(differences)))
    }

    pub fn compared_roads(&self) -> Result<Vec<Self>> {
        if self.compare.len() > MOST_COMPARED {
            refuse!(SettingFault::TooManyCompared { count: self.compare.len(), limit: MOST_COMPARED });
        }
        let road = |(index, differences): (usize, &Differences)| {
            if let Some((key, _)) = differences.iter().find(|(key, _)| [Key::ROAD_LENGTH, Key::BOUNDARY].contains(key))
            {
                refuse!(SettingFault::CannotCompare { key: *key });
            }
            let mut compared = Self { compare: Vec::new(), ..self.clone() };
            compared.events = self.events.iter().flat_map(|event| self.on_compared_road(index, event)).collect();
            compared.set_all(differences.iter().cloned()).map(|()| compared)
        };
        self.compare.iter().enumerate().map(road).collect()
    }

    /// `event` as it happens on the compared road at `index`, which keeps the values in which it differs.
    pub(crate) fn on_compared_road(&self, index: usize, event: &Event) -> Vec<Event> {
        let differences = self.compare.get(index).map_or(&[][..], Vec::as_slice);
        let is_own = |key: Key| differences.iter().any(|(own, _)| *own == key);
        if let Event::Set { at_s, key, value } = event
            && key == Key::DRIVERS.name()
            && !is_own(Key::DRIVERS)
            && let Some(drivers) = Drivers::named(value)
        {
            let shared = drivers.values(self.model_with(differences)).into_iter().filter(|(key, _)| !is_own(*key));
            return shared.map(|(key, value)| Event::set(key, value).at(*at_s)).collect();
        }
        let mut event = event.clone();
        for (own, value) in differences {
            match &mut event {
                Event::Set { key, .. } if key == own.name() => return Vec::new(),
                Event::Rewrite { key, formula, parameters, .. } => match value {
                    Value::Choice(text) if key == own.name() => *formula = text.to_string(),
                    &Value::Number(number) => parameters
                        .iter_mut()
                        .filter(|one| own.declared_name() == Some(&one.name))
                        .for_each(|one| one.value = number),
                    _ => {}
                },
                Event::Rebuild { features, .. } if *own == Key::RAMP_FLOW => {
                    first_ramp_flow(features).into_iter().zip(value.number()).for_each(|(flow, number)| *flow = number)
                }
                // The feature may be gone, and then there is nothing to keep.
                Event::Rebuild { features, .. } => {
                    drop(value.number().map(|number| feature_keys::set_in(features, *own, number)))
                }
                _ => {}
            }
        }
        vec![event]
    }

    /// Checks that the compared roads can have these settings too.
    pub fn check_compared_roads(&self) -> Result<()> {
        let checked = self.compared_roads().and_then(|roads| roads.iter().try_for_each(Self::check_road));
        checked.map_err(|error| error.within(Place::ComparedRoad))
    }
}
