import Tcam.Colorings
import Tcam.Statements.Answers

/-!
# Rows of ranges

These lemmas say which target an address has when ranges lie side by side, and that such a row
splits the addresses as its partition asks. They also show that λ(P) is at least k, and at most the
rules of any such row.
-/

namespace Tcam

/-- The target of each address of these ranges. -/
def leaves (ranges : List (Nat × Nat)) : List Nat := ranges.flatMap fun r => .replicate r.2 r.1

theorem map_sideBySide (ranges : List (Nat × Nat)) :
    (List.range (∑ r ∈ ranges, r.2)).map (sideBySide ranges) = leaves ranges := by
  induction ranges with
  | nil => rfl
  | cons r rest ih =>
    rw [sum_cons, List.range_add, List.map_append, List.map_map, leaves, List.flatMap_cons]
    congr 1
    · rw [List.map_congr_left (f := sideBySide (r :: rest)) (g := fun _ => r.1)
        fun a mem => if_pos (List.mem_range.1 mem)]
      simp [List.map_const']
    · rw [← leaves, ← ih]
      exact List.map_congr_left fun a _ => by grind [sideBySide]

theorem splits_sideBySide {P : Partition} {ranges : List (Nat × Nat)}
    (total : ∑ r ∈ ranges, r.2 = 2 ^ P.W) (targets : ∀ r ∈ ranges, r.1 < P.k)
    (sizes : ∀ t < P.k, (∑ r ∈ ranges, if r.1 = t then r.2 else 0) = P.part t) :
    Splits P (sideBySide ranges) := by
  have all := map_sideBySide ranges
  rw [total] at all
  refine ⟨fun a inside => ?_, fun t lt => ?_⟩
  · have : sideBySide ranges a ∈ leaves ranges := all ▸ List.mem_map_of_mem (by simpa)
    grind [leaves]
  · rw [← sum_map (f := fun c => ⟦c = t⟧), all, ← sizes t lt, leaves, sum_flatMap]
    refine sum_congr fun r _ => ?_
    rw [← count_eq_sum, List.count_replicate]
    simp

namespace Partition

variable {P : Partition} {σ : List Nat}

theorem Valid.k_pos (valid : P.Valid) : 0 < P.k := by
  have := Nat.two_pow_pos P.W
  obtain ⟨t, mem, _⟩ := exists_of_sum_pos (valid.1 ▸ this)
  grind

theorem Valid.k_le (valid : P.Valid) : P.k ≤ 2 ^ P.W := by
  rw [← valid.1]
  simpa using sum_range_le (f := fun _ => 1) valid.2

theorem isOrder_range (P : Partition) : P.IsOrder (List.range P.k) := .refl _

theorem IsOrder.length (order : P.IsOrder σ) : σ.length = P.k := by
  simpa using List.Perm.length_eq order

theorem IsOrder.mem (order : P.IsOrder σ) {t : Nat} : t ∈ σ ↔ t < P.k := by
  simpa using List.Perm.mem_iff order

theorem IsOrder.nodup (order : P.IsOrder σ) : σ.Nodup :=
  (List.Perm.nodup_iff order).2 List.nodup_range

theorem IsOrder.lt (order : P.IsOrder σ) {i : Nat} (lt : i < P.k) : σ[i]! < P.k := by
  have := order.length
  rw [← order.mem]
  grind

theorem IsOrder.idxOf (order : P.IsOrder σ) {i : Nat} (lt : i < P.k) : σ.idxOf σ[i]! = i := by
  rw [getElem!_pos σ i (order.length ▸ lt), order.nodup.idxOf_getElem]

theorem IsOrder.injective (order : P.IsOrder σ) {i j : Nat} (hi : i < P.k) (hj : j < P.k)
    (same : σ[i]! = σ[j]!) : i = j := by
  rw [← order.idxOf hi, same, order.idxOf hj]

@[simp] theorem boundary_zero : P.boundary σ 0 = 0 := rfl

theorem boundary_cons {t i : Nat} : P.boundary (t :: σ) (i + 1) = P.part t + P.boundary σ i := rfl

theorem _root_.Tcam.sum_take_succ {β : Type} [Add β] [Mul β] [Zero β] [Summable β] {f : Nat → β}
    {i : Nat} (lt : i < σ.length) : sum (σ.take (i + 1)) f = sum (σ.take i) f + f σ[i]! := by
  rw [List.take_succ_eq_append_getElem lt, sum_append, sum_cons, sum_nil, getElem!_pos σ i lt,
    Summable.add_comm (f _), Summable.zero_add]

theorem IsOrder.boundary_succ (order : P.IsOrder σ) {i : Nat} (lt : i < P.k) :
    P.boundary σ (i + 1) = P.boundary σ i + P.part σ[i]! :=
  sum_take_succ (order.length ▸ lt)

theorem boundary_mono {i j : Nat} (le : i ≤ j) : P.boundary σ i ≤ P.boundary σ j := by
  obtain ⟨more, rfl⟩ := Nat.exists_eq_add_of_le le
  simp [boundary, List.take_add]

theorem IsOrder.boundary_last (order : P.IsOrder σ) (full : P.Full) :
    P.boundary σ P.k = 2 ^ P.W := by
  rw [boundary, ← order.length, List.take_length, sum_perm order, full]

theorem row_eq {i a : Nat} (low : P.boundary σ i ≤ a) (high : a < P.boundary σ (i + 1)) :
    P.row σ a = σ[i]! := by
  induction σ generalizing i a with
  | nil => simp [boundary] at high
  | cons t σ ih =>
    simp only [row, List.map_cons, sideBySide]
    cases i with
    | zero => simp_all [boundary_cons]
    | succ i =>
      rw [boundary_cons] at low high
      rw [if_neg (by omega)]
      simpa [row] using ih (i := i) (a := a - P.part t) (by omega) (by omega)

/-- Each address lies between two consecutive boundaries. -/
theorem IsOrder.locate (order : P.IsOrder σ) (full : P.Full) {a : Nat} (inside : a < 2 ^ P.W) :
    ∃ i < P.k, P.boundary σ i ≤ a ∧ a < P.boundary σ (i + 1) ∧ P.row σ a = σ[i]! := by
  rw [← order.boundary_last full] at inside
  generalize P.k = n at inside
  induction n with
  | zero => simp at inside
  | succ n ih =>
    by_cases earlier : a < P.boundary σ n
    · obtain ⟨i, lt, found⟩ := ih earlier
      exact ⟨i, by omega, found⟩
    · exact ⟨n, by omega, by omega, inside, row_eq (by omega) inside⟩

theorem IsOrder.row_eq_iff (order : P.IsOrder σ) (full : P.Full) {i a : Nat} (lt : i < P.k)
    (inside : a < 2 ^ P.W) :
    P.row σ a = σ[i]! ↔ P.boundary σ i ≤ a ∧ a < P.boundary σ (i + 1) := by
  refine ⟨fun same => ?_, fun between => row_eq between.1 between.2⟩
  obtain ⟨j, hj, low, high, color⟩ := order.locate full inside
  obtain rfl := order.injective hj lt (color ▸ same)
  exact ⟨low, high⟩

/-- The row changes its target only at the k − 1 inner boundaries. -/
theorem IsOrder.boundary_of_change (order : P.IsOrder σ) (full : P.Full) {x : Nat}
    (inside : x < 2 ^ P.W) (change : P.row σ (x - 1) ≠ P.row σ x) :
    ∃ i < P.k - 1, P.boundary σ (i + 1) = x := by
  obtain ⟨i, lt, low, high, color⟩ := order.locate full inside
  have : ¬P.boundary σ i ≤ x - 1 := fun h => change (by rw [color, row_eq h (by omega)])
  cases i with
  | zero => simp at this
  | succ i => exact ⟨i, by omega, by omega⟩

theorem IsOrder.splits (order : P.IsOrder σ) (full : P.Full) : Splits P (P.row σ) := by
  refine splits_sideBySide ?_ (by simp [order.mem]) fun t lt => ?_
  · rw [sum_map, sum_perm order, full]
  · rw [sum_map, sum_single t order.nodup (order.mem.2 lt) (by grind), if_pos rfl]

theorem lambda_le {T : Table} (realizes : Realizes P T) : P.lambda ≤ T.length :=
  (least_spec ⟨T, realizes, rfl⟩).2

theorem lambda_le_fewest {row : Row} (splits : Splits P row) : P.lambda ≤ fewest P.W row := by
  obtain ⟨T, gives, length⟩ := exists_smallest_table P.W row
  exact length ▸ lambda_le ⟨row, gives, splits⟩

theorem IsOrder.lambda_le (order : P.IsOrder σ) (full : P.Full) : P.lambda ≤ N P σ :=
  lambda_le_fewest (order.splits full)

theorem Full.exists_smallest (full : P.Full) : ∃ T, Realizes P T ∧ T.length = P.lambda := by
  obtain ⟨T, gives, _⟩ := exists_smallest_table P.W (P.row (List.range P.k))
  exact (least_spec (p := fun n => ∃ T, Realizes P T ∧ T.length = n)
    ⟨T, ⟨_, gives, P.isOrder_range.splits full⟩, rfl⟩).1

end Partition

theorem rule_of_lookup {T : Table} {a t : Nat} (h : lookup T a = some t) :
    ∃ rule ∈ T, rule.target = t := by
  induction T <;> grind [lookup_cons, lookup_nil]

theorem Splits.exists_address {P : Partition} {row : Row} (splits : Splits P row) (valid : P.Valid)
    {t : Nat} (lt : t < P.k) : ∃ a < 2 ^ P.W, row a = t := by
  obtain ⟨a, mem, pos⟩ := exists_of_sum_pos (splits.2 t lt ▸ valid.2 t lt)
  grind

/-- Each target needs a rule. -/
theorem Partition.Valid.k_le_lambda {P : Partition} (valid : P.Valid) : P.k ≤ P.lambda := by
  obtain ⟨T, ⟨row, gives, splits⟩, length⟩ := valid.1.exists_smallest
  have := sum_le_length (xs := List.range P.k) (p := fun _ => True) T
    (·.target = ·) List.nodup_range
    (fun t mem _ => by
      obtain ⟨a, inside, rfl⟩ := splits.exists_address valid (List.mem_range.1 mem)
      exact rule_of_lookup (gives a inside))
    (by grind)
  simpa [length] using this

theorem Partition.IsOrder.k_le {P : Partition} {σ : List Nat} (order : P.IsOrder σ)
    (valid : P.Valid) : P.k ≤ N P σ :=
  Nat.le_trans valid.k_le_lambda (order.lambda_le valid.1)

end Tcam
