//! The layouts that wrap each file: `macbinary`, `applesingle` and `binary2`.

mod fields;
mod peers;
mod placing;

use forge::applesingle::{Wrapper, single};
use forge::{mixture, noise};

use crate::support::{Mount, Site};

/// Each layout, and the suffix that it gives.
const LAYOUTS: [(&str, &str); 3] =
    [("macbinary", "bin"), ("applesingle", "as"), ("binary2", "BNY")];

/// 1994-03-14 15:09:00 and a day later, in seconds since 2000.
const DATES: [i32; 2] = [-183_027_060, -182_940_660];

fn dated(wrapper: Wrapper, [created, modified]: [i32; 2]) -> Wrapper {
    wrapper.entry(8, [created, modified, i32::MIN, i32::MIN].map(i32::to_be_bytes).concat())
}

/// A locked Mac file with all that one usually has.
fn letter(data: &[u8], resource: &[u8]) -> Vec<u8> {
    let finder_info = [&b"WDBNMSWD\x21\x40\0\x10\0\x20"[..], &[0; 18]].concat();
    let wrapper = single().name("Café").entry(4, "one\rtwo").entry(9, finder_info);
    dated(wrapper, DATES).entry(10, [0, 0, 0, 1]).resource(resource).data(data).bytes()
}

/// Copies what `flags` show to `copy`, with no xattr or mode, and mounts that.
fn read_back(site: &Site, flags: &str) -> Mount {
    let wrapped = site.mount(flags);
    site.sh(&format!("rm -rf copy; cp -r --no-preserve=mode {:?} copy", wrapped.point()));
    site.mount_by("applefs mount --layout files copy")
}

#[test]
fn a_mac_file_is_read_back_whole() {
    // No padding, one byte of it, and the most there can be.
    for (data_len, resource_len) in [(0, 1), (128, 127), (129, 256), (300_001, 70_000)] {
        let (site, data, resource) = (Site::new(), noise(1, data_len), mixture(2, resource_len));
        site.put("w", letter(&data, &resource));
        for (layout, path, lock, zone) in [
            ("macbinary", "w/Café.bin/Café", "mac.protected=1", ""),
            ("applesingle", "w/Café.as/Café", "mac.locked=1", "Z"),
            ("binary2", "w/Café.BNY/CAFE/Café", "mac.locked=1", "Z"),
        ] {
            let back = read_back(&site, &format!("--layout {layout}"));
            assert!(back.read(path) == data && back.read(format!("{path}.rsrc")) == resource);
            let created = format!("apple.created=1994-03-14T15:09:00{zone}");
            let modified = format!("apple.modified=1994-03-15T15:09:00{zone}");
            back.assert_xattrs(path, &[lock, &created, &modified, "xdg.comment=one\ntwo"]);
            let finder_info = back.xattr_bytes(path, "com.apple.FinderInfo").unwrap();
            assert_eq!(finder_info[..16], *b"WDBNMSWD\x21\x40\0\x10\0\x20\0\0", "{layout}");
            back.assert_sound();
        }
    }
}

#[test]
fn a_prodos_file_is_read_back_whole() {
    let (site, data) = (Site::new(), noise(1, 1000));
    let locked_binary = [0, 0x21, 0, 0x06, 0, 0, 0x20, 0];
    site.put("w", dated(single().name("PIC"), DATES).entry(11, locked_binary).data(&data).bytes());
    for ((layout, suffix), lock) in
        LAYOUTS.into_iter().zip(["mac.protected=1", "prodos.access=0x21", "prodos.access=0x21"])
    {
        let (back, path) =
            (read_back(&site, &format!("--layout {layout}")), format!("w/PIC.{suffix}/PIC"));
        assert_eq!(back.files(), [&*path]);
        assert!(back.read(&path) == data);
        back.assert_xattrs(&path, &["prodos.file_type=0x06", "prodos.aux_type=0x2000", lock]);
        assert!(back.xattr(&path, "apple.created").starts_with("1994-03-14T15:09:00"));
        assert!(back.xattr(&path, "apple.modified").starts_with("1994-03-15T15:09:00"));
        back.assert_sound();
    }
}

#[test]
fn the_commands_give_what_the_mount_does() {
    let site = Site::new();
    site.put("w", letter(b"dear", b"fonts"));
    for (layout, suffix) in LAYOUTS {
        let (mount, name) = (site.mount(&format!("-o layout={layout}")), format!("Café.{suffix}"));
        let wanted = mount.sub("w").read(&name);
        let run = |command: String| site.run(&format!("applefs {command} --layout {layout}")).ok();
        assert_eq!(run(format!("cat source/w/{name}")).bytes, wanted);
        let row = run("ls --json source/w".into()).json()[0].take();
        assert_eq!((&row["name"], &row["data_size"]), (&(&*name).into(), &wanted.len().into()));
        assert!(row["mac_type"] == "WDBN" && row["resource_size"].is_null());
        // Under its own name too, since the data fork alone would lose the rest.
        for (number, path) in ["", "/Café", &format!("/{name}")].iter().enumerate() {
            run(format!("extract source/w{path} {layout}{number}"));
            let extracted = site.top.sub(format!("{layout}{number}"));
            assert_eq!(
                (extracted.names(""), extracted.read(&name)),
                (vec![name.clone()], wanted.clone())
            );
            assert_eq!(extracted.mode(&name) & 0o222, 0);
        }
    }
}
