//! Method 15, Arsenic.

use super::tables::RANDOM_GAPS;

#[derive(Clone, Copy, Debug)]
pub struct Blocks {
    /// A block holds 2 to this power, from 9 to 24.
    pub bits: u32,
    pub are_randomised: bool,
}

/// In blocks of 512 KiB, as StuffIt writes it.
pub fn arsenic(data: &[u8]) -> Vec<u8> {
    arsenic_with(data, Blocks { bits: 19, are_randomised: false })
}

pub fn arsenic_with(data: &[u8], blocks: Blocks) -> Vec<u8> {
    let (mut coder, mut fields) = (Coder::new(), Model::new(2, 1, 256));
    let mut field = |coder: &mut Coder, number: usize, width: u32| {
        (0..width).for_each(|place| coder.put(&mut fields, number >> place & 1));
    };
    field(&mut coder, u16::from_le_bytes(*b"As").into(), 16);
    field(&mut coder, blocks.bits as usize - 9, 4);
    for mut block in pack_runs(data, 1 << blocks.bits) {
        if blocks.are_randomised {
            randomise(&mut block);
        }
        let (column, row) = sort(&block);
        field(&mut coder, usize::from(blocks.are_randomised) << 1, 2);
        field(&mut coder, row, blocks.bits);
        put_column(&mut coder, &column);
    }
    field(&mut coder, 1, 1);
    if !data.is_empty() {
        field(&mut coder, crc32fast::hash(data) as usize, 32);
    }
    coder.into_bytes()
}

fn pack_runs(data: &[u8], block_len: usize) -> Vec<Vec<u8>> {
    let mut blocks: Vec<Vec<u8>> = Vec::new();
    for run in data.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(255)) {
        if blocks.last().is_none_or(|block| block.len() + 5 > block_len) {
            blocks.push(Vec::new());
        }
        let block = blocks.last_mut().expect("a block");
        block.extend(run.iter().take(4));
        block.extend(run.len().checked_sub(4).map(|more| more as u8));
    }
    blocks
}

fn randomise(block: &mut [u8]) {
    let mut gaps = RANDOM_GAPS.iter().cycle().map(|&gap| usize::from(gap));
    let mut at = gaps.next().expect("a gap");
    while at < block.len() {
        block[at] ^= 1;
        at += gaps.next().expect("a gap");
    }
}

/// The last column of the sorted rotations, and the row that is the block itself.
fn sort(block: &[u8]) -> (Vec<u8>, usize) {
    let len = block.len();
    let mut ranks: Vec<usize> = block.iter().map(|&byte| byte.into()).collect();
    // Each round sorts by twice as many bytes.
    let mut span = 1;
    loop {
        let key = |start: usize| (ranks[start] as u64) << 32 | ranks[(start + span) % len] as u64;
        let mut rows: Vec<(u64, usize)> = (0..len).map(|start| (key(start), start)).collect();
        rows.sort_unstable_by_key(|&(key, _)| key);
        let mut distinct = 0;
        for equal in rows.chunk_by(|a, b| a.0 == b.0) {
            equal.iter().for_each(|&(_, start)| ranks[start] = distinct);
            distinct += 1;
        }
        span *= 2;
        if distinct == len || span >= len {
            let column = rows.iter().map(|&(_, start)| block[(start + len - 1) % len]).collect();
            return (column, rows.iter().position(|&(_, start)| start == 0).expect("a row"));
        }
    }
}

fn put_column(coder: &mut Coder, column: &[u8]) {
    let mut selector = Model::new(11, 8, 1024);
    let mut groups: Vec<Model> = (1..)
        .zip([8, 4, 4, 4, 2, 2, 1])
        .map(|(bits, step)| Model::new(1 << bits, step, 1024))
        .collect();
    let mut recent: Vec<u8> = (0..=255).collect();
    for run in column.chunk_by(|a, b| a == b) {
        let rank = recent.iter().position(|&byte| byte == run[0]).expect("every byte");
        recent[..=rank].rotate_right(1);
        if let Some(bits) = rank.checked_ilog2().map(|bits| bits as usize) {
            coder.put(&mut selector, 2 + bits);
            if bits > 0 {
                coder.put(&mut groups[bits - 1], rank - (1 << bits));
            }
        }
        let mut repeats = run.len() - usize::from(rank > 0);
        while repeats > 0 {
            coder.put(&mut selector, (repeats - 1) % 2);
            repeats = (repeats - 1) / 2;
        }
    }
    coder.put(&mut selector, 10);
}

struct Model {
    frequencies: Vec<u32>,
    step: u32,
    limit: u32,
}

impl Model {
    fn new(count: usize, step: u32, limit: u32) -> Self {
        Self { frequencies: vec![step; count], step, limit }
    }
}

struct Coder {
    /// The low end of the interval, one bit in each byte, with the highest first.
    low: Vec<u8>,
    range: u32,
}

impl Coder {
    fn new() -> Self {
        Self { low: vec![0; 26], range: 1 << 25 }
    }

    fn put(&mut self, model: &mut Model, symbol: usize) {
        let frequencies = &mut model.frequencies;
        let total: u32 = frequencies.iter().sum();
        let unit = self.range / total;
        let mut carry = unit * frequencies[..symbol].iter().sum::<u32>();
        let is_last = symbol + 1 == frequencies.len();
        self.range = if is_last { self.range - carry } else { unit * frequencies[symbol] };
        for bit in self.low.iter_mut().rev() {
            if carry == 0 {
                break;
            }
            carry += u32::from(*bit);
            (*bit, carry) = (carry as u8 & 1, carry >> 1);
        }
        while self.range <= 1 << 24 {
            self.range <<= 1;
            self.low.push(0);
        }
        frequencies[symbol] += model.step;
        if total + model.step > model.limit {
            frequencies.iter_mut().for_each(|frequency| *frequency = frequency.div_ceil(2));
        }
    }

    fn into_bytes(mut self) -> Vec<u8> {
        crate::pad(&mut self.low, 8);
        self.low.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect()
    }
}
