//! Makes an [`Index`] of what a parser found.

use std::collections::HashMap;
use std::mem;
use std::sync::Arc;

use hashbrown::HashTable;

use super::entry::{Body, Recorded, Renaming};
use super::index::{self, FolderNumber, ForkNumber, Index, Slot, TOP};
use super::member_names::{self, Pattern};
use super::names::{NameList, Order};
use crate::apple::Attributes;
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::{LINK_MAX, MAX_MEMBERS, MAX_PATH_DEPTH};
use crate::codec::Fork;
use crate::content::{self, Content, Notes, Store};
use crate::format::{Archive, Member, MemberKind};

/// macOS writes this resource fork where there is none.
const PLACEHOLDER_LEN: u64 = 286;
const PLACEHOLDER_TEXT: &[u8] = b"This resource fork intentionally left blank";
const PLACEHOLDER_TEXT_AT: usize = 16;
/// A small block's share of the allocator and of a table, beyond its own bytes.
const BLOCK_OVERHEAD: usize = 64;
/// How many of the latest attributes a member's are compared with, in order to share them.
const SHARED_AMONG: usize = 6;

/// Arranges `archive`, which was parsed from `content`, a file called `name`.
pub fn index(
    store: &Arc<Store>,
    content: &Content,
    (name, reading): (&[u8], Fingerprint),
    archive: Archive,
) -> Result<Index> {
    let members = archive.members.iter().chain(archive.unlisted.iter().map(|(_, member)| member));
    let fork_count = members.flat_map(|member| member.kind.forks()).chain(&archive.medium).count();
    archive.problems.iter().for_each(|problem| content.report(store, problem));
    let mut indexer = Indexer {
        store,
        content,
        archive_name: name,
        names: NameList::default(),
        homes: Vec::new(),
        by_name: HashTable::new(),
        folder_count: 1,
        collisions: HashMap::new(),
        repeats: HashMap::new(),
        renamed_folders: HashMap::new(),
        index: Index {
            slots: Vec::with_capacity(archive.members.len()),
            names: NameList::default().seal(Order::AsGiven),
            folder_ends: Vec::new(),
            forks: Vec::with_capacity(fork_count),
            notes: Notes::new(fork_count, reading),
            medium: archive.medium.as_ref().map(|_| 0),
            unlisted: HashMap::new(),
            audit: archive.audit,
            extras: archive.extras,
            attributes: Vec::new(),
            renamed: HashMap::new(),
            suspects: Vec::new(),
            unshown: Vec::new(),
            caveats: Vec::new(),
            weight: size_of::<Index>() + fork_count * (size_of::<Fork>() + 8),
            problems: archive.problems,
            comment: archive.comment,
            phantoms: archive.phantoms,
            data_pathname: archive.data_pathname,
        },
    };
    indexer.index.weight += archive.medium.as_ref().map_or(0, Fork::heap_size);
    indexer.index.forks.extend(archive.medium);
    archive.members.into_iter().try_for_each(|member| indexer.add(TOP, member))?;
    archive
        .unlisted
        .into_iter()
        .try_for_each(|(home, member)| indexer.add_unlisted(&home, member))?;
    Ok(indexer.finish())
}

struct Indexer<'a> {
    store: &'a Arc<Store>,
    content: &'a Content,
    archive_name: &'a [u8],
    /// Its slots are in the archive's order until it is finished.
    index: Index,
    /// The name and the folder of each slot.
    names: NameList,
    homes: Vec<FolderNumber>,
    by_name: HashTable<u32>,
    folder_count: FolderNumber,
    /// The last number tried on a name, so that many collisions do not take quadratic time.
    collisions: HashMap<(FolderNumber, Vec<u8>), usize>,
    /// How often each recorded name has come, where that is not plain from the shown ones.
    repeats: HashMap<(FolderNumber, Vec<u8>), u32>,
    renamed_folders: HashMap<(FolderNumber, String), usize>,
}

impl Indexer<'_> {
    /// It is never opened as an archive, and its damage is already that of a listed member.
    fn add_unlisted(&mut self, home: &[String], member: Member) -> Result<()> {
        let home = home.iter().fold(TOP, |folder, name| self.subfolder(folder, name).0);
        let top = *self.index.unlisted.entry(home).or_insert(self.folder_count);
        self.folder_count = self.folder_count.max(top + 1);
        let (forks, suspects) = (self.index.forks.len(), self.index.suspects.len());
        self.add(top, member)?;
        self.index.suspects.truncate(suspects);
        (forks..self.index.forks.len()).for_each(|fork| self.index.notes.of_fork(fork).set_plain());
        Ok(())
    }

    fn add(&mut self, top: FolderNumber, mut member: Member) -> Result<()> {
        let folder = self.make_folders(top, &mut member);
        let Member { folders, name, kind, attributes, mut caveat } = member;
        let mut recorded = None;
        let shown = match (&kind, &name) {
            (MemberKind::Folder, None) => return Ok(()),
            (MemberKind::HeaderOfPrevious(_), _) if !self.homes.is_empty() => {
                let previous = self.homes.len() - 1;
                let data = self.recorded_at(previous);
                recorded = Some(data.alongside([b"._", &*data.name].concat()));
                [b"._", self.names.get(previous)].concat()
            }
            (_, Some(name)) => member_names::shown(name),
            (_, None) => member_names::unwrapped(self.archive_name),
        };
        let label = || -> Arc<str> {
            let own = String::from_utf8_lossy(&shown);
            folders.iter().map(String::as_str).chain([&*own]).collect::<Vec<_>>().join("/").into()
        };

        let (body, resource) = match kind {
            MemberKind::Folder => {
                let place = self.subfolder(folder, name.as_deref().unwrap_or_default()).1;
                if self.index.slots[place].attributes.is_none() {
                    self.describe(place, attributes);
                }
                self.note(&label, caveat.as_ref());
                return Ok(());
            }
            MemberKind::File { data, resource } => {
                let data = Body::File(self.fork(&label, data));
                (data, resource.map_or(Ok(None), |fork| self.resource_fork(&label, fork))?)
            }
            MemberKind::HeaderOfPrevious(fork) => (Body::File(self.fork(&label, fork)), None),
            MemberKind::Link(fork) => {
                let data = self.fork(&label, fork);
                let link = self.link_target(data, label())?.map(Body::Link);
                if link.is_none() {
                    caveat = Some(problem!(
                        "It is a symbolic link with no usable target, and is shown as a file."
                    ));
                }
                (link.unwrap_or(Body::File(data)), None)
            }
        };
        self.note(&label, caveat.as_ref());
        let place = self.insert(folder, &shown, name.as_deref(), recorded, body);
        self.describe(place, attributes);
        let slot = &mut self.index.slots[place];
        slot.resource = resource;
        if caveat.is_some() {
            slot.rarities.get_or_insert_default().caveat = caveat;
        }
        Ok(())
    }

    /// Makes the folders above `member`. Those beyond a limit become part of its name.
    fn make_folders(&mut self, mut folder: FolderNumber, member: &mut Member) -> FolderNumber {
        for depth in 0..member.folders.len() {
            let is_new = || self.known_subfolder(folder, &member.folders[depth]).is_none();
            if depth + 1 >= MAX_PATH_DEPTH || (self.folder_count as usize > MAX_MEMBERS && is_new())
            {
                let rest: Vec<_> =
                    member.folders.drain(depth..).chain(member.name.take()).collect();
                member.name = Some(rest.join("/"));
                member.caveat = Some(problem!(
                    "Its pathname is past the limit of {MAX_PATH_DEPTH} levels or {MAX_MEMBERS} folders, so the rest is part of its name."
                ));
                break;
            }
            folder = self.subfolder(folder, &member.folders[depth]).0;
        }
        folder
    }

    /// A subfolder's number, and the place of its slot.
    fn known_subfolder(
        &self,
        parent: FolderNumber,
        recorded: &str,
    ) -> Option<(FolderNumber, usize)> {
        let wanted = member_names::tamed(recorded);
        let as_folder = |place: usize| match self.index.slots[place].body {
            Body::Folder(number) => Some((number, place)),
            _ => None,
        };
        let unchanged = self.place_of(parent, wanted.as_bytes());
        let unchanged = unchanged.filter(|&place| self.index.slots[place].renaming().is_none());
        unchanged
            .and_then(as_folder)
            .or_else(|| as_folder(*self.renamed_folders.get(&(parent, wanted))?))
    }

    fn subfolder(&mut self, parent: FolderNumber, recorded: &str) -> (FolderNumber, usize) {
        self.known_subfolder(parent, recorded).unwrap_or_else(|| {
            let (number, shown) = (self.folder_count, member_names::shown(recorded));
            self.folder_count += 1;
            let place = self.insert(parent, &shown, Some(recorded), None, Body::Folder(number));
            if let Some(renaming) = self.index.slots[place].renaming() {
                self.renamed_folders.insert((parent, renaming.wanted.clone()), place);
            }
            (number, place)
        })
    }

    fn place_of(&self, folder: FolderNumber, name: &[u8]) -> Option<usize> {
        let is_it = |&place: &u32| {
            self.homes[place as usize] == folder && self.names.get(place as usize) == name
        };
        self.by_name.find(hash(folder, name), is_it).map(|&place| place as usize)
    }

    fn recorded_at(&self, place: usize) -> Recorded<'_> {
        let renaming = self.index.slots[place].renaming();
        renaming.map_or_else(
            || Recorded::first(self.names.get(place)),
            |renaming| renaming.recorded.clone(),
        )
    }

    /// Adds a slot under the first free name that is like `shown`, and gives its place. Pairing
    /// will know it by its recorded `name`, unless it is to be `known_as` something else.
    fn insert(
        &mut self,
        folder: FolderNumber,
        shown: &[u8],
        name: Option<&str>,
        known_as: Option<Recorded<'static>>,
        body: Body<ForkNumber, FolderNumber>,
    ) -> usize {
        let free = self.free_name(folder, shown);
        let mut slot = Slot {
            body,
            resource: None,
            attributes: None,
            modified: None,
            lends_name: false,
            rarities: None,
        };
        let is_unchanged = match &known_as {
            Some(recorded) => *recorded == Recorded::first(&free),
            None => name.map_or(shown, str::as_bytes) == free,
        };
        if !is_unchanged {
            let name = name
                .filter(|_| known_as.is_none())
                .map_or_else(|| String::from_utf8_lossy(shown), Into::into);
            let recorded = known_as.unwrap_or_else(|| self.next_recorded(folder, &name));
            let wanted = member_names::tamed(&name);
            self.index.weight += 3 * (wanted.len() + 2 * BLOCK_OVERHEAD);
            self.index.renamed.entry(folder).or_default().insert(recorded.clone(), free[..].into());
            slot.rarities.get_or_insert_default().renaming =
                Some(Arc::new(Renaming { wanted, recorded }));
        }

        let Self { names, homes, by_name, index, .. } = self;
        let place = homes.len();
        names.push(&free);
        homes.push(folder);
        index.slots.push(slot);
        let rehash = |&place: &u32| hash(homes[place as usize], names.get(place as usize));
        by_name.insert_unique(hash(folder, &free), place as u32, rehash);
        place
    }

    fn free_name(&mut self, folder: FolderNumber, shown: &[u8]) -> Vec<u8> {
        let mut name = Pattern::bare(shown).numbered(0);
        if self.place_of(folder, &name).is_some() {
            let contested = (folder, name.clone());
            let mut number = self.collisions.get(&contested).copied().unwrap_or(0);
            while self.place_of(folder, &name).is_some() {
                number += 1;
                name = Pattern::bare(shown).numbered(number);
            }
            self.collisions.insert(contested, number);
        }
        name
    }

    fn next_recorded(&mut self, folder: FolderNumber, name: &str) -> Recorded<'static> {
        let name = member_names::legible(name).replace('/', ":").into_bytes();
        let has_unchanged = self
            .place_of(folder, &name)
            .is_some_and(|place| self.index.slots[place].renaming().is_none());
        let count = self.repeats.entry((folder, name.clone())).or_insert(has_unchanged.into());
        Recorded { name: name.into(), repeat: mem::replace(count, *count + 1) }
    }

    fn describe(&mut self, place: usize, mut attributes: Attributes) {
        let Index { slots, attributes: all, weight, .. } = &mut self.index;
        let slot = &mut slots[place];
        slot.modified = attributes.modified.take();
        slot.lends_name =
            attributes.name.take_if(|name| name.as_bytes() == self.names.get(place)).is_some();
        let shared =
            (0..all.len()).rev().take(SHARED_AMONG).find(|&other| all[other] == attributes);
        slot.attributes = Some(shared.unwrap_or_else(|| {
            *weight += size_of::<Attributes>() + attributes.heap_size();
            all.push(attributes);
            all.len() - 1
        }) as u32);
    }

    fn note(&mut self, label: &dyn Fn() -> Arc<str>, caveat: Option<&Problem>) {
        if let Some(caveat) = caveat {
            let problem = problem!("{}: {caveat}", label());
            self.content.report(self.store, &problem);
            self.index.caveats.push(problem);
        }
    }

    fn fork(&mut self, label: &dyn Fn() -> Arc<str>, fork: Fork) -> ForkNumber {
        let number = self.index.forks.len() as ForkNumber;
        self.index.weight += fork.heap_size();
        if content::may_have_listing_problem(&fork) {
            self.index.suspects.push((label(), number));
        }
        self.index.forks.push(fork);
        number
    }

    /// An empty resource fork, or macOS's placeholder, is none.
    fn resource_fork(
        &mut self,
        label: &dyn Fn() -> Arc<str>,
        fork: Fork,
    ) -> Result<Option<ForkNumber>> {
        let len = fork.len;
        if len == Some(0) {
            if fork.codec.has_own_checksum() {
                self.index.unshown.push((label(), self.index.forks.len() as ForkNumber));
                self.index.forks.push(fork);
            }
            return Ok(None);
        }
        let label = || format!("{} (resource fork)", label()).into();
        let number = self.fork(&label, fork);
        let is_placeholder = len == Some(PLACEHOLDER_LEN)
            && sound_bytes(&self.content_of(number, label()))?
                .is_some_and(|bytes| bytes[PLACEHOLDER_TEXT_AT..].starts_with(PLACEHOLDER_TEXT));
        Ok((!is_placeholder).then_some(number))
    }

    fn link_target(&mut self, fork: ForkNumber, label: Arc<str>) -> Result<Option<Arc<[u8]>>> {
        let content = self.content_of(fork, label);
        if !(1..=LINK_MAX).contains(&content.len()?) {
            return Ok(None);
        }
        let target = sound_bytes(&content)?.filter(|target| !target.contains(&0));
        self.index.weight += target.as_ref().map_or(0, |target| target.len() + BLOCK_OVERHEAD);
        Ok(target.map(Into::into))
    }

    fn content_of(&self, fork: ForkNumber, label: Arc<str>) -> Content {
        self.index.content(self.store, self.content, fork, label)
    }

    /// Brings each folder's slots together.
    fn finish(self) -> Index {
        let Self { mut index, names: gathered, homes, folder_count, .. } = self;
        let mut order: Vec<u32> = (0..homes.len() as u32).collect();
        order.sort_by_key(|&place| homes[place as usize]);
        let mut names = NameList::default();
        order.iter().for_each(|&place| names.push(gathered.get(place as usize)));
        if !homes.is_sorted() {
            let mut slots: Vec<_> = index.slots.into_iter().map(Some).collect();
            index.slots = order.iter().filter_map(|&place| slots[place as usize].take()).collect();
        }
        index.slots.shrink_to_fit();
        index.attributes.shrink_to_fit();

        let mut ends = vec![0; folder_count as usize];
        homes.iter().for_each(|&folder| ends[folder as usize] += 1);
        (1..ends.len()).for_each(|folder| ends[folder] += ends[folder - 1]);
        index.names =
            names.seal_all((0..folder_count).filter_map(|folder| index::places(&ends, folder)));
        index.folder_ends = ends;

        let problems = index.problems.iter().chain(&index.caveats).map(Problem::as_str);
        let labels = index.suspects.iter().chain(&index.unshown).map(|(label, _)| &**label);
        let phantoms = index.phantoms.iter().map(|phantom| &*phantom.name);
        let texts = problems.chain(labels).chain(phantoms).chain(index.comment.as_deref());
        index.weight += texts.map(|text| text.len() + BLOCK_OVERHEAD).sum::<usize>()
            + index.names.weight()
            + size_of_val(&index.slots[..])
            + size_of_val(&index.folder_ends[..])
            + 4 * BLOCK_OVERHEAD;
        index
    }
}

fn hash(folder: FolderNumber, name: &[u8]) -> u64 {
    Fingerprint::of(name).with_number(folder.into()).0
}

/// All of a small fork, unless it is damaged.
fn sound_bytes(content: &Content) -> Result<Option<Vec<u8>>> {
    if content.problem(u64::MAX)?.is_some() {
        return Ok(None);
    }
    Ok(split_damage(content.read_all())?.ok())
}
