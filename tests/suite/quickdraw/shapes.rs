//! Lines and shapes in PICT.

use forge::quickdraw::Verb::{Erase, Fill, Frame, Invert, Paint};
use forge::quickdraw::{Pict, Pixels, Rect, Storage, region, words};

use super::viewing::{BLUE, RED, assert_drawn};

const ALL: Rect = [0, 0, 4, 4];

fn blank() -> Pict {
    Pict::version_2(ALL)
}

#[test]
fn lines_include_both_ends_and_hang_from_the_pen() {
    assert_drawn([
        (blank().line((1, 1), (1, 1)), ".... .#.. .... ...."),
        (blank().line((3, 0), (1, 0)), ".### .... .... ...."),
        (blank().line((0, 0), (3, 3)), "#... .#.. ..#. ...#"),
        (blank().line((0, 3), (3, 0)), "...# ..#. .#.. #..."),
        (blank().line((0, 0), (3, 1)), "##.. ..## .... ...."),
        (blank().line((0, 0), (1, 3)), "#... #... .#.. .#.."),
        (blank().pen_size(2, 2).line((0, 0), (2, 2)), "##.. ###. .### ..##"),
        (blank().op(0x22, [0, 0, 0, 3, 0xFD, 0]).op(0x23, [0, 2]), "#### #... #... ...."),
        (blank().line((0, 0), (0, 3)).op(0x21, words(&[3, 2])), "#... #... #... ###."),
    ]);
}

#[test]
fn each_verb_does_its_work() {
    let (black, middle) = (|| blank().rect(Paint, ALL), [1, 1, 3, 3]);
    let grey = [0xAA, 0x55].repeat(4);
    assert_drawn([
        (blank().rect(Frame, ALL), "#### #..# #..# ####"),
        (blank().pen_size(1, 2).rect(Frame, ALL), "#### #### #### ####"),
        (black().rect(Erase, middle), "#### #..# #..# ####"),
        (black().rect(Invert, [0, 0, 1, 4]), ".... #### #### ####"),
        (blank().op(0x0A, &grey).rect(Fill, [0, 1, 2, 4]), "..#. .#.# .... ...."),
        (blank().colour(RED).rect(Paint, ALL).colour(BLUE).op(0x38, []), "bbbb brrb brrb bbbb"),
        (black().op(0x0E, words(&[0, 30])).rect(Paint, middle), "#### #..# #..# ####"),
        (black().op(0x08, words(&[10])).rect(Frame, ALL), ".... .##. .##. ...."),
        (blank().rect(Frame, ALL).op(0x08, words(&[23])).rect(Paint, ALL), "#### #..# #..# ####"),
        (blank().rect(Paint, middle).pen_size(0, 0).rect(Frame, ALL), ".... .##. .##. ...."),
    ]);
}

#[test]
fn curves_polygons_and_regions_cover_their_pixels() {
    let big = [0, 0, 6, 6];
    let corner = region(&[big, [0, 3, 3, 6]]);
    let steps = [(0, 0), (2, 0), (2, 2), (4, 2), (4, 4), (0, 4)];
    assert_drawn([
        (blank().oval(Paint, ALL), ".##. #### #### .##."),
        (Pict::version_1(big).oval(Frame, big), ".####. ##..## #....# #....# ##..## .####."),
        (
            Pict::version_1([0, 0, 4, 6]).round_rect(Paint, [0, 0, 4, 6], 4),
            ".####. ###### ###### .####.",
        ),
        (blank().arc(Paint, ALL, 0, 90), "..#. ..## .... ...."),
        (blank().arc(Paint, ALL, 0, -270), ".#.. ##.. #### .##."),
        (blank().arc(Frame, ALL, 90, 180), ".... .... #..# .##."),
        (blank().polygon(Paint, &steps), "##.. ##.. #### ####"),
        (blank().polygon(Frame, &[(0, 0), (3, 0), (3, 3)]), "#### ...# ...# ...#"),
        (Pict::version_1(big).op(0x81, &corner), "###... ###... ###... ###### ###### ######"),
        (Pict::version_1(big).op(0x80, &corner), "###... #.#... #.#... #.#### #....# ######"),
    ]);
}

#[test]
fn colour_patterns_ignore_the_foreground() {
    let storage = Storage::Indexed { depth: 2, palette: vec![RED, BLUE] };
    let tile = Pixels { width: 2, storage, values: vec![0, 1, 1, 1] };
    let dithered = [words(&[2]), vec![0; 8], words(&[0, 0, -1])].concat();
    assert_drawn([
        (blank().colour(RED).pen_tile(&tile).rect(Paint, ALL), "rbrb bbbb rbrb bbbb"),
        (blank().colour(RED).op(0x14, dithered).rect(Fill, ALL), "bbbb bbbb bbbb bbbb"),
    ]);
}
