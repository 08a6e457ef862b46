use std::borrow::Cow;
use std::cmp::Ordering;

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
        let (mut low, mut high) = (0, self.len() as u32);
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

    /// Whether the rows had no labels.
    pub(crate) fn are_absent(&self) -> bool {
        self.ends == [0]
    }
}

impl<'a, S: Into<Cow<'a, str>>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut interner = Interner::default();
        names.into_iter().for_each(|name| _ = interner.intern(name.into()));
        interner.finish(None).0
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
#[inline]
fn head(name: &str) -> u64 {
    let bytes = name.bytes().take(7).fold(0, |head, byte| head << 8 | u64::from(byte));
    bytes.unbounded_shl(64 - 8 * name.len().min(7) as u32) | name.len().min(8) as u64
}

impl<'a> Interner<'a> {
    #[inline(always)]
    pub(crate) fn intern(&mut self, name: Cow<'a, str>) -> Label {
        let next = Label((self.short.len() + self.long.len()) as u32);
        if name.len() < 8 {
            let key = head(&name).swap_bytes();
            // Most names are known, and `get` is much cheaper than `entry`.
            self.short.get(&key).copied().unwrap_or_else(|| *self.short.entry(key).or_insert(next))
        } else {
            *self.long.entry(name).or_insert(next)
        }
    }

    /// Sorts the names, so that no result depends on the order of the rows. Also returns the final
    /// label for each one that was handed out.
    pub(crate) fn finish(mut self, drop: Option<&'a str>) -> (Labels, Vec<Label>) {
        let drop = drop.map(|name| self.intern(name.into()));
        let short = self.short.iter().map(|(&head, &old)| (head.swap_bytes(), None, old));
        let long = self.long.iter().map(|(name, &old)| (head(name), Some(name), old));
        let mut names: Vec<_> = short.chain(long).collect();
        names.sort_unstable();

        let mut labels = Labels::default();
        let mut renumbered = vec![Label(0); names.len()];
        for (new, (head, name, old)) in (0..).zip(names) {
            match (name, head.to_be_bytes()) {
                (Some(name), _) => labels.text.push_str(name),
                (None, [bytes @ .., length]) => {
                    labels.text.push_str(&String::from_utf8_lossy(&bytes[..length.into()]))
                }
            }
            labels.ends.push(labels.text.len());
            renumbered[old.index()] = Label(new);
        }
        labels.drop = drop.map(|old| renumbered[old.index()]);
        (labels, renumbered)
    }
}
