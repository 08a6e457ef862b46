import Tcam.MiddleThird
import Tcam.Orders.Shifting

/-!
# Any order against the best one (Theorems 5 and 11, Lemmas 6 to 8)

Lemma 6 follows from Theorem 2, as every order needs k rules. Lemma 7 charges all triples of
`Built.shifts`. Lemma 8 charges a third of them, since each of three targets lies between the other
two in equally many orders. For two targets there are no triples, which is Theorem 5.
-/

namespace Tcam

variable {P : Partition} {σ : List Nat} {all : List (List Nat)}

theorem Partition.IsOrder.single (order : P.IsOrder σ) (valid : P.Valid) (one : P.k = 1) :
    N P σ = 1 := by
  have upper := order.le_levels valid
  have lower := order.k_le valid
  simp only [one] at upper lower
  omega

private theorem count_triples {k : Nat} (two : 2 ≤ k) (n : Nat) :
    2 * (∑ m < n + 1, min (m - 1) (k - 2) : Nat) =
      if n + 1 < k then (n * (n - 1) : Int) else (k - 2) * (2 * n + 1 - k) := by
  induction n with
  | zero => simp; omega
  | succ n ih =>
    rw [sum_range_succ, Int.natCast_add, Int.mul_add, ih]
    rcases (by omega : n + 2 < k ∨ k = n + 2 ∨ k < n + 2) with h | h | h
    · rw [if_pos (by omega), if_pos h, show min (n + 1 - 1) (k - 2) = n by omega]
      grind
    · rw [if_pos (by omega), if_neg (by omega), show min (n + 1 - 1) (k - 2) = n by omega]
      grind
    · rw [if_neg (by omega), if_neg (by omega),
        show ((min (n + 1 - 1) (k - 2) : Nat) : Int) = k - 2 by omega]
      grind

theorem Partition.Valid.shifts (valid : P.Valid) : ∃ triples : List (Triple P.k),
    2 * (triples.length : Rat) ≤ (P.k - 2) * (2 * P.lambda - P.k - 1) ∧
    ∀ σ, P.IsOrder σ → N P σ ≤ P.lambda + ∑ x ∈ triples, ⟦Between σ x.taker x.third x.giver⟧ := by
  obtain ⟨triples, few, bound⟩ := valid.1.built.shifts
  refine ⟨triples, ?_, bound⟩
  suffices 2 * (triples.length : Int) ≤ (P.k - 2) * (2 * P.lambda - P.k - 1) by
    simpa [Rat.intCast_natCast] using Rat.intCast_le_intCast.2 this
  have pos := valid.k_pos
  have le := valid.k_le_lambda
  by_cases one : P.k = 1
  · have := P.isOrder_range.lambda_le valid.1
    have := P.isOrder_range.single valid one
    rw [sum_eq_zero (by omega)] at few
    rw [show (P.k : Int) = 1 by omega]
    omega
  · have count := count_triples (k := P.k) (by omega) (P.lambda - 1)
    rw [show P.lambda - 1 + 1 = P.lambda by omega, if_neg (by omega),
      show 2 * ((P.lambda - 1 : Nat) : Int) + 1 - P.k = 2 * P.lambda - P.k - 1 by omega] at count
    omega

/-- Both numbers of Lemmas 7 and 8 are at least λ(P). -/
private theorem lambda_mul_le {τ : List Nat} {n : Nat} {factor : Rat} (order : P.IsOrder τ)
    (full : P.Full) (mem : n ∈ [N P τ, P.lambda]) (nonneg : 0 ≤ factor) :
    P.lambda * factor ≤ n * factor := by
  have := order.lambda_le full
  exact Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.2 (by grind)) nonneg

theorem lemma7 : Lemma7 := by
  intro P σ τ valid order other k n mem
  obtain ⟨triples, few, bound⟩ := valid.shifts
  have all : N P σ ≤ P.lambda + triples.length * 1 := Nat.le_trans (bound σ order)
    (Nat.add_le_add_left (sum_le_const 1 fun _ _ => indicator_le_one) _)
  have all : (N P σ : Rat) ≤ P.lambda + triples.length * 1 := by exact_mod_cast all
  have pos : (1 : Rat) ≤ P.k := by exact_mod_cast valid.k_pos
  have := lambda_mul_le (factor := P.k - 1) other valid.1 mem (by grind)
  simp only [k]
  grind

theorem theorem5 : Theorem5 := fun P valid two => by
  have order : P.IsOrder [0, 1] := by rw [Partition.IsOrder, two]; rfl
  obtain ⟨triples, -, bound⟩ := valid.shifts
  have upper := bound _ order
  rw [sum_eq_zero fun x _ => by have := x.valid; omega] at upper
  exact Nat.le_antisymm upper (order.lambda_le valid.1)

/-- A map that is its own inverse, and keeps the members of a list, permutes it. -/
private theorem perm_map_of_involution {α : Type} {xs : List α} {f : α → α} (distinct : xs.Nodup)
    (twice : ∀ x, f (f x) = x) (closed : ∀ x ∈ xs, f x ∈ xs) : (xs.map f).Perm xs := by
  refine (List.perm_ext_iff_of_nodup (distinct.map f ?_) distinct).2 fun x => ?_
  · exact fun x y differ same => differ (by rw [← twice x, same, twice])
  · exact ⟨by grind, fun mem => List.mem_map.2 ⟨f x, closed x mem, twice x⟩⟩

/-- Exchanging two targets permutes the orders. -/
private theorem sum_between_swap (orders : AllOrders P all) {i t j : Nat} (first : i < P.k)
    (second : t < P.k) (differ : i ≠ j ∧ t ≠ j) :
    ∑ σ ∈ all, ⟦Between σ i t j⟧ = ∑ σ ∈ all, ⟦Between σ t i j⟧ := by
  let swap x := if x = i then t else if x = t then i else x
  have twice (x) : swap (swap x) = x := by grind
  have perm := perm_map_of_involution (f := List.map swap) orders.1
    (fun σ => by simp [Function.comp_def, twice]) fun σ mem => (orders.2 _).2 <|
      (((orders.2 σ).1 mem).map swap).trans
        (perm_map_of_involution List.nodup_range twice (by grind))
  have position (σ : List Nat) (x) : (σ.map swap).idxOf x = σ.idxOf (swap x) := by
    induction σ with
    | nil => rfl
    | cons y σ ih =>
      have : (swap y == x) = (y == swap x) := by grind
      simp only [List.map_cons, List.idxOf_cons, ih, this]
  have swapped : swap i = t ∧ swap t = i ∧ swap j = j := by grind
  rw [← sum_perm perm, sum_map]
  exact sum_congr fun σ _ => by
    have : Between (σ.map swap) i t j ↔ Between σ t i j := by simp only [Between, position, swapped]
    simp only [this]

theorem AllOrders.between (orders : AllOrders P all) (x : Triple P.k) :
    3 * ∑ σ ∈ all, ⟦Between σ x.taker x.third x.giver⟧ = all.length := by
  obtain ⟨i, t, j, hi, ht, hj, differ⟩ := x
  have left := sum_between_swap (j := j) orders hi ht (by omega)
  have right := sum_between_swap (j := i) orders hj ht (by omega)
  have total : ∑ σ ∈ all, (⟦Between σ i t j⟧ + ⟦Between σ t i j⟧ + ⟦Between σ t j i⟧) =
      ∑ _ ∈ all, 1 := sum_congr fun σ mem => by
    have order : P.IsOrder σ := (orders.2 σ).1 mem
    have found {x} (lt : x < P.k) : σ[σ.idxOf x]! = x := by
      simp [List.idxOf_lt_length_of_mem (order.mem.2 lt)]
    have apart {x y} (hx : x < P.k) (hy : y < P.k) (differ : x ≠ y) : σ.idxOf x ≠ σ.idxOf y :=
      fun same => differ (by rw [← found hx, same, found hy])
    have := apart hi ht (by omega)
    have := apart hi hj (by omega)
    have := apart ht hj (by omega)
    split <;> split <;> split <;> simp only [Between] at * <;> omega
  have mirrored : ∑ σ ∈ all, ⟦Between σ j t i⟧ = ∑ σ ∈ all, ⟦Between σ i t j⟧ :=
    sum_congr fun σ _ => by simp only [show Between σ j t i ↔ Between σ i t j from Or.comm]
  rw [sum_add, sum_add, sum_const] at total
  dsimp only
  omega

/-- A bound on the total is one on the mean. -/
private theorem AllOrders.mean_le_iff (orders : AllOrders P all) {bound : Rat} :
    meanRules P all ≤ bound ↔ (∑ σ ∈ all, N P σ : Nat) ≤ bound * all.length := by
  have pos := Rat.natCast_pos.2 (List.length_pos_of_mem ((orders.2 _).2 P.isOrder_range))
  rw [← Rat.not_lt, meanRules, Rat.lt_div_iff pos, Rat.not_lt]

theorem lemma8 : Lemma8 := by
  intro P all τ valid orders other k n mem
  obtain ⟨triples, few, bound⟩ := valid.shifts
  have total : 3 * ∑ σ ∈ all, N P σ ≤ (3 * P.lambda + triples.length) * all.length := by
    have each := sum_le fun σ mem => bound σ ((orders.2 σ).1 mem)
    have thirds := sum_congr (xs := triples) fun x _ => orders.between x
    rw [sum_add, sum_comm, sum_const] at each
    rw [sum_mul_left, sum_const] at thirds
    grind
  have total : 3 * ((∑ σ ∈ all, N P σ : Nat) : Rat) ≤
      (3 * P.lambda + triples.length) * all.length := by
    exact_mod_cast total
  have mean := (orders.mean_le_iff (bound := P.lambda + triples.length / 3)).2 (by grind)
  have pos : (0 : Rat) ≤ P.k := Rat.natCast_nonneg
  have := lambda_mul_le (factor := P.k + 1) other valid.1 mem (by grind)
  simp only [k]
  grind

theorem lemma6 : Lemma6 := fun P σ τ valid order other => by
  have upper := order.le_levels valid
  have lower := Nat.mul_le_mul_left (P.W - P.k.log2 + 1) (other.k_le valid)
  have pos := valid.k_pos
  have narrow : P.k.log2 < P.W ↔ P.k < 2 ^ P.W := Nat.log2_lt (by omega)
  have := Nat.le_mul_of_pos_right (P.W - P.k.log2 + 1) pos
  rw [Nat.mul_sub_one] at upper
  refine ⟨by omega, fun strict => Nat.lt_of_not_le fun dense => ?_, by omega⟩
  have best := other.le_levels valid
  have := order.k_le valid
  rw [show P.W - P.k.log2 = 0 by omega] at strict best
  omega

theorem theorem11 : Theorem11 := by
  intro P all σ τ valid orders order other levels
  have pos := valid.k_pos
  by_cases one : P.k = 1
  · have mean : ∑ σ ∈ all, N P σ = all.length := by
      simpa using sum_congr fun σ mem => Partition.IsOrder.single ((orders.2 σ).1 mem) valid one
    have := Rat.natCast_pos.2 (List.length_pos_of_mem ((orders.2 _).2 order))
    have wide : (1 : Rat) ≤ levels := by exact_mod_cast Nat.succ_pos _
    rw [orders.mean_le_iff, mean, order.single valid one, other.single valid one, one,
      show min ((((1 : Nat) : Rat) + 1) / 3) levels = 2 / 3 by grind]
    exact ⟨by omega, by grind⟩
  have two : 2 ≤ P.k := by omega
  have extra : (0 : Rat) ≤ (P.k - 2) * (P.k + 1) := by
    have : (2 : Rat) ≤ P.k := by exact_mod_cast two
    exact Rat.mul_nonneg (by grind) (by grind)
  have byLevels σ (order : P.IsOrder σ) : N P σ ≤ N P τ * levels :=
    Nat.mul_comm .. ▸ (lemma6 P σ τ valid order other).1
  refine ⟨iff_of_true ?_ two, iff_of_true ?_ two⟩
  · have := lemma7 P σ τ valid order other (N P τ) (by simp)
    have : (N P σ : Rat) + N P τ ≤ N P τ * P.k := by grind
    have : N P σ + N P τ ≤ N P τ * P.k := by exact_mod_cast this
    rw [← Nat.mul_min_mul_left, Nat.mul_sub_one]
    have := byLevels σ order
    omega
  · have := lemma8 P all τ valid orders other (N P τ) (by simp)
    have total := sum_le_const _ fun σ mem => byLevels σ ((orders.2 σ).1 mem)
    rw [Nat.mul_comm] at total
    have := (orders.mean_le_iff (bound := N P τ * levels)).2 (by exact_mod_cast total)
    rw [Rat.min_def]
    split <;> grind

end Tcam
