//! Files and resources that have views.

use forge::documents::samples;
use forge::pictures::iigs::{SuperHires, pack_bytes};
use forge::pictures::{art, sound};
use forge::quickdraw::{self, Pict, Pixels, Storage, macpaint};
use forge::resources::{iigs_fork, mac_fork};

use crate::input::{Seed, two_forks};

/// The places of some names in the targets' list.
const PLAIN: u8 = 0;
const SOURCE: u8 = 1;
const PACKED_BROOKS: u8 = 3;

fn file(name: u8, aux_type: u16, data: &[u8], resource: &[u8]) -> Vec<u8> {
    [&[name][..], &aux_type.to_be_bytes(), &two_forks(data, resource)].concat()
}

/// `kind` is the place of its type in the target's list.
fn resource(kind: u8, bytes: &[u8], namesake: &[u8]) -> Vec<u8> {
    [vec![kind], two_forks(bytes, namesake)].concat()
}

fn documents() -> impl Iterator<Item = Seed> {
    samples().into_iter().map(|(name, document)| {
        let target = match document.file_type {
            0xFC => "applesoft",
            0xFA => "integer_basic",
            0x03 => "pascal_text",
            0x50 => "teach",
            0x1A => "word_processor",
            0x19 => "database",
            0x1B => "spreadsheet",
            _ if document.resource.is_empty() => "text",
            _ => "mac_text",
        };
        let name = if name.ends_with(".S") { SOURCE } else { PLAIN };
        (target, file(name, document.aux_type as u16, &document.data, &document.resource))
    })
}

pub fn seeds() -> Vec<Seed> {
    let picture = |aux_type, data: &[u8]| file(PLAIN, aux_type, data, b"");
    let stripes =
        |palettes| SuperHires::new((320, 200), vec![[0x0F80; 16]; palettes], |_, y| y as u8 % 16);
    let pixels = |storage| Pixels { width: 16, storage, values: [0, 1, 1, 1].repeat(16) };
    let indexed = pixels(Storage::Indexed { depth: 4, palette: vec![[0; 3], [255, 0, 0]] });
    let direct = pixels(Storage::Direct { depth: 32, pack_type: 4, components: 3 });
    let (frame, bits) = ([0, 0, 4, 16], pixels(Storage::Bits));
    let beep = sound::standard(sound::RATE_22K, &[0, 128, 255]);
    let chord = sound::extended(sound::RATE_22K, 2, 16, &[7; 16]);

    let mut seeds = vec![
        ("screen", picture(0x2000, &art::planet())),
        ("screen", picture(0x2000, &art::balloon())),
        ("screen", file(PACKED_BROOKS, 0, &stripes(200).packed_brooks(), b"")),
        ("packed_screen", picture(0x4000, &pack_bytes(&art::planet()))),
        ("packed_screen", picture(0x4001, &pack_bytes(&art::balloon()))),
        ("super_hires", picture(0, &stripes(1).screen())),
        ("super_hires", picture(2, &stripes(200).brooks())),
        ("packed_super_hires", picture(0, &stripes(1).paintworks())),
        ("packed_super_hires", picture(1, &pack_bytes(&stripes(1).screen()))),
        ("packed_super_hires", picture(2, &stripes(1).preferred(0, 320))),
        ("print_shop", picture(0xC323, &art::sailboat())),
        ("macpaint", picture(0, &macpaint(&[0xAA; 72 * 720]))),
        ("pict", picture(0, &quickdraw::sunset().file())),
        ("pict", picture(0, &Pict::version_1(frame).pixels(&bits).file())),
        ("pict", picture(0, &Pict::version_2(frame).pixels(&indexed).pixels(&direct).file())),
        ("resource_fork", mac_fork(&[(b"STR ", 1, b"Name", b"\x02Hi"), (b"snd ", 2, b"", &beep)])),
        ("resource_fork", iigs_fork(&[(0x8006, 1, b"Name", b"\x02Hi")])),
        ("strings", resource(0, b"\0\x02\x01A\x01B", b"")),
        ("icon", resource(0, &[0x5A; 512], &[0xF0; 256])),
        ("colour_icon", resource(0, &indexed.colour_icon(&bits), b"")),
        ("sound", resource(0, &sound::format_1(&beep), b"")),
        ("sound", resource(0, &sound::format_1(&chord), b"")),
    ];
    seeds.extend(documents());
    seeds
}
