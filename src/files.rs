//! Reading a user's text however it was saved, and writing files whole or not at all.

use crate::fault::{Failure, Fault, FileFault, Result, refuse};
use std::fs::File;
use std::io::{BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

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

/// Text from UTF-8, UTF-16 or Windows-1252, with or without a byte order mark, and with `\n` line ends.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let zeros = |offset: usize| bytes.iter().take(400).skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let quarter = bytes.len().min(400) / 4;
    let encoding = match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) > quarter => encoding_rs::UTF_16LE,
        None if zeros(0) > quarter => encoding_rs::UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        None => encoding_rs::WINDOWS_1252,
    };
    let (text, _, damaged) = encoding.decode(bytes);
    if damaged || text.contains('\0') {
        refuse!(FileFault::NotText);
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() })
}

pub fn read_text(path: &Path, limit_mb: u64) -> Result<String> {
    decode(&read_limited(path, limit_mb)?)
}

/// A file that takes its name only once it is complete. Dropping it leaves the old file as it was.
pub struct AtomicFile {
    path: PathBuf,
    draft: BufWriter<NamedTempFile>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        // Following a link replaces the file that it points to, not the link.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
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
        let draft = builder.prefix(".jamlab-").tempfile_in(folder).map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => {
                Fault::from(FileFault::NoFolder { path: path.to_owned() })
            }
            _ => write_failure(path, &error),
        })?;
        if let Some(metadata) = existing {
            draft.as_file().set_permissions(metadata.permissions()).map_err(|error| write_failure(path, &error))?;
        }
        Ok(Self { path: target, draft: BufWriter::new(draft) })
    }

    pub fn write(&mut self, content: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
        content(&mut self.draft).map_err(|error| write_failure(&self.path, &error))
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
    file.write(|out| out.write_all(bytes))?;
    file.finish()
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn write_failure(path: &Path, error: &std::io::Error) -> Fault {
    Fault::from(Failure::CannotWrite { path: path.to_owned(), error: error.kind() })
}
