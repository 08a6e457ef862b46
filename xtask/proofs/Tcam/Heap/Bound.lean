import Tcam.BitMatcher.Table
import Tcam.Heap.Subtrees
import Tcam.Neighbors

/-!
# The Heap Theorem

The row takes a rule for each range, and one for each node that it pays for. Summed over the levels,
a boundary pays the digits of a child's total, and at most ⌊lg 12g⌋ awkward levels. A part's digits
count in the totals of at most h subtrees, and all parts together have fewer than 2λ digits.
-/

namespace Tcam

open Classical

/-- A rule changes two parts by one digit each. -/
theorem Built.digits {k W n : Nat} {part : Nat → Nat} (built : Built k W part n) :
    ∑ t < k, ν (part t) < 2 * n := by
  induction built with
  | root owner lt only =>
    rw [sum_range_single owner lt fun t lt differ =>
      by simp [only t lt, differ.symm], only owner lt]
    simp [ν_unit (x := 1)]
  | @double _ old _ _ _ twice ih =>
    rwa [sum_range_congr (g := fun t => ν (old t)) fun t lt =>
      by rw [twice t lt]; simpa using ν_even (old t)]
  | @move _ old new _ taker giver _ first second _ moved ih =>
    have := sum_range_le (n := k) (f := fun t => ν (new t))
      (g := fun t => ν (old t) + (⟦taker = t⟧ + ⟦giver = t⟧)) fun t lt => by
        have step := ν_add (old t) (new t - old t)
        rw [show old t + (new t - old t : Int) = new t by omega] at step
        have := ν_le_natAbs (new t - old t)
        have := moved t lt
        omega
    simp only [sum_add, sum_range_ite_eq, first, second, if_true] at this
    omega

theorem sum_awkward {g : Nat} (pos : 0 < g) (p W : Nat) :
    ∑ l < W, ⟦Awkward g p (l + 1)⟧ ≤ (12 * g).log2 := by
  generalize bits : (p / g + 1).log2 = j
  refine Nat.le_trans
    (sum_range_le (g := fun l => ⟦j ≤ 0 + l ∧ 0 + l < j + (12 * g).log2⟧) fun l _ => ?_)
    (by rw [sum_interval]; omega)
  split
  · obtain ⟨rough, small⟩ := ‹Awkward ..›
    obtain ⟨low, high⟩ := (Nat.log2_eq_iff (Nat.succ_ne_zero _)).1 bits
    have above := lt_of_two_pow_lt (Nat.lt_of_le_of_lt low rough)
    have share :=
      Nat.lt_of_lt_of_le (Nat.lt_mul_div_succ p pos) (Nat.mul_le_mul_left g (Nat.le_of_lt high))
    have factor := Nat.mul_lt_mul_of_pos_right (Nat.lt_log2_self (n := 12 * g)) (Nat.two_pow_pos j)
    rw [← Nat.pow_add, Nat.mul_assoc] at factor
    rw [Nat.pow_succ, ← Nat.mul_assoc] at share
    have := lt_of_two_pow_lt (a := l + 1) (b := (12 * g).log2 + 1 + j) (by omega)
    rw [if_pos (by omega)]
    omega
  · omega

/-- All that the heap pays, on all levels. -/
theorem sum_charges {k g : Nat} (part : Nat → Nat) (W : Nat) (pos : 0 < k) (wide : 0 < g) :
    ∑ l < W, ∑ v < k, charge k g part (l + 1) v ≤
      depth (2 * g) (k - 1) * ∑ c < k - 1, ν (part (c + 1)) + (k - 1 + k / 2) * (12 * g).log2 := by
  have wider : 0 < 2 * g := by omega
  rw [sum_comm]
  simp only [charge, sum_add]
  apply Nat.add_le_add
  · calc _ ≤ ∑ v < k, ∑ c ∈ children k (2 * g) v, total k (2 * g) (fun v => ν (part v)) c :=
          sum_range_le fun v _ => by
            rw [sum_comm]
            refine sum_le fun c _ => ?_
            rw [← middles_succ]
            exact Nat.le_trans (middles_spec ..).1 (ν_total_le c)
      _ = ∑ c < k - 1, depth (2 * g) (c + 1) * ν (part (c + 1)) := by
          rw [sum_children wider, sum_totals pos wider, sum_root_first pos, depth]
          omega
      _ ≤ _ := sum_mul_left (β := Nat) ▸ sum_range_le fun c lt => Nat.mul_le_mul_right _
        (depth_mono lt)
  · simp only [sum_mul_left]
    refine Nat.le_trans (sum_range_le fun v _ => Nat.mul_le_mul_left _ (sum_awkward wide ..)) ?_
    have count := sum_children (k := k) wider fun _ => 1
    simp only [sum_const, Nat.mul_one, List.length_range] at count
    rw [sum_mul_right, sum_add, count]
    exact Nat.mul_le_mul_right _ (Nat.add_le_add_left (sum_gaps k g) _)

theorem count_segments_le {ranges : Ranges} {W : Nat} (full : span ranges = 2 ^ W) (t : Nat) :
    (segments W (sideBySide ranges)).count t ≤ ∑ r ∈ ranges, ⟦r.1 = t⟧ := by
  rw [segments, ← full, span, map_sideBySide]
  clear full
  induction ranges with
  | nil => exact Nat.le_refl _
  | cons r rest ih =>
    rw [leaves, List.flatMap_cons, ← leaves, sum_cons]
    induction r.2 with
    | zero => simp only [List.replicate_zero, List.nil_append]; omega
    | succ n shorter =>
      rw [List.replicate_succ, List.cons_append, merge_cons]
      split
      · exact shorter
      · obtain _ | n := n
        · simp only [List.replicate_zero, List.nil_append, List.count_cons]; grind
        · simp [List.replicate_succ] at *

theorem sideBySide_relabel (label : Nat → Nat) {ranges : Ranges} {a : Nat}
    (inside : a < span ranges) :
    sideBySide (ranges.map fun r => (label r.1, r.2)) a = label (sideBySide ranges a) := by
  induction ranges generalizing a <;> grind [sideBySide, span_nil, span_cons]

/-- Renaming targets takes no further rule. -/
theorem fewest_relabel (label : Nat → Nat) (W : Nat) (row : Row) :
    fewest W (fun a => label (row a)) ≤ fewest W row := by
  obtain ⟨T, gives, length⟩ := exists_smallest_table W row
  have renamed (a) (T : Table) :
      lookup (T.map fun rule => { rule with target := label rule.target }) a =
        (lookup T a).map label := by
    induction T <;> grind [lookup_cons, lookup_nil]
  simpa [length] using fewest_le (W := W) (row := fun a => label (row a)) fun a inside =>
    (renamed a T).trans (by rw [gives a inside]; rfl)

theorem largestFirst_spec (P : Partition) : P.IsOrder (largestFirst P) ∧
    ∀ u c, u < c → c < P.k → P.part (largestFirst P)[c]! ≤ P.part (largestFirst P)[u]! := by
  have order : P.IsOrder (largestFirst P) := List.mergeSort_perm ..
  have sorted : (largestFirst P).Pairwise fun s t => decide (P.part t ≤ P.part s) :=
    List.pairwise_mergeSort (by grind) (by grind) _
  refine ⟨order, fun u c later lt => ?_⟩
  rw [← order.length] at lt
  simpa [lt, Nat.lt_trans later lt] using List.pairwise_iff_getElem.1 sorted u c (by omega) lt later

theorem Partition.IsOrder.sum_positions {P : Partition} {σ : List Nat} (order : P.IsOrder σ)
    (F : Nat → Nat) : ∑ v < P.k, F σ[v]! = ∑ t < P.k, F t := by
  conv => lhs; rw [← order.length]
  rw [sum_getElem!, sum_perm order]

theorem heap_spec {P : Partition} {g : Nat} (valid : P.Valid) (wide : 0 < g) :
    Splits P (sideBySide (heap P g)) ∧ AtMostRanges (g + 1) P.W (sideBySide (heap P g)) ∧
    fewest P.W (sideBySide (heap P g)) ≤
      1 + 2 * depth (2 * g)
        (P.k - 1) * (P.lambda - 1) + (P.k - 1 + P.k / 2) * ((12 * g).log2 + 1) := by
  have pos := valid.k_pos
  have wider : 0 < 2 * g := by omega
  obtain ⟨order, sorted⟩ := largestFirst_spec P
  simp only [heap]
  generalize largestFirst P = σ at order sorted
  have tall : P.k ≤ 0 + P.k := by omega
  have sizes weight :=
    layOut_sizes (width := 2 * g) (part := fun v => P.part σ[v]!) weight pos tall 0
  have count weight :=
    layOut_count (width := 2 * g) (part := fun v => P.part σ[v]!) weight pos tall 0
  have nodes := layOut_short (width := 2 * g) (height := P.k) (start := 0) sorted pos
  have pays l := layOut_paid (g := g) P.W l sorted pos tall 0
  generalize layOut P.k _ _ _ _ _ = ranges at sizes count nodes pays
  simp only [total_root pos wider] at sizes count pays
  have full : span ranges = 2 ^ P.W := by
    simpa only [Nat.one_mul, order.sum_positions, show sum _ P.part = _ from valid.1,
      span] using sizes fun _ => 1
  refine ⟨splits_sideBySide (by rw [sum_map]; exact full) ?_ fun t lt => ?_, fun t => ?_, ?_⟩
  · exact List.forall_mem_map.2 fun r mem => order.lt (nodes r mem).1
  · have mine := sizes fun v => ⟦σ[v]! = t⟧
    rw [order.sum_positions fun u => ⟦u = t⟧ * P.part u, sum_range_single t lt (by grind),
      if_pos rfl,
      Nat.one_mul] at mine
    rw [sum_map, ← mine]
    exact sum_congr fun r _ => by dsimp only; split <;> simp
  · refine Nat.le_trans (count_segments_le (by rw [span, sum_map]; exact full) t) ?_
    rw [sum_map, count fun v => ⟦σ[v]! = t⟧]
    refine Nat.le_trans
      (sum_range_le fun v _ => Nat.mul_le_mul_left _ (Nat.succ_le_succ (gaps_le ..))) ?_
    rw [sum_mul_right, order.sum_positions fun u => ⟦u = t⟧]
    exact Nat.le_trans (Nat.mul_le_mul_right _ (sum_le_one List.nodup_range (by omega))) (by omega)
  · rw [fewest_congr fun a inside => sideBySide_relabel (σ[·]!) (full ▸ inside)]
    refine Nat.le_trans (fewest_relabel (σ[·]!) ..) (Nat.le_trans (fewest_le_paid full) ?_)
    have length := count fun _ => 1
    simp only [Nat.one_mul, sum_add, sum_const, List.length_range] at length
    have charges :=
      Nat.le_trans (sum_range_le (n := P.W) fun l _ => pays l) (sum_charges _ P.W pos wide)
    have digits := valid.1.built.digits
    rw [← order.sum_positions, sum_root_first pos] at digits
    have := ν_pos (x := P.part σ[0]!) (by have := valid.2 _ (order.lt pos); omega)
    have := Nat.mul_le_mul_left (depth (2 * g) (P.k - 1))
      (show ∑ c < P.k - 1, ν (P.part σ[c + 1]!) ≤ 2 * (P.lambda - 1) by omega)
    have := sum_gaps P.k g
    rw [Nat.mul_assoc 2, Nat.mul_left_comm 2, Nat.mul_succ]
    lia

theorem heapTheorem : HeapTheorem := by
  intro P M valid _ _ g h row
  obtain ⟨splits, ranges, rules⟩ := heap_spec (g := g) valid (by omega)
  refine ⟨splits, fun t => Nat.le_trans (ranges t) (by omega), rules,
    fun _ => Nat.le_trans rules ?_⟩
  have height : depth 2 (P.k - 1) ≤ P.k.log2 :=
    (Nat.le_log2 (by omega)).2 (Nat.le_trans (two_pow_depth_le _) (by omega))
  have := Nat.mul_le_mul (Nat.mul_le_mul_left 2 height) (Nat.sub_le P.lambda 1)
  simp only [show g = 1 by omega, Nat.mul_one, show (12 : Nat).log2 = 3 by decide]
  omega

end Tcam
