//! Reads a picture's opcodes, and makes the call that each records.

use super::area::Area;
use super::header::Version;
use super::ink::Source;
use super::port::{Port, Verb};
use super::region::{Region, read_bounded};
use crate::base::error::{Result, problem};
use crate::convert::quickdraw::colour;
use crate::convert::quickdraw::geometry::{Point, Rect};
use crate::convert::quickdraw::pixmap::{BitMap, Layout};
use crate::convert::quickdraw::reader::Reader;

const END: u16 = 0xFF;

pub struct Player<'a> {
    reader: Reader<'a>,
    version: Version,
    port: Port<'a>,
    /// Where the last line ended.
    pen: Point,
    /// The last rectangle, oval or arc, which an opcode can use again.
    rect: Rect,
    /// The oval at the corners of a round rectangle.
    corner: Point,
}

impl<'a> Player<'a> {
    pub fn new(opcodes: &'a [u8], version: Version, port: Port<'a>) -> Self {
        let (pen, rect, corner) = Default::default();
        Self { reader: Reader::new(opcodes), version, port, pen, rect, corner }
    }

    pub fn play(mut self) -> Result<()> {
        loop {
            self.port.budget.spend(16)?;
            match self.next_opcode()? {
                END if self.port.is_blank() => {
                    return Err(problem!("the picture draws nothing").into());
                }
                END => return Ok(()),
                opcode @ 0x00..=0x1F => self.setting(opcode)?,
                opcode @ 0x20..=0x23 => self.line(opcode)?,
                opcode @ 0x28..=0x2B => self.text(opcode)?,
                opcode @ 0x30..=0x8F => self.shape(opcode)?,
                opcode @ (0x90 | 0x91 | 0x98..=0x9B) => self.copy_bits(opcode)?,
                0x8200 | 0x8201 => return Err(problem!("the picture needs QuickTime").into()),
                opcode => self.skip(opcode)?,
            }
        }
    }

    fn next_opcode(&mut self) -> Result<u16> {
        match self.version {
            Version::One => self.reader.byte().map(u16::from),
            Version::Two => {
                self.reader.skip(self.reader.position() % 2)?;
                self.reader.word()
            }
        }
    }

    fn setting(&mut self, opcode: u16) -> Result<()> {
        let Self { reader, port, .. } = self;
        match opcode {
            0x01 => port.clip = Region::read(reader, &mut port.budget)?,
            0x02 => port.background_pattern = Source::Pattern(reader.read()?),
            0x07 => port.pen_size = Point::read(reader)?,
            0x08 => port.pen_mode = reader.word()?,
            0x09 => port.pen_pattern = Source::Pattern(reader.read()?),
            0x0A => port.fill_pattern = Source::Pattern(reader.read()?),
            0x0B => self.corner = Point::read(reader)?,
            0x0C => port.move_origin(Point { x: reader.integer()?, y: reader.integer()? })?,
            0x0E => port.colours.foreground = colour::classic(reader.long()?)?,
            0x0F => port.colours.background = colour::classic(reader.long()?)?,
            0x12 => port.background_pattern = Source::read_colour_pattern(reader)?,
            0x13 => port.pen_pattern = Source::read_colour_pattern(reader)?,
            0x14 => port.fill_pattern = Source::read_colour_pattern(reader)?,
            0x1A => port.colours.foreground = colour::read(reader)?,
            0x1B => port.colours.background = colour::read(reader)?,
            0x1C => port.highlights = true,
            0x1F => port.colours.operand = colour::read(reader)?,
            _ => self.skip(opcode)?,
        }
        Ok(())
    }

    /// Passes over comments, the settings of text and highlights, and opcodes that are reserved.
    fn skip(&mut self, opcode: u16) -> Result<()> {
        let reader = &mut self.reader;
        let len = match opcode {
            0x04 | 0x11 => 1,
            0x03 | 0x05 | 0x0D | 0x15 | 0x16 | 0xA0 => 2,
            0x06 => 4,
            0x1D => 6,
            0x10 => 8,
            0xA1 => reader.skip(2).and_then(|()| reader.word())?.into(),
            0x24..=0xAF => reader.word()?.into(),
            0xD0..=0xFE | 0x8100.. => reader.long()? as usize,
            0x0100..=0x7FFF => usize::from(opcode >> 8) * 2,
            _ => 0,
        };
        reader.skip(len)
    }

    fn line(&mut self, opcode: u16) -> Result<()> {
        let (starts_at_pen, is_short) = (opcode & 1 != 0, opcode & 2 != 0);
        let from = if starts_at_pen { self.pen } else { Point::read(&mut self.reader)? };
        self.pen = if is_short {
            let [dx, dy]: [i8; 2] = self.reader.read()?;
            let step = |at: i32, by: i8| (at as i16).wrapping_add(by.into()).into();
            Point { x: step(from.x, dx), y: step(from.y, dy) }
        } else {
            Point::read(&mut self.reader)?
        };
        self.port.line(from, self.pen)
    }

    /// A picture holds no fonts, so only text that leaves no mark can be drawn right. Programs
    /// clip text away when they also give a bitmap of it.
    fn text(&mut self, opcode: u16) -> Result<()> {
        let position_len = [4, 1, 1, 2][usize::from(opcode & 3)];
        self.reader.skip(position_len)?;
        let len = self.reader.byte()?;
        let is_blank = self.reader.take(len.into())?.iter().all(|byte| b" \r".contains(byte));
        if is_blank || self.port.visible().is_empty() {
            return Ok(());
        }
        Err(problem!("the picture has text, which needs a font").into())
    }

    fn shape(&mut self, opcode: u16) -> Result<()> {
        use Verb::*;
        let Self { reader, port, .. } = self;
        let (kind, is_repeat) = (opcode & 0xF0, opcode & 8 != 0);
        let verb = [Frame, Paint, Erase, Invert, Fill].get(usize::from(opcode & 7));
        let Some(&verb) = verb.filter(|_| !(is_repeat && kind >= 0x70)) else {
            return Err(problem!("the picture uses the unknown shape ${opcode:02X}").into());
        };
        if kind < 0x70 && !is_repeat {
            self.rect = Rect::read(reader)?;
        }
        let rect = self.rect;
        let oval = Point { x: rect.width() as i32, y: rect.height() as i32 };
        match kind {
            0x30 => port.rounded(verb, rect, Point::default(), None),
            0x40 => port.rounded(verb, rect, self.corner, None),
            0x50 => port.rounded(verb, rect, oval, None),
            0x60 => {
                let (start, sweep) = (reader.integer()?, reader.integer()?);
                port.rounded(verb, rect, oval, Some(&Area::Wedge { bounds: rect, start, sweep }))
            }
            0x70 => {
                let (_, mut points) = read_bounded(reader)?;
                let corners = (0..points.rest().len() / 4).map(|_| Point::read(&mut points));
                port.polygon(verb, &corners.collect::<Result<Vec<_>>>()?)
            }
            _ => Region::read(reader, &mut port.budget).and_then(|it| port.region(verb, &it)),
        }
    }

    fn copy_bits(&mut self, opcode: u16) -> Result<()> {
        let Self { reader, port, .. } = self;
        let (has_mask, is_direct, is_packed) = (opcode & 1 != 0, opcode & 2 != 0, opcode & 8 != 0);
        if is_direct {
            let _address = reader.long()?;
        }
        let head: BitMap = reader.read()?;
        let layout = if is_direct {
            Layout::direct(&head, &reader.read()?)?
        } else if head.is_pixmap() {
            Layout::indexed(&head, &reader.read()?, reader)?
        } else {
            Layout::monochrome(&head)
        };
        let (from, to, mode) = (Rect::read(reader)?, Rect::read(reader)?, reader.word()?);
        let mask =
            if has_mask { Region::read(reader, &mut port.budget)? } else { Region::rectangle(to) };
        let pixmap = if is_packed { layout } else { layout.unpacked() }.read_rows(reader)?;
        if from.is_empty() || to.is_empty() {
            return Ok(());
        }
        let (frame, mask) = (Area::Rounded(to, Point::default()), Area::Region(&mask));
        let area = Area::Both(&frame, &mask);
        port.mark(&area, Source::Copy { pixmap: pixmap.into(), from, to }, mode)
    }
}
