import Tcam.Colorings

/-!
# ORTC gives a smallest table

Two siblings *clash* if they share no candidate. By induction, every coloring has at least as many
conflicts below a node as there are clashes, and one more if the node's color is no candidate. ORTC
makes exactly one rule for each clash, and one for the root unless that must stay without a color.
-/

namespace Tcam

variable {leaf : Nat → Option Nat}

/-- The children of the node `(l + 1, i)` share a candidate. -/
def Agree (leaf : Nat → Option Nat) (l i : Nat) : Prop :=
  ∃ c ∈ candidates leaf l (2 * i), c ∈ candidates leaf l (2 * i + 1)

instance {l i : Nat} : Decidable (Agree leaf l i) := inferInstanceAs (Decidable (∃ c ∈ _, _))

def clashes (leaf : Nat → Option Nat) : (l i : Nat) → Nat
  | 0, _ => 0
  | l + 1, i => clashes leaf l (2 * i) + clashes leaf l (2 * i + 1) + ⟦¬Agree leaf l i⟧

theorem mem_candidates {l i : Nat} {c : Option Nat} : c ∈ candidates leaf (l + 1) i ↔
    if none ∈ candidates leaf l (2 * i) ∨ none ∈ candidates leaf l (2 * i + 1) then c = none
    else if Agree leaf l i then c ∈ candidates leaf l (2 * i) ∧ c ∈ candidates leaf l (2 * i + 1)
    else c ∈ candidates leaf l (2 * i) ∨ c ∈ candidates leaf l (2 * i + 1) := by
  have shared : (candidates leaf l (2 * i)).filter (· ∈ candidates leaf l (2 * i + 1)) = [] ↔
      ¬Agree leaf l i := by simp [Agree]
  simp only [candidates, shared, List.mem_append]
  split
  · simp
  · by_cases Agree leaf l i <;> simp [*]

theorem exists_candidate (l i : Nat) : ∃ c, c ∈ candidates leaf l i := by
  induction l generalizing i with
  | zero => simp [candidates]
  | succ l ih =>
    have := ih (2 * i)
    simp only [mem_candidates]
    split
    · simp
    · by_cases agree : Agree leaf l i
      · simp only [if_pos agree]
        exact agree
      · grind

/-- A node above an unmatched address has no other candidate. -/
theorem candidate_eq_none {l i : Nat} {c : Option Nat} (hole : none ∈ candidates leaf l i)
    (mem : c ∈ candidates leaf l i) : c = none := by
  cases l with
  | zero => grind [candidates]
  | succ l => rw [mem_candidates] at hole mem; grind

theorem clashes_le_below (T : Table) (l i : Nat) (same : ∀ a, a / 2 ^ l = i → lookup T a = leaf a) :
    (none ∈ candidates leaf l i → inherited T l i = none) ∧
    clashes leaf l i + ⟦inherited T l i ∉ candidates leaf l i⟧ ≤ below (inherited T) l i := by
  induction l generalizing i with
  | zero => simp [candidates, clashes, inherited_leaf, same i, eq_comm]
  | succ l ih =>
    simp only [div_two_pow_succ] at same
    have left := ih (2 * i) fun a _ => same a (by omega)
    have right := ih (2 * i + 1) fun a _ => same a (by omega)
    have leftHole := @inherited_none T l (2 * i)
    have rightHole := @inherited_none T l (2 * i + 1)
    rw [show 2 * i / 2 = i by omega] at leftHole
    rw [show (2 * i + 1) / 2 = i by omega] at rightHole
    have agree : inherited T (l + 1) i ∈ candidates leaf l (2 * i) →
      inherited T (l + 1) i ∈ candidates leaf l (2 * i + 1) → Agree leaf l i :=
      fun first second => ⟨_, first, second⟩
    clear ih same
    simp only [clashes, below, mem_candidates]
    grind (splits := 30)

/-- No table for these leaves is shorter than ORTC's count. -/
theorem clashes_le_length {W : Nat} {T : Table} (same : ∀ a < 2 ^ W, lookup T a = leaf a) :
    clashes leaf W 0 + ⟦none ∉ candidates leaf W 0⟧ ≤ T.length := by
  have := clashes_le_below (leaf := leaf) T W 0 fun a h => same a (lt_of_under_root h)
  have := below_inherited T W
  grind

/-- A node gets a rule just if its parent's color does not suit it, and its color then does. -/
private theorem choice_spec {l i : Nat} {parent new : Option Nat}
    (hole : none ∈ candidates leaf l i → parent = none)
    (choice : (if parent ∈ candidates leaf l i then none
      else ((candidates leaf l i).filterMap id).min?) = new) :
    new.or parent ∈ candidates leaf l i ∧ new.toList.length = ⟦parent ∉ candidates leaf l i⟧ := by
  split at choice
  · subst choice
    simp [*]
  · obtain ⟨c, mem⟩ := exists_candidate (leaf := leaf) l i
    cases new with
    | none =>
      rw [List.min?_eq_none_iff, List.filterMap_eq_nil_iff] at choice
      grind
    | some color => simpa [*] using List.min?_mem choice

private theorem lookup_new (new : Option Nat) (l i a : Nat) :
    lookup (new.toList.map fun color => ⟨l, i, color⟩) a = if a / 2 ^ l = i then new else none := by
  cases new <;> simp [lookup_cons]

theorem ortc_spec (l i : Nat) (parent : Option Nat)
    (hole : none ∈ candidates leaf l i → parent = none) :
    (ortc leaf l i parent).length = clashes leaf l i + ⟦parent ∉ candidates leaf l i⟧ ∧
    ∀ a, if a / 2 ^ l = i then (lookup (ortc leaf l i parent) a).or parent = leaf a
      else lookup (ortc leaf l i parent) a = none := by
  induction l generalizing i parent with
  | zero =>
    simp only [ortc]
    generalize choice : ite (parent ∈ candidates leaf 0 i) none _ = new
    obtain ⟨suits, rules⟩ := choice_spec hole choice
    refine ⟨by simpa [clashes] using rules, fun a => ?_⟩
    simp only [candidates, List.mem_singleton] at suits
    simp only [List.nil_append, lookup_new]
    grind
  | succ l ih =>
    simp only [ortc]
    generalize choice : ite (parent ∈ candidates leaf (l + 1) i) none _ = new
    obtain ⟨suits, rules⟩ := choice_spec hole choice
    rw [mem_candidates] at suits
    obtain ⟨leftLength, left⟩ := ih (2 * i) (new.or parent) fun h => by simpa [h] using suits
    obtain ⟨rightLength, right⟩ := ih (2 * i + 1) (new.or parent) fun h => by simpa [h] using suits
    clear ih hole choice
    constructor
    · simp only [List.length_append, List.length_map, leftLength, rightLength, rules, clashes]
      have := @candidate_eq_none leaf l (2 * i)
      have := @candidate_eq_none leaf l (2 * i + 1)
      generalize new.or parent = color at suits
      clear left right leftLength rightLength rules
      by_cases agree : Agree leaf l i
      · have ⟨_, _, _⟩ := agree
        grind
      · have : ¬(color ∈ candidates leaf l (2 * i) ∧ color ∈ candidates leaf l (2 * i + 1)) :=
          fun both => agree ⟨_, both⟩
        grind
    · intro a
      have left := left a
      have right := right a
      simp only [lookup_append, lookup_new, div_two_pow_succ]
      generalize a / 2 ^ l = node at *
      split at left <;> split at right <;> split <;> first | omega | simp [*, Option.or_assoc]

theorem ortcIsOptimal : OrtcIsOptimal := fun W T => by
  obtain ⟨length, meaning⟩ := ortc_spec (leaf := lookup T) W 0 none fun _ => rfl
  refine ⟨fun a inside => by simpa [Nat.div_eq_of_lt inside] using meaning a, fun other same => ?_⟩
  rw [length]
  exact clashes_le_length same

/-- Every candidate is the color of a leaf below the node. -/
theorem leaf_of_candidate {l i : Nat} {c : Option Nat} (mem : c ∈ candidates leaf l i) :
    ∃ a, a / 2 ^ l = i ∧ leaf a = c := by
  induction l generalizing i with
  | zero => exact ⟨i, by grind [candidates]⟩
  | succ l ih =>
    have child : c ∈ candidates leaf l (2 * i) ∨ c ∈ candidates leaf l (2 * i + 1) := by
      rw [mem_candidates] at mem
      grind
    rcases child with mem | mem <;> obtain ⟨a, _, color⟩ := ih mem <;>
      exact ⟨a, by rw [div_two_pow_succ]; omega, color⟩

theorem none_not_candidate (row : Row) (l i : Nat) : none ∉ candidates (some ∘ row) l i :=
  fun mem => by simpa using leaf_of_candidate mem

/-- The fewest rules for a row, in a form that can be computed. -/
theorem fewest_eq_clashes (W : Nat) (row : Row) : fewest W row = clashes (some ∘ row) W 0 + 1 := by
  obtain ⟨T, gives, length⟩ := exists_smallest_table W row
  have lower := clashes_le_length (leaf := some ∘ row) gives
  obtain ⟨rules, meaning⟩ := ortc_spec (leaf := some ∘ row) W 0 none fun _ => rfl
  have upper := fewest_le (W := W) (T := ortc (some ∘ row) W) (row := row) fun a inside => by
    simpa [Nat.div_eq_of_lt inside] using meaning a
  rw [if_pos (none_not_candidate row W 0)] at lower rules
  omega

end Tcam
