//! Work that is done on a guess, ahead of any request for it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::base::error::Result;

/// Whatever goes wrong in `work` comes up again when it counts, so it fails no request.
pub fn quietly<T>(work: impl FnOnce() -> Result<T>) -> Option<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).ok()?;
    outcome.inspect_err(|error| log::debug!("reading ahead stopped: {error}")).ok()
}
