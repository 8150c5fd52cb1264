//! Names, kinds and times.

use std::os::unix::fs::MetadataExt;

use forge::zip::{Entry, archive, deflated, field, stored, unicode_field};

use crate::support::Site;

const UNICODE_PATH: u16 = 0x7075;
const UNICODE_COMMENT: u16 = 0x6375;

#[test]
fn a_name_is_in_its_hosts_character_set_unless_another_is_named() {
    let site = Site::new();
    let from = |host, name: &[u8]| Entry { host, ..stored(name, "") };
    site.put("a.zip", archive([from(0, b"0\x82"), from(1, b"1\xE9"), from(7, b"7\x8E")]));
    // The second byte of this character is a backslash.
    site.put("jis.zip", archive([from(0, b"\x95\x5C"), from(7, b"\x8F\x91\x97\xDE")]));
    assert_eq!(site.mount("").names("a.zip"), ["0é", "1é", "7é"]);
    assert_eq!(site.mount("--encoding shift_jis").names("jis.zip"), ["書類", "表"]);
}

#[test]
fn unicode_fields_count_while_their_crc_fits() {
    let extra = [
        unicode_field(UNICODE_PATH, b"\x8F\xE0", "Пр"),
        unicode_field(UNICODE_COMMENT, b"?", "書類"),
    ]
    .concat();
    let entry =
        |name: &[u8]| Entry { extra: extra.clone(), comment: "?".into(), ..stored(name, "") };
    let site = Site::new();
    site.put("a.zip", archive([entry(b"\x8F\xE0"), entry(b"renamed")]));
    for flags in ["", "--encoding mac-roman"] {
        let mount = site.mount(flags);
        assert_eq!(mount.names("a.zip"), ["renamed", "Пр"]);
        mount.assert_xattrs("a.zip/Пр", &["xdg.comment=書類"]);
    }
}

#[test]
fn a_folder_is_marked_by_its_name_or_its_attribute_and_has_no_bytes() {
    let site = Site::new();
    site.put(
        "a.zip",
        archive([
            Entry { host: 0, attributes: 0x10, ..deflated("DOS", "") },
            stored("DOS/Note", "one"),
            Entry { attributes: 0o040_755 << 16, ..stored("unix", "") },
            Entry { host: 0, attributes: 0x10, ..stored("full", "two") },
            stored("slash/", "three"),
        ]),
    );
    let mount = site.mount("");
    assert_eq!(mount.files(), ["a.zip/DOS/Note", "a.zip/full", "a.zip/slash"]);
    assert!(mount.stat("a.zip/unix").is_dir());
    assert_eq!(mount.text("a.zip/slash"), "three");
    mount.assert_sound();
}

#[test]
fn each_time_field_is_read_and_a_zero_hides_nothing() {
    let unix = |seconds: i64| field(0x5455, &[&[1], &seconds.to_le_bytes()[..4]].concat());
    let pair = |id, seconds: i32| field(id, &[[9; 4], seconds.to_le_bytes()].concat());
    let ntfs = |seconds: u64| {
        let times = [seconds * 10_000_000, 0, 0].map(u64::to_le_bytes).concat();
        field(0x000A, &[vec![0; 4], field(1, &times)].concat())
    };
    let january_of = |year: u16| (year - 1980) << 9 | 1 << 5 | 1;
    let cases = [
        (unix(-86_400), 1980, Some(-86_400)),
        (unix(-86_400), 2097, Some(-86_400)),
        (unix(2_208_988_800), 2040, Some(2_208_988_800)),
        (pair(0x5855, -5), 1980, Some(-5)),
        (pair(0x000D, 7), 1980, Some(7)),
        (ntfs(11_644_473_500), 1980, Some(-100)),
        ([unix(9), ntfs(0)].concat(), 1980, Some(9)),
        (ntfs(0), 1994, None),
        (unix(0), 1994, None),
    ];
    let entries = cases.iter().enumerate().map(|(number, (extra, year, _))| Entry {
        extra: extra.clone(),
        date: january_of(*year),
        ..stored(number.to_string(), "")
    });
    let site = Site::new();
    site.put(
        "a.zip",
        archive(entries.chain([Entry { date: january_of(1994), ..stored("DOS", "") }])),
    );
    let mount = site.mount("");
    for (number, (.., seconds)) in cases.iter().enumerate() {
        let wanted = seconds.unwrap_or(mount.stat("a.zip/DOS").mtime());
        assert_eq!(mount.stat(format!("a.zip/{number}")).mtime(), wanted, "{number}");
    }
}
