//! Pictures that cannot be drawn right get no view.

use forge::Random;
use forge::quickdraw::Verb::{Frame, Invert, Paint};
use forge::quickdraw::{Pict, Rect, region, words};
use forge::resources::mac_fork;

use super::bitmaps::every_storage;
use super::viewing::{assert_drawn, bits, resources};
use crate::support::{Site, setting};

const ALL: Rect = [0, 0, 1, 2];
const TEXT: &[u8] = b"\0\0\0\0\x02Hi";

fn dot() -> Pict {
    Pict::version_2(ALL).pixels(&bits("#."))
}

#[test]
fn what_needs_a_font_or_quicktime_is_not_drawn() {
    assert_drawn([
        (dot().op(0x28, TEXT), "none"),
        (dot().op(0x2B, b"\0\0\x01x"), "none"),
        (dot().op(0x8200, [0; 4]), "none"),
        (dot().op(0x1C, []).rect(Invert, ALL), "none"),
        (Pict::version_2(ALL).op(0xA0, [0, 190]), "none"),
    ]);
}

#[test]
fn what_leaves_no_mark_is_passed_over() {
    let font_name = b"\0\x09\0\x03\x06Geneva";
    assert_drawn([
        (dot().op(0x29, b"\0\x02  "), "#."),
        (dot().op(0x01, region(&[[0; 4]])).op(0x28, TEXT), "#."),
        (dot().op(0x2C, font_name).op(0x04, [1]).op(0xA1, b"\0\x64\0\x03abc"), "#."),
        (dot().op(0xB0, []).op(0x0200, [0x28; 4]).op(0x8100, b"\0\0\0\x01\x28"), "#."),
        (Pict::version_1(ALL).op(0x2C, font_name).pixels(&bits("#.")), "#."),
    ]);
}

#[test]
fn too_many_pixels_or_too_much_drawing_is_refused() {
    let large = [0, 0, 4000, 4000];
    let repeated = |pict: Pict, opcode| (0..20_000).fold(pict, |pict, _| pict.op(opcode, []));
    let tall = [-32_000, 0, 32_000, 1];
    assert_drawn([
        (Pict::version_1([0, 0, 4097, 4096]).rect(Paint, ALL), "none"),
        (repeated(Pict::version_1(large).rect(Paint, large), 0x3B), "none"),
        (repeated(Pict::version_1(tall).oval(Paint, tall), 0x58), "none"),
        (repeated(Pict::version_1(ALL).rect(Paint, large), 0x3B), "##"),
    ]);
}

/// Working through their rows would take hours.
#[test]
fn listing_pictures_costs_no_more_than_reading_their_opcodes() {
    let tall = [0, 0, 32_000, 1];
    let stripe = Pict::version_1(tall).rect(Paint, tall);
    let costly = (0..50).fold(stripe, |pict, _| pict.op(0x39, [])).resource();
    let pictures: Vec<_> = (0..5000).map(|id| (b"PICT", id, &b""[..], &costly[..])).collect();
    let site = Site::new();
    site.put("fork", mac_fork(&pictures));
    assert_eq!(site.sh("applefs ls -R --readable source").matches(".png").count(), 5000);
}

/// A small picture with every kind of opcode that draws.
fn assortment() -> Vec<u8> {
    let (frame, part) = ([0, 0, 20, 20], [2, 2, 12, 16]);
    let holed = region(&[frame, [4, 4, 8, 8]]);
    let maps = every_storage(5);
    let pict = Pict::extended(frame, 72, 72).op(0x01, &holed).op(0x0C, words(&[1, 1]));
    let pict =
        pict.pen_size(2, 1).line((1, 1), (9, 14)).round_rect(Frame, part, 6).op(0x80, &holed);
    let pict = pict.pen_tile(&maps[1].0).arc(Frame, part, 10, 200);
    let pict = pict.polygon(Paint, &[(1, 1), (15, 4), (6, 18)]);
    let copy = |pict: Pict, n: usize| pict.copy(&maps[n].0, [[0, 0, 3, 5], part], 0, &holed);
    [2, 6, 8, 9, 11].into_iter().fold(pict, copy).resource()
}

#[test]
fn a_picture_that_is_cut_short_anywhere_has_no_view() {
    let whole = assortment();
    let cuts: Vec<_> =
        (0..=whole.len()).map(|len| (b"PICT", len as i16, whole[..len].to_vec())).collect();
    assert_eq!(resources(&cuts).iter().position(Option::is_some), Some(whole.len()));
}

#[test]
fn damage_gives_no_view_or_one_of_the_listed_size() {
    let mut random = Random::new(setting("APPLEFS_SEED", 1).into());
    let icon = every_storage(5)[1].0.colour_icon(&bits("##### #...# #####"));
    for (kind, whole) in [(b"PICT", assortment()), (b"cicn", icon)] {
        let damage = |id| {
            let mut bytes = whole.clone();
            for _ in 0..=random.below(3) {
                let values = [0, 1, 0x7F, 0x80, 0xFF, random.below(256) as u8];
                bytes[random.below(whole.len())] = values[random.below(values.len())];
            }
            (kind, id, bytes)
        };
        // This reads and decodes each view that is listed.
        let drawn = resources(&(0..600).map(damage).collect::<Vec<_>>()).iter().flatten().count();
        assert!((60..540).contains(&drawn), "{drawn}");
    }
}
