//! An AppleDouble header, and what it gives the file that takes it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::apple::Date;
use crate::base::error::{Problem, Result};
use crate::catalogue::{Body, Catalogue, Entry, OpenArchive, Opener, Pairing};
use crate::format::{APPLE_DOUBLE, DataPathname, Identity};
use crate::source::{Access, Freshness};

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
        let archive = OpenArchive::new(opener, entry, content, &APPLE_DOUBLE);
        let index = archive.index()?;
        let header = archive.wrapped_file()?.map(|described| Self {
            path: catalogue.path_of(&entry.name),
            data_pathname: index.data_pathname.clone(),
            access: gates.iter().fold(entry.stat.access, |access, &gate| access.behind(gate)),
            described,
            problems: index.problems.clone(),
        });
        Ok((header, freshness))
    }

    pub fn has_resource_fork(&self) -> bool {
        self.described.resource.is_some()
    }

    pub fn real_name(&self) -> Option<&Arc<str>> {
        self.described.attributes.as_ref()?.name.as_ref()
    }

    pub fn give_to(self, entry: &mut Entry) {
        entry.pairing = Pairing::Paired { real_name: self.real_name().cloned() };
        let Self { described, access, problems, .. } = self;
        entry.stat.access = match entry.body {
            Body::Folder(_) => entry.stat.access.listed_by_readers_of(access),
            _ => entry.stat.access.and(access),
        };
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
