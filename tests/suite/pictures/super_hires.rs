//! Super Hi-Res, in each of its files.

use forge::noise;
use forge::pictures::iigs::{FILL, MODE_640, Palette, SuperHires, pack_bytes};

use super::views::Views;

fn colour(palette: usize, entry: usize) -> u16 {
    (palette << 4 | entry) as u16
}

fn palettes(count: usize) -> Vec<Palette> {
    (0..count).map(|palette| std::array::from_fn(|entry| colour(palette, entry))).collect()
}

/// Stripes of many widths, which pack into every kind of run.
fn entry_at(x: usize, y: usize) -> usize {
    (x / (1 + y % 40) % (2 + y % 15) + y) % 16
}

pub fn stripes(size: (usize, usize), palette_count: usize) -> SuperHires {
    SuperHires::new(size, palettes(palette_count), |x, y| entry_at(x, y) as u8)
}

#[test]
fn each_line_has_its_own_mode_and_palette() {
    let mut picture = stripes((320, 200), 16);
    (0..).zip(&mut picture.lines).for_each(|(y, line)| line.0 = y % 16);
    picture.lines[1] = (MODE_640 | 1, vec![0b00_01_10_11; 160]);
    picture.lines[2] = (FILL | 2, [0x50, 0x07].repeat(80));
    let screen = picture.screen();
    let files = [
        ("PLAIN", 0xC1, 0, screen.clone()),
        ("ODD.AUX", 0xC1, 0x4950, screen.clone()),
        ("PACKED", 0xC0, 1, pack_bytes(&screen)),
        ("PADDED", 0xC0, 1, [pack_bytes(&screen), vec![0x1A; 100]].concat()),
        ("MISTYPED", 0xC0, 0, pack_bytes(&screen)),
        ("APF", 0xC0, 2, picture.preferred(0, 320)),
        ("APF.640", 0xC0, 2, picture.preferred(MODE_640, 640)),
    ];
    let views = Views::of_files(&files);
    for (name, ..) in files {
        views.picture(name).expect(name).assert_is((640, 400), |x, y| match y / 2 {
            1 => colour(1, [8, 13, 2, 7][x % 4]),
            2 => colour(2, [5, 5, 5, 7][x / 2 % 4]),
            y => colour(y % 16, entry_at(x / 2, y)),
        });
    }
}

#[test]
fn a_picture_can_have_a_palette_for_each_line() {
    let picture = stripes((320, 200), 200);
    let files = [
        ("TYPED", 0xC1, 2, picture.brooks()),
        ("NAMED.3200", 0x06, 0, picture.brooks()),
        ("NAMED.3201", 0x06, 0, picture.packed_brooks()),
        ("APF", 0xC0, 2, picture.preferred(0, 320)),
    ];
    let views = Views::of_files(&files);
    for (name, ..) in files {
        let picture = views.picture(name).expect(name);
        picture.assert_is((640, 400), |x, y| colour(y / 2, entry_at(x / 2, y / 2)));
    }
}

#[test]
fn pictures_need_not_be_the_size_of_the_screen() {
    let views = Views::of_files(&[
        ("SCREEN", 0xC0, 0, stripes((320, 200), 1).paintworks()),
        ("PAGE", 0xC0, 0, stripes((320, 396), 1).paintworks()),
        ("SPARE.LINES", 0xC0, 0, stripes((320, 400), 1).paintworks()),
        ("ODD", 0xC0, 2, stripes((23, 25), 1).preferred(0, 23)),
        ("LONG.LINES", 0xC0, 2, stripes((32, 25), 1).preferred(0, 23)),
        ("WRONG.MASTER", 0xC0, 2, stripes((320, 30), 1).preferred(MODE_640, 320)),
    ]);
    for (name, size) in [
        ("PAGE", (640, 792)),
        ("SPARE.LINES", (640, 792)),
        ("ODD", (46, 50)),
        ("LONG.LINES", (46, 50)),
        ("WRONG.MASTER", (640, 60)),
    ] {
        views.picture(name).expect(name).assert_is(size, |x, y| colour(0, entry_at(x / 2, y / 2)));
    }
    let top_of_page = |x, y| colour(0, if y < 400 { entry_at(x / 2, y / 2) } else { 0 });
    views.picture("SCREEN").unwrap().assert_is((640, 792), top_of_page);
}

#[test]
fn a_picture_that_cannot_be_drawn_in_full_has_no_view() {
    let cut = |mut bytes: Vec<u8>| {
        bytes.pop();
        bytes
    };
    let (screen, colourful) = (stripes((320, 200), 1), stripes((320, 200), 200));
    let mut no_palette = screen.clone();
    no_palette.lines[9].0 = 1;
    let huge = SuperHires { lines: vec![(0, vec![0; 30_000]); 80], palettes: palettes(1) };
    let files = [
        ("GAME.DATA", 0xC1, 0, noise(1, 506)),
        ("DRAWING", 0xC1, 1, noise(1, 32_768)),
        ("NOISE", 0xC0, 1, noise(1, 20_000)),
        ("CUT.PACKED", 0xC0, 1, cut(pack_bytes(&screen.screen()))),
        ("CUT.PAGE", 0xC0, 0, stripes((320, 300), 1).paintworks()),
        ("CUT.APF", 0xC0, 2, cut(screen.preferred(0, 320))),
        ("CUT.MULTIPAL", 0xC0, 2, cut(colourful.preferred(0, 320))),
        ("CUT.3200", 0xC1, 2, cut(colourful.brooks())),
        ("SHORT.LINES", 0xC0, 2, screen.preferred(0, 330)),
        ("NO.WIDTH", 0xC0, 2, screen.preferred(0, 0)),
        ("NO.PALETTE", 0xC0, 2, no_palette.preferred(0, 320)),
        ("HUGE", 0xC0, 2, huge.preferred(0, 60_000)),
    ];
    let views = Views::of_files(&files);
    for (name, ..) in files {
        assert!(views.picture(name).is_none(), "{name}");
    }
}
