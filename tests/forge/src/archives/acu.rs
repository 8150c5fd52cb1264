//! ACU.

use super::PRODOS_DATE;
use crate::{crc16, put, squeeze};

/// A BIN file that loads at $2000.
pub fn file(pathname: &str, data: &[u8], resource: &[u8], is_squeezed: bool) -> Vec<u8> {
    record(pathname, [resource, data], is_squeezed, 1)
}

pub fn folder(pathname: &str) -> Vec<u8> {
    record(pathname, [b"", b""], false, 0x0D)
}

fn record(pathname: &str, forks: [&[u8]; 2], is_squeezed: bool, storage_type: u8) -> Vec<u8> {
    let (mut header, mut body) = (vec![0; 0x34], Vec::new());
    for (place, fork) in forks.into_iter().enumerate() {
        let is_squeezed = is_squeezed && !fork.is_empty();
        let stored = if is_squeezed { squeeze::stream(fork) } else { fork.to_vec() };
        header[place] = if is_squeezed { 3 } else { 0 };
        let covered = fork.chunks(1024).map(|buffer| &buffer[..=(buffer.len() - 1) % 256]);
        put(&mut header, 2 + 2 * place, &covered.fold(0, crc16).to_le_bytes());
        put(&mut header, 0x0E + 4 * place, &(stored.len() as u32).to_le_bytes());
        put(&mut header, 0x22 + 4 * place, &(fork.len() as u32).to_le_bytes());
        body.extend(stored);
    }
    put(&mut header, 0x16, &[0xE3, 0, 0x06, 0, 0, 0x20]);
    header[0x20] = storage_type;
    put(&mut header, 0x2A, &PRODOS_DATE.repeat(2));
    put(&mut header, 0x32, &(pathname.len() as u16).to_le_bytes());
    let crc = crc16(crc16(0, &header), pathname.as_bytes());
    [&header[..], &crc.to_le_bytes(), pathname.as_bytes(), &body].concat()
}

pub fn archive(records: &[Vec<u8>]) -> Vec<u8> {
    let count = (records.len() as u16).to_le_bytes();
    [&count[..], b"\x01\0fZink\x01\x36\0\0\0\0\0\0\0\0\xDD", &records.concat()].concat()
}
