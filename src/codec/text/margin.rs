//! What a reply or an editor puts in front of every line.

use std::sync::Arc;

/// Quote marks and indentation, such as `> > ` or `JS| `.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Margin(Option<Arc<[u8]>>);

impl Margin {
    /// Anything longer is the start of a sentence.
    const MAX_LEN: usize = 200;

    pub fn new(prefix: &[u8]) -> Self {
        Self((1..=Self::MAX_LEN).contains(&prefix.len()).then(|| prefix.into()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether it is more than indentation.
    pub fn is_quotation(&self) -> bool {
        self.0.as_ref().is_some_and(|prefix| !prefix.trim_ascii().is_empty())
    }

    /// `line` less this margin, whose spaces may have shifted. A line without it stays whole.
    pub fn strip<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        let Some(prefix) = &self.0 else {
            return line;
        };
        let marks = prefix.trim_ascii_end();
        let mut rest = line;
        for mark in marks.iter().filter(|mark| !mark.is_ascii_whitespace()) {
            match rest.trim_ascii_start().split_first() {
                Some((first, after)) if first == mark => rest = after,
                _ => return line,
            }
        }
        let spaces = rest.iter().take(prefix.len() - marks.len());
        &rest[spaces.take_while(|byte| byte.is_ascii_whitespace()).count()..]
    }
}

/// `line` less the spaces around it, and less the usual quote marks, to any depth.
pub fn unquoted(line: &[u8]) -> &[u8] {
    let is_mark = |byte: &&u8| matches!(byte, b'>' | b'|' | b'}' | b' ' | b'\t');
    line[line.iter().take_while(is_mark).count()..].trim_ascii()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_margin_takes_no_more_than_its_own_spaces() {
        let margin = Margin::new(b"> > ");
        assert_eq!(margin.strip(b">>  folded"), b" folded");
        assert_eq!(margin.strip(b"> >"), b"");
        assert_eq!(margin.strip(b"> other"), b"> other");
    }
}
