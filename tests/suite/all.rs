//! `--all`, the groups of `--formats`, and where `--all` is implied.

use forge::applesingle::double;
use forge::unix::{gzip, tar};
use forge::{binary2, mac};

use crate::support::{Site, assert_has};

fn site() -> Site {
    let (site, plain) = (Site::new(), tar::archive([tar::file("F", "text")]));
    site.put("A.hqx", mac::file("A.tar", &plain, b"").binhex("\n"))
        .put("A.tar", plain)
        .put("B", binary2::holding("F", "text"))
        .put("G.gz", gzip::member(b"text"))
        .put("X", "StuffIt!....");
    site
}

#[test]
fn groups_and_negations_choose_what_opens() {
    let site = site();
    for (flags, wanted) in [
        ("", "A.hqx B"),
        ("-a", "A.hqx A.tar B G.gz"),
        ("-o all", "A.hqx A.tar B G.gz"),
        ("--formats all,no-disks", "A.hqx A.tar B G.gz"),
        ("--formats default,tar", "A.hqx A.tar B"),
        ("--formats no-binhex", "B"),
        ("--formats disks", ""),
        ("--all --formats no-default", "A.tar G.gz"),
        ("-o formats=all,no-tar,no-binary2,salvage", "A.hqx G.gz"),
        ("-o all,formats=no-gzip:no-binhex", "A.tar B"),
    ] {
        let mount = site.mount(flags);
        let mut opened = mount.names("");
        opened.retain(|name| mount.stat(name).is_dir());
        assert_eq!(opened.join(" "), wanted, "{flags}");
    }
    site.run("applefs mount -o formats=no-such source point").fails(2, &["no-such"]);
}

#[test]
fn pointing_into_a_file_opens_it() {
    let site = site();
    for path in ["A.tar/F", "A.hqx/A.tar/F", "G.gz/G", "A.tar/F --formats no-disks"] {
        assert_eq!(site.sh(&format!("applefs cat source/{path}")), "text");
    }
    assert_has(&site.sh("applefs ls source/A.tar/"), "\n F ");
    assert_eq!(site.mount_by("applefs mount source/A.tar").text("F"), "text");
    assert!(site.mount_by("applefs mount source/A.hqx").stat("A.tar").is_file());
    site.run("applefs cat source/A.tar/none").fails(1, &["No such file"]);
    site.run("applefs cat source/X/F").fails(1, &["Not a directory"]);
    for list in ["default", "all,no-tar", "no-tar"] {
        let flags = format!("--formats {list}");
        site.run(&format!("applefs cat {flags} source/A.tar/F")).fails(1, &["Not a directory"]);
        site.run(&format!("applefs mount {flags} source/A.tar point")).fails(1, &["neither"]);
    }
}

#[test]
fn a_file_that_only_all_opens_stays_one_and_is_pointed_out() {
    let site = site();
    for command in ["ls", "info", "check"].map(|name| format!("{name} source/A.tar")) {
        site.run(&format!("applefs {command}")).fails(0, &["is tar", "--all"]);
        site.sh(&format!("applefs {command} --all; applefs {command} --formats no-tar"));
    }
    site.run("applefs extract source/A.tar out").fails(0, &["is tar", "--all"]);
    site.sh("cmp source/A.tar out/A.tar; applefs cat source/A.tar | cmp - out/A.tar");
    assert_has(&site.sh("applefs check source"), "tar (2 files). --all opens gzip, tar.\n");
}

#[test]
fn info_names_a_format_that_stays_a_file() {
    let site = site();
    assert_has(&site.sh("applefs info source/X"), "StuffIt X, not opened");
    let info = site.run("applefs info --all --json source/X").ok().json();
    assert_eq!([&info["kind"], &info["unopened_format"]], ["file", "StuffIt X"]);
}

#[test]
fn a_path_reaches_the_resource_fork_of_a_folder_in_source() {
    let site = Site::new();
    site.put("D/F", "text").put("._D", double().resource("fork").bytes());
    assert_eq!(site.sh("applefs cat source/D/..namedfork/rsrc"), "fork");
    assert_has(&site.sh("cd source/D; applefs info ..namedfork/rsrc"), "4 bytes");
}
