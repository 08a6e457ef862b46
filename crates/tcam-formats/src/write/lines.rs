//! The rules of a large table as lines of text.

use std::io::{self, Write};

use tcam_core::{Prefix, Rule, Word};

use super::{digits, quote};
use crate::{Label, Labels, threads};

/// How many rules a thread turns into text at a time.
const BATCH: usize = 1 << 13;

pub(super) struct Lines<'a> {
    labels: &'a Labels,
    /// The label whose rules start with `!`.
    exception: Option<Label>,
    /// For each label, what follows the prefix and how long that is, or zero if it does not fit.
    endings: Vec<([u8; 15], u8)>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(labels: &'a Labels) -> Self {
        let exception = labels.drop_label().filter(|_| labels.is_list());
        let mut lines = Self { labels, exception, endings: Vec::with_capacity(labels.len()) };
        let mut text = Vec::new();
        for (label, _) in labels.iter() {
            text.clear();
            lines.append_ending(&mut text, label);
            let length = if text.len() <= 15 { text.len() as u8 } else { 0 };
            text.extend([0; 15]);
            lines.endings.push((*text.first_chunk().expect("it is padded"), length));
        }
        lines
    }

    pub(super) fn write<A: Word>(
        &self,
        out: &mut impl Write,
        rules: &[Rule<A, Label>],
        append_prefix: impl Fn(&mut Vec<u8>, &Prefix<A>) + Sync,
    ) -> io::Result<()> {
        let mut texts = vec![Vec::new(); threads::tasks(rules.len(), BATCH)];
        for round in rules.chunks(BATCH * texts.len()) {
            let batches = Vec::from_iter(round.chunks(BATCH).zip(texts));
            texts = threads::map(batches, |(rules, mut buffer)| {
                let text = &mut buffer;
                text.clear();
                for rule in rules {
                    if Some(rule.label) == self.exception {
                        text.push(b'!');
                    }
                    append_prefix(text, &rule.prefix);
                    match &self.endings[rule.label.index()] {
                        (_, 0) => self.append_ending(text, rule.label),
                        (ending, length) => digits::append_start(text, ending, (*length).into()),
                    }
                }
                buffer
            });
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }

    fn append_ending(&self, text: &mut Vec<u8>, label: Label) {
        if !self.labels.is_list() {
            let name = self.labels.name(label).unwrap_or_default();
            text.push(b'\t');
            text.extend_from_slice(quote::field(name).as_bytes());
        }
        text.push(b'\n');
    }
}
