//! Writes disk images for the benchmark.
//!
//! ```text
//! bench_disks floppies FOLDER COUNT PER_FOLDER FILE_LEN
//! bench_disks hfs FILE FILE_COUNT
//! ```

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::{env, io};

use forge::documents::{applesoft, high_ascii};
use forge::{apple2_disks, mac, mac_disks, noise, prose};

const FILES_PER_FLOPPY: usize = 20;
const FILES_PER_FOLDER: usize = 100;
const PAGE_LEN: usize = 4096;

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let path = Path::new(&arguments[1]);
    let number = |index: usize| arguments[index].parse::<usize>().expect("a number");
    match arguments[0].as_str() {
        "floppies" => write_floppies(path, number(2), number(3), number(4)),
        "hfs" => fs::write(path, hfs_volume(number(2))),
        other => panic!("no input is called {other}"),
    }
}

/// DOS 3.3 and ProDOS take turns.
fn write_floppies(top: &Path, count: usize, per_folder: usize, file_len: usize) -> io::Result<()> {
    for index in 0..count {
        let folder = match per_folder >= count {
            true => top.to_owned(),
            false => top.join(format!("D{:04}", index / per_folder)),
        };
        let files = (0..FILES_PER_FLOPPY)
            .map(|place| floppy_file(place, (index * FILES_PER_FLOPPY + place) as u64, file_len));
        let (image, extension) = match index % 2 {
            0 => (apple2_disks::dos(files), "dsk"),
            _ => (apple2_disks::prodos(files), "po"),
        };
        fs::create_dir_all(&folder)?;
        write_sparse(&folder.join(format!("A{index:06}.{extension}")), &image)?;
    }
    Ok(())
}

/// Of every four files, one is Applesoft, one is text and two are machine code.
fn floppy_file(place: usize, seed: u64, len: usize) -> apple2_disks::File {
    let name = format!("FILE{place:02}");
    let text = String::from_utf8_lossy(&prose(seed, len)).replace('\n', " ").to_uppercase();
    match place % 4 {
        0 => {
            let statements: Vec<_> = (0..len / 64)
                .map(|line| format!("HOME : PRINT \"{}\"", &text[line * 64..][..50]))
                .collect();
            let lines: Vec<_> = (1..).zip(statements.iter().map(String::as_str)).collect();
            apple2_disks::file(name, applesoft(&lines)).typed(0xFC, 0x0801)
        }
        1 => apple2_disks::file(name, high_ascii(&text)).typed(0x04, 0),
        _ => apple2_disks::file(name, noise(seed, len)),
    }
}

/// Leaves holes for empty pages, so that 100,000 images fit in the page cache.
fn write_sparse(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = File::create(path)?;
    file.set_len(bytes.len() as u64)?;
    let pages = (0..).step_by(PAGE_LEN).zip(bytes.chunks(PAGE_LEN));
    pages
        .filter(|(_, page)| page.iter().any(|&byte| byte != 0))
        .try_for_each(|(offset, page)| file.write_all_at(page, offset))
}

/// Its files are from 1 to 32 KiB long, and have only data forks.
fn hfs_volume(file_count: usize) -> Vec<u8> {
    let contents: Vec<_> = (0..file_count)
        .map(|index| {
            let name = format!("Folder {:02}:File {index:04}", index / FILES_PER_FOLDER);
            (name, prose(index as u64, (1 + index % 32) << 10))
        })
        .collect();
    let files: Vec<_> = contents.iter().map(|(name, data)| mac::file(name, data, b"")).collect();
    mac_disks::Volume::new((file_count * (24 << 10)).next_multiple_of(1 << 20), &files).hfs()
}
