//! Ctrl+C, a hang-up or a request to end leaves no half-written file behind.

use crate::disk::remove_drafts;

/// Whether the program was started to outlive this signal, as by `nohup`.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    match status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok()) {
        Some(ignored) => ignored >> (signal - 1) & 1 == 1,
        // Only Linux tells. `nohup` never leaves standard error on a terminal.
        None => signal == signal_hook::consts::SIGHUP && !std::io::IsTerminal::is_terminal(&std::io::stderr()),
    }
}

/// The program still ends by its signal, so that a shell's loop around it ends too.
#[cfg(unix)]
pub fn clean_up_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    let ending = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(ending) else { return };
    std::thread::spawn(move || {
        for signal in &mut signals {
            remove_drafts(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    });
}

#[cfg(windows)]
pub fn clean_up_on_signals() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::set_handler(|| remove_drafts(|| std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed())));
}
