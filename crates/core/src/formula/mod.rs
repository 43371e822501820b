//! The language of formulas. The equations of the built-in models and those that users type are the same trees.
//!
//! A text is parsed into a [`Formula`], translated into a [`Graph`] that can be differentiated, and run as a [`Program`].

mod function;
mod graph;
mod names;
mod parser;
mod program;
mod translation;
mod tree;

pub use function::Function;
pub use graph::{Expression, Graph};
pub use names::{names_in, plain_name, shown_name};
pub use parser::LONGEST_FORMULA;
pub use program::Program;
pub use translation::{Meaning, unit};
pub use tree::{Binding, Formula, Node, Relation};
