//! Super Hi-Res pictures, in each of their files.

use crate::put;

/// Bits of a line's control byte, whose low four choose its palette.
pub const MODE_640: u8 = 0x80;
pub const FILL: u8 = 0x20;

/// Colours of the form `$0RGB`.
pub type Palette = [u16; 16];

#[derive(Clone)]
pub struct SuperHires {
    /// Each line's control byte and pixels.
    pub lines: Vec<(u8, Vec<u8>)>,
    /// At most sixteen, or one for each line.
    pub palettes: Vec<Palette>,
}

impl SuperHires {
    /// In 320 mode with the first palette. `entry_at` takes x and y.
    pub fn new(
        (width, height): (usize, usize),
        palettes: Vec<Palette>,
        entry_at: impl Fn(usize, usize) -> u8,
    ) -> Self {
        let pair = |x, y| entry_at(x, y) << 4 | entry_at(x + 1, y);
        let line = |y| (0, (0..width).step_by(2).map(|x| pair(x, y)).collect());
        Self { lines: (0..height).map(line).collect(), palettes }
    }

    fn pixels(&self) -> Vec<u8> {
        self.lines.iter().flat_map(|(_, pixels)| pixels.clone()).collect()
    }

    fn reversed_palettes(&self) -> Vec<u8> {
        words(self.palettes.iter().flat_map(|palette| palette.iter().rev().copied()))
    }

    /// `$C1/0000`. Through [`pack_bytes`], it is `$C0/0001`.
    pub fn screen(&self) -> Vec<u8> {
        let mut memory = self.pixels();
        memory.extend(self.lines.iter().map(|(control, _)| control));
        memory.resize(0x8000, 0);
        put(&mut memory, 0x7E00, &words(self.palettes.concat()));
        memory
    }

    /// `$C1/0002`.
    pub fn brooks(&self) -> Vec<u8> {
        [self.pixels(), self.reversed_palettes()].concat()
    }

    /// For a name that ends in `.3201`.
    pub fn packed_brooks(&self) -> Vec<u8> {
        [b"\xC1\xD0\xD0\0".to_vec(), self.reversed_palettes(), pack_bytes(&self.pixels())].concat()
    }

    /// `$C0/0000`.
    pub fn paintworks(&self) -> Vec<u8> {
        [words(self.palettes[0]), vec![0; 2 + 16 * 32], pack_bytes(&self.pixels())].concat()
    }

    /// `$C0/0002`. More than sixteen palettes go in a `MULTIPAL` block.
    pub fn preferred(&self, master_mode: u8, width: u16) -> Vec<u8> {
        let counted = |all: &[Palette]| [words([all.len() as u16]), words(all.concat())].concat();
        let is_multipal = self.palettes.len() > 16;
        let mut main = words([master_mode.into(), width]);
        main.extend(counted(if is_multipal { &[[0; 16]] } else { &self.palettes }));
        main.extend(words([self.lines.len() as u16]));
        let mut packed = Vec::new();
        for (control, pixels) in &self.lines {
            let line = pack_bytes(pixels);
            main.extend(words([line.len() as u16, (*control).into()]));
            packed.extend(line);
        }
        let mut file =
            [block("NOTE", b"\x02\0Hi"), block("MAIN", &[main, packed].concat())].concat();
        if is_multipal {
            file.extend(block("MULTIPAL", &counted(&self.palettes)));
        }
        file
    }
}

fn words(words: impl IntoIterator<Item = u16>) -> Vec<u8> {
    words.into_iter().flat_map(u16::to_le_bytes).collect()
}

fn block(name: &str, bytes: &[u8]) -> Vec<u8> {
    let len = (5 + name.len() + bytes.len()) as u32;
    [&len.to_le_bytes()[..], &[name.len() as u8], name.as_bytes(), bytes].concat()
}

/// The toolbox's PackBytes, with all four kinds of run.
pub fn pack_bytes(mut bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    while !bytes.is_empty() {
        let repeats = |len: usize| {
            bytes.chunks_exact(len).take_while(|chunk| **chunk == bytes[..len]).take(64).count()
        };
        let (kind, count, stored, covered) = match (repeats(1), repeats(4)) {
            (8.., fours) => (0xC0, fours, 1, 4 * fours),
            (_, fours @ 2..) => (0x80, fours, 4, 4 * fours),
            (ones @ 3.., _) => (0x40, ones, 1, ones),
            _ => {
                let len = bytes.len().min(6);
                (0x00, len, len, len)
            }
        };
        packed.push(kind | (count - 1) as u8);
        packed.extend(&bytes[..stored]);
        bytes = &bytes[covered..];
    }
    packed
}
