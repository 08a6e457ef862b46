import Tcam.Cousins
import Tcam.Forcing.Fragmentation
import Tcam.Hardness.Grid
import Tcam.Hardness.Halving
import Tcam.Heap.Bound
import Tcam.Hub.Bound
import Tcam.Orders.Approximation
import Tcam.Orders.Gap

/-!
# No theorem is vacuous

Each theorem is applied here to an instance that meets all of its hypotheses, in the order of the
statements. The paper's own 13:13:6 serves wherever it can.
-/

namespace Tcam.Examples

instance (P : Partition) : Decidable P.Valid := by
  unfold Partition.Valid Partition.Full; infer_instance
instance (P : Partition) (σ) : Decidable (P.IsOrder σ) := inferInstanceAs (Decidable (σ.Perm _))
instance (P : Partition) (p) : Decidable (P.IsPair p) := inferInstanceAs (Decidable (_ ∧ _))

def hard : Partition := .ofList 5 [13, 13, 6]

theorem valid : hard.Valid := by decide
theorem given : hard.IsOrder [0, 1, 2] := by decide
theorem mixed : hard.IsOrder [0, 2, 1] := by decide
theorem five : hard.lambda = 5 := theorem4.1
theorem six : N hard [0, 1, 2] = 6 := theorem4.2 _ given

/-! ## Sections II and III -/

example : (bitMatcher 3 5 hard.part).length = 5 := (algorithm1 hard valid.1).2.1.trans five

example : lookup [⟨0, 3, 7⟩, ⟨2, 0, 4⟩] 3 = some 7 :=
  (tablesAndColorings 2).1 (fun l i => if l = 0 ∧ i = 3 then 7 else 4) 3 (by decide)

example : (conflicts 5 (algorithm2 5 (hard.row [0, 1, 2]))).length ≤ 11 :=
  theorem2 hard _ valid given

example : (conflicts 5 (algorithm2 5 (hard.row [0, 1, 2]))).length = 6 :=
  (theorem3 hard _ valid.1 given).2.2.trans six

/-- Three addresses of four take two rules, since no rule may match the fourth. -/
example (other : Table)
    (same : ∀ a < 4, lookup other a = lookup [⟨0, 0, 7⟩, ⟨0, 1, 7⟩, ⟨0, 2, 7⟩] a) :
    2 ≤ other.length :=
  (ortcIsOptimal 2 _).2 other same

example : N (.ofList 4 [5, 11]) [0, 1] = (Partition.ofList 4 [5, 11]).lambda :=
  theorem5 _ (by decide) rfl

/-! ## Section IV -/

/-- Every partition has a smallest table, and a coloring for it that passes its colors on. -/
theorem exists_coloring {P : Partition} (valid : P.Valid) :
    ∃ χ, Splits P (χ 0) ∧ PassesOn χ ∧ Shortest P (transactions P χ) := by
  obtain ⟨T, ⟨row, gives, splits⟩, smallest⟩ := valid.1.exists_smallest
  obtain ⟨χ, rfl, passes, le⟩ := coloring_of_table gives
  exact ⟨χ, splits, passes, (shortest_iff valid.1).2 ⟨passes.zeroes splits, by simp; omega⟩⟩

example : ∃ χ, Splits hard (χ 0) ∧
    edges hard (transactions hard χ) + 4 ≤ 2 * (segments 5 (χ 0)).length :=
  have ⟨χ, splits, passes, _⟩ := exists_coloring valid
  ⟨χ, splits, lemma4.2.1 hard χ valid splits passes⟩

example : ∃ row, Splits (forcedClique 7) row ∧ Fragmented (forcedClique 7) row :=
  have ⟨valid, _, clique⟩ := corollary8 7 (by decide)
  have ⟨χ, splits, passes, shortest⟩ := exists_coloring valid
  ⟨χ 0, splits, corollary6 _ χ valid splits passes (clique _ shortest)⟩

example : ⟨2, 0, 1⟩ ∈ bitMatcher 3 8 (force (2, 1) hard).part :=
  have ⟨valid, forced⟩ := lemma5 hard 2 1 valid (by decide)
  forced _ (algorithm1 _ valid.1).1

example : ((bitMatcher 3 11 (force (1, 0) (force (2, 1) hard)).part).filter (·.level < 6)).Perm
    [⟨1, 0, 0⟩, ⟨2, 3, 1⟩] :=
  have ⟨valid, _, _, _, forced⟩ := theorem7 hard [(1, 0), (2, 1)] valid (by decide)
  forced _ (algorithm1 _ valid.1).1

/-- A smallest table exists, and gives some target three segments. -/
example : ∃ row, Splits (forcedClique 7) row ∧
    ∃ t, 3 ≤ (segments (forcedClique 7).W row).count t := by
  obtain ⟨valid, seven, dilemma⟩ := theorem9 7 (by decide)
  obtain ⟨T, ⟨row, gives, splits⟩, smallest⟩ := valid.1.exists_smallest
  obtain ⟨t, _, many⟩ := (dilemma T row gives splits).resolve_right (by omega)
  exact ⟨row, splits, t, by rw [seven] at many; omega⟩

/-! ## Section V -/

example : N hard [0, 1, 2] < 5 * N hard [0, 2, 1] :=
  (lemma6 hard _ _ valid given mixed).2.2 (by decide)

example := lemma7 hard _ _ valid given mixed hard.lambda (by simp)

def orders : List (List Nat) := [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]

theorem all : AllOrders hard orders := by
  refine ⟨by decide, fun σ => ⟨(by decide : ∀ σ ∈ orders, hard.IsOrder σ) σ, fun order => ?_⟩⟩
  have each : ∀ a < 3, ∀ b < 3, ∀ c < 3, [a, b, c].Nodup → orders.contains [a, b, c] := by decide
  match σ, order.length, order with
  | [a, b, c], _, order =>
    simpa using each a (order.mem.1 (by simp)) b (order.mem.1 (by simp))
      c (order.mem.1 (by simp)) order.nodup

example := lemma8 hard orders _ valid all given hard.lambda (by simp)

example : N hard [0, 1, 2] ≤ N hard [0, 2, 1] * 2 :=
  (theorem11 hard orders _ _ valid all given mixed).1.2 (by decide)

example : ∃ σ τ, (orderGap 5 9).IsOrder τ ∧ N (orderGap 5 9) τ * 13 ≤ N (orderGap 5 9) σ * 8 := by
  obtain ⟨P, σ, τ, _, _, _, family, _, order, ratio⟩ :=
    theorem12 5 9 (by decide) (by decide) (by decide) (by decide)
  obtain rfl := family (by decide)
  exact ⟨σ, τ, order, ratio⟩

/-! ## The answers -/

example : N (.ofList 5 [17, 15]) [0, 1] = 2 + (ν 0 + ν 1) :=
  boundaryLemma (.ofList 5 [17, 15]) [0, 1] 16 (by decide) (by decide) rfl (by decide)

example := middleThirdLemma.2 13 6 (by decide)

/-- A path whose edges have the lengths 2, 1 and 2. -/
example : N (linearArrangement 4 [(0, 1), (1, 2), (2, 3)]) [0, 2, 1, 3] = 4 + 5 :=
  (hardnessTheorem 4 _ (by decide)).2 _ (by decide)

example := (gapTheorem [1, 2, 3] 2).2.1 ⟨(· = 2), by decide⟩

example := (gapTheorem [1, 2] 2).2.2 (fun ⟨_, halves⟩ => by change _ = 3 at halves; omega) _
  (Partition.isOrder_range _)

/-- Each row and each column needs the colors 0 and 1, as on a chessboard. -/
def chessboard : Grid := ⟨2, 2, fun _ f => ⟦f < 2⟧, fun _ f => ⟦f < 2⟧⟩

/-- The first row and the first column each need one color twice, but not the same. -/
def impossible : Grid := ⟨2, 2, fun i f => 2 * ⟦f = i⟧, fun j f => 2 * ⟦f + j = 1⟧⟩

example := (narrowHardnessTheorem chessboard (by unfold Grid.Consistent; decide)).2.2.2.1.1
  ⟨fun i j => (i + j) % 2, fun _ _ => by dsimp only; omega, by decide⟩

example := mt (narrowHardnessTheorem impossible (by unfold Grid.Consistent; decide)).2.2.2.1.2
  fun ⟨color, _, needs⟩ => by
    have row := (needs 0 (by decide)).1 0 (by decide)
    have column := (needs 0 (by decide)).2 0 (by decide)
    change ⟦color 0 0 = 0⟧ + (⟦color 0 1 = 0⟧ + 0) = 2 at row
    change ⟦color 0 0 = 0⟧ + _ = 0 at column
    grind

example := (heapTheorem hard 2 valid (by decide) (by decide)).2.2.2 rfl

/-- With 28 targets and two ranges each, some partition needs more than 1.5 λ rules. -/
example : ∃ P : Partition, P.Valid ∧ ∃ T row, Gives P.W T row ∧ Splits P row ∧
    AtMostRanges 2 P.W row ∧
    3 * P.lambda < 2 * T.length := by
  obtain ⟨valid, bound⟩ := hubTheorem 28 2 3 (by decide) (by decide) (by decide)
  generalize hub 28 _ _ = P at valid bound
  obtain ⟨splits, ranges, _⟩ := heap_spec (g := 1) valid (by decide)
  obtain ⟨T, gives, _⟩ := exists_smallest_table P.W (sideBySide (heap P 1))
  exact ⟨P, valid, T, _, gives, splits, ranges, bound T _ gives splits ranges⟩

end Tcam.Examples
