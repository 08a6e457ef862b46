import Tcam.Examples

/-!
# Smallest prefix tables, proved

The two files of `Tcam/Statements` say what is proved, and `Tcam/Examples.lean` applies each theorem
to an instance. Importing this module gives them all.
-/
