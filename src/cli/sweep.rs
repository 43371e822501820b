//! `jamlab sweep`

use super::Chosen;
use super::output::{bar, note, warn, wrote};
use super::pool::in_order;
use super::stop::{Result, Stop, refuse, worded};
use crate::Error;
use crate::analysis::sweep::{MOST_RUNS, Sweep};
use crate::export::table::{Cell, name_cell, text_cell};
use crate::fault::Place;
use crate::job;
use crate::key::{Key, Kind, Value};
use crate::words::{no_effect, quoted};
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const LARGEST_FILE_MB: u64 = 1000;
/// Lines of notes. The table has all.
const MOST_CHANCES: usize = 100;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    chosen: Chosen,
    /// A key and its values, as in tau_s=5:30:6 or model=lwr,payne; may be repeated
    #[arg(long, required = true, value_name = "KEY=FROM:TO:COUNT")]
    vary: Vec<String>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1024))]
    jobs: Option<u32>,
    /// Do only part I of N. I may count from 0 or from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,
    /// Write to a .csv file, and go on from where an interrupted sweep left it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

fn parse_varied(text: &str) -> Result<(Key, Vec<Value>)> {
    let malformed = || {
        Stop(Error::Input(format!(
            "--vary {} is not understood. Write it as tau_s=5:30:6, with a count from 1 to {MOST_RUNS}",
            quoted(text)
        )))
    };
    let (name, values) = text.split_once('=').ok_or_else(malformed)?;
    let key = Key::named(name)?;
    let values = match values.split(':').collect::<Vec<_>>()[..] {
        [from, to, count] => {
            let number = |text: &str| key.admit(Value::parse(text))?.number().ok_or_else(malformed);
            let (from, to) = (number(from)?, number(to)?);
            let count = count.parse().ok().filter(|count| (1..=MOST_RUNS).contains(count)).ok_or_else(malformed)?;
            // Rounded as it is printed, so that a row can be run again from its text.
            let at = |index: usize| {
                Cell(from + (to - from) * index as f64 / (count - 1).max(1) as f64).to_string().parse().unwrap_or(from)
            };
            let is_whole = matches!(key.spec().kind, Kind::Count { .. });
            (0..count)
                .map(at)
                .map(|number: f64| Value::Number(if is_whole { number.round() } else { number }))
                .collect()
        }
        [list] => {
            // A comma within a formula's brackets ends no value.
            let mut depth = 0;
            let ends_value = |letter: char| {
                depth += i32::from(letter == '(') - i32::from(letter == ')');
                letter == ',' && depth <= 0
            };
            list.split(ends_value).map(|value| Ok(key.admit(Value::parse(value))?)).collect::<Result<_>>()?
        }
        _ => return Err(malformed()),
    };
    Ok((key, values))
}

/// A sweep as CSV.
struct Table {
    sweep: Sweep,
    fingerprint: String,
}

impl Table {
    fn header(&self) -> String {
        let keys = self.sweep.varied.iter().map(|(key, _)| name_cell(key.name()));
        let figures = self.sweep.figures(None).into_iter().map(|(name, _)| name_cell(&name));
        keys.chain(figures).collect::<Vec<_>>().join(",") + ",error,sweep\n"
    }

    /// With whether the traffic broke down, unless the run failed.
    fn row(&self, index: usize) -> (String, Option<bool>) {
        let outcome = job::finish(async |progress| self.sweep.run(index, progress).await);
        let keys = self.sweep.point(index).into_iter().map(|(key, value)| match value {
            Value::Choice(text) if matches!(key.spec().kind, Kind::Formula(_)) => text_cell(&text),
            other => other.to_string().replace('"', ""),
        });
        let figures = self.sweep.figures(outcome.as_ref().ok()).into_iter().map(|(_, figure)| {
            figure.as_f64().map_or(figure.as_str().unwrap_or_default().to_owned(), |number| Cell(number).to_string())
        });
        let error = outcome.as_ref().err().map_or(String::new(), |error| text_cell(&worded(error)));
        let row = format!("{},{error},{}\n", keys.chain(figures).collect::<Vec<_>>().join(","), self.fingerprint);
        (row, outcome.ok().map(|outcome| outcome.has_broken_down()))
    }

    /// Where the seed is varied: how often the traffic broke down at each point of the other keys.
    fn chances(&self, breakdowns: &[Option<bool>]) -> Vec<String> {
        let varied = &self.sweep.varied;
        let Some(place) = varied.iter().position(|(key, _)| *key == Key::SEED) else { return Vec::new() };
        let (seeds, stride) =
            (varied[place].1.len(), varied[place + 1..].iter().map(|(_, values)| values.len()).product::<usize>());
        let chance = |first: usize| {
            let runs: Vec<bool> = (0..seeds).filter_map(|seed| breakdowns[first + seed * stride]).collect();
            let broken = runs.iter().filter(|&&has_broken_down| has_broken_down).count();
            let others = self.sweep.point(first).into_iter().filter(|(key, _)| *key != Key::SEED);
            let place: String = others.map(|(key, value)| format!("{}={value}: ", key.name())).collect();
            format!(
                "{place}{broken} of {} runs broke down ({} %)",
                runs.len(),
                (100 * broken + runs.len() / 2) / runs.len().max(1)
            )
        };
        (0..breakdowns.len())
            .filter(|index| (index / stride).is_multiple_of(seeds))
            .take(MOST_CHANCES)
            .map(chance)
            .collect()
    }

    /// Opens the file for more rows, and returns how many it has. A row that was cut short is dropped.
    fn resume(&self, path: &Path) -> Result<(File, usize)> {
        if !crate::bytes::has_extension(path, "csv") {
            refuse!("cannot tell the format of {}. End its name in .csv", path.display());
        }
        let bytes = if path.exists() {
            crate::disk::read_limited(path, LARGEST_FILE_MB)
                .map_err(|error| error.within(Place::File(path.to_owned())))?
        } else {
            Vec::new()
        };
        let (header, ending) = (self.header(), format!(",{}\n", self.fingerprint));
        let whole = &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)];
        let rows: Vec<&[u8]> = whole.split_inclusive(|&byte| byte == b'\n').skip(1).collect();
        if !header.as_bytes().starts_with(&bytes[..bytes.len().min(header.len())])
            || !rows.iter().all(|row| row.ends_with(ending.as_bytes()))
        {
            refuse!("{} holds something other than this sweep. Choose another name, or remove it", path.display());
        }
        let open = || {
            File::options().create(true).write(true).truncate(false).open(path)?.set_len(whole.len() as u64)?;
            let mut file = File::options().append(true).open(path)?;
            file.write_all(if whole.is_empty() { header.as_bytes() } else { &[] }).map(|()| file)
        };
        Ok((
            open().map_err(|error| {
                Stop(Error::Input(format!("cannot write {} ({error}). Check its folder", path.display())))
            })?,
            rows.len(),
        ))
    }
}

impl Options {
    fn shard(&self) -> Result<(usize, usize)> {
        let Some(text) = &self.shard else { return Ok((0, 1)) };
        match text
            .split_once('/')
            .and_then(|(part, parts)| Some((part.parse::<usize>().ok()?, parts.parse::<usize>().ok()?)))
        {
            Some((part, parts)) if part <= parts && parts > 0 => Ok((part % parts, parts)),
            _ => refuse!("--shard is {}, but must be like 2/8, with I at most N", quoted(text)),
        }
    }

    pub fn execute(&self) -> Result<()> {
        let (scenario, (part, parts)) = (self.chosen.load_alone()?, self.shard()?);
        let sweep = Sweep { scenario, varied: self.vary.iter().map(|text| parse_varied(text)).collect::<Result<_>>()? };
        let total = sweep.runs();
        if total > MOST_RUNS {
            refuse!("that is {total} runs, but the limit is {MOST_RUNS}. Lower the counts");
        }
        for (index, (key, _)) in sweep.varied.iter().enumerate() {
            sweep.scenario.check_key(*key)?;
            if sweep.varied[..index].iter().any(|(earlier, _)| earlier == key) {
                refuse!("`{}` is varied twice. Remove one --vary", key.name());
            }
        }
        sweep.unused_keys().for_each(|(key, reason)| warn(&no_effect(key, reason)));
        let table = Table { fingerprint: sweep.fingerprint((part, parts)), sweep };
        let (mut out, done, header): (Box<dyn Write>, usize, String) = match &self.out {
            Some(path) => table.resume(path).map(|(file, done)| (Box::new(file) as _, done, String::new()))?,
            None => (Box::new(io::stdout()), 0, table.header()),
        };
        let runs: Vec<usize> = (part..total).step_by(parts).skip(done).collect();
        if done > 0 {
            note(&format!("{done} runs are done already, and {} remain", runs.len()));
        }
        let (bar, mut breakdowns) = (bar(runs.len() as u64, "runs"), Vec::new());
        let mut written = out.write_all(header.as_bytes());
        in_order(
            &runs,
            self.jobs.map_or(0, |jobs| jobs as usize),
            |&index| table.row(index),
            |(row, has_broken_down)| {
                breakdowns.push(has_broken_down);
                bar.inc(1);
                written = bar.suspend(|| out.write_all(row.as_bytes()).and_then(|()| out.flush()));
                written.is_ok()
            },
        )?;
        drop(bar);
        if breakdowns.len() == total {
            table.chances(&breakdowns).iter().for_each(|chance| note(chance));
        }
        let failures = breakdowns.iter().filter(|outcome| outcome.is_none()).count();
        if failures > 0 {
            warn(&format!("{failures} runs failed; the column `error` says why"));
        }
        super::output::unless_cut_short(written).map(|()| self.out.iter().for_each(|path| wrote(path)))
    }
}
