import Lean
import Tcam

/-!
# What the proofs rest on

`cargo xtask prove` runs this file. It fails if any declaration of the project uses an axiom beyond
Lean's three, as `sorry` and `native_decide` do, or if a statement has no proof. Otherwise it prints
the name of each statement's theorem.
-/

open Lean

run_meta do
  let env ← getEnv
  let mut theorems := #[]
  for module in env.header.moduleNames, data in env.header.moduleData do
    unless (`Tcam).isPrefixOf module do continue
    for declaration in data.constants do
      let name := declaration.name
      for used in ← collectAxioms name do
        unless [``propext, ``Classical.choice, ``Quot.sound].contains used do
          throwError "{name} rests on the axiom {used}"
      if (`Tcam.Statements).isPrefixOf module && declaration.type.isProp then
        let proof := name.getPrefix.str name.getString!.decapitalize
        unless (env.find? proof).any (·.type.isConstOf name) do
          throwError "there is no theorem {proof} of the statement {name}"
        theorems := theorems.push proof
  for proof in theorems do
    IO.println proof
