//! A file's bytes and text, read piece by piece so that they need not be in memory.

use crate::LARGEST_INPUT_MB;
use crate::bytes::{decode, wide_encoding};
use crate::fault::{Fault, FileFault, Result, refuse};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, Cursor, Read};
use std::rc::Rc;

const BLOCK: u64 = 1 << 20;

/// Bytes that can be read from their start more than once.
#[derive(Clone)]
pub struct Source {
    open: Rc<dyn Fn() -> io::Result<Box<dyn Read>>>,
    pub size: u64,
}

pub fn unreadable(error: io::Error) -> Fault {
    Fault::from(FileFault::Unreadable { error: error.to_string() })
}

fn check_held(bytes: u64) -> Result<()> {
    if bytes > LARGEST_INPUT_MB * 1_000_000 {
        refuse!(FileFault::TooLarge { limit_mb: LARGEST_INPUT_MB });
    }
    Ok(())
}

impl Source {
    pub fn new(size: u64, open: impl Fn() -> io::Result<Box<dyn Read>> + 'static) -> Self {
        Self { open: Rc::new(open), size }
    }

    pub fn of_bytes(bytes: impl Into<Rc<[u8]>>) -> Self {
        let bytes = bytes.into();
        Self::new(bytes.len() as u64, move || Ok(Box::new(Cursor::new(bytes.clone()))))
    }

    pub(crate) fn open(&self) -> io::Result<Box<dyn Read>> {
        (self.open)()
    }

    /// The first `count` bytes, or all if there are fewer.
    pub(crate) fn start(&self, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open().and_then(|reader| reader.take(count).read_to_end(&mut bytes)).map_err(unreadable)?;
        Ok(bytes)
    }

    /// All bytes at once, for a format that cannot be read as a stream.
    pub(crate) fn whole(&self) -> Result<Vec<u8>> {
        check_held(self.size)?;
        self.start(self.size)
    }

    pub(crate) fn text(&self) -> Result<Text> {
        let mut bytes = self.open().map_err(unreadable)?;
        if let Some(encoding) = wide_encoding(&self.start(400)?) {
            bytes = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(bytes));
        }
        Ok(Text { bytes, pending: Vec::new(), block: String::new(), used: 0, lines: 0, done: 0, size: self.size })
    }
}

/// Decoded, and with `\n` line ends.
pub(crate) struct Text {
    bytes: Box<dyn Read>,
    /// The start of a line whose end has not been read.
    pending: Vec<u8>,
    /// While a stream is read: the block in hand, how much of it is used, and the lines before it.
    block: String,
    used: usize,
    lines: usize,
    done: u64,
    size: u64,
}

impl Text {
    /// The next whole lines. Empty at the end.
    pub fn next_block(&mut self) -> Result<String> {
        let end = loop {
            let known = self.pending.len();
            check_held(known as u64)?;
            let count = self.bytes.by_ref().take(BLOCK).read_to_end(&mut self.pending).map_err(unreadable)?;
            self.done += count as u64;
            if (count as u64) < BLOCK {
                break self.pending.len();
            }
            // A return at the very end may be half of a line end.
            let fresh = &self.pending[known..self.pending.len() - 1];
            let last = |end: u8| fresh.iter().rposition(|&byte| byte == end);
            let is_whole = |&at: &usize| self.pending[known + at + 1] != b'\n';
            if let Some(at) = last(b'\n').or_else(|| last(b'\r').filter(is_whole)) {
                break known + at + 1;
            }
        };
        let rest = self.pending.split_off(end);
        decode(&std::mem::replace(&mut self.pending, rest))
    }

    pub fn share_read(&self) -> f64 {
        (self.done as f64 / self.size as f64).min(1.0)
    }

    /// The line that the stream has reached.
    pub fn line(&self) -> usize {
        self.lines + self.block.as_bytes()[..self.used].iter().filter(|&&byte| byte == b'\n').count() + 1
    }
}

impl BufRead for Text {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.block.len() {
            self.lines = self.line() - 1;
            (self.block, self.used) = (self.next_block().map_err(|_| io::ErrorKind::InvalidData)?, 0);
        }
        Ok(&self.block.as_bytes()[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for Text {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
