//! Squeeze.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{BitWriter, rle90};

const END: usize = 256;

/// With the header that a file of its own has.
pub fn file(name: &str, data: &[u8]) -> Vec<u8> {
    let sum = data.iter().fold(0_u16, |sum, &byte| sum.wrapping_add(byte.into()));
    [&[0x76, 0xFF], &sum.to_le_bytes(), name.as_bytes(), &[0], &stream(data)].concat()
}

pub fn stream(data: &[u8]) -> Vec<u8> {
    if data.is_empty() {
        return vec![0, 0];
    }
    let symbols = rle90(data);
    let mut counts = [0_usize; END + 1];
    counts[END] = 1;
    symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);

    // A leaf is the complement of its symbol. The root is made last, and has to be node 0.
    let leaves = (0..=END).filter(|&symbol| counts[symbol] > 0);
    let mut heap: BinaryHeap<_> =
        leaves.map(|symbol| Reverse((counts[symbol], !(symbol as i16)))).collect();
    let mut nodes = vec![[0_i16; 2]; heap.len() - 1];
    for index in (0..nodes.len()).rev() {
        let [Reverse(left), Reverse(right)] = [(); 2].map(|()| heap.pop().expect("two subtrees"));
        nodes[index] = [left.1, right.1];
        heap.push(Reverse((left.0 + right.0, index as i16)));
    }

    let mut codes = [(0, 0); END + 1];
    let mut pending = vec![(0_i16, 0_u64, 0)];
    while let Some((branch, code, width)) = pending.pop() {
        match usize::try_from(branch) {
            Ok(node) => pending.extend(
                [0, 1].map(|bit| (nodes[node][bit], code | (bit as u64) << width, width + 1)),
            ),
            Err(_) => codes[!branch as usize] = (code, width),
        }
    }
    let mut bits = BitWriter::default();
    for symbol in symbols.into_iter().map(usize::from).chain([END]) {
        bits.push(codes[symbol].0, codes[symbol].1);
    }
    let tree = nodes.as_flattened().iter().flat_map(|branch| branch.to_le_bytes());
    (nodes.len() as u16).to_le_bytes().into_iter().chain(tree).chain(bits.bytes).collect()
}
