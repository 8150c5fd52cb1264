//! What goes into each header, and what becomes of a value that it has no room for.

use std::fs::File;
use std::os::unix::fs::FileExt;

use forge::apple2_disks::{dos, file};
use forge::applesingle::{double, single};
use forge::{binary2, mac, noise};

use super::{DATES, LAYOUTS, dated, read_back};
use crate::support::{PROBLEM, Site, assert_has};

#[test]
fn a_dos_file_follows_the_specifications_table() {
    // The type that the disk is shown with, then DOS's code, the ProDOS type and the aux type.
    let table = [
        (0x04, 0x00, 0x04, 0x0000),
        (0xFA, 0x01, 0xFA, 0x0C00),
        (0xFC, 0x02, 0xFC, 0x0801),
        (0x06, 0x04, 0x06, 0x0300),
        (0xF2, 0x08, 0x06, 0x0000),
        (0xFE, 0x10, 0xFE, 0x0000),
        (0xF3, 0x20, 0x06, 0x0000),
        (0xF4, 0x40, 0x06, 0x0000),
    ];
    let (site, data) = (Site::new(), [0xC1; 256]);
    let files = table.iter().flat_map(|&(shown, ..)| {
        let named = |letter| file(format!("{letter}{shown:02X}"), data).typed(shown, 0x0300);
        [named('U'), named('L').locked()]
    });
    site.put("d.dsk", dos(files));
    let mount = site.mount("--all --layout binary2");
    for (shown, code, file_type, aux_type) in table {
        for (letter, access, lock) in [('U', 0xE3, 0), ('L', 0x21, 0x80)] {
            let name = format!("{letter}{shown:02X}");
            let mut wanted = [&[0; 128][..], &data].concat();
            let [low, high] = u16::to_le_bytes(aux_type);
            forge::put(&mut wanted, 0, &[0x0A, 0x47, 0x4C, access, file_type, low, high, 1]);
            forge::put(&mut wanted, 18, &[2, 0, 0, 1, 0, 3]);
            forge::put(&mut wanted, 24, name.as_bytes());
            forge::put(&mut wanted, 121, &[1, code | lock]);
            assert_eq!(mount.read(format!("d.dsk/{name}.BNY")), wanted, "{name}");
        }
    }
}

#[test]
fn binary2_keeps_what_it_can_of_other_files() {
    let site = Site::new();
    let from_dos = binary2::file("D", "x").with(121, &[1, 0x08]);
    site.put("text", mac::file("Read Me", b"words", b"").macbinary(2))
        .put("picture", single().name("P").mac_type(b"GIFfogle").data("GIF").bytes())
        .put("wide", single().name("W").prodos_type(0x1234, 0x5678_9ABC).bytes())
        .put("folderish", single().name("F").prodos_type(0x0F, 0).data("kept").bytes())
        .put("b", binary2::archive([from_dos, binary2::file("E", "x").with(125, &[0x40])]));
    let back = read_back(&site, "--layout binary2");
    let text = ["prodos.type_name=TXT", "binary2.native_name=Read Me"];
    back.assert_xattrs("text/Read Me.BNY/READ.ME", &text);
    back.assert_xattrs("picture/P.BNY/P", &["prodos.type_name=NON"]);
    back.assert_xattrs("wide/W.BNY/W", &["prodos.file_type=0x1234", "prodos.aux_type=0x56789ABC"]);
    assert_eq!(back.text("folderish/F.BNY/F/F"), "kept");
    back.assert_xattrs("b/D.BNY/D", &["binary2.os=DOS 3.3", "binary2.native_type=0x08"]);
    assert_has(&back.xattr("b/E.BNY/E", PROBLEM), "encrypted");
}

#[test]
fn binary2_counts_blocks_as_prodos_does() {
    let site = Site::new();
    let sizes =
        [(512, "0x01", 1), (513, "0x02", 3), (131_072, "0x02", 257), (131_073, "0x03", 260)];
    for (len, ..) in sizes {
        site.put(len.to_string(), single().name("F").prodos_type(6, 0).data(noise(1, len)).bytes());
    }
    let back = read_back(&site, "--layout binary2");
    for (len, storage, blocks) in sizes {
        let wanted =
            [&*format!("prodos.storage_type={storage}"), &format!("prodos.blocks={blocks}")];
        back.assert_xattrs(&format!("{len}/F.BNY/F"), &wanted);
    }
}

#[test]
fn applesingle_keeps_the_rare_entries() {
    let site = Site::new();
    let wrapper = single().name("F").mac_type(b"p\x06\x20\0pdos").entry(5, [1; 128]);
    site.put("w", wrapper.entry(12, [0, 0x20]).entry(13, "!F").entry(0x8000_0001, "own").bytes());
    let back = read_back(&site, "--layout applesingle");
    let wanted = ["msdos.attributes=0x0020", "afp.short_name=!F", "apple.entry.0x80000001=own"];
    back.assert_xattrs("w/F.as/F", &wanted);
    assert_eq!(back.xattr_bytes("w/F.as/F", "mac.icon").unwrap(), [1; 128]);
    // The ProDOS entry has been added, for readers that know no other.
    back.assert_xattrs("w/F.as/F", &["prodos.access=0xE3", "prodos.aux_type=0x2000"]);
}

#[test]
fn the_name_inside_is_the_recorded_one() {
    let site = Site::new();
    let typed = |name: &str| single().name(name).mac_type(b"TEXTttxt").bytes();
    let header = double().mac_type(b"TEXTttxt");
    site.put("icon", typed("Icon\r")).put("slash", typed("A/B™"));
    site.put("1:2", "").put("._1:2", header.bytes());
    site.put("cut", "").put("._cut", header.name("Cut short").bytes());
    for (layout, suffix) in &LAYOUTS[..2] {
        let back = read_back(&site, &format!("--layout {layout}"));
        for (path, name) in
            [("icon/Icon␍", "Icon\r"), ("slash/A:B™", "A/B™"), ("1:2", "1/2"), ("cut", "Cut short")]
        {
            assert_eq!(back.xattr(format!("{path}.{suffix}"), "apple.name"), name);
        }
    }
}

#[test]
fn macbinary_spells_a_name_in_its_own_script() {
    let (site, name) = (Site::new(), b"\x93\xFA\x96\x7B");
    site.put("w", mac::MacFile { name, ..mac::file("", b"x", b"") }.macbinary(2));
    let back = read_back(&site, "--layout macbinary --encoding shift_jis");
    assert_eq!(back.files(), ["w/日本.bin/日本"]);
    let wrapped = site.top.read("copy/w/日本.bin");
    assert_eq!((&wrapped[2..6], wrapped[106]), (&name[..], 0x81));
    let again = site.run("applefs cat --layout macbinary copy/w/日本.bin/日本.bin").ok();
    assert_eq!(again.bytes, wrapped);
}

#[test]
fn a_date_that_is_missing_or_out_of_range_is_left_out() {
    const YEAR: i32 = 31_557_600;
    let (site, typed) = (Site::new(), single().name("F").prodos_type(6, 0).data("x"));
    site.put("none", typed.bytes()).put("far", dated(typed, [-65 * YEAR, 50 * YEAR]).bytes());
    let mut early = mac::file("F", b"x", b"").macbinary(1);
    forge::put(&mut early, 91, &YEAR.to_be_bytes().repeat(2));
    site.put("early", early);
    for ((layout, suffix), wanted) in LAYOUTS.into_iter().zip([
        [["-", "-"], ["1934", "-"], ["1904", "1904"]],
        [["-", "-"], ["1934", "2049"], ["-", "-"]],
        [["-", "-"]; 3],
    ]) {
        let back = read_back(&site, &format!("--layout {layout}"));
        let years = ["none", "far", "early"].map(|folder| {
            ["apple.created", "apple.modified"].map(|name| {
                let date = back.xattr(format!("{folder}/F.{suffix}/F"), name);
                date.chars().take(4).collect::<String>()
            })
        });
        assert_eq!(years, wanted, "{layout}");
    }
}

#[test]
fn dates_move_between_clocks_in_the_local_zone() {
    let site = Site::new();
    site.put("utc", dated(single().name("F").mac_type(b"TEXTttxt"), DATES).bytes());
    site.put("wall", mac::file("F", b"x", b"").macbinary(2));
    site.sh("export TZ=EST5; applefs extract --layout macbinary source/utc out
             applefs extract --layout applesingle source/wall out");
    let back = site.mount_by("applefs mount out");
    back.assert_xattrs("F.bin/F", &["apple.created=1994-03-14T10:09:00"]);
    back.assert_xattrs("F.as/F", &["apple.created=1994-03-14T20:09:26Z"]);
}

#[test]
fn a_fork_past_32_bits_is_refused_by_name() {
    let site = Site::new();
    for (name, len) in [("fits", u64::from(u32::MAX)), ("over", 1 << 32)] {
        site.put(format!("._{name}"), double().prodos_type(6, 0).bytes());
        File::create(site.path(name)).unwrap().write_all_at(b"end", len - 3).unwrap();
    }
    for ((layout, suffix), title) in
        LAYOUTS.into_iter().zip(["MacBinary", "AppleSingle", "Binary II"])
    {
        let (mount, cause) =
            (site.mount(&format!("--layout {layout}")), format!("large for {title}"));
        let read = |name: &str, buffer: &mut [u8]| {
            let file = File::open(mount.path(format!("{name}.{suffix}"))).unwrap();
            file.read_exact_at(buffer, file.metadata().unwrap().len() - buffer.len() as u64)
        };
        let mut end = [0; 4];
        read("fits", &mut end).unwrap();
        assert_eq!(&end, if layout == "applesingle" { b"\0end" } else { b"end\0" });
        assert_eq!(read("over", &mut end).unwrap_err().raw_os_error(), Some(libc::EIO));
        assert_has(&mount.xattr(format!("over.{suffix}"), PROBLEM), &cause);
        site.run(&format!("applefs cat --layout {layout} source/over.{suffix}"))
            .fails(1, &[&cause]);
    }
}
