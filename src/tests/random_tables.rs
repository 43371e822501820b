//! The same measurements, written in a random layout, read back the same.

use super::reading::{assert_rows, gzip, read_files, zip};
use crate::data::{Hints, Matrix};
use fastrand::Rng;

const LANES: f64 = 3.0;
const MPH: f64 = 1.609344;
type Files = Vec<(String, String)>;

/// Time in s, position in m, density per km, speed in km/h and flow per hour, by time and then by station.
fn measurements(random: &mut Rng, stations: usize) -> Vec<[f64; 5]> {
    let row = |index: usize| {
        let (speed, flow) = (f64::from(random.u32(15..80)) * MPH, f64::from(12 * random.u32(10..150)));
        [28_800.0 + 300.0 * (index / stations) as f64, 500.0 * (1 + index % stations) as f64, flow / speed, speed, flow]
    };
    (0..4 * stations).map(row).collect()
}

fn clock(time: f64) -> String {
    format!("{:02}:{:02}", (time / 3600.0).floor(), time % 3600.0 / 60.0)
}

/// A way to write a quantity: its name, and its cell from a row.
type Column = (&'static str, fn(&[f64; 5]) -> String);

const TIMES: [Column; 5] = [
    ("t_s", |row| row[0].to_string()),
    ("Time (min)", |row| (row[0] / 60.0).to_string()),
    ("5 Minutes", |row| clock(row[0])),
    ("Timestamp", |row| format!("2021-05-17 {}:00", clock(row[0]))),
    ("Date", |row| (44_333.0 + row[0] / 86_400.0).to_string()),
];
const POSITIONS: [Column; 3] = [
    ("x_m", |row| row[1].to_string()),
    ("km", |row| (row[1] / 1e3).to_string()),
    ("Position", |row| format!("{} m", row[1])),
];
const SPEEDS: [Column; 3] = [
    ("speed_kmh", |row| format!("{:.7}", row[3])),
    ("Speed (mph)", |row| format!("{:.1}", row[3] / MPH)),
    ("Speed", |row| format!("{:.7} m/s", row[3] / 3.6)),
];
const FLOWS: [Column; 3] = [
    ("flow_per_h", |row| row[4].to_string()),
    ("count", |row| (row[4] / 12.0).to_string()),
    ("Flow (Veh/5 Minutes)", |row| (row[4] / 12.0).to_string()),
];

fn table<'a>(columns: &[Column], rows: impl Iterator<Item = &'a [f64; 5]>) -> String {
    let header = columns.iter().map(|column| column.0).collect::<Vec<_>>().join(",");
    rows.fold(header, |text, row| {
        text + "\n" + &columns.iter().map(|column| column.1(row)).collect::<Vec<_>>().join(",")
    })
}

fn write(random: &mut Rng, rows: &mut [[f64; 5]], stations: usize, hints: &mut Hints) -> Files {
    let mut pick = |columns: &[Column]| *random.choice(columns).unwrap();
    let [time, position, speed, flow] = [pick(&TIMES), pick(&POSITIONS), pick(&SPEEDS), pick(&FLOWS)];
    let list = (0..stations)
        .fold("station,x_m,lanes".to_owned(), |list, index| format!("{list}\n70{index},{},{LANES}", rows[index][1]));
    let list = ("list.csv".to_owned(), list);
    let by_time = |line: &dyn Fn(usize, &[f64; 5]) -> String| {
        rows.iter().enumerate().map(|(index, row)| line(index % stations, row)).collect::<String>()
    };
    match random.u8(..7) {
        0 => {
            let mut columns = [time, position, speed, flow];
            random.shuffle(&mut columns);
            vec![("long.csv".into(), table(&columns, rows.iter()))]
        }
        1 => [speed, flow]
            .map(|quantity| (format!("{}.csv", &quantity.0[..4]), table(&[time, position, quantity], rows.iter())))
            .into(),
        2 => {
            let file = |index: usize| {
                (format!("70{index}.csv"), table(&[time, speed, FLOWS[0]], rows.iter().skip(index).step_by(stations)))
            };
            (0..stations).map(file).chain([list]).collect()
        }
        3 => {
            let names: String = rows[..stations]
                .iter()
                .map(|row| format!(",{} at {} m,flow_per_h at {1} m", speed.0, row[1]))
                .collect();
            let start =
                |index: usize, row: &[f64; 5]| if index == 0 { format!("\n{}", time.1(row)) } else { String::new() };
            vec![(
                "wide.csv".into(),
                format!("{}{names}", time.0)
                    + &by_time(&|index, row| format!("{},{},{}", start(index, row), speed.1(row), row[4])),
            )]
        }
        4 => {
            let line = |index: usize, row: &[f64; 5]| {
                format!(
                    "05/17/2021 {}:00,70{index},7,5,N,ML,.5,30,100,{},.05,{:.1}{}\n",
                    clock(row[0]),
                    row[4] * LANES / 12.0,
                    row[3] / MPH,
                    ",,,,,0".repeat(8)
                )
            };
            vec![("day.txt".into(), by_time(&line)), list]
        }
        5 => {
            let line = |index: usize, row: &[f64; 5]| {
                format!(
                    "<interval begin=\"{}\" id=\"70{index}_0\" flow=\"{}\" speed=\"33\" harmonicMeanSpeed=\"{}\"/>\n",
                    row[0],
                    row[4],
                    row[3] / 3.6
                )
            };
            vec![("loops.xml".into(), format!("<detector>\n{}</detector>", by_time(&line))), list]
        }
        _ => {
            hints.matrix = Matrix::parse("5min,0.5km,speed_kmh").ok();
            let text = by_time(&|index, row| format!("{}{}", row[3], if index + 1 == stations { "\n" } else { "," }));
            rows.iter_mut().for_each(|row| *row = [row[0] - 28_800.0, row[1] - 500.0, f64::NAN, row[3], f64::NAN]);
            vec![("field.csv".into(), text)]
        }
    }
}

#[test]
fn a_table_in_a_random_layout_reads_back_the_same() {
    for seed in 0..400 {
        let (mut random, mut hints) = (Rng::with_seed(seed), Hints::default());
        let stations = random.usize(2..6);
        let mut rows = measurements(&mut random, stations);
        let mut files = write(&mut random, &mut rows, stations, &mut hints);
        let (separator, mark) = *random.choice(&[(",", "."), ("\t", "."), (";", ",")]).unwrap();
        for (_, text) in files.iter_mut().filter(|(_, text)| !text.starts_with('<')) {
            *text = text.replace(',', separator).replace('.', mark);
        }
        let packed: Vec<Vec<u8>> = files
            .iter()
            .map(|(_, text)| if random.bool() { gzip(text.as_bytes()) } else { text.clone().into() })
            .collect();
        let named: Vec<(&str, &[u8])> =
            files.iter().zip(&packed).map(|((name, _), bytes)| (&**name, &**bytes)).collect();
        println!("seed {seed}: {files:?}");
        assert_rows(
            if random.bool() { read_files(&[("all.zip", &zip(&named))], &hints) } else { read_files(&named, &hints) },
            &rows,
        );
    }
}
