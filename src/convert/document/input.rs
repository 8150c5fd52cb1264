//! How a document is recognised by its type, and read.

use crate::base::error::{Error, Result, problem};
use crate::base::limits::MAX_DOCUMENT;
use crate::convert::conversion::{AppleFile, Size};

pub fn has_type(file: &AppleFile<'_>, file_type: u16) -> bool {
    file.attributes.effective_prodos_type().is_some_and(|found| found.file_type == file_type)
}

/// What [`Conversion::applies`](crate::convert::conversion::Conversion) says of a file that `fits`.
pub fn offer(file: &AppleFile<'_>, fits: bool) -> Option<Size> {
    (fits && file.data.len() <= MAX_DOCUMENT).then_some(Size::Unknown)
}

pub fn read(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    if file.data.len() > MAX_DOCUMENT {
        return Err(problem!("It is too large to convert.").into());
    }
    file.data.read_up_to(0, MAX_DOCUMENT)
}

/// The error for a file whose content is not the `kind` that its type says.
pub fn is_not(kind: &str) -> Error {
    problem!("It does not hold {kind}.").into()
}
