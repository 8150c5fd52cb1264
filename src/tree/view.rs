//! The choices that shape the tree.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::readable::Kind;
use crate::base::encoding::Encoding;
use crate::base::limits::{DEFAULT_DEPTH, MAX_DEPTH};
use crate::convention::{Conventions, DEFAULT_LAYOUT, LAYOUTS, Layout, layout_named, readers};
use crate::format::{self, Formats};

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

    /// Also open StuffIt, disk images and all else; the same as --formats all
    #[arg(short, long)]
    pub all: bool,

    /// Add text, pictures, sounds and resources that Linux programs can read
    #[arg(long)]
    pub readable: bool,

    /// Open only these formats, separated by commas; no-NAME takes one away
    #[arg(long, value_name = "LIST", value_parser = format_parser(), value_delimiter = ',')]
    pub formats: Vec<String>,

    /// The character set of names in archives, such as shift_jis [default: mac-roman]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,

    /// List names from archives in that character set, not UTF-8, as Basilisk II needs
    #[arg(long)]
    pub mac_names: bool,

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

fn format_parser() -> PossibleValuesParser {
    let names = View::format_names();
    let negated = names.iter().map(|name| PossibleValue::new(format!("no-{name}")).hide(true));
    PossibleValuesParser::new(names.iter().map(PossibleValue::new).chain(negated))
}

impl View {
    /// Whether `--readable` could add something of this name.
    pub fn may_be_readable(name: &[u8]) -> bool {
        Kind::split(name).is_some()
    }

    /// What `--formats` takes, each also after `no-`.
    pub fn format_names() -> Vec<&'static str> {
        format::names().into_iter().chain(readers::reader_names()).collect()
    }

    pub fn formats(&self) -> Formats {
        Formats::chosen_by(&self.format_words())
    }

    pub fn conventions(&self) -> Conventions {
        readers::chosen_by(&self.format_words())
    }

    fn format_words(&self) -> Vec<String> {
        self.all.then(|| "all".to_owned()).into_iter().chain(self.formats.iter().cloned()).collect()
    }
}
