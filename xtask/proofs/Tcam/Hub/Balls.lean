import Tcam.Neighbors

/-!
# Few targets are near the hub

If a target has at most M segments, it has at most 2M neighbors. A path that never turns straight
back has at most 2M − 1 ways to go on. So fewer than 2(2M − 1)^i targets are within i steps of the
target 0.
-/

namespace Tcam

variable {xs : List Nat} {D : Nat}

private def around (xs : List Nat) (u : Nat) : List Nat :=
  ((neighbors xs).filter (·.1 = u)).map (·.2) ++ ((neighbors xs).filter (·.2 = u)).map (·.1)

private theorem mem_around {u v : Nat} : v ∈ around xs u ↔ Adjacent xs u v := by
  simp [around, Adjacent]

private theorem length_around (u : Nat) : (around xs u).length ≤ 2 * xs.count u := by
  suffices (around xs u).length + ⟦xs.head? = some u⟧ ≤ 2 * xs.count u by omega
  simp only [around, List.length_append, List.length_map, length_filter_eq_sum, decide_eq_true_eq]
  induction xs with
  | nil => simp [neighbors]
  | cons a rest ih =>
    rw [neighbors, sum_append, sum_append, List.count_cons]
    cases first : rest.head? <;> simp [first] at ih ⊢ <;> grind

/-- The last steps of the paths of `i + 1` steps from the hub. -/
private def arcs (xs : List Nat) : Nat → List (Nat × Nat)
  | 0 => (around xs 0).map (0, ·)
  | i + 1 => (arcs xs i).flatMap fun arc => ((around xs arc.2).erase arc.1).map (arc.2, ·)

/-- The targets within `i` steps of the hub. -/
def ball (xs : List Nat) : (i : Nat) → List Nat
  | 0 => [0]
  | i + 1 => ball xs i ++ (arcs xs i).map (·.2)

theorem ball_mono {i j t : Nat} (le : i ≤ j) (mem : t ∈ ball xs i) : t ∈ ball xs j := by
  induction le with
  | refl => exact mem
  | step _ ih => exact List.mem_append_left _ ih

private theorem arcs_spec {i : Nat} {arc : Nat × Nat} (mem : arc ∈ arcs xs i) :
    arc.1 ∈ ball xs i ∧ arc.1 ∈ around xs arc.2 := by
  cases i with
  | zero =>
    obtain ⟨v, near, rfl⟩ := List.mem_map.1 mem
    exact ⟨by simp [ball], mem_around.2 (mem_around.1 near).symm⟩
  | succ i =>
    obtain ⟨before, earlier, mem⟩ := List.mem_flatMap.1 mem
    obtain ⟨v, near, rfl⟩ := List.mem_map.1 mem
    exact ⟨List.mem_append_right _ (List.mem_map_of_mem earlier),
      mem_around.2 (mem_around.1 (List.mem_of_mem_erase near)).symm⟩

theorem ball_step {i u v : Nat} (mem : u ∈ ball xs i) (adjacent : Adjacent xs u v) :
    v ∈ ball xs (i + 1) := by
  induction i with
  | zero => simp_all [ball, arcs, mem_around]
  | succ i ih =>
    rcases List.mem_append.1 mem with old | new
    · exact List.mem_append_left _ (ih old)
    obtain ⟨arc, last, rfl⟩ := List.mem_map.1 new
    by_cases back : v = arc.1
    · exact ball_mono (i := i) (by omega) (back ▸ (arcs_spec last).1)
    · refine List.mem_append_right _ (List.mem_map.2 ⟨(arc.2, v), ?_, rfl⟩)
      exact List.mem_flatMap.2 ⟨arc, last,
        List.mem_map_of_mem ((List.mem_erase_of_ne back).2 (mem_around.2 adjacent))⟩

private theorem length_arcs (few : ∀ t, 2 * xs.count t ≤ D + 1) (i : Nat) :
    (arcs xs i).length ≤ (D + 1) * D ^ i := by
  have degree u := Nat.le_trans (length_around (xs := xs) u) (few u)
  induction i with
  | zero => simpa [arcs] using degree 0
  | succ i ih =>
    rw [arcs, length_flatMap_eq_sum, Nat.pow_succ, ← Nat.mul_assoc]
    refine Nat.le_trans (sum_le_const D fun arc mem => ?_) (Nat.mul_le_mul_right _ ih)
    have := degree arc.2
    rw [List.length_map, List.length_erase_of_mem (arcs_spec mem).2]
    omega

theorem sum_balls (few : ∀ t, 2 * xs.count t ≤ D + 1) (wide : 3 ≤ D) (q : Nat) :
    ∑ i < q, (ball xs i).length < D ^ q := by
  have grows (i) : 3 * D ^ i ≤ D ^ (i + 1) := Nat.pow_succ' ▸ Nat.mul_le_mul_right _ wide
  have size (i) : (ball xs i).length < 2 * D ^ i := by
    induction i with
    | zero => simp [ball]
    | succ i ih =>
      have last := length_arcs few i
      have := grows i
      rw [Nat.succ_mul, ← Nat.pow_succ'] at last
      simp only [ball, List.length_append, List.length_map, Nat.succ_eq_add_one] at *
      omega
  induction q with
  | zero => simp
  | succ q ih =>
    have := size q
    have := grows q
    rw [sum_range_succ]
    omega

/-- The distances of the targets 1 to `n` from the hub, each counted up to `q`. -/
theorem sum_distances {n q : Nat} (few : ∀ t, 2 * xs.count t ≤ D + 1) (wide : 3 ≤ D)
    (many : D ^ q ≤ n) :
    (q - 1) * n ≤ ∑ t < n, ∑ i < q, ⟦1 + t ∉ ball xs i⟧ := by
  have each (i) : n ≤ ∑ t < n, ⟦1 + t ∉ ball xs i⟧ + (ball xs i).length := by
    have inside := sum_le_length (xs := .range n) (p := fun t => 1 + t ∈ ball xs i) (ball xs i)
      (· = 1 + ·) List.nodup_range (fun t _ mem => ⟨_, mem, rfl⟩) (by omega)
    have all : ∑ t < n, (⟦1 + t ∉ ball xs i⟧ + ⟦1 + t ∈ ball xs i⟧) = ∑ _ < n, 1 :=
      sum_range_congr (by grind)
    rw [sum_add, sum_const, List.length_range] at all
    omega
  have all := sum_range_le (n := q) fun i _ => each i
  have := sum_balls few wide q
  rw [sum_add, sum_comm, sum_const, List.length_range] at all
  rw [Nat.sub_one_mul]
  omega

end Tcam
