//! A number as a student types it, held against the right one.
//!
//! The reading does not depend on the spoken language, so that the student's window and the lecturer's agree.

use crate::formula;
use crate::units::{Dimension, HOUR, MINUTE};

pub const LONGEST_ANSWER: usize = 80;
/// A right value of zero has rounding errors, of which no share is a tolerance.
pub const LEAST_TOLERANCE: f64 = 1e-9;

const HEDGES: &str = "about around roughly approximately approx. approx ca. ca circa etwa rund ungefähr";
const UPSTREAM: [&str; 4] = ["upstream", "backwards", "stromaufwärts", "rückwärts"];
const DOWNSTREAM: [&str; 4] = ["downstream", "forwards", "stromabwärts", "vorwärts"];
/// Each unit as formulas write it, and the words for it.
const WORDS: [(&str, &str); 13] = [
    ("m", "m meter meters metre metres"),
    ("km", "km kilometer kilometers kilometre kilometres"),
    ("ft", "ft foot feet"),
    ("mi", "mi mile miles"),
    ("s", "s sec secs second seconds sek sekunde sekunden"),
    ("min", "min mins minute minutes minuten"),
    ("h", "h hr hrs hour hours std stunde stunden"),
    ("km/h", "kmh kph kmph"),
    ("mph", "mph"),
    ("1/h", "vph vphpl"),
    ("1/km", "vpkm"),
    ("0.01", "% percent prozent"),
    ("1", "veh vehs vehicle vehicles car cars pcu lane ln fz fzg kfz pkw fahrzeug fahrzeuge autos spur fahrstreifen"),
];
/// A bare number that is right in one of these has the wrong unit.
const USUAL_UNITS: [&str; 15] =
    ["m", "km", "s", "min", "h", "m/s", "km/h", "mph", "/m", "/km", "/s", "/min", "/h", "%", ""];

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Right,
    Wrong,
    WrongSign,
    /// The number would be right in another unit of the same kind.
    WrongUnit,
    /// The unit is of another kind, as a speed is for a length.
    OtherKind,
    UnknownUnit(String),
    NoNumber,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Judgement {
    pub verdict: Verdict,
    /// The answer as it was read, in the unit that was asked for.
    pub value: Option<f64>,
}

/// Its size in SI, and its kind.
type Unit = (f64, Dimension);

fn unit_of(text: &str) -> Option<Unit> {
    let text =
        text.replace(['(', ')', '[', ']', '^'], "").replace("-1", "⁻").replace("ms⁻", "m/s").replace("kmh⁻", "km/h");
    let text = text
        .strip_prefix("1/")
        .map_or(text.clone(), |rest| format!("/{rest}"))
        .replace('/', " / ")
        .replace("s2", "s²")
        .replace("m2", "m²");
    let (mut written, mut sign) = ("1".to_owned(), '*');
    for word in text.split(|letter: char| letter.is_whitespace() || "·*-.".contains(letter)) {
        let power = [('⁻', "^(-1)"), ('²', "^2")].into_iter().find(|power| word.ends_with(power.0));
        match word.trim_end_matches(['⁻', '²']) {
            "" => {}
            "/" | "per" | "a" | "an" | "pro" | "je" => sign = '/',
            name => {
                let (unit, _) = WORDS.iter().find(|(_, words)| words.split(' ').any(|own| own == name))?;
                written += &format!("{sign}({unit}){}", power.map_or("", |power| power.1));
            }
        }
    }
    formula::unit(&written).ok()
}

/// `1,400` and `1.400` each have two readings, which lie a thousandfold apart.
fn readings(digits: &str) -> Vec<f64> {
    let with_mark = |mark: char| {
        let (whole, decimals) = digits.split_once(mark).unwrap_or((digits, ""));
        let groups: Vec<&str> = whole.split(|letter: char| !letter.is_ascii_digit()).collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let is_sound = groups.len() == 1 || (leads && groups[1..].iter().all(|group| group.len() == 3));
        format!("0{}.{decimals}0", groups.concat()).parse().ok().filter(|_| is_sound)
    };
    ['.', ','].into_iter().filter_map(with_mark).collect()
}

/// The readings of the number that begins `text`, and what follows it.
fn number(text: &str) -> Option<(Vec<f64>, &str)> {
    let goes_on = |&(at, letter): &(usize, char)| {
        let digits = text[at + letter.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count();
        letter.is_ascii_digit() || (".,".contains(letter) && digits > 0) || ("'’ ".contains(letter) && digits == 3)
    };
    let (digits, rest) =
        text.split_at(text.char_indices().find(|place| !goes_on(place)).map_or(text.len(), |end| end.0));
    let own = Some(readings(digits)).filter(|own| !digits.is_empty() && !own.is_empty())?;
    let scaled = |factor: f64| own.iter().map(|number| number * factor).collect();
    let times_ten =
        rest.trim_start().strip_prefix(['x', '×', '*', '·']).and_then(|rest| rest.trim_start().strip_prefix("10^"));
    if let Some(power) = times_ten.or(rest.strip_prefix('e')) {
        let end = power.find(|letter: char| !letter.is_ascii_digit() && !"+-".contains(letter)).unwrap_or(power.len());
        return Some((scaled(format!("1e{}", &power[..end]).parse().ok()?), &power[end..]));
    }
    match rest.trim_start().strip_prefix('/').and_then(|rest| number(rest.trim_start())) {
        Some((divisors, rest)) => Some((scaled(divisors[0].recip()), rest)),
        None => Some((own, rest)),
    }
}

/// The readings of an amount without a sign, in the unit `wanted`.
fn amounts(text: &str, wanted: Unit) -> Result<Vec<f64>, Verdict> {
    let (mut numbers, mut rest) = number(text).ok_or(Verdict::NoNumber)?;
    let mut units = vec![wanted];
    // A time on a clock, as in 1:30, is in minutes or in hours.
    if let Some((sixtieths, after)) = rest.strip_prefix(':').and_then(number) {
        (numbers, rest) = (vec![numbers[0] + sixtieths[0] / 60.0], after);
        units = vec![(MINUTE, Dimension::TIME), (HOUR, Dimension::TIME)];
        if let Some((seconds, after)) = rest.strip_prefix(':').and_then(number) {
            (numbers, rest, units) = (vec![numbers[0] + seconds[0] / HOUR], after, units.split_off(1));
        }
    }
    let (rest, mut more) = (rest.trim(), 0.0);
    if !rest.is_empty() {
        // A second amount is added, as in 2 min 30 s.
        let second = rest.find(|letter: char| letter.is_ascii_digit()).filter(|&at| at > 0 && unit_of(rest).is_none());
        let (own, second) = rest.split_at(second.unwrap_or(rest.len()));
        let unknown = || Verdict::UnknownUnit(rest.to_owned());
        units =
            vec![unit_of(own).filter(|_| second.is_empty() || own.contains(char::is_alphabetic)).ok_or_else(unknown)?];
        if !second.is_empty() {
            more =
                amounts(second, wanted).ok().filter(|_| second.ends_with(char::is_alphabetic)).ok_or_else(unknown)?[0];
        }
    }
    if !units[0].1.is(wanted.1) {
        return Err(Verdict::OtherKind);
    }
    Ok(units.iter().flat_map(|unit| numbers.iter().map(|number| number * (unit.0 / wanted.0) + more)).collect())
}

/// `10^-2` for `10⁻²` and for `10^(-2)`.
fn lowered(text: &str) -> String {
    let (mut plain, mut was_raised) = (String::new(), false);
    for letter in text.chars() {
        let own = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == letter).map(|pair| pair.1);
        plain.extend((own.is_some() && !was_raised).then_some('^').into_iter().chain([own.unwrap_or(letter)]));
        was_raised = own.is_some();
    }
    match plain.split_once("^(") {
        Some((base, power)) => format!("{base}^{}", power.replacen(')', "", 1)),
        None => plain,
    }
}

fn values(typed: &str, wanted: Unit) -> Result<Vec<f64>, Verdict> {
    let text = lowered(&typed.to_lowercase().replace(['−', '–'], "-").replace(char::is_whitespace, " "));
    let text = text.rsplit(['=', '≈', '~']).next().unwrap_or_default().trim().trim_end_matches('.');
    let text = HEDGES.split(' ').find_map(|hedge| text.strip_prefix(hedge)).unwrap_or(text).trim();
    let is_negative =
        text.starts_with('-') || (wanted.1.is(Dimension::SPEED) && UPSTREAM.iter().any(|word| text.ends_with(word)));
    let text = UPSTREAM.iter().chain(&DOWNSTREAM).find_map(|word| text.strip_suffix(word)).unwrap_or(text);
    let sizes = amounts(text.strip_prefix(['-', '+']).unwrap_or(text).trim(), wanted)?;
    Ok(sizes.into_iter().filter(|size| size.is_finite()).map(|size| if is_negative { -size } else { size }).collect())
}

/// `right` is in `unit`, and so is a bare number. `within` is a share of the right value.
pub fn judge(typed: &str, unit: &str, right: f64, within: f64) -> Judgement {
    let wanted = unit_of(unit).or_else(|| formula::unit(unit).ok()).unwrap_or((1.0, Dimension::NONE));
    let read = if typed.chars().nth(LONGEST_ANSWER).is_some() { Err(Verdict::NoNumber) } else { values(typed, wanted) };
    let distance = |value: &f64| (value.abs() / right.abs().max(LEAST_TOLERANCE)).ln().abs();
    let nearest = |values: Vec<f64>| values.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let value = match read.and_then(|values| nearest(values).ok_or(Verdict::NoNumber)) {
        Ok(value) => value,
        Err(verdict) => return Judgement { verdict, value: None },
    };
    let fits = |value: f64| (value - right).abs() <= within * right.abs() + LEAST_TOLERANCE;
    let sizes = || USUAL_UNITS.into_iter().filter_map(unit_of).filter(|unit| unit.1.is(wanted.1)).map(|unit| unit.0);
    let is_of_another_unit = || {
        let bare = typed.trim_end_matches(|letter: char| !letter.is_ascii_digit());
        let numbers = values(bare, wanted).unwrap_or_default();
        sizes().any(|size| numbers.iter().any(|number| fits(number * size / wanted.0)))
    };
    let verdict = match () {
        () if fits(value) => Verdict::Right,
        () if fits(-value) => Verdict::WrongSign,
        () if is_of_another_unit() => Verdict::WrongUnit,
        () => Verdict::Wrong,
    };
    Judgement { verdict, value: Some(value) }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    #[test]
    fn answers_are_read_as_people_type_them() {
        let cases = [
            (
                "km",
                2.65,
                "2.65|2,65| 2,65 km |2.65km.|2650 m|2,650 m|2.650 m|2 650 m|L = 2.65 KM|≈ 2.65|about 2.65 kilometres|ca. 2,65 km",
            ),
            (
                "km",
                2.65,
                "2.65e3 m|2,65·10^3 m|+2.65|1.6466 mi|2 km 650 m|53/20 km|2.65 [km]|2.65 km upstream|2.65 × 10³ m|2.65x10^(3) m|265·10⁻² km|ca 2.65",
            ),
            (
                "/h",
                1400.0,
                "1400|1,400|1.400|1'400|1\u{202f}400 veh/h|1400 1/h|1400/h|1400 h^-1|1400 h⁻¹|1400 Fz/h|1.400,0 Kfz pro Stunde",
            ),
            (
                "/h",
                1400.0,
                "1400 vehicles an hour|1400 vph|1400 (1/h)|1400 [1/h]|1400 h^(-1)|23.333 per min|0,38889 /s|1,400.0 veh/h/lane",
            ),
            (
                "km/h",
                -7.2,
                "-7.2|−7,2 km/h|- 7.2 kmh|-2 m/s|7.2 km/h upstream|7,2 km/h stromaufwärts|-2 m s^-1|-2 ms^-1|-7.2 kmh⁻¹",
            ),
            ("h", 0.25, "0.25|,25|.25 h|15 min|900 s|1/4 h|0:15|15:00|0.25 veh·h|0.25 vehicle-hours"),
            ("s", 150.0, "2 min 30 s|2:30|2:30 min|0:02:30|2,5 Minuten"),
            ("%", 62.0, "62|62 %|62%|62 percent"),
            ("", 0.62, "0.62|62 %"),
            ("m/s²", 1.5, "1.5 m/s^2|1,5 m/s²"),
        ];
        for (unit, right, answers) in cases {
            for typed in answers.split('|') {
                assert_eq!(judge(typed, unit, right, 1e-4).verdict, Right, "{typed}");
            }
        }
    }

    #[test]
    fn a_wrong_answer_is_told_apart_by_its_cause() {
        let verdict = |typed: &str| judge(typed, "km/h", -7.2, 0.05).verdict;
        assert_eq!(["-6.84", "-7.56", "-6.83", "-7.57"].map(verdict), [Right, Right, Wrong, Wrong]);
        assert_eq!(
            ["7.2", "7.2 km/h downstream", "-2", "-7.2 m/s"].map(verdict),
            [WrongSign, WrongSign, WrongUnit, WrongUnit]
        );
        assert_eq!(["-7.2 km", "-7.2 knots"].map(verdict), [OtherKind, UnknownUnit("knots".into())]);
        for typed in ["", "fast", "nan", "inf", "1e999", "1/0", "7,2,1", "--7.2"] {
            assert_eq!(verdict(typed), NoNumber, "{typed}");
        }
        // Two guesses are no answer.
        assert!(
            ["-7.2 or 5", "-7.2 5", "-5 - 2.2 km/h"].into_iter().all(|typed| matches!(verdict(typed), UnknownUnit(_)))
        );
        assert_eq!(
            (judge("0", "km", 1e-13, 0.05).verdict, judge("1,400", "/h", 1000.0, 0.05).value),
            (Right, Some(1400.0))
        );
    }

    #[test]
    fn no_typing_panics() {
        let (mut random, letters) = (fastrand::Rng::with_seed(9), Vec::from_iter("0123 .,:/-e^×’²⁻kmhsİ%=".chars()));
        let mut typed = || String::from_iter((0..random.usize(..12)).map(|_| letters[random.usize(..letters.len())]));
        let values: Vec<f64> = (0..20_000).filter_map(|_| judge(&typed(), "s", 3.0, 0.05).value).collect();
        assert!(values.len() > 300 && values.iter().all(|value| value.is_finite()));
    }
}
