//! Works out the pathname of each member of a StuffIt archive.

use std::collections::HashMap;

use super::entry::{Link, Parent};
use crate::base::error::{Problem, problem};
use crate::base::limits::{MAX_PATH_DEPTH, MIB};
use crate::format::{Archive, Member};

/// What all pathnames may come to. A member's costs the archive nothing, however long it is.
const MAX_PATHNAMES_LEN: u64 = 256 * MIB;

/// It is told of each member, in order.
#[derive(Default)]
pub struct Folders {
    /// For each member.
    parents: Vec<Link>,
    /// Which member the folder at each offset is.
    places: HashMap<u64, usize>,
    open: Vec<u64>,
    is_in_doubt: bool,
}

impl Folders {
    pub fn add_file(&mut self, parent: Parent) {
        self.parents.push(match parent {
            Parent::Linked(link) => link,
            Parent::OpenOr(link) if self.is_in_doubt => link,
            Parent::OpenOr(_) | Parent::Open => self.open.last().copied(),
        });
    }

    pub fn add_folder(&mut self, parent: Parent, offset: u64) {
        self.places.insert(offset, self.parents.len());
        self.add_file(parent);
        self.open.push(offset);
    }

    pub fn end_folder(&mut self) {
        self.open.pop();
    }

    /// Notes that the start or end of a folder may have been missed.
    pub fn doubt(&mut self) {
        self.is_in_doubt = true;
    }

    /// Gives each member its folders. One whose folders cannot be had goes at the top.
    pub fn place(&self, archive: &mut Archive) {
        let mut total_len = 0;
        for (place, &parent) in self.parents.iter().enumerate() {
            if total_len > MAX_PATHNAMES_LEN {
                archive.members.truncate(place);
                return archive.problems.push(problem!(
                    "Its pathnames come to more than the limit of {} MiB, so the rest are left out.",
                    MAX_PATHNAMES_LEN / MIB
                ));
            }
            match self.pathname(parent, &archive.members) {
                Ok(folders) => {
                    let lens = folders.iter().map(|name| size_of::<String>() + name.len());
                    total_len += lens.sum::<usize>() as u64;
                    archive.members[place].folders = folders;
                }
                Err(problem) => archive.members[place].caveat = Some(problem),
            }
        }
    }

    fn pathname(&self, parent: Link, members: &[Member]) -> Result<Vec<String>, Problem> {
        let parent_of = |offset: &u64| self.parents[*self.places.get(offset)?];
        let chain: Vec<_> = std::iter::successors(parent, parent_of).take(MAX_PATH_DEPTH).collect();
        if chain.len() == MAX_PATH_DEPTH {
            return Err(problem!(
                "Its folders form a loop or pass the limit of {MAX_PATH_DEPTH} levels, so it is listed at the top."
            ));
        }
        let name = |offset: &u64| match self.places.get(offset) {
            Some(&place) => members[place].name.clone().unwrap_or_default(),
            None => format!("Lost folder {offset}"),
        };
        Ok(chain.iter().rev().map(name).collect())
    }
}
