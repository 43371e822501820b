//! The rows of one table of measurements.

use super::cells::{DAY, WrittenDate, is_missing, number, parse_clock};
use super::columns::Table;
use super::header::{Meaning, Role, Unit};
use super::pile::{Name, Part, Site};
use super::source::Source;
use super::{Doubt, Gathered, Progress};
use crate::fault::{DataFault, Fault, LeftOut, Remark};
use crate::units::{KMH, PER_H};
use std::collections::HashMap;
use std::ops::ControlFlow::{Break, Continue};

const FASTEST: f64 = 400.0 * KMH;

pub(super) async fn read(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), Doubt> {
    let table = Table::of(name, source, into.hints)?;
    if table.sheet.decimal_is_assumed {
        into.notes.remark(Remark::AssumedDecimalMark { mark: table.sheet.decimal });
    }
    let part = table.read_rows(into, progress).await?;
    if into.pile.fresh().is_empty() {
        let reasons = into.notes.left_out.keys().copied().collect();
        return Err(table.doubt(DataFault::NoUsableRow { reasons }));
    }
    table.scale(into)?;
    into.pile.close(part);
    Ok(())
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

    fn sole_quantity(&self) -> Option<Role> {
        let mut present = Role::MEASURED.into_iter().filter(|&role| self.column(role).is_some());
        present.next().filter(|_| present.next().is_none() && self.column(Role::Station).is_none())
    }

    /// Whether hourly flows are written as 1.250, in a file that has no decimals to show it.
    fn dots_group_flows(&self) -> bool {
        let Some((index, Meaning { unit: Unit::Factor(PER_H), .. })) = self.column(Role::Flow) else { return false };
        let dotted: Vec<&String> =
            self.sheet.sample.iter().filter_map(|cells| cells.get(index)).filter(|cell| cell.contains('.')).collect();
        !self.sheet.decimal_is_proven && !dotted.is_empty() && dotted.iter().all(|cell| cell.find('.') < Some(3))
    }

    /// Flow and density stay as the file has them, which may be counts or sums.
    async fn read_rows(&self, into: &mut Gathered<'_>, progress: Progress<'_>) -> Result<Part, Doubt> {
        let Gathered { hints, pile, notes, .. } = into;
        let (day_first, decimal, width) =
            (self.day_first(progress.quiet()).await?, self.sheet.decimal, self.meanings.len());
        let stated_position = self.stated_position(notes).unwrap_or(f64::NAN);
        let dots_group_flows = self.dots_group_flows();
        if dots_group_flows {
            notes.remark(Remark::DotsGroupThousands);
        }
        let last_used = self.meanings.iter().rposition(Option::is_some).unwrap_or(0);
        let file = pile.names.of(self.name);
        let is_own_format = self.labels.iter().any(|label| label.eq_ignore_ascii_case("x_m"));
        let runs_up = (is_own_format || self.is_simulator_download()).then_some(true);
        let mut part = Part { runs_up, sole: self.sole_quantity().map(|role| (role, file)), ..Part::default() };
        let (mut clocks, mut impossible) = (HashMap::new(), 0);

        self.sheet
            .each_row(progress, |line, cells| -> Result<_, Fault> {
                let [mut time, mut density, mut speed, mut flow] = [f64::NAN; 4];
                let mut site =
                    Site { position: stated_position, station: file, lane: Name::default(), lanes: f32::NAN };
                let (mut date, mut is_clock) = (None, false);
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
                        (Role::Station, _) => site.station = pile.names.of(cell),
                        (Role::Lane, _) => site.lane = pile.names.of(cell),
                        (Role::Occupancy, _) => {}
                        (Role::Time, Some(value)) => time = value * factor,
                        (Role::Date, Some(day)) if day.abs() < 1e6 => date = Some(day * DAY),
                        (Role::Time | Role::Date, None) => {
                            match (parse_clock(cell), WrittenDate::parse(cell).and_then(|date| date.seconds(day_first)))
                            {
                                (Some(clock), _) => (time, is_clock) = (clock * meaning.clock_scale, true),
                                (_, Some(seconds)) => (date, part.has_dates) = (Some(seconds), true),
                                _ => fault = fault.or(Some(LeftOut::BadTime)),
                            }
                        }
                        (Role::Date, _) => fault = fault.or(Some(LeftOut::BadTime)),
                        (_, None) => fault = fault.or(Some(LeftOut::Text)),
                        (Role::Position, Some(value)) => site.position = value * factor,
                        (Role::LaneCount, Some(value)) => site.lanes = value as f32,
                        (Role::Observed, Some(0.0)) if !hints.keeps_imputed => fault = fault.or(Some(LeftOut::Imputed)),
                        (Role::Observed, _) | (_, Some(..0.0)) => {}
                        (Role::Speed, Some(value)) if value * factor > FASTEST => impossible += 1,
                        (Role::Speed, Some(value)) => speed = value * factor,
                        (Role::Density, Some(value)) => density = value * factor,
                        (Role::Flow, Some(value)) => flow = value * factor,
                    }
                }
                if [density, speed, flow].iter().all(|value| value.is_nan()) {
                    fault = fault.or(Some(LeftOut::NoValue));
                }
                if let Some(reason) = fault {
                    notes.leave_out(reason, Some((self.name, line)));
                    return Ok(Continue(()));
                }
                if let Some(date) = date {
                    time = date + if time.is_nan() { 0.0 } else { time };
                } else if is_clock {
                    // A clock that falls from evening to morning has passed midnight.
                    let (last, days) = clocks.entry((site.detector(), site.position.to_bits())).or_insert((time, 0.0));
                    *days += f64::from(std::mem::replace(last, time) - time > 0.75 * DAY);
                    time += *days * DAY;
                }
                pile.push(time, site, [density, speed, flow])?;
                Ok(Continue(()))
            })
            .await?;
        if impossible > 0 {
            notes.remark(Remark::ImpossibleSpeeds { table: self.name.to_owned(), impossible });
        }
        Ok(part)
    }
}
