import Tcam.Heap.Crossings
import Tcam.Heap.Tree

/-!
# The interval of a subtree

By induction on the heap, a subtree's interval gives each of its nodes that node's part, in one
range more than it has gaps. It pays for the intervals of the children, and for the boundaries of
its root. At a level that divides the round points, such a boundary is in a middle third only if a
child's total is.
-/

namespace Tcam

open Classical

theorem roundest_spec {low high : Nat} (le : low ≤ high) :
    low ≤ roundest low high ∧ roundest low high ≤ high ∧
      ∀ j, low + 2 ^ j ≤ high + 1 → 2 ^ j ∣ roundest low high := by
  fun_induction roundest low high with
  | case1 low high room ih =>
    obtain ⟨_, _, divides⟩ := ih room.2
    refine ⟨by omega, by omega, fun | 0, _ => Nat.one_dvd _ | j + 1, _ => ?_⟩
    rw [Nat.pow_succ']
    exact Nat.mul_dvd_mul_left 2 (divides j (by omega))
  | case2 low high _ =>
    refine ⟨by omega, le, fun | 0, _ => Nat.one_dvd _ | j + 1, _ => ?_⟩
    have := Nat.two_pow_pos j
    simp [show low = 0 by omega]

private theorem roundest_within (low share : Nat) :
    low ≤ roundest low (low + share) ∧ roundest low (low + share) ≤ low + share :=
  have spec := roundest_spec (Nat.le_add_right low share)
  ⟨spec.1, spec.2.1⟩

/-- The three boundaries of a gap. -/
private theorem middle_gap (low share l : Nat) :
    let c := roundest low (low + share)
    let rough := ⟦share + 1 < 2 ^ l⟧
    ⟦Middle l c⟧ ≤ rough ∧ (∀ size : Nat, ⟦Middle l (c + size : Nat)⟧ ≤ rough + ⟦Middle l size⟧) ∧
      ∀ x size : Nat, x + size = c → ⟦Middle l x⟧ ≤ rough + ⟦Middle l size⟧ := by
  intro c rough
  by_cases small : share + 1 < 2 ^ l
  · simp only [rough, if_pos small]
    grind
  have round : (2 : Int) ^ l ∣ c := by
    exact_mod_cast (roundest_spec (Nat.le_add_right low share)).2.2 l (by omega)
  refine ⟨by simp [not_middle_of_dvd round], fun size => ?_, fun x size before => ?_⟩ <;> split <;>
    try omega
  · have : Middle l size :=
      Middle.shift ‹_› (by rwa [← Int.dvd_neg, show -(size - (c + size : Nat) : Int) = c by omega])
    simp [this]
  · have : Middle l size := (Middle.neg ‹_›).shift (by rwa [show (size - -x : Int) = c by omega])
    simp [this]

section Gaps

variable {subtree : Nat → Nat → Ranges} {size : Nat → Nat} {v share start own : Nat} {cs : List Nat}

private theorem fillGaps_sizes (weight amount : Nat → Nat)
    (below : ∀ c ∈ cs, ∀ start, ∑ r ∈ subtree c start, weight r.1 * r.2 = amount c)
    (enough : (cs.length + 1) / 2 * share ≤ own) :
    ∑ r ∈ fillGaps subtree size v share cs start own, weight r.1 * r.2 =
    weight v * own + sum cs amount := by
  fun_induction fillGaps subtree size v share cs start own with
  | case1 => simp
  | case2 b start own c =>
    have := roundest_within start share
    have : c - start ≤ own := by simp at enough; omega
    have := Nat.mul_le_mul_left (weight v) this
    simp only [sum_cons, sum_append, sum_nil, below b (by simp), Nat.mul_sub _ own]
    omega
  | case3 a b rest start own c before ih =>
    have := roundest_within (start + size a) share
    rw [show ((a :: b :: rest).length + 1) / 2 =
      (rest.length + 1) / 2 + 1 by simp; omega, Nat.succ_mul] at enough
    have := Nat.mul_le_mul_left (weight v) (show before ≤ own by omega)
    simp only [sum_cons, sum_append, below a (by simp), below b (by simp),
      ih (fun c mem => below c (by simp [mem])) (by omega), Nat.mul_sub _ own]
    omega

private theorem fillGaps_count (weight amount : Nat → Nat)
    (below : ∀ c ∈ cs, ∀ start, ∑ r ∈ subtree c start, weight r.1 = amount c) :
    ∑ r ∈ fillGaps subtree size v share cs start own, weight r.1 =
      weight v * ((cs.length + 1) / 2 + 1) + sum cs amount := by
  fun_induction fillGaps subtree size v share cs start own with
  | case1 => simp
  | case2 b => simp [below b (by simp)]; omega
  | case3 a b rest start own c before ih =>
    rw [show ((a :: b :: rest).length + 1) / 2 = (rest.length + 1) / 2 + 1 by simp; omega]
    simp only [sum_cons, sum_append, below a (by simp), below b (by simp),
      ih fun c mem => below c (by simp [mem]), Nat.mul_succ]
    omega

private theorem fillGaps_all (good : Nat × Nat → Prop) (mine : ∀ n ≤ max share own, good (v, n))
    (below : ∀ c ∈ cs, ∀ start, ∀ r ∈ subtree c start, good r) :
    ∀ r ∈ fillGaps subtree size v share cs start own, good r := by
  fun_induction fillGaps subtree size v share cs start own with
  | case1 _ own => simpa using mine own (by omega)
  | case2 b start own c =>
    have := roundest_within start share
    simp only [List.forall_mem_cons, List.forall_mem_append]
    exact ⟨mine _ (by omega), below b (by simp) _, mine _ (by omega), by simp⟩
  | case3 a b rest start own c before ih =>
    have := roundest_within (start + size a) share
    simp only [List.forall_mem_cons, List.forall_mem_append]
    exact ⟨mine _ (by omega), below a (by simp) _, below b (by simp) _,
      ih (fun n _ => mine n (by omega)) fun c mem => below c (by simp [mem])⟩

private theorem fillGaps_paid {W l : Nat} (amount : Nat → Nat)
    (below : ∀ c ∈ cs, ∀ start, span (subtree c start) = size c ∧
      paid W l (subtree c start) start ≤ amount c) :
    paid W l (fillGaps subtree size v share cs start own) start ≤
      ∑ c ∈ cs, ⟦Middle (l + 1) (size c)⟧ +
        (cs.length + (cs.length + 1) / 2) * ⟦share + 1 < 2 ^ (l + 1)⟧ + sum cs amount := by
  fun_induction fillGaps subtree size v share cs start own with
  | case1 => simp [paid_single]
  | case2 b start own c =>
    have := roundest_within start share
    obtain ⟨round, after, -⟩ := middle_gap start share (l + 1)
    obtain ⟨length, inner⟩ := below b (by simp) c
    have after := after (size b)
    have := paid_cons (W := W) (l := l) (start := start) (r := (v, c - start))
      (ranges := subtree b c ++ [(v, own - (c - start))]) c (by omega)
    have right := paid_append (W := W) (l := l) (start := c) (second := [(v, own - (c - start))]) _
      (congrArg _ length)
    rw [paid_single] at right
    simp only [sum_cons, sum_nil, List.length_singleton, c] at *
    omega
  | case3 a b rest start own c before ih =>
    have := roundest_within (start + size a) share
    obtain ⟨round, after, earlier⟩ := middle_gap (start + size a) share (l + 1)
    obtain ⟨leftLength, left⟩ := below a (by simp) (start + before)
    obtain ⟨rightLength, right⟩ := below b (by simp) c
    have after := after (size b)
    have earlier := earlier (start + before) (size a) (by omega)
    have ih := ih fun c mem => below c (by simp [mem])
    generalize fillGaps subtree size v share rest _ _ = tail at ih
    have := paid_cons (W := W) (l := l) (start := start) (r := (v, before))
      (ranges := subtree a (start + before) ++ (subtree b c ++ tail)) (start + before) rfl
    have := paid_append (W := W) (l := l) (start := start + before)
      (first := subtree a (start + before))
      (second := subtree b c ++ tail) c (by omega)
    have := paid_append (W := W) (l := l) (start := c) (second := tail) _ (congrArg _ rightLength)
    rw [show (a :: b :: rest).length + ((a :: b :: rest).length + 1) / 2 =
      rest.length + (rest.length + 1) / 2 + 3 by simp; omega, Nat.add_mul _ 3]
    simp only [sum_cons, c] at *
    omega

end Gaps

variable {k g height v start : Nat} {part : Nat → Nat}

/-- Induction over the subtrees that `layOut` has the height for. -/
private theorem subtree_induction {motive : Nat → Nat → Prop} (width : Nat)
    (node : ∀ height v, v < k →
      (∀ c ∈ children k width v, c < k ∧ k ≤ c + height ∧ motive height c) →
      motive (height + 1) v) (lt : v < k) (tall : k ≤ v + height) : motive height v := by
  induction height generalizing v with
  | zero => omega
  | succ height ih =>
    refine node _ _ lt fun c mem => ?_
    have := child_bounds mem
    exact ⟨by omega, by omega, ih (by omega) (by omega)⟩

theorem layOut_sizes {width : Nat} (weight : Nat → Nat) (lt : v < k) (tall : k ≤ v + height) :
    ∀ start, ∑ r ∈ layOut k width part height v start, weight r.1 * r.2 =
      total k width (fun v => weight v * part v) v := by
  refine subtree_induction
    (motive := fun height v => ∀ start, ∑ r ∈ layOut k width part height v start,
    weight r.1 * r.2 = total k width (fun v => weight v * part v) v) width
      (fun height v _ ih start => ?_) lt tall
  rw [total_eq]
  exact fillGaps_sizes weight _ (fun c mem => (ih c mem).2.2) (Nat.mul_div_le ..)

theorem layOut_count {width : Nat} (weight : Nat → Nat) (lt : v < k) (tall : k ≤ v + height) :
    ∀ start, ∑ r ∈ layOut k width part height v start, weight r.1 =
      total k width (fun v => weight v * (gaps k width v + 1)) v := by
  refine subtree_induction
    (motive := fun height v => ∀ start, ∑ r ∈ layOut k width part height v start,
    weight r.1 = total k width (fun v => weight v * (gaps k width v + 1)) v) width
    (fun height v _ ih start => ?_) lt tall
  rw [total_eq]
  exact fillGaps_count weight _ fun c mem => (ih c mem).2.2

theorem layOut_short {width : Nat} (sorted : ∀ u c, u < c → c < k → part c ≤ part u) (lt : v < k) :
    ∀ r ∈ layOut k width part height v start, r.1 < k ∧ r.2 ≤ part v := by
  induction height generalizing v start with
  | zero => simp [layOut]
  | succ height ih =>
    have := Nat.div_le_self (part v) (gaps k width v)
    refine fillGaps_all _ (fun n _ => ⟨lt, by omega⟩) fun c child start r mem => ?_
    obtain ⟨later, inside⟩ := child_bounds child
    exact (ih inside r mem).imp_right (Nat.le_trans · (sorted v c later inside))

/-- The level is too high for the round points of a target with `p` addresses, and too low for
forks. -/
def Awkward (g p l : Nat) : Prop := p / g + 1 < 2 ^ l ∧ 2 ^ l ≤ 6 * p

/-- What the boundaries of the node `v` pay at the level `l`. -/
noncomputable def charge (k g : Nat) (part : Nat → Nat) (l v : Nat) : Nat :=
  ∑ c ∈ children k (2 * g) v, ⟦Middle l (total k (2 * g) part c)⟧ +
    ((children k (2 * g) v).length + gaps k (2 * g) v) * ⟦Awkward g (part v) l⟧

theorem layOut_paid (W l : Nat) (sorted : ∀ u c, u < c → c < k → part c ≤ part u) (lt : v < k)
    (tall : k ≤ v + height) : ∀ start,
    paid W l (layOut k (2 * g) part height v start) start ≤
    total k (2 * g) (charge k g part (l + 1)) v := by
  refine subtree_induction (motive := fun height v => ∀ start,
    paid W l (layOut k (2 * g) part height v start) start ≤
      total k (2 * g) (charge k g part (l + 1)) v)
    (2 * g) (fun height v lt ih start => ?_) lt tall
  by_cases large : 6 * part v < 2 ^ (l + 1)
  · rw [paid_short (fun r mem => (layOut_short sorted lt r mem).2) large]
    exact Nat.zero_le _
  rw [total_eq]
  refine Nat.le_trans (fillGaps_paid _ fun c mem start => ⟨?_, (ih c mem).2.2 start⟩) ?_
  · simpa [span] using layOut_sizes (width := 2 * g) (part := part) (fun _ => 1)
      (ih c mem).1 (ih c mem).2.1 start
  refine Nat.add_le_add_right (Nat.add_le_add_left ?_ _) _
  by_cases leaf : (children k (2 * g) v).length = 0
  · simp [leaf]
  have := Nat.div_le_div_left (a := part v) (gaps_le k g v) (by unfold gaps; omega)
  refine Nat.mul_le_mul_left _ ?_
  split
  · simp [show Awkward g (part v) (l + 1) from ⟨by omega, by omega⟩]
  · omega

end Tcam
