//! DART and NDIF, which compress a disk in chunks.

use super::compression::Coding;
use super::headed::word_sum;
use crate::mac::MacFile;
use crate::put;

#[derive(Clone)]
pub struct Forks {
    pub data: Vec<u8>,
    pub resource: Vec<u8>,
}

impl Forks {
    pub fn file<'a>(&'a self, name: &'a str) -> MacFile<'a> {
        let file = crate::mac::file(name, &self.data, &self.resource);
        MacFile { type_and_creator: b"rohdddsk", ..file }
    }
}

fn long(value: usize) -> [u8; 4] {
    (value as u32).to_be_bytes()
}

/// A 400K, 800K or 1440K disk, with runs of words, with LZHUF, or raw.
pub fn dart(disk: &[u8], coding: Coding) -> Forks {
    let (compression, unit) = match coding {
        Coding::WordRuns => (0, 2),
        Coding::Lzhuf => (1, 1),
        _ => (2, 1),
    };
    let (disk_type, slots) = if disk.len() > 800 << 10 { (16, 72) } else { (1, 40) };
    let mut data = vec![0; 4 + 2 * slots];
    put(&mut data, 0, &long(compression << 24 | disk_type << 16 | disk.len() >> 10));
    let tags = b"twelve bytes".repeat(40);
    for (slot, blocks) in disk.chunks(40 * 512).enumerate() {
        let plain = [blocks, &tags].concat();
        let coded = coding.pack(&plain);
        let (len, stored) =
            if coded.len() > plain.len() { (0xFFFF, plain) } else { (coded.len() / unit, coded) };
        put(&mut data, 4 + 2 * slot, &long(len)[2..]);
        data.extend(stored);
    }
    let sums = [word_sum(&tags.repeat(disk.len() / (40 * 512))), word_sum(disk)];
    let [tags_sum, data_sum] = sums.map(u32::to_be_bytes);
    Forks { data, resource: resource_fork(b"CKSM", &[(1, &tags_sum), (2, &data_sum)]) }
}

/// The chunks take `codings` in turn, but one of zeros is left out. Its map has `version`.
pub fn ndif(disk: &[u8], version: u8, chunk_len: usize, codings: &[Coding]) -> Forks {
    let (mut data, mut entries) = (Vec::new(), Vec::new());
    for (place, (plain, coding)) in disk.chunks(chunk_len).zip(codings.iter().cycle()).enumerate() {
        let is_blank = plain.iter().all(|&byte| byte == 0);
        let (kind, coded) =
            if is_blank { (0, vec![]) } else { (*coding as usize, coding.pack(plain)) };
        entries.push([(place * chunk_len / 512) << 8 | kind, data.len(), coded.len()]);
        data.extend(coded);
    }
    entries.push([(disk.len() / 512) << 8 | 0xFF, data.len(), 0]);

    let (count_at, fields) = if version == 2 { (0x54, 2) } else { (0x7C, 3) };
    let mut map = vec![0; count_at];
    map[1] = version;
    put(&mut map, 0x44, &[long(disk.len() / 512), long(chunk_len / 512 + 1)].concat());
    put(&mut map, 0x50, &crc28(disk).to_be_bytes());
    map.extend(long(entries.len()));
    map.extend(entries.iter().flat_map(|entry| &entry[..fields]).flat_map(|&field| long(field)));
    Forks { data, resource: resource_fork(b"bcem", &[(128, &map)]) }
}

fn crc28(bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0x04C1_1DB7);
    let table: Vec<u32> = (0..256).map(|byte| (0..8).fold(byte, step)).collect();
    bytes.iter().fold(!0, |crc, &byte| table[usize::from(crc as u8 ^ byte)] ^ crc >> 8)
}

/// Its first resource's bytes begin at 260.
fn resource_fork(code: &[u8; 4], resources: &[(u16, &[u8])]) -> Vec<u8> {
    let mut map = vec![0; 24];
    map.extend([0, 28, 0, 38 + 12 * resources.len() as u8, 0, 0]);
    map.extend([*code, [0, resources.len() as u8 - 1, 0, 10]].concat());
    let mut data = Vec::new();
    for (id, bytes) in resources {
        map.extend([&id.to_be_bytes()[..], &[0xFF; 2], &long(data.len()), &[0; 4]].concat());
        data.extend([&long(bytes.len()), *bytes].concat());
    }
    let header = [256, 256 + data.len(), data.len(), map.len()].map(long).concat();
    [header, vec![0; 240], data, map].concat()
}
