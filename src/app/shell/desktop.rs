//! Where desktops differ.

fn is_set(name: &str) -> bool {
    std::env::var_os(name).is_some_and(|value| !value.is_empty())
}

const NEEDS_DISPLAY_SERVER: bool = cfg!(all(unix, not(target_os = "macos")));

/// By the window library's own rule.
pub fn is_wayland() -> bool {
    NEEDS_DISPLAY_SERVER && (is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET"))
}

pub fn has_display() -> bool {
    !NEEDS_DISPLAY_SERVER || is_wayland() || is_set("DISPLAY")
}

/// Closes the console that Windows opens on a double click. A terminal's console is shared, and stays.
///
/// The program remains a console program, since shells neither wait for the other kind nor show what it prints.
#[cfg(windows)]
#[expect(unsafe_code, reason = "Windows offers these two calls in no other way")]
pub fn close_own_console() {
    use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};
    let mut processes = [0_u32; 2];
    // SAFETY: the list has room for the two entries that it is said to have, and `FreeConsole` takes nothing.
    unsafe {
        if GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 {
            FreeConsole();
        }
    }
}

#[cfg(not(windows))]
pub fn close_own_console() {}
