import Tcam.Sequences

/-!
# The segments of each level

If every node passes its color to a child, each level's colors are a subsequence of those below. So
going up, segments only vanish, and each that does makes at most one new pair of neighbors. A
conflict's sibling has the parent's color, so every transaction is between neighbors of its level.
-/

namespace Tcam

open scoped List

theorem merge_cons (a : Nat) (rest : List Nat) :
    merge (a :: rest) = if rest.head? = some a then merge rest else a :: merge rest := rfl

theorem head?_merge (xs : List Nat) : (merge xs).head? = xs.head? := by
  induction xs <;> grind [merge]

theorem mem_merge {xs : List Nat} {t : Nat} : t ∈ merge xs ↔ t ∈ xs := by
  induction xs <;> grind [merge, List.mem_of_mem_head?]

theorem merge_sublist {xs ys : List Nat} (sub : xs <+ ys) : merge xs <+ merge ys := by
  have grows (a ys) : merge ys <+ merge (a :: ys) := by
    rw [merge_cons]; split <;> simp
  induction sub with
  | slnil => exact .refl _
  | cons a _ ih => exact ih.trans (grows ..)
  | @cons_cons xs ys a _ ih =>
    rw [merge_cons]
    split
    · exact ih.trans (grows ..)
    · rw [merge_cons]
      split
      · obtain ⟨tail, starts⟩ := List.head?_eq_some_iff.1 ((head?_merge ys).trans ‹_›)
        rw [starts] at ih ⊢
        have := head?_merge xs
        exact .cons_cons a (by grind)
      · exact ih.cons_cons a

/-- Each element with the next one. -/
def neighbors : List Nat → List (Nat × Nat)
  | [] => []
  | a :: rest => rest.head?.toList.map (a, ·) ++ neighbors rest

theorem mem_neighbors_cons {a u v : Nat} {rest : List Nat} :
    (u, v) ∈ neighbors (a :: rest) ↔ u = a ∧ rest.head? = some v ∨ (u, v) ∈ neighbors rest := by
  simp only [neighbors, List.mem_append, List.mem_map, Option.mem_toList]
  grind

theorem length_neighbors (xs : List Nat) : (neighbors xs).length = xs.length - 1 := by
  induction xs with
  | nil => rfl
  | cons a rest ih => cases rest <;> simp_all [neighbors]

theorem neighbors_merge {xs : List Nat} {u v : Nat} (differ : u ≠ v) (i : Nat)
    (left : xs[i]? = some u)
    (right : xs[i + 1]? = some v) : (u, v) ∈ neighbors (merge xs) := by
  induction xs generalizing i with
  | nil => simp at left
  | cons a rest ih =>
    have := head?_merge rest
    cases i with
    | zero => grind [merge, mem_neighbors_cons, List.head?_eq_getElem?]
    | succ i =>
      have := ih i (by simpa using left) (by simpa using right)
      grind [merge, mem_neighbors_cons]

/-- Each element that is left out makes at most one new pair, and a first one makes none. -/
theorem neighbors_sublist {xs ys : List Nat} (sub : xs <+ ys) : ∃ new : List (Nat × Nat),
    new.length + xs.length + ⟦xs.head? ≠ ys.head?⟧ ≤ ys.length ∧
    ∀ u v, (u, v) ∈ neighbors xs → (u, v) ∈ neighbors ys ∨ (u, v) ∈ new := by
  induction sub with
  | slnil => exact ⟨[], by simp, by simp [neighbors]⟩
  | cons a _ ih =>
    obtain ⟨new, few, covers⟩ := ih
    exact ⟨new, by grind, by grind [mem_neighbors_cons]⟩
  | @cons_cons xs ys a _ ih =>
    obtain ⟨new, few, covers⟩ := ih
    by_cases same : xs.head? = ys.head?
    · exact ⟨new, by grind, by grind [mem_neighbors_cons]⟩
    · exact ⟨(a, xs.head?.getD 0) :: new, by grind, by grind [mem_neighbors_cons]⟩

def Adjacent (xs : List Nat) (u v : Nat) : Prop := (u, v) ∈ neighbors xs ∨ (v, u) ∈ neighbors xs

variable {χ : Coloring} {W : Nat}

/-- The segments of the level `l`. -/
def segmentsAt (χ : Coloring) (W l : Nat) : List Nat := segments (W - l) (χ l)

theorem mem_segments {row : Row} {t : Nat} : t ∈ segments W row ↔ ∃ a < 2 ^ W, row a = t := by
  simp [segments, mem_merge]

theorem PassesOn.sublist (passes : PassesOn χ) {low high : Nat} (le : low ≤ high) (top : high ≤ W) :
    segmentsAt χ W high <+ segmentsAt χ W low := by
  induction le with
  | refl => exact .refl _
  | @step l _ ih =>
    refine .trans (merge_sublist ?_) (ih (by omega))
    rw [two_pow_sub_succ (l := l) top]
    generalize 2 ^ (W - l.succ) = n
    induction n with
    | zero => exact .refl _
    | succ n ih =>
      simp only [Nat.mul_succ, List.range_succ, List.map_append, List.append_assoc]
      exact ih.append (by rcases passes l n with child | child <;> simp [child])

theorem PassesOn.adjacent (passes : PassesOn χ) {l : Nat} {x : Transaction} (lt : l < W)
    (mem : x ∈ transactionsAt χ W l) : Adjacent (segmentsAt χ W l) x.sender x.receiver := by
  obtain ⟨i, inside, conflict, rfl⟩ := mem_transactionsAt.1 mem
  have even := two_pow_sub_succ lt
  have siblings (differ : χ l (2 * (i / 2)) ≠ χ l (2 * (i / 2) + 1)) :
      (χ l (2 * (i / 2)), χ l (2 * (i / 2) + 1)) ∈ neighbors (segmentsAt χ W l) :=
    neighbors_merge differ (2 * (i / 2))
      (by rw [List.getElem?_map, List.getElem?_range (by omega)]; rfl)
      (by rw [List.getElem?_map, List.getElem?_range (by omega)]; rfl)
  have parent := passes l (i / 2)
  have child : χ l i = χ l (2 * (i / 2)) ∨ χ l i = χ l (2 * (i / 2) + 1) :=
    (by omega : i = 2 * (i / 2) ∨ i = 2 * (i / 2) + 1).imp (congrArg _) (congrArg _)
  clear even mem inside
  grind [Adjacent]

theorem length_segments {P : Partition} {row : Row} (splits : Splits P row) :
    (segments P.W row).length = ∑ t < P.k, (segments P.W row).count t := by
  simp only [count_eq_sum]
  rw [sum_comm, sum_congr (g := fun _ => 1), sum_const, Nat.mul_one]
  intro t mem
  obtain ⟨a, inside, rfl⟩ := mem_segments.1 mem
  simp [sum_range_ite_eq, splits.1 a inside]

end Tcam
