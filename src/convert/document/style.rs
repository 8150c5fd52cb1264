//! How text looks, and the CSS for that. All of it is numbers, so a document cannot write CSS.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub const BLACK: Self = Self([0; 3]);
    pub const WHITE: Self = Self([0xFF; 3]);
}

impl Display for Colour {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// A font family's number, which the Mac and the IIgs mostly agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Font(pub u16);

impl Font {
    pub const GENEVA: Self = Self(3);
    pub const HELVETICA: Self = Self(21);
    pub const COURIER: Self = Self(22);

    fn families(self) -> &'static str {
        match self.0 {
            0 | 0xFFFD => "Chicago,sans-serif",
            1 | 3 => "Geneva,sans-serif",
            2 => "'New York',serif",
            4 => "Monaco,monospace",
            5 => "Venice,cursive",
            6 => "London,serif",
            14 => "Bookman,serif",
            16 => "Palatino,serif",
            18 => "'Zapf Chancery',cursive",
            20 => "Times,serif",
            21 => "Helvetica,sans-serif",
            22 => "Courier,monospace",
            34 => "'New Century Schoolbook',serif",
            // Genesys, PC Monospace and Apple M.
            0x7530 | 0x7F58 | 0x7FDC => "monospace",
            0xFFFE => "Shaston,sans-serif",
            _ => "sans-serif",
        }
    }
}

/// QuickDraw's style bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Face(pub u8);

impl Face {
    pub const PLAIN: Self = Self(0);
    pub const BOLD: Self = Self(0x01);
    pub const UNDERLINE: Self = Self(0x04);

    const DECLARATIONS: [&str; 7] = [
        "font-weight:bold",
        "font-style:italic",
        "text-decoration:underline",
        "-webkit-text-stroke:.04em;-webkit-text-fill-color:#fff",
        "text-shadow:.08em .08em #888",
        "letter-spacing:-.05em",
        "letter-spacing:.08em",
    ];

    pub fn set(&mut self, bits: Self, is_on: bool) {
        self.0 = if is_on { self.0 | bits.0 } else { self.0 & !bits.0 };
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Baseline {
    Normal,
    Raised,
    Lowered,
}

/// The look of some characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Style {
    pub font: Font,
    pub points: u8,
    pub face: Face,
    pub baseline: Baseline,
    pub ink: Colour,
    pub paper: Colour,
}

impl Style {
    pub const PLAIN: Self = Self {
        font: Font::GENEVA,
        points: 12,
        face: Face::PLAIN,
        baseline: Baseline::Normal,
        ink: Colour::BLACK,
        paper: Colour::WHITE,
    };
}

impl Display for Style {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "font-family:{};font-size:{}pt", self.font.families(), self.points)?;
        for (bit, declaration) in Face::DECLARATIONS.iter().enumerate() {
            if self.face.0 >> bit & 1 != 0 {
                write!(f, ";{declaration}")?;
            }
        }
        if self.ink != Colour::BLACK {
            write!(f, ";color:{}", self.ink)?;
        }
        if self.paper != Colour::WHITE {
            write!(f, ";background:{}", self.paper)?;
        }
        f.write_str(match self.baseline {
            Baseline::Normal => "",
            Baseline::Raised => ";vertical-align:super",
            Baseline::Lowered => ";vertical-align:sub",
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Alignment {
    #[default]
    Left,
    Centre,
    Right,
    Justified,
}

/// The shape of a paragraph. Lengths are in points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    pub alignment: Alignment,
    pub left_margin: u16,
    /// How much further in the lines after the first start.
    pub hanging_indent: u16,
    pub width: Option<u16>,
    /// Blank lines after each line.
    pub extra_spacing: u8,
}

impl Display for Layout {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self.alignment {
            Alignment::Left => "text-align:left",
            Alignment::Centre => "text-align:center",
            Alignment::Right => "text-align:right",
            Alignment::Justified => "text-align:justify",
        })?;
        if self.left_margin > 0 {
            write!(f, ";margin-left:{}pt", self.left_margin)?;
        }
        if self.hanging_indent > 0 {
            write!(f, ";padding-left:{0}pt;text-indent:-{0}pt", self.hanging_indent)?;
        }
        if let Some(width) = self.width {
            write!(f, ";max-width:{width}pt")?;
        }
        if self.extra_spacing > 0 {
            write!(f, ";line-height:{:.1}", 1.2 * (1.0 + f32::from(self.extra_spacing)))?;
        }
        Ok(())
    }
}
