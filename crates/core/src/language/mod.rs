//! Translations. A phrase is written in English where it is used, and looked up by that text.
//!
//! The language belongs to a thread, and is English until the window chooses another. So commands stay English.

pub mod catalogue;

use catalogue::{Catalogue, identifier};
use fluent_bundle::{FluentArgs, FluentValue};
use std::cell::Cell;
use std::fmt::Display;
use std::sync::OnceLock;

/// Each language's tag and files.
pub const TRANSLATIONS: &[(&str, &[&str])] = include!(concat!(env!("OUT_DIR"), "/translations.rs"));

/// A place in [`TRANSLATIONS`], or none for English.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Language(Option<usize>);

thread_local!(static SPOKEN: Cell<Language> = Cell::default());

impl Language {
    pub fn all() -> impl Iterator<Item = Self> {
        std::iter::once(None).chain((0..TRANSLATIONS.len()).map(Some)).map(Self)
    }

    /// The language of a tag such as `de`, `de-AT` or `de_CH.UTF-8`.
    pub fn of_tag(tag: &str) -> Option<Self> {
        let tag = tag.split(['.', '@']).next()?.replace('_', "-");
        let named = |tag: &str| Self::all().find(|language| language.tag().eq_ignore_ascii_case(tag));
        named(&tag).or_else(|| named(tag.split('-').next()?))
    }

    pub fn spoken() -> Self {
        SPOKEN.get()
    }

    /// On this thread, from now on.
    pub fn speak(self) {
        SPOKEN.set(self);
    }

    pub fn tag(self) -> &'static str {
        self.0.map_or("en", |index| TRANSLATIONS[index].0)
    }

    /// In itself.
    pub fn name(self) -> &'static str {
        self.plain("language-name").unwrap_or("English")
    }

    fn decimal_mark(self) -> &'static str {
        self.plain("decimal-mark").unwrap_or(".")
    }

    fn plain(self, identifier: &str) -> Option<&'static str> {
        self.catalogue()?.plain.get(identifier).map(String::as_str)
    }

    pub fn catalogue(self) -> Option<&'static Catalogue> {
        static CATALOGUES: [OnceLock<Catalogue>; TRANSLATIONS.len()] = [const { OnceLock::new() }; _];
        let (catalogue, (tag, files)) = CATALOGUES.iter().zip(TRANSLATIONS).nth(self.0?)?;
        Some(catalogue.get_or_init(|| Catalogue::new(tag, files)))
    }
}

/// The text in the spoken language. One that is no phrase of ours, such as a user's, stays as it is.
pub fn tr(english: &str) -> &str {
    let catalogue = Language::spoken().catalogue();
    catalogue.and_then(|catalogue| catalogue.plain.get(&identifier(english))).map_or(english, String::as_str)
}

/// Marks a phrase that goes through [`tr`] later, where it is shown.
pub const fn phrase(english: &'static str) -> &'static str {
    english
}

/// `format!` in the spoken language. Every value is named, as in `say!("{count} rows", count = rows.len())`.
#[doc(hidden)]
#[macro_export]
macro_rules! say {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    ($english:literal $(, $name:ident $(= $value:expr)?)+ $(,)?) => {
        match ($(&$crate::say!(@value $name $($value)?),)+) {
            // Through `concat!`, a value that is not listed does not compile.
            ($($name,)+) => $crate::language::filled($english, &[$((stringify!($name), $name)),+])
                .unwrap_or_else(|| format!(concat!($english), $($name = $name),+)),
        }
    };
}
pub use say;

/// The translation of a phrase with values, which keep the decimals that the English gives them.
pub fn filled(english: &str, values: &[(&str, &dyn Display)]) -> Option<String> {
    let catalogue = Language::spoken().catalogue()?;
    let worded = |&(name, value): &(&'_ str, &dyn Display)| {
        // Only numbers have a format. A name that looks like one stays as it is.
        let format = english.split_once(&format!("{{{name}:")).map(|parts| parts.1);
        let decimals = format.and_then(|format| format.strip_prefix('.')?.get(..1)?.parse().ok());
        let text = decimals.map_or_else(|| value.to_string(), |decimals: usize| format!("{value:.decimals$}"));
        let value = match text.parse::<u32>() {
            // As a number, it can choose a plural.
            Ok(count) if count.to_string() == text => FluentValue::from(count),
            _ if format.is_some() => decimal(text).into(),
            _ => text.into(),
        };
        (name.to_owned(), value)
    };
    catalogue.message(&identifier(english), Some(&values.iter().map(worded).collect::<FluentArgs<'_>>()))
}

/// A written number with the spoken language's decimal mark.
pub fn decimal(number: String) -> String {
    match Language::spoken().decimal_mark() {
        "." => number,
        mark => number.replace('.', mark),
    }
}

/// A typed number, with a point or the spoken language's mark. One that may be grouped in thousands is none.
pub fn typed_number(typed: &str) -> Option<f64> {
    let (mark, text) = (Language::spoken().decimal_mark(), typed.replace(char::is_whitespace, "").replace('−', "-"));
    let may_be_grouped = text
        .trim_start_matches('-')
        .split_once('.')
        .is_some_and(|(before, after)| after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0'));
    text.replace(mark, ".").parse().ok().filter(|number: &f64| number.is_finite() && !(mark != "." && may_be_grouped))
}
