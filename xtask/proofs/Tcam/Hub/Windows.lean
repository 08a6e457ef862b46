import Tcam.Forcing.Transactions
import Tcam.SignedDigits

/-!
# Each window connects the hub to its target

Take a set of targets that holds the hub but not the window's target, and add up their parts modulo
the top of the window. The sum is near one half of it. Higher transactions add nothing, and a short
sequence has too few lower ones to come near. So a transaction of the window crosses the set's edge.
-/

namespace Tcam

variable {k rounds s : Nat}

private def hubDigit (k s t e : Nat) : Int := 2 ^ (s - 1) * (⟦1 + e % (k - 1) = t⟧ - ⟦0 = t⟧)

private theorem half_small (pos : 0 < s) {x : Int} (unit : x.natAbs ≤ 1) :
    1 * (2 ^ (s - 1) * x).natAbs < 2 ^ s := by
  rw [Nat.one_mul, Int.natAbs_mul, Int.natAbs_pow]
  exact Nat.lt_of_le_of_lt (Nat.mul_le_mul_left _ unit)
    (by simpa using Nat.pow_lt_pow_right (a := 2) (m := s - 1) (n := s) (by omega) (by omega))

private theorem hub_part (pos : 0 < s) (t : Nat) : 0 < (hub k rounds s).part t ∧
    ((hub k rounds s).part t : Int) = 2 ^ (rounds * (k - 1) * s) * (narrowest k).part t +
      windows (rounds * (k - 1)) s (hubDigit k s t) := by
  have := windows_small (m := rounds * (k - 1)) (digit := hubDigit k s t) fun e _ =>
    half_small pos (by split <;> split <;> decide)
  have := cast_two_pow (rounds * (k - 1) * s)
  have base : (narrowest k).part t = 1 ∨ (narrowest k).part t = 2 := by
    simp only [narrowest]; split <;> simp
  have part : (hub k rounds s).part t = (2 ^ (rounds * (k - 1) * s) * (narrowest k).part t +
      windows (rounds * (k - 1)) s (hubDigit k s t)).toNat := rfl
  rcases base with base | base <;> rw [base] at part ⊢ <;> omega

private theorem sum_hubDigit {xs : List Nat} (distinct : xs.Nodup) (e : Nat) :
    ∑ t ∈ xs, hubDigit k s t e = 2 ^ (s - 1) * (⟦1 + e % (k - 1) ∈ xs⟧ - ⟦0 ∈ xs⟧) := by
  simp only [hubDigit, sum_mul_left, sum_sub, sum_ite_eq distinct]

private theorem sum_hub (pos : 0 < s) {xs : List Nat} (distinct : xs.Nodup) :
    ∑ t ∈ xs, ((hub k rounds s).part t : Int) =
      2 ^ (rounds * (k - 1) * s) * (sum xs (narrowest k).part : Nat) + windows (rounds * (k - 1)) s
        fun e => 2 ^ (s - 1) * (⟦1 + e % (k - 1) ∈ xs⟧ - ⟦0 ∈ xs⟧) := by
  rw [sum_congr fun t _ => (hub_part pos t).2, sum_add, sum_mul_left, sum_windows, cast_sum]
  simp only [sum_hubDigit distinct]

theorem hub_valid (two : 2 ≤ k) (pos : 0 < s) : (hub k rounds s).Valid := by
  refine ⟨Int.natCast_inj.1 ?_, fun t _ => (hub_part pos t).1⟩
  have full : ∑ t < k, (narrowest k).part t = 2 ^ ceilLg k := (narrowest_valid (by omega)).1
  rw [cast_sum, sum_hub pos List.nodup_range, windows_eq_zero fun e _ => ?_]
  · simp [hub, show sum _ (narrowest k).part = _ from full, Int.pow_add, Int.mul_comm]
  · have := Nat.mod_lt e (show 0 < k - 1 by omega)
    simp [hub, show 1 + e % (k - 1) < k by omega, show 0 < k by omega]

theorem hub_lambda (two : 2 ≤ k) (pos : 0 < s) :
    (hub k rounds s).lambda ≤ k + rounds * (k - 1) := by
  let m := rounds * (k - 1)
  let blocks : List Transaction :=
    (List.range k).map fun t => ⟨t, m * s + ((narrowest k).part t - 1), k⟩
  let gifts : List Transaction := (List.range m).map fun e => ⟨1 + e % (k - 1), e * s + (s - 1), 0⟩
  have spoke (e : Nat) := Nat.mod_lt e (show 0 < k - 1 by omega)
  refine Nat.le_trans (Settles.lambda_le (s := blocks ++ gifts) ⟨?_, fun t (lt : t < k) => ?_⟩
    (hub_valid two pos).1) (by simp [blocks, gifts, m])
  · simp only [Among, List.forall_mem_append, blocks, gifts, List.forall_mem_map, hub]
    exact ⟨by grind, fun e _ => by have := spoke e; omega⟩
  rw [sent_append, (hub_part pos t).2]
  congr 1
  · rw [sent, sum_map, sum_range_single t lt fun u _ differ => by simp [differ, Nat.ne_of_gt lt]]
    simp only [narrowest]
    split <;> simp [Nat.ne_of_gt lt, Int.pow_succ, m]
  · simp only [sent, gifts, sum_map, windows, hubDigit, Int.pow_add, Int.mul_assoc, m]

/-- A sum of multiples of `Q` and of small terms is near a multiple of `Q`. -/
private theorem near_multiple {α : Type} {xs : List α} {f : α → Int} {Q : Int} {U : Nat}
    (each : ∀ x ∈ xs, Q ∣ f x ∨ 2 * (f x).natAbs ≤ U) :
    ∃ y, 2 * (sum xs f - Q * y).natAbs ≤ xs.length * U := by
  induction xs with
  | nil => exact ⟨0, by simp⟩
  | cons a rest ih =>
    rw [List.forall_mem_cons] at each
    obtain ⟨y, near⟩ := ih each.2
    rw [sum_cons, List.length_cons, Nat.succ_mul]
    rcases each.1 with ⟨z, multiple⟩ | small
    · exact ⟨y + z, by rw [Int.mul_add]; omega⟩
    · exact ⟨y, by omega⟩

private theorem windows_above {n m : Nat} (digit : Nat → Int) (le : n ≤ m) :
    2 ^ (n * s) ∣ windows m s digit - windows n s digit := by
  obtain ⟨more, rfl⟩ := Nat.exists_eq_add_of_le le
  simp only [windows, sum_range_add]
  rw [Int.add_comm, Int.add_sub_cancel]
  exact dvd_sum fun e _ =>
    Int.dvd_mul_of_dvd_left (two_pow_dvd_int (Nat.mul_le_mul_right _ (by omega)))

theorem hub_crossing {seq : List Transaction} {e : Nat} {inside : List Nat} (pos : 0 < s)
    (zeroes : Zeroes (hub k rounds s) seq) (short : seq.length + 2 ≤ 2 ^ s)
    (window : e < rounds * (k - 1)) (hubIn : 0 ∈ inside) (spokeOut : 1 + e % (k - 1) ∉ inside)
    (low : ∀ x ∈ seq, x.level / s = e → x.receiver < k) :
    ∃ x ∈ seq, x.level / s = e ∧ ¬(x.sender ∈ inside ↔ x.receiver ∈ inside) := by
  refine Classical.byContradiction fun none => ?_
  have two : 0 < k := Nat.pos_of_ne_zero fun zero => by simp [zero] at window
  let xs := (List.range k).filter (· ∈ inside)
  have distinct : xs.Nodup := List.nodup_range.filter _
  have mem (t) : t ∈ xs ↔ t < k ∧ t ∈ inside := by simp [xs]
  have moved : ∑ t ∈ xs, ((hub k rounds s).part t : Int) =
      ∑ x ∈ seq, 2 ^ x.level * (⟦x.sender ∈ xs⟧ - ⟦x.receiver ∈ xs⟧) := by
    rw [← sum_congr fun t h => zeroes.2 t ((mem t).1 h).1]
    unfold sent
    rw [sum_comm]
    simp only [sum_mul_left, sum_sub, sum_ite_eq distinct]
  obtain ⟨y, near⟩ := near_multiple (xs := seq) (Q := 2 ^ ((e + 1) * s)) (U := 2 ^ (e * s))
    (f := fun x => 2 ^ x.level * (⟦x.sender ∈ xs⟧ - ⟦x.receiver ∈ xs⟧)) fun x used => by
      rcases Nat.lt_trichotomy (x.level / s) e with below | here | above
      · have := two_pow_le (Nat.succ_le_of_lt ((Nat.div_lt_iff_lt_mul pos).1 below))
        have := cast_two_pow x.level
        exact .inr (by split <;> split <;> lia)
      · have same : x.sender ∈ inside ↔ x.receiver ∈ inside :=
          Classical.byContradiction fun differ => none ⟨x, used, here, differ⟩
        simp [mem, same, low x used here, show x.sender < k from (zeroes.1 x used).1]
      · exact .inl (Int.dvd_mul_of_dvd_left (two_pow_dvd_int ((Nat.le_div_iff_mul_le pos).1 above)))
  rw [← moved, sum_hub pos distinct] at near
  generalize digits :
    (fun e => 2 ^ (s - 1) * (⟦1 + e % (k - 1) ∈ xs⟧ - ⟦0 ∈ xs⟧) : Nat → Int) = digit at near
  have lower : 1 * (windows e s digit).natAbs < _ := windows_small fun _ _ =>
    digits ▸ half_small pos (by split <;> split <;> decide)
  have own : 2 * (2 ^ (e * s) * digit e) = -2 ^ ((e + 1) * s) := by
    obtain ⟨s, rfl⟩ : ∃ less, s = less + 1 := ⟨s - 1, by omega⟩
    simp [← digits, mem, spokeOut, hubIn, two, Nat.succ_mul, Int.pow_add]
    grind
  have higher := Int.dvd_sub (Int.dvd_add (windows_above (s := s) digit window)
    (Int.dvd_mul_of_dvd_left (c := (sum xs (narrowest k).part : Nat))
      (two_pow_dvd_int (Nat.mul_le_mul_right s window)))) (Int.dvd_mul_right _ y)
  have room := Nat.mul_le_mul_right (2 ^ (e * s)) short
  rw [← Nat.pow_add, Nat.add_comm s, ← Nat.succ_mul, Nat.add_mul] at room
  simp only [Nat.succ_eq_add_one, windows_succ] at higher room
  have := cast_two_pow ((e + 1) * s)
  have := Int.le_of_dvd (by omega) higher
  omega

end Tcam
