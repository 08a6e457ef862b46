import Tcam.Heap.Layout
import Tcam.Statements.Paper

/-!
# The answers to the paper's open questions

These are the exact counts of rules behind the theorems of `docs/theorems.md`, without proofs. That
page argues the rest: that the source problems are NP-hard, also when padded, that the constructions
take polynomial time, that the problem is in NP, and how the counts and the widths grow.
-/

namespace Tcam

open Classical

/-! ## Two lemmas -/

/-- ν(x), the fewest terms ±2^i that sum to `x`. -/
noncomputable def ν (x : Int) : Nat :=
  least fun n => ∃ terms : List Int,
    (∀ y ∈ terms, ∃ i : Nat, y = 2 ^ i ∨ y = -2 ^ i) ∧ terms.sum = x ∧ terms.length = n

/-- The address at which the `i`-th range of the order `σ` starts. -/
def Partition.boundary (P : Partition) (σ : List Nat) (i : Nat) : Nat := ∑ t ∈ σ.take i, P.part t

def BoundaryLemma : Prop := ∀ (P : Partition) σ (B : Nat),
  P.Valid → P.IsOrder σ → P.k * B = 2 ^ P.W →
  let δ (i : Nat) : Int := P.boundary σ i - i * B
  (∀ i < P.k, 6 * (δ i).natAbs < B) → N P σ = P.k + ∑ i < P.k, ν (δ i)

/-- The point `x` lies in the middle third of the `i`-th node at level `l`. -/
def InMiddle (l i x : Nat) : Prop := (3 * i + 1) * 2 ^ l < 3 * x ∧ 3 * x < (3 * i + 2) * 2 ^ l

/-- In the second part, the levels from `n` on have their middle thirds to the right of `x`. -/
def MiddleThirdLemma : Prop :=
  (∀ W row, fewest W row ≤ 1 + ∑ l < W, ∑ i < 2 ^ (W - (l + 1)),
    ⟦∃ x, row (x - 1) ≠ row x ∧ InMiddle (l + 1) i x⟧) ∧
  ∀ x n, 3 * x ≤ 2 ^ n → ∑ l < n, ⟦∃ i, InMiddle l i x⟧ = ν x

/-! ## The best order is hard -/

/-- The number whose `m` digits in base `2 ^ b` are given. They may be negative. -/
def windows (m b : Nat) (digit : Nat → Int) : Int := ∑ e < m, 2 ^ (e * b) * digit e

/-- `2 ^ w` parts of `2 ^ b` addresses, each changed by its gain. -/
def balanced (w b : Nat) (gain : Nat → Int) : Partition :=
  ⟨w + b, 2 ^ w, fun t => (2 ^ b + gain t).toNat⟩

/-- The edge `e` moves `4 ^ e` addresses from its second end to its first. -/
def linearArrangement (vertices : Nat) (graph : List (Nat × Nat)) : Partition :=
  balanced (ceilLg vertices) (graph.length * 2 + 1) fun t =>
    windows graph.length 2 fun e => ⟦graph[e]!.1 = t⟧ - ⟦graph[e]!.2 = t⟧

/-- How far apart two targets are in an order. -/
def distance (σ : List Nat) (u v : Nat) : Nat := (σ.idxOf u - σ.idxOf v : Int).natAbs

def HardnessTheorem : Prop := ∀ n graph, (∀ e ∈ graph, e.1 < n ∧ e.2 < n) →
  let P := linearArrangement n graph
  P.Valid ∧ ∀ σ, P.IsOrder σ → N P σ = P.k + ∑ e ∈ graph, distance σ e.1 e.2

def hypercube (d : Nat) : List (Nat × Nat) :=
  (List.range (2 ^ d)).flatMap fun u =>
    ((List.range d).filter fun bit => !u.testBit bit).map fun bit => (u, u + 2 ^ bit)

/-- Each end of the edge `e` gives up the numbers' sum, and the edge's own targets get twice one
number each. -/
def halvingGain (numbers : List Nat) (d e t : Nat) : Int :=
  let edge := (hypercube d)[e]!
  ∑ j < numbers.length,
    numbers[j]! * (2 * ⟦2 ^ d + e * numbers.length + j = t⟧ - ⟦edge.1 = t⟧ - ⟦edge.2 = t⟧)

def halvingGap (numbers : List Nat) (d : Nat) : Partition :=
  let m := (hypercube d).length
  let b := numbers.sum.log2 + 4
  balanced (ceilLg (2 ^ d + m * numbers.length)) (m * b + 1) fun t =>
    windows m b fun e => halvingGain numbers d e t

/-- Some of the numbers add up to half of their sum. -/
def Halvable (numbers : List Nat) : Prop :=
  ∃ chosen : Nat → Bool, 2 * ∑ j < numbers.length, ⟦chosen j⟧ * numbers[j]! = numbers.sum

/-- With L = 2^d, the last bound says N ≥ k + (L² − 1)/3. -/
def GapTheorem : Prop := ∀ numbers d,
  let P := halvingGap numbers d
  P.Valid ∧
  (Halvable numbers → ∃ σ, P.IsOrder σ ∧ N P σ ≤ P.k * (1 + d * (numbers.sum.log2 + 4))) ∧
  (¬Halvable numbers → ∀ σ, P.IsOrder σ → 3 * P.k + 2 ^ d * 2 ^ d ≤ 3 * N P σ + 1)

/-! ## It is hard for narrow addresses too -/

/-- A grid whose row `i` needs the color `f < 3` in `inRow i f` cells, and likewise its columns. -/
structure Grid where
  (rows columns : Nat)
  (inRow inColumn : Nat → Nat → Nat)

/-- The needs add up. A grid whose needs do not has no solution. -/
def Grid.Consistent (G : Grid) : Prop :=
  (∀ i < G.rows, ∑ f < 3, G.inRow i f = G.columns) ∧
  (∀ j < G.columns, ∑ f < 3, G.inColumn j f = G.rows) ∧
  ∀ f < 3, ∑ i < G.rows, G.inRow i f = ∑ j < G.columns, G.inColumn j f

def Grid.Solvable (G : Grid) : Prop := ∃ color : Nat → Nat → Nat, (∀ i j, color i j < 3) ∧ ∀ f < 3,
  (∀ i < G.rows, ∑ j < G.columns, ⟦color i j = f⟧ = G.inRow i f) ∧
  ∀ j < G.columns, ∑ i < G.rows, ⟦color i j = f⟧ = G.inColumn j f

/-- What a target stands for: one need of a row or of a column, a cell, or nothing. -/
inductive Item | row (i f : Nat) | column (j f : Nat) | cell (i j : Nat) | padding
  deriving DecidableEq

def Grid.items (G : Grid) : List Item :=
  let table (n m : Nat) (entry : Nat → Nat → List Item) :=
    (List.range n).flatMap fun i => (List.range m).flatMap (entry i)
  table G.rows 3 (fun i f => .replicate (G.inRow i f) (.row i f)) ++
  table G.columns 3 (fun j f => .replicate (G.inColumn j f) (.column j f)) ++
  table G.rows G.columns fun i j => [.cell i j]

/-- The bits of `2 * index + 1` fill every second digit from `start` on. The lowest is a marker. -/
def indexDigit (start index e : Nat) : Int :=
  ⟦start ≤ e ∧ (e - start) % 2 = 0 ∧ (2 * index + 1).testBit ((e - start) / 2)⟧

/-- The digits 0 to 2 are the colors. A row's item, a column's and a cell cancel if they agree. -/
def Item.digit (e : Nat) : Item → Int
  | row i f => indexDigit 3 i e + ⟦e < 3 ∧ e = f⟧
  | column j f => indexDigit 4 j e + ⟦e < 3 ∧ e ≠ f⟧
  | cell i j => -(indexDigit 3 i e + indexDigit 4 j e + ⟦e < 3⟧)
  | padding => 0

def Grid.gain (G : Grid) (t : Nat) : Int :=
  windows (5 + 2 * ceilLg G.items.length) 3 (G.items.getD t .padding).digit

def gridColoring (G : Grid) : Partition :=
  let w := ceilLg G.items.length
  balanced w (7 * w + 16) G.gain

/-- Every order needs k + ½ Σ ν(gain) rules. Some needs no more just if the grid can be colored. -/
def NarrowHardnessTheorem : Prop := ∀ G : Grid, G.Consistent →
  let P := gridColoring G
  P.Valid ∧ P.k = 2 ^ ceilLg (3 * G.rows * G.columns) ∧ P.W = 8 * P.k.log2 + 16 ∧
  let bound := 2 * P.k + ∑ t < P.k, ν (G.gain t)
  (G.Solvable ↔ ∃ σ, P.IsOrder σ ∧ 2 * N P σ ≤ bound) ∧ ∀ σ, P.IsOrder σ → bound ≤ 2 * N P σ

/-! ## A fixed number of ranges -/

/-- No target has more than `M` ranges. -/
def AtMostRanges (M W : Nat) (row : Row) : Prop := ∀ t, (segments W row).count t ≤ M

/-- The depth of the node `v` in a heap with `width` children for each node. -/
def depth (width : Nat) : (v : Nat) → Nat
  | 0 => 0
  | v + 1 => depth width (v / width) + 1
decreasing_by exact Nat.lt_succ_of_le (Nat.div_le_self ..)

/-- `heap` only supplies the row, so its definition need not be read to trust the bounds. -/
def HeapTheorem : Prop := ∀ (P : Partition) M, P.Valid → 2 ≤ M → 2 ≤ P.k →
  let g := min (M - 1) (P.k / 2)
  let h := depth (2 * g) (P.k - 1)
  let row := sideBySide (heap P g)
  Splits P row ∧ AtMostRanges M P.W row ∧
  fewest P.W row ≤ 1 + 2 * h * (P.lambda - 1) + (P.k - 1 + P.k / 2) * ((12 * g).log2 + 1) ∧
  (M = 2 → fewest P.W row ≤ 2 * P.k.log2 * P.lambda + 6 * P.k)

/-- The target 0 gives each other one a block in each round, one in each window of `s` levels. -/
def hub (k rounds s : Nat) : Partition :=
  let m := rounds * (k - 1)
  ⟨ceilLg k + m * s, k, fun t => (2 ^ (m * s) * (narrowest k).part t +
    windows m s fun e => 2 ^ (s - 1) * (⟦1 + e % (k - 1) = t⟧ - ⟦0 = t⟧)).toNat⟩

/-- Every table with at most `M` ranges for each target has more than (q − 3/2)λ rules. -/
def HubTheorem : Prop := ∀ k M q, 2 ≤ M → 2 ≤ q → (2 * M - 1) ^ q ≤ k - 1 →
  let rounds := 4 * q * k * M
  let P := hub k rounds (ceilLg (q * (k + rounds * (k - 1)) + 3))
  P.Valid ∧ ∀ T row, Gives P.W T row → Splits P row → AtMostRanges M P.W row →
    (2 * q - 3) * P.lambda < 2 * T.length

end Tcam
