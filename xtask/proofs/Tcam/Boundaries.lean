import Tcam.MiddleThird

/-!
# The Boundary Lemma

Each conflict below a node changes a target's addresses there by a power of two. So there are at
least ν of those addresses, less the node's size if it has the target's color. Give each target two
nodes of one level, the second of which costs a rule more if it has another color. If it has the
target's color, the target has a rule at that level or above. So each target costs one rule besides
its digits. For the Boundary Lemma the two nodes are the halves of the target's block, and the
Middle-Third Lemma gives a table of that size.
-/

namespace Tcam

/-- The addresses of the target `t` below the node `(l, j)`. -/
def held (row : Row) (l j t : Nat) : Nat := ∑ a < 2 ^ l, ⟦row (j * 2 ^ l + a) = t⟧

theorem held_succ (row : Row) (l j t : Nat) :
    held row (l + 1) j t = held row l (2 * j) t + held row l (2 * j + 1) t := by
  have left (a) : j * 2 ^ (l + 1) + a = 2 * j * 2 ^ l + a := by grind
  have right (a) : 2 * j * 2 ^ l + (2 ^ l + a) = (2 * j + 1) * 2 ^ l + a := by grind
  simp only [held, left]
  rw [Nat.pow_succ', Nat.two_mul (2 ^ l), sum_range_add]
  simp only [right]

theorem ν_held_le (χ : Coloring) (t l j : Nat) :
    ν (held (χ 0) l j t - 2 ^ l * ⟦χ l j = t⟧) ≤ below χ l j := by
  induction l generalizing j with
  | zero => simp [held, cast_indicator]
  | succ l ih =>
    have child (i) : ν (held (χ 0) l i t - 2 ^ l * ⟦χ (l + 1) j = t⟧) ≤
        below χ l i + ⟦χ l i ≠ χ (l + 1) j⟧ := by
      have term := ν_term l (x := ⟦χ l i = t⟧ - ⟦χ (l + 1) j = t⟧) (by omega)
      have both := ν_add (held (χ 0) l i t - 2 ^ l * ⟦χ l i = t⟧)
        (2 ^ l * (⟦χ l i = t⟧ - ⟦χ (l + 1) j = t⟧))
      rw [show ∀ x y z u : Int, x - u * y + u * (y - z) = x - u * z by grind] at both
      have := ih i
      lia
    have both := ν_add (held (χ 0) l (2 * j) t - 2 ^ l * ⟦χ (l + 1) j = t⟧)
      (held (χ 0) l (2 * j + 1) t - 2 ^ l * ⟦χ (l + 1) j = t⟧)
    rw [show ∀ x y z u : Int, x - u * z + (y - u * z) = x + y - u * 2 * z by grind] at both
    have := child (2 * j)
    have := child (2 * j + 1)
    rw [held_succ, below, Int.natCast_add, Int.pow_succ]
    omega

variable {P : Partition} {σ : List Nat}

/-- How many addresses of the `i`-th range lie below the node `(v, j)`. -/
def overlap (P : Partition) (σ : List Nat) (i v j : Nat) : Nat :=
  min (P.boundary σ (i + 1)) (j * 2 ^ v + 2 ^ v) - max (P.boundary σ i) (j * 2 ^ v)

theorem Partition.IsOrder.held_eq (order : P.IsOrder σ) (full : P.Full) {i v j : Nat} (lt : i < P.k)
    (le : v ≤ P.W) (inside : j < 2 ^ (P.W - v)) :
    held (P.row σ) v j σ[i]! = overlap P σ i v j := by
  rw [overlap, ← sum_interval]
  refine sum_range_congr fun a _ => ?_
  have node : (j * 2 ^ v + a) / 2 ^ v = j := div_two_pow_eq.2 (by omega)
  simp only [order.row_eq_iff full lt ((div_two_pow_lt le).1 (node.symm ▸ inside))]

/-- Each color at the level `v` has a conflict there or above. -/
theorem conflicts_above {W v : Nat} (χ : Coloring) (le : v ≤ W) : ∃ T : Table,
    (conflicts W χ).length = T.length + ∑ j < 2 ^ (W - v), below χ v j ∧
    ∀ j < 2 ^ (W - v), ∃ rule ∈ T, rule.target = χ v j := by
  refine ⟨conflicts (W - v) fun l => χ (v + l), ?_, fun j lt =>
    rule_of_lookup (conflicts_gives (W - v) (fun l => χ (v + l)) j lt)⟩
  have split := sum_range_add (n := v) (m := W - v) (f := conflictsAt χ W)
  rw [Nat.add_sub_cancel' le] at split
  rw [length_conflicts, length_conflicts, sum_below χ le, split]
  simp only [conflictsAt, Nat.sub_sub, Nat.add_assoc v]
  omega

/-- The `i`-th range has the nodes `home i` and `home i + 1` at the level `v`, with so many
digits. -/
theorem Partition.IsOrder.digits_le (order : P.IsOrder σ) (full : P.Full) {v : Nat} (le : v ≤ P.W)
    (home first second : Nat → Nat) (apart : ∀ i < P.k, home i + 2 ≤ home (i + 1))
    (last : home P.k ≤ 2 ^ (P.W - v))
    (digits : ∀ i < P.k,
      let x : Int := overlap P σ i v (home i)
      let y : Int := overlap P σ i v (home i + 1)
      first i ≤ ν x ∧ first i ≤ ν (x - 2 ^ v) ∧ second i + 1 ≤ ν y ∧ second i ≤ ν (y - 2 ^ v)) :
    P.k + ∑ i < P.k, (first i + second i) ≤ N P σ := by
  obtain ⟨χ, leaves, -, length⟩ := exists_best_coloring P.W (P.row σ)
  obtain ⟨T, split, colors⟩ := conflicts_above χ le
  have inside : ∀ i < P.k, home i + 1 < 2 ^ (P.W - v) := fun i lt => by
    have := sum_le_growth (n := P.k - (i + 1)) (f := fun _ => 0) (fun j => home (i + 1 + j))
      fun j _ => Nat.le_trans (by omega) (apart (i + 1 + j) (by omega))
    rw [Nat.add_sub_cancel' lt, Nat.add_zero] at this
    have := apart i lt
    omega
  have low := sum_le_growth (n := P.k) (fun i => ∑ j < home i, below χ v j)
    (f := fun i => first i + second i + ⟦χ v (home i + 1) ≠ σ[i]!⟧) fun i lt => by
      have x := ν_held_le χ σ[i]! v (home i)
      have y := ν_held_le χ σ[i]! v (home i + 1)
      rw [leaves, order.held_eq full lt le (by have := inside i lt; omega)] at x y
      have two := sum_range_mono (below χ v) (apart i lt)
      rw [sum_range_succ, sum_range_succ] at two
      have := digits i lt
      dsimp only at this
      split at x <;> split at y <;>
        simp only [Int.mul_one, Int.mul_zero, Int.sub_zero] at x y <;> lia
  have high := sum_le_length (xs := List.range P.k) (p := fun i => χ v (home i + 1) = σ[i]!) T
    (fun rule i => i < P.k ∧ rule.target = σ[i]!) List.nodup_range
    (fun i mem same => by
      obtain ⟨rule, inT, color⟩ := colors _ (inside i (List.mem_range.1 mem))
      exact ⟨rule, inT, List.mem_range.1 mem, color.trans same⟩)
    fun _ i j hi hj => order.injective hi.1 hj.1 (hi.2.symm.trans hj.2)
  have each : ∑ i < P.k, (⟦χ v (home i + 1) ≠ σ[i]!⟧ + ⟦χ v (home i + 1) = σ[i]!⟧) = P.k := by
    rw [sum_congr (g := fun _ => 1) fun _ _ => by lia]
    simp
  have := sum_range_mono (below χ v) last
  rw [sum_add] at low each
  rw [N]
  omega

/-- A half that lacks less than a third of its addresses. -/
private theorem ν_half {v : Nat} {lack x : Int} (small : 3 * lack.natAbs < 2 ^ v)
    (h : x = 2 ^ v - lack) :
    ν x = ν lack + 1 ∧ ν (x - 2 ^ v) = ν lack := by
  have := ν_join (x := -lack) (b := v) (by omega) 1
  rw [ν_neg, ν_unit (x := 1) (by omega), show -lack + 2 ^ v * 1 = x by omega] at this
  exact ⟨this, by rw [show x - 2 ^ v = -lack by omega, ν_neg]⟩

private theorem boundary_lower (order : P.IsOrder σ) (full : P.Full) {v : Nat} {δ : Nat → Int}
    (blocks : P.k * 2 ^ (v + 1) = 2 ^ P.W) (le : v ≤ P.W)
    (shift : ∀ i, δ i = P.boundary σ i - i * (2 ^ (v + 1) : Nat))
    (small : ∀ i < P.k, 3 * (δ i).natAbs < 2 ^ v) : P.k + ∑ i < P.k, ν (δ i) ≤ N P σ := by
  have start : δ 0 = 0 := by simp [shift]
  have finish : δ P.k = 0 := by rw [shift, order.boundary_last full, ← blocks]; simp
  have pos := Nat.two_pow_pos v
  have total : ∑ i < P.k, (ν (max (δ i) 0) + ν (max (-δ (i + 1)) 0)) = ∑ i < P.k, ν (δ i) := by
    have turn := (sum_range_succ_left (n := P.k) (f := fun i => ν (max (-δ i) 0))).symm.trans
      sum_range_succ
    simp only [start, finish, Int.neg_zero, Int.max_self, ν_zero, Nat.zero_add, Nat.add_zero]
      at turn
    rw [sum_add, turn, ← sum_add]
    refine sum_congr fun i _ => ?_
    by_cases sign : δ i ≤ 0
    · simp [Int.max_eq_right sign, show max (-δ i) 0 = -δ i by omega]
    · simp [show max (δ i) 0 = δ i by omega, show max (-δ i) 0 = 0 by omega]
  rw [← total]
  refine order.digits_le full le (2 * ·) _ _ (by omega) ?_ fun i lt => ?_
  · rw [two_pow_split le, Nat.pow_succ', ← Nat.mul_assoc] at blocks
    have := Nat.eq_of_mul_eq_mul_right pos blocks
    omega
  · have here := small i lt
    have next : 3 * (δ (i + 1)).natAbs < 2 ^ v := by
      by_cases last : i + 1 = P.k
      · simp [last, finish, pos]
      · exact small _ (by omega)
    have := cast_two_pow v
    have low : δ i = P.boundary σ i - 2 * (i * 2 ^ v : Nat) := by rw [shift]; grind
    have high : δ (i + 1) = P.boundary σ (i + 1) - 2 * (i * 2 ^ v + 2 ^ v : Nat) := by
      rw [shift]; grind
    have x := ν_half (v := v) (lack := max (δ i) 0) (x := overlap P σ i v (2 * i)) (by omega)
      (by simp only [overlap, Nat.mul_assoc]; omega)
    have y := ν_half (v := v) (lack := max (-δ (i + 1)) 0) (x := overlap P σ i v (2 * i + 1))
      (by omega) (by simp only [overlap, Nat.add_mul, Nat.mul_assoc]; omega)
    simp only [x, y]
    omega

theorem boundaryLemma : BoundaryLemma := by
  intro P σ B valid order blocks δ small
  obtain ⟨b, le, rfl⟩ := eq_two_pow_of_mul_eq ((Nat.mul_comm ..).trans blocks)
  have pos := valid.k_pos
  apply Nat.le_antisymm
  · have top : P.k = 2 ^ (P.W - b) :=
      Nat.eq_of_mul_eq_mul_right (Nat.two_pow_pos b) (blocks.trans (two_pow_split le))
    refine Nat.le_trans (order.le_middles valid.1 le) (Nat.add_le_add (Nat.le_of_eq top.symm) ?_)
    rw [show P.k = P.k - 1 + 1 by omega, sum_range_succ_left]
    refine Nat.le_trans (sum_range_le fun i _ => ?_) (Nat.le_add_left ..)
    refine Nat.le_trans (sum_range_le fun l _ => ?_) (middles_spec (b + 1) (δ (i + 1))).1
    have whole : (2 : Int) ^ l ∣ δ (i + 1) - P.boundary σ (i + 1) :=
      Int.dvd_trans (two_pow_dvd_int (b := b) (by omega)) ⟨-(i + 1), by simp only [δ]; grind⟩
    split
    · simp [Middle.shift ‹_› whole]
    · omega
  · cases b with
    | zero =>
      rw [sum_eq_zero fun i mem => by
        rw [show δ i = 0 by have := small i (List.mem_range.1 mem); omega, ν_zero]]
      exact order.k_le valid
    | succ v =>
      exact boundary_lower order valid.1 blocks (by omega) (fun _ => rfl) fun i lt => by
        have := small i lt
        omega

end Tcam
