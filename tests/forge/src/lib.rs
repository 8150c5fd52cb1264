//! Writers for the formats that applefs reads. They share no code with it, and the tests check
//! them against other people's readers.

pub mod aladdin;
pub mod apple2_disks;
pub mod applesingle;
pub mod archives;
pub mod binary2;
mod binhex;
pub mod compact_pro;
pub mod disk_containers;
pub mod documents;
pub mod lzw;
pub mod mac;
pub mod mac_disks;
pub mod mail;
pub mod nufx;
pub mod pictures;
pub mod quickdraw;
pub mod resources;
pub mod samples;
pub mod squeeze;
pub mod stuffit;
pub mod unix;
pub mod zip;

fn crc16(initial: u16, bytes: &[u8]) -> u16 {
    let crc = const { &crc::Crc::<u16>::new(&crc::CRC_16_XMODEM) };
    let mut digest = crc.digest_with_initial(initial);
    digest.update(bytes);
    digest.finalize()
}

fn pad(bytes: &mut Vec<u8>, multiple: usize) {
    bytes.resize(bytes.len().next_multiple_of(multiple), 0);
}

/// Overwrites part of `bytes`.
pub fn put(bytes: &mut [u8], offset: usize, value: &[u8]) {
    bytes[offset..offset + value.len()].copy_from_slice(value);
}

/// The run-length code of Squeeze and BinHex.
fn rle90(bytes: &[u8]) -> Vec<u8> {
    let mut coded = Vec::new();
    for run in bytes.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(255)) {
        match (run[0], run.len()) {
            (0x90, len) => coded.extend([0x90, 0].repeat(len)),
            (_, ..=2) => coded.extend(run),
            (byte, len) => coded.extend([byte, 0x90, len as u8]),
        }
    }
    coded
}

/// Packs codes, least significant bit first.
#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    len: usize,
}

impl BitWriter {
    fn push(&mut self, code: u64, width: u32) {
        for bit in 0..width {
            if self.len.is_multiple_of(8) {
                self.bytes.push(0);
            }
            self.bytes[self.len / 8] |= ((code >> bit & 1) as u8) << (self.len % 8);
            self.len += 1;
        }
    }
}

/// A xorshift generator, so that generated input is the same in every run.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % bound
    }
}

/// Bytes that do not compress, and that are no archive.
pub fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut random = Random::new(seed);
    (0..len).map(|at| if at == 0 { b'~' } else { random.below(256) as u8 }).collect()
}

/// Words, which compress about as well as prose.
pub fn prose(seed: u64, len: usize) -> Vec<u8> {
    let mut random = Random::new(seed);
    let letter = |random: &mut Random| b"eeettaaooiinnsshrdlucmfwypbg"[random.below(28)];
    let words: Vec<Vec<u8>> =
        (0..200).map(|_| (0..2 + random.below(7)).map(|_| letter(&mut random)).collect()).collect();
    let mut text = Vec::with_capacity(len + 16);
    while text.len() < len {
        let commonness = 1 + random.below(words.len());
        text.extend(&words[random.below(commonness)]);
        text.push(if random.below(12) == 0 { b'\r' } else { b' ' });
    }
    text.truncate(len);
    text
}

/// Stretches of prose, noise and runs, which take a compressor down each of its paths.
pub fn mixture(seed: u64, len: usize) -> Vec<u8> {
    let mut random = Random::new(seed);
    let mut bytes = b"~".to_vec();
    while bytes.len() < len {
        let (seed, stretch) = (random.below(1 << 30) as u64, 1 + random.below(12_000));
        bytes.extend(match random.below(5) {
            0 => noise(seed, stretch),
            1 => vec![[0, 0x90, 0xDB][random.below(3)]; stretch / 8],
            _ => prose(seed, stretch),
        });
    }
    bytes.truncate(len);
    bytes
}
