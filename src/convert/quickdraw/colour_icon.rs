//! `cicn`: an icon of any size, with its own palette and mask.

use zerocopy::FromBytes;
use zerocopy::big_endian::U32;

use super::colour::BLACK;
use super::icon::masked;
use super::pixmap::{BitMap, Layout, PixMapTail, Pixmap};
use super::reader::Reader;
use crate::apple::OsType;
use crate::base::error::{Result, problem, split_damage};
use crate::base::limits::MAX_RESOURCE;
use crate::convert::conversion::{Resource, ResourceConversion, ResourceType, Size};
use crate::convert::picture::png::{Depth, Shape};

pub static COLOUR_ICON: ResourceConversion =
    ResourceConversion { suffix: ".png", applies, convert };

/// Then come the mask's rows, the black and white icon's, the colour table and the pixels.
#[derive(FromBytes)]
#[repr(C)]
struct Header {
    _pixels_address: U32,
    pixels: BitMap,
    pixels_tail: PixMapTail,
    _mask_address: U32,
    mask: BitMap,
    _monochrome_address: U32,
    monochrome: BitMap,
    _data_handle: U32,
}

struct ColourIcon<'a> {
    shape: Shape,
    pixels: Pixmap<'a>,
    mask: Option<Pixmap<'a>>,
}

impl<'a> ColourIcon<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self> {
        let reader = &mut Reader::new(bytes);
        let header: Header = reader.read()?;
        let bounds = header.pixels.bounds.get();
        let shape = Shape::new(bounds.width(), bounds.height(), Depth::Rgba)?;
        let mask = (header.mask.row_len() > 0)
            .then(|| Layout::monochrome(&header.mask).unpacked().read_rows(reader))
            .transpose()?;
        let size = |pixmap: &Pixmap<'_>| (pixmap.bounds().width(), pixmap.bounds().height());
        reader.skip(header.monochrome.row_len() * header.monochrome.bounds.get().height())?;
        let layout = Layout::indexed(&header.pixels, &header.pixels_tail, reader)?;
        let pixels = layout.unpacked().read_rows(reader)?;
        if mask.as_ref().is_some_and(|mask| size(mask) != size(&pixels)) {
            return Err(problem!("the icon's mask does not fit it").into());
        }
        Ok(Self { shape, pixels, mask })
    }
}

fn applies(resource: &Resource<'_>) -> Result<Option<Size>> {
    if resource.kind != ResourceType::Mac(OsType(*b"cicn")) {
        return Ok(None);
    }
    let bytes = resource.bytes.read_up_to(0, MAX_RESOURCE)?;
    Ok(split_damage(ColourIcon::parse(&bytes))?.ok().map(|icon| Size::Known(icon.shape.file_len())))
}

fn convert(resource: &Resource<'_>) -> Result<Vec<u8>> {
    let bytes = resource.bytes.read_up_to(0, MAX_RESOURCE)?;
    let ColourIcon { shape, pixels, mask } = ColourIcon::parse(&bytes)?;
    let mask: Vec<_> = mask.iter().flat_map(Pixmap::decode).map(|pixel| pixel == BLACK).collect();
    masked(shape, pixels.decode(), &mask)
}
