//! The turns that are not allowed.

use super::links::{Found, MotorUses};
use super::table::Table;
use crate::fault::Result;
use crate::road::{Graph, LinkPlan, Turn};
use std::collections::{HashMap, HashSet};

/// From one link into another, by their names.
pub struct Ban {
    pub node: String,
    pub from: String,
    pub to: String,
}

/// `movement.csv` lists the turns that exist. A link of which it says nothing keeps all of its own.
pub fn unlisted(table: &Table, uses: &MotorUses, links: &[Found], graph: &Graph) -> Result<Vec<Ban>> {
    let mut listed: HashMap<[&str; 2], HashSet<&str>> = HashMap::new();
    for row in table.rows() {
        let (ways, to) =
            (listed.entry([row.id("node_id")?, row.id("ib_link_id")?]).or_default(), row.id("ob_link_id")?);
        ways.extend(uses.may_use(&row).then_some(to));
    }
    let of_link = |(index, link): (usize, &Found)| {
        let ways = listed.get(&[&*link.ends[1], &*link.id]);
        let others = graph
            .after(index)
            .iter()
            .map(|&next| &links[next])
            .filter(|next| ways.is_some_and(|ways| !ways.contains(&*next.id)));
        others
            .map(|next| Ban { node: link.ends[1].clone(), from: link.name.clone(), to: next.name.clone() })
            .collect::<Vec<_>>()
    };
    Ok(links.iter().enumerate().flat_map(of_link).collect())
}

/// Those of `bans` whose links still meet at their node, and each turn that `is_banned`.
pub fn turns(
    links: &[LinkPlan],
    graph: &Graph,
    bans: &[Ban],
    is_banned: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<Turn>> {
    let bans: HashSet<[&String; 3]> = bans.iter().map(|ban| [&ban.node, &ban.from, &ban.to]).collect();
    let of_link = |(index, link): (usize, &LinkPlan)| {
        let banned = graph
            .after(index)
            .iter()
            .filter(|&&next| is_banned(index, next) || bans.contains(&[&link.to, &link.name, &links[next].name]));
        banned.map(|&next| Turn { from: link.name.clone(), to: links[next].name.clone(), share: 0.0 }).collect()
    };
    links.iter().enumerate().map(of_link).collect()
}
