//! A structure of arrays: one contiguous row for each of `N` quantities.

use super::lanewise::each;

#[derive(Clone, Debug)]
pub struct Rows<const N: usize> {
    values: Vec<f64>,
    length: usize,
}

impl<const N: usize> Rows<N> {
    pub fn zeros(length: usize) -> Self {
        Self { values: vec![0.0; N * length], length }
    }

    /// The columns from `start` on. Rows of a known, equal length need no bounds checks in a loop.
    #[inline(always)]
    pub fn view(&self, start: usize, count: usize) -> [&[f64]; N] {
        let mut rows: [&[f64]; N] = [&[]; N];
        for (k, row) in rows.iter_mut().enumerate() {
            *row = &self.values[k * self.length + start..][..count];
        }
        rows
    }

    #[inline(always)]
    pub fn view_mut(&mut self, start: usize, count: usize) -> [&mut [f64]; N] {
        let mut rows: [&mut [f64]; N] = [(); N].map(|()| Default::default());
        let mut rest = self.values.as_mut_slice();
        for row in &mut rows {
            let (whole, after) = rest.split_at_mut(self.length);
            *row = &mut whole[start..][..count];
            rest = after;
        }
        rows
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> [f64; N] {
        each(|k| self.values[k * self.length + column])
    }

    #[inline(always)]
    pub fn set(&mut self, column: usize, values: [f64; N]) {
        write(&mut self.view_mut(column, 1), 0, values);
    }

    #[inline(always)]
    pub fn flat(&self) -> &[f64] {
        &self.values
    }

    #[inline(always)]
    pub fn flat_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// Fills the first and last column from the opposite end (`periodic`) or from their neighbours.
    #[inline(always)]
    pub fn fill_ends(&mut self, periodic: bool) {
        let last = self.length - 1;
        let (before, after) = if periodic { (last - 1, 1) } else { (1, last - 1) };
        self.set(0, self.get(before));
        self.set(last, self.get(after));
    }
}

#[inline(always)]
pub fn read<const N: usize>(rows: &[impl AsRef<[f64]>; N], column: usize) -> [f64; N] {
    each(|k| rows[k].as_ref()[column])
}

#[inline(always)]
pub fn write<const N: usize>(rows: &mut [impl AsMut<[f64]>; N], column: usize, values: [f64; N]) {
    for k in 0..N {
        rows[k].as_mut()[column] = values[k];
    }
}

/// The columns of a block. A loop over many rows is only vectorised if it works on such local
/// copies, which cannot overlap.
pub const LANES: usize = 8;
pub type Block<const N: usize> = [[f64; LANES]; N];

/// The starts of blocks that cover `count` ≥ [`LANES`] columns. The last may overlap the one before.
#[inline(always)]
pub fn blocks(count: usize) -> impl Iterator<Item = usize> {
    (0..count.div_ceil(LANES)).map(move |block| (block * LANES).min(count - LANES))
}

#[inline(always)]
pub fn load<const N: usize>(rows: &[&[f64]; N], start: usize) -> Block<N> {
    let mut block = [[0.0; LANES]; N];
    for k in 0..N {
        block[k].copy_from_slice(&rows[k][start..start + LANES]);
    }
    block
}

#[inline(always)]
pub fn store<const N: usize>(rows: &mut [&mut [f64]; N], start: usize, block: &Block<N>) {
    for k in 0..N {
        rows[k][start..start + LANES].copy_from_slice(&block[k]);
    }
}
