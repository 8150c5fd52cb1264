//! StuffIt's method 3, which is PackIt's too: a Huffman tree of any shape, and then its codes.

use crate::base::error::Result;
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};

/// A tree with a leaf for each byte has one fewer. Some encoders add a spare leaf.
const MAX_BRANCHES: usize = 256;

#[derive(Debug)]
pub struct TreeHuffman;

impl Method for TreeHuffman {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Walker::default())
    }

    fn state_size(&self) -> usize {
        2 << 10
    }
}

/// It gives no byte more than it is asked for, and takes none more than it needs, since that is
/// how PackIt's next entry is found.
#[derive(Clone, Default)]
struct Walker {
    bits: Bits,
    root: Option<Node>,
    branches: Vec<[Node; 2]>,
}

#[derive(Clone, Copy)]
enum Node {
    Leaf(u8),
    Branch(u8),
}

impl Walker {
    fn read_tree(&mut self, input: &mut Input<'_>) -> Result<Node> {
        if self.bits.next(input)? == 1 {
            let mut byte = 0;
            for _ in 0..u8::BITS {
                byte = byte << 1 | self.bits.next(input)?;
            }
            return Ok(Node::Leaf(byte));
        }
        let place = self.branches.len();
        if place == MAX_BRANCHES {
            return Err(corrupt("Huffman").into());
        }
        self.branches.push([Node::Leaf(0); 2]);
        self.branches[place] = [self.read_tree(input)?, self.read_tree(input)?];
        Ok(Node::Branch(place as u8))
    }
}

impl Decoder for Walker {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let root = self.root.map_or_else(|| self.read_tree(input), Ok)?;
        self.root = Some(root);
        let mut node = root;
        while output.len() < goal {
            node = match node {
                Node::Leaf(byte) => {
                    output.push(byte);
                    root
                }
                Node::Branch(place) => {
                    self.branches[usize::from(place)][usize::from(self.bits.next(input)?)]
                }
            };
        }
        Ok(())
    }
}

/// Reads the highest bit first, and never a byte ahead.
#[derive(Clone, Copy, Default)]
struct Bits {
    byte: u8,
    left: u8,
}

impl Bits {
    #[inline]
    fn next(&mut self, input: &mut Input<'_>) -> Result<u8> {
        if self.left == 0 {
            ([self.byte], self.left) = (input.take()?, 8);
        }
        self.left -= 1;
        Ok(self.byte >> self.left & 1)
    }
}
