//! Icons of a fixed size, in the system's palettes.

use super::colour::standard_palette;
use super::pixmap::indices;
use crate::apple::OsType;
use crate::base::error::{Result, problem};
use crate::base::limits::MAX_SMALL_ICONS;
use crate::convert::conversion::{Resource, ResourceConversion, ResourceType, Size};
use crate::convert::picture::png::{Depth, Image, Rgb, Shape};

pub static ICON: ResourceConversion = ResourceConversion { suffix: ".png", applies, convert };

struct Icon {
    shape: Shape,
    depth: usize,
    /// The type that holds a black and white icon, and then the mask of the whole family.
    family: Option<OsType>,
}

impl Icon {
    fn of(resource: &Resource<'_>) -> Option<Self> {
        let ResourceType::Mac(OsType(kind)) = resource.kind else { return None };
        let len = usize::try_from(resource.bytes.len()).ok()?;
        let (width, height, family) = match &kind {
            b"ICON" => (32, 32, None),
            // A list, which is shown as a column.
            b"SICN" => (16, 16 * (len / 32).min(MAX_SMALL_ICONS), None),
            b"ICN#" | b"icl4" | b"icl8" => (32, 32, Some(OsType(*b"ICN#"))),
            b"ics#" | b"ics4" | b"ics8" => (16, 16, Some(OsType(*b"ics#"))),
            b"icm#" | b"icm4" | b"icm8" => (16, 12, Some(OsType(*b"icm#"))),
            _ => return None,
        };
        let depth = match kind[3] {
            b'4' => 4,
            b'8' => 8,
            _ => 1,
        };
        let icon = Self { shape: Shape::new(width, height, Depth::Rgba).ok()?, depth, family };
        let may_have_mask = depth == 1 && kind != *b"SICN";
        let fits = len == icon.len(depth) || may_have_mask && len == 2 * icon.len(1);
        fits.then_some(icon)
    }

    fn len(&self, depth: usize) -> usize {
        self.shape.width() * self.shape.height() * depth / 8
    }
}

fn applies(resource: &Resource<'_>) -> Result<Option<Size>> {
    Ok(Icon::of(resource).map(|icon| Size::Known(icon.shape.file_len())))
}

fn convert(resource: &Resource<'_>) -> Result<Vec<u8>> {
    let icon = Icon::of(resource).ok_or_else(|| problem!("the icon has the wrong length"))?;
    let bytes = resource.bytes.read_up_to(0, resource.bytes.len())?;
    let palette = standard_palette(icon.depth);
    let pixels = indices(&bytes[..icon.len(icon.depth)], icon.depth);
    let colours = pixels.map(|index| palette[usize::from(index)]).collect();

    let pair = match icon.family {
        Some(_) if icon.depth == 1 => Some(bytes),
        Some(family) => (resource.namesake)(family)?,
        None => None,
    };
    let mask = pair.as_ref().filter(|pair| pair.len() == 2 * icon.len(1));
    let mask = mask.map_or(&[][..], |pair| &pair[icon.len(1)..]);
    masked(icon.shape, colours, &indices(mask, 1).map(|bit| bit == 1).collect::<Vec<_>>())
}

/// A PNG that is transparent outside `mask`. An empty mask would hide the whole icon, so it is
/// taken for one that was never drawn.
pub fn masked(shape: Shape, colours: Vec<Rgb>, mask: &[bool]) -> Result<Vec<u8>> {
    let mask = if mask.contains(&true) { mask } else { &[] };
    let pixels = colours.into_iter().enumerate().map(|(index, [red, green, blue])| {
        [red, green, blue, if mask.get(index) == Some(&false) { 0 } else { 0xFF }]
    });
    Image::rgba(shape, pixels.collect()).encode()
}
