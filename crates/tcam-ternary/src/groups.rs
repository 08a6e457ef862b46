//! Many targets, in groups that each get a block of their own.
//!
//! A beam needs more steps for each rule the more targets there are, and more rules too. So a large
//! split is halved until each block has few targets, and each block is searched by itself. The
//! largest parts that fit go into the lower half. One more part is cut to fill it, and so has rules
//! in both:
//!
//! ```text
//! 6 5 3 2   →   6 2 │ 5 3           7 4 3 2   →   7 1 │ 4 3 1
//! ```

use tcam_core::internal::SharedSort;
use tcam_core::{BigUint, Partition, Prefix, Target, Width, Word};

use crate::{Pattern, TernaryRule, TernaryTable};

/// With so few targets, the part that is cut would cost more than smaller groups gain.
const FEW_TARGETS: usize = 12;

/// Some targets, and the block in which they have these parts.
pub(crate) struct Group<A: Word> {
    block: Prefix<A>,
    targets: Vec<Target>,
    pub(crate) partition: Partition<A>,
}

/// The groups for a `partition` that each need at most `most` prefix rules or have few targets, in
/// the order of their blocks.
pub(crate) fn divide<A: Word>(partition: &Partition<A>, most: usize) -> Vec<Group<A>> {
    let mut parts = Vec::from_iter(partition.parts().map(BigUint::from).zip(partition.targets()));
    parts.retain(|(part, _)| part.bits() > 0);
    let mut groups = Vec::new();
    let mut waiting = vec![(Prefix::root(partition.width()), parts)];
    while let Some((block, parts)) = waiting.pop() {
        let own = Partition::new(parts.iter().map(|(part, _)| part.clone()));
        let own = own.and_then(|own| own.convert()).expect("the parts fill the block");
        let is_large = parts.len() > FEW_TARGETS && tcam_bitmatcher::rule_count(&own) > most;
        if let Some([lower, upper]) = block.children().filter(|_| is_large) {
            let [low, high] = halve(parts, BigUint::from(1u32) << lower.level());
            waiting.extend([(upper, high), (lower, low)]);
        } else {
            let targets = parts.into_iter().map(|(_, target)| target).collect();
            groups.push(Group { block, targets, partition: own });
        }
    }
    groups
}

/// Two lists of parts that each sum to `half`.
fn halve(mut parts: Vec<(BigUint, Target)>, half: BigUint) -> [Vec<(BigUint, Target)>; 2] {
    parts.shared_sort_by(|a, b| b.cmp(a));
    let mut room = half;
    let mut low = Vec::new();
    let mut high = Vec::new();
    for (part, target) in parts {
        if part <= room {
            room -= &part;
            low.push((part, target));
        } else {
            high.push((part, target));
        }
    }
    if let Some((part, target)) = high.first_mut().filter(|_| room.bits() > 0) {
        *part -= &room;
        low.push((room, *target));
    }
    [low, high]
}

impl<A: Word> Group<A> {
    /// The rules of a `list` for its partition, as rules within its block of all `width` bits.
    pub(crate) fn place(
        &self,
        list: TernaryTable<A, Target>,
        width: Width<A>,
    ) -> impl Iterator<Item = TernaryRule<A, Target>> {
        list.into_iter().map(move |TernaryRule { pattern, label }| {
            let value = pattern.value().or(&self.block.first());
            let mask = pattern.mask().or(&self.block.mask());
            let pattern = Pattern::new(width, value, mask).expect("the block has room for it");
            TernaryRule::new(pattern, self.targets[label.index()])
        })
    }
}
