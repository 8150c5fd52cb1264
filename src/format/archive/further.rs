//! The archives that only `--all` opens, other than StuffIt.

use super::{acu, mime, zip};
use crate::format::Format;
use crate::format::wrapper::{binscii, squeeze, uuencode};

/// Those whose files a default format would otherwise take for its own.
pub static BEFORE_DEFAULT: &[&Format] = &[&mime::MAILBOX];
pub static AFTER_DEFAULT: &[&Format] = &[
    &acu::FORMAT,
    &squeeze::FORMAT,
    &mime::ANY_MESSAGE,
    &binscii::FORMAT,
    &uuencode::FORMAT,
    &zip::MAC_FIELDS,
];
