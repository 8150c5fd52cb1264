//! The files that the demo and the manual show.

mod apple2;
mod macintosh;

/// A small folder of downloads: each file's name and bytes.
pub fn downloads() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("GAME.dsk", apple2::game()),
        ("GAMES.BNY", apple2::games()),
        ("OFFICE.po", apple2::office()),
        ("SLIDES.SHK", apple2::slides()),
        ("TOOLS.BXY", apple2::tools()),
        ("Chimes.sit.hqx", macintosh::chimes()),
        ("Letter.hqx", macintosh::letter()),
        ("Maze.sit", macintosh::maze()),
        ("project.zip", macintosh::project()),
        ("notes.txt", b"A file with an AppleDouble header.\n".to_vec()),
        ("._notes.txt", macintosh::text_header().bytes()),
    ]
}
