//! Names from inside archives.

use forge::applesingle::single;
use forge::binary2::{self, file};
use forge::nufx::{self, Method};
use forge::zip;

use crate::support::Site;

#[track_caller]
fn assert_shown(wrapper: forge::applesingle::Wrapper, flags: &str, wanted: &str) {
    let site = Site::new();
    site.put("w", wrapper.bytes());
    assert_eq!(site.mount(flags).names("w"), [wanted]);
}

#[test]
fn names_are_decoded_and_composed() {
    let old = || single().version_1("Macintosh");
    assert_shown(old().name(b"Caf\x8E \xA5"), "", "Café •");
    assert_shown(old().name("é"), "", "√©");
    assert_shown(single().name("Cafe\u{301}"), "", "Caf\u{E9}");
    assert_shown(single().name(b"Caf\x8E"), "", "Café");
    assert_shown(single().name(b"\x93\xFA\x96\x7B"), "--encoding shift_jis", "日本");
}

#[test]
fn what_a_path_cannot_hold_is_replaced() {
    let cases = [
        ("a/b", "a:b"),
        ("Icon\r", "Icon␍"),
        ("a\0\x1B\x7Fb", "a␀␛␡b"),
        (".", "_."),
        ("..", "_.."),
        ("..namedfork", "_..namedfork"),
        ("..original", "_..original"),
    ];
    for (recorded, shown) in cases {
        let site = Site::new();
        site.put("w", single().name(recorded).bytes());
        let mount = site.mount("");
        assert_eq!(mount.names("w"), [shown]);
        assert_eq!(mount.xattr(format!("w/{shown}"), "apple.name"), recorded);
    }
}

#[test]
fn a_long_name_is_cut_between_characters() {
    assert_shown(single().name("é".repeat(200)), "", &"é".repeat(127));
}

#[test]
fn high_ascii_is_ascii_only_when_it_is_all_there_is() {
    let site = Site::new();
    site.put("b", binary2::archive([file(b"\xC8\xC9", ""), file(b"H\xC9", "")]));
    site.put("n", nufx::archive([nufx::file(b"\xC8\xC9", Method::Stored, "")]));
    assert_eq!(site.mount("").files(), ["b/HI", "b/H…", "n/HI"]);
}

#[test]
fn no_member_leaves_its_archive() {
    let site = Site::new();
    let members = ["/ROOT", "../UP", "A//./B", "A/../../C", ""].map(|name| file(name, name));
    site.put("a", binary2::archive(members));
    assert_eq!(site.mount("").files(), ["a/A/B", "a/A/_../_../C", "a/ROOT", "a/_", "a/_../UP"]);
}

#[test]
fn names_that_collide_are_all_served_in_archive_order() {
    let long = "x".repeat(300);
    let names = ["a.txt", "a.txt", "a.txt", "d", "d/inner", "e\u{301}", "\u{E9}", &long, &long];
    let entries =
        names.iter().enumerate().map(|(place, name)| zip::stored(name, place.to_string()));
    let site = Site::new();
    site.put("a.zip", zip::archive(entries));
    let mount = site.mount("");
    let shown = [
        "a.txt",
        "a (1).txt",
        "a (2).txt",
        "d",
        "d (1)/inner",
        "é",
        "é (1)",
        &long[..255],
        &format!("{} (1)", &long[..251]),
    ];
    assert_eq!(shown.map(|name| mount.sub("a.zip").text(name)).concat(), "012345678");
    assert_eq!(mount.files().len(), names.len());
}

#[test]
fn a_member_keeps_the_name_of_the_problems_file() {
    let site = Site::new();
    let bytes = binary2::archive([file("applefs-problems.txt", "mine"), file("CUT", [1; 200])]);
    site.put("a", &bytes[..400]);
    let mount = site.mount("");
    assert_eq!(mount.names("a"), ["CUT", "applefs-problems (1).txt", "applefs-problems.txt"]);
    assert_eq!(mount.text("a/applefs-problems.txt"), "mine");
}
