//! The choices that shape the tree.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use crate::base::encoding::Encoding;
use crate::base::limits::{DEFAULT_DEPTH, MAX_DEPTH};
use crate::format::{self, Format, Formats};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[value(rename_all = "lower")]
pub enum Layout {
    /// A folder that holds NAME and ..namedfork/rsrc, as on macOS
    #[default]
    NamedFork,
    /// NAME and NAME.rsrc, for file managers
    Files,
    /// NAME#ttaaaa and NAME#ttaaaar, for NuLib2, CiderPress2, Cadius and KEGS
    Naps,
    /// NAME and ._NAME, for macOS, Netatalk and Samba
    AppleDouble,
    /// NAME, .finf/NAME and .rsrc/NAME, for Basilisk II and SheepShaver
    Basilisk,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "View")]
pub struct View {
    /// How a file's resource fork and type are shown
    #[arg(long, value_enum, default_value_t)]
    pub layout: Layout,

    /// How many levels of archives open; 1 opens only those in SOURCE
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DEPTH)]
    #[arg(value_parser = clap::value_parser!(u8).range(..=i64::from(MAX_DEPTH)))]
    pub depth: u8,

    /// Open only these formats, separated by commas [default: all]
    #[arg(long, value_name = "LIST", value_parser = format_parser(), value_delimiter = ',')]
    pub formats: Vec<&'static Format>,

    /// The character set of names in archives, such as shift_jis [default: mac-roman]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,

    /// Leave out the files of SOURCE that are not Apple files or archives
    #[arg(long)]
    pub archives_only: bool,

    /// Give what can be recovered of a damaged file, instead of an error
    #[arg(long)]
    pub salvage: bool,
}

fn format_parser() -> impl TypedValueParser<Value = &'static Format> {
    PossibleValuesParser::new(format::names()).try_map(|name| format::named(&name).ok_or("unknown"))
}

impl View {
    pub fn formats(&self) -> Formats {
        if self.formats.is_empty() {
            Formats::default()
        } else {
            self.formats.iter().copied().collect()
        }
    }
}
