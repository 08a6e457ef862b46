import Tcam.Hub.Balls
import Tcam.Hub.Windows

/-!
# The Hub Theorem

A smallest table gives a coloring whose conflicts join neighbors. Its list of segments shrinks at
most kM times, so most rounds have one list throughout. In such a round, each window has a conflict
for each ball around the hub that misses its target, and most targets are far from the hub.
-/

namespace Tcam

open scoped List

variable {k rounds s M q : Nat} {χ : Coloring}

/-- The conflicts at the levels of the window `e`. -/
private def inWindow (P : Partition) (χ : Coloring) (s e : Nat) : Nat :=
  ∑ x ∈ transactions P χ, ⟦x.level / s = e⟧

private theorem window_conflicts {e : Nat} {list : List Nat} (pos : 0 < s) (passes : PassesOn χ)
    (splits : Splits (hub k rounds s) (χ 0)) (window : e < rounds * (k - 1))
    (short : (transactions (hub k rounds s) χ).length + 2 ≤ 2 ^ s)
    (stable : ∀ l, l / s = e → segmentsAt χ (hub k rounds s).W l = list) :
    ∑ i < q, ⟦1 + e % (k - 1) ∉ ball list i⟧ ≤ inWindow (hub k rounds s) χ s e := by
  have below {l} (here : l / s = e) : l < (hub k rounds s).W :=
    Nat.lt_add_left _ ((Nat.div_lt_iff_lt_mul pos).1 (here ▸ window))
  let Within (x : Transaction) i := x.sender ∈ ball list i ∧ x.receiver ∈ ball list i
  refine Nat.le_trans (sum_le_length ((transactions (hub k rounds s) χ).filter (·.level / s = e))
    (fun x i => ¬Within x i ∧ Within x (i + 1)) List.nodup_range (fun i _ far => ?_) ?_)
    (by simp [length_filter_eq_sum, inWindow])
  · obtain ⟨x, mem, here, crosses⟩ := hub_crossing pos (passes.zeroes splits) short window
      (ball_mono (Nat.zero_le i) (by simp [ball])) far fun x mem here => by
        have lt := below here
        obtain ⟨node, inside, -, same⟩ := mem_transactionsAt.1 (mem_transactions mem lt)
        rw [two_pow_sub_succ lt] at inside
        exact congrArg (·.receiver) same ▸ passes.lt splits lt (by omega)
    have adjacent := passes.adjacent (below here) (mem_transactions mem (below here))
    rw [stable _ here] at adjacent
    refine ⟨x, by simp [mem, here], fun both => crosses (iff_of_true both.1 both.2), ?_⟩
    by_cases sender : x.sender ∈ ball list i
    · exact ⟨ball_mono (Nat.le_succ i) sender, ball_step sender adjacent⟩
    · have receiver : x.receiver ∈ ball list i := by simpa [sender] using crosses
      exact ⟨ball_step receiver adjacent.symm, ball_mono (Nat.le_succ i) receiver⟩
  · have mono {x i j} (lt : i < j) (h : Within x (i + 1)) : Within x j :=
      ⟨ball_mono lt h.1, ball_mono lt h.2⟩
    exact fun x i j hi hj => Nat.le_antisymm (Nat.le_of_not_lt fun lt => hi.1 (mono lt hj.2))
      (Nat.le_of_not_lt fun lt => hj.1 (mono lt hi.2))

private theorem hub_conflicts (pos : 0 < s) (passes : PassesOn χ)
    (splits : Splits (hub k rounds s) (χ 0))
    (ranges : AtMostRanges M (hub k rounds s).W (χ 0)) (two : 2 ≤ M)
      (many : (2 * M - 1) ^ q ≤ k - 1)
    (short : (transactions (hub k rounds s) χ).length + 2 ≤ 2 ^ s) :
    (q - 1) * (k - 1) * rounds ≤
    (transactions (hub k rounds s) χ).length + (q - 1) * (k - 1) * (k * M) := by
  let P := hub k rounds s
  let list r := segmentsAt χ P.W (r * (k - 1) * s)
  have top {r} (le : r ≤ rounds) : r * (k - 1) * s ≤ P.W :=
    Nat.le_trans (Nat.mul_le_mul_right _ (Nat.mul_le_mul_right _ le)) (Nat.le_add_left ..)
  have round (r) (lt : r < rounds) : (q - 1) * (k - 1) * ((list (r + 1)).length + 1) ≤
      ∑ t < k - 1, inWindow P χ s (r * (k - 1) + t) + (q - 1) * (k - 1) * (list r).length := by
    by_cases shrinks : (list (r + 1)).length < (list r).length
    · exact Nat.le_trans (Nat.mul_le_mul_left _ shrinks) (Nat.le_add_left ..)
    have stable {l} (low : r * (k - 1) * s ≤ l) (high : l ≤ (r + 1) * (k - 1) * s) :
        segmentsAt χ P.W l = list r :=
      (passes.sublist low (Nat.le_trans high (top lt))).eq_of_length_le
        (Nat.le_trans (Nat.le_of_not_lt shrinks) (passes.sublist high (top lt)).length_le)
    rw [show list (r + 1) = list r from
      stable (Nat.mul_le_mul_right _ (Nat.mul_le_mul_right _ (Nat.le_succ r))) (Nat.le_refl _),
      Nat.mul_succ, Nat.add_comm]
    refine Nat.add_le_add_right (Nat.le_trans
      (sum_distances (xs := list r) (fun t => ?_) (by omega) many)
        (sum_range_le fun t spoke => ?_)) _
    · have : (list r).count t ≤ M := Nat.le_trans
        ((passes.sublist (Nat.zero_le _) (top (Nat.le_of_lt lt))).count_le t) (ranges t)
      omega
    have later : r * (k - 1) + t < (r + 1) * (k - 1) := by rw [Nat.succ_mul]; omega
    have := window_conflicts (q := q) pos passes splits
      (Nat.lt_of_lt_of_le later (Nat.mul_le_mul_right _ lt)) short fun l here =>
        stable ((Nat.le_div_iff_mul_le pos).1 (by omega))
          (Nat.le_of_lt ((Nat.div_lt_iff_lt_mul pos).1 (by omega)))
    rwa [Nat.mul_add_mod_of_lt spoke] at this
  have first : (list 0).length ≤ k * M := by
    simp only [list, Nat.zero_mul]
    exact Nat.le_trans (Nat.le_of_eq (length_segments splits))
      (sum_range_le_const M fun t _ => ranges t)
  have total : ∑ e < rounds * (k - 1), inWindow P χ s e ≤ (transactions P χ).length * 1 := by
    unfold inWindow
    rw [sum_comm]
    exact sum_le_const 1 fun _ _ => sum_le_one List.nodup_range (by omega)
  have all := sum_range_le round
  have telescope := (sum_range_succ (n := rounds) (f := fun r => (list r).length)).symm.trans
    sum_range_succ_left
  have := Nat.mul_le_mul_left ((q - 1) * (k - 1))
    (show ∑ r < rounds, (list r).length ≤ ∑ r < rounds, (list (r + 1)).length + k * M by omega)
  rw [sum_range_mul] at total
  simp only [sum_add, sum_mul_left, sum_const, List.length_range, Nat.mul_add, Nat.mul_one, P]
    at all this total
  lia

theorem hubTheorem : HubTheorem := by
  intro k M q _ _ many rounds
  have : 2 * M - 1 ≤ (2 * M - 1) ^ q := Nat.le_self_pow (by omega) _
  have two : 2 ≤ k := by omega
  have room := le_two_pow_ceilLg (q * (k + rounds * (k - 1)) + 3)
  generalize ceilLg _ = s at room
  have pos : 0 < s := Nat.pos_of_ne_zero fun zero => by simp [zero] at room
  refine ⟨hub_valid two pos, fun T row gives splits ranges => ?_⟩
  refine Nat.lt_of_le_of_lt (Nat.mul_le_mul_left _ (hub_lambda two pos)) ?_
  obtain ⟨χ, rfl, passes, le⟩ := coloring_of_table gives
  rw [← length_transactions] at le
  by_cases short : (transactions (hub k rounds s) χ).length + 2 ≤ 2 ^ s
  · have bound := Nat.le_trans (hub_conflicts pos passes splits ranges ‹_› many short)
      (Nat.add_le_add_right le _)
    have large : q * k ≤ q * (k * (M * (k - 1))) :=
      Nat.mul_le_mul_left q (Nat.le_mul_of_pos_right k (Nat.mul_pos (by omega) (by omega)))
    simp only [rounds] at bound ⊢
    obtain ⟨p, rfl⟩ : ∃ p, q = p + 2 := ⟨q - 2, by omega⟩
    rw [show 2 * (p + 2) - 3 = 2 * p + 1 by omega]
    rw [show p + 2 - 1 = p + 1 by omega] at bound
    generalize k - 1 = n at bound large
    generalize T.length = rules at bound
    clear room short le splits ranges gives many this
    grind
  · have more := Nat.mul_le_mul_right (k + rounds * (k - 1)) (Nat.sub_le (2 * q) 3)
    rw [Nat.mul_assoc] at more
    lia

end Tcam
