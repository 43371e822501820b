//! Formulas as a graph of operations, in which equal parts are one node and constants are worked out.

use super::Function::{self, *};
use std::collections::HashMap;

/// A node of a [`Graph`]. Its operands all come before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Expression(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The bits of its value.
    Constant(u64),
    Input(usize),
    /// A function of fewer than three operands has its last one repeated.
    Apply(Function, [Expression; 3]),
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(super) nodes: Vec<Operation>,
    known: HashMap<Operation, Expression>,
}

impl Graph {
    fn node(&mut self, operation: Operation) -> Expression {
        *self.known.entry(operation).or_insert_with(|| {
            self.nodes.push(operation);
            Expression(self.nodes.len() - 1)
        })
    }

    pub fn constant(&mut self, value: f64) -> Expression {
        self.node(Operation::Constant(value.to_bits()))
    }

    pub fn input(&mut self, index: usize) -> Expression {
        self.node(Operation::Input(index))
    }

    /// Its value, if no input has a say in it.
    pub fn value(&self, expression: Expression) -> Option<f64> {
        if let Operation::Constant(bits) = self.nodes[expression.0] { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn apply(&mut self, function: Function, operands: &[Expression]) -> Expression {
        let all @ [first, second, third] = [0, 1, 2].map(|place: usize| operands[place.min(operands.len() - 1)]);
        match (function, all.map(|operand| self.value(operand))) {
            (_, [Some(a), Some(b), Some(c)]) => self.constant(function.of(a, b, c)),
            (Add | Subtract, [_, Some(0.0), _]) | (Multiply | Divide | Power, [_, Some(1.0), _]) => first,
            (Multiply | Divide, [Some(0.0), ..]) => first,
            (Add, [Some(0.0), ..]) | (Multiply, [Some(1.0), ..] | [_, Some(0.0), _]) => second,
            (If, _) if second == third => second,
            (Subtract, _) if first == second => self.constant(0.0),
            (If, [Some(test), ..]) => all[if test == 0.0 { 2 } else { 1 }],
            (Power, [_, Some(exponent), _]) if exponent.fract() == 0.0 && exponent.abs() <= 1024.0 => {
                self.whole_power(first, exponent as i32)
            }
            _ => self.node(Operation::Apply(function, all)),
        }
    }

    /// By squaring, which is exact enough, fast, and holds for a negative base too.
    fn whole_power(&mut self, base: Expression, exponent: i32) -> Expression {
        let one = self.constant(1.0);
        if exponent <= 0 {
            let divisor = if exponent == 0 { one } else { self.whole_power(base, -exponent) };
            return self.apply(Divide, &[one, divisor]);
        }
        let half = self.whole_power(base, exponent / 2);
        let square = self.apply(Multiply, &[half, half]);
        self.apply(Multiply, &[square, if exponent % 2 == 1 { base } else { one }])
    }

    /// All that `roots` are made of, operands first.
    pub(super) fn parts_of(&self, roots: &[Expression]) -> Vec<Expression> {
        let mut is_part = vec![false; self.nodes.len()];
        roots.iter().for_each(|root| is_part[root.0] = true);
        for index in (0..self.nodes.len()).rev() {
            if let (true, Operation::Apply(_, operands)) = (is_part[index], self.nodes[index]) {
                operands.into_iter().for_each(|operand| is_part[operand.0] = true);
            }
        }
        (0..self.nodes.len()).filter(|&index| is_part[index]).map(Expression).collect()
    }

    /// Works up from the leaves. `step` gets each part, and what it has made of that part's operands.
    fn fold<T: Copy + Default>(&mut self, root: Expression, step: impl Fn(&mut Self, Expression, [T; 3]) -> T) -> T {
        let mut made = vec![T::default(); self.nodes.len()];
        for part in self.parts_of(&[root]) {
            let operands = if let Operation::Apply(_, own) = self.nodes[part.0] { own } else { [part; 3] };
            made[part.0] = step(self, part, operands.map(|operand| made[operand.0]));
        }
        made[root.0]
    }

    /// `root` where these inputs are zero.
    pub fn without(&mut self, root: Expression, inputs: &[usize]) -> Expression {
        self.fold(root, |graph, part, operands| match graph.nodes[part.0] {
            Operation::Input(index) if inputs.contains(&index) => graph.constant(0.0),
            Operation::Apply(function, _) => graph.apply(function, &operands),
            _ => part,
        })
    }

    /// Its degree in these inputs: 0 without them, 1 if it is linear in them, and else 2.
    pub fn degree(&mut self, root: Expression, inputs: &[usize]) -> u8 {
        self.fold(root, |graph, part, [a, b, c]: [u8; 3]| match graph.nodes[part.0] {
            Operation::Constant(_) => 0,
            Operation::Input(index) => inputs.contains(&index).into(),
            Operation::Apply(Add | Subtract, _) => a.max(b),
            Operation::Apply(Multiply, _) => (a + b).min(2),
            Operation::Apply(Divide, _) if b == 0 => a,
            Operation::Apply(If, _) if a == 0 => b.max(c),
            Operation::Apply(..) => 2 * a.max(b).max(c).min(1),
        })
    }

    /// The partial derivative by one input. At a kink it is that of one side.
    pub fn derivative(&mut self, root: Expression, input: usize) -> Expression {
        self.fold(root, |graph, part, slopes| match graph.nodes[part.0] {
            Operation::Apply(function, operands) => graph.chain_rule(function, part, operands, slopes),
            other => graph.constant(f64::from(other == Operation::Input(input))),
        })
    }

    fn chain_rule(
        &mut self,
        function: Function,
        value: Expression,
        [a, b, _]: [Expression; 3],
        [da, db, dc]: [Expression; 3],
    ) -> Expression {
        let [zero, one] = [0.0, 1.0].map(|number| self.constant(number));
        // Writes nested operations in prefix form.
        macro_rules! node {
            (($function:ident $($operand:tt)+)) => {{
                let operands = [$(node!($operand)),+];
                self.apply($function, &operands)
            }};
            ($expression:ident) => { $expression };
        }
        match function {
            Add | Subtract => self.apply(function, &[da, db]),
            Multiply => node!((Add (Multiply da b) (Multiply a db))),
            Divide => node!((Divide (Subtract da (Multiply value db)) b)),
            Power => {
                node!((Add (Multiply da (Multiply b (Power a (Subtract b one)))) (Multiply db (Multiply value (Ln a)))))
            }
            Sqrt => node!((Divide da (Add value value))),
            Exp => node!((Multiply da value)),
            Ln => node!((Divide da a)),
            Tanh => node!((Multiply da (Subtract one (Multiply value value)))),
            Abs => node!((Multiply da (Subtract (Less zero a) (Less a zero)))),
            Min => node!((If (Less a b) da db)),
            Max => node!((If (Less b a) da db)),
            If => node!((If a db dc)),
            Less | AtMost | Equal => zero,
        }
    }
}
