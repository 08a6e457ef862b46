import Tcam.Statements.Paper

/-!
# Least numbers and powers of two
-/

namespace Tcam

/-- A property that some number has is had by `least` of it, and by no smaller number. -/
theorem least_spec {p : Nat → Prop} {n : Nat} (h : p n) : p (least p) ∧ least p ≤ n := by
  have minimum : ∃ n, p n ∧ ∀ m, p m → n ≤ m := by
    induction n using Nat.strongRecOn with
    | ind n ih => grind
  rw [least, dif_pos minimum]
  exact ⟨minimum.choose_spec.1, minimum.choose_spec.2 n h⟩

theorem least_eq {p : Nat → Prop} {n : Nat} (h : p n) (minimal : ∀ m, p m → n ≤ m) : least p = n :=
  Nat.le_antisymm (least_spec h).2 (minimal _ (least_spec h).1)

theorem two_pow_le {a b : Nat} (h : a ≤ b) : 2 ^ a ≤ 2 ^ b := Nat.pow_le_pow_right (by omega) h

theorem le_of_two_pow_le {a b : Nat} (h : 2 ^ a ≤ 2 ^ b) : a ≤ b :=
  (Nat.pow_le_pow_iff_right (by omega)).1 h

theorem lt_of_two_pow_lt {a b : Nat} (h : 2 ^ a < 2 ^ b) : a < b :=
  (Nat.pow_lt_pow_iff_right (by omega)).1 h

theorem two_pow_split {a b : Nat} (h : a ≤ b) : 2 ^ b = 2 ^ (b - a) * 2 ^ a := by
  rw [← Nat.pow_add, Nat.sub_add_cancel h]

theorem two_pow_sub_succ {W l : Nat} (h : l < W) : 2 ^ (W - l) = 2 * 2 ^ (W - (l + 1)) := by
  rw [← Nat.pow_succ']
  congr 1
  omega

theorem two_pow_mod_three (n : Nat) : 2 ^ n % 3 ≠ 0 := by
  induction n <;> omega

theorem two_pow_pos_int (n : Nat) : (0 : Int) < 2 ^ n := Int.pow_pos (by omega)

theorem cast_two_pow (n : Nat) : ((2 ^ n : Nat) : Int) = 2 ^ n := by simp

theorem two_pow_dvd_int {a b : Nat} (h : a ≤ b) : (2 : Int) ^ a ∣ 2 ^ b := by
  exact_mod_cast Nat.pow_dvd_pow 2 h

/-- The ancestor of an address at one level is the parent of that at the level below. -/
theorem div_two_pow_succ (a l : Nat) : a / 2 ^ (l + 1) = a / 2 ^ l / 2 := by
  rw [Nat.div_div_eq_div_mul, Nat.pow_succ]

theorem div_two_pow_eq {a l i : Nat} : a / 2 ^ l = i ↔ i * 2 ^ l ≤ a ∧ a < i * 2 ^ l + 2 ^ l := by
  have := Nat.two_pow_pos l
  rw [Nat.div_eq_iff this]
  omega

theorem div_two_pow_lt {a l W : Nat} (le : l ≤ W) : a / 2 ^ l < 2 ^ (W - l) ↔ a < 2 ^ W := by
  rw [Nat.div_lt_iff_lt_mul (Nat.two_pow_pos l), ← two_pow_split le]

theorem le_two_pow_ceilLg (n : Nat) : n ≤ 2 ^ ceilLg n := by
  have := Nat.lt_log2_self (n := n - 1)
  unfold ceilLg
  split <;> omega

theorem two_pow_ceilLg_lt {n : Nat} (pos : 0 < n) : 2 ^ ceilLg n < 2 * n := by
  unfold ceilLg
  split
  · omega
  · have := Nat.log2_self_le (n := n - 1) (by omega)
    omega

theorem ceilLg_le {n w : Nat} (h : n ≤ 2 ^ w) : ceilLg n ≤ w := by
  by_cases zero : n = 0
  · simp [zero, ceilLg]
  · have := two_pow_ceilLg_lt (n := n) (by omega)
    exact Nat.le_of_lt_succ (lt_of_two_pow_lt (by omega))

/-- The divisors of a power of two are powers of two. -/
theorem eq_two_pow_of_mul_eq {W a b : Nat} (h : a * b = 2 ^ W) : ∃ w ≤ W, a = 2 ^ w := by
  induction W generalizing a b with
  | zero => exact ⟨0, by omega, Nat.eq_one_of_mul_eq_one_right h⟩
  | succ W ih =>
    have even : a % 2 = 0 ∨ b % 2 = 0 := by
      have := Nat.mul_mod a b 2
      rcases Nat.mod_two_eq_zero_or_one a with ha | ha <;> simp [ha] at this ⊢
      omega
    rcases even with even | even
    · obtain ⟨half, rfl⟩ := Nat.dvd_of_mod_eq_zero even
      obtain ⟨w, _, _⟩ := ih (a := half) (b := b) (by grind)
      exact ⟨w + 1, by omega, by omega⟩
    · obtain ⟨half, rfl⟩ := Nat.dvd_of_mod_eq_zero even
      obtain ⟨w, _, _⟩ := ih (a := a) (b := half) (by grind)
      exact ⟨w, by omega, by omega⟩

end Tcam
