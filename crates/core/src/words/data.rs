//! Sentences about measurements.

use super::quoted;
use crate::fault::{AnalysisFault, DataFault, LeftOut, Likely, LostTrips, Omission, Remark, Symptom};
use crate::language::{say, tr};
use crate::units::{KM, KMH, MILE, PER_H};

pub fn of_data(fault: &DataFault) -> String {
    use DataFault::*;
    match fault {
        MixedDates => tr("some of the files have dates and some do not, so their times do not match. Read them apart").into(),
        TooMuch { files, megabytes } => say!("that is more than the limit of {files} files or {megabytes} MB, unpacked. Choose fewer days or stations", files, megabytes),
        EmptyFolder => tr("there is no file in that folder. Name the one that holds the detector files").into(),
        TooManyRows { limit } => say!("that is more than the limit of {limit} rows. Choose fewer days or stations", limit),
        OldWorkbook => tr("is an old or a locked Excel workbook. Save it as .xlsx or .csv").into(),
        NoSheet => tr("has no sheet").into(),
        CountWithoutInterval { label, .. } => say!("{label} is a count, but no times show its interval", label = quoted(label)),
        NeedsLanes { label, is_said_to_be_summed: true } => say!("{label} is summed over all lanes, and the lane count is not given", label = quoted(label)),
        NeedsLanes { label, .. } => say!("{label} is too high for one lane, and the lane count is not given", label = quoted(label)),
        NoTable => tr("holds no table of numbers. It needs a row for each measurement, with two or more columns").into(),
        NoUsableRow { reasons } => say!("no row could be used ({reasons})", reasons = reasons.iter().map(|&reason| left_out(reason)).collect::<Vec<_>>().join("; ")),
        ColumnCount { named, present } => say!("{named} columns are named, but the table has {present}", named, present),
        UnknownColumn { typed, nearest } => say!("the reader does not know the column name {typed}. The nearest is `{nearest}`", nearest, typed = quoted(typed)),
        OnlyOccupancy => tr("holds only occupancy, which is not density: it depends on the lengths of vehicles and loops. Give the files for flow and speed").into(),
        UnnamedColumns { has_header: true, .. } => tr("no column is named as flow, speed or density").into(),
        UnnamedColumns { .. } => tr("the table has no header").into(),
        SplitDate { .. } => tr("the date is spread over several columns").into(),
        SameQuantity { labels, .. } => say!("{first} and {second} hold the same quantity", first = quoted(&labels[0]), second = quoted(&labels[1])),
        UnclearUnit { label, .. } => say!("the unit of {label} is unclear", label = quoted(label)),
        UnclearDates { .. } => tr("the dates could begin with the day or the month").into(),
        NoLoops => tr("holds neither the intervals of SUMO's induction loops nor its floating car data. Give the output of either").into(),
        DamagedXml { error } => say!("the XML is damaged ({error}). Let SUMO finish, or write the file again", error),
        IncompleteInterval => tr("an interval lacks a number for begin, flow or speed. Let SUMO finish, or write the file again").into(),
        DamagedWorkbook { cause } => say!("is no xlsx workbook, or is damaged ({cause}). Save it again as .xlsx or .csv", cause),
        LargeWorkbook { limit_mb } => say!("unpacks to more than the limit of {limit_mb} MB. Choose fewer days or stations", limit_mb),
        DamagedArchive { cause } => say!("cannot be unpacked ({cause}). Fetch it again, or unpack it yourself", cause),
        OtherArchive => tr("is packed in another way than gzip or zip, or too many times. Unpack it first").into(),
        EmptyArchive => tr("holds no file. Pack the detector files again").into(),
        ImpossibleFlow { flow } => say!("it gives {flow:.0} vehicles an hour for one lane, which no lane can carry", flow = flow / PER_H),
        YearsApart { years } => say!("some rows lie {years:.0} years after the others", years),
        FarApart { km } => say!("the positions span {km:.0} km, which no road does", km),
        UnknownRole { label, role, .. } => say!("{label} could be the {axis}, but its name does not say so", label = if label.is_empty() { tr("a column").into() } else { quoted(label) }, axis = match role { Likely::Time => tr("time"), Likely::Position => tr("position"), Likely::Speed => tr("speed") }),
        NoUsableSpeed { label } => say!("most values of {label} are negative, or above 400 km/h", label = quoted(label)),
        NoList => tr("is no list of stations. It needs a header such as `station,x_km` or `file,x_m`, and a row for each").into(),
        UnclearPosition { cell } => say!("the position {cell} is no number with a unit. Name the unit in the header, as in `x_km`", cell = quoted(cell)),
        ListedTwice { name } => say!("the list of stations has {name} at two positions. Keep one", name = quoted(name)),
        NoneListed { example } => say!("the list of stations names none of these, such as {example}. Spell them in the list as the files do", example = quoted(example)),
        OnlyList => tr("lists stations, but holds no measurements. Open it together with their files").into(),
        SeveralRoads { roads } => say!("the files hold {count} roads: {roads}", count = roads.len(), roads = some_of(roads)),
        UnknownRoad { typed, roads } if roads.is_empty() => say!("the files do not hold the road {typed}, or any other by name", typed = quoted(typed)),
        UnknownRoad { typed, roads } => say!("the files do not hold the road {typed}, but {roads}", typed = quoted(typed), roads = some_of(roads)),
        SeveralLinks { links } => say!("the files hold {count} links, each with positions of its own: {links}", count = links.len(), links = some_of(links)),
        UnknownLink { typed, links } if links.is_empty() => say!("the files do not hold the link {typed}, or any other by name", typed = quoted(typed)),
        UnknownLink { typed, links } => say!("the files do not hold the link {typed}, but {links}", typed = quoted(typed), links = some_of(links)),
        UnclearMatrix { typed } => say!("{typed} does not describe a matrix. It needs the step from row to row, the step from column to column and the quantity, as in 100m,30s,speed_kmh", typed = quoted(typed)),
        BareMatrix => tr("is a bare matrix, without steps or a unit").into(),
        RaggedMatrix { cells, first } => say!("the row has {cells} cells, and the first has {first}. Fill the gaps of a matrix with NaN", cells, first),
        TextInMatrix { cell } => say!("{cell} is no number. A matrix has numbers only, so read a table with names by its columns", cell = quoted(cell)),
        NoArray { cause } => say!("is no NumPy matrix of numbers ({cause}). Save one with two dimensions, as float64", cause),
        UnclearCell { typed } => say!("{typed} is no size of a cell. Give a length and a time, as in 100m,30s", typed = quoted(typed)),
        BothDirections => tr("the vehicles drive in both directions").into(),
        NoWay => tr("few vehicles are seen twice, at places that they could drive between. Check the columns of vehicle, time and position, and their units").into(),
        InTwoPlaces => tr("many vehicles are in two places at once, so the table holds several runs or links. Name the column that tells them apart `run` or `link`").into(),
        TooManyCells { cells, limit } => say!("the trajectories cover {cells:.0} cells, and the limit is {limit:.0}", cells, limit),
        TracksAndDetectors => tr("some of the files hold trajectories, and some hold detectors. Read them apart").into(),
        MovingStation { label, .. } => say!("{label} changes its position, so it may name vehicles and not stations", label = quoted(label)),
        NoKilometre { typed } => say!("{typed} is no position. Type the kilometre as a number, such as 12.5", typed = quoted(typed)),
    }
}

pub fn of_analysis(fault: &AnalysisFault) -> String {
    use AnalysisFault::*;
    match fault {
        TooFewBins { count, points, least } => say!("only {count} density bins of 5 per km hold {points} or more points, and a diagram needs {least}. \
                 Give more data, with two of flow, speed and density", count, points, least),
        CannotFit => tr("the equilibrium of this model cannot be fitted. Fit `navier-stokes`, or a car-following model such as `idm`").into(),
        DiagramLocked => tr("every parameter that shapes the diagram is locked. Unlock one").into(),
        DriversLocked => tr("every parameter of the drivers is locked. Unlock one").into(),
        UnfitPart => tr("a replay needs three or more stations, and at most 24 hours").into(),
        UnfitSpan { km } => say!("the stations span {km} km, but a replay needs from 0.1 to 1000", km),
        MissingQuantity => tr("a replay needs the flow at the first station, and the speed at the last and at one between. Give both quantities, or choose another stretch").into(),
        RampOutside { km, first, last } => say!("the ramp at km {km} is not between the end stations, at km {first} and {last}. Move it", first, last, km),
        UnknownDirection => tr("the files do not say which way the traffic runs, and no jams show it").into(),
        NoSpeeds => tr("this needs speeds, and the chosen part has none. Give speeds, or both flow and density").into(),
        TooFewStations { count } => say!("this needs two or more stations with positions and times, but the chosen part has {count}", count),
        NoStability => tr("linear stability is not worked out for this model. Choose `idm`, `optimal-velocity`, or a fluid model such as `navier-stokes`. For `prigogine` and `paveri-fontana`, `jamlab stability` gives single waves").into(),
        NeedsDistribution => tr("this view needs a kinetic model").into(),
        ViewNeeds { reason } => tr(reason).into(),
        TooManyStations { count, limit } => say!("the chosen part has {count} positions, and the limit is {limit}. Choose a shorter stretch, or give trajectories their `vehicle` column", count, limit),
        TooManyRamps { count, limit } => say!("this replay would have {count} ramps, and the limit is {limit}. Choose a shorter stretch, or estimate no ramps", count, limit),
    }
}

fn omission(what: Omission) -> &'static str {
    match what {
        Omission::OtherType => tr("were left out for their type"),
        Omission::NotForCars => tr("were left out as closed to motor traffic"),
        Omission::Unreachable => tr("were left out since no entrance leads to them"),
        Omission::Name => tr("have no `link_id` of their own, and were named after their nodes"),
        Omission::Lanes => tr("have no lane count, and got that of their neighbours or of their type"),
        Omission::TooManyLanes => tr("have more than 12 lanes, and got those"),
        Omission::Speed => tr("have no `free_speed`, and got the usual speed of their type"),
        Omission::Unlimited => tr("have a capacity that stands for no limit, and got 12 lanes"),
        Omission::WholeCapacity => {
            tr("have a capacity that no lane has. It is taken as that of the whole link, with the lanes to carry it")
        }
        Omission::ImpossibleCapacity => tr("have a capacity that is too high for their speed, and got a lower one"),
        Omission::Shape => tr("have a `geometry` that does not fit their nodes, and are drawn straight"),
        Omission::Joined => tr("were joined to the link before them, since one of the two is shorter than 100 m"),
        Omission::Length => tr("have no length, and got the distance of their nodes"),
    }
}

pub fn remark(remark: &Remark) -> String {
    use Remark::*;
    match remark {
        Formula(remark) => super::formula::remark(remark),
        ImpossiblePassing { points, from_per_km, to_per_km } => say!(
            "the measured diagram cannot come from these τ, Θ₀, l and T: p leaves [0, 1] at {points} of its points, between {from_per_km:.0} and {to_per_km:.0} per km, \
                 and is cut off there. Raise τ or Θ₀ where p < 0, and lower l or T where p > 1",
            points,
            from_per_km,
            to_per_km
        ),
        HighCapacity { capacity, has_published } => say!(
            "these drivers carry {capacity:.0} vehicles an hour in a lane, and real ones about 2,000. {cure}",
            capacity = capacity / PER_H,
            cure = if *has_published {
                tr("Set `drivers` to \"published\" for those of the model's own paper")
            } else {
                tr("Longer gaps or vehicles lower that")
            }
        ),
        StretchedLinks { count, first, added, cell_width } => say!(
            "links are two or more whole cells of {cell_width:.1} m, which changes {count} of them by over a tenth, such as {first}. In all they become {added:.0} m longer. Raise `cells` for truer lengths",
            cell_width,
            count,
            first = quoted(first),
            added
        ),
        InferredDirection { runs_up } => say!(
            "traffic is taken to run towards {side} positions, since jams travel against it",
            side = if *runs_up { tr("higher") } else { tr("lower") }
        ),
        UnitsOfOsm2gmns { length, speed } => say!(
            "the files state no units, so lengths are taken in {length} as osm2gmns writes them, and speeds in {speed} as fits the road types",
            length,
            speed
        ),
        SpeedsLookLikeMph => {
            tr("the speeds are low for their road types, and may be in mph. If so, correct config.csv or give --units")
                .into()
        }
        LengthsDiffer { ratio } => {
            say!("the links are {ratio:.1} times as long as their nodes are apart. Their stated lengths hold", ratio)
        }
        LinksOmitted { what, count, first } => {
            say!(
                "{count} of the links, first {first}, {omission}",
                count,
                first = quoted(first),
                omission = omission(*what)
            )
        }
        DemandRead { vehicles, pairs, period } => say!(
            "{vehicles:.0} trips between {pairs} pairs of nodes start evenly within {hours} h",
            vehicles,
            pairs,
            hours = period / crate::units::HOUR
        ),
        TripsOmitted { why, vehicles, first: [from, to] } => say!(
            "{vehicles:.1} trips, first those from zone {from} to zone {to}, were left out, since {reason}",
            vehicles,
            from = quoted(from),
            to = quoted(to),
            reason = match why {
                LostTrips::NoNode => tr("one of their zones has no node on a link"),
                LostTrips::WithinZone => tr("they stay within their zone"),
                LostTrips::NoWay => tr("no way connects their zones"),
            }
        ),
        ThroughCentroids => tr("some zones can be reached only through the centroid of another, so all centroids are open to through traffic").into(),
        NoDemand { inflow_per_h } => say!(
            "there is no demand.csv. Each entrance gets {inflow_per_h} vehicles an hour and lane, and at a node they divide by lanes",
            inflow_per_h
        ),
        NoEntrance { density_per_km } => say!(
            "the network has no entrance, so {density_per_km} vehicles per km just drive about. For trips, add a demand.csv and mark its zones by `zone_id` in node.csv",
            density_per_km
        ),
        LinkTransmissionChosen => {
            tr("it is solved by link transmission, the fastest scheme, with the model `lwr` and the triangular diagram")
                .into()
        }
        NotImported { columns } => say!(
            "signals are not read{columns}",
            columns = if columns.is_empty() {
                String::new()
            } else {
                ", ".to_owned() + &say!("nor are the columns {columns}", columns = columns.join(", "))
            }
        ),
        TimesFromMidnight => tr("times count from the midnight before the first row").into(),
        ConflictingRows { conflicts } => say!(
            "{conflicts} rows differ from another of the same time and place. Both are kept; check that they are lanes, and not the two directions or an hour that summer time repeats",
            conflicts
        ),
        SimulatedSample => tr("this sample is simulated, by jamlab's own detectors").into(),
        Skipped { fault } => say!("skipped {fault}", fault = super::fault(fault)),
        RowsLeftOut { count, reason, first } => say!(
            "{rows} left out: {reason}{first}",
            rows = rows(*count),
            reason = left_out(*reason),
            first = first.as_ref().map_or(String::new(), |(table, line)| " ".to_owned()
                + &say!("(first: {table}, line {line})", table, line))
        ),
        CountInterval { label, interval } => {
            say!("{label} is taken as vehicles in each step of {interval} s", interval, label = quoted(label))
        }
        OneLaneAlready { label } => {
            say!("{label} is for one lane already, so the lane count does not divide it", label = quoted(label))
        }
        DividedByLanes { label } => {
            say!(
                "{label} is divided by each row's number of lanes, and is missing where that is",
                label = quoted(label)
            )
        }
        TakenAsOneLane { label } => say!("{label} is taken as one lane's", label = quoted(label)),
        AssumedDecimalMark { mark, is_decimal } => say!(
            "{written} is read as {number}. If that is wrong, save the file with one decimal mark, and none between thousands",
            written = format!("1{mark}250"),
            number = if *is_decimal { "1.25" } else { "1250" }
        ),
        KilometresLabelledMetres => tr("positions are taken as km, which this format labels as m").into(),
        ImpossibleSpeeds { table, impossible } => {
            say!("{table}: {impossible} speeds above 400 km/h are taken as missing", impossible, table)
        }
        FaultyStation { position, reason } => say!(
            "the station at km {km:.3} (mile {mile:.2}) looks faulty: {symptom}. Plots, waves, fits and replays leave it out",
            km = position / KM,
            mile = position / MILE,
            symptom = symptom(*reason)
        ),
        ImpossibleFlows { table, count, most } => say!(
            "{table}: taken as missing: {flows} above {most:.0} an hour, which no lane can carry",
            table,
            flows = if *count == 1 { tr("1 flow").into() } else { say!("{count} flows", count) },
            most = most / PER_H
        ),
        BlankCells { table, label, count } => say!(
            "{table}: {label} is blank in {rows}. Only the diagrams use such rows",
            table,
            label = quoted(label),
            rows = rows(*count)
        ),
        DatesCarriedDown => tr("a row without a date takes the date above it").into(),
        MarkedRowsRead => tr("a row that begins with a name such as #12 is read, and is no comment").into(),
        SeveralOffsets => {
            tr("the rows have several offsets from UTC. All times are put on the clock of the earliest").into()
        }
        SummerTime { has_ended: true } => {
            tr("an hour comes twice where summer time ends. Later times stay on the earlier clock").into()
        }
        SummerTime { .. } => {
            tr("an hour is missing where summer time begins. Later times stay on the earlier clock").into()
        }
        HiddenSheet { table, sheet } => {
            say!(
                "{table}: the hidden sheet {sheet} is passed over. Show it to have it read",
                table,
                sheet = quoted(sheet)
            )
        }
        TakenAsTime { label } => say!(
            "the times are taken from {label}",
            label = if label.is_empty() { tr("the column without a name").into() } else { quoted(label) }
        ),
        PositionWithoutUnit => {
            tr("a comment gives a position without a unit, so it is not used. Write it as `# position: 3.5 km`").into()
        }
        ColumnsBeyond { named } => say!("the columns beyond the {named} that are named are passed over", named),
        UnusedColumns { labels } => say!("these columns are passed over: {labels}", labels = some_of(labels)),
        HarmonicMean { label } => {
            say!("speed is taken from {label}, since density needs the harmonic mean", label = quoted(label))
        }
        MatchedByWord { table, station } => {
            say!(
                "files are matched to the list by a word of their names: {table} is station {station}",
                table,
                station = quoted(station)
            )
        }
        Unplaced { count, first } => say!(
            "no position is known for {stations}, such as {first}. Only the diagrams use such rows",
            stations = if *count == 1 { tr("1 station").into() } else { say!("{count} stations", count) },
            first = quoted(first)
        ),
        FlowWithoutLanes => tr("some rows do not show their lanes, so their flow is missing").into(),
        NumberedMatrix => tr("the numbering of the matrix's columns and rows is passed over").into(),
        TimesFromFirstRow => tr("times count from the first row").into(),
        EdieCells { length, duration } => say!(
            "trajectories are summed in cells of {length} m and {duration} s. Density and flow hold only if all vehicles were tracked",
            duration,
            length = *length as f32
        ),
        LanesInUse { least, most } => say!(
            "density and flow are divided by the lanes in use at each place: {lanes}",
            lanes = if least == most { least.to_string() } else { say!("{least} to {most}", least, most) }
        ),
        PeriodsInARow { count } => say!(
            "the trajectories are of {count} periods that count the same times. Each is put at the end of the one before",
            count
        ),
        PeriodsInferred { count } => say!(
            "`Global_Time` is rounded, so the {count} periods are told apart by the numbers and the ways of the vehicles. Some may be in the wrong one; a file with whole times avoids that",
            count
        ),
        TracksOfOneLane => tr("the trajectories name no lanes, and are taken as one lane's").into(),
        BrokenTracks { count } => {
            say!(
                "left out of the trajectories: {steps} with a jump or a long pause",
                steps = if *count == 1 { tr("1 step").into() } else { say!("{count} steps", count) }
            )
        }
        EdgesInARow { edges } => say!("positions run along the busiest route: {edges}", edges = some_of(edges)),
    }
}

fn some_of(names: &[String]) -> String {
    const MOST: usize = 60;
    let shown: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    if names.len() > MOST { say!("{shown} and more", shown = shown.join(", ")) } else { shown.join(", ") }
}

fn rows(count: usize) -> String {
    if count == 1 { tr("1 row").into() } else { say!("{count} rows", count) }
}

fn left_out(reason: LeftOut) -> &'static str {
    match reason {
        LeftOut::Repeat => tr("a repeat of another row"),
        LeftOut::BadTime => tr("a time or date not written as 8:30 or 2019-04-03"),
        LeftOut::Imputed => tr("imputed, with 0 % observed"),
        LeftOut::TooManyCells => tr("more cells than the table has columns"),
        LeftOut::NoValue => tr("no measured value"),
        LeftOut::Text => tr("text where a number belongs"),
        LeftOut::TooFewCells => tr("too few cells"),
        LeftOut::NoUnit => tr("a number without the unit that the other cells have"),
        LeftOut::Unlisted => tr("a station that the list does not have"),
        LeftOut::BesideTheRoad => tr("a carpool lane, a connector or a collector road"),
        LeftOut::UnplacedRamp => tr("a ramp, whose position needs the station metadata"),
        LeftOut::Oncoming => tr("a vehicle that drives the other way"),
        LeftOut::Title => tr("text above the table"),
        LeftOut::Comment => tr("a comment"),
        LeftOut::Total => tr("a total or a mean of other rows"),
        LeftOut::OtherRoad => tr("of another road"),
        LeftOut::InJunction => tr("within a junction, which the steps before and after bridge"),
        LeftOut::ListedWithoutPosition => tr("a listed station without a position"),
        LeftOut::OtherLink => tr("of another link"),
        LeftOut::NoSample => tr("no vehicle, time or position"),
        LeftOut::OffTheRoute => tr("on an edge beside the busiest route"),
    }
}

fn symptom(symptom: Symptom) -> String {
    let beside = |what: &str, values: [f64; 3], unit: f64, symbol: &str| {
        let [own, before, after] = values.map(|value| value / unit);
        say!(
            "its {what} is {own:.0}{symbol}, and its neighbours' {before:.0} and {after:.0}",
            what,
            own,
            symbol,
            before,
            after
        )
    };
    match symptom {
        Symptom::FreeSpeed(speeds) => beside(tr("free speed"), speeds, KMH, " km/h"),
        Symptom::BusyFlow(flows) => beside(tr("busy flow"), flows, PER_H, "/h"),
        Symptom::Stuck => tr("its speed never changes").into(),
    }
}
