//! What each conversion says of itself.

use crate::apple::{Attributes, OsType};
use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::Result;

pub struct AppleFile<'a> {
    pub name: &'a [u8],
    pub attributes: &'a Attributes,
    pub data: &'a dyn ReadAt,
    pub resource: Option<&'a dyn ReadAt>,
    /// What `--encoding` names.
    pub encoding: Option<Encoding>,
}

/// The size of a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// Converting gives exactly this many bytes, or fails.
    Known(u64),
    /// Only converting tells. If that fails, there is no view.
    Unknown,
}

pub struct Conversion {
    /// With its dot. Of the conversions that share one, the first that applies is used.
    pub suffix: &'static str,
    /// Whether the file gets this view. It reads nothing unless the type fits, and then no more
    /// than it must.
    pub applies: fn(&AppleFile<'_>) -> Result<Option<Size>>,
    pub convert: fn(&AppleFile<'_>) -> Result<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResourceType {
    Mac(OsType),
    Iigs(u16),
}

/// One resource that is stored as it is, and not compressed.
pub struct Resource<'a> {
    pub kind: ResourceType,
    pub bytes: &'a dyn ReadAt,
    /// The resource of another type that has the same ID, such as an icon's mask.
    pub namesake: &'a dyn Fn(OsType) -> Result<Option<Vec<u8>>>,
    pub encoding: Option<Encoding>,
}

/// The same as [`Conversion`], for a resource.
pub struct ResourceConversion {
    pub suffix: &'static str,
    pub applies: fn(&Resource<'_>) -> Result<Option<Size>>,
    pub convert: fn(&Resource<'_>) -> Result<Vec<u8>>,
}
