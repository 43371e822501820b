//! Completion in shells. Their scripts call the program back, so all of them offer the same.

use super::stop::Result;
use super::{Cli, print};
use crate::key::Key;
use crate::lesson::LESSONS;
use crate::scenario::PRESETS;
use clap::{Arg, Command, CommandFactory};
use clap_complete::engine::{ArgValueCompleter, CompletionCandidate, PathCompleter, ValueCompleter};
use clap_complete::{CompleteEnv, Shell, env::Shells};
use std::ffi::{OsStr, OsString};

const VARIABLE: &str = "JAMLAB_COMPLETE";

/// Offers `names`, and with `has_files` those of RON files too.
fn completer(names: Vec<String>, has_files: bool) -> ArgValueCompleter {
    ArgValueCompleter::new(move |typed: &OsStr| {
        let mut found: Vec<_> = names
            .iter()
            .filter(|name| name.starts_with(&*typed.to_string_lossy()))
            .map(CompletionCandidate::new)
            .collect();
        if has_files {
            found.extend(PathCompleter::any().filter(|path| crate::bytes::has_extension(path, "ron")).complete(typed));
        }
        found
    })
}

fn with_names(command: Command) -> Command {
    let add = |argument: Arg| match argument.get_id().as_str() {
        "scenario" => argument.add(completer(PRESETS.iter().map(|preset| preset.name.to_owned()).collect(), true)),
        "lesson" => argument.add(completer(LESSONS.iter().map(|lesson| lesson.0.to_owned()).collect(), true)),
        "set" | "vary" => argument.add(completer(Key::all().map(|key| format!("{}=", key.name())).collect(), false)),
        _ => argument,
    };
    command.mut_args(add).mut_subcommands(with_names)
}

/// Returns whether a shell was asking, and has its answer.
pub fn answer_a_shell(arguments: &[OsString]) -> bool {
    let (shell, folder) = (CompleteEnv::with_factory(|| with_names(Cli::command())), std::env::current_dir().ok());
    shell.var(VARIABLE).try_complete(arguments, folder.as_deref()).unwrap_or_else(|error| error.exit())
}

pub fn print_script(shell: Shell) -> Result<()> {
    print(|out| {
        if let Some(completer) = Shells::builtins().completer(&shell.to_string()) {
            completer.write_registration(VARIABLE, "jamlab", "jamlab", "jamlab", out)?;
        }
        // Loaded from its folder, the script is itself the first completion.
        if shell == Shell::Zsh {
            writeln!(out, "if [[ $funcstack[1] == _jamlab ]]; then _clap_dynamic_completer_jamlab \"$@\"; fi")?;
        }
        Ok(())
    })
}
