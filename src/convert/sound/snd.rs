//! `snd ` resources: commands for the Sound Manager, and the samples that they play. See *Inside
//! Macintosh: Sound*, chapter 2.

use zerocopy::big_endian::{I16, U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::wav::Format;
use crate::apple::OsType;
use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Result, problem};
use crate::convert::conversion::{Resource, ResourceConversion, ResourceType, Size};

pub static CONVERSION: ResourceConversion = ResourceConversion { suffix: ".wav", applies, convert };

const SYNTHESIZER_LEN: u64 = 6;

/// `soundCmd` and `bufferCmd`, less the bit that says that they hold an offset.
const SAMPLE_COMMANDS: [u16; 2] = [80, 81];
const HOLDS_OFFSET: u16 = 0x8000;

/// The kinds of sound header.
const STANDARD: u8 = 0x00;
const COMPRESSED: u8 = 0xFE;
const EXTENDED: u8 = 0xFF;

/// Compression IDs.
const NOT_COMPRESSED: i16 = 0;
const NAMED_BY_FORMAT: i16 = -1;

#[derive(FromBytes)]
#[repr(C)]
struct Command {
    number: U16,
    _parameter: U16,
    offset: U32,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    /// Zero where the samples follow the header.
    pointer: U32,
    /// Frames in a standard header, and channels in the others.
    count: U32,
    rate: U16,
    rate_fraction: U16,
    _loop: [U32; 2],
    kind: u8,
    _base_note: u8,
}

/// The rest of an extended header.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Extended {
    frames: U32,
    _aiff_rate: [u8; 10],
    _pointers: [U32; 3],
    bits: U16,
    _reserved: [u8; 14],
}

/// The rest of a compressed header, which can also describe plain samples.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Compressed {
    frames: U32,
    _aiff_rate: [u8; 10],
    _markers: U32,
    format: [u8; 4],
    _state: [U32; 3],
    compression: I16,
    _packet_size: U16,
    _synthesizer: U16,
    bits: U16,
}

#[derive(Clone, Copy)]
enum Coding {
    AsInWav,
    SignedBytes,
    HighByteFirst,
}

impl Coding {
    fn usual(bits: u16) -> Self {
        if bits == 8 { Self::AsInWav } else { Self::HighByteFirst }
    }

    fn of(header: &Compressed) -> Option<Self> {
        let bits = header.bits.get();
        match (header.compression.get(), &header.format, bits) {
            (NOT_COMPRESSED, b"\0\0\0\0", _) => Some(Self::usual(bits)),
            (NOT_COMPRESSED | NAMED_BY_FORMAT, format, _) => match (format, bits) {
                (b"raw ", 8) | (b"sowt", 16) => Some(Self::AsInWav),
                (b"twos", 8) => Some(Self::SignedBytes),
                (b"twos", 16) => Some(Self::HighByteFirst),
                (b"NONE", _) => Some(Self::usual(bits)),
                _ => None,
            },
            _ => None,
        }
    }
}

struct Samples {
    offset: u64,
    format: Format,
    coding: Coding,
}

fn applies(resource: &Resource<'_>) -> Result<Option<Size>> {
    if resource.kind != ResourceType::Mac(OsType(*b"snd ")) {
        return Ok(None);
    }
    Ok(find(resource.bytes)?.map(|samples| Size::Known(samples.format.file_len())))
}

fn convert(resource: &Resource<'_>) -> Result<Vec<u8>> {
    let Samples { offset, format, coding } =
        find(resource.bytes)?.ok_or_else(|| problem!("the sound has no plain samples"))?;
    let mut samples = resource.bytes.read_up_to(offset, format.samples_len())?;
    match coding {
        Coding::AsInWav => {}
        Coding::SignedBytes => samples.iter_mut().for_each(|sample| *sample ^= 0x80),
        Coding::HighByteFirst => samples.chunks_mut(2).for_each(<[u8]>::reverse),
    }
    Ok(format.encode(&samples))
}

/// The samples that the commands play, if there is one set of them.
fn find(bytes: &dyn ReadAt) -> Result<Option<Samples>> {
    let count_at = match bytes.read::<[U16; 2]>(0)?.map(|words| words.map(U16::get)) {
        Some([1, synthesizers]) => 4 + SYNTHESIZER_LEN * u64::from(synthesizers),
        Some([2, _]) => 4,
        _ => return Ok(None),
    };
    let Some(count) = bytes.read::<U16>(count_at)? else { return Ok(None) };
    let commands_len = u64::from(count.get()) * size_of::<Command>() as u64;
    let commands = bytes.read_up_to(count_at + 2, commands_len)?;
    let mut offsets = (commands.chunks(size_of::<Command>()).filter_map(prefix::<Command>))
        .filter(|command| SAMPLE_COMMANDS.contains(&(command.number.get() & !HOLDS_OFFSET)))
        .map(|command| u64::from(command.offset.get()));
    let Some(stated) = offsets.next().filter(|&first| offsets.all(|other| other == first)) else {
        return Ok(None);
    };
    match samples_at(bytes, stated)? {
        // HyperCard's sounds often have the offset that would be right in format 1.
        None => samples_at(bytes, count_at + 2 + commands_len),
        found => Ok(found),
    }
}

/// The samples after the header at `offset`, if they are plain and all there.
fn samples_at(bytes: &dyn ReadAt, offset: u64) -> Result<Option<Samples>> {
    let Some(header) = bytes.read::<Header>(offset)?.filter(|header| header.pointer == 0) else {
        return Ok(None);
    };
    let rest_at = offset + size_of::<Header>() as u64;
    let rate = u32::from(header.rate.get()) + u32::from(header.rate_fraction.get() >> 15);
    let after = |rest_len: usize, channels: u32, bits: u16, frames: U32, coding| {
        let format = Format::new(channels, bits, rate, frames.get())?;
        Some(Samples { offset: rest_at + rest_len as u64, format, coding })
    };
    let channels = header.count.get();
    let samples = match header.kind {
        STANDARD => after(0, 1, 8, header.count, Coding::AsInWav),
        EXTENDED => bytes.read::<Extended>(rest_at)?.and_then(|rest| {
            let bits = rest.bits.get();
            after(size_of::<Extended>(), channels, bits, rest.frames, Coding::usual(bits))
        }),
        COMPRESSED => bytes.read::<Compressed>(rest_at)?.and_then(|rest| {
            let coding = Coding::of(&rest)?;
            after(size_of::<Compressed>(), channels, rest.bits.get(), rest.frames, coding)
        }),
        _ => None,
    };
    Ok(samples.filter(|samples| samples.offset + samples.format.samples_len() <= bytes.len()))
}
