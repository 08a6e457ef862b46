import Tcam.Statements.Paper

/-!
# Finite sums

Core Lean has few lemmas about sums, so this file has those that the proofs need. Most hold for both
`Nat` and `Int`.
-/

namespace Tcam

/-- The laws that `Nat` and `Int` share. -/
class Summable (β : Type) [Add β] [Mul β] [Zero β] : Prop where
  add_comm (a b : β) : a + b = b + a
  add_assoc (a b c : β) : a + b + c = a + (b + c)
  zero_add (a : β) : 0 + a = a
  mul_add (a b c : β) : a * (b + c) = a * b + a * c
  mul_zero (a : β) : a * 0 = 0

instance : Summable Nat := ⟨Nat.add_comm, Nat.add_assoc, Nat.zero_add, Nat.mul_add, Nat.mul_zero⟩
instance : Summable Int := ⟨Int.add_comm, Int.add_assoc, Int.zero_add, Int.mul_add, Int.mul_zero⟩

variable {α γ β : Type} {xs ys : List α}

section Plain
variable [Add β] [Zero β] {f g : α → β}

@[simp] theorem sum_nil : sum [] f = 0 := rfl

@[simp] theorem sum_cons {a : α} : sum (a :: xs) f = f a + sum xs f := rfl

theorem sum_congr (h : ∀ x ∈ xs, f x = g x) : sum xs f = sum xs g := by
  rw [sum, List.map_congr_left h, sum]

theorem sum_range_congr {n : Nat} {f g : Nat → β} (h : ∀ i < n, f i = g i) :
    ∑ i < n, f i = ∑ i < n, g i :=
  sum_congr fun i hi => h i (List.mem_range.1 hi)

@[simp] theorem sum_map {zs : List γ} {h : γ → α} : sum (zs.map h) f = ∑ z ∈ zs, f (h z) := by
  simp [sum, Function.comp_def]

theorem sum_range_succ_left {n : Nat} {f : Nat → β} :
    ∑ i < n + 1, f i = f 0 + ∑ i < n, f (i + 1) := by
  simp [List.range_succ_eq_map]

theorem sum_getD (default : α) : ∑ i < xs.length, f (xs.getD i default) = sum xs f := by
  induction xs with
  | nil => rfl
  | cons a xs ih => simp [sum_range_succ_left, ← ih]

theorem sum_getElem! [Inhabited α] : ∑ i < xs.length, f xs[i]! = sum xs f := by
  simp [← sum_getD (xs := xs) default]

end Plain

section Laws
variable [Add β] [Mul β] [Zero β] [Summable β] {f g : α → β}

private theorem add_zero (a : β) : a + 0 = a := by rw [Summable.add_comm, Summable.zero_add]

private theorem add_left_comm (a b c : β) : a + (b + c) = b + (a + c) := by
  rw [← Summable.add_assoc, Summable.add_comm a, Summable.add_assoc]

@[simp] theorem sum_append : sum (xs ++ ys) f = sum xs f + sum ys f := by
  induction xs <;> simp [*, Summable.zero_add, Summable.add_assoc]

theorem sum_range_succ {n : Nat} {f : Nat → β} : ∑ i < n + 1, f i = ∑ i < n, f i + f n := by
  simp [List.range_succ, add_zero]

theorem sum_range_add {n m : Nat} {f : Nat → β} :
    ∑ i < n + m, f i = ∑ i < n, f i + ∑ i < m, f (n + i) := by
  simp [List.range_add]

theorem sum_range_double {n : Nat} {f : Nat → β} :
    ∑ i < 2 * n, f i = ∑ i < n, (f (2 * i) + f (2 * i + 1)) := by
  induction n with
  | zero => rfl
  | succ n ih => rw [Nat.mul_succ, sum_range_succ, sum_range_succ, sum_range_succ, ih,
      Summable.add_assoc]

theorem sum_range_mul {n m : Nat} {f : Nat → β} :
    ∑ i < n * m, f i = ∑ i < n, ∑ j < m, f (i * m + j) := by
  induction n with
  | zero => simp
  | succ n ih => rw [Nat.succ_mul, sum_range_add, sum_range_succ, ih]

theorem sum_eq_zero (h : ∀ x ∈ xs, f x = 0) : sum xs f = 0 := by
  induction xs <;> simp_all [Summable.zero_add]

theorem sum_add : ∑ x ∈ xs, (f x + g x) = sum xs f + sum xs g := by
  induction xs with
  | nil => simp [Summable.zero_add]
  | cons a xs ih => simp only [sum_cons, ih, Summable.add_assoc, add_left_comm (g a)]

theorem sum_mul_left {c : β} : ∑ x ∈ xs, c * f x = c * sum xs f := by
  induction xs <;> simp [*, Summable.mul_zero, Summable.mul_add]

theorem sum_comm {zs : List γ} {f : α → γ → β} :
    ∑ x ∈ xs, ∑ z ∈ zs, f x z = ∑ z ∈ zs, ∑ x ∈ xs, f x z := by
  induction xs with
  | nil => exact (sum_eq_zero fun _ _ => rfl).symm
  | cons a xs ih => simp [sum_add, ih]

theorem sum_perm (h : xs.Perm ys) : sum xs f = sum ys f := by
  induction h with
  | nil => rfl
  | cons _ _ ih => simp [ih]
  | swap => exact add_left_comm ..
  | trans _ _ first second => exact first.trans second

@[simp] theorem sum_flatMap {zs : List γ} {h : γ → List α} :
    sum (zs.flatMap h) f = ∑ z ∈ zs, sum (h z) f := by
  induction zs <;> simp [*]

theorem sum_filter {p : α → Bool} : sum (xs.filter p) f = ∑ x ∈ xs, if p x then f x else 0 := by
  induction xs with
  | nil => rfl
  | cons a xs ih => cases h : p a <;> simp [h, ih, Summable.zero_add]

/-- A sum in which only the term `a` can differ from zero. -/
theorem sum_single (a : α) (distinct : xs.Nodup) (mem : a ∈ xs) (h : ∀ x ∈ xs, x ≠ a → f x = 0) :
    sum xs f = f a := by
  obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
  rw [sum_append, sum_cons, sum_eq_zero (by grind), sum_eq_zero (by grind), add_zero,
    Summable.zero_add]

theorem sum_range_single {n : Nat} {f : Nat → β} (a : Nat) (lt : a < n)
    (h : ∀ i < n, i ≠ a → f i = 0) : ∑ i < n, f i = f a :=
  sum_single a List.nodup_range (List.mem_range.2 lt) fun i hi => h i (List.mem_range.1 hi)

theorem sum_ite_eq [DecidableEq α] {a : α} (distinct : xs.Nodup) :
    (∑ x ∈ xs, if a = x then f x else 0) = if a ∈ xs then f a else 0 := by
  split
  · rw [sum_single a distinct ‹_› (by grind), if_pos rfl]
  · exact sum_eq_zero (by grind)

theorem sum_range_ite_eq {n a : Nat} {f : Nat → β} :
    (∑ i < n, if a = i then f i else 0) = if a < n then f a else 0 := by
  simp only [sum_ite_eq List.nodup_range, List.mem_range]

end Laws

section Naturals
variable {f g : α → Nat}

theorem indicator_le_one {p : Prop} [Decidable p] : ⟦p⟧ ≤ 1 := by
  split <;> omega

@[simp] theorem sum_const {c : Nat} : ∑ _ ∈ xs, c = xs.length * c := by
  induction xs <;> simp [*, Nat.succ_mul, Nat.add_comm]

theorem sum_mul_right {c : Nat} : ∑ x ∈ xs, f x * c = sum xs f * c := by
  simp [Nat.mul_comm _ c, sum_mul_left]

theorem sum_le (h : ∀ x ∈ xs, f x ≤ g x) : sum xs f ≤ sum xs g := by
  induction xs with
  | nil => simp
  | cons a xs ih => exact Nat.add_le_add (h a (by simp)) (ih (by grind))

theorem sum_range_le {n : Nat} {f g : Nat → Nat} (h : ∀ i < n, f i ≤ g i) :
    ∑ i < n, f i ≤ ∑ i < n, g i :=
  sum_le fun i hi => h i (List.mem_range.1 hi)

theorem sum_le_const (c : Nat) (h : ∀ x ∈ xs, f x ≤ c) : sum xs f ≤ xs.length * c := by
  simpa using sum_le h

theorem sum_range_le_const {n : Nat} {f : Nat → Nat} (c : Nat) (h : ∀ i < n, f i ≤ c) :
    ∑ i < n, f i ≤ n * c := by
  simpa using sum_range_le h

theorem le_sum {a : α} (mem : a ∈ xs) : f a ≤ sum xs f := by
  obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
  simp only [sum_append, sum_cons]
  omega

theorem le_sum_range {n a : Nat} (f : Nat → Nat) (lt : a < n) : f a ≤ ∑ i < n, f i :=
  le_sum (List.mem_range.2 lt)

theorem sum_range_mono {n m : Nat} (f : Nat → Nat) (le : n ≤ m) : ∑ i < n, f i ≤ ∑ i < m, f i := by
  obtain ⟨more, rfl⟩ := Nat.exists_eq_add_of_le le
  simp [sum_range_add]

/-- If one sum is at most another term by term, and they are equal, then so are their terms. -/
theorem eq_of_sum_le (h : ∀ x ∈ xs, f x ≤ g x) (total : sum xs g ≤ sum xs f) :
    ∀ x ∈ xs, f x = g x := by
  induction xs with
  | nil => simp
  | cons a xs ih =>
    have : sum xs f ≤ sum xs g := sum_le (by grind)
    simp only [sum_cons] at total
    grind

theorem exists_lt_of_sum_lt (h : sum xs f < sum xs g) : ∃ x ∈ xs, f x < g x :=
  Classical.byContradiction fun none => Nat.not_le.2 h (sum_le (by grind))

theorem exists_of_sum_pos (h : 0 < sum xs f) : ∃ x ∈ xs, 0 < f x :=
  exists_lt_of_sum_lt (f := fun _ => 0) (by simpa using h)

theorem countP_eq_sum {p : α → Bool} : xs.countP p = ∑ x ∈ xs, ⟦p x⟧ := by
  induction xs <;> grind [sum_cons, sum_nil]

theorem length_filter_eq_sum {p : α → Bool} : (xs.filter p).length = ∑ x ∈ xs, ⟦p x⟧ := by
  rw [← List.countP_eq_length_filter, countP_eq_sum]

theorem count_eq_sum [DecidableEq α] {a : α} : xs.count a = ∑ x ∈ xs, ⟦x = a⟧ := by
  simp [List.count, countP_eq_sum]

theorem length_flatMap_eq_sum {h : α → List γ} :
    (xs.flatMap h).length = ∑ x ∈ xs, (h x).length := by
  simp [sum]

/-- A property that at most one element has is counted at most once. -/
theorem sum_le_one {p : α → Prop} [DecidablePred p] (distinct : xs.Nodup)
    (unique : ∀ x ∈ xs, ∀ y ∈ xs, p x → p y → x = y) : ∑ x ∈ xs, ⟦p x⟧ ≤ 1 := by
  by_cases h : ∃ a ∈ xs, p a
  · obtain ⟨a, mem, _⟩ := h
    rw [sum_single a distinct mem (by grind)]
    grind
  · rw [sum_eq_zero (by grind)]
    omega

/-- The union bound: each element of `zs` accounts for at most one of `xs`. -/
theorem sum_le_length {p : α → Prop} [DecidablePred p] (zs : List γ) (owns : γ → α → Prop)
    (distinct : xs.Nodup) (covered : ∀ x ∈ xs, p x → ∃ z ∈ zs, owns z x)
    (unique : ∀ z x y, owns z x → owns z y → x = y) : ∑ x ∈ xs, ⟦p x⟧ ≤ zs.length := by
  classical
  calc ∑ x ∈ xs, ⟦p x⟧ ≤ ∑ x ∈ xs, ∑ z ∈ zs, ⟦owns z x⟧ := sum_le fun x hx => by
        split
        · obtain ⟨z, mem, h⟩ := covered x hx ‹_›
          simpa [h] using le_sum (f := fun z => ⟦owns z x⟧) mem
        · omega
    _ = ∑ z ∈ zs, ∑ x ∈ xs, ⟦owns z x⟧ := sum_comm
    _ ≤ zs.length * 1 := sum_le_const 1 fun z _ => sum_le_one distinct (by grind)
    _ = zs.length := Nat.mul_one _

/-- Telescoping: each term is paid for by the growth of `level`. -/
theorem sum_le_growth {n : Nat} {f : Nat → Nat} (level : Nat → Nat)
    (h : ∀ i < n, level i + f i ≤ level (i + 1)) : level 0 + ∑ i < n, f i ≤ level n := by
  induction n with
  | zero => simp
  | succ n ih => grind [sum_range_succ]

theorem sum_interval {n low high : Nat} (start : Nat) :
    ∑ a < n, ⟦low ≤ start + a ∧ start + a < high⟧ = min high (start + n) - max low start := by
  induction n with
  | zero => simp; omega
  | succ n ih => rw [sum_range_succ, ih]; split <;> omega

end Naturals

section Integers
variable {f g : α → Int}

theorem cast_sum {f : α → Nat} : ((sum xs f : Nat) : Int) = ∑ x ∈ xs, (f x : Int) := by
  induction xs <;> simp [*]

theorem cast_indicator {p : Prop} [Decidable p] : ((⟦p⟧ : Nat) : Int) = ⟦p⟧ := by
  split <;> rfl

@[simp] theorem sum_const_int {c : Int} : ∑ _ ∈ xs, c = xs.length * c := by
  induction xs <;> simp [*, Int.add_mul, Int.add_comm]

theorem sum_neg : ∑ x ∈ xs, -f x = -sum xs f := by
  induction xs <;> grind [sum_cons, sum_nil]

theorem sum_sub : ∑ x ∈ xs, (f x - g x) = sum xs f - sum xs g := by
  induction xs <;> grind [sum_cons, sum_nil]

theorem sum_le_int (h : ∀ x ∈ xs, f x ≤ g x) : sum xs f ≤ sum xs g := by
  induction xs with
  | nil => simp
  | cons a xs ih => exact Int.add_le_add (h a (by simp)) (ih (by grind))

theorem natAbs_sum_le : (sum xs f).natAbs ≤ ∑ x ∈ xs, (f x).natAbs := by
  induction xs <;> simp only [sum_cons, sum_nil] <;> omega

theorem dvd_sum {d : Int} (h : ∀ x ∈ xs, d ∣ f x) : d ∣ sum xs f := by
  induction xs with
  | nil => simp
  | cons a xs ih => exact Int.dvd_add (h a (by simp)) (ih (by grind))

end Integers

end Tcam
