//! Samples from the Apple II and the IIgs.

use crate::apple2_disks::{dos, file, prodos_volume};
use crate::documents::appleworks::{self, Cell, Line};
use crate::documents::{Document, Run, applesoft, high_ascii, teach};
use crate::nufx::{self, Method, Record};
use crate::pictures::art;
use crate::pictures::iigs::pack_bytes;
use crate::{applesingle, binary2, noise};

/// A DOS 3.3 disk.
pub fn game() -> Vec<u8> {
    let hello = applesoft(&[
        (10, "REM GUESS THE MOONS"),
        (20, "HOME: PRINT \"HELLO, APPLE II\""),
        (30, "INPUT \"HOW MANY MOONS? \";N"),
        (40, "IF N = 7 THEN PRINT \"RIGHT!\": END"),
        (50, "PRINT \"COUNT AGAIN.\": GOTO 30"),
    ]);
    let rules = high_ascii("YOU ARE IN ORBIT AROUND A RINGED PLANET.\rCOUNT ITS MOONS TO LAND.\r");
    dos([
        file("HELLO", hello).typed(0xFC, 0x0801),
        file("RULES", rules).typed(0x04, 0),
        file("TITLE", art::planet()).locked(),
    ])
}

/// Binary II, with a squeezed member and an AppleSingle one.
pub fn games() -> Vec<u8> {
    let in_1987 = binary2::date(87, 3, 4, 10, 15);
    let teach = applesingle::single()
        .name("Teach")
        .prodos_type(0x50, 0x5445)
        .data("A styled document.\n")
        .resource("Its styles live in the resource fork.\n");
    binary2::archive([
        binary2::file("HELLO", "10 PRINT \"HELLO, APPLE II\"\r")
            .typed(0x04, 0)
            .modified(in_1987)
            .created(in_1987),
        binary2::file("INVADERS", noise(1, 9000)).modified(in_1987).locked(),
        binary2::squeezed("DOCS/READ.ME.QQ", b"This member was squeezed.\r")
            .typed(0x04, 0)
            .modified(in_1987),
        binary2::file("TEACH", teach.bytes()).typed(0xE0, 1).modified(in_1987),
    ])
}

/// A ProDOS disk with a Teach document, and one of each of AppleWorks' three kinds.
pub fn office() -> Vec<u8> {
    let in_1991 = binary2::date(91, 6, 8, 19, 30);
    let dated = |name: &str, data: &[u8]| file(name, data).created(in_1991).modified(in_1991);
    let news = newsletter();
    let files = [
        dated("NEWS", &news.data).typed(0x50, 0x5445).resource(news.resource),
        dated("INVITATION", &invitation()).typed(0x1A, 0),
        dated("LIBRARY", &library()).typed(0x19, 0),
        dated("BUDGET", &budget()).typed(0x1B, 0),
    ];
    prodos_volume("OFFICE", 280, files)
}

fn newsletter() -> Document {
    let runs = [
        Run::heading(b"Club News\r"),
        Run::plain(b"This month\xD5s slide show has "),
        Run { face: 2, ..Run::plain(b"six") },
        Run::plain(b" pictures.\rWe meet at the caf\x8E on Saturday.\r"),
    ];
    teach(0, &runs)
}

fn invitation() -> Vec<u8> {
    let lines = [
        Line::Last(b"\x01Swap meet\x02"),
        Line::Blank,
        Line::Wrapped(b"Bring your spare disks, cables and "),
        Line::Last(b"manuals on \x07Saturday\x08."),
    ];
    appleworks::word_processor(0, &lines)
}

fn library() -> Vec<u8> {
    let disks: [&[&[u8]]; 2] = [&[b"Guess the Moons", b"Game"], &[b"Slides", b"Pictures"]];
    appleworks::database(&["Disk", "Kind"], &disks)
}

fn budget() -> Vec<u8> {
    let rows: [(u16, &[Cell<'_>]); 3] = [
        (1, &[Cell::Label(b"Disks"), Cell::Number(24.5)]),
        (2, &[Cell::Label(b"Postage"), Cell::Number(8.0)]),
        (3, &[Cell::Label(b"Total"), Cell::GaveNumber(32.5)]),
    ];
    appleworks::spreadsheet(0, &rows)
}

fn in_1992(record: Record) -> Record {
    record.modified(92, 10, 10, 15, 11)
}

/// ShrinkIt, with six pictures in six formats.
pub fn slides() -> Vec<u8> {
    let pictures = [
        ("BALLOON", 0x06, 0x2000, art::balloon()),
        ("FRACTAL", 0xC0, 0x0002, art::fractal().preferred(0, 320)),
        ("MARBLE", 0xC0, 0x0001, pack_bytes(&art::marble())),
        ("PLANET", 0x08, 0x0000, art::planet()),
        ("SAILBOAT", 0xF8, 0xC323, art::sailboat()),
        ("SUNSET", 0xC1, 0x0000, art::sunset()),
    ];
    nufx::archive(pictures.map(|(name, file_type, aux_type, data)| {
        in_1992(nufx::file(name, Method::Lzw1, data).typed(file_type, aux_type))
    }))
}

/// ShrinkIt inside Binary II, with a forked file, a folder and a disk.
pub fn tools() -> Vec<u8> {
    let packed = |name: &str, data: &[u8]| nufx::file(name, Method::Lzw1, data);
    let work = prodos_volume("WORK", 280, [file("IDEAS", "A harbour at dawn.\r").typed(0x04, 0)]);
    let records = [
        packed("Paint", &noise(2, 30_000))
            .resource(Method::Lzw1, noise(3, 4000))
            .typed(0xB3, 0xDB07),
        packed("Paint.Help", b"Choose a brush, then paint.\n").typed(0x04, 0),
        packed("Pictures:Sunset", &art::sunset()).typed(0xC1, 0),
        nufx::disk("Work.Disk", Method::Lzw1, &work),
    ];
    let archive = nufx::archive(records.map(in_1992));
    binary2::archive([binary2::file("TOOLS.SHK", archive).typed(0xE0, 0x8002)])
}
