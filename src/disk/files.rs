//! Reading files within a limit, and writing them whole or not at all.

pub use crate::bytes::read_limited;
use crate::bytes::{Output, Scratch, write_failure};
use crate::data::{self, LARGEST_INPUT_MB, Source};
use crate::fault::{Fault, FileFault, Result, refuse};
use std::fs::File;
use std::io::{BufWriter, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

pub(super) fn source(path: &Path) -> Result<Source> {
    let (metadata, path) = (path.metadata().map_err(data::unreadable)?, path.to_owned());
    // A pipe can be read only once.
    if !metadata.is_file() {
        return Ok(Source::of_bytes(read_limited(&path, LARGEST_INPUT_MB)?));
    }
    Ok(Source::new(metadata.len(), move || Ok(Box::new(File::open(&path)?))))
}

/// None if it is no folder.
pub(super) fn files_in(folder: &Path) -> Option<impl Iterator<Item = PathBuf> + use<>> {
    Some(std::fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).filter(|path| path.is_file()))
}

pub(super) fn folders_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).filter(|path| path.is_dir())
}

pub(super) fn scratch() -> std::io::Result<Box<dyn Scratch>> {
    Ok(Box::new(tempfile::tempfile()?))
}

/// The one spelling of a path, with links followed, also if no file is there yet. `None` if they lead in a circle.
pub(super) fn followed(path: &Path) -> Option<PathBuf> {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let (links, end) = std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS + 1).enumerate().last()?;
    let in_true_folder = || {
        let folder = end.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let is_file_name = !end.as_os_str().to_string_lossy().ends_with(['/', '.']);
        Some(folder.canonicalize().ok()?.join(end.file_name().filter(|_| is_file_name)?))
    };
    (links < MOST_LINKS).then(|| end.canonicalize().ok().or_else(in_true_folder).unwrap_or_else(|| end.clone()))
}

/// The drafts that are being written.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the drafts of a program that is interrupted. No new draft can begin while it `ends`.
pub fn remove_drafts(ends: impl FnOnce()) {
    let drafts = drafts();
    drafts.iter().for_each(|draft| drop(std::fs::remove_file(draft)));
    ends();
}

/// A place among the drafts.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        drafts().retain(|draft| *draft != self.0);
    }
}

/// A file that takes its name only once it is complete. Dropping it leaves the old file as it was.
pub struct AtomicFile {
    /// The path as the user gave it, and with links followed.
    name: PathBuf,
    path: PathBuf,
    draft: BufWriter<NamedTempFile>,
    _listed: Listed,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        // Following a link replaces the file that it points to, not the link.
        let target = followed(path).ok_or_else(|| Fault::from(FileFault::NotOrdinary { path: path.to_owned() }))?;
        let existing = target.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            refuse!(FileFault::NotOrdinary { path: path.to_owned() });
        }
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            refuse!(FileFault::ReadOnly { path: path.to_owned() });
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut drafts = drafts();
        let draft = builder.prefix(".jamlab-").tempfile_in(folder).map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => {
                Fault::from(FileFault::NoFolder { path: path.to_owned() })
            }
            _ => write_failure(path, &error),
        })?;
        drafts.push(draft.path().to_owned());
        drop(drafts);
        let listed = Listed(draft.path().to_owned());
        if let Some(metadata) = existing {
            draft.as_file().set_permissions(metadata.permissions()).map_err(|error| write_failure(path, &error))?;
        }
        Ok(Self { name: path.to_owned(), path: target, draft: BufWriter::new(draft), _listed: listed })
    }

    pub fn output(&mut self) -> Output<'_> {
        Output { name: &self.name, bytes: &mut self.draft }
    }

    pub fn finish(self) -> Result<()> {
        let failed = |error: &std::io::Error| write_failure(&self.path, error);
        let draft = self.draft.into_inner().map_err(|error| failed(error.error()))?;
        draft.as_file().sync_all().map_err(|error| failed(&error))?;
        draft.persist(&self.path).map(drop).map_err(|error| failed(&error.error))
    }
}

pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.output().write(|out| out.write_all(bytes))?;
    file.finish()
}
