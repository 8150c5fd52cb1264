//! Views of a SOURCE that is far away.

use std::fs;

use forge::applesingle::double;

use crate::support::passthrough::{Passthrough, Quirks};
use crate::support::{Site, eventually};

#[test]
fn a_remote_source_has_the_views_of_a_local_one_and_they_follow_it() {
    let site = Site::new();
    let server = site.top.sub("server");
    for (name, bytes) in forge::samples::downloads() {
        server.put(name, bytes);
    }
    let _remote = Passthrough::mount(&server.0, &site.path(""), Quirks::default()).unwrap();
    let mount = site.mount("--all --readable");
    assert_eq!(mount.snapshot(), site.mount_by("applefs mount -a --readable server").snapshot());

    server.put("notes.txt", "two\rlines\r");
    let view = || fs::read_to_string(mount.path("notes.txt.txt")).unwrap_or_default();
    eventually("two\nlines\n", view);
    server.put("._notes.txt", double().mac_type(b"BINAttxt").bytes());
    eventually(false, || mount.has("notes.txt.txt"));
}
