//! An AppleWorks word processor document, as text and as HTML.

use super::characters;
use super::lines::{self, Line};
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::convert::conversion::{AppleFile, Conversion, Size};
use crate::convert::document::html::Page;
use crate::convert::document::input;
use crate::convert::document::style::{Alignment, Baseline, Colour, Face, Font, Layout, Style};

pub static TEXT: Conversion = Conversion { suffix: ".txt", applies, convert: to_text };
pub static HTML: Conversion = Conversion { suffix: ".html", applies, convert: to_html };

/// Within a line. The rest stand for what only printing supplies, such as the date.
mod code {
    pub const BOLD_ON: u8 = 0x01;
    pub const BOLD_OFF: u8 = 0x02;
    pub const SUPERSCRIPT_ON: u8 = 0x03;
    pub const SUPERSCRIPT_OFF: u8 = 0x04;
    pub const SUBSCRIPT_ON: u8 = 0x05;
    pub const SUBSCRIPT_OFF: u8 = 0x06;
    pub const UNDERLINE_ON: u8 = 0x07;
    pub const UNDERLINE_OFF: u8 = 0x08;
    pub const STICKY_SPACE: u8 = 0x0B;
    pub const TAB: u8 = 0x16;
    /// One for each further column that a tab spans.
    pub const TAB_FILL: u8 = 0x17;
}

/// Between lines. The rest are about pages.
mod command {
    pub const RIGHT_JUSTIFY: u8 = 0xD7;
    pub const PLATEN_WIDTH: u8 = 0xD8;
    pub const LEFT_MARGIN: u8 = 0xD9;
    pub const RIGHT_MARGIN: u8 = 0xDA;
    pub const CHARACTERS_PER_INCH: u8 = 0xDB;
    pub const PROPORTIONAL_1: u8 = 0xDC;
    pub const PROPORTIONAL_2: u8 = 0xDD;
    pub const INDENT: u8 = 0xDE;
    pub const JUSTIFY: u8 = 0xDF;
    pub const UNJUSTIFY: u8 = 0xE0;
    pub const CENTRE: u8 = 0xE1;
    pub const SINGLE_SPACE: u8 = 0xE6;
    pub const TRIPLE_SPACE: u8 = 0xE8;
}

fn applies(file: &AppleFile<'_>) -> Result<Option<Size>> {
    Ok(input::offer(file, input::has_type(file, 0x1A)))
}

fn parse(stored: &[u8]) -> Result<Vec<Line<'_>>> {
    lines::parse(stored).ok_or_else(|| input::is_not("an AppleWorks document"))
}

/// Single codes, and runs of characters that are all inverse or all not.
fn pieces(line: &[u8], encoding: Option<Encoding>) -> impl Iterator<Item = &[u8]> {
    let is_inverse = move |byte| characters::is_inverse(byte, encoding);
    line.chunk_by(move |&a, &b| a >= b' ' && b >= b' ' && is_inverse(a) == is_inverse(b))
}

fn to_text(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let stored = input::read(file)?;
    let mut text = String::with_capacity(stored.len());
    for line in parse(&stored)? {
        let Line::Text { bytes, ends_paragraph } = line else { continue };
        for piece in pieces(bytes, file.encoding) {
            match piece[0] {
                code::TAB => text.push('\t'),
                code::STICKY_SPACE => text.push('\u{A0}'),
                ..b' ' => {}
                _ => characters::decode(piece, file.encoding, &mut text),
            }
        }
        if ends_paragraph {
            text.push('\n');
        }
    }
    Ok(text.into_bytes())
}

fn to_html(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let stored = input::read(file)?;
    let (mut page, mut printer, mut text) = (Page::default(), Printer::DEFAULT, String::new());
    let mut starts_paragraph = true;
    for line in parse(&stored)? {
        let (bytes, ends_paragraph) = match line {
            Line::Text { bytes, ends_paragraph } => (bytes, ends_paragraph),
            Line::Command { code, value } => {
                printer.obey_command(code, value);
                continue;
            }
        };
        if starts_paragraph {
            page.start_paragraph(printer.layout());
        }
        for piece in pieces(bytes, file.encoding) {
            match piece[0] {
                // Spaces keep the columns, whatever the ruler was.
                code::TAB | code::TAB_FILL => page.push(" ", printer.style),
                code::STICKY_SPACE => page.push("\u{A0}", printer.style),
                code @ ..b' ' => printer.obey_code(code),
                first => {
                    let mut style = printer.style;
                    if characters::is_inverse(first, file.encoding) {
                        (style.ink, style.paper) = (Colour::WHITE, Colour::BLACK);
                    }
                    text.clear();
                    characters::decode(piece, file.encoding, &mut text);
                    page.push(&text, style);
                }
            }
        }
        if ends_paragraph {
            (printer.style.face, printer.style.baseline) = (Face::PLAIN, Baseline::Normal);
            page.push("\n", printer.style);
        }
        starts_paragraph = ends_paragraph;
    }
    Ok(page.finish(file))
}

/// The options in force. The platen and the margins are in tenths of an inch.
struct Printer {
    style: Style,
    alignment: Alignment,
    platen_width: u8,
    left_margin: u8,
    right_margin: u8,
    characters_per_inch: u8,
    indent: u8,
    extra_spacing: u8,
}

impl Printer {
    const DEFAULT: Self = Self {
        style: Style { font: Font::COURIER, ..Style::PLAIN },
        alignment: Alignment::Left,
        platen_width: 80,
        left_margin: 10,
        right_margin: 10,
        characters_per_inch: 10,
        indent: 0,
        extra_spacing: 0,
    };

    fn obey_code(&mut self, code: u8) {
        let Style { face, baseline, .. } = &mut self.style;
        match code {
            code::BOLD_ON | code::BOLD_OFF => face.set(Face::BOLD, code == code::BOLD_ON),
            code::UNDERLINE_ON | code::UNDERLINE_OFF => {
                face.set(Face::UNDERLINE, code == code::UNDERLINE_ON);
            }
            code::SUPERSCRIPT_ON => *baseline = Baseline::Raised,
            code::SUBSCRIPT_ON => *baseline = Baseline::Lowered,
            code::SUPERSCRIPT_OFF | code::SUBSCRIPT_OFF => *baseline = Baseline::Normal,
            _ => {}
        }
    }

    fn obey_command(&mut self, code: u8, value: u8) {
        match code {
            command::UNJUSTIFY => self.alignment = Alignment::Left,
            command::CENTRE => self.alignment = Alignment::Centre,
            command::RIGHT_JUSTIFY => self.alignment = Alignment::Right,
            command::JUSTIFY => self.alignment = Alignment::Justified,
            command::PLATEN_WIDTH => self.platen_width = value,
            command::LEFT_MARGIN => self.left_margin = value,
            command::RIGHT_MARGIN => self.right_margin = value,
            command::INDENT => self.indent = value,
            command::CHARACTERS_PER_INCH => {
                self.characters_per_inch = value.clamp(4, 24);
                // Courier at 12 points has 10 to the inch.
                (self.style.font, self.style.points) =
                    (Font::COURIER, 120 / self.characters_per_inch);
            }
            command::PROPORTIONAL_1 | command::PROPORTIONAL_2 => {
                (self.style.font, self.style.points) = (Font::HELVETICA, Style::PLAIN.points);
            }
            command::SINGLE_SPACE..=command::TRIPLE_SPACE => {
                self.extra_spacing = code - command::SINGLE_SPACE;
            }
            _ => {}
        }
    }

    fn layout(&self) -> Layout {
        const INCH: u16 = 72;
        /// So that rounding cannot wrap a line that just fits.
        const SLACK: u16 = 4;
        let points = |tenths: u8| u16::from(tenths) * INCH / 10;
        let margins = self.left_margin.saturating_add(self.right_margin);
        let width = points(self.platen_width.saturating_sub(margins)).max(INCH);
        let indent = u16::from(self.indent) * INCH / u16::from(self.characters_per_inch);
        Layout {
            alignment: self.alignment,
            left_margin: points(self.left_margin),
            hanging_indent: indent.min(width - INCH),
            width: Some(width + SLACK),
            extra_spacing: self.extra_spacing,
        }
    }
}
