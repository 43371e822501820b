//! The one error type. Each message names the cause and the cure.

/// Why something could not be done.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, key or value is not allowed. Commands exit with status 2.
    #[error("{0}")]
    Input(String),
    /// Anything else, such as equations without a solution or a full disk. Commands exit with status 1.
    #[error("{0}")]
    Failure(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The same error, with the place where it arose in front.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Failure(message) => Self::Failure(format!("{place}: {message}")),
        }
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::error::Error::Input(format!($($message)+)))
    };
}
pub(crate) use refuse;

/// Refuses a number outside `allowed`, or one that is not finite.
pub fn check_range(name: &str, value: f64, allowed: std::ops::RangeInclusive<f64>) -> Result<()> {
    if !allowed.contains(&value) {
        refuse!("`{name}` is {value:?}, but must be from {} to {}", allowed.start(), allowed.end());
    }
    Ok(())
}

/// The name that was most likely meant.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> &'a str {
    let typed: String = typed.to_lowercase().chars().take(60).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        strsim::jaro_winkler(&typed, &name) + strsim::normalized_damerau_levenshtein(&typed, &name)
    };
    names.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}

/// A user's text made fit for a message: short, and without control characters.
pub fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{short}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}
