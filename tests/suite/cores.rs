//! `extract` and `check` work on several cores, and that shows in nothing but the time.

use forge::stuffit::{self, Method};
use forge::{binary2, mixture, noise, zip};

use crate::support::{MIB, Site, assert_has};

/// The start of a command that runs on the first core allowed.
const ON_ONE_CORE: &str = "taskset -c $(taskset -cp $$ | sed 's/.*: //; s/[-,].*//')";

/// Every seventh of its members is damaged, and they differ widely in size.
fn patchy_archive() -> Vec<u8> {
    let names: Vec<_> = (0..150).map(|n| format!("D{}/F{n:03}", n / 40)).collect();
    zip::archive(names.iter().zip(0..).map(|(name, number)| {
        let len = if number % 11 == 0 { 400_000 } else { 50 * number as usize };
        let entry = zip::deflated(name, mixture(number, 1 + len));
        if number % 7 == 0 { zip::Entry { crc: 1, ..entry } } else { entry }
    }))
}

fn forked_archive() -> Vec<u8> {
    stuffit::archive((0..30).map(|number| {
        let method = [Method::Thirteen, Method::Arsenic][number as usize % 2];
        let file = stuffit::file(format!("F{number}"), mixture(number, 300 * number as usize));
        file.resource(mixture(99, 2000 * (number as usize % 3))).method(method)
    }))
}

#[test]
fn files_and_messages_are_those_of_one_core() {
    let site = Site::new();
    site.put("a.zip", patchy_archive());
    site.put("b.sit", forked_archive());
    for flags in ["--all", "--all --readable", "--all --layout appledouble", "--all --salvage"] {
        site.sh("rm -rf one all");
        let one = site.run(&format!("{ON_ONE_CORE} applefs extract {flags} source one"));
        let all = site.run(&format!("applefs extract {flags} source all"));
        assert_eq!((all.code, &all.err), (Some(1), &one.err), "{flags}");
        assert_eq!(site.top.sub("all").snapshot(), site.top.sub("one").snapshot(), "{flags}");
    }
}

#[test]
fn problems_are_named_in_the_order_of_the_listing() {
    let site = Site::new();
    site.put("a.zip", patchy_archive());
    let damaged: Vec<_> = (0..150).step_by(7).map(|n| format!("F{n:03}")).collect();
    let named = |text: &str| -> Vec<String> {
        text.lines().filter_map(|line| Some(line[line.find("/F")? + 1..][..4].into())).collect()
    };
    assert_eq!(named(&site.run("applefs extract source/a.zip out").err), damaged);
    assert_eq!(site.top.sub("out").files().len(), 150 - damaged.len());
    let checked = site.run("applefs check source/a.zip").out;
    assert_eq!(named(&checked), damaged);
    assert_has(&checked, "Checked 150 files and 1 archive: 22 problems.");
}

#[test]
fn a_later_file_does_not_take_the_room_of_an_earlier_one() {
    let site = Site::new();
    let sizes = [("A", 4), ("B", 70), ("C", 8), ("D", 8), ("E", 1)];
    site.put(
        "a.zip",
        zip::archive(sizes.map(|(name, len)| zip::stored(name, vec![b'~'; len * MIB]))),
    );
    let ran = site.run_apart(
        "mkdir tight; mount -t tmpfs -o size=86m none tight
         ! applefs extract source/a.zip tight; ls -A tight",
    );
    assert_eq!(ran.out, "A\nB\nC\nE\n");
    assert_has(&ran.err, "tight/D: No space left");
}

#[test]
fn a_file_takes_the_group_of_the_folder_that_it_goes_to() {
    crate::support::require_root();
    let site = Site::new();
    site.put("a.zip", zip::archive(["F", "Old/F", "Old/New/F"].map(|name| zip::stored(name, "x"))));
    site.sh(
        "mkdir -p out/Old; chgrp 77 out/Old; chmod g+s out/Old; applefs extract source/a.zip out",
    );
    assert_eq!(site.sh("cd out; stat -c %g F Old/F Old/New/F"), "0\n77\n77\n");
}

#[test]
fn few_open_files_are_enough() {
    let site = Site::new();
    let members = (0..200).map(|number| binary2::file(format!("F{number}"), noise(number, 100)));
    site.put("A", binary2::archive(members));
    site.sh("ulimit -n 24; applefs extract source/A out");
    assert_eq!(site.top.sub("out").files().len(), 200);
}
