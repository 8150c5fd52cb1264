//! What other programs leave beside a file, read back.

mod basilisk;
mod live;
mod namedfork;
mod naps;
mod remote;
mod round_trip;
mod servers;

use forge::applesingle::double;
use forge::disk_containers::{Coding, ndif};
use forge::mac_disks::Volume;
use forge::{mac, nufx};

use crate::support::{Folder, Mount, Site, assert_has};

/// With this layout, each fork is one path.
const FLAT: &str = "--all --layout files";

fn finder_info(type_and_creator: &[u8; 8]) -> Vec<u8> {
    [&type_and_creator[..], &[0; 24]].concat()
}

#[track_caller]
fn set_xattr(folder: &Folder, path: &str, name: &str, value: impl AsRef<[u8]>) {
    let (name, flags) = (format!("user.{name}"), rustix::fs::XattrFlags::empty());
    rustix::fs::setxattr(folder.path(path), name, value.as_ref(), flags).unwrap();
}

/// Each regular file as `path=text`.
fn texts(folder: &Folder) -> Vec<String> {
    folder.files().iter().map(|path| format!("{path}={}", folder.text(path))).collect()
}

/// Mounts of SOURCE as it is, and of the ZIP and the tar file of it.
fn mounts_in_and_out_of_archives(site: &Site, flags: &str) -> [Mount; 3] {
    site.sh(
        "rm -f packed.zip; cd source; zip -qry ../packed.zip .; tar --xattrs -cf ../packed.tar .",
    );
    ["source", "packed.zip", "packed.tar"]
        .map(|source| site.mount_by(&format!("applefs mount {flags} {source}")))
}

/// One file with the resource fork `fork` in each convention, named after that.
fn one_of_each() -> Site {
    let (site, typed) = (Site::new(), || double().mac_type(b"APPLtest"));
    site.put("naps#4150504c74657374", "data").put("naps#4150504c74657374r", "fork");
    site.put("basilisk", "data").put(".rsrc/basilisk", "fork");
    site.put(".finf/basilisk", finder_info(b"APPLtest"));
    site.put("synology", "data");
    site.put("@eaDir/synology@SynoResource", typed().resource("fork").bytes());
    site.put("netatalk", "data").put("._netatalk", double().resource("fork").bytes());
    set_xattr(&site, "netatalk", "org.netatalk.Metadata", typed().bytes());
    site.put("namedfork/namedfork", "data").put("namedfork/..namedfork/rsrc", "fork");
    set_xattr(&site, "namedfork/namedfork", "com.apple.FinderInfo", finder_info(b"APPLtest"));
    site
}

const NAMES: [&str; 5] = ["basilisk", "namedfork", "naps", "netatalk", "synology"];

#[test]
fn any_convention_is_shown_as_any_other() {
    let site = one_of_each();
    let each = |paths: fn(&str) -> Vec<String>| {
        let mut all: Vec<_> = NAMES.into_iter().flat_map(paths).collect();
        all.sort();
        all
    };
    let default = site.mount("--all");
    let forks = each(|it| vec![format!("{it}/{it}=data"), format!("{it}/..namedfork/rsrc=fork")]);
    assert_eq!(texts(&default), forks);
    NAMES.iter().for_each(|name| default.assert_xattrs(name, &["mac.type=APPL"]));
    let naps =
        each(|it| ["=data", "r=fork"].map(|end| format!("{it}#4150504c74657374{end}")).into());
    assert_eq!(texts(&site.mount("--all --layout naps")), naps);

    let basilisk = site.mount("--all --layout basilisk --archives-only");
    let headers = site.mount("--all --layout appledouble");
    for name in NAMES {
        assert_eq!([basilisk.text(name), basilisk.text(format!(".rsrc/{name}"))], ["data", "fork"]);
        assert_eq!(basilisk.read(format!(".finf/{name}")), finder_info(b"APPLtest"));
        let wanted = [finder_info(b"APPLtest"), b"fork".into()].concat();
        assert_eq!(headers.read(format!("._{name}"))[50..], wanted);
    }
    assert_eq!([basilisk.files().len(), headers.files().len()], [15, 10]);
    site.sh("applefs check --all source");
}

#[test]
fn each_is_read_only_when_it_is_asked_for() {
    let site = one_of_each();
    let typed = |flags: &str| {
        let mount = site.mount(&format!("--layout files {flags}"));
        let is_typed = |name: &&str| mount.xattr(name, "mac.type") == "APPL";
        NAMES.into_iter().filter(is_typed).collect::<Vec<_>>().join(" ")
    };
    for name in NAMES {
        assert_eq!(typed(&format!("--formats {name}")), name);
    }
    assert_eq!(typed("-o all,formats=no-naps:no-netatalk"), "basilisk namedfork synology");
    assert_eq!(typed("--formats naps,no-all,default"), "");
    let mut stored = site.names("");
    stored.retain(|name| name != "._netatalk");
    assert_eq!(site.mount("").names(""), stored);
}

#[test]
fn a_sidecar_that_is_taken_cannot_be_looked_up() {
    let site = one_of_each();
    let mount = site.mount(FLAT);
    for path in site.files().iter().filter(|path| !NAMES.contains(&path.as_str())) {
        assert!(!mount.has(path), "{path}");
    }
    assert!(!mount.has(".rsrc") && !mount.has(".finf") && !mount.has("@eaDir"));
}

#[test]
fn an_archive_or_a_disk_opens_in_any_convention() {
    let disk = Volume::new(400 << 10, &[mac::file("F", b"on disk", b"")]).hfs();
    let (site, image) = (Site::new(), ndif(&disk, 11, 16 << 10, &[Coding::Adc]));
    let archive = nufx::archive([nufx::file("F", nufx::Method::Lzw1, "member")]);
    site.put("GAME.SHK#e08002", archive).put("raw#000320i", &disk);
    site.put("A", &image.data).put(".rsrc/A", &image.resource);
    site.put("B#726f68646464736b", &image.data).put("B#726f68646464736br", &image.resource);
    site.put("C/C", &image.data).put("C/..namedfork/rsrc", &image.resource);
    site.put("D.bin/D", &image.data).put("D.bin/..namedfork/rsrc", &image.resource);
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!(mount.text("GAME.SHK/F"), "member");
        for image in ["raw.po", "A", "B", "C", "D.bin/D"] {
            assert_eq!(mount.text(format!("{image}/F")), "on disk", "{image}");
        }
    }
    for path in ["A/F", "B#726f68646464736b/F", "D.bin/D/F"] {
        assert_eq!(site.sh(&format!("applefs cat {FLAT} source/{path}")), "on disk");
    }
    assert_eq!(site.mount_by("applefs mount source/A").text("F"), "on disk");
}

#[test]
fn neither_a_sidecar_nor_a_bare_resource_fork_is_a_failed_download() {
    let site = Site::new();
    site.put(".rsrc/orphan.sit", "").put(".finf/orphan.sit", [0; 32]);
    site.sh("applefs check source; applefs check source/.rsrc");
    site.put("A.sea", "").put(".rsrc/A.sea", "fork").put("B.sea#000000r", "fork");
    site.put("C.sea/C.sea", "").put("C.sea/..namedfork/rsrc", "fork");
    mounts_in_and_out_of_archives(&site, "--all").iter().for_each(|mount| mount.assert_sound());
    assert!(!site.log().contains("download"), "{}", site.log());

    site.put("D.shk#e08002", "");
    assert_has(&site.mount("--all").xattr("D.shk", "applefs.problem"), "failed download");
}

#[test]
fn a_pair_grants_only_what_all_its_files_do() {
    let site = one_of_each();
    site.sh("cd source; chmod 600 naps*r .rsrc/basilisk; chmod 700 @eaDir namedfork");
    let mount = site.mount(FLAT);
    for name in ["naps", "basilisk", "synology", "namedfork"] {
        assert_eq!([mount.mode(name), mount.mode(&format!("{name}.rsrc"))], [0o600; 2], "{name}");
    }
}
