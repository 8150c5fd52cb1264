//! StuffIt's method 5: LZSS with an adaptive Huffman code.

use std::collections::HashMap;

const SYMBOLS: usize = 314;
const WINDOW: usize = 4096;

/// The low `width` bits of `value`, the highest first.
pub fn bits(value: usize, width: usize) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |bit| value >> bit & 1 == 1)
}

pub fn pack(data: &[u8]) -> Vec<bool> {
    let mut text = vec![0; 18];
    text.extend((0..=255).flat_map(|byte| [byte; 13]).chain(0..=255).chain((0..=255).rev()));
    text.extend([&[0; 128][..], &[b' '; 110], data].concat());
    let mut last_seen: HashMap<_, _> = (0..WINDOW - 2).map(|at| (&text[at..at + 3], at)).collect();
    let (mut code, mut stream, mut at) = (Code::new(), Vec::new(), WINDOW);
    while at < text.len() {
        let earlier = text.get(at..at + 3).and_then(|three| last_seen.insert(three, at));
        if let Some(from) = earlier.filter(|from| at - from <= WINDOW) {
            let pairs = text[from..].iter().zip(&text[at..]).take(60);
            let len = pairs.take_while(|(a, b)| a == b).count();
            code.write(253 + len, &mut stream);
            write_distance(at - from - 1, &mut stream);
            at += len;
        } else {
            code.write(text[at].into(), &mut stream);
            at += 1;
        }
    }
    stream
}

fn write_distance(distance: usize, stream: &mut Vec<bool>) {
    let (first, first_code, width) = match distance >> 6 {
        0 => (0, 0, 3),
        1..4 => (1, 2, 4),
        4..12 => (4, 10, 5),
        12..24 => (12, 36, 6),
        24..48 => (24, 96, 7),
        _ => (48, 240, 8),
    };
    stream.extend(bits(first_code + (distance >> 6) - first, width).chain(bits(distance, 6)));
}

#[derive(Clone, Copy, PartialEq)]
enum Node {
    Symbol(usize),
    /// The nodes at twice this number and the next.
    Pair(usize),
}

/// Nodes with their weights, the lightest first.
struct Code(Vec<(u32, Node)>);

impl Code {
    fn new() -> Self {
        Self::over((0..SYMBOLS).map(|symbol| (1, Node::Symbol(symbol))).collect())
    }

    fn over(mut nodes: Vec<(u32, Node)>) -> Self {
        for pair in 0..SYMBOLS - 1 {
            let weight = nodes[2 * pair].0 + nodes[2 * pair + 1].0;
            nodes
                .insert(nodes.partition_point(|node| node.0 <= weight), (weight, Node::Pair(pair)));
        }
        Self(nodes)
    }

    fn place_of(&self, wanted: Node) -> Option<usize> {
        self.0.iter().rposition(|node| node.1 == wanted)
    }

    fn write(&mut self, symbol: usize, stream: &mut Vec<bool>) {
        let leaf = self.place_of(Node::Symbol(symbol));
        let path = std::iter::successors(leaf, |at| self.place_of(Node::Pair(at / 2)));
        let path: Vec<_> = path.collect();
        stream.extend(path.iter().rev().skip(1).map(|at| at % 2 == 1));

        if self.0[2 * SYMBOLS - 2].0 == 0x8000 {
            let leaves = self.0.iter().filter(|node| matches!(node.1, Node::Symbol(_)));
            *self = Self::over(leaves.map(|&(weight, node)| (weight.div_ceil(2), node)).collect());
        }
        let mut next = self.place_of(Node::Symbol(symbol));
        while let Some(at) = next {
            let last = self.0.partition_point(|node| node.0 <= self.0[at].0) - 1;
            self.0.swap(at, last);
            self.0[last].0 += 1;
            next = self.place_of(Node::Pair(last / 2));
        }
    }
}
