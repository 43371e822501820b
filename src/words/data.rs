//! Sentences about measurements.

use super::quoted;
use crate::fault::{AnalysisFault, DataFault, LeftOut, Omission, Remark, Symptom};
use crate::units::{KM, KMH, MILE, PER_H};

pub fn of_data(fault: &DataFault) -> String {
    use DataFault::*;
    match fault {
        MixedDates => "some of the files have dates and some do not, so their times do not match. Read them apart".into(),
        TooMuch { files, megabytes } => format!("that is more than the limit of {files} files or {megabytes} MB, unpacked. Choose fewer days or stations"),
        EmptyFolder => "there is no file in that folder. Name the one that holds the detector files".into(),
        TooManyRows { limit } => format!("that is more than the limit of {limit} rows. Choose fewer days or stations"),
        OldWorkbook => "is an old or a locked Excel workbook. Save it as .xlsx or .csv".into(),
        NoSheet => "has no sheet".into(),
        CountWithoutInterval { label, .. } => format!("{} is a count, but no times show its interval", quoted(label)),
        NeedsLanes { label, is_said_to_be_summed } => format!("{} {}, and the lane count is not given", quoted(label), if *is_said_to_be_summed { "is summed over all lanes" } else { "is too high for one lane" }),
        NoTable => "holds no table of numbers. It needs a row for each measurement, with two or more columns".into(),
        NoUsableRow { reasons } => format!("no row could be used ({})", reasons.iter().map(|&reason| left_out(reason)).collect::<Vec<_>>().join("; ")),
        ColumnCount { named, present } => format!("{named} columns are named, but the table has {present}"),
        UnknownColumn { typed, nearest } => format!("the reader does not know the column name {}. The nearest is `{nearest}`", quoted(typed)),
        OnlyOccupancy => "holds only occupancy, which is not density: it depends on the lengths of vehicles and loops. Give the files for flow and speed".into(),
        UnnamedColumns { has_header: true, .. } => "no column is named as flow, speed or density".into(),
        UnnamedColumns { .. } => "the table has no header".into(),
        SplitDate { .. } => "the date is spread over several columns".into(),
        SameQuantity { labels, .. } => format!("{} and {} hold the same quantity", quoted(&labels[0]), quoted(&labels[1])),
        UnclearUnit { label, .. } => format!("the unit of {} is unclear", quoted(label)),
        UnclearDates { .. } => "the dates could begin with the day or the month".into(),
        NoLoops => "holds neither the intervals of SUMO's induction loops nor its floating car data. Give the output of either".into(),
        DamagedXml { error } => format!("the XML is damaged ({error}). Let SUMO finish, or write the file again"),
        IncompleteInterval => "an interval lacks a number for begin, flow or speed. Let SUMO finish, or write the file again".into(),
        DamagedWorkbook { cause } => format!("is no xlsx workbook, or is damaged ({cause}). Save it again as .xlsx or .csv"),
        LargeWorkbook { limit_mb } => format!("unpacks to more than the limit of {} MB. Choose fewer days or stations", limit_mb),
        DamagedArchive { cause } => format!("cannot be unpacked ({cause}). Fetch it again, or unpack it yourself"),
        OtherArchive => "is packed in another way than gzip or zip, or too many times. Unpack it first".into(),
        EmptyArchive => "holds no file. Pack the detector files again".into(),
        ImpossibleFlow { flow } => format!("it gives {:.0} vehicles an hour for one lane, which no lane can carry", flow / PER_H),
        YearsApart { years } => format!("some rows lie {years:.0} years after the others"),
        FarApart { km } => format!("the positions span {km:.0} km, which no road does"),
        UnknownAxis { label, is_time, .. } => format!("{} could be the {}, but its name does not say so", if label.is_empty() { "a column".into() } else { quoted(label) }, if *is_time { "time" } else { "position" }),
        NoList => "is no list of stations. It needs a header such as `station,x_km` or `file,x_m`, and a row for each".into(),
        UnclearPosition { cell } => format!("the position {} is no number with a unit. Name the unit in the header, as in `x_km`", quoted(cell)),
        ListedTwice { name } => format!("the list of stations has {} at two positions. Keep one", quoted(name)),
        NoneListed { example } => format!("the list of stations names none of these, such as {}. Spell them in the list as the files do", quoted(example)),
        OnlyList => "lists stations, but holds no measurements. Open it together with their files".into(),
        SeveralRoads { roads } => format!("the files hold {} roads: {}", roads.len(), some_of(roads)),
        UnknownRoad { typed, roads } => format!("the files do not hold the road {}{}", quoted(typed), if roads.is_empty() { ", or any other by name".into() } else { format!(", but {}", some_of(roads)) }),
        UnclearMatrix { typed } => format!("{} does not describe a matrix. It needs the step from row to row, the step from column to column and the quantity, as in 20ft,5s,speed_mph", quoted(typed)),
        BareMatrix => "is a bare matrix, without steps or a unit".into(),
        RaggedMatrix { cells, first } => format!("the row has {cells} cells, and the first has {first}. Fill the gaps of a matrix with NaN"),
        TextInMatrix { cell } => format!("{} is no number. A matrix has numbers only, so read a table with names by its columns", quoted(cell)),
        NoArray { cause } => format!("is no NumPy matrix of numbers ({cause}). Save one with two dimensions, as float64"),
        UnclearCell { typed } => format!("{} is no size of a cell. Give a length and a time, as in 100m,30s", quoted(typed)),
        BothDirections => "the vehicles drive in both directions".into(),
        NoWay => "few vehicles are seen twice, at places that they could drive between. Check the columns of vehicle, time and position, and their units".into(),
        TooManyCells { cells, limit } => format!("the trajectories cover {cells:.0} cells, and the limit is {limit:.0}"),
        TracksAndDetectors => "some of the files hold trajectories, and some hold detectors. Read them apart".into(),
        MovingStation { label, .. } => format!("{} changes its position, so it may name vehicles and not stations", quoted(label)),
        NoKilometre { typed } => format!("{} is no position. Type the kilometre as a number, such as 12.5", quoted(typed)),
    }
}

pub fn of_analysis(fault: &AnalysisFault) -> String {
    use AnalysisFault::*;
    match fault {
        TooFewBins { count, points, least } => format!("only {count} density bins of 5 per km hold {points} or more points, and a diagram needs {least}. \
                 Give more data, with two of flow, speed and density"),
        CannotFit => "a kinetic model's equilibrium is too dear to fit. Fit `navier-stokes`, whose parameters it shares".into(),
        DiagramLocked => "every parameter that shapes the diagram is locked. Unlock one".into(),
        DriversLocked => "every parameter of the drivers is locked. Unlock one".into(),
        UnfitPart => "a replay needs three or more stations, and at most 24 hours".into(),
        UnfitSpan { km } => format!("the stations span {km} km, but a replay needs from 0.1 to 1000"),
        MissingQuantity => "a replay needs the flow at the first station, and the speed at the last and at one between. Give both quantities, or choose another stretch".into(),
        RampOutside { km, first, last } => format!("the ramp at km {} is not between the end stations, at km {first} and {last}. Move it", km),
        UnknownDirection => "the files do not say which way the traffic runs, and no jams show it".into(),
        TooFewStations { count } => format!("this needs two or more stations with positions and times, but the chosen part has {}", count),
        NoStability => "linear stability is worked out for the fluid models only. Choose `navier-stokes`, \
                 which is derived from the kinetic equations".into(),
        NeedsDistribution => "this view needs a kinetic model".into(),
        NeedsLanes => "this view needs explicit lanes. Set `lane_model` to \"explicit\"".into(),
        NeedsDetector => "this view needs a detector. Add `Detector(at_km: 5)` to `features`".into(),
        TooManyStations { count, limit } => format!("the chosen part has {count} positions, and the limit is {limit}. Choose a shorter stretch, or give trajectories their `vehicle` column"),
        TooManyRamps { count, limit } => format!("this replay would have {count} ramps, and the limit is {limit}. Choose a shorter stretch, or estimate no ramps"),
    }
}

fn omission(what: Omission) -> &'static str {
    match what {
        Omission::OtherType => "were left out for their type",
        Omission::NotForCars => "were left out as closed to motor traffic",
        Omission::Unreachable => "were left out since no entrance leads to them",
        Omission::Lanes => "have no lane count and got 1, or have more than 12 and got those",
        Omission::Length => "have no length, and got the distance of their nodes",
    }
}

pub fn remark(remark: &Remark) -> String {
    use Remark::*;
    match remark {
        ImpossiblePassing { points, from_per_km, to_per_km } => format!(
            "the measured diagram cannot come from these τ, Θ₀, l and T: p leaves [0, 1] at {points} of its points, between {from_per_km:.0} and {to_per_km:.0} per km, \
                 and is cut off there. Raise τ or Θ₀ where p < 0, and lower l or T where p > 1"
        ),
        InferredDirection { runs_up } => format!(
            "traffic is taken to run towards {} positions, since jams travel against it",
            if *runs_up { "higher" } else { "lower" }
        ),
        UnitsOfOsm2gmns => {
            "there is no config.csv, so lengths are taken in m and speeds in km/h, as osm2gmns writes them".into()
        }
        LinksOmitted { what, count, first } => {
            format!("{count} of the links, first {}, {}", quoted(first), omission(*what))
        }
        TurningRound { nodes } => format!(
            "at {nodes} of the junctions a share of the traffic turns round, since all that arrives at a node divides alike"
        ),
        NotImported { columns, inflow_per_h } => format!(
            "turns, signals and demand are not read{}. Each entrance gets {inflow_per_h} vehicles an hour and lane, and at a node they divide by lanes",
            if columns.is_empty() { String::new() } else { format!(", nor are the columns {}", columns.join(", ")) }
        ),
        TimesFromMidnight => "times count from the midnight before the first row".into(),
        ConflictingRows { conflicts } => format!(
            "{conflicts} rows differ from another of the same time and place. Both are kept; check that they are lanes, and not the two directions"
        ),
        SimulatedSample => "this sample is simulated, by jamlab's own detectors".into(),
        Skipped { fault } => format!("skipped {}", super::fault(fault)),
        RowsLeftOut { count, reason, first } => format!(
            "{} left out: {}{}",
            counted(*count, "row"),
            left_out(*reason),
            first.as_ref().map_or(String::new(), |(table, line)| format!(" (first: {table}, line {line})"))
        ),
        CountInterval { label, interval } => {
            format!("{} is taken as vehicles in each step of {interval} s", quoted(label))
        }
        OneLaneAlready { label } => {
            format!("{} is for one lane already, so the lane count does not divide it", quoted(label))
        }
        DividedByLanes { label } => {
            format!("{} is divided by each row's number of lanes, and is missing where that is", quoted(label))
        }
        TakenAsOneLane { label } => format!("{} is taken as one lane's", quoted(label)),
        AssumedDecimalMark { mark } => format!(
            "1,250 is read as {}. If that is wrong, save the file without marks between thousands",
            if *mark == ',' { "1.25" } else { "1250" }
        ),
        KilometresLabelledMetres => "positions are taken as km, which this format labels as m".into(),
        DotsGroupThousands => "a flow of 1.250 is read as 1250".into(),
        ImpossibleSpeeds { table, impossible } => {
            format!("{}: {impossible} speeds above 400 km/h are taken as missing", table)
        }
        FaultyStation { position, reason } => format!(
            "the station at km {:.3} (mile {:.2}) looks faulty: {}. Plots, waves, fits and replays leave it out",
            position / KM,
            position / MILE,
            symptom(*reason)
        ),
        ImpossibleFlows { table, count, most } => format!(
            "{table}: taken as missing: {} above {:.0} an hour, which no lane can carry",
            counted(*count, "flow"),
            most / PER_H
        ),
        BlankCells { table, label, count } => format!(
            "{table}: {} is blank in {}. Only the diagrams use such rows",
            quoted(label),
            counted(*count, "row")
        ),
        DatesCarriedDown => "a row without a date takes the date above it".into(),
        HiddenSheet { table, sheet } => {
            format!("{table}: the hidden sheet {} is passed over. Show it to have it read", quoted(sheet))
        }
        TakenAsTime { label } => format!(
            "the times are taken from {}",
            if label.is_empty() { "the column without a name".into() } else { quoted(label) }
        ),
        PositionWithoutUnit => {
            "a comment gives a position without a unit, so it is not used. Write it as `# position: 3.5 km`".into()
        }
        ColumnsBeyond { named } => format!("the columns beyond the {named} that are named are passed over"),
        ColumnWithoutPlace { label } => {
            format!("{} names no place, as the other columns do, and is passed over", quoted(label))
        }
        HarmonicMean { label } => {
            format!("speed is taken from {}, since density needs the harmonic mean", quoted(label))
        }
        MatchedByWord { table, station } => {
            format!("files are matched to the list by a word of their names: {table} is station {}", quoted(station))
        }
        Unplaced { count, first } => format!(
            "no position is known for {}, such as {}. Only the diagrams use such rows",
            counted(*count, "station"),
            quoted(first)
        ),
        FlowWithoutLanes => "some rows do not show their lanes, so their flow is missing".into(),
        NumberedMatrix => "the numbering of the matrix's columns and rows is passed over".into(),
        TimesFromFirstRow => "times count from the first row".into(),
        EdieCells { length, duration } => format!(
            "trajectories are summed in cells of {} m and {duration} s. Density and flow hold only if all vehicles were tracked",
            *length as f32
        ),
        LanesInUse { least, most } => format!(
            "density and flow are divided by the lanes in use at each place: {}",
            if least == most { least.to_string() } else { format!("{least} to {most}") }
        ),
        TracksOfOneLane => "the trajectories name no lanes, and are taken as one lane's".into(),
        BrokenTracks { count } => {
            format!("left out of the trajectories: {} with a jump or a long pause", counted(*count, "step"))
        }
        EdgesInARow { edges } => format!("positions run along the busiest route: {}", some_of(edges)),
    }
}

fn some_of(names: &[String]) -> String {
    const MOST: usize = 60;
    let shown: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > MOST { " and more" } else { "" }
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

fn left_out(reason: LeftOut) -> &'static str {
    match reason {
        LeftOut::Repeat => "a repeat of another row",
        LeftOut::BadTime => "a time or date not written as 8:30 or 2019-04-03",
        LeftOut::Imputed => "imputed, with 0 % observed",
        LeftOut::TooManyCells => "more cells than the table has columns",
        LeftOut::NoValue => "no measured value",
        LeftOut::Text => "text where a number belongs",
        LeftOut::TooFewCells => "too few cells",
        LeftOut::NoUnit => "a number without the unit that the other cells have",
        LeftOut::Unlisted => "a station that the list does not have",
        LeftOut::BesideTheRoad => "a carpool lane, a connector or a collector road",
        LeftOut::UnplacedRamp => "a ramp, whose position needs the station metadata",
        LeftOut::Oncoming => "a vehicle that drives the other way",
        LeftOut::NoSample => "no vehicle, time or position",
        LeftOut::OffTheRoute => "on an edge beside the busiest route",
    }
}

fn symptom(symptom: Symptom) -> String {
    let beside = |what: &str, values: [f64; 3], unit: f64, symbol: &str| {
        let [own, before, after] = values.map(|value| value / unit);
        format!("its {what} is {own:.0}{symbol}, and its neighbours' {before:.0} and {after:.0}")
    };
    match symptom {
        Symptom::FreeSpeed(speeds) => beside("free speed", speeds, KMH, " km/h"),
        Symptom::BusyFlow(flows) => beside("busy flow", flows, PER_H, "/h"),
        Symptom::Stuck => "its speed never changes".into(),
    }
}
