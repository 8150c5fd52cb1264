//! Who can mount, and who can read through a mount.

use forge::applesingle::double;
use forge::binary2;

use crate::support::{APPLEFS, Site, assert_has, eventually, require_root};

const STRANGER: &str = "setpriv --reuid 4000 --regid 4000 --groups 4001";

/// What another user gets from reading each file below `folder`, and from asking for its xattrs.
fn loot(site: &Site, folder: &str, paths: &[&str]) -> String {
    let attempts =
        "cat $path; getfattr -d $path; getfattr -m - $path; getfattr -n user.xdg.comment $path";
    let paths: Vec<_> = paths.iter().map(|path| format!("{folder}/{path}")).collect();
    site.run(&format!("{STRANGER} sh -c 'for path in {}; do {attempts}; done'", paths.join(" ")))
        .out
}

fn secret_header() -> Vec<u8> {
    double().macos(&[("secret-name", b"")], b"").bytes()
}

fn forked_header() -> Vec<u8> {
    double().entry(4, "secret").resource("secret").bytes()
}

#[test]
fn without_allow_other_nobody_else_gets_in() {
    require_root();
    let site = Site::new();
    site.put("open", "open");
    let _mounts = (site.mount(""), site.mount("-o allow_other"));
    assert_eq!([loot(&site, "mount", &["open"]), loot(&site, "mount2", &["open"])], ["", "open"]);
}

#[test]
fn allow_other_gives_nobody_more_than_source_does() {
    require_root();
    let site = Site::new();
    let archive = binary2::holding("F", "secret");
    let pointer = |path| double().name("F").data_pathname(path).bytes();
    for name in ["private", "denied", "masked", "shut/archive"] {
        site.put(name, &archive);
    }
    site.put("names", "")
        .put("._names", secret_header())
        .put("fork", "")
        .put("._fork", forked_header())
        .put("folder/file", "")
        .put("._folder", forked_header())
        .put("far", "")
        .put("__MACOSX/._far", forked_header())
        .put("near", "")
        .put(".AppleDouble/near", forked_header())
        .put("data", "secret")
        .put("to-data", pointer("data"))
        .put("shut/data", "secret")
        .put("to-shut", pointer("shut/data"))
        .put("group", binary2::holding("F", "for the group"));
    site.sh("cd source; chmod 600 private ._* data; chmod 700 shut __MACOSX .AppleDouble
             setfacl -m u:4000:- denied
             chgrp 4001 masked group; chmod 640 group; setfacl -m u:5000:r,g::-,o::- masked");
    let mount = site.mount("-o allow_other");
    let mut paths = vec!["private/..original", "to-data/..namedfork/data", "far/..namedfork/data"];
    // Root's walk also fills the kernel's caches, which must not serve anyone else.
    let everything = mount.snapshot();
    paths.extend(everything.keys().filter_map(|path| path.to_str()));
    let loot = loot(&site, "mount", &paths);
    assert!(!loot.contains("secret"), "{loot}");
    assert_has(&loot, "for the group");
}

#[test]
fn a_closed_folder_above_source_stays_closed() {
    require_root();
    let site = Site::new();
    site.put("inner/file", "secret");
    site.sh("chmod 700 source");
    let _mount = site.mount_by("applefs mount -o allow_other source/inner");
    assert_eq!(loot(&site, "mount", &["file"]), "");
}

#[test]
fn a_file_swapped_for_a_link_is_not_followed() {
    require_root();
    let site = Site::new();
    site.put("d/file", "public").put("A", binary2::holding("F", "public"));
    site.top.put("vault/file", "secret").put("vault/A", binary2::holding("F", "secret"));
    let _mount = site.mount("-o allow_other");
    let read = site.run(
        "chmod 700 vault; exec 3<mount/d/file 4<mount/A/F
                         mv source/d source/e; ln -s ../vault source/d; ln -sf ../vault/A source/A
                         cat <&3 || :; cat <&4",
    );
    assert!(!read.out.contains("secret"), "{}", read.out);
}

#[test]
fn taking_a_permission_away_takes_effect() {
    require_root();
    let site = Site::new();
    site.put("A", binary2::holding("F", "secret"));
    let _mount = site.mount("-o allow_other");
    for (change, is_readable) in
        [(":", true), ("chmod 600", false), ("chmod 644", true), ("setfacl -m u:4000:-", false)]
    {
        site.sh(&format!("{change} source/A"));
        eventually(is_readable, || loot(&site, "mount", &["A/F"]).contains("secret"));
    }
}

#[test]
fn the_owner_can_grant_more() {
    require_root();
    let site = Site::new();
    site.put("A", binary2::holding("F", "shared"));
    site.sh("chmod 600 source/A");
    for options in ["uid=4000", "gid=4001,fmask=137,dmask=027", "umask=022"] {
        let mount = site.mount(&format!("-o allow_other,{options}"));
        assert_has(&loot(&site, mount.path("").to_str().unwrap(), &["A/F"]), "shared");
    }
}

#[test]
fn allow_root_lets_no_third_user_at_what_is_cached() {
    require_root();
    let site = Site::new();
    site.put("A", binary2::holding("F", "secret")).put("plain", "secret");
    let script = "applefs mount -o allow_root source mount; cat mount/A/F mount/plain; ls -lR mount >/dev/null";
    let third = format!("
        cat mount/A/F
        {STRANGER} sh -c 'cat mount/A/F mount/plain; ls mount/A; stat mount/plain' 2>&1 | grep -vc denied || :
        ./applefs unmount mount");
    let preparation = format!(
        "echo user_allow_other >fuse.conf; mount --bind fuse.conf /etc/fuse.conf
        finish() {{ {third}; }}; trap finish EXIT"
    );
    assert_eq!(site.run_as_nobody(&preparation, script).ok().out, "secretsecretsecret0\n");
}

#[test]
fn an_ordinary_user_can_mount_and_unmount() {
    let site = Site::new();
    site.put("A", binary2::holding("F", "text")).put("shut", binary2::holding("F", "secret"));
    let script = "applefs mount source mount; trap 'applefs unmount mount; ls -d m*t 2>/dev/null || echo gone' EXIT
                  cat mount/A/F; ls mount; cat mount/shut 2>&1 || :
                  pid=$(applefs status mount | sed -n 's/ *pid *//p'); kill -KILL $pid
                  while test -e /proc/$pid/exe; do sleep 0.05; done
                  applefs mount source mount; cat mount/A/F; echo";
    let ran = site.run_as_nobody("chown root source/shut; chmod 600 source/shut", script).ok();
    assert_eq!(ran.out, "textA\nshut\ncat: mount/shut: Permission denied\ntext\nmount\n");
}

#[test]
fn a_missing_fusermount3_names_its_package() {
    let hide = "mkdir empty; for folder in /usr/bin /usr/sbin; do
                    mkdir -p upper$folder work$folder
                    mount -t overlay -o lowerdir=$folder,upperdir=upper$folder,workdir=work$folder none $folder
                done; rm /usr/bin/fusermount*";
    Site::new()
        .run_as_nobody(hide, "applefs mount source mount")
        .fails(1, &["fusermount3", "fuse3 package"]);
}

#[test]
fn a_command_says_when_it_may_not_read_an_archive() {
    require_root();
    let site = Site::new();
    site.put("A", binary2::holding("F", ""));
    site.sh(&format!("chmod 600 source/A; cp {APPLEFS:?} ."));
    site.run(&format!("{STRANGER} ./applefs ls source/A/F")).fails(1, &["Permission denied"]);
}
