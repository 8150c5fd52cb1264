//! Writes first inputs for each fuzz target, into a folder of that target's name.
//!
//! usage: fuzz_seeds FOLDER

use std::path::PathBuf;
use std::{env, fs, io};

use forge::{applesingle, binary2, lzw, mac, mail, nufx, prose, squeeze, zip};

/// A decoder's input starts with a step size, and the length that it expands to in these units.
const LEN_UNIT: usize = 701;

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).expect("usage: fuzz_seeds FOLDER"));
    let text = [prose(1, 6 * LEN_UNIT), vec![0x90; LEN_UNIT]].concat();
    let coded = |step: u8, bytes: &[u8]| [&[step, (text.len() / LEN_UNIT) as u8], bytes].concat();
    let short = &text[..200];
    let forked = mac::file("Letter", short, b"fork");
    let header = applesingle::double().macos(&[("tag", b"red")], b"fork").data_pathname("a/b");
    let records = nufx::METHODS.map(|method| nufx::file("A:B", method, short).comment("note"));
    let binhex = mac::file("", &text, b"").binhex("\n");
    let binhex_body = binhex.splitn(2, |&byte| byte == b':').last().unwrap_or_default();
    let attachments = [
        mail::apple_double("Letter", &header.bytes(), short),
        mail::part("application/mac-binhex40", "a.hqx", "7bit", &forked.binhex("\r\n")),
        mail::part("text/plain", "b", "quoted-printable", b"caf=C3=A9=\r\n."),
    ];

    let seeds = [
        (
            "parse_binary2",
            binary2::archive([binary2::folder("A"), binary2::squeezed("A/B", short)]),
        ),
        ("parse_applesingle", applesingle::single().name("A").data(short).resource("r").bytes()),
        ("parse_appledouble", header.bytes()),
        ("parse_nufx", nufx::archive(records)),
        ("parse_macbinary", forked.macbinary(3)),
        ("parse_binhex", forked.binhex("\r")),
        ("parse_zip", zip::archive([zip::stored("a/b", short), zip::deflated("c", short)])),
        ("parse_mime", mail::message(&attachments)),
        ("decode_squeeze", coded(0, &squeeze::stream(&text))),
        ("decode_lzw1", coded(0, &lzw::lzw1(&text))),
        (
            "decode_lzw2",
            coded(0, &[&[0, 0xDB, 0, 0x10][..], &text[..4096], &[0, 0x10], &text].concat()),
        ),
        ("decode_compress", coded(0, &lzw::compress(&text, 12))),
        ("decode_deflate", coded(0, &zip::deflated("", &text).stored)),
        ("decode_deflate64", coded(0, &zip::deflated64("", &text).stored)),
        ("decode_bzip2", coded(0, &zip::bzip2(&text))),
        ("decode_shrink", coded(0, &zip::shrunk("", &text).stored)),
        ("decode_reduce", coded(3, &zip::reduced("", &text, 4).stored)),
        ("decode_implode", coded(3, &zip::imploded("", &text, zip::IMPLODINGS[3]).stored)),
        ("decode_binhex", coded(22, binhex_body)),
        ("decode_uuencode", coded(0, b"#;VYE\n`\nend\n")),
        ("decode_base64", coded(0, b"SGVs\r\nbG8=\r\n")),
        ("decode_quoted_printable", coded(0, b"caf=C3=A9 =\r\nau lait \r\n")),
    ];
    for (target, bytes) in seeds {
        fs::create_dir_all(folder.join(target))?;
        fs::write(folder.join(target).join("seed"), bytes)?;
    }
    Ok(())
}
