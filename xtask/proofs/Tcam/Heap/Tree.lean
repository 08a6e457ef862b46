import Tcam.SignedDigits

/-!
# Sums over a heap

Each node but the root is the child of exactly one node. So the root's total counts each node once,
and the totals of all other subtrees count a node as often as it is deep.
-/

namespace Tcam

variable {k width : Nat} {f : Nat → Nat}

theorem total_eq (v : Nat) :
    total k width f v = f v + ∑ c ∈ children k width v, total k width f c := by
  rw [total]
  simp [sum]

private theorem sum_children_upTo (F : Nat → Nat) (n : Nat) :
    ∑ v < n, ∑ c ∈ children k width v, F c = ∑ c < min (k - 1) (n * width), F (c + 1) := by
  induction n with
  | zero => simp
  | succ n ih =>
    rw [sum_range_succ, ih, children, List.range'_eq_map_range, sum_map, Nat.succ_mul]
    by_cases inner : n * width ≤ k - 1
    · rw [show min (k - 1) (n * width + width) =
        n * width + min width (k - (n * width + 1)) by omega,
        sum_range_add, Nat.min_eq_right inner]
      simp only [Nat.add_right_comm _ 1]
    · rw [show min width (k - (n * width + 1)) = 0 by omega, Nat.min_eq_left (by omega),
        Nat.min_eq_left (by omega)]
      rfl

theorem sum_children (wide : 0 < width) (F : Nat → Nat) :
    ∑ v < k, ∑ c ∈ children k width v, F c = ∑ c < k - 1, F (c + 1) := by
  have := Nat.le_mul_of_pos_right k wide
  rw [sum_children_upTo, Nat.min_eq_left (by omega)]

theorem sum_root_first (pos : 0 < k) (F : Nat → Nat) :
    ∑ v < k, F v = F 0 + ∑ c < k - 1, F (c + 1) := by
  rw [← sum_range_succ_left, Nat.sub_add_cancel pos]

theorem total_root (pos : 0 < k) (wide : 0 < width) : total k width f 0 = ∑ v < k, f v := by
  have all := sum_range_congr (n := k) fun v _ => total_eq (k := k) (width := width) (f := f) v
  rw [sum_add, sum_children wide, sum_root_first pos] at all
  lia

theorem depth_child {v c : Nat} (mem : c ∈ children k width v) :
    depth width c = depth width v + 1 := by
  have bounds := List.mem_range'_1.1 mem
  obtain ⟨c, rfl⟩ : ∃ before, c = before + 1 := ⟨c - 1, by omega⟩
  rw [depth, (Nat.div_eq_iff (by omega)).2 (⟨by omega, by omega⟩ : v * width ≤ c ∧ _)]

theorem depth_mono {u v : Nat} (le : u ≤ v) : depth width u ≤ depth width v := by
  induction v using depth.induct width generalizing u with
  | case1 => simp [Nat.le_zero.1 le]
  | case2 v ih =>
    cases u with
    | zero => simp [depth]
    | succ u => simpa [depth] using ih (Nat.div_le_div_right (by omega))

theorem two_pow_depth_le (v : Nat) : 2 ^ depth 2 v ≤ v + 1 := by
  induction v using depth.induct 2 <;> rw [depth] <;> omega

theorem sum_totals (pos : 0 < k) (wide : 0 < width) :
    ∑ c < k - 1, total k width f (c + 1) = ∑ v < k, depth width v * f v := by
  have each (v) : depth width v * total k width f v + ∑ c ∈ children k width v, total k width f c =
      depth width v * f v + ∑ c ∈ children k width v, depth width c * total k width f c := by
    rw [sum_congr (f := fun c => depth width c * total k width f c) fun c mem =>
      by rw [depth_child mem],
      sum_mul_left, total_eq v]
    grind
  have all := sum_range_congr (n := k) fun v _ => each v
  rw [sum_add, sum_add, sum_children wide, sum_children wide, sum_root_first pos, depth] at all
  omega

theorem ν_total_le (v : Nat) : ν (total k width f v) ≤ total k width (fun v => ν (f v)) v := by
  induction v using total.induct k width with
  | case1 v ih =>
    rw [total_eq, total_eq, Int.natCast_add, cast_sum]
    exact Nat.le_trans (ν_add ..) <| Nat.add_le_add_left
      (Nat.le_trans (ν_sum ..) (sum_le fun c mem => ih ⟨c, mem⟩)) _

theorem gaps_le (k g v : Nat) : gaps k (2 * g) v ≤ g := by
  simp only [gaps, children, List.length_range']
  omega

theorem sum_gaps (k g : Nat) : ∑ v < k, gaps k (2 * g) v ≤ k / 2 := by
  have upTo := sum_le_growth (n := k) (f := gaps k (2 * g)) (fun v => min (k / 2) (v * g))
      fun v _ => by
    simp only [gaps, children, List.length_range', Nat.succ_mul]
    lia
  omega

end Tcam
