//! A SOURCE that is far away, or odd.

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::thread;
use std::time::Duration;

use forge::applesingle::double;
use forge::{binary2, noise};
use rustix::fs::Advice;

use crate::support::passthrough::{Kind, Passthrough, Quirks};
use crate::support::{Folder, Mount, Site, eventually, require_root};

/// Longer than applefs trusts what a remote file system has said.
const EXPIRY: Duration = Duration::from_secs(6);
const LEN: usize = 20_000;

/// Shows the folder `server` at `point`, and gives that folder too.
fn serve(site: &Site, point: &str, quirks: Quirks) -> (Folder, Passthrough) {
    let (server, point) = (site.top.sub("server"), site.top.path(point));
    fs::create_dir_all(&server.0).and_then(|()| fs::create_dir_all(&point)).unwrap();
    let passthrough = Passthrough::mount(&server.0, &point, quirks).unwrap();
    (server, passthrough)
}

/// Names that start with `long` get 300 bytes in its place, which NTFS counts as 100 characters.
fn long_names() -> Quirks {
    Quirks { name_prefix: Some(("long".to_owned(), "長".repeat(100))), ..Quirks::default() }
}

#[test]
fn the_passthrough_is_as_odd_as_it_is_asked_to_be() {
    require_root();
    let site = Site::new();
    let quirks = Quirks { renumbers: true, has_foreign_owner: true, ..long_names() };
    let (server, remote) = serve(&site, "source", quirks);
    server.put("long.txt", "text");
    let name = format!("{}.txt", "長".repeat(100));
    assert_eq!(site.sh("ls source"), format!("{name}\n"));
    assert_eq!((site.stat(&name).uid(), site.mode(&name)), (5000, 0o600));
    assert_eq!(site.sh("setpriv --reuid 4000 cat source/*"), "text");

    let number = site.stat(&name).ino();
    eventually(true, || {
        remote.evict();
        site.stat(&name).ino() != number
    });

    remote.take_counts();
    thread::scope(|scope| {
        let _stall = remote.stall(None);
        for name in ["one", "other"] {
            let site = &site;
            scope.spawn(move || assert!(!site.has(name)));
        }
        eventually(true, || remote.held() >= 2);
    });
    assert_eq!(remote.take_counts()[&Kind::FailedLookup], 2);
}

#[test]
fn a_remote_source_shows_as_a_local_one_does_and_is_followed() {
    let site = Site::new();
    let (server, _remote) = serve(&site, "source", Quirks::default());
    server.put("d/A", binary2::holding("F", "old")).put("pair", "data").put("gone", "");
    let (mount, local) = (site.mount(""), site.mount_by("applefs mount server"));
    assert_eq!(mount.snapshot(), local.snapshot());

    server.put("d/A", binary2::holding("G", "new")).put("._pair", double().resource("r").bytes());
    fs::remove_file(server.path("gone")).unwrap();
    mount.comes_to_equal(&site.mount_by("applefs mount server"));
    assert_eq!(mount.files(), ["d/A/G", "pair/..namedfork/rsrc", "pair/pair"]);
}

/// Reads from the daemon, and not from the kernel's copy.
fn read_afresh(file: &File) -> Result<Vec<u8>, String> {
    rustix::fs::fadvise(file, 0, None, Advice::DontNeed).unwrap();
    let mut bytes = vec![0; 2 * LEN];
    let len = file.read_at(&mut bytes, 0).map_err(|error| error.to_string())?;
    Ok(bytes[..len].to_vec())
}

#[test]
fn a_small_remote_file_outlives_its_name_and_is_closed_with_its_reader() {
    let site = Site::new();
    site.top.sub("server").put("F", "data").put("G", "data");
    site.sh("bindfs server source");
    let _source = site.guard("source");
    let mount = site.mount("");
    let descriptors = format!("ls -l /proc/{}/fd", mount.pid());
    let is_open = |name| site.run(&descriptors).out.contains(name);
    let file = File::open(mount.path("F")).unwrap();
    assert_eq!([read_afresh(&file).unwrap(), mount.read("G")], [b"data"; 2]);
    eventually(false, || is_open("source/G"));
    site.sh("rm source/F");
    eventually(false, || mount.has("F"));
    assert_eq!(read_afresh(&file).unwrap(), b"data");
    drop(file);
    eventually(false, || is_open("source/"));
}

#[test]
fn renumbered_inodes_go_unnoticed() {
    let site = Site::new();
    let (server, remote) = serve(&site, "remote", Quirks { renumbers: true, ..Quirks::default() });
    let data = noise(1, LEN);
    // More than the daemon may hold open, which would keep their numbers.
    let folders: Vec<_> = (0..40).map(|number| format!("d{number}")).collect();
    for folder in &folders {
        let folder = server.sub("top").sub(folder);
        folder.put("plain", &data).put("A", binary2::holding("F", &data));
        folder.put("pair", &data).put("._pair", double().resource(&data).bytes());
    }
    server.put("witness", "");
    let mount = site.mount_by("applefs mount remote/top");
    let in_each =
        |folder| ["plain", "A/F", "pair/..namedfork/rsrc"].map(|it| format!("{folder}/{it}"));
    let paths: Vec<_> = folders.iter().flat_map(in_each).collect();
    let open = |path| File::open(mount.path(path)).map_err(|error| error.to_string());
    let kept_open: Vec<_> = paths.iter().map(|path| open(path).unwrap()).collect();
    let numbers = || paths.iter().map(|path| mount.stat(path).ino()).collect::<Vec<_>>();
    let first_numbers = numbers();
    assert!(kept_open.iter().all(|file| read_afresh(file).unwrap() == data));

    // Straight away, and then after the daemon has had time to look again.
    for pause in [Duration::ZERO, EXPIRY] {
        let witness = || site.top.stat("remote/witness").ino();
        let number = witness();
        eventually(true, || {
            remote.evict();
            witness() != number
        });
        thread::sleep(pause);
        let is_right = |file: &File| read_afresh(file).map(|bytes| bytes == data);
        for (path, file) in paths.iter().zip(&kept_open) {
            assert_eq!(is_right(file), Ok(true), "{path}, kept open");
            assert_eq!(
                open(path).and_then(|file| is_right(&file)),
                Ok(true),
                "{path}, opened anew"
            );
        }
        // find and rsync take a new number for a file that was replaced under them.
        assert!(numbers() == first_numbers, "inode numbers in the mount have changed");
    }
}

#[test]
fn what_the_mounting_user_can_really_read_is_readable() {
    let site = Site::new();
    let (server, _remote) =
        serve(&site, "source", Quirks { has_foreign_owner: true, ..Quirks::default() });
    server.put("plain", "plain ").put("d/A", binary2::holding("F", "member "));
    server.put("d/pair", "").put("d/._pair", double().resource("fork").bytes());
    let script = "cat source/plain
                  applefs mount source point; trap 'applefs unmount point' EXIT
                  cat point/plain point/d/A/F point/d/pair/..namedfork/rsrc
                  test -r point/plain; getfattr -R -d point >/dev/null";
    assert_eq!(site.run_as_nobody(":", script).ok().out, "plain plain member fork");
}

#[test]
fn a_name_over_255_bytes_is_reachable() {
    let site = Site::new();
    let (server, _remote) = serve(&site, "source", long_names());
    // They differ only after byte 300.
    server.put("long 1.txt", "one").put("long 2.txt", "two").put("long folder/inner", "inner");
    server.put("long.BNY", binary2::holding("F", "member")).put("short", "short");
    let mount = site.mount("");
    let paths = mount.files();
    // A listing hands the kernel its names. In the second mount they have to be looked up.
    for mount in [&mount, &site.mount("")] {
        let mut texts: Vec<_> = paths.iter().map(|path| mount.text(path)).collect();
        texts.sort();
        assert_eq!(texts, ["inner", "member", "one", "short", "two"]);
    }
    let own_names = site.names("");
    assert!(mount.names("").iter().all(|name| name.len() <= 255 || own_names.contains(name)));
}

/// A SOURCE with a file system at `far` that will stall, and a mount of it.
struct Stalling {
    mount: Mount,
    remote: Passthrough,
    site: Site,
}

impl Stalling {
    const FOLDERS: usize = 24;
    const NEAR: [&str; 3] = ["top", "near/A/F", "near/B"];

    fn new() -> Self {
        let site = Site::new();
        let (server, remote) = serve(&site, "source/far", Quirks::default());
        for number in 0..Self::FOLDERS {
            server.put(format!("d{number}/file"), "far");
        }
        site.put("top", "old").put("near/A", binary2::holding("F", "old"));
        let mount = site.mount("");
        assert_eq!(Self::NEAR.map(|path| mount.text(path))[..2], ["old"; 2]);
        Self { mount, remote, site }
    }

    /// Changes must show elsewhere while `count` threads wait in `read`, which then gives "far".
    fn check(&self, count: usize, read: impl Fn(usize) -> String + Sync) {
        let (Self { mount, remote, site }, read) = (self, &read);
        thread::scope(|scope| {
            // It ends before the scope waits for its threads, also in a failure.
            let stall = remote.stall(None);
            let waiters: Vec<_> =
                (0..count).map(|number| scope.spawn(move || read(number))).collect();
            eventually(true, || remote.held() > 0);
            // All that was known of it runs out meanwhile.
            thread::sleep(EXPIRY);

            site.put("top", "new").put("near/A", binary2::holding("F", "new")).put("near/B", "new");
            // It too may be held up, and so is not this thread.
            let observer =
                scope.spawn(|| eventually(["new"; 3], || Self::NEAR.map(|path| mount.text(path))));
            eventually("answered", || if observer.is_finished() { "answered" } else { "held up" });
            observer.join().unwrap();

            drop(stall);
            waiters.into_iter().for_each(|waiter| assert_eq!(waiter.join().unwrap(), "far"));
        });
    }
}

#[test]
fn a_first_visit_to_a_stalled_file_system_holds_up_no_other_path() {
    let stalling = Stalling::new();
    stalling.check(1, |_| stalling.mount.text("far/d0/file"));
}

#[test]
fn a_read_from_a_stalled_file_system_holds_up_no_other_path() {
    let stalling = Stalling::new();
    let file = File::open(stalling.mount.path("far/d0/file")).unwrap();
    assert_eq!(read_afresh(&file).unwrap(), b"far");
    // Opening it drops the kernel's copy of the remote file, so the next read reaches the server.
    let _remote_file = File::open(stalling.site.path("far/d0/file")).unwrap();
    stalling.check(1, |_| String::from_utf8(read_afresh(&file).unwrap()).unwrap());
}

#[test]
fn many_programs_that_wait_on_a_stall_hold_up_no_other_path() {
    let stalling = Stalling::new();
    stalling.mount.snapshot();
    thread::sleep(EXPIRY);
    stalling.check(Stalling::FOLDERS, |number| stalling.mount.text(format!("far/d{number}/file")));
}

#[test]
fn a_stall_of_one_kind_of_request_holds_up_no_other_path_and_parts_no_pair() {
    for kind in [Kind::ReadFolder, Kind::Lookup, Kind::StatFs] {
        let site = Site::new();
        let (server, remote) = serve(&site, "source/far", Quirks::default());
        let header = double().resource("fork").bytes();
        server.put("A", "").put("._A", &header).put("B", "").put("__MACOSX/._B", &header);
        site.put("top", "old");
        let mount = site.mount("");
        thread::scope(|scope| {
            let stall = remote.stall(Some(kind));
            let waiter = scope.spawn(|| mount.sub("far").names(""));
            eventually(true, || remote.held() > 0);
            let observer = scope.spawn(|| {
                assert_eq!([mount.names("").join(" "), mount.text("top")], ["far top", "old"]);
                site.put("top", "newer");
                eventually("newer", || mount.text("top"));
            });
            eventually((kind, true), || (kind, observer.is_finished()));
            drop(stall);
            assert_eq!(waiter.join().unwrap(), ["A", "B"], "{kind:?}");
        });
    }
}

#[test]
fn a_long_listing_takes_few_requests() {
    const FILES: usize = 200;
    let site = Site::new();
    let (server, remote) = serve(&site, "source", Quirks::default());
    for number in 0..FILES {
        server.put(format!("F{number}.jpg"), noise(number as u64, 60_000));
    }
    let _mount = site.mount("");
    remote.take_counts();
    for (pause, allowed) in [(Duration::ZERO, FILES * 5), (EXPIRY, FILES * 3 / 2)] {
        thread::sleep(pause);
        assert_eq!(site.sh("ls -l mount | grep -c ' 60000 '"), format!("{FILES}\n"));
        // Files are closed in the background.
        thread::sleep(Duration::from_millis(200));
        let counts = remote.take_counts();
        let failed = counts.get(&Kind::FailedLookup).copied().unwrap_or(0);
        assert!(
            counts.values().sum::<usize>() <= allowed && failed <= 10,
            "after {pause:?}: {counts:?}"
        );
    }
}
