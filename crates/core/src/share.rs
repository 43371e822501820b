//! A scenario as a link: `SITE#v1.DATA`, where the data is RON, packed by zlib and written in URL-safe Base64.
//!
//! A link comes from a stranger, so its size and the work that it orders have limits.

use crate::fault::{Place, Result, ShareFault, refuse};
use crate::lesson::Lesson;
use crate::scenario::{Scenario, parse_ron};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};
use serde::{Deserialize, Serialize};
use std::io::Read;

const VERSION: u32 = 1;
/// A release is built with the address of its site.
pub const USUAL_SITE: Option<&str> = option_env!("JAMLAB_SITE");

const LONGEST_LINK: usize = 100_000;
const MOST_UNPACKED_KB: usize = 500;
const MOST_EVENTS: usize = 2000;
/// Each event has every link and feature checked again.
const MOST_EVENT_CHECKS: usize = 200_000;
const MOST_CELLS: f64 = 100_000.0;
/// A few minutes of one core.
const MOST_UPDATES: f64 = 4e9;
const LONGEST_NAME: usize = 60;

/// What a link carries.
pub struct Shared {
    pub scenario: Scenario,
    pub name: String,
    /// The lesson, with the index of its step.
    pub lesson: Option<(Lesson, usize)>,
    /// RON that only the window reads. Empty for the usual ones.
    pub views: String,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    name: String,
    scenario: String,
    /// [`Lesson::source`], and the step from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    lesson: Option<(String, usize)>,
    #[serde(skip_serializing_if = "String::is_empty")]
    views: String,
}

/// Whether a text is meant as a link, be it a sound one or not.
pub fn is_link(text: &str) -> bool {
    let text = text.trim_start().trim_start_matches('<');
    let starts_with = |start: &&str| text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    ["http://", "https://", "file://", "#v"].iter().any(starts_with)
}

fn admit(scenario: &Scenario) -> Result<()> {
    let parts = scenario.turns.len() + scenario.signals.len() + scenario.demand.len();
    let limit =
        MOST_EVENTS.min(MOST_EVENT_CHECKS / (1 + scenario.links.len() + scenario.all_features().count() + parts));
    if scenario.events.len() > limit {
        refuse!(ShareFault::TooManyEvents { limit });
    }
    scenario.check_road()?;
    match scenario.cost() {
        cost if cost.size > MOST_CELLS => refuse!(ShareFault::TooMuchRoad { size: cost.size, limit: MOST_CELLS }),
        cost if cost.updates > MOST_UPDATES => {
            refuse!(ShareFault::TooMuchWork { updates: cost.updates, limit: MOST_UPDATES })
        }
        _ => Ok(()),
    }
}

fn unpacked(link: &str) -> Result<String> {
    if link.len() > LONGEST_LINK {
        refuse!(ShareFault::TooLong { limit: LONGEST_LINK });
    }
    // Mail breaks long lines, and a sentence puts its stop or bracket after a link.
    let link = link.replace(char::is_whitespace, "");
    let fragment = link.split_once('#').map(|parts| parts.1.trim_end_matches(['.', ',', ')', '>', '"', '=']));
    let fragment = fragment.filter(|fragment| !fragment.is_empty()).ok_or(ShareFault::NoScenario)?;
    let (version, data) =
        fragment.strip_prefix('v').and_then(|rest| rest.split_once('.')).ok_or(ShareFault::Damaged)?;
    match version.parse() {
        Ok(VERSION) => {}
        Ok(found) if found > VERSION => refuse!(ShareFault::NewerVersion { found, known: VERSION }),
        _ => refuse!(ShareFault::Damaged),
    }
    unpack(data, MOST_UNPACKED_KB)
}

/// Undoes [`pack`]. Its checksum shows any damage.
pub fn unpack(data: &str, limit_kb: usize) -> Result<String> {
    let (packed, mut bytes, limit) =
        (BASE64.decode(data).map_err(|_| ShareFault::Damaged)?, Vec::new(), 1000 * limit_kb);
    ZlibDecoder::new(&packed[..]).take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|_| ShareFault::Damaged)?;
    if bytes.len() > limit {
        refuse!(ShareFault::TooLarge { limit_kb });
    }
    Ok(String::from_utf8(bytes).ok().filter(|text| !text.is_empty()).ok_or(ShareFault::Damaged)?)
}

pub fn packed(text: &str) -> String {
    format!("#v{VERSION}.{}", pack(text))
}

pub fn pack(text: &str) -> String {
    let mut bytes = Vec::new();
    ZlibEncoder::new(text.as_bytes(), Compression::best()).read_to_end(&mut bytes).expect("memory can always be read");
    BASE64.encode(bytes)
}

/// What is left of a text that is offered as the name of a file.
pub fn file_name(text: &str) -> String {
    text.chars().filter(|&letter| letter.is_alphanumeric() || "-_ ()".contains(letter)).take(LONGEST_NAME).collect()
}

impl Shared {
    pub fn open(link: &str) -> Result<Self> {
        unpacked(link).and_then(|text| Self::of(parse_ron(&text)?)).map_err(|fault| fault.within(Place::Address))
    }

    fn of(Stored { name, scenario, lesson, views }: Stored) -> Result<Self> {
        let scenario = Scenario::from_unchecked_ron(&scenario)?;
        admit(&scenario).and_then(|()| scenario.check())?;
        let at_step = |(source, step): (String, usize)| {
            let lesson = Lesson::built_in(&source).unwrap_or_else(|| Lesson::admitted(&source, admit))?;
            // A built-in lesson may have grown shorter since.
            let index = step.clamp(1, lesson.steps.len()) - 1;
            Result::Ok((lesson, index))
        };
        let name = file_name(&name);
        let name = if name.trim().is_empty() { "link".to_owned() } else { name };
        Ok(Self { scenario, name, lesson: lesson.map(at_step).transpose()?, views })
    }
}

/// The address of a site, without the scenario that a pasted link has.
pub fn checked_site(typed: &str) -> Result<&str> {
    let site = typed.trim().split('#').next().unwrap_or_default();
    if !is_link(site)
        || site.ends_with("://")
        || site.starts_with('<')
        || site.contains(|letter: char| letter.is_whitespace() || letter.is_control())
    {
        refuse!(ShareFault::BadSite { typed: site.to_owned() });
    }
    Ok(site)
}

/// Whether an address leads each reader to their own machine.
pub fn is_local(site: &str) -> bool {
    let site = site.to_lowercase();
    let authority =
        site.split_once("://").map_or("", |parts| parts.1).split(['/', '?', '#']).next().unwrap_or_default();
    let host = authority.rsplit_once(':').filter(|parts| !parts.1.ends_with(']')).map_or(authority, |parts| parts.0);
    let is_own = |address: std::net::IpAddr| address.is_loopback() || address.is_unspecified();
    site.starts_with("file:")
        || host.rsplit('.').next() == Some("localhost")
        || host.trim_matches(['[', ']']).parse().is_ok_and(is_own)
}

/// A link that will open. Without a site, only a window or a command opens it. `lesson` is a lesson's source, and the
/// index of its step.
pub fn link(
    site: Option<&str>,
    name: &str,
    scenario: &Scenario,
    lesson: Option<(String, usize)>,
    views: String,
) -> Result<String> {
    let site = site.map_or(Ok(""), checked_site)?;
    let lesson = lesson.map(|(source, index)| (source, index + 1));
    let stored = Stored { name: name.to_owned(), scenario: scenario.to_short_ron(), lesson, views };
    let link = site.to_owned() + &packed(&ron::to_string(&stored).expect("text and numbers can always be written"));
    Shared::open(&link).map(|_| link)
}

/// A link to the beginning of a lesson.
pub fn lesson_link(site: Option<&str>, lesson: &Lesson) -> Result<String> {
    link(site, "lesson", &lesson.steps[0].scenario()?, Some((lesson.source.clone(), 0)), String::new())
}
