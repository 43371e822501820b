//! Sentences for the faults of networks.

use super::quoted;
use crate::fault::NetworkFault;

pub fn of_network(fault: &NetworkFault) -> String {
    use NetworkFault::*;
    match fault {
        TooLarge { what, count, limit } => {
            let cure = if *what == "cells" { "Lower `cells`, or take fewer links" } else { "Take a part of it" };
            format!("the network has {count:.0} {what}, but the limit is {limit}. {cure}")
        }
        BadName { name, longest } => format!("{} is no name. Give it 1 to {longest} characters, and no control character", quoted(name)),
        Duplicate => "two links have this name. Rename one".into(),
        Unreachable => "no traffic can reach it from an entrance. Connect it, or remove it".into(),
        EmptyLoop => "no traffic can reach it, since the network has no entrance and starts empty. Add an entrance, or raise `density_per_km`".into(),
        Shares { node, sum } => format!(
            "the shares of the links that leave {} add up to {}, and not to 1. Change one, or leave one out so that it takes the rest",
            quoted(node), (sum * 1e6).round() / 1e6
        ),
        NotAnEntrance { field, node } => format!("it has `{field}`, but other links feed it at {}. Remove that, or add an entrance that ends there", quoted(node)),
        NothingToShare { node } => format!("it has a `share`, but no link arrives at {}. Give it `inflow_per_h` instead", quoted(node)),
        UnknownLink { typed, nearest } => format!("there is no link {}. The nearest is {}", quoted(typed), quoted(nearest)),
        UnknownNode { typed } => format!("no link starts or ends at {}. Correct the name, or remove its position", quoted(typed)),
        UnknownField { typed, nearest } => format!("{} is not a key. Write a link's name and its field, as in `links.west.{nearest}`", quoted(typed)),
        NoRoute { from, to } => format!("no way leads from link {} to link {}. Choose one that lies downstream", quoted(from), quoted(to)),
        FeaturesOutsideLinks => "in a network, features belong to links. Move them into a link's `features`".into(),
        NeedsLink => "in a network it must name its link. Write it as `On(link: \"west\", event: …)`".into(),
        NeedsNetwork => "this needs a network, and the scenario has no `links`. Start from one, such as the preset `merge`".into(),
        NotOnALink => "`On` takes a `Rebuild`, a `Brake` or a painting. For a link's number, use `Set` with a key such as `links.west.share`".into(),
        UnsupportedModel { model } => format!("the {model} model does not support networks. Choose a fluid model"),
        ExplicitLanes => "networks have averaged lanes only. Set `lane_model` to \"averaged\"".into(),
        MissingTable { name } => format!("there is no {name}. A GMNS network is a folder with node.csv and link.csv"),
        MissingColumn { name } => format!("its header has no column `{name}`, which GMNS requires. Add it"),
        BadCell { column, cell } => format!("`{column}` is {}, which GMNS does not allow there. Correct it", quoted(cell)),
        UnknownUnit { what, written } => {
            format!("{} is no unit of {what}. Use {}", quoted(written), if *what == "speed" { "kmh or mph" } else { "m, km, ft or mi" })
        }
        UnstatedUnits => "the files do not say in which units lengths and speeds are".into(),
        UnlikelyLengths { unit, ratio } => format!(
            "in {}, the links would be {ratio:.4} times as long as their nodes are apart. Check the unit of length", quoted(unit)
        ),
        NoRoads => "no link is left that motor traffic can reach and use. Check `allowed_uses`, `lanes` and the chosen types".into(),
    }
}
