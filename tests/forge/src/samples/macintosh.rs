//! Samples from the Macintosh.

use crate::applesingle::{self, Wrapper};
use crate::documents::{Run, simple_text};
use crate::mac::{self, MacFile};
use crate::pictures::art;
use crate::resources::mac_fork;
use crate::{noise, quickdraw, stuffit, zip};

/// StuffIt inside BinHex: a styled text, a picture, and a program with icons and a sound.
pub fn chimes() -> Vec<u8> {
    let read_me = simple_text(&[
        Run::heading(b"Chimes 1.0\r"),
        Run::plain(b"Chimes rings a bell at sunset. It\xD5s free \xD1 pass it on.\r"),
    ]);
    let (icon, colour_icon) = quickdraw::bell();
    let resources = mac_fork(&[
        (b"CODE", 1, b"", &noise(5, 3000)),
        (b"ICN#", 128, b"", &icon),
        (b"icl4", 128, b"", &colour_icon),
        (b"PICT", 128, b"Title", &quickdraw::sunset().resource()),
        (b"snd ", 200, b"Chime", &art::chime()),
    ]);
    let files = [
        stuffit::file("Chimes", "").resource(resources).type_and_creator(b"APPLCHIM"),
        stuffit::file("Lake", quickdraw::sunset().file()).type_and_creator(b"PICTttxt"),
        stuffit::file("Read Me", read_me.data).resource(read_me.resource),
    ];
    let archive = stuffit::archive([stuffit::folder("Chimes", files)]);
    MacFile { type_and_creator: b"SITDSIT!", ..mac::file("Chimes.sit", &archive, b"") }.binhex("\n")
}

/// BinHex, with two forks that are both legible as they are.
pub fn letter() -> Vec<u8> {
    mac::file("Letter", b"Written on a Macintosh.\n", b"Font and window position.\n").binhex("\n")
}

/// StuffIt, with a text and a program.
pub fn maze() -> Vec<u8> {
    let resources = mac_fork(&[
        (b"CODE", 1, b"", &noise(4, 6000)),
        (b"STR#", 128, b"Directions", b"\0\x02\x05North\x05South"),
    ]);
    let files = [
        stuffit::file("Read Me", "Find the way out.\r"),
        stuffit::file("Maze", "").resource(resources).type_and_creator(b"APPLMAZE"),
    ];
    stuffit::archive([stuffit::folder("Maze", files)])
}

/// A ZIP archive as the Finder makes one.
pub fn project() -> Vec<u8> {
    zip::archive([
        zip::deflated("Outline", "1. Find the old disks\n"),
        zip::deflated("__MACOSX/._Outline", text_header().resource("Tab stops.\n").bytes()),
    ])
}

/// The AppleDouble header of a SimpleText document.
pub fn text_header() -> Wrapper {
    applesingle::double().mac_type(b"TEXTttxt")
}
