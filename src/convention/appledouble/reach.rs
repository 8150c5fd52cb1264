//! Which names a change to one file can alter, by way of pairing.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::header_names::{
    APPLE_DOUBLE, DOT_UNDERSCORE, MACOSX, PARENT, adf_stem, cut_name, data_names, dot_underscore,
    is_helper_folder, lesser_header_names,
};
use crate::convention::reach::Reach;

/// What a change to `name` in `folder` bears on through headers. Whatever else rests on it, by way
/// of a Data Pathname for instance, holds only briefly instead.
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
    let prefixes = adf_stem(name).into_iter().chain(cut_name(name));
    reach.extend(prefixes.map(|prefix| Reach::Prefix(folder.to_owned(), prefix.to_vec())));
    reach
}
