//! BinHex 4: a banner in a text, then a header and both forks between two colons.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use zerocopy::FromBytes;
use zerocopy::big_endian::U32;

use crate::apple::{Attributes, FinderInfo};
use crate::base::bytes::prefix;
use crate::base::error::{Result, problem, split_damage};
use crate::base::limits::KIB;
use crate::codec::text::binhex::BinHex;
use crate::codec::{Codec, Expander, Fork};
use crate::format::{Archive, Candidate, Format, HEAD_LEN};

pub const FORMAT: Format = Format {
    name: "binhex",
    title: "BinHex",
    extensions: &[".hqx"],
    is_wrapper: true,
    suspects: |head, file| file.has_extension(".hqx") || BANNER_FINDER.find(head).is_some(),
    confirms: |file| Ok(find(file)?.is_some()),
    parse: |file| {
        let mut archive = find(file)?.ok_or_else(|| problem!("The BinHex header is missing."))?;
        archive.frame(0..file.bytes.len());
        Ok(archive)
    },
};

/// What follows this varies among encoders.
const BANNER: &str = "(This file must be converted with BinHex";
static BANNER_FINDER: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(BANNER));

/// How much of a file is searched for a banner, and how much if it is named `.hqx`.
const NAMED_HEAD_LEN: u64 = HEAD_LEN + 60 * KIB;
/// How far the opening colon may be from its banner, and how far the header may reach.
const GAP_LEN: u64 = KIB;
const CRC_LEN: u64 = 2;

/// What follows the name.
#[derive(FromBytes)]
#[repr(C)]
struct Header {
    version: u8,
    type_creator_and_flags: [u8; 10],
    data_len: U32,
    resource_len: U32,
}

fn find(file: &Candidate<'_>) -> Result<Option<Archive>> {
    let head = file
        .bytes
        .read_up_to(0, if file.has_extension(".hqx") { NAMED_HEAD_LEN } else { HEAD_LEN })?;
    // A binary file, such as a tar archive, has more to it than the BinHex inside.
    let text = crate::base::text::before_nul(&head);
    let mut is_damaged = false;
    for banner in BANNER_FINDER.find_iter(text) {
        let gap = file.bytes.read_up_to(banner as u64, GAP_LEN)?;
        for colon in memchr::memchr_iter(b':', &gap).take(4) {
            if let Some(archive) = read_header(file, (banner + colon + 1) as u64)? {
                return Ok(Some(archive));
            }
            is_damaged |= starts_with_coded_line(&gap[colon + 1..]);
        }
    }
    if is_damaged { Err(problem!("The BinHex header fails its CRC.").into()) } else { Ok(None) }
}

/// Tells a damaged file from a text that only speaks of BinHex.
fn starts_with_coded_line(text: &[u8]) -> bool {
    const LINE_LEN: usize = 63;
    text.get(..LINE_LEN).is_some_and(|line| line.iter().all(|byte| (b'!'..=b'r').contains(byte)))
}

/// Reads the stream that starts at `start`, if it has a header with a good CRC.
fn read_header(file: &Candidate<'_>, start: u64) -> Result<Option<Archive>> {
    let section = |skip: u64, len: u64| Fork {
        stored: start..file.bytes.len(),
        codec: Codec::new(BinHex { skip }),
        len: Some(len),
        ..Fork::default()
    };
    let expand = |len: u64, count: usize| {
        let fork = Fork { stored: start..start + GAP_LEN, ..section(0, len) };
        let (bytes, outcome) = Expander::new(&fork).next(file.bytes, count);
        Ok::<_, crate::base::error::Error>(split_damage(outcome)?.ok().map(|()| bytes))
    };
    let Some(&[name_len]) = expand(u64::MAX, 1)?.as_deref() else {
        return Ok(None);
    };
    let header_len = 1 + usize::from(name_len) + size_of::<Header>();
    let Some(bytes) = expand(header_len as u64, header_len)? else {
        return Ok(None);
    };
    let (name, rest) = bytes[1..].split_at(name_len.into());
    Ok(prefix::<Header>(rest).map(|header| {
        let data_at = header_len as u64 + CRC_LEN;
        let (data_len, resource_len) =
            (header.data_len.get().into(), header.resource_len.get().into());
        let attributes = Attributes {
            name: (!name.is_empty()).then(|| file.apple_encoding().decode(name).into()),
            finder: FinderInfo::parse(&header.type_creator_and_flags),
            ..Attributes::default()
        };
        let resource = section(data_at + data_len + CRC_LEN, resource_len);
        Archive::wrapper(section(data_at, data_len), Some(resource), attributes)
    }))
}
