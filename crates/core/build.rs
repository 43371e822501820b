//! Lists the translations, so that a new language needs only its files.

use std::io::Result;
use std::path::{Path, PathBuf};

const FOLDER: &str = "../../assets/languages";

fn sorted_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut list = String::new();
    // English is in the code. Its folder is for translators.
    for folder in sorted_entries(Path::new(FOLDER))?.iter().filter(|path| path.is_dir() && !path.ends_with("en")) {
        list += &format!("({:?}, &[", folder.file_name().unwrap_or_default());
        for file in sorted_entries(folder)?.iter().filter(|file| file.extension() == Some("ftl".as_ref())) {
            list += &format!("include_str!({:?}),", std::path::absolute(file)?);
        }
        list += "]),";
    }
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    std::fs::write(out.join("translations.rs"), format!("&[{list}]"))
}
