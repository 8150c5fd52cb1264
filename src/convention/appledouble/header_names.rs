//! The ways in which an AppleDouble header is named after its data file.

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
/// The longest name on A/UX's System V file system.
const AUX_NAME_LEN: usize = 14;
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

/// What A/UX made of `%NAME`, if it had to cut that.
pub fn cut_header_name(name: &[u8]) -> Option<Vec<u8>> {
    (name.len() >= AUX_NAME_LEN).then(|| [b"%", &name[..AUX_NAME_LEN - 1]].concat())
}

/// The start of its data file's name, if `name` may be a header's that A/UX cut.
pub fn cut_name(name: &[u8]) -> Option<&[u8]> {
    name.strip_prefix(b"%").filter(|_| name.len() == AUX_NAME_LEN)
}
