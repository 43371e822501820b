//! Cuts the links into uniform segments, and gives each joint between them the longest step that they allow.

use super::fittings::FittedLink;
use crate::fault::{NetworkFault, Result, refuse};
use crate::model::Triangle;
use crate::road::{Feature, Graph, Road, Stretch};
use crate::scenario::Scenario;
use crate::sim::Snapshot;
use crate::solver::transmission::{LONGEST_STEP, Shape};
use std::ops::Range;

const MOST_COUNTS: usize = 100_000_000;

#[derive(PartialEq)]
pub struct Piece {
    pub link: usize,
    /// On its link.
    pub first_cell: usize,
    pub shape: Shape,
    /// Those of the joints at its ends.
    pub steps: [f64; 2],
}

/// A node, or a cut within a link.
#[derive(Default, PartialEq)]
pub struct Joint {
    pub node: Option<usize>,
    /// Segments.
    pub arriving: Vec<usize>,
    pub leaving: Vec<usize>,
    /// Each entry that feeds it: the place of its link in `leaving`, and its place on that link's road.
    pub entries: Vec<[usize; 2]>,
    /// The places of its off-ramps on the road.
    pub exits: Vec<usize>,
}

#[derive(PartialEq)]
pub struct Layout {
    /// By segment.
    pub pieces: Vec<Piece>,
    /// By link.
    pub segments: Vec<Range<usize>>,
    pub joints: Vec<Joint>,
    /// Each step, from the longest, with the joints that take it.
    pub levels: Vec<(f64, Vec<usize>)>,
}

/// A ramp has no length here. It lies at its middle.
fn face_of(ramp: &Stretch, road: &Road) -> usize {
    ramp.cells.start.midpoint(ramp.cells.end).clamp(1, road.cells() - 1)
}

/// The faces at which anything changes or acts, with the two ends.
fn cuts(Snapshot { road, settings, .. }: &Snapshot) -> Vec<usize> {
    let kind = |cell: usize| [road.lanes[cell], road.desired_speed[cell], road.unlimited_speeds[0][cell]];
    let mut faces: Vec<usize> = (1..road.cells()).filter(|&face| kind(face - 1) != kind(face)).collect();
    faces.extend(road.gates.iter().map(|gate| gate.face).chain(road.ramps().map(|ramp| face_of(ramp, road))));
    for feature in settings.features.iter().filter(|feature| matches!(feature, Feature::SlowVehicle { .. })) {
        let [first, last] = <[f64; 2]>::from(feature.span_km()).map(|km| road.cell_at(km * crate::units::KM));
        faces.extend(first..=last + 1);
    }
    faces.extend([0, road.cells()]);
    faces.sort_unstable();
    faces.dedup();
    faces
}

impl Layout {
    /// `fitted` is in the order of the links.
    pub fn new(settings: &Scenario, graph: &Graph, fitted: &[FittedLink]) -> Result<Self> {
        let fitting =
            |link: usize| fitted.binary_search_by_key(&link, |own| own.link).ok().map(|place| &fitted[place].now);
        let mut layout = Self { pieces: Vec::new(), segments: Vec::new(), joints: Vec::new(), levels: Vec::new() };
        let usual = Triangle::of(&settings.parameters());
        for (link, span) in graph.spans.iter().enumerate() {
            let (first, own) = (layout.pieces.len(), settings.links.get(link).filter(|plan| plan.has_own_diagram()));
            let triangle = own.map_or(usual, |plan| Triangle::of(&settings.on_link(plan).parameters()));
            match fitting(link) {
                Some(now) => layout.cut(link, now, triangle),
                None => {
                    let (length, lanes) = (graph.length(link), settings.links[link].lanes.into());
                    let shape = Shape {
                        length,
                        lanes,
                        triangle,
                        unlimited_speed: triangle.free_speed,
                        cells: span.cells.len(),
                    };
                    layout.pieces.push(Piece { link, first_cell: 0, shape, steps: [0.0; 2] });
                }
            }
            layout.segments.push(first..layout.pieces.len());
        }
        for (index, node) in graph.nodes.iter().enumerate() {
            let entrances = node
                .leaving
                .iter()
                .enumerate()
                .filter(|&(_, &link)| node.arriving.is_empty() && fitting(link).is_some());
            layout.joints.push(Joint {
                node: Some(index),
                arriving: node.arriving.iter().map(|&link| layout.segments[link].end - 1).collect(),
                leaving: node.leaving.iter().map(|&link| layout.segments[link].start).collect(),
                entries: entrances.map(|(way, _)| [way, 0]).collect(),
                exits: Vec::new(),
            });
        }
        // Whatever changes from second to second needs steps of a second. So does the count of the vehicles in the network.
        layout.choose_steps(|node| {
            let node = &graph.nodes[node];
            let goes_on = |&link: &usize| node.leaving.iter().any(|&next| graph.allows(link, next));
            !(node.is_origin || node.is_destination || node.signal.is_some())
                && node.arriving.iter().all(goes_on)
                && node.arriving.iter().chain(&node.leaving).all(|&link| fitting(link).is_none())
        });
        if layout.size() > MOST_COUNTS {
            refuse!(NetworkFault::TooManyCounts { limit: MOST_COUNTS });
        }
        Ok(layout)
    }

    pub fn size(&self) -> usize {
        self.pieces.iter().map(|piece| piece.shape.size(piece.steps)).sum()
    }

    fn cut(&mut self, link: usize, now: &Snapshot, triangle: Triangle) {
        let road = &now.road;
        for ends in cuts(now).windows(2) {
            let (face, cells, segment) = (ends[0], ends[1] - ends[0], self.pieces.len());
            let shape = Shape {
                length: cells as f64 * road.cell_width,
                lanes: road.lanes[face],
                triangle: triangle.with_free_speed(road.desired_speed[face]),
                unlimited_speed: road.unlimited_speeds[0][face],
                cells,
            };
            self.pieces.push(Piece { link, first_cell: face, shape, steps: [0.0; 2] });
            if face > 0 {
                let entries =
                    (1..road.entries.len()).filter(|&entry| face_of(&road.entries[entry].stretch, road) == face);
                self.joints.push(Joint {
                    node: None,
                    arriving: vec![segment - 1],
                    leaving: vec![segment],
                    entries: entries.map(|entry| [0, entry]).collect(),
                    exits: (0..road.exits.len())
                        .filter(|&exit| face_of(&road.exits[exit].stretch, road) == face)
                        .collect(),
                });
            }
        }
    }

    /// No wave may cross a segment within a step. A node that `is_steady` takes long steps, if each of its links takes two.
    fn choose_steps(&mut self, is_steady: impl Fn(usize) -> bool) {
        for (index, joint) in self.joints.iter().enumerate() {
            let times =
                joint.arriving.iter().chain(&joint.leaving).flat_map(|&own| self.pieces[own].shape.crossing_times());
            let (shortest, mut step) = (times.fold(f64::INFINITY, f64::min), 1.0);
            while step > shortest {
                step *= 0.5;
            }
            let long = [LONGEST_STEP, 0.5 * LONGEST_STEP].into_iter().find(|long| shortest >= 2.0 * long);
            let step = long.filter(|_| joint.node.is_some_and(&is_steady)).unwrap_or(step);
            joint.arriving.iter().for_each(|&own| self.pieces[own].steps[1] = step);
            joint.leaving.iter().for_each(|&own| self.pieces[own].steps[0] = step);
            match self.levels.binary_search_by(|level| step.total_cmp(&level.0)) {
                Ok(level) => self.levels[level].1.push(index),
                Err(level) => self.levels.insert(level, (step, vec![index])),
            }
        }
    }
}
