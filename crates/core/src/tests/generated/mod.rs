//! Files that are generated from the declarations in the code. `UPDATE_DOCS=1 cargo test` rewrites them.

mod model_pages;
mod python;
mod tables;

use super::*;

fn read(path: &str) -> String {
    std::fs::read_to_string(in_repository(path)).unwrap_or_default().replace("\r\n", "\n")
}

fn assert_current(path: &str, text: &str) {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(in_repository(path), text).unwrap();
    } else {
        assert!(read(path) == text, "{path} is out of date; run this test with UPDATE_DOCS=1");
    }
}
