//! Formats that are recognised, so that `check` can name them, and that stay files.

use super::candidate::Candidate;
use super::disk;
use crate::base::bytes::prefix;
use crate::base::error::Result;

/// What a mailbox puts before an archive is junk, unlike the header of any other format.
pub const MBOX: &str = "mbox";

type HeadTest = fn(Head<'_>) -> bool;
type FileTest = fn(&Candidate<'_>) -> Result<bool>;

const BY_HEAD: &[(&str, HeadTest)] = &[
    ("StuffIt X", |head| head.has(0, b"StuffIt!") || head.has(0, b"StuffIt?")),
    ("DiskDoubler", |head| {
        head.has(0, b"\xAB\xCD\0\x54") || head.has(0, b"DDA2\0") || head.has(0, b"DDAR\0")
    }),
    ("partitioned disk image", |head| head.has(512, b"PM\0\0\0\0\0") && head.byte(519) > 0),
    ("HFS+ disk image", |head| head.has(1024, b"H+\0\x04") || head.has(1024, b"HX\0\x05")),
    ("HFS+ disk image", |head| head.is_mac_volume(b"BD") && head.has(1148, b"H+")),
    ("HFS disk image", |head| head.is_mac_volume(b"BD")),
    ("MFS disk image", |head| head.is_mac_volume(b"\xD2\xD7")),
    ("ProDOS disk image", |head| BLOCK_2.into_iter().any(|at| head.is_prodos_volume(at))),
    ("Pascal disk image", |head| BLOCK_2.into_iter().any(|at| head.is_pascal_volume(at))),
];

/// These need a file's length or name, and read more of it only where those give cause.
const BY_FILE: &[(&str, FileTest)] = &[
    ("UDIF disk image", |file| {
        let len = file.bytes.len();
        let is_likely = file.has_extension(".dmg") || file.has_extension(".img");
        Ok(is_likely && len >= 512 && has(file, len - 512, b"koly\0\0\0\x04")?)
    }),
    ("ISO 9660 disk image", |file| {
        Ok(file.bytes.len().is_multiple_of(2048) && has(file, 0x8000, b"\x01CD001")?)
    }),
    // Copy protection can hide every sector from the container's own test.
    ("NIB disk image", |file| Ok(file.bytes.len() == 232_960 && file.has_extension(".nib"))),
    ("DOS disk image", |file| match file.bytes.len() {
        143_360 => has(file, 17 * 16 * 256 + 52, &[35, 16]),
        116_480 => has(file, 17 * 13 * 256 + 52, &[35, 13]),
        _ => Ok(false),
    }),
    ("disk image", |file| Ok(is_named_as_disk(file))),
];

/// Where a disk's block 2 starts, in ProDOS order and in DOS order.
const BLOCK_2: [usize; 2] = [0x400, 0xB00];

pub fn title(head: &[u8], file: &Candidate<'_>) -> Result<Option<&'static str>> {
    if let Some(description) = disk::container_of(head, file)? {
        return Ok(Some(description));
    }
    if let Some((title, _)) = BY_HEAD.iter().find(|(_, test)| test(Head(head))) {
        return Ok(Some(title));
    }
    for (title, test) in BY_FILE {
        if test(file)? {
            return Ok(Some(title));
        }
    }
    Ok(None)
}

/// A file's first bytes, which read as zeros past their end.
#[derive(Clone, Copy)]
struct Head<'a>(&'a [u8]);

impl<'a> Head<'a> {
    fn from(self, offset: usize) -> &'a [u8] {
        self.0.get(offset..).unwrap_or_default()
    }

    fn has(self, offset: usize, mark: &[u8]) -> bool {
        self.from(offset).starts_with(mark)
    }

    fn byte(self, offset: usize) -> u8 {
        prefix(self.from(offset)).unwrap_or(0)
    }

    fn word(self, offset: usize) -> u16 {
        prefix(self.from(offset)).map_or(0, u16::from_be_bytes)
    }

    fn long(self, offset: usize) -> u32 {
        prefix(self.from(offset)).map_or(0, u32::from_be_bytes)
    }

    fn is_mac_volume(self, signature: &[u8]) -> bool {
        let block_len = self.long(1044);
        self.has(1024, signature)
            && block_len != 0
            && block_len.is_multiple_of(512)
            && (1..=27).contains(&self.byte(1060))
    }

    fn is_prodos_volume(self, at: usize) -> bool {
        self.word(at) == 0
            && self.byte(at + 4) > 0xF0
            && matches!(self.from(at + 35), [0x27, 12 | 13, ..])
    }

    fn is_pascal_volume(self, at: usize) -> bool {
        self.has(at, &[0, 0, 6, 0, 0, 0])
            && (1..=7).contains(&self.byte(at + 6))
            && self.byte(at + 7).is_ascii_graphic()
            && self.word(at + 14).swap_bytes() >= 280
            && self.word(at + 16).swap_bytes() <= 77
    }
}

fn has(file: &Candidate<'_>, offset: u64, mark: &[u8]) -> Result<bool> {
    Ok(file.bytes.read_up_to(offset, mark.len() as u64)? == mark)
}

/// CP/M, copy-protected and blank disks have no mark.
fn is_named_as_disk(file: &Candidate<'_>) -> bool {
    let is_named = |extensions: &[&str]| extensions.iter().any(|end| file.has_extension(end));
    match file.bytes.len() {
        116_480 | 143_360 | 232_960 | 409_600 | 737_280 | 819_200 | 1_474_560 => {
            is_named(&[".dsk", ".do", ".po", ".d13", ".hdv", ".img", ".image"])
        }
        len => len > 0 && len.is_multiple_of(512) && is_named(&[".dsk", ".hdv", ".toast"]),
    }
}
