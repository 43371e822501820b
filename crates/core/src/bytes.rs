//! What readers and writers work on.

use crate::fault::{Failure, Fault, FileFault, Result, refuse};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

/// UTF-16, if a text begins like that.
pub fn wide_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset: usize| start.iter().take(400).skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let quarter = start.len().min(400) / 4;
    match Encoding::for_bom(start) {
        Some((encoding, _)) => Some(encoding).filter(|&encoding| encoding != UTF_8),
        None if zeros(1) > quarter => Some(UTF_16LE),
        None => (zeros(0) > quarter).then_some(UTF_16BE),
    }
}

/// Text from UTF-8, UTF-16 or Windows-1252, with or without a byte order mark, and with `\n` line ends.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let encoding =
        wide_encoding(bytes).unwrap_or(if std::str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
    let (text, _, damaged) = encoding.decode(bytes);
    if damaged || text.contains('\0') {
        refuse!(FileFault::NotText);
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() })
}

/// The bytes of a file of at most `limit_mb` megabytes.
pub fn read_limited(path: &Path, limit_mb: u64) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| Fault::from(FileFault::Unreadable { error: error.to_string() });
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        refuse!(FileFault::IsFolder);
    }
    let limit = limit_mb * 1_000_000;
    let mut bytes = Vec::new();
    if metadata.len() <= limit {
        file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if metadata.len().max(bytes.len() as u64) > limit {
        refuse!(FileFault::TooLarge { limit_mb });
    }
    Ok(bytes)
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn write_failure(path: &Path, error: &std::io::Error) -> Fault {
    Fault::from(Failure::CannotWrite { path: path.to_owned(), error: error.kind() })
}

/// A place for bytes, with the name by which a user knows it.
pub struct Output<'a> {
    pub name: &'a Path,
    pub bytes: &'a mut dyn Write,
}

impl Output<'_> {
    pub fn write(&mut self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        content(self.bytes).map_err(|error| write_failure(self.name, &error))
    }
}

/// Room for more bytes than should be held in memory.
pub trait Scratch: Read + Write + Seek {}

impl<T: Read + Write + Seek> Scratch for T {}

pub type NewScratch = fn() -> io::Result<Box<dyn Scratch>>;

/// Where the window keeps its settings between starts.
pub trait Storage: Send + Sync {
    /// `None` if there are none yet.
    fn load(&self) -> Result<Option<String>>;

    fn store(&self, text: &str) -> Result<()>;

    /// Puts settings that cannot be read out of the way, and says where.
    fn set_aside(&self) -> String;
}
