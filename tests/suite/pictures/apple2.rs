//! Hi-res, double hi-res and Print Shop.

use forge::pictures::apple2::{double_hires, hires, print_shop, print_shop_colour};
use forge::pictures::art;
use forge::pictures::iigs::pack_bytes;
use forge::{noise, prose};

use super::views::Views;

#[test]
fn hires_has_six_solid_colours() {
    let bars = hires(|x, y| ((x / 28 + y) % 8) as u8);
    let picture = Views::of_files(&[("BARS", 0x08, 0, bars)]).picture("BARS").unwrap();
    let colours = [0x000, 0x1D0, 0xD2D, 0xFFF, 0x000, 0xF60, 0x22F, 0xFFF];
    assert_eq!(picture.size, (560, 384));
    for y in 0..384 {
        for x in (0..560).filter(|x| (6..50).contains(&(x % 56))) {
            assert_eq!(picture.at(x, y), colours[(x / 56 + y / 2) % 8], "at {x}, {y}");
        }
    }
}

#[test]
fn the_high_bit_moves_hires_dots_by_half() {
    let mut screen = vec![0; 8192];
    (screen[0], screen[0x400]) = (0x1B, 0x9B);
    let picture = Views::of_files(&[("DOTS", 0x08, 0, screen)]).picture("DOTS").unwrap();
    picture.assert_is((560, 384), |x, y| match (y / 2, x) {
        (0, 0..4 | 6..10) | (1, 1..5 | 7..11) => 0xFFF,
        (0, 4..6) => 0x1D0,
        (1, 5..7) => 0xF60,
        _ => 0x000,
    });
}

#[test]
fn double_hires_has_sixteen_colours() {
    let bars = double_hires(|x, y| ((x / 10 + y) % 16) as u8);
    let picture = Views::of_files(&[("BARS", 0x08, 0, bars)]).picture("BARS").unwrap();
    let colours = [
        0x000, 0xD03, 0x009, 0xD2D, 0x072, 0x555, 0x22F, 0x6AF, 0x850, 0xF60, 0xAAA, 0xF98, 0x1D0,
        0xFF0, 0x4F9, 0xFFF,
    ];
    assert_eq!(picture.size, (560, 384));
    for y in 0..384 {
        for x in (0..560).filter(|x| (4..36).contains(&(x % 40))) {
            assert_eq!(picture.at(x, y), colours[(x / 40 + y / 2) % 16], "at {x}, {y}");
        }
    }
}

#[test]
fn a_screen_looks_the_same_however_it_was_saved() {
    for (screen, packed_type) in [(art::planet(), 0x4000), (art::balloon(), 0x4001)] {
        let views = Views::of_files(&[
            ("FOT", 0x08, 0, screen.clone()),
            ("BIN", 0x06, 0x2000, screen.clone()),
            ("SHORT", 0x06, 0x4000, screen[..screen.len() - 8].to_vec()),
            ("PACKED", 0x08, packed_type, pack_bytes(&screen)),
        ]);
        let wanted = Some(views.picture("FOT").unwrap());
        for name in ["BIN", "SHORT", "PACKED"] {
            assert!(views.picture(name) == wanted, "{name}");
        }
    }
}

#[test]
fn print_shop_graphics_have_one_ink_or_eight() {
    let black = print_shop(|x, y| x % 5 == y % 3);
    let colour = print_shop_colour(|x, y| ((x + 3 * y) % 8) as u8);
    let views = Views::of_files(&[
        ("OLD", 0x06, 0x5800, [&black[..], b"more"].concat()),
        ("BLACK", 0xF8, 0xC313, black),
        ("COLOUR", 0xF8, 0xC323, [&colour[..], b"more"].concat()),
    ]);
    for name in ["OLD", "BLACK"] {
        let picture = views.picture(name).unwrap();
        picture.assert_is((176, 156), |x, y| if x / 2 % 5 == y / 3 % 3 { 0x000 } else { 0xFFF });
    }
    let inks = [0xFFF, 0x00F, 0xF00, 0xC0C, 0xFF0, 0x0F0, 0xF60, 0x000];
    views.picture("COLOUR").unwrap().assert_is((176, 156), |x, y| inks[(x / 2 + y / 3 * 3) % 8]);
}

#[test]
fn what_only_resembles_a_picture_has_no_view() {
    let files = [
        ("CODE", 0x06, 0x2000, noise(1, 8192)),
        ("WORDS", 0x06, 0x4000, prose(1, 16_384)),
        ("HALF", 0x06, 0x2000, [art::planet(), noise(1, 8192)].concat()),
        ("TWO", 0x06, 0x2000, [art::planet(), hires(|_, y| (y / 50) as u8)].concat()),
        ("ELSEWHERE", 0x06, 0x0800, art::planet()),
        ("SYSTEM", 0xFF, 0x2000, art::planet()),
        ("CUT", 0x08, 0, art::planet()[..8183].to_vec()),
        ("LZ4", 0x08, 0x8066, noise(1, 8190)),
        ("CUT.GRAPHIC", 0xF8, 0xC323, art::sailboat()[..1541].to_vec()),
        ("ROUTINE", 0x06, 0x0300, noise(1, 572)),
    ];
    let views = Views::of_files(&files);
    for (name, ..) in files {
        assert!(views.picture(name).is_none(), "{name}");
    }
}
