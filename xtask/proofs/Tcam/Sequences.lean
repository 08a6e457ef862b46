import Tcam.Rows

/-!
# The transactions of a coloring

The transactions of one level turn the number of nodes that a target has there into twice the number
that it has one level up. So those of all levels, with the root's, zero the partition.
-/

namespace Tcam

@[simp] theorem sent_nil {t : Nat} : sent [] t = 0 := rfl

theorem sent_cons {x : Transaction} {s : List Transaction} {t : Nat} :
    sent (x :: s) t = 2 ^ x.level * (⟦x.sender = t⟧ - ⟦x.receiver = t⟧) + sent s t := rfl

theorem sent_append {s s' : List Transaction} {t : Nat} : sent (s ++ s') t = sent s t + sent s' t :=
  sum_append

/-- The same transactions, that many `levels` higher. -/
def raise (levels : Nat) (s : List Transaction) : List Transaction :=
  s.map fun x => { x with level := x.level + levels }

@[simp] theorem length_raise {levels : Nat} {s : List Transaction} :
    (raise levels s).length = s.length := List.length_map _

theorem sent_raise {levels t : Nat} {s : List Transaction} :
    sent (raise levels s) t = 2 ^ levels * sent s t := by
  rw [sent, raise, sum_map, sent, ← sum_mul_left]
  exact sum_congr fun x _ => by grind

/-- All transactions are between targets below `n`. -/
def Among (n : Nat) (s : List Transaction) : Prop := ∀ x ∈ s, x.sender < n ∧ x.receiver < n

/-- What one target sends, another receives. -/
theorem Among.sum_sent {n : Nat} {s : List Transaction} (among : Among n s) :
    ∑ t < n, sent s t = 0 := by
  simp only [sent]
  rw [sum_comm]
  refine sum_eq_zero fun x mem => ?_
  simp [sum_mul_left, sum_sub, sum_range_ite_eq, among x mem]

/-- The sequence zeroes `P`, but the unallocated addresses may also be a sender. -/
def Settles (P : Partition) (s : List Transaction) : Prop :=
  Among (P.k + 1) s ∧ ∀ t < P.k, sent s t = P.part t

theorem Zeroes.settles {P : Partition} {s : List Transaction} (zeroes : Zeroes P s) : Settles P s :=
  ⟨fun x mem => by have := zeroes.1 x mem; omega, zeroes.2⟩

theorem Settles.unallocated {P : Partition} {s : List Transaction} (settles : Settles P s)
    (full : P.Full) : sent s P.k = -2 ^ P.W := by
  have := settles.1.sum_sent
  rw [sum_range_succ, sum_range_congr settles.2, ← cast_sum, full, cast_two_pow] at this
  omega

variable {χ : Coloring} {P : Partition}

/-- The number of nodes of the color `t` at the level `l`. -/
def nodes (χ : Coloring) (W l t : Nat) : Nat := ∑ i < 2 ^ (W - l), ⟦χ l i = t⟧

def transactionsAt (χ : Coloring) (W l : Nat) : List Transaction :=
  ((List.range (2 ^ (W - l))).filter fun i => χ l i ≠ χ (l + 1) (i / 2)).map
    fun i => ⟨χ l i, l, χ (l + 1) (i / 2)⟩

theorem mem_transactionsAt {W l : Nat} {x : Transaction} : x ∈ transactionsAt χ W l ↔
    ∃ i < 2 ^ (W - l), χ l i ≠ χ (l + 1) (i / 2) ∧ ⟨χ l i, l, χ (l + 1) (i / 2)⟩ = x := by
  simp [transactionsAt, and_assoc]

theorem transactions_eq (P : Partition) (χ : Coloring) : transactions P χ =
    (List.range P.W).flatMap (transactionsAt χ P.W) ++ [⟨χ P.W 0, P.W, P.k⟩] := by
  simp only [transactions, conflicts, List.map_append, List.flatMap_def, List.map_flatten,
    List.map_map]
  congr 1
  · congr 1
    refine List.map_congr_left fun l mem => ?_
    simp [transactionsAt, Nat.ne_of_lt (List.mem_range.1 mem)]
  · simp

theorem mem_transactions {x : Transaction} (mem : x ∈ transactions P χ) (lt : x.level < P.W) :
    x ∈ transactionsAt χ P.W x.level := by
  rw [transactions_eq] at mem
  grind [mem_transactionsAt]

theorem sent_transactionsAt {W l : Nat} (lt : l < W) (t : Nat) :
    sent (transactionsAt χ W l) t = 2 ^ l * (nodes χ W l t - 2 * nodes χ W (l + 1) t) := by
  have all : sent (transactionsAt χ W l) t =
      ∑ i < 2 ^ (W - l), (2 : Int) ^ l * (⟦χ l i = t⟧ - ⟦χ (l + 1) (i / 2) = t⟧) := by
    rw [sent, transactionsAt, sum_map, sum_filter]
    exact sum_congr fun i _ => by grind
  have parents : ∑ i < 2 ^ (W - l), (⟦χ (l + 1) (i / 2) = t⟧ : Int) = 2 * nodes χ W (l + 1) t := by
    rw [two_pow_sub_succ lt, sum_range_double, nodes, cast_sum, ← sum_mul_left]
    refine sum_congr fun i _ => ?_
    rw [show 2 * i / 2 = i by omega, show (2 * i + 1) / 2 = i by omega]
    grind
  rw [all, sum_mul_left, sum_sub, parents]
  simp only [nodes, cast_sum, cast_indicator]

/-- After the transactions of the lowest `n` levels, a target has the leaves of its nodes. -/
theorem sent_levels (splits : Splits P (χ 0)) {n t : Nat} (le : n ≤ P.W) (lt : t < P.k) :
    sent ((List.range n).flatMap (transactionsAt χ P.W)) t =
    P.part t - 2 ^ n * nodes χ P.W n t := by
  induction n with
  | zero => simp [nodes, splits.2 t lt]
  | succ n ih =>
    rw [List.range_succ, List.flatMap_append, sent_append, ih (by omega), List.flatMap_singleton,
      sent_transactionsAt le]
    grind

theorem PassesOn.leaf (passes : PassesOn χ) (l i : Nat) : ∃ a, a / 2 ^ l = i ∧ χ 0 a = χ l i := by
  induction l generalizing i with
  | zero => exact ⟨i, by simp⟩
  | succ l ih =>
    rcases passes l i with child | child <;> rw [child]
    · obtain ⟨a, _, color⟩ := ih (2 * i)
      exact ⟨a, by rw [div_two_pow_succ]; omega, color⟩
    · obtain ⟨a, _, color⟩ := ih (2 * i + 1)
      exact ⟨a, by rw [div_two_pow_succ]; omega, color⟩

theorem PassesOn.lt (passes : PassesOn χ) (splits : Splits P (χ 0)) {l i : Nat} (le : l ≤ P.W)
    (lt : i < 2 ^ (P.W - l)) : χ l i < P.k := by
  obtain ⟨a, rfl, color⟩ := passes.leaf l i
  exact color ▸ splits.1 a ((div_two_pow_lt le).1 lt)

theorem PassesOn.zeroes (passes : PassesOn χ) (splits : Splits P (χ 0)) :
    Zeroes P (transactions P χ) := by
  rw [transactions_eq]
  constructor
  · simp only [List.mem_append, List.mem_flatMap, List.mem_range, mem_transactionsAt,
      List.mem_singleton]
    rintro _ (⟨l, low, i, lt, -, rfl⟩ | rfl)
    · have := two_pow_sub_succ low
      exact ⟨passes.lt splits (by omega) lt, Nat.le_of_lt (passes.lt splits low (by omega))⟩
    · exact ⟨passes.lt splits (Nat.le_refl _) (Nat.two_pow_pos _), Nat.le_refl _⟩
  · intro t lt
    rw [sent_append, sent_levels splits (Nat.le_refl _) lt]
    simp [sent_cons, nodes, cast_indicator, Nat.ne_of_gt lt]

@[simp] theorem length_transactions : (transactions P χ).length = (conflicts P.W χ).length :=
  List.length_map _

end Tcam
