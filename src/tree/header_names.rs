//! The ways in which an AppleDouble header is named after its data file.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::base::text::strip_suffix_any_case;

/// Netatalk's folder of headers for the files beside it.
pub const APPLE_DOUBLE: &[u8] = b".AppleDouble";
/// In that folder, the header of the folder around it.
pub const PARENT: &[u8] = b".Parent";
/// The top of a tree of `._` headers that mirrors the tree around it.
pub const MACOSX: &[u8] = b"__MACOSX";

pub const DOT_UNDERSCORE: &[u8] = b"._";
const OTHER_PREFIXES: [&[u8]; 3] = [b"%", b"R.", b"r."];
const RSRC: &[u8] = b".rsrc";
const ADF_SPELLINGS: [&[u8]; 8] =
    [b".ADF", b".adf", b".Adf", b".ADf", b".AdF", b".aDF", b".aDf", b".adF"];

pub fn is_helper_folder(name: &[u8]) -> bool {
    name == APPLE_DOUBLE || name == MACOSX
}

pub fn could_be_header(name: &[u8]) -> bool {
    data_names(name).next().is_some() || adf_stem(name).is_some()
}

/// The names of the files beside it that a header called `name` is for, `.ADF` aside.
pub fn data_names(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    let prefixes = [DOT_UNDERSCORE].into_iter().chain(OTHER_PREFIXES);
    let unprefixed = prefixes.filter_map(|prefix| name.strip_prefix(prefix));
    unprefixed.chain(name.strip_suffix(RSRC)).filter(|data| !data.is_empty())
}

pub fn adf_stem(name: &[u8]) -> Option<&[u8]> {
    strip_suffix_any_case(name, ".adf").filter(|stem| !stem.is_empty())
}

/// The stems whose `.ADF` fits `name`: all of it, and all but its extension.
pub fn stems(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    let before_extension =
        memchr::memrchr(b'.', name).filter(|&dot| dot > 0).map(|dot| &name[..dot]);
    [name].into_iter().chain(before_extension)
}

pub fn dot_underscore(name: &[u8]) -> Vec<u8> {
    [DOT_UNDERSCORE, name].concat()
}

/// The names beside `name` that rank below `._NAME` and `.AppleDouble/NAME`, in order.
pub fn lesser_header_names(name: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    OTHER_PREFIXES
        .into_iter()
        .map(move |prefix| [prefix, name].concat())
        .chain([[name, RSRC].concat()])
}

pub fn adf_names(stem: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    ADF_SPELLINGS.into_iter().map(move |extension| [stem, extension].concat())
}

/// What may look different after a change.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// One name in a folder, and all below it.
    Name(PathBuf, Vec<u8>),
    /// A folder, and all below it.
    Folder(PathBuf),
    /// The names in a folder that an `.ADF` header with this stem fits.
    Stem(PathBuf, Vec<u8>),
}

impl Reach {
    pub fn folder(&self) -> &Path {
        match self {
            Self::Name(folder, _) | Self::Folder(folder) | Self::Stem(folder, _) => folder,
        }
    }

    /// Whether it takes in `name`, in its folder.
    pub fn includes(&self, name: &[u8]) -> bool {
        match self {
            Self::Name(_, own) => own == name,
            Self::Folder(_) => true,
            // Any header of a file that it fits may be displaced too.
            Self::Stem(_, stem) => {
                [name].into_iter().chain(data_names(name)).flat_map(stems).any(|own| own == stem)
            }
        }
    }
}

/// All that a change to `name` in `folder` bears on. Whatever else rests on it, by way of a Data
/// Pathname for instance, has a brief lifetime instead.
pub fn reach_of_change(folder: &Path, name: &[u8]) -> Vec<Reach> {
    let mut reach = Vec::new();
    let mut add_with_headers = |folder: &Path, data: &[u8]| {
        let names =
            [data.to_vec(), dot_underscore(data)].into_iter().chain(lesser_header_names(data));
        reach.extend(names.map(|name| Reach::Name(folder.to_owned(), name)));
    };
    for data in [name].into_iter().chain(data_names(name)) {
        add_with_headers(folder, data);
    }

    let mut whole_folders = Vec::new();
    if is_helper_folder(name) {
        whole_folders.push(folder.to_owned());
    }
    let around = folder.parent().filter(|_| folder.ends_with(OsStr::from_bytes(APPLE_DOUBLE)));
    if let Some(around) = around {
        add_with_headers(around, name);
    }
    // A `.Parent` can also come or go unreported, along with its `.AppleDouble`.
    if let Some(described) =
        around.filter(|_| name == PARENT).or((name == APPLE_DOUBLE).then_some(folder))
    {
        whole_folders.push(described.to_owned());
        if let Some((above, own)) = described.parent().zip(described.file_name()) {
            add_with_headers(above, own.as_bytes());
        }
    }
    for (index, _) in folder.iter().enumerate().filter(|(_, part)| part.as_bytes() == MACOSX) {
        let mirrored: PathBuf =
            folder.iter().take(index).chain(folder.iter().skip(index + 1)).collect();
        add_with_headers(&mirrored, name.strip_prefix(DOT_UNDERSCORE).unwrap_or(name));
    }
    reach.extend(whole_folders.into_iter().map(Reach::Folder));
    reach.extend(adf_stem(name).map(|stem| Reach::Stem(folder.to_owned(), stem.to_vec())));
    reach
}
