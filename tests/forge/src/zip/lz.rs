//! The search for repeats that Reduce, Implode and Deflate64 share.

use std::collections::HashMap;
use std::ops::RangeInclusive;

pub enum Token {
    Literal(u8),
    Copy { distance: usize, len: usize },
}

/// Takes each repeat of the last place at which the same three bytes came.
pub fn tokens(data: &[u8], window: usize, lens: RangeInclusive<usize>) -> Vec<Token> {
    let (mut tokens, mut seen, mut at) = (Vec::new(), HashMap::new(), 0);
    while at < data.len() {
        let earlier = data.get(at..at + 3).and_then(|key| seen.insert(key, at));
        let from = earlier.filter(|from| at - from <= window).unwrap_or(at);
        let pairs = data[from..].iter().zip(&data[at..]).take(*lens.end());
        let len = if from < at { pairs.take_while(|(a, b)| a == b).count() } else { 0 };
        if lens.contains(&len) {
            tokens.push(Token::Copy { distance: at - from, len });
            at += len;
        } else {
            tokens.push(Token::Literal(data[at]));
            at += 1;
        }
    }
    tokens
}
