use std::borrow::Cow;

use rustc_hash::FxHashMap;

/// The label of some addresses, as a small number. Labels of one file sort as their names do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);

impl Label {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The names of a file's labels. A list without labels has one, whose name is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Labels {
    /// All names in sorted order, back to back.
    text: String,
    ends: Vec<usize>,
    drop: Option<Label>,
}

impl Labels {
    /// The name of `label`, unless it is another file's and out of range.
    pub fn name(&self, label: Label) -> Option<&str> {
        let start =
            label.index().checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        Some(&self.text[*start..*self.ends.get(label.index())?])
    }

    /// The label that [`RouteOptions::drop_label`](crate::RouteOptions::drop_label) asked for.
    pub fn drop_label(&self) -> Option<Label> {
        self.drop
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether the rows had no labels.
    pub(crate) fn are_absent(&self) -> bool {
        self.ends.first() == Some(&0)
    }
}

/// Numbers names as they come.
#[derive(Default)]
pub(crate) struct Interner<'a> {
    labels: FxHashMap<Cow<'a, str>, Label>,
    /// Neighboring rows often share a label.
    last: Option<(&'a str, Label)>,
}

impl<'a> Interner<'a> {
    #[inline]
    pub(crate) fn intern(&mut self, name: Cow<'a, str>) -> Label {
        if let Some((_, label)) = self.last.filter(|(last, _)| *last == name) {
            return label;
        }
        let borrowed = if let Cow::Borrowed(name) = name { Some(name) } else { None };
        let next = Label(self.labels.len() as u32);
        let label = *self.labels.entry(name).or_insert(next);
        self.last = borrowed.map(|name| (name, label));
        label
    }

    /// Sorts the names, so that no result depends on the order of the rows. Also returns the final
    /// label for each one that was handed out.
    pub(crate) fn finish(mut self, drop: Option<&'a str>) -> (Labels, Vec<Label>) {
        let drop = drop.map(|name| self.intern(name.into()));
        let head =
            |name: &str| name.bytes().chain([0; 8]).take(8).fold(0, |h, b| h << 8 | u64::from(b));
        let mut names: Vec<_> =
            self.labels.into_iter().map(|(n, old)| (head(&n), n, old)).collect();
        names.sort_unstable();
        let mut labels = Labels::default();
        let mut renumbered = vec![Label(0); names.len()];
        for (new, (_, name, old)) in (0..).zip(names) {
            labels.text.push_str(&name);
            labels.ends.push(labels.text.len());
            renumbered[old.index()] = Label(new);
        }
        labels.drop = drop.map(|old| renumbered[old.index()]);
        (labels, renumbered)
    }
}
