//! Lists the shortest sequences of [5,3] by trying all multisets of transactions.

use tcam_models::{inputs, search};

fn main() {
    for sequence in search::shortest_sequences(&inputs::partition(&[5, 3])) {
        println!("{sequence}");
    }
}
