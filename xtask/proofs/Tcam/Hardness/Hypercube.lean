import Tcam.Basics.Numbers
import Tcam.Basics.Sums
import Tcam.Statements.Answers

/-!
# Every arrangement of a hypercube is long

Place its L vertices at distinct points of a line. The distances of all ordered pairs sum to at
least (L³ − L)/3. By induction on the dimension, they sum to at most L times the lengths of the
edges, since a pair from the two halves is one edge away from a pair within a half.
-/

namespace Tcam

variable {d : Nat}

theorem hypercube_bounds {e : Nat × Nat} (mem : e ∈ hypercube d) : e.1 < 2 ^ d ∧ e.2 < 2 ^ d := by
  simp only [hypercube, List.mem_flatMap, List.mem_map, List.mem_filter, List.mem_range] at mem
  obtain ⟨u, inside, bit, ⟨lt, clear⟩, rfl⟩ := mem
  refine ⟨inside, ?_⟩
  rw [← div_two_pow_lt (Nat.le_of_lt lt), two_pow_sub_succ lt] at inside ⊢
  simp only [Nat.testBit_eq_decide_div_mod_eq, Bool.not_eq_true', decide_eq_false_iff_not] at clear
  rw [Nat.add_div_right _ (Nat.two_pow_pos _)]
  omega

private theorem sum_hypercube (F : Nat × Nat → Nat) : sum (hypercube d) F =
    ∑ bit < d, ∑ u < 2 ^ d, if !u.testBit bit then F (u, u + 2 ^ bit) else 0 := by
  simp only [hypercube, sum_flatMap, sum_map, sum_filter]
  exact sum_comm

theorem hypercube_degree (d v : Nat) : ∑ e ∈ hypercube d, ⟦e.1 = v ∨ e.2 = v⟧ ≤ d := by
  rw [sum_hypercube]
  refine Nat.le_trans (sum_range_le_const 1 fun bit _ => ?_) (by omega)
  rw [sum_range_congr (g := fun u => ⟦u.testBit bit = false ∧ (u = v ∨ 2 ^ bit + u = v)⟧)
    (by grind)]
  refine sum_le_one List.nodup_range fun x _ y _ hx hy => ?_
  have := Nat.testBit_two_pow_add_eq x bit
  have := Nat.testBit_two_pow_add_eq y bit
  generalize 2 ^ bit = step at *
  grind

/-- The edges are those of the two halves, and those between them. -/
private theorem sum_hypercube_succ (F : Nat × Nat → Nat) : sum (hypercube (d + 1)) F =
    sum (hypercube d) F + ∑ e ∈ hypercube d, F (2 ^ d + e.1, 2 ^ d + e.2) +
      ∑ u < 2 ^ d, F (u, 2 ^ d + u) := by
  simp only [sum_hypercube, Nat.two_pow_succ]
  rw [sum_range_succ, ← sum_add]
  congr 1
  · refine sum_range_congr fun bit lt => ?_
    simp only [sum_range_add, Nat.testBit_two_pow_add_gt lt, Nat.add_assoc]
  · rw [sum_range_add, ← sum_add]
    refine sum_range_congr fun u lt => ?_
    simp only [Nat.testBit_two_pow_add_eq, Nat.testBit_lt_two_pow lt]
    simp [Nat.add_comm]

/-- The distance of two points of a line. -/
def apart (x y : Nat) : Nat := (x - y : Int).natAbs

private theorem pairs_le_edges (p : Nat → Nat) : ∑ u < 2 ^ d, ∑ v < 2 ^ d, apart (p u) (p v) ≤
    2 ^ d * ∑ e ∈ hypercube d, apart (p e.1) (p e.2) := by
  induction d generalizing p with
  | zero => simp [apart]
  | succ d ih =>
    have low := ih p
    have high := ih fun u => p (2 ^ d + u)
    have across (one other : Nat → Nat) : ∑ u < 2 ^ d, ∑ v < 2 ^ d, apart (one u) (other v) ≤
        ∑ u < 2 ^ d, (∑ v < 2 ^ d, apart (one u) (one v) + ∑ v < 2 ^ d, apart (one v) (other v)) :=
      sum_range_le fun u _ => by
        rw [← sum_add]
        exact sum_range_le fun v _ => by unfold apart; omega
    have up := across p fun u => p (2 ^ d + u)
    have down := across (fun u => p (2 ^ d + u)) p
    rw [sum_range_congr (f := fun v => apart (p (2 ^ d + v)) (p v))
      (g := fun v => apart (p v) (p (2 ^ d + v))) fun v _ => by unfold apart; omega] at down
    rw [sum_add, sum_const, List.length_range] at up down
    rw [sum_hypercube_succ]
    simp only [Nat.two_pow_succ, sum_range_add, sum_add, Nat.mul_add, Nat.add_mul]
    omega

private theorem far_from_first {xs : List Nat} (sorted : xs.Pairwise (· < ·)) (a gap : Nat)
    (beyond : ∀ x ∈ xs, a + gap ≤ x) :
    xs.length * xs.length + 2 * xs.length * gap ≤ 2 * ∑ x ∈ xs, apart a x + xs.length := by
  induction sorted generalizing gap with
  | nil => simp
  | @cons x rest later _ ih =>
    have := ih (gap + 1) fun y mem => by
      have := later y mem
      have := beyond x (by simp)
      omega
    have : gap ≤ apart a x := by have := beyond x (by simp); unfold apart; omega
    simp only [List.length_cons, sum_cons]
    grind

private theorem sorted_pairs {xs : List Nat} (sorted : xs.Pairwise (· < ·)) :
    xs.length * (xs.length * xs.length) ≤ 3 * ∑ x ∈ xs, ∑ y ∈ xs, apart x y + xs.length := by
  induction sorted with
  | nil => simp
  | @cons a rest later sorted ih =>
    have := far_from_first sorted a 1 later
    have : ∑ x ∈ rest, apart x a = ∑ x ∈ rest, apart a x := sum_congr fun _ _ => by
      unfold apart; omega
    simp only [List.length_cons, sum_cons, sum_add]
    grind

theorem hypercube_long (p : Nat → Nat) (distinct : ∀ u < 2 ^ d, ∀ v < 2 ^ d, p u = p v → u = v) :
    2 ^ d * 2 ^ d ≤ 3 * ∑ e ∈ hypercube d, apart (p e.1) (p e.2) + 1 := by
  let points := (List.range (2 ^ d)).map p
  have perm := List.mergeSort_perm points (· ≤ ·)
  have sorted := List.pairwise_mergeSort (le := fun a b : Nat => a ≤ b) (by grind) (by grind) points
  have nodup : points.Nodup := List.pairwise_map.2 (List.nodup_range.imp_of_mem (by grind))
  have lower := sorted_pairs ((sorted.and (perm.nodup_iff.2 nodup)).imp (by grind))
  simp only [sum_perm perm, perm.length_eq, points, sum_map, List.length_map, List.length_range]
    at lower
  have upper := pairs_le_edges (d := d) p
  refine Nat.le_of_mul_le_mul_left ?_ (Nat.two_pow_pos d)
  rw [Nat.mul_add, Nat.mul_left_comm _ 3]
  omega

end Tcam
