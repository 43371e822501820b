//! The keys of route choice and of trips.

use crate::key::{Key, Need, keys};

const INFORMED: Need =
    Need { key: Key::INFORMED_SHARE, is_met: |share| share.number() != Some(0.0), otherwise: "no driver is informed" };

keys! {
    list CHOICE_KEYS;
    INFORMED_SHARE "informed_share" "Informed drivers" "" One, Demand, number(0.0, (0.0, 1.0), (0.0, 1.0), 2),
        "In a network: the part of the drivers who choose their route by travel times. The others keep to the links' shares, or to the quickest free route.";
    INFORMATION_DELAY "information_delay_s" "Information delay" "" Second, Demand, number(60.0, (0.0, 1800.0), (0.0, 900.0), 0) => INFORMED,
        "How old the travel times are that informed drivers go by. A long delay makes the routes oscillate.";
    INDIFFERENCE "indifference_s" "Indifference" "" Second, Demand, number(30.0, (0.1, 3600.0), (1.0, 300.0), 0) => INFORMED,
        "A route that is slower by this much is chosen e times less often, or on trips with a destination not at all.";
    ORIGIN_METER "origin_meter_per_h" "Meter at each origin" "" PerHour, Demand, number(1e6, (0.0, 1e6), (0.0, 1800.0), 0),
        "With `demand`: the most vehicles an hour that each origin lets in. The others wait there.";
}
