import Tcam.BitMatcher.Potential

/-!
# Bit Matcher gives λ(P) (Algorithm 1)

Read from the top down, Bit Matcher's sequence builds the partition from a single address: it
doubles all parts, and moves single addresses from targets that have some. Doubling takes no rule
and a move takes one, so some table is as short as the sequence. Every table gives a sequence of at
most its length, and no sequence is shorter than Bit Matcher's.
-/

namespace Tcam

/-- `Built k W part n` says that `n` rules build these parts of 2^W in the way described above. -/
inductive Built (k : Nat) : (W : Nat) → (part : Nat → Nat) → (rules : Nat) → Prop
  | root {part} (owner) : owner < k → (∀ t < k, part t = ⟦owner = t⟧) → Built k 0 part 1
  | double {W old new n} : Built k W old n → (∀ t < k, new t = 2 * old t) → Built k (W + 1) new n
  | move {W old new n} (taker giver) : Built k W old n → taker < k → giver < k → taker ≠ giver →
      (∀ t < k, new t + ⟦giver = t⟧ = old t + ⟦taker = t⟧) → Built k W new (n + 1)

variable {k W n : Nat} {part old : Nat → Nat}

theorem Built.level (built : Built k W old n) (pairs : List (Nat × Nat))
    (targets : ∀ p ∈ pairs, p.1 < k ∧ p.2 < k ∧ p.1 ≠ p.2)
    (enough : ∀ t < k, receives pairs t ≤ 2 * old t)
    (amounts : ∀ t < k, part t + receives pairs t = 2 * old t + sends pairs t) :
    Built k (W + 1) part (n + pairs.length) := by
  induction pairs generalizing part with
  | nil => exact built.double amounts
  | cons p rest ih =>
    have counts (t) : sends (p :: rest) t = sends rest t + ⟦p.1 = t⟧ ∧
        receives (p :: rest) t = receives rest t + ⟦p.2 = t⟧ := by
      simp [sends, receives, List.countP_cons]
    simp only [counts] at enough amounts
    obtain ⟨taker, giver, differ⟩ := targets p (by simp)
    refine .move p.1 p.2 (ih (part := fun t => 2 * old t + sends rest t - receives rest t)
      (fun q mem => targets q (by simp [mem])) ?_ ?_) taker giver differ ?_
    all_goals
      intro t lt
      have := enough t lt
      have := amounts t lt
      omega

theorem built_bitMatcher {P : Partition} (full : P.Full) :
    Built P.k P.W P.part (bitMatcher P.k P.W P.part).length := by
  refine bitMatcher_induction (motive := fun W part s => Built P.k W part s.length)
    (fun _ owner => .root owner) ?_ _ _ full
  intro w part pairs higher matching built
  rw [List.length_append, length_raise, singles, List.length_map, Nat.add_comm pairs.length]
  refine built.level pairs (fun p mem => ?_) (fun t _ => by unfold halves; omega)
    fun t => matching.halves_eq
  obtain ⟨sender, receiver⟩ := matching.targets p mem
  refine ⟨sender, receiver, fun same => ?_⟩
  have : 0 < sends pairs p.1 := List.countP_pos_iff.2 ⟨p, mem, by simp⟩
  have : 0 < receives pairs p.1 := List.countP_pos_iff.2 ⟨p, mem, by simp [same]⟩
  have := matching.once p.1 sender
  omega

theorem Built.full (built : Built k W part n) : ∑ t < k, part t = 2 ^ W := by
  induction built with
  | root owner lt only => simp [sum_range_congr only, sum_range_ite_eq, lt]
  | double _ twice ih => rw [sum_range_congr twice, sum_mul_left, ih, Nat.pow_succ']
  | move taker giver _ first second _ moved ih =>
    simpa [sum_add, sum_range_ite_eq, first, second, ih] using sum_range_congr moved

/-- Giving each address twice takes no further rule. -/
theorem fewest_double (W : Nat) (row : Row) :
    fewest (W + 1) (fun a => row (a / 2)) ≤ fewest W row := by
  obtain ⟨T, gives, length⟩ := exists_smallest_table W row
  have raised (a) (T : Table) :
      lookup (T.map fun rule => { rule with level := rule.level + 1 }) a = lookup T (a / 2) := by
    induction T <;> simp [lookup_cons, Nat.div_div_eq_div_mul, Nat.pow_succ', *]
  have := fewest_le (W := W + 1) (row := fun a => row (a / 2)) fun a _ =>
    (raised a T).trans (gives _ (by omega))
  simpa [length] using this

theorem Built.row (built : Built k W part n) :
    ∃ row, Splits ⟨W, k, part⟩ row ∧ fewest W row ≤ n := by
  induction built with
  | root owner lt only =>
    exact ⟨fun _ => owner, ⟨fun _ _ => lt, fun t lt => by simp [only t lt]⟩,
      fewest_le (T := [⟨0, 0, owner⟩]) fun a _ => by simp [lookup_cons]; omega⟩
  | @double W old new _ _ twice ih =>
    obtain ⟨row, ⟨targets, sizes⟩, rules⟩ := ih
    dsimp only at targets sizes
    refine ⟨_, ⟨fun a (_ : a < 2 ^ (W + 1)) => targets (a / 2) (by omega), fun t lt => ?_⟩,
      Nat.le_trans (fewest_double W row) rules⟩
    dsimp only
    rw [twice t lt, ← sizes t lt, Nat.pow_succ', sum_range_double, ← sum_mul_left]
    refine sum_congr fun i _ => ?_
    rw [show 2 * i / 2 = i by omega, show (2 * i + 1) / 2 = i by omega]
    omega
  | @move W old new _ taker giver _ first second differ moved ih =>
    obtain ⟨row, ⟨targets, sizes⟩, rules⟩ := ih
    dsimp only at targets sizes
    have pos : 0 < old giver := by have := moved giver second; grind
    obtain ⟨given, mem, color⟩ := exists_of_sum_pos (sizes giver second ▸ pos)
    let painted a := if a = given then taker else row a
    have := fewest_paint (W := W) (old := row) (new := painted) 0 given taker (by simp [painted])
    refine ⟨painted, ⟨by grind, fun t lt => ?_⟩, by omega⟩
    have total : ∑ a < 2 ^ W, (⟦painted a = t⟧ + if given = a then ⟦giver = t⟧ else 0) =
        ∑ a < 2 ^ W, (⟦row a = t⟧ + if given = a then ⟦taker = t⟧ else 0) :=
      sum_congr fun a _ => by clear sizes targets moved; grind
    simp only [sum_add, sum_range_ite_eq, List.mem_range.1 mem, if_true, sizes t lt] at total
    have := moved t lt
    dsimp only
    omega

theorem length_bitMatcher {P : Partition} (full : P.Full) :
    (bitMatcher P.k P.W P.part).length = P.lambda := by
  apply Nat.le_antisymm
  · obtain ⟨T, ⟨row, gives, splits⟩, length⟩ := full.exists_smallest
    obtain ⟨χ, rfl, passes, le⟩ := coloring_of_table gives
    have := bitMatcher_le full (passes.zeroes splits).settles
    rw [length_transactions] at this
    omega
  · obtain ⟨row, splits, rules⟩ := (built_bitMatcher full).row
    exact Nat.le_trans (P.lambda_le_fewest splits) rules

theorem Partition.Full.built {P : Partition} (full : P.Full) : Built P.k P.W P.part P.lambda :=
  length_bitMatcher full ▸ built_bitMatcher full

theorem Settles.lambda_le {P : Partition} {s : List Transaction} (settles : Settles P s)
    (full : P.Full) : P.lambda ≤ s.length :=
  length_bitMatcher full ▸ bitMatcher_le full settles

theorem shortest_iff {P : Partition} {s : List Transaction} (full : P.Full) :
    Shortest P s ↔ Zeroes P s ∧ s.length ≤ P.lambda :=
  ⟨fun ⟨zeroes, least⟩ => ⟨zeroes, length_bitMatcher full ▸ least _ (bitMatcher_zeroes full)⟩,
    fun ⟨zeroes, le⟩ => ⟨zeroes, fun _ other => Nat.le_trans le (other.settles.lambda_le full)⟩⟩

theorem algorithm1 : Algorithm1 := fun _ full =>
  have length := length_bitMatcher full
  ⟨(shortest_iff full).2 ⟨bitMatcher_zeroes full, Nat.le_of_eq length⟩, length,
    length ▸ full.exists_smallest⟩

end Tcam
