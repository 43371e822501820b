//! Sentences for the faults of networks.

use super::quoted;
use crate::fault::NetworkFault;
use crate::language::{say, tr};

pub fn of_network(fault: &NetworkFault) -> String {
    use NetworkFault::*;
    match fault {
        TooLarge { what, count, limit } => {
            let cure = if *what == "cells" { tr("Lower `cells`, or take fewer links") } else { tr("Take a part of it") };
            say!("the network has {count:.0} {what}, but the limit is {limit}. {cure}", count, what = tr(what), limit, cure)
        }
        BadName { name, longest } => say!("{name} is no name. Give it 1 to {longest} characters, and no control character", longest, name = quoted(name)),
        Duplicate => tr("two links have this name. Rename one").into(),
        Unreachable => tr("no traffic can reach it from an entrance. Connect it, or remove it").into(),
        EmptyLoop => tr("no traffic can reach it, since the network has no entrance and starts empty. Add an entrance, or raise `density_per_km`").into(),
        Shares { node, sum } => say!("the shares of the links that leave {node} add up to {sum}, and not to 1. Change one, or leave one out so that it takes the rest", node = quoted(node), sum = (sum * 1e6).round() / 1e6),
        NotAnEntrance { field, node } => say!("it has `{field}`, but other links feed it at {node}. Remove that, or add an entrance that ends there", field, node = quoted(node)),
        NothingToShare { node } => say!("it has a `share`, but no link arrives at {node}. Give it `inflow_per_h` instead", node = quoted(node)),
        UnknownLink { typed, nearest } => say!("there is no link {typed}. The nearest is {nearest}", typed = quoted(typed), nearest = quoted(nearest)),
        UnknownNode { typed } => say!("no link starts or ends at {typed}. Correct the name, or remove its position", typed = quoted(typed)),
        UnknownField { typed, nearest } => say!("{typed} is not a key. Write a link's name and its field, as in `links.west.{nearest}`", nearest, typed = quoted(typed)),
        NoRoute { from, to } => say!("no way leads from link {from} to link {to}. Choose one that lies downstream", from = quoted(from), to = quoted(to)),
        FeaturesOutsideLinks => tr("in a network, features belong to links. Move them into a link's `features`").into(),
        NeedsLink => tr("in a network it must name its link. Write it as `On(link: \"west\", event: …)`").into(),
        NeedsNetwork => tr("this needs a network, and the scenario has no `links`. Start from one, such as the preset `merge`").into(),
        NotOnALink => tr("`On` takes a `Rebuild`, a `Brake` or a painting. For a link's number, use `Set` with a key such as `links.west.share`").into(),
        PartialRoute => tr("single vehicles, kinetic models and explicit lanes are shown on the whole road only. Remove `route`").into(),
        ExplicitLanes => tr("a network of several roads has averaged lanes only. Set `lane_model` to \"averaged\"").into(),
        MissingTable { name } => say!("there is no {name}. A GMNS network is a folder with node.csv and link.csv", name),
        MissingColumn { name } => say!("its header has no column `{name}`, which GMNS requires. Add it", name),
        BadCell { column, cell } => say!("`{column}` is {cell}, which GMNS does not allow there. Correct it", column, cell = quoted(cell)),
        UnknownUnit { what, written } => {
            say!("{written} is no unit of {what}. Use {units}", what = tr(what), written = quoted(written), units = if *what == "speed" { tr("kmh or mph") } else { tr("m, km, ft or mi") })
        }
        UnstatedUnits => tr("the files do not say in which units lengths and speeds are").into(),
        UnlikelyLengths { unit, ratio } => say!("in {unit}, the links would be {ratio:.4} times as long as their nodes are apart. Check the unit of length", ratio, unit = quoted(unit)),
        NoRoads => tr("no link is left that motor traffic can reach and use. Check `allowed_uses`, `lanes` and the chosen types").into(),
    }
}
