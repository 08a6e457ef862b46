import Tcam.Statements.Paper

/-!
# The row of the Heap Theorem

The targets form a heap, with the largest part at its root. Each subtree gets one interval, in which
the ranges of its root leave a gap for each two children. Those two meet at a round address.

```text
| v |  the subtree of a  |  the subtree of b  |   v   |
  c − Tₐ                 c                 c + T_b
```
-/

namespace Tcam

/-- The number from `low` through `high` that ends in the most zeros. -/
def roundest (low high : Nat) : Nat :=
  if 0 < low ∧ (low + 1) / 2 ≤ high / 2 then 2 * roundest ((low + 1) / 2) (high / 2) else low
termination_by high

/-- The nodes are `0` to `k - 1`, level by level, and each has up to `width` children. -/
def children (k width v : Nat) : List Nat :=
  .range' (v * width + 1) (min width (k - (v * width + 1)))

theorem child_bounds {k width v c : Nat} (mem : c ∈ children k width v) : v < c ∧ c < k := by
  have bounds := List.mem_range'_1.1 mem
  have := Nat.le_mul_of_pos_right v (show 0 < width by omega)
  omega

/-- The sum of `f` over the subtree of `v`. -/
def total (k width : Nat) (f : Nat → Nat) (v : Nat) : Nat :=
  f v + ∑ c ∈ (children k width v).attach, total k width f c.1
termination_by k - v
decreasing_by have := child_bounds c.2; omega

/-- The ranges of `v`, which has `own` addresses left, around the subtrees of these children. Before
each gap it spends at most `share`. A child without a partner lies to the right of the round
point. -/
def fillGaps (subtree : Nat → Nat → List (Nat × Nat)) (size : Nat → Nat) (v share : Nat) :
    (children : List Nat) → (start own : Nat) → List (Nat × Nat)
  | [], _, own => [(v, own)]
  | [b], start, own =>
    let c := roundest start (start + share)
    (v, c - start) :: (subtree b c ++ [(v, own - (c - start))])
  | a :: b :: rest, start, own =>
    let c := roundest (start + size a) (start + size a + share)
    let before := c - (start + size a)
    (v, before) :: (subtree a (start + before) ++
      (subtree b c ++ fillGaps subtree size v share rest (c + size b) (own - before)))

def gaps (k width v : Nat) : Nat := ((children k width v).length + 1) / 2

/-- The ranges of the subtree of `v`, which has fewer than `height` levels below it. -/
def layOut (k width : Nat) (part : Nat → Nat) : (height v start : Nat) → List (Nat × Nat)
  | 0, _, _ => []
  | height + 1, v, start =>
    fillGaps (layOut k width part height) (total k width part) v (part v / gaps k width v)
      (children k width v) start (part v)

def largestFirst (P : Partition) : List Nat :=
  (List.range P.k).mergeSort fun s t => P.part t ≤ P.part s

/-- The ranges of all targets, with at most `g` gaps for each. -/
def heap (P : Partition) (g : Nat) : List (Nat × Nat) :=
  let targets := largestFirst P
  (layOut P.k (2 * g) (fun v => P.part targets[v]!) P.k 0 0).map fun r => (targets[r.1]!, r.2)

end Tcam
