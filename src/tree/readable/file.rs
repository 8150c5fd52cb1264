//! The views of one file.

use std::sync::Arc;

use super::convertible::{Convertible, Offer, offers, unless_damaged};
use super::kind::Kind;
use super::resource_folder::ResourceFolder;
use super::verified::{Verified, verify};
use crate::apple::Attributes;
use crate::base::bytes::ReadAt;
use crate::base::cache::{Cached, Key};
use crate::base::encoding::Encoding;
use crate::base::error::{Error, Result, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::MAX_CONVERTED;
use crate::catalogue::{Entry, Opener};
use crate::content::Content;
use crate::convert::{self, AppleFile, Size, resources};

/// What a view is.
pub enum Shown {
    File(Content),
    Folder(ResourceFolder),
}

struct Original {
    entry: Arc<Entry>,
    data: Content,
    /// Absent where only its resources are shown.
    attributes: Option<Arc<Attributes>>,
    encoding: Option<Encoding>,
}

#[derive(Clone, Copy)]
enum WhichFork {
    Data,
    Resource,
}

/// Which views a file has.
struct Survey {
    offers: Box<[Offer]>,
    resources: Option<WhichFork>,
}

impl Cached for Survey {
    fn weight(&self) -> usize {
        size_of::<Self>() + self.offers.weight()
    }
}

/// In the order of their kinds. An archive is a folder already, and only its resources are added.
pub fn views_of(
    opener: &Arc<Opener>,
    entry: &Arc<Entry>,
    is_archive: bool,
) -> Result<Vec<(Kind, Shown)>> {
    let Some(data) = entry.data().filter(|_| !is_archive || entry.resource.is_some()) else {
        return Ok(Vec::new());
    };
    let original = Arc::new(Original {
        entry: entry.clone(),
        data: data.clone(),
        attributes: entry.attributes.clone().filter(|_| !is_archive),
        encoding: opener.encoding,
    });
    let survey = opener.store.cache.get_or_load(original.key(), || original.survey())?;
    let file = |offer: &Offer| (offer.kind, Shown::File(offer.content(&opener.store, &original)));
    let fork = survey.resources.and_then(|which| original.fork(which));
    let folder = fork.map(|fork| Shown::Folder(ResourceFolder::top(opener, fork)));
    Ok(survey.offers.iter().map(file).chain(folder.map(|it| (Kind::RESOURCES, it))).collect())
}

impl Original {
    fn fork(&self, which: WhichFork) -> Option<&Content> {
        match which {
            WhichFork::Data => Some(&self.data),
            WhichFork::Resource => self.entry.resource.as_ref(),
        }
    }

    /// Damage to one fork takes away only the views that are made from it.
    fn survey(&self) -> Result<Survey> {
        let offers = split_damage(self.verified_offers())?.unwrap_or_default();
        for which in [WhichFork::Resource, WhichFork::Data] {
            let Some(fork) = self.fork(which) else { continue };
            if split_damage(holds_resources(fork))?.unwrap_or(false) {
                return Ok(Survey { offers, resources: Some(which) });
            }
        }
        Ok(Survey { offers, resources: None })
    }

    fn verified_offers(&self) -> Result<Box<[Offer]>> {
        let offers = offers(self)?;
        if !offers.is_empty() {
            verify(&self.data)?;
        }
        Ok(offers)
    }

    fn with_file<T>(&self, work: impl FnOnce(&AppleFile<'_>) -> Result<T>) -> Result<Option<T>> {
        let Some(attributes) = &self.attributes else { return Ok(None) };
        let resource = self.entry.resource.as_ref().map(Verified::new).transpose()?;
        let file = AppleFile {
            name: &self.entry.name,
            attributes,
            data: &self.data.reader()?,
            resource: resource.as_ref().map(|fork| fork as &dyn ReadAt),
            encoding: self.encoding,
        };
        work(&file).map(Some)
    }

    /// A header beside a file can change its type and its resource fork, and leave its data be.
    fn marked(&self, mark_of: impl Fn(&Content) -> Fingerprint) -> Fingerprint {
        let attributes = self.attributes.as_deref();
        let finder = attributes.and_then(|it| it.finder).unwrap_or_default();
        let prodos = attributes.and_then(|it| it.prodos_type).unwrap_or_default();
        mark_of(&self.data)
            .with("views")
            .with(&self.entry.name)
            .with(finder.0)
            .with_number(u64::from(prodos.file_type) << 32 | u64::from(prodos.aux_type))
            .with_number(self.entry.resource.as_ref().map_or(0, |fork| mark_of(fork).0))
    }
}

fn holds_resources(fork: &Content) -> Result<bool> {
    Ok(resources::may_start(&fork.peek(resources::HEAD_LEN)?, fork.len()?)
        && resources::holds_any(&Verified::new(fork)?)?)
}

impl Convertible for Original {
    fn bytes(&self) -> &Content {
        &self.data
    }

    fn key(&self) -> Key {
        Key { item: self.marked(|fork| fork.key().item), ..self.data.key() }
    }

    fn version(&self) -> Fingerprint {
        self.marked(|fork| fork.version())
    }

    fn applicable(&self) -> Result<Vec<(usize, &'static str, Size)>> {
        let mut found = Vec::new();
        if self.data.len()? > MAX_CONVERTED {
            return Ok(found);
        }
        self.with_file(|file| {
            for (row, conversion) in convert::of_files().enumerate() {
                let size = unless_damaged((conversion.applies)(file))?;
                found.extend(size.map(|size| (row, conversion.suffix, size)));
            }
            Ok(())
        })?;
        Ok(found)
    }

    fn convert(&self, row: usize) -> Result<Vec<u8>> {
        let conversion = convert::of_files().nth(row).ok_or(Error::Changed)?;
        let converted = self.with_file(conversion.convert);
        self.entry.resource.iter().try_for_each(Content::check_unchanged)?;
        converted?.ok_or(Error::Changed)
    }
}
