//! Teach, the IIgs's styled text: *Apple IIgs Toolbox Reference*, volume 3, chapter 49.

use zerocopy::little_endian::{I16, U16, U32};
use zerocopy::{FromBytes, Immutable};

use super::input;
use super::style::{Alignment, Colour, Face, Font, Layout, Style};
use super::text_edit::{self, Run};
use crate::apple::ProdosType;
use crate::base::bytes::prefix;
use crate::base::error::Result;
use crate::convert::conversion::{AppleFile, Conversion, ResourceType, Size};

pub static TEXT: Conversion = Conversion { suffix: ".txt", applies, convert: text_edit::plain };
pub static HTML: Conversion = Conversion { suffix: ".html", applies, convert: to_html };

const TEACH: ProdosType = ProdosType::new(0x50, 0x5445);
const STYLE_BLOCK: ResourceType = ResourceType::Iigs(0x8012);
const UNUSED_ITEM: u32 = u32::MAX;
const DEFAULT_POINTS: u8 = 8;

/// The start of a `TERuler`.
#[derive(FromBytes)]
#[repr(C)]
struct Ruler {
    _margins: [U16; 3],
    justification: I16,
}

/// A `TEStyle`.
#[derive(FromBytes)]
#[repr(C)]
struct StoredStyle {
    font: U16,
    face: u8,
    points: u8,
    ink: U16,
    paper: U16,
    _user_data: U32,
}

/// A `StyleItem`.
#[derive(FromBytes, Immutable)]
#[repr(C)]
struct Item {
    len: U32,
    style_offset: U32,
}

fn applies(file: &AppleFile<'_>) -> Result<Option<Size>> {
    Ok(input::offer(file, file.attributes.effective_prodos_type() == Some(TEACH)))
}

fn to_html(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let (layout, runs) = match text_edit::find_styles(file, STYLE_BLOCK, 1)? {
        Some(block) => parse(&block).ok_or_else(text_edit::damaged_styles)?,
        None => Default::default(),
    };
    text_edit::styled(file, layout, &runs)
}

/// A `TEFormat`: a version, the rulers, the styles, and the items that apply them.
fn parse(block: &[u8]) -> Option<(Layout, Vec<Run>)> {
    let mut rest = block.strip_prefix(&[0, 0])?;
    let rulers = take_list(&mut rest, 1)?;
    let styles = take_list(&mut rest, 1)?;
    let items = <[Item]>::ref_from_bytes(take_list(&mut rest, size_of::<Item>())?).ok()?;
    let alignment = match prefix::<Ruler>(rulers).map(|ruler| ruler.justification.get()) {
        Some(-1) => Alignment::Right,
        Some(1) => Alignment::Centre,
        Some(2) => Alignment::Justified,
        _ => Alignment::Left,
    };
    let (mut runs, mut start) = (Vec::with_capacity(items.len()), 0);
    for item in items.iter().filter(|item| item.len != UNUSED_ITEM) {
        let stored: StoredStyle = prefix(styles.get(item.style_offset.get() as usize..)?)?;
        runs.push(Run { start, style: stored.style() });
        start = start.saturating_add(item.len.get() as usize);
    }
    Some((Layout { alignment, ..Layout::default() }, runs))
}

/// What follows a count of things that are each `unit` long.
fn take_list<'a>(rest: &mut &'a [u8], unit: usize) -> Option<&'a [u8]> {
    let count: U32 = prefix(rest.split_off(..size_of::<U32>())?)?;
    rest.split_off(..unit.checked_mul(count.get() as usize)?)
}

impl StoredStyle {
    fn style(&self) -> Style {
        /// The IIgs has no condensed or extended face.
        const FACES: u8 = 0x1F;
        Style {
            font: Font(self.font.get()),
            points: if self.points == 0 { DEFAULT_POINTS } else { self.points },
            face: Face(self.face & FACES),
            ink: blend(self.ink.get()),
            paper: blend(self.paper.get()),
            ..Style::PLAIN
        }
    }
}

/// A colour is a pattern of two-bit pixels, in which the eye mixes each even one with the next.
fn blend(pattern: u16) -> Colour {
    const EVEN: [[u8; 3]; 4] = [[0, 0, 0], [0xFF, 0, 0], [0, 0xFF, 0], [0xFF; 3]];
    const ODD: [[u8; 3]; 4] = [[0, 0, 0], [0, 0, 0xFF], [0xFF, 0xFF, 0], [0xFF; 3]];
    let (even, odd) = (EVEN[usize::from(pattern >> 2 & 3)], ODD[usize::from(pattern & 3)]);
    Colour(std::array::from_fn(|channel| even[channel].midpoint(odd[channel])))
}
