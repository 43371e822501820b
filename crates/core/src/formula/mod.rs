//! The language of formulas. The equations of the built-in models and those that users type are the same trees.

mod names;
mod parser;
mod tree;

pub use names::{plain_name, shown_name};
pub use parser::LONGEST_FORMULA;
pub use tree::{Binding, Formula, Node, Relation};
