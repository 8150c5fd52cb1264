//! gzip. Members that are joined make one file.

use miniz_oxide::deflate::compress_to_vec;

/// A member with the shortest header.
pub fn member(data: &[u8]) -> Vec<u8> {
    after(vec![0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3], data)
}

/// A member whose header has every field, and a CRC.
pub fn full_member(name: &str, comment: &str, modified: u32, data: &[u8]) -> Vec<u8> {
    let mut header = vec![0x1F, 0x8B, 8, 0x1E];
    header.extend(modified.to_le_bytes());
    header.extend(b"\0\x03\x06\0Ap\x02\0\0\0");
    header.extend([name, "\0", comment, "\0"].concat().bytes());
    header.extend((crc32fast::hash(&header) as u16).to_le_bytes());
    after(header, data)
}

fn after(mut bytes: Vec<u8>, data: &[u8]) -> Vec<u8> {
    bytes.extend(compress_to_vec(data, 1));
    bytes.extend(crc32fast::hash(data).to_le_bytes());
    bytes.extend((data.len() as u32).to_le_bytes());
    bytes
}
