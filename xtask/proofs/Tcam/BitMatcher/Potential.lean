import Tcam.BitMatcher.Level

/-!
# No sequence is shorter than Bit Matcher's

The proof is by duality. We build a function `V` on amounts, such that no transaction changes the
sum of `V` over all targets by more than one unit. On the partition itself, that sum is one unit for
each of Bit Matcher's transactions between targets.

`V` is built from the top level down. An even amount costs what its half costs one level up. An odd
one costs half a unit more, and rounds to the cheaper side, where rounding down is charged a price
that rounding up earns. The cost of one more address falls with the reversed bits of an amount, so
at the price of the median, exactly Bit Matcher's senders prefer to round down.
-/

namespace Tcam

/-- A potential for `W` levels, in which a transaction is worth `2 * scale`. -/
structure Potential (W : Nat) (V : Int → Int) (scale : Int) : Prop where
  pos : 0 < scale
  zero : V 0 = 0
  periodic : ∀ y, V (y - 2 ^ W) = V y
  step : ∀ (l : Nat) y z, (V (y + 2 ^ l) - V y) - (V (z + 2 ^ l) - V z) ≤ 2 * scale
  falls : ∀ u v : Nat, mirror W u ≤ mirror W v → V (v + 1) - V v ≤ V (u + 1) - V u

/-- The potential one level further down. Its scale is twice as large, to keep it whole. -/
def descend (V : Int → Int) (scale price y : Int) : Int :=
  if y % 2 = 0 then 2 * V (y / 2)
  else 2 * scale + min (price + 2 * V (y / 2)) (2 * V (y / 2 + 1) - price)

variable {W : Nat} {V : Int → Int} {scale : Int}

private theorem descend_succ (price y : Int) :
    descend V scale price (y + 1) - descend V scale price y =
      let slope := V (y / 2 + 1) - V (y / 2)
      if y % 2 = 0 then 2 * scale + min price (2 * slope - price)
      else max price (2 * slope - price) - 2 * scale := by
  rcases (by omega : y % 2 = 0 ∨ y % 2 = 1) with parity | parity
  · simp only [descend, show (y + 1) / 2 = y / 2 by omega]
    omega
  · simp only [descend, show (y + 1) / 2 = y / 2 + 1 by omega]
    omega

private theorem descend_add_even (price y d : Int) : descend V scale price (y + d * 2) =
    descend (fun x => V (x + d)) scale price y := by
  simp only [descend, show (y + d * 2) / 2 = y / 2 + d by omega, Int.add_right_comm _ d 1,
    show (y + d * 2) % 2 = y % 2 by omega]

theorem Potential.descend (potential : Potential W V scale) (median : Int) :
    Potential (W + 1) (descend V scale (V (median + 1) - V median)) (2 * scale) := by
  have pos := potential.pos
  have slopes := potential.step 0
  simp only [Int.pow_zero] at slopes
  refine ⟨by omega, by simp [Tcam.descend, potential.zero], fun y => ?_, fun l y z => ?_, ?_⟩
  · rw [show y - 2 ^ (W + 1) = y + -2 ^ W * 2 by omega, descend_add_even]
    simp only [← Int.sub_eq_add_neg, potential.periodic]
  · cases l with
    | zero =>
      have := slopes (y / 2) median
      have := slopes median (z / 2)
      simp only [Int.pow_zero, descend_succ]
      omega
    | succ l =>
      have := potential.step l (y / 2) (z / 2)
      have := potential.step l (y / 2 + 1) (z / 2)
      have := potential.step l (y / 2) (z / 2 + 1)
      have := potential.step l (y / 2 + 1) (z / 2 + 1)
      rw [Int.pow_succ, descend_add_even, descend_add_even]
      simp only [Tcam.descend]
      omega
  · intro u v le
    obtain ⟨bits, rest⟩ := mirror_le_succ le
    have falls := fun same => potential.falls _ _ (rest same)
    have := slopes (v / 2) median
    have := slopes median (u / 2)
    have := slopes (v / 2) (u / 2)
    simp only [Int.natCast_ediv, Int.cast_ofNat_Int] at falls
    simp only [descend_succ]
    clear rest le
    omega

/-- Some receiver ranks lowest among the receivers. -/
private theorem exists_median {k w : Nat} {part : Nat → Nat} {pairs : List (Nat × Nat)}
    (matching : Matching k w part pairs) : ∃ median, ∀ p ∈ pairs,
      mirror w (part p.1 / 2) ≤ mirror w median ∧ mirror w median ≤ mirror w (part p.2 / 2) := by
  cases pairs with
  | nil => simp
  | cons first rest =>
    let isRank n := ∃ q ∈ first :: rest, mirror w (part q.2 / 2) = n
    obtain ⟨q, mem, lowest⟩ := (least_spec (p := isRank) ⟨first, by simp, rfl⟩).1
    exact ⟨part q.2 / 2, fun p hp =>
      ⟨matching.ranked p hp q mem, lowest ▸ (least_spec (p := isRank) ⟨p, hp, rfl⟩).2⟩⟩

theorem exists_potential {k : Nat} (W : Nat) (part : Nat → Nat) (full : ∑ t < k, part t = 2 ^ W) :
    ∃ V scale, Potential W V scale ∧
      ∑ t < k, V (part t) = 2 * scale * ((bitMatcher k W part).length - 1) := by
  refine bitMatcher_induction (motive := fun W part s => ∃ V scale, Potential W V scale ∧
    ∑ t < k, V (part t) = 2 * scale * (s.length - 1)) ?_ ?_ W part full
  · intro _ _ _ _
    exact ⟨fun _ => 0, 1, by constructor <;> simp, by simp⟩
  · intro w part pairs higher matching ⟨V, scale, potential, total⟩
    obtain ⟨median, ranks⟩ := exists_median matching
    refine ⟨_, _, potential.descend median, ?_⟩
    generalize hprice : V (median + 1) - V median = price
    have each : ∀ t < k, descend V scale price (part t) = 2 * V (halves part pairs t) +
        ((2 * scale + price) * sends pairs t + (2 * scale - price) * receives pairs t) := by
      intro t lt
      have once := matching.once t lt
      have down (pos : 0 < sends pairs t) := potential.falls (part t / 2) median (by
        obtain ⟨p, mem, same⟩ := List.countP_pos_iff.1 pos
        exact of_decide_eq_true same ▸ (ranks p mem).1)
      have up (pos : 0 < receives pairs t) := potential.falls median (part t / 2) (by
        obtain ⟨p, mem, same⟩ := List.countP_pos_iff.1 pos
        exact of_decide_eq_true same ▸ (ranks p mem).2)
      unfold descend halves
      generalize sends pairs t = sent, receives pairs t = received at once down up
      obtain ⟨rfl, rfl⟩ | ⟨rfl, rfl⟩ | ⟨rfl, rfl⟩ :
          sent = 0 ∧ received = 0 ∨ sent = 1 ∧ received = 0 ∨ sent = 0 ∧ received = 1 := by omega
      all_goals simp at down up ⊢; omega
    rw [sum_range_congr each]
    simp only [sum_add, sum_mul_left, ← cast_sum, matching.sum_sends, total, singles,
      List.length_append, List.length_map, length_raise]
    grind

/-- Each transaction between two different targets adds at most one unit. -/
theorem Potential.sum_sent_le (potential : Potential W V scale) {k : Nat} {s : List Transaction}
    (among : Among k s) :
    ∑ t < k, V (sent s t) ≤ 2 * scale * s.countP fun x => x.sender ≠ x.receiver := by
  induction s with
  | nil => simp [potential.zero]
  | cons x s ih =>
    have ih := ih fun y mem => among y (by simp [mem])
    obtain ⟨sender, receiver⟩ := among x (by simp)
    by_cases same : x.sender = x.receiver
    · simpa [sent_cons, same] using ih
    · have each : ∀ t < k, V (sent (x :: s) t) = V (sent s t) +
          ((if x.sender = t then V (sent s t + 2 ^ x.level) - V (sent s t) else 0) +
           (if x.receiver = t then V (sent s t - 2 ^ x.level) - V (sent s t) else 0)) := by
        intro t _
        rw [sent_cons]
        by_cases x.sender = t <;> by_cases x.receiver = t <;> grind
      have := potential.step x.level (sent s x.sender) (sent s x.receiver - 2 ^ x.level)
      rw [Int.sub_add_cancel] at this
      rw [sum_range_congr each, sum_add, sum_add, sum_range_ite_eq, sum_range_ite_eq,
        List.countP_cons_of_pos (by simpa)]
      grind

/-- Counting the unallocated addresses as those of `owner` adds up what the two send. -/
private theorem sent_relabel {k owner t : Nat} (lt : t < k) (s : List Transaction) :
    let label u := if u = k then owner else u
    sent (s.map fun x => ⟨label x.sender, x.level, label x.receiver⟩) t =
      sent s t + if owner = t then sent s k else 0 := by
  induction s with
  | nil => simp
  | cons x s ih =>
    simp only [List.map_cons, sent_cons] at ih ⊢
    rw [ih]
    clear ih
    grind (splits := 20)

/-- Some target trades with the unallocated addresses. If we count those as its own, that
transaction moves nothing, and the others still make all parts multiples of 2^W. -/
theorem bitMatcher_le {P : Partition} {s : List Transaction} (full : P.Full)
    (settles : Settles P s) :
    (bitMatcher P.k P.W P.part).length ≤ s.length := by
  have unallocated := settles.unallocated full
  obtain ⟨x, mem, crosses⟩ : ∃ x ∈ s, ¬(x.sender = P.k ↔ x.receiver = P.k) :=
    Classical.byContradiction fun none => by
      have := two_pow_pos_int P.W
      rw [sent, sum_eq_zero (by grind)] at unallocated
      omega
  have ends := settles.1 x mem
  generalize howner : min x.sender x.receiver = owner
  let label u := if u = P.k then owner else u
  let folded : List Transaction := s.map fun x => ⟨label x.sender, x.level, label x.receiver⟩
  have among : Among P.k folded := fun y hy => by
    obtain ⟨z, hz, rfl⟩ := List.mem_map.1 hy
    have := settles.1 z hz
    simp only [label]
    lia
  have fewer : (folded.countP fun x => x.sender ≠ x.receiver) < s.length := by
    rw [← show folded.length = s.length from List.length_map _, List.countP_eq_length_filter,
      List.length_filter_lt_length_iff_exists]
    exact ⟨_, List.mem_map_of_mem mem, by simp only [label, decide_eq_true_eq]; lia⟩
  obtain ⟨V, scale, potential, total⟩ := exists_potential P.W P.part full
  have bound := potential.sum_sent_le among
  rw [sum_range_congr (g := fun t => V (P.part t)), total] at bound
  · have := Int.le_of_mul_le_mul_left bound (by have := potential.pos; omega)
    omega
  · intro t lt
    rw [sent_relabel lt, settles.2 t lt, unallocated]
    split
    · exact potential.periodic _
    · simp

end Tcam
