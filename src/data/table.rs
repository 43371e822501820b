//! The rows of one table of measurements.

use super::cells::{DAY, WrittenDate, is_missing, number, parse_clock};
use super::columns::Table;
use super::header::{Meaning, Role, Unit};
use super::source::Source;
use super::{Doubt, Hints, MOST_ROWS, Notes, Part, Progress, Record, Row, too_many_rows};
use crate::fault::{DataFault, Fault, LeftOut, Remark};
use crate::units::{KMH, PER_H};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::ControlFlow::{Break, Continue};

const FASTEST: f64 = 400.0 * KMH;

pub(super) async fn read(
    name: &str,
    source: &Source,
    hints: &Hints,
    notes: &mut Notes,
    progress: Progress<'_>,
) -> Result<Part, Doubt> {
    let table = Table::of(name, source, hints)?;
    if table.sheet.decimal_is_assumed {
        notes.remark(Remark::AssumedDecimalMark { mark: table.sheet.decimal });
    }
    let (mut part, lanes) = table.read_rows(hints, notes, progress).await?;
    if part.rows.is_empty() {
        let reasons = notes.left_out.keys().copied().collect();
        return Err(table.doubt(DataFault::NoUsableRow { reasons }));
    }
    table.scale(&mut part.rows, &lanes, hints, notes)?;
    Ok(part)
}

fn label_hash(label: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    label.hash(&mut hasher);
    hasher.finish()
}

impl Table<'_> {
    /// Whether dates such as 3/4/2019 begin with the day. It matters only if there is more than one date.
    async fn day_first(&self, progress: Progress<'_>) -> Result<bool, Doubt> {
        let is_dated = |&(index, _): &(usize, Meaning)| {
            self.sheet
                .sample
                .iter()
                .any(|cells| cells.get(index).is_some_and(|cell| WrittenDate::parse(cell).is_some()))
        };
        let Some((index, meaning)) =
            [Role::Date, Role::Time].into_iter().filter_map(|role| self.column(role)).find(is_dated)
        else {
            return Ok(false);
        };
        let (mut first, mut differ, mut day_first) = (None, false, meaning.day_first);
        self.sheet
            .each_row(progress, |_, cells| {
                if let Some(date) = cells.get(index).and_then(|cell| WrittenDate::parse(cell)) {
                    differ |= *first.get_or_insert(date.numbers) != date.numbers;
                    day_first = day_first.or(date.day_first());
                }
                Ok(if day_first.is_some() { Break(()) } else { Continue(()) })
            })
            .await?;
        match day_first {
            None if differ => Err(self.doubt(DataFault::UnclearDates { columns: self.suggestion(index, "date_dmy") })),
            _ => Ok(day_first.unwrap_or(false)),
        }
    }

    /// Whether hourly flows are written as 1.250, in a file that has no decimals to show it.
    fn dots_group_flows(&self) -> bool {
        let Some((index, Meaning { unit: Unit::Factor(PER_H), .. })) = self.column(Role::Flow) else { return false };
        let dotted: Vec<&String> =
            self.sheet.sample.iter().filter_map(|cells| cells.get(index)).filter(|cell| cell.contains('.')).collect();
        !self.sheet.decimal_is_proven && !dotted.is_empty() && dotted.iter().all(|cell| cell.find('.') < Some(3))
    }

    /// The rows, still in the file's units of flow and density, and each row's number of lanes.
    async fn read_rows(
        &self,
        hints: &Hints,
        notes: &mut Notes,
        progress: Progress<'_>,
    ) -> Result<(Part, Vec<f32>), Doubt> {
        let (day_first, decimal, width) =
            (self.day_first(progress.quiet()).await?, self.sheet.decimal, self.meanings.len());
        let stated_position = self.stated_position(notes).unwrap_or(f64::NAN);
        let dots_group_flows = self.dots_group_flows();
        if dots_group_flows {
            notes.remark(Remark::DotsGroupThousands);
        }
        let last_used = self.meanings.iter().rposition(Option::is_some).unwrap_or(0);
        // Files without stations are told apart by their names, unless each holds one quantity.
        let quantities = Role::MEASURED.into_iter().filter(|&role| self.column(role).is_some()).count();
        let file_label = if quantities > 1 { label_hash(self.name) } else { 0 };
        let is_own_format = self.labels.iter().any(|label| label.eq_ignore_ascii_case("x_m"));
        let mut part = Part { runs_up: is_own_format || self.is_simulator_download(), ..Part::default() };
        let (mut lane_counts, mut clocks, mut impossible) = (Vec::new(), HashMap::new(), 0);

        self.sheet
            .each_row(progress, |line, cells| -> Result<_, Fault> {
                if part.rows.len() > MOST_ROWS {
                    return Err(too_many_rows());
                }

                let mut record = Record {
                    time: f64::NAN,
                    position: stated_position,
                    density: f64::NAN,
                    speed: f64::NAN,
                    flow: f64::NAN,
                };
                let (mut lanes, mut station, mut lane, mut date, mut is_clock) = (f32::NAN, file_label, 0, None, false);
                let mut fault = match cells.len() {
                    count if count <= last_used && !self.sheet.trims_rows() => Some(LeftOut::TooFewCells),
                    count if count > width && cells[width..].iter().any(|cell| !cell.is_empty()) => {
                        Some(LeftOut::TooManyCells)
                    }
                    _ => None,
                };
                for (&cell, meaning) in cells.iter().zip(&self.meanings).filter(|(cell, _)| !is_missing(cell)) {
                    let Some(meaning) = meaning else { continue };
                    let factor = if let Unit::Factor(factor) = meaning.unit { factor } else { 1.0 };
                    let value =
                        number(cell, if dots_group_flows && meaning.role == Role::Flow { ',' } else { decimal });
                    match (meaning.role, value) {
                        (Role::Station, _) => station = label_hash(cell),
                        (Role::Lane, _) => lane = label_hash(cell),
                        (Role::Occupancy, _) => {}
                        (Role::Time, Some(value)) => record.time = value * factor,
                        (Role::Date, Some(day)) if day.abs() < 1e6 => date = Some(day * DAY),
                        (Role::Time | Role::Date, None) => {
                            match (parse_clock(cell), WrittenDate::parse(cell).and_then(|date| date.seconds(day_first)))
                            {
                                (Some(clock), _) => (record.time, is_clock) = (clock * meaning.clock_scale, true),
                                (_, Some(seconds)) => (date, part.has_dates) = (Some(seconds), true),
                                _ => fault = fault.or(Some(LeftOut::BadTime)),
                            }
                        }
                        (Role::Date, _) => fault = fault.or(Some(LeftOut::BadTime)),
                        (_, None) => fault = fault.or(Some(LeftOut::Text)),
                        (Role::Position, Some(value)) => record.position = value * factor,
                        (Role::LaneCount, Some(value)) => lanes = value as f32,
                        (Role::Observed, Some(0.0)) if !hints.keeps_imputed => fault = fault.or(Some(LeftOut::Imputed)),
                        (Role::Observed, _) | (_, Some(..0.0)) => {}
                        (Role::Speed, Some(value)) if value * factor > FASTEST => impossible += 1,
                        (Role::Speed, Some(value)) => record.speed = value * factor,
                        (Role::Density, Some(value)) => record.density = value * factor,
                        (Role::Flow, Some(value)) => record.flow = value * factor,
                    }
                }
                if [record.density, record.speed, record.flow].iter().all(|value| value.is_nan()) {
                    fault = fault.or(Some(LeftOut::NoValue));
                }
                if let Some(reason) = fault {
                    notes.leave_out(reason, Some((self.name, line)));
                    return Ok(Continue(()));
                }
                let source = lane ^ if record.position.is_nan() { station } else { 0 };
                if let Some(date) = date {
                    record.time = date + if record.time.is_nan() { 0.0 } else { record.time };
                } else if is_clock {
                    // A clock that falls from evening to morning has passed midnight.
                    let (last, days) = clocks.entry((source, record.position.to_bits())).or_insert((record.time, 0.0));
                    *days += f64::from(std::mem::replace(last, record.time) - record.time > 0.75 * DAY);
                    record.time += *days * DAY;
                }
                part.rows.push(Row { record, source });
                lane_counts.push(lanes);
                Ok(Continue(()))
            })
            .await?;
        if impossible > 0 {
            notes.remark(Remark::ImpossibleSpeeds { table: self.name.to_owned(), impossible });
        }
        Ok((part, lane_counts))
    }
}
