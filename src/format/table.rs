//! Every format, and the choice among them.

use super::archive::{binary2, compact_pro, further, mime, nufx, stuffit, unix, zip};
use super::candidate::Candidate;
use super::definition::Format;
use super::junk::{self, MAX_PREAMBLE, StartTest};
use super::wrapper::{applesingle, binhex, macbinary};
use super::{disk, download, unopened};
use crate::base::error::{Problem, Result, split_damage};

/// Those that open with no flag, in the order in which they are tried: the surest signatures
/// come first.
static DEFAULT: &[&Format] = &[
    &binary2::FORMAT,
    &applesingle::SINGLE_FORMAT,
    &applesingle::DOUBLE_FORMAT,
    &nufx::FORMAT,
    &macbinary::FORMAT,
    &zip::FORMAT,
    &mime::FORMAT,
    &binhex::FORMAT,
];

/// Every format, in order. Several may go by one name.
fn every() -> impl Iterator<Item = &'static Format> {
    let groups = [
        // A tar's first member lies in its head, where it could pass for the whole.
        unix::FORMATS,
        further::BEFORE_DEFAULT,
        DEFAULT,
        stuffit::FORMATS,
        compact_pro::FORMATS,
        further::AFTER_DEFAULT,
        disk::FORMATS,
    ];
    groups.into_iter().flatten().copied()
}

/// The formats that start with a signature, and how to be sure of it where junk comes first.
static BEHIND_JUNK: &[(&Format, StartTest)] = &[
    (&binary2::FORMAT, binary2::is_start),
    (&applesingle::SINGLE_FORMAT, applesingle::is_single_start),
    (&applesingle::DOUBLE_FORMAT, applesingle::is_double_start),
    (&nufx::FORMAT, nufx::is_start),
    (&macbinary::FORMAT, macbinary::is_start),
];

/// What `--formats` takes, each also after `no-`.
pub fn names() -> Vec<&'static str> {
    let mut names = vec!["default", "all", "disks"];
    for format in DEFAULT.iter().copied().chain(every()) {
        if !names.contains(&format.name) && format.name != disk::SEVERAL_VOLUMES {
            names.push(format.name);
        }
    }
    names
}

/// The names of the formats that one of [`names`] stands for.
fn meant_by(word: &str) -> Vec<&'static str> {
    let formats: Vec<_> = match word {
        "default" => DEFAULT.to_vec(),
        "all" => every().collect(),
        "disks" => disk::FORMATS.to_vec(),
        name => every().filter(|format| format.name == name).collect(),
    };
    formats.iter().map(|format| format.name).collect()
}

#[cfg(fuzzing)]
pub fn named(name: &str) -> Option<&'static Format> {
    every().find(|format| format.name == name)
}

#[derive(Clone, Debug, PartialEq)]
pub enum Identity {
    Plain,
    Archive(&'static Format),
    /// It has a format's signature or name, and no more.
    Unopenable(Problem),
}

/// The formats that open, in the table's order.
#[derive(Clone, Debug)]
pub struct Formats {
    formats: Vec<&'static Format>,
    names: Vec<&'static str>,
}

impl Formats {
    /// What a list of [`names`] comes to, from left to right. One that is empty, or starts by
    /// taking something away, starts from the default.
    pub fn chosen_by(words: &[String]) -> Self {
        let starts_bare = words.first().is_some_and(|word| !word.starts_with("no-"));
        let mut names = if starts_bare { Vec::new() } else { meant_by("default") };
        for word in words {
            match word.strip_prefix("no-").map(meant_by) {
                Some(unwanted) => names.retain(|name| !unwanted.contains(name)),
                None => names.extend(meant_by(word)),
            }
        }
        Self::named(names)
    }

    /// Whether `--all` may be implied beside this list, which holds if it only takes away.
    pub fn leave_room_for_all(words: &[String]) -> bool {
        words.iter().all(|word| word.starts_with("no-"))
    }

    fn named(mut names: Vec<&'static str>) -> Self {
        // One row is tried for all disks, for the sake of any file system that is on.
        names.retain(|&name| name != disk::SEVERAL_VOLUMES);
        if disk::FORMATS.iter().any(|format| names.contains(&format.name)) {
            names.push(disk::SEVERAL_VOLUMES);
        }
        let is_tried = |format: &&Format| **format == disk::ANY || !disk::FORMATS.contains(format);
        let formats =
            every().filter(|format| names.contains(&format.name)).filter(is_tried).collect();
        Self { formats, names }
    }

    pub fn names(&self) -> &[&'static str] {
        &self.names
    }

    pub fn contains(&self, format: &Format) -> bool {
        self.names.contains(&format.name)
    }

    /// Whether the format with this title is among them, and not among the default ones.
    pub fn add_to_default(&self, title: &str) -> bool {
        every().any(|format| {
            format.title == title && self.contains(format) && !DEFAULT.contains(&format)
        })
    }

    /// Whether [`Self::identify`] would have to read more than `head`.
    pub fn suspect(&self, head: &[u8], file: &Candidate<'_>) -> bool {
        self.formats.iter().any(|format| (format.suspects)(head, file))
    }

    /// Tells which of these formats a file has.
    ///
    /// `head` comes apart from `file.bytes` because nearly every file is dismissed on it, and
    /// reading a compressed member in earnest means verifying all of it.
    pub fn identify(&self, head: &[u8], file: &Candidate<'_>) -> Result<Identity> {
        let identity = self.identify_as_it_is(head, file)?;
        if identity != Identity::Plain {
            return Ok(identity);
        }
        Ok(match split_damage(self.identify_mishandled(head, file))? {
            Ok(identity) => identity,
            // It is a damaged member, which says so for itself.
            Err(_) => Identity::Plain,
        })
    }

    fn identify_as_it_is(&self, head: &[u8], file: &Candidate<'_>) -> Result<Identity> {
        Ok(match self.claimant(head, file)? {
            Some((format, None)) => Identity::Archive(format),
            Some((_, Some(problem))) => Identity::Unopenable(problem),
            None => Identity::Plain,
        })
    }

    /// The first format that takes a file for its own, and what keeps it from opening that.
    fn claimant(
        &self,
        head: &[u8],
        file: &Candidate<'_>,
    ) -> Result<Option<(&'static Format, Option<Problem>)>> {
        for &format in self.formats.iter().filter(|format| (format.suspects)(head, file)) {
            if *format == disk::ANY {
                return Ok(match split_damage(disk::format_of(file))? {
                    Ok(found) => found.map(|format| (format, None)),
                    Err(problem) => Some((format, Some(problem))),
                });
            }
            match split_damage((format.confirms)(file))? {
                Ok(false) => {}
                outcome => return Ok(Some((format, outcome.err()))),
            }
        }
        Ok(None)
    }

    /// Looks for an archive behind junk, and then for the remains of a failed download.
    fn identify_mishandled(&self, head: &[u8], file: &Candidate<'_>) -> Result<Identity> {
        match behind_junk(head, file)? {
            Some(format) if self.contains(format) && !self.is_other_container(head, file)? => {
                Ok(Identity::Archive(format))
            }
            Some(_) => Ok(Identity::Plain),
            None => {
                Ok(download::failure(head, file)?.map_or(Identity::Plain, Identity::Unopenable))
            }
        }
    }

    /// Whether what looks like junk is the header of something that holds the archive.
    fn is_other_container(&self, head: &[u8], file: &Candidate<'_>) -> Result<bool> {
        let others = self.others();
        let claimant = others.claimant(head, &Candidate { chosen: others.names(), ..*file })?;
        Ok(head.starts_with(b"PK\x03\x04")
            || claimant.is_some_and(|(format, _)| format.title != unopened::MBOX)
            || unopened::title(head, file)?.is_some())
    }

    fn others(&self) -> Self {
        Self::named(
            every().filter(|format| !self.contains(format)).map(|format| format.name).collect(),
        )
    }

    /// The title of the format that a file has, if it is one that these do not open.
    pub fn unopened(&self, head: &[u8], file: &Candidate<'_>) -> Result<Option<&'static str>> {
        let others = self.others();
        let file = &Candidate { chosen: others.names(), ..*file };
        // Any file that cannot be read in full fails the search for a disk.
        let is_sure = |(format, problem): &(&Format, Option<Problem>)| {
            **format != disk::ANY || problem.is_none()
        };
        if let Some((format, _)) = others.claimant(head, file)?.filter(is_sure) {
            return Ok(Some(format.title));
        }
        match others.identify_mishandled(head, file)? {
            Identity::Archive(format) => Ok(Some(format.title)),
            _ => unopened::title(head, file),
        }
    }
}

/// The format of the first archive that follows the usual kinds of junk, or any junk at all if the
/// file has that format's name.
fn behind_junk(head: &[u8], file: &Candidate<'_>) -> Result<Option<&'static Format>> {
    let len = file.bytes.len();
    for at in junk::usual_starts(head) {
        let rest_len = len.saturating_sub(at as u64);
        if let Some((format, _)) = BEHIND_JUNK.iter().find(|(_, test)| test(&head[at..], rest_len))
        {
            return Ok(Some(format));
        }
    }
    let is_named = |format: &Format| format.extensions.iter().any(|end| file.has_extension(end));
    let Some((named, _)) = BEHIND_JUNK.iter().find(|(format, _)| is_named(format)) else {
        return Ok(None);
    };
    // Ordinary files are named `.bin` and `.as` too, and must cost no more than their head.
    let more = if named.is_wrapper { None } else { Some(file.bytes.read_up_to(0, MAX_PREAMBLE)?) };
    let head = more.as_deref().unwrap_or(head);
    // The first header is the outermost: a `.SHK` is often Binary II around NuFX.
    let starts = BEHIND_JUNK
        .iter()
        .filter(|(format, _)| !named.is_wrapper || format == named)
        .filter_map(|&(format, test)| Some((junk::first_start(head, len, test)?, format)));
    Ok(starts.min_by_key(|&(start, _)| start).map(|(_, format)| format))
}
