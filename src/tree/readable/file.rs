//! The views of one file.

use std::sync::Arc;

use super::convertible::{Convertible, Offer, offers, unless_damaged};
use super::kind::Kind;
use super::resource_folder::ResourceFolder;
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
#[derive(Default)]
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
    let survey = || Ok(split_damage(original.survey())?.unwrap_or_default());
    let survey = opener.store.cache.get_or_load(original.key(), survey)?;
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

    fn survey(&self) -> Result<Survey> {
        let survey = Survey { offers: offers(self)?, resources: self.fork_of_resources()? };
        if !survey.offers.is_empty() {
            verify(&self.data)?;
            self.entry.resource.iter().try_for_each(verify)?;
        }
        survey.resources.and_then(|which| self.fork(which)).map_or(Ok(()), verify)?;
        Ok(survey)
    }

    fn fork_of_resources(&self) -> Result<Option<WhichFork>> {
        for which in [WhichFork::Resource, WhichFork::Data] {
            if let Some(fork) = self.fork(which)
                && resources::may_start(&fork.peek(resources::HEAD_LEN)?, fork.len()?)
                && resources::holds_any(&fork.reader()?)?
            {
                return Ok(Some(which));
            }
        }
        Ok(None)
    }

    fn with_file<T>(&self, work: impl FnOnce(&AppleFile<'_>) -> Result<T>) -> Result<Option<T>> {
        let Some(attributes) = &self.attributes else { return Ok(None) };
        let resource = self.entry.resource.as_ref().map(Content::reader).transpose()?;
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

fn verify(fork: &Content) -> Result<()> {
    fork.problem(MAX_CONVERTED)?.map_or(Ok(()), |problem| Err(problem.into()))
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
