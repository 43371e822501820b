//! Faults of networks, and of the files that they are read from.

/// Most are given within the place of their link.
#[derive(Clone, Debug, PartialEq)]
pub enum NetworkFault {
    TooLarge {
        what: &'static str,
        count: f64,
        limit: usize,
    },
    BadName {
        name: String,
        longest: usize,
    },
    Duplicate,
    Unreachable,
    EmptyLoop,
    /// The shares of the links that leave a node do not add up to 1.
    Shares {
        node: String,
        sum: f64,
    },
    NotAnEntrance {
        field: &'static str,
        node: String,
    },
    NothingToShare {
        node: String,
    },
    UnknownLink {
        typed: String,
        nearest: String,
    },
    UnknownNode {
        typed: String,
    },
    UnknownField {
        typed: String,
        nearest: &'static str,
    },
    NoRoute {
        from: String,
        to: String,
    },
    NoSuchNode {
        typed: String,
        nearest: String,
    },
    /// A key of trips, turns or signals is like none of `forms`.
    UnknownForm {
        typed: String,
        forms: Vec<&'static str>,
    },
    NoSuchPart {
        key: String,
    },
    NoTurn {
        from: String,
        to: String,
    },
    TurnIntoClosed {
        link: String,
    },
    StatedTwice,
    TurnShares {
        sum: f64,
    },
    EmptySignal {
        most: usize,
    },
    NotAtSignal {
        link: String,
        node: String,
        nearest: String,
    },
    NeverGreen {
        link: String,
    },
    RoundTrip {
        node: String,
    },
    NoWay {
        from: String,
        to: String,
    },
    NoDestination {
        node: String,
    },
    RampWithTrips,
    TooManyCounts {
        limit: usize,
    },
    DensityWithTrips,
    NeedsTriangle,
    SchemeFixedAtStart,
    FeaturesOutsideLinks,
    NeedsLink,
    NeedsNetwork,
    NotOnALink,
    PartialRoute,
    ExplicitLanes,
    MissingTable {
        name: &'static str,
    },
    MissingColumn {
        name: &'static str,
    },
    BadCell {
        column: &'static str,
        cell: String,
    },
    UnknownUnit {
        what: &'static str,
        written: String,
    },
    UnstatedUnits,
    UnlikelyLengths {
        unit: String,
        ratio: f64,
    },
    BadAmount {
        cell: String,
    },
    NoTrips,
    NoRoads,
}
