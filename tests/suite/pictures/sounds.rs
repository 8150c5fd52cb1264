//! `snd` resources.

use forge::pictures::sound::{RATE_22K, compressed, extended, format_1, format_2, standard};

use super::views::Views;

const SAMPLES: &[u8] = &[1, 2, 3, 4, 5, 6, 7, 8];
const SWAPPED: &[u8] = &[2, 1, 4, 3, 6, 5, 8, 7];

fn wav(channels: u32, bits: u32, rate: u32, samples: &[u8]) -> Vec<u8> {
    let (len, frame_len) = (samples.len() as u32, channels * bits / 8);
    let format = [16, channels << 16 | 1, rate, rate * frame_len, bits << 16 | frame_len];
    [
        &b"RIFF"[..],
        &(36 + len + len % 2).to_le_bytes(),
        b"WAVEfmt ",
        &format.map(u32::to_le_bytes).concat(),
        b"data",
        &len.to_le_bytes(),
        samples,
        &vec![0; samples.len() % 2],
    ]
    .concat()
}

#[test]
fn plain_samples_are_kept_exactly() {
    let mono = standard(RATE_22K, SAMPLES);
    let (sounds, wanted): (Vec<_>, Vec<_>) = [
        (format_1(&mono), wav(1, 8, 22_255, SAMPLES)),
        (format_1(&[&mono[..], b"more"].concat()), wav(1, 8, 22_255, SAMPLES)),
        (format_2(14, &mono), wav(1, 8, 22_255, SAMPLES)),
        (format_2(20, &mono), wav(1, 8, 22_255, SAMPLES)),
        (format_1(&standard(0x2B77_45D1, b"odd")), wav(1, 8, 11_127, b"odd")),
        (format_1(&extended(8000 << 16, 2, 8, SAMPLES)), wav(2, 8, 8000, SAMPLES)),
        (format_1(&extended(RATE_22K, 1, 16, SAMPLES)), wav(1, 16, 22_255, SWAPPED)),
        (format_1(&extended(44_100 << 16, 2, 16, SAMPLES)), wav(2, 16, 44_100, SWAPPED)),
        (format_1(&compressed(-1, b"twos", 16, SAMPLES)), wav(1, 16, 22_255, SWAPPED)),
        (format_1(&compressed(-1, b"sowt", 16, SAMPLES)), wav(1, 16, 22_255, SAMPLES)),
        (format_1(&compressed(-1, b"twos", 8, &[0, 0xFF])), wav(1, 8, 22_255, &[0x80, 0x7F])),
    ]
    .into_iter()
    .unzip();
    let views = Views::of_sounds(&sounds);
    for (id, wanted) in wanted.into_iter().enumerate() {
        assert_eq!(views.wav(id), Some(wanted), "{id}");
    }
}

#[test]
fn other_sounds_have_no_view() {
    let mut too_long = extended(RATE_22K, 2, 16, SAMPLES);
    forge::put(&mut too_long, 22, &[0x40, 0, 0, 1]);
    let sounds = [
        format_1(&compressed(3, &[0; 4], 8, SAMPLES)),
        format_1(&compressed(4, &[0; 4], 8, SAMPLES)),
        format_1(&compressed(-1, b"ima4", 16, SAMPLES)),
        format_1(&standard(RATE_22K, SAMPLES)[..29]),
        format_1(&standard(RATE_22K, &[])),
        format_1(&standard(0, SAMPLES)),
        format_1(&too_long),
        // A note for the square-wave synthesizer.
        vec![0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0, 40, 7, 208, 0, 0, 0, 60],
        Vec::new(),
    ];
    let views = Views::of_sounds(&sounds);
    for id in 0..sounds.len() {
        assert_eq!(views.wav(id), None, "{id}");
    }
}
