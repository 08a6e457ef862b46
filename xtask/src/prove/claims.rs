//! Which theorems prove which claim of `verify`.

use serde::Serialize;

#[derive(Debug, Serialize)]
pub struct Proof {
    /// The claim.
    pub id: &'static str,
    pub theorems: &'static [&'static str],
    /// What the claim says beyond these theorems.
    pub unproved: Option<&'static str>,
}

impl Proof {
    pub fn of(id: &str) -> Option<&'static Self> {
        PROOFS.iter().find(|proof| proof.id == id)
    }

    const fn new(id: &'static str, theorems: &'static [&'static str]) -> Self {
        Self { id, theorems, unproved: None }
    }

    const fn except(self, unproved: &'static str) -> Self {
        Self { unproved: Some(unproved), ..self }
    }
}

const REDUCTION: &str = "the steps from that count of rules to hardness, which the manual argues";

/// In the order of the claims.
pub const PROOFS: &[Proof] = &[
    Proof::new("algorithm-1", &["Tcam.algorithm1", "Tcam.tablesAndColorings"])
        .except("that the table has the sequence's own transactions; the theorem gives its size"),
    Proof::new("theorem-2", &["Tcam.theorem2"]),
    Proof::new("theorem-3", &["Tcam.theorem3", "Tcam.ortcIsOptimal"])
        .except("that Algorithm 2 is a special case of ORTC"),
    Proof::new("theorem-4", &["Tcam.theorem4"])
        .except("that no other small partition is hard, which is checked on all of them"),
    Proof::new("theorem-5", &["Tcam.theorem5"])
        .except("that the two algorithms make the same transactions"),
    Proof::new("lemma-4", &["Tcam.lemma4"]),
    Proof::new("corollary-6", &["Tcam.corollary6"]),
    Proof::new("lemma-5", &["Tcam.lemma5"]),
    Proof::new("theorem-7", &["Tcam.theorem7"]),
    Proof::new("corollary-8", &["Tcam.corollary8"]),
    Proof::new("theorem-9", &["Tcam.theorem9"]),
    Proof::new("lemma-6", &["Tcam.lemma6"]),
    Proof::new("lemma-7", &["Tcam.lemma7"])
        .except("that shifting meets the bound; the theorem bounds a smallest table of the order"),
    Proof::new("lemma-8", &["Tcam.lemma8"]),
    Proof::new("theorem-11", &["Tcam.theorem11"]),
    Proof::new("theorem-12", &["Tcam.theorem12"]),
    Proof::new("beyond-hardness", &["Tcam.hardnessTheorem", "Tcam.boundaryLemma"])
        .except(REDUCTION),
    Proof::new("beyond-no-approximation", &["Tcam.gapTheorem"]).except(REDUCTION),
    Proof::new("beyond-narrow-hardness", &["Tcam.narrowHardnessTheorem"]).except(REDUCTION),
    Proof::new("beyond-guarantee", &["Tcam.heapTheorem", "Tcam.middleThirdLemma"])
        .except("that the search keeps the bound"),
    Proof::new("beyond-log-needed", &["Tcam.hubTheorem"]),
    Proof::new("beyond-holes", &["Tcam.ortcIsOptimal"])
        .except("the policy under which holes may get any label"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_proof_is_for_a_claim() {
        // `CLAIMS` itself would compile all of them a second time.
        let claims = include_str!("../verify.rs");
        for Proof { id, .. } in PROOFS {
            let entry = format!("::{},\n", id.to_uppercase().replace('-', "_"));
            assert!(claims.contains(&entry), "there is no claim {id}");
        }
    }
}
