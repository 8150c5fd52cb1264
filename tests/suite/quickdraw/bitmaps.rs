//! Pixels in PICT and MacPaint.

use forge::Random;
use forge::quickdraw::Verb::Paint;
use forge::quickdraw::{Pict, Pixels, Rgb, Storage, macpaint, region, sunset, words};

use super::viewing::{BLACK, BLUE, RED, WHITE, assert_drawn, bits, files, pictures};

/// Three rows of runs and noise in every storage, each with the colours that it holds.
pub fn every_storage(width: usize) -> Vec<(Pixels, Vec<Rgb>)> {
    let mut random = Random::new(width as u64);
    let entry = |value: u32| [value as u8, !value as u8, 7];
    let indexed =
        |depth| (depth, Storage::Indexed { depth, palette: (0..1 << depth).map(entry).collect() });
    let direct = |(depth, pack_type, components)| {
        (if depth == 16 { 15 } else { 24 }, Storage::Direct { depth, pack_type, components })
    };
    let packings =
        [(16, 0, 3), (16, 1, 3), (16, 3, 3), (32, 1, 3), (32, 2, 3), (32, 4, 3), (32, 4, 4)];
    let storages = [1, 2, 4, 8].map(indexed).into_iter().chain(packings.map(direct));
    let fill = |(value_bits, storage): (usize, Storage)| {
        let mut values = Vec::new();
        while values.len() < 3 * width {
            values.extend([random.below(1 << value_bits) as u32].repeat(1 + random.below(5)));
        }
        values.truncate(3 * width);
        let colour = |&value: &u32| match storage {
            Storage::Bits => [WHITE, BLACK][value as usize],
            Storage::Indexed { .. } => entry(value),
            Storage::Direct { depth: 16, .. } => {
                [10, 5, 0].map(|shift| ((value >> shift & 31) * 33 / 4) as u8)
            }
            Storage::Direct { .. } => [16, 8, 0].map(|shift| (value >> shift) as u8),
        };
        let colours = values.iter().map(colour).collect();
        (Pixels { width, storage, values }, colours)
    };
    storages.chain([(1, Storage::Bits)]).map(fill).collect()
}

#[test]
fn every_depth_and_packing_gives_its_pixels() {
    // Rows too short to pack, and rows on each side of where their length takes two bytes.
    let cases = [1, 3, 61, 250, 251, 2100].into_iter().flat_map(every_storage);
    let (maps, wanted): (Vec<_>, Vec<_>) = cases.unzip();
    let picts = maps.iter().map(|map| Pict::version_2([0, 0, 3, map.width as i16]).pixels(map));
    for ((seen, wanted), map) in pictures(picts).into_iter().zip(wanted).zip(&maps) {
        assert!(seen.unwrap().colours() == wanted, "{} wide, {:?}", map.width, map.storage);
    }
}

#[test]
fn pixels_are_placed_cropped_scaled_and_masked() {
    let (check, all) = (bits("#. .#"), [0, 0, 2, 2]);
    let (solid, wide) = (bits("#### ####"), [0, 0, 2, 4]);
    let blank = || Pict::version_1(wide);
    let bands =
        blank().pixels(&bits("##..")).copy(&bits(".###"), [[0, 0, 1, 4], [1, 0, 2, 4]], 0, &[]);
    let notched = region(&[wide, [1, 1, 2, 3]]);
    let storage = Storage::Indexed { depth: 8, palette: vec![[10; 3], [30; 3]] };
    assert_drawn([
        (bands, "##.. .###"),
        (
            Pict::version_1([-5, 10, -3, 13]).copy(&check, [all, [-5, 11, -3, 13]], 0, &[]),
            ".#. ..#",
        ),
        (Pict::version_1([0, 1, 1, 3]).pixels(&bits("#.## ####")), ".#"),
        (blank().copy(&check, [[0, 1, 2, 2], [0, 0, 2, 1]], 0, &[]), ".... #..."),
        (blank().copy(&check, [all, wide], 0, &[]), "##.. ..##"),
        (
            Pict::version_1([0, 0, 1, 2]).copy(&bits(".... ...#"), [wide, [0, 0, 1, 2]], 0, &[]),
            ".#",
        ),
        (blank().copy(&solid, [wide, wide], 0, &notched), "#### #..#"),
        (blank().op(0x01, &notched).pixels(&solid), "#### #..#"),
        (blank().op(0x0C, words(&[-2, 0])).pixels(&check), "..#. ...#"),
        (Pict::extended(wide, 144, 144).pixels(&check), "#... .#.."),
        (Pict::extended(all, 144, 72).pixels(&check), "#. #. .# .#"),
    ]);
    let greys = Pixels { width: 2, storage, values: vec![0, 1, 1, 0] };
    let shrunk =
        pictures([Pict::version_2([0, 0, 1, 1]).copy(&greys, [all, [0, 0, 1, 1]], 0, &[])]);
    assert_eq!(shrunk[0].as_ref().unwrap().colours(), [[20; 3]]);
}

#[test]
fn a_bitmap_takes_the_ports_colours_in_each_mode() {
    let all = [0, 0, 1, 4];
    let over = |mode| {
        let beneath = Pict::version_2(all).pixels(&bits("##.."));
        let coloured = beneath.colour(RED).op(0x1B, BLUE.map(|level| [level; 2]).concat());
        coloured.copy(&bits("#.#."), [all, all], mode, &[])
    };
    assert_drawn([
        (over(0), "rbrb"),
        (over(1), "r#r."),
        (over(2), ".##."),
        (over(3), "b#b."),
        (over(4), "brbr"),
        (over(5), "#r.r"),
        (over(6), "#..#"),
        (over(7), "#b.b"),
        (over(36), "r#r."),
        (over(64), "rbrb"),
    ]);
}

#[test]
fn arithmetic_modes_mix_each_component() {
    let all = [0, 0, 1, 1];
    let storage = Storage::Direct { depth: 32, pack_type: 1, components: 3 };
    let pixel = Pixels { width: 1, storage, values: vec![u32::from_be_bytes([0, 200, 20, 0])] };
    let cases = [
        (32, [150, 60, 50]),
        (33, [128, 120, 100]),
        (34, [44, 120, 100]),
        (35, [128, 128, 128]),
        (37, [200, 100, 100]),
        (38, [156, 80, 100]),
        (39, [100, 20, 0]),
    ];
    let beneath = Pict::version_2(all).colour([100; 3]).rect(Paint, all).op(0x1F, [128; 6]);
    let seen = pictures(cases.map(|(mode, _)| beneath.clone().copy(&pixel, [all, all], mode, &[])));
    for (seen, (mode, wanted)) in seen.into_iter().zip(cases) {
        assert_eq!(seen.unwrap().colours(), [wanted], "mode {mode}");
    }
}

#[test]
fn a_pict_file_is_drawn_with_or_without_its_header_and_padding() {
    let seen = files(&[
        (b"PICT", sunset().file()),
        (b"PICT", sunset().resource()),
        (b"PICT", [forge::noise(1, 512), sunset().resource(), vec![0x1A; 100]].concat()),
        (b"BINA", sunset().file()),
    ]);
    let first = seen[0].as_ref().unwrap();
    assert_eq!((first.width, first.colours()[120 * 400 + 235]), (400, [255, 240, 180]));
    assert!(seen[1] == seen[0] && seen[2] == seen[0] && seen[3].is_none());
}

#[test]
fn macpaint_is_drawn_only_if_it_is_a_whole_page() {
    let page = forge::mixture(3, 72 * 720);
    let file = macpaint(&page);
    let mut seen = files(&[
        (b"PNTG", file.clone()),
        (b"PNTG", [b"junk", &file[4..], &[0; 3000]].concat()),
        (b"PNTG", file[..file.len() - 1].to_vec()),
        (b"PNTG", forge::noise(1, 60_000)),
        (b"BINA", file),
    ]);
    let colour = |at: usize| [WHITE, BLACK][usize::from(page[at / 8] >> (7 - at % 8) & 1)];
    assert!(seen[1] == seen[0] && seen[2..].iter().all(Option::is_none));
    let first = seen.remove(0).unwrap();
    assert!(first.width == 576 && first.colours().into_iter().eq((0..576 * 720).map(colour)));
}
