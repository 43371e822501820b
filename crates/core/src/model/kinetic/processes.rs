//! What happens within a cell: acceleration and interaction. Both keep every class's vehicles and
//! leave no density negative, at a cost in proportion to the number of classes.

use super::{Classes, Kinetic, Population, Variant};
use crate::model::EMPTY;
use crate::numerics::lanewise::{limited_slope, max, min, power};
use std::f64::consts::{E, PI};

/// Smaller densities are set to zero, which keeps them out of the slow subnormal numbers.
pub const NEGLIGIBLE: f64 = 1e-100;

/// Room to work in, so that a step allocates nothing.
#[derive(Clone)]
pub struct Processes {
    /// By node and cell.
    by_speed: Vec<f64>,
    exposure: Vec<f64>,
    survival: Vec<f64>,
    /// By cell.
    pub density: Vec<f64>,
    pub speed: Vec<f64>,
    variance: Vec<f64>,
    scratch: [Vec<f64>; 3],
    /// By cell: the desired speeds there, as a factor on those of the open road.
    wish_scale: Vec<f64>,
    is_limited: bool,
    /// By node and cell: what Prigogine's drivers relax to.
    wishes: Vec<f64>,
}

impl Processes {
    pub fn new(population: &Population) -> Self {
        let (by_cell, by_node) = (vec![0.0; population.cells], vec![0.0; population.cells * population.classes.speeds]);
        let [density, speed, variance, scratch @ ..] = [(); 6].map(|()| by_cell.clone());
        let mut processes = Self {
            wish_scale: Vec::new(),
            is_limited: false,
            wishes: Vec::new(),
            by_speed: by_node.clone(),
            exposure: by_node.clone(),
            survival: by_node,
            density,
            speed,
            variance,
            scratch,
        };
        processes.scale_wishes(&population.classes, vec![1.0; population.cells]);
        processes
    }

    pub fn scale_wishes(&mut self, classes: &Classes, by_cell: Vec<f64>) {
        let cells = by_cell.len();
        if classes.variant == Variant::Prigogine {
            self.wishes = vec![0.0; classes.speeds * cells];
            for (cell, &scale) in by_cell.iter().enumerate() {
                let shares = classes.scaled(&classes.free_shares, scale);
                self.wishes[cell..].iter_mut().step_by(cells).zip(shares).for_each(|(wish, share)| *wish = share);
            }
        }
        (self.is_limited, self.wish_scale) = (by_cell.iter().any(|&scale| scale < 1.0), by_cell);
    }

    /// Takes each cell's density, mean speed and variance.
    #[inline(always)]
    pub fn measure(&mut self, population: &Population) {
        let cells = population.cells;
        population.sum_by_speed(&mut self.by_speed);
        let (density, speed, variance) =
            (&mut self.density[..cells], &mut self.speed[..cells], &mut self.variance[..cells]);
        for sums in [&mut *density, &mut *speed, &mut *variance] {
            sums.fill(0.0);
        }
        for (node, row) in self.by_speed.chunks_exact(cells).enumerate() {
            let v = population.classes.speed(node);
            for i in 0..cells {
                density[i] += row[i];
                speed[i] += v * row[i];
                variance[i] += v * v * row[i];
            }
        }
        for i in 0..cells {
            let spacing = 1.0 / max(density[i], EMPTY);
            speed[i] *= spacing;
            variance[i] = max(variance[i] * spacing - speed[i] * speed[i], 0.0);
        }
    }

    /// A step in which each cell is on its own.
    #[inline(always)]
    pub fn act(&mut self, model: &Kinetic, population: &mut Population, step: f64) {
        self.act_with(model, population, step, |_| ());
    }

    /// Half a step of acceleration, a step of interaction, and the other half. `look` is given each row of the traffic, and
    /// makes of it what the drivers of each cell brake for.
    #[inline(always)]
    pub fn act_with(
        &mut self,
        model: &Kinetic,
        population: &mut Population,
        step: f64,
        mut look: impl FnMut(&mut [f64]),
    ) {
        for half in 0..2 {
            self.accelerate(model, population, 0.5 * step);
            if half == 0 {
                self.interact(model, population, step, &mut look);
            }
        }
    }

    #[inline(always)]
    fn accelerate(&mut self, model: &Kinetic, population: &mut Population, step: f64) {
        let (classes, cells) = (&model.classes, population.cells);
        let share = step / model.parameters.relaxation_time;
        if classes.variant == Variant::PaveriFontana {
            let scale = &self.wish_scale[..cells];
            for group in &classes.groups {
                let top = (group.len() - 1) as f64;
                let rows = &mut population.values[group.start * cells..group.end * cells];
                drift(
                    rows.chunks_exact_mut(cells),
                    &mut self.scratch,
                    #[inline(always)]
                    |node, i| share * max(min(scale[i], 1.0) * top - node, 0.0),
                );
                if self.is_limited {
                    drift(
                        rows.rchunks_exact_mut(cells),
                        &mut self.scratch,
                        #[inline(always)]
                        |from_top, i| share * max(top - from_top - scale[i] * top, 0.0),
                    );
                }
            }
            return;
        }
        self.measure(population);
        let (density, speed, variance) = (&self.density[..cells], &self.speed[..cells], &self.variance[..cells]);
        if classes.variant == Variant::Prigogine {
            let kept = libm::exp(-share);
            for (row, wishes) in population.values.chunks_exact_mut(cells).zip(self.wishes.chunks_exact(cells)) {
                for ((value, density), wish) in row.iter_mut().zip(density).zip(wishes) {
                    *value = kept * *value + (1.0 - kept) * wish * density;
                }
            }
            return;
        }
        // In units of the grid. The closure's desired speed is kept among those that exist.
        let (top, per_spacing, covariance) =
            ((classes.speeds - 1) as f64, 1.0 / classes.spacing, &population.covariance[..cells]);
        let (least_variance, scale) = (0.01 * classes.spacing.powi(2), &self.wish_scale[..cells]);
        let pull = |node: f64, i: usize| {
            let wish = 0.5 * top * scale[i]
                + covariance[i] / max(variance[i], least_variance) * (node - speed[i] * per_spacing);
            share * (min(max(wish, 0.0), top) - node)
        };
        drift(
            population.values.chunks_exact_mut(cells),
            &mut self.scratch,
            #[inline(always)]
            |node, i| max(pull(node, i), 0.0),
        );
        drift(
            population.values.rchunks_exact_mut(cells),
            &mut self.scratch,
            #[inline(always)]
            |node, i| max(-pull(top - node, i), 0.0),
        );
    }

    /// Vehicles take the speed of a slower one that they cannot pass. Going down from the fastest
    /// node, running sums hold all that the nodes above hand down.
    #[inline(always)]
    fn interact(&mut self, model: &Kinetic, population: &mut Population, step: f64, look: impl FnMut(&mut [f64])) {
        self.measure(population);
        self.predict_partners(model, population, step, look);
        let cells = population.cells;
        let [sum, weighted_sum, _] = &mut self.scratch;
        let (sum, weighted_sum) = (&mut sum[..cells], &mut weighted_sum[..cells]);
        for group in &model.classes.groups {
            sum.fill(0.0);
            weighted_sum.fill(0.0);
            for (node, row) in
                population.values[group.start * cells..group.end * cells].chunks_exact_mut(cells).enumerate().rev()
            {
                let [partners, losses, survival] =
                    [&self.by_speed, &self.exposure, &self.survival].map(|rows| &rows[node * cells..][..cells]);
                for i in 0..cells {
                    // The mean density over the step, of those who were there and of those who arrive.
                    let gain = partners[i] * weighted_sum[i];
                    let staying = (1.0 + 0.5 * losses[i]) * survival[i];
                    sum[i] += row[i] * staying + gain * 0.5 * (1.0 + losses[i]) * survival[i];
                    weighted_sum[i] += sum[i];
                    let value = row[i] * survival[i] + gain * staying;
                    row[i] = if value > NEGLIGIBLE { value } else { 0.0 };
                }
            }
        }
    }

    /// Sets `by_speed` to the partners at the middle of the step, times νΔtΔv. Under interaction
    /// alone f becomes f·e^(−νρvt), renormalised. Then sums each node's losses to slower partners.
    #[inline(always)]
    fn predict_partners(
        &mut self,
        model: &Kinetic,
        population: &mut Population,
        step: f64,
        mut look: impl FnMut(&mut [f64]),
    ) {
        let (cells, spacing) = (population.cells, model.classes.spacing);
        let [ratio, factor, total] = self.scratch.each_mut().map(|row| &mut row[..cells]);
        let (density, strength, variance) = (&self.density[..cells], &mut self.speed[..cells], &self.variance[..cells]);
        let (rate, desired_variance) = (1.0 / model.parameters.relaxation_time, model.classes.desired_variance);
        for (i, covariance) in population.covariance[..cells].iter_mut().enumerate() {
            let early = model.encounters(density[i], strength[i]);
            let slowing = 0.5 * step * early * density[i] * variance[i];
            let encounters =
                model.encounters(density[i], strength[i] - slowing / (1.0 + step * early * density[i] * spacing));
            strength[i] = encounters * density[i] * step * spacing;
            (ratio[i], factor[i], total[i]) = (power(E, max(-0.5 * strength[i], -1.0)), 1.0, 0.0);

            let decay = rate + 2.0 * encounters * density[i] * (variance[i] / PI).sqrt();
            let steady = self.wish_scale[i].powi(2) * desired_variance * rate / decay;
            *covariance = steady + (*covariance - steady) / (1.0 + decay * step * (1.0 + 0.5 * decay * step));
        }
        for row in self.by_speed.chunks_exact_mut(cells) {
            for i in 0..cells {
                row[i] *= factor[i];
                total[i] += row[i];
                factor[i] = max(factor[i] * ratio[i], NEGLIGIBLE);
            }
        }
        let (slower, loss) = (ratio, factor);
        for i in 0..cells {
            (total[i], slower[i], loss[i]) = (strength[i] / max(total[i], NEGLIGIBLE), 0.0, 0.0);
        }
        let rows = self
            .by_speed
            .chunks_exact_mut(cells)
            .zip(self.exposure.chunks_exact_mut(cells))
            .zip(self.survival.chunks_exact_mut(cells));
        for ((partners, losses), survival) in rows {
            partners.iter_mut().zip(&*total).for_each(|(partners, total)| *partners *= total);
            look(partners);
            for i in 0..cells {
                losses[i] = loss[i];
                survival[i] = 1.0 / (1.0 + loss[i] * (1.0 + 0.5 * loss[i]));
                slower[i] += partners[i];
                loss[i] += slower[i];
            }
        }
    }
}

/// Moves vehicles from each row to the next by a limited Lax–Wendroff flux. `courant` gives the
/// share that moves, from the row's number and the cell.
#[inline(always)]
fn drift<'a>(
    mut rows: impl Iterator<Item = &'a mut [f64]>,
    scratch: &mut [Vec<f64>; 3],
    courant: impl Fn(f64, usize) -> f64,
) {
    let Some(mut row) = rows.next() else { return };
    let cells = row.len();
    let [arriving, previous, _] = scratch.each_mut().map(|row| &mut row[..cells]);
    for i in 0..cells {
        (arriving[i], previous[i]) = (0.0, courant(0.0, i) * row[i]);
    }
    for (node, next) in rows.enumerate() {
        let (here, ahead) = (&mut row[..cells], &next[..cells]);
        for i in 0..cells {
            let (share, next_share) = (courant(node as f64, i), courant(node as f64 + 1.0, i));
            let moving = share * here[i];
            let slope = limited_slope(moving - previous[i], next_share * ahead[i] - moving);
            let flux = min(moving + (0.5 - 0.25 * (share + next_share)) * slope, here[i]);
            here[i] = here[i] - flux + arriving[i];
            (arriving[i], previous[i]) = (flux, moving);
        }
        row = next;
    }
    for (value, arriving) in row.iter_mut().zip(arriving) {
        *value += *arriving;
    }
}
