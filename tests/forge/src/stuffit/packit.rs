//! PackIt.

use super::entry::{Entry, long};
use super::methods::Method;
use crate::{crc16, put};

/// Files whose method is [`Method::Huffman`] are compressed, and the others stored.
pub fn packit(entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for entry in entries {
        let mut header = [0; 92];
        header[0] = entry.name.len() as u8;
        put(&mut header, 1, &entry.name);
        put(&mut header, 64, &entry.type_and_creator);
        put(&mut header, 72, &entry.finder_flags.to_be_bytes());
        header[75] = entry.is_locked.into();
        put(&mut header, 76, &[entry.data.len(), entry.resource.len()].map(long).concat());
        put(&mut header, 84, &Entry::dates());
        let sealed = |part: &[u8]| [part, &crc16(0, part).to_be_bytes()].concat();
        let body = [sealed(&header), sealed(&[entry.data, entry.resource].concat())].concat();
        bytes.extend(
            match entry.method {
                _ if entry.is_encrypted => [b"PMa1".to_vec(), body.iter().map(|it| !it).collect()],
                Method::Huffman => [b"PMa4".to_vec(), Method::Huffman.pack(&body)],
                _ => [b"PMag".to_vec(), body],
            }
            .concat(),
        );
    }
    [&bytes[..], b"PEnd"].concat()
}
