//! Files as downloads leave them: behind junk, padded, failed, or in a format that does not open.

use forge::applesingle::single;
use forge::archives::{acu, binscii};
use forge::nufx::{self, Method};
use forge::{binary2, compact_pro, mac, noise, put, stuffit, zip};

use crate::support::{PROBLEM, Site, assert_has};

/// Each holds `one` as `Note`.
fn containers() -> [(&'static str, Vec<u8>); 5] {
    [
        ("a.shk", nufx::archive([nufx::file("Note", Method::Lzw1, "one")])),
        ("a.bny", binary2::holding("Note", "one")),
        ("a.as", single().name("Note").data("one").bytes()),
        ("1.bin", mac::file("Note", b"one", b"").macbinary(1)),
        ("2.bin", mac::file("Note", b"one", b"").macbinary(2)),
    ]
}

#[test]
fn junk_before_or_after_an_archive_is_named_and_the_archive_opens() {
    let http = b"HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\n\r\n";
    let mail = b"From a Mon May  6 10:00:00 2002\nSubject: File\n\n";
    let site = Site::new();
    for (name, bytes) in containers() {
        let unnamed = name.replace('.', "");
        site.put(format!("aol {unnamed}"), [&noise(1, 32), &bytes[..]].concat())
            .put(format!("http {unnamed}"), [http, &bytes[..]].concat())
            .put(format!("mail {unnamed}"), [mail, &bytes[..]].concat())
            .put(format!("before {name}"), [noise(1, 777), bytes.clone()].concat())
            .put(format!("after {name}"), [bytes, noise(1, 777)].concat());
    }
    let mount = site.mount("");
    for name in site.names("") {
        assert_eq!(mount.sub(&name).text("Note"), "one", "{name}");
        assert_has(&mount.xattr(&name, PROBLEM), "belong to no file");
    }
}

#[test]
fn padding_is_no_problem() {
    let site = Site::new();
    for (name, bytes) in containers() {
        let filled = |block: usize, filler: &[u8]| {
            [&bytes[..], &filler[..bytes.len().next_multiple_of(block) - bytes.len()]].concat()
        };
        site.put(format!("zeros first {name}"), [&[0; 32], &bytes[..]].concat())
            .put(format!("line end first {name}"), [b"\r\n", &bytes[..]].concat())
            .put(format!("ymodem {name}"), filled(1024, &[0x1A; 1024]))
            .put(format!("disk {name}"), filled(512, &[0; 512]))
            .put(format!("stale {name}"), filled(128, &noise(1, 128)));
    }
    let mut stale =
        binary2::archive([binary2::file("A", noise(1, 900)), binary2::file("Note", "one")]);
    stale.extend_from_within(stale.len() - 1024..1024);
    site.put("stale block", stale);
    let mount = site.mount("");
    for name in site.names("") {
        assert_eq!(mount.sub(&name).text("Note"), "one", "{name}");
    }
    mount.assert_sound();
}

#[test]
fn what_only_holds_an_archive_is_not_that_archive() {
    let site = Site::new();
    let [(_, shrunk), ..] = containers();
    site.top.put("a.shk", &shrunk);
    site.sh("tar cf source/tar.shk a.shk");
    let mut disk = vec![0; 819_200];
    put(&mut disk, 1028, b"\xF1A");
    put(&mut disk, 1059, &[0x27, 13]);
    put(&mut disk, 3584, &shrunk);
    site.put("disk.sdk", disk)
        .put("zip.shk", zip::archive([zip::stored("ab", &shrunk)]))
        .put("program", [noise(1, 100), shrunk.clone()].concat());
    assert_eq!(site.mount("").snapshot(), site.snapshot());

    let site = Site::new();
    let wrapped = binary2::holding("A.SHK", &shrunk);
    site.put("mac.shk", mac::file("A.SHK", &shrunk, b"").macbinary(2))
        .put("bxy.shk", &wrapped)
        .put("junk.shk", [vec![0; 2000], wrapped].concat());
    assert_eq!(
        site.mount("").files(),
        ["bxy.shk/A.SHK/Note", "junk.shk/A.SHK/Note", "mac.shk/A.SHK/Note"]
    );
    assert_eq!(site.mount("--formats nufx").snapshot(), site.snapshot());
}

#[test]
fn a_failed_download_is_a_problem_that_names_the_cause() {
    let failures = [
        ("", "is empty"),
        ("<html><h1>404 Not Found</h1></html>\n", "web page"),
        ("\u{FEFF}\n<!DOCTYPE html>\n<title>Sign in</title>", "web page"),
        ("<?xml version=\"1.0\"?>\n<Error><Code>NoSuchKey</Code></Error>", "error message"),
        ("{\"message\": \"Not Found\"}", "error message"),
        ("404: Not Found", "error message"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS"),
    ];
    let names = ["a.shk", "A.BXY", "a.hqx", "a.zip?dl=1", "a.sit.1", "a.dsk", "a.sit.bin", "a.po"];
    for (text, cause) in failures {
        let site = Site::new();
        let names = if text.is_empty() { &names[..7] } else { &names[..] };
        for name in names {
            site.put(name, text);
        }
        site.put("outer", binary2::holding("A.SHK", text));
        let mount = site.mount("");
        for path in names.iter().chain(&["outer/A.SHK"]) {
            assert_eq!(mount.text(path), text);
            assert_has(&mount.xattr(path, PROBLEM), cause);
        }
        assert_eq!(site.run("applefs check source/a.shk").code, Some(1));
    }
    let site = Site::new();
    site.put("a.sit", [0; 9000]);
    assert_has(&site.mount("").xattr("a.sit", PROBLEM), "only zeros");
}

#[test]
fn other_kinds_of_file_with_such_names_are_no_failed_download() {
    let site = Site::new();
    for name in ["empty.bin", "empty.as", "empty.po", "empty.img", "empty.eml", "empty.txt"] {
        site.put(name, "");
    }
    site.put("blank.dsk", vec![0; 143_360])
        .put("zeros.bin", [0; 512])
        .put("late.sit", [&[0; 9000][..], b"data"].concat())
        .put("de.po", "msgid \"Not Found\"\nmsgstr \"Nicht gefunden\"\n")
        .put("Main.as", "trace(\"not found\");")
        .put("login.do", "<html><body>Welcome</body></html>")
        .put("bounce.eml", "Subject: Not found\n\n<html>404 Not Found</html>\n")
        .put("404.html", "<html><h1>404 Not Found</h1></html>");
    site.mount("").assert_sound();
}

#[test]
fn check_names_the_formats_that_it_does_not_open() {
    let marked = |len: usize, marks: &[(usize, &[u8])]| {
        let mut bytes = vec![0; len];
        marks.iter().for_each(|(offset, mark)| put(&mut bytes, *offset, mark));
        bytes
    };
    let entries = || [stuffit::file("Note", "one")];
    let mail = b"From a Mon May  6 10:00:00 2002
Subject: Hello

begin 644 Note
#;VYE
`
end
";
    let files = [
        ("StuffIt", stuffit::archive(entries())),
        ("StuffIt", stuffit::archive5("", entries())),
        ("StuffIt X", marked(200, &[(0, b"StuffIt!")])),
        ("Compact Pro", compact_pro::archive(&[])),
        ("PackIt", stuffit::packit(entries())),
        ("DiskDoubler", marked(200, &[(0, b"\xAB\xCD\0\x54")])),
        ("ACU", acu::archive(&[acu::file("NOTE", b"one", b"", false)])),
        ("gzip", marked(200, &[(0, b"\x1F\x8B\x08")])),
        ("compress", forge::lzw::compress(b"one", 16)),
        ("Squeeze", forge::squeeze::file("NOTE", b"one")),
        ("BinSCII", binscii::segments("NOTE", b"one").concat()),
        ("uuencode", b"begin 644 Note\n#;VYE\n`\nend\n".to_vec()),
        ("mbox", mail.to_vec()),
        ("DOS disk image", marked(143_360, &[(0x11034, &[35, 16])])),
        ("ProDOS", marked(4096, &[(1028, b"\xF1A"), (1059, &[0x27, 13])])),
        ("HFS", marked(4096, &[(1024, b"BD"), (1046, &[2]), (1060, b"\x01A")])),
        ("HFS+ disk image", marked(4096, &[(1024, b"H+\0\x04")])),
        ("WOZ disk image", marked(200, &[(0, b"WOZ2\xFF\n\r\n")])),
    ];
    let site = Site::new();
    for (title, bytes) in files {
        site.put("file", bytes);
        let ran = site.run("applefs check source/file");
        assert_eq!(ran.code, Some(0), "{title}");
        assert_has(&(ran.out + &ran.err), title);
    }
}
