//! The kinds of view. A file has at most one of each.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(u8);

const SUFFIXES: [&str; 6] = [".txt", ".html", ".csv", ".png", ".wav", ".resources"];

impl Kind {
    pub const COUNT: u8 = SUFFIXES.len() as u8;
    pub const TEXT: Self = Self(0);
    pub const RESOURCES: Self = Self(Self::COUNT - 1);

    /// In the order that they are listed in.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    pub fn place(self) -> u8 {
        self.0
    }

    pub fn suffix(self) -> &'static str {
        SUFFIXES[usize::from(self.0)]
    }

    /// The stem of a name that could be a view's, and the kind that it would be.
    pub fn split(name: &[u8]) -> Option<(&[u8], Self)> {
        Self::all().find_map(|kind| Some((name.strip_suffix(kind.suffix().as_bytes())?, kind)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::convert::{of_files, of_resources};

    #[test]
    fn every_conversion_has_a_kind() {
        let mut suffixes = of_files().map(|it| it.suffix).chain(of_resources().map(|it| it.suffix));
        assert!(suffixes.all(|suffix| SUFFIXES.contains(&suffix)));
    }
}
