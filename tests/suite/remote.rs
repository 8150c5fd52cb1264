//! A SOURCE that is far away, or odd.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::thread;

use forge::applesingle::double;
use forge::binary2;

use crate::support::passthrough::{Kind, Passthrough, Quirks};
use crate::support::{Folder, Site, eventually, require_root};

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
        let _stall = remote.stall();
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
