//! The names in one folder, packed tightly enough for folders of 100,000.

use super::browse::Cookie;
use super::header_names;
use crate::base::fingerprint::Fingerprint;

#[derive(Debug, Default)]
pub struct Names {
    text: Vec<u8>,
    /// Where each name ends in `text`. A name's place is its index here.
    ends: Vec<usize>,
    by_name: Vec<u32>,
    /// Empty where the order given is the order listed.
    by_cookie: Vec<(Cookie, u32)>,
    has_header_name: bool,
}

/// The order in which names are listed.
#[derive(Clone, Copy)]
pub enum Order {
    AsGiven,
    /// By a hash, so that a listing under way skips and repeats nothing when names come and go.
    Stable,
}

impl Names {
    pub fn push(&mut self, name: &[u8]) {
        self.text.extend_from_slice(name);
        self.ends.push(self.text.len());
        self.has_header_name |= header_names::could_be_header(name);
    }

    /// Makes the names that were pushed ready to find and list.
    #[must_use]
    pub fn sealed(mut self, order: Order) -> Self {
        let places = 0..self.ends.len() as u32;
        let mut by_name: Vec<_> = places.clone().collect();
        by_name.sort_unstable_by_key(|&place| self.get(place as usize));
        self.by_name = by_name;
        if let Order::Stable = order {
            let cookie = |place: u32| Cookie::hashed(Fingerprint::of(self.get(place as usize)));
            let mut by_cookie: Vec<_> = places.map(|place| (cookie(place), place)).collect();
            by_cookie.sort_unstable();
            self.by_cookie = by_cookie;
        }
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
        self
    }

    pub fn get(&self, place: usize) -> &[u8] {
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[place]]
    }

    pub fn place_of(&self, name: &[u8]) -> Option<usize> {
        let found = self.by_name.binary_search_by_key(&name, |&place| self.get(place as usize));
        found.ok().map(|index| self.by_name[index] as usize)
    }

    pub fn starting_with<'a>(&'a self, prefix: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let first = self.by_name.partition_point(|&place| self.get(place as usize) < prefix);
        self.by_name[first..]
            .iter()
            .map(|&place| self.get(place as usize))
            .take_while(move |name| name.starts_with(prefix))
    }

    /// The places of the names that are listed after `cookie`, each with its own cookie.
    pub fn after(&self, cookie: Cookie) -> impl Iterator<Item = (Cookie, usize)> {
        let is_hashed = !self.by_cookie.is_empty();
        let first = if is_hashed {
            self.by_cookie.partition_point(|&(own, _)| own <= cookie)
        } else {
            cookie.count()
        };
        (first..self.ends.len()).map(move |index| match self.by_cookie.get(index) {
            Some(&(cookie, place)) => (cookie, place as usize),
            None => (Cookie::counted(index), index),
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.after(Cookie::START).map(|(_, place)| self.get(place))
    }

    /// Whether any of the names is one that an AppleDouble header might have.
    pub fn has_header_name(&self) -> bool {
        self.has_header_name
    }

    pub fn weight(&self) -> usize {
        size_of::<Self>() + 96 + self.text.len() + 12 * self.ends.len() + 16 * self.by_cookie.len()
    }
}
