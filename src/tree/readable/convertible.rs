//! Finds which conversions a file or a resource gets, and remembers that.

use std::sync::Arc;

use super::kind::Kind;
use crate::base::cache::{Cached, Key};
use crate::base::error::{Result, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::content::{self, Content, Recipe, Store};
use crate::convert::Size;

/// A file, a resource or a message. A conversion is known by its row in the table for those.
pub trait Convertible: Send + Sync + 'static {
    fn bytes(&self) -> &Content;

    /// These cover all that a conversion can see.
    fn key(&self) -> Key;
    fn version(&self) -> Fingerprint;

    /// The conversions that say that they apply: each one's row, suffix and size.
    fn applicable(&self) -> Result<Vec<(usize, &'static str, Size)>>;

    fn convert(&self, row: usize) -> Result<Vec<u8>>;
}

/// A view that there is.
#[derive(Clone, Copy)]
pub struct Offer {
    pub kind: Kind,
    row: usize,
    len: u64,
}

impl Cached for Box<[Offer]> {
    fn weight(&self) -> usize {
        size_of_val::<[Offer]>(self)
    }
}

/// What is converted here is only measured, so that a listing does not flush the cache.
pub fn offers(original: &impl Convertible) -> Result<Box<[Offer]>> {
    let (applicable, mut offers) = (original.applicable()?, Vec::new());
    for kind in Kind::all() {
        let first = applicable.iter().find(|(_, suffix, _)| *suffix == kind.suffix());
        let Some(&(row, _, size)) = first else { continue };
        let len = match size {
            Size::Known(len) => Some(len),
            Size::Unknown => split_damage(original.convert(row))?.ok().map(|it| it.len() as u64),
        };
        offers.extend(len.map(|len| Offer { kind, row, len }));
    }
    Ok(offers.into())
}

/// What a conversion says of its size, where finding damage means that it does not apply.
pub fn unless_damaged(size: Result<Option<Size>>) -> Result<Option<Size>> {
    Ok(split_damage(size)?.unwrap_or(None))
}

impl Offer {
    pub fn content(self, store: &Arc<Store>, original: &Arc<impl Convertible>) -> Content {
        let (original, suffix) = (original.clone(), self.kind.suffix());
        let recipe = Recipe {
            from: original.bytes().clone(),
            key: original.key().with(suffix),
            version: original.version().with(suffix),
            suffix,
            make: Box::new(move || original.convert(self.row)),
        };
        content::derived(store, recipe, self.len)
    }
}
