import Tcam.Ortc
import Tcam.Rows

/-!
# Algorithm 2 is optimal (Theorem 3)

Algorithm 2 makes one conflict for each pair of siblings with different colors, and ORTC one for
each clash. So it suffices that siblings who share a candidate get the same color. With one segment
for each target, a shared candidate is the color that crosses from one sibling to the other. By
induction on the level, a candidate that goes on beyond a node's right end is the color of its right
child, and likewise on the left. The two inner cousins therefore agree, and both parents take their
color.
-/

namespace Tcam

/-- Among the first `n` addresses, each target has one segment. -/
def Segmented (n : Nat) (row : Row) : Prop :=
  ∀ a b c, a ≤ b → b ≤ c → c < n → row a = row c → row b = row a

/-- All leaves of the node are among the first `n`. -/
def Inside (n l i : Nat) : Prop := ∀ a, a / 2 ^ l ≤ i → a < n

/-- `x` is a candidate of the node. -/
def Suits (row : Row) (l i x : Nat) : Prop := some x ∈ candidates (some ∘ row) l i

variable {n : Nat} {row : Row}

theorem Inside.child {l i j : Nat} (inside : Inside n (l + 1) i) (le : j ≤ 2 * i + 1) :
    Inside n l j :=
  fun a _ => inside a (by rw [div_two_pow_succ]; omega)

theorem Suits.leaf {l i x : Nat} (suits : Suits row l i x) : ∃ a, a / 2 ^ l = i ∧ row a = x := by
  simpa using leaf_of_candidate suits

theorem agree_iff {l i : Nat} :
    Agree (some ∘ row) l i ↔ ∃ x, Suits row l (2 * i) x ∧ Suits row l (2 * i + 1) x := by
  refine ⟨?_, fun ⟨x, both⟩ => ⟨some x, both⟩⟩
  rintro ⟨_ | x, both⟩
  · exact absurd both.1 (none_not_candidate _ _ _)
  · exact ⟨x, both⟩

theorem suits_succ {l i x : Nat} : Suits row (l + 1) i x ↔
    if Agree (some ∘ row) l i then Suits row l (2 * i) x ∧ Suits row l (2 * i + 1) x
    else Suits row l (2 * i) x ∨ Suits row l (2 * i + 1) x := by
  simp only [Suits, mem_candidates, none_not_candidate, or_self, if_false]

/-- The colors of the two parents of four cousins. -/
theorem cousins_succ (row : Row) (l i : Nat) :
    let b := cousins row l (2 * (2 * i) + 1)
    let c := cousins row l (2 * (2 * i + 1))
    cousins row (l + 1) (2 * i) = (if b = c then b else cousins row l (2 * (2 * i))) ∧
    cousins row (l + 1) (2 * i + 1) = if b = c then b else cousins row l (2 * (2 * i + 1) + 1) := by
  simp only [cousins]
  grind

theorem cousins_passesOn (row : Row) : PassesOn (cousins row) := fun l i => by
  have := cousins_succ row l (i / 2)
  rcases (by omega : i = 2 * (i / 2) ∨ i = 2 * (i / 2) + 1) with parity | parity <;>
    rw [parity] <;> grind

private theorem le_of_div_lt {a b d : Nat} (lt : a / d < b / d) : a ≤ b :=
  Nat.le_of_not_le fun h => Nat.not_le.2 lt (Nat.div_le_div_right h)

/-- A node between two addresses of one target has no other candidate. -/
theorem Segmented.between (segmented : Segmented n row) {l i a c x : Nat} (suits : Suits row l i x)
    (before : a / 2 ^ l < i) (after : i < c / 2 ^ l) (lt : c < n) (same : row a = row c) :
    x = row a := by
  obtain ⟨b, rfl, rfl⟩ := suits.leaf
  exact segmented a b c (le_of_div_lt before) (le_of_div_lt after) lt same

/-- What holds for the two children of the node `(l + 1, i)`. -/
structure Siblings (n : Nat) (row : Row) (l i : Nat) : Prop where
  left : Suits row l (2 * i) (cousins row l (2 * i))
  right : Suits row l (2 * i + 1) (cousins row l (2 * i + 1))
  same : Agree (some ∘ row) l i → cousins row l (2 * i) = cousins row l (2 * i + 1)
  fromLeft : ∀ a, a / 2 ^ (l + 1) < i → Suits row (l + 1) i (row a) → cousins row l (2 * i) = row a
  toRight : ∀ c < n, i < c / 2 ^ (l + 1) → Suits row (l + 1) i (row c) →
    cousins row l (2 * i + 1) = row c

/-- The colors of both children suit their parent. -/
theorem Siblings.suit {l i : Nat} (h : Siblings n row l i) :
    Suits row (l + 1) i (cousins row l (2 * i)) ∧
    Suits row (l + 1) i (cousins row l (2 * i + 1)) := by
  obtain ⟨left, right, same, -, -⟩ := h
  simp only [suits_succ]
  grind

theorem siblings_leaves (segmented : Segmented n row) {i : Nat} (inside : Inside n 1 i) :
    Siblings n row 0 i := by
  have leaf (j x) : Suits row 0 j x ↔ x = row j := by simp [Suits, candidates]
  have last := inside (2 * i + 1) (by omega)
  refine ⟨(leaf ..).2 rfl, (leaf ..).2 rfl, by simp [agree_iff, leaf, cousins], ?_, ?_⟩
  · intro a before suits
    obtain ⟨b, _, same⟩ := suits.leaf
    exact segmented a (2 * i) b (by omega) (by omega) (by omega) same.symm
  · intro c lt after suits
    obtain ⟨b, _, same⟩ := suits.leaf
    exact same ▸ segmented b (2 * i + 1) c (by omega) (by omega) lt same

theorem siblings_succ (segmented : Segmented n row) {l i : Nat} (inside : Inside n (l + 2) i)
    (p : Siblings n row l (2 * i)) (q : Siblings n row l (2 * i + 1)) :
    Siblings n row (l + 1) i := by
  obtain ⟨first, second⟩ := cousins_succ row l i
  have left : Suits row (l + 1) (2 * i) (cousins row (l + 1) (2 * i)) := by
    rw [first]; split <;> simp only [p.suit]
  have right : Suits row (l + 1) (2 * i + 1) (cousins row (l + 1) (2 * i + 1)) := by
    rw [second]; split <;> simp only [*, q.suit]
  have inRight {c} (h : c / 2 ^ (l + 1) = 2 * i + 1) : c < n :=
    inside.child (Nat.le_refl _) c (Nat.le_of_eq h)
  have inner : Agree (some ∘ row) (l + 1) i ↔
      cousins row l (2 * (2 * i) + 1) = cousins row l (2 * (2 * i + 1)) := by
    refine agree_iff.trans ⟨fun ⟨x, inP, inQ⟩ => ?_, fun same => ⟨_, p.suit.2, same ▸ q.suit.1⟩⟩
    obtain ⟨a, ha, rfl⟩ := inP.leaf
    obtain ⟨c, hc, same⟩ := inQ.leaf
    rw [q.fromLeft a (by omega) inQ, p.toRight c (inRight hc) (by omega) (same ▸ inP), same]
  refine ⟨left, right, by grind, fun a before suits => ?_, fun c lt after suits => ?_⟩
  · rw [div_two_pow_succ] at before
    by_cases inQ : Suits row (l + 1) (2 * i + 1) (row a)
    · obtain ⟨c, hc, same⟩ := inQ.leaf
      exact segmented.between left (by omega) (by omega) (inRight hc) same.symm
    · have := p.fromLeft a (by omega)
      rw [suits_succ] at suits
      grind
  · rw [div_two_pow_succ] at after
    by_cases inP : Suits row (l + 1) (2 * i) (row c)
    · obtain ⟨a, _, same⟩ := inP.leaf
      exact same ▸ segmented.between right (by omega) (by omega) lt same
    · have := q.toRight c lt (by omega)
      rw [suits_succ] at suits
      grind

theorem siblings (segmented : Segmented n row) {l i : Nat} (inside : Inside n (l + 1) i) :
    Siblings n row l i := by
  induction l generalizing i with
  | zero => exact siblings_leaves segmented inside
  | succ l ih =>
    exact siblings_succ segmented inside (ih (inside.child (by omega)))
      (ih (inside.child (by omega)))

theorem below_algorithm2 {W : Nat} (segmented : Segmented n row) {l i : Nat} (le : l ≤ W)
    (root : l = W → i = 0) (inside : Inside n l i) :
    below (algorithm2 W row) l i ≤ clashes (some ∘ row) l i := by
  induction l generalizing i with
  | zero => simp [below]
  | succ l ih =>
    have left := ih (i := 2 * i) (by omega) (by omega) (inside.child (by omega))
    have right := ih (i := 2 * i + 1) (by omega) (by omega) (inside.child (by omega))
    have same := (siblings segmented inside).same
    have children (j) : algorithm2 W row l j = cousins row l j := if_neg (by omega)
    have parent : algorithm2 W row (l + 1) i = cousins row l (2 * i) ∨
        algorithm2 W row (l + 1) i = cousins row l (2 * i + 1) := by
      have := cousins_passesOn row l i
      grind [algorithm2]
    simp only [below, clashes, children]
    clear ih children
    grind

theorem Partition.IsOrder.segmented {P : Partition} {σ : List Nat} (order : P.IsOrder σ)
    (full : P.Full) : Segmented (2 ^ P.W) (P.row σ) := by
  intro a b c _ _ inside same
  obtain ⟨i, lt, _, high, color⟩ := order.locate full inside
  have := (order.row_eq_iff full lt (a := a) (by omega)).1 (same.trans color)
  rw [same, color, Partition.row_eq (i := i) (by omega) (by omega)]

theorem theorem3 : Theorem3 := fun P σ full order => by
  have leaves : algorithm2 P.W (P.row σ) 0 = P.row σ := by funext a; simp [algorithm2, cousins]
  have upper : (conflicts P.W (algorithm2 P.W (P.row σ))).length ≤ N P σ := by
    have := below_algorithm2 (order.segmented full) (Nat.le_refl P.W) (fun _ => rfl)
      fun a h => lt_of_under_root (Nat.le_zero.1 h)
    rw [length_conflicts_below, N, fewest_eq_clashes]
    omega
  have extend : Extends P.W (algorithm2 P.W (P.row σ)) (P.row σ) := fun a _ => by rw [leaves]
  exact ⟨extend, optimal_of_le_fewest (by rwa [leaves]),
    Nat.le_antisymm upper (fewest_le_conflicts extend)⟩

end Tcam
