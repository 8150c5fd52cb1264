//! However a file is damaged, its view is absent, or can be read and has the size that was listed.

use forge::Random;
use forge::pictures::art;
use forge::pictures::iigs::pack_bytes;
use forge::pictures::sound::{RATE_22K, compressed, extended, format_1, format_2, standard};

use super::super_hires::stripes;
use super::views::Views;
use crate::support::setting;

/// Copies of `bytes` that are cut short, or changed in a few places, most of them near the start.
fn damaged(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Random::new(u64::from(setting("APPLEFS_SEED", 1)) + bytes.len() as u64);
    (0..setting("APPLEFS_CASES", 16)).map(move |_| {
        let mut bytes = bytes.to_vec();
        for _ in 0..=random.below(3) {
            let reach = [32, 100, usize::MAX][random.below(3)].min(bytes.len());
            let value = [0, 0xFF, random.below(256) as u8][random.below(3)];
            bytes[random.below(reach)] = value;
        }
        if random.below(5) == 0 {
            bytes.truncate(random.below(bytes.len()));
        }
        bytes
    })
}

#[test]
fn damaged_pictures() {
    let originals = [
        ("", 0x06, 0x2000, art::planet()),
        ("", 0x08, 0x4001, pack_bytes(&art::balloon())),
        ("", 0xF8, 0xC323, art::sailboat()),
        ("", 0xC0, 0, stripes((320, 200), 1).paintworks()),
        ("", 0xC0, 1, pack_bytes(&art::sunset())),
        ("", 0xC0, 2, stripes((23, 5), 1).preferred(0, 23)),
        ("", 0xC0, 2, stripes((40, 17), 17).preferred(0, 40)),
        (".3201", 0x06, 0, stripes((320, 200), 200).packed_brooks()),
    ];
    let mut shown = Vec::new();
    for (suffix, file_type, aux_type, bytes) in originals {
        let copies: Vec<_> = damaged(&bytes)
            .enumerate()
            .map(|(n, bytes)| (format!("P{n}{suffix}"), bytes))
            .collect();
        let files: Vec<_> = copies
            .iter()
            .map(|(name, bytes)| (&**name, file_type, aux_type, bytes.clone()))
            .collect();
        let views = Views::of_files(&files);
        shown.extend(copies.iter().map(|(name, _)| views.picture(name).is_some()));
    }
    assert!(shown.contains(&true) && shown.contains(&false));
}

#[test]
fn damaged_sounds() {
    let originals = [
        format_1(&standard(RATE_22K, &[7; 9])),
        format_2(14, &standard(RATE_22K, &[7; 300])),
        format_1(&extended(RATE_22K, 2, 16, &[7; 40])),
        format_1(&compressed(-1, b"twos", 8, &[7; 41])),
    ];
    let mut shown = Vec::new();
    for original in originals {
        let sounds: Vec<_> = damaged(&original).collect();
        let views = Views::of_sounds(&sounds);
        shown.extend((0..sounds.len()).map(|id| views.wav(id).is_some()));
    }
    assert!(shown.contains(&true) && shown.contains(&false));
}
