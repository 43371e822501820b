//! What a declared parameter must be, and the parameters that a formula still lacks.

use super::{EXAMPLE, Role};
use crate::fault::{Fault, FormulaFault, Place, Result, refuse};
use crate::formula::{self, Formula, Function, Node, names_in, plain_name};
use crate::key::Parameter;
use crate::model::Parameters;

pub const MOST_PARAMETERS: usize = 32;

/// The units that a new parameter is tried with, each with a value that traffic might have.
const USUAL: [(&str, f64); 9] = [
    ("", 1.0),
    ("1/km", 30.0),
    ("km/h", 45.0),
    ("s", 2.0),
    ("m", 10.0),
    ("1/s", 0.5),
    ("m/s^2", 1.0),
    ("m^2/s", 500.0),
    ("km^2/h^2", 2000.0),
];
/// The units of more new names than this are not searched for, since the search grows as a power.
const MOST_GUESSED: usize = 3;

fn check_name(name: &str) -> Result<()> {
    let is_name = Formula::parse(name).is_ok_and(|formula| formula.node == Node::Symbol(name.to_owned()));
    if !is_name || name.chars().count() > Parameter::LONGEST_NAME {
        refuse!(FormulaFault::BadName { typed: name.to_owned(), longest: Parameter::LONGEST_NAME });
    }
    let known = Role::ALL.into_iter().flat_map(Role::names).map(|known| known.typed);
    let plain = plain_name(name);
    if known.chain(Function::NAMED.map(|function| function.0)).chain([EXAMPLE]).any(|known| known == plain) {
        refuse!(FormulaFault::TakenName { typed: name.to_owned() });
    }
    Ok(())
}

pub fn check_parameters(parameters: &[Parameter]) -> Result<()> {
    if parameters.len() > MOST_PARAMETERS {
        refuse!(FormulaFault::TooManyParameters { count: parameters.len(), limit: MOST_PARAMETERS });
    }
    let check = |(index, own): (usize, &Parameter)| {
        check_name(&own.name)?;
        if parameters[..index].iter().any(|earlier| plain_name(&earlier.name) == plain_name(&own.name)) {
            refuse!(FormulaFault::TakenName { typed: own.name.clone() });
        }
        let (name, (low, high)) = (own.name.clone(), own.allowed());
        if !(-Parameter::LARGEST <= low && low < high && high <= Parameter::LARGEST) {
            refuse!(FormulaFault::BadRange { name });
        }
        if !(low..=high).contains(&own.value) {
            refuse!(FormulaFault::OutOfRange { name, value: own.value, low, high });
        }
        formula::unit(&own.unit).map(drop)
    };
    parameters.iter().enumerate().try_for_each(check).map_err(|fault: Fault| fault.within(Place::Field("parameters")))
}

impl Role {
    /// A parameter for each unknown name in the formula. Where units can be found that suit it, they have those.
    pub fn missing_parameters(self, parameters: &Parameters) -> Vec<Parameter> {
        let mut names: Vec<String> = Vec::new();
        for name in names_in(&self.text(&parameters.values)) {
            let is_declared = parameters.values.parameters.iter().any(|own| plain_name(&own.name) == name);
            if !is_declared && !names.contains(&name) && check_name(&name).is_ok() {
                names.push(name);
            }
        }
        let guess = |number: usize| -> Vec<Parameter> {
            let digits = std::iter::successors(Some(number), |rest| Some(rest / USUAL.len()));
            let units = digits.map(|rest| USUAL[rest % USUAL.len()]);
            names.iter().zip(units).map(|(name, (unit, value))| Parameter::new(name, value, unit)).collect()
        };
        let suits = |guess: &Vec<Parameter>| {
            let mut tried = parameters.clone();
            tried.values.parameters.extend_from_slice(guess);
            self.translate(&tried).is_ok()
        };
        let guesses = if names.len() > MOST_GUESSED { 0 } else { USUAL.len().pow(names.len() as u32) };
        (0..guesses).map(guess).find(suits).unwrap_or_else(|| guess(0))
    }
}
