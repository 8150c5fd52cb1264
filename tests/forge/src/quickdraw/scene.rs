//! A picture and an icon for the demo.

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

/// A golden bell, as an `ICN#` and an `icl4`.
pub fn bell() -> (Vec<u8>, Vec<u8>) {
    let [white, yellow, orange, black] = [0, 1, 2, 15];
    let is_inside = |at: i32| {
        let (x, y) = ((at % 32) as f32 - 15.5, (at / 32) as f32);
        let half_width = match y {
            1.0..4.0 | 27.0..30.0 => 2.0,
            4.0..12.0 => (72.0 - (12.0 - y).powi(2)).sqrt(),
            12.0..27.0 => 8.5 + (y - 12.0).powi(3) / 450.0,
            _ => 0.0,
        };
        x.abs() < half_width
    };
    let is_edge = |at| is_inside(at) && ![-32, -1, 1, 32].iter().all(|step| is_inside(at + step));
    let colour = |at| match at % 32 {
        _ if !is_inside(at) => white,
        _ if is_edge(at) => black,
        20.. => orange,
        _ => yellow,
    };
    let bits = |is_set: &dyn Fn(i32) -> bool| -> Vec<u8> {
        let byte = |first| (first..first + 8).fold(0, |byte, at| byte << 1 | u8::from(is_set(at)));
        (0..1024).step_by(8).map(byte).collect()
    };
    let colours = (0..1024).step_by(2).map(|at| colour(at) << 4 | colour(at + 1));
    ([bits(&is_edge), bits(&is_inside)].concat(), colours.collect())
}
