//! The units of a GMNS network. The specification fixes none, but leaves them to `config.csv`.

use super::links::Found;
use super::places::{Places, distance};
use super::road_types::look_like_mph;
use super::table::Table;
use crate::fault::{Fault, NetworkFault, Place, Remark, Result, refuse};
use crate::language::phrase;
use crate::stations::quantile;
use crate::units::{FOOT, HOUR, KM, KMH, MILE};
use std::ops::Range;

const LENGTHS: [(&str, f64); 4] = [
    ("m meter meters metre metres", 1.0),
    ("km kilometer kilometers kilometre kilometres", KM),
    ("ft foot feet", FOOT),
    ("mi mile miles", MILE),
];
const SPEEDS: [(&str, f64); 3] = [("kmh kph kmph km/h km/hr", KMH), ("mph mi/h", MILE / HOUR), ("m/s mps", 1.0)];
/// The usual names of coordinate systems in degrees.
const GEOGRAPHIC: [&str; 6] = ["4326", "4269", "4258", "wgs84", "wgs 84", "crs84"];
/// Of a link's length to the distance of its nodes. The second holds for units that the user has given.
const LIKELY_RATIOS: Range<f64> = 0.7..2.5;
const POSSIBLE_RATIOS: Range<f64> = 0.1..20.0;

#[derive(Clone)]
pub struct Units {
    pub length_name: String,
    pub length: f64,
    pub speed: f64,
}

impl Units {
    pub fn named(length: &str, speed: &str) -> Result<Self> {
        let find = |what: &'static str, written: &str, units: &[(&str, f64)]| {
            let found =
                units.iter().find(|unit| unit.0.split(' ').any(|name| name.eq_ignore_ascii_case(written.trim())));
            found.map(|unit| unit.1).ok_or_else(|| NetworkFault::UnknownUnit { what, written: written.to_owned() })
        };
        Ok(Self {
            length_name: length.to_owned(),
            length: find(phrase("length"), length, &LENGTHS)?,
            speed: find(phrase("speed"), speed, &SPEEDS)?,
        })
    }
}

/// What `config.csv` says. All of it is optional.
#[derive(Default)]
pub struct Config {
    length: Option<String>,
    speed: Option<String>,
    crs: Option<String>,
}

impl Config {
    pub fn read(text: &str) -> Self {
        let stated =
            |column: &'static str| Some(Table::parse(text, &[column]).ok()?.rows().next()?.text(column)?.to_owned());
        Self { length: stated("long_length"), speed: stated("speed"), crs: stated("crs").map(|crs| crs.to_lowercase()) }
    }

    pub fn is_geographic(&self) -> bool {
        self.crs.as_ref().is_some_and(|crs| GEOGRAPHIC.iter().any(|name| crs.contains(name)) && !crs.contains("utm"))
    }

    /// osm2gmns writes metres. Its speeds are km/h, but older versions left those of the map in mph.
    pub fn units(
        &self,
        chosen: Option<&Units>,
        is_osm: bool,
        links: &[Found],
        remarks: &mut Vec<Remark>,
    ) -> Result<Units> {
        let (length, speed, are_low) = (self.length.as_deref(), self.speed.as_deref(), look_like_mph(links));
        let units = match (chosen, length, speed) {
            (Some(units), ..) => return Ok(units.clone()),
            (_, Some(length), Some(speed)) => Units::named(length, speed),
            _ if is_osm => {
                let guess = if are_low { "mph" } else { "km/h" };
                let (length, speed) = (length.unwrap_or("m").to_owned(), speed.unwrap_or(guess).to_owned());
                let units = Units::named(&length, &speed);
                remarks.push(Remark::UnitsOfOsm2gmns { length, speed });
                units
            }
            _ => refuse!(NetworkFault::UnstatedUnits),
        };
        let units = units.map_err(|fault| fault.within(Place::File("config.csv".into())))?;
        remarks.extend((are_low && units.speed == KMH).then_some(Remark::SpeedsLookLikeMph));
        Ok(units)
    }

    /// Metres for each unit of the places, after a check of the links' lengths in metres against them.
    /// The places of a coordinate system on a plane are metres or feet. Without one they may be a mere drawing.
    pub fn scale_of(
        &self,
        places: &Places<'_>,
        links: &[Found],
        units: &Units,
        is_chosen: bool,
        remarks: &mut Vec<Remark>,
    ) -> Result<f64> {
        let ratio =
            |link: &Found| Some(link.length? / distance(places.nodes[&*link.ends[0]], places.nodes[&*link.ends[1]]));
        let ratio = quantile(links.iter().filter_map(ratio).filter(|ratio| ratio.is_finite() && *ratio > 0.0), 0.5);
        let possible: &[f64] = match () {
            () if places.are_degrees => &[1.0],
            () if self.crs.is_some() && !self.is_geographic() => &[1.0, FOOT],
            () => &[],
        };
        let Some(ratio) = ratio else {
            let missing =
                || Fault::from(NetworkFault::MissingColumn { name: "length" }).within(Place::File("link.csv".into()));
            return places.are_degrees.then_some(1.0).ok_or_else(missing);
        };
        match possible.iter().find(|&unit| LIKELY_RATIOS.contains(&(ratio / unit))) {
            Some(&unit) => return Ok(unit),
            None if possible.is_empty() => {}
            // Textbook networks have made-up lengths between real places.
            None if is_chosen && POSSIBLE_RATIOS.contains(&ratio) => remarks.push(Remark::LengthsDiffer { ratio }),
            None => refuse!(NetworkFault::UnlikelyLengths { unit: units.length_name.clone(), ratio }),
        }
        Ok(ratio)
    }
}
