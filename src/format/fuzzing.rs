//! What the fuzz targets do to a parser.

use super::table::named;
use super::{Archive, Candidate, Formats, HEAD_LEN, Identity};
use crate::apple::xattr::Xattrs;
use crate::base::bytes::ReadAt;
use crate::base::limits::MIB;
use crate::codec::fuzzing::{decode_pieces, expand, two_forks};
use crate::codec::{Codec, Fork};

const SECTOR_LEN: usize = 256;
const MAX_SECTORS: usize = 8192;
/// A few bytes can describe a far larger disk, whose checksum would take most of the time.
const MAX_AUDITED: u64 = 2 * MIB;

/// Recognises `input` as the format or the disk container called `name`, and reads all that is in
/// it.
pub fn parse(name: &str, input: &[u8]) {
    let (bytes, resource) = match name {
        "dos" | "prodos" | "pascal" | "cpm" | "mfs" | "hfs" => (disk(input), None),
        "partition_map" | "2img" | "diskcopy" => (disk(input), None),
        "stuffit" | "ndif" | "dart" => two_forks(input),
        _ => (input.to_vec(), None),
    };
    let words = match name {
        "maczip" => vec!["zip", name],
        _ => vec![named(name).map_or("disks", |format| format.name)],
    };
    let extension = named(words[0]).and_then(|format| format.extensions.first());
    let file_name = format!("file{}", extension.unwrap_or(&""));
    let formats = Formats::chosen_by(&words.into_iter().map(str::to_owned).collect::<Vec<_>>());
    let file = Candidate {
        bytes: &bytes,
        name: file_name.as_bytes(),
        encoding: None,
        resource: resource.as_ref().map(|fork| fork as &dyn ReadAt),
        chosen: formats.names(),
    };
    let head = &bytes[..bytes.len().min(HEAD_LEN as usize)];
    if let Identity::Archive(format) = formats.identify(head, &file).expect("memory can be read") {
        read(&format.open(&file).expect("what is recognised can be parsed"), &file);
    }
}

/// A disk is mostly blank. So its input is the byte that fills it, its number of sectors, and then
/// sectors, each after its number.
fn disk(input: &[u8]) -> Vec<u8> {
    let Some((&[filler, high, low], records)) = input.split_first_chunk() else {
        return Vec::new();
    };
    let mut sectors =
        vec![[filler; SECTOR_LEN]; usize::from(u16::from_be_bytes([high, low])) % MAX_SECTORS];
    for (&number, bytes) in records.chunks(2 + SECTOR_LEN).filter_map(<[u8]>::split_first_chunk) {
        if let Some(sector) = sectors.get_mut(usize::from(u16::from_be_bytes(number))) {
            sector[..bytes.len()].copy_from_slice(bytes);
        }
    }
    sectors.into_flattened()
}

fn read(archive: &Archive, file: &Candidate<'_>) {
    let medium_len = archive.medium.as_ref().map(|medium| medium.len.expect("a disk has a length"));
    if let Some(Fork { codec: Codec::Pieces(pieces), len: Some(len), .. }) = &archive.medium {
        decode_pieces(&**pieces, *len, file.bytes);
    }
    let unlisted = archive.unlisted.iter().map(|(_, member)| member);
    for member in archive.members.iter().take(16).chain(unlisted.take(16)) {
        Xattrs::default().add_file(&member.attributes);
        member.kind.forks().for_each(|fork| read_fork(fork, file.bytes, medium_len));
    }
    if let Some(audit) = archive.audit.filter(|_| medium_len.unwrap_or(0) <= MAX_AUDITED) {
        audit(file).expect("what is parsed can be audited");
    }
}

fn read_fork(fork: &Fork, file: &dyn ReadAt, medium_len: Option<u64>) {
    let is_sound = fork.damage.is_none() && fork.len != Some(0);
    let room = medium_len.unwrap_or(file.len());
    match &fork.codec {
        Codec::Extents(extents) if is_sound => {
            assert_eq!(Some(extents.len()), fork.len, "a sound fork's extents are all of it");
            let mut ends = extents.within(0..extents.len()).filter_map(|(at, len)| Some(at? + len));
            assert!(ends.all(|end| end <= room), "a sound fork lies within its disk");
        }
        Codec::Extents(_) => {}
        Codec::Pieces(pieces) => decode_pieces(&**pieces, fork.len.unwrap_or(0), file),
        Codec::Stored | Codec::Stream(_) => {
            if is_sound && !fork.is_verifiable() {
                assert_eq!(Some(fork.stored_len()), fork.len, "a sound stored fork is all there");
                assert!(fork.stored.end <= room, "a sound fork lies within its file");
            }
            expand(fork, file, 16 << 10);
        }
    }
}
