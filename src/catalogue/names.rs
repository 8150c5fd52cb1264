//! The names in a folder, packed tightly enough for archives of a million members.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::base::fingerprint::Fingerprint;

/// A place in a listing, to go on from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cookie(pub u64);

impl Cookie {
    pub const START: Self = Self(0);
    /// Above every name's, and still within an `off_t` when views are listed between them.
    pub const PAST_NAMES: Self = Self(1 << 59);

    /// Any place but the start, for asking on behalf of a listing that is under way.
    pub const UNDER_WAY: Self = Self::PAST_NAMES;

    fn hashed(name: &[u8]) -> Self {
        Self((Fingerprint::of(name).0 >> 5).max(1))
    }
}

/// The order in which names are listed.
#[derive(Clone, Copy)]
pub enum Order {
    AsGiven,
    /// By a hash, so that a listing under way skips and repeats nothing when names come and go.
    Stable,
}

/// Names that are being gathered. A name's place is its index here.
#[derive(Default)]
pub struct NameList {
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl NameList {
    pub fn push(&mut self, name: &[u8]) {
        self.text.extend_from_slice(name);
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, place: usize) -> &[u8] {
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[place]]
    }

    /// The names of one folder.
    pub fn seal(self, order: Order) -> Names {
        let places = 0..self.len();
        let mut table = self.into_table([places.clone()]);
        if let Order::Stable = order {
            let with_cookie = |place| (Cookie::hashed(table.list.get(place)), place as u32);
            table.by_cookie = places.clone().map(with_cookie).collect();
            table.by_cookie.sort_unstable();
        }
        Names { table: Arc::new(table), places }
    }

    /// The names of several `folders`, each to be had through [`Names::within`].
    pub(super) fn seal_all(self, folders: impl IntoIterator<Item = Range<usize>>) -> Names {
        Names { places: 0..self.len(), table: Arc::new(self.into_table(folders)) }
    }

    fn into_table(mut self, folders: impl IntoIterator<Item = Range<usize>>) -> Table {
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
        let mut by_name: Vec<_> = (0..self.len() as u32).collect();
        for folder in folders {
            by_name[folder].sort_unstable_by_key(|&place| self.get(place as usize));
        }
        static MADE: AtomicU64 = AtomicU64::new(0);
        let serial = MADE.fetch_add(1, Ordering::Relaxed);
        Table { list: self, serial, by_name, ..Table::default() }
    }
}

#[derive(Default)]
struct Table {
    list: NameList,
    serial: u64,
    /// Sorted within each folder.
    by_name: Vec<u32>,
    /// Empty where the order given is the order listed.
    by_cookie: Vec<(Cookie, u32)>,
    bytes_used: OnceLock<Box<[bool; 256]>>,
    notable: OnceLock<Vec<u32>>,
    by_folded_name: OnceLock<Vec<(Fingerprint, u32)>>,
}

#[derive(Clone)]
pub struct Names {
    table: Arc<Table>,
    places: Range<usize>,
}

impl Names {
    pub(super) fn within(&self, places: Range<usize>) -> Self {
        Self { table: self.table.clone(), places }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Differs each time that the folder's names have been gathered anew.
    pub fn serial(&self) -> u64 {
        self.table.serial
    }

    /// If not, no name has `byte` in it.
    pub fn may_use(&self, byte: u8) -> bool {
        let used = self.table.bytes_used.get_or_init(|| {
            let mut used = Box::new([false; 256]);
            self.table.list.text.iter().for_each(|&byte| used[usize::from(byte)] = true);
            used
        });
        used[usize::from(byte)]
    }

    pub fn get(&self, place: usize) -> &[u8] {
        self.table.list.get(place)
    }

    fn by_name(&self) -> &[u32] {
        &self.table.by_name[self.places.clone()]
    }

    pub fn place_of(&self, name: &[u8]) -> Option<usize> {
        let found = self.by_name().binary_search_by_key(&name, |&place| self.get(place as usize));
        found.ok().map(|index| self.by_name()[index] as usize)
    }

    pub fn starting_with<'a>(&'a self, prefix: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let first = self.by_name().partition_point(|&place| self.get(place as usize) < prefix);
        let from_there = self.by_name()[first..].iter().map(|&place| self.get(place as usize));
        from_there.take_while(move |name| name.starts_with(prefix))
    }

    /// The names that are `name` if case is ignored.
    pub fn in_any_case(&self, name: &[u8]) -> impl Iterator<Item = &[u8]> {
        let folded = |name: &[u8]| Fingerprint::of(String::from_utf8_lossy(name).to_lowercase());
        let all = self.table.by_folded_name.get_or_init(|| {
            let with_hash = |place| (folded(self.get(place)), place as u32);
            let mut all: Vec<_> = (0..self.table.list.len()).map(with_hash).collect();
            all.sort_unstable();
            all
        });
        let hash = folded(name);
        let [first, end] = [self.places.start, self.places.end]
            .map(|place| all.partition_point(|&other| other < (hash, place as u32)));
        all[first..end].iter().map(|&(_, place)| self.get(place as usize))
    }

    /// Whether any name `is_notable`. The answers are kept, so every caller must pass the same test.
    pub fn has_any(&self, is_notable: fn(&[u8]) -> bool) -> bool {
        let notable = self.table.notable.get_or_init(|| {
            (0..self.table.list.len() as u32)
                .filter(|&place| is_notable(self.get(place as usize)))
                .collect()
        });
        let first = notable.partition_point(|&place| (place as usize) < self.places.start);
        notable.get(first).is_some_and(|&place| (place as usize) < self.places.end)
    }

    /// The places of the names that are listed after `cookie`, each with its own cookie.
    pub fn after(&self, cookie: Cookie) -> impl Iterator<Item = (Cookie, usize)> {
        let by_cookie = &self.table.by_cookie;
        let first = match by_cookie.is_empty() {
            true => usize::try_from(cookie.0).unwrap_or(usize::MAX),
            false => by_cookie.partition_point(|&(own, _)| own <= cookie),
        };
        (first..self.len()).map(move |index| match by_cookie.get(index) {
            Some(&(cookie, place)) => (cookie, place as usize),
            None => (Cookie(index as u64 + 1), self.places.start + index),
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.after(Cookie::START).map(|(_, place)| self.get(place))
    }

    pub fn weight(&self) -> usize {
        let Table { list, by_cookie, .. } = &*self.table;
        size_of::<Table>() + 96 + list.text.len() + 12 * list.len() + 16 * by_cookie.len()
    }
}
