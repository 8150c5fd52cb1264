//! What the Mac's and the IIgs's TextEdit have in common: plain text, with its styles kept apart.

use super::html::Page;
use super::input;
use super::style::{Layout, Style};
use crate::base::encoding::Encoding;
use crate::base::error::{Error, Result, problem};
use crate::base::limits::MAX_DOCUMENT;
use crate::convert::conversion::{AppleFile, ResourceType};
use crate::convert::resources;
use crate::convert::text::{safe, text_in};

/// A style, which lasts until the next run starts.
pub struct Run {
    pub start: usize,
    pub style: Style,
}

pub fn damaged_styles() -> Error {
    problem!("Its styles are damaged.").into()
}

/// The resource of this type that has this ID, or else the first of the type.
pub fn find_styles(file: &AppleFile<'_>, kind: ResourceType, id: i64) -> Result<Option<Vec<u8>>> {
    let Some(fork) = file.resource else { return Ok(None) };
    let candidates = resources::read(fork)?.into_iter().filter(|stored| stored.kind == kind);
    let Some(found) = candidates.min_by_key(|stored| stored.id != id) else { return Ok(None) };
    let extent = found.extent.filter(|_| !found.is_packed).ok_or_else(damaged_styles)?;
    fork.read_up_to(extent.start, MAX_DOCUMENT.min(extent.end - extent.start)).map(Some)
}

pub fn plain(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let stored = read_text(file)?;
    Ok(safe(&encoding(file, &stored).decode(&stored)).into_bytes())
}

/// Runs that start past the end are left over from a longer text, and do no harm.
pub fn styled(file: &AppleFile<'_>, layout: Layout, runs: &[Run]) -> Result<Vec<u8>> {
    let stored = read_text(file)?;
    let encoding = encoding(file, &stored);
    let decode = |bytes| safe(&encoding.decode(bytes));
    let whole = decode(&stored);
    let mut unwritten = whole.as_str();
    let mut page = Page::default();
    page.start_paragraph(layout);
    let (mut start, mut style) = (0, Style::PLAIN);
    for next in runs.iter().chain([&Run { start: stored.len(), style: Style::PLAIN }]) {
        let end = next.start.min(stored.len());
        let piece = decode(stored.get(start..end).ok_or_else(damaged_styles)?);
        // A run that ends inside a character was made for some other text.
        unwritten = unwritten.strip_prefix(&piece).ok_or_else(damaged_styles)?;
        page.push(&piece, style);
        (start, style) = (end, next.style);
    }
    Ok(page.finish(file))
}

fn read_text(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let mut text = input::read(file)?;
    text.truncate(text_in(&text)?.len());
    Ok(text)
}

fn encoding(file: &AppleFile<'_>, text: &[u8]) -> Encoding {
    file.encoding.unwrap_or_else(|| match str::from_utf8(text) {
        Ok(_) => Encoding::Standard(encoding_rs::UTF_8),
        Err(_) => Encoding::MAC_ROMAN,
    })
}
