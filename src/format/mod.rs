//! Archive formats. Each turns bytes into plain values, and knows nothing of paths or FUSE.
//!
//! A new format is a module with a [`Reader`], and a line in [`Format::reader`].

mod applesingle;
mod archive;
mod binary2;
mod binhex;
mod macbinary;
mod mime;
mod nufx;
mod zip;

pub use archive::{Archive, Member, MemberKind, Phantom};

use crate::bytes::ReadAt;
use crate::error::{Problem, Result, split_damage};
use crate::text::{Encoding, strip_suffix_any_case};

/// Every format, in the order in which they are tried: the surest signatures come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[value(rename_all = "lower")]
pub enum Format {
    Binary2,
    AppleSingle,
    AppleDouble,
    Nufx,
    MacBinary,
    Zip,
    Mime,
    BinHex,
}

impl Format {
    fn reader(self) -> &'static Reader {
        match self {
            Self::Binary2 => &binary2::READER,
            Self::AppleSingle => &applesingle::SINGLE_READER,
            Self::AppleDouble => &applesingle::DOUBLE_READER,
            Self::Nufx => &nufx::READER,
            Self::MacBinary => &macbinary::READER,
            Self::Zip => &zip::READER,
            Self::Mime => &mime::READER,
            Self::BinHex => &binhex::READER,
        }
    }

    pub fn title(self) -> &'static str {
        self.reader().title
    }

    /// Whether it holds exactly one file.
    pub fn is_wrapper(self) -> bool {
        self.reader().is_wrapper
    }

    /// Reads the headers of a file that [`identify`] gave this format.
    pub fn parse(self, file: &Candidate<'_>) -> Result<Archive> {
        let mut archive = (self.reader().parse)(file)?;
        archive.check_bounds(file.bytes.len());
        Ok(archive)
    }
}

struct Reader {
    title: &'static str,
    is_wrapper: bool,
    /// Whether a file's first bytes and its name leave it in the running.
    suspects: fn(head: &[u8], file: &Candidate<'_>) -> bool,
    /// Whether it is of this format, at as little cost as will settle that. Damage means that
    /// it is, but cannot be opened.
    confirms: fn(&Candidate<'_>) -> Result<bool>,
    parse: fn(&Candidate<'_>) -> Result<Archive>,
}

/// A file that may be an archive.
pub struct Candidate<'a> {
    pub bytes: &'a dyn ReadAt,
    pub name: &'a [u8],
    /// What `--encoding` names.
    pub encoding: Option<Encoding>,
}

impl Candidate<'_> {
    fn has_extension(&self, extension: &str) -> bool {
        strip_suffix_any_case(self.name, extension).is_some()
    }

    fn apple_encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::MAC_ROMAN)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Identity {
    Plain,
    Archive(Format),
    /// It has a format's signature, and no more.
    Unopenable(Problem),
}

/// How much of a file's start [`identify`] needs.
pub const HEAD_LEN: u64 = binhex::HEAD_LEN;

/// Whether [`identify`] would have to read more than `head`.
pub fn is_suspected(head: &[u8], file: &Candidate<'_>, allowed: &[Format]) -> bool {
    allowed.iter().any(|format| (format.reader().suspects)(head, file))
}

/// Tells which of the `allowed` formats a file has.
///
/// `head` comes apart from `file.bytes` because nearly every file is dismissed on it, and
/// reading a compressed member in earnest means verifying all of it.
pub fn identify(head: &[u8], file: &Candidate<'_>, allowed: &[Format]) -> Result<Identity> {
    for &format in <Format as clap::ValueEnum>::value_variants() {
        let reader = format.reader();
        if allowed.contains(&format) && (reader.suspects)(head, file) {
            match split_damage((reader.confirms)(file))? {
                Ok(true) => return Ok(Identity::Archive(format)),
                Ok(false) => {}
                Err(problem) => return Ok(Identity::Unopenable(problem)),
            }
        }
    }
    Ok(Identity::Plain)
}
