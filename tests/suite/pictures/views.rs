//! Putting pictures and sounds in SOURCE, and reading their views.

use std::io::Cursor;

use forge::applesingle::single;
use forge::resources::mac_fork;

use crate::support::{Mount, Site};

/// A name, a ProDOS type and aux type, and a data fork.
pub type File<'a> = (&'a str, u16, u32, Vec<u8>);

pub struct Views {
    pub mount: Mount,
    _site: Site,
}

impl Views {
    fn of(site: Site) -> Self {
        Self { mount: site.mount("--readable --layout files"), _site: site }
    }

    pub fn of_files(files: &[File<'_>]) -> Self {
        let site = Site::new();
        for (name, file_type, aux_type, data) in files {
            let wrapper = single().name(name).prodos_type(*file_type, *aux_type).data(data);
            site.put(format!("{name}.as"), wrapper.bytes());
        }
        Self::of(site)
    }

    /// Each gets its place as its ID.
    pub fn of_sounds(sounds: &[Vec<u8>]) -> Self {
        let resources: Vec<_> =
            (0..).zip(sounds).map(|(id, sound)| (b"snd ", id, &b""[..], &sound[..])).collect();
        let site = Site::new();
        site.put("S.as", single().name("S").data("").resource(mac_fork(&resources)).bytes());
        Self::of(site)
    }

    /// The view, if it is there. It must be as long as it was said to be before it was read.
    #[track_caller]
    fn read(&self, original: &str, suffix: &str) -> Option<Vec<u8>> {
        assert!(self.mount.has(original), "{original} is not in {:?}", self.mount.files());
        let path = format!("{original}{suffix}");
        self.mount.has(&path).then(|| {
            let len = self.mount.stat(&path).len();
            let bytes = self.mount.read(&path);
            assert_eq!(bytes.len() as u64, len, "{path}");
            bytes
        })
    }

    #[track_caller]
    pub fn picture(&self, name: &str) -> Option<Picture> {
        self.read(&format!("{name}.as/{name}"), ".png").map(Picture::decode)
    }

    #[track_caller]
    pub fn wav(&self, id: usize) -> Option<Vec<u8>> {
        self.read(&format!("S.as/S.resources/snd/{id}"), ".wav")
    }
}

#[derive(PartialEq)]
pub struct Picture {
    pub size: (usize, usize),
    rgb: Vec<u8>,
}

impl Picture {
    fn decode(file: Vec<u8>) -> Self {
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut rgb).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgb);
        Self { size: (frame.width as usize, frame.height as usize), rgb }
    }

    /// A colour in the IIgs's form, `$0RGB`.
    #[track_caller]
    pub fn at(&self, x: usize, y: usize) -> u16 {
        self.rgb[3 * (y * self.size.0 + x)..][..3].iter().fold(0, |colour, &level| {
            assert_eq!(level % 0x11, 0);
            colour << 4 | u16::from(level / 0x11)
        })
    }

    /// Asserts the size and every pixel.
    #[track_caller]
    pub fn assert_is(&self, size: (usize, usize), colour_at: impl Fn(usize, usize) -> u16) {
        assert_eq!(self.size, size);
        for (x, y) in (0..size.1).flat_map(|y| (0..size.0).map(move |x| (x, y))) {
            assert_eq!(self.at(x, y), colour_at(x, y), "at {x}, {y}");
        }
    }
}
