//! The compression methods of DART and NDIF.

use std::collections::HashMap;

/// Each has its number in NDIF.
#[derive(Clone, Copy, Debug)]
pub enum Coding {
    Raw = 0x02,
    KenCode = 0x80,
    WordRuns = 0x81,
    /// For chunks of less than 32,000 bytes.
    Lzhuf = 0x82,
    Adc = 0x83,
    /// A number that no method has.
    Unknown = 0x99,
}

impl Coding {
    pub(super) fn pack(self, plain: &[u8]) -> Vec<u8> {
        match self {
            Self::Raw | Self::Unknown => plain.to_vec(),
            Self::KenCode => kencode(plain),
            Self::WordRuns => word_runs(plain),
            Self::Lzhuf => lzhuf(plain),
            Self::Adc => adc(plain),
        }
    }
}

/// Literals, and then a copy's distance and its length of 4 or more.
type Step<'a> = (&'a [u8], Option<(usize, usize)>);

fn steps(plain: &[u8], window: usize, longest: usize) -> Vec<Step<'_>> {
    let (mut last_seen, mut steps, mut start, mut at) = (HashMap::new(), Vec::new(), 0, 0);
    while let Some(four) = plain.get(at..at + 4) {
        let Some(from) = last_seen.insert(four, at).filter(|from| at - from <= window) else {
            at += 1;
            continue;
        };
        let pairs = plain[from..].iter().zip(&plain[at..]).take(longest);
        let len = pairs.take_while(|(a, b)| a == b).count();
        steps.push((&plain[start..at], Some((at - from, len))));
        (start, at) = (at + len, at + len);
    }
    steps.push((&plain[start..], None));
    steps
}

#[derive(Default)]
pub(super) struct Bits {
    pub bytes: Vec<u8>,
    pub len: usize,
}

impl Bits {
    /// The highest bit first.
    pub fn push(&mut self, value: usize, width: usize) {
        self.bytes.resize((self.len + width).div_ceil(8), 0);
        for bit in (0..width).rev() {
            self.bytes[self.len / 8] |= ((value >> bit & 1) as u8) << (7 - self.len % 8);
            self.len += 1;
        }
    }

    /// Writes `value` by the last row that it reaches. A row has the least value, the code for
    /// that, and the code's width.
    fn push_by(&mut self, rows: &[(usize, usize, usize)], value: usize) {
        let &(least, code, width) = rows.iter().rfind(|row| row.0 <= value).unwrap();
        self.push(code + value - least, width);
    }
}

fn word_runs(plain: &[u8]) -> Vec<u8> {
    let (mut coded, mut literals) = (Vec::new(), Vec::new());
    let flush = |coded: &mut Vec<u8>, literals: &mut Vec<[u8; 2]>| {
        for words in std::mem::take(literals).chunks(0x7FFF) {
            coded.extend([&(words.len() as i16).to_be_bytes(), words.as_flattened()].concat());
        }
    };
    for run in plain.as_chunks().0.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(0x7FFF)) {
        if run.len() < 3 {
            literals.extend(run);
        } else {
            flush(&mut coded, &mut literals);
            coded.extend([(-(run.len() as i16)).to_be_bytes(), run[0]].concat());
        }
    }
    flush(&mut coded, &mut literals);
    coded
}

fn adc(plain: &[u8]) -> Vec<u8> {
    let mut coded = Bits::default();
    for (literals, copy) in steps(plain, 1 << 16, 67) {
        for run in literals.chunks(128) {
            coded.push(0x7F + run.len(), 8);
            run.iter().for_each(|&byte| coded.push(byte.into(), 8));
        }
        match copy {
            Some((distance @ ..=1024, len @ ..=18)) => {
                coded.push((len - 3) << 10 | (distance - 1), 16)
            }
            Some((distance, len)) => coded.push((0x3C + len) << 16 | (distance - 1), 24),
            None => {}
        }
    }
    coded.bytes
}

fn kencode(plain: &[u8]) -> Vec<u8> {
    #[rustfmt::skip]
    const LENGTHS: [(usize, usize, usize); 9] = [
        (0, 0, 2), (2, 0b100, 3), (3, 0b1010, 4), (5, 0b11000, 5), (7, 0b1101 << 2, 6),
        (11, 0b1110 << 3, 7), (19, 0b11110 << 3, 8), (27, 0b111110 << 5, 11), (59, 0b1111110 << 6, 13),
    ];
    #[rustfmt::skip]
    const RUNS: [(usize, usize, usize); 6] = [
        (1, 0, 1), (2, 0b100, 3), (4, 0b110 << 2, 5), (8, 0b1110 << 3, 7), (16, 0b11110 << 4, 9),
        (32, 0b11111 << 5, 10),
    ];
    let (mut coded, mut written) = (Bits::default(), 0);
    for (literals, copy) in steps(plain, 0x2800, 100) {
        for run in literals.chunks(63) {
            coded.push(0, 2);
            coded.push_by(&RUNS, run.len());
            run.iter().for_each(|&byte| coded.push(byte.into(), 8));
        }
        written += literals.len();
        let Some((distance, len)) = copy else { break };
        coded.push_by(&LENGTHS, len - if literals.len().is_multiple_of(63) { 2 } else { 3 });
        let limits = [10, 20, 40, 80, 160, 672, 1000, 2688, 5376, 10752];
        let class = limits.iter().filter(|&&limit| written > limit).count();
        let (base, mut far) = (5 << class, 1);
        while far < class + 4
            && (written > base + (1 << far) || (class, far) == (7, 10) && written > 1644)
        {
            far += 1;
        }
        let rows =
            [(0, 0, class + 1), (1 << class, 8 << class, class + 4), (base, 3 << far, far + 2)];
        coded.push_by(&rows, distance - 1);
        written += len;
    }
    coded.bytes
}

fn lzhuf(plain: &[u8]) -> Vec<u8> {
    #[rustfmt::skip]
    const DISTANCES: [(usize, usize, usize); 6] = [
        (0, 0, 9), (64, 2 << 6, 10), (256, 10 << 6, 11), (768, 36 << 6, 12), (1536, 96 << 6, 13),
        (3072, 240 << 6, 14),
    ];
    let (mut coded, mut tree) = (Bits::default(), Tree::new());
    for (literals, copy) in steps(plain, 4000, 60) {
        literals.iter().for_each(|&byte| tree.write(byte.into(), &mut coded));
        if let Some((distance, len)) = copy {
            tree.write(253 + len, &mut coded);
            coded.push_by(&DISTANCES, distance - 1);
        }
    }
    coded.bytes
}

/// An adaptive Huffman code. A node is a symbol, or [`Self::SYMBOLS`] more than the number of the
/// pair of places that it leads to.
struct Tree {
    weights: Vec<u32>,
    nodes: Vec<usize>,
    places: Vec<usize>,
}

impl Tree {
    const SYMBOLS: usize = 314;
    const ROOT: usize = 2 * Self::SYMBOLS - 2;

    fn new() -> Self {
        let mut weights = vec![1; Self::SYMBOLS];
        (0..Self::SYMBOLS - 1)
            .for_each(|pair| weights.push(weights[2 * pair] + weights[2 * pair + 1]));
        Self { weights, nodes: (0..=Self::ROOT).collect(), places: (0..=Self::ROOT).collect() }
    }

    fn parent(&self, place: usize) -> Option<usize> {
        self.places.get(Self::SYMBOLS + place / 2).copied()
    }

    fn write(&mut self, symbol: usize, coded: &mut Bits) {
        let leaf = Some(self.places[symbol]);
        let path: Vec<_> = std::iter::successors(leaf, |&place| self.parent(place)).collect();
        path.iter().rev().skip(1).for_each(|&place| coded.push(place, 1));
        let mut next = leaf;
        while let Some(place) = next {
            let last = self.weights.partition_point(|&weight| weight <= self.weights[place]) - 1;
            self.places.swap(self.nodes[place], self.nodes[last]);
            self.nodes.swap(place, last);
            self.weights[last] += 1;
            next = self.parent(last);
        }
    }
}
