//! What a mark is made with: where its colours come from, and how they mix with those beneath.

use std::array;
use std::rc::Rc;

use crate::base::error::{Result, problem};
use crate::convert::picture::png::Rgb;
use crate::convert::quickdraw::colour::{self, BLACK, WHITE};
use crate::convert::quickdraw::geometry::Rect;
use crate::convert::quickdraw::pixmap::{BitMap, Layout, Pixmap};
use crate::convert::quickdraw::reader::Reader;

#[derive(Clone)]
pub enum Source<'a> {
    /// Eight rows of eight bits, repeated.
    Pattern([u8; 8]),
    Solid(Rgb),
    /// Repeated. It is not empty.
    Tile(Rc<Pixmap<'a>>),
    /// One rectangle of the pixels, stretched over one of the picture. Neither is empty.
    Copy {
        pixmap: Rc<Pixmap<'a>>,
        from: Rect,
        to: Rect,
    },
}

impl<'a> Source<'a> {
    pub const BLACK: Self = Self::Pattern([0xFF; 8]);
    pub const WHITE: Self = Self::Pattern([0; 8]);

    /// A `PixPat`.
    pub fn read_colour_pattern(reader: &mut Reader<'a>) -> Result<Self> {
        const DITHERED: u16 = 2;
        let (kind, _monochrome) = (reader.word()?, reader.take(8)?);
        if kind == DITHERED {
            return colour::read(reader).map(Self::Solid);
        }
        let (head, tail): (BitMap, _) = (reader.read()?, reader.read()?);
        if head.bounds.get().is_empty() {
            return Err(problem!("a pattern in the picture is empty").into());
        }
        Ok(Self::Tile(Layout::indexed(&head, &tail, reader)?.read_rows(reader)?.into()))
    }

    /// The steps that it takes to get ready, and then for each pixel.
    pub fn effort(&self) -> (u64, u64) {
        match self {
            Self::Pattern(_) | Self::Solid(_) => (0, 1),
            Self::Tile(pixmap) => (pixmap.effort(), 1),
            Self::Copy { pixmap, from, to } => {
                let across = from.width().div_ceil(to.width()) as u64;
                (pixmap.effort(), across * from.height().div_ceil(to.height()) as u64)
            }
        }
    }
}

/// A transfer mode.
#[derive(Clone, Copy)]
pub enum Mode {
    Copy,
    Or,
    Xor,
    Clear,
    Blend,
    AddPin,
    AddOver,
    SubtractPin,
    Transparent,
    Maximum,
    SubtractOver,
    Minimum,
}

#[derive(Clone, Copy)]
pub struct Colours {
    pub foreground: Rgb,
    pub background: Rgb,
    /// The weight of a blend, or the limit of a sum or difference.
    pub operand: Rgb,
}

impl Colours {
    pub const INITIAL: Self = Self { foreground: BLACK, background: WHITE, operand: BLACK };
}

pub struct Ink<'a> {
    pub source: Source<'a>,
    mode: Mode,
    inverts_source: bool,
    colours: Colours,
    /// What the source's black and white stand for.
    tints: [Rgb; 2],
}

impl<'a> Ink<'a> {
    pub fn new(source: Source<'a>, code: u16, colours: Colours) -> Result<Self> {
        use Mode::*;
        // Neither changes the result on a screen that has every colour.
        const OF_A_PATTERN: u16 = 8;
        const DITHERED: u16 = 64;
        let (mode, inverts_source) = match usize::from(code & !(OF_A_PATTERN | DITHERED)) {
            code @ 0..8 => ([Copy, Or, Xor, Clear][code % 4], code >= 4),
            code @ 32..40 => {
                let modes = [
                    Blend,
                    AddPin,
                    AddOver,
                    SubtractPin,
                    Transparent,
                    Maximum,
                    SubtractOver,
                    Minimum,
                ];
                (modes[code - 32], false)
            }
            _ => return Err(problem!("the picture uses transfer mode {code}").into()),
        };
        let is_tinted = match &source {
            Source::Pattern(_) => true,
            Source::Solid(_) | Source::Tile(_) => false,
            Source::Copy { pixmap, .. } => {
                pixmap.is_monochrome() || matches!(mode, Copy | Or | Xor | Clear)
            }
        };
        let tints =
            if is_tinted { [colours.foreground, colours.background] } else { [BLACK, WHITE] };
        Ok(Self { source, mode, inverts_source, colours, tints })
    }

    pub fn mix(&self, source: Rgb, beneath: Rgb) -> Rgb {
        let source = if self.inverts_source { source.map(|level| !level) } else { source };
        // Each bit of black in the source chooses `dark`, and each bit of white `light`.
        let choose = |dark: Rgb, light: Rgb| -> Rgb {
            array::from_fn(|n| !source[n] & dark[n] | source[n] & light[n])
        };
        let [foreground, background] = self.tints;
        let tinted = choose(foreground, background);
        let each = |mix: fn(u8, u8, u8) -> u8| {
            array::from_fn(|n| mix(tinted[n], beneath[n], self.colours.operand[n]))
        };
        match self.mode {
            Mode::Copy => tinted,
            Mode::Or => choose(foreground, beneath),
            Mode::Xor => choose(beneath.map(|level| !level), beneath),
            Mode::Clear => choose(background, beneath),
            Mode::Transparent if tinted == self.colours.background => beneath,
            Mode::Transparent => tinted,
            Mode::Blend => each(|new, old, weight| {
                let [new, old, weight] = [new, old, weight].map(u32::from);
                ((new * weight + old * (255 - weight) + 127) / 255) as u8
            }),
            Mode::AddPin => each(|new, old, limit| old.saturating_add(new).min(limit)),
            Mode::AddOver => each(|new, old, _| old.wrapping_add(new)),
            Mode::SubtractPin => each(|new, old, limit| old.saturating_sub(new).max(limit)),
            Mode::SubtractOver => each(|new, old, _| old.wrapping_sub(new)),
            Mode::Maximum => each(|new, old, _| old.max(new)),
            Mode::Minimum => each(|new, old, _| old.min(new)),
        }
    }
}
