//! Decides which directories in a file are its own.
//!
//! The last one usually is, and is the only one. But archives get joined, and one that is cut
//! short may end with the directory of an archive that it holds.

use super::data::STORED;
use super::directory::{Directory, SEARCH_LEN};
use super::reader::Reader;
use super::records::{End, LocalHeader, Record};
use super::scan::LooseMember;
use crate::base::error::{Problem, Result, problem};

/// The members of any more archives in one file are listed from their local headers.
const MAX_JOINED: usize = 1000;

pub fn no_directory() -> Problem {
    problem!("The ZIP directory is missing: the file is cut short or corrupt.")
}

#[derive(Default)]
pub struct Survey {
    /// In the file's order.
    pub directories: Vec<Directory>,
    /// Local headers met outside the archive that the last directory describes.
    pub headers_seen: usize,
}

impl Survey {
    /// Walks what lies before and after the last archive, until it has met `max_headers`.
    pub fn take(reader: &mut Reader<'_>, max_headers: usize) -> Result<Self> {
        let file_len = reader.bytes.len();
        let mut last = Directory::last(reader)?;
        let mut survey = Self::default();
        let mut position = 0;
        while survey.headers_seen < max_headers && survey.directories.len() < MAX_JOINED {
            let floor = survey.directories.last().map_or(0, |directory| directory.end.end);
            last.take_if(|last| last.entries.start < floor);
            let limit = match &last {
                Some(last) => last.start(),
                None if floor == 0 && survey.headers_seen == 0 => SEARCH_LEN,
                None => file_len,
            };
            let found = reader.find(position..limit, &[LocalHeader::SIGNATURE, End::SIGNATURE])?;
            position = found.map_or(position, |(at, _)| at + 1);
            let directory = match found {
                Some((at, End::SIGNATURE)) => Directory::ending_at(reader, at, floor)?,
                Some((at, _)) => {
                    if let Some(member) = LooseMember::read(reader, at, file_len)? {
                        last.take_if(|last| holds(&member, last));
                        survey.headers_seen += usize::from(!member.is_filler);
                        position = member.end.unwrap_or(file_len);
                    }
                    None
                }
                None if last.is_some() => last.take(),
                None => break,
            };
            if let Some(directory) = directory {
                position = directory.end.end;
                survey.directories.push(directory);
            }
        }
        survey.directories.extend(last);
        Ok(survey)
    }
}

/// A member that runs only part of the way into an archive was cut short by it.
fn holds(member: &LooseMember, directory: &Directory) -> bool {
    member.end.map_or(member.data.method == STORED, |end| end >= directory.comment.start)
}
