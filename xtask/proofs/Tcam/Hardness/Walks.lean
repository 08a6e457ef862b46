import Tcam.SignedDigits

/-!
# Rows of items that waste no digit

The displacements of the boundaries start at zero, change by one item's gain at a time, and end at
zero. The two boundaries of an item have at least as many digits as its gain. They have no more just
if the item cancels every digit that it finds: such a row is a *walk*.

From zero, a walk cannot go on with a cell, since no item cancels both markers. So it takes a row's
item, a cell and a column's item, or the reverse. No digit is negative then and no marker is left.
A digit that remained would need a cell next, so the three cancel: they agree on cell and color.
-/

namespace Tcam

variable {m : Nat} {x : Nat → Int} {items : List Item}

theorem Item.digit_small (a : Item) (e : Nat) : (a.digit e).natAbs ≤ 1 := by
  cases a <;> simp only [Item.digit, indexDigit] <;> grind

def Item.after (a : Item) (x : Nat → Int) (e : Nat) : Int := x e + a.digit e

/-- The digits of all boundaries that precede an item, if the first boundary has the digits `x`. -/
noncomputable def cost (m : Nat) (x : Nat → Int) : List Item → Nat
  | [] => 0
  | a :: rest => ν (windows m 3 x) + cost m (a.after x) rest

def Walk (m : Nat) (x : Nat → Int) : List Item → Prop
  | [] => ∀ e < m, x e = 0
  | a :: rest => (∀ e < m, x e = 0 ∨ x e + a.digit e = 0) ∧ Walk m (a.after x) rest

theorem cost_eq : cost m x items =
    ∑ i < items.length, ν (windows m 3 fun e => x e + ∑ a ∈ items.take i, a.digit e) := by
  induction items generalizing x with
  | nil => rfl
  | cons a rest ih => simp [cost, sum_range_succ_left, ih, Item.after, Int.add_assoc]

private theorem ν_step (a : Item) :
    ν (windows m 3 a.digit) ≤ ν (windows m 3 (a.after x)) + ν (windows m 3 x) := by
  have difference : windows m 3 (a.after x) - windows m 3 x = windows m 3 a.digit := by
    simp only [windows, Item.after, Int.mul_add, sum_add]
    omega
  exact difference ▸ ν_sub ..

theorem cost_lower (ends : ∀ e < m, x e + ∑ a ∈ items, a.digit e = 0) :
    ∑ a ∈ items, ν (windows m 3 a.digit) + ν (windows m 3 x) ≤ 2 * cost m x items := by
  induction items generalizing x with
  | nil => simp [windows_eq_zero (digit := x) (by simpa using ends)]
  | cons a rest ih =>
    have := ih (x := a.after x) (by simpa [Item.after, Int.add_assoc] using ends)
    have := ν_step (m := m) (x := x) a
    simp only [cost, sum_cons]
    omega

private theorem step_iff (a : Item) (small : ∀ e < m, (x e).natAbs ≤ 1) :
    ν (windows m 3 (a.after x)) + ν (windows m 3 x) ≤ ν (windows m 3 a.digit) ↔
      ∀ e < m, x e = 0 ∨ x e + a.digit e = 0 := by
  have unit := a.digit_small
  rw [ν_windows (digit := a.after x) (by grind [Item.after]), ν_windows (digit := x) (by grind),
    ν_windows (digit := a.digit) (by grind), ← sum_add]
  simp only [Item.after]
  constructor
  · intro total e lt
    have same := eq_of_sum_le (fun e _ => by
      simpa [Int.add_comm (x e)] using ν_sub (x e + a.digit e) (x e)) total e (List.mem_range.2 lt)
    have := ν_unit (unit e)
    have := unit e
    have := @ν_pos (x e)
    have := @ν_pos (x e + a.digit e)
    omega
  · refine fun tight => sum_range_le fun e lt => ?_
    rcases tight e lt with zero | cancels
    · simp [zero]
    · rw [cancels, show x e = -a.digit e by omega]
      simp

theorem walk_iff (small : ∀ e < m, (x e).natAbs ≤ 1)
    (ends : ∀ e < m, x e + ∑ a ∈ items, a.digit e = 0) :
    Walk m x items ↔
    2 * cost m x items ≤ ∑ a ∈ items, ν (windows m 3 a.digit) + ν (windows m 3 x) := by
  induction items generalizing x with
  | nil => simpa [Walk, cost] using ends
  | cons a rest ih =>
    have ends : ∀ e < m, a.after x e + ∑ a ∈ rest, a.digit e = 0 := by
      simpa [Item.after, Int.add_assoc] using ends
    have := cost_lower ends
    have := ν_step (m := m) (x := x) a
    have step := step_iff a small
    simp only [Walk, cost, sum_cons]
    by_cases tight : ∀ e < m, x e = 0 ∨ x e + a.digit e = 0
    · have := step.2 tight
      rw [and_iff_right tight, ih (fun e lt => ?_) ends]
      · omega
      · have := a.digit_small e
        have := tight e lt
        simp only [Item.after]
        omega
    · have := mt step.1 tight
      exact iff_of_false (tight ·.1) (by omega)

def Item.isCell : Item → Prop | cell .. => True | _ => False

/-- The two markers tell the kinds of items apart. -/
private theorem markers (a : Item) : (a.digit 3, a.digit 4) =
    match a with
    | .row .. => (1, 0)
    | .column .. => (0, 1)
    | .cell .. => (-1, -1)
    | .padding => (0, 0) := by
  cases a <;> simp [Item.digit, indexDigit]

private theorem digit_sign (a : Item) (e : Nat) : a.isCell ∨ 0 ≤ a.digit e := by
  cases a <;> simp only [Item.digit, indexDigit, Item.isCell] <;> grind

private theorem Walk.markers (walk : Walk m x items) (wide : 5 ≤ m) : ¬(x 3 = -1 ∧ x 4 = -1) := by
  cases items with
  | nil => have := walk 3 (by omega); omega
  | cons a rest =>
    have := walk.1 3 (by omega)
    have := walk.1 4 (by omega)
    have := Tcam.markers a
    cases a <;> grind

private theorem Walk.calm (walk : Walk m x items) (wide : 5 ≤ m) (unmarked : x 3 = 0 ∧ x 4 = 0)
    {e : Nat} (lt : e < m) : x e ≤ 0 := by
  cases items with
  | nil => exact Int.le_of_eq (walk e lt)
  | cons a rest =>
    have := walk.1 e lt
    have := walk.2.markers wide
    have := Tcam.markers a
    have := digit_sign a e
    cases a <;> grind [Item.after, Item.isCell]

theorem walk_congr {y : Nat → Int} (same : ∀ e < m, x e = y e) :
    Walk m x items ↔ Walk m y items := by
  induction items generalizing x y with
  | nil => simp +contextual [Walk, same]
  | cons a rest ih =>
    simp +contextual [Walk, same, ih (x := a.after x) (y := a.after y) (by grind [Item.after])]

/-- The row's item, the cell and the column's item add up to zero. -/
def Cancel (m : Nat) (three : List Item) : Prop := ∃ i f i' j' j f',
  three.Perm [.row i f, .cell i' j', .column j f'] ∧ ∀ e < m, ∑ a ∈ three, a.digit e = 0

theorem Walk.split {a : Item} (walk : Walk m (fun _ => 0) (a :: items)) (wide : 5 ≤ m)
    (real : a ≠ .padding) : ∃ b c rest, items = b :: c :: rest ∧ Cancel m [a, b, c] ∧
      Walk m (fun _ => 0) rest := by
  have three : 3 < m := by omega
  have four : 4 < m := by omega
  have first := walk.2.markers wide
  have ha := Tcam.markers a
  match items, walk.2 with
  | [], last => have := last 3 three; have := last 4 four; cases a <;> grind [Item.after]
  | [b], ⟨_, last⟩ =>
    have := last 3 three
    have := last 4 four
    have := Tcam.markers b
    cases a <;> cases b <;> grind [Item.after]
  | b :: c :: rest, ⟨second, third, later⟩ =>
    have kinds : ¬c.isCell ∧
        (∃ i f i' j' j f', [a, b, c].Perm [.row i f, .cell i' j', .column j f']) ∧
        c.after (b.after (a.after fun _ => 0)) 3 = 0 ∧ c.after (b.after (a.after fun _ => 0)) 4 =
          0 := by
      have := And.intro (second 3 three) (second 4 four)
      have := And.intro (third 3 three) (third 4 four)
      have hb := Tcam.markers b
      have hc := Tcam.markers c
      clear walk second third later
      simp only [Item.after] at *
      cases a <;> cases b <;> cases c <;> simp only [Prod.mk.injEq] at ha hb hc <;>
        first | contradiction | omega | refine ⟨id, ?_, by omega, by omega⟩
      · exact ⟨_, _, _, _, _, _, .refl _⟩
      · exact ⟨_, _, _, _, _, _, List.reverse_perm [_, _, _]⟩
    obtain ⟨last, ⟨i, f, i', j', j, f', perm⟩, unmarked⟩ := kinds
    have zero (e) (lt : e < m) : c.after (b.after (a.after fun _ => 0)) e = 0 := by
      have := later.calm wide unmarked lt
      have := third e lt
      have := (digit_sign c e).resolve_left last
      simp only [Item.after] at *
      omega
    exact ⟨b, c, rest, rfl,
      ⟨i, f, i', j', j, f', perm, by simpa [Item.after, Int.add_assoc] using zero⟩,
      (walk_congr zero).1 later⟩

theorem walk_three {i j f : Nat} (walk : Walk m (fun _ => 0) items) :
    Walk m (fun _ => 0) (.row i f :: .cell i j :: .column j f :: items) := by
  refine ⟨by simp, fun e _ => ?_, fun e _ => ?_, (walk_congr fun e _ => ?_).2 walk⟩ <;>
    simp only [Item.after, Item.digit, indexDigit] <;> grind

theorem walk_padding : Walk m (fun _ => 0) (.padding :: items) ↔ Walk m (fun _ => 0) items :=
  (and_iff_right (by simp)).trans (walk_congr fun _ _ => rfl)

/-- Items that cancel agree on their indices and their color. -/
theorem agree_of_cancel {w i f i' j' j f' : Nat}
    (narrow : i < 2 ^ w ∧ i' < 2 ^ w ∧ j < 2 ^ w ∧ j' < 2 ^ w) (color : f < 3)
    (zero : ∀ e < 5 + 2 * w, ∑ a ∈ [Item.row i f, .cell i' j', .column j f'], a.digit e = 0) :
    i = i' ∧ j = j' ∧ f = f' := by
  have same {u v : Nat} (hu : u < 2 ^ w) (hv : v < 2 ^ w)
      (bits : ∀ q ≤ w, (2 * u + 1).testBit q = (2 * v + 1).testBit q) : u = v := by
    suffices 2 * u + 1 = 2 * v + 1 by omega
    refine Nat.eq_of_testBit_eq fun q => if low : q ≤ w then bits q low else ?_
    have := two_pow_le (show w + 1 ≤ q by omega)
    rw [Nat.testBit_lt_two_pow (by omega), Nat.testBit_lt_two_pow (by omega)]
  have own (start u q) : indexDigit start u (start + 2 * q) = ⟦(2 * u + 1).testBit q⟧ := by
    simp [indexDigit]
  have other (start u e) (h : ¬(start ≤ e ∧ (e - start) % 2 = 0)) : indexDigit start u e = 0 :=
    if_neg (by omega)
  simp only [sum_cons, sum_nil, Item.digit] at zero
  refine ⟨same narrow.1 narrow.2.1 fun q _ => ?_, same narrow.2.2.1 narrow.2.2.2 fun q _ => ?_, ?_⟩
  · have digit := zero (3 + 2 * q) (by omega)
    rw [own, own, other 4 _ _ (by omega), other 4 _ _ (by omega)] at digit
    clear zero same own other
    grind
  · have digit := zero (4 + 2 * q) (by omega)
    rw [own, own, other 3 _ _ (by omega), other 3 _ _ (by omega)] at digit
    clear zero same own other
    grind
  · have digit := zero f (by omega)
    rw [other 3 _ _ (by omega), other 3 _ _ (by omega), other 4 _ _ (by omega),
      other 4 _ _ (by omega)] at digit
    clear zero same own other
    grind

end Tcam
