//! Files in a browser: those that were last chosen or dropped are held in memory, and written ones are downloads.

use crate::bytes::{Output, Scratch};
use crate::fault::{FileFault, Result, refuse};
use crate::language::tr;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The limit for all files that are opened together. A page has 4 GB at the most.
pub const LARGEST_OPENING_MB: u64 = 500;

thread_local!(static FILES: RefCell<BTreeMap<PathBuf, Rc<[u8]>>> = RefCell::default());

/// In place of those that were held.
pub fn hold(files: BTreeMap<PathBuf, Rc<[u8]>>) {
    FILES.set(files);
}

fn bytes_of(path: &Path) -> Result<Rc<[u8]>> {
    let error = || FileFault::Unreadable { error: tr("the page no longer has it").to_owned() };
    Ok(FILES.with_borrow(|files| files.get(path).cloned()).ok_or_else(error)?)
}

pub fn read_limited(path: &Path, limit_mb: u64) -> Result<Vec<u8>> {
    let bytes = bytes_of(path)?;
    if bytes.len() as u64 > limit_mb * 1_000_000 {
        refuse!(FileFault::TooLarge { limit_mb });
    }
    Ok(bytes.to_vec())
}

pub(super) fn source(path: &Path) -> Result<crate::data::Source> {
    bytes_of(path).map(crate::data::Source::of_bytes)
}

/// None if it is no folder.
pub(super) fn files_in(folder: &Path) -> Option<impl Iterator<Item = PathBuf> + use<>> {
    let folder = folder.strip_prefix(".").unwrap_or(folder);
    let inside: Vec<PathBuf> =
        FILES.with_borrow(|files| files.keys().filter(|path| path.parent() == Some(folder)).cloned().collect());
    (!inside.is_empty()).then(|| inside.into_iter())
}

/// A page is given only the files that lie directly in a folder.
pub(super) fn folders_in(_folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::iter::empty()
}

pub(super) fn followed(path: &Path) -> Option<PathBuf> {
    Some(path.to_owned())
}

pub(super) fn scratch() -> std::io::Result<Box<dyn Scratch>> {
    Ok(Box::new(std::io::Cursor::new(Vec::new())))
}

/// A file that is offered only once it is complete.
pub struct AtomicFile {
    name: PathBuf,
    bytes: Vec<u8>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self { name: path.to_owned(), bytes: Vec::new() })
    }

    pub fn output(&mut self) -> Output<'_> {
        Output { name: &self.name, bytes: &mut self.bytes }
    }

    pub fn finish(self) -> Result<()> {
        write_whole(&self.name, &self.bytes)
    }
}

pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    crate::page::download(&path.file_name().unwrap_or_default().to_string_lossy(), bytes);
    Ok(())
}
