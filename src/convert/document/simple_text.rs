//! Mac text with a `styl` resource, as SimpleText writes it: *Inside Macintosh: Text*, chapter 2.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable};

use super::input;
use super::style::{Colour, Face, Font, Layout, Style};
use super::text_edit::{self, Run};
use crate::apple::OsType;
use crate::base::error::{Result, split_damage};
use crate::convert::conversion::{AppleFile, Conversion, ResourceType, Size};

pub static HTML: Conversion = Conversion { suffix: ".html", applies, convert };

/// A `ScrpSTElement`. The resource is a count, and that many of these.
#[derive(FromBytes, Immutable)]
#[repr(C)]
struct Element {
    start: U32,
    _height: U16,
    _ascent: U16,
    font: U16,
    face: u8,
    _filler: u8,
    points: U16,
    colour: [U16; 3],
}

fn applies(file: &AppleFile<'_>) -> Result<Option<Size>> {
    let finder = file.attributes.effective_finder_info().unwrap_or_default();
    let is_text = matches!(&finder.file_type().0, b"TEXT" | b"ttro");
    let is_styled = is_text && matches!(split_damage(find_styles(file))?, Ok(Some(_)));
    Ok(input::offer(file, is_styled))
}

fn find_styles(file: &AppleFile<'_>) -> Result<Option<Vec<u8>>> {
    text_edit::find_styles(file, ResourceType::Mac(OsType(*b"styl")), 128)
}

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let runs = find_styles(file)?.as_deref().and_then(parse);
    text_edit::styled(file, Layout::default(), &runs.ok_or_else(text_edit::damaged_styles)?)
}

fn parse(styles: &[u8]) -> Option<Vec<Run>> {
    let (count, rest) = U16::read_from_prefix(styles).ok()?;
    let (elements, _) = <[Element]>::ref_from_prefix_with_elems(rest, count.get().into()).ok()?;
    Some(elements.iter().map(Element::run).collect())
}

impl Element {
    fn run(&self) -> Run {
        let style = Style {
            font: Font(self.font.get()),
            points: match self.points.get() {
                0 => Style::PLAIN.points,
                points => points.try_into().unwrap_or(u8::MAX),
            },
            face: Face(self.face),
            ink: Colour(self.colour.map(|channel| channel.to_bytes()[0])),
            ..Style::PLAIN
        };
        Run { start: self.start.get() as usize, style }
    }
}
