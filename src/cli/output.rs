//! Results go to standard output; progress, notes and warnings to standard error.

use super::caller::{self, with_caller};
use super::stop::{Result, Stop};
use crate::Error;
use crate::job::Job;
use crate::job::Progress;
use crate::job::USUAL_STEP;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;
use std::io::{self, Write};
use std::path::Path;

pub fn print(content: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    unless_cut_short(with_caller(|caller| content(&mut caller.output)).unwrap_or_else(|| {
        let mut out = io::BufWriter::new(io::stdout().lock());
        content(&mut out).and_then(|()| out.flush())
    }))
}

/// A reader that stops early, such as `head`, is no error.
pub fn unless_cut_short(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Stop(Error::Failure(format!("cannot write the results ({error}). Check the free space"))))
        }
        _ => Ok(()),
    }
}

/// One line for each name and what it stands for.
pub fn print_list(entries: Vec<(&str, String)>) -> Result<()> {
    let width = entries.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    print(|out| entries.iter().try_for_each(|(name, text)| writeln!(out, "{name:width$}  {text}")))
}

/// As JSON, or as one line a field.
pub fn print_object(object: &impl serde::Serialize, as_json: bool) -> Result<()> {
    let json = serde_json::to_value(object).map_err(|error| Stop(Error::Failure(error.to_string())))?;
    print(|out| if as_json { writeln!(out, "{json:#}") } else { write_fields(out, &json, 0) })
}

fn write_fields(out: &mut dyn Write, object: &Value, indent: usize) -> io::Result<()> {
    for (name, value) in object.as_object().into_iter().flatten() {
        let text = match value {
            Value::Null => "none".to_owned(),
            Value::String(text) => text.clone(),
            Value::Object(_) | Value::Array(_)
                if value.as_array().is_none_or(|list| list.iter().any(Value::is_object)) =>
            {
                String::new()
            }
            Value::Number(number) if number.is_f64() => format!("{:.3}", number.as_f64().unwrap_or_default()),
            _ => value.to_string(),
        };
        writeln!(
            out,
            "{}",
            format!("{:indent$}{name:<width$} {text}", "", width = 25_usize.saturating_sub(indent)).trim_end()
        )?;
        write_fields(out, value, indent + 2)?;
        let numbered = value.as_array().into_iter().flatten().filter(|item| item.is_object()).zip(1..);
        write_fields(out, &numbered.map(|(item, number)| (format!("{number}"), item.clone())).collect(), indent + 2)?;
    }
    Ok(())
}

fn remark(kind: &str, message: &str) {
    if with_caller(|caller| caller.remarks.push(message.to_owned())).is_none() {
        let _ = writeln!(io::stderr(), "{kind}: {message}");
    }
}

pub fn note(message: &str) {
    remark("note", message);
}

pub fn warn(message: &str) {
    remark("warning", message);
}

/// Says where a file went. A caller knows that.
pub fn wrote(path: &Path) {
    if !caller::is_there() {
        note(&format!("wrote {}", std::path::absolute(path).as_deref().unwrap_or(path).display()));
    }
}

/// Shown only if standard error is a terminal.
pub fn bar(total: u64, unit: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{bar:40}} {{pos}}/{{len}} {unit}, {{eta}} left"));
    ProgressBar::new(total)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}

/// Fails only if a caller stops the work.
pub fn with_progress<T>(work: impl AsyncFnOnce(Progress<'_>) -> T) -> Result<T> {
    let (mut job, mut shown) = (Job::new(work), None);
    loop {
        if let Some(result) = job.step(USUAL_STEP) {
            return Ok(result);
        }
        match with_caller(|caller| (caller.goes_on)(job.share())) {
            Some(true) => {}
            Some(false) => return Err(Stop(Error::Failure("stopped".to_owned()))),
            None => shown.get_or_insert_with(|| bar(100, "%")).set_position((100.0 * job.share()) as u64),
        }
    }
}
