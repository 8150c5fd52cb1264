//! ustar, with pax records.

use crate::{pad, put};

const BLOCK: usize = 512;

/// A header of any `kind`, and its data.
pub fn entry(kind: u8, name: &str, link: &str, data: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; BLOCK];
    put(&mut bytes, 0, name.as_bytes());
    put(&mut bytes, 100, b"0000644\x000000000\x000000000\0");
    put(&mut bytes, 124, format!("{:011o}\0{:011o}\0", data.len(), 1_000_000_000).as_bytes());
    bytes[156] = kind;
    put(&mut bytes, 157, link.as_bytes());
    put(&mut bytes, 257, b"ustar\x0000");
    seal(&mut bytes);
    bytes.extend(data);
    pad(&mut bytes, BLOCK);
    bytes
}

/// Gives the header that `bytes` begin with its checksum.
pub fn seal(bytes: &mut [u8]) {
    put(bytes, 148, &[b' '; 8]);
    let sum: u32 = bytes[..BLOCK].iter().copied().map(u32::from).sum();
    put(bytes, 148, format!("{sum:06o}\0").as_bytes());
}

pub fn file(name: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    entry(b'0', name, "", data.as_ref())
}

/// Records about the entry that follows.
pub fn pax(records: &[(&str, &[u8])]) -> Vec<u8> {
    let mut data = Vec::new();
    for (keyword, value) in records {
        let rest = keyword.len() + value.len() + 3;
        let len = (rest..).find(|len| len - rest == len.to_string().len()).unwrap();
        data.extend([format!("{len} {keyword}=").as_bytes(), value, b"\n"].concat());
    }
    entry(b'x', "PaxHeader", "", &data)
}

pub fn archive(entries: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut bytes = entries.into_iter().collect::<Vec<_>>().concat();
    bytes.extend([0; 2 * BLOCK]);
    bytes
}
