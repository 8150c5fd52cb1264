//! ZIP, with the fields that tests need to get wrong left open.

mod lz;
mod methods;

use std::io::{self, Cursor, Seek, Write};

pub use methods::{IMPLODINGS, Imploding, bzip2};

/// The flag that puts an entry's CRC and sizes after its bytes.
pub const STREAMED: u16 = 1 << 3;

#[derive(Clone)]
pub struct Entry {
    pub name: Vec<u8>,
    pub stored: Vec<u8>,
    /// How many zeros follow `stored`. In a file they take no room.
    pub hole: u64,
    pub len: u64,
    pub crc: u32,
    pub method: u16,
    pub flags: u16,
    pub host: u8,
    pub attributes: u32,
    /// As MS-DOS packs it.
    pub date: u16,
    pub extra: Vec<u8>,
    pub comment: Vec<u8>,
    /// Whether the directory has it.
    pub is_listed: bool,
}

pub fn stored(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Entry {
    const UNIX: u8 = 3;
    const MARCH_4_1990: u16 = 0x1464;
    let data = data.as_ref();
    Entry {
        name: name.as_ref().to_vec(),
        stored: data.to_vec(),
        hole: 0,
        len: data.len() as u64,
        crc: crc32fast::hash(data),
        method: 0,
        flags: 0,
        host: UNIX,
        attributes: 0o100_644 << 16,
        date: MARCH_4_1990,
        extra: Vec::new(),
        comment: Vec::new(),
        is_listed: true,
    }
}

pub fn deflated(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Entry {
    Entry {
        method: 8,
        stored: miniz_oxide::deflate::compress_to_vec(data.as_ref(), 1),
        ..stored(name, data)
    }
}

pub fn shrunk(name: &str, data: &[u8]) -> Entry {
    Entry { method: 1, stored: methods::shrink(data), ..stored(name, data) }
}

pub fn reduced(name: &str, data: &[u8], factor: u16) -> Entry {
    Entry { method: 1 + factor, stored: methods::reduce(data, factor), ..stored(name, data) }
}

pub fn imploded(name: &str, data: &[u8], variant: Imploding) -> Entry {
    let flags = u16::from(variant.has_large_window) << 1 | u16::from(variant.has_literal_tree) << 2;
    Entry { method: 6, flags, stored: methods::implode(data, variant), ..stored(name, data) }
}

pub fn deflated64(name: &str, data: &[u8]) -> Entry {
    Entry { method: 9, stored: methods::deflate64(data), ..stored(name, data) }
}

pub fn bzipped(name: &str, data: &[u8]) -> Entry {
    Entry { method: 12, stored: bzip2(data), ..stored(name, data) }
}

/// The CRC of `head` and then so many MiB of zeros.
fn crc_with_zeros(head: &[u8], mebibytes: usize) -> u32 {
    let (mut whole, mut zeros) = (crc32fast::Hasher::new(), crc32fast::Hasher::new());
    whole.update(head);
    zeros.update(&vec![0; 1 << 20]);
    (0..mebibytes).for_each(|_| whole.combine(&zeros));
    whole.finalize()
}

/// `head` and then zeros, stored as the Finder would: with a size that wraps at 4 GiB.
pub fn huge_stored(name: &str, head: &[u8], mebibytes: usize) -> Entry {
    let hole = (mebibytes as u64) << 20;
    let (len, crc) = ((head.len() as u64 + hole) % (1 << 32), crc_with_zeros(head, mebibytes));
    Entry { hole, len, crc, flags: STREAMED, ..stored(name, head) }
}

/// The same, deflated.
pub fn huge_deflated(name: &str, head: &[u8], mebibytes: usize) -> Entry {
    use miniz_oxide::deflate::core::{CompressorOxide, create_comp_flags_from_zip_params};
    let blocks = |data: &[u8]| {
        let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(6, 0, 0));
        let mut blocks = vec![0; 2 * data.len() + 100];
        let flush = miniz_oxide::MZFlush::Sync;
        let step = miniz_oxide::deflate::stream::deflate(&mut compressor, data, &mut blocks, flush);
        blocks[..step.bytes_written].to_vec()
    };
    let stored = [blocks(head), blocks(&vec![0; 1 << 20]).repeat(mebibytes), vec![3, 0]].concat();
    Entry { method: 8, stored, hole: 0, ..huge_stored(name, head, mebibytes) }
}

/// An extra field.
pub fn field(id: u16, body: &[u8]) -> Vec<u8> {
    [&words(&[id, body.len() as u16]), body].concat()
}

/// A Unicode Path or Unicode Comment field, which gives `text` for `recorded`.
pub fn unicode_field(id: u16, recorded: &[u8], text: &str) -> Vec<u8> {
    field(id, &[&[1][..], &longs(&[crc32fast::hash(recorded)]), text.as_bytes()].concat())
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn longs(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn archive(entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    write(&mut bytes, entries).expect("memory can be written");
    bytes.into_inner()
}

/// Writes an archive whose offsets count from the start of `file`. They, the stored sizes and the
/// number of entries all wrap.
pub fn write(
    file: &mut (impl Write + Seek),
    entries: impl IntoIterator<Item = Entry>,
) -> io::Result<()> {
    let (mut directory, mut count) = (Vec::new(), 0_u16);
    for entry in entries {
        let len = u32::try_from(entry.len).unwrap_or(u32::MAX);
        let mut extra = entry.extra;
        if len == u32::MAX {
            extra.extend(field(1, &entry.len.to_le_bytes()));
        }
        let method = words(&[20, entry.flags, entry.method, 0, entry.date]);
        let sizes = longs(&[entry.crc, (entry.stored.len() as u64 + entry.hole) as u32, len]);
        let lens = words(&[entry.name.len() as u16, extra.len() as u16]);
        let texts = [entry.name, extra].concat();
        if entry.is_listed {
            let place = longs(&[entry.attributes, file.stream_position()? as u32]);
            let place = [words(&[entry.comment.len() as u16, 0, 0]), place].concat();
            let start = [b'P', b'K', 1, 2, 30, entry.host];
            let parts = [&start[..], &method, &sizes, &lens, &place, &texts, &entry.comment];
            directory.extend(parts.concat());
            count = count.wrapping_add(1);
        }
        let (before, after) = match entry.flags & STREAMED {
            0 => (sizes, Vec::new()),
            _ => (vec![0; sizes.len()], [&b"PK\x07\x08"[..], &sizes].concat()),
        };
        file.write_all(&[&b"PK\x03\x04"[..], &method, &before, &lens, &texts].concat())?;
        file.write_all(&entry.stored)?;
        file.seek_relative(entry.hole as i64)?;
        file.write_all(&after)?;
    }
    let place = longs(&[directory.len() as u32, file.stream_position()? as u32]);
    let counts = words(&[0, 0, count, count]);
    file.write_all(&[&directory[..], b"PK\x05\x06", &counts, &place, &[0, 0]].concat())
}
