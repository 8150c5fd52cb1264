//! The mount follows SOURCE.

use std::fs::{self, File};
use std::io::Read;

use forge::applesingle::double;
use forge::binary2::{archive, file, holding, squeezed};
use forge::{noise, prose};

use crate::support::{APPLEFS, Folder, MIB, Site, eventually};

/// Makes each kind of change, after the mount has cached what came before it.
fn follows_every_change(site: &Site, mount: &Folder) {
    assert!(mount.names("").is_empty() && !mount.has("d"));
    let whole = archive([file("ONE", noise(1, 1000)), file("TWO", "two")]);

    site.put("d/A", &whole[..10]);
    eventually(true, || mount.has("d/A") && mount.stat("d/A").is_file());
    site.put("d/A", &whole[..500]);
    eventually(["ONE", "applefs-problems.txt"], || mount.names("d/A"));
    site.put("d/A", &whole);
    eventually(["ONE", "TWO"], || mount.names("d/A"));
    eventually(true, || fs::read(mount.path("d/A/ONE")).is_ok_and(|bytes| bytes == noise(1, 1000)));

    site.top.put("new", holding("TWO", "new"));
    site.sh("mv new source/d/A");
    eventually(("new".to_owned(), false), || (mount.text("d/A/TWO"), mount.has("d/A/ONE")));
    site.sh("mv source/d source/e");
    eventually(("new".to_owned(), false), || (mount.text("e/A/TWO"), mount.has("d/A/TWO")));
    site.sh("chmod 600 source/e/A");
    eventually(0o600, || mount.mode("e/A/TWO"));

    site.put("plain", "old");
    eventually("old", || mount.text("plain"));
    site.sh("rewrite() { touch -r $1 stamp; printf NEW | dd of=$1 bs=1 seek=$2 conv=notrunc status=none; touch -r stamp $1; }
             rewrite source/e/A 128; rewrite source/plain 0");
    eventually(["NEW"; 2], || [mount.text("e/A/TWO"), mount.text("plain")]);

    site.put("._plain", double().resource("fork").bytes());
    eventually("fork", || mount.text("plain/..namedfork/rsrc"));
    eventually(["e", "plain"], || mount.names(""));
    site.sh("rm -r source/._plain source/e");
    eventually(("NEW".to_owned(), false), || (mount.text("plain"), mount.has("e/A/TWO")));
    eventually(["plain"], || mount.names(""));
}

#[test]
fn a_local_source_is_followed() {
    let site = Site::new();
    follows_every_change(&site, &site.mount(""));
}

#[test]
fn a_source_that_inotify_cannot_see_is_followed() {
    let site = Site::new();
    let _remote = site.mount_by("mkdir mount; bindfs -o attr_timeout=0,entry_timeout=0 source");
    follows_every_change(&site, &site.mount_by("applefs mount mount"));
}

/// Gives the daemon a user namespace, whose inotify limits bind nobody else.
fn with_inotify_limit(limit: &str) {
    let site = Site::new();
    site.put("a/b/c/A", holding("F", "old"));
    let script = format!("echo {limit}; applefs mount source mount; trap \"applefs unmount mount\" EXIT
        cat mount/a/b/c/A/F; ls mount/a/b/c; mv source/a/b/c/A source/a/b/c/B
        for try in {{1..400}}; do test -e mount/a/b/c/A/F || break; sleep 0.05; done
        for try in {{1..400}}; do ls mount/a/b/c | grep B && break; sleep 0.05; done; test ! -e mount/a/b/c/A");
    // Root in there cannot enter the home folder of whoever built the program.
    let apart = format!("cp {APPLEFS:?} .; PATH=$PWD:$PATH unshare -Urm bash -ec '{script}'");
    assert_eq!(site.run_apart(&apart).ok().out, "oldA\nB\n");
    assert!(site.log().contains("inotify"), "{}", site.log());
}

#[test]
fn it_carries_on_when_out_of_watches_or_instances() {
    with_inotify_limit("2 >/proc/sys/user/max_inotify_watches");
    with_inotify_limit("0 >/proc/sys/user/max_inotify_instances");
}

#[test]
fn it_recovers_from_a_queue_overflow() {
    let site = Site::new();
    site.put("d/A", holding("F", "old")).put("x", "").put("y", "");
    let mount = site.mount("");
    assert_eq!(mount.text("d/A/F"), "old");
    let queue_len: usize =
        site.sh("cat /proc/sys/fs/inotify/max_queued_events").trim().parse().unwrap();
    let pid = mount.pid();
    site.sh(&format!("kill -STOP {pid}"));
    for name in ["x", "y"].iter().cycle().take(queue_len) {
        site.put(name, "noise");
    }
    site.put("d/A", holding("F", "new"));
    site.sh(&format!("kill -CONT {pid}"));
    eventually("new", || mount.text("d/A/F"));
}

#[test]
fn headers_in_other_folders_are_followed() {
    let site = Site::new();
    site.put("d/f", "data");
    let mount = site.mount("");
    for header in ["d/.AppleDouble/f", "__MACOSX/d/._f", "d/f.ADF"] {
        eventually("-", || mount.xattr("d/f", "mac.type"));
        for code in ["ONE ", "TWO "] {
            site.put(header, double().entry(9, code).bytes());
            eventually(code, || mount.xattr("d/f", "mac.type"));
        }
        fs::remove_file(site.path(header)).unwrap();
    }
}

#[test]
fn a_write_through_another_link_in_source_is_followed() {
    let site = Site::new();
    site.put("a/A", holding("F", "old"));
    site.sh("mkdir source/b; ln source/a/A source/b/B");
    let mount = site.mount("");
    assert_eq!(mount.text("a/A/F"), "old");
    site.put("b/B", holding("F", "new"));
    eventually("new", || mount.text("a/A/F"));
}

#[test]
fn one_archive_as_the_source_is_followed() {
    let site = Site::new();
    site.put("A", holding("OLD", ""));
    let mount = site.mount_by("applefs mount source/A");
    assert_eq!(mount.names(""), ["OLD"]);
    site.sh("rm source/A");
    eventually(0, || mount.names("").len());
    site.put("A", holding("NEW", ""));
    eventually(["NEW"], || mount.names(""));
}

#[test]
fn one_new_archive_leaves_ten_thousand_others_cached() {
    let site = Site::new();
    for number in 0..10_000 {
        site.put(number.to_string(), holding("F", ""));
    }
    let mount = site.mount("");
    site.sh("find mount >/dev/null");
    let misses = mount.cache("misses");
    site.put("new", holding("F", ""));
    eventually("10001\n", || site.sh("find mount -type f | wc -l"));
    assert!(mount.cache("misses") - misses < 20);
}

#[test]
fn a_reader_gets_the_old_bytes_or_an_error() {
    let changes = [
        "mv new source/A",
        "truncate -s 3000001 source/A",
        "cat new >source/A",
        "rm source/A",
        "dd if=new of=source/A conv=notrunc status=none",
    ];
    let (old, new) = (prose(1, 6 * MIB), prose(2, 6 * MIB));
    for make in [|data: &[u8]| holding("F", data), |data: &[u8]| archive([squeezed("F", data)])] {
        let (old_archive, new_archive) = (make(&old), make(&new));
        for change in changes {
            let site = Site::new();
            site.put("A", &old_archive);
            site.top.put("new", &new_archive);
            let mount = site.mount("--cache-size 1M");
            let (mut reader, mut bytes) = (File::open(mount.path("A/F")).unwrap(), vec![0; 4096]);
            reader.read_exact(&mut bytes).unwrap();
            site.sh(change);
            let outcome = reader.read_to_end(&mut bytes);
            assert!(
                if outcome.is_ok() { bytes == old } else { old.starts_with(&bytes) },
                "{change}"
            );
            assert_eq!(mount.status()["state"], "running");
        }
    }
}
