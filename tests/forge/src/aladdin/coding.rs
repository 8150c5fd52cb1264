//! The search for repeats and the Huffman codes that method 13 and Compact Pro share.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

pub enum Token {
    Literal(u8),
    Copy { distance: usize, len: usize },
}

/// Takes each repeat of the last place at which the same three bytes began a token.
pub fn tokens(data: &[u8], window: usize, max_len: usize) -> Vec<Token> {
    let (mut tokens, mut seen, mut at) = (Vec::new(), HashMap::new(), 0);
    while at < data.len() {
        let earlier = data.get(at..at + 3).and_then(|key| seen.insert(key, at));
        if let Some(from) = earlier.filter(|from| at - from <= window) {
            let pairs = data[from..].iter().zip(&data[at..]).take(max_len);
            let len = pairs.take_while(|(a, b)| a == b).count();
            tokens.push(Token::Copy { distance: at - from, len });
            at += len;
        } else {
            tokens.push(Token::Literal(data[at]));
            at += 1;
        }
    }
    tokens
}

/// The lengths of a Huffman code for the `used` ones among `count` symbols.
pub fn lengths(used: impl Iterator<Item = usize>, count: usize, max_len: u32) -> Vec<u32> {
    let mut weights = vec![0_usize; count];
    used.for_each(|symbol| weights[symbol] += 1);
    loop {
        let leaves = (0..count).filter(|&symbol| weights[symbol] > 0);
        let mut trees: BinaryHeap<_> =
            leaves.map(|symbol| Reverse((weights[symbol], vec![symbol]))).collect();
        let mut lengths = vec![0; count];
        while let Some(Reverse((weight, mut symbols))) = trees.pop() {
            let Some(Reverse((other_weight, others))) = trees.pop() else {
                // A lone symbol still takes a bit.
                lengths[symbols[0]] = lengths[symbols[0]].max(1);
                break;
            };
            symbols.extend(others);
            symbols.iter().for_each(|&symbol| lengths[symbol] += 1);
            trees.push(Reverse((weight + other_weight, symbols)));
        }
        if lengths.iter().all(|&len| len <= max_len) {
            return lengths;
        }
        weights.iter_mut().for_each(|weight| *weight = weight.div_ceil(2));
    }
}

/// Each symbol's canonical word, with its first bit lowest, and its length.
pub fn words(lengths: &[u32]) -> Vec<(u64, u32)> {
    let mut order: Vec<usize> = (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
    order.sort_by_key(|&symbol| lengths[symbol]);
    let (mut words, mut next) = (vec![(0, 0); lengths.len()], 0_u64);
    for symbol in order {
        words[symbol] = ((next as u32).reverse_bits().into(), lengths[symbol]);
        next += 1 << (32 - lengths[symbol]);
    }
    words
}
