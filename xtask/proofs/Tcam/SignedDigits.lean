import Tcam.Basics.Numbers
import Tcam.Basics.Sums
import Tcam.Statements.Answers

/-!
# The fewest signed powers of two

ν is subadditive by its definition. From that follows its recurrence: doubling a number costs
nothing, and an odd number costs one more than the cheaper of its two halves. So the digits of a
number can be counted in separate windows, as long as each holds less than a third of its size.
-/

namespace Tcam

def Terms (terms : List Int) : Prop := ∀ y ∈ terms, ∃ i : Nat, y = 2 ^ i ∨ y = -2 ^ i

theorem ν_le_length {terms : List Int} (h : Terms terms) : ν terms.sum ≤ terms.length :=
  (least_spec ⟨terms, h, rfl, rfl⟩).2

private theorem terms_ones (x : Int) :
    Terms (.replicate x.natAbs x.sign) ∧ (List.replicate x.natAbs x.sign).sum = x := by
  refine ⟨fun y mem => ⟨0, ?_⟩, by rw [List.sum_replicate_int, Int.mul_comm, Int.sign_mul_natAbs]⟩
  have := Int.sign_trichotomy x
  grind [Int.sign_eq_zero_iff_zero]

theorem exists_terms (x : Int) : ∃ terms, Terms terms ∧ terms.sum = x ∧ terms.length = ν x :=
  (least_spec (p := fun n => ∃ terms, Terms terms ∧ terms.sum = x ∧ terms.length = n)
    ⟨_, (terms_ones x).1, (terms_ones x).2, rfl⟩).1

theorem ν_le_natAbs (x : Int) : ν x ≤ x.natAbs := by
  simpa only [(terms_ones x).2, List.length_replicate] using ν_le_length (terms_ones x).1

@[simp] theorem ν_zero : ν 0 = 0 := Nat.le_zero.1 (ν_le_natAbs 0)

theorem ν_pos {x : Int} (nonzero : x ≠ 0) : 0 < ν x := by
  obtain ⟨_ | _, _, _, _⟩ := exists_terms x <;> grind

theorem ν_unit {x : Int} (small : x.natAbs ≤ 1) : ν x = x.natAbs := by
  have := ν_le_natAbs x
  have := @ν_pos x
  omega

theorem ν_add (x y : Int) : ν (x + y) ≤ ν x + ν y := by
  obtain ⟨first, hx, rfl, lx⟩ := exists_terms x
  obtain ⟨second, hy, rfl, ly⟩ := exists_terms y
  simpa [lx, ly] using ν_le_length (terms := first ++ second) (by grind [Terms])

/-- Multiplying by a signed power of two keeps the terms such powers. -/
private theorem ν_mul_le {c : Int} (l : Nat) (signed : c = 2 ^ l ∨ c = -2 ^ l) (x : Int) :
    ν (c * x) ≤ ν x := by
  obtain ⟨terms, h, rfl, length⟩ := exists_terms x
  have total : (terms.map (c * ·)).sum = c * terms.sum := by
    simpa [sum] using sum_mul_left (xs := terms) (f := id) (c := c)
  rw [← total, ← length, ← List.length_map (c * ·)]
  refine ν_le_length fun _ scaled => ?_
  obtain ⟨y, mem, rfl⟩ := List.mem_map.1 scaled
  obtain ⟨i, term⟩ := h y mem
  exact ⟨l + i, by grind⟩

@[simp] theorem ν_neg (x : Int) : ν (-x) = ν x := by
  have le (x) : ν (-x) ≤ ν x := by simpa using ν_mul_le (c := -1) 0 (.inr rfl) x
  exact Nat.le_antisymm (le x) (by simpa using le (-x))

theorem ν_sub (x y : Int) : ν (x - y) ≤ ν x + ν y := by
  simpa [Int.sub_eq_add_neg] using ν_add x (-y)

/-- At most one term. -/
theorem ν_term (l : Nat) {x : Int} (small : x.natAbs ≤ 1) : ν (2 ^ l * x) ≤ x.natAbs :=
  ν_unit small ▸ ν_mul_le l (.inl rfl) x

theorem ν_sum {α : Type} (xs : List α) (f : α → Int) : ν (sum xs f) ≤ ∑ x ∈ xs, ν (f x) := by
  induction xs with
  | nil => simp
  | cons a xs ih => exact Nat.le_trans (ν_add ..) (Nat.add_le_add_left ih _)

theorem ν_succ (x : Int) : ν (x + 1) ≤ ν x + 1 ∧ ν x ≤ ν (x + 1) + 1 := by
  have := ν_add x 1
  have := ν_sub (x + 1) 1
  have := ν_le_natAbs 1
  grind

/-- The right side of the recurrence. -/
private noncomputable def byHalves (x : Int) : Nat :=
  if x % 2 = 0 then ν (x / 2) else min (ν (x / 2)) (ν (x / 2 + 1)) + 1

private theorem byHalves_succ (x : Int) :
    byHalves (x + 1) ≤ byHalves x + 1 ∧ byHalves x ≤ byHalves (x + 1) + 1 := by
  have := ν_succ (x / 2)
  rcases (by omega : x % 2 = 0 ∨ x % 2 = 1) with parity | parity
  · simp only [byHalves, show (x + 1) / 2 = x / 2 by omega]
    lia
  · simp only [byHalves, show (x + 1) / 2 = x / 2 + 1 by omega]
    lia

private theorem byHalves_add_even (x d : Int) : byHalves (x + d * 2) ≤ byHalves x + ν d := by
  have := ν_add (x / 2) d
  have := ν_add (x / 2 + 1) d
  simp only [byHalves, show (x + d * 2) / 2 = x / 2 + d by omega, Int.add_right_comm _ d 1]
  lia

private theorem byHalves_le {terms : List Int} (h : Terms terms) :
    byHalves terms.sum ≤ terms.length := by
  induction terms with
  | nil => simp [byHalves]
  | cons y rest ih =>
    have ih := ih fun z mem => h z (by simp [mem])
    rw [List.sum_cons, List.length_cons, Int.add_comm]
    obtain ⟨_ | i, rfl | rfl⟩ := h y (by simp)
    · have := byHalves_succ rest.sum
      grind
    · have := byHalves_succ (rest.sum - 1)
      grind
    all_goals
      have : ν (2 ^ i) ≤ 1 := by simpa using ν_term i (x := 1) (by omega)
      have := byHalves_add_even rest.sum (2 ^ i)
      have := byHalves_add_even rest.sum (-2 ^ i)
      simp only [Int.pow_succ, ν_neg, Int.neg_mul] at *
      omega

private theorem byHalves_le_ν (x : Int) : byHalves x ≤ ν x := by
  obtain ⟨terms, h, rfl, length⟩ := exists_terms x
  exact length ▸ byHalves_le h

theorem ν_even (x : Int) : ν (2 * x) = ν x :=
  Nat.le_antisymm (ν_mul_le 1 (.inl rfl) x) (by simpa [byHalves] using byHalves_le_ν (2 * x))

theorem ν_odd (x : Int) : ν (2 * x + 1) = min (ν x) (ν (x + 1)) + 1 := by
  have lower := byHalves_le_ν (2 * x + 1)
  rw [byHalves, if_neg (by omega), show (2 * x + 1) / 2 = x by omega] at lower
  have down := ν_succ (2 * x)
  have up := ν_succ (2 * x + 1)
  rw [ν_even] at down
  rw [show 2 * x + 1 + 1 = 2 * (x + 1) by omega, ν_even] at up
  omega

/-- An odd number takes the lowest digit after which the next one is zero. -/
theorem ν_four (x : Int) {sign : Int} (unit : sign.natAbs = 1) : ν (4 * x + sign) = ν x + 1 := by
  obtain rfl | rfl : sign = 1 ∨ sign = -1 := by omega
  · have := ν_succ x
    rw [show 4 * x + 1 = 2 * (2 * x) + 1 by omega, ν_odd, ν_even, ν_odd]
    omega
  · have := ν_succ (x - 1)
    rw [show 4 * x + -1 = 2 * (2 * (x - 1) + 1) + 1 by omega, ν_odd, ν_odd,
      show 2 * (x - 1) + 1 + 1 = 2 * x by omega, ν_even]
    rw [Int.sub_add_cancel] at this ⊢
    omega

/-- Induction along the lowest `n` digits of the non-adjacent form. -/
theorem digits_induction {motive : Nat → Int → Prop} (zero : ∀ x, motive 0 x)
    (one : ∀ x, x % 2 = 1 → motive 1 x) (even : ∀ n x, motive n x → motive (n + 1) (2 * x))
    (odd : ∀ n x sign, sign.natAbs = 1 → motive n x → motive (n + 2) (4 * x + sign))
    (n : Nat) (x : Int) : motive n x := by
  induction n using Nat.strongRecOn generalizing x with
  | ind n ih =>
    by_cases parity : x % 2 = 0
    · obtain _ | n := n
      · exact zero x
      · exact show 2 * (x / 2) = x by omega ▸ even n _ (ih n (by omega) _)
    · obtain _ | _ | n := n
      · exact zero x
      · exact one x (by omega)
      · have := odd n ((x + 1) / 4) (x - 4 * ((x + 1) / 4)) (by omega) (ih n (by omega) _)
        rwa [show 4 * ((x + 1) / 4) + (x - 4 * ((x + 1) / 4)) = x by omega] at this

/-- The non-adjacent forms of a low window and of the rest join. -/
theorem ν_join {b : Nat} {x : Int} (small : 3 * x.natAbs < 2 ^ b) (y : Int) :
    ν (x + 2 ^ b * y) = ν x + ν y := by
  induction b, x using digits_induction with
  | zero x => simp [show x = 0 by omega]
  | one x _ => omega
  | even n x ih =>
    rw [show 2 * x + 2 ^ (n + 1) * y = 2 * (x + 2 ^ n * y) by grind, ν_even, ν_even, ih (by omega)]
  | odd n x sign unit ih =>
    have := two_pow_mod_three n
    rw [show 4 * x + sign + 2 ^ (n + 2) * y = 4 * (x + 2 ^ n * y) + sign by grind, ν_four _ unit,
      ν_four _ unit, ih (by lia)]
    omega

theorem ν_le_bits {b : Nat} {x : Int} (small : x.natAbs < 2 ^ b) : ν x ≤ b := by
  suffices h : ∀ b (n : Nat), n < 2 ^ b → ν n ≤ b by
    rcases Int.natAbs_eq x with eq | eq <;> rw [eq] <;> simpa using h b _ small
  intro b
  induction b with
  | zero => simp
  | succ b ih =>
    intro n lt
    have := ih (n / 2) (by omega)
    have := ν_even (n / 2 : Nat)
    have := ν_odd (n / 2 : Nat)
    rcases (by omega : (n : Int) = 2 * (n / 2 : Nat) ∨ (n : Int) = 2 * (n / 2 : Nat) + 1) with
      eq | eq <;> rw [eq] <;> omega

theorem windows_succ (m b : Nat) (digit : Nat → Int) :
    windows (m + 1) b digit = windows m b digit + 2 ^ (m * b) * digit m := sum_range_succ

/-- If each digit is below the `c`-th part of its window, the number is below that of all
windows. -/
theorem windows_small {m b c : Nat} {digit : Nat → Int}
    (small : ∀ e < m, c * (digit e).natAbs < 2 ^ b) :
    c * (windows m b digit).natAbs < 2 ^ (m * b) := by
  induction m with
  | zero => simp [windows]
  | succ m ih =>
    have low := ih fun e _ => small e (by omega)
    have top := Nat.mul_le_mul_left (2 ^ (m * b)) (small m (by omega))
    have split :=
      Nat.mul_le_mul_left c (Int.natAbs_add_le (windows m b digit) (2 ^ (m * b) * digit m))
    rw [Int.natAbs_mul, Int.natAbs_pow, show (2 : Int).natAbs = 2 from rfl] at split
    rw [windows_succ, Nat.succ_mul, Nat.pow_add]
    generalize 2 ^ (m * b) = unit, (digit m).natAbs = size at *
    grind

theorem ν_windows {m b : Nat} {digit : Nat → Int} (small : ∀ e < m, 3 * (digit e).natAbs < 2 ^ b) :
    ν (windows m b digit) = ∑ e < m, ν (digit e) := by
  induction m with
  | zero => simp [windows]
  | succ m ih =>
    have lower e (_ : e < m) := small e (by omega)
    rw [windows_succ, ν_join (windows_small lower), ih lower, sum_range_succ]

theorem sum_windows {α : Type} (xs : List α) (m b : Nat) (digit : α → Nat → Int) :
    ∑ t ∈ xs, windows m b (digit t) = windows m b fun e => ∑ t ∈ xs, digit t e := by
  simp only [windows, ← sum_mul_left]
  exact sum_comm

theorem windows_eq_zero {m b : Nat} {digit : Nat → Int} (zero : ∀ e < m, digit e = 0) :
    windows m b digit = 0 :=
  sum_eq_zero fun e mem => by simp [zero e (List.mem_range.1 mem)]

end Tcam
