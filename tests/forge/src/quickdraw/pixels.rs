//! Pixel maps, and the formats that are little more than one.

pub type Rgb = [u8; 3];

#[derive(Clone, Debug)]
pub enum Storage {
    /// A `BitMap`, in which 1 is black.
    Bits,
    Indexed {
        depth: usize,
        palette: Vec<Rgb>,
    },
    /// Values are 5-5-5 at a depth of 16, and 8-8-8 at 32.
    Direct {
        depth: usize,
        pack_type: u16,
        components: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Pixels {
    pub width: usize,
    pub storage: Storage,
    /// Row by row.
    pub values: Vec<u32>,
}

fn words(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u16).to_be_bytes()).collect()
}

impl Pixels {
    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    fn depth(&self) -> usize {
        match self.storage {
            Storage::Bits => 1,
            Storage::Indexed { depth, .. } | Storage::Direct { depth, .. } => depth,
        }
    }

    fn row_len(&self) -> usize {
        (self.width * self.depth()).div_ceil(16) * 2
    }

    /// The `BitMap` or `PixMap`, without its base address.
    pub(super) fn header(&self) -> Vec<u8> {
        let head = |flag: usize| words(&[self.row_len() | flag, 0, 0, self.height(), self.width]);
        let (pack_type, kind, components, bits) = match self.storage {
            Storage::Bits => return head(0),
            Storage::Indexed { depth, .. } => (0, 0, 1, depth),
            Storage::Direct { depth, pack_type, components } => {
                (pack_type.into(), 16, components, if depth == 16 { 5 } else { 8 })
            }
        };
        let tail = [0, pack_type, 0, 0, 72, 0, 72, 0, kind, self.depth(), components, bits];
        [head(0x8000), words(&tail), vec![0; 12]].concat()
    }

    /// Its entries run backward, so that a reader has to go by their numbers.
    pub(super) fn colour_table(&self) -> Vec<u8> {
        let Storage::Indexed { palette, .. } = &self.storage else { return Vec::new() };
        let mut table = words(&[0, 0, 0, palette.len() - 1]);
        for (value, colour) in palette.iter().enumerate().rev() {
            table.extend(words(&[value]));
            table.extend(colour.iter().flat_map(|&level| [level; 2]));
        }
        table
    }

    /// As they are in memory.
    fn rows(&self) -> impl Iterator<Item = Vec<u8>> {
        self.values.chunks(self.width).map(|values| {
            let mut row = vec![0; self.row_len()];
            let bits = |value| (0..self.depth()).rev().map(move |bit| (value >> bit & 1_u32) as u8);
            for (at, bit) in values.iter().copied().flat_map(bits).enumerate() {
                row[at / 8] |= bit << (7 - at % 8);
            }
            row
        })
    }

    /// As they are in a picture.
    pub(super) fn packed_rows(&self) -> Vec<u8> {
        let pack = |row: Vec<u8>| {
            let packed = match self.storage {
                _ if row.len() < 8 => return row,
                Storage::Direct { pack_type: 1, .. } => return row,
                Storage::Direct { pack_type: 2, .. } => {
                    return row.chunks(4).flat_map(|pixel| &pixel[1..]).copied().collect();
                }
                Storage::Direct { depth: 16, .. } => pack_bits(&row, 2),
                Storage::Direct { components, .. } => {
                    let plane = |first| row.iter().copied().skip(first).step_by(4);
                    pack_bits(&(4 - components..4).flat_map(plane).collect::<Vec<_>>(), 1)
                }
                _ => pack_bits(&row, 1),
            };
            [&words(&[packed.len()])[usize::from(row.len() <= 250)..], &packed].concat()
        };
        self.rows().flat_map(pack).collect()
    }

    /// A `cicn` resource. `mask` also serves as its black and white icon.
    pub fn colour_icon(&self, mask: &Self) -> Vec<u8> {
        let (address, bits) = (vec![0; 4], mask.rows().flatten().collect::<Vec<_>>());
        let headers = [self, mask, mask].map(|map| [address.clone(), map.header()].concat());
        let pixels = self.rows().flatten().collect();
        [headers.concat(), address, bits.repeat(2), self.colour_table(), pixels].concat()
    }
}

/// A MacPaint file of 720 rows of 72 bytes.
pub fn macpaint(page: &[u8]) -> Vec<u8> {
    let mut file = vec![0; 512];
    file[3] = 2;
    file.extend(page.chunks(72).flat_map(|row| pack_bits(row, 1)));
    file
}

fn pack_bits(row: &[u8], unit: usize) -> Vec<u8> {
    let units: Vec<_> = row.chunks(unit).collect();
    let mut packed = Vec::new();
    // Where the count is of the literal run that can still grow.
    let mut literal: Option<usize> = None;
    for run in units.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(128)) {
        if run.len() > 2 {
            packed.push((257 - run.len()) as u8);
            packed.extend(run[0]);
            literal = None;
            continue;
        }
        for &unit in run {
            match literal {
                Some(at) if packed[at] < 127 => packed[at] += 1,
                _ => {
                    literal = Some(packed.len());
                    packed.push(0);
                }
            }
            packed.extend(unit);
        }
    }
    packed
}
