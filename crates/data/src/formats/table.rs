//! The rows of one table of measurements.

use super::clearinghouse;
use crate::fault::{DataFault, Fault, LeftOut, Remark};
use crate::schema::cell_units::Factors;
use crate::schema::columns::Table;
use crate::schema::header::{Role, Unit};
use crate::schema::layouts::Known;
use crate::text::cells::{is_missing, number};
use crate::text::sheet::Sheet;
use crate::text::source::Source;
use crate::tidying::by_lane::class_in;
use crate::tidying::merge::check_extent;
use crate::tidying::row_buffer::{Part, Site};
use crate::tidying::times::Stamp;
use crate::units::KMH;
use crate::{Gathered, Progress, ReadError};
use std::ops::ControlFlow::Continue;

pub(crate) const FASTEST: f64 = 400.0 * KMH;

pub(crate) async fn read(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), ReadError> {
    let sheet = Sheet::of(name, source)?.ok_or_else(|| ReadError::other_file(DataFault::NoTable))?;
    if let Some(matrix) = into.hints.matrix {
        return super::matrix::read_text(name, sheet, matrix, into, progress).await;
    }
    if into.hints.columns.is_empty() && clearinghouse::fits(&sheet) {
        return clearinghouse::read(name, &sheet, into, progress).await;
    }
    let mut table = Table::of(name, sheet, into.hints, &mut into.notes)?;
    table.settle_decimal_mark(&mut into.notes, progress.quiet()).await?;
    if table.holds_trajectories() {
        return table.read_trajectories(into, progress).await;
    }
    let part = table.read_rows(into, progress).await?;
    if into.row_buffer.fresh().is_empty() {
        if into.links.is_chosen() && table.column(Role::Link).is_some() {
            return Ok(());
        }
        let reasons = into.notes.left_out.keys().copied().collect();
        return Err(table.doubt(DataFault::NoUsableRow { reasons }));
    }
    table.scale(into)?;
    check_extent(&into.row_buffer, into.row_buffer.fresh()).map_err(|fault| table.doubt(fault))?;
    into.row_buffer.close(part);
    Ok(())
}

impl Table<'_> {
    fn sole_quantity(&self) -> Option<Role> {
        let mut present = Role::MEASURED.into_iter().filter(|&role| self.column(role).is_some());
        present.next().filter(|_| present.next().is_none() && self.column(Role::Station).is_none())
    }

    /// Flow and density stay as the file has them, which may be counts or sums.
    async fn read_rows(&self, into: &mut Gathered<'_>, progress: Progress<'_>) -> Result<Part, ReadError> {
        let Gathered { hints, row_buffer, notes, listing, links, .. } = into;
        let has_position = self.column(Role::Position).is_some();
        let (mut timeline, decimal, width) =
            (self.timeline(progress.quiet()).await?, self.sheet.decimal, self.meanings.len());
        let stated_position = self.stated_position(notes).unwrap_or(f64::NAN);
        let last_used = self.meanings.iter().rposition(Option::is_some).unwrap_or(0);
        let file = row_buffer.names.of(self.name);
        let is_own_format = self.labels.iter().any(|label| label.eq_ignore_ascii_case("x_m"));
        links.count_from_their_starts |=
            self.sheet.header.join(",").starts_with("t_s,x_m,density_per_km,speed_kmh,flow_per_h,");
        let runs_up = (is_own_format || self.is_simulator_download()).then_some(true);

        let (mut impossible, mut negative, mut timeless, mut placeless) = (0, 0, 0, 0);

        let class_column = self
            .labels
            .iter()
            .position(|label| ["class", "vehicle_class", "vehicle class"].contains(&label.to_lowercase().as_str()));
        // A column that names no car or truck is some other class, such as the road's.
        let class_column = class_column.filter(|&column| self.filled(column).any(|cell| class_in(cell).is_some()));
        let totals = self.totals(class_column);
        let mut classes = std::collections::HashMap::new();
        row_buffer.has_unread_lanes |= self.has_lane_columns;
        let mut factors = Factors::default();
        let mut group_of = vec![None; width];
        for (index, group) in self.groups.iter().enumerate() {
            group.columns.iter().for_each(|&column| group_of[column] = Some(index));
        }
        let mut measured = vec![([f64::NAN; 3], None); self.groups.len()];
        let other_lines = self
            .sheet
            .each_row(progress, |line, cells| -> Result<_, Fault> {
                if totals.are_in(cells) {
                    notes.leave_out(LeftOut::Total, Some((self.name, line)));
                    return Ok(Continue(()));
                }
                measured.fill(([f64::NAN; 3], None));
                let mut site = Site {
                    position: stated_position,
                    station: file,
                    is_loop: self.known == Some(Known::SumoLoops),
                    ..Site::UNKNOWN
                };
                if let Some(cell) = class_column.and_then(|column| cells.get(column)) {
                    site.class = *classes
                        .entry(row_buffer.names.of(cell))
                        .or_insert_with(|| row_buffer.names.of(class_in(cell).unwrap_or(cell)));
                }
                let (mut stamp, mut link) = (Stamp::default(), None);
                let mut row_fault = match cells.len() {
                    count if count <= last_used && !self.sheet.trims_rows() => Some(LeftOut::TooFewCells),
                    count
                        if count > width
                            && !self.is_open_ended
                            && cells[width..].iter().any(|cell| !cell.is_empty()) =>
                    {
                        Some(LeftOut::TooManyCells)
                    }
                    _ => None,
                };
                for ((&cell, meaning), group) in cells.iter().zip(&self.meanings).zip(&group_of) {
                    let Some(meaning) = meaning.as_ref().filter(|_| !is_missing(cell)) else { continue };
                    let ([density, speed, flow], fault) = match group {
                        Some(index) => {
                            let (values, fault) = &mut measured[*index];
                            (values, fault)
                        }
                        None => (&mut [f64::NAN; 3], &mut row_fault),
                    };
                    let plain = number(cell, decimal);
                    let value = match (plain, meaning.unit) {
                        (None, _) => factors.value(meaning.role, cell, decimal),
                        (Some(plain), Unit::Factor(factor)) => Some(plain * factor).filter(|value| value.is_finite()),
                        (_, Unit::InCells) => {
                            *fault = fault.or(Some(LeftOut::NoUnit));
                            continue;
                        }
                        _ => plain,
                    };
                    match (meaning.role, value) {
                        (Role::Station, _) => site.station = row_buffer.names.of(cell),
                        (Role::Link, _) => link = Some(cell),
                        (Role::Lane, _) => site.lane = row_buffer.names.of(cell),
                        (Role::Occupancy | Role::Vehicle | Role::Road, _) => {}
                        (Role::Time, Some(seconds)) if plain.is_none() => stamp.within = Some(seconds),
                        (Role::Time | Role::Date, _) => {
                            *fault = fault.or(timeline.take(&mut stamp, meaning, cell, value.and(plain)).err())
                        }
                        (_, None) => *fault = fault.or(Some(LeftOut::Text)),
                        (Role::Position, Some(value)) => site.position = value,
                        (Role::LaneCount, Some(value)) => site.lanes = value as f32,
                        (Role::Observed, Some(0.0)) if !hints.keeps_imputed => {
                            *fault = fault.or(Some(LeftOut::Imputed))
                        }
                        // A missing value is written as -1 or -99, whatever its unit.
                        (Role::Speed, Some(..0.0)) => {
                            negative += usize::from(
                                !cell
                                    .split(['.', ','])
                                    .next()
                                    .is_some_and(|whole| whole == "-1" || whole.starts_with("-99")),
                            )
                        }
                        (Role::Observed, _) | (_, Some(..0.0)) => {}
                        (Role::Speed, Some(value)) if value > FASTEST => impossible += 1,
                        (Role::Speed, Some(value)) => *speed = value,
                        (Role::Density, Some(value)) => *density = value,
                        (Role::Flow, Some(value)) => *flow = value,
                    }
                }
                timeline.keep_date(&stamp);
                if link.is_some_and(|link| !links.admits(link, site.position)) {
                    notes.leave_out(LeftOut::OtherLink, None);
                    return Ok(Continue(()));
                }
                if let Some(link) = link.filter(|_| site.station == file && !has_position) {
                    site.station = row_buffer.names.of(link);
                }
                for (group, &(values, fault)) in self.groups.iter().zip(&measured) {
                    let is_empty = values.iter().all(|value| value.is_nan());
                    if let Some(reason) = row_fault.or(fault).or(is_empty.then_some(LeftOut::NoValue)) {
                        notes.leave_out(reason, Some((self.name, line)));
                        continue;
                    }
                    let site = group.place(site, &mut row_buffer.names);
                    let is_placed = (has_position || group.tag.position.is_some()) && site.position.is_finite();
                    let site = listing.place(site, file, is_placed, &row_buffer.names, notes)?;
                    stamp.within = group.tag.time.or(stamp.within);
                    let time = timeline.time(&stamp, &site);
                    timeless += usize::from(time.is_nan());
                    placeless += usize::from(site.position.is_nan());
                    row_buffer.push(time, site, values)?;
                }
                Ok(Continue(()))
            })
            .await?;
        notes.absorb(other_lines);
        if let Some((index, _)) = self.column(Role::Speed)
            && impossible + negative > row_buffer.rows[row_buffer.fresh()].iter().filter(|row| row.speed >= 0.0).count()
        {
            return Err(self.doubt(DataFault::NoUsableSpeed { label: self.labels[index].clone() }));
        }
        if impossible > 0 {
            notes.remark(Remark::ImpossibleSpeeds { table: self.name.to_owned(), impossible });
        }
        let blanks = [(Role::Time, timeless), (Role::Position, placeless)];
        for ((index, _), count) in
            blanks.into_iter().filter_map(|(role, count)| self.column(role).zip((count > 0).then_some(count)))
        {
            notes.remark(Remark::BlankCells { table: self.name.to_owned(), label: self.labels[index].clone(), count });
        }
        if timeline.carried > 0 {
            notes.remark(Remark::DatesCarriedDown);
        }
        let is_read = |column: usize, role: Option<Role>| {
            class_column == Some(column) || role.is_some_and(|role| ![Role::Occupancy, Role::Vehicle].contains(&role))
        };
        notes.pass_over(self.unused(is_read));
        let sole = self.sole_quantity().map(|role| (role, file));
        if timeline.has_many_offsets {
            notes.remark(Remark::SeveralOffsets);
        }
        Ok(Part {
            runs_up,
            sole,
            zone: timeline.zone,
            has_dates: timeline.has_dates,
            stated_day: self.stated_day(),
            ..Part::default()
        })
    }
}
