//! ORTC's downward pass.
//!
//! A label that reaches a node is one of its candidates, and passes to both children unless they
//! *clash*, that is, share no candidate. Then it suits exactly one child, and the other gets a rule.
//! So the clashes are all that this pass needs to know of the trie.

use tcam_core::{Prefix, Rule, Word};

/// The clashes whose rules are not yet known, children before parents and left before right.
pub(crate) struct Clashes<A: Word, L> {
    nodes: Vec<Clash<A>>,
    /// For each clash, the smaller child's candidates and then the other child's first one.
    labels: Vec<L>,
    path: Vec<Pending<A, L>>,
}

struct Clash<A> {
    /// The first address of the right child.
    middle: A,
    /// The number of candidates of the child that has fewer.
    kept: u32,
    /// The level of the children.
    level: u16,
    kept_left: bool,
}

/// A rule that is held back until the rules inside it and to its right are written.
struct Pending<A: Word, L> {
    prefix: Prefix<A>,
    label: L,
    sibling_label: L,
}

impl<A: Word, L: Ord + Clone> Clashes<A, L> {
    pub(crate) fn new() -> Self {
        Self { nodes: Vec::new(), labels: Vec::new(), path: Vec::new() }
    }

    #[inline]
    pub(crate) fn record(&mut self, middle: A, level: u32, left: &[L], right: &[L]) {
        let kept_left = left.len() <= right.len();
        let (kept, other) = if kept_left { (left, right) } else { (right, left) };
        match kept {
            [only] => self.labels.push(only.clone()),
            _ => {
                // With all labels different this grows to n lg n / 2, too much to double.
                if self.labels.capacity() - self.labels.len() <= kept.len() {
                    self.labels.reserve_exact(kept.len() + self.labels.len() / 8 + 64);
                }
                self.labels.extend_from_slice(kept);
            }
        }
        self.labels.push(other[0].clone());
        let kept = kept.len().try_into().expect("a table has fewer than 2^33 labels");
        self.nodes.push(Clash { middle, kept, level: level as u16, kept_left });
    }

    /// Appends the rules below `root`, the rightmost subtree with clashes on record, given its
    /// label. They come in reverse address order.
    #[inline]
    pub(crate) fn resolve(&mut self, root: &Prefix<A>, label: &L, rules: &mut Vec<Rule<A, L>>) {
        let (width, first) = (root.width(), root.first());
        let rule = |pending: Pending<A, L>| Rule::new(pending.prefix, pending.label);
        while let Some(clash) = self.nodes.pop_if(|clash| clash.middle > first) {
            while let Some(done) = self.path.pop_if(|above| above.prefix.first() >= clash.middle) {
                rules.push(rule(done));
            }
            let inherited = match self.path.last() {
                Some(above) if clash.middle <= above.prefix.last() => &above.label,
                Some(beside) => &beside.sibling_label,
                None => label,
            };

            let start = self.labels.len() - 1 - clash.kept as usize;
            let (other, kept) = self.labels[start..].split_last().expect("a clash has labels");
            let suits_kept = kept.binary_search(inherited).is_ok();
            let label = if suits_kept { other } else { &kept[0] }.clone();
            self.labels.truncate(start);

            let on_left = clash.kept_left != suits_kept;
            let address = clash.middle.minus(&A::from(u32::from(on_left)));
            let prefix = Prefix::at_level(width, &address, clash.level.into());
            self.path.push(Pending { prefix, label, sibling_label: inherited.clone() });
        }
        while let Some(done) = self.path.pop() {
            rules.push(rule(done));
        }
    }
}
