import Tcam.Basics.Numbers
import Tcam.Basics.Sums

/-!
# Tables and colorings have the same least size

The conflicts of a coloring, deepest first, are a table for its leaves. Conversely, a table colors
each node by the first rule that covers all of it, and a node differs from its parent only where the
table has a rule. A node that no rule covers has no color yet. Going up, every node whose color is
that of neither child then takes that of its left child, which adds no conflict.
-/

namespace Tcam

@[simp] theorem lookup_nil {a : Nat} : lookup [] a = none := rfl

theorem lookup_cons {rule : Rule} {T : Table} {a : Nat} :
    lookup (rule :: T) a = if a / 2 ^ rule.level = rule.index then some rule.target
      else lookup T a := by
  unfold lookup
  grind

theorem lookup_append {S T : Table} {a : Nat} :
    lookup (S ++ T) a = (lookup S a).or (lookup T a) := by
  induction S <;> grind [lookup_cons, lookup_nil]

section Counting
variable {α : Type} [DecidableEq α] (χ : Nat → Nat → α)

/-- The conflicts at the level `l`, which is below the root. -/
def conflictsAt (W l : Nat) : Nat := ∑ i < 2 ^ (W - l), ⟦χ l i ≠ χ (l + 1) (i / 2)⟧

/-- The conflicts strictly below a node. -/
def below : (l i : Nat) → Nat
  | 0, _ => 0
  | l + 1, i => below l (2 * i) + below l (2 * i + 1)
      + ⟦χ l (2 * i) ≠ χ (l + 1) i⟧ + ⟦χ l (2 * i + 1) ≠ χ (l + 1) i⟧

theorem conflictsAt_by_parent {W l : Nat} (lt : l < W) : conflictsAt χ W l =
    ∑ i < 2 ^ (W - (l + 1)), (⟦χ l (2 * i) ≠ χ (l + 1) i⟧ + ⟦χ l (2 * i + 1) ≠ χ (l + 1) i⟧) := by
  rw [conflictsAt, two_pow_sub_succ lt, sum_range_double]
  refine sum_range_congr fun i _ => ?_
  rw [show 2 * i / 2 = i by omega, show (2 * i + 1) / 2 = i by omega]

theorem sum_below {W v : Nat} (le : v ≤ W) :
    ∑ i < 2 ^ (W - v), below χ v i = ∑ l < v, conflictsAt χ W l := by
  induction v with
  | zero => simp [below]
  | succ v ih =>
    rw [sum_range_succ, ← ih (by omega), conflictsAt_by_parent χ le, two_pow_sub_succ le,
      sum_range_double, ← sum_add]
    simp only [below, Nat.add_assoc]

theorem below_root (W : Nat) : below χ W 0 = ∑ l < W, conflictsAt χ W l := by
  simpa using sum_below χ (Nat.le_refl W)

end Counting

theorem length_conflicts (W : Nat) (χ : Coloring) :
    (conflicts W χ).length = 1 + ∑ l < W, conflictsAt χ W l := by
  simp only [conflicts, List.length_append, length_flatMap_eq_sum, List.length_map,
    length_filter_eq_sum, conflictsAt, decide_eq_true_eq, List.length_singleton, Nat.add_comm 1]

theorem length_conflicts_below (W : Nat) (χ : Coloring) :
    (conflicts W χ).length = 1 + below χ W 0 := by
  rw [length_conflicts, below_root]

theorem lookup_level (nodes : List Nat) (l a : Nat) (color : Nat → Nat) :
    lookup (nodes.map fun i => ⟨l, i, color i⟩) a =
      if a / 2 ^ l ∈ nodes then some (color (a / 2 ^ l)) else none := by
  induction nodes <;> grind [lookup_cons, lookup_nil]

theorem conflicts_gives (W : Nat) (χ : Coloring) : Gives W (conflicts W χ) (χ 0) := by
  intro a inside
  suffices levels : ∀ n ≤ W, ∀ higher, lookup higher a = some (χ n (a / 2 ^ n)) →
      lookup (((List.range n).flatMap fun l =>
        ((List.range (2 ^ (W - l))).filter fun i => χ l i ≠ χ (l + 1) (i / 2)).map
          fun i => ⟨l, i, χ l i⟩) ++ higher) a = some (χ 0 a) from
    levels W (Nat.le_refl W) _ (by simp [lookup_cons, Nat.div_eq_of_lt inside])
  intro n
  induction n with
  | zero => simp
  | succ n ih =>
    intro le higher inherited
    rw [List.range_succ, List.flatMap_append, List.append_assoc]
    apply ih (by omega)
    have := (div_two_pow_lt (l := n) (by omega)).2 inside
    rw [div_two_pow_succ] at inherited
    rw [List.flatMap_singleton, lookup_append, lookup_level, inherited]
    grind

/-- The target of the first rule that covers all of a node. -/
def inherited : Table → (l i : Nat) → Option Nat
  | [], _, _ => none
  | rule :: T, l, i =>
    if l ≤ rule.level ∧ i / 2 ^ (rule.level - l) = rule.index then some rule.target
    else inherited T l i

theorem inherited_leaf (T : Table) (a : Nat) : inherited T 0 a = lookup T a := by
  induction T <;> simp [inherited, lookup_cons, *]

private theorem ancestor_of_parent {l level : Nat} (i : Nat) (lt : l < level) :
    i / 2 / 2 ^ (level - (l + 1)) = i / 2 ^ (level - l) := by
  rw [two_pow_sub_succ lt, Nat.div_div_eq_div_mul]

theorem inherited_none {T : Table} {l i : Nat} (h : inherited T l i = none) :
    inherited T (l + 1) (i / 2) = none := by
  induction T with
  | nil => rfl
  | cons rule T ih =>
    have := @ancestor_of_parent l rule.level i
    simp only [inherited] at h ⊢
    grind

theorem rule_of_conflict {T : Table} {l i : Nat}
    (h : inherited T l i ≠ inherited T (l + 1) (i / 2)) :
    ∃ rule ∈ T, rule.level = l ∧ rule.index = i := by
  induction T with
  | nil => simp [inherited] at h
  | cons rule T ih =>
    by_cases here : rule.level = l
    · simp only [inherited, here, Nat.sub_self, Nat.pow_zero, Nat.div_one] at h
      grind
    · have := @ancestor_of_parent l rule.level i
      simp only [inherited] at h
      grind

/-- A table has a rule for each conflict of its coloring, and one more if it covers the root. -/
theorem below_inherited (T : Table) (W : Nat) :
    below (inherited T) W 0 + ⟦inherited T W 0 ≠ none⟧ ≤ T.length := by
  have atLevel (l) : conflictsAt (inherited T) W l ≤ ∑ rule ∈ T, ⟦rule.level = l⟧ := by
    have := sum_le_length (xs := List.range (2 ^ (W - l)))
      (p := fun i => inherited T l i ≠ inherited T (l + 1) (i / 2))
      (T.filter (·.level = l)) (·.index = ·) List.nodup_range
      (fun i _ h => by have := rule_of_conflict h; grind) (by grind)
    simpa only [length_filter_eq_sum, decide_eq_true_eq, conflictsAt] using this
  have root : ∑ rule ∈ T, ⟦rule.level < W⟧ + ⟦inherited T W 0 ≠ none⟧ ≤ T.length := by
    clear atLevel
    induction T with
    | nil => simp [inherited]
    | cons rule T ih => simp only [sum_cons, inherited]; grind
  have := sum_range_le (n := W) fun l _ => atLevel l
  rw [sum_comm] at this
  simp only [sum_range_ite_eq] at this
  rw [below_root]
  omega

/-- The coloring of `row` in which each node has its `wanted` color if a child has it. -/
def passOn (row : Row) (wanted : Nat → Nat → Option Nat) : Coloring
  | 0, i => row i
  | l + 1, i =>
    if wanted (l + 1) i = some (passOn row wanted l (2 * i + 1))
    then passOn row wanted l (2 * i + 1)
    else passOn row wanted l (2 * i)

theorem below_passOn {row : Row} {wanted : Nat → Nat → Option Nat} (l i : Nat)
    (leaves : ∀ a, a / 2 ^ l = i → wanted 0 a = some (row a)) :
    below (passOn row wanted) l i + ⟦wanted l i ≠ some (passOn row wanted l i)⟧ ≤
      below wanted l i := by
  induction l generalizing i with
  | zero => simp [below, passOn, leaves i]
  | succ l ih =>
    simp only [div_two_pow_succ] at leaves
    have left := ih (2 * i) fun a _ => leaves a (by omega)
    have right := ih (2 * i + 1) fun a _ => leaves a (by omega)
    clear ih leaves
    simp only [below, passOn]
    grind (splits := 20)

theorem lt_of_under_root {W a : Nat} (h : a / 2 ^ W = 0) : a < 2 ^ W := by
  simpa using (div_two_pow_eq.1 h).2

theorem coloring_of_table {W : Nat} {T : Table} {row : Row} (gives : Gives W T row) :
    ∃ χ, χ 0 = row ∧ PassesOn χ ∧ (conflicts W χ).length ≤ T.length := by
  refine ⟨passOn row (inherited T), rfl, fun l i => by rw [passOn]; grind, ?_⟩
  have := below_passOn (row := row) (wanted := inherited T) W 0 fun a h => by
    rw [inherited_leaf, gives a (lt_of_under_root h)]
  have := below_inherited T W
  rw [length_conflicts_below]
  grind

theorem fewest_le {W : Nat} {T : Table} {row : Row} (gives : Gives W T row) :
    fewest W row ≤ T.length :=
  (least_spec ⟨T, gives, rfl⟩).2

theorem exists_smallest_table (W : Nat) (row : Row) :
    ∃ T, Gives W T row ∧ T.length = fewest W row :=
  (least_spec (p := fun n => ∃ T, Gives W T row ∧ T.length = n)
    ⟨_, conflicts_gives W fun _ => row, rfl⟩).1

theorem fewest_le_conflicts {W : Nat} {χ : Coloring} {row : Row} (leaves : Extends W χ row) :
    fewest W row ≤ (conflicts W χ).length :=
  fewest_le fun a inside => by rw [conflicts_gives W χ a inside, leaves a inside]

theorem exists_best_coloring (W : Nat) (row : Row) :
    ∃ χ, χ 0 = row ∧ PassesOn χ ∧ (conflicts W χ).length = fewest W row := by
  obtain ⟨T, gives, length⟩ := exists_smallest_table W row
  obtain ⟨χ, rfl, passes, le⟩ := coloring_of_table gives
  have := fewest_le (conflicts_gives W χ)
  exact ⟨χ, rfl, passes, by omega⟩

theorem optimal_of_le_fewest {W : Nat} {χ : Coloring}
    (h : (conflicts W χ).length ≤ fewest W (χ 0)) :
    Optimal W χ :=
  fun _ leaves => Nat.le_trans h (fewest_le_conflicts leaves)

theorem tablesAndColorings : TablesAndColorings := fun W => by
  refine ⟨conflicts_gives W, fun row => ?_⟩
  obtain ⟨χ, rfl, _, length⟩ := exists_best_coloring W row
  refine (least_eq ⟨χ, fun _ _ => rfl, length⟩ ?_).symm
  rintro _ ⟨other, leaves, rfl⟩
  exact fewest_le_conflicts leaves

/-- Changing a row only inside one node, to one color, takes at most one more rule. -/
theorem fewest_paint {W : Nat} {old new : Row} (l i color : Nat)
    (h : ∀ a < 2 ^ W, new a = if a / 2 ^ l = i then color else old a) :
    fewest W new ≤ fewest W old + 1 := by
  obtain ⟨T, gives, length⟩ := exists_smallest_table W old
  rw [← length]
  refine fewest_le (T := ⟨l, i, color⟩ :: T) fun a inside => ?_
  rw [lookup_cons, gives a inside, h a inside]
  grind

theorem fewest_congr {W : Nat} {one other : Row} (h : ∀ a < 2 ^ W, one a = other a) :
    fewest W one = fewest W other := by
  unfold fewest Gives
  grind

end Tcam
