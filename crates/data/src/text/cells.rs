//! Numbers, clock times and dates, as people write them.

use crate::schema::cell_units;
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

/// In hours from UTC. Names that several zones share, such as IST, are not among them.
const ZONES: [(&str, f64); 10] = [
    ("Z UTC GMT WET", 0.0),
    ("CET MEZ BST WEST", 1.0),
    ("CEST MESZ EET", 2.0),
    ("EEST", 3.0),
    ("JST", 9.0),
    ("EDT", -4.0),
    ("EST CDT", -5.0),
    ("CST MDT", -6.0),
    ("MST PDT", -7.0),
    ("PST", -8.0),
];

/// In seconds, from Z, CEST, +02:00, -0500 or UTC+2.
fn parse_offset(text: &str) -> Option<f64> {
    let signed = text.trim_start_matches("UTC").trim_start_matches("GMT").trim_start();
    let Some(digits) = signed.strip_prefix(['+', '-']) else {
        return ZONES.iter().find(|zone| zone.0.split(' ').any(|name| name == text)).map(|zone| zone.1 * HOUR);
    };
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let offset = f64::from(hours.parse::<u8>().ok()?) * HOUR + f64::from(minutes.parse::<u8>().ok()?) * MINUTE;
    (offset <= 14.0 * HOUR).then_some(if signed.starts_with('-') { -offset } else { offset })
}

/// Seconds since midnight, and the offset from UTC if one is written.
fn clock_and_offset(text: &str) -> Option<(f64, Option<f64>)> {
    let digits_end =
        text.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter)).unwrap_or(text.len());
    let (digits, suffix) = (&text[..digits_end], text[digits_end..].trim());
    let mut parts = digits.split(':');
    let (hours, minutes): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds = parts.next().map_or(Some(0.0), |seconds| seconds.replace(',', ".").parse().ok())?;
    let (hours, zone) = match suffix.split_at_checked(2) {
        Some((half, zone)) if half.eq_ignore_ascii_case("am") && hours <= 12 => (hours % 12, zone.trim()),
        Some((half, zone)) if half.eq_ignore_ascii_case("pm") && hours <= 12 => (hours % 12 + 12, zone.trim()),
        _ => (hours, suffix),
    };
    let clock = f64::from(hours) * HOUR + f64::from(minutes) * MINUTE + seconds;
    let is_end = |end: &str| end.trim_start().starts_with(|letter: char| letter.is_ascii_digit());
    // Cut at its blank, a line that begins with a date and a western offset would pass for a date and an interval.
    if zone.contains([',', ';', '|', '\t']) {
        return None;
    }
    let offset = match parse_offset(zone) {
        // After a clock without seconds, a dash leads to the end of an interval, as in 8:30-8:45.
        _ if zone.strip_prefix('-').is_some_and(is_end) && digits.matches(':').count() == 1 => None,
        None if !["", "h", "Uhr"].contains(&zone) && !zone.starts_with('-') => return None,
        offset => offset,
    };
    (minutes < 60 && seconds < 61.0 && parts.next().is_none()).then_some((clock, offset))
}

/// Reads a clock, also after a count of days, as SUMO writes 1:00:00:58 and pandas 1 days 00:00:58.
pub fn parse_clock_and_offset(text: &str) -> Option<(f64, Option<f64>)> {
    clock_and_offset(text).or_else(|| {
        let (days, rest) = text.split_once([':', ' '])?;
        let clock = match rest.strip_prefix("day") {
            Some(rest) => rest.trim_start_matches(['s', ',', ' ']),
            None => Some(rest).filter(|_| text.matches(':').count() == 3)?,
        };
        let (days, (seconds, offset)) = (days.parse::<u16>().ok()?, clock_and_offset(clock)?);
        (seconds < DAY).then_some((f64::from(days) * DAY + seconds, offset))
    })
}

/// Seconds since midnight, from 8:30, 08:30:15.5 or 8:30 PM. An interval such as 8:30-8:45 gives its start.
pub fn parse_clock(text: &str) -> Option<f64> {
    parse_clock_and_offset(text).map(|clock| clock.0)
}

/// A date as it is written, and the clock time after it.
#[derive(Clone, Copy)]
pub struct WrittenDate {
    pub numbers: [i16; 3],
    separator: char,
    year_first: bool,
    clock: f64,
    /// From UTC, if it is written.
    pub offset: Option<f64>,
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
        let (clock, offset) = clock_and_offset(clock.trim())?;
        Some(Self {
            numbers: [year.parse().ok()?, month as i16 + 1, day.parse().ok()?],
            separator: ' ',
            year_first: true,
            clock,
            offset,
        })
    }

    fn in_numbers(cell: &str) -> Option<Self> {
        let (date, clock) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
        let separator = date.chars().find(|letter| "-./".contains(*letter))?;
        let mut parts = date.trim_end_matches(',').split(separator);
        let numbers: [i16; 3] = [parts.next()?.parse().ok()?, parts.next()?.parse().ok()?, parts.next()?.parse().ok()?];
        let (clock, offset) = if clock.is_empty() { (0.0, None) } else { clock_and_offset(clock.trim())? };
        // After the T of ISO 8601, a dash always begins an offset.
        let offset = offset.or_else(|| {
            parse_offset(&cell[cell.rfind('-').filter(|&at| at > date.len())?..]).filter(|_| cell.contains('T'))
        });
        // 20-03-01 could begin or end with its year.
        let has_year = separator != '-' || numbers[0].max(numbers[2]) > 31;
        (has_year && parts.next().is_none()).then_some(Self {
            numbers,
            separator,
            year_first: numbers[0] > 31,
            clock,
            offset,
        })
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

/// Whether it is a plain value, or a number with its unit. A name such as `5 min` looks like that too.
pub fn is_value(cell: &str) -> bool {
    is_plain_value(cell) || cell_units::split(cell).is_some()
}
