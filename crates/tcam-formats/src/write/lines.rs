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
        let are_words = labels.are_words();
        let ending = |(_, name): (Label, &str)| {
            let mut ending = [b'\n'; 15];
            let field = if are_words { name.into() } else { quote::field(name) };
            if labels.is_list() {
                return (ending, 1);
            } else if field.len() + 2 > ending.len() {
                return (ending, 0);
            }
            ending[0] = b'\t';
            ending[1..=field.len()].copy_from_slice(field.as_bytes());
            (ending, field.len() as u8 + 2)
        };
        let mut endings = Vec::with_capacity(labels.len());
        endings.extend(labels.iter().map(ending));
        Self { labels, exception: labels.exception(), endings }
    }

    pub(super) fn write<A: Word>(
        &self,
        out: &mut dyn Write,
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
                        (_, 0) => self.append_long_ending(text, rule.label),
                        (ending, length) => digits::append_start(text, ending, (*length).into()),
                    }
                }
                buffer
            });
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }

    fn append_long_ending(&self, text: &mut Vec<u8>, label: Label) {
        text.push(b'\t');
        text.extend_from_slice(
            quote::field(self.labels.name(label).unwrap_or_default()).as_bytes(),
        );
        text.push(b'\n');
    }
}
