import Tcam.BitMatcher.Table

/-!
# Shifting ranges

Build the partition as Bit Matcher does, but keep the ranges in a given order throughout. When an
address moves from one target to another, each range between the two shifts by one address. That
changes one address for the move, and one for each such range that is not empty. So there is a list
of triples (taker, third target, giver), the same for all orders, and an order needs λ(P) rules and
one for each triple whose third target it puts between the other two.
-/

namespace Tcam

def Between (σ : List Nat) (i t j : Nat) : Prop :=
  σ.idxOf i < σ.idxOf t ∧ σ.idxOf t < σ.idxOf j ∨ σ.idxOf j < σ.idxOf t ∧ σ.idxOf t < σ.idxOf i

instance {σ i t j} : Decidable (Between σ i t j) := inferInstanceAs (Decidable (_ ∨ _))

/-- Each changed address takes at most one rule. -/
theorem fewest_le_changed (W : Nat) (old new : Row) :
    fewest W new ≤ fewest W old + ∑ a < 2 ^ W, ⟦new a ≠ old a⟧ := by
  let mixed (n : Nat) : Row := fun a => if a < n then new a else old a
  have steps (n) : fewest W (mixed n) ≤ fewest W old + ∑ a < n, ⟦new a ≠ old a⟧ := by
    induction n with
    | zero => simp [mixed]
    | succ n ih =>
      rw [sum_range_succ]
      split
      · have := fewest_paint (W := W) (old := mixed n) (new := mixed (n + 1)) 0 n (new n)
          fun a _ => by simp only [mixed, Nat.pow_zero, Nat.div_one]; grind
        omega
      · rwa [show mixed (n + 1) = mixed n by funext a; simp only [mixed]; grind]
  exact fewest_congr (W := W) (one := mixed (2 ^ W)) (other := new)
    (fun _ lt => if_pos lt) ▸ steps _

/-- The positions at which two lists differ. -/
private def differences : List Nat → List Nat → Nat
  | a :: one, b :: other => ⟦a ≠ b⟧ + differences one other
  | _, _ => 0

private theorem differences_map (xs : List Nat) (f g : Nat → Nat) :
    differences (xs.map f) (xs.map g) = ∑ a ∈ xs, ⟦f a ≠ g a⟧ := by
  induction xs <;> simp [differences, *]

private theorem differences_append (same one other : List Nat) :
    differences (same ++ one) (same ++ other) = differences one other := by
  induction same <;> simp [differences, *]

private theorem differences_self (same : List Nat) : differences same same = 0 := by
  induction same <;> simp [differences, *]

private def spell (part : Nat → Nat) (σ : List Nat) : List Nat :=
  σ.flatMap fun t => .replicate (part t) t

private theorem differences_shift (part : Nat → Nat) (between rest : List Nat) (u v : Nat) :
    differences (u :: (spell part between ++ rest)) (spell part between ++ v :: rest) ≤
      1 + ∑ t ∈ between, ⟦0 < part t⟧ := by
  induction between generalizing u with
  | nil => simpa [spell, differences, differences_self] using indicator_le_one (p := u ≠ v)
  | cons t between ih =>
    rw [spell, List.flatMap_cons, ← spell, sum_cons]
    cases part t with
    | zero => simpa using ih u
    | succ n =>
      conv => lhs; arg 1; rw [List.replicate_succ']
      simp only [List.replicate_succ, List.append_assoc, List.cons_append, List.nil_append,
        differences, differences_append]
      have := ih t
      grind

/-- The target `u` gets one address from `v`, which comes later. -/
private theorem changed_le {W k u v : Nat} {old new : Nat → Nat} {before between after σ : List Nat}
    (split : σ = before ++ u :: (between ++ v :: after)) (order : σ.Perm (List.range k))
    (oldFull : ∑ t < k, old t = 2 ^ W) (newFull : ∑ t < k, new t = 2 ^ W)
    (moved : ∀ t < k, new t + ⟦v = t⟧ = old t + ⟦u = t⟧) :
    ∑ a < 2 ^ W, ⟦Partition.row ⟨W, k, new⟩ σ a ≠ Partition.row ⟨W, k, old⟩ σ a⟧ ≤
      1 + ∑ t < k, ⟦0 < old t ∧ Between σ u t v⟧ := by
  have spelled {part} (full : ∑ t < k, part t = 2 ^ W) :
      (List.range (2 ^ W)).map (Partition.row ⟨W, k, part⟩ σ) = spell part σ := by
    simpa [sum_perm order, full, leaves, List.flatMap_map, spell, Partition.row] using
      map_sideBySide (σ.map fun t => (t, part t))
  rw [← differences_map, spelled oldFull, spelled newFull, ← sum_perm order]
  have distinct : σ.Nodup := order.nodup_iff.2 List.nodup_range
  have moved t (mem : t ∈ σ) := moved t (List.mem_range.1 (order.mem_iff.1 mem))
  have same (xs : List Nat) (h : ∀ t ∈ xs, t ∈ σ ∧ t ≠ u ∧ t ≠ v) :
      spell new xs = spell old xs := by
    simp only [spell, List.flatMap_def]
    rw [List.map_congr_left fun t mem => by rw [show new t = old t by grind]]
  have crossed : ∑ t ∈ between, ⟦0 < old t⟧ = ∑ t ∈ between, ⟦0 < old t ∧ Between σ u t v⟧ :=
    sum_congr fun t mem => by
      have : Between σ u t v := by
        have := List.idxOf_lt_length_of_mem mem
        clear same moved spelled
        simp only [Between, split, List.idxOf_append, List.idxOf_cons]
        grind
      simp [this]
  have shift := differences_shift old between (.replicate (new v) v ++ spell old after) u v
  have taker : new u = old u + 1 := by have := moved u (by simp [split]); grind
  have giver : old v = new v + 1 := by have := moved v (by simp [split]); grind
  have parts (part) : spell part σ = spell part before ++ (.replicate (part u) u ++
      (spell part between ++ (.replicate (part v) v ++ spell part after))) := by simp [spell, split]
  rw [parts, parts, same before (by grind), same between (by grind), same after (by grind), taker,
    giver, differences_append, List.replicate_succ', List.append_assoc, differences_append,
    List.replicate_succ]
  conv => rhs; rhs; arg 1; rw [split]
  simp only [sum_append, sum_cons, List.cons_append, List.nil_append]
  omega

theorem N_move {W k taker giver : Nat} {old new : Nat → Nat} {σ : List Nat}
    (order : σ.Perm (List.range k)) (first : taker < k) (second : giver < k)
      (differ : taker ≠ giver)
    (oldFull : ∑ t < k, old t = 2 ^ W) (newFull : ∑ t < k, new t = 2 ^ W)
    (moved : ∀ t < k, new t + ⟦giver = t⟧ = old t + ⟦taker = t⟧) :
    N ⟨W, k, new⟩ σ ≤ N ⟨W, k, old⟩ σ + (1 + ∑ t < k, ⟦0 < old t ∧ Between σ taker t giver⟧) := by
  refine Nat.le_trans (fewest_le_changed W (Partition.row ⟨W, k, old⟩ σ) _)
    (Nat.add_le_add_left ?_ _)
  obtain ⟨before, after, split⟩ := List.append_of_mem (order.mem_iff.2 (List.mem_range.2 first))
  have mem := order.mem_iff.2 (List.mem_range.2 second)
  rw [split, List.mem_append, List.mem_cons] at mem
  rcases mem with mem | same | mem
  · obtain ⟨start, between, rfl⟩ := List.append_of_mem mem
    rw [List.append_assoc] at split
    have := changed_le split order newFull oldFull fun t lt => (moved t lt).symm
    simp only [ne_comm (a := Partition.row ⟨W, k, old⟩ σ _)] at this
    refine Nat.le_trans this (Nat.add_le_add_left (sum_range_le fun t lt => ?_) 1)
    have := moved t lt
    clear moved split mem
    grind [Between]
  · exact absurd same.symm differ
  · obtain ⟨between, finish, rfl⟩ := List.append_of_mem mem
    exact changed_le split order oldFull newFull moved

theorem N_double {W k : Nat} {old new : Nat → Nat} {σ : List Nat}
    (twice : ∀ t ∈ σ, new t = 2 * old t) :
    N ⟨W + 1, k, new⟩ σ ≤ N ⟨W, k, old⟩ σ := by
  refine Nat.le_trans (Nat.le_of_eq (fewest_congr fun a inside => ?_)) (fewest_double W _)
  clear inside
  simp only [Partition.row]
  induction σ generalizing a with
  | nil => rfl
  | cons t σ ih =>
    simp only [List.map_cons, sideBySide, twice t (by simp), ih (by grind),
      show (a - 2 * old t) / 2 = a / 2 - old t by omega]
    grind

/-- Each rule brings at most one new target. -/
theorem Built.present {k W n : Nat} {part : Nat → Nat} (built : Built k W part n) :
    ∑ t < k, ⟦0 < part t⟧ ≤ n := by
  induction built with
  | root owner _ only => exact sum_le_one List.nodup_range (by grind)
  | double _ twice ih => exact Nat.le_trans (sum_range_le (by grind)) ih
  | @move _ old _ _ taker _ _ lt _ _ moved ih =>
    refine Nat.le_trans (sum_range_le (g := fun t => ⟦0 < old t⟧ + ⟦taker = t⟧) (by grind)) ?_
    simpa [sum_add, sum_range_ite_eq, lt] using ih

/-- Three different targets. -/
structure Triple (k : Nat) where
  (taker third giver : Nat)
  valid : taker < k ∧ third < k ∧ giver < k ∧ taker ≠ third ∧ third ≠ giver ∧ taker ≠ giver

theorem Built.shifts {k W n : Nat} {part : Nat → Nat} (built : Built k W part n) :
    ∃ triples : List (Triple k), triples.length ≤ ∑ m < n, min (m - 1) (k - 2) ∧
      ∀ σ : List Nat, σ.Perm (List.range k) →
        N ⟨W, k, part⟩ σ ≤ n + ∑ x ∈ triples, ⟦Between σ x.taker x.third x.giver⟧ := by
  induction built with
  | root => exact ⟨[], Nat.zero_le _, fun σ _ => fewest_le (conflicts_gives 0 fun _ => _)⟩
  | double _ twice ih =>
    obtain ⟨triples, few, bound⟩ := ih
    exact ⟨triples, few, fun σ order => Nat.le_trans
      (N_double fun t mem => twice t (List.mem_range.1 (order.mem_iff.1 mem))) (bound σ order)⟩
  | @move W old new n taker giver built first second differ moved ih =>
    obtain ⟨triples, few, bound⟩ := ih
    let added (t : Nat) : List (Triple k) :=
      if h : t < k ∧ 0 < old t ∧ taker ≠ t ∧ t ≠ giver then [⟨taker, t, giver, by omega⟩] else []
    refine ⟨triples ++ (List.range k).flatMap added, ?_, fun σ order => ?_⟩
    · have pos : 0 < old giver := by have := moved giver second; grind
      have earlier := sum_range_le (n := k) (f := fun t => (added t).length + ⟦giver = t⟧)
        (g := fun t => ⟦0 < old t⟧) fun t _ => by simp only [added]; split <;> simp <;> grind
      have others := sum_range_le_const (n := k) 1
        (f := fun t => (added t).length + (⟦giver = t⟧ + ⟦taker = t⟧))
        fun t _ => by simp only [added]; split <;> simp <;> grind
      simp only [sum_add, sum_range_ite_eq, first, second, if_true] at earlier others
      have := built.present
      rw [List.length_append, length_flatMap_eq_sum, sum_range_succ]
      omega
    · have step := N_move order first second differ built.full
        (built.move taker giver first second differ moved).full moved
      have := bound σ order
      have : ∑ t < k, ⟦0 < old t ∧ Between σ taker t giver⟧ ≤
          ∑ t < k, ∑ x ∈ added t, ⟦Between σ x.taker x.third x.giver⟧ :=
        sum_range_le fun t _ => by
          clear moved bound
          by_cases h : t < k ∧ 0 < old t ∧ taker ≠ t ∧ t ≠ giver
          · simp [added, h]
          · rw [if_neg (by grind [Between])]
            exact Nat.zero_le _
      rw [sum_append, sum_flatMap]
      omega

end Tcam
