//! Questions about the columns of a table. What they suggest leaves open all that the file does.

use super::columns::Table;
use super::header::{Meaning, Role, names_for};
use crate::fault::{DataFault, Suggestion};
use crate::{Asked, Preview, ReadError};

impl Table<'_> {
    /// By column: its name so far, or else the role that it is likely to have.
    fn names(&self) -> Vec<Result<String, Option<Role>>> {
        let (has_names, likely) = (self.meanings.iter().any(Option::is_some), self.likely_roles());
        let name = |(column, meaning): (usize, &Option<Meaning>)| match meaning {
            Some(meaning) => Some(meaning.usual_name()).filter(|name| !name.is_empty()).ok_or(Some(meaning.role)),
            None => match likely.iter().find(|likely| likely.0 == column) {
                Some(&(_, role)) => Err(Some(role)),
                None => has_names.then(|| "skip".to_owned()).ok_or(None),
            },
        };
        self.meanings.iter().enumerate().map(name).collect()
    }

    pub fn doubt(&self, fault: DataFault) -> ReadError {
        let header = Some(self.sheet.header.clone()).filter(|header| !header.is_empty());
        let preview = Preview {
            asked: Asked::Columns,
            has_header: header.is_some(),
            rows: header.into_iter().chain(self.sheet.sample.iter().take(5).cloned()).collect(),
            columns: self.names().into_iter().map(Result::unwrap_or_default).collect(),
        };
        ReadError { fault: fault.into(), preview: Some(Box::new(preview)), is_other_file: false }
    }

    /// `own` are the names that the column in question may have.
    pub fn suggestion(&self, column: usize, own: &[&'static str]) -> Suggestion {
        let mut choices = if own.len() > 1 { own.to_vec() } else { Vec::new() };
        let name = |(index, name): (usize, Result<String, Option<Role>>)| match (name, own) {
            (_, [only]) if index == column => (*only).to_owned(),
            _ if index == column => "?".to_owned(),
            (Ok(name), _) => name,
            (Err(role), _) => {
                let new: Vec<&str> =
                    role.into_iter().flat_map(names_for).filter(|name| !choices.contains(name)).collect();
                choices.extend(new);
                "?".to_owned()
            }
        };
        let mut names: Vec<String> = self.names().into_iter().enumerate().map(name).collect();
        let run = names.iter().rev().take_while(|&name| Some(name) == names.last()).count();
        if run > 3 {
            names.truncate(names.len() - run + 1);
            names.last_mut().into_iter().for_each(|name| name.push_str("..."));
        }
        Suggestion { names, choices }
    }
}
