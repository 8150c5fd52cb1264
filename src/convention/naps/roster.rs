//! Which stored names in one folder make up which files. It goes by the names alone.

use std::collections::HashMap;
use std::sync::Arc;

use super::spelling::{MARK, Part, Spelling};
use crate::base::cache::Cached;
use crate::catalogue::{NameList, Names, Order};
use crate::convention::folder::Folder;

/// What a table and an allocator spend on each name of a file.
const NAME_OVERHEAD: usize = 200;

pub struct File {
    pub shown: Box<[u8]>,
    /// The stored name of its data fork, or of the folder that it is.
    pub data: Option<Box<[u8]>>,
    pub resource: Option<Box<[u8]>>,
    /// Whether it would be named the same whatever else left the folder.
    pub is_settled: bool,
}

pub struct Roster {
    /// The stored names, and those that files are shown by.
    pub names: Names,
    /// By each of their names.
    files: HashMap<Box<[u8]>, Arc<File>>,
    made_from: u64,
}

impl Cached for Roster {
    fn weight(&self) -> usize {
        let own_names = if self.files.is_empty() { 0 } else { 3 * self.names.weight() };
        size_of::<Self>() + own_names + NAME_OVERHEAD * self.files.len()
    }
}

/// The stored names that come to one name.
#[derive(Default)]
struct Claimants<'a> {
    data: Vec<&'a [u8]>,
    resources: Vec<&'a [u8]>,
}

impl Roster {
    /// That of `folder`, which has the `stored` names, unless plainly none of them has a type.
    pub fn of(folder: &Folder, stored: &Names) -> Option<Arc<Self>> {
        if !stored.may_use(MARK) {
            return None;
        }
        let (cache, key) = (folder.cache(), folder.catalogue.key().with("naps"));
        let known = || cache.get::<Self>(key).filter(|known| known.made_from == stored.serial());
        let make = || {
            let order = if folder.is_in_source() { Order::Stable } else { Order::AsGiven };
            let roster = Arc::new(Self::new(stored, order));
            cache.insert(key, roster.clone());
            roster
        };
        let roster = known().unwrap_or_else(|| cache.in_turn(key, || known().unwrap_or_else(make)));
        (!roster.files.is_empty()).then_some(roster)
    }

    pub fn file(&self, name: &[u8]) -> Option<&File> {
        self.files.get(name).map(Arc::as_ref)
    }

    fn new(stored: &Names, order: Order) -> Self {
        let mut files = HashMap::new();
        for (shown, claimants) in claimants(stored) {
            for file in claimants.into_files(&shown, stored).into_iter().map(Arc::new) {
                let names = [&file.shown].into_iter().chain(&file.data).chain(&file.resource);
                files.extend(names.map(|name| (name.clone(), file.clone())));
            }
        }
        let mut names = NameList::default();
        for name in stored.iter().filter(|_| !files.is_empty()) {
            names.push(name);
            let leads = |file: &&Arc<File>| {
                file.data.as_deref().or(file.resource.as_deref()) == Some(name)
                    && *file.shown != *name
            };
            files.get(name).filter(leads).into_iter().for_each(|file| names.push(&file.shown));
        }
        Self { names: names.seal(order), files, made_from: stored.serial() }
    }
}

/// A doubtful name counts only in a folder that has one beyond doubt.
fn claimants(stored: &Names) -> HashMap<Vec<u8>, Claimants<'_>> {
    let spelt = || stored.iter().filter_map(|name| Some((name, Spelling::of(name)?)));
    let mut all = HashMap::<_, Claimants<'_>>::new();
    if spelt().all(|(_, spelling)| spelling.is_doubtful()) {
        return all;
    }
    for (name, spelling) in spelt() {
        // The name of a folder is not unescaped, so the fork beside it goes by that as it is.
        let is_for_folder =
            spelling.part == Part::Resource && stored.place_of(spelling.stem).is_some();
        let shown = if is_for_folder { spelling.stem.to_vec() } else { spelling.shown() };
        let claimants = all.entry(shown).or_default();
        match spelling.part {
            Part::Data | Part::Disk => claimants.data.push(name),
            Part::Resource => claimants.resources.push(name),
        }
    }
    all
}

impl Claimants<'_> {
    /// Where a name is wanted twice, nothing gets it: each data fork keeps its stored name.
    fn into_files(self, shown: &[u8], stored: &Names) -> Vec<File> {
        let file = |shown: &[u8], data: Option<&[u8]>, resource: Option<&[u8]>, is_settled| File {
            shown: shown.into(),
            data: data.map(Into::into),
            resource: resource.map(Into::into),
            is_settled,
        };
        match (stored.place_of(shown), &self.data[..], &self.resources[..]) {
            (None, [] | [_], [] | [_]) => {
                let [data, resource] = [self.data, self.resources].map(|it| it.first().copied());
                let is_doubtful = data.and_then(Spelling::of).is_some_and(|it| it.is_doubtful());
                vec![file(shown, data, resource, !is_doubtful)]
            }
            (Some(_), [], [resource]) if Spelling::of(shown).is_none() => {
                vec![file(shown, Some(shown), Some(resource), true)]
            }
            _ => {
                let contested = |&data: &&[u8]| {
                    let own = Spelling::of(data).filter(|own| own.part == Part::Data);
                    let twin = own.and_then(|own| stored.place_of(&own.twin(Part::Resource)));
                    file(data, Some(data), twin.map(|place| stored.get(place)), false)
                };
                self.data.iter().map(contested).collect()
            }
        }
    }
}
