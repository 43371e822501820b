//! The picture of a network: links coloured by speed, vehicles on them, names and signs.

use super::{Atlas, Viewport};
use crate::chart::colours::{ColourScale, NOTHING, Palette};
use crate::chart::picture::{Mark, Picture};
use crate::chart::ranges::Ranges;
use crate::chart::road::{DARK, Sheet, sign};
use crate::chart::space_time::colour_of;
use crate::chart::ticks::round_step;
use crate::chart::{Chart, Ink, Point, Rgba, Scale};
use crate::language::{say, tr};
use crate::road::Lamp;
use crate::sim::{Field, Overview, Snapshot};
use crate::units::{KM, PER_H};
use std::sync::Arc;

/// The widths of the map's lines are in points.
const BAND: f64 = 4.0;
/// Lighter than that of the road, since these cars are too small for a rim.
const ASPHALT: Rgba = [123, 123, 123, 255];
const CAR_LENGTH: f64 = 7.0;
/// Shorter links have no name and no signs.
const NAMED_LENGTH: f64 = 50.0;
/// Shorter links have no arrow for their direction.
const ARROWED_LENGTH: f64 = 30.0;
/// More names than this would hide a map with trips. They appear as the user zooms in.
const MOST_NAMED: usize = 30;
/// Names keep clear of thin links too, unless there are more to look through than this.
const MOST_AVOIDED: usize = 1000;

#[derive(Clone)]
pub struct MapScene {
    pub network: Arc<Overview>,
    /// The road along its route.
    pub route: Arc<Snapshot>,
    pub clock: f64,
    pub ranges: Ranges,
    pub viewport: Viewport,
    pub drives_left: bool,
    /// A link and a node that the user has chosen, and a node with the point to which it is being dragged.
    pub chosen: Option<usize>,
    pub chosen_node: Option<usize>,
    pub dragged: Option<(usize, Point)>,
}

fn short(name: &str) -> String {
    if name.chars().count() > 18 { name.chars().take(17).chain(['…']).collect() } else { name.to_owned() }
}

impl MapScene {
    pub fn chart(&self) -> Chart {
        let scene = self.clone();
        Chart {
            name: tr("Map"),
            picture: Some(Picture(Arc::new(move |size, is_dark| scene.draw(size, is_dark)))),
            ..Chart::default()
        }
    }

    pub fn atlas(&self, size: Point) -> Atlas {
        let mut atlas = Atlas::new(&self.network, size, self.viewport);
        self.dragged.into_iter().for_each(|(node, point)| atlas.points[node] = point);
        atlas
    }

    /// Traffic keeps to one side of the line between two nodes, so that both directions have room.
    fn side(&self) -> f64 {
        if self.drives_left { -1.0 } else { 1.0 }
    }

    fn lane_width(&self, atlas: &Atlas) -> f64 {
        let mean_length = (0..self.network.shares.len()).map(|link| atlas.length(link)).sum::<f64>()
            / self.network.shares.len() as f64;
        let links = &self.network.settings.links;
        let mean_lanes = links.iter().map(|link| f64::from(link.lanes)).sum::<f64>() / links.len() as f64;
        (mean_length / (6.0 * mean_lanes).max(16.0)).clamp(0.5, 7.0)
    }

    /// The link under a point, and the share of its length there.
    pub fn link_at(&self, atlas: &Atlas, point: Point) -> Option<(usize, f64)> {
        let lane_width = self.lane_width(atlas);
        atlas.link_at(point, 16.0, |link| {
            0.5 * self.side() * lane_width * f64::from(self.network.settings.links[link].lanes)
        })
    }

    /// How many vehicles each drawn one stands for.
    fn every(&self, atlas: &Atlas) -> f64 {
        let (network, links) = (&self.network, 0..self.network.shares.len());
        let scale = links.clone().map(|link| atlas.length(link)).sum::<f64>()
            / links.map(|link| network.graph.length(link)).sum::<f64>();
        (CAR_LENGTH / (scale * network.settings.mean_length())).ceil().max(1.0)
    }

    fn draw_vehicles(
        &self,
        sheet: &mut Sheet,
        atlas: &Atlas,
        link: usize,
        [lane_width, every]: [f64; 2],
        colour: &impl Fn([f32; 3]) -> Rgba,
    ) {
        let traffic = &self.network.links[link];
        let (length, half) = (self.network.graph.length(link), 0.45 * CAR_LENGTH / atlas.length(link));
        let (mut count, width) = (traffic.passed[0] / every - 0.5, length / traffic.cells.len() as f64);
        for (index, &(point @ [density, speed, _], lanes)) in traffic.cells.iter().enumerate() {
            let inside = f64::from(density * lanes) * width / every;
            for number in (count - inside).floor() as i64 + 1..=count.floor() as i64 {
                let position = (index as f64 + (count - number as f64) / inside) * width
                    - f64::from(speed) * (self.route.time - self.clock).clamp(0.0, 1.0);
                let aside = self.side() * (BAND + (number.rem_euclid(lanes.round() as i64) as f64 + 0.5) * lane_width);
                let ends =
                    [-half, half].map(|offset| atlas.at(link, (position / length + offset).clamp(0.0, 1.0), aside));
                sheet.marks.push(Mark::Bar(ends, 0.72 * lane_width, colour(point)));
            }
            count -= inside;
        }
    }

    fn draw_link(
        &self,
        sheet: &mut Sheet,
        atlas: &Atlas,
        link: usize,
        lane_width: f64,
        colour: &impl Fn([f32; 3]) -> Rgba,
    ) {
        let cells = &self.network.links[link].cells;
        let count = ((atlas.length(link) / 4.0).ceil() as usize).clamp(1, cells.len().max(16));
        let (share, cell) = (
            |step: usize| step as f64 / count as f64,
            |step: usize| cells[((2 * step + 1) * cells.len() / (2 * count)).min(cells.len() - 1)],
        );
        let at = |step: usize, aside: f64| atlas.at(link, share(step), self.side() * aside);
        let edge = |step: usize| BAND + lane_width * f64::from(cell(step).1);
        let gridlock = self.network.gridlock.as_ref().filter(|own| own.until.is_none());
        let halo = if self.chosen == Some(link) {
            Some(Ink::Orange)
        } else if gridlock.is_some_and(|own| own.links.contains(&link)) {
            Some(Ink::Alarm)
        } else {
            self.network.route.contains(&link).then_some(Ink::Blue)
        };
        sheet.marks.extend(
            halo.map(|ink| {
                Mark::Path((0..=count).map(|step| at(step, edge(step) + 2.0)).collect(), 2.5, sheet.ink(ink))
            }),
        );
        if lane_width > 2.0 {
            sheet
                .marks
                .push(Mark::Ribbon((0..=count).map(|step| [at(step, BAND), at(step, edge(step))]).collect(), ASPHALT));
        }
        (0..=count)
            .step_by(2)
            .filter(|_| lane_width > 2.0 || self.network.links.len() <= MOST_AVOIDED)
            .for_each(|step| sheet.reserve(at(step, 0.5 * edge(step)), [0.5 * edge(step); 2]));
        if lane_width > 2.0 && atlas.length(link) > ARROWED_LENGTH {
            let (place, reach) = (0.8, 5.0 / atlas.length(link));
            let corner = |along: f64, aside: f64| {
                atlas.at(link, place + along * reach, self.side() * (edge(4 * count / 5) + 9.0 + aside))
            };
            let head = vec![corner(-1.0, -4.0), corner(1.0, 0.0), corner(-1.0, 4.0)];
            sheet.marks.push(Mark::Bar([corner(-2.6, 0.0), corner(-0.8, 0.0)], 1.6, sheet.ink(Ink::Faint)));
            sheet.marks.push(Mark::Polygon(head, sheet.ink(Ink::Faint)));
            sheet.reserve(corner(-0.5, 0.0), [6.0; 2]);
        }
        for step in 0..count {
            let ends = [share(step), share(step + 1) + 0.6 / atlas.length(link).max(1.0)]
                .map(|share| atlas.at(link, share, self.side() * 0.5 * BAND));
            sheet.marks.push(Mark::Bar(ends, BAND, colour(cell(step).0)));
        }
    }

    fn name_link(&self, sheet: &mut Sheet, atlas: &Atlas, link: usize, lane_width: f64) {
        let (network, plan) = (&self.network, &self.network.settings.links[link]);
        let outside = self.side() * (BAND + lane_width * f64::from(plan.lanes) + 15.0);
        for feature in plan.features.iter() {
            sign(sheet, atlas.at(link, feature.span_km().0 / plan.km, outside), feature, self.clock);
        }
        let text =
            short(&plan.name) + ": " + &say!("{flow:.0}/h in all", flow = network.links[link].throughput / PER_H);
        let reach = [8.0 + 3.8 * text.chars().count() as f64, 13.0];
        let beside = |(share, is_outside): (f64, bool)| {
            let (edge, away) =
                if is_outside { (outside - 15.0 * self.side(), self.side()) } else { (0.0, -self.side()) };
            let [on, off] = [edge, edge + away].map(|aside| atlas.at(link, share, aside));
            [0, 1].map(|axis| on[axis] + (off[axis] - on[axis]) * reach[axis] * 1.25)
        };
        sheet.label_at_one_of(
            [0.5, 0.75, 0.25, 1.0, 0.0].into_iter().flat_map(|share| [(share, false), (share, true)]).map(beside),
            Ink::Plain,
            text,
        );
        let waiting = network.links[link].waiting;
        if network.graph.before(link).is_empty() && !network.graph.nodes[network.graph.spans[link].from].is_origin {
            let (text, ink) = if waiting < 0.5 {
                (tr("in").to_owned(), Ink::Plain)
            } else {
                (say!("{waiting:.0} wait", waiting), Ink::Alarm)
            };
            let ([x, y], before) =
                (atlas.at(link, 0.0, 0.0), atlas.at(link, -(16.0 + 3.8 * text.len() as f64) / atlas.length(link), 0.0));
            sheet.label_at_one_of([before, [x, y - 16.0], [x, y + 30.0]], ink, text);
        }
    }

    /// Each link's lamp stands at its end.
    fn draw_lamps(&self, sheet: &mut Sheet, atlas: &Atlas, link: usize, lane_width: f64) {
        let Overview { graph, settings, .. } = &*self.network;
        let Some(signal) = graph.nodes[graph.spans[link].to].signal else { return };
        let plan = &settings.links[link];
        let ink = match settings.signals[signal].lamp(&plan.name, self.clock) {
            Lamp::Green => Ink::Green,
            Lamp::Amber => Ink::Orange,
            Lamp::Red => Ink::Alarm,
        };
        let (edge, radius) = (BAND + lane_width * f64::from(plan.lanes), (0.7 * lane_width).max(2.5));
        let at = |aside: f64| atlas.at(link, 1.0 - ((edge + 8.0) / atlas.length(link)).min(0.3), self.side() * aside);
        // The bar across the road tells a stop without the colours.
        sheet
            .marks
            .extend((ink != Ink::Green).then(|| Mark::Bar([at(0.0), at(edge + radius)], 0.6 * radius, sheet.ink(ink))));
        sheet.marks.push(Mark::Disc(at(edge + 2.0 + radius), radius, sheet.ink(ink)));
        sheet.reserve(at(edge + 2.0 + radius), [radius; 2]);
    }

    /// Names the origins with those who wait there, the destinations and the signals.
    fn name_terminals(&self, sheet: &mut Sheet, atlas: &Atlas) {
        let Overview { graph, waiting, .. } = &*self.network;
        let terminals = graph
            .nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| node.is_origin || node.is_destination || node.signal.is_some());
        let shown: Vec<_> = terminals.filter(|&(index, _)| sheet.holds(atlas.points[index])).collect();
        for &(index, node) in shown.iter().filter(|_| shown.len() <= MOST_NAMED) {
            let (text, ink) = match waiting[index] {
                waiting if waiting < 0.5 => (short(&node.name), Ink::Blue),
                waiting => (short(&node.name) + ": " + &say!("{waiting:.0} wait", waiting), Ink::Alarm),
            };
            let ([x, y], reach) = (atlas.points[index], 14.0 + 3.8 * text.chars().count() as f64);
            sheet.label_at_one_of(
                [
                    [x, y - 18.0],
                    [x, y + 18.0],
                    [x - reach, y],
                    [x + reach, y],
                    [x, y - 30.0],
                    [x, y + 30.0],
                    [x - reach, y - 20.0],
                    [x + reach, y - 20.0],
                ],
                ink,
                text,
            );
        }
    }

    /// Of speed, or of the share that is bound for the chosen destination.
    fn colours(&self) -> ColourScale {
        match self.network.bound_shares.is_empty() {
            true => self.ranges.full_colours(Field::Speed),
            false => ColourScale::new(Scale::new("", (0.0, 1.0)), Palette::BrightToDark),
        }
    }

    fn draw_legend(&self, sheet: &mut Sheet, atlas: &Atlas, [width, height]: Point, every: Option<f64>) {
        let (colours, y) = (self.colours(), height - 9.0);
        for step in 0..32 {
            let x = 16.0 + 2.5 * f64::from(step);
            sheet.marks.push(Mark::Bar([[x, y], [x + 3.0, y]], 8.0, colours.at_share(f64::from(step) / 31.0)));
        }
        sheet.reserve([56.0, y], [40.0, 5.0]);
        sheet.label([7.0, y], Ink::Plain, "0".to_owned());
        let top = match &self.network.settings.network_view.destination {
            Some(node) => say!("100 % bound for {node}", node = short(node)),
            None => say!("{speed:.0} km/h", speed = colours.scale.range.1),
        };
        sheet.label([102.0 + 3.8 * top.chars().count() as f64, y], Ink::Plain, top);
        let km = round_step(50.0 / atlas.scale);
        sheet.marks.push(Mark::Bar(
            [[width - 6.0 - km * atlas.scale, y], [width - 6.0, y]],
            2.0,
            sheet.ink(Ink::Faint),
        ));
        sheet.label([width - 34.0 - km * atlas.scale, y], Ink::Faint, format!("{} km", (km * KM).round() / KM));
        every
            .filter(|&every| every > 1.0)
            .into_iter()
            .for_each(|every| sheet.label([0.5 * width, y], Ink::Faint, say!("1 car in {every} shown", every)));
    }

    fn draw(&self, size: Point, is_dark: bool) -> Vec<Mark> {
        let (atlas, mut sheet, scale) = (self.atlas(size), Sheet::new(size, is_dark), self.colours());
        let (lane_width, every, colour) =
            (self.lane_width(&atlas), self.every(&atlas), colour_of(&self.route, Field::Speed, &scale));
        let colour_on = |link: usize| {
            let (bound, colour, scale) = (self.network.bound_shares.get(link), &colour, &scale);
            move |point: [f32; 3]| {
                bound.map_or_else(|| colour(point), |share| scale.at_share(share.unwrap_or(f64::NAN)))
            }
        };
        let is_in_sight = |&link: &usize| {
            let (middle, reach) = (atlas.at(link, 0.5, 0.0), 0.5 * atlas.length(link) + 40.0);
            (0..2).all(|axis| (-reach..size[axis] + reach).contains(&middle[axis]))
        };
        let shown: Vec<usize> = (0..self.network.shares.len()).filter(is_in_sight).collect();
        shown.iter().for_each(|&link| self.draw_link(&mut sheet, &atlas, link, lane_width, &colour_on(link)));
        for &link in shown.iter().filter(|&&link| lane_width > 2.0 && atlas.length(link) > CAR_LENGTH) {
            self.draw_vehicles(&mut sheet, &atlas, link, [lane_width, every], &colour_on(link));
        }
        for &point in atlas.points.iter().filter(|_| lane_width > 2.0) {
            sheet.marks.extend([
                Mark::Disc(point, 0.8 * lane_width, if is_dark { NOTHING } else { DARK }),
                Mark::Disc(point, 0.5 * lane_width, [255; 4]),
            ]);
        }
        shown.iter().for_each(|&link| self.draw_lamps(&mut sheet, &atlas, link, lane_width));
        let chosen = self.chosen_node.and_then(|node| atlas.points.get(node));
        sheet.marks.extend(chosen.map(|&point| Mark::Disc(point, lane_width.max(5.0), sheet.ink(Ink::Orange))));
        self.draw_legend(&mut sheet, &atlas, size, (lane_width > 2.0).then_some(every));
        self.name_terminals(&mut sheet, &atlas);
        let is_named = |&&link: &&usize| {
            atlas.length(link) > NAMED_LENGTH && (0.0..size[0]).contains(&atlas.at(link, 0.5, 0.0)[0])
        };
        // Among many links, the names of the origins and the destinations matter more.
        let most = if self.network.trips.is_empty() || shown.len() <= MOST_NAMED { 100 } else { 0 };
        shown.iter().filter(is_named).take(most).for_each(|&link| self.name_link(&mut sheet, &atlas, link, lane_width));
        sheet.marks
    }
}
