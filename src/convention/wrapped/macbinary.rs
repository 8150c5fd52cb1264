//! Writes `NAME.bin`, in MacBinary III.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromZeros, Immutable, IntoBytes};

use super::file::AppleFile;
use super::names;
use crate::apple::Date;
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::codec::crc16;
use crate::content::{Content, Joined};
use crate::convention::layout::{Claim, Layout, Subject, Wrapper, too_large};

pub static LAYOUT: Layout = Layout {
    name: "macbinary",
    help: "NAME.bin in MacBinary III, for hfsutils, Mini vMac and terminal programs",
    claims: |subject| Claim::wrapped(subject, &WRAPPER),
    may_generate: |name| name.ends_with(WRAPPER.suffix),
    owner: |name| WRAPPER.owner(name),
    ..Layout::PLAIN
};

static WRAPPER: Wrapper = Wrapper { suffix: b".bin", content };

const BLOCK: u64 = 128;
const VERSION_II: u8 = 129;
const VERSION_III: u8 = 130;
const CHECKED_LEN: usize = 124;
/// Set in the Finder's script byte where the rest of it is a script code.
const HAS_SCRIPT: u8 = 0x80;

#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    old_version: u8,
    name_len: u8,
    name: [u8; 63],
    type_and_creator: [u8; 8],
    flags_high: u8,
    second_zero: u8,
    position_and_folder: [u8; 6],
    protected: u8,
    third_zero: u8,
    fork_lens: [U32; 2],
    dates: [U32; 2],
    comment_len: U16,
    flags_low: u8,
    signature: [u8; 4],
    script: u8,
    extended_flags: u8,
    unused: [u8; 14],
    writer_version: u8,
    reader_version: u8,
    crc: U16,
    computer: [u8; 2],
}

const _: () = assert!(size_of::<Header>() as u64 == BLOCK);

fn content(subject: &Subject<'_>, chosen: Option<Encoding>) -> Result<Content> {
    let file = AppleFile::of(subject);
    let (attributes, fork_lens) = (&file.attributes, file.fork_lens()?);
    let finder = attributes.effective_finder_info().unwrap_or_default();
    let (encoding, script) = spelling(&file.name, finder.0[24], chosen);
    let name = names::for_mac(&file.name, encoding);
    let comment =
        names::approximation(&file.comment().unwrap_or_default(), encoding, u16::MAX.into());
    let seconds = |date: Option<Date>| date.and_then(Date::to_1904).unwrap_or(0).into();
    let [flags_high, flags_low] = finder.flags().to_be_bytes();

    let mut header = Header {
        name_len: name.len() as u8,
        flags_high,
        // The format has no other bit for a lock.
        protected: (attributes.is_locked() || attributes.mac_protected).into(),
        fork_lens: fork_lens.map(|len| (len as u32).into()),
        dates: [attributes.created, file.modified].map(seconds),
        comment_len: (comment.len() as u16).into(),
        flags_low,
        signature: *b"mBIN",
        script,
        extended_flags: finder.0[25],
        writer_version: VERSION_III,
        reader_version: VERSION_II,
        ..Header::new_zeroed()
    };
    header.name[..name.len()].copy_from_slice(&name);
    header.type_and_creator.copy_from_slice(&finder.0[..8]);
    header.position_and_folder.copy_from_slice(&finder.0[10..16]);
    header.crc = crc16(0, &header.as_bytes()[..CHECKED_LEN]).into();

    let mut whole = Joined::default();
    whole.refuse(too_large("MacBinary", &fork_lens));
    whole.push_bytes(header.as_bytes().to_vec());
    for fork in [&file.data].into_iter().chain(file.resource) {
        whole.push(fork)?;
        whole.pad_to(BLOCK);
    }
    whole.push_bytes(comment);
    whole.pad_to(BLOCK);
    Ok(whole.finish())
}

/// The character set to write a name in, and the Finder's script byte to go with it.
fn spelling(name: &str, recorded: u8, chosen: Option<Encoding>) -> (Encoding, u8) {
    let script_of = |encoding| {
        (0..HAS_SCRIPT).find(|&script| Encoding::for_mac_script(script) == Some(encoding))
    };
    if let Some(chosen) = chosen
        && let Some(script) = script_of(chosen)
    {
        return (chosen, if name.is_ascii() { recorded } else { HAS_SCRIPT | script });
    }
    // A name that its own script cannot spell was read as Mac OS Roman, and goes back that way.
    let own = Encoding::for_mac_script(recorded & !HAS_SCRIPT);
    (own.filter(|own| own.encode(name).is_some()).unwrap_or(Encoding::MAC_ROMAN), recorded)
}
