import Tcam.Statements.Answers

/-!
# The proved definitions, as a program

`cargo xtask prove` compares this program with the crates. Each line of its input is the name of a
definition and its arguments. It answers each with one line of numbers.
-/

open Tcam

def pairs : List Nat → List (Nat × Nat)
  | a :: b :: rest => (a, b) :: pairs rest
  | _ => []

def rules : List Nat → Table
  | level :: index :: target :: rest => ⟨level, index, target⟩ :: rules rest
  | _ => []

/-- Sorts the rows, whose order means nothing, and joins them. -/
def sorted (rows : List (List Nat)) : List Nat := (rows.mergeSort (· ≤ ·)).flatten

def ofTable (T : Table) : List Nat :=
  sorted (T.map fun rule => [rule.level, rule.index, rule.target])

def ofPartition (P : Partition) : List Nat := P.W :: (List.range P.k).map P.part

/-- Who sends (0) and who receives (1) at each level. Algorithm 1 may pair them in any way. -/
def ofSequence (s : List Transaction) : List Nat :=
  sorted (s.flatMap fun x => [[x.level, 0, x.sender], [x.level, 1, x.receiver]])

/-- The target and the size of each segment. -/
def ofRanges (ranges : List (Nat × Nat)) : List Nat :=
  ((ranges.filter (·.2 ≠ 0)).splitBy (·.1 = ·.1)).flatMap fun run => [run[0]!.1, ∑ r ∈ run, r.2]

def answer : String → List Nat → Option (List Nat)
  | "ortc", W :: table => ofTable (ortc (lookup (rules table)) W)
  | "algorithm2", W :: parts =>
    ofTable (conflicts W (algorithm2 W ((Partition.ofList W parts).row (List.range parts.length))))
  | "bitMatcher",
    W :: parts => ofSequence (bitMatcher parts.length W (Partition.ofList W parts).part)
  | "force", W :: k :: rest => ofPartition
    ((pairs (rest.drop k)).foldr force (.ofList W (rest.take k)))
  | "forcedClique", [k] => ofPartition (forcedClique k)
  | "orderGap", [k, W] => ofPartition (orderGap k W)
  | "linearArrangement", vertices :: edges => ofPartition (linearArrangement vertices (pairs edges))
  | "halvingGap", d :: numbers => ofPartition (halvingGap numbers d)
  | "gridColoring", rows :: columns :: needs =>
    let need line color := needs[3 * line + color]!
    ofPartition (gridColoring ⟨rows, columns, need, fun j => need (rows + j)⟩)
  | "heap", gaps :: W :: parts => ofRanges (heap (.ofList W parts) gaps)
  | "hub", [k, rounds, s] => ofPartition (hub k rounds s)
  | _, _ => none

def main : IO Unit := do
  for line in ← (← IO.getStdin).lines do
    let words := line.splitOn " "
    let some numbers := (words.tail.mapM String.toNat?).bind (answer words.head!)
      | throw (.userError s!"the model does not understand `{line}`")
    IO.println (" ".intercalate (numbers.map toString))
