//! A picture for the demo.

use super::pict::Pict;
use super::pict::Verb::{Frame, Paint};
use super::pixels::{Pixels, Rgb, Storage};
use crate::Random;

const WIDTH: i16 = 400;
const HEIGHT: i16 = 300;
const HORIZON: i16 = 200;

/// A sailing boat on a mountain lake.
pub fn sunset() -> Pict {
    const SUN: Rgb = [255, 240, 180];
    const DARK: Rgb = [28, 16, 52];
    let mut random = Random::new(1984);
    let mut below = |bound: i16| random.below(bound as usize) as i16;

    let mut pict = Pict::version_2([0, 0, HEIGHT, WIDTH]);
    let sky = [[30, 24, 88], [110, 48, 130], [230, 90, 110], [255, 170, 90], [255, 220, 130]];
    pict = gradient(pict, 0, HORIZON, &sky).colour(SUN);
    for _ in 0..40 {
        let star = (below(WIDTH), below(60));
        pict = pict.line(star, star);
    }
    pict = pict.oval(Paint, [100, 190, 190, 280]);

    let far = [(0, 140), (45, 105), (80, 135), (120, 115), (225, 190), (310, 150), (400, 115)];
    let near = [(0, 165), (60, 145), (170, 200), (290, 200), (355, 160), (400, 175)];
    for (colour, ridge) in [([130, 60, 120], &far[..]), ([70, 36, 96], &near)] {
        let corners = [&[(0, HORIZON)], ridge, &[(WIDTH, HORIZON)]].concat();
        pict = pict.colour(colour).polygon(Paint, &corners);
    }

    pict = gradient(pict, HORIZON, HEIGHT, &[[220, 110, 110], [90, 50, 130], [24, 24, 80]]);
    pict = pict.colour(SUN).pen_size(1, 2);
    for y in (HORIZON + 3..HEIGHT - 20).step_by(6) {
        let (middle, reach) = (227 + below(16), (HEIGHT - y) / 3 + below(10));
        pict = pict.line((middle - reach, y), (middle + reach, y));
    }

    pict = pict.polygon(Paint, &[(104, 168), (104, 242), (62, 242)]);
    pict = pict.colour([255, 190, 150]).polygon(Paint, &[(108, 182), (136, 242), (108, 242)]);
    pict = pict.colour(DARK).pen_size(2, 2).line((105, 164), (105, 247));
    pict = pict.arc(Paint, [232, 58, 262, 144], 90, 180);
    for (x, y) in [(300, 80), (325, 66), (338, 90)] {
        pict = pict.arc(Frame, [y, x - 14, y + 12, x + 1], -30, 120);
        pict = pict.arc(Frame, [y, x - 1, y + 12, x + 14], 30, -120);
    }
    pict
}

/// A column of pixels, stretched across the picture.
fn gradient(pict: Pict, top: i16, bottom: i16, stops: &[Rgb]) -> Pict {
    const STEPS: u32 = 16;
    let between = |pair: &[Rgb], step: u32| {
        let mix = |n: usize| u32::from(pair[0][n]) * (STEPS - step) + u32::from(pair[1][n]) * step;
        (0..3).fold(0, |value, n| (value << 8) | (mix(n) / STEPS))
    };
    let values = stops.windows(2).flat_map(|pair| (0..STEPS).map(move |n| between(pair, n)));
    let storage = Storage::Direct { depth: 32, pack_type: 1, components: 3 };
    let column = Pixels { width: 1, storage, values: values.collect() };
    let rects = [[0, 0, column.height() as i16, 1], [top, 0, bottom, WIDTH]];
    // Any foreground colour but black would tint the copy.
    pict.colour([0; 3]).copy(&column, rects, 0, &[])
}
