//! Writes the demo's sample files into the folder named.

use std::path::PathBuf;
use std::{env, fs, io};

use forge::nufx::Method;
use forge::resources::mac_fork;
use forge::{apple2_disks, applesingle, binary2, mac, noise, nufx, stuffit, zip};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).expect("usage: samples FOLDER"));
    let in_1987 = binary2::date(87, 3, 4, 10, 15);
    let teach = applesingle::single()
        .name("Teach")
        .prodos_type(0x50, 0x5445)
        .data("A styled document.\n")
        .resource("Its styles live in the resource fork.\n");
    let games = binary2::archive([
        binary2::file("HELLO", "10 PRINT \"HELLO, APPLE II\"\r")
            .typed(0x04, 0)
            .modified(in_1987)
            .created(in_1987),
        binary2::file("INVADERS", noise(1, 9000)).modified(in_1987).locked(),
        binary2::squeezed("DOCS/READ.ME.QQ", b"This member was squeezed.\r")
            .typed(0x04, 0)
            .modified(in_1987),
        binary2::file("TEACH", teach.bytes()).typed(0xE0, 1).modified(in_1987),
    ]);
    let dated = |record: nufx::Record| record.modified(92, 10, 10, 15, 11);
    let tools = nufx::archive([
        dated(
            nufx::file("Paint", Method::Lzw1, noise(2, 30_000))
                .resource(Method::Lzw1, noise(3, 4000))
                .typed(0xB3, 0xDB07),
        ),
        dated(
            nufx::file("Paint.Help", Method::Lzw1, "Choose a brush, then paint.\n").typed(0x04, 0),
        ),
        dated(nufx::file("Pictures:Sunset", Method::Lzw1, vec![0x44; 32_768]).typed(0xC1, 0)),
        dated(nufx::disk("Work.Disk", Method::Lzw1, &vec![0; 143_360])),
    ]);
    let letter = mac::file("Letter", b"Written on a Macintosh.\n", b"Font and window position.\n");
    let header = applesingle::double().mac_type(b"TEXTttxt");
    let project = zip::archive([
        zip::deflated("Outline", "1. Find the old disks\n"),
        zip::deflated("__MACOSX/._Outline", header.clone().resource("Tab stops.\n").bytes()),
    ]);
    let resources = mac_fork(&[
        (b"CODE", 1, b"", &noise(4, 6000)),
        (b"STR#", 128, b"Directions", b"\0\x02\x05North\x05South"),
    ]);
    // 10 PRINT "HELLO", in Applesoft's tokens.
    let hello = b"\x0E\x08\x0A\0\xBA\"HELLO\"\0\0\0";
    let disk = apple2_disks::dos([apple2_disks::file("HELLO", hello).typed(0xFC, 0x0801)]);
    let game = stuffit::archive([stuffit::folder(
        "Maze",
        [
            stuffit::file("Read Me", "Find the way out.\r").type_and_creator(b"TEXTttxt"),
            stuffit::file("Maze", "").resource(resources).type_and_creator(b"APPLMAZE"),
        ],
    )]);

    fs::create_dir_all(&folder)?;
    let files = [
        ("GAMES.BNY", games),
        ("TOOLS.BXY", binary2::archive([binary2::file("TOOLS.SHK", tools).typed(0xE0, 0x8002)])),
        ("GAME.dsk", disk),
        ("Letter.hqx", letter.binhex("\n")),
        ("Maze.sit", game),
        ("project.zip", project),
        ("notes.txt", b"A file with an AppleDouble header.\n".to_vec()),
        ("._notes.txt", header.bytes()),
    ];
    files.into_iter().try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))
}
