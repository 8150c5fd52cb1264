//! What pax records and GNU's long names add to the next member's header.

use std::collections::BTreeMap;
use std::ops::Range;

use base64::Engine;

use super::sparse::{Sparse, decimal};
use crate::apple::{Attributes, Blob, Date, Extra, FinderInfo};
use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::{KIB, MAX_HEADER_ATTRIBUTES, MIB, XATTR_SIZE_MAX};
use crate::base::text::{before_nul, comment};
use crate::codec::text::base64::{Base64, LENIENT};
use crate::codec::{Codec, Fork};

/// A record's length and keyword fit in this, even with an xattr's name all escaped.
const MAX_KEY_LEN: u64 = KIB;
const RAW_XATTR: &[u8] = b"SCHILY.xattr.";
const BASE64_XATTR: &[u8] = b"LIBARCHIVE.xattr.";
const FINDER_INFO: &[u8] = b"com.apple.FinderInfo";
const RESOURCE_FORK: &[u8] = b"com.apple.ResourceFork";

#[derive(Default)]
pub struct Extended {
    pub pathname: Option<Vec<u8>>,
    /// Where a link's target is.
    pub link: Option<Range<u64>>,
    pub size: Option<u64>,
    pub sparse: Sparse,
    pub resource: Option<Fork>,
    pub attributes: Attributes,
    pub caveat: Option<Problem>,
    xattrs: BTreeMap<Vec<u8>, Blob>,
    /// How many bytes of values have been read.
    spent: u64,
}

impl Extended {
    pub fn read_long_name(&mut self, bytes: &dyn ReadAt, place: Range<u64>) -> Result<()> {
        self.pathname = self.value(bytes, &place)?.map(|name| before_nul(&name).to_vec());
        Ok(())
    }

    pub fn read_long_link(&mut self, bytes: &dyn ReadAt, place: Range<u64>) -> Result<()> {
        let len = self.value(bytes, &place)?.map_or(0, |target| before_nul(&target).len());
        self.link = Some(place.start..place.start + len as u64);
        Ok(())
    }

    /// Each record is `LENGTH KEYWORD=VALUE` and a line feed.
    pub fn read_records(&mut self, bytes: &dyn ReadAt, mut place: Range<u64>) -> Result<()> {
        while !place.is_empty() {
            let head = bytes.read_up_to(place.start, MAX_KEY_LEN.min(place.end - place.start))?;
            if head.iter().all(|&byte| byte == 0) {
                break;
            }
            match split_record(&head, &place) {
                Some((keyword, value)) if bytes.read(value.end)? == Some(b'\n') => {
                    place.start = value.end + 1;
                    self.take(bytes, keyword, value)?;
                }
                _ => {
                    self.note_corruption();
                    break;
                }
            }
        }
        Ok(())
    }

    /// All that was recorded about the member, with its xattrs.
    pub fn take_attributes(&mut self) -> Attributes {
        let mut attributes = std::mem::take(&mut self.attributes);
        for (name, value) in std::mem::take(&mut self.xattrs) {
            match value.bytes().filter(|_| name == FINDER_INFO).and_then(FinderInfo::parse) {
                Some(finder) => attributes.finder = Some(finder),
                None => attributes.extras.push(Extra::MacOs(name, value)),
            }
        }
        attributes
    }

    fn take(&mut self, bytes: &dyn ReadAt, keyword: &[u8], place: Range<u64>) -> Result<()> {
        if let Some(name) = keyword.strip_prefix(RAW_XATTR) {
            return self.take_xattr(bytes, name, place, false);
        }
        if let Some(name) = keyword.strip_prefix(BASE64_XATTR) {
            return self.take_xattr(bytes, name, place, true);
        }
        let Some(value) = self.value(bytes, &place)?.filter(|value| !value.is_empty()) else {
            return Ok(());
        };
        match keyword {
            // A sparse file's `path` is a stand-in, for readers that cannot expand it.
            b"path" if self.sparse.has_name => {}
            b"path" => self.pathname = Some(value),
            b"GNU.sparse.name" => (self.pathname, self.sparse.has_name) = (Some(value), true),
            b"linkpath" => self.link = Some(place),
            b"size" => match decimal(&value) {
                None => self.note_corruption(),
                size => self.size = size,
            },
            b"mtime" => self.attributes.modified = date(&value),
            b"LIBARCHIVE.creationtime" => self.attributes.created = date(&value),
            b"comment" => self.attributes.comment = comment(&String::from_utf8_lossy(&value)),
            _ => self.sparse.take(keyword, &value),
        }
        Ok(())
    }

    fn take_xattr(
        &mut self,
        bytes: &dyn ReadAt,
        name: &[u8],
        place: Range<u64>,
        is_base64: bool,
    ) -> Result<()> {
        let name = unescaped(name);
        // Linux writes the namespace, which is added again when it is shown.
        let name = name.strip_prefix(b"user.").unwrap_or(&name);
        if name == RESOURCE_FORK && !is_base64 {
            self.resource = Some(Fork::stored(place.start, place.end - place.start));
        } else if name == RESOURCE_FORK && !place.is_empty() {
            let codec = Codec::new(Base64::default());
            self.resource.get_or_insert(Fork { stored: place, codec, ..Fork::default() });
        } else if let Some(value) = self.value(bytes, &place)? {
            match if is_base64 { LENIENT.decode(value).ok() } else { Some(value) } {
                Some(value) if value.len() as u64 > XATTR_SIZE_MAX => {
                    self.caveat = Some(problem!(
                        "An extended attribute is over the 64 KiB that Linux allows."
                    ));
                    self.xattrs.insert(name.to_vec(), Blob::TooLarge);
                }
                Some(value) if !name.is_empty() && !name.contains(&0) => {
                    self.xattrs.insert(name.to_vec(), Blob::Bytes(value));
                }
                _ => self.note_corruption(),
            }
        }
        Ok(())
    }

    fn value(&mut self, bytes: &dyn ReadAt, place: &Range<u64>) -> Result<Option<Vec<u8>>> {
        let len = place.end - place.start;
        if len > MAX_HEADER_ATTRIBUTES - self.spent {
            let limit = MAX_HEADER_ATTRIBUTES / MIB;
            self.caveat = Some(problem!(
                "Its extended header is over the limit of {limit} MiB, so part is left out."
            ));
            return Ok(None);
        }
        self.spent += len;
        bytes.read_up_to(place.start, len).map(Some)
    }

    fn note_corruption(&mut self) {
        self.caveat = Some(problem!("Its extended header is corrupt."));
    }
}

/// The keyword of the record that `head` begins, at the start of `place`, and where its value is.
fn split_record<'a>(head: &'a [u8], place: &Range<u64>) -> Option<(&'a [u8], Range<u64>)> {
    let (space, equals) = (memchr::memchr(b' ', head)?, memchr::memchr(b'=', head)?);
    let end = place.start.checked_add(decimal(&head[..space])?)?;
    let start = place.start + equals as u64 + 1;
    (start < end && end <= place.end).then_some((head.get(space + 1..equals)?, start..end - 1))
}

fn date(text: &[u8]) -> Option<Date> {
    Date::unix(str::from_utf8(text).ok()?.split('.').next()?.parse().ok()?)
}

/// `name` with each `%XX` as its byte.
fn unescaped(mut name: &[u8]) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let mut plain = Vec::new();
    while let [first, rest @ ..] = name {
        let byte;
        (byte, name) = match (first, rest.first().and_then(digit), rest.get(1).and_then(digit)) {
            (b'%', Some(high), Some(low)) => (high << 4 | low, &rest[2..]),
            _ => (*first, rest),
        };
        plain.push(byte);
    }
    plain
}
