import Tcam.Forcing.Transactions
import Tcam.Neighbors
import Tcam.Ortc

/-!
# Cliques need many segments (Lemma 4, Corollary 6, Theorems 4 and 9)

An edge of the transactions graph joins neighbors at a level where all k colors are still there. The
leaves have d − 1 pairs of neighbors, and at most d − k segments vanish up to that level.

This needs every node to pass its color to a child. An optimal coloring may instead have a node with
two conflicts as its children, and those trade with a color that is not next to them. The paper's
proof applies the transactions in the order of Lemma 3, which is not by size, so a color can vanish
before an edge is made. Theorem 9 is about the leaves alone, so it may choose the coloring.
-/

namespace Tcam

variable {P : Partition} {χ : Coloring}

private theorem filter_levels (W L n : Nat) :
    ((List.range n).flatMap (transactionsAt χ W)).filter (·.level ≤ L) =
      (List.range (min n (L + 1))).flatMap (transactionsAt χ W) := by
  induction n with
  | zero => simp
  | succ n ih =>
    have level x (mem : x ∈ transactionsAt χ W n) : x.level = n := by grind [mem_transactionsAt]
    rw [List.range_succ, List.flatMap_append, List.filter_append, ih, List.flatMap_singleton]
    by_cases low : n ≤ L
    · rw [List.filter_eq_self.2 (by grind), Nat.min_eq_left (by omega), Nat.min_eq_left (by omega)]
      simp [List.range_succ]
    · rw [List.filter_eq_nil_iff.2 (by grind), Nat.min_eq_right (by omega),
        Nat.min_eq_right (by omega)]
      simp

/-- All colors occur at this level. -/
private def Complete (P : Partition) (χ : Coloring) (l : Nat) : Prop :=
  ∀ t < P.k, t ∈ segmentsAt χ P.W l

private theorem edge_adjacent (valid : P.Valid) (splits : Splits P (χ 0)) (passes : PassesOn χ)
    {i j : Nat} (edge : Edge P (transactions P χ) i j) :
    ∃ top ≤ P.W, Complete P χ top ∧ ∃ l < top, Adjacent (segmentsAt χ P.W l) i j := by
  obtain ⟨L, positive, l, le, trade⟩ := edge
  have low : L < P.W := Nat.lt_of_not_le fun high => by
    have := positive 0 valid.k_pos
    rw [List.filter_eq_self.2 (by rw [transactions_eq]; grind [mem_transactionsAt]),
      (passes.zeroes splits).2 0 valid.k_pos] at this
    omega
  refine ⟨L + 1, low, fun t lt => ?_, l, by omega, ?_⟩
  · have left := positive t lt
    rw [transactions_eq, List.filter_append, filter_levels, Nat.min_eq_right low,
      List.filter_cons_of_neg (by simpa), List.filter_nil, List.append_nil,
        sent_levels splits low lt] at left
    obtain ⟨a, mem, color⟩ := exists_of_sum_pos (show 0 < nodes χ P.W (L + 1) t from
      Nat.pos_of_ne_zero fun zero => by simp [zero] at left)
    exact mem_segments.2 ⟨a, List.mem_range.1 mem,
      Decidable.by_contra fun other => by simp [other] at color⟩
  · have lt : l < P.W := by omega
    rcases trade with mem | mem
    · exact passes.adjacent lt (mem_transactions mem lt)
    · exact (passes.adjacent lt (mem_transactions mem lt)).symm

/-- The pairs that are neighbors at some level up to `n`. -/
private theorem all_neighbors (passes : PassesOn χ) {W n : Nat} (le : n ≤ W) :
    ∃ pairs : List (Nat × Nat),
      pairs.length + (segmentsAt χ W n).length + 1 ≤ 2 * (segments W (χ 0)).length ∧
      ∀ l ≤ n, ∀ u v, (u, v) ∈ neighbors (segmentsAt χ W l) → (u, v) ∈ pairs := by
  induction n with
  | zero =>
    have := List.length_pos_of_mem (mem_segments (row := χ 0) |>.2 ⟨0, Nat.two_pow_pos W, rfl⟩)
    refine ⟨neighbors (segmentsAt χ W 0), ?_, by simp⟩
    simp only [length_neighbors, segmentsAt, Nat.sub_zero]
    omega
  | succ n ih =>
    obtain ⟨pairs, few, covers⟩ := ih (by omega)
    obtain ⟨new, fewer, also⟩ := neighbors_sublist (passes.sublist (Nat.le_succ n) le)
    refine ⟨pairs ++ new, ?_, fun l _ u v mem => ?_⟩
    · simp only [List.length_append, Nat.succ_eq_add_one] at *
      omega
    by_cases last : l = n + 1
    · exact List.mem_append.2
        ((also u v (by rwa [last] at mem)).imp_left (covers n (Nat.le_refl _) u v))
    · exact List.mem_append_left _ (covers l (by omega) u v mem)

open Classical in
theorem edges_le : Lemma4For fun _ => PassesOn := by
  intro P χ valid splits passes
  have highest (m) : ∃ n ≤ m, Complete P χ n ∧ ∀ l ≤ m, Complete P χ l → l ≤ n := by
    induction m with
    | zero =>
      exact ⟨0, by omega, fun t lt => mem_segments.2 (splits.exists_address valid lt), by omega⟩
    | succ m ih => by_cases Complete P χ (m + 1) <;> grind
  obtain ⟨n, le, complete, highest⟩ := highest P.W
  obtain ⟨pairs, few, covers⟩ := all_neighbors passes le
  have colors : P.k ≤ (segmentsAt χ P.W n).length := by
    simpa using sum_le_length (xs := .range P.k) (p := fun _ => True) (segmentsAt χ P.W n) (· = ·)
      List.nodup_range (fun t mem _ => ⟨t, complete t (List.mem_range.1 mem), rfl⟩) (by omega)
  suffices edges P (transactions P χ) ≤ pairs.length * 1 by omega
  refine Nat.le_trans (sum_range_le (g := fun j => ∑ p ∈ pairs, ⟦max p.1 p.2 = j⟧) fun j _ => ?_) ?_
  · refine Nat.le_trans
      (sum_le_length (pairs.filter fun p => max p.1 p.2 = j) (fun p => (min p.1 p.2 = ·))
      List.nodup_range (fun i mem edge => ?_) (by omega)) (by simp [length_filter_eq_sum])
    obtain ⟨top, le, complete, l, lt, adjacent⟩ := edge_adjacent valid splits passes edge
    have := highest top le complete
    have := List.mem_range.1 mem
    rcases adjacent with mem | mem <;>
      exact ⟨_, List.mem_filter.2 ⟨covers l (by omega) _ _ mem, by simp; omega⟩, by simp; omega⟩
  · rw [sum_comm]
    exact sum_le_const 1 fun _ _ => sum_le_one List.nodup_range (by omega)

/-- An optimal coloring with 5 colors in 6 segments, whose graph has 7 edges. The node `011***` has
the color 0, and its children the colors 2 and 3. -/
def lemma4Counterexample : Coloring := fun l i =>
  let rules : Table := [⟨0, 16, 0⟩, ⟨0, 24, 1⟩, ⟨0, 27, 3⟩, ⟨1, 20, 3⟩, ⟨1, 27, 2⟩, ⟨2, 6, 2⟩,
    ⟨2, 7, 3⟩, ⟨3, 2, 1⟩, ⟨3, 4, 3⟩, ⟨3, 7, 2⟩, ⟨5, 1, 4⟩]
  (inherited rules l i).getD 0

theorem not_lemma4_as_printed : ¬Lemma4For Optimal := fun printed => by
  let P := Partition.ofList 6 [17, 8, 12, 15, 12]
  let s := transactions P lemma4Counterexample
  have bound := printed P lemma4Counterexample
    (by unfold Partition.Valid Partition.Full; decide +kernel) (by unfold Splits; decide +kernel)
    (optimal_of_le_fewest (by rw [fewest_eq_clashes]; decide +kernel))
  have positive : ∀ t < P.k, sent (s.filter (·.level ≤ 2)) t < P.part t := by decide +kernel
  let trade i j := (List.range 3).any fun l => s.contains ⟨i, l, j⟩ || s.contains ⟨j, l, i⟩
  have seven : 7 ≤ ∑ j < P.k, ∑ i < j, ⟦trade i j⟧ := by decide +kernel
  have : ∑ j < P.k, ∑ i < j, ⟦trade i j⟧ ≤ edges P s := sum_range_le fun j _ =>
    sum_range_le fun i _ => by
      split
      · obtain ⟨l, low, mem⟩ := List.any_eq_true.1 ‹_›
        have low := Nat.le_of_lt_succ (List.mem_range.1 low)
        simp [show Edge P s i j from ⟨2, positive, l, low, by simpa using mem⟩]
      · omega
  have six : (segments P.W (lemma4Counterexample 0)).length = 6 := by decide +kernel
  have five : P.k = 5 := rfl
  change edges P s + _ + _ ≤ _ at bound
  omega

theorem lemma4 : Lemma4 := ⟨not_lemma4_as_printed, edges_le, fun W row =>
  have ⟨χ, leaves, passes, length⟩ := exists_best_coloring W row
  ⟨χ, fun _ _ => by rw [leaves], optimal_of_le_fewest (by simp [leaves, length]), passes⟩⟩

open Classical in
theorem corollary6 : Corollary6 := fun P χ valid splits passes clique => by
  have bound := edges_le P χ valid splits passes
  have pairs (k : Nat) : 2 * ∑ j < k, j + k = k * k := by
    induction k with
    | zero => rfl
    | succ k ih => rw [sum_range_succ]; grind
  have all : edges P (transactions P χ) = ∑ j < P.k, j := sum_range_congr fun j lt => by
    rw [sum_range_congr fun i earlier => if_pos (clique j lt i earlier)]
    simp
  have many : P.k * (P.k + 1) + 1 < 4 * (segments P.W (χ 0)).length := by have := pairs P.k; grind
  obtain ⟨t, mem, more⟩ :=
    exists_lt_of_sum_lt (xs := .range P.k) (f := fun _ => P.k * (P.k + 1) + 1)
    (g := fun t => 4 * P.k * (segments P.W (χ 0)).count t) (by
      rw [sum_mul_left, ← length_segments splits, sum_const, List.length_range, Nat.mul_comm 4,
        Nat.mul_assoc]
      exact Nat.mul_lt_mul_of_pos_left many valid.k_pos)
  exact ⟨t, List.mem_range.1 mem, more⟩

theorem theorem9 : Theorem9 := fun k pos => by
  obtain ⟨valid, parts, clique⟩ := corollary8 k pos
  refine ⟨valid, parts,
    fun T row gives splits => (Nat.lt_or_ge _ _).symm.imp_left fun smallest => ?_⟩
  obtain ⟨χ, rfl, passes, le⟩ := coloring_of_table gives
  exact corollary6 _ χ valid splits passes <| clique _ <|
    (shortest_iff valid.1).2 ⟨passes.zeroes splits, by rw [length_transactions]; omega⟩

theorem theorem4 : Theorem4 := by
  let P := Partition.ofList 5 [13, 13, 6]
  show P.lambda = 5 ∧ ∀ σ, P.IsOrder σ → N P σ = 6
  refine ⟨by rw [← length_bitMatcher (by rfl)]; simp only [P]; decide_cbv, fun σ order => ?_⟩
  have each : ∀ a < 3, ∀ b < 3, ∀ c < 3, [a, b, c].Nodup →
      clashes (some ∘ P.row [a, b, c]) 5 0 = 5 := by
    decide +kernel
  match σ, order.length, order with
  | [a, b, c], _, order =>
    rw [N, fewest_eq_clashes]
    exact congrArg (· + 1) <| each a (order.mem.1 (by simp)) b (order.mem.1 (by simp))
      c (order.mem.1 (by simp)) order.nodup

end Tcam
