//! DOS 3.3 and 3.2. The catalogue runs down track 17. Files follow each other from the last sector
//! of track 18 down, each with its first list before its data.

use super::file::File;
use crate::put;

/// A 140K disk in DOS order.
pub fn dos(files: impl IntoIterator<Item = File>) -> Vec<u8> {
    volume(35, 16, files)
}

/// A disk with 13 sectors to a track.
pub fn dos_32(files: impl IntoIterator<Item = File>) -> Vec<u8> {
    volume(35, 13, files)
}

/// Half of a UniDOS disk.
pub fn dos_400k(files: impl IntoIterator<Item = File>) -> Vec<u8> {
    volume(50, 32, files)
}

/// Where a sector starts in what [`dos`] gives.
pub fn dos_sector(track: usize, sector: usize) -> usize {
    (track * 16 + sector) * 256
}

fn volume(tracks: u8, sectors: u8, files: impl IntoIterator<Item = File>) -> Vec<u8> {
    let at = |[track, sector]: [u8; 2]| {
        (usize::from(track) * usize::from(sectors) + usize::from(sector)) * 256
    };
    let mut image = vec![0; at([tracks, 0])];
    for sector in 2..sectors {
        put(&mut image, at([17, sector]) + 1, &[17, sector - 1]);
    }
    let mut free = (18..tracks)
        .chain((3..17).rev())
        .flat_map(|track| (0..sectors).rev().map(move |sector| [track, sector]));

    for (number, file) in files.into_iter().enumerate() {
        let mut count = 0u16;
        let mut take = || {
            count += 1;
            free.next().expect("the disk is full")
        };
        let (dos_type, bytes) = stored(&file);
        let first_list = take();
        let mut list = first_list;
        for (place, piece) in bytes.chunks(256).enumerate() {
            if place > 0 && place % 122 == 0 {
                let next = take();
                put(&mut image, at(list) + 1, &next);
                put(&mut image, at(next) + 5, &(place as u16).to_le_bytes());
                list = next;
            }
            if !file.leaves_out(piece) {
                let sector = take();
                put(&mut image, at(sector), piece);
                put(&mut image, at(list) + 12 + place % 122 * 2, &sector);
            }
        }
        assert!(number / 7 < usize::from(sectors - 1), "the catalogue is full");
        let entry = at([17, sectors - 1 - (number / 7) as u8]) + 11 + number % 7 * 35;
        let mut name: Vec<u8> = file.name.iter().map(|byte| byte ^ 0x80).collect();
        name.resize(30, 0xA0);
        let flags = [dos_type | u8::from(file.is_locked) << 7];
        put(&mut image, entry, &[&first_list[..], &flags, &name, &count.to_le_bytes()].concat());
    }

    let vtoc = &mut image[at([17, 0])..][..256];
    put(vtoc, 1, &[17, sectors - 1, if sectors == 13 { 2 } else { 3 }, 0, 0, 254]);
    put(vtoc, 0x27, &[122]);
    put(vtoc, 0x30, &[18, 1, 0, 0, tracks, sectors, 0, 1]);
    for [track, sector] in free {
        let bit = usize::from(sectors - 1 - sector);
        vtoc[0x38 + usize::from(track) * 4 + bit / 8] |= 0x80 >> (bit % 8);
    }
    image
}

/// A file's DOS type, and its data behind the header that the type has.
fn stored(file: &File) -> (u8, Vec<u8>) {
    let len = (file.data.len() as u16).to_le_bytes();
    let (dos_type, header) = match file.file_type {
        0x04 => (0x00, vec![]),
        0xFA => (0x01, len.to_vec()),
        0xFC => (0x02, len.to_vec()),
        0x06 => (0x04, [file.aux_type.to_le_bytes(), len].concat()),
        0xF2 => (0x08, vec![]),
        0xFE => (0x10, vec![]),
        0xF3 => (0x20, vec![]),
        0xF4 => (0x40, vec![]),
        other => panic!("DOS has no type for ${other:02X}"),
    };
    (dos_type, [&header[..], &file.data].concat())
}
