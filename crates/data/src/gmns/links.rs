//! The rows of `link.csv`.

use super::omitted::Omitted;
use super::places::{Places, Point};
use super::table::{Row, Table};
use crate::fault::{Omission, Result};
use std::collections::{HashMap, HashSet};

const MOTOR_USES: &str = "all auto car cars c sov hov2 hov3 hov3+ truck motor_vehicle";

/// One direction of a row. Its numbers are in the file's units, and `None` where it has none.
#[derive(Clone)]
pub struct Found {
    pub name: String,
    /// Its `link_id`, which both directions have.
    pub id: String,
    pub ends: [String; 2],
    /// Its facility type in lower case. That of a ramp ends in `_link`.
    pub kind: String,
    pub length: Option<f64>,
    pub lanes: Option<f64>,
    pub speed: Option<f64>,
    pub capacity: Option<f64>,
    pub shape: Vec<Point>,
}

/// The names of the uses that are motor traffic, in lower case.
pub struct MotorUses(HashSet<String>);

impl MotorUses {
    /// `groups` is `use_group.csv`. A group may name others.
    pub fn new(groups: Option<&Table>) -> Self {
        let mut uses = Self(MOTOR_USES.split(' ').map(str::to_owned).collect());
        loop {
            let rows = groups.iter().flat_map(|table| table.rows());
            let named = rows
                .filter(|row| row.text("uses").is_some_and(|own| uses.has_one(own)))
                .filter_map(|row| row.text("use_group"));
            let (known, found): (usize, Vec<String>) = (uses.0.len(), named.map(str::to_lowercase).collect());
            uses.0.extend(found);
            if uses.0.len() == known {
                return uses;
            }
        }
    }

    fn has_one(&self, list: &str) -> bool {
        list.split([',', ';']).any(|name| self.0.contains(&name.trim().to_lowercase()))
    }

    pub fn may_use(&self, row: &Row<'_>) -> bool {
        row.text("allowed_uses").is_none_or(|uses| self.has_one(uses))
    }
}

pub struct LinkReader<'a> {
    pub places: &'a Places<'a>,
    pub uses: &'a MotorUses,
    /// The facility types to keep. Without any, all are.
    pub types: &'a [String],
    /// `geometry.csv`, by id.
    pub geometries: HashMap<&'a str, &'a str>,
}

impl LinkReader<'_> {
    pub fn read(&self, table: &Table, omitted: &mut Omitted) -> Result<Vec<Found>> {
        let (mut all, mut names) = (Vec::new(), HashSet::new());
        for row in table.rows() {
            let kind = row.text("facility_type").or(row.text("link_type_name")).unwrap_or_default().to_lowercase();
            let id = row.id("link_id").unwrap_or_default();
            if !self.types.is_empty() && !self.types.iter().any(|wanted| wanted.eq_ignore_ascii_case(&kind)) {
                omitted.note(Omission::OtherType, id);
            } else if !self.uses.may_use(&row) || row.number("lanes")? == Some(0.0) {
                omitted.note(Omission::NotForCars, id);
            } else {
                for mut link in self.directions(&row, id, kind, omitted)? {
                    if id.is_empty() || !names.insert(link.name.clone()) {
                        let stem = link.ends.join("-");
                        let mut others =
                            std::iter::once(stem.clone()).chain((all.len()..).map(|number| format!("{stem}-{number}")));
                        link.name = others.find(|name| names.insert(name.clone())).unwrap_or(stem);
                        omitted.note(Omission::Name, &link.name);
                    }
                    all.push(link);
                }
            }
        }
        Ok(all)
    }

    fn directions(&self, row: &Row<'_>, id: &str, kind: String, omitted: &mut Omitted) -> Result<Vec<Found>> {
        let node = |column: &'static str| {
            row.id(column)
                .ok()
                .filter(|id| self.places.nodes.contains_key(id))
                .map(str::to_owned)
                .ok_or_else(|| row.bad(column))
        };
        let measure = |column: &'static str| match row.number(column)? {
            Some(value) if value < 0.0 => Err(row.bad(column)),
            value => Ok(value),
        };
        let ends = [node("from_node_id")?, node("to_node_id")?];
        let geometry = row.text("geometry").or_else(|| self.geometries.get(row.id("geometry_id").ok()?).copied());
        let shape = geometry.map(|text| self.places.shape(text, ends.each_ref().map(|end| self.places.nodes[&**end])));
        if shape == Some(None) {
            omitted.note(Omission::Shape, id);
        }
        let link = Found {
            name: id.to_owned(),
            id: id.to_owned(),
            kind: if row.flag("is_link") == Some(true) { kind + "_link" } else { kind },
            length: measure("length")?,
            lanes: measure("lanes")?,
            speed: measure("free_speed")?.filter(|&speed| speed > 0.0),
            capacity: measure("capacity")?.filter(|&capacity| capacity > 0.0),
            shape: shape.flatten().unwrap_or_default(),
            ends,
        };
        let is_directed =
            row.text("directed").map_or(Some(true), |_| row.flag("directed")).ok_or_else(|| row.bad("directed"))?;
        let back = (!is_directed).then(|| {
            let mut back = Found { name: format!("{id}-back"), ..link.clone() };
            back.ends.reverse();
            back.shape.reverse();
            back
        });
        Ok(std::iter::once(link).chain(back).collect())
    }
}
