//! The command line: one file a command.

mod caller;
mod completions;
mod data;
mod equilibrium;
mod fit;
mod grade;
mod import;
mod interrupt;
mod lessons;
mod link;
mod output;
pub(crate) mod pool;
mod render;
mod replay;
mod run;
mod soak;
mod stability;
pub(crate) mod stop;
mod sweep;
mod waves;

pub use caller::{Caller, call};

use crate::Error;
use crate::disk::{is_standard_input, load_scenario};
use crate::key::{Key, Value};
use crate::model::custom::FORMULA_KEYS;
use crate::scenario::{DEFAULT_PRESET, LARGEST_FILE_MB, PRESETS, Scenario};
use crate::words::quoted;
use clap::{Args, Parser, Subcommand};
use output::{note, print, print_list, print_object, warn, with_progress};
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use stop::{Result, Stop, refuse};

/// Watch traffic jams arise. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "jamlab", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// A preset's name, a .ron file or a link to open, or - for standard input
    scenario: Option<PathBuf>,
    /// Open a lesson: a name from `jamlab lessons`, or a .ron file
    #[arg(long)]
    lesson: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
}

#[derive(Subcommand)]
enum Command {
    /// List the built-in scenarios
    Presets,
    /// Print a complete scenario as RON
    Show(Chosen),
    /// Print a link that opens a scenario or a lesson in a browser or in the window
    Link(link::Options),
    /// Run without a window and print a summary
    Run(run::Options),
    /// Print the model's equilibrium as CSV
    Equilibrium(equilibrium::Options),
    /// Print the growth rate of small waves as CSV
    Stability(stability::Options),
    /// Read detector files and print them as CSV
    Data(data::Options),
    /// Make a scenario of a GMNS network
    Import(import::Options),
    /// Measure the speed of the waves in detector files
    Waves(waves::Options),
    /// Fit a model's parameters to detector files
    Fit(fit::Options),
    /// Drive a model from measured stations, and print its error between them
    Replay(replay::Options),
    /// Run every combination of some keys' values, and print one CSV row for each
    Sweep(sweep::Options),
    /// Draw a figure or an animation, with no display
    Render(render::Options),
    /// List, print, check or solve lessons
    Lessons(lessons::Options),
    /// Mark the files that students have handed in, and print CSV
    Grade(grade::Options),
    /// Drive the solver thread with random actions, to test its steadiness
    Soak(soak::Options),
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
struct Changes {
    /// Change a key of the scenario; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Args)]
struct Chosen {
    /// A preset's name, a .ron file, a link, or - for standard input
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

fn read_standard_input() -> Result<String> {
    if let Some(text) = caller::with_caller(|caller| caller.input.clone()) {
        return Ok(text);
    }
    let mut bytes = Vec::new();
    if let Err(error) = io::stdin().take(LARGEST_FILE_MB * 1_000_000 + 1).read_to_end(&mut bytes) {
        refuse!("cannot read the scenario from standard input ({error}). Name a file in place of `-`");
    }
    if bytes.len() as u64 > LARGEST_FILE_MB * 1_000_000 {
        return Err(crate::fault::FileFault::TooLarge { limit_mb: LARGEST_FILE_MB }.into());
    }
    Ok(crate::bytes::decode(&bytes)?)
}

/// A preset, a file, standard input, or a GMNS network as `import` reads it without flags.
fn open(source: &Path) -> Result<Scenario> {
    if is_standard_input(source) {
        return Ok(Scenario::parse(&read_standard_input()?)?);
    }
    if !crate::disk::is_network(source) || PRESETS.iter().any(|preset| source == Path::new(preset.name)) {
        return Ok(load_scenario(source)?);
    }
    let (scenario, remarks) = crate::disk::read_network(source, &Default::default(), &Scenario::default())?;
    remarks.iter().for_each(|remark| note(&stop::remarked(remark)));
    Ok(scenario)
}

impl Base {
    fn load(&self) -> Result<Scenario> {
        self.changes.applied_to(open(&self.scenario)?)
    }
}

impl Chosen {
    fn load(&self) -> Result<Scenario> {
        self.changes.applied_to(open(&self.scenario)?)
    }

    /// For the commands that run one road only.
    fn load_alone(&self) -> Result<Scenario> {
        let mut scenario = open(&self.scenario)?;
        scenario.compare.clear();
        self.changes.applied_to(scenario)
    }
}

impl Changes {
    fn applied_to(&self, mut scenario: Scenario) -> Result<Scenario> {
        let mut keys = Vec::new();
        for change in &self.set {
            let Some((key, value)) = change.split_once('=') else {
                refuse!("--set {} has no `=`. Write it as in `--set tau_s=20`", quoted(change));
            };
            match key.trim() {
                "parameters" => scenario.values.parameters = crate::scenario::parse_unlined(value)?,
                name => keys.push((Key::named(name)?, Value::parse(value))),
            }
        }
        scenario.set_all(keys.iter().cloned())?;
        scenario.check()?;
        scenario.passing_warning().inspect(|warning| warn(&stop::remarked(warning)));
        // A caller reads these from its scenario, and would else hear them at every call.
        if !caller::is_there() {
            scenario.notes().for_each(|remark| note(&stop::remarked(&remark)));
        }
        // The notes tell of a formula without effect.
        for (key, _) in keys.into_iter().filter(|(key, _)| !FORMULA_KEYS.contains(key)) {
            if let Some(reason) = scenario.why_unused(key) {
                warn(&crate::words::no_effect(key, reason));
            }
        }
        Ok(scenario)
    }
}

/// Runs the program as its arguments say.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(std::env::args_os().collect()))
}

/// Runs the program with these arguments, of which the first is its name. Returns the exit status.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    if completions::answer_a_shell(&arguments) {
        return 0;
    }
    let cli = Cli::parse_from(arguments);
    interrupt::clean_up_on_signals();
    let Err(Stop(error)) = cli.execute() else { return 0 };
    let _ = writeln!(io::stderr(), "error: {error}");
    if matches!(error, Error::Input(_)) { 2 } else { 1 }
}

impl Cli {
    fn execute(&self) -> Result<()> {
        match &self.command {
            None => open_window(self),
            Some(Command::Presets) => PRESETS
                .iter()
                .map(|preset| Ok((preset.name, preset.scenario()?.description)))
                .collect::<Result<_>>()
                .and_then(print_list),
            Some(Command::Show(chosen)) => {
                chosen.load().and_then(|scenario| print(|out| out.write_all(scenario.to_ron().as_bytes())))
            }
            Some(Command::Link(options)) => options.execute(),
            Some(Command::Run(options)) => options.execute(),
            Some(Command::Equilibrium(options)) => options.execute(),
            Some(Command::Stability(options)) => options.execute(),
            Some(Command::Data(sources)) => data::execute(sources),
            Some(Command::Import(options)) => options.execute(),
            Some(Command::Waves(options)) => options.execute(),
            Some(Command::Fit(options)) => options.execute(),
            Some(Command::Replay(options)) => options.execute(),
            Some(Command::Sweep(options)) => options.execute(),
            Some(Command::Render(options)) => options.execute(),
            Some(Command::Lessons(options)) => options.execute(),
            Some(Command::Grade(options)) => options.execute(),
            Some(Command::Soak(options)) => options.execute(),
            Some(Command::Completions { shell }) => completions::print_script(*shell),
        }
    }
}

#[cfg(feature = "gui")]
fn open_window(cli: &Cli) -> Result<()> {
    let is_lesson = cli.scenario.as_deref().is_some_and(crate::disk::is_lesson);
    let lesson = cli
        .lesson
        .as_ref()
        .or(cli.scenario.as_ref().filter(|_| is_lesson))
        .map(|source| crate::disk::load_lesson(source))
        .transpose()?;
    let link = cli.scenario.as_deref().and_then(crate::opening::as_link);
    let source = cli.scenario.as_deref().filter(|_| !is_lesson && link.is_none()).unwrap_or(Path::new(DEFAULT_PRESET));
    let restores = cli.scenario.is_none() && cli.changes.set.is_empty();
    let shared = match link.map(crate::share::Shared::open) {
        Some(Ok(shared)) => {
            Some(Ok(crate::share::Shared { scenario: cli.changes.applied_to(shared.scenario)?, ..shared }))
        }
        other => other,
    };
    let scenario = if shared.is_some() { open(source)? } else { cli.changes.applied_to(open(source)?)? };
    crate::app::open(crate::app::Opening { scenario, source: source.to_owned(), restores, lesson, shared })
        .map_err(Stop)
}

#[cfg(not(feature = "gui"))]
fn open_window(_cli: &Cli) -> Result<()> {
    Err(Stop(Error::Failure(
        "this build has no window. Use `jamlab run`, or build with the default features".to_owned(),
    )))
}

/// Refuses a path that a scenario could not be saved to.
fn check_scenario_path(path: &Path) -> Result<()> {
    if !crate::bytes::has_extension(path, "ron") {
        refuse!("{} would hold a scenario. End its name in .ron", path.display());
    }
    Ok(crate::disk::AtomicFile::create(path).map(drop)?)
}

fn save_scenario(scenario: &Scenario, path: &Path) -> Result<()> {
    check_scenario_path(path)?;
    Ok(crate::disk::save_scenario(scenario, path).map(|()| output::wrote(path))?)
}
