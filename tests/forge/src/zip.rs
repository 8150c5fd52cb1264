//! ZIP, with the fields that tests need to get wrong left open.

use std::io::Read;

#[derive(Clone)]
pub struct Entry {
    pub name: Vec<u8>,
    pub stored: Vec<u8>,
    pub len: u64,
    pub crc: u32,
    pub method: u16,
    pub flags: u16,
}

pub fn stored(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Entry {
    let data = data.as_ref();
    Entry {
        name: name.as_ref().to_vec(),
        stored: data.to_vec(),
        len: data.len() as u64,
        crc: crc32fast::hash(data),
        method: 0,
        flags: 0,
    }
}

pub fn deflated(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Entry {
    Entry {
        method: 8,
        stored: miniz_oxide::deflate::compress_to_vec(data.as_ref(), 1),
        ..stored(name, data)
    }
}

/// One bzip2 stream, in blocks of 100,000 bytes.
pub fn bzip2(data: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    let mut encoder = bzip2::read::BzEncoder::new(data, bzip2::Compression::fast());
    encoder.read_to_end(&mut stream).expect("memory can be read");
    stream
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn longs(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn archive(entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    const UNIX: u16 = 0x031E;
    const MARCH_4_1990: u16 = 0x1464;
    let (mut bytes, mut directory, mut count) = (Vec::new(), Vec::new(), 0_u16);
    for entry in entries {
        let len = u32::try_from(entry.len).unwrap_or(u32::MAX);
        let zip64 = if len == u32::MAX {
            [&words(&[1, 8]), &entry.len.to_le_bytes()[..]].concat()
        } else {
            Vec::new()
        };
        let common = [
            words(&[20, entry.flags, entry.method, 0, MARCH_4_1990]),
            longs(&[entry.crc, entry.stored.len() as u32, len]),
            words(&[entry.name.len() as u16, zip64.len() as u16]),
        ]
        .concat();
        let place = [words(&[0, 0, 0]), longs(&[0o100_644 << 16, bytes.len() as u32])].concat();
        directory.extend(
            [&b"PK\x01\x02"[..], &words(&[UNIX]), &common, &place, &entry.name, &zip64].concat(),
        );
        bytes.extend([&b"PK\x03\x04"[..], &common, &entry.name, &zip64, &entry.stored].concat());
        count += 1;
    }
    let place = longs(&[directory.len() as u32, bytes.len() as u32]);
    [&bytes[..], &directory, b"PK\x05\x06", &words(&[0, 0, count, count]), &place, &[0, 0]].concat()
}
