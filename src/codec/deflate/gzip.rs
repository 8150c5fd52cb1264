//! gzip, as in RFC 1952: members of deflate data, each between a header and a CRC.

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};
use zerocopy::FromBytes;
use zerocopy::little_endian::{U16, U32};

use crate::base::error::{Result, problem};
use crate::codec::Checksum;
use crate::codec::input::{Input, corrupt, cut_short, too_long};
use crate::codec::method::{Decoder, Method};

pub const SIGNATURE: [u8; 3] = [0x1F, 0x8B, 8];
/// The longest extra field, and as much again for the name and the comment.
pub const MAX_HEADER_LEN: usize = 128 << 10;

const HAS_CRC: u8 = 0x02;
const HAS_EXTRA: u8 = 0x04;
const HAS_NAME: u8 = 0x08;
const HAS_COMMENT: u8 = 0x10;
const RESERVED: u8 = 0xE0;

#[derive(FromBytes)]
#[repr(C)]
struct Fixed {
    signature: [u8; 3],
    flags: u8,
    modified: U32,
    effort: u8,
    system: u8,
}

pub struct Header<'a> {
    /// In Unix time, or 0 for none.
    pub modified: u32,
    pub name: &'a [u8],
    pub comment: &'a [u8],
    len: usize,
    is_sound: bool,
}

impl<'a> Header<'a> {
    /// The header that `bytes` begin with, unless they end first.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (fixed, mut rest) = Fixed::read_from_prefix(bytes).ok()?;
        if fixed.flags & HAS_EXTRA != 0 {
            let (len, extra) = U16::read_from_prefix(rest).ok()?;
            rest = extra.get(len.get().into()..)?;
        }
        let mut text = |flag: u8| match fixed.flags & flag {
            0 => Some(&[][..]),
            _ => rest.split_off(..=memchr::memchr(0, rest)?)?.split_last().map(|(_, text)| text),
        };
        let (name, comment) = (text(HAS_NAME)?, text(HAS_COMMENT)?);
        let mut is_sound = fixed.signature == SIGNATURE && fixed.flags & RESERVED == 0;
        if fixed.flags & HAS_CRC != 0 {
            let found = crc32fast::hash(&bytes[..bytes.len() - rest.len()]) as u16;
            let recorded;
            (recorded, rest) = U16::read_from_prefix(rest).ok()?;
            is_sound &= found == recorded.get();
        }
        let len = bytes.len() - rest.len();
        Some(Self { modified: fixed.modified.get(), name, comment, len, is_sound })
    }
}

/// It stops after the last member, and leaves whatever follows unread.
#[derive(Debug)]
pub struct Gzip;

impl Method for Gzip {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Members { state: InflateState::new_boxed(DataFormat::Raw), member: None })
    }

    fn has_own_checksum(&self) -> bool {
        true
    }
}

#[derive(Clone)]
struct Members {
    state: Box<InflateState>,
    /// The CRC and the length so far of the member that is under way.
    member: Option<(Checksum, u32)>,
}

impl Decoder for Members {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let mut filled = output.len();
        output.resize(goal, 0);
        let outcome = self.fill(input, output, &mut filled);
        output.truncate(filled);
        outcome
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        let mut more = Vec::new();
        self.decode(input, &mut more, 1)?;
        if more.is_empty() { Ok(()) } else { Err(too_long().into()) }
    }
}

impl Members {
    fn fill(&mut self, input: &mut Input<'_>, output: &mut [u8], filled: &mut usize) -> Result<()> {
        while *filled < output.len() {
            let Some((crc, len)) = &mut self.member else {
                if !is_member_next(input)? {
                    break;
                }
                skip_header(input)?;
                self.state.reset(DataFormat::Raw);
                self.member = Some((Checksum::Crc32(0), 0));
                continue;
            };
            let room = &mut output[*filled..];
            let step = inflate(&mut self.state, input.peek(1)?, room, MZFlush::None);
            input.consume(step.bytes_consumed);
            crc.update(&room[..step.bytes_written]);
            *len = len.wrapping_add(step.bytes_written as u32);
            *filled += step.bytes_written;
            match step.status {
                Ok(MZStatus::StreamEnd) => {
                    crc.must_equal(Checksum::Crc32(u32::from_le_bytes(input.take()?)))?;
                    if *len != u32::from_le_bytes(input.take()?) {
                        return Err(problem!("The data does not have its recorded size.").into());
                    }
                    self.member = None;
                }
                Ok(_) | Err(MZError::Buf) if step.bytes_consumed + step.bytes_written > 0 => {}
                Ok(_) | Err(MZError::Buf) => return Err(cut_short().into()),
                Err(_) => return Err(corrupt("gzip").into()),
            }
        }
        Ok(())
    }
}

/// A member with one wrong byte in its signature counts, so that it fails and is not left out.
fn is_member_next(input: &mut Input<'_>) -> Result<bool> {
    let next = input.peek(SIGNATURE.len())?;
    Ok(next.iter().zip(SIGNATURE).filter(|&(&found, wanted)| found == wanted).count() >= 2)
}

fn skip_header(input: &mut Input<'_>) -> Result<()> {
    let is_buffered = Header::parse(input.peek(1)?).is_some();
    let bytes = input.peek(if is_buffered { 1 } else { MAX_HEADER_LEN })?;
    let len = match Header::parse(bytes) {
        Some(Header { len, is_sound: true, .. }) if len <= MAX_HEADER_LEN => len,
        None if bytes.len() < MAX_HEADER_LEN => return Err(cut_short().into()),
        _ => return Err(problem!("A gzip header is corrupt.").into()),
    };
    input.consume(len);
    Ok(())
}
