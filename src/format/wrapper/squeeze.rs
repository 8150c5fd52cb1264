//! A squeezed file: a signature, a checksum and the original name, and then the stream.

use std::ops::Range;

use crate::apple::Attributes;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::codec::squeeze::{Squeeze, starts_with_tree};
use crate::codec::{Checksum, Codec, Fork};
use crate::format::{Archive, Candidate, Format};

pub const FORMAT: Format = Format {
    name: "squeeze",
    title: "Squeeze",
    extensions: &[".qq", ".sq"],
    is_wrapper: true,
    suspects: |head, _| {
        Header::parse(head).is_some_and(|header| {
            !header.name.iter().any(u8::is_ascii_control) && starts_with_tree(&head[header.len()..])
        })
    },
    confirms: |_| Ok(true),
    parse,
};

const SIGNATURE: &[u8] = b"\x76\xFF";
const MAX_HEADER_LEN: u64 = 1024;

struct Header<'a> {
    sum: u16,
    name: &'a [u8],
}

impl<'a> Header<'a> {
    fn parse(head: &'a [u8]) -> Option<Self> {
        let head = &head[..head.len().min(MAX_HEADER_LEN as usize)];
        let (sum, rest) = head.strip_prefix(SIGNATURE)?.split_first_chunk()?;
        Some(Self { sum: u16::from_le_bytes(*sum), name: &rest[..memchr::memchr(0, rest)?] })
    }

    fn len(&self) -> usize {
        SIGNATURE.len() + size_of::<u16>() + self.name.len() + 1
    }

    /// The fork of a squeezed file that takes up `stored`.
    fn fork(&self, stored: &Range<u64>) -> Fork {
        Fork {
            stored: stored.start + self.len() as u64..stored.end,
            codec: Codec::new(Squeeze),
            checksum: Some(Checksum::Sum16(self.sum)),
            ..Fork::default()
        }
    }
}

/// What `stored` expands to, if it is a squeezed file.
pub fn expanded(bytes: &dyn ReadAt, stored: &Fork) -> Result<Option<Fork>> {
    let head = bytes.read_up_to(stored.stored.start, stored.stored_len().min(MAX_HEADER_LEN))?;
    Ok(head.starts_with(SIGNATURE).then(|| match Header::parse(&head) {
        Some(header) => header.fork(&stored.stored),
        None => Fork::unreadable(stored.stored_len(), problem!("Its Squeeze header is cut short.")),
    }))
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let head = file.bytes.read_up_to(0, MAX_HEADER_LEN)?;
    let header =
        Header::parse(&head).ok_or_else(|| problem!("Its Squeeze header is cut short."))?;
    let pathname = file.apple_encoding().decode_unless_high_ascii(header.name);
    let name = pathname.rsplit('/').next().filter(|name| !name.is_empty()).map(Into::into);
    let data = header.fork(&(0..file.bytes.len()));
    let mut archive = Archive::wrapper(data, None, Attributes { name, ..Attributes::default() });
    archive.frame(0..header.len() as u64);
    Ok(archive)
}
