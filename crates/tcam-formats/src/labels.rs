use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use tcam_core::internal::SharedSort;

/// The label of a list's entries, in a format whose rules must have one.
pub(crate) const MATCH: &str = "match";

/// The label of some addresses, as a small number. Labels sort as their names do.
///
/// The number means something only with the [`Labels`] that it came from. The labels of two
/// separately read files compare without an error, and wrongly:
/// [`Routes::read_each`](crate::Routes::read_each) gives several files one numbering.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);

impl Label {
    /// Marks the exceptions of a list while it is read.
    pub(crate) const EXCEPTION: Self = Self(u32::MAX);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The names of a file's labels. A list without labels has one, whose name is empty.
///
/// To write tables of your own, collect their names and look each one up:
///
/// ```
/// let labels: tcam_formats::Labels = ["west", "east", "west"].into_iter().collect();
/// assert_eq!(labels.find("east").and_then(|label| labels.name(label)), Some("east"));
/// assert_eq!(labels.find("north"), None);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Labels {
    /// All names in sorted order, back to back.
    text: String,
    ends: Vec<usize>,
    drop: Option<Label>,
}

impl Labels {
    /// The name of `label`, unless it is another file's and out of range.
    #[inline]
    pub fn name(&self, label: Label) -> Option<&str> {
        let start =
            label.index().checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        Some(&self.text[*start..*self.ends.get(label.index())?])
    }

    /// The label that has this name, in O(log n) time.
    pub fn find(&self, name: &str) -> Option<Label> {
        let mut low = 0;
        let mut high = self.len() as u32;
        while low < high {
            let middle = Label(low.midpoint(high));
            match self.name(middle)?.cmp(name) {
                Ordering::Less => low = middle.0 + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => high = middle.0,
            }
        }
        None
    }

    /// The label that [`RouteOptions::drop_label`](crate::RouteOptions::drop_label) asked for.
    pub fn drop_label(&self) -> Option<Label> {
        self.drop
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether these are the labels of a list: the empty name, and at most the drop label besides.
    pub fn is_list(&self) -> bool {
        self.ends.first() == Some(&0) && self.len() == 1 + usize::from(self.drop > Some(Label(0)))
    }

    /// The labels of the list that has the addresses with these `names`, and what becomes of each
    /// label there.
    pub(crate) fn only<I: IntoIterator<Item: AsRef<str>>>(
        &self,
        names: I,
    ) -> (Self, impl Fn(&Label) -> Option<Label> + use<I>) {
        let wanted =
            BTreeSet::from_iter(names.into_iter().filter_map(|name| self.find(name.as_ref())));
        let mut list = Interner::default();
        list.intern("".into());
        let (labels, _) =
            Interner::finish(vec![list], self.drop.and_then(|label| self.name(label)));
        let member = labels.find("");
        (labels, move |label| member.filter(|_| wanted.contains(label)))
    }

    /// The label of the rules that take addresses out of a list.
    pub(crate) fn exception(&self) -> Option<Label> {
        self.drop.filter(|_| self.is_list())
    }

    /// Whether every name is letters and digits, which no format needs to quote or check.
    pub(crate) fn are_words(&self) -> bool {
        self.ends.first() != Some(&0) && self.text.bytes().all(|byte| byte.is_ascii_alphanumeric())
    }

    /// The name of `label` in a route. The drop label, or else `drop`, is `unreachable` there.
    pub(crate) fn route_name(&self, label: Label) -> &str {
        let name = self.name(label).unwrap_or_default();
        if self.drop.map_or(name == "drop", |drop| drop == label) { "unreachable" } else { name }
    }

    /// Every label with its name, in order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Label, &str)> {
        (0..self.len() as u32).map(Label).filter_map(|label| Some((label, self.name(label)?)))
    }
}

impl<'a, S: Into<Cow<'a, str>>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut interner = Interner::default();
        for name in names {
            interner.intern(name.into());
        }
        Interner::finish(vec![interner], None).0
    }
}

/// Numbers names as they come.
#[derive(Default)]
pub(crate) struct Interner<'a> {
    /// Names of up to seven bytes, such as AS numbers and countries, by their [`head`]. Looking one
    /// up touches no text. The bytes are swapped, because the hash needs the varied ones to be low.
    short: FxHashMap<u64, Label>,
    long: FxHashMap<Cow<'a, str>, Label>,
}

/// The first seven bytes of a name and then its length, up to eight. Heads sort as names do.
///
/// ```text
/// "US"         55 53 00 00 00 00 00 | 02
/// "eth0.100"   65 74 68 30 2e 31 30 | 08
/// ```
#[inline]
fn head(name: &str) -> u64 {
    let start = &name.as_bytes()[..name.len().min(7)];
    let bytes = match (start.first_chunk(), start.last_chunk()) {
        // Two reads that overlap take four to seven bytes without a loop.
        (Some(&first), Some(&last)) => {
            let [first, last] = [first, last].map(|four| u64::from(u32::from_be_bytes(four)));
            first << (8 * (start.len() - 4)) | last
        }
        _ => start.iter().fold(0, |head, &byte| head << 8 | u64::from(byte)),
    };
    bytes.unbounded_shl(64 - 8 * start.len() as u32) | name.len().min(8) as u64
}

/// The final label for each one that an [`Interner`] handed out.
pub(crate) type Renumbering = Vec<Label>;

impl<'a> Interner<'a> {
    /// The interner that has handed out exactly these labels.
    pub(crate) fn of(labels: &'a Labels) -> Self {
        let mut interner = Self::default();
        for (_, name) in labels.iter() {
            interner.intern(name.into());
        }
        interner
    }

    fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    #[inline(always)]
    pub(crate) fn intern(&mut self, name: Cow<'a, str>) -> Label {
        if name.len() < 8 {
            return self.intern_short(head(&name));
        }
        let next = Label(self.len() as u32);
        *self.long.entry(name).or_insert(next)
    }

    /// The label of the name that is the first `length` of `bytes`: one to seven ASCII characters.
    #[inline(always)]
    pub(crate) fn intern_start(&mut self, bytes: [u8; 8], length: usize) -> Label {
        self.intern_short(u64::from_be_bytes(bytes) & !(u64::MAX >> (8 * length)) | length as u64)
    }

    #[inline(always)]
    fn intern_short(&mut self, head: u64) -> Label {
        // Most names are known, and `get` is much cheaper than `entry`.
        let key = head.swap_bytes();
        self.short.get(&key).copied().unwrap_or_else(|| self.add_short(key))
    }

    #[inline(never)]
    fn add_short(&mut self, key: u64) -> Label {
        let next = Label(self.len() as u32);
        self.short.insert(key, next);
        next
    }

    /// Sorts the names of all `parts`, so that no result depends on the order of the rows or on
    /// how they were divided.
    pub(crate) fn finish(
        mut parts: Vec<Self>,
        drop: Option<&'a str>,
    ) -> (Labels, Vec<Renumbering>) {
        let mut extra = Self::default();
        if let Some(name) = drop {
            extra.intern(name.into());
        }
        parts.push(extra);

        let mut names = Vec::with_capacity(parts.iter().map(Self::len).sum());
        for (part, Self { short, long }) in (0u32..).zip(&parts) {
            names.extend(short.iter().map(|(key, &old)| (key.swap_bytes(), None, part, old)));
            names.extend(long.iter().map(|(name, &old)| (head(name), Some(name), part, old)));
        }
        names.sort_unstable_by_key(|&(head, ..)| head);
        for same_head in names.chunk_by_mut(|a, b| a.1.is_some() && a.0 == b.0) {
            same_head.shared_sort_by_key(|&(_, long, ..)| long);
        }

        let mut labels = Labels::default();
        let mut renumberings = Vec::from_iter(parts.iter().map(|part| vec![Label(0); part.len()]));
        for (new, same) in (0..).zip(names.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))) {
            let (head, long, ..) = same[0];
            let [bytes @ .., length] = head.to_be_bytes();
            match long {
                Some(name) => labels.text.push_str(name),
                None => labels
                    .text
                    .push_str(str::from_utf8(&bytes[..length.into()]).expect("a whole name")),
            }
            labels.ends.push(labels.text.len());
            for &(.., part, old) in same {
                renumberings[part as usize][old.index()] = Label(new);
            }
        }
        labels.drop = renumberings.pop().and_then(|extra| extra.first().copied());
        (labels, renumberings)
    }
}
