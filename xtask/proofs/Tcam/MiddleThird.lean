import Tcam.Cousins
import Tcam.SignedDigits

/-!
# The Middle-Third Lemma, and Theorem 2

Color a left child by the address at one third of its parent, and a right child by that at two
thirds. Each of these points is at a third of the child as well. So every node passes its color on,
and its children differ only if its middle third holds a boundary.

A number is in a middle third once for each digit of its non-adjacent form, one level above that
digit. Theorem 2 follows, since a level has at most k − 1 boundaries.
-/

namespace Tcam

open Classical

/-- `x` lies in the middle third of some node at the level `l`. -/
def Middle (l : Nat) (x : Int) : Prop :=
  ∃ y, 2 ^ l ∣ y ∧ 3 * y + 2 ^ l < 3 * x ∧ 3 * x < 3 * y + 2 * 2 ^ l

theorem InMiddle.node {l i x : Nat} (h : InMiddle l i x) : x / 2 ^ l = i := by
  rw [div_two_pow_eq]
  grind [InMiddle]

theorem middle_iff {l x : Nat} : Middle l x ↔ ∃ i, InMiddle l i x := by
  simp only [Middle, InMiddle, ← cast_two_pow]
  have pos := Nat.two_pow_pos l
  generalize 2 ^ l = size at pos
  constructor
  · rintro ⟨_, ⟨i, rfl⟩, low, high⟩
    have : 0 ≤ i := Int.not_lt.1 fun negative => by
      have := Int.mul_le_mul_of_nonneg_left (a := i) (b := -1) (c := size) (by omega) (by omega)
      omega
    obtain ⟨i, rfl⟩ := Int.eq_ofNat_of_zero_le this
    exact ⟨i, by grind, by grind⟩
  · rintro ⟨i, low, high⟩
    exact ⟨size * i, ⟨i, rfl⟩, by grind, by grind⟩

theorem Middle.shift {l : Nat} {x z : Int} (h : Middle l x) (whole : 2 ^ l ∣ z - x) : Middle l z :=
  have ⟨y, aligned, _, _⟩ := h
  ⟨y + (z - x), Int.dvd_add aligned whole, by omega, by omega⟩

theorem Middle.neg {l : Nat} {x : Int} (h : Middle l x) : Middle l (-x) :=
  have ⟨y, aligned, _, _⟩ := h
  ⟨-y - 2 ^ l, Int.dvd_sub (Int.dvd_neg.2 aligned) (Int.dvd_refl _), by omega, by omega⟩

theorem not_middle_level_zero (x : Int) : ¬Middle 0 x := fun ⟨_, _, _, _⟩ => by omega

theorem not_middle_of_dvd {l : Nat} {x : Int} (whole : 2 ^ l ∣ x) : ¬Middle l x := by
  rintro ⟨y, aligned, low, high⟩
  have := Int.le_of_dvd (by omega) (Int.dvd_sub whole aligned)
  omega

private theorem middle_scale (l more : Nat) (x : Int) : Middle (l + more) x ↔ ∃ y, 2 ^ l ∣ y ∧
    2 ^ more * (3 * y + 2 ^ l) < 3 * x ∧ 3 * x < 2 ^ more * (3 * y + 2 * 2 ^ l) := by
  constructor
  · rintro ⟨_, ⟨i, rfl⟩, low, high⟩
    exact ⟨2 ^ l * i, ⟨i, rfl⟩, by grind, by grind⟩
  · rintro ⟨_, ⟨i, rfl⟩, low, high⟩
    refine ⟨2 ^ (l + more) * i, ⟨i, rfl⟩, ?_⟩
    rw [Int.pow_add]
    generalize (2 : Int) ^ l = size, (2 : Int) ^ more = factor at *
    grind

theorem middle_even (l : Nat) (x : Int) : Middle (l + 1) (2 * x) ↔ Middle l x := by
  rw [middle_scale]
  exact exists_congr fun y => and_congr_right fun _ => by omega

theorem middle_odd (l : Nat) (x : Int) {sign : Int} (unit : sign.natAbs = 1) :
    Middle (l + 2) (4 * x + sign) ↔ Middle l x := by
  have := two_pow_mod_three l
  have := cast_two_pow l
  rw [middle_scale]
  exact exists_congr fun y => and_congr_right fun _ => by omega

/-- At how many of the lowest `n` levels `x` is in a middle third. -/
noncomputable def middles (n : Nat) (x : Int) : Nat := ∑ l < n, ⟦Middle l x⟧

theorem middles_succ (n : Nat) (x : Int) : middles (n + 1) x = ∑ l < n, ⟦Middle (l + 1) x⟧ := by
  simp [middles, sum_range_succ_left, not_middle_level_zero]

theorem middles_spec (n : Nat) (x : Int) :
    middles n x ≤ ν x ∧ (3 * x.natAbs ≤ 2 ^ n → middles n x = ν x) := by
  induction n, x using digits_induction with
  | zero x => exact ⟨Nat.zero_le _, fun _ => by simp [show x = 0 by omega, middles]⟩
  | one x _ => exact ⟨by simp [middles_succ], by omega⟩
  | even n x ih =>
    have : middles (n + 1) (2 * x) = middles n x := by simp only [middles_succ, middle_even]; rfl
    rw [this, ν_even]
    omega
  | odd n x sign unit ih =>
    have lowest : Middle 1 (4 * x + sign) := ⟨4 * x + sign - 1, by omega, by omega, by omega⟩
    have : middles (n + 2) (4 * x + sign) = 1 + middles n x := by
      rw [middles_succ, sum_range_succ_left, if_pos lowest]
      simp only [middle_odd _ _ unit, middles]
    rw [this, ν_four _ unit]
    lia

/-- The nodes at the level `l + 1` that have a boundary in their middle third. -/
noncomputable def thirds (W : Nat) (row : Row) (l : Nat) : Nat :=
  ∑ i < 2 ^ (W - (l + 1)), ⟦∃ x, row (x - 1) ≠ row x ∧ InMiddle (l + 1) i x⟧

theorem exists_change {row : Row} {a b : Nat} (le : a ≤ b) (differ : row a ≠ row b) :
    ∃ x, a < x ∧ x ≤ b ∧ row (x - 1) ≠ row x := by
  induction le with
  | refl => exact absurd rfl differ
  | @step b le ih =>
    by_cases same : row b = row (b + 1)
    · obtain ⟨x, _, _, change⟩ := ih (same ▸ differ)
      exact ⟨x, by omega, by omega, change⟩
    · exact ⟨b + 1, Nat.lt_succ_of_le le, Nat.le_refl _, same⟩

theorem fewest_le_thirds (W : Nat) (row : Row) : fewest W row ≤ 1 + ∑ l < W, thirds W row l := by
  let χ : Coloring := fun l i => row ((3 * i + 2 - i % 2) * 2 ^ l / 3)
  refine Nat.le_trans (fewest_le_conflicts (χ := χ) fun a _ => congrArg row (by omega)) ?_
  rw [length_conflicts]
  refine Nat.add_le_add_left (sum_range_le fun l lt => ?_) 1
  rw [conflictsAt_by_parent χ lt]
  refine sum_range_le fun i _ => ?_
  have left : χ l (2 * i) = row ((3 * i + 1) * 2 ^ (l + 1) / 3) := by
    simp only [χ, show 3 * (2 * i) + 2 - 2 * i % 2 = (3 * i + 1) * 2 by omega, Nat.pow_succ',
      Nat.mul_assoc]
  have right : χ l (2 * i + 1) = row ((3 * i + 2) * 2 ^ (l + 1) / 3) := by
    simp only [χ, show 3 * (2 * i + 1) + 2 - (2 * i + 1) % 2 = (3 * i + 2) * 2 by omega,
      Nat.pow_succ', Nat.mul_assoc]
  have parent : χ (l + 1) i = χ l (2 * i) ∨ χ (l + 1) i = χ l (2 * i + 1) := by
    rw [left, right]
    rcases Nat.mod_two_eq_zero_or_one i with parity | parity <;> simp [χ, parity]
  have boundary (differ : χ l (2 * i) ≠ χ l (2 * i + 1)) :
      ∃ x, row (x - 1) ≠ row x ∧ InMiddle (l + 1) i x := by
    rw [left, right] at differ
    have := two_pow_mod_three (l + 1)
    simp only [InMiddle, Nat.add_mul, Nat.mul_assoc] at differ ⊢
    generalize 2 ^ (l + 1) = size at *
    obtain ⟨x, _, _, change⟩ := exists_change (by omega) differ
    exact ⟨x, change, by omega, by omega⟩
  by_cases differ : χ l (2 * i) = χ l (2 * i + 1)
  · rw [← differ, or_self] at parent
    simp [← differ, parent]
  · rw [if_pos (boundary differ)]
    lia

theorem middleThirdLemma : MiddleThirdLemma :=
  ⟨fewest_le_thirds, fun x n small => by
    simpa only [middles, middle_iff] using (middles_spec n x).2 small⟩

theorem InMiddle.lt {W l i x : Nat} (h : InMiddle l i x) (le : l ≤ W) (lt : i < 2 ^ (W - l)) :
    x < 2 ^ W :=
  (div_two_pow_lt le).1 (h.node ▸ lt)

/-- The nodes above the level `v` take at most one rule each. Below, a boundary pays for its own. -/
theorem fewest_le_middles {W v : Nat} {row : Row} (cuts : List Nat) (le : v ≤ W)
    (all : ∀ x < 2 ^ W, row (x - 1) ≠ row x → x ∈ cuts) :
    fewest W row ≤ 2 ^ (W - v) + ∑ x ∈ cuts, middles (v + 1) (x : Nat) := by
  have low : ∑ l < v, thirds W row l ≤ ∑ x ∈ cuts, middles (v + 1) (x : Nat) := by
    simp only [middles_succ]
    rw [sum_comm]
    refine sum_range_le fun l _ => ?_
    refine Nat.le_trans (sum_le_length (cuts.filter fun x : Nat => Middle (l + 1) x)
      (· / 2 ^ (l + 1) = ·) List.nodup_range ?_ (by omega)) (by simp [length_filter_eq_sum])
    rintro i mem ⟨x, change, middle⟩
    have := all x (middle.lt (by omega) (List.mem_range.1 mem)) change
    exact ⟨x, List.mem_filter.2 ⟨this, decide_eq_true (middle_iff.2 ⟨i, middle⟩)⟩, middle.node⟩
  have high : ∀ n ≤ W - v, ∑ l < n, thirds W row (v + l) + 2 ^ (W - (v + n)) ≤ 2 ^ (W - v) := by
    intro n
    induction n with
    | zero => simp
    | succ n ih =>
      intro lt
      have : thirds W row (v + n) ≤ _ := sum_range_le_const 1 fun _ _ => indicator_le_one
      have := two_pow_sub_succ (W := W) (l := v + n) (by omega)
      have := ih (by omega)
      rw [sum_range_succ, ← Nat.add_assoc]
      omega
  have high := high _ (Nat.le_refl _)
  have total := fewest_le_thirds W row
  have split := sum_range_add (n := v) (m := W - v) (f := thirds W row)
  rw [Nat.add_sub_cancel' le] at split high
  rw [Nat.sub_self] at high
  omega

theorem Partition.IsOrder.le_middles {P : Partition} {σ : List Nat} (order : P.IsOrder σ)
    (full : P.Full) {v : Nat} (le : v ≤ P.W) :
    N P σ ≤ 2 ^ (P.W - v) + ∑ i < P.k - 1, middles (v + 1) (P.boundary σ (i + 1)) := by
  have := fewest_le_middles (row := P.row σ)
    ((List.range (P.k - 1)).map fun i => P.boundary σ (i + 1))
    le fun x inside change => by simpa using order.boundary_of_change full inside change
  rwa [sum_map] at this

theorem Partition.Valid.log2_le {P : Partition} (valid : P.Valid) : P.k.log2 ≤ P.W :=
  le_of_two_pow_le (Nat.le_trans (Nat.log2_self_le (Nat.ne_of_gt valid.k_pos)) valid.k_le)

theorem Partition.IsOrder.le_levels {P : Partition} {σ : List Nat} (order : P.IsOrder σ)
    (valid : P.Valid) : N P σ ≤ (P.W - P.k.log2 + 1) * (P.k - 1) + 1 := by
  have pos := valid.k_pos
  have bound := order.le_middles valid.1 (Nat.sub_le P.W P.k.log2)
  have top := Nat.log2_self_le (Nat.ne_of_gt pos)
  have low := sum_range_le_const (n := P.k - 1) (P.W - P.k.log2)
    (f := fun i => middles (P.W - P.k.log2 + 1) (P.boundary σ (i + 1))) fun i _ => by
      rw [middles_succ]
      exact Nat.le_trans (sum_range_le_const 1 fun _ _ => by lia) (by omega)
  rw [Nat.sub_sub_self valid.log2_le] at bound
  rw [Nat.add_mul, Nat.mul_comm]
  omega

theorem theorem2 : Theorem2 := fun P σ valid order =>
  (theorem3 P σ valid.1 order).2.2 ▸ order.le_levels valid

end Tcam
