//! Starting, watching and ending a daemon.

use std::fs::File;
use std::process::Stdio;

use forge::binary2;

use crate::support::{Site, assert_has, eventually};

fn one_archive() -> Site {
    let site = Site::new();
    site.put("A", binary2::holding("F", "text"));
    site
}

#[test]
fn a_mount_point_that_was_made_is_removed_and_one_that_was_there_stays() {
    let site = one_archive();
    let _guards = ["new/deep", "old"].map(|path| site.guard(path));
    site.sh("mkdir old; for point in new/deep old; do
                 applefs mount source $point; test -f $point/A/F; applefs unmount $point
             done");
    assert_eq!(site.top.names(""), ["old", "source"]);
}

#[test]
fn with_no_mount_point_it_picks_one_and_prints_it() {
    let site = one_archive();
    for mount in ["source.applefs", "source.applefs-2"].map(|path| site.guard(path)).iter() {
        assert_eq!(site.sh("applefs mount source").trim_end(), mount.point().to_str().unwrap());
        assert_eq!(mount.text("A/F"), "text");
    }
}

#[test]
fn status_shows_the_source_the_process_and_the_cache() {
    let site = one_archive();
    let mount = site.mount("--cache-size 3M");
    assert_eq!(["misses", "bytes", "limit"].map(|figure| mount.cache(figure)), [0, 0, 3 << 20]);
    mount.snapshot();
    assert!(["hits", "misses", "bytes"].iter().all(|figure| mount.cache(figure) > 0));
    let listing = site.sh("applefs status");
    assert_has(
        &listing,
        &format!(
            "{}\n  source  {}\n  pid     {}\n",
            mount.point().display(),
            site.0.display(),
            mount.pid()
        ),
    );
    site.run("applefs status source").fails(1, &["source", "not an applefs mount"]);
}

#[test]
fn what_prevents_a_mount_gets_one_clear_line() {
    let site = one_archive();
    site.top.put("plain", "text");
    let _guards = (site.mount(""), site.guard("new"));
    site.run("applefs mount missing new").fails(1, &["missing", "No such file"]);
    site.run("applefs mount plain new").fails(1, &["plain", "neither a folder nor an archive"]);
    site.run("applefs mount source plain").fails(1, &["plain", "not a directory"]);
    site.run("applefs mount source mount").fails(1, &["mount", "busy"]);
    site.run("applefs mount source mount/A/new").fails(1, &["Read-only"]);
    site.run("applefs mount -o layuot=naps source new").fails(2, &["layuot"]);
    site.run("applefs unmount source").fails(1, &["not an applefs mount"]);
    site.run_apart("mount -t tmpfs none /dev; touch /dev/null; applefs mount source new")
        .fails(1, &["/dev/fuse", "fuse3"]);
    assert!(!site.top.has("new"));
}

#[test]
fn unmount_says_when_a_mount_is_busy() {
    let site = one_archive();
    let mount = site.mount("");
    let open = File::open(mount.path("A/F")).unwrap();
    site.run("applefs unmount mount").fails(1, &["busy"]);
    assert_eq!(mount.text("A/F"), "text");
    drop(open);
    site.sh("applefs unmount mount");
    assert!(!mount.is_mounted());
}

#[test]
fn a_signal_unmounts_even_with_a_program_inside() {
    for signal in ["INT", "TERM", "HUP"] {
        let site = one_archive();
        let mount = site.guard("mount");
        let mut daemon = site
            .command("env")
            .args(["--default-signal=HUP", "applefs", "mount", "-f", "source", "mount"])
            .spawn()
            .unwrap();
        eventually("text", || mount.text("A/F"));
        let mut occupant =
            site.command("cat").current_dir(mount.path("A")).stdin(Stdio::piped()).spawn().unwrap();
        site.sh(&format!("kill -{signal} {}", daemon.id()));
        assert!(daemon.wait().unwrap().success());
        assert!(!mount.is_mounted() && !site.top.has("mount"));
        occupant.wait().unwrap();
    }
}

#[test]
fn under_nohup_a_hangup_leaves_the_mount() {
    let site = one_archive();
    let mount = site.guard("mount");
    let mut nohup = site.command("nohup");
    nohup.args(["applefs", "mount", "-f", "source", "mount"]).stdout(Stdio::null());
    let mut daemon = nohup.spawn().unwrap();
    eventually("text", || mount.text("A/F"));
    // Were it caught, the mount would go only a moment later, and so the kernel's word is needed.
    let ignored = site.sh(&format!("sed -n 's/^SigIgn:\\s*//p' /proc/{}/status", daemon.id()));
    assert_eq!(u64::from_str_radix(ignored.trim(), 16).unwrap() >> (libc::SIGHUP - 1) & 1, 1);
    site.sh(&format!("kill -HUP {}", daemon.id()));
    assert_eq!(mount.pid(), u64::from(daemon.id()));
    site.sh(&format!("kill -TERM {}", daemon.id()));
    assert!(daemon.wait().unwrap().success() && !mount.is_mounted());
}

#[test]
fn a_mount_point_may_be_a_mount_and_that_one_stays() {
    let points = [
        "mount -t tmpfs none point",
        "mkdir volume; mount --bind volume point",
        // The kernel then lists each new mount there twice.
        "mount --bind . .; mount --make-shared $PWD; cd $PWD; mount --bind point point",
    ];
    for make_point in points {
        let script = format!(
            r#"
            mkdir point; {make_point}; touch point/below
            trap 'umount -a -t fuse.applefs' EXIT
            start() {{ applefs mount -o nonempty source point; pid=$(applefs status point | sed -n 's/ *pid *//p'); }}
            signal() {{ kill -$1 $pid; while test -e /proc/$pid/exe; do sleep 0.02; done; }}
            look() {{ mountpoint -q point; ls point; }}
            start; look; applefs mount source point 2>&1 | grep -o busy || :
            applefs unmount point; look
            start; signal TERM; look
            start; signal KILL; start; signal KILL; applefs unmount point; look
            applefs unmount point 2>&1 | grep -o 'not an applefs mount' || :; look"#
        );
        let wanted = "A\nbusy\nbelow\nbelow\nbelow\nnot an applefs mount\nbelow\n";
        assert_eq!(one_archive().run_apart(&script).ok().out, wanted, "{make_point}");
    }
}

#[test]
fn an_ordinary_user_may_mount_on_a_mount() {
    let script =
        "applefs mount -o nonempty source point; ls point; applefs unmount point; ls point";
    let preparation =
        "mkdir point; mount -t tmpfs -o uid=$(id -u nobody) none point; touch point/below";
    assert_eq!(one_archive().run_as_nobody(preparation, script).ok().out, "A\nbelow\n");
}

#[test]
fn a_signal_leaves_a_mount_that_covers_the_daemons() {
    let script = "applefs mount source point; pid=$(applefs status point | sed -n 's/ *pid *//p')
                  mount -t tmpfs none point; touch point/above
                  kill $pid; while test -e /proc/$pid/exe; do sleep 0.02; done
                  ls point; umount point; applefs unmount point";
    let site = one_archive();
    assert_eq!(site.run_apart(script).ok().out, "above\n");
    assert_has(&site.log(), "mounted over it");
}

/// autofs holds up everyone outside the group of the `mount` that it ran, until that has finished.
#[test]
fn the_daemon_leaves_its_process_group_only_once_it_has_mounted() {
    let site = one_archive();
    site.top
        .put("spy", "#!/bin/sh\ncut -d' ' -f5 /proc/$$/stat >$HOME/group\nexec fusermount3 \"$@\"");
    let script = "HOME=$PWD FUSERMOUNT_PATH=$PWD/spy applefs mount source point
                  trap 'applefs unmount point' EXIT
                  pid=$(applefs status point | sed -n 's/ *pid *//p')
                  test $(cat group) = $(cut -d' ' -f5 /proc/$$/stat)
                  test $(cut -d' ' -f6 /proc/$pid/stat) = $pid";
    site.run_as_nobody("chmod +x spy", script).ok();
}

#[test]
fn the_next_command_clears_what_sigkill_left() {
    let site = one_archive();
    let mount = site.mount("");
    let kill = || {
        site.sh(&format!("kill -KILL {}", mount.pid()));
        eventually("stale", || mount.status()["state"].take());
    };
    kill();
    site.sh("applefs mount source mount");
    assert_eq!(mount.text("A/F"), "text");
    kill();
    site.sh("applefs unmount mount");
    assert!(!mount.is_mounted());
}

#[test]
fn the_mount_point_may_lie_inside_source() {
    let site = one_archive();
    let mount = site.guard("source/deep/view");
    site.sh("ln -s deep/view source/link; ln -s deep/view/A source/._A; applefs mount source source/deep/view");
    assert_eq!(mount.files(), ["._A", "A/F", "link"]);
    assert!(mount.stat("deep/view").is_dir() && mount.names("link").is_empty());
}

#[test]
fn the_mount_point_may_be_source() {
    let site = one_archive();
    let hidden = File::open(site.path("")).unwrap();
    let mount = site.guard("source");
    site.sh("applefs mount source source");
    assert_eq!(mount.files(), ["A/F"]);
    rustix::fs::renameat(&hidden, "A", &hidden, "B").unwrap();
    eventually(["B"], || mount.names(""));
}

#[test]
fn a_mount_point_and_a_source_may_have_any_name() {
    let site = one_archive();
    let mount = site.guard("a b,c");
    site.sh("mv source 'x, y\\z'; applefs mount x* 'a b,c'");
    assert_eq!(mount.status()["source"], site.top.path("x, y\\z").to_str().unwrap());
}

#[test]
fn an_eviction_does_not_show_to_an_open_file_or_a_shell() {
    let site = Site::new();
    for number in 0..300 {
        site.put(format!("many/{number}"), binary2::holding("F", ""));
    }
    site.put("A", binary2::archive([binary2::squeezed("D/F", b"text")]));
    let mount = site.mount("--cache-size 16K");
    let script =
        "cd mount/A/D; exec 3<F; find ../../many >/dev/null; sleep 1.2; cat <&3; ls; /bin/pwd";
    assert_eq!(site.sh(script), format!("textF\n{}\n", mount.path("A/D").display()));
    assert!(mount.cache("evictions") > 100 && mount.cache("bytes") <= 16 << 10);
}

#[test]
fn two_mounts_inside_source_do_not_enter_each_other() {
    let site = one_archive();
    let mounts = ["source/one", "source/two"].map(|path| site.guard(path));
    site.sh("applefs mount source source/one; applefs mount source source/two");
    assert!(!mounts[0].has("two/A") && !mounts[1].has("one/A"));
    assert_eq!(mounts.each_ref().map(|mount| mount.files()), [["A/F"]; 2]);
}

#[test]
fn a_stale_mount_over_source_is_cleared_too() {
    let site = one_archive();
    let over = site.guard("source");
    site.sh("applefs mount source source");
    site.sh(&format!("kill -KILL {}", over.pid()));
    eventually("stale", || over.status()["state"].take());
    assert_eq!(site.mount("").files(), ["A/F"]);
}
