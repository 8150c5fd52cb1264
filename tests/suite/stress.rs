//! Readers that verify checksums while a writer replaces, truncates and deletes their archives.
//!
//! `scripts/stress` runs it for ten minutes.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use forge::nufx::{self, Method};
use forge::{Random, applesingle, binary2, prose, zip};
use sha2::{Digest, Sha256};

use crate::support::{MIB, Mount, Site, eventually, setting};

const READERS: usize = 8;
const NAMES: [&str; 6] = ["0.zip", "1.zip", "2.zip", "d/3.zip", "d/4.zip", "d/5.zip"];
const MEMBER_LENS: [usize; 4] = [100, 4096, 50_000, 1_500_000];
const HASH_LEN: usize = 32;

/// Bytes that begin with their own checksum, so that any mixture of two versions shows.
fn sealed(seed: usize, len: usize) -> Vec<u8> {
    let body = prose(seed as u64, len);
    [&Sha256::digest(&body)[..], &body].concat()
}

/// Every version has members of the same names and sizes, so only their bytes tell them apart.
fn version(seed: usize) -> Vec<u8> {
    let members = MEMBER_LENS.map(|len| (format!("M{len}"), sealed(seed * len, len)));
    match seed % 5 {
        0 | 1 => binary2::archive(members.map(|(name, data)| binary2::file(name, data))),
        2 => nufx::archive(members.map(|(name, data)| nufx::file(name, Method::Lzw1, data))),
        3 => zip::archive(members.map(|(name, data)| zip::deflated(name, data))),
        _ => applesingle::single().name(&members[3].0).data(&members[3].1).bytes(),
    }
}

#[derive(Debug, Default)]
struct Tally {
    verified: AtomicUsize,
    refused: AtomicUsize,
    changes: AtomicUsize,
}

fn read_one(mount: &Mount, random: &mut Random, tally: &Tally) {
    let folder = mount.sub(NAMES[random.below(NAMES.len())]);
    if random.below(4) == 0 {
        folder.names("");
    }
    let len = MEMBER_LENS[random.below(MEMBER_LENS.len())];
    let mut bytes = Vec::new();
    match File::open(folder.path(format!("M{len}")))
        .and_then(|mut file| file.read_to_end(&mut bytes))
    {
        Ok(read) => {
            assert_eq!(read, HASH_LEN + len, "a member was shortened");
            assert!(Sha256::digest(&bytes[HASH_LEN..])[..] == bytes[..HASH_LEN], "wrong bytes");
            tally.verified.fetch_add(1, Relaxed);
        }
        Err(error) => {
            let is_gone = matches!(
                error.kind(),
                ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::StaleNetworkFileHandle
            );
            assert!(is_gone || error.raw_os_error() == Some(libc::EIO), "{error}");
            tally.refused.fetch_add(1, Relaxed);
        }
    }
}

fn change_one(path: &Path, spare: &Path, bytes: &[u8], random: &mut Random) {
    let outcome = match random.below(8) {
        0 => fs::remove_file(path),
        1 => File::options().write(true).open(path).and_then(|file| {
            file.set_len(random.below(file.metadata()?.len() as usize + 1) as u64)
        }),
        2..5 => fs::write(path, bytes),
        _ => fs::write(spare, bytes).and_then(|()| fs::rename(spare, path)),
    };
    assert!(outcome.is_ok() || !path.exists(), "{outcome:?}");
}

#[test]
fn readers_get_right_bytes_while_a_writer_changes_everything() {
    let seconds = setting("APPLEFS_STRESS_SECONDS", 4);
    let versions: Vec<_> = (0..10).map(version).collect();
    let site = Site::new();
    for (name, bytes) in NAMES.iter().zip(&versions) {
        site.put(name, bytes);
    }
    let mount = site.mount("--cache-size 8M");
    let (tally, is_over) = (Tally::default(), AtomicBool::new(false));

    let mut samples = Vec::new();
    thread::scope(|scope| {
        let (mount, tally, is_over) = (&mount, &tally, &is_over);
        let readers: Vec<_> = (0..READERS as u64)
            .map(|seed| {
                scope.spawn(move || {
                    let mut random = Random::new(seed);
                    while !is_over.load(Relaxed) {
                        read_one(mount, &mut random, tally);
                    }
                })
            })
            .collect();
        scope.spawn(|| {
            let mut random = Random::new(99);
            while !is_over.load(Relaxed) {
                let (path, bytes) = (
                    site.path(NAMES[random.below(NAMES.len())]),
                    &versions[random.below(versions.len())],
                );
                change_one(&path, &site.top.path("spare"), bytes, &mut random);
                tally.changes.fetch_add(1, Relaxed);
                thread::sleep(Duration::from_millis(random.below(20) as u64));
            }
        });

        let _end = EndOnDrop(is_over);
        for tenth in 1..=10 {
            thread::sleep(Duration::from_millis(100) * seconds);
            let (memory, descriptors) = (mount.memory(), mount.descriptors());
            println!("{tenth}0%: {} KiB, {descriptors} descriptors, {tally:?}", memory >> 10);
            samples.push((memory, descriptors));
        }
        is_over.store(true, Relaxed);
        eventually(true, || readers.iter().all(|reader| reader.is_finished()));
    });

    assert!(tally.verified.load(Relaxed) > 0 && tally.changes.load(Relaxed) > 0);
    assert!(
        samples.iter().all(|&(memory, descriptors)| memory < (8 + 16) * MIB && descriptors < 100)
    );
    mount.comes_to_equal(&site.mount(""));
}

/// Stops the other threads even if this one fails.
struct EndOnDrop<'a>(&'a AtomicBool);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
