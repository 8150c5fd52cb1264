//! What the fuzz targets do to a parser.

use super::table::named;
use super::{Candidate, Formats, HEAD_LEN, Identity};
use crate::apple::xattr::Xattrs;
use crate::codec::fuzzing::expand;

/// Recognises `bytes` as the format that `--formats` calls `name`, and reads all that is in it.
pub fn parse(name: &str, bytes: &[u8]) {
    let format = named(name).expect("a format's name");
    let head = &bytes[..bytes.len().min(HEAD_LEN as usize)];
    let bytes = bytes.to_vec();
    let file_name = format!("file{}", format.extensions.first().unwrap_or(&""));
    let formats = Formats::chosen_by(&[name.to_owned()]);
    let file = Candidate {
        bytes: &bytes,
        name: file_name.as_bytes(),
        encoding: None,
        resource: None,
        chosen: formats.names(),
    };
    let Identity::Archive(format) = formats.identify(head, &file).expect("memory can be read")
    else {
        return;
    };
    let archive = format.open(&file).expect("what is recognised can be parsed");
    for member in archive.members.iter().take(16) {
        Xattrs::default().add_file(&member.attributes);
        for fork in member.kind.forks() {
            if !fork.is_verifiable() && fork.damage.is_none() && fork.len != Some(0) {
                assert_eq!(Some(fork.stored_len()), fork.len, "a sound stored fork is all there");
                assert!(fork.stored.end <= bytes.len() as u64, "a sound fork lies within its file");
            }
            expand(fork, &bytes, 16 << 10);
        }
    }
}
