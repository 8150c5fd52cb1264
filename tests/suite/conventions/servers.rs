//! What Netatalk and a Synology NAS leave.

use forge::applesingle::double;

use super::{FLAT, finder_info, mounts_in_and_out_of_archives, set_xattr, texts};
use crate::support::{PROBLEM, Site, assert_has};

/// Netatalk 3's 402 bytes, in which the comment and the server's own entries are not in use.
fn metadata(type_and_creator: &[u8; 8]) -> Vec<u8> {
    let entries: [[u32; 3]; 8] = [
        [4, 154, 0],
        [8, 354, 16],
        [9, 122, 32],
        [14, 370, 4],
        [0x8044_4556, 374, 0],
        [0x8049_4E4F, 382, 0],
        [0x8053_594E, 390, 0],
        [0x8053_567E, 398, 0],
    ];
    let mut bytes = [&[0, 5, 0x16, 7, 0, 2, 0, 0][..], b"Netatalk        ", &[0, 8]].concat();
    bytes.extend(entries.as_flattened().iter().flat_map(|field| field.to_be_bytes()));
    bytes.extend(finder_info(type_and_creator));
    bytes.resize(354, 0);
    bytes.extend([-183_027_060, 1, i32::MIN, 1].map(i32::to_be_bytes).concat());
    bytes.resize(402, 0);
    bytes
}

#[test]
fn netatalks_xattr_gives_the_type_and_its_header_the_fork() {
    let site = Site::new();
    site.put("A", "data").put("._A", double().mac_type(b"OLD old ").resource("fork").bytes());
    site.put("empty", "").put("D/F", "text");
    for path in ["A", "empty", "D"] {
        set_xattr(&site, path, "org.netatalk.Metadata", metadata(b"APPLtest"));
    }
    let [plain, _, tarred] = mounts_in_and_out_of_archives(&site, FLAT);
    for mount in [plain, tarred] {
        assert_eq!(texts(&mount), ["A=data", "A.rsrc=fork", "D/F=text", "empty="]);
        for path in ["A", "empty", "D"] {
            mount.assert_xattrs(path, &["mac.type=APPL", "apple.created=1994-03-14T15:09:00Z"]);
        }
        mount.assert_sound();
    }
}

#[test]
fn a_damaged_netatalk_xattr_is_a_problem_and_stays() {
    let (site, whole) = (Site::new(), metadata(b"APPLtest"));
    for (name, value) in [("junk", &b"junk"[..]), ("blank", b""), ("cut", &whole[..140])] {
        set_xattr(site.put(name, "data"), name, "org.netatalk.Metadata", value);
        let mount = site.mount("--all");
        assert_has(&mount.xattr(name, PROBLEM), "org.netatalk.Metadata");
        assert_eq!(mount.xattr_bytes(name, "org.netatalk.Metadata").unwrap(), value);
        assert_eq!(mount.text(name), "data");
    }
}

#[test]
fn synologys_headers_give_the_fork_the_type_and_macoss_attributes() {
    let site = Site::new();
    let header = double().mac_type(b"APPLtest").resource("fork").bytes();
    site.put("A", "data").put("@eaDir/A@SynoResource", header);
    site.put("@eaDir/A@SynoEAStream", double().macos(&[("tag", b"red")], b"").bytes());
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!(mount.names(""), ["A", "A.rsrc"]);
        mount.assert_xattrs("A", &["mac.type=APPL", "tag=red"]);
    }
}

#[test]
fn whatever_else_is_in_synologys_folder_stays() {
    let (site, header) = (Site::new(), |fork| double().resource(fork).bytes());
    site.put("A", "data").put("@eaDir/A@SynoResource", header("taken"));
    site.put("@eaDir/A/SYNOPHOTO_THUMB_S.jpg", "thumbnail");
    site.put("B", "data").put("@eaDir/B@SynoResource", "no header");
    site.put("C", "data")
        .put("._C", header("first"))
        .put("@eaDir/C@SynoResource", header("second"));
    site.put("@eaDir/gone@SynoResource", header("orphan"));
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!([mount.text("A.rsrc"), mount.text("C.rsrc")], ["taken", "first"]);
        let left = [
            "A/SYNOPHOTO_THUMB_S.jpg=thumbnail",
            "B@SynoResource=no header",
            "C@SynoResource/C@SynoResource=",
            "C@SynoResource/C@SynoResource.rsrc=second",
            "gone@SynoResource/gone@SynoResource=",
            "gone@SynoResource/gone@SynoResource.rsrc=orphan",
        ];
        assert_eq!(texts(&mount.sub("@eaDir")), left);
    }
}
