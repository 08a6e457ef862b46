import Tcam.MiddleThird

/-!
# The nodes that an interval of ranges pays for

A node is a *fork* if a range starts in each of its halves. There are fewer forks than ranges. An
interval *pays* for a node that has the start of a range in its middle third, unless the node is a
fork or has an end of the interval there. Joining two intervals adds only the nodes of the point
where they meet. An interval pays for no node that is six times as long as its ranges.
-/

namespace Tcam

open Classical

abbrev Ranges := List (Nat × Nat)

def span (ranges : Ranges) : Nat := ∑ r ∈ ranges, r.2

/-- Where each range starts, if the first starts at `start`. -/
def starts : Ranges → (start : Nat) → List Nat
  | [], _ => []
  | r :: rest, start => start :: starts rest (start + r.2)

variable {ranges first second : Ranges} {start W l : Nat}

@[simp] theorem span_nil : span [] = 0 := rfl

@[simp] theorem span_cons {r : Nat × Nat} : span (r :: ranges) = r.2 + span ranges := rfl

theorem span_append : span (first ++ second) = span first + span second := sum_append

theorem length_starts : (starts ranges start).length = ranges.length := by
  induction ranges generalizing start <;> simp [starts, *]

theorem starts_append :
    starts (first ++ second) start = starts first start ++ starts second (start + span first) := by
  induction first generalizing start <;> simp [starts, Nat.add_assoc, *]

theorem starts_bounds {x : Nat} (mem : x ∈ starts ranges start) :
    start ≤ x ∧ x ≤ start + span ranges := by
  induction ranges generalizing start <;> grind [starts, span_cons]

theorem start_of_change {x : Nat} (inside : x < span ranges)
    (change : x = 0 ∨ sideBySide ranges (x - 1) ≠ sideBySide ranges x) :
    start + x ∈ starts ranges start := by
  induction ranges generalizing start x with
  | nil => simp at inside
  | cons r rest ih =>
    by_cases zero : x = 0
    · simp [starts, zero]
    simp only [sideBySide, span_cons] at change inside
    have : r.2 ≤ x := by grind
    have := ih (start := start + r.2) (x := x - r.2) (by omega) (by
      rw [show x - r.2 - 1 = x - 1 - r.2 by omega]
      grind)
    exact List.mem_cons_of_mem _
      (by rwa [show start + r.2 + (x - r.2) = start + x by omega] at this)

theorem start_nearby {most a : Nat} (short : ∀ r ∈ ranges, r.2 ≤ most) (low : start ≤ a)
    (high : a < start + span ranges) : ∃ x ∈ starts ranges start, x ≤ a ∧ a < x + most := by
  induction ranges generalizing start with
  | nil => simp at high; omega
  | cons r rest ih =>
    rw [List.forall_mem_cons] at short
    by_cases here : a < start + r.2
    · exact ⟨start, List.mem_cons_self, low, by omega⟩
    · obtain ⟨x, mem, near⟩ := ih (start := start + r.2) short.2 (by omega) (by simp at high; omega)
      exact ⟨x, List.mem_cons_of_mem _ mem, near⟩

def Occupied (points : List Nat) (l i : Nat) : Prop := ∃ x ∈ points, x / 2 ^ l = i

/-- The node `(l + 1, i)` has a point in each half. -/
def Fork (points : List Nat) (l i : Nat) : Prop :=
  Occupied points l (2 * i) ∧ Occupied points l (2 * i + 1)

noncomputable def forks (points : List Nat) (W l : Nat) : Nat :=
  ∑ i < 2 ^ (W - (l + 1)), ⟦Fork points l i⟧

theorem forks_lt {points : List Nat} (zero : 0 ∈ points) :
    ∑ l < W, forks points W l < points.length := by
  let occupied l := ∑ i < 2 ^ (W - l), ⟦Occupied points l i⟧
  have levels : ∀ n ≤ W, occupied n + ∑ l < n, forks points W l ≤ points.length := by
    intro n
    induction n with
    | zero =>
      exact fun _ => sum_le_length points (· / 2 ^ 0 = ·) List.nodup_range (fun _ _ h => h)
        (by omega)
    | succ n ih =>
      intro lt
      have : occupied (n + 1) + forks points W n ≤ occupied n := by
        simp only [occupied, forks]
        rw [two_pow_sub_succ lt, sum_range_double, ← sum_add]
        refine sum_range_le fun i _ => ?_
        have : Occupied points (n + 1) i → Occupied points n (2 * i) ∨
            Occupied points n (2 * i + 1) :=
          fun ⟨x, mem, node⟩ => by
            rw [div_two_pow_succ] at node
            exact (by omega : x / 2 ^ n = 2 * i ∨ x / 2 ^ n = 2 * i + 1).imp (⟨x, mem, ·⟩)
              (⟨x, mem, ·⟩)
        clear ih
        grind [Fork]
      have := ih (by omega)
      rw [sum_range_succ]
      omega
  have root : occupied W = 1 := by simp [occupied, show Occupied points W 0 from ⟨0, zero, by simp⟩]
  have := levels W (Nat.le_refl _)
  omega

def Pays (ranges : Ranges) (start l i : Nat) : Prop :=
  (∃ x ∈ starts ranges start, InMiddle (l + 1) i x) ∧ ¬InMiddle (l + 1) i start ∧
    ¬InMiddle (l + 1) i (start + span ranges) ∧ ¬Fork (starts ranges start) l i

/-- The nodes of the level `l + 1` that an interval pays for. -/
noncomputable def paid (W l : Nat) (ranges : Ranges) (start : Nat) : Nat :=
  ∑ i < 2 ^ (W - (l + 1)), ⟦Pays ranges start l i⟧

theorem paid_single {r : Nat × Nat} : paid W l [r] start = 0 :=
  sum_eq_zero fun i _ => if_neg (by grind [Pays, starts])

theorem paid_append (meet : Nat) (joined : start + span first = meet) :
    paid W l (first ++ second) start ≤
      paid W l first start + paid W l second meet + ⟦Middle (l + 1) meet⟧ := by
  have point : ∑ i < 2 ^ (W - (l + 1)), ⟦InMiddle (l + 1) i meet⟧ ≤ ⟦Middle (l + 1) meet⟧ := by
    split
    · exact sum_le_one List.nodup_range fun i _ j _ hi hj => hi.node.symm.trans hj.node
    · exact Nat.le_of_eq (sum_eq_zero fun i _ => if_neg fun h => ‹¬_› (middle_iff.2 ⟨i, h⟩))
  refine Nat.le_trans ?_ (Nat.add_le_add_left point _)
  simp only [paid, ← sum_add]
  refine sum_range_le fun i _ => ?_
  suffices Pays (first ++ second) start l i →
    Pays first start l i ∨ Pays second meet l i ∨ InMiddle (l + 1) i meet by grind
  simp only [Pays, starts_append, span_append, ← Nat.add_assoc, joined]
  rintro ⟨⟨x, mem, middle⟩, left, right, noFork⟩
  by_cases here : InMiddle (l + 1) i meet
  · simp [here]
  have part {points} (sub : points ⊆ starts first start ++ starts second meet) : ¬Fork points l i :=
    fun ⟨⟨a, ha, low⟩, ⟨b, hb, high⟩⟩ => noFork ⟨⟨a, sub ha, low⟩, ⟨b, sub hb, high⟩⟩
  rcases List.mem_append.1 mem with mem | mem
  · exact .inl ⟨⟨x, mem, middle⟩, left, here, part (by simp)⟩
  · exact .inr (.inl ⟨⟨x, mem, middle⟩, here, right, part (by simp)⟩)

theorem paid_cons {r : Nat × Nat} (meet : Nat) (joined : start + r.2 = meet) :
    paid W l (r :: ranges) start ≤ paid W l ranges meet + ⟦Middle (l + 1) meet⟧ := by
  simpa [paid_single] using paid_append (W := W) (l := l) (first := [r])
    (second := ranges) meet joined

theorem paid_short {most : Nat} (short : ∀ r ∈ ranges, r.2 ≤ most)
    (large : 6 * most < 2 ^ (l + 1)) :
    paid W l ranges start = 0 := by
  refine sum_eq_zero fun i _ => if_neg ?_
  rintro ⟨⟨x, mem, middle⟩, left, right, noFork⟩
  have := starts_bounds mem
  simp only [InMiddle, Nat.pow_succ', Nat.add_mul, Nat.mul_assoc, Nat.mul_left_comm i]
    at middle left right
  simp only [Fork, Occupied, div_two_pow_eq, Nat.add_mul, Nat.mul_assoc] at noFork
  obtain ⟨a, inLeft, _⟩ := start_nearby (start := start) (a := 2 * (i * 2 ^ l) + 2 ^ l - 1) short
    (by omega) (by omega)
  obtain ⟨b, inRight, _⟩ :=
    start_nearby (start := start) (a := 2 * (i * 2 ^ l) + 2 ^ l - 1 + most) short
    (by omega) (by omega)
  exact noFork ⟨⟨a, inLeft, by omega⟩, ⟨b, inRight, by omega⟩⟩

/-- A row needs a rule for each range, and one for each node that it pays for. -/
theorem fewest_le_paid (full : span ranges = 2 ^ W) :
    fewest W (sideBySide ranges) ≤ ranges.length + ∑ l < W, paid W l ranges 0 := by
  have fewer := forks_lt (W := W) <|
    start_of_change (ranges := ranges) (start := 0) (x := 0) (full ▸ Nat.two_pow_pos W) (.inl rfl)
  have each : ∀ l < W, thirds W (sideBySide ranges) l ≤
      paid W l ranges 0 + forks (starts ranges 0) W l := by
    intro l lt
    simp only [paid, forks, ← sum_add]
    refine sum_range_le fun i inside => ?_
    split
    · obtain ⟨x, change, middle⟩ := ‹∃ _, _›
      have mem := start_of_change (ranges := ranges) (start := 0) (full ▸ middle.lt lt inside)
        (.inr change)
      rw [Nat.zero_add] at mem
      by_cases fork : Fork (starts ranges 0) l i
      · simp [fork]
      · have pays : Pays ranges 0 l i :=
          ⟨⟨x, mem, middle⟩, by simp [InMiddle], fun h => by have := h.lt lt inside; omega, fork⟩
        simp [pays]
    · omega
  have all := sum_range_le each
  have := fewest_le_thirds W (sideBySide ranges)
  rw [sum_add] at all
  rw [length_starts] at fewer
  lia

end Tcam
