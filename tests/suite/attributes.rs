//! xattrs, whatever format they come from.

use forge::applesingle::single;
use forge::binary2::{archive, date, file};
use forge::noise;
use rustix::io::Errno;

use crate::support::Site;

#[test]
fn getfattr_shows_the_prodos_attributes() {
    let site = Site::new();
    let hello = file("HELLO", "").with(8, &[1]).modified(date(87, 3, 4, 10, 15));
    site.put("A.BNY", archive([hello, file("ODD", "").typed(0x2C, 0)]));
    let mount = site.mount("");
    let wanted = r#"# file: mount/A.BNY/HELLO
user.apple.modified="1987-03-04T10:15:00"
user.apple.name="HELLO"
user.com.apple.FinderInfo=0scAYgAHBkb3MAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=
user.prodos.access="0xE3"
user.prodos.aux_type="0x2000"
user.prodos.blocks="1"
user.prodos.file_type="0x06"
user.prodos.storage_type="0x01"
user.prodos.type_name="BIN"

"#;
    assert_eq!(site.sh("getfattr -d mount/A.BNY/HELLO"), wanted);
    mount.assert_xattrs("A.BNY/ODD", &["prodos.type_name=$2C"]);
    mount.assert_xattrs("A.BNY", &["applefs.format=Binary II"]);
}

const EQUIVALENTS: [(u16, u32, &[u8; 8]); 9] = [
    (0x00, 0, b"BINApdos"),
    (0x04, 0, b"TEXTpdos"),
    (0xFF, 0, b"PSYSpdos"),
    (0xB3, 0, b"PS16pdos"),
    (0xD7, 0, b"MIDIpdos"),
    (0xD8, 0, b"AIFFpdos"),
    (0xD8, 1, b"AIFCpdos"),
    (0xE0, 5, b"dImgdCpy"),
    (0x04, 0x1234, b"p\x04\x12\x34pdos"),
];

#[test]
fn a_prodos_type_gives_finder_information_but_no_mac_type() {
    let site = Site::new();
    let mount = site.mount("");
    for (place, (file_type, aux_type, mac)) in EQUIVALENTS.into_iter().enumerate() {
        let name = place.to_string();
        site.put(&name, single().prodos_type(file_type, aux_type).bytes());
        let finder_info = mount.xattr_bytes(&name, "com.apple.FinderInfo");
        assert_eq!(finder_info, Ok([&mac[..], &[0; 24]].concat()));
        mount.assert_xattrs(&name, &["mac.type=-", "mac.creator=-"]);
    }
}

#[test]
fn a_mac_type_gives_a_prodos_type_where_there_is_one() {
    let site = Site::new();
    let mount = site.mount("");
    let more = [(0x04, 0, b"TEXTttxt"), (0xD8, 1, b"AIFCSfx!"), (0xC1, 0, b"C1  pdos")];
    for (place, (file_type, aux_type, mac)) in EQUIVALENTS.into_iter().chain(more).enumerate() {
        site.put(place.to_string(), single().mac_type(mac).bytes());
        let wanted = [
            format!("prodos.file_type=0x{file_type:02X}"),
            format!("prodos.aux_type=0x{aux_type:04X}"),
        ];
        mount.assert_xattrs(&place.to_string(), &[&wanted[0], &wanted[1]]);
    }
    for mac in [b"APPLpdos", b"PSYSttxt", b"dImgpdos", b"C1  ttxt"] {
        let name = str::from_utf8(mac).unwrap();
        site.put(name, single().mac_type(mac).bytes());
        mount.assert_xattrs(name, &["prodos.file_type=-", "prodos.type_name=-"]);
    }
}

#[test]
fn type_codes_are_mac_roman_with_pictures() {
    let site = Site::new();
    site.put("a", single().mac_type(b"p\x06\x20\0\xA5abc").bytes());
    site.mount("").assert_xattrs("a", &["mac.type=p␆ ␀", "mac.creator=•abc"]);
}

#[test]
fn the_resource_fork_answers_by_name_up_to_64_kib() {
    let site = Site::new();
    site.put("fits.as", single().resource(noise(1, 65_536)).bytes())
        .put("over.as", single().resource(noise(1, 65_537)).bytes())
        .put("none.as", single().bytes());
    let mount = site.mount("");
    let fork = |path| mount.xattr_bytes(path, "com.apple.ResourceFork");
    assert!(fork("fits.as") == Ok(noise(1, 65_536)) && fork("fits.as/fits") == fork("fits.as"));
    assert_eq!([fork("over.as"), fork("none.as")], [Err(Errno::TOOBIG), Err(Errno::NODATA)]);
    assert_eq!(mount.xattr_names("fits.as").unwrap(), ["applefs.format"]);
}

#[test]
fn the_largest_values_are_not_listed_but_still_answer() {
    let site = Site::new();
    site.put(
        "a",
        single().entry(5, noise(1, 1500)).entry(6, noise(2, 3000)).entry(4, "note").bytes(),
    );
    let mount = site.mount("");
    assert_eq!(mount.xattr_names("a/a").unwrap(), ["mac.icon", "xdg.comment"]);
    assert_eq!(mount.xattr_bytes("a/a", "mac.color_icon"), Ok(noise(2, 3000)));
}

#[test]
fn a_wrappers_attributes_replace_those_of_the_archive_around_it() {
    let site = Site::new();
    let wrapper = single().mac_type(b"APPLgame").bytes();
    site.put(
        "A",
        archive([
            file("W", wrapper).typed(0xE0, 1),
            file("INNER", archive([file("F", "")])).typed(0xE0, 0x8000),
        ]),
    );
    let mount = site.mount("");
    mount.assert_xattrs(
        "A/W",
        &["mac.type=APPL", "prodos.file_type=-", "applefs.format=AppleSingle"],
    );
    mount.assert_xattrs("A/INNER", &["prodos.aux_type=0x8000", "applefs.format=Binary II"]);
}
