//! What zero bytes mean in a file that should be text.

use memchr::{memchr, memmem};

use crate::base::error::{Result, problem};

/// Text with a stray zero has at least this many bytes for each odd control character.
const BYTES_PER_STRAY: usize = 200;

/// `bytes` less the zeros that fill their last block.
pub fn unpadded(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

/// The text before the padding. Zeros within it mark records or binary data, unless they are
/// rare and stand alone, as those do that were pasted in from a terminal.
pub fn text_in(bytes: &[u8]) -> Result<&[u8]> {
    let text = unpadded(bytes);
    let are_stray = || {
        memmem::find(text, &[0, 0]).is_none() && odd_controls(text) <= text.len() / BYTES_PER_STRAY
    };
    if (text.is_empty() && !bytes.is_empty()) || (memchr(0, text).is_some() && !are_stray()) {
        return Err(problem!("It has zero bytes, and so is not text.").into());
    }
    Ok(text)
}

/// How many control characters there are, besides line ends, tabs and form feeds.
pub fn odd_controls(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count()
}
