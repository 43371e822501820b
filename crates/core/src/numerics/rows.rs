//! A structure of arrays: one contiguous row for each of `N` quantities, and the loop over them.

use super::lanewise::each;

/// The columns that fill a cache line.
const LANES: usize = 8;
/// Loops take this many columns at a time.
pub const BLOCK: usize = 32;
/// One value for each column of a block.
pub type Block = [f64; BLOCK];

/// Beyond its columns, a row has one more for the last face, and a margin on each side.
#[derive(Debug)]
pub struct Rows<const N: usize> {
    values: Vec<f64>,
    /// Where the first row's margin begins, at the start of a cache line.
    origin: usize,
    stride: usize,
    columns: usize,
}

impl<const N: usize> Rows<N> {
    pub fn zeros(columns: usize) -> Self {
        // An odd number of lines keeps the rows from competing for one set of the cache.
        let stride = LANES * (((columns + 1).next_multiple_of(BLOCK) / LANES + 2) | 1);
        let values = vec![0.0; N * stride + LANES];
        Self { origin: values.as_ptr().align_offset(LANES * size_of::<f64>()) % LANES, values, stride, columns }
    }

    pub fn from_rows(columns: usize, rows: [&[f64]; N]) -> Self {
        let mut all = Self::zeros(columns);
        for (own, row) in all.all_mut().into_iter().zip(rows) {
            own.fill(row[row.len() - 1]);
            own[..row.len()].copy_from_slice(row);
        }
        all
    }

    #[inline(always)]
    fn index(&self, row: usize, column: isize) -> usize {
        (self.origin + row * self.stride + LANES).wrapping_add_signed(column)
    }

    #[inline(always)]
    fn padded(&self) -> usize {
        (self.columns + 1).next_multiple_of(BLOCK)
    }

    /// Just its columns.
    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[self.index(row, 0)..][..self.columns]
    }

    /// Whole blocks for [`map`], in which each column holds its neighbour `shift` further on.
    #[inline(always)]
    pub fn shifted(&self, shift: isize) -> [&[f64]; N] {
        let mut rows: [&[f64]; N] = [&[]; N];
        for (k, row) in rows.iter_mut().enumerate() {
            *row = &self.values[self.index(k, shift)..][..self.padded()];
        }
        rows
    }

    #[inline(always)]
    pub fn all(&self) -> [&[f64]; N] {
        self.shifted(0)
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> [&mut [f64]; N] {
        let (mut rows, padded): ([&mut [f64]; N], _) = ([(); N].map(|()| Default::default()), self.padded());
        let mut rest = &mut self.values[self.origin..];
        for row in &mut rows {
            let (whole, after) = rest.split_at_mut(self.stride);
            (*row, rest) = (&mut whole[LANES..][..padded], after);
        }
        rows
    }

    /// Rows of a known, equal length need no bounds checks in a loop.
    #[inline(always)]
    pub fn view(&self, start: usize, count: usize) -> [&[f64]; N] {
        let mut rows = self.all();
        for row in &mut rows {
            *row = &row[start..][..count];
        }
        rows
    }

    #[inline(always)]
    pub fn view_mut(&mut self, start: usize, count: usize) -> [&mut [f64]; N] {
        let mut rows = self.all_mut();
        for row in &mut rows {
            *row = &mut std::mem::take(row)[start..][..count];
        }
        rows
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> [f64; N] {
        each(|k| self.values[self.index(k, 0) + column])
    }

    #[inline(always)]
    pub fn set(&mut self, column: usize, values: [f64; N]) {
        for (k, value) in values.into_iter().enumerate() {
            let index = self.index(k, 0) + column;
            self.values[index] = value;
        }
    }

    /// Continues each row of eight or more columns on both sides: from its other end if `periodic`, and else evenly.
    #[inline(always)]
    pub fn fill_margins(&mut self, periodic: bool) {
        for k in 0..N {
            let (start, columns) = (self.index(k, -(LANES as isize)), self.columns);
            let row = &mut self.values[start..][..columns + 2 * LANES];
            if periodic {
                row.copy_within(columns..columns + LANES, 0);
                row.copy_within(LANES..2 * LANES, LANES + columns);
            } else {
                let (first, last) = (row[LANES], row[LANES + columns - 1]);
                row[..LANES].fill(first);
                row[LANES + columns..].fill(last);
            }
        }
    }
}

impl<const N: usize> Clone for Rows<N> {
    fn clone(&self) -> Self {
        let (mut copy, size) = (Self::zeros(self.columns), N * self.stride);
        copy.values[copy.origin..][..size].copy_from_slice(&self.values[self.origin..][..size]);
        copy
    }
}

/// Sets each column of `outputs` from that of `inputs`. `work` must be `#[inline(always)]`, free of
/// branches, and read only local values.
#[inline(always)]
pub fn map<const IN: usize, const OUT: usize>(
    inputs: [&[f64]; IN],
    outputs: [&mut [f64]; OUT],
    work: impl Fn([f64; IN]) -> [f64; OUT],
) {
    map_in_two(
        inputs,
        outputs,
        #[inline(always)]
        |_| [],
        #[inline(always)]
        |column, []| work(column),
    );
}

/// A [`map`] in two halves, for a long chain of divisions. The processor overlaps more columns of each half than of the whole.
#[inline(always)]
pub fn map_in_two<const IN: usize, const HALF: usize, const OUT: usize>(
    inputs: [&[f64]; IN],
    outputs: [&mut [f64]; OUT],
    begin: impl Fn([f64; IN]) -> [f64; HALF],
    end: impl Fn([f64; IN], [f64; HALF]) -> [f64; OUT],
) {
    map_after(
        inputs,
        outputs,
        #[inline(always)]
        |given, block, begun: &mut [Block; HALF]| {
            for column in 0..BLOCK {
                let result = begin(each(
                    #[inline(always)]
                    |k| given[k][block][column],
                ));
                for k in 0..HALF {
                    begun[k][column] = result[k];
                }
            }
        },
        end,
    );
}

/// A [`map`] in which `begin` first works on a whole block. It gets the blocks of all rows, and the number of its own.
#[inline(always)]
pub fn map_after<const IN: usize, const HALF: usize, const OUT: usize>(
    inputs: [&[f64]; IN],
    outputs: [&mut [f64]; OUT],
    begin: impl Fn(&[&[Block]; IN], usize, &mut [Block; HALF]),
    end: impl Fn([f64; IN], [f64; HALF]) -> [f64; OUT],
) {
    let count = outputs[0].len() / BLOCK;
    let mut given: [&[[f64; BLOCK]]; IN] = [&[]; IN];
    for k in 0..IN {
        given[k] = &inputs[k].as_chunks().0[..count];
    }
    // A loop over many rows is only vectorised if it writes to local blocks, which overlap nothing.
    let (mut begun, mut found) = ([[0.0; BLOCK]; HALF], [[0.0; BLOCK]; OUT]);
    for block in 0..count {
        begin(&given, block, &mut begun);
        for column in 0..BLOCK {
            let result = end(
                each(
                    #[inline(always)]
                    |k| given[k][block][column],
                ),
                each(
                    #[inline(always)]
                    |k| begun[k][column],
                ),
            );
            for k in 0..OUT {
                found[k][column] = result[k];
            }
        }
        for k in 0..OUT {
            outputs[k].as_chunks_mut().0[block] = found[k];
        }
    }
}

/// Groups of rows, `ALL` in all, one after another.
#[inline(always)]
pub fn joined<'a, const ALL: usize>(groups: &[&[&'a [f64]]]) -> [&'a [f64]; ALL] {
    let (mut rows, mut count): ([&[f64]; ALL], _) = ([&[]; ALL], 0);
    for group in groups {
        rows[count..count + group.len()].copy_from_slice(group);
        count += group.len();
    }
    rows
}
