//! Icons and their masks.

use forge::quickdraw::{Pixels, Storage};

use super::viewing::{BLACK, BLUE, RED, WHITE, bits, resources};

#[test]
fn each_family_shares_the_mask_of_its_black_and_white_icon() {
    let families = [
        ([b"ICN#", b"icl4", b"icl8"], 32, 32),
        ([b"ics#", b"ics4", b"ics8"], 16, 16),
        ([b"icm#", b"icm4", b"icm8"], 16, 12),
    ];
    for ([pair, four, eight], width, height) in families {
        let len = width * height;
        let seen = resources(&[
            (pair, 1, [vec![0xAA; len / 8], vec![0xF0; len / 8]].concat()),
            (four, 1, vec![0x0F; len / 2]),
            (eight, 1, [35, 210].repeat(len / 2)),
            (eight, 2, [0, 255].repeat(len / 2)),
            (pair, 3, [vec![0xAA; len / 8], vec![0; len / 8]].concat()),
        ]);
        let patterns = ["#.#.____", ".#.#____", "rbrb____", ".#.#.#.#", "#.#.#.#."];
        for (seen, pattern) in seen.into_iter().zip(patterns) {
            assert_eq!(seen.unwrap().sketch(), vec![pattern.repeat(width / 8); height].join(" "));
        }
    }
}

#[test]
fn the_standard_palette_ends_in_four_ramps() {
    let seen = resources(&[(b"ics8", 1, (0..=255).collect())]).remove(0).unwrap().colours();
    assert_eq!(
        [0, 1, 214, 215, 225, 244, 245, 255].map(|index| seen[index]),
        [WHITE, [255, 255, 204], [0, 0, 51], [238, 0, 0], [0, 238, 0], [0, 0, 17], [238; 3], BLACK]
    );
}

#[test]
fn icons_without_a_mask_are_opaque_and_need_their_length() {
    let seen = resources(&[
        (b"ICON", 1, vec![0xF0; 128]),
        (b"SICN", 1, [[0; 32], [255; 32]].concat()),
        (b"ICON", 2, vec![0; 127]),
        (b"SICN", 2, vec![0; 33]),
        (b"icl8", 2, Vec::new()),
    ]);
    let sketches: Vec<_> = seen.iter().flatten().map(|seen| seen.sketch()).collect();
    let column = [vec![".".repeat(16); 16], vec!["#".repeat(16); 16]].concat();
    assert_eq!(sketches, [vec!["####....".repeat(4); 32].join(" "), column.join(" ")]);
}

#[test]
fn a_colour_icon_has_its_own_size_palette_and_mask() {
    for depth in [1, 2, 4, 8] {
        let storage = Storage::Indexed { depth, palette: vec![RED, BLUE] };
        let pixels = Pixels { width: 3, storage, values: vec![0, 1, 0, 1, 1, 0] };
        let icon = pixels.colour_icon(&bits("##. .##"));
        let cut = icon[..icon.len() - 1].to_vec();
        let seen = resources(&[(b"cicn", 1, icon), (b"cicn", 2, cut)]);
        assert_eq!(seen[0].as_ref().unwrap().sketch(), "rb_ _br");
        assert_eq!(seen[1], None);
    }
}
