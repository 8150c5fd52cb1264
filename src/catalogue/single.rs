//! A folder that applefs makes around one file.

use std::path::Path;
use std::sync::Arc;

use super::entry::{Catalogue, Entry};
use super::names::{Cookie, NameList, Names, Order};
use crate::base::cache::Key;
use crate::base::error::Result;
use crate::source::{Access, Freshness, Purpose};

pub struct Single(pub Arc<Entry>);

impl Catalogue for Single {
    fn path(&self) -> &Path {
        Path::new("")
    }

    fn key(&self) -> Key {
        self.0.data().map(|data| data.key()).unwrap_or_default().with("alone").with(&self.0.name)
    }

    fn access(&self) -> Access {
        self.0.stat.access.for_folder()
    }

    fn names(&self, _: Cookie) -> Result<(Names, Freshness)> {
        let mut names = NameList::default();
        names.push(&self.0.name);
        Ok((names.seal(Order::AsGiven), self.0.freshness))
    }

    fn known_names(&self) -> Result<Option<(Names, Freshness)>> {
        self.names(Cookie::START).map(Some)
    }

    fn find(&self, name: &[u8], _: Purpose) -> Result<(Option<Entry>, Freshness)> {
        Ok(((self.0.name == name).then(|| Entry::clone(&self.0)), self.0.freshness))
    }
}
