//! The layouts that put a fork and a type beside their file.

use forge::applesingle::{double, single};
use forge::nufx::{self, Method};
use forge::{binary2, mac, mixture};

use crate::support::{Site, eventually};

fn tools() -> Vec<u8> {
    nufx::archive([
        nufx::file("App", Method::Lzw1, "code")
            .resource(Method::Deflate, mixture(1, 200_000))
            .typed(0xB3, 0xDB07),
        nufx::file("Docs:50% a/b", Method::Stored, "text").typed(0x04, 0),
        nufx::disk("Disk", Method::Lzw1, &[1; 143_360]),
    ])
}

/// One of each kind of thing that a layout has to place.
pub fn collection() -> Site {
    let site = Site::new();
    let letter =
        mac::MacFile { type_and_creator: b"WDBNMSWD", ..mac::file("Letter", b"dear", b"fonts") };
    site.put("T.SHK", tools())
        .put("l.bin", letter.macbinary(2))
        .put("pair", "data")
        .put("._pair", double().mac_type(b"TEXTpdos").resource("fork").bytes())
        .put("F.BNY", binary2::holding("IN", "in"))
        .put("._F.BNY", double().resource("archive's fork").bytes())
        .put("plain", "plain");
    site
}

#[test]
fn files_puts_the_bare_fork_beside_its_file() {
    let site = collection();
    let mount = site.mount("--layout files");
    assert_eq!(
        mount.files(),
        [
            "F.BNY.rsrc",
            "F.BNY/IN",
            "T.SHK/App",
            "T.SHK/App.rsrc",
            "T.SHK/Disk.po",
            "T.SHK/Docs/50% a:b",
            "l.bin/Letter",
            "l.bin/Letter.rsrc",
            "pair",
            "pair.rsrc",
            "plain",
        ]
    );
    assert_eq!(
        ["F.BNY.rsrc", "l.bin/Letter.rsrc", "pair"].map(|path| mount.text(path)),
        ["archive's fork", "fonts", "data"]
    );
    mount.assert_xattrs("T.SHK/App", &["prodos.type_name=S16"]);
}

#[test]
fn naps_puts_the_type_in_the_name() {
    let site = collection();
    assert_eq!(
        site.mount("--layout naps").files(),
        [
            "F.BNY#000000r",
            "F.BNY/IN#062000",
            "T.SHK/App#b3db07",
            "T.SHK/App#b3db07r",
            "T.SHK/Disk#000118i",
            "T.SHK/Docs/50%% a%2Fb#040000",
            "l.bin/Letter#5744424e4d535744",
            "l.bin/Letter#5744424e4d535744r",
            "pair#040000",
            "pair#040000r",
            "plain",
        ]
    );
}

#[test]
fn naps_equals_what_nulib2_extracts() {
    let site = Site::new();
    let members = [
        binary2::file("A", "a"),
        binary2::folder("D"),
        binary2::squeezed("D/B.QQ", &mixture(1, 9000)).typed(0xFC, 0x801),
    ];
    site.put("T.SHK", tools()).put("B.BQY", binary2::archive(members));
    let _mount = site.mount("--layout naps");
    site.sh("for name in T.SHK B.BQY; do
                 mkdir -p peer/$name; (cd peer/$name; nulib2 -xe ../../source/$name >/dev/null)
             done; diff -r peer mount");
}

#[test]
fn appledouble_gives_the_minimal_header() {
    let site = collection();
    let mount = site.mount("--layout appledouble");
    assert_eq!(mount.names(""), ["._F.BNY", "._pair", "F.BNY", "T.SHK", "l.bin", "pair", "plain"]);
    let mut wanted = double().mac_type(b"WDBNMSWD").resource("fonts").bytes();
    forge::put(&mut wanted, 8, b"Netatalk        ");
    assert_eq!(mount.read("l.bin/._Letter"), wanted);
    assert_eq!(mount.stat("T.SHK/Docs/._50% a:b").len(), 82);
}

#[test]
fn appledouble_mounted_again_gives_back_the_forks_and_types() {
    let site = collection();
    let (first, _view) = (site.mount("--layout files"), site.mount("--layout appledouble"));
    // A copy without xattrs, so that only the headers can carry the types.
    site.sh("cp -r mount2 copy");
    for source in ["mount2", "copy"] {
        let again = site.mount_by(&format!("applefs mount --layout files {source}"));
        assert_eq!(again.files(), first.files());
        for path in first.files() {
            assert!(again.read(&path) == first.read(&path), "{path}");
            for name in ["com.apple.FinderInfo", "prodos.file_type", "prodos.aux_type"] {
                assert_eq!(
                    again.xattr_bytes(&path, name),
                    first.xattr_bytes(&path, name),
                    "{name} of {path}"
                );
            }
        }
    }
}

#[test]
fn basilisk_has_a_folder_for_each_sidecar() {
    let site = collection();
    let mount = site.mount("--layout basilisk");
    assert_eq!(mount.text("l.bin/.rsrc/Letter"), "fonts");
    assert_eq!(mount.read("l.bin/.finf/Letter"), [&b"WDBNMSWD"[..], &[0; 24]].concat());
    assert_eq!(mount.names(".rsrc"), ["F.BNY", "pair"]);
    assert_eq!(mount.names(".finf"), ["pair"]);
    assert_eq!(mount.names("T.SHK/Docs"), [".finf", "50% a:b"]);
}

#[test]
fn a_generated_name_yields_to_a_real_one() {
    let site = Site::new();
    let forked = nufx::file("A", Method::Stored, "data").resource(Method::Stored, "fork");
    let others =
        ["A.rsrc", "._A", ".rsrc"].map(|name| nufx::file(name, Method::Stored, name).typed(0, 0));
    site.put("X", nufx::archive([forked.clone(), forked].into_iter().chain(others)));
    let texts = |layout: &str, paths: [&str; 2]| {
        let mount = site.mount(&format!("--layout {layout}"));
        paths.map(|path| mount.sub("X").text(path))
    };
    assert_eq!(texts("files", ["A.rsrc", "A (2).rsrc"]), ["A.rsrc", "fork"]);
    assert_eq!(texts("naps", ["A#062000r", "A (1)#062000r"]), ["fork", "fork"]);
    assert_eq!(texts("appledouble", ["._A", "A"]), ["._A", "data"]);
    assert_eq!(texts("basilisk", [".rsrc", ".rsrc (1)/A"]), [".rsrc", "fork"]);
}

#[test]
fn a_name_of_full_length_still_gets_its_sidecars() {
    let site = Site::new();
    site.put("w", single().name("n".repeat(255)).mac_type(b"TEXTpdos").resource("fork").bytes());
    for layout in ["files", "naps", "appledouble"] {
        let mount = site.mount(&format!("--layout {layout}"));
        let forks = mount.files().into_iter().filter(|path| mount.read(path).ends_with(b"fork"));
        assert_eq!(forks.count(), 1, "{layout}");
    }
}

#[test]
fn generated_names_follow_changes() {
    let site = Site::new();
    site.put("f", "data");
    let mount = site.mount("--layout naps");
    assert_eq!((mount.names(""), mount.has("f#062000")), (vec!["f".to_owned()], false));
    for (file_type, name) in [(6, "f#062000"), (4, "f#042000")] {
        site.put("._f", double().prodos_type(file_type, 0x2000).bytes());
        eventually([name], || mount.names(""));
        eventually((false, "data".to_owned()), || (mount.has("f"), mount.text(name)));
    }
    eventually(false, || mount.has("f#062000"));
}

#[test]
fn a_folders_sidecar_follows_its_date() {
    let site = Site::new();
    site.put("d/f", "").put("._d", double().resource("fork").bytes());
    let mount = site.mount("--layout files");
    assert!(mount.has("d.rsrc") && mount.has("d/f"));
    site.sh("rm source/d/f");
    eventually(site.stat("d").modified().ok(), || mount.stat("d.rsrc").modified().ok());
}

#[test]
fn a_header_inside_a_folder_adds_a_name_beside_it() {
    let site = Site::new();
    site.put("d/f", "");
    let mount = site.mount("--layout files");
    assert_eq!(mount.names(""), ["d"]);
    site.put("d/.AppleDouble/.Parent", double().resource("fork").bytes());
    eventually(["d", "d.rsrc"], || mount.names(""));
}

#[test]
fn looking_for_an_ordinary_name_opens_no_other_archive() {
    let site = collection();
    for layout in ["files", "naps", "appledouble", "basilisk"] {
        let mount = site.mount(&format!("--layout {layout}"));
        assert!(!mount.has(".hidden") && mount.has("plain"));
        assert_eq!(mount.cache("misses"), 1, "{layout}");
    }
}
