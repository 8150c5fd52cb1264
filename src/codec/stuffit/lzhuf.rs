//! LZHUF: LZSS over 4 KiB, with an adaptive Huffman code. It is StuffIt's method 5.

use std::sync::LazyLock;

use crate::base::error::{Error, Result};
use crate::codec::bit_reader::{BitReader, HighFirst};
use crate::codec::huffman::Huffman;
use crate::codec::input::Input;
use crate::codec::method::{Decoder, Method};
use crate::codec::window::Window;

const WINDOW_LEN: usize = 4 << 10;
const LITERALS: u16 = 256;
const MIN_COPY: u16 = 3;
const MAX_COPY: u16 = 60;
const SYMBOLS: usize = (LITERALS + MAX_COPY - MIN_COPY + 1) as usize;
const ROOT: usize = 2 * SYMBOLS - 2;
/// The weights are halved when they come to this much.
const MAX_WEIGHT: u16 = 0x8000;
const LOW_DISTANCE_BITS: u32 = 6;

/// The code for a distance's high bits.
static DISTANCES: LazyLock<Huffman<HighFirst>> = LazyLock::new(|| {
    let counts = [1, 3, 8, 12, 24, 16].into_iter().zip(3..);
    let lengths: Vec<u8> = counts.flat_map(|(count, len)| vec![len; count]).collect();
    Huffman::new(&lengths).expect("these lengths make a complete code")
});

/// The ways in which its users differ.
#[derive(Clone, Copy, Debug)]
pub struct Lzhuf {
    /// The bytes that count as coming just before the stream. Zeros come before those.
    pub preset: fn() -> Vec<u8>,
    /// Whether input that runs out ends the stream, and is no fault.
    pub may_end_early: bool,
}

impl Method for Lzhuf {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        let mut window = Window::new(WINDOW_LEN);
        window.write(&mut Vec::new(), |writer| {
            (self.preset)().into_iter().for_each(|byte| writer.push(byte));
        });
        let code = AdaptiveCode::over((0..SYMBOLS as u16).map(|symbol| (1, Node::Leaf(symbol))));
        Box::new(Stream { variant: *self, window, code, bits: BitReader::default() })
    }

    fn state_size(&self) -> usize {
        12 << 10
    }
}

#[derive(Clone)]
struct Stream {
    variant: Lzhuf,
    window: Window,
    code: AdaptiveCode,
    bits: BitReader<HighFirst>,
}

impl Decoder for Stream {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let outcome = self.window.write(output, |writer| {
            while writer.short_of(goal) > 0 {
                let symbol = self.code.read(&mut self.bits, input)?;
                let Some(extra_len) = symbol.checked_sub(LITERALS) else {
                    writer.push(symbol as u8);
                    continue;
                };
                let high = usize::from(DISTANCES.read(&mut self.bits, input)?);
                let low = self.bits.read(input, LOW_DISTANCE_BITS)? as usize;
                writer.copy((high << LOW_DISTANCE_BITS | low) + 1, (MIN_COPY + extra_len).into());
            }
            Ok(())
        });
        match outcome {
            Err(Error::Damaged(_)) if self.variant.may_end_early && input.peek(1)?.is_empty() => {
                Ok(())
            }
            outcome => outcome,
        }
    }
}

#[derive(Clone, Copy)]
enum Node {
    Leaf(u16),
    /// Its children are at twice this number, and just after.
    Branch(u16),
}

#[derive(Clone)]
struct AdaptiveCode {
    /// With their weights, the lightest first.
    nodes: Vec<(u16, Node)>,
    /// Where each symbol's leaf is.
    leaves: [u16; SYMBOLS],
    /// Where the branch to each pair of nodes is.
    parents: [u16; SYMBOLS - 1],
}

impl AdaptiveCode {
    fn over(leaves: impl Iterator<Item = (u16, Node)>) -> Self {
        let mut nodes: Vec<_> = leaves.collect();
        for pair in 0..SYMBOLS - 1 {
            let weight = nodes[2 * pair].0 + nodes[2 * pair + 1].0;
            let place = nodes.partition_point(|&(other, _)| other <= weight);
            nodes.insert(place, (weight, Node::Branch(pair as u16)));
        }
        let mut code = Self { nodes, leaves: [0; SYMBOLS], parents: [0; SYMBOLS - 1] };
        (0..=ROOT).for_each(|place| code.note_place(place));
        code
    }

    fn note_place(&mut self, place: usize) {
        match self.nodes[place].1 {
            Node::Leaf(symbol) => self.leaves[usize::from(symbol)] = place as u16,
            Node::Branch(pair) => self.parents[usize::from(pair)] = place as u16,
        }
    }

    fn read(&mut self, bits: &mut BitReader<HighFirst>, input: &mut Input<'_>) -> Result<u16> {
        let mut place = ROOT;
        loop {
            match self.nodes[place].1 {
                Node::Branch(pair) => place = 2 * usize::from(pair) + bits.read(input, 1)? as usize,
                Node::Leaf(symbol) => {
                    self.count(symbol);
                    return Ok(symbol);
                }
            }
        }
    }

    fn count(&mut self, symbol: u16) {
        if self.nodes[ROOT].0 == MAX_WEIGHT {
            let leaves = self.nodes.iter().filter(|(_, node)| matches!(node, Node::Leaf(_)));
            *self = Self::over(leaves.map(|&(weight, leaf)| (weight.div_ceil(2), leaf)));
        }
        let mut place = usize::from(self.leaves[usize::from(symbol)]);
        while place != ROOT {
            // It changes places with the last of its weight, so that the order holds.
            let weight = self.nodes[place].0;
            let peers = self.nodes[place + 1..].iter().take_while(|peer| peer.0 == weight);
            let last = place + peers.count();
            if last != place {
                self.nodes.swap(place, last);
                self.note_place(place);
                self.note_place(last);
            }
            self.nodes[last].0 += 1;
            place = self.parents[last / 2].into();
        }
        self.nodes[ROOT].0 += 1;
    }
}
