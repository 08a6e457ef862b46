//! Every address, prefix and range in any text.
//!
//! A scan knows no syntax. It cuts each line into `tokens`, joins an address with its mask into
//! `blocks`, and goes by the `shapes` of the lines: if they have one shape, they have one sense. The
//! shapes also tell whether numbers are the `starts` of addresses. `senses` refuses the texts that plainly have two.

mod blocks;
mod senses;
mod shapes;
mod starts;
mod tokens;

use self::blocks::Blocks;
use self::senses::Senses;
use self::shapes::Shapes;
use self::starts::Starts;
use self::tokens::{Piece, Token};
use crate::problem::ErrorKind;
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::start::Start;
use crate::read::text::records::{Chunk, is_skipped};
use crate::warning::Doubt;
use crate::{Error, Form, Remedy};

const IN_COMMENT: Doubt = Doubt(
    "an address in a comment is read like any other; delete the comment to leave it out",
    &[],
);

pub(super) fn plan<'a>(start: &Start<'a>) -> Plan<'a> {
    let scan = Scan { matching: start.options.matching.as_deref() };
    let plan = Plan::new(Form::Scan, LabelSource::Absent, Chunk::whole(start.source), scan);
    Plan { is_divisible: false, ..plan }
}

struct Scan<'a> {
    matching: Option<&'a str>,
}

impl<'a> Reader<'a> for Scan<'a> {
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
        let text = chunk.rest();
        chunk.at = chunk.end;
        let mut scanner = Scanner::default();
        // Whether the last line with words has the text to match.
        let mut is_below_match = false;
        for line in lines(text) {
            let comment = if is_skipped(line.trim_start()) {
                0
            } else {
                line.find(" #").unwrap_or(line.len())
            };
            let has_match = self.matching.is_none_or(|matching| line.contains(matching));
            let code = tokens::of(&line[..comment]);
            if code.clone().any(|piece| piece.is_ok_and(|piece| piece.token.is_text())) {
                is_below_match = has_match;
            }
            if has_match || is_below_match {
                scanner.read(rows, line, comment)?;
            } else if code.clone().all(|piece| piece.is_ok_and(|piece| piece.token.is_text())) {
                // A line without addresses can still give the others a length.
                scanner.join(rows, code.flatten())?;
            } else {
                scanner.blocks.release(rows);
            }
        }
        scanner.blocks.release(rows);
        scanner.starts.finish(rows)?;
        let shapes = scanner.shapes.describe();
        if let Some((at, word)) = scanner.senses.conflict() {
            let text = format!(
                "`{word}` gives some addresses another sense than the others, and a scan does not merge them"
            );
            return Err(rows.error(at, ErrorKind::Form.because(text).offering(Remedy::Matching)));
        } else if let Some(shapes) = shapes {
            rows.warnings.in_file(rows.source.name(), shapes::SEVERAL, shapes);
        }
        match self.matching {
            Some(matching) if rows.len() == 0 => {
                let problem = format!("no line has both an address and the text {matching:?}");
                Err(Error::File { file: rows.source.name().into(), problem })
            }
            _ => Ok(()),
        }
    }
}

/// The lines of a text. In JSON that fills one line, each key starts a new one.
fn lines(text: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    if !text.trim_start().starts_with(['{', '[']) || text.trim().contains('\n') {
        return Box::new(text.split('\n'));
    }
    let keys = text.match_indices("\":").filter_map(|(end, _)| text[..end].rfind('"'));
    let mut start = 0;
    Box::new(
        keys.chain([text.len()]).map(move |end| &text[std::mem::replace(&mut start, end)..end]),
    )
}

#[derive(Default)]
struct Scanner<'a> {
    blocks: Blocks<'a>,
    shapes: Shapes,
    senses: Senses<'a>,
    starts: Starts<'a>,
}

impl<'a> Scanner<'a> {
    /// Reads a line whose comment, if any, starts at the offset `comment`.
    fn read(&mut self, rows: &mut Rows<'a>, line: &'a str, comment: usize) -> Result<(), Error> {
        let source = rows.source;
        let start = source.offset(line);
        self.blocks.start_line();
        // The line is read up to here, and the text since then is passed over unless an address follows.
        let mut accounted = 0;
        for piece in tokens::of(line) {
            let piece =
                piece.map_err(|(text, problem)| rows.error(source.offset(text), problem))?;
            let at = source.offset(piece.text);
            if at < start + comment {
                let is_start = self.starts.take(
                    &piece,
                    at,
                    &line[at - start + piece.text.len()..],
                    self.shapes.context(),
                );
                if is_start || !piece.token.is_text() {
                    rows.pass_over(&line[accounted..at - start]);
                    accounted = at - start + piece.text.len();
                }
                self.senses.take(&piece, at);
                self.shapes.take(&piece, &line[..at - start]);
            } else if !piece.token.is_text() {
                rows.warn(at, IN_COMMENT);
            }
            self.join(rows, [piece])?;
        }
        rows.pass_over(&line[accounted.min(comment)..comment]);
        self.senses.end_line();
        self.shapes.end_line();
        self.starts.end_line();
        Ok(())
    }

    fn join(
        &mut self,
        rows: &mut Rows<'a>,
        pieces: impl IntoIterator<Item = Piece<'a>>,
    ) -> Result<(), Error> {
        for Piece { text, token } in pieces {
            let at = rows.source.offset(text);
            if !matches!(token, Token::Word | Token::Number) {
                rows.check_room()?;
            }
            self.blocks.take(rows, at, text, token).map_err(|problem| rows.error(at, problem))?;
        }
        Ok(())
    }
}
