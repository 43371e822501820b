//! What a column holds, from its name.

use crate::units::{FOOT, HOUR, KM, MILE, MINUTE};

/// Names for `--columns`. Any other name that a header could have works too.
pub const COLUMN_NAMES: &[&str] = &[
    "skip",
    "t_ms",
    "t_40ms",
    "t_s",
    "t_min",
    "t_h",
    "t_days",
    "clock",
    "date",
    "date_dmy",
    "date_mdy",
    "x_m",
    "x_km",
    "x_mi",
    "x_ft",
    "speed_kmh",
    "speed_mph",
    "speed_ms",
    "speed_fps",
    "flow_per_h",
    "flow_per_min",
    "flow_per_5min",
    "flow_per_15min",
    "count",
    "density_per_km",
    "density_per_mi",
    "lanes",
    "lane_points",
    "lane",
    "link",
    "station",
    "vehicle",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Time,
    Date,
    Position,
    Density,
    Speed,
    Flow,
    Occupancy,
    LaneCount,
    Lane,
    Station,
    Link,
    Vehicle,
    /// Only a known layout has it.
    Road,
    /// PeMS: the share of the value that was measured and not imputed.
    Observed,
}

impl Role {
    pub const MEASURED: [Self; 3] = [Self::Density, Self::Speed, Self::Flow];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Unknown,
    /// The factor to SI.
    Factor(f64),
    /// Counted in one step of the time column: vehicles, or the lane points of PeMS.
    PerInterval,
    /// Each cell names its own.
    InCells,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LaneScope {
    Unsaid,
    /// Our own names, which mean one lane unless the user says otherwise.
    Usual,
    One,
    All,
}

#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub role: Role,
    pub unit: Unit,
    pub scope: LaneScope,
    pub day_first: Option<bool>,
    /// The factor for a clock that shows minutes and seconds, not hours and minutes.
    pub clock_scale: f64,
}

/// Lower-case words and numbers, with the compound units as single words.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    // The 1 of 1/km is no index, and no multiple.
    let name = ["(1/", "[1/", " 1/", "_1/"].iter().fold(name.to_owned(), |name, one| name.replace(one, " /"));
    for letter in name.chars() {
        let is_new_word =
            (last.is_ascii_digit() != letter.is_ascii_digit()) || (last.is_lowercase() && letter.is_uppercase());
        spaced.extend((is_new_word || !letter.is_alphanumeric()).then_some(' '));
        spaced.extend(letter.to_lowercase().filter(|letter| letter.is_alphanumeric()));
        last = letter;
    }
    let mut text = format!(" {} ", spaced.split_whitespace().collect::<Vec<_>>().join(" "));
    let compounds = [
        (" km per h ", " kmh "),
        (" km per hour ", " kmh "),
        (" km hr ", " kmh "),
        (" km h ", " kmh "),
        (" kph ", " kmh "),
        (" kmph ", " kmh "),
        (" miles per hour ", " mph "),
        (" mi h ", " mph "),
        (" m per s ", " mps "),
        (" m s ", " mps "),
        (" m sec ", " mps "),
        (" feet ", " ft "),
        (" ft per s ", " fps "),
        (" ft per sec ", " fps "),
        (" ft per second ", " fps "),
        (" ft s ", " fps "),
        (" ft sec ", " fps "),
        (" fts ", " fps "),
        (" ftps ", " fps "),
        (" per lane ", " perlane "),
        (" all lanes ", " total "),
        (" q av ", " qav "),
        (" v avg ", " vavg "),
        (" post mile ", " postmile "),
        (" mile post ", " milepost "),
    ];
    for (compound, word) in compounds {
        text = text.replace(compound, word);
    }
    text.split_whitespace().map(str::to_owned).collect()
}

/// Whether a column counts the vehicles of some lengths or speeds, as `Flow above 11.6m` and `11 - 15 mph` do.
pub fn is_band(name: &str) -> bool {
    let words = words(name);
    let [.., number, unit] = &words[..] else { return false };
    let is_length = ["m", "cm", "ft"].contains(&unit.as_str()) && !has_word(name, "speed v density");
    let is_range =
        |(at, _): (usize, &str)| name[..at].trim_end_matches([' ', 'm']).ends_with(|last: char| last.is_ascii_digit());
    (is_length || ["mph", "kmh"].contains(&unit.as_str()))
        && number.parse::<u32>().is_ok()
        && (name.contains(['<', '>', '≤', '≥', '+'])
            || name.match_indices(['-', '–']).any(is_range)
            || has_word(name, "than above below over under to"))
}

/// Whether a column is known to hold something that the reader does not need.
pub fn is_beside_the_point(name: &str) -> bool {
    const WORDS: &str = "std stdev sd var variance covariance limit max harm vharm harmonic free desired ca";
    has_word(name, WORDS) || is_band(name)
}

/// `choices` are parted by blanks.
pub fn has_word(name: &str, choices: &str) -> bool {
    words(name).iter().any(|word| choices.split(' ').any(|choice| choice == word))
}

fn names_a_vehicle(words: &[String]) -> bool {
    let is_vehicle = |word: &str| ["vehicle", "veh", "track", "trajectory", "fahrzeug"].contains(&word);
    match words {
        [word] => is_vehicle(word.strip_suffix("id").unwrap_or(word)),
        [word, id] => (is_vehicle(word) || word == "car") && ["id", "no", "nr", "number"].contains(&id.as_str()),
        _ => false,
    }
}

pub fn meaning(name: &str) -> Option<Meaning> {
    let words = words(name);
    let has = |choices: &str| words.iter().any(|word| choices.split(' ').any(|choice| choice == word));
    let starts = |choices: &str| words.first().is_some_and(|word| choices.split(' ').any(|choice| choice == word));
    let find = |units: &[(&str, f64)]| units.iter().find(|(names, _)| has(names)).map(|&(_, factor)| factor);
    // A unit may have a multiple, as in 5 min. Two different units, or a decimal multiple, leave it unclear.
    let measure = |units: &[(&str, f64)]| {
        let at = |index: usize| {
            let factor = units.iter().find(|(names, _)| names.split(' ').any(|name| name == words[index]))?.1;
            let before = |back: usize| words[index.checked_sub(back)?].parse::<f64>().ok();
            Some(before(1).map_or(factor, |multiple| if before(2).is_some() { f64::NAN } else { factor * multiple }))
        };
        let found: Vec<f64> = (0..words.len()).filter_map(at).collect();
        found
            .first()
            .copied()
            .map(|first| if found.iter().all(|&other| other == first) && first > 0.0 { first } else { f64::NAN })
    };
    let duration = measure(&[
        ("ms millis milliseconds", 1e-3),
        ("s sec secs second seconds", 1.0),
        ("min mins minute minutes", MINUTE),
        ("h hr hrs hour hours hourly vph vphpl vehh", HOUR),
        ("day days", 24.0 * HOUR),
    ]);
    let length = measure(&[
        ("km kilometre kilometer kilometres kilometers vpk vpkm", KM),
        ("mi mile miles milepost postmile vpm", MILE),
        ("m metre metres meter meters", 1.0),
        ("ft", FOOT),
    ]);
    let speed_unit = find(&[("kmh", KM / HOUR), ("mph", MILE / HOUR), ("fps", FOOT), ("mps ms", 1.0)]);
    // PeMS names no units, and the A5's names are its own.
    let is_pems = has("agg aggspeed aggflow aggoccupancy");
    // A single letter counts only with a unit or alone, so that `v1car` and `q2` are no columns of ours.
    let is_symbol = |symbol: &str| {
        starts(symbol) && !words.get(1).is_some_and(|next| next.parse::<u32>().is_ok() || next == "harm")
    };

    let (role, unit) = if is_beside_the_point(name) {
        return None;
    } else if has("observed") && words.len() == 1 {
        (Role::Observed, None)
    } else if has("occupancy occ aggoccupancy belegung") {
        (Role::Occupancy, None)
    } else if has("speed velocity vavg aggspeed geschwindigkeit vitesse")
        || is_symbol("v kmh mph")
        || (words.len() == 2 && has("avg average mean") && has("kmh mph fps mps"))
    {
        (Role::Speed, speed_unit.or(is_pems.then_some(MILE / HOUR)))
    } else if has("density dichte")
        || is_symbol("k rho ρ")
        || (is_symbol("r") && name.contains('/') && length.is_some())
    {
        (Role::Density, length.map(f64::recip))
    } else if has("lanes fahrstreifen") && !has("flow volume")
        || (has("lane") && has("points count") && words.len() == 2)
    {
        (Role::LaneCount, None)
    } else if has("flow volume count counts vehicles aggflow qav fluss verkehrsstärke anzahl intensity vph")
        || is_symbol("q")
    {
        (Role::Flow, duration.map(f64::recip))
    } else if has("date datum day") && !has("time") {
        (Role::Date, None)
    } else if has("time elapsed timestamp datetime clock zeit uhrzeit") && !has("travel")
        || is_symbol("t minute minutes second seconds hour")
        || (starts("t") && words.len() == 3 && duration.is_some())
    {
        (Role::Time, duration.filter(|_| !has("of")).or(has("unix epoch").then_some(1.0)))
    } else if has("position pos milepost postmile distance chainage kilometrage kilometrierung")
        || (has("abs") && has("pm"))
        || (has("location station") && length.is_some())
        || is_symbol("x km")
    {
        (Role::Position, length.or(has("pm").then_some(MILE)))
    } else if has("link edge segment strecke")
        && words.iter().all(|word| has_word(word, "link edge segment strecke network id name no nr"))
    {
        (Role::Link, None)
    } else if names_a_vehicle(&words) {
        (Role::Vehicle, None)
    } else if has("station detector vds sensor site location") || is_symbol("id") {
        (Role::Station, None)
    } else if is_symbol("lane spur") {
        (Role::Lane, None)
    } else {
        return None;
    };
    let counts = role == Role::Flow && (is_pems || has("count counts vehicles anzahl interval volume"))
        || role == Role::LaneCount && has("points");
    let scope = match () {
        () if is_pems || has("total") => LaneScope::All,
        () if has("perlane lane ln qav vphpl") => LaneScope::One,
        () if ["flow per h", "density per km"].contains(&words.join(" ").as_str()) => LaneScope::Usual,
        () => LaneScope::Unsaid,
    };
    let unit = match unit {
        Some(factor) if factor.is_finite() => Unit::Factor(factor),
        None if counts => Unit::PerInterval,
        _ => Unit::Unknown,
    };
    Some(Meaning {
        role,
        unit,
        scope,
        day_first: has("dmy mdy").then(|| has("dmy")),
        clock_scale: if has("mm") && has("ss") && !has("hh") { 1.0 / 60.0 } else { 1.0 },
    })
}

/// Whether a name that has no [`meaning`] still hints at a mean speed.
pub fn hints_at_speed(name: &str) -> bool {
    const STARTS: [&str; 9] = ["spd", "speed", "vel", "vmean", "geschw", "tempo", "snelh", "hastig", "vitess"];
    let has_start = words(name).iter().any(|word| STARTS.iter().any(|start| word.starts_with(start)));
    (has_start || has_word(name, "v kmh mph mps fps knots"))
        && !has_word(name, "min")
        && meaning(name).is_none()
        && !is_beside_the_point(&name.to_lowercase().replace("harm", ""))
}

/// The names of [`COLUMN_NAMES`] that settle what a column of this role holds.
pub fn names_for(role: Role) -> Vec<&'static str> {
    let fits = |name: &&str| *name != "date" && meaning(name).is_some_and(|meaning| meaning.role == role);
    COLUMN_NAMES.iter().copied().filter(fits).collect()
}

impl Meaning {
    /// A name for `--columns` that means the same. Empty if the unit is unclear.
    pub fn usual_name(self) -> String {
        let spelt = match (self.role, self.unit) {
            (Role::Occupancy | Role::Observed | Role::Road, _) => return "skip".to_owned(),
            (_, Unit::InCells) => return format!("{:?}", self.role).to_lowercase(),
            (Role::Flow, Unit::Factor(factor)) => format!("flow_per_{:.0}s", factor.recip()),
            (Role::Density, Unit::Factor(factor)) => format!("density_per_{:.0}m", factor.recip()),
            (Role::Time, Unit::Factor(factor)) => format!("t_{:.0}ms", 1e3 * factor),
            (Role::Position, Unit::Factor(factor)) => format!("position_{factor:.0}m"),
            _ => String::new(),
        };
        let is_alike = |name: &&str| {
            meaning(name).is_some_and(|other| match (other.unit, self.unit) {
                _ if other.role != self.role => false,
                (Unit::Factor(other), Unit::Factor(own)) => (other / own - 1.0).abs() < 1e-9,
                (other, own) => other == own,
            })
        };
        COLUMN_NAMES.iter().copied().chain([&*spelt]).find(is_alike).unwrap_or_default().to_owned()
    }
}
