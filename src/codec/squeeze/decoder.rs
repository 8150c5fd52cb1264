//! Squeeze: Huffman codes over a run-length code.

use std::sync::Arc;

use crate::base::error::{Problem, Result};
use crate::codec::input::{Bits, Input, corrupt, cut_short};
use crate::codec::method::{Decoder, Method};
use crate::codec::rle90::Rle90;

const END_OF_STREAM: u16 = 256;
const MAX_NODES: usize = 257;
/// Codes up to this long take one step, through a table.
const TABLE_BITS: u32 = 10;
/// Few enough codes that their runs cannot take the output far past its goal.
const BATCH_LEN: usize = 30;
/// Enough input for the longest code that a tree can have.
const LONGEST_CODE_BYTES: usize = MAX_NODES / 8 + 2;

#[derive(Clone, Copy)]
enum Branch {
    Node(u16),
    Symbol(u16),
}

struct Tree {
    nodes: Vec<[Branch; 2]>,
    /// Where each run of [`TABLE_BITS`] leads from the root, and how many of them it takes.
    table: [(Branch, u8); 1 << TABLE_BITS],
}

impl Tree {
    /// Reads the tree. An empty file has none.
    fn read(input: &mut Input<'_>) -> Result<Option<Self>> {
        let count = u16::from_le_bytes(input.take()?);
        if usize::from(count) > MAX_NODES {
            return Err(corrupt("Squeeze").into());
        }
        let mut branch = || -> Result<Branch> {
            match i16::from_le_bytes(input.take()?) {
                symbol @ -257..0 => Ok(Branch::Symbol(!symbol as u16)),
                node if (node as u16) < count => Ok(Branch::Node(node as u16)),
                _ => Err(corrupt("Squeeze").into()),
            }
        };
        let nodes: Vec<_> =
            (0..count).map(|_| Ok([branch()?, branch()?])).collect::<Result<_>>()?;
        if nodes.is_empty() {
            return Ok(None);
        }
        let follow = |code: usize| {
            let (mut at, mut depth) = (Branch::Node(0), 0);
            while let Branch::Node(node) = at
                && u32::from(depth) < TABLE_BITS
            {
                at = nodes[usize::from(node)][code >> depth & 1];
                depth += 1;
            }
            (at, depth)
        };
        let table = std::array::from_fn(follow);
        Ok(Some(Self { nodes, table }))
    }

    /// Decodes the bytes that the table alone settles, until `batch` is full or another kind of
    /// code comes, and gives how many.
    fn common_bytes(&self, bits: &mut Bits<'_>, batch: &mut [u8; BATCH_LEN]) -> usize {
        const PER_WINDOW: usize = (Bits::WINDOW / TABLE_BITS) as usize;
        let mut len = 0;
        while len + PER_WINDOW <= BATCH_LEN && bits.remaining() > MAX_NODES + 64 {
            let (mut window, mut used) = (bits.window(), 0);
            for _ in 0..PER_WINDOW {
                let (at, depth) = self.table[window as usize % self.table.len()];
                let Branch::Symbol(byte @ ..END_OF_STREAM) = at else {
                    bits.skip(used);
                    return len;
                };
                batch[len] = byte as u8;
                (window, used, len) = (window >> depth, used + u32::from(depth), len + 1);
            }
            bits.skip(used);
        }
        len
    }

    #[inline]
    fn next_symbol(&self, bits: &mut Bits<'_>) -> Result<u16, Problem> {
        let (mut at, depth) = self.table[bits.peek(TABLE_BITS) as usize];
        bits.skip(depth.into()).ok_or_else(cut_short)?;
        // A longer walk than there are nodes has met a cycle.
        for _ in TABLE_BITS as usize..=MAX_NODES {
            match at {
                Branch::Symbol(symbol) => return Ok(symbol),
                Branch::Node(node) => {
                    at =
                        self.nodes[usize::from(node)][bits.read(1).ok_or_else(cut_short)? as usize];
                }
            }
        }
        Err(corrupt("Squeeze"))
    }
}

/// Whether `bytes` start with a tree whose links are all in range.
pub fn starts_with_tree(bytes: &[u8]) -> bool {
    let bytes = bytes.to_vec();
    Tree::read(&mut Input::new(&bytes, 0..u64::MAX, 2 + 4 * MAX_NODES)).is_ok()
}

/// From its tree onward.
#[derive(Debug)]
pub struct Squeeze;

impl Method for Squeeze {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::<Unsqueeze>::default()
    }
}

#[derive(Clone, Default)]
struct Unsqueeze {
    tree: Option<Arc<Tree>>,
    /// How many bits of the next input byte are spent.
    spent_bits: usize,
    runs: Rle90,
    ended: bool,
}

impl Decoder for Unsqueeze {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        if self.tree.is_none() && !self.ended {
            self.tree = Tree::read(input)?.map(Arc::new);
            self.ended = self.tree.is_none();
        }
        let Some(tree) = &self.tree else {
            return Ok(());
        };
        while !self.ended && output.len() < goal {
            let mut bits = Bits::new(input.peek(LONGEST_CODE_BYTES)?, self.spent_bits);
            let mut batch = [0; BATCH_LEN];
            loop {
                let len = tree.common_bytes(&mut bits, &mut batch);
                self.runs.push_all(&batch[..len], output);
                match tree.next_symbol(&mut bits)? {
                    END_OF_STREAM => self.ended = true,
                    byte => self.runs.push(byte as u8, output),
                }
                if self.ended || output.len() >= goal || bits.remaining() <= MAX_NODES {
                    break;
                }
            }
            let position = bits.position();
            input.consume(position / 8);
            self.spent_bits = position % 8;
        }
        Ok(())
    }
}
