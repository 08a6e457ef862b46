import Tcam.Boundaries

/-!
# Nearly equal parts, and the Hardness Theorem

All three reductions start from equal parts and give each target a small gain. A boundary is then
displaced by the gains of the targets before it, and the Boundary Lemma counts the rules. If the
gains are written in windows that never overflow, each window can be counted by itself. For a linear
arrangement, the window of an edge costs one rule at each boundary between the edge's ends.
-/

namespace Tcam

variable {P : Partition} {σ : List Nat} {w b : Nat}

theorem balanced_spec {gain : Nat → Int} (zero : ∑ t < 2 ^ w, gain t = 0)
    (small : ∀ xs : List Nat, xs.Nodup → xs.length ≤ 2 ^ w → 6 * (sum xs gain).natAbs < 2 ^ b) :
    (balanced w b gain).Valid ∧ ∀ σ, (balanced w b gain).IsOrder σ →
      N (balanced w b gain) σ = 2 ^ w + ∑ i < 2 ^ w, ν (sum (σ.take i) gain) := by
  have part (t) : 0 < (balanced w b gain).part t ∧
      ((balanced w b gain).part t : Int) = 2 ^ b + gain t := by
    have := small [t] (by simp) (Nat.two_pow_pos w)
    have := cast_two_pow b
    simp only [sum_cons, sum_nil, balanced] at *
    omega
  have parts (xs : List Nat) :
      ((sum xs (balanced w b gain).part : Nat) : Int) = xs.length * 2 ^ b + sum xs gain := by
    rw [cast_sum, sum_congr fun t _ => (part t).2, sum_add, sum_const_int]
  have valid : (balanced w b gain).Valid := by
    refine ⟨Int.natCast_inj.1 ((parts _).trans ?_), fun t _ => (part t).1⟩
    simp [balanced, show sum _ gain = 0 from zero, Int.pow_add]
  refine ⟨valid, fun σ order => ?_⟩
  have length : σ.length = 2 ^ w := order.length
  have shift (i) (lt : i < 2 ^ w) :
      (balanced w b gain).boundary σ i - i * ((2 ^ b : Nat) : Int) = sum (σ.take i) gain := by
    rw [Partition.boundary, parts, List.length_take_of_le (by omega), cast_two_pow]
    omega
  rw [boundaryLemma _ σ (2 ^ b) valid order (Nat.pow_add ..).symm fun i lt => by
    simp only [shift i lt]
    exact small _ (order.nodup.sublist (List.take_sublist ..)) (by simp; omega)]
  exact congrArg _ (sum_range_congr fun i lt => by simp only [shift i lt])

theorem balanced_windows {m : Nat} (digit : Nat → Nat → Int)
    (zero : ∀ e < m, ∑ t < 2 ^ w, digit e t = 0)
    (small : ∀ xs : List Nat, xs.Nodup → ∀ e < m, 3 * (sum xs (digit e)).natAbs < 2 ^ b) :
    let P := balanced w (m * b + 1) fun t => windows m b fun e => digit e t
    P.Valid ∧ ∀ σ, P.IsOrder σ →
    N P σ = P.k + ∑ e < m, ∑ i < P.k, ν (sum (σ.take i) (digit e)) := by
  obtain ⟨valid, rules⟩ := balanced_spec (w := w) (b := m * b + 1)
    (gain := fun t => windows m b fun e => digit e t)
    (by rw [sum_windows]; exact windows_eq_zero zero) fun xs distinct _ => by
      have : 3 * (windows m b fun e => ∑ t ∈ xs, digit e t).natAbs < _ :=
        windows_small (small xs distinct)
      rw [sum_windows]
      omega
  refine ⟨valid, fun σ order => ?_⟩
  rw [rules σ order, sum_comm]
  refine congrArg _ (sum_range_congr fun i _ => ?_)
  rw [sum_windows]
  exact ν_windows (small _ (order.nodup.sublist (List.take_sublist ..)))

theorem mem_take_iff {t i : Nat} (mem : t ∈ σ) : t ∈ σ.take i ↔ σ.idxOf t < i := by
  induction σ generalizing i with
  | nil => simp at mem
  | cons a σ ih => cases i <;> grind

/-- The distance of two targets is the number of boundaries that separate them. -/
theorem Partition.IsOrder.distance_eq (order : P.IsOrder σ) {u v : Nat} (hu : u < P.k)
    (hv : v < P.k) : distance σ u v = ∑ i < P.k, ⟦¬(u ∈ σ.take i ↔ v ∈ σ.take i)⟧ := by
  have := List.idxOf_lt_length_of_mem (order.mem.2 hu)
  have := List.idxOf_lt_length_of_mem (order.mem.2 hv)
  have := order.length
  simp only [mem_take_iff (order.mem.2 hu), mem_take_iff (order.mem.2 hv), distance]
  generalize σ.idxOf u = x at *
  generalize σ.idxOf v = y at *
  rw [sum_range_congr (g := fun i => ⟦min x y + 1 ≤ 0 + i ∧ 0 + i < max x y + 1⟧) (by grind),
    sum_interval]
  omega

theorem hardnessTheorem : HardnessTheorem := by
  intro n graph inside P
  have := le_two_pow_ceilLg n
  have ends (e) (lt : e < graph.length) := inside graph[e]! (by simp [lt])
  let digit (e t : Nat) : Int := ⟦graph[e]!.1 = t⟧ - ⟦graph[e]!.2 = t⟧
  have flow (e) {xs : List Nat} (distinct : xs.Nodup) :
      sum xs (digit e) = ⟦graph[e]!.1 ∈ xs⟧ - ⟦graph[e]!.2 ∈ xs⟧ := by
    rw [sum_sub, sum_ite_eq distinct, sum_ite_eq distinct]
  obtain ⟨valid, rules⟩ := balanced_windows (w := ceilLg n) (b := 2) (m := graph.length) digit
    (fun e lt => by have := ends e lt; rw [flow e List.nodup_range]; grind)
    fun xs distinct e _ => by rw [flow e distinct]; grind
  refine ⟨valid, fun σ order => (rules σ order).trans (congrArg _ ?_)⟩
  rw [← sum_getElem! (xs := graph)]
  refine sum_range_congr fun e lt => ?_
  obtain ⟨first, second⟩ := ends e lt
  rw [order.distance_eq (Nat.lt_of_lt_of_le first this) (Nat.lt_of_lt_of_le second this)]
  refine sum_range_congr fun i _ => ?_
  rw [flow e (order.nodup.sublist (List.take_sublist ..)), ν_unit (by grind)]
  grind

end Tcam
