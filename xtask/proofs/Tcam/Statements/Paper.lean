/-!
# The paper's terms and statements

This file follows Yaniv Sadeh, "On Ranges and Partitions in Optimal TCAMs" (arXiv 2212.13283), in
its order and with its numbers. It has no proofs: the statement `Theorem2` is proved elsewhere as
`theorem2`, and so on. The paper counts targets from 1. This file counts them from 0, as the crates
do. On `Nat`, division rounds down and subtraction stops at zero.

Theorem 1, Lemmas 1 to 3, Corollaries 10 and 13, the remarks and the examples are not here.
`cargo xtask verify` checks them on finitely many cases.
-/

namespace Tcam

/-- The sum of `f` over a list. -/
def sum {α β} [Add β] [Zero β] (list : List α) (f : α → β) : β := (list.map f).sum

notation "∑ " x:max " ∈ " list ", " f:67 => sum list fun x => f
notation "∑ " i:max " < " n ", " f:67 => sum (List.range n) fun i => f

/-- `⟦p⟧` is 1 if `p` holds and 0 otherwise, so a sum of these counts. -/
notation "⟦" p "⟧" => ite p 1 0

open Classical in
/-- The least number with the property `p`, or 0 if there is none. -/
noncomputable def least (p : Nat → Prop) : Nat :=
  if h : ∃ n, p n ∧ ∀ m, p m → n ≤ m then h.choose else 0

/-- ⌈lg n⌉. Its sibling ⌊lg n⌋ is `n.log2`. -/
def ceilLg (n : Nat) : Nat := if n ≤ 1 then 0 else (n - 1).log2 + 1

/-! ## Section II: tables, partitions and transactions -/

/-- The rule whose pattern is the bits of `index`, followed by `level` wildcards. -/
structure Rule where
  (level index target : Nat)

abbrev Table := List Rule

/-- The target of the first rule that matches the address `a`, if any does. -/
def lookup (T : Table) (a : Nat) : Option Nat :=
  (T.find? fun rule => a / 2 ^ rule.level = rule.index).map (·.target)

/-- A row says which target each address has. -/
abbrev Row := Nat → Nat

def Gives (W : Nat) (T : Table) (row : Row) : Prop := ∀ a < 2 ^ W, lookup T a = some (row a)

/-- The length of a smallest table for a row of `W`-bit addresses. -/
noncomputable def fewest (W : Nat) (row : Row) : Nat :=
  least fun n => ∃ T, Gives W T row ∧ T.length = n

/-- Each target `t < k` is to get `part t` of the `2 ^ W` addresses. -/
structure Partition where
  (W k : Nat)
  part : Nat → Nat

def Partition.ofList (W : Nat) (parts : List Nat) : Partition := ⟨W, parts.length, (parts.getD · 0)⟩

/-- The parts add up to all addresses. -/
def Partition.Full (P : Partition) : Prop := ∑ t < P.k, P.part t = 2 ^ P.W

/-- The paper's partitions also have no empty part. -/
def Partition.Valid (P : Partition) : Prop := P.Full ∧ ∀ t < P.k, 0 < P.part t

/-- The row gives each target of `P` its number of addresses. -/
def Splits (P : Partition) (row : Row) : Prop :=
  (∀ a < 2 ^ P.W, row a < P.k) ∧ ∀ t < P.k, ∑ a < 2 ^ P.W, ⟦row a = t⟧ = P.part t

def Realizes (P : Partition) (T : Table) : Prop := ∃ row, Gives P.W T row ∧ Splits P row

/-- λ(P), the length of a smallest table that realizes `P`. -/
noncomputable def Partition.lambda (P : Partition) : Nat :=
  least fun n => ∃ T, Realizes P T ∧ T.length = n

/-- Definition 1. It moves `2 ^ level` addresses. The receiver `k` stands for "unallocated". -/
structure Transaction where
  (sender level receiver : Nat)
  deriving DecidableEq

/-- What the target `t` sends in all of `s`, less what it receives. -/
def sent (s : List Transaction) (t : Nat) : Int :=
  ∑ x ∈ s, 2 ^ x.level * (⟦x.sender = t⟧ - ⟦x.receiver = t⟧)

def Zeroes (P : Partition) (s : List Transaction) : Prop :=
  (∀ x ∈ s, x.sender < P.k ∧ x.receiver ≤ P.k) ∧ ∀ t < P.k, sent s t = P.part t

def Shortest (P : Partition) (s : List Transaction) : Prop :=
  Zeroes P s ∧ ∀ other, Zeroes P other → s.length ≤ other.length

/-- The lowest `w` bits of `x`, reversed. -/
def mirror : (w x : Nat) → Nat
  | 0, _ => 0
  | w + 1, x => x % 2 * 2 ^ w + mirror w (x / 2)

/-- The odd parts, in the order of their reversed bits. The lower half send to the upper half. The
paper allows any pairing of the two halves, and this is one. -/
def processLevel (k w : Nat) (part : Nat → Nat) : List (Nat × Nat) :=
  let odd := (List.range k).filter fun t => part t % 2 = 1
  let ranked := odd.mergeSort fun s t => mirror w (part s) ≤ mirror w (part t)
  (ranked.take (ranked.length / 2)).zip (ranked.drop (ranked.length / 2))

/-- Algorithm 1. After each level all parts are even, and it goes on with their halves. -/
def bitMatcher (k : Nat) : (W : Nat) → (part : Nat → Nat) → List Transaction
  | 0, part => ((List.range k).filter (part · = 1)).map fun owner => ⟨owner, 0, k⟩
  | w + 1, part =>
    let pairs := processLevel k (w + 1) part
    let higher := bitMatcher k w fun t => part t / 2 + pairs.countP (·.2 = t)
    pairs.map (fun pair => ⟨pair.1, 0, pair.2⟩) ++
      higher.map fun x => { x with level := x.level + 1 }

/-- Definition 2 and Algorithm 1: Bit Matcher finds a shortest sequence, whose length is λ(P), and
some table has that length. Parts may be empty here. -/
def Algorithm1 : Prop := ∀ P : Partition, P.Full →
  let s := bitMatcher P.k P.W P.part
  Shortest P s ∧ s.length = P.lambda ∧ ∃ T, Realizes P T ∧ T.length = s.length

/-- `χ l i` is the color of the `i`-th node at level `l`. The leaves are `χ 0`, and the root is
`χ W 0`. -/
abbrev Coloring := Nat → Nat → Nat

/-- Definition 3: the nodes that differ from their parents, bottom-up, and then the root. -/
def conflicts (W : Nat) (χ : Coloring) : Table :=
  let atLevel l := (List.range (2 ^ (W - l))).filter fun i => χ l i ≠ χ (l + 1) (i / 2)
  ((List.range W).flatMap fun l => (atLevel l).map fun i => ⟨l, i, χ l i⟩) ++ [⟨W, 0, χ W 0⟩]

def Extends (W : Nat) (χ : Coloring) (row : Row) : Prop := ∀ a < 2 ^ W, χ 0 a = row a

/-- No coloring with the same leaves has fewer conflicts. -/
def Optimal (W : Nat) (χ : Coloring) : Prop :=
  ∀ other, Extends W other (χ 0) → (conflicts W χ).length ≤ (conflicts W other).length

/-- The conflicts of a coloring are a table, and no table is smaller than every coloring. -/
def TablesAndColorings : Prop := ∀ W : Nat,
  (∀ χ, Gives W (conflicts W χ) (χ 0)) ∧
  ∀ row, fewest W row = least fun n => ∃ χ, Extends W χ row ∧ (conflicts W χ).length = n

/-! ## Section III: one segment for each target -/

/-- The row in which ranges, each a target and a size, lie side by side. -/
def sideBySide : List (Nat × Nat) → Row
  | [], _ => 0
  | (target, size) :: rest, a => if a < size then target else sideBySide rest (a - size)

/-- `σ` lists each target once. -/
def Partition.IsOrder (P : Partition) (σ : List Nat) : Prop := σ.Perm (List.range P.k)

def Partition.row (P : Partition) (σ : List Nat) : Row := sideBySide (σ.map fun t => (t, P.part t))

/-- N(P, σ). Definition 8 counts the conflicts of Algorithm 2, which is the same by Theorem 3. -/
noncomputable def N (P : Partition) (σ : List Nat) : Nat := fewest P.W (P.row σ)

/-- The loop of Algorithm 2, in which four cousins `a`, `b`, `c` and `d` color their parents. -/
def cousins (row : Row) : Coloring
  | 0, i => row i
  | l + 1, i =>
    let a := 4 * (i / 2)
    if cousins row l (a + 1) = cousins row l (a + 2) then cousins row l (a + 1)
    else cousins row l (if i % 2 = 0 then a else a + 3)

/-- Algorithm 2. The root takes the color of its right child. -/
def algorithm2 (W : Nat) (row : Row) : Coloring :=
  fun l i => if 0 < l ∧ l = W then cousins row (l - 1) 1 else cousins row l i

def Theorem2 : Prop := ∀ (P : Partition) σ, P.Valid → P.IsOrder σ →
  (conflicts P.W (algorithm2 P.W (P.row σ))).length ≤ (P.W - P.k.log2 + 1) * (P.k - 1) + 1

def Theorem3 : Prop := ∀ (P : Partition) σ, P.Full → P.IsOrder σ →
  let χ := algorithm2 P.W (P.row σ)
  Extends P.W χ (P.row σ) ∧ Optimal P.W χ ∧ (conflicts P.W χ).length = N P σ

/-- ORTC's way up: the colors that suit a node best. The color `none` is an address that no rule
may match, so every node above one has that color too. -/
def candidates (leaf : Nat → Option Nat) : (l i : Nat) → List (Option Nat)
  | 0, i => [leaf i]
  | l + 1, i =>
    let left := candidates leaf l (2 * i)
    let right := candidates leaf l (2 * i + 1)
    let shared := left.filter (· ∈ right)
    if none ∈ left ++ right then [none] else if shared = [] then left ++ right else shared

/-- ORTC's way down: a node keeps its parent's color if it can, or takes its least candidate. -/
def ortc (leaf : Nat → Option Nat) (l : Nat) (i := 0) (parent : Option Nat := none) : Table :=
  let best := candidates leaf l i
  let new := if parent ∈ best then none else (best.filterMap id).min?
  let below := match l with
    | 0 => []
    | l + 1 => ortc leaf l (2 * i) (new.or parent) ++ ortc leaf l (2 * i + 1) (new.or parent)
  below ++ new.toList.map fun color => ⟨l, i, color⟩

/-- ORTC gives a table of the fewest rules that means the same, also where no rule matches. -/
def OrtcIsOptimal : Prop := ∀ (W : Nat) (T : Table),
  (∀ a < 2 ^ W, lookup (ortc (lookup T) W) a = lookup T a) ∧
  ∀ other, (∀ a < 2 ^ W, lookup other a = lookup T a) → (ortc (lookup T) W).length ≤ other.length

def Theorem4 : Prop :=
  let P := Partition.ofList 5 [13, 13, 6]
  P.lambda = 5 ∧ ∀ σ, P.IsOrder σ → N P σ = 6

def Theorem5 : Prop := ∀ P : Partition, P.Valid → P.k = 2 → N P [0, 1] = P.lambda

/-! ## Section IV: more segments -/

/-- The sequence of a coloring: each conflict sends its addresses to its parent's color. -/
def transactions (P : Partition) (χ : Coloring) : List Transaction :=
  (conflicts P.W χ).map fun ⟨l, i, color⟩ => ⟨color, l, if l = P.W then P.k else χ (l + 1) (i / 2)⟩

/-- Definition 4: `i` and `j` trade at or below a level after which all parts are still positive. -/
def Edge (P : Partition) (s : List Transaction) (i j : Nat) : Prop :=
  ∃ L, (∀ t < P.k, sent (s.filter (·.level ≤ L)) t < P.part t) ∧
    ∃ l ≤ L, ⟨i, l, j⟩ ∈ s ∨ ⟨j, l, i⟩ ∈ s

open Classical in
noncomputable def edges (P : Partition) (s : List Transaction) : Nat :=
  ∑ j < P.k, ∑ i < j, ⟦Edge P s i j⟧

def Clique (P : Partition) (s : List Transaction) : Prop := ∀ j < P.k, ∀ i < j, Edge P s i j

/-- The list with equal neighbors merged. -/
def merge : List Nat → List Nat
  | [] => []
  | a :: rest => if rest.head? = some a then merge rest else a :: merge rest

/-- The target of each segment of a row, from left to right. -/
def segments (W : Nat) (row : Row) : List Nat := merge ((List.range (2 ^ W)).map row)

/-- Every node has the color of one of its children, as ORTC's have. Nodes outside the trie count
for nothing else, so a coloring can always be continued there in this way. -/
def PassesOn (χ : Coloring) : Prop :=
  ∀ l i, χ (l + 1) i = χ l (2 * i) ∨ χ (l + 1) i = χ l (2 * i + 1)

/-- The bound of Lemma 4, for the colorings of some `kind`. -/
def Lemma4For (kind : Nat → Coloring → Prop) : Prop :=
  ∀ (P : Partition) χ, P.Valid → Splits P (χ 0) → kind P.W χ →
    edges P (transactions P χ) + P.k + 1 ≤ 2 * (segments P.W (χ 0)).length

/-- Lemma 4 is **false** for optimal colorings, as it is printed. It holds for those that pass their
colors on, and every row has an optimal one of that kind. That is all that Theorem 9 needs. -/
def Lemma4 : Prop := ¬Lemma4For Optimal ∧ Lemma4For (fun _ => PassesOn) ∧
  ∀ W row, ∃ χ, Extends W χ row ∧ Optimal W χ ∧ PassesOn χ

/-- Definition 7, and M(T) ≥ (k + 1)/4 + 1/(2k), multiplied by 4k. -/
def Fragmented (P : Partition) (row : Row) : Prop :=
  ∃ t < P.k, P.k * (P.k + 1) + 2 ≤ 4 * P.k * (segments P.W row).count t

/-- Corollary 6, **corrected** in the same way as Lemma 4. Its counterexample is in
`cargo xtask verify corollary-6`. -/
def Corollary6 : Prop := ∀ (P : Partition) χ, P.Valid → Splits P (χ 0) → PassesOn χ →
  Clique P (transactions P χ) → Fragmented P (χ 0)

/-- Eight times `P`, with one more address for `pair.1` and one fewer for `pair.2`. -/
def force (pair : Nat × Nat) (P : Partition) : Partition :=
  ⟨P.W + 3, P.k, fun t => 8 * P.part t + ⟦pair.1 = t⟧ - ⟦pair.2 = t⟧⟩

def Partition.IsPair (P : Partition) (pair : Nat × Nat) : Prop :=
  pair.1 < P.k ∧ pair.2 < P.k ∧ pair.1 ≠ pair.2

def Lemma5 : Prop := ∀ (P : Partition) i j, P.Valid → P.IsPair (i, j) →
  (force (i, j) P).Valid ∧ ∀ s, Shortest (force (i, j) P) s → ⟨i, 0, j⟩ ∈ s

/-- The forced transactions are even the only ones below level 3N. The paper leaves it unsaid that
the two indices of a pair differ. -/
def Theorem7 : Prop := ∀ (P₀ : Partition) (pairs : List _), P₀.Valid → (∀ p ∈ pairs, P₀.IsPair p) →
  let P := pairs.foldr force P₀
  let forced : List Transaction := pairs.mapIdx fun m pair => ⟨pair.1, 3 * m, pair.2⟩
  P.Valid ∧ P.k = P₀.k ∧ P.W = P₀.W + 3 * pairs.length ∧
  (∀ t < P.k, P.part t - sent forced t = 2 ^ (3 * pairs.length) * P₀.part t) ∧
  ∀ s, Shortest P s → (s.filter (·.level < 3 * pairs.length)).Perm forced

/-- The narrowest partition into `k` parts: ones, and then twos. -/
def narrowest (k : Nat) : Partition :=
  ⟨ceilLg k, k, fun t => if t < 2 * k - 2 ^ ceilLg k then 1 else 2⟩

def forcedClique (k : Nat) : Partition :=
  ((List.range k).flatMap fun j => (List.range j).map fun i => (j, i)).foldr force (narrowest k)

def Corollary8 : Prop := ∀ k ≥ 1,
  let P := forcedClique k
  P.Valid ∧ P.k = k ∧ ∀ s, Shortest P s → Clique P s

def Theorem9 : Prop := ∀ k ≥ 1,
  let P := forcedClique k
  P.Valid ∧ P.k = k ∧
  ∀ T row, Gives P.W T row → Splits P row → Fragmented P row ∨ P.lambda < T.length

/-! ## Section V: the best order

The paper compares with a best order σ*. The upper bounds hold for any order `τ` in its place, and
Theorem 12 exhibits one. -/

/-- Lemma 6, **corrected**: the printed inequality is strict, but it is so only for k < 2^W. -/
def Lemma6 : Prop := ∀ (P : Partition) σ τ, P.Valid → P.IsOrder σ → P.IsOrder τ →
  N P σ ≤ (P.W - P.k.log2 + 1) * N P τ ∧ (N P σ < (P.W - P.k.log2 + 1) * N P τ ↔ P.k < 2 ^ P.W)

/-- Lemma 7, and its stronger form with λ(P). -/
def Lemma7 : Prop := ∀ (P : Partition) σ τ, P.Valid → P.IsOrder σ → P.IsOrder τ →
  let k : Rat := P.k
  ∀ n ∈ [N P τ, P.lambda], N P σ ≤ n * (k - 1) - (k - 2) * (k + 1) / 2

/-- The list has each order exactly once. -/
def AllOrders (P : Partition) (all : List (List Nat)) : Prop :=
  all.Nodup ∧ ∀ σ, σ ∈ all ↔ P.IsOrder σ

noncomputable def meanRules (P : Partition) (all : List (List Nat)) : Rat :=
  (∑ σ ∈ all, N P σ : Nat) / all.length

/-- Lemma 8, and its stronger form with λ(P). -/
def Lemma8 : Prop := ∀ (P : Partition) all τ, P.Valid → AllOrders P all → P.IsOrder τ →
  let k : Rat := P.k
  ∀ n ∈ [N P τ, P.lambda], meanRules P all ≤ n * (k + 1) / 3 - (k - 2) * (k + 1) / 6

/-- Theorem 11, **corrected**: each of its bounds holds if and only if k ≥ 2. -/
def Theorem11 : Prop := ∀ (P : Partition) all σ τ,
  P.Valid → AllOrders P all → P.IsOrder σ → P.IsOrder τ →
  let levels := P.W - P.k.log2 + 1
  (N P σ ≤ N P τ * min (P.k - 1) levels ↔ 2 ≤ P.k) ∧
  (meanRules P all ≤ N P τ * min ((P.k + 1) / 3 : Rat) levels ↔ 2 ≤ P.k)

/-- The partition of Theorem 12. Two parts split half the space one to two, and powers of two fill
the other half. The sizes that the paper's proof gives them do not always fill it. -/
def orderGap (k W : Nat) : Partition :=
  let third := (2 ^ (W - 1) + 1) / 3
  let c := ceilLg (k - 2)
  ⟨W, k, fun
    | 0 => third
    | 1 => 2 ^ (W - 1) - third
    | t + 2 => 2 ^ (W - 1 - c) * if t < 2 ^ c - (k - 2) then 2 else 1⟩

/-- Theorem 12, multiplied by its denominator. The paper assumes throughout that k ≤ 2^W. For k = 1
and W ≤ 1 the denominator is zero. -/
def Theorem12 : Prop := ∀ k W, 1 ≤ k → k ≤ 2 ^ W → k - 2 ≤ 2 ^ (W - 1) → 0 < W / 2 + (k - 1) →
  ∃ (P : Partition) (σ τ : List Nat), P.Valid ∧ P.k = k ∧ P.W = W ∧ (3 ≤ k → P = orderGap k W) ∧
    P.IsOrder σ ∧ P.IsOrder τ ∧ N P τ * ((W - k.log2) / 2 * (k - 1) + 1) ≤ N P σ * (W / 2 + (k - 1))

end Tcam
