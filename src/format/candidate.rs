//! A file that may be an archive.

use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::limits::KIB;
use crate::base::text::strip_suffix_any_case;

/// How much of a file's start every format is shown: 4 KiB, and a BinHex banner that starts there.
pub const HEAD_LEN: u64 = 4 * KIB + 39;

pub struct Candidate<'a> {
    pub bytes: &'a dyn ReadAt,
    pub name: &'a [u8],
    /// What `--encoding` names.
    pub encoding: Option<Encoding>,
    /// Its resource fork, where some formats keep their directory.
    pub resource: Option<&'a dyn ReadAt>,
    /// The `--formats` names that are on.
    pub chosen: &'a [&'static str],
}

impl Candidate<'_> {
    pub(super) fn has_extension(&self, extension: &str) -> bool {
        let ends_so = |name| strip_suffix_any_case(name, extension).is_some();
        let may_have_more =
            || self.name.last().is_some_and(u8::is_ascii_digit) || self.name.contains(&b'?');
        self.name.contains(&b'.')
            && (ends_so(self.name)
                || may_have_more() && ends_so(without_download_suffix(self.name)))
    }

    pub(super) fn apple_encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::MAC_ROMAN)
    }
}

/// `name` less what a downloader puts after it: a query such as `?dl=1`, and a count such as `.1`.
pub fn without_download_suffix(name: &[u8]) -> &[u8] {
    let is_query = |&mark: &usize| mark > 0 && name[..mark].contains(&b'.');
    let name = &name[..memchr::memchr_iter(b'?', name).find(is_query).unwrap_or(name.len())];
    let digits = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    match name.split_at(name.len() - digits) {
        // A leading zero numbers the pieces of a split file.
        ([stem @ .., b'.'], [b'1'..=b'9', ..]) if digits <= 3 => stem,
        _ => name,
    }
}
