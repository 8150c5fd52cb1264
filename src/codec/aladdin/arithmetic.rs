//! Arsenic's arithmetic decoder, and the models that it adapts.

use std::hint::select_unpredictable;

use crate::codec::bit_reader::HighFirst;
use crate::codec::burst::Burst;

pub type Bits<'a> = Burst<'a, HighFirst>;

const PRECISION: u32 = 26;
const FULL_RANGE: u32 = 1 << (PRECISION - 1);
pub const MAX_TOTAL: i16 = 1024;

/// With so many bits, a product by a reciprocal is the exact quotient of any range by any total.
const RECIPROCAL_BITS: u32 = 36;
static RECIPROCALS: [u64; MAX_TOTAL as usize + 1] = {
    let (mut table, mut total) = ([0; MAX_TOTAL as usize + 1], 1);
    while total < table.len() {
        table[total] = (1_u64 << RECIPROCAL_BITS).div_ceil(total as u64);
        total += 1;
    }
    table
};

/// How often each of `N` symbols has come lately.
#[derive(Clone)]
pub struct Model<const N: usize> {
    /// Running sums of the frequencies. They are signed since every processor compares several
    /// of those at once.
    ends: [i16; N],
    increment: i16,
    max_total: i16,
}

impl<const N: usize> Model<N> {
    pub fn new(increment: i16, max_total: i16) -> Self {
        let ends = std::array::from_fn(|symbol| (symbol as i16 + 1) * increment);
        Self { ends, increment, max_total }
    }

    #[inline(always)]
    fn total(&self) -> i16 {
        self.ends[N - 1]
    }

    #[inline(always)]
    fn count(&mut self, symbol: usize) {
        // A window on this is a mask of the symbols from one on, and takes no branch to apply.
        static EDGE: [[i16; 128]; 2] = [[0; 128], [-1; 128]];
        let mask = &EDGE.as_flattened()[128 - symbol..][..N];
        for (end, mask) in self.ends.iter_mut().zip(mask) {
            *end += self.increment & mask;
        }
        if self.total() > self.max_total {
            self.halve();
        }
    }

    #[cold]
    fn halve(&mut self) {
        let (mut old_start, mut new_start) = (0, 0);
        for end in &mut self.ends {
            new_start += (*end - old_start + 1) / 2;
            (old_start, *end) = (*end, new_start);
        }
    }
}

/// A symbol takes up to 11 bits, which the caller has made ready.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    range: u32,
    /// Always less than the range.
    code: u32,
}

impl Arithmetic {
    pub fn start(bits: &mut Bits<'_>) -> Option<Self> {
        let code = bits.read(PRECISION);
        (code < FULL_RANGE).then_some(Self { range: FULL_RANGE, code })
    }

    /// Tries each symbol in turn. That is quickest where the caller branches on it anyway.
    #[inline(always)]
    pub fn choice<const N: usize>(&mut self, bits: &mut Bits<'_>, model: &mut Model<N>) -> usize {
        let unit = self.unit(model);
        let found = model.ends[..N - 1].iter().position(|&end| self.code < unit * end as u32);
        self.take(bits, model, unit, found.unwrap_or(N - 1))
    }

    /// Compares with all symbols at once, and so has no branch to mispredict.
    #[inline(always)]
    pub fn value<const N: usize>(&mut self, bits: &mut Bits<'_>, model: &mut Model<N>) -> usize {
        let unit = self.unit(model);
        let passed = if N <= 8 {
            model.ends.iter().filter(|&&end| unit * end as u32 <= self.code).count()
        } else {
            let target = (self.code / unit) as i16;
            model.ends.iter().map(|&end| u16::from(end <= target)).sum::<u16>().into()
        };
        self.take(bits, model, unit, passed.min(N - 1))
    }

    /// The share of the range that a frequency of 1 has.
    #[inline(always)]
    fn unit<const N: usize>(&self, model: &Model<N>) -> u32 {
        ((u64::from(self.range) * RECIPROCALS[model.total() as usize]) >> RECIPROCAL_BITS) as u32
    }

    #[inline(always)]
    fn take<const N: usize>(
        &mut self,
        bits: &mut Bits<'_>,
        model: &mut Model<N>,
        unit: u32,
        symbol: usize,
    ) -> usize {
        let before = model.ends[symbol.saturating_sub(1)] as u32;
        let low = select_unpredictable(symbol == 0, 0, unit * before);
        // The last symbol also has what the division left over.
        let high =
            select_unpredictable(symbol == N - 1, self.range, unit * model.ends[symbol] as u32);
        let shift = (high - low - 1).leading_zeros() - (FULL_RANGE - 1).leading_zeros();
        self.range = (high - low) << shift;
        self.code = (self.code - low) << shift | bits.read(shift);
        model.count(symbol);
        symbol
    }
}
