//! What a column's name says of the place, the lane or the time of all its cells.

use crate::text::cells::{number, parse_clock};
use crate::units::{FOOT, KM, MILE};

#[derive(Clone, Debug, Default, PartialEq, PartialOrd)]
pub struct Tag {
    pub time: Option<f64>,
    pub position: Option<f64>,
    pub station: Option<String>,
    pub lane: Option<String>,
    pub class: Option<String>,
}

/// Words, numbers with their marks and sign, and slashes.
fn pieces(label: &str) -> Vec<String> {
    let (letters, mut pieces): (Vec<char>, Vec<String>) = (label.chars().collect(), Vec::new());
    let mut last_kind = ' ';
    for (index, &letter) in letters.iter().enumerate() {
        let before_digit = letters.get(index + 1).is_some_and(char::is_ascii_digit);
        let kind = match letter {
            '0'..='9' => '0',
            '.' | ',' | ':' if last_kind == '0' && before_digit => '0',
            '-' if last_kind == ' ' && before_digit => '0',
            '/' => '/',
            _ if letter.is_alphabetic() => 'a',
            _ => ' ',
        };
        match pieces.last_mut() {
            _ if kind == ' ' => {}
            Some(piece) if kind == last_kind => piece.push(letter),
            _ => pieces.push(letter.into()),
        }
        last_kind = kind;
    }
    pieces
}

fn is_one_of(piece: Option<&String>, choices: &str) -> bool {
    piece.is_some_and(|piece| choices.split(' ').any(|choice| piece.eq_ignore_ascii_case(choice)))
}

/// Takes out the first two neighbours of which `read` makes something. It also sees the pieces around them.
fn take<T>(pieces: &mut Vec<String>, read: impl Fn([Option<&String>; 4]) -> Option<T>) -> Option<T> {
    let around = |at: usize| [at.checked_sub(1), Some(at), Some(at + 1), Some(at + 2)].map(|index| pieces.get(index?));
    let (at, found) = (0..pieces.len().saturating_sub(1)).find_map(|at| Some((at, read(around(at))?)))?;
    pieces.drain(at..at + 2);
    Some(found)
}

impl Tag {
    /// The tag, and the name without it.
    pub fn split(label: &str, decimal: char) -> (Self, String) {
        let mut pieces = pieces(label);
        let value = |piece: Option<&String>| number(piece?, decimal);
        let lane = take(&mut pieces, |[_, word, lane, _]| {
            value(lane).filter(|_| is_one_of(word, "lane spur fahrstreifen")).and(lane.cloned())
        });
        let position = take(&mut pieces, |[before, first, second, after]| {
            let unit = |piece: Option<&String>, units: &[(&str, f64)]| {
                units.iter().find(|unit| is_one_of(piece, unit.0)).map(|unit| unit.1)
            };
            // Not a part of veh/100 m, of km/h or of 12+500.
            let stands_alone =
                !is_one_of(before, "/ per") && !is_one_of(after, "/ per h") && value(before).or(value(after)).is_none();
            let after_at = unit(first, &[("mi", MILE), ("m", 1.0), ("ft", FOOT)]).filter(|_| is_one_of(before, "at"));
            let leading =
                unit(first, &[("km", KM), ("mile milepost postmile mp pm", MILE)]).or(after_at).zip(value(second));
            let trailing =
                unit(second, &[("km", KM), ("mi mile miles", MILE), ("m", 1.0), ("ft", FOOT)]).zip(value(first));
            leading.or(trailing).filter(|_| stands_alone).map(|(unit, value)| unit * value)
        });
        let time = pieces.iter().position(|piece| parse_clock(piece).is_some()).and_then(|at| {
            let has_half = is_one_of(pieces.get(at + 1), "am pm");
            parse_clock(&pieces.drain(at..=at + usize::from(has_half)).collect::<String>())
        });
        let station = take(&mut pieces, |[before, word, name, _]| {
            let is_named = is_one_of(word, "station detector det loop sensor vds site")
                && (value(name).is_some() || name?.chars().count() == 1 && name? != "/");
            let is_coded = is_one_of(word, "s d mq") && value(name).is_some() && !is_one_of(before, "/ per m");
            (is_named || is_coded).then_some(format!("{}{}{}", word?, if is_named { " " } else { "" }, name?))
        });
        let tag = Self { time, position, station, lane, class: None };
        let rest = if tag == Self::default() { label.to_owned() } else { pieces.join(" ") };
        (tag, rest)
    }

    /// The tags of all lanes and classes together.
    pub fn without_lane(&self) -> Self {
        Self { lane: None, class: None, ..self.clone() }
    }
}
