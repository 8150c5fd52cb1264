//! One CRC covers a file's resource fork and then its data fork, so the end of either is where
//! the other has to be expanded too.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crc32fast::Hasher;

use super::unpacker::{self, Unpacker};
use crate::base::error::{Result, problem, split_damage};
use crate::codec::checksum::Checksum;
use crate::codec::fork::Fork;
use crate::codec::input::Input;
use crate::codec::method::{Codec, Decoder, Method};

const FORK_NAMES: [&str; 2] = ["resource", "data"];
/// How much of the other fork is in memory at a time.
const PIECE_LEN: usize = 64 << 10;

#[derive(Clone, Debug)]
pub struct PackedFork {
    pub stored: Range<u64>,
    pub len: u64,
    pub has_lzh: bool,
}

/// A file's resource fork and its data fork. `crc` is as recorded, without the usual inversion.
pub fn forks(packed: [PackedFork; 2], crc: u32) -> [Fork; 2] {
    let pair = Arc::new(Pair { forks: packed, crc, sound_crcs: OnceLock::new() });
    [0, 1].map(|side| match &pair.forks[side] {
        // It adds nothing to the CRC, and a listing would expand the other fork for its sake.
        PackedFork { len: 0, .. } => Fork::empty(),
        PackedFork { stored, len, .. } => Fork {
            stored: stored.clone(),
            codec: Codec::new(Side { pair: pair.clone(), side }),
            len: Some(*len),
            ..Fork::default()
        },
    })
}

#[derive(Debug)]
struct Pair {
    forks: [PackedFork; 2],
    crc: u32,
    /// Each fork's own CRC, once they have been found to come to the recorded one.
    sound_crcs: OnceLock<[u32; 2]>,
}

impl Pair {
    fn unpacker(&self, side: usize) -> Unpacker {
        Unpacker::new(self.forks[side].len, self.forks[side].has_lzh)
    }

    fn crc_of(&self, side: usize, input: &Input<'_>) -> Result<u32> {
        if let Some(crcs) = self.sound_crcs.get() {
            return Ok(crcs[side]);
        }
        let mut input = input.elsewhere(self.forks[side].stored.clone());
        let (mut unpacker, mut hasher, mut piece) =
            (self.unpacker(side), Hasher::new(), Vec::new());
        while !unpacker.is_finished() {
            piece.clear();
            split_damage(unpacker.decode(&mut input, &mut piece, PIECE_LEN))?.map_err(
                |problem| {
                    let name = FORK_NAMES[side];
                    problem!("It shares its CRC with the {name} fork, which is damaged. {problem}")
                },
            )?;
            hasher.update(&piece);
        }
        Ok(hasher.finalize())
    }

    fn check(&self, crcs: [u32; 2]) -> Result<()> {
        let mut whole = Hasher::new_with_initial(crcs[0]);
        whole.combine(&Hasher::new_with_initial_len(crcs[1], self.forks[1].len));
        Checksum::Crc32(!whole.finalize()).must_equal(Checksum::Crc32(self.crc))?;
        self.sound_crcs.get_or_init(|| crcs);
        Ok(())
    }
}

#[derive(Clone, Debug)]
struct Side {
    pair: Arc<Pair>,
    side: usize,
}

impl Method for Side {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        let unpacker = self.pair.unpacker(self.side);
        Box::new(SideDecoder { of: self.clone(), unpacker, hasher: Hasher::new() })
    }

    fn state_size(&self) -> usize {
        unpacker::STATE_SIZE
    }

    fn has_own_checksum(&self) -> bool {
        true
    }
}

#[derive(Clone)]
struct SideDecoder {
    of: Side,
    unpacker: Unpacker,
    hasher: Hasher,
}

impl Decoder for SideDecoder {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let start = output.len();
        self.unpacker.decode(input, output, goal)?;
        self.hasher.update(&output[start..]);
        Ok(())
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        let Side { pair, side } = &self.of;
        let mut crcs = [self.hasher.clone().finalize(); 2];
        crcs[1 - side] = pair.crc_of(1 - side, input)?;
        pair.check(crcs)
    }
}

#[cfg(test)]
mod tests {
    use forge::Random;
    use forge::compact_pro::{lzh, runs};

    use super::*;
    use crate::codec::round_trip::{assert_expands_to, assert_withstands_damage};

    fn codec_for(data: &[u8], has_lzh: bool) -> Codec {
        let fork = |len| PackedFork { stored: 0..0, len, has_lzh };
        let [_, fork] = forks([fork(0), fork(data.len() as u64)], !crc32fast::hash(data));
        fork.codec
    }

    fn assert_both_forms_expand(data: &[u8]) {
        assert_expands_to(&codec_for(data, false), &runs(data), data);
        assert_expands_to(&codec_for(data, true), &lzh(&runs(data)), data);
    }

    #[test]
    fn forks_of_several_blocks_expand() {
        assert_both_forms_expand(&forge::mixture(1, 400_000));
        assert_both_forms_expand(&forge::noise(2, 8192).repeat(3));
        assert_both_forms_expand(&[0; 70_000]);
    }

    #[test]
    fn the_bytes_of_an_escape_can_come_anywhere() {
        let mut random = Random::new(1);
        for len in (1..200).map(|round| 1 + round % 5 * round) {
            let data: Vec<u8> = (0..len).map(|_| [0x81, 0x82, 0][random.below(3)]).collect();
            assert_both_forms_expand(&data);
        }
    }

    #[test]
    fn a_fork_may_end_with_the_start_of_an_escape() {
        for data in [&b"a\x81"[..], b"a\x81\x82", b"\x81\x81"] {
            assert_expands_to(&codec_for(data, false), data, data);
        }
    }

    #[test]
    fn damage_is_noticed() {
        let data = forge::mixture(1, 9000);
        assert_withstands_damage(&codec_for(&data, false), &runs(&data), &data);
        assert_withstands_damage(&codec_for(&data, true), &lzh(&runs(&data)), &data);
    }
}
