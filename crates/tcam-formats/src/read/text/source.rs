//! From the bytes of a file to clean text.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::Read;

use super::content::Content;
use super::decode::{Undecodable, decode, tidy};
use super::unpack::{binary_format, unpack};
use crate::limits::{FILE_BYTES, LINES};
use crate::warning::{Doubt, Warnings};
use crate::{Error, Form, Place};

const OTHER_CODE_PAGE: Doubt = Doubt(
    "the file is not UTF-8, and is read as Windows-1252; if this looks wrong, save it as UTF-8",
    &[],
);

/// The text of a file, however it was saved.
///
/// It undoes gzip, decodes UTF-8, UTF-16 or else Windows-1252, ends every line with `\n`, turns
/// non-breaking spaces into spaces, and drops byte-order marks and zero-width spaces.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    name: String,
    text: String,
    /// Whether the text is decoded as Windows-1252 only because it is not UTF-8.
    is_guessed: bool,
    form: Option<Form>,
}

impl Source {
    /// Reads all of `reader`. Messages call it `name`.
    ///
    /// # Errors
    /// If reading fails, the bytes are not text, or they exceed the [`limits`](crate::limits).
    pub fn read(name: impl Into<String>, mut reader: impl Read) -> Result<Self, Error> {
        Self::read_any(name.into(), &mut reader)
    }

    /// Without type parameters, it compiles once.
    fn read_any(name: String, reader: &mut dyn Read) -> Result<Self, Error> {
        let refuse = |problem: String| Error::File { file: name.clone(), problem };
        let content =
            unpack(reader).map_err(|source| Error::Read { file: name.clone(), source })?;
        if let Some((format, command)) = binary_format(content.as_bytes()) {
            return Err(refuse(format!(
                "this is not a text file but {format}; `{command} FILE` gives its text"
            )));
        } else if content.as_bytes().len() > FILE_BYTES {
            return Err(Error::limit(name, FILE_BYTES, "bytes"));
        }
        let (text, lines, is_guessed) = match content {
            Content::Clean(text, lines) => (text, lines, false),
            Content::Other(bytes) => match decode(bytes) {
                Err(Undecodable::TooLarge) => return Err(Error::limit(name, FILE_BYTES, "bytes")),
                Err(Undecodable::Malformed(encoding)) => {
                    return Err(refuse(format!(
                        "this is not valid {encoding}; save it again as UTF-8"
                    )));
                }
                Ok((text, _)) if memchr::memchr(0, text.as_bytes()).is_some() => {
                    return Err(refuse(
                        "this is not a text file; save it as CSV or plain text".into(),
                    ));
                }
                Ok((text, is_guessed)) => {
                    let text = tidy(text);
                    let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count();
                    (text, lines, is_guessed)
                }
            },
        };
        if lines + usize::from(!text.ends_with('\n')) > LINES {
            return Err(Error::limit(name, LINES, "lines"));
        }
        Ok(Self { name, text, is_guessed, form: None })
    }

    /// Says what form the table in this text has, where its start could be taken for another.
    #[must_use]
    pub fn with_form(self, form: Form) -> Self {
        Self { form: Some(form), ..self }
    }

    /// A hash of its text, which shows whether two files are the same without keeping both.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(&self.text)
    }

    pub(crate) fn form(&self) -> Option<Form> {
        self.form
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// What a reader starts with. Western names have their accents one at a time, so several in a
    /// row hint at another code page.
    pub(crate) fn warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        let has_run = |line: &&str| {
            line.split(|symbol: char| symbol.is_ascii()).any(|run| run.chars().count() > 1)
        };
        if self.is_guessed
            && let Some(line) = self.text.lines().find(has_run)
        {
            warnings.at(|| self.place(self.offset(line)), OTHER_CODE_PAGE);
        }
        warnings
    }

    /// Where `part`, a slice of the text, starts.
    #[inline]
    pub(crate) fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// The line that holds the byte at `offset`, for a message. Of a long line, it shows the text
    /// from there on. Rows know only their offsets, so that no chunk needs the lines before it.
    pub(crate) fn place(&self, offset: usize) -> Place {
        const LONG: usize = 240;
        let (before, after) = self.text.split_at(offset);
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let end = offset + after.find('\n').unwrap_or(after.len());
        let shown = &self.text[if end - start > LONG { offset } else { start }..end];
        let line = memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1;
        Place::new(&self.name, line as u32, shown.trim())
    }
}
