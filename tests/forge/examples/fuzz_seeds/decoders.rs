//! Coded forks.

use forge::stuffit::Method;
use forge::{compact_pro, lzw, mac, prose, squeeze, zip};

use crate::input::Seed;

/// A decoder's input starts with a step size, and the length that it expands to in these units.
const LEN_UNIT: usize = 701;

pub fn seeds() -> Vec<Seed> {
    let text = [prose(1, 6 * LEN_UNIT), vec![0x90; LEN_UNIT]].concat();
    let coded = |step: u8, bytes: &[u8]| [&[step, (text.len() / LEN_UNIT) as u8], bytes].concat();
    let binhex = mac::file("", &text, b"").binhex("\n");
    let binhex_body = binhex.splitn(2, |&byte| byte == b':').last().unwrap_or_default();

    vec![
        ("squeeze", coded(0, &squeeze::stream(&text))),
        ("lzw1", coded(0, &lzw::lzw1(&text))),
        ("lzw2", coded(0, &[&[0, 0xDB, 0, 0x10][..], &text[..4096], &[0, 0x10], &text].concat())),
        ("compress", coded(0, &lzw::compress(&text, 12))),
        ("deflate", coded(0, &zip::deflated("", &text).stored)),
        ("deflate64", coded(0, &zip::deflated64("", &text).stored)),
        ("bzip2", coded(0, &zip::bzip2(&text))),
        ("shrink", coded(0, &zip::shrunk("", &text).stored)),
        ("reduce", coded(3, &zip::reduced("", &text, 4).stored)),
        ("implode", coded(3, &zip::imploded("", &text, zip::IMPLODINGS[3]).stored)),
        ("binhex", coded(22, binhex_body)),
        ("uuencode", coded(0, b"#;VYE\n`\nend\n")),
        ("base64", coded(0, b"SGVs\r\nbG8=\r\n")),
        ("quoted_printable", coded(0, b"caf=C3=A9 =\r\nau lait \r\n")),
        ("stuffit1", coded(0, &Method::Rle.pack(&text))),
        ("stuffit2", coded(0, &Method::Lzw.pack(&text))),
        ("stuffit3", coded(0, &Method::Huffman.pack(&text))),
        ("stuffit5", coded(0, &Method::Lzah.pack(&text))),
        ("stuffit6", coded(0, &Method::FixedHuffman.pack(&text))),
        ("stuffit8", coded(0, &Method::MillerWegman.pack(&text))),
        ("stuffit13", coded(0, &Method::Thirteen.pack(&text))),
        ("stuffit15", coded(0, &Method::Arsenic.pack(&text))),
        ("packit", coded(9, &Method::Huffman.pack(&[&[0; 94], &text[..], &[0; 2]].concat()))),
        ("compactpro", coded(0, &compact_pro::runs(&text))),
        ("compactpro", coded(3, &compact_pro::lzh(&compact_pro::runs(&text)))),
        ("acu", coded(0, &squeeze::stream(&text))),
    ]
}
