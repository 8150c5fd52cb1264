//! `NAME.resources`.

use forge::applesingle::single;
use forge::resources::{iigs_fork, mac_fork, mac_fork_with_attributes};
use forge::{Random, binary2, put};

use crate::support::{Folder, Site};

fn with_resources(fork: &[u8], test: impl FnOnce(Folder)) {
    let site = Site::new();
    site.put("A.as", single().name("A").resource(fork).bytes());
    test(site.mount("--readable").sub("A.as/A.resources"));
}

fn assert_texts(folder: &Folder, wanted: &[(&str, &str)]) {
    let files: Vec<_> = folder.files().into_iter().map(|it| (folder.text(&it), it)).collect();
    let files: Vec<_> = files.iter().map(|(text, path)| (path.as_str(), text.as_str())).collect();
    assert_eq!(files, wanted);
}

#[test]
fn mac_resources_have_safe_names_and_strings_have_views() {
    let fork = mac_fork(&[
        (b"STR ", -5, b"a/\x8E", b"\x03a\r\x1Bjunk"),
        (b"STR ", 6, b"", b"\x09short"),
        (b"STR#", 1, b"", b"\0\x02\x01a\x01b"),
        (b"TEXT", 1, b"", b"a\rb"),
        (b"vers", 1, b"", b"\x01\0\x20\0\0\0\x011\x03One"),
        (b"..  ", 1, b"", b""),
        (b"..  ", 1, b"", b"again"),
    ]);
    let wanted = [
        ("STR#/1", "\0\x02\x01a\x01b"),
        ("STR#/1.txt", "a\nb\n"),
        ("STR/-5 a:é", "\x03a\r\x1Bjunk"),
        ("STR/-5 a:é.txt", "a\n␛"),
        ("STR/6", "\x09short"),
        ("TEXT/1", "a\rb"),
        ("TEXT/1.txt", "a\nb"),
        ("_../1", ""),
        ("_../1 (1)", "again"),
        ("vers/1", "\x01\0\x20\0\0\0\x011\x03One"),
        ("vers/1.txt", "1\nOne\n"),
    ];
    with_resources(&fork, |folder| assert_texts(&folder, &wanted));
}

#[test]
fn iigs_resources_take_their_names_from_other_resources() {
    let fork = iigs_fork(&[(0x8006, 70_000, b"Title", b"\x02Hi"), (0x801D, 1, b"", b"C\0")]);
    with_resources(&fork, |folder| {
        assert_eq!(folder.names(""), ["$8006", "$8014", "$801D"]);
        assert_eq!(folder.text("$8006/70000 Title.txt"), "Hi");
        assert_texts(&folder.sub("$801D"), &[("1", "C\0"), ("1.txt", "C")]);
    });
}

#[test]
fn the_iigss_alerts_labels_and_versions_are_strings() {
    let fork = iigs_fork(&[
        (0x800B, 1, b"", b"Name:"),
        (0x8015, 1, b"", b"42/Save?/^#0\0"),
        (0x8020, 1, b"", b"42/Full./^#0\0"),
        (0x8029, 1, b"", b"\0\xA0\0\x01\0\0\x04Maze\x04Free"),
    ]);
    with_resources(&fork, |folder| {
        let views = folder.names("").into_iter().map(|kind| folder.text(kind + "/1.txt"));
        assert_eq!(
            Vec::from_iter(views),
            ["Name:", "42/Save?/^#0", "42/Full./^#0", "Maze\nFree\n"]
        );
    });
}

#[test]
fn a_compressed_resource_is_as_stored_and_nothing_opens_as_an_archive() {
    let archive = binary2::holding("F", "text");
    let resources = [
        (b"TEXT", 1, &b""[..], &b"\xA8\x9Fer packed"[..]),
        (b"TEXT", 2, b"", b"only the bit"),
        (b"DATA", 3, b"A.bny", &archive),
    ];
    with_resources(&mac_fork_with_attributes(&resources, 1), |folder| {
        assert_eq!(folder.files(), ["DATA/3 A.bny", "TEXT/1", "TEXT/2", "TEXT/2.txt"]);
    });
}

#[test]
fn a_resource_that_overruns_its_fork_fails_alone() {
    let mut fork = mac_fork(&[(b"TEXT", 1, b"", b"one"), (b"TEXT", 2, b"", b"two")]);
    put(&mut fork, 256, &[0x7F]);
    with_resources(&fork, |folder| {
        assert_eq!(folder.names("TEXT"), ["1", "2", "2.txt"]);
        folder.assert_damaged("TEXT/1", "past the end");
    });
}

#[test]
fn a_fork_that_is_empty_or_something_else_has_no_folder() {
    for fork in [mac_fork(&[]), iigs_fork(&[]), vec![0; 600], b"words".repeat(99)] {
        with_resources(&fork, |folder| assert!(!folder.has("")));
    }
}

#[test]
fn a_long_list_of_resources_has_each_view_once() {
    let resources: Vec<_> = (1000..1900).map(|id| (b"TEXT", id, &b""[..], &b"a"[..])).collect();
    let wanted = (1000..1900).flat_map(|id| [format!("{id}"), format!("{id}.txt")]);
    with_resources(&mac_fork(&resources), |folder| {
        assert_eq!(folder.names("TEXT"), Vec::from_iter(wanted));
    });
}

#[test]
fn forks_with_random_damage_can_be_listed() {
    let (site, mut random) = (Site::new(), Random::new(1));
    let forks = [
        mac_fork(&[(b"STR#", 1, b"Name", b"\0\x01\x01a"), (b"TEXT", 2, b"", b"two")]),
        iigs_fork(&[(0x8006, 1, b"Name", b"\x02Hi"), (0x8007, 2, b"", b"\x01\0\x01a")]),
    ];
    for number in 0..400 {
        let mut fork = forks[number % 2].clone();
        for _ in 0..3 {
            let place = random.below(fork.len());
            fork[place] = [0, 0xFF, random.below(256) as u8][random.below(3)];
        }
        site.put(number.to_string(), fork);
    }
    assert!(site.sh("applefs ls -R --readable source").matches(".txt").count() > 400);
}

/// An icon's size comes from its type, and its mask from another resource.
#[test]
fn a_view_that_fails_only_on_conversion_has_a_problem_and_spares_its_original() {
    let mut fork = mac_fork(&[(b"ICN#", 1, b"", &[0xFF; 256]), (b"icl4", 1, b"", &[0x11; 512])]);
    put(&mut fork, 256, &[0x7F]);
    with_resources(&fork, |folder| {
        assert_eq!(folder.names("icl4"), ["1", "1.png"]);
        folder.assert_damaged("icl4/1.png", "A resource that it needs");
        assert_eq!(folder.read("icl4/1"), [0x11; 512]);
        assert_eq!(folder.xattr_names("icl4/1").unwrap(), [""; 0]);
    });
}
