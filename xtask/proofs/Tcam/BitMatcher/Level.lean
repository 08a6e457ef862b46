import Tcam.Sequences

/-!
# One level of Bit Matcher

If the parts have an even sum, then an even number of them are odd. So each odd part is in exactly
one pair, and no sender ranks above a receiver.
-/

namespace Tcam

theorem mirror_lt (w x : Nat) : mirror w x < 2 ^ w := by
  induction w generalizing x with
  | zero => simp [mirror]
  | succ w ih =>
    have := ih (x / 2)
    rcases Nat.mod_two_eq_zero_or_one x with bit | bit <;> simp only [mirror, bit] <;> omega

/-- The lowest bit decides first. -/
theorem mirror_le_succ {w u v : Nat} (le : mirror (w + 1) u ≤ mirror (w + 1) v) :
    u % 2 ≤ v % 2 ∧ (u % 2 = v % 2 → mirror w (u / 2) ≤ mirror w (v / 2)) := by
  have := mirror_lt w (v / 2)
  rcases Nat.mod_two_eq_zero_or_one u with hu | hu <;>
    rcases Nat.mod_two_eq_zero_or_one v with hv | hv <;> simp only [mirror, hu, hv] at le <;> omega

def sends (pairs : List (Nat × Nat)) (t : Nat) : Nat := pairs.countP (·.1 = t)

def receives (pairs : List (Nat × Nat)) (t : Nat) : Nat := pairs.countP (·.2 = t)

/-- All that the proofs use of a level. It does not matter how the two halves are paired. -/
structure Matching (k w : Nat) (part : Nat → Nat) (pairs : List (Nat × Nat)) : Prop where
  targets : ∀ p ∈ pairs, p.1 < k ∧ p.2 < k
  once : ∀ t < k, sends pairs t + receives pairs t = part t % 2
  ranked : ∀ p ∈ pairs, ∀ q ∈ pairs, mirror w (part p.1 / 2) ≤ mirror w (part q.2 / 2)

theorem matching_processLevel {k w : Nat} {part : Nat → Nat}
    (full : ∑ t < k, part t = 2 ^ (w + 1)) :
    Matching k w part (processLevel k (w + 1) part) := by
  simp only [processLevel]
  generalize sorting : List.mergeSort _ _ = ranked
  have perm : ranked.Perm ((List.range k).filter fun t => part t % 2 = 1) :=
    sorting ▸ List.mergeSort_perm ..
  have sorted : ranked.Pairwise fun s t =>
      decide (mirror (w + 1) (part s) ≤ mirror (w + 1) (part t)) :=
    sorting ▸ List.pairwise_mergeSort (by grind) (by grind) _
  have mem {t} : t ∈ ranked ↔ t < k ∧ part t % 2 = 1 := by simp [perm.mem_iff]
  have even : ranked.length % 2 = 0 := by
    have : ∑ t < k, part t = 2 * ∑ t < k, part t / 2 + ranked.length := by
      rw [perm.length_eq, length_filter_eq_sum, ← sum_mul_left, ← sum_add]
      exact sum_congr fun t _ => by grind
    omega
  have halves := List.take_append_drop (ranked.length / 2) ranked
  have equal : (ranked.take (ranked.length / 2)).length =
      (ranked.drop (ranked.length / 2)).length := by
    simp; omega
  generalize ranked.take _ = lower, ranked.drop _ = upper at halves equal
  subst halves
  clear sorting
  refine ⟨fun p hp => ?_, fun t lt => ?_, fun p hp q hq => ?_⟩
  · have := List.of_mem_zip hp
    grind
  · have count := perm.count_eq t
    rw [List.Nodup.count (List.nodup_range.filter _), List.count_append] at count
    conv at count => lhs; lhs; rw [← List.map_fst_zip (Nat.le_of_eq equal)]
    conv at count => lhs; rhs; rw [← List.map_snd_zip (Nat.le_of_eq equal.symm)]
    simp only [count_eq_sum, sum_map, List.mem_filter, List.mem_range] at count
    simp only [sends, receives, countP_eq_sum, decide_eq_true_eq, count]
    grind
  · have low := (List.of_mem_zip hp).1
    have high := (List.of_mem_zip hq).2
    have := (List.pairwise_append.1 sorted).2.2 _ low _ high
    exact (mirror_le_succ (of_decide_eq_true this)).2 (by grind)

variable {k w : Nat} {part : Nat → Nat} {pairs : List (Nat × Nat)}

theorem Matching.sum_sends (matching : Matching k w part pairs) :
    ∑ t < k, sends pairs t = pairs.length ∧ ∑ t < k, receives pairs t = pairs.length := by
  simp only [sends, receives, countP_eq_sum, decide_eq_true_eq]
  constructor <;> rw [sum_comm, sum_congr (g := fun _ => 1), sum_const, Nat.mul_one] <;>
    intro p mem <;> simp [sum_range_ite_eq, matching.targets p mem]

/-- The parts of the next level. -/
def halves (part : Nat → Nat) (pairs : List (Nat × Nat)) (t : Nat) : Nat :=
  part t / 2 + receives pairs t

theorem Matching.halves_eq (matching : Matching k w part pairs) {t : Nat} (lt : t < k) :
    part t + receives pairs t = 2 * halves part pairs t + sends pairs t := by
  have := matching.once t lt
  unfold halves
  omega

theorem Matching.halves_full (matching : Matching k w part pairs)
    (full : ∑ t < k, part t = 2 ^ (w + 1)) : ∑ t < k, halves part pairs t = 2 ^ w := by
  have total := sum_range_congr fun t (lt : t < k) => matching.halves_eq lt
  rw [sum_add, sum_add, sum_mul_left, full, matching.sum_sends.1, matching.sum_sends.2] at total
  lia

/-- A transaction of one address for each pair. -/
def singles (pairs : List (Nat × Nat)) : List Transaction := pairs.map fun p => ⟨p.1, 0, p.2⟩

theorem sent_singles (pairs : List (Nat × Nat)) (t : Nat) :
    sent (singles pairs) t = sends pairs t - receives pairs t := by
  simp [sent, singles, sends, receives, countP_eq_sum, cast_sum, cast_indicator, sum_sub]

/-- Induction along the levels of Bit Matcher. -/
theorem bitMatcher_induction {motive : Nat → (Nat → Nat) → List Transaction → Prop}
    (root : ∀ part owner, owner < k → (∀ t < k, part t = ⟦owner = t⟧) →
      motive 0 part [⟨owner, 0, k⟩])
    (level : ∀ w part pairs higher, Matching k w part pairs → motive w (halves part pairs) higher →
      motive (w + 1) part (singles pairs ++ raise 1 higher))
    (W : Nat) (part : Nat → Nat) (full : ∑ t < k, part t = 2 ^ W) :
    motive W part (bitMatcher k W part) := by
  induction W generalizing part with
  | zero =>
    obtain ⟨owner, mem, pos⟩ :=
      exists_of_sum_pos (f := part) (Nat.lt_of_lt_of_eq Nat.one_pos full.symm)
    have only := eq_of_sum_le (xs := List.range k) (f := fun t => ⟦owner = t⟧) (g := part)
      (by grind) (by simp [sum_range_ite_eq, List.mem_range.1 mem, full])
    have : (List.range k).filter (part · = 1) = [owner] := by
      rw [List.filter_congr (q := (· == owner)) (by grind), List.filter_beq, List.nodup_range.count]
      simp [List.mem_range.1 mem]
    rw [bitMatcher, this]
    exact root part owner (List.mem_range.1 mem) (by grind)
  | succ w ih =>
    have matching := matching_processLevel full
    exact level _ _ _ _ matching (ih _ (matching.halves_full full))

theorem bitMatcher_zeroes {P : Partition} (full : P.Full) :
    Zeroes P (bitMatcher P.k P.W P.part) := by
  refine bitMatcher_induction (motive := fun W part s => Zeroes ⟨W, P.k, part⟩ s) ?_ ?_ _ _ full
  · intro part owner lt only
    refine ⟨by simpa, fun t (lt : t < P.k) => ?_⟩
    simp [sent_cons, only t lt, cast_indicator, Nat.ne_of_gt lt]
  · intro w part pairs higher matching ⟨targets, amounts⟩
    refine ⟨?_, fun t lt => ?_⟩
    · have := matching.targets
      grind [singles, raise]
    · have := matching.halves_eq lt
      rw [sent_append, sent_singles, sent_raise, amounts t lt]
      grind

end Tcam
