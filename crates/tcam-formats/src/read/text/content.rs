//! The bytes of a file as they arrive.
//!
//! Most files are ASCII that needs no decoding or tidying. Each piece shows that while it is in the
//! cache, which saves several passes over a large file.

use std::io::{self, Read};

use crate::threads;

/// How much is read at a time.
const PIECE: usize = 1 << 18;

pub(super) enum Content {
    /// ASCII without NUL, CR or the end mark of DOS, and the number of its line ends.
    Clean(String, usize),
    Other(Vec<u8>),
}

impl Content {
    pub(super) fn new() -> Self {
        // From a power of two it doubles to just above the limit on a file.
        Self::Clean(String::with_capacity(PIECE), 0)
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Clean(text, _) => text.as_bytes(),
            Self::Other(bytes) => bytes,
        }
    }

    /// Adds all that `reader` has.
    pub(super) fn append(&mut self, mut reader: impl Read) -> io::Result<()> {
        let mut piece = Self::piece(&mut reader, Vec::new())?;
        let mut spare = Vec::new();
        while piece.as_bytes().len() == PIECE {
            let is_large = self.as_bytes().len() >= threads::LARGE_FILE;
            // In a large file, another thread stores a piece while this one reads the next.
            let (next, ()) =
                threads::join(is_large, || Self::piece(&mut reader, spare), || self.push(&piece));
            (piece, spare) = (next?, piece.into_bytes());
        }
        self.push(&piece);
        Ok(())
    }

    /// The next piece of `reader`, in the memory of old `bytes`. Only the last is not full.
    fn piece(reader: impl Read, mut bytes: Vec<u8>) -> io::Result<Self> {
        bytes.clear();
        reader.take(PIECE as u64).read_to_end(&mut bytes)?;
        if !bytes.is_ascii() || memchr::memchr3(0, b'\r', 0x1a, &bytes).is_some() {
            return Ok(Self::Other(bytes));
        }
        let lines = memchr::memchr_iter(b'\n', &bytes).count();
        Ok(Self::Clean(String::from_utf8(bytes).expect("ASCII is UTF-8"), lines))
    }

    fn push(&mut self, piece: &Self) {
        if let (Self::Clean(text, lines), Self::Clean(more, more_lines)) = (&mut *self, piece) {
            text.push_str(more);
            *lines += more_lines;
        } else {
            let mut bytes = std::mem::replace(self, Self::Other(Vec::new())).into_bytes();
            bytes.extend_from_slice(piece.as_bytes());
            *self = Self::Other(bytes);
        }
    }

    fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Clean(text, _) => text.into_bytes(),
            Self::Other(bytes) => bytes,
        }
    }
}
