//! An experiment at W = 200: how far above the bound of Theorem 9 does a forced clique fragment?
//!
//! It needs the `bigint` feature.

use tcam_forcing::tcam_core::TransactionGraph;
use tcam_forcing::{
    BigUint, Error, Partition, force_clique, fragmentation_bound, shortest_sequences,
};

const WIDTH: usize = 200;

fn main() -> Result<(), Error> {
    println!("parts  rules  bound  most ranges");
    for k in 3..=12 {
        // The clique takes three bits for each pair. The base fills the rest: 1/2, 1/4, 1/8, …
        let bits = WIDTH - 3 * k * (k - 1) / 2;
        if bits < k - 1 {
            break;
        }
        let halves = (1..k).chain([k - 1]).map(|depth| BigUint::from(1u32) << (bits - depth));
        let forced = force_clique(&Partition::new(halves)?)?;
        let partition = forced.partition();

        let sequence = shortest_sequences(partition).next().expect("every partition has one");
        assert!(TransactionGraph::new(&sequence, partition)?.is_clique());
        let table = sequence.to_table(partition.width())?;
        let bound = fragmentation_bound(k);
        let ranges = table.fragmentation().max();
        println!("{k:5}  {:5}  {bound:5}  {ranges:11}", table.len());
    }
    Ok(())
}
