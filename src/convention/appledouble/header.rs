//! An AppleDouble header, and what it gives the file that takes it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::apple::{Date, FinderInfo};
use crate::base::cache::Cached;
use crate::base::error::{Problem, Result};
use crate::catalogue::{Catalogue, Entry, OpenArchive, Opener, Pairing};
use crate::content::Content;
use crate::format::{APPLE_DOUBLE, DataPathname, Identity};
use crate::source::{Access, Freshness};

const MAGIC: [u8; 4] = 0x0005_1607_u32.to_be_bytes();

struct IsSigned(bool);

impl Cached for IsSigned {
    fn weight(&self) -> usize {
        size_of::<Self>()
    }
}

pub struct Header {
    /// From the top of SOURCE or of the archive.
    pub path: PathBuf,
    pub data_pathname: Option<DataPathname>,
    access: Access,
    /// The Apple file that it describes.
    described: Entry,
    problems: Vec<Problem>,
}

impl Header {
    /// `entry` of `catalogue`, if it is a header. `gates` are the folders on the way to it alone.
    pub fn read(
        opener: &Arc<Opener>,
        catalogue: &dyn Catalogue,
        entry: &Entry,
        gates: &[Access],
    ) -> Result<(Option<Self>, Freshness)> {
        // A header with a resource fork of its own cannot be hidden without losing that.
        let Some(content) = entry.data().filter(|_| entry.resource.is_none()) else {
            return Ok((None, Freshness::UntilChanged));
        };
        let (identity, freshness) = opener.identify(entry)?;
        if identity != Identity::Archive(&APPLE_DOUBLE) {
            return Ok((None, freshness));
        }
        Ok((Self::parse(opener, catalogue, (entry, content), gates)?, freshness))
    }

    /// The header that another convention keeps in `content`, on behalf of `entry`. It is read
    /// whether or not AppleDouble itself is.
    pub fn kept_in(
        opener: &Arc<Opener>,
        catalogue: &dyn Catalogue,
        (entry, content): (&Entry, &Content),
        gates: &[Access],
    ) -> Result<Option<Self>> {
        let look = || Ok(IsSigned(content.peek(MAGIC.len() as u64)? == MAGIC));
        match opener.store.cache.get_or_load(content.key().with("signed"), look)?.0 {
            true => Self::parse(opener, catalogue, (entry, content), gates),
            false => Ok(None),
        }
    }

    fn parse(
        opener: &Arc<Opener>,
        catalogue: &dyn Catalogue,
        (entry, content): (&Entry, &Content),
        gates: &[Access],
    ) -> Result<Option<Self>> {
        let archive = OpenArchive::new(opener, entry, content, &APPLE_DOUBLE);
        let index = archive.index()?;
        Ok(archive.wrapped_file()?.map(|described| Self {
            path: catalogue.path_of(&entry.name),
            data_pathname: index.data_pathname.clone(),
            access: gates.iter().fold(entry.stat.access, |access, &gate| access.behind(gate)),
            described,
            problems: index.problems.clone(),
        }))
    }

    pub fn is_sound(&self) -> bool {
        self.problems.is_empty()
    }

    pub fn has_resource_fork(&self) -> bool {
        self.described.resource.is_some()
    }

    pub fn finder_info(&self) -> Option<FinderInfo> {
        self.described.attributes.as_ref()?.effective_finder_info()
    }

    pub fn real_name(&self) -> Option<&Arc<str>> {
        self.described.attributes.as_ref()?.name.as_ref()
    }

    pub fn give_to(self, entry: &mut Entry) {
        entry.pair_with(self.access);
        if let Some(name) = self.real_name() {
            entry.pairing = Pairing::Paired { real_name: Some(name.clone()) };
        }
        let Self { described, problems, .. } = self;
        let created = described.attributes.as_ref().and_then(|attributes| attributes.created);
        entry.stat.created = created.and_then(Date::instant).or(entry.stat.created);
        entry.attributes = match (described.attributes, entry.attributes.take()) {
            (Some(header), Some(own)) => Some(Arc::new(header.over(&own))),
            (header, own) => header.or(own),
        };
        entry.resource = described.resource.or(entry.resource.take());
        entry.problems.extend(problems);
    }
}
