//! The words that came with the files in a folder: a message's, or those around BinHex.

use std::path::Path;

use crate::base::cache::Cached;
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::content::{Content, Store};
use crate::format::{Candidate, Format, Letter, Letters};

pub struct Words {
    /// The archive.
    pub content: Content,
    /// Tells the messages of a mailbox apart.
    pub number: usize,
    letter: Letter,
    encoding: Option<Encoding>,
}

impl Cached for Vec<Letter> {
    fn weight(&self) -> usize {
        self.capacity() * size_of::<Letter>()
    }
}

impl Words {
    /// Those of the folder at `path` in an archive.
    pub(super) fn find(
        store: &Store,
        (format, content): (&Format, &Content),
        encoding: Option<Encoding>,
        path: &Path,
    ) -> Result<Option<Self>> {
        let number = path.to_str().and_then(|name| name.parse::<usize>().ok()).unwrap_or(0);
        let letter = match Letters::of(format) {
            Letters::Top(letter) if path.as_os_str().is_empty() => Some(letter),
            Letters::Numbered(find_all) if number > 0 => {
                let load = || with_candidate(content, encoding, find_all);
                let all = store.cache.get_or_load(content.key().with("letters"), load)?;
                all.get(number - 1).cloned()
            }
            _ => None,
        };
        Ok(letter.map(|letter| Self { content: content.clone(), number, letter, encoding }))
    }

    /// They may be empty.
    pub fn read(&self) -> Result<String> {
        with_candidate(&self.content, self.encoding, |file| self.letter.read(file))
    }
}

fn with_candidate<T>(
    content: &Content,
    encoding: Option<Encoding>,
    work: impl FnOnce(&Candidate<'_>) -> Result<T>,
) -> Result<T> {
    work(&Candidate { bytes: &content.reader()?, name: b"", encoding, resource: None, chosen: &[] })
}
