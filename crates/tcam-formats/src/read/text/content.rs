//! The bytes of a file as they arrive.
//!
//! Most files are ASCII that needs no decoding or tidying. Each piece shows that while it is in the
//! cache, which saves several passes over a large file.

use std::io::{self, Write};

pub(super) enum Content {
    /// ASCII without NUL, CR or the end mark of DOS, and the number of its line ends.
    Clean(String, usize),
    Other(Vec<u8>),
}

impl Content {
    pub(super) fn new() -> Self {
        // From a power of two it doubles to just above the limit on a file.
        Self::Clean(String::with_capacity(1 << 16), 0)
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Clean(text, _) => text.as_bytes(),
            Self::Other(bytes) => bytes,
        }
    }
}

impl Write for Content {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        match self {
            Self::Clean(text, lines) => match as_clean(piece) {
                Some(clean) => {
                    text.push_str(clean);
                    *lines += memchr::memchr_iter(b'\n', piece).count();
                }
                None => {
                    *self = Self::Other(std::mem::take(text).into_bytes());
                    return self.write(piece);
                }
            },
            Self::Other(bytes) => bytes.extend_from_slice(piece),
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn as_clean(piece: &[u8]) -> Option<&str> {
    let is_clean = piece.is_ascii() && memchr::memchr3(0, b'\r', 0x1a, piece).is_none();
    str::from_utf8(piece).ok().filter(|_| is_clean)
}
