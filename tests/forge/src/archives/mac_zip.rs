//! The ZIP entries that ZipIt and MacZip make of a Mac file.

use crate::mac::MacFile;
use crate::zip::{Entry, deflated, field};

/// MacBinary under `short_name`, with the full name in a field.
pub fn zipit_with_forks(short_name: &str, file: &MacFile<'_>) -> Entry {
    let body = [b"ZPIT", &[file.name.len() as u8][..], file.name, file.type_and_creator].concat();
    Entry { extra: field(0x2605, &body), ..deflated(short_name, file.macbinary(2)) }
}

pub fn zipit_plain(file: &MacFile<'_>) -> Entry {
    let extra = field(0x2705, &[&b"ZPIT"[..], file.type_and_creator].concat());
    Entry { extra, ..deflated(file.name, file.data) }
}

/// An entry for each fork that has bytes. The Finder's flags are $2100.
pub fn maczip(file: &MacFile<'_>, comment: &str) -> Vec<Entry> {
    let dates = 2_846_502_566_u32.to_le_bytes().repeat(3);
    let texts = [file.name, b"\0", comment.as_bytes(), b"\0"].concat();
    let details = [&[0, 0x21][..], &[0; 24], &dates, &[0; 14], &texts].concat();
    let entry = |is_data: bool, name: &[u8], fork: &[u8]| {
        let body = [
            &(details.len() as u32).to_le_bytes()[..],
            &[is_data.into(), 0],
            file.type_and_creator,
            &[8, 0],
            &crc32fast::hash(&details).to_le_bytes(),
            &miniz_oxide::deflate::compress_to_vec(&details, 6),
        ];
        let extra = field(0x334D, &body.concat());
        (!fork.is_empty()).then(|| Entry { extra, ..deflated(name, fork) })
    };
    let fork_name = [b"XtraStuf.mac/", file.name].concat();
    entry(false, &fork_name, file.resource)
        .into_iter()
        .chain(entry(true, file.name, file.data))
        .collect()
}
