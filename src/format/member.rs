//! What every format's parser yields.

use std::ops::Range;

use super::candidate::Candidate;
use crate::apple::{Attributes, Extra};
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::{GIB, MAX_EXPANDED, MAX_MEMBERS};
use crate::codec::Fork;

/// Problems of the archive itself that are listed one by one.
const MAX_NOTED: usize = 100;

#[derive(Debug, Default)]
pub struct Archive {
    pub members: Vec<Member>,
    pub comment: Option<Box<str>>,
    pub phantoms: Vec<Phantom>,
    /// Where an AppleDouble header says that its data file is.
    pub data_pathname: Option<DataPathname>,
    /// Problems that belong to no one member.
    pub problems: Vec<Problem>,
    /// What the members' forks lie in, where that is not the file as it is: a disk's blocks out of
    /// its container. It is shown as `..blocks`, and its file system answers for its bytes.
    pub medium: Option<Fork>,
    /// Members that open without being listed, each after the folders that it is in. The first
    /// component of each one's own pathname starts with two dots.
    pub unlisted: Vec<(Vec<String>, Member)>,
    /// What stands on the archive's own folder.
    pub extras: Vec<Extra>,
    /// Checks that cost too much for a listing, and that only `check` and `extract` make.
    pub audit: Option<Audit>,
    /// See [`Self::frame`].
    pub(super) framing: Vec<Range<u64>>,
}

#[derive(Debug)]
pub struct Member {
    /// The folders above it, as recorded.
    pub folders: Vec<String>,
    /// Its name, as recorded but for a suffix that expanding it adds or removes. A wrapper may
    /// record none.
    pub name: Option<String>,
    pub kind: MemberKind,
    pub attributes: Attributes,
    /// A problem that does not stop it from being read.
    pub caveat: Option<Problem>,
}

#[derive(Debug)]
pub enum MemberKind {
    File {
        data: Fork,
        resource: Option<Fork>,
    },
    Folder,
    /// A symbolic link, whose fork is its target.
    Link(Fork),
    /// The AppleDouble header of the member before it.
    HeaderOfPrevious(Fork),
}

/// It is given the file again, as it was when it was parsed.
pub type Audit = fn(&Candidate<'_>) -> Result<Vec<Problem>>;

#[derive(Clone, Debug)]
pub struct DataPathname {
    pub text: String,
    /// Whether the file system that it is from does.
    pub ignores_case: bool,
}

/// A Binary II entry that is a note to the receiving program, not a file.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Phantom {
    pub name: String,
    /// Its first two bytes, which say whom it is for.
    pub id: Option<u16>,
    pub size: u64,
}

impl MemberKind {
    pub fn forks(&self) -> impl Iterator<Item = &Fork> {
        let forks = match self {
            Self::File { data, resource } => [Some(data), resource.as_ref()],
            Self::Link(fork) | Self::HeaderOfPrevious(fork) => [Some(fork), None],
            Self::Folder => [None, None],
        };
        forks.into_iter().flatten()
    }

    pub(super) fn forks_mut(&mut self) -> impl Iterator<Item = &mut Fork> {
        let forks = match self {
            Self::File { data, resource } => [Some(data), resource.as_mut()],
            Self::Link(fork) | Self::HeaderOfPrevious(fork) => [Some(fork), None],
            Self::Folder => [None, None],
        };
        forks.into_iter().flatten()
    }
}

impl Member {
    /// A member at `pathname`, whose empty and `.` components count for nothing.
    pub(super) fn at(
        pathname: &str,
        separator: Option<char>,
        kind: MemberKind,
        mut attributes: Attributes,
    ) -> Self {
        let mut folders: Vec<String> = pathname
            .split(|c| Some(c) == separator)
            .filter(|component| !matches!(*component, "" | "."))
            .map(str::to_owned)
            .collect();
        let name = match folders.pop() {
            Some(name) => Some(name),
            // Such a folder is the archive's own.
            None if matches!(kind, MemberKind::Folder) => None,
            None => Some(if pathname == "." { "." } else { "" }.to_owned()),
        };
        attributes.name = name.as_deref().filter(|name| !name.is_empty()).map(Into::into);
        Self { folders, name, kind, attributes, caveat: None }
    }
}

impl Archive {
    /// A wrapper of one file, which goes by the name in its attributes.
    pub(super) fn wrapper(data: Fork, resource: Option<Fork>, attributes: Attributes) -> Self {
        let member = Member {
            folders: Vec::new(),
            name: attributes.name.as_deref().map(str::to_owned),
            kind: MemberKind::File { data, resource },
            attributes,
            caveat: None,
        };
        Self { members: vec![member], ..Self::default() }
    }

    /// An archive of which nothing can be listed.
    pub fn unreadable(problem: Problem) -> Self {
        Self { problems: vec![problem], ..Self::default() }
    }

    /// Accounts for bytes that are in no fork: headers, the format's own padding, and whatever a
    /// problem already names. Any others become a problem.
    pub(super) fn frame(&mut self, stretch: Range<u64>) {
        match self.framing.last_mut() {
            Some(last) if (last.start..=last.end).contains(&stretch.start) => {
                last.end = last.end.max(stretch.end);
            }
            _ => self.framing.push(stretch),
        }
    }

    /// Adds a problem of a kind that a file could have without end.
    pub(super) fn note(&mut self, problem: Problem) {
        match self.problems.len() {
            ..MAX_NOTED => self.problems.push(problem),
            MAX_NOTED => self.problems.push(problem!("There are more problems than these.")),
            _ => {}
        }
    }

    /// Whether one more member would pass the limit, which is then noted as a problem.
    pub(super) fn refuses_more(&mut self) -> bool {
        let full = self.members.len() + self.phantoms.len() >= MAX_MEMBERS;
        if full {
            self.problems.push(too_many_members());
        }
        full
    }

    /// Marks each fork that the file is too short for, or that claims too much.
    pub(super) fn check_bounds(&mut self, file_len: u64) {
        self.medium.iter_mut().for_each(|medium| check_fork(medium, file_len));
        let len = self.medium.as_ref().and_then(|medium| medium.len).unwrap_or(file_len);
        let members =
            self.members.iter_mut().chain(self.unlisted.iter_mut().map(|(_, member)| member));
        members.flat_map(|member| member.kind.forks_mut()).for_each(|fork| check_fork(fork, len));
    }
}

pub(super) fn too_many_members() -> Problem {
    problem!("The archive has more than the limit of {MAX_MEMBERS} members.")
}

fn check_fork(fork: &mut Fork, file_len: u64) {
    let claimed = fork.len.unwrap_or(0);
    if !fork.codec.is_stored() && claimed > MAX_EXPANDED {
        let limit = MAX_EXPANDED / GIB;
        let problem =
            problem!("It claims to expand to {claimed} bytes, over the limit of {limit} GiB.");
        *fork = Fork::unreadable(claimed, problem);
    } else if fork.stored.end > file_len && fork.stored_len() > 0 {
        let (whole, there) = (fork.stored_len(), file_len.saturating_sub(fork.stored.start));
        fork.damage.get_or_insert(problem!(
            "It is cut short: the archive holds {there} of its {whole} stored bytes."
        ));
        fork.stored = fork.stored.start.min(file_len)..file_len;
    }
}
