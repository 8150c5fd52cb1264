//! The input whose results are recorded. It has nothing random in it, and no time of the run.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use forge::applesingle::{double, placeholder_fork, single};
use forge::nufx::Method;
use forge::{binary2, mac, mail, nufx, zip};

use crate::support::Site;

type Files = Vec<(&'static str, Vec<u8>)>;

fn site_with(files: Files) -> Site {
    let site = Site::new();
    for (path, bytes) in files {
        site.put(path, bytes);
    }
    settle(&site);
    site
}

/// Fixes modes and times. Headers get a time of their own, to show whose a pair takes.
fn settle(site: &Site) {
    site.sh("chmod -R u=rwX,go=rX source
        find source -exec touch -hd 2001-02-03T04:05:06.5Z {} +
        find source -name '._*' -exec touch -hd 2002-03-04T05:06:07Z {} +");
}

fn text(lines: usize) -> Vec<u8> {
    (0..lines).flat_map(|line| format!("Line {line} of {lines}\r").into_bytes()).collect()
}

fn forked(fork: &str) -> Vec<u8> {
    double().mac_type(b"TEXTttxt").resource(fork).bytes()
}

fn bare(type_and_creator: &[u8; 8]) -> Vec<u8> {
    double().mac_type(type_and_creator).bytes()
}

pub fn formats() -> Site {
    let date = binary2::date(87, 3, 4, 10, 15);
    let games = binary2::archive([
        binary2::file("HELLO", "hello").typed(0x04, 0).modified(date).created(date),
        binary2::folder("SUB").modified(date),
        binary2::file("SUB/LOCKED", "locked").typed(0xFF, 0).locked(),
        binary2::squeezed("BIG.QQ", &text(900)),
        binary2::file("PHANTOM", "phantom").with(124, &[1]),
        binary2::file("EMPTY", ""),
    ]);
    let methods = nufx::METHODS.map(|method| nufx::file(format!("{method:?}"), method, text(700)));
    let records = [
        nufx::file("DIR:FORKED", Method::Lzw1, "data")
            .resource(Method::Lzw1, "fork")
            .typed(0xB3, 0xDB07)
            .modified(91, 5, 6, 7, 8)
            .comment("Two\rlines"),
        nufx::record("ONLY.FORK").resource(Method::Stored, "fork").with(18, &[0x21]),
        nufx::disk("DISK", Method::Lzw1, &[7; 1024]),
    ];
    let old = nufx::archive([nufx::file("OLD", Method::Stored, "old").version(0)]);
    let dates = [100_000_000_u32, 200_000_000, 0x8000_0000, 0x8000_0000].map(u32::to_be_bytes);
    let full = single()
        .name("Real/Name")
        .mac_type(b"APPLgame")
        .entry(4, "A comment")
        .entry(8, dates.as_flattened())
        .entry(10, [0, 0, 0, 1])
        .entry(0x8044_4556, "private");
    let letter = mac::file("Letter", b"Dear", b"fork");
    let message = mail::message(&[
        mail::apple_double("Pair", &forked("fork"), b"data"),
        mail::base64("application/octet-stream", "plain.dat", b"plain"),
        mail::part("text/plain", "quoted.txt", "quoted-printable", b"a=3Db"),
        mail::part("application/mac-binhex40", "Letter.hqx", "7bit", &letter.binhex("\r\n")),
    ]);
    let entries =
        [zip::deflated("dir/big", text(9000)), zip::stored("empty/", ""), zip::stored("a", "a")];
    site_with(vec![
        ("GAMES.BNY", games),
        ("ALL.SHK", nufx::archive(methods.into_iter().chain(records))),
        ("OLD.SEA", nufx::self_extracting(&old)),
        ("full.as", full.data("data").resource("fork").bytes()),
        ("prodos.as", single().prodos_type(0x06, 0x300).data("data").bytes()),
        ("little.as", single().little_endian().name("Little").resource("fork").bytes()),
        ("one.bin", letter.macbinary(1)),
        ("two.bin", mac::file("No fork", b"data", b"").macbinary(2)),
        ("three.bin", letter.macbinary(3)),
        ("Letter.hqx", letter.binhex("\r")),
        ("files.zip", zip::archive(entries)),
        ("message.eml", message),
    ])
}

pub fn nested() -> Site {
    let inner = zip::archive([zip::stored("deep", "deep")]);
    let wrapper = mac::file("inner.zip", &inner, b"fork").macbinary(2);
    let tools = nufx::archive([
        nufx::file("Paint", Method::Lzw1, "paint").resource(Method::Stored, "fork"),
        nufx::file("wrapped.bin", Method::Lzw1, wrapper),
        nufx::file("FORKED.BNY", Method::Stored, binary2::holding("F", "f"))
            .resource(Method::Stored, "its fork"),
    ]);
    site_with(vec![
        ("TOOLS.BXY", binary2::archive([binary2::file("TOOLS.SHK", tools).typed(0xE0, 0x8002)])),
        ("d/outer.zip", zip::archive([zip::deflated("A.BNY", binary2::holding("F", "f"))])),
        ("d/plain", "plain".into()),
    ])
}

fn pairs() -> Files {
    let data = || b"data".to_vec();
    let named = |pathname| double().version_1("Unix").name("Real").data_pathname(pathname).bytes();
    let modern = double().macos(&[("com.apple.quarantine", b"q")], &placeholder_fork());
    let schemes = [
        ("dot", "._dot"),
        ("netatalk", ".AppleDouble/netatalk"),
        ("aux", "%aux"),
        ("PRODOS", "R.PRODOS"),
        ("suffix", "suffix.rsrc"),
        ("DOS.TXT", "DOS.ADF"),
        ("d/finder", "__MACOSX/d/._finder"),
    ];
    let mut files: Files = schemes
        .iter()
        .flat_map(|&(file, header)| [(file, data()), (header, forked(header))])
        .collect();
    files.extend([
        ("typed", data()),
        ("._typed", double().prodos_type(0x04, 0).bytes()),
        ("modern", data()),
        ("._modern", modern.bytes()),
        ("renamed", data()),
        ("._renamed", double().name("Real/Name").resource("fork").bytes()),
        ("several", data()),
        ("._several", bare(b"ONE ttxt")),
        ("%several", forked("second")),
        ("several.rsrc", forked("third")),
        ("TWO.A", data()),
        ("TWO.B", data()),
        ("TWO.ADF", bare(b"TEXTttxt")),
        ("folder/a", data()),
        ("._folder", double().entry(4, "A folder").resource("fork").bytes()),
        ("parent/.AppleDouble/.Parent", double().entry(4, "A parent").bytes()),
        ("A.BNY", binary2::holding("F", "f")),
        ("._A.BNY", forked("of an archive")),
        ("game.as", single().mac_type(b"APPLgame").data("data").resource("fork").bytes()),
        ("._game.as", bare(b"TEXTttxt")),
        ("lone/._bare", bare(b"TEXTttxt")),
        ("lone/._forked", forked("fork")),
        ("lone/.AppleDouble/lost", bare(b"TEXTttxt")),
        ("lone/like", data()),
        ("lone/._like", "text".into()),
        ("__MACOSX/gone/._lost", bare(b"TEXTttxt")),
        ("far/data", "far".into()),
        ("near/data", "near".into()),
        ("near/by path", named("../far/data")),
        ("near/by last", named("/gone/data")),
        ("near/nowhere", named("missing")),
    ]);
    files
}

pub fn pairs_in_source() -> Site {
    site_with(pairs())
}

pub fn pairs_in_archive() -> Site {
    let entries = pairs().into_iter().map(|(path, bytes)| zip::stored(path, bytes));
    site_with(vec![("p.zip", zip::archive(entries))])
}

pub fn names() -> Site {
    let recorded: [&[u8]; 12] = [
        b"A/B",
        b"Icon\r",
        b"..",
        b"..namedfork",
        b"..original",
        b"A.TXT",
        b"A.TXT",
        b"A (1).TXT",
        b"A.TXT:in",
        b"Caf\x8E\x9A",
        b"\x83\x65\x83\x58",
        b"100%",
    ];
    let records = recorded.map(|name| nufx::file(name, Method::Stored, name));
    let utf8 = |name: &str| zip::Entry { flags: 0x800, ..zip::stored(name, "data") };
    let paths = ["e\u{301}", "A//./B", "../up", "/root", &"é".repeat(130)];
    let site = site_with(vec![
        ("N.SHK", nufx::archive(records)),
        ("n.zip", zip::archive(paths.map(utf8))),
        // Each layout makes one of the other names for the fork or the type of `a`.
        ("taken/a", "data".into()),
        ("taken/._a", double().prodos_type(0x06, 0x2000).resource("fork").bytes()),
        ("taken/a.rsrc", "real".into()),
        ("taken/a#062000", "real".into()),
        ("taken/.rsrc/a", "real".into()),
        ("taken/.finf", "real".into()),
    ]);
    site.put(OsStr::from_bytes(b"not \xFF UTF-8"), "bytes").put("line\nend", "line");
    settle(&site);
    site
}

pub fn plain() -> Site {
    let site = site_with(vec![
        ("d/big", text(20_000)),
        ("empty", Vec::new()),
        ("script", "echo".into()),
        ("tagged", "tagged".into()),
        ("PRIVATE.BNY", binary2::holding("F", "f")),
        ("pair", "data".into()),
        ("._pair", forked("fork")),
    ]);
    site.sh("cd source; mkdir hollow; mkfifo fifo; ln script hard
        ln -s d/big link; ln -s missing dangling; ln -s PRIVATE.BNY LINK.BNY
        setfattr -n user.tag -v red tagged d pair; setfattr -n user.mac.type -v OLD pair");
    settle(&site);
    site.sh("cd source; chmod 755 script; chmod 444 empty; chmod 750 d
        chmod 600 PRIVATE.BNY; chmod 640 ._pair");
    site
}

pub fn damage() -> Site {
    let with_last_changed = |mut bytes: Vec<u8>| {
        *bytes.last_mut().unwrap() ^= 1;
        bytes
    };
    let cut = |bytes: Vec<u8>, lost: usize| bytes[..bytes.len() - lost].to_vec();
    let records = ["GOOD", "BAD"].map(|name| nufx::file(name, Method::Stored, "data"));
    let members = [binary2::file("GOOD", "data"), binary2::file("CUT", text(100))];
    let entries = [
        zip::stored("good", "data"),
        zip::Entry { crc: 1, ..zip::deflated("wrong sum", "data") },
        zip::Entry { flags: 1, ..zip::stored("encrypted", "data") },
        zip::Entry { method: 77, ..zip::stored("unknown method", "data") },
    ];
    site_with(vec![
        ("SUM.SHK", with_last_changed(nufx::archive(records))),
        ("CUT.BNY", cut(binary2::archive(members), 500)),
        ("bad.zip", zip::archive(entries)),
        ("cut.as", cut(single().name("Cut").data("data").resource(text(50)).bytes(), 100)),
        ("cut.bin", cut(mac::file("Cut", b"data", &text(50)).macbinary(2), 300)),
        ("pair", "data".into()),
        ("._pair", cut(double().resource(text(50)).bytes(), 100)),
    ])
}
