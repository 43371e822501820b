//! The time of each row, from its clock, its date or both.

use super::row_buffer::{Detector, Site};
use crate::fault::{DataFault, LeftOut};
use crate::schema::columns::Table;
use crate::schema::header::{Meaning, Role, Unit, names_for};
use crate::text::cells::{DAY, WrittenDate, parse_clock_and_offset};
use crate::{Progress, ReadError};
use std::collections::HashMap;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

/// Spreadsheets count days from the end of 1899. These are the years from 1954 to 2119.
const SERIAL_DAYS: Range<f64> = 20_000.0..80_000.0;
const SERIAL_OF_1970: f64 = 25_569.0;
/// A clock that a spreadsheet has given a date lies before 1905.
const EARLIEST: f64 = -65.0 * 365.0 * DAY;
/// Up to here, a number for a date is the day of a study or of a year.
const MOST_NUMBERED_DAYS: f64 = 1000.0;

/// A clock that falls by more has passed midnight, and so has a first one that lies that much before the last first one.
const FALL_AT_MIDNIGHT: f64 = 0.75 * DAY;
const FALL_BETWEEN_STARTS: f64 = 0.9 * DAY;

/// The offset from UTC at the earliest instant. Times are told on that clock, so that 8:30 stays 8:30.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Zone {
    instant: f64,
    pub offset: f64,
}

impl Zone {
    pub fn earliest(zones: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        zones.into_iter().flatten().reduce(|first, next| if next < first { next } else { first })
    }
}

/// What the cells of one row say.
#[derive(Default)]
pub(crate) struct Stamp {
    /// Date and time from one cell of the time column.
    whole: Option<f64>,
    date: Option<f64>,
    /// The time within its day, or since any start.
    pub within: Option<f64>,
    is_clock: bool,
}

#[derive(Default)]
pub(crate) struct Timeline {
    day_first: bool,
    has_time_column: bool,
    last_date: Option<f64>,
    /// By detector: its last clock, and the midnights that it has passed since the last date.
    clocks: HashMap<(u64, Detector), (f64, f64)>,
    /// The clock and the midnights of the first row of the latest new detector.
    last_start: Option<(f64, f64)>,
    /// The offset from UTC that was last written. It holds for the rows that have none.
    offset: Option<f64>,
    /// With a time zone, the times are in UTC.
    pub zone: Option<Zone>,
    pub has_many_offsets: bool,
    pub has_dates: bool,
    /// How many rows took their date from above.
    pub carried: usize,
}

pub(crate) fn midnight(time: f64) -> f64 {
    (time / DAY).floor() * DAY
}

/// Days are written with too few digits to hit their second.
fn seconds_of(days: f64) -> f64 {
    let seconds = days * DAY;
    if (seconds - seconds.round()).abs() < 0.45 { seconds.round() } else { seconds }
}

/// From a spreadsheet's count of days, or from 20190403.
fn numbered_date(number: f64) -> Option<f64> {
    if SERIAL_DAYS.contains(&number) {
        return Some(seconds_of(number - SERIAL_OF_1970));
    }
    let digits =
        Some(number as u32).filter(|digits| (19_000_000..21_000_000).contains(digits) && number.fract() == 0.0)?;
    WrittenDate::parse(&format!("{}-{}-{}", digits / 10_000, digits / 100 % 100, digits % 100))?.seconds(false)
}

impl Timeline {
    /// Takes a cell of a time or a date. `value` is the number in it, if it holds one.
    pub fn take(
        &mut self,
        stamp: &mut Stamp,
        meaning: &Meaning,
        cell: &str,
        value: Option<f64>,
    ) -> Result<(), LeftOut> {
        let is_date = meaning.role == Role::Date;
        let is_in_days = meaning.unit == Unit::Factor(DAY);
        let date = match value {
            Some(number) if is_date && number.abs() <= MOST_NUMBERED_DAYS => {
                stamp.date = Some(number * DAY);
                return Ok(());
            }
            Some(number) if is_date || (is_in_days && SERIAL_DAYS.contains(&number)) => numbered_date(number),
            Some(number) => {
                let Unit::Factor(factor) = meaning.unit else { return Err(LeftOut::BadTime) };
                stamp.within = Some(if is_in_days { seconds_of(number) } else { number * factor });
                return Ok(());
            }
            None => match parse_clock_and_offset(cell) {
                Some((clock, offset)) => {
                    self.offset = offset.or(self.offset);
                    (stamp.within, stamp.is_clock) = (Some(clock * meaning.clock_scale), true);
                    return Ok(());
                }
                None => WrittenDate::parse(cell).and_then(|date| {
                    self.offset = date.offset.or(self.offset);
                    date.seconds(self.day_first)
                }),
            },
        };
        match date.ok_or(LeftOut::BadTime)? {
            time if time < EARLIEST => (stamp.within, stamp.is_clock) = (Some(time - midnight(time)), true),
            time if is_date => (stamp.date, self.has_dates) = (Some(time), true),
            time => (stamp.whole, self.has_dates) = (Some(time), true),
        }
        Ok(())
    }

    /// A date holds for the rows below it that have none, even if its own row is left out.
    pub fn keep_date(&mut self, stamp: &Stamp) {
        let date = stamp.whole.or(stamp.date).map(midnight);
        if date.is_some() && date != self.last_date {
            self.last_date = date;
            (self.clocks, self.last_start) = (HashMap::new(), None);
        }
    }

    /// NaN if the row has none.
    pub fn time(&mut self, stamp: &Stamp, site: &Site) -> f64 {
        let time = self.local_time(stamp, site);
        let Some(offset) = self.offset.filter(|_| time.is_finite()) else { return time };
        self.has_many_offsets |= self.zone.is_some_and(|zone| zone.offset != offset);
        self.zone = Zone::earliest([self.zone, Some(Zone { instant: time - offset, offset })]);
        time - offset
    }

    fn local_time(&mut self, stamp: &Stamp, site: &Site) -> f64 {
        let Some(within) = stamp.within.filter(|_| stamp.whole.is_none()) else {
            return stamp.whole.or(stamp.date.filter(|_| !self.has_time_column)).unwrap_or(f64::NAN);
        };
        let mut passed = 0.0;
        if stamp.is_clock {
            let (last, days) = self.clocks.entry((site.position.to_bits(), site.detector())).or_insert_with(|| {
                let (start, days) = self.last_start.unwrap_or((within, 0.0));
                let passed = ((start - within) / FALL_BETWEEN_STARTS).trunc().clamp(-1.0, 1.0);
                let is_undated_clock = stamp.date.is_none() && start.max(within) < DAY;
                *self.last_start.insert((within, (days + f64::from(is_undated_clock) * passed).max(0.0)))
            });
            *days += f64::from(
                std::mem::replace(last, within) - within > FALL_AT_MIDNIGHT && stamp.date.is_none() && within < DAY,
            );
            passed = *days * DAY;
        }
        self.carried += usize::from(stamp.date.is_none() && self.last_date.is_some());
        self.last_date.unwrap_or(0.0) + passed + within
    }
}

impl Table<'_> {
    pub(crate) async fn timeline(&self, progress: Progress<'_>) -> Result<Timeline, ReadError> {
        let has_time_column = self.column(Role::Time).is_some();
        let written =
            |cell: &str| parse_clock_and_offset(cell).map_or_else(|| WrittenDate::parse(cell)?.offset, |clock| clock.1);
        let columns = [Role::Time, Role::Date].into_iter().filter_map(|role| self.column(role));
        let offset = columns.flat_map(|(column, _)| self.filled(column)).find_map(written);
        Ok(Timeline { day_first: self.day_first(progress).await?, has_time_column, offset, ..Timeline::default() })
    }

    /// Whether dates such as 3/4/2019 begin with the day. It matters only if there is more than one date.
    async fn day_first(&self, progress: Progress<'_>) -> Result<bool, ReadError> {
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
            None if differ => {
                Err(self.doubt(DataFault::UnclearDates { columns: self.suggestion(index, &names_for(Role::Date)) }))
            }
            _ => Ok(day_first.unwrap_or(false)),
        }
    }
}
