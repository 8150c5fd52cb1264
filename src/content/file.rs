//! A file in SOURCE, as content.

use super::bytes::{Bytes, Content, Via};
use crate::base::cache::Key;
use crate::base::error::Result;
use crate::base::fingerprint::Fingerprint;
use crate::base::text::printable_path;
use crate::source::SourceFile;

pub fn of_file(file: SourceFile) -> Content {
    Content::new(WholeFile(file))
}

struct WholeFile(SourceFile);

impl Bytes for WholeFile {
    fn key(&self) -> Key {
        self.0.key()
    }

    fn version(&self) -> Fingerprint {
        self.0.version()
    }

    fn len(&self) -> Result<u64> {
        Ok(self.0.len())
    }

    fn fill(&self, offset: u64, buffer: &mut [u8], via: Via) -> Result<()> {
        match via {
            Via::Pread => self.0.fill(offset, buffer),
            Via::Map => self.0.fill_from_map(offset, buffer),
        }
    }

    fn describe(&self) -> String {
        printable_path(&self.0.full_path())
    }

    fn as_file(&self) -> Option<&SourceFile> {
        Some(&self.0)
    }
}
