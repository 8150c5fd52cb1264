//! Whether a view is like another tool's conversion, in the ways that they can fairly be compared.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

/// It is given the view, and then the other tool's file.
pub type Likeness = fn(&[u8], &[u8]) -> Result<(), String>;

type Pixel = [u8; 4];

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(complaint()) }
}

fn same_characters(ours: &str, theirs: &str) -> Result<(), String> {
    let same = ours.chars().zip(theirs.chars()).take_while(|(a, b)| a == b).count();
    let near = |text: &str| text.chars().skip(same.saturating_sub(20)).take(50).collect::<String>();
    require(ours == theirs, || format!("it has {:?} for {:?}", near(ours), near(theirs)))
}

fn utf8(bytes: &[u8]) -> Result<&str, String> {
    str::from_utf8(bytes).map_err(|error| error.to_string())
}

/// Exactly, but for a last newline.
pub fn text(ours: &[u8], theirs: &[u8]) -> Result<(), String> {
    let (ours, theirs) = (utf8(ours)?, utf8(theirs)?);
    let is_longer = |a: &str, b| a.strip_suffix('\n') == Some(b);
    if is_longer(ours, theirs) || is_longer(theirs, ours) {
        return Ok(());
    }
    same_characters(ours, theirs)
}

/// Without spaces, control characters and their pictures.
pub fn words(ours: &[u8], theirs: &[u8]) -> Result<(), String> {
    let is_left_out = |c: char| c.is_whitespace() || c.is_control() || ('␀'..='␡').contains(&c);
    same_characters(&utf8(ours)?.replace(is_left_out, ""), &utf8(theirs)?.replace(is_left_out, ""))
}

struct Picture {
    width: usize,
    height: usize,
    pixels: Vec<Pixel>,
}

impl Picture {
    fn decode(png: &[u8]) -> Result<Self, String> {
        let mut decoder = png::Decoder::new(Cursor::new(png));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(|error| error.to_string())?;
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).map_err(|error| error.to_string())?;
        let pixel = |samples: &[u8]| match *samples {
            [_, 0] | [_, _, _, 0] => [0; 4],
            [grey] => [grey, grey, grey, 255],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            _ => samples.try_into().unwrap(),
        };
        let pixels = bytes.chunks(frame.color_type.samples()).map(pixel).collect();
        Ok(Self { width: frame.width as usize, height: frame.height as usize, pixels })
    }

    /// Its pixels, were it this size.
    fn stretched(&self, width: usize, height: usize) -> impl Iterator<Item = Pixel> {
        (0..width * height).map(move |place| {
            let (x, y) = (place % width * self.width / width, place / width * self.height / height);
            self.pixels[y * self.width + x]
        })
    }

    /// The brightness of each of 35 by 24 blocks, less their mean.
    fn shrunk(&self) -> Vec<f64> {
        let mut blocks = vec![0.0; 35 * 24];
        for (place, [red, green, blue, _]) in self.pixels.iter().enumerate() {
            let (x, y) = (place % self.width, place / self.width);
            blocks[y * 24 / self.height * 35 + x * 35 / self.width] +=
                0.299 * f64::from(*red) + 0.587 * f64::from(*green) + 0.114 * f64::from(*blue);
        }
        let mean = blocks.iter().sum::<f64>() / blocks.len() as f64;
        blocks.iter().map(|block| block - mean).collect()
    }
}

/// Ours and theirs side by side, up to a whole-number scale on each axis.
fn pairs(ours: &[u8], theirs: &[u8]) -> Result<Vec<(Pixel, Pixel)>, String> {
    let (ours, theirs) = (Picture::decode(ours)?, Picture::decode(theirs)?);
    let (width, height) = (ours.width.max(theirs.width), ours.height.max(theirs.height));
    let divides = |it: &Picture| width.is_multiple_of(it.width) && height.is_multiple_of(it.height);
    require(divides(&ours) && divides(&theirs), || {
        format!("it is {}×{}, not {}×{}", ours.width, ours.height, theirs.width, theirs.height)
    })?;
    Ok(ours.stretched(width, height).zip(theirs.stretched(width, height)).collect())
}

fn all_alike(
    pairs: &[(Pixel, Pixel)],
    mut is_alike: impl FnMut(Pixel, Pixel) -> bool,
) -> Result<(), String> {
    let unlike: Vec<_> = pairs.iter().filter(|(ours, theirs)| !is_alike(*ours, *theirs)).collect();
    require(unlike.is_empty(), || {
        format!("{} of {} pixels differ, such as {:?}", unlike.len(), pairs.len(), unlike[0])
    })
}

pub fn pixels(ours: &[u8], theirs: &[u8]) -> Result<(), String> {
    all_alike(&pairs(ours, theirs)?, |ours, theirs| ours == theirs)
}

/// Decoders widen the five bits of 16-bit colour differently.
pub fn pixels_over_white(ours: &[u8], theirs: &[u8]) -> Result<(), String> {
    let over_white = |pixel: Pixel| {
        pixel.map(|level| 255 - (u32::from(255 - level) * u32::from(pixel[3]) / 255) as u8)
    };
    let pairs = pairs(ours, theirs)?;
    let levels: HashSet<_> = pairs.iter().flat_map(|(ours, _)| *ours).collect();
    let tolerance = if levels.len() <= 33 { 7 } else { 0 };
    all_alike(&pairs, |ours, theirs| {
        (0..3).all(|at| over_white(ours)[at].abs_diff(over_white(theirs)[at]) <= tolerance)
    })
}

pub fn pixels_in_any_palette(ours: &[u8], theirs: &[u8]) -> Result<(), String> {
    let (mut forth, mut back) = (HashMap::new(), HashMap::new());
    all_alike(&pairs(ours, theirs)?, |ours, theirs| {
        *forth.entry(ours).or_insert(theirs) == theirs
            && *back.entry(theirs).or_insert(ours) == ours
    })
}

/// For screens whose colours are a matter of opinion.
pub fn shapes(ours: &[u8], theirs: &[u8]) -> Result<(), String> {
    let (ours, theirs) = (Picture::decode(ours)?.shrunk(), Picture::decode(theirs)?.shrunk());
    let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let correlation =
        product(&ours, &theirs) / (product(&ours, &ours) * product(&theirs, &theirs)).sqrt();
    require(correlation > 0.8, || format!("the correlation is {correlation:.2}"))
}

fn chunk<'a>(wav: &'a [u8], id: &[u8]) -> Option<&'a [u8]> {
    let mut rest = wav.get(12..)?;
    loop {
        let len = u32::from_le_bytes(*rest.get(4..)?.first_chunk()?) as usize;
        if rest.starts_with(id) {
            return rest[8..].get(..len);
        }
        rest = rest.get(8 + len.next_multiple_of(2)..)?;
    }
}

/// The samples exactly, and the rate within 1 Hz.
pub fn sound(ours: &[u8], theirs: &[u8]) -> Result<(), String> {
    let format = |wav| {
        let format = chunk(wav, b"fmt ")?.first_chunk::<16>()?;
        Some((u32::from_le_bytes(*format[4..].first_chunk()?), [&format[..4], &format[14..]]))
    };
    let (own, other) = format(ours).zip(format(theirs)).ok_or("it has no format")?;
    require(own.0.abs_diff(other.0) <= 1 && own.1 == other.1, || {
        format!("its format is {own:?}, not {other:?}")
    })?;
    require(chunk(ours, b"data") == chunk(theirs, b"data"), || "its samples differ".to_owned())
}
