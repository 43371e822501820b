//! The grid of speeds and desired speeds.

use super::Variant;
use crate::key::Key;
use crate::model::Parameters;
use std::ops::Range;

/// No class is ever quite empty, so that a wider spread can fill it again.
const LEAST_SHARE: f64 = 1e-30;

#[derive(Debug, PartialEq)]
pub struct Classes {
    pub variant: Variant,
    /// The number of nodes, from v = 0 to 2V₀.
    pub speeds: usize,
    pub spacing: f64,
    /// The rows of each desired speed: one for each node up to it, since nobody exceeds their wish.
    /// The models without desired speeds have one group, with all nodes.
    pub groups: Vec<Range<usize>>,
    /// By row: the traffic on an empty road.
    pub free_shares: Vec<f64>,
    /// The variance of the cut Gaussian, and so a little less than Θ₀.
    pub desired_variance: f64,
}

impl Classes {
    pub fn new(parameters: &Parameters, variant: Variant) -> Self {
        let (intervals, mean) = (parameters.values.si(Key::SPEED_CLASSES) as usize, parameters.desired_speed);
        let spacing = 2.0 * mean / intervals as f64;
        let has_wishes = variant == Variant::PaveriFontana;
        let count = (parameters.values.si(Key::DESIRED_CLASSES) as usize).min(intervals);
        // Mirrored, so that rounding leaves the mean at V₀.
        let wish = |class: usize| ((2 * class + 1) * intervals + count - 1) / (2 * count);
        let wishes =
            (0..count).map(|class| if 2 * class < count { wish(class) } else { intervals - wish(count - 1 - class) });
        let nodes: Vec<usize> = if has_wishes { wishes.collect() } else { (0..=intervals).collect() };

        let gaussian = |node: usize| {
            libm::exp(-(node as f64 * spacing - mean).powi(2) / (2.0 * parameters.desired_variance)).max(LEAST_SHARE)
        };
        // Each node stands for the speeds nearest to it.
        let edge = |index: usize| match index {
            0 => 0.0,
            _ if index == nodes.len() => intervals as f64,
            _ => 0.5 * (nodes[index - 1] + nodes[index]) as f64,
        };
        let weights: Vec<f64> =
            nodes.iter().enumerate().map(|(index, &node)| gaussian(node) * (edge(index + 1) - edge(index))).collect();
        let total: f64 = weights.iter().sum();
        let (mut groups, mut free_shares, mut desired_variance) = (Vec::new(), Vec::new(), 0.0);
        for (&node, weight) in nodes.iter().zip(weights) {
            if has_wishes {
                groups.push(free_shares.len()..free_shares.len() + node + 1);
                free_shares.resize(free_shares.len() + node, 0.0);
            }
            free_shares.push(weight / total);
            desired_variance += weight / total * (node as f64 * spacing - mean).powi(2);
        }
        if !has_wishes {
            groups.push(0..intervals + 1);
        }
        Self { variant, speeds: intervals + 1, spacing, groups, free_shares, desired_variance }
    }

    #[inline(always)]
    pub fn speed(&self, node: usize) -> f64 {
        node as f64 * self.spacing
    }

    /// The shares by row once every speed is `ratio` times as high, as far as wishes allow.
    pub fn scaled(&self, shares: &[f64], ratio: f64) -> Vec<f64> {
        let mut scaled = vec![0.0; shares.len()];
        for group in &self.groups {
            for (node, share) in shares[group.clone()].iter().enumerate() {
                let place = (node as f64 * ratio).min((group.len() - 1) as f64);
                scaled[group.start + place.floor() as usize] += share * (1.0 - place.fract());
                scaled[group.start + place.ceil() as usize] += share * place.fract();
            }
        }
        scaled
    }

    pub fn rows(&self) -> usize {
        self.free_shares.len()
    }

    /// The node of each row.
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().flat_map(|group| 0..group.len())
    }
}
