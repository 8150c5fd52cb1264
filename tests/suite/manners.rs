//! What a new user expects to work without reading about it.

use forge::binary2::{self, date, file};
use forge::unix::tar;
use forge::{mac, zip};

use crate::support::{Site, assert_has};

fn downloads() -> Site {
    let (site, in_1987) = (Site::new(), date(87, 3, 4, 10, 15));
    site.put("A", binary2::archive([file("F", "text").modified(in_1987)]))
        .put("B", binary2::archive([file("LONGER", "").modified(in_1987)]));
    site
}

#[test]
fn ls_puts_files_first_and_each_folder_under_its_path() {
    let wanted = " NAME      TYPE  AUX         DATA      RSRC  MODIFIED
 B/LONGER  BIN   $2000          0         -  1987-03-04 10:15
 A/F       BIN   $2000          4         -  1987-03-04 10:15

B:
 NAME    TYPE  AUX         DATA      RSRC  MODIFIED
 LONGER  BIN   $2000          0         -  1987-03-04 10:15

A:
 NAME  TYPE  AUX         DATA      RSRC  MODIFIED
 F     BIN   $2000          4         -  1987-03-04 10:15
";
    assert_eq!(downloads().sh("cd source; applefs ls B B/LONGER A A/F"), wanted);
}

#[test]
fn ls_goes_on_past_a_path_that_fails() {
    let site = downloads();
    let text = site.run("applefs ls missing source/A");
    text.fails(1, &["missing", "No such file"]);
    assert_eq!(text.out, format!("source/A:\n{}", site.sh("applefs ls source/A")));

    let json = site.run("applefs ls --json source/A/ missing source/B/LONGER");
    json.fails(1, &["missing", "No such file"]);
    let rows = json.json();
    let paths: Vec<_> = rows.as_array().unwrap().iter().map(|row| &row["path"]).collect();
    assert_eq!(paths, ["source/A/F", "source/B/LONGER"]);
    assert_eq!(site.run("applefs ls --json missing").out, "");
}

#[test]
fn ls_with_no_path_lists_the_current_folder() {
    let site = downloads();
    for flags in ["", "-lR", "--json"] {
        let named = site.sh(&format!("applefs ls {flags} source"));
        assert_eq!(site.sh(&format!("cd source; applefs ls {flags}")), named);
    }
}

#[test]
fn ls_shows_no_date_for_a_folder_that_has_none_recorded() {
    let site = Site::new();
    let dated = binary2::folder("DATED").modified(date(87, 3, 4, 10, 15));
    site.put("real/A", binary2::archive([dated, binary2::folder("ZERO"), file("IMPLIED/F", "")]));
    site.sh("touch -d '2001-02-03 04:05' source/real/A source/real");
    let listing = site.sh("applefs ls -R source");
    for (folder, date) in [
        ("real/", "2001-02-03 04:05"),
        ("real/A/", "2001-02-03 04:05"),
        ("real/A/DATED/", "1987-03-04 10:15"),
        ("real/A/ZERO/", "-"),
        ("real/A/IMPLIED/", "-"),
    ] {
        let row = listing.lines().find(|row| row.starts_with(&format!(" {folder} "))).unwrap();
        assert_eq!(row.rsplit("  ").next(), Some(date), "{folder}");
    }
}

#[test]
fn an_archives_name_may_end_in_a_slash() {
    let site = downloads();
    site.put("T", tar::archive([tar::file("F", "text")]))
        .put("W", mac::file("F", b"text", b"").binhex("\n"))
        .put("Z.zip", zip::archive([zip::stored("F", "text")]));
    site.sh("ln -s A source/link; ln -s $(which applefs) mount.fuse.applefs");
    for archive in ["A/", "A//", "A/.", "T/", "W/", "Z.zip/", "link/"] {
        let path = format!("source/{archive}");
        assert_has(&site.sh(&format!("applefs ls {path}")), "\n F ");
        assert_has(&site.sh(&format!("applefs info {path}")), "user.applefs.format");
        assert_has(&site.sh(&format!("applefs check {path}")), "1 file and 1 archive: all sound");
        assert_eq!(site.sh(&format!("applefs extract {path} out; cat out/F; rm -r out")), "text");
        for program in ["applefs mount", "./mount.fuse.applefs"] {
            assert_eq!(site.mount_by(&format!("{program} {path}")).text("F"), "text");
        }
    }
    assert_eq!(site.sh("applefs cat source/W/"), "text");
    let beside = site.guard("source/A.applefs");
    assert_eq!(site.sh("applefs mount source/A/").trim_end(), beside.point().to_str().unwrap());
    site.run("applefs mount source/A/F/ point").fails(1, &["leads through a file"]);
}

#[test]
fn a_mount_that_hides_files_says_so() {
    let site = downloads();
    site.top.put("full/.hidden", "");
    let mount = site.guard("full");
    site.run("applefs mount source full").fails(0, &["full", "hidden until you unmount"]);
    assert_eq!(mount.names(""), ["A", "B"]);
    site.sh("applefs unmount full; test -f full/.hidden; applefs mount -o nonempty source full");
}

#[test]
fn inside_a_mount_ls_and_info_say_how_to_see_types() {
    let site = downloads();
    let _mount = site.mount("");
    for command in ["ls", "ls F ../B", "info F"] {
        site.run(&format!("cd mount/A; applefs {command}")).fails(0, &["in a mount", "--all"]);
        assert_has(&site.sh(&format!("cd mount/A; applefs {command} --all")), "BIN");
    }
}
