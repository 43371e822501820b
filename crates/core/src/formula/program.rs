//! Expressions ready to be worked out. Each operation runs over a row of values, so choosing it costs next to nothing.

use super::Function::{self, *};
use super::graph::{Expression, Graph, Operation};
use crate::numerics::lanewise::with_instructions;
use crate::numerics::rows::Block;
use std::cell::RefCell;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Program<const OUT: usize> {
    /// Each fills the register of its own place.
    steps: Arc<[Operation]>,
    outputs: [usize; OUT],
    /// A bit for each input that it reads.
    read: u32,
}

thread_local!(static REGISTERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) });

impl Graph {
    pub fn program<const OUT: usize>(&self, outputs: [Expression; OUT]) -> Program<OUT> {
        let parts = self.parts_of(&outputs);
        let place = |own: Expression| parts.partition_point(|part| part.0 < own.0);
        let steps = parts.iter().map(|part| match self.nodes[part.0] {
            Operation::Apply(function, operands) => Operation::Apply(function, operands.map(place).map(Expression)),
            leaf => leaf,
        });
        let inputs = steps.clone().map(|step| if let Operation::Input(index) = step { 1 << index } else { 0 });
        Program { read: inputs.sum(), steps: steps.collect(), outputs: outputs.map(place) }
    }
}

#[inline(always)]
fn fill<const N: usize>(function: Function, [a, b, c]: [&[f64; N]; 3], result: &mut [f64; N]) {
    macro_rules! loop_for_each {
        ($($known:ident)+) => {
            match function {
                $($known => for lane in 0..N {
                    result[lane] = $known.of(a[lane], b[lane], c[lane]);
                })+
            }
        };
    }
    loop_for_each!(Add Subtract Multiply Divide Power Sqrt Exp Ln Tanh Abs Min Max If Less AtMost Equal);
}

#[inline(always)]
fn run<const N: usize>(steps: &[Operation], inputs: &[[f64; N]], registers: &mut [[f64; N]]) {
    for (index, step) in steps.iter().enumerate() {
        let (earlier, rest) = registers.split_at_mut(index);
        match *step {
            Operation::Constant(bits) => rest[0] = [f64::from_bits(bits); N],
            Operation::Input(input) => rest[0] = inputs[input],
            Operation::Apply(function, [a, b, c]) => {
                fill(function, [&earlier[a.0], &earlier[b.0], &earlier[c.0]], &mut rest[0])
            }
        }
    }
}

fn run_rows(steps: &[Operation], inputs: &[Block], registers: &mut [Block]) {
    with_instructions(
        pulp::Arch::new(),
        #[inline(always)]
        || run(steps, inputs, registers),
    );
}

impl<const OUT: usize> Program<OUT> {
    pub fn reads(&self, input: usize) -> bool {
        self.read & 1 << input != 0
    }

    fn in_registers<const N: usize>(&self, work: impl FnOnce(&mut [[f64; N]])) -> [[f64; N]; OUT] {
        REGISTERS.with_borrow_mut(|values| {
            // They begin at the start of a cache line.
            values.resize(values.len().max(N * self.steps.len() + 8), 0.0);
            let start = values.as_ptr().align_offset(64) % 8;
            let registers = values[start..].as_chunks_mut().0;
            work(registers);
            self.outputs.map(|output| registers[output])
        })
    }

    pub fn over(&self, inputs: &[Block]) -> [Block; OUT] {
        self.in_registers(|registers| run_rows(&self.steps, inputs, registers))
    }

    /// At one point, with the same bits as in a row.
    pub fn at(&self, inputs: &[f64]) -> [f64; OUT] {
        self.in_registers(|registers| run(&self.steps, inputs.as_chunks().0, registers)).map(|[value]| value)
    }
}
