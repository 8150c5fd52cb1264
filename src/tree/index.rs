//! An archive's members, arranged in folders under the names that they are shown by.

use std::collections::HashMap;
use std::sync::Arc;

use super::header_names::dot_underscore;
use super::member_names::{self, Namer};
use super::names::{Names, Order};
use crate::apple::Attributes;
use crate::base::cache::Cached;
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::base::limits::{LINK_MAX, MAX_MEMBERS, MAX_PATH_DEPTH};
use crate::codec::Fork;
use crate::content::{Content, Store};
use crate::format::{Archive, Member, MemberKind, Phantom};

/// macOS writes this resource fork where there is none.
const PLACEHOLDER_LEN: u64 = 286;
const PLACEHOLDER_TEXT: &[u8] = b"This resource fork intentionally left blank";
const PLACEHOLDER_TEXT_AT: usize = 16;
/// What the allocator adds to a slot's several small blocks.
const SLOT_OVERHEAD: usize = 112;

/// The place of a folder in [`Index::folders`].
pub type FolderNumber = usize;
pub const TOP: FolderNumber = 0;

pub struct Index {
    pub folders: Vec<IndexFolder>,
    pub comment: Option<Box<str>>,
    pub phantoms: Vec<Phantom>,
    pub data_pathname: Option<String>,
    problems: Vec<Problem>,
    /// The members' caveats, each after its pathname.
    caveats: Vec<Problem>,
    /// Forks that are damaged, or that listing has to expand, each with its pathname.
    suspects: Vec<(String, Content)>,
    /// A BinHex file's empty resource fork. It is not shown, and its CRC lies behind all the data.
    empty_fork: Option<Content>,
    weight: usize,
}

pub struct IndexFolder {
    pub names: Arc<Names>,
    /// In the order of `names`.
    pub slots: Vec<Slot>,
}

pub struct Slot {
    pub kind: SlotKind,
    pub attributes: Option<Arc<Attributes>>,
    pub wanted_name: Option<Arc<str>>,
    pub caveat: Option<Problem>,
}

pub enum SlotKind {
    File { data: Content, resource: Option<Content> },
    Folder(FolderNumber),
    Link(Arc<[u8]>),
}

impl Cached for Index {
    fn weight(&self) -> usize {
        self.weight
    }
}

impl Index {
    /// Arranges `archive`, which was parsed from `content`, a file called `name`.
    pub fn new(store: &Store, content: &Content, name: &[u8], archive: Archive) -> Result<Self> {
        let mut builder = Builder {
            store,
            content,
            archive_name: name,
            folders: vec![Draft::default()],
            caveats: Vec::new(),
            suspects: Vec::new(),
            empty_fork: None,
            fork_count: 0,
            previous_name: Vec::new(),
            weight: size_of::<Self>() + content.lineage_weight(),
        };
        archive.problems.iter().for_each(|problem| content.report(store, problem));
        for member in archive.members {
            builder.add(member)?;
        }

        let folders: Vec<_> = builder.folders.into_iter().map(Draft::finish).collect();
        let texts = archive
            .problems
            .iter()
            .chain(&builder.caveats)
            .map(Problem::as_str)
            .chain(archive.phantoms.iter().map(|phantom| &*phantom.name));
        let texts = texts
            .chain(builder.suspects.iter().map(|(path, _)| &**path))
            .chain(archive.comment.as_deref());
        Ok(Self {
            weight: builder.weight
                + folders.iter().map(|folder| folder.names.weight()).sum::<usize>()
                + texts.map(|text| text.len() + SLOT_OVERHEAD).sum::<usize>(),
            folders,
            comment: archive.comment,
            phantoms: archive.phantoms,
            data_pathname: archive.data_pathname,
            problems: archive.problems,
            caveats: builder.caveats,
            suspects: builder.suspects,
            empty_fork: builder.empty_fork,
        })
    }

    /// Every problem that listing the archive reveals.
    pub fn problems(&self, store: &Store) -> Result<Vec<Problem>> {
        let mut problems = Vec::new();
        for (pathname, content) in &self.suspects {
            problems.extend(
                content.listing_problem(store)?.map(|problem| problem!("{pathname}: {problem}")),
            );
        }
        problems.extend(self.caveats.iter().chain(&self.problems).cloned());
        Ok(problems)
    }

    /// What only a reading of the whole archive reveals, and no file in it shows.
    pub fn hidden_problem(&self, store: &Store) -> Result<Option<Problem>> {
        let problem = self.empty_fork.as_ref().map_or(Ok(None), |fork| fork.problem(store, 0))?;
        Ok(problem.map(|problem| problem!("Empty resource fork: {problem}")))
    }

    /// The problems that are not those of a member.
    pub fn own_problems(&self) -> &[Problem] {
        &self.problems
    }
}

#[derive(Default)]
struct Draft {
    names: Names,
    slots: Vec<Slot>,
    namer: Namer,
    /// By tamed name: each subfolder's number, and its place in `slots`.
    subfolders: HashMap<String, (FolderNumber, usize)>,
}

impl Draft {
    fn finish(mut self) -> IndexFolder {
        self.slots.shrink_to_fit();
        IndexFolder { names: Arc::new(self.names.sealed(Order::AsGiven)), slots: self.slots }
    }
}

struct Builder<'a> {
    store: &'a Store,
    content: &'a Content,
    archive_name: &'a [u8],
    folders: Vec<Draft>,
    caveats: Vec<Problem>,
    suspects: Vec<(String, Content)>,
    empty_fork: Option<Content>,
    fork_count: u64,
    previous_name: Vec<u8>,
    weight: usize,
}

impl Builder<'_> {
    fn add(&mut self, mut member: Member) -> Result<()> {
        let folder = self.make_folders(&mut member);
        let Member { folders, name, kind, attributes, mut caveat } = member;
        let shown = match (&kind, &name) {
            (MemberKind::Folder, None) => return Ok(()),
            (MemberKind::HeaderOfPrevious(_), _) => dot_underscore(&self.previous_name),
            (_, Some(name)) => member_names::shown(name),
            (_, None) => member_names::unwrapped(self.archive_name),
        };
        let label: Arc<str> = match &attributes.name {
            Some(recorded) if folders.is_empty() && recorded.as_bytes() == shown => {
                recorded.clone()
            }
            _ => folders
                .iter()
                .map(String::as_str)
                .chain([&*String::from_utf8_lossy(&shown)])
                .collect::<Vec<_>>()
                .join("/")
                .into(),
        };
        self.weight += size_of::<Attributes>() + attributes.heap_size() + label.len();
        let attributes = Some(Arc::new(attributes));

        let kind = match kind {
            MemberKind::Folder => {
                let (_, place) = self.subfolder(folder, name.as_deref().unwrap_or_default());
                let slot = &mut self.folders[folder].slots[place];
                slot.attributes = slot.attributes.take().or(attributes);
                self.note(&label, caveat.as_ref());
                return Ok(());
            }
            MemberKind::File { data, resource } => SlotKind::File {
                data: self.fork(label.clone(), data),
                resource: resource.map_or(Ok(None), |fork| self.resource_fork(&label, fork))?,
            },
            MemberKind::HeaderOfPrevious(fork) => {
                SlotKind::File { data: self.fork(label.clone(), fork), resource: None }
            }
            MemberKind::Link(fork) => {
                let data = self.fork(label.clone(), fork);
                self.link_target(&data)?.map(SlotKind::Link).unwrap_or_else(|| {
                    caveat = Some(problem!(
                        "It is a symbolic link with no usable target, and is shown as a file."
                    ));
                    SlotKind::File { data, resource: None }
                })
            }
        };
        self.note(&label, caveat.as_ref());
        self.insert(
            folder,
            &shown,
            name.as_deref(),
            Slot { kind, attributes, wanted_name: None, caveat },
        );
        Ok(())
    }

    /// Makes the folders above `member`. Those beyond a limit become part of its name.
    fn make_folders(&mut self, member: &mut Member) -> FolderNumber {
        let mut folder = TOP;
        for depth in 0..member.folders.len() {
            let is_new = || {
                !self.folders[folder]
                    .subfolders
                    .contains_key(&member_names::tamed(&member.folders[depth]))
            };
            if depth + 1 >= MAX_PATH_DEPTH || (self.folders.len() > MAX_MEMBERS && is_new()) {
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

    fn subfolder(&mut self, parent: FolderNumber, recorded: &str) -> (FolderNumber, usize) {
        let key = member_names::tamed(recorded);
        if let Some(&found) = self.folders[parent].subfolders.get(&key) {
            return found;
        }
        let made = (self.folders.len(), self.folders[parent].slots.len());
        self.folders.push(Draft::default());
        self.folders[parent].subfolders.insert(key, made);
        let slot = Slot {
            kind: SlotKind::Folder(made.0),
            attributes: None,
            wanted_name: None,
            caveat: None,
        };
        self.insert(parent, &member_names::shown(recorded), Some(recorded), slot);
        made
    }

    fn insert(
        &mut self,
        folder: FolderNumber,
        shown: &[u8],
        recorded: Option<&str>,
        mut slot: Slot,
    ) {
        let draft = &mut self.folders[folder];
        let name = draft.namer.claim(shown);
        slot.wanted_name = recorded
            .filter(|recorded| recorded.as_bytes() != name)
            .map(|recorded| member_names::tamed(recorded).into());
        self.weight +=
            size_of::<Slot>() + SLOT_OVERHEAD + slot.wanted_name.as_deref().map_or(0, str::len);
        draft.names.push(&name);
        draft.slots.push(slot);
        self.previous_name = name;
    }

    fn note(&mut self, label: &str, caveat: Option<&Problem>) {
        if let Some(caveat) = caveat {
            let problem = problem!("{label}: {caveat}");
            self.content.report(self.store, &problem);
            self.caveats.push(problem);
        }
    }

    fn fork(&mut self, label: Arc<str>, fork: Fork) -> Content {
        self.fork_count += 1;
        self.weight +=
            Content::WEIGHT + fork.damage.as_ref().map_or(0, |damage| damage.as_str().len());
        let content = self.content.part(self.fork_count, label.clone(), fork);
        if content.may_have_listing_problem() {
            self.suspects.push((label.to_string(), content.clone()));
        }
        content
    }

    /// An empty resource fork, or macOS's placeholder, is none.
    fn resource_fork(&mut self, label: &str, fork: Fork) -> Result<Option<Content>> {
        let len = fork.len;
        if len == Some(0) {
            if fork.codec.has_own_checksum() {
                self.empty_fork = Some(self.content.part(0, label.into(), fork));
            }
            return Ok(None);
        }
        let content = self.fork(format!("{label} (resource fork)").into(), fork);
        let is_placeholder = len == Some(PLACEHOLDER_LEN)
            && self
                .sound_bytes(&content)?
                .is_some_and(|bytes| bytes[PLACEHOLDER_TEXT_AT..].starts_with(PLACEHOLDER_TEXT));
        Ok((!is_placeholder).then_some(content))
    }

    fn link_target(&mut self, content: &Content) -> Result<Option<Arc<[u8]>>> {
        if !(1..=LINK_MAX).contains(&content.len(self.store)?) {
            return Ok(None);
        }
        let target = self.sound_bytes(content)?.filter(|target| !target.contains(&0));
        self.weight += target.as_ref().map_or(0, Vec::len);
        Ok(target.map(Into::into))
    }

    /// All of a small fork, unless it is damaged.
    fn sound_bytes(&self, content: &Content) -> Result<Option<Vec<u8>>> {
        if content.problem(self.store, u64::MAX)?.is_some() {
            return Ok(None);
        }
        Ok(split_damage(content.read_all(self.store))?.ok())
    }
}
