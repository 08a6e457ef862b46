import Tcam.Hardness.Balanced
import Tcam.Hardness.Walks

/-!
# The Narrow Hardness Theorem

By the Boundary Lemma, an order meets the bound just if its items are a walk. A walk falls into
triples of a row's need, a cell and a column's need of one color, and those color the grid.
Conversely, the triples of a colored grid use each item once, in any sequence.
-/

namespace Tcam

variable {G : Grid}

/-- How often an item occurs. -/
def Grid.need (G : Grid) : Item → Nat
  | .row i f => if i < G.rows ∧ f < 3 then G.inRow i f else 0
  | .column j f => if j < G.columns ∧ f < 3 then G.inColumn j f else 0
  | .cell i j => ⟦i < G.rows ∧ j < G.columns⟧
  | .padding => 0

private theorem sum_pair {n m : Nat} (a b : Nat) (F : Nat → Nat → Nat) :
    (∑ i < n, ∑ j < m, if i = a ∧ j = b then F i j else 0) =
      if a < n ∧ b < m then F a b else 0 := by
  split
  · rw [sum_range_single a (by omega) fun _ _ _ => sum_eq_zero (by grind),
      sum_range_single b (by omega) (by grind)]
    simp
  · exact sum_eq_zero fun _ _ => sum_eq_zero (by grind)

private theorem count_flatMap {xs : List Nat} {h : Nat → List Item} {a : Item} :
    (xs.flatMap h).count a = ∑ x ∈ xs, (h x).count a := List.count_flatMap

private theorem count_items (a : Item) : G.items.count a = G.need a := by
  cases a <;> simp [Grid.items, Grid.need, count_flatMap, List.count_replicate, List.count_cons,
    sum_pair]

private theorem sum_items (F : Item → Int) : sum G.items F =
    ∑ i < G.rows, ∑ f < 3, G.inRow i f * F (.row i f) +
    ∑ j < G.columns, ∑ f < 3, G.inColumn j f * F (.column j f) +
    ∑ i < G.rows, ∑ j < G.columns, F (.cell i j) := by
  have copies (n a) : sum (List.replicate n a) F = n * F a := by
    induction n <;> simp [List.replicate_succ, Int.add_mul, Int.add_comm, *]
  simp only [Grid.items, sum_append, sum_flatMap, copies, sum_cons, sum_nil, Int.add_zero]

private theorem sum_three {β : Type} [Add β] [Zero β] (F : Nat → β) :
    ∑ f < 3, F f = F 0 + (F 1 + (F 2 + 0)) := rfl

private theorem length_items (consistent : G.Consistent) :
    G.items.length = 3 * G.rows * G.columns := by
  simp only [Grid.items, List.length_append, length_flatMap_eq_sum, List.length_replicate]
  rw [sum_range_congr consistent.1, sum_range_congr consistent.2.1]
  simp only [List.length_singleton, sum_const, List.length_range]
  grind

private theorem digits_cancel (consistent : G.Consistent) (e : Nat) :
    ∑ a ∈ G.items, a.digit e = 0 := by
  obtain ⟨rows, columns, colors⟩ := consistent
  have row (i) (lt : i < G.rows) : ∑ f < 3, G.inRow i f * (Item.row i f).digit e =
      G.columns * indexDigit 3 i e + ⟦e < 3⟧ * G.inRow i e := by
    simp only [← rows i lt, sum_three, Item.digit]
    rcases (by omega : e = 0 ∨ e = 1 ∨ e = 2 ∨ 3 ≤ e) with h | h | h | h <;> grind
  have column (j) (lt : j < G.columns) : ∑ f < 3, G.inColumn j f * (Item.column j f).digit e =
      G.rows * indexDigit 4 j e + ⟦e < 3⟧ * (G.rows - G.inColumn j e : Int) := by
    simp only [← columns j lt, sum_three, Item.digit]
    rcases (by omega : e = 0 ∨ e = 1 ∨ e = 2 ∨ 3 ≤ e) with h | h | h | h <;> grind
  rw [sum_items, sum_range_congr row, sum_range_congr column]
  simp only [Item.digit, sum_neg, sum_add, sum_sub, sum_mul_left, sum_const_int, List.length_range,
    ← cast_sum]
  split
  · rw [colors e ‹_›]
    grind
  · grind

/-- The items of all targets, in their own order. -/
private theorem map_items {k : Nat} (le : G.items.length ≤ k) :
    (List.range k).map (G.items.getD · .padding) =
    G.items ++ .replicate (k - G.items.length) .padding :=
  List.ext_getElem (by simp; omega) fun i _ _ => by grind

/-- The items can be grouped into `n i j f` triples for the cell `i j` and the color `f`. -/
private def Grouped (G : Grid) (items : List Item) : Prop := ∃ n : Nat → Nat → Nat → Nat,
  (∀ i f, items.count (.row i f) = ∑ j < G.columns, n i j f) ∧
  (∀ j f, items.count (.column j f) = ∑ i < G.rows, n i j f) ∧
  ∀ i j, items.count (.cell i j) = ∑ f < 3, n i j f

private theorem grouped_of_walk {w : Nat} (consistent : G.Consistent)
    (narrow : G.items.length ≤ 2 ^ w) : ∀ items : List Item, Walk (5 + 2 * w) (fun _ => 0) items →
    (∀ a ∈ items, a = .padding ∨ 0 < G.need a) → Grouped G items := by
  intro items
  induction length : items.length using Nat.strongRecOn generalizing items with | ind _ ih
  intro walk needed
  match items with
  | [] => exact ⟨fun _ _ _ => 0, by simp⟩
  | a :: later =>
    by_cases padding : a = .padding
    · subst padding
      simpa [Grouped] using ih _ (by simp [← length]) later rfl (walk_padding.1 walk) (by grind)
    obtain ⟨b, c, rest, rfl, ⟨i, f, i', j', j, f', perm, zero⟩, walk⟩ :=
      walk.split (by omega) padding
    obtain ⟨n, rows, columns, cells⟩ := ih _ (by simp [← length]; omega) rest rfl walk (by grind)
    have used (x) (mem : x ∈ [Item.row i f, .cell i' j', .column j f']) :=
      needed x (List.mem_append_left rest (perm.mem_iff.2 mem))
    have inside : (i < G.rows ∧ f < 3) ∧ (i' < G.rows ∧ j' < G.columns) ∧ j < G.columns := by
      have := used (.row i f) (by simp)
      have := used (.cell i' j') (by simp)
      have := used (.column j f') (by simp)
      clear ih used needed rows columns cells zero perm
      grind [Grid.need]
    rw [length_items consistent, Nat.mul_assoc] at narrow
    have := Nat.le_mul_of_pos_right G.rows (show 0 < G.columns by omega)
    have := Nat.le_mul_of_pos_left G.columns (show 0 < G.rows by omega)
    obtain ⟨rfl, rfl, rfl⟩ := agree_of_cancel (w := w) (by omega) inside.1.2
      fun e lt => (sum_perm perm).symm.trans (zero e lt)
    have count := (perm.append_right rest).count_eq
    simp only [List.cons_append, List.nil_append] at count
    refine ⟨fun x y z => n x y z + ⟦i = x ∧ j = y ∧ f = z⟧, fun x z => ?_, fun y z => ?_,
      fun x y => ?_⟩
    · rw [count, sum_add, ← rows, sum_range_single j (by omega) fun _ _ _ => if_neg (by omega)]
      simp [List.count_cons]
    · rw [count, sum_add, ← columns, sum_range_single i (by omega) fun _ _ _ => if_neg (by omega)]
      simp [List.count_cons]
    · rw [count, sum_add, ← cells, sum_range_single f (by omega) fun _ _ _ => if_neg (by omega)]
      simp [List.count_cons]

private theorem solvable_of_walk {w pad : Nat} {items : List Item} (consistent : G.Consistent)
    (narrow : G.items.length ≤ 2 ^ w) (walk : Walk (5 + 2 * w) (fun _ => 0) items)
    (perm : items.Perm (G.items ++ .replicate pad .padding)) : G.Solvable := by
  have count (a) (real : a ≠ .padding) : items.count a = G.need a := by
    simp [perm.count_eq, count_items, List.count_replicate, real.symm]
  obtain ⟨n, rows, columns, cells⟩ := grouped_of_walk consistent narrow items walk fun a mem =>
    (Decidable.em _).imp_right fun real => count a real ▸ List.count_pos_iff.2 mem
  let color i j := if n i j 0 = 1 then 0 else if n i j 1 = 1 then 1 else 2
  have chosen {i j f} (row : i < G.rows) (column : j < G.columns) (lt : f < 3) :
      ⟦color i j = f⟧ = n i j f := by
    have one := cells i j
    rw [count _ (by simp), Grid.need, if_pos ⟨row, column⟩, sum_three] at one
    clear rows columns cells count
    rcases (by omega : f = 0 ∨ f = 1 ∨ f = 2) with rfl | rfl | rfl <;> grind
  refine ⟨color, by grind, fun f lt => ⟨fun i row => ?_, fun j column => ?_⟩⟩
  · rw [sum_range_congr fun j column => chosen row column lt, ← rows, count _ (by simp)]
    exact if_pos ⟨row, lt⟩
  · rw [sum_range_congr fun i row => chosen row column lt, ← columns, count _ (by simp)]
    exact if_pos ⟨column, lt⟩

private theorem walk_of_solvable (solvable : G.Solvable) (m pad : Nat) :
    ∃ items, Walk m (fun _ => 0) items ∧ items.Perm (G.items ++ .replicate pad .padding) := by
  obtain ⟨color, three, needs⟩ := solvable
  have prepend (xs : List Nat) (h : Nat → List Item)
      (each : ∀ x rest, Walk m (fun _ => 0) rest → Walk m (fun _ => 0) (h x ++ rest))
      (rest) (walk : Walk m (fun _ => 0) rest) : Walk m (fun _ => 0) (xs.flatMap h ++ rest) := by
    induction xs with
    | nil => exact walk
    | cons x xs ih => simpa using each x _ ih
  refine ⟨((List.range G.rows).flatMap fun i => (List.range G.columns).flatMap fun j =>
    [.row i (color i j), .cell i j, .column j (color i j)]) ++ .replicate pad .padding,
    prepend _ _ (fun i => prepend _ _ fun j _ => walk_three) _ ?_,
    .append_right _ (List.perm_iff_count.2 fun a => ?_)⟩
  · induction pad with
    | zero => exact fun _ _ => rfl
    | succ pad ih => exact walk_padding.2 ih
  rw [count_items]
  clear prepend
  cases a <;> simp [count_flatMap, List.count_cons, Grid.need, sum_pair]
  case row i f =>
    split
    · rw [sum_range_single i (by omega) fun _ _ differ => by simp [differ]]
      simpa using (needs f (by omega)).1 i (by omega)
    · exact sum_eq_zero fun _ _ => sum_eq_zero (by clear needs; grind)
  case column j f =>
    rw [sum_comm]
    split
    · rw [sum_range_single j (by omega) fun _ _ differ => by simp [differ]]
      simpa using (needs f (by omega)).2 j (by omega)
    · exact sum_eq_zero fun _ _ => sum_eq_zero (by clear needs; grind)

private theorem exists_order {xs : List Nat} {label : Nat → Item} {items : List Item}
    (perm : items.Perm (xs.map label)) : ∃ σ, σ.Perm xs ∧ List.map label σ = items := by
  induction items generalizing xs with
  | nil => exact ⟨xs, .refl _, perm.nil_eq.symm⟩
  | cons a rest ih =>
    obtain ⟨x, mem, rfl⟩ := List.mem_map.1 (perm.mem_iff.1 List.mem_cons_self)
    have first := List.perm_cons_erase mem
    obtain ⟨σ, order, rfl⟩ := ih (perm.trans (first.map label)).cons_inv
    exact ⟨x :: σ, (order.cons x).trans first.symm, rfl⟩

private theorem gains_small (G : Grid) (xs : List Nat)
    (short : xs.length ≤ 2 ^ ceilLg G.items.length) :
    6 * (sum xs G.gain).natAbs < 2 ^ (7 * ceilLg G.items.length + 16) := by
  have each : ∑ t ∈ xs, 6 * (G.gain t).natAbs ≤
      xs.length * 2 ^ ((5 + 2 * ceilLg G.items.length) * 3) :=
    sum_le_const _ fun t _ => Nat.le_of_lt <| windows_small fun e _ => by
      have := (G.items.getD t .padding).digit_small e
      omega
  have all := Nat.le_trans each (Nat.mul_le_mul_right _ short)
  rw [sum_mul_left, ← Nat.pow_add] at all
  exact Nat.lt_of_le_of_lt (Nat.le_trans (Nat.mul_le_mul_left 6 natAbs_sum_le) all)
    (Nat.pow_lt_pow_right (by omega) (by omega))

theorem narrowHardnessTheorem : NarrowHardnessTheorem := by
  intro G consistent P
  let w := ceilLg G.items.length
  let label t := G.items.getD t .padding
  have room : G.items.length ≤ P.k := le_two_pow_ceilLg _
  have all : (List.range P.k).map label = _ := map_items room
  have cancel (e) : ∑ t < P.k, (label t).digit e = 0 := by
    rw [← sum_map (f := Item.digit e), all, sum_append, digits_cancel consistent,
      sum_eq_zero fun a mem => by rw [List.eq_of_mem_replicate mem]; rfl]
    rfl
  obtain ⟨valid, rules⟩ := balanced_spec (w := w) (b := 7 * w + 16) (gain := G.gain)
    ((sum_windows ..).trans (windows_eq_zero fun e _ => cancel e)) fun xs _ => gains_small G xs
  have count {σ} (order : P.IsOrder σ) :
      N P σ = P.k + cost (5 + 2 * w) (fun _ => 0) (σ.map label) := by
    rw [cost_eq, List.length_map, order.length]
    simp only [← List.map_take, sum_map, Int.zero_add]
    exact (rules σ order).trans
      (congrArg _ (sum_range_congr fun i _ => congrArg ν (sum_windows ..)))
  have ends {σ} (order : P.IsOrder σ) (e) (_ : e < 5 + 2 * w) :
      0 + ∑ a ∈ σ.map label, a.digit e = 0 := by
    rw [sum_map, sum_perm order, cancel]
    rfl
  have digits {σ} (order : P.IsOrder σ) : ∑ a ∈ σ.map label, ν (windows (5 + 2 * w) 3 a.digit) +
      ν (windows (5 + 2 * w) 3 fun _ => 0) = ∑ t < P.k, ν (G.gain t) := by
    rw [windows_eq_zero fun _ _ => rfl, ν_zero, sum_map, sum_perm order]
    rfl
  have tight {σ} (order : P.IsOrder σ) : Walk (5 + 2 * w) (fun _ => 0) (σ.map label) ↔
      2 * N P σ ≤ 2 * P.k + ∑ t < P.k, ν (G.gain t) := by
    rw [walk_iff (by simp) (ends order), digits order, count order]
    omega
  refine ⟨valid, by rw [← length_items consistent]; rfl, ?_, ⟨fun solvable => ?_, ?_⟩, ?_⟩
  · simp only [P, gridColoring, balanced, Nat.log2_two_pow]
    omega
  · obtain ⟨items, walk, perm⟩ := walk_of_solvable solvable (5 + 2 * w) (P.k - G.items.length)
    obtain ⟨σ, order, rfl⟩ := exists_order (all ▸ perm)
    exact ⟨σ, order, (tight order).1 walk⟩
  · exact fun ⟨σ, order, few⟩ =>
      solvable_of_walk consistent room ((tight order).2 few) (all ▸ List.Perm.map label order)
  · intro σ order
    have lower := cost_lower (x := fun _ => 0) (ends order)
    rw [digits order] at lower
    rw [count order]
    omega

end Tcam
