//! The resources in a Mac fork.

use super::stored::{Stored, extent};
use crate::apple::resource_map::{self, Reference};
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::convert::conversion::ResourceType;

const COMPRESSED_SIGNATURE: [u8; 4] = [0xA8, 0x9F, 0x65, 0x72];

pub fn read(fork: &dyn ReadAt) -> Result<Vec<Stored>> {
    let locate = |reference: Reference| {
        let start = reference.start();
        Ok(Stored {
            kind: ResourceType::Mac(reference.code),
            id: reference.id.into(),
            extent: reference.stated_len(fork)?.and_then(|len| extent(start, len, fork.len())),
            is_packed: reference.may_be_compressed
                && fork.read(start)? == Some(COMPRESSED_SIGNATURE),
            name: reference.name,
        })
    };
    resource_map::references(fork)?.into_iter().map(locate).collect()
}
