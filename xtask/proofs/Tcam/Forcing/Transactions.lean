import Tcam.BitMatcher.Table

/-!
# Forced transactions (Lemma 5, Theorem 7 and Corollary 8)

Split a shortest sequence for the forced partition into its transactions of less than 8 addresses,
and the others. The small ones make the forced move, and besides move some blocks of 8. A target
needs two of them for each such block, where one transaction of 8 addresses would do. So they move
no block, and are the forced transaction alone. The others, divided by 8, are a shortest sequence
for the base, which gives the induction.
-/

namespace Tcam

/-- Amounts that sum to zero can be moved one address at a time. -/
theorem exists_single_moves {n : Nat} (size : Nat) (amount : Nat → Int)
    (balance : ∑ t < n, amount t = 0) (total : ∑ t < n, (amount t).natAbs = size) :
    ∃ s, Among n s ∧ 2 * s.length ≤ size ∧ ∀ t < n, sent s t = amount t := by
  induction size using Nat.strongRecOn generalizing amount with
  | ind size ih =>
    have signs : ∑ t < n, (amount t).toNat = ∑ t < n, (-amount t).toNat ∧
        ∑ t < n, (amount t).toNat + ∑ t < n, (-amount t).toNat = size := by
      have : ∑ t < n, (((amount t).toNat : Int) - (-amount t).toNat) = 0 :=
        (sum_congr (by omega)).trans balance
      rw [sum_sub, ← cast_sum, ← cast_sum] at this
      exact ⟨by omega, sum_add.symm.trans ((sum_congr (by omega)).trans total)⟩
    by_cases done : size = 0
    · refine ⟨[], by simp [Among], by simp, fun t lt => ?_⟩
      have := le_sum_range (fun t => (amount t).natAbs) lt
      rw [sent_nil]
      omega
    obtain ⟨i, first, more⟩ :=
      exists_of_sum_pos (xs := .range n) (f := fun t => (amount t).toNat) (by omega)
    obtain ⟨j, second, less⟩ :=
      exists_of_sum_pos (xs := .range n) (f := fun t => (-amount t).toNat) (by omega)
    rw [List.mem_range] at first second
    have smaller :
        ∑ t < n, ((amount t - (⟦i = t⟧ - ⟦j = t⟧)).natAbs + (⟦i = t⟧ + ⟦j = t⟧)) = size :=
      (sum_congr fun t _ => by split <;> split <;> subst_vars <;> omega).trans total
    simp only [sum_add, sum_range_ite_eq, first, second, if_true] at smaller
    obtain ⟨s, among, length, moves⟩ :=
      ih (size - 2) (by omega) (fun t => amount t - (⟦i = t⟧ - ⟦j = t⟧))
      (by simp [sum_sub, sum_range_ite_eq, first, second, balance]) (by omega)
    refine ⟨⟨i, 0, j⟩ :: s,
      List.forall_mem_cons.2 ⟨⟨first, second⟩, among⟩, by simp; omega, fun t lt => ?_⟩
    simp only [sent_cons, moves t lt]
    omega

variable {P : Partition} {pair : Nat × Nat} {s : List Transaction}

theorem force_part (valid : P.Valid) {t : Nat} (lt : t < P.k) :
    ((force pair P).part t : Int) = 8 * P.part t + (⟦pair.1 = t⟧ - ⟦pair.2 = t⟧) := by
  have := valid.2 t lt
  simp only [force]
  split <;> split <;> omega

theorem force_valid (valid : P.Valid) (isPair : P.IsPair pair) : (force pair P).Valid := by
  refine ⟨?_, fun t lt => ?_⟩
  · have total := sum_range_congr fun t (lt : t < P.k) => force_part (pair := pair) valid lt
    simp only [sum_add, sum_sub, sum_mul_left, sum_range_ite_eq, isPair.1, isPair.2.1, ← cast_sum]
      at total
    have : ∑ t < P.k, P.part t = _ := valid.1
    show ∑ t < P.k, _ = 2 ^ P.W * 2 * 2 * 2
    lia
  · have := valid.2 t lt
    simp only [force]
    split <;> split <;> omega

theorem force_lambda_le (valid : P.Valid) (isPair : P.IsPair pair) :
    (force pair P).lambda ≤ P.lambda + 1 := by
  obtain ⟨targets, amounts⟩ := bitMatcher_zeroes valid.1
  have zeroes :
      Zeroes (force pair P) (⟨pair.1, 0, pair.2⟩ :: raise 3 (bitMatcher P.k P.W P.part)) := by
    refine ⟨by grind [force, raise, Partition.IsPair], fun t lt => ?_⟩
    rw [sent_cons, sent_raise, amounts t lt, force_part valid lt]
    grind
  simpa [length_bitMatcher valid.1] using zeroes.settles.lambda_le (force_valid valid isPair).1

/-- Transactions of at most 4 addresses, of which one has a single address if their total is odd. -/
private theorem small_sent (small : ∀ x ∈ s, x.level < 3) (t : Nat) :
    (sent s t).natAbs + 3 * (sent s t % 2) ≤
    4 * (∑ x ∈ s, (⟦x.sender = t⟧ + ⟦x.receiver = t⟧) : Nat) := by
  induction s with
  | nil => simp
  | cons x s ih =>
    have ih := ih (by grind)
    have := small x (by simp)
    rw [sent_cons, sum_cons]
    obtain level | level | level : x.level = 0 ∨ x.level = 1 ∨ x.level = 2 := by omega
    all_goals
      rw [level]
      split <;> split <;> omega

/-- Small transactions that make the forced move need one more for each block that they move. -/
private theorem small_length {n i j : Nat} {blocks : Nat → Int} (among : Among n s)
    (small : ∀ x ∈ s, x.level < 3) (first : i < n) (second : j < n) (differ : i ≠ j)
    (amounts : ∀ t < n, sent s t = 8 * blocks t + (⟦i = t⟧ - ⟦j = t⟧)) :
    ∑ t < n, (blocks t).natAbs + 1 ≤ s.length := by
  have each : ∀ t < n, 2 * (blocks t).natAbs + (⟦i = t⟧ + ⟦j = t⟧) ≤
      ∑ x ∈ s, (⟦x.sender = t⟧ + ⟦x.receiver = t⟧) := fun t lt => by
    have := small_sent small t
    rw [amounts t lt] at this
    generalize (sum s _ : Nat) = degree at this
    split <;> split <;> simp only [*, if_true, if_false] at this <;> omega
  have total := sum_range_le each
  rw [sum_comm, sum_congr (xs := s) (g := fun _ => 2) fun x mem => by
    simp [sum_add, sum_range_ite_eq, among x mem]] at total
  simp only [sum_add, sum_mul_left, sum_range_ite_eq, first, second, if_true, sum_const] at total
  omega

private theorem exists_split (s : List Transaction) :
    ∃ small large, s.Perm (small ++ raise 3 large) ∧ ∀ x ∈ small, x.level < 3 := by
  induction s with
  | nil => exact ⟨[], [], .refl _, by simp⟩
  | cons x s ih =>
    obtain ⟨small, large, perm, levels⟩ := ih
    by_cases low : x.level < 3
    · exact ⟨x :: small, large, perm.cons x, by grind⟩
    · refine ⟨small, { x with level := x.level - 3 } :: large, ?_, levels⟩
      simp only [raise, List.map_cons, show x.level - 3 + 3 = x.level by omega]
      exact (perm.cons x).trans List.perm_middle.symm

theorem force_shortest (valid : P.Valid) (isPair : P.IsPair pair)
    (shortest : Shortest (force pair P) s) :
    ∃ large, Shortest P large ∧ s.Perm (⟨pair.1, 0, pair.2⟩ :: raise 3 large) := by
  have full := (force_valid valid isPair).1
  obtain ⟨zeroes, length⟩ := (shortest_iff full).1 shortest
  have upper := force_lambda_le valid isPair
  obtain ⟨first, second, differ⟩ := isPair
  obtain ⟨small, large, perm, levels⟩ := exists_split s
  have lengths : s.length = small.length + large.length := by simpa using perm.length_eq
  have ends x (mem : x ∈ small ++ raise 3 large) : x.sender < P.k ∧ x.receiver ≤ P.k :=
    zeroes.1 x (perm.mem_iff.2 mem)
  have largeEnds x (mem : x ∈ large) : x.sender < P.k ∧ x.receiver ≤ P.k :=
    ends { x with level := x.level + 3 } (List.mem_append_right _ (List.mem_map_of_mem mem))
  have smallAmong : Among (P.k + 1) small := fun x mem => by have := ends x (by simp [mem]); omega
  have largeAmong : Among (P.k + 1) large := fun x mem => by have := largeEnds x mem; omega
  -- The blocks of 8 addresses that the large transactions leave to the small ones.
  obtain ⟨blocks, left⟩ : ∃ blocks : Nat → Int, ∀ t,
    blocks t = (if t = P.k then -2 ^ P.W else (P.part t : Int)) - sent large t := ⟨_, fun _ => rfl⟩
  have amounts t (lt : t < P.k + 1) :
      sent small t = 8 * blocks t + (⟦pair.1 = t⟧ - ⟦pair.2 = t⟧) := by
    have both : sent s t = sent (small ++ raise 3 large) t := sum_perm perm
    rw [sent_append, sent_raise] at both
    by_cases last : t = P.k
    · have : sent s P.k = -(2 ^ P.W * 2 * 2 * 2) := zeroes.settles.unallocated full
      rw [left, if_pos last, if_neg (by omega), if_neg (by omega)]
      subst last
      omega
    · rw [zeroes.2 t (show t < P.k by omega), force_part valid (by omega)] at both
      rw [left, if_neg last]
      omega
  have lower := small_length smallAmong levels (by omega) (by omega) differ amounts
  have balance : ∑ t < P.k + 1, blocks t = 0 := by
    have := (sum_range_congr amounts).symm.trans smallAmong.sum_sent
    simp [sum_add, sum_sub, sum_mul_left, sum_range_ite_eq, Nat.lt_succ_of_lt, first, second]
      at this
    lia
  obtain ⟨moves, among, few, moved⟩ := exists_single_moves _ blocks balance rfl
  have settles : Settles P (moves ++ large) := ⟨List.forall_mem_append.2 ⟨among, largeAmong⟩,
    fun t lt => by rw [sent_append, moved t (by omega), left, if_neg (by omega)]; omega⟩
  have base := settles.lambda_le valid.1
  rw [List.length_append] at base
  have none t (lt : t < P.k + 1) : blocks t = 0 := by
    have := le_sum_range (fun t => (blocks t).natAbs) lt
    omega
  obtain ⟨x, rfl⟩ := List.length_eq_one_iff.1 (show small.length = 1 by omega)
  refine ⟨large, (shortest_iff valid.1).2 ⟨⟨largeEnds, fun t lt => ?_⟩, by omega⟩, ?_⟩
  · have := left t
    rw [none t (by omega), if_neg (by omega)] at this
    omega
  · suffices x = ⟨pair.1, 0, pair.2⟩ from this ▸ perm
    have sends := amounts pair.1 (by omega)
    have gets := amounts pair.2 (by omega)
    rw [none _ (by omega)] at sends gets
    obtain ⟨sender, level, receiver⟩ := x
    have := two_pow_pos_int level
    simp only [sent_cons, sent_nil, if_true, if_neg differ, if_neg (Ne.symm differ)] at sends gets
    have : sender = pair.1 ∧ (2 : Int) ^ level = 1 := by split at sends <;> split at sends <;> omega
    have : receiver = pair.2 := by split at gets <;> split at gets <;> omega
    cases level with
    | zero => simp only [*]
    | succ level => omega

theorem lemma5 : Lemma5 := fun _ _ _ valid isPair => ⟨force_valid valid isPair, fun _ shortest =>
  have ⟨_, _, perm⟩ := force_shortest valid isPair shortest
  perm.mem_iff.2 List.mem_cons_self⟩

theorem theorem7 : Theorem7 := by
  intro base pairs valid arePairs
  induction pairs with
  | nil => simpa using valid
  | cons pair rest ih =>
    obtain ⟨valid, k, W, remains, forced⟩ := ih fun p mem => arePairs p (by simp [mem])
    have isPair : (rest.foldr force base).IsPair pair := by
      simpa only [Partition.IsPair, k] using arePairs pair (by simp)
    have moves : (pair :: rest).mapIdx (fun m pair => (⟨pair.1, 3 * m, pair.2⟩ : Transaction)) =
        ⟨pair.1, 0, pair.2⟩ :: raise 3 (rest.mapIdx fun m pair => ⟨pair.1, 3 * m, pair.2⟩) := by
      rw [List.mapIdx_cons]
      congr 1
      exact List.ext_getElem (by simp) fun i _ _ => by simp [raise, Nat.mul_add]
    simp only [moves, List.foldr_cons, List.length_cons, Nat.mul_succ]
    refine ⟨force_valid valid isPair, k, congrArg (· + 3) W, fun t lt => ?_, fun s shortest => ?_⟩
    · rw [force_part valid lt, sent_cons, sent_raise, Int.pow_add, Int.mul_right_comm,
        ← remains t lt]
      dsimp only
      omega
    · obtain ⟨large, shortest, perm⟩ := force_shortest valid isPair shortest
      refine (perm.filter _).trans ?_
      simpa [raise, List.filter_map, Function.comp_def] using (forced large shortest).map _

theorem narrowest_valid {k : Nat} (pos : 0 < k) : (narrowest k).Valid := by
  refine ⟨?_, fun t _ => by simp only [narrowest]; split <;> omega⟩
  have upTo (ones n : Nat) : (∑ t < n, if t < ones then 1 else 2) = 2 * n - min n ones := by
    induction n with
    | zero => simp
    | succ n ih => rw [sum_range_succ, ih]; split <;> omega
  have := le_two_pow_ceilLg k
  have := two_pow_ceilLg_lt pos
  simp only [Partition.Full, narrowest, upTo]
  omega

theorem corollary8 : Corollary8 := by
  intro k pos
  unfold forcedClique
  generalize all : List.flatMap _ (List.range k) = pairs
  have mem {j i} : (j, i) ∈ pairs ↔ j < k ∧ i < j := by subst all; simp
  obtain ⟨valid, parts, -, remains, forced⟩ := theorem7 (narrowest k) pairs (narrowest_valid pos)
    fun (j, i) h => by have := mem.1 h; simp only [Partition.IsPair, narrowest]; omega
  refine ⟨valid, parts, fun s shortest j lt i earlier => ?_⟩
  obtain ⟨m, within, same⟩ := List.getElem_of_mem (mem.2 ⟨Nat.lt_of_lt_of_eq lt parts, earlier⟩)
  have perm := forced s shortest
  refine ⟨3 * pairs.length - 1, fun t lt => ?_, 3 * m, by omega, .inr ?_⟩
  · rw [List.filter_congr (q := (·.level < 3 * pairs.length)) (by simp; omega), sent, sum_perm perm,
      ← sent]
    have := remains t lt
    have := Int.mul_pos (two_pow_pos_int (3 * pairs.length))
      (Int.natCast_pos.2 ((narrowest_valid pos).2 t (Nat.lt_of_lt_of_eq lt parts)))
    omega
  · exact (List.mem_filter.1 (perm.mem_iff.2 (List.mem_mapIdx.2 ⟨m, within, by rw [same]⟩))).1

end Tcam
