//! Ctrl+C leaves no half-written file behind.

use crate::disk::remove_drafts;

/// The program still ends by its signal, so that a shell's loop around it ends too.
#[cfg(unix)]
pub fn clean_up_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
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
