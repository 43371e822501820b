//! Decides what the columns of a table hold, or what to ask about them.

use super::cell_units;
use super::header::{LaneScope, Meaning, Role, Unit, names_for};
use super::layouts::Known;
use super::tags::Tag;
use crate::fault::Remark;
use crate::fault::{DataFault, nearest};
use crate::formats::wide::{Group, tagged_meaning};
use crate::text::cells::is_plain_value;
use crate::text::cells::number;
use crate::text::sheet::Sheet;
use crate::tidying::by_lane::class_column;
use crate::{COLUMN_NAMES, Hints, Notes, ReadError};

pub(crate) struct Table<'a> {
    pub name: &'a str,
    pub sheet: Sheet,
    /// By column.
    pub meanings: Vec<Option<Meaning>>,
    pub labels: Vec<String>,
    pub tags: Vec<Tag>,
    pub groups: Vec<Group>,
    /// Whether rows may go on beyond the named columns.
    pub is_open_ended: bool,
    pub known: Option<Known>,
    pub has_lane_columns: bool,
}

impl<'a> Table<'a> {
    pub fn of(name: &'a str, sheet: Sheet, hints: &Hints, notes: &mut Notes) -> Result<Self, ReadError> {
        let mut labels = sheet.header.clone();
        labels.resize(sheet.width(), String::new());
        let read = |by_lane: bool, label: &str| {
            by_lane
                .then(|| class_column(label, sheet.decimal))
                .flatten()
                .unwrap_or_else(|| tagged_meaning(label, sheet.decimal))
        };
        let has_lane_columns = labels.iter().any(|label| read(true, label).1.lane.is_some());
        let (meanings, tags) = labels.iter().map(|label| read(hints.by_lane, label)).unzip();
        let mut table = Table {
            name,
            meanings,
            labels,
            tags,
            groups: Vec::new(),
            is_open_ended: sheet.is_open_ended,
            sheet,
            known: None,
            has_lane_columns,
        };
        if hints.columns.is_empty() {
            if table.describes_recordings() {
                return Err(ReadError::other_file(DataFault::UnnamedColumns {
                    has_header: true,
                    count: table.labels.len(),
                }));
            }
            table.known = table.take_known_layout();
            table.prefer_harmonic_mean(notes);
        }
        let is_named = !hints.columns.is_empty() || table.known.is_some();
        table.take_hints(&hints.columns)?;
        table.sheet.settle_comments(table.begins_with_names());
        table.take_units_from_cells();
        table.form_groups(hints.by_lane);
        if !is_named {
            table.check_stations_stand()?;
        }
        table.check_columns()?;
        if !is_named {
            table.find_time(notes);
        }
        table.choose_columns(&Role::MEASURED)?;
        if !is_named {
            table.ask_about_unnamed()?;
        }
        table.check_stamps()?;
        if table.sheet.is_open_ended {
            notes.remark(Remark::ColumnsBeyond { named: table.meanings.len() });
        }
        Ok(table)
    }

    /// The columns that have a name or a cell, but are not read. `is_read` is asked of each, with its role.
    pub fn unused(&self, is_read: impl Fn(usize, Option<Role>) -> bool) -> Vec<String> {
        let label = |column: usize| {
            let written =
                if self.sheet.header.is_empty() && self.known.is_some() { &self.labels } else { &self.sheet.header };
            let label = written.get(column).filter(|label| !label.is_empty()).cloned();
            label.or_else(|| self.filled(column).next().map(|_| format!("column {}", column + 1)))
        };
        let role = |column: usize| Some(self.meanings.get(column)?.as_ref()?.role);
        let width = self.sheet.width().max(if self.is_open_ended && !self.sheet.is_open_ended {
            self.sheet.usual_length()
        } else {
            0
        });
        (0..width).filter(|&column| !is_read(column, role(column))).filter_map(label).collect()
    }

    pub fn column(&self, role: Role) -> Option<(usize, Meaning)> {
        self.meanings
            .iter()
            .enumerate()
            .find_map(|(index, meaning)| Some((index, meaning.filter(|meaning| meaning.role == role)?)))
    }

    fn take_hints(&mut self, names: &[String]) -> Result<(), ReadError> {
        if names.is_empty() {
            return Ok(());
        }
        let present = self.meanings.len().max(self.sheet.usual_length());
        let mut names = names.to_vec();
        if let Some(repeated) = names.pop_if(|name| name.ends_with("...")).filter(|name| name != "...") {
            names.resize(present.max(names.len() + 1), repeated.trim_end_matches('.').to_owned());
        }
        // Links are never laid on each other, also where their column lies beyond those that are named.
        let is_link = |meaning: &Option<Meaning>| meaning.is_some_and(|meaning| meaning.role == Role::Link);
        names.resize(
            names.len().max(self.meanings.iter().position(is_link).map_or(0, |column| column + 1)),
            "skip".to_owned(),
        );
        if names.len() > present {
            return Err(self.doubt(DataFault::ColumnCount { named: names.len(), present }));
        }
        self.is_open_ended |= names.len() < present;
        self.meanings.resize(names.len(), None);
        self.labels.resize(names.len(), String::new());
        self.tags.resize(names.len(), Tag::default());
        let repeats = |name: &String| names.iter().filter(|&other| other == name).nth(1).is_some();
        for (index, name) in names.iter().enumerate() {
            // A name such as speed_kmh_at_km takes its number from the header.
            let (label, decimal) = (&self.labels[index], self.sheet.decimal);
            let (named, tag) = Some(tagged_meaning(&format!("{name} {label}"), decimal))
                .filter(|(_, tag)| is_plain_value(label) && *tag != Tag::default())
                .unwrap_or_else(|| tagged_meaning(name, decimal));
            let is_skipped = ["skip", "_", "-", ""].contains(&name.trim());
            if named.is_none() && !is_skipped {
                return Err(self.doubt(DataFault::UnknownColumn {
                    typed: name.clone(),
                    nearest: nearest(name, COLUMN_NAMES.iter().copied()),
                }));
            }
            let mut tag = if tag == Tag::default() { Tag::split(label, decimal).0 } else { tag };
            if tag == Tag::default() && self.meanings[index].is_none() && repeats(name) {
                tag.station = Some(if label.is_empty() { format!("column {}", index + 1) } else { label.clone() });
            }
            self.tags[index] = tag;
            // What the header says beyond the name still holds.
            let old = self.meanings[index];
            let scope = old.map(|old| old.scope).filter(|scope| matches!(scope, LaneScope::One | LaneScope::All));
            self.meanings[index] = named
                .map(|named| match old {
                    Some(old)
                        if (old.role, named.role) == (Role::LaneCount, Role::LaneCount)
                            && old.unit == Unit::PerInterval =>
                    {
                        old
                    }
                    _ => Meaning {
                        scope: scope.unwrap_or(named.scope),
                        clock_scale: named.clock_scale.min(old.map_or(1.0, |old| old.clock_scale)),
                        ..named
                    },
                })
                .or(old.filter(|old| matches!(old.role, Role::Observed | Role::Link)));
            self.labels[index] = name.clone();
        }
        Ok(())
    }

    fn begins_with_names(&self) -> bool {
        match self.meanings.first().copied().flatten() {
            Some(meaning) => matches!(meaning.role, Role::Station | Role::Vehicle | Role::Lane | Role::Link),
            None => !self.filled(0).any(is_plain_value),
        }
    }

    fn take_units_from_cells(&mut self) {
        for index in 0..self.meanings.len() {
            let Some(named) = self.meanings[index] else { continue };
            let with_unit = |cell: &str| cell_units::meaning_with(named.role, cell_units::split(cell)?.1);
            let Some(found) = self.filled(index).find_map(with_unit) else { continue };
            let scope = if named.scope == LaneScope::Unsaid { found.scope } else { named.scope };
            let unit = if matches!(named.unit, Unit::Factor(_)) { named.unit } else { Unit::InCells };
            self.meanings[index] = Some(Meaning { unit, scope, ..named });
        }
    }

    fn check_columns(&mut self) -> Result<(), ReadError> {
        let holds_trajectories = self.holds_trajectories();
        if !holds_trajectories && Role::MEASURED.into_iter().all(|role| self.column(role).is_none()) {
            if self.column(Role::Occupancy).is_some() {
                return Err(ReadError::other_file(DataFault::OnlyOccupancy));
            }
            return Err(self.doubt(DataFault::UnnamedColumns {
                has_header: !self.sheet.header.is_empty(),
                count: self.meanings.len(),
            }));
        }
        // Counts and rates are scaled for the whole table, so its columns must agree.
        let counts = |index: usize| {
            self.meanings[index]
                .filter(|meaning| meaning.role == Role::Flow && meaning.unit != Unit::Unknown)
                .map(|meaning| meaning.unit == Unit::PerInterval)
        };
        let [count, rate] =
            [true, false].map(|kind| (0..self.meanings.len()).find(|&index| counts(index) == Some(kind)));
        if let Some((index, _)) = count.zip(rate).filter(|_| self.groups.len() > 1) {
            return Err(self.doubt(DataFault::UnclearUnit {
                label: self.labels[index].clone(),
                columns: self.suggestion(index, &names_for(Role::Flow)),
            }));
        }
        let splits_dates =
            self.labels.iter().any(|label| ["month", "monat", "year", "jahr"].contains(&label.to_lowercase().as_str()));
        if let Some((index, _)) = self.column(Role::Date).filter(|_| splits_dates) {
            return Err(self.doubt(DataFault::SplitDate { columns: self.suggestion(index, &["day"]) }));
        }
        self.choose_columns(&[Role::Time, Role::Position])
    }

    fn choose_columns(&mut self, roles: &[Role]) -> Result<(), ReadError> {
        let shared: Vec<usize> = (0..self.meanings.len()).collect();
        let groups: Vec<Vec<usize>> = self.groups.iter().map(|group| group.columns.clone()).collect();
        for &role in roles {
            for among in if Role::MEASURED.contains(&role) { &groups[..] } else { std::slice::from_ref(&shared) } {
                self.choose_column(role, among)?;
            }
        }
        Ok(())
    }

    /// Keeps the one column of this role whose unit is clear.
    fn choose_column(&mut self, role: Role, among: &[usize]) -> Result<(), ReadError> {
        let is_clear = |index: usize| {
            let holds_numbers = self
                .sheet
                .sample
                .iter()
                .any(|cells| cells.get(index).is_some_and(|cell| number(cell, self.sheet.decimal).is_some()));
            self.meanings[index].is_some_and(|meaning| meaning.unit != Unit::Unknown)
                || (role == Role::Time && !holds_numbers)
        };
        let all: Vec<usize> = among
            .iter()
            .copied()
            .filter(|&index| self.meanings[index].is_some_and(|meaning| meaning.role == role))
            .collect();
        match (all.iter().copied().filter(|&index| is_clear(index)).collect::<Vec<_>>().as_slice(), all.first()) {
            (&[chosen], _) => {
                all.into_iter().filter(|&index| index != chosen).for_each(|index| self.meanings[index] = None)
            }
            (&[first, second, ..], _) => {
                return Err(self.doubt(DataFault::SameQuantity {
                    labels: [first, second].map(|index| self.labels[index].clone()),
                    columns: self.suggestion(second, &["skip"]),
                }));
            }
            (_, Some(&index)) => {
                return Err(self.doubt(DataFault::UnclearUnit {
                    label: self.labels[index].clone(),
                    columns: self.suggestion(index, &names_for(role)),
                }));
            }
            _ => {}
        }
        Ok(())
    }
}
