//! Undoing gzip, and naming the other packed and binary formats.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use super::content::Content;
use crate::limits::FILE_BYTES;

const GZIP: [u8; 2] = [0x1f, 0x8b];
/// How much is read, so that a file over the limit shows as such.
const MOST: u64 = FILE_BYTES as u64 + 1;

/// The content of `reader`, cut off one byte past the limit.
pub(super) fn unpack(reader: impl Read) -> io::Result<Content> {
    // A file under `/proc/sys` gives only what the first read asks for.
    let mut reader = BufReader::with_capacity(1 << 16, reader);
    let mut start = Vec::new();
    let mut content = Content::new();
    reader.by_ref().take(2).read_to_end(&mut start)?;
    let whole = start.chain(reader);
    if start != GZIP {
        append(whole, &mut content)?;
        return Ok(content);
    }

    // The packed side is bounded too, since it could go on for ever and yield nothing.
    let mut packed = BufReader::with_capacity(1 << 16, whole).take(2 * MOST);
    loop {
        append(GzDecoder::new(&mut packed), &mut content)?;
        if content.as_bytes().len() > FILE_BYTES || !skip_zeros(&mut packed)? {
            break;
        }
    }
    if packed.limit() == 0 {
        return Err(io::Error::other("the gzip stream does not end"));
    }
    Ok(content)
}

fn append(reader: impl Read, content: &mut Content) -> io::Result<()> {
    let room = MOST - content.as_bytes().len() as u64;
    content.append(reader.take(room))
}

/// Skips the zeros that pad a gzip file to a block. Returns whether anything follows them.
fn skip_zeros(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffer = packed.fill_buf()?;
        let zeros = buffer.iter().take_while(|byte| **byte == 0).count();
        if zeros == 0 {
            return Ok(!buffer.is_empty());
        }
        packed.consume(zeros);
    }
}

/// What the bytes are if they are a known format other than text, and a command that gives the
/// text.
pub(super) fn binary_format(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    Some(match bytes {
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => ("packed with bzip2", "bzip2 -dc"),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => ("packed with xz", "xz -dc"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("packed with zstd", "zstd -dc"),
        [0x1f, 0x8b, ..] => ("packed with gzip twice", "gzip -dc"),
        [b'P', b'K', 3, 4, ..] => ("a zip archive, or a spreadsheet to save as CSV", "unzip -p"),
        _ if bytes.get(257..262) == Some(b"ustar") && bytes[99] == 0 => {
            ("a tar archive", "tar -xOf")
        }
        // A time, and then a type and a subtype from RFC 6396.
        [_, _, _, _, 0, 12 | 13 | 16 | 17, 0, 0..=8, ..] => ("an MRT dump", "bgpdump -m"),
        _ => return None,
    })
}
