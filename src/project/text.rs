//! The one place where bytes on disk become text.

use std::fmt::Display;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorCode, Result};

pub const MAX_FILE_BYTES: u64 = 256 << 20;
pub const MAX_NESTING: usize = 128;

/// A file's text, decoded and with `\n` line ends.
pub struct TextFile {
    pub path: PathBuf,
    pub text: String,
}

impl TextFile {
    /// `None` when there is no such file.
    pub fn read(path: PathBuf) -> Result<Option<Self>> {
        match std::fs::metadata(&path) {
            Ok(metadata) if metadata.is_file() => Self::read_plain(path, metadata.len()).map(Some),
            // Opening a named pipe would wait for ever.
            Ok(_) => Err(Error::new(ErrorCode::ErrIo, format!("cannot read {}: it is not a file", path.display()))),
            Err(error) if is_absent(&error) => Ok(None),
            Err(error) => Err(io_error(&path, &error)),
        }
    }

    /// Reads what the caller has found to be a plain file of `size` bytes.
    pub fn read_plain(path: PathBuf, size: u64) -> Result<Self> {
        if size > MAX_FILE_BYTES {
            let message = format!("{} is larger than the limit of {} MB", path.display(), MAX_FILE_BYTES >> 20);
            return Err(Error::new(ErrorCode::ErrLimit, message));
        }
        let mut bytes = Vec::with_capacity(size as usize);
        std::fs::File::open(&path)
            .and_then(|file| file.take(size).read_to_end(&mut bytes))
            .map_err(|error| io_error(&path, &error))?;
        Ok(Self::decode(path, bytes))
    }

    /// Stray bytes of a legacy code page become U+FFFD, as they do in Node.
    pub fn decode(path: PathBuf, bytes: Vec<u8>) -> Self {
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
        };
        let mut text = match bytes[..] {
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(&bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(&bytes, u16::from_be_bytes),
            _ => String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into()),
        };
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        if memchr::memchr(b'\r', text.as_bytes()).is_some() {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self { path, text }
    }

    /// Refuses a file that is empty or in the middle of a merge, which a lenient parser could take as clean.
    pub fn require_intact(&self) -> Result<()> {
        if self.text.trim_start().is_empty() {
            return Err(self.parse_error(1, "the file is empty; restore it from version control"));
        }
        let bytes = self.text.as_bytes();
        let starts_line = |&at: &usize| at == 0 || bytes[at - 1] == b'\n';
        let markers = ["<<<<<<<", "=======", ">>>>>>>"];
        match markers.iter().filter_map(|marker| memchr::memmem::find_iter(bytes, marker).find(starts_line)).min() {
            Some(at) => Err(self.parse_error(self.line_at(at), "merge conflict marker; finish the merge first")),
            None => Ok(()),
        }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.text.as_bytes()[..offset]).count()
    }

    pub fn last_line(&self) -> usize {
        self.line_at(self.text.trim_end().len())
    }

    pub fn error(&self, code: ErrorCode, line: usize, cause: impl Display) -> Error {
        Error::new(code, format!("{}, line {line}: {cause}", self.path.display()))
    }

    pub fn parse_error(&self, line: usize, cause: impl Display) -> Error {
        self.error(ErrorCode::ErrParse, line, cause)
    }

    pub fn truncated(&self, line: usize, evidence: impl Display) -> Error {
        self.parse_error(line, format!("the file is truncated or damaged: {evidence}; restore it from version control"))
    }

    pub fn too_deep(&self, line: usize) -> Error {
        self.error(ErrorCode::ErrLimit, line, format!("nested deeper than the limit of {MAX_NESTING} levels"))
    }

    /// An error about the file as a whole.
    pub fn refuse(&self, code: ErrorCode, cause: impl Display) -> Error {
        Error::new(code, format!("{}: {cause}", self.path.display()))
    }
}

pub fn is_absent(error: &std::io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename)
}

pub fn io_error(path: &Path, error: &std::io::Error) -> Error {
    // `ErrorKind::FilesystemLoop` is not stable yet, but its name is.
    let is_loop = format!("{:?}", error.kind()) == "FilesystemLoop";
    let cause = if is_loop { "its symbolic links form a loop".to_owned() } else { error.to_string() };
    Error::new(ErrorCode::ErrIo, format!("cannot read {}: {cause}", path.display()))
}
