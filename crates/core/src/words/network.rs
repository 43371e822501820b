//! Sentences for the faults of networks.

use super::quoted;
use crate::fault::NetworkFault;
use crate::language::{say, tr};
use crate::scenario::MOST_LINKS;

pub fn of_network(fault: &NetworkFault) -> String {
    use NetworkFault::*;
    match fault {
        TooLarge { what, count, limit } => {
            let cure = match *what {
                "cells" => tr("Lower `cells`, or take fewer links"),
                "links" if *limit == MOST_LINKS => tr("Take a part of it, or solve `lwr` by link transmission, which takes ten times as many"),
                _ => tr("Take a part of it"),
            };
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
        NoSuchNode { typed, nearest } => say!("there is no node {typed}. The nearest is {nearest}", typed = quoted(typed), nearest = quoted(nearest)),
        UnknownForm { typed, forms } => say!("{typed} is not a key. Write it as `{forms}`, where N counts from 1", typed = quoted(typed), forms = forms.join("`, `")),
        NoSuchPart { key } => say!("the scenario has nothing that {key} could set. Check its number and its node", key = quoted(key)),
        NoTurn { from, to } => say!("link {to} does not start where link {from} ends. Name two links that meet", from = quoted(from), to = quoted(to)),
        TurnIntoClosed { link } => say!("it sends traffic into link {link}, which a share of 0 closes. Open the link, or change the turn", link = quoted(link)),
        StatedTwice => tr("the list has another entry for the same place. Remove one").into(),
        TurnShares { sum } => say!("the shares of its turns add up to {sum}, and not to 1. Change one, or leave one out so that it takes the rest", sum = (sum * 1e6).round() / 1e6),
        EmptySignal { most } => say!("a signal needs 1 to {most} phases, and a link that arrives at its node. Add them, or remove the signal", most),
        NotAtSignal { link, node, nearest } => say!("no link {link} arrives at {node}. Give green to one that does, such as {nearest}", link = quoted(link), node = quoted(node), nearest = quoted(nearest)),
        NeverGreen { link } => say!("link {link} would never get green. Add it to a phase, or to all if it need not stop", link = quoted(link)),
        RoundTrip { node } => say!("these trips start and end at {node}. Choose two different nodes", node = quoted(node)),
        NoWay { from, to } => say!("the destination {to} cannot be reached from {from}. Add a link, lift a ban, or open a link whose share is 0", from = quoted(from), to = quoted(to)),
        NoDestination { node } => say!("no trips end at {node}. Name a node that stands under `to` in `demand`", node = quoted(node)),
        TooManyCounts { limit } => say!("link transmission would have to keep more than {limit} counts, since waves take so long to cross the links. Raise the lowest capacities, or lengthen the shortest links", limit),
        RampWithTrips => tr("with trips, a ramp cannot be a feature, since its vehicles need a node. Remove it, and make it a link of its own").into(),
        DensityWithTrips => tr("with trips, the density cannot be changed during a run, since vehicles on a trip would be lost. Change the flow of the trips").into(),
        NeedsTriangle => tr("link transmission works only with the triangular diagram. Set `diagram` to \"triangular\", or choose another `scheme`").into(),
        SchemeFixedAtStart => tr("a run cannot change to link transmission or from it. Choose the model and the scheme at the start").into(),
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
        BadAmount { cell } => say!("{cell} is no number of trips. Give a matrix of zones, or a list with the columns o_zone_id, d_zone_id and volume", cell = quoted(cell)),
        NoTrips => tr("it has no trips between two zones that a way connects. Give a matrix of zones, or a list with the columns o_zone_id, d_zone_id and volume, and mark each zone by `zone_id` in node.csv").into(),
        NoRoads => tr("no link is left that motor traffic can reach and use. Check `allowed_uses`, `lanes` and the chosen types").into(),
    }
}
