//! Numbers, clock times and dates, as people write them.

use super::cell_units;
use crate::units::{HOUR, MINUTE};
use std::borrow::Cow;

pub const DAY: f64 = 24.0 * HOUR;

pub fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 11] = ["nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—"];
    // A spreadsheet's errors look like #DIV/0! or #NAME?.
    let is_error = cell.starts_with('#') && cell.ends_with(['!', '?']);
    cell.is_empty() || is_error || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether `mark` could part thousands in this number, as in 1,250.
fn groups_thousands(cell: &str, mark: char) -> bool {
    let mut groups = cell.trim_start_matches(['-', '+']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'));
    leads && cell.contains(mark) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The decimal mark that this cell proves, if it proves one.
pub fn decimal_mark(cell: &str) -> Option<char> {
    cell.find(['.', ','])?;
    let cell = cell_units::split(cell).map_or(cell, |(digits, _)| digits);
    let mark = cell.chars().rfind(|letter| ['.', ','].contains(letter))?;
    (!groups_thousands(cell, mark) && number(cell, mark).is_some()).then_some(mark)
}

/// The mark in a number such as 1,250, whose value depends on whether that is the decimal one.
pub fn grouping_mark(cell: &str) -> Option<char> {
    let mark = cell.chars().find(|letter| ['.', ','].contains(letter))?;
    groups_thousands(cell_units::split(cell).map_or(cell, |(digits, _)| digits), mark).then_some(mark)
}

/// `decimal` settles cells such as 1,250.
pub fn number(cell: &str, decimal: char) -> Option<f64> {
    let grouping = if decimal == '.' { ',' } else { '.' };
    let plain = match cell.parse() {
        Ok(value) if decimal == '.' || !groups_thousands(cell, '.') => value,
        _ => {
            let mut text = Cow::Borrowed(cell);
            let spaces = [' ', '\u{a0}', '\u{202f}', '\'', '’'];
            let whole = cell.split(decimal).next()?;
            if let Some(&mark) = spaces.iter().chain([&grouping]).find(|&&mark| groups_thousands(whole, mark)) {
                text = cell.replace(mark, "").into();
            }
            text.replace(',', ".").replace('−', "-").parse().ok()?
        }
    };
    Some(plain).filter(|value: &f64| value.is_finite())
}

/// Seconds since midnight, from 8:30, 08:30:15.5 or 8:30 PM. A time zone is passed over.
pub fn parse_clock(text: &str) -> Option<f64> {
    let digits_end =
        text.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter)).unwrap_or(text.len());
    let (digits, suffix) = (&text[..digits_end], text[digits_end..].trim());
    let mut parts = digits.split(':');
    let (hours, minutes): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds = parts.next().map_or(Some(0.0), |seconds| seconds.replace(',', ".").parse().ok())?;
    let hours = match suffix {
        _ if suffix.eq_ignore_ascii_case("am") && hours <= 12 => hours % 12,
        _ if suffix.eq_ignore_ascii_case("pm") && hours <= 12 => hours % 12 + 12,
        "" | "Z" | "UTC" | "h" | "Uhr" => hours,
        _ if suffix.starts_with(['+', '-']) => hours,
        _ => return None,
    };
    (minutes < 60 && seconds < 61.0 && parts.next().is_none())
        .then(|| f64::from(hours) * HOUR + f64::from(minutes) * MINUTE + seconds)
}

/// A date as it is written, and the clock time after it.
#[derive(Clone, Copy)]
pub struct WrittenDate {
    pub numbers: [i16; 3],
    separator: char,
    year_first: bool,
    clock: f64,
}

impl WrittenDate {
    pub fn parse(cell: &str) -> Option<Self> {
        Self::in_numbers(cell).or_else(|| Self::with_month_name(cell))
    }

    /// Such as 28 Feb 2020 08:30, 28-Feb-20 or February 28, 2020.
    fn with_month_name(cell: &str) -> Option<Self> {
        const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
        let (date, clock) = match cell.find(':') {
            Some(colon) => cell.split_at(cell[..colon].rfind(' ')?),
            None => (cell, "0:00"),
        };
        let words: Vec<&str> = date.split([' ', '-', ',', '.']).filter(|word| !word.is_empty()).collect();
        let month = |word: &str| {
            MONTHS.iter().position(|month| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(month)))
        };
        let [first, second, year] = words[..] else { return None };
        let (month, day) = month(first).map(|month| (month, second)).or(month(second).map(|month| (month, first)))?;
        Some(Self {
            numbers: [year.parse().ok()?, month as i16 + 1, day.parse().ok()?],
            separator: ' ',
            year_first: true,
            clock: parse_clock(clock.trim())?,
        })
    }

    fn in_numbers(cell: &str) -> Option<Self> {
        let (date, clock) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
        let separator = date.chars().find(|letter| "-./".contains(*letter))?;
        let mut parts = date.trim_end_matches(',').split(separator);
        let numbers: [i16; 3] = [parts.next()?.parse().ok()?, parts.next()?.parse().ok()?, parts.next()?.parse().ok()?];
        let clock = if clock.is_empty() { 0.0 } else { parse_clock(clock.trim())? };
        // 20-03-01 could begin or end with its year.
        let has_year = separator != '-' || numbers[0].max(numbers[2]) > 31;
        (has_year && parts.next().is_none()).then_some(Self { numbers, separator, year_first: numbers[0] > 31, clock })
    }

    /// Whether the day comes before the month, if the date itself shows that.
    pub fn day_first(&self) -> Option<bool> {
        match self.numbers {
            _ if self.year_first => Some(false),
            [first, ..] if first > 12 || self.separator == '.' => Some(true),
            [_, second, _] => (second > 12).then_some(false),
        }
    }

    /// Seconds since 1970.
    pub fn seconds(&self, day_first: bool) -> Option<f64> {
        let [year, month, day] = match self.numbers {
            numbers if self.year_first => numbers,
            [day, month, year] if day_first => [year, month, day],
            [month, day, year] => [year, month, day],
        };
        let date = jiff::civil::Date::new(
            if year < 100 { year + 2000 } else { year },
            month.try_into().ok()?,
            day.try_into().ok()?,
        )
        .ok()?;
        Some(date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs_f64() + self.clock)
    }
}

/// Whether a cell holds a number or a time, and so belongs to no header.
pub fn is_plain_value(cell: &str) -> bool {
    number(cell, '.').or_else(|| number(cell, ',')).or_else(|| parse_clock(cell)).is_some()
        || WrittenDate::parse(cell).is_some()
}

/// The same, or a number with its unit. A name such as `5 min` looks like that too.
pub fn is_value(cell: &str) -> bool {
    is_plain_value(cell) || cell_units::split(cell).is_some()
}
