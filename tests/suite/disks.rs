//! What holds for every disk image.

use forge::apple2_disks::{dos, file, prodos, swap_order};
use forge::{binary2, noise, nufx, put, zip};

use crate::support::{Site, assert_has};

fn game() -> Vec<u8> {
    dos([file("HELLO", "hello").typed(0xFC, 0x0801), file("GAME", noise(1, 9000))])
}

#[test]
fn an_image_is_a_file_unless_its_file_system_is_on() {
    let site = Site::new();
    site.put("GAME.dsk", game());
    for flags in ["", "--formats all,no-disks", "--formats all,no-dos", "--formats prodos"] {
        assert!(site.mount(flags).read("GAME.dsk") == game(), "{flags}");
    }
    for flags in ["--all", "--formats disks", "--formats default,dos"] {
        assert_eq!(site.mount(flags).names("GAME.dsk"), ["GAME", "HELLO"], "{flags}");
    }
}

#[test]
fn a_path_into_an_image_opens_it() {
    let site = Site::new();
    site.put("GAME.dsk", game());
    assert_eq!(site.sh("applefs cat source/GAME.dsk/HELLO"), "hello");
    assert_has(&site.run("applefs info source/GAME.dsk").err, "DOS 3.3");
}

#[test]
fn blocks_and_the_original_open_without_being_listed() {
    let site = Site::new();
    site.put("GAME.dsk", game());
    let mount = site.mount("--all");
    assert_eq!(mount.files(), ["GAME.dsk/GAME", "GAME.dsk/HELLO"]);
    assert!(mount.read("GAME.dsk/..blocks") == swap_order(&game()));
    assert!(mount.read("GAME.dsk/..original") == game());
}

#[test]
fn a_disk_opens_inside_an_archive_and_an_archive_inside_a_disk() {
    let inner = prodos([file("A.BNY", binary2::archive([binary2::file("DEEP", "deep")]))]);
    let site = Site::new();
    site.put("a.zip", zip::archive([zip::deflated("a.dsk", game()), zip::stored("b.po", inner)]));
    site.put("A.SDK", nufx::archive([nufx::disk("A", nufx::Method::Lzw1, &swap_order(&game()))]));
    let mount = site.mount("--all");
    for disk in ["a.zip/a.dsk", "A.SDK/A.po"] {
        assert_eq!(mount.read(format!("{disk}/GAME")), noise(1, 9000));
    }
    assert_eq!(mount.text("a.zip/b.po/A.BNY/DEEP"), "deep");
    mount.assert_sound();
}

#[test]
fn types_and_forks_show_in_every_layout() {
    let site = Site::new();
    site.put("a.po", prodos([file("APP", "data").typed(0xB3, 0xDB07).resource("fork")]));
    site.put("GAME.dsk", game());
    assert_eq!(site.mount("--all").text("a.po/APP/..namedfork/rsrc"), "fork");

    let naps = site.mount("--all --layout naps");
    assert_eq!(naps.names("GAME.dsk"), ["GAME#062000", "HELLO#fc0801"]);
    assert_eq!(naps.text("a.po/APP#b3db07r"), "fork");

    let double = site.mount("--all --layout appledouble");
    assert_eq!(double.text("a.po/APP"), "data");
    assert!(double.read("a.po/._APP").ends_with(b"fork"));
}

#[test]
fn extract_writes_a_disks_files() {
    let site = Site::new();
    site.put("GAME.dsk", game());
    site.sh("applefs extract --all source out");
    assert_eq!(site.top.sub("out").files(), ["GAME.dsk/GAME", "GAME.dsk/HELLO"]);
    assert_eq!(site.top.read("out/GAME.dsk/GAME"), noise(1, 9000));
}

#[test]
fn check_reports_a_block_that_two_files_claim() {
    let mut image = prodos([file("ONE", "one"), file("TWO", "two")]);
    let site = Site::new();
    site.put("sound.po", &image);
    put(&mut image, 1024 + 4 + 2 * 39 + 0x11, &[7, 0]);
    site.put("crossed.po", image);
    site.sh("applefs check --all source/sound.po");
    let checked = site.run("applefs check --all source/crossed.po");
    assert_eq!(checked.code, Some(1));
    assert_has(&checked.out, "ONE and TWO both claim block 7.");
}
