//! Squeeze: Huffman codes over a run-length code.

use std::sync::Arc;

use super::input::{Bits, Input};
use super::rle90::Rle90;
use super::{Decoder, corrupt, cut_short};
use crate::error::{Problem, Result};

const END_OF_STREAM: u16 = 256;
const MAX_NODES: usize = 257;
/// Codes up to this long take one step, through a table.
const TABLE_BITS: u32 = 10;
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
    table: Vec<(Branch, u8)>,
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
        let table = (0..1 << TABLE_BITS).map(follow).collect();
        Ok(Some(Self { nodes, table }))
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

#[derive(Clone, Default)]
pub struct Squeeze {
    tree: Option<Arc<Tree>>,
    /// How many bits of the next input byte are spent.
    spent_bits: usize,
    runs: Rle90,
    ended: bool,
}

impl Decoder for Squeeze {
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
            loop {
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
