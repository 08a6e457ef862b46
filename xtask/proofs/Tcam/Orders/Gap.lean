import Tcam.Boundaries

/-!
# A good and a bad order (Theorem 12)

In the good order, one boundary lies at a third of the left half and the other ranges are whole
nodes. In the bad order, those ranges come between the first two, so all k − 1 boundaries end in the
digits of a third. These cost a rule for every two levels.
-/

namespace Tcam

variable {P : Partition} {σ : List Nat}

theorem ν_third_le : ∀ (h : Nat) {x : Int}, (3 * x - 2 ^ h).natAbs = 1 → ν x ≤ (h + 1) / 2
  | 0, x, _ | 1, x, _ => Nat.le_trans (ν_le_natAbs x) (by omega)
  | h + 2, x, third => by
    rw [Int.pow_add] at third
    have := ν_third_le h (x := (x + 1) / 4) (by omega)
    have := ν_four ((x + 1) / 4) (sign := x - 4 * ((x + 1) / 4)) (by omega)
    rw [show ∀ y, y + (x - y) = x by omega] at this
    omega

theorem le_ν_third {sign : Int} (unit : sign.natAbs = 1) :
    ∀ (v : Nat) {x : Int}, 2 ^ v ∣ 3 * x + sign → (v + 1) / 2 ≤ ν x
  | 0, _, _ => Nat.zero_le _
  | 1, _, _ => ν_pos (by omega)
  | v + 2, x, ⟨c, third⟩ => by
    rw [Int.pow_add, Int.mul_right_comm] at third
    have := le_ν_third unit v (x := (x - sign) / 4) ⟨c, by omega⟩
    have := ν_four ((x - sign) / 4) unit
    rw [show 4 * ((x - sign) / 4) + sign = x by omega] at this
    omega

/-- If the last `n` ranges are whole nodes, they take one rule each. -/
theorem Partition.IsOrder.le_blocks (order : P.IsOrder σ) (n : Nat) (full : P.Full) (le : n ≤ P.k)
    (base : Row) (agrees : ∀ a < P.boundary σ (P.k - n), base a = P.row σ a)
    (blocks : ∀ i, P.k - n ≤ i → i < P.k → ∃ l, P.part σ[i]! = 2 ^ l ∧ 2 ^ l ∣ P.boundary σ i) :
    N P σ ≤ fewest P.W base + n := by
  induction n generalizing base with
  | zero =>
    rw [Nat.sub_zero, order.boundary_last full] at agrees
    exact Nat.le_of_eq (fewest_congr agrees).symm
  | succ n ih =>
    obtain ⟨l, size, j, start⟩ := blocks _ (Nat.le_refl _) (by omega)
    have finish := order.boundary_succ (i := P.k - (n + 1)) (by omega)
    rw [Nat.mul_comm] at start
    let painted a := if a / 2 ^ l = j then σ[P.k - (n + 1)]! else base a
    have := fewest_paint (W := P.W) (old := base) (new := painted) l j _ fun _ _ => rfl
    have := ih (by omega) painted (fun a lt => by
      rw [show P.k - n = P.k - (n + 1) + 1 by omega] at lt
      simp only [painted, div_two_pow_eq]
      split
      · exact (Partition.row_eq (by omega) lt).symm
      · exact agrees a (by omega)) fun i _ => blocks i (by omega)
    omega

/-- Each inner boundary ends in the lowest `v` digits of a third, and has a node to itself. -/
theorem Partition.IsOrder.thirds_le (order : P.IsOrder σ) (valid : P.Valid) {v : Nat} {sign : Int}
    (le : v ≤ P.W) (unit : sign.natAbs = 1) (large : ∀ t < P.k, 2 * 2 ^ v ≤ P.part t)
    (third : ∀ i, 0 < i → i < P.k → 2 ^ v ∣ sign - 3 * (P.boundary σ i : Int)) :
    P.k + (P.k - 1) * ((v + 1) / 2) ≤ N P σ := by
  have pos := Nat.two_pow_pos v
  have next i (lt : i < P.k) : P.boundary σ i + 2 * 2 ^ v ≤ P.boundary σ (i + 1) :=
    order.boundary_succ lt ▸ Nat.add_le_add_left (large _ (order.lt lt)) _
  have total : ∑ i < P.k, ((if i = 0 then 0 else (v + 1) / 2) + 0) = (P.k - 1) * ((v + 1) / 2) := by
    rw [← Nat.sub_add_cancel valid.k_pos, sum_range_succ_left]
    simp
  rw [← total]
  refine order.digits_le valid.1 le (P.boundary σ · / 2 ^ v) _ _ (fun i lt => ?_) ?_ fun i lt => ?_
  · exact Nat.add_mul_div_right _ 2 pos ▸ Nat.div_le_div_right (next i lt)
  · rw [order.boundary_last valid.1, Nat.pow_div le (by omega)]
    exact Nat.le_refl _
  · have := next i lt
    generalize node : P.boundary σ i / 2 ^ v = j
    have := div_two_pow_eq.1 node
    have first : (overlap P σ i v j : Int) = (j * 2 ^ v + 2 ^ v : Nat) - P.boundary σ i := by
      unfold overlap
      omega
    have second : 0 < overlap P σ i v (j + 1) := by
      simp only [overlap, Nat.add_mul]
      omega
    have digits (c : Int) :
        (if i = 0 then 0 else (v + 1) / 2) ≤ ν (2 ^ v * c - P.boundary σ i) := by
      split
      · omega
      · obtain ⟨d, h⟩ := third i (by omega) lt
        exact le_ν_third unit v ⟨3 * c + d, by grind⟩
    refine ⟨?_, ?_, ν_pos (by omega), Nat.zero_le _⟩
    · rw [show overlap P σ i v j = 2 ^ v * (j + 1 : Int) - P.boundary σ i by rw [first]; grind]
      exact digits (j + 1)
    · rw [show overlap P σ i v j - 2 ^ v = 2 ^ v * (j : Int) - P.boundary σ i by rw [first]; grind]
      exact digits j

section Family

variable {k W : Nat} (three : 3 ≤ k) (wide : 2 ≤ W) (fits : k - 2 ≤ 2 ^ (W - 1))

private theorem orderGap_sum (k W n : Nat) : ∑ t < n + 2, (orderGap k W).part t =
    2 ^ (W - 1) + 2 ^ (W - 1 - ceilLg (k - 2)) * (n + min n (2 ^ ceilLg (k - 2) - (k - 2))) := by
  induction n with
  | zero =>
    have := Nat.two_pow_pos (W - 1)
    simp [sum_range_succ, orderGap]
    omega
  | succ n ih =>
    rw [sum_range_succ, ih, Nat.add_assoc]
    simp only [orderGap, ← Nat.mul_add]
    congr 2
    split <;> omega

include three wide fits

theorem orderGap_valid : (orderGap k W).Valid := by
  have half : 2 ^ W = 2 * 2 ^ (W - 1) := two_pow_sub_succ (l := 0) (by omega)
  constructor
  · have above := le_two_pow_ceilLg (k - 2)
    have near := two_pow_ceilLg_lt (n := k - 2) (by omega)
    have total := orderGap_sum k W (k - 2)
    rw [show k - 2 + min (k - 2) (2 ^ ceilLg (k - 2) - (k - 2)) = 2 ^ ceilLg (k - 2) by omega,
      ← two_pow_split (ceilLg_le fits), show k - 2 + 2 = k by omega] at total
    exact total.trans (by simp only [orderGap]; omega)
  · have := two_pow_le (a := 1) (b := W - 1) (by omega)
    have := Nat.two_pow_pos (W - 1 - ceilLg (k - 2))
    rintro (_ | _ | t) _ <;> simp only [orderGap]
    · omega
    · omega
    · split <;> omega

theorem orderGap_good : N (orderGap k W) (List.range k) ≤ W / 2 + (k - 1) := by
  have order : (orderGap k W).IsOrder (List.range k) := .refl _
  have boundary {i} (le : i ≤ k) : (orderGap k W).boundary (List.range k) i =
      ∑ t < i, (orderGap k W).part t := by
    rw [Partition.boundary, List.take_range, Nat.min_eq_left le]
  have target {i} (lt : i < k) : (List.range k)[i]! = i := by simp [lt]
  generalize third : (orderGap k W).part 0 = x
  let base : Row := fun a => if a < x then 0 else 1
  have two := fewest_le_middles (W := W) (row := base) [x] (Nat.le_refl _) (by grind)
  have digits := Nat.le_trans (middles_spec (W + 1) x).1 <| ν_third_le (W - 1) (x := x) (by
    have := two_pow_mod_three (W - 1)
    have := cast_two_pow (W - 1)
    simp only [orderGap] at third
    omega)
  have rest : (orderGap k W).k - (k - 2) = 2 := by simp only [orderGap]; omega
  have : _ ≤ fewest W base + _ :=
    order.le_blocks (k - 2) (orderGap_valid three wide fits).1 (Nat.sub_le ..) base ?_ ?_
  · simp only [Nat.sub_self, sum_cons, sum_nil] at two
    omega
  · intro a lt
    have first : (orderGap k W).boundary (List.range k) 1 = x := by
      simp [boundary (i := 1) (by omega), third]
    rw [rest] at lt
    simp only [base]
    split
    · rw [Partition.row_eq (i := 0) (by simp) (by rwa [first]), target (by omega)]
    · rw [Partition.row_eq (i := 1) (by omega) lt, target (by omega)]
  · intro i low (high : i < k)
    obtain ⟨n, rfl⟩ : ∃ n, i = n + 2 := ⟨i - 2, by omega⟩
    have bits := ceilLg_le fits
    rw [target high, boundary (by omega), orderGap_sum]
    simp only [orderGap]
    generalize ceilLg (k - 2) = c at *
    split
    · have : c ≠ 0 := by rintro rfl; omega
      exact ⟨W - 1 - c + 1, rfl, Nat.dvd_add (Nat.pow_dvd_pow 2 (by omega))
        (Nat.mul_dvd_mul_left _ (by omega))⟩
    · exact ⟨W - 1 - c, Nat.mul_one _, Nat.dvd_add (Nat.pow_dvd_pow 2 (by omega))
        (Nat.dvd_mul_right ..)⟩

theorem orderGap_bad : ∃ σ, (orderGap k W).IsOrder σ ∧
    (W - k.log2) / 2 * (k - 1) + 1 ≤ N (orderGap k W) σ := by
  have valid := orderGap_valid three wide fits
  let σ := 0 :: (List.range' 2 (k - 2) ++ [1])
  have order : (orderGap k W).IsOrder σ := by
    obtain ⟨n, rfl⟩ : ∃ n, k = n + 2 := ⟨k - 2, by omega⟩
    rw [Partition.IsOrder, List.range_eq_range']
    exact .cons 0 (List.perm_append_singleton ..)
  refine ⟨σ, order, ?_⟩
  by_cases short : W - k.log2 < 4
  · have : k ≤ _ := order.k_le valid
    have := Nat.mul_le_mul_right (k - 1) (show (W - k.log2) / 2 ≤ 1 by omega)
    omega
  obtain ⟨v, levels⟩ : ∃ v, W - k.log2 = v + 3 := ⟨W - k.log2 - 3, by omega⟩
  have one : 1 ≤ k.log2 := (Nat.le_log2 (by omega)).2 (by omega)
  have bits := ceilLg_le (n := k - 2) (w := k.log2 + 1) (by have := @Nat.lt_log2_self k; omega)
  have half := two_pow_le (a := v + 3) (b := W - 1) (by omega)
  have unit := two_pow_le (a := v + 1) (b := W - 1 - ceilLg (k - 2)) (by omega)
  have := two_pow_mod_three (W - 1)
  rw [Nat.pow_add] at half
  have bound : k + (k - 1) * ((v + 1) / 2) ≤ _ :=
    order.thirds_le valid (v := v) (sign := 3 * ((orderGap k W).part 0 : Int) - (2 ^ (W - 1) : Nat))
      (by simp only [orderGap]; omega) (by simp only [orderGap]; omega) ?_ ?_
  · rw [levels, show (v + 3) / 2 = (v + 1) / 2 + 1 by omega, Nat.add_mul, Nat.mul_comm]
    omega
  · rintro (_ | _ | t) _ <;> simp only [orderGap]
    · omega
    · omega
    · split <;> omega
  · rintro (_ | i) pos (lt : _ < k)
    · omega
    have whole : (2 : Int) ^ v ∣
        ((orderGap k W).boundary (List.range' 2 (k - 2) ++ [1]) i : Nat) := by
      rw [Partition.boundary, cast_sum, List.take_append_of_le_length (by simp; omega)]
      refine dvd_sum fun t mem => ?_
      have := (List.mem_range'_1.1 (List.mem_of_mem_take mem)).1
      obtain ⟨n, rfl⟩ : ∃ n, t = n + 2 := ⟨t - 2, by omega⟩
      rw [← cast_two_pow, Int.natCast_dvd_natCast]
      exact Nat.dvd_mul_right_of_dvd (Nat.pow_dvd_pow 2 (by omega)) _
    obtain ⟨c, whole⟩ := whole
    obtain ⟨d, half⟩ := two_pow_dvd_int (a := v) (b := W - 1) (by omega)
    refine ⟨-d - 3 * c, ?_⟩
    rw [Partition.boundary_cons, Int.natCast_add, whole, cast_two_pow, half]
    generalize (2 : Int) ^ v = size
    grind only

end Family

theorem theorem12 : Theorem12 := fun k W pos le fits denominator => by
  by_cases three : 3 ≤ k
  · have wide : 2 ≤ W := lt_of_two_pow_lt (a := 1) (by omega)
    obtain ⟨σ, order, bad⟩ := orderGap_bad three wide fits
    exact ⟨_, σ, .range k, orderGap_valid three wide fits, rfl, rfl, fun _ => rfl, order, .refl _,
      Nat.mul_comm .. ▸ Nat.mul_le_mul bad (orderGap_good three wide fits)⟩
  · refine ⟨⟨W, k, fun t => if t = 0 then 2 ^ W - (k - 1) else 1⟩, .range k, .range k,
      ⟨?_, fun t _ => by grind⟩, rfl, rfl, (absurd · three), .refl _, .refl _,
      Nat.mul_le_mul_left _ ?_⟩
    all_goals
      obtain rfl | rfl : k = 1 ∨ k = 2 := by omega
      all_goals simp [Partition.Full, sum_range_succ] <;> omega

end Tcam
