//! `NAME.resources`, and the folder in it for each type.

use std::sync::Arc;

use super::convertible::{Convertible, Offer, offers, unless_damaged};
use super::kind::Kind;
use super::resource_index::ResourceIndex;
use crate::base::bytes::ReadAt;
use crate::base::cache::Key;
use crate::base::error::{Error, Result, problem};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::MAX_CONVERTED;
use crate::catalogue::{Names, Opener};
use crate::codec::Fork;
use crate::content::{self, Content};
use crate::convert::{self, Resource, ResourceType, Size, resources};

#[derive(Clone)]
pub struct ResourceFolder {
    opener: Arc<Opener>,
    fork: Content,
    /// The place of its type in the index. The top folder has none.
    of_type: Option<usize>,
}

/// One thing in a [`ResourceFolder`].
pub enum Inside {
    Type(ResourceFolder),
    Resource(Arc<OneResource>),
}

pub struct OneResource {
    folder: ResourceFolder,
    bytes: Content,
    kind: ResourceType,
    id: i64,
    is_convertible: bool,
}

impl ResourceFolder {
    pub(super) fn top(opener: &Arc<Opener>, fork: &Content) -> Self {
        Self { opener: opener.clone(), fork: fork.clone(), of_type: None }
    }

    fn index(&self) -> Result<Arc<ResourceIndex>> {
        self.opener.store.cache.get_or_load(self.fork.key().with("resources"), || {
            let fork = self.fork.reader()?;
            Ok(ResourceIndex::new(resources::read(&fork)?, fork.len(), self.opener.encoding))
        })
    }

    /// Those of its types or its resources, without their views.
    pub fn names(&self) -> Result<Names> {
        let index = self.index()?;
        Ok(match self.of_type {
            Some(place) => index.types.get(place).ok_or(Error::Changed)?.names.clone(),
            None => index.type_names.clone(),
        })
    }

    /// What has this place among [`Self::names`].
    pub fn at(&self, place: usize) -> Result<Inside> {
        let Some(type_place) = self.of_type else {
            return Ok(Inside::Type(Self { of_type: Some(place), ..self.clone() }));
        };
        let index = self.index()?;
        let of_type = index.types.get(type_place).ok_or(Error::Changed)?;
        let number = *of_type.numbers.get(place).ok_or(Error::Changed)?;
        let stored = &index.resources[number];
        let range = match &stored.extent {
            Some(extent) => Fork::stored(extent.start, extent.end - extent.start),
            None => Fork::unreadable(0, problem!("It runs past the end of its resource fork.")),
        };
        let path = [index.type_names.get(type_place), of_type.names.get(place)].join(&b'/');
        let (note, label) = (index.notes.of_fork(number), String::from_utf8_lossy(&path).into());
        Ok(Inside::Resource(Arc::new(OneResource {
            bytes: content::part(&self.opener.store, &self.fork, range, note, label),
            folder: self.clone(),
            kind: stored.kind,
            id: stored.id,
            is_convertible: stored.extent.is_some()
                && !stored.is_packed
                && number < index.first_excessive,
        })))
    }
}

impl OneResource {
    pub fn content(&self) -> Content {
        self.bytes.clone()
    }

    /// In the order of their kinds.
    pub fn views(self: &Arc<Self>) -> Result<Vec<(Kind, Content)>> {
        if !self.is_convertible || self.bytes.len()? > MAX_CONVERTED {
            return Ok(Vec::new());
        }
        let store = &self.folder.opener.store;
        let offers = store.cache.get_or_load(self.key(), || offers(&**self))?;
        Ok(offers.iter().map(|offer: &Offer| (offer.kind, offer.content(store, self))).collect())
    }

    fn with_resource<T>(&self, work: impl FnOnce(&Resource<'_>) -> Result<T>) -> Result<T> {
        work(&Resource {
            kind: self.kind,
            bytes: &self.bytes.reader()?,
            namesake: &|code| self.namesake(ResourceType::Mac(code)),
            encoding: self.folder.opener.encoding,
        })
    }

    fn namesake(&self, kind: ResourceType) -> Result<Option<Vec<u8>>> {
        let index = self.folder.index()?;
        let Some(stored) = index.find(kind, self.id) else { return Ok(None) };
        let extent = stored.extent.clone().filter(|it| it.end - it.start <= MAX_CONVERTED);
        let extent = extent
            .filter(|_| !stored.is_packed)
            .ok_or_else(|| problem!("A resource that it needs is compressed or damaged."))?;
        let fork: &dyn ReadAt = &self.folder.fork.reader()?;
        fork.read_up_to(extent.start, extent.end - extent.start).map(Some)
    }
}

impl Convertible for OneResource {
    fn bytes(&self) -> &Content {
        &self.bytes
    }

    fn key(&self) -> Key {
        self.bytes.key().with("views")
    }

    fn version(&self) -> Fingerprint {
        self.bytes.version()
    }

    fn applicable(&self) -> Result<Vec<(usize, &'static str, Size)>> {
        self.with_resource(|resource| {
            let mut found = Vec::new();
            for (row, conversion) in convert::of_resources().enumerate() {
                let size = unless_damaged((conversion.applies)(resource))?;
                found.extend(size.map(|size| (row, conversion.suffix, size)));
            }
            Ok(found)
        })
    }

    fn convert(&self, row: usize) -> Result<Vec<u8>> {
        self.with_resource(convert::of_resources().nth(row).ok_or(Error::Changed)?.convert)
    }
}
