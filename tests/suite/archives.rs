//! The other archives that `--all` opens.

mod mailbox;
mod text;

use forge::archives::{acu, mac_zip};
use forge::zip::{archive, stored};
use forge::{Random, mac, mixture, noise, squeeze};

use crate::support::{Site, assert_has};

#[test]
fn acu_and_squeeze_read_back() {
    let (site, mut files) = (Site::new(), Vec::new());
    for seed in 0..24 {
        let mut random = Random::new(seed);
        let [data, fork] = [300, 40_000].map(|most| mixture(seed, 1 + random.below(most)));
        let (data, fork) = if seed % 4 < 2 { (data, fork) } else { (fork, data) };
        let records = [acu::folder("DIR"), acu::file("DIR/APP", &data, &fork, seed % 2 == 0)];
        site.put(format!("{seed}.acu"), acu::archive(&records));
        site.put(format!("{seed}.qq"), squeeze::file("/DISK/NOTE", &data));
        files.push((format!("{seed}.acu/DIR/APP/..namedfork/rsrc"), fork));
        files.push((format!("{seed}.acu/DIR/APP/APP"), data.clone()));
        files.push((format!("{seed}.qq/NOTE"), data));
    }
    let mount = site.mount("--all");
    for (path, bytes) in files {
        assert!(mount.read(&path) == bytes, "{path}");
    }
    mount.assert_xattrs("0.acu", &["applefs.format=ACU"]);
    mount.assert_xattrs("0.acu/DIR/APP/APP", &["prodos.file_type=0x06", "prodos.aux_type=0x2000"]);
    mount.assert_xattrs("0.qq", &["applefs.format=Squeeze"]);
    mount.assert_sound();
    let plain = site.mount("");
    assert!(plain.stat("0.acu").is_file() && plain.stat("0.qq").is_file());
}

#[test]
fn damage_in_acu_and_squeeze_is_named_and_spares_the_rest() {
    let mut records =
        ["HEADER", "BODY", "GOOD", "CUT"].map(|name| acu::file(name, &noise(1, 200), b"", false));
    records[0][0x18] ^= 1;
    records[1][100] ^= 1;
    records[3].truncate(100);
    let mut long = acu::file("LONG", &noise(1, 5000), b"", true);
    long[1200] ^= 1;
    let mut squeezed = squeeze::file("NOTE", b"some text");
    squeezed[2] ^= 1;
    let site = Site::new();
    site.put("a.acu", acu::archive(&records)).put("b.qq", squeezed);
    site.put("c.acu", acu::archive(&[long]));
    let mount = site.mount("--all");
    assert_has(&site.run("applefs check --all source/a.acu").out, "header at offset 20");
    mount.assert_damaged("a.acu/BODY", "CRC");
    mount.assert_damaged("a.acu/CUT", "cut short");
    assert_eq!(mount.read("a.acu/GOOD"), noise(1, 200));
    mount.assert_damaged("c.acu/LONG", "The data");
    mount.assert_damaged("b.qq/NOTE", "checksum");
}

#[test]
fn zipit_and_maczip_give_types_and_forks_with_all() {
    let (data, fork) = (noise(1, 900), noise(2, 500));
    let mut entries = vec![
        mac_zip::zipit_with_forks("LONGNA~1", &mac::file("Long Name", &data, &fork)),
        mac_zip::zipit_plain(&mac::file("Plain", &data, b"")),
        stored("XtraStuf.mac/", ""),
    ];
    entries.extend(mac_zip::maczip(&mac::file("Dir/Both", &data, &fork), "A comment"));
    entries.extend(mac_zip::maczip(&mac::file("Only", b"", &fork), ""));
    entries[2].attributes = 0o040_755 << 16;
    let site = Site::new();
    site.put("a.zip", archive(entries));

    let mount = site.mount("--all");
    let zip = mount.sub("a.zip");
    let mut names = zip.names("");
    names.sort();
    assert_eq!(names, ["Dir", "Long Name", "Only", "Plain"]);
    for path in ["Long Name/Long Name", "Plain", "Dir/Both/Both"] {
        assert_eq!(zip.read(path), data, "{path}");
        assert_eq!(zip.xattr_bytes(path, "com.apple.FinderInfo").unwrap()[..8], *b"TEXTttxt");
    }
    for path in ["Long Name", "Dir/Both", "Only"] {
        assert_eq!(zip.read(format!("{path}/..namedfork/rsrc")), fork, "{path}");
    }
    zip.assert_xattrs("Dir/Both/Both", &["xdg.comment=A comment"]);
    mount.assert_sound();

    let plain = site.mount("");
    assert_eq!(plain.read("a.zip/XtraStuf.mac/Dir/Both"), fork);
    assert_eq!(plain.read("a.zip/LONGNA~1/Long Name"), data);
}
