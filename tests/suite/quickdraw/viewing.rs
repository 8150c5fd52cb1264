//! Looking at pictures through a mount.

use std::io::Cursor;

use forge::applesingle::single;
use forge::quickdraw::{Pict, Pixels, Rgb, Storage};
use forge::resources::mac_fork;

use crate::support::{Folder, Site};

pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [255; 3];
pub const RED: Rgb = [255, 0, 0];
pub const BLUE: Rgb = [0, 0, 255];

#[derive(Debug, PartialEq)]
pub struct Seen {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Seen {
    /// The view at `path`, if there is one. Its size must be the one that was listed.
    #[track_caller]
    pub fn at(folder: &Folder, path: &str) -> Option<Self> {
        let listed = folder.has(path).then(|| folder.stat(path).len())?;
        let file = folder.read(path);
        assert_eq!(file.len() as u64, listed, "{path}");
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut samples).unwrap();
        let rgba = |pixel: &[u8]| [0, 1, 2, 3].map(|n| pixel.get(n).copied().unwrap_or(255));
        let pixels = samples.chunks(info.color_type.samples()).map(rgba).collect();
        Some(Self { width: info.width as usize, pixels })
    }

    pub fn colours(&self) -> Vec<Rgb> {
        self.pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect()
    }

    /// A word for each row, with a character for each pixel.
    pub fn sketch(&self) -> String {
        let letter = |&[red, green, blue, alpha]: &[u8; 4]| match [red, green, blue] {
            _ if alpha == 0 => '_',
            BLACK => '#',
            WHITE => '.',
            RED => 'r',
            BLUE => 'b',
            _ => '?',
        };
        let rows = self.pixels.chunks(self.width).map(|row| row.iter().map(letter).collect());
        rows.collect::<Vec<String>>().join(" ")
    }
}

/// The bitmap of a sketch.
pub fn bits(sketch: &str) -> Pixels {
    let values = sketch.chars().filter(|&c| c != ' ').map(|c| u32::from(c == '#')).collect();
    Pixels { width: sketch.split(' ').next().unwrap().len(), storage: Storage::Bits, values }
}

/// The view of each resource, given by its type, ID and bytes.
pub fn resources(resources: &[(&[u8; 4], i16, Vec<u8>)]) -> Vec<Option<Seen>> {
    let entries: Vec<_> =
        resources.iter().map(|(kind, id, bytes)| (*kind, *id, &b""[..], &bytes[..])).collect();
    let site = Site::new();
    site.put("a.as", single().name("A").resource(mac_fork(&entries)).bytes());
    let mount = site.mount("--readable");
    let view = |(kind, id, bytes): &(&[u8; 4], i16, Vec<u8>)| {
        let path = format!("a.as/A.resources/{}/{id}", String::from_utf8_lossy(*kind));
        assert_eq!(mount.read(&path), *bytes);
        Seen::at(&mount, &format!("{path}.png"))
    };
    resources.iter().map(view).collect()
}

/// The view of each file, given by its type and data fork.
pub fn files(files: &[(&[u8; 4], Vec<u8>)]) -> Vec<Option<Seen>> {
    let site = Site::new();
    for (n, (kind, data)) in files.iter().enumerate() {
        let codes = [**kind, *b"ttxt"].concat().try_into().unwrap();
        site.put(format!("{n}.as"), single().name("A").mac_type(&codes).data(data).bytes());
    }
    let mount = site.mount("--readable");
    (0..files.len()).map(|n| Seen::at(&mount, &format!("{n}.as/A.png"))).collect()
}

pub fn pictures(pictures: impl IntoIterator<Item = Pict>) -> Vec<Option<Seen>> {
    let numbered = pictures.into_iter().zip(0..).map(|(pict, id)| (b"PICT", id, pict.resource()));
    resources(&numbered.collect::<Vec<_>>())
}

/// Asserts each picture's sketch, where "none" is no view.
#[track_caller]
pub fn assert_drawn<const N: usize>(cases: [(Pict, &str); N]) {
    let (picts, wanted): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    for (n, (seen, wanted)) in pictures(picts).into_iter().zip(wanted).enumerate() {
        assert_eq!(seen.map_or("none".into(), |seen| seen.sketch()), wanted, "case {n}");
    }
}
