//! Recorded names, made safe and unique.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::base::limits::NAME_MAX;
use crate::base::text::{printable, strip_suffix_any_case};

pub const NAMED_FORK: &[u8] = b"..namedfork";
pub const MEDIUM: &str = "..blocks";
pub const ORIGINAL: &[u8] = b"..original";

/// A recorded name in NFC, and with no control character.
pub fn legible(recorded: &str) -> String {
    let name = printable(recorded);
    if name.is_ascii() { name.into_owned() } else { name.nfc().collect() }
}

/// A [`legible`] name with no meaning of its own in a path. It may still have slashes, be too
/// long, or be taken.
pub fn tamed(recorded: &str) -> String {
    let name = legible(recorded);
    if is_reserved(name.as_bytes()) { format!("_{name}") } else { name }
}

/// A recorded name as it is shown, if nothing else has that name.
pub fn shown(recorded: &str) -> Vec<u8> {
    cut(tamed(recorded).replace('/', ":").as_bytes(), NAME_MAX).to_vec()
}

pub fn is_reserved(name: &[u8]) -> bool {
    matches!(name, b"" | b"." | b".." | NAMED_FORK | ORIGINAL)
}

/// The name for the file in a wrapper that records none.
pub fn unwrapped(wrapper: &[u8]) -> Vec<u8> {
    let name = wrapper.strip_prefix(b"._").or(wrapper.strip_prefix(b"%")).unwrap_or(wrapper);
    let suffixes = [".as", ".applesingle", ".rsrc", ".bin", ".hqx"];
    let name =
        suffixes.iter().find_map(|suffix| strip_suffix_any_case(name, suffix)).unwrap_or(name);
    if is_reserved(name) { [b"_", name].concat() } else { name.to_vec() }
}

/// At most `len` bytes of `name`, ending at a character boundary.
pub fn cut(name: &[u8], len: usize) -> &[u8] {
    if name.len() <= len {
        return name;
    }
    let is_boundary = |&end: &usize| name[end] & 0xC0 != 0x80;
    &name[..(len.saturating_sub(3)..=len).rfind(is_boundary).unwrap_or(len)]
}

/// A name that can be numbered, between a prefix and a suffix that must stay whole.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub prefix: &'a [u8],
    pub name: &'a [u8],
    pub suffix: &'a [u8],
}

impl<'a> Pattern<'a> {
    pub fn bare(name: &'a [u8]) -> Self {
        Self { prefix: b"", name, suffix: b"" }
    }

    /// `NAME.EXT` for 0, then `NAME (1).EXT` and so on, in at most 255 bytes.
    pub fn numbered(self, number: usize) -> Vec<u8> {
        let room = NAME_MAX - self.prefix.len() - self.suffix.len();
        if number == 0 {
            return [self.prefix, cut(self.name, room), self.suffix].concat();
        }
        let mark = format!(" ({number})");
        // A suffix such as ".rsrc" is the extension itself.
        let dot = memchr::memrchr(b'.', self.name).filter(|&dot| {
            dot > 0 && self.name.len() - dot < room / 2 && !self.suffix.starts_with(b".")
        });
        let (stem, extension) = self.name.split_at(dot.unwrap_or(self.name.len()));
        let stem = cut(stem, room - mark.len() - extension.len());
        [self.prefix, stem, mark.as_bytes(), extension, self.suffix].concat()
    }
}

/// Hands out the names in one folder, each once.
#[derive(Default)]
pub struct Namer {
    /// With the last number tried on it, so that many collisions do not take quadratic time.
    taken: HashMap<Vec<u8>, usize>,
}

impl Namer {
    /// Takes a name as it is, however long.
    pub fn reserve(&mut self, name: &[u8]) {
        self.taken.insert(name.to_vec(), 0);
    }

    pub fn is_free(&self, patterns: &[Pattern<'_>]) -> bool {
        patterns.iter().all(|pattern| !self.taken.contains_key(&pattern.numbered(0)))
    }

    /// Names for files that belong together, and so get the same number.
    pub fn claim_together(&mut self, patterns: &[Pattern<'_>]) -> Vec<Vec<u8>> {
        let with =
            |number| patterns.iter().map(|pattern| pattern.numbered(number)).collect::<Vec<_>>();
        let mut names = with(0);
        if let Some((contested, mut number)) =
            names.iter().find_map(|name| Some((name.clone(), *self.taken.get(name)?)))
        {
            while names.iter().any(|name| self.taken.contains_key(name)) {
                number += 1;
                names = with(number);
            }
            self.taken.insert(contested, number);
        }
        self.taken.extend(names.iter().map(|name| (name.clone(), 0)));
        names
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn collisions_are_numbered_before_the_extension() {
        let mut namer = Namer::default();
        let names = ["A.B", "A (1).B", "A.B", "A.B", ".C", ".C"]
            .map(|name| namer.claim_together(&[Pattern::bare(name.as_bytes())]).remove(0));
        assert_eq!(
            names,
            ["A.B", "A (1).B", "A (2).B", "A (3).B", ".C", ".C (1)"].map(str::as_bytes)
        );
    }

    #[test]
    fn a_numbered_name_still_fits_and_is_whole_characters() {
        let name = "é".repeat(200) + ".txt";
        for number in [0, 1, 1000] {
            let numbered = Pattern { prefix: b"._", name: name.as_bytes(), suffix: b"#040000r" }
                .numbered(number);
            assert!(numbered.len() <= NAME_MAX && numbered.ends_with(b"#040000r"));
            assert!(str::from_utf8(&numbered).is_ok());
        }
    }
}
