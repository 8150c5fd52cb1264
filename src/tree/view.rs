//! The choices that shape the tree.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::base::encoding::Encoding;
use crate::base::limits::{DEFAULT_DEPTH, MAX_DEPTH};
use crate::convention::{DEFAULT_LAYOUT, LAYOUTS, Layout, layout_named};
use crate::format::{self, Format, Formats};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "View")]
pub struct View {
    /// How a file's resource fork and type are shown
    #[arg(long, default_value = DEFAULT_LAYOUT.name, value_parser = layout_parser())]
    pub layout: &'static Layout,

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

fn layout_parser() -> impl TypedValueParser<Value = &'static Layout> {
    let values = LAYOUTS.iter().map(|layout| PossibleValue::new(layout.name).help(layout.help));
    PossibleValuesParser::new(values).try_map(|name| layout_named(&name).ok_or("unknown"))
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
