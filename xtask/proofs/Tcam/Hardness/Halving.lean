import Tcam.Hardness.Balanced
import Tcam.Hardness.Hypercube

/-!
# The Gap Theorem

If the numbers can be halved, each end of an edge gets half of the edge's own targets to stand next
to it. Only the edges of one vertex then displace any one boundary. If they cannot, an edge
displaces every boundary between its ends, and the edges of a hypercube are long in every order.
-/

namespace Tcam

variable {numbers xs σ : List Nat} {d e : Nat}

private theorem flow_eq (distinct : xs.Nodup) : sum xs (halvingGain numbers d e) =
    ∑ j < numbers.length, numbers[j]! * (2 * ⟦2 ^ d + e * numbers.length + j ∈ xs⟧ -
      ⟦(hypercube d)[e]!.1 ∈ xs⟧ - ⟦(hypercube d)[e]!.2 ∈ xs⟧ : Int) := by
  unfold halvingGain
  rw [sum_comm]
  simp only [sum_mul_left, sum_sub, sum_ite_eq distinct]

private theorem sum_numbers : ∑ j < numbers.length, numbers[j]! = numbers.sum := by
  rw [sum_getElem! (f := fun x : Nat => x)]
  simp [sum]

private theorem flow_small (distinct : xs.Nodup) :
    3 * (sum xs (halvingGain numbers d e)).natAbs < 2 ^ (numbers.sum.log2 + 4) := by
  have := Nat.lt_log2_self (n := numbers.sum)
  suffices (sum xs (halvingGain numbers d e)).natAbs ≤ numbers.sum * 2 by lia
  rw [flow_eq distinct, ← sum_numbers, ← sum_mul_right]
  refine Nat.le_trans natAbs_sum_le (sum_range_le fun j _ => ?_)
  rw [Int.natAbs_mul]
  exact Nat.mul_le_mul_left _ (by split <;> split <;> split <;> decide)

/-- How much more than half the chosen numbers are, doubled. -/
private theorem excess_eq (chosen : Nat → Bool) :
    ∑ j < numbers.length, numbers[j]! * (2 * ⟦chosen j⟧ - 1 : Int) =
      2 * (∑ j < numbers.length, ⟦chosen j⟧ * numbers[j]! : Nat) - (numbers.sum : Nat) := by
  rw [← sum_numbers, cast_sum, cast_sum, ← sum_mul_left, ← sum_sub]
  exact sum_range_congr fun j _ => by split <;> simp <;> omega

private theorem targets_inside {j : Nat} (edge : e < (hypercube d).length) :
    (hypercube d)[e]!.1 < 2 ^ d ∧ (hypercube d)[e]!.2 < 2 ^ d ∧ 2 ^ d ≤ (halvingGap numbers d).k ∧
    (j < numbers.length → 2 ^ d + e * numbers.length + j < (halvingGap numbers d).k) := by
  have ends := hypercube_bounds (d := d) (e := (hypercube d)[e]!) (by simp [edge])
  have : _ ≤ (halvingGap numbers d).k := le_two_pow_ceilLg _
  have before := Nat.mul_le_mul_right numbers.length (Nat.succ_le_of_lt edge)
  rw [Nat.succ_mul] at before
  omega

private theorem halvingGap_spec (numbers : List Nat) (d : Nat) :
    let P := halvingGap numbers d
    P.Valid ∧ ∀ σ, P.IsOrder σ → N P σ =
      P.k + ∑ e < (hypercube d).length, ∑ i < P.k,
        ν (sum (σ.take i) (halvingGain numbers d e)) := by
  refine balanced_windows _ (fun e edge => ?_) fun _ distinct _ _ => flow_small distinct
  change sum (List.range (halvingGap numbers d).k) (halvingGain numbers d e) = 0
  rw [flow_eq List.nodup_range]
  refine sum_eq_zero fun j mem => ?_
  have := targets_inside (numbers := numbers) (j := j) edge
  simp only [List.mem_range] at mem ⊢
  rw [if_pos (by omega), if_pos (by omega), if_pos (by omega)]
  simp

/-- Sorted by `home`, a boundary divides the targets of only one home. -/
private theorem exists_sorted (P : Partition) (home : Nat → Nat) : ∃ σ, P.IsOrder σ ∧
    ∀ i < P.k, ∀ t < P.k, home t ≠ home σ[i]! → (t ∈ σ.take i ↔ home t < home σ[i]!) := by
  have order : P.IsOrder ((List.range P.k).mergeSort fun s t => home s ≤ home t) :=
    List.mergeSort_perm ..
  have sorted := List.pairwise_mergeSort (le := fun s t => home s ≤ home t) (by grind) (by grind)
    (List.range P.k)
  generalize (List.range P.k).mergeSort (fun s t => home s ≤ home t) = σ at order sorted
  refine ⟨σ, order, fun i lt t inside differ => ?_⟩
  rw [← order.length] at lt
  have position := List.idxOf_lt_length_of_mem (order.mem.2 inside)
  have found := List.getElem_idxOf position
  have before := List.pairwise_iff_getElem.1 sorted _ _ position lt
  have after := List.pairwise_iff_getElem.1 sorted _ _ lt position
  rw [mem_take_iff (order.mem.2 inside)]
  clear sorted
  grind

private theorem few_rules (halvable : Halvable numbers) :
    let P := halvingGap numbers d
    ∃ σ, P.IsOrder σ ∧ N P σ ≤ P.k * (1 + d * (numbers.sum.log2 + 4)) := by
  intro P
  obtain ⟨chosen, halves⟩ := halvable
  let side (e j : Nat) := if chosen j then (hypercube d)[e]!.1 else (hypercube d)[e]!.2
  let home t :=
    if t < 2 ^ d then t else side ((t - 2 ^ d) / numbers.length) ((t - 2 ^ d) % numbers.length)
  obtain ⟨σ, order, sorted⟩ := exists_sorted P home
  refine ⟨σ, order, ?_⟩
  rw [(halvingGap_spec numbers d).2 σ order, sum_comm, Nat.mul_add, Nat.mul_one]
  refine Nat.add_le_add_left (sum_range_le_const _ fun i lt => ?_) _
  have distinct := order.nodup.sublist (List.take_sublist i σ)
  have sorted := sorted i lt
  generalize home σ[i]! = h at sorted
  refine Nat.le_trans ?_ (Nat.mul_le_mul_right _ (hypercube_degree d h))
  rw [← sum_mul_right, ← sum_getElem! (xs := hypercube d)]
  refine sum_range_le fun e edge => ?_
  split
  · have := flow_small (numbers := numbers) (d := d) (e := e) distinct
    rw [Nat.one_mul]
    exact ν_le_bits (by omega)
  rename_i elsewhere
  have inside j := targets_inside (numbers := numbers) (j := j) edge
  have vertex {v} (lt : v < 2 ^ d) (differ : v ≠ h) : v ∈ σ.take i ↔ v < h := by
    simpa only [home, if_pos lt] using
      sorted v (Nat.lt_of_lt_of_le lt (inside 0).2.2.1) (by simpa only [home, if_pos lt])
  have own {j} (lt : j < numbers.length) : 2 ^ d + e * numbers.length + j ∈ σ.take i ↔
      side e j < h := by
    have : home (2 ^ d + e * numbers.length + j) = side e j := by
      simp only [home, Nat.add_assoc, Nat.add_sub_cancel_left]
      rw [if_neg (by omega), Nat.mul_add_mod_of_lt lt,
        (Nat.div_eq_iff (by omega)).2 (⟨by omega, by omega⟩ : e * numbers.length ≤ _ ∧ _)]
    rw [sorted _ ((inside j).2.2.2 lt) (by rw [this]; simp only [side]; split <;> omega), this]
  rw [flow_eq distinct, sum_range_congr (g := fun j =>
    (⟦(hypercube d)[e]!.1 < h⟧ - ⟦(hypercube d)[e]!.2 < h⟧) *
      (numbers[j]! * (2 * ⟦chosen j⟧ - 1 : Int))),
    sum_mul_left, excess_eq, ← halves]
  · simp
  · intro j lt
    simp only [own lt, vertex (inside 0).1 (by omega), vertex (inside 0).2.1 (by omega), side]
    cases chosen j <;> simp only [if_true, Bool.false_eq_true, if_false] <;>
      split <;> split <;> omega

private theorem many_rules (unhalvable : ¬Halvable numbers)
    (order : (halvingGap numbers d).IsOrder σ) :
    3 * (halvingGap numbers d).k + 2 ^ d * 2 ^ d ≤ 3 * N (halvingGap numbers d) σ + 1 := by
  have room : 2 ^ d ≤ (halvingGap numbers d).k := Nat.le_trans (by omega) (le_two_pow_ceilLg _)
  have long := hypercube_long (d := d) (σ.idxOf ·) fun u hu v hv same => by
    have found {x} (lt : x < 2 ^ d) : σ[σ.idxOf x]! = x := by
      simp [List.idxOf_lt_length_of_mem (order.mem.2 (Nat.lt_of_lt_of_le lt room))]
    rw [← found hu, same, found hv]
  have lengths : ∑ e ∈ hypercube d, apart (σ.idxOf e.1) (σ.idxOf e.2) ≤ ∑ e < (hypercube d).length,
      ∑ i < (halvingGap numbers d).k, ν (sum (σ.take i) (halvingGain numbers d e)) := by
    rw [← sum_getElem! (xs := hypercube d)]
    refine sum_range_le fun e edge => ?_
    have := targets_inside (numbers := numbers) (j := 0) edge
    rw [apart, ← distance, order.distance_eq (by omega) (by omega)]
    refine sum_range_le fun i _ => ?_
    split
    · rename_i separated
      let chosen j := decide (2 ^ d + e * numbers.length + j ∈ σ.take i)
      refine ν_pos fun zero => unhalvable ⟨chosen, ?_⟩
      rw [flow_eq (order.nodup.sublist (List.take_sublist ..)),
        sum_range_congr (g := fun j => numbers[j]! * (2 * ⟦chosen j⟧ - 1 : Int)) fun j _ =>
          congrArg _ (by simp only [chosen, decide_eq_true_eq]; split <;> split <;> simp_all),
        excess_eq] at zero
      omega
    · omega
  rw [(halvingGap_spec numbers d).2 σ order]
  omega

theorem gapTheorem : GapTheorem := fun numbers d =>
  ⟨(halvingGap_spec numbers d).1, few_rules, fun unhalvable _ => many_rules unhalvable⟩

end Tcam
