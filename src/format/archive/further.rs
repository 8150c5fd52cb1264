//! The archives that only `--all` opens, other than StuffIt.

use crate::format::Format;

/// Those whose files a default format would otherwise take for its own.
pub static BEFORE_DEFAULT: &[&Format] = &[];
pub static AFTER_DEFAULT: &[&Format] = &[];
