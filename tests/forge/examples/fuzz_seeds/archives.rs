//! Archives and wrappers.

use forge::archives::{acu, binscii, mac_zip};
use forge::resources::mac_fork;
use forge::stuffit::{self, Method};
use forge::unix::{gzip, tar};
use forge::{applesingle, binary2, compact_pro, lzw, mac, mail, nufx, prose, squeeze, zip};

use crate::input::{Seed, two_forks};

pub fn seeds() -> Vec<Seed> {
    let short = &prose(1, 200)[..];
    let forked = mac::file("Letter", short, b"fork");
    let header = applesingle::double().macos(&[("tag", b"red")], b"fork").data_pathname("a/b");
    let records = nufx::METHODS.map(|method| nufx::file("A:B", method, short).comment("note"));
    let attachments = [
        mail::apple_double("Letter", &header.bytes(), short),
        mail::part("application/mac-binhex40", "a.hqx", "7bit", &forked.binhex("\r\n")),
        mail::part("text/plain", "b", "quoted-printable", b"caf=C3=A9=\r\n."),
    ];
    let letter = || stuffit::file("Letter", short).resource("fork").method(Method::Huffman);
    let stuffed = || [stuffit::folder("A", [letter().comment("note")]), stuffit::file("B", "b")];
    let compacted = [compact_pro::file("Letter", short, b"fork").into()];
    let zipit = [mac_zip::zipit_with_forks("LETTER", &forked), mac_zip::zipit_plain(&forked)];
    let uuencoded = mail::uuencode("Letter", short);
    let sparse: [(&str, &[u8]); 3] =
        [("GNU.sparse.size", b"900"), ("GNU.sparse.map", b"100,200"), ("SCHILY.xattr.a", b"b")];

    vec![
        ("binary2", binary2::archive([binary2::folder("A"), binary2::squeezed("A/B", short)])),
        ("applesingle", applesingle::single().name("A").data(short).resource("r").bytes()),
        ("appledouble", header.bytes()),
        ("nufx", nufx::archive(records)),
        ("macbinary", forked.macbinary(3)),
        ("binhex", forked.binhex("\r")),
        ("zip", zip::archive([zip::stored("a/b", short), zip::deflated("c", short)])),
        ("mime", mail::message(&attachments)),
        (
            "stuffit",
            two_forks(&stuffit::archive(stuffed()), &mac_fork(&[(b"SitC", 0, b"", b"note")])),
        ),
        ("stuffit", two_forks(&stuffit::archive5("note", stuffed()), b"")),
        ("stuffit", two_forks(&stuffit::windows_archive(stuffed()), b"")),
        ("packit", stuffit::packit([letter(), stuffit::file("B", "b")])),
        ("compactpro", compact_pro::archive_with(&[compact_pro::folder("A", compacted)], b"note")),
        ("acu", acu::archive(&[acu::folder("A"), acu::file("A/B", short, b"fork", true)])),
        ("maczip", zip::archive(mac_zip::maczip(&forked, "note"))),
        ("maczip", zip::archive(zipit)),
        ("tar", tar::archive([tar::file("a/b", short), tar::entry(b'1', "c", "a/b", b"")])),
        ("tar", tar::archive([tar::pax(&sparse), tar::file("a", short)])),
        ("gzip", [gzip::full_member("a", "note", 1, short), gzip::member(short)].concat()),
        ("compress", lzw::compress(short, 12)),
        ("squeeze", squeeze::file("LETTER", short)),
        ("binscii", binscii::segments("LETTER", short).concat()),
        ("mbox", mail::mailbox(&[mail::message(&attachments)])),
        ("mbox", mail::mailbox(&mail::series(&uuencoded, 4))),
        ("uuencode", uuencoded),
    ]
}
