//! Every address, prefix and range in any text.
//!
//! A scan knows no syntax. It cuts each line into `tokens`, joins an address with its mask into
//! `blocks`, and goes by the `shapes` of the lines: if they have one shape, they have one sense.
//! The shapes also tell whether numbers are the `starts` of addresses. `senses` refuses the texts
//! that plainly have two, by the `marks` of their addresses.

mod blocks;
mod lines;
mod marks;
mod senses;
mod shapes;
mod starts;
mod tokens;

use self::blocks::Blocks;
use self::lines::{Line, code, has_address, is_one_json_line};
use self::marks::Marks;
use self::senses::Senses;
use self::shapes::Shapes;
use self::starts::Starts;
use crate::problem::ErrorKind;
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::start::Start;
use crate::read::text::records::Chunk;
use crate::warning::Doubt;
use crate::{Error, Form, Remedy};

const IN_COMMENT: Doubt = Doubt(
    "an address in a comment is read like any other; delete the comment to leave it out",
    &[],
);
const NOT_PICKED: Doubt = Doubt(
    "this line lacks the text to match and is not read, but it could make networks of the addresses that are",
    &[],
);
const EXCEPTIONS: Doubt =
    Doubt("the addresses are listed, though a word could make exceptions of them all", &[]);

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
        let mut scanner =
            Scanner { senses: Senses::new(is_one_json_line(text)), ..Scanner::default() };
        for line in lines::of(text, self.matching) {
            if line.is_picked {
                scanner.read(rows, line)?;
            } else {
                scanner.pass(rows, line.text);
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
        } else if let Some(line) = scanner.shapes.irregular() {
            rows.warnings.in_file(rows.source.name(), shapes::IRREGULAR, line);
        } else if let Some(word) = scanner.senses.exception() {
            rows.warnings.in_file(rows.source.name(), EXCEPTIONS, format!(": `{word}`"));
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

#[derive(Default)]
struct Scanner<'a> {
    blocks: Blocks<'a>,
    shapes: Shapes,
    senses: Senses<'a>,
    starts: Starts<'a>,
}

impl<'a> Scanner<'a> {
    fn read(&mut self, rows: &mut Rows<'a>, line: Line<'a>) -> Result<(), Error> {
        let Line { text: line, is_heading, .. } = line;
        let source = rows.source;
        let start = source.offset(line);
        let comment = code(line).len();
        let mut marks = if comment == 0 { Marks::of_comment(line) } else { Marks::default() };
        self.blocks.start_line();
        // The line is read up to here, and the text since then is passed over unless an address
        // follows.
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
                marks.take(&piece);
                self.shapes.take(&piece, &line[..at - start]);
            } else if !piece.token.is_text() {
                rows.warn(at, IN_COMMENT);
            }
            if !piece.token.is_text() {
                rows.check_room()?;
            }
            let taken = self.blocks.take(rows, at, piece.text, piece.token);
            taken.map_err(|problem| rows.error(at, problem))?;
        }
        rows.pass_over(&line[accounted.min(comment)..comment]);
        self.senses.take(marks, is_heading, start);
        self.shapes.end_line(is_heading);
        self.starts.end_line();
        Ok(())
    }

    /// Passes a line that is not picked. It changes nothing, but draws a warning if it could give
    /// the others a length.
    fn pass(&mut self, rows: &mut Rows<'a>, line: &'a str) {
        if has_address(code(line)) {
            self.blocks.release(rows);
        } else if blocks::gives_length(code(line)) {
            rows.warn(rows.source.offset(line), NOT_PICKED);
        }
    }
}
