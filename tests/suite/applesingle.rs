//! The entries of AppleSingle and AppleDouble files.

use forge::applesingle::{Wrapper, double, single};
use forge::{binary2, put};

use crate::support::{PROBLEM, Site, assert_has};

fn longs(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// Asserts that the wrapper is sound, and that its folder and its file have these xattrs.
#[track_caller]
fn assert_shows(wrapper: Wrapper, xattrs: &[&str]) {
    let site = Site::new();
    site.put("f.as", wrapper.data("data").bytes());
    let mount = site.mount("");
    assert_eq!(mount.text("f.as/f"), "data");
    mount.assert_xattrs("f.as", xattrs);
    mount.assert_xattrs("f.as/f", xattrs);
    mount.assert_sound();
}

#[test]
fn cc65s_output_opens() {
    let site = Site::new();
    site.top.put("hello.c", "int main(void) { return 0; }\n");
    site.sh("cl65 -t apple2 -o source/hello hello.c; cl65 -t apple2 -Wl -D,__EXEHDR__=0 -o bare hello.c");
    let mount = site.mount("");
    assert_eq!(mount.read("hello/hello"), site.top.read("bare"));
    mount.assert_xattrs("hello/hello", &["prodos.type_name=BIN", "prodos.aux_type=0x0803"]);
}

#[test]
fn every_version_2_entry_becomes_an_xattr() {
    let wrapper = single()
        .entry(4, "One\rTwo")
        .entry(5, "icon")
        .entry(6, "colour")
        .entry(8, longs(&[1, 86_400, 0x8000_0000, -60_i32 as u32]))
        .entry(9, [&b"TEXTttxt\x21\0"[..], &[0; 22]].concat())
        .entry(10, longs(&[3]))
        .prodos_type(0x04, 0x80)
        .entry(12, words(&[0x21]))
        .entry(13, "SHORT")
        .entry(14, longs(&[0x8001]))
        .entry(15, longs(&[77]))
        .entry(16, "unknown")
        .entry(0x8044_4556, "private");
    assert_shows(
        wrapper,
        &[
            "xdg.comment=One\nTwo",
            "mac.icon=icon",
            "mac.color_icon=colour",
            "apple.created=2000-01-01T00:00:01Z",
            "apple.modified=2000-01-02T00:00:00Z",
            "apple.backed_up=-",
            "apple.accessed=1999-12-31T23:59:00Z",
            "mac.type=TEXT",
            "mac.creator=ttxt",
            "mac.finder_flags=0x2100",
            "mac.locked=1",
            "mac.protected=1",
            "prodos.access=0xC3",
            "prodos.file_type=0x04",
            "prodos.aux_type=0x0080",
            "msdos.attributes=0x0021",
            "afp.short_name=SHORT",
            "afp.file_info=0x00008001",
            "afp.directory_id=77",
            "apple.entry.0x00000010=unknown",
            "apple.entry.0x80444556=private",
        ],
    );
}

#[test]
fn entry_7_follows_the_home_file_system() {
    let file_info = |home, bytes: &[u8]| single().version_1(home).entry(7, bytes);
    let dates = [binary2::date(87, 3, 4, 10, 15), binary2::date(88, 1, 2, 3, 4)].concat();
    assert_shows(
        file_info("ProDOS", &words(&[&dates[..], &[0xE3, 0xB3, 0, 0xDB07]].concat())),
        &[
            "apple.created=1987-03-04T10:15:00",
            "apple.modified=1988-01-02T03:04:00",
            "prodos.type_name=S16",
            "prodos.aux_type=0xDB07",
            "prodos.access=0xE3",
        ],
    );
    for home in ["Macintosh", ""] {
        assert_shows(
            file_info(home, &longs(&[2_846_502_566, 2_846_502_567, 0, 1])),
            &[
                "apple.created=1994-03-14T15:09:26",
                "apple.modified=1994-03-14T15:09:27",
                "apple.backed_up=-",
                "mac.locked=1",
            ],
        );
    }
    assert_shows(
        file_info("MS-DOS", &words(&[0x1464, 10 << 11 | 15 << 5 | 4, 0x20])),
        &["apple.modified=1990-03-04T10:15:08", "msdos.attributes=0x0020"],
    );
    assert_shows(
        file_info("Unix", &longs(&[60, 120, 180])),
        &[
            "apple.created=1970-01-01T00:01:00Z",
            "apple.accessed=1970-01-01T00:02:00Z",
            "apple.modified=1970-01-01T00:03:00Z",
        ],
    );
    assert_shows(file_info("VAX VMS", b"opaque"), &["apple.entry.0x00000007=opaque"]);
}

#[test]
fn the_quirks_of_real_files_are_no_problem() {
    assert_shows(single().little_endian().mac_type(b"TEXTttxt"), &["mac.type=TEXT"]);
    assert_shows(
        single().entry(9, b"TEXTttxt\x01\0"),
        &["mac.creator=ttxt", "mac.finder_flags=0x0100"],
    );
    assert_shows(single().entry(10, longs(&[1, 0])), &["mac.locked=1", "mac.protected=-"]);
    assert_shows(
        single().entry(4, [0; 200]).entry(11, [0; 8]),
        &["xdg.comment=-", "prodos.file_type=-"],
    );
    let netatalk = (0..4).fold(single().entry(13, "SHORT"), |wrapper, _| wrapper.entry(0, ""));
    assert_shows(netatalk, &["afp.short_name=SHORT", "apple.entry.0x00000000=-"]);
}

#[test]
fn entries_may_lie_anywhere() {
    let mut bytes = single().data("").resource("").entry(4, "").bytes();
    bytes.extend(b"...fork....data..");
    put(&mut bytes, 26, &longs(&[1, 73, 4, 2, 65, 4, 4, 99_999, 0]));
    let site = Site::new();
    site.put("f.as", bytes).put("no data.as", single().data("").resource("fork").bytes());
    let mount = site.mount("");
    assert_eq!([mount.text("f.as/f"), mount.text("f.as/..namedfork/rsrc")], ["data", "fork"]);
    assert_eq!(
        [mount.text("no data.as/no data"), mount.text("no data.as/..namedfork/rsrc")],
        ["", "fork"]
    );
    mount.assert_sound();
}

#[test]
fn macos_attributes_come_through_but_lose_a_clash() {
    let attributes: [(&str, &[u8]); 4] = [
        ("com.apple.quarantine", b"0081"),
        ("empty", b""),
        ("xdg.comment", b"loser"),
        ("applefs.problem", b"forged"),
    ];
    let site = Site::new();
    let mut header = double().macos(&attributes, b"").entry(4, "winner").bytes();
    // The values' offsets were reckoned for a table of two entries.
    for record in [0, 32, 52, 76].map(|offset| 62 + 70 + offset) {
        header[record + 3] += 12;
    }
    site.put("f", "data").put("._f", header);
    site.mount("").assert_xattrs(
        "f",
        &["com.apple.quarantine=0081", "empty=", "xdg.comment=winner", "applefs.problem=-"],
    );
}

#[test]
fn a_mac_zero_in_disguise_is_no_date() {
    assert_shows(
        single().entry(8, longs(&[-946_684_800_i32 as u32, 2000, 0x4B6D_0C00, 0])),
        &["apple.created=-", "apple.modified=2000-01-01T00:33:20Z", "apple.backed_up=-"],
    );
}

#[test]
fn an_entry_that_holds_more_than_it_should_is_kept_whole() {
    assert_shows(
        single().entry(4, "One\0Two"),
        &["xdg.comment=One", "apple.entry.0x00000004=One\0Two"],
    );
}

#[test]
fn what_lies_in_no_entry_is_named_unless_netatalk_left_it() {
    let site = Site::new();
    for (name, room) in [("netatalk", 255), ("hole", 100)] {
        let mut bytes = single().name(format!("{:room$}", "New name")).data("data").bytes();
        put(&mut bytes, 34, &longs(&[3]));
        site.put(name, bytes);
    }
    site.put("f", "data").put("._f", double().data("another").resource("fork").bytes());
    site.put("icon", single().entry(5, [1; 70_000]).bytes());
    let mount = site.mount("");
    assert_eq!([mount.text("netatalk/New"), mount.text("hole/New")], ["data", "data"]);
    assert_eq!(mount.xattr("netatalk", PROBLEM), "-");
    assert_has(&mount.xattr("hole", PROBLEM), "The 97 bytes at offset 53");
    assert_has(&mount.xattr("f", PROBLEM), "a data fork of its own");
    assert_has(&mount.xattr("icon", PROBLEM), "64 KiB");
}
