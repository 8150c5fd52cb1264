//! Apple Pascal's file system.

use forge::apple2_disks::{file, pascal};
use forge::binary2::date;
use forge::{noise, put};

use super::mounted;
use crate::support::Site;

#[test]
fn files_have_their_types_dates_and_exact_lengths() {
    let files = [
        file("A.CODE", noise(1, 1024)).typed(2, 0).modified(date(84, 11, 30, 0, 0)),
        file("B.TEXT", noise(2, 2048)).typed(3, 0),
        file("C.DATA", noise(3, 513)).typed(5, 0),
    ];
    let site = Site::new();
    let mount = mounted(&site, pascal(files));
    mount.assert_xattrs("", &["applefs.format=Pascal", "apple.volume=DISK"]);
    mount.assert_xattrs("A.CODE", &["prodos.file_type=0x02", "apple.modified=1984-11-30T00:00:00"]);
    mount.assert_xattrs("B.TEXT", &["prodos.file_type=0x03", "apple.modified=-"]);
    mount.assert_xattrs("C.DATA", &["prodos.file_type=0x05"]);
    assert_eq!(mount.read("A.CODE"), noise(1, 1024));
    assert_eq!(mount.read("C.DATA"), noise(3, 513));
    mount.assert_sound();
}

#[test]
fn an_impossible_entry_fails_only_its_file() {
    let mut image = pascal(["FAR", "BACK", "LAST", "SOUND"].map(|name| file(name, "data")));
    for (number, field, value) in [(1, 2, 300u16), (2, 2, 3), (3, 22, 600)] {
        put(&mut image, 1024 + number * 26 + field, &value.to_le_bytes());
    }
    let site = Site::new();
    let mount = mounted(&site, image);
    mount.assert_damaged("FAR", "off the disk, to block 300");
    mount.assert_damaged("BACK", "from block 7 to block 3");
    mount.assert_damaged("LAST", "600 bytes");
    assert_eq!(mount.text("SOUND"), "data");
}
