//! Formats that are recognised, so that `check` can name them, and that stay files.

use super::candidate::Candidate;
use crate::base::error::Result;

pub fn title(head: &[u8], _file: &Candidate<'_>) -> Result<Option<&'static str>> {
    Ok((head.starts_with(b"SIT!") && head.get(10..14) == Some(b"rLau")).then_some("StuffIt"))
}
