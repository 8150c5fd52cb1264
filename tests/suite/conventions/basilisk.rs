//! `.finf/NAME` and `.rsrc/NAME`.

use forge::applesingle::double;
use forge::zip;

use super::{FLAT, finder_info, mounts_in_and_out_of_archives, texts};
use crate::support::Site;

#[test]
fn a_shared_folder_is_read_as_the_emulator_leaves_it() {
    let site = Site::new();
    site.put("D/App", "").put("D/.rsrc/App", "code").put("D/.finf/App", finder_info(b"APPLtest"));
    site.put("D/Note", "text")
        .put("D/.rsrc/Note", "")
        .put("D/.finf/Note", b"TEXTttxt\x01\0\0\0\0\0\0\0");
    site.put("D/New", "text").put("D/.finf/New", "");
    site.put(".finf/D", finder_info(b"\0\x28\0\x04\x01\0\x01\x80"));
    site.put("__MACOSX/D/.rsrc/._App", double().macos(&[("tag", b"red")], b"").bytes());
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!(texts(&mount), ["D/App=", "D/App.rsrc=code", "D/New=text", "D/Note=text"]);
        assert_eq!([mount.names("").len(), mount.names("D").len()], [1, 4]);
        mount.assert_xattrs("D/App", &["mac.type=APPL", "mac.creator=test"]);
        mount.assert_xattrs("D/Note", &["mac.type=TEXT", "mac.finder_flags=0x0100"]);
        assert_eq!(mount.xattr_bytes("D", "com.apple.FinderInfo").unwrap(), site.read(".finf/D"));
    }
}

#[test]
fn a_sidecar_that_no_file_takes_stays_where_it_is() {
    let site = Site::new();
    site.put("A", "data").put(".rsrc/A", "taken").put(".finf/A", "not Finder information");
    site.put(".rsrc/orphan", "orphan").put(".rsrc/D/F", "below");
    site.put("B", "data").put(".rsrc/B", "second").put(".finf/B", finder_info(b"TEXTttxt"));
    site.put("._B", double().mac_type(b"APPLtest").resource("first").bytes());
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!(mount.names(".finf"), ["A", "B"]);
        assert_eq!(texts(&mount.sub(".rsrc")), ["B=second", "D/F=below", "orphan=orphan"]);
        assert_eq!([mount.text("A.rsrc"), mount.text("B.rsrc")], ["taken", "first"]);
        mount.assert_xattrs("B", &["mac.type=APPL"]);
        assert!(!mount.has(".rsrc/A"));
    }
}

#[test]
fn a_stray_sidecar_does_not_displace_the_layouts_own_folder() {
    let site = Site::new();
    site.put("A", "data").put(".rsrc/A", "fork").put(".rsrc/gone", "stray");
    let wanted = [".rsrc (unpaired)/gone=stray", ".rsrc/A=fork", "A=data"];
    for mount in mounts_in_and_out_of_archives(&site, "--all --layout basilisk") {
        assert_eq!(mount.text(".rsrc (unpaired)/gone"), "stray");
        assert_eq!(texts(&mount), wanted);
    }
}

#[test]
fn a_damaged_sidecar_in_an_archive_says_so() {
    let site = Site::new();
    let members =
        [("A", &b"data"[..]), (".rsrc/A", b"the fork"), (".finf/A", &finder_info(b"APPLtest"))];
    let mut archive = zip::archive(members.map(|(name, bytes)| zip::stored(name, bytes)));
    for bytes in [&b"the fork"[..], b"APPLtest"] {
        let place = archive.windows(8).position(|window| window == bytes).unwrap();
        archive[place] ^= 1;
    }
    site.put("X.zip", archive);
    let mount = site.mount(FLAT);
    assert_eq!(mount.text("X.zip/A"), "data");
    mount.assert_xattrs("X.zip/A", &["mac.type=-"]);
    mount.assert_damaged("X.zip/A.rsrc", "checksum");
    mount.assert_damaged("X.zip/.finf/A", "checksum");
}

#[test]
fn members_are_paired_by_the_names_that_were_recorded() {
    let site = Site::new();
    let members = [
        ("Icon\r", ""),
        (".rsrc/Icon\r", "icon"),
        ("A", "one"),
        ("A", "two"),
        (".rsrc/A", "first"),
        (".rsrc/A", "second"),
    ];
    site.put("X.zip", zip::archive(members.map(|(name, text)| zip::stored(name, text))));
    let wanted =
        ["A=one", "A (1)=two", "A (1).rsrc=second", "A.rsrc=first", "Icon␍=", "Icon␍.rsrc=icon"];
    assert_eq!(texts(&site.mount(FLAT).sub("X.zip")), wanted);
}
