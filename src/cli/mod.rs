//! The command line: one file a command.

mod data;
mod equilibrium;
mod fit;
mod replay;
mod run;
mod stability;
mod waves;

use crate::error::{Error, Result, quoted, refuse};
use crate::scenario::{DEFAULT_PRESET, Key, PRESETS, Scenario};
use clap::{Args, Parser, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Watch traffic jams arise. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "jamlab", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// A preset's name or a .ron file to open
    scenario: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
}

#[derive(Subcommand)]
enum Command {
    /// List the built-in scenarios
    Presets,
    /// Print a complete scenario as RON
    Show(Chosen),
    /// Run without a window and print a summary
    Run(run::Options),
    /// Print the model's uniform, steady traffic as CSV
    Equilibrium(equilibrium::Options),
    /// Print the growth rate of small waves as CSV
    Stability(stability::Options),
    /// Read detector files and print them as CSV
    Data(data::Sources),
    /// Measure the speed of the waves in detector files
    Waves(waves::Options),
    /// Fit a model's parameters to detector files
    Fit(fit::Options),
    /// Drive a model from measured stations, and print its error between them
    Replay(replay::Options),
}

#[derive(Args)]
struct Changes {
    /// Change a key of the scenario; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Args)]
struct Chosen {
    /// A preset's name or a .ron file
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
}

#[derive(Args)]
struct Base {
    /// The preset or .ron file whose model and parameters to start from
    #[arg(long, default_value = DEFAULT_PRESET)]
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
}

impl Base {
    fn load(&self) -> Result<Scenario> {
        self.changes.applied_to(&self.scenario)
    }
}

impl Chosen {
    fn load(&self) -> Result<Scenario> {
        self.changes.applied_to(&self.scenario)
    }
}

impl Changes {
    fn applied_to(&self, preset_or_path: &Path) -> Result<Scenario> {
        let mut scenario = Scenario::load(preset_or_path)?;
        let mut keys = Vec::new();
        for change in &self.set {
            let Some((key, value)) = change.split_once('=') else {
                refuse!("--set {} has no `=`. Write it as in `--set tau_s=20`", quoted(change));
            };
            scenario.set(key, value)?;
            keys.push(Key::named(key.trim())?);
        }
        scenario.check()?;
        scenario.passing_warning().inspect(|warning| warn(warning));
        for key in keys {
            if let Some(reason) = scenario.why_unused(key) {
                warn(&format!("`{}` has no effect here: {reason}", key.name()));
            }
        }
        Ok(scenario)
    }
}

/// Runs the program as its arguments say.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => open_window(cli.scenario.as_deref(), &cli.changes),
        Some(Command::Presets) => list_presets(),
        Some(Command::Show(chosen)) => {
            chosen.load().and_then(|scenario| print(|out| out.write_all(scenario.to_ron().as_bytes())))
        }
        Some(Command::Run(options)) => options.execute(),
        Some(Command::Equilibrium(options)) => options.execute(),
        Some(Command::Stability(options)) => options.execute(),
        Some(Command::Data(sources)) => data::execute(&sources),
        Some(Command::Waves(options)) => options.execute(),
        Some(Command::Fit(options)) => options.execute(),
        Some(Command::Replay(options)) => options.execute(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let _ = writeln!(io::stderr(), "error: {error}");
    ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
}

fn open_window(named: Option<&Path>, changes: &Changes) -> Result<()> {
    let source = named.unwrap_or(Path::new(DEFAULT_PRESET));
    let scenario = changes.applied_to(source)?;
    #[cfg(feature = "gui")]
    return crate::app::open(scenario, source, named.is_none() && changes.set.is_empty());
    #[cfg(not(feature = "gui"))]
    {
        drop(scenario);
        Err(Error::Failure("this build has no window. Use `jamlab run`, or build with the default features".to_owned()))
    }
}

fn list_presets() -> Result<()> {
    let width = PRESETS.iter().map(|preset| preset.name.len()).max().unwrap_or(0);
    let lines =
        PRESETS.iter().map(|preset| Ok(format!("{:width$}  {}\n", preset.name, preset.scenario()?.description)));
    let text: String = lines.collect::<Result<_>>()?;
    print(|out| out.write_all(text.as_bytes()))
}

/// Writes results. A reader that stops early, such as `head`, is no error.
fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Failure(format!("cannot write the results ({error}). Check the free space")))
        }
        _ => Ok(()),
    }
}

/// Prints an object as JSON, or as one line a field.
fn print_object(object: &impl serde::Serialize, as_json: bool) -> Result<()> {
    let json = serde_json::to_value(object).map_err(|error| Error::Failure(error.to_string()))?;
    print(|out| if as_json { writeln!(out, "{json:#}") } else { write_fields(out, &json, 0) })
}

fn write_fields(out: &mut dyn Write, object: &serde_json::Value, indent: usize) -> io::Result<()> {
    for (name, value) in object.as_object().into_iter().flatten() {
        let text = match value {
            serde_json::Value::Null => "none".to_owned(),
            serde_json::Value::String(text) => text.clone(),
            serde_json::Value::Object(_) => String::new(),
            serde_json::Value::Number(number) if number.is_f64() => {
                format!("{:.3}", number.as_f64().unwrap_or_default())
            }
            _ => value.to_string(),
        };
        writeln!(out, "{}", format!("{:indent$}{name:<width$} {text}", "", width = 25 - indent).trim_end())?;
        write_fields(out, value, indent + 2)?;
    }
    Ok(())
}

fn save_scenario(scenario: &Scenario, path: &Path) -> Result<()> {
    if !crate::files::has_extension(path, "ron") {
        refuse!("{} would hold a scenario. End its name in .ron", path.display());
    }
    scenario.save(path)
}

fn note(message: &str) {
    let _ = writeln!(io::stderr(), "note: {message}");
}

fn warn(message: &str) {
    let _ = writeln!(io::stderr(), "warning: {message}");
}

/// A bar on standard error, if that is a terminal.
fn progress(total: u64, unit: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{bar:40}} {{pos}}/{{len}} {unit}, {{eta}} left"));
    ProgressBar::new(total)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(indicatif::ProgressFinish::AndClear)
}
