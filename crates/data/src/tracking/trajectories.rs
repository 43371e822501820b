//! Tables with a row for each vehicle and time.

use super::tracks::Sample;
use crate::fault::{DataFault, LeftOut, Remark};
use crate::schema::cell_units::Factors;
use crate::schema::columns::Table;
use crate::schema::header::{Role, Unit, has_word};
use crate::schema::layouts::{Known, NGSIM_FRAME};
use crate::text::cells::{is_missing, number};
use crate::tidying::row_buffer::{Name, Site};
use crate::tidying::times::{Stamp, Zone};
use crate::{Gathered, Progress, ReadError};
use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow::Continue;

impl Table<'_> {
    /// Whether, in the first rows, a name of this column comes with two positions.
    fn moves(&self, role: Role) -> bool {
        let Some(((name, _), (position, _))) = self.column(role).zip(self.column(Role::Position)) else { return false };
        let mut first = HashMap::new();
        let mut places = self
            .sheet
            .sample
            .iter()
            .filter_map(|cells| Some((cells.get(name)?, number(cells.get(position)?, self.sheet.decimal)?)));
        places.any(|(name, position)| *first.entry(name).or_insert(position) != position)
    }

    /// A loop may list single vehicles too, but they all pass it at one position.
    pub(crate) fn holds_trajectories(&self) -> bool {
        let has = |role: Role| self.column(role).is_some();
        let Some((position, _)) = self.column(Role::Position) else { return false };
        let is_spread = 2 * self.filled(position).collect::<HashSet<_>>().len() > self.sheet.sample.len().max(2);
        let is_by_vehicle =
            has(Role::Vehicle) && (has(Role::Time) || has(Role::Date)) && !has(Role::Flow) && !has(Role::Density);
        is_by_vehicle && (self.known.is_some() || !has(Role::Speed) || is_spread || self.moves(Role::Vehicle))
    }

    /// Asks about a station that moves.
    pub(crate) fn check_stations_stand(&self) -> Result<(), ReadError> {
        let counts = [Role::Flow, Role::Density].into_iter().any(|role| self.column(role).is_some());
        match self.column(Role::Station).filter(|_| !counts && self.moves(Role::Station)) {
            Some((column, _)) => Err(self.doubt(DataFault::MovingStation {
                label: self.labels[column].clone(),
                columns: self.suggestion(column, &["vehicle", "station"]),
            })),
            None => Ok(()),
        }
    }

    pub(crate) async fn read_trajectories(
        &self,
        into: &mut Gathered<'_>,
        progress: Progress<'_>,
    ) -> Result<(), ReadError> {
        let Gathered { row_buffer, notes, roads, links, tracks, .. } = into;
        let (mut timeline, decimal) = (self.timeline(progress.quiet()).await?, self.sheet.decimal);
        let (file, first, mut factors, mut is_elsewhere) =
            (row_buffer.names.of(self.name), tracks.samples.len(), Factors::default(), false);
        let is_run = |&column: &usize| {
            let label = self.sheet.header.get(column).filter(|_| self.meanings.get(column).is_none_or(Option::is_none));
            label.is_some_and(|label| has_word(label, "run period recording replication seed"))
        };
        let (run_column, mut runs) = ((0..self.sheet.width()).find(is_run), HashMap::new());
        let road_column = self.column(Role::Road).map(|(column, _)| column);
        let visit = |line: usize, cells: &[&str]| {
            if road_column
                .and_then(|column| cells.get(column))
                .is_some_and(|road| !is_missing(road) && !roads.admits(road))
            {
                is_elsewhere = true;
                notes.leave_out(LeftOut::OtherRoad, None);
                return Ok(Continue(()));
            }
            let (mut stamp, mut fault, mut name, mut link) = (Stamp::default(), None, Name::default(), None);
            let mut sample =
                Sample { vehicle: 0, lane: Name::default(), time: f64::NAN, position: f64::NAN, speed: f32::NAN };
            for (&cell, meaning) in cells
                .iter()
                .zip(&self.meanings)
                .filter_map(|(cell, meaning)| Some((cell, meaning.as_ref()?)))
                .filter(|(cell, _)| !is_missing(cell))
            {
                let plain = number(cell, decimal);
                let mut value = || match (plain, meaning.unit) {
                    (Some(plain), Unit::Factor(factor)) => Some(plain * factor).filter(|value| value.is_finite()),
                    _ => factors.value(meaning.role, cell, decimal),
                };
                match meaning.role {
                    Role::Vehicle => name = row_buffer.names.of(cell),
                    Role::Link => link = Some(cell),
                    Role::Lane => sample.lane = row_buffer.names.of(cell),
                    Role::Position => sample.position = value().unwrap_or(f64::NAN),
                    Role::Speed => sample.speed = value().map_or(f32::NAN, |speed| speed.abs() as f32),
                    Role::Time if plain.is_none() && value().is_some() => stamp.within = value(),
                    Role::Time | Role::Date => fault = fault.or(timeline.take(&mut stamp, meaning, cell, plain).err()),
                    _ => {}
                }
            }
            timeline.keep_date(&stamp);
            if link.is_some_and(|link| !links.admits(link, sample.position)) {
                is_elsewhere = true;
                notes.leave_out(LeftOut::OtherLink, None);
                return Ok(Continue(()));
            }
            sample.time = timeline.time(&stamp, &Site { station: name, ..Site::UNKNOWN });
            let is_whole = name != Name::default() && (sample.time + sample.position).is_finite();
            match fault.or((!is_whole).then_some(LeftOut::NoSample)) {
                Some(reason) => notes.leave_out(reason, Some((self.name, line))),
                None => {
                    let (run, next) = (run_column.and_then(|column| cells.get(column)), runs.len() as u32 + 1);
                    let run = run.map_or(0, |cell| *runs.entry(row_buffer.names.of(cell)).or_insert(next));
                    sample.vehicle = tracks.vehicle((file, run), name);
                    tracks.push(sample)?;
                }
            }
            Ok(Continue(()))
        };
        let other_lines = self.sheet.each_row(progress, visit).await?;
        notes.absorb(other_lines);
        if tracks.samples.len() == first && !is_elsewhere {
            return Err(self.doubt(DataFault::NoUsableRow { reasons: notes.left_out.keys().copied().collect() }));
        }
        let read =
            [Role::Vehicle, Role::Time, Role::Date, Role::Position, Role::Speed, Role::Lane, Role::Road, Role::Link];
        notes.pass_over(
            self.unused(|column, role| run_column == Some(column) || role.is_some_and(|role| read.contains(&role))),
        );
        if self.known == Some(Known::SumoVehicles) {
            super::edges::lay_out(&mut tracks.samples, first, false, links, &mut row_buffer.names, notes);
        }
        let has_frames_only = self.column(Role::Time).is_some_and(|(_, time)| time.unit == Unit::Factor(NGSIM_FRAME));
        if self.known == Some(Known::Ngsim)
            && has_frames_only
            && let Some(count) = tracks.infer_periods(first, |name| row_buffer.names.text(name).parse().unwrap_or(0))
        {
            notes.remark(Remark::PeriodsInferred { count });
        }
        tracks.zone = Zone::earliest([tracks.zone, timeline.zone]);
        tracks.has_dates |= timeline.has_dates;
        tracks.has_foreign_clock |= self.known == Some(Known::Ngsim);
        Ok(())
    }
}
