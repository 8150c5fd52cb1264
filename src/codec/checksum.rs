//! The checksums that archives keep of a fork's expanded bytes.

use crc::{CRC_16_ARC, CRC_16_XMODEM, Crc, Table};

use crate::base::error::{Problem, problem};

static CRC16: Crc<u16, Table<16>> = Crc::<u16, Table<16>>::new(&CRC_16_XMODEM);
static CRC16_ARC: Crc<u16, Table<16>> = Crc::<u16, Table<16>>::new(&CRC_16_ARC);

/// Continues a CCITT CRC from `crc`. The formats differ only in where they start it.
pub fn crc16(crc: u16, bytes: &[u8]) -> u16 {
    let mut digest = CRC16.digest_with_initial(crc);
    digest.update(bytes);
    digest.finalize()
}

/// A kind of checksum, and a value of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checksum {
    /// Squeeze's sum of all bytes.
    Sum16(u16),
    /// NuFX's thread CRC, which starts from $FFFF.
    Crc16(u16),
    /// StuffIt's, which is ARC's.
    Crc16Arc(u16),
    Crc32(u32),
}

impl Checksum {
    /// The checksum of the same kind over no bytes.
    #[must_use]
    pub fn of_nothing(self) -> Self {
        match self {
            Self::Sum16(_) => Self::Sum16(0),
            Self::Crc16(_) => Self::Crc16(0xFFFF),
            Self::Crc16Arc(_) => Self::Crc16Arc(0),
            Self::Crc32(_) => Self::Crc32(0),
        }
    }

    pub fn update(&mut self, bytes: &[u8]) {
        match self {
            Self::Sum16(sum) => {
                *sum = bytes.iter().fold(*sum, |sum, &byte| sum.wrapping_add(byte.into()));
            }
            Self::Crc16(crc) => *crc = crc16(*crc, bytes),
            Self::Crc16Arc(crc) => {
                // The crate reflects an initial value, and this one is reflected already.
                let mut digest = CRC16_ARC.digest_with_initial(crc.reverse_bits());
                digest.update(bytes);
                *crc = digest.finalize();
            }
            Self::Crc32(crc) => {
                let mut hasher = crc32fast::Hasher::new_with_initial(*crc);
                hasher.update(bytes);
                *crc = hasher.finalize();
            }
        }
    }

    pub fn must_equal(self, recorded: Self) -> Result<(), Problem> {
        if self == recorded {
            return Ok(());
        }
        let (name, found) = self.parts();
        let (_, recorded) = recorded.parts();
        Err(problem!("The data fails its {name}: it comes to ${found:04X}, not ${recorded:04X}."))
    }

    fn parts(self) -> (&'static str, u32) {
        match self {
            Self::Sum16(sum) => ("checksum", sum.into()),
            Self::Crc16(crc) | Self::Crc16Arc(crc) => ("CRC checksum", crc.into()),
            Self::Crc32(crc) => ("CRC checksum", crc),
        }
    }
}
