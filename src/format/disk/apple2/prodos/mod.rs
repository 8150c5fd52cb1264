//! ProDOS, with GS/OS's forks and lower case. The Apple III's SOS has the same layout.

mod directory;
mod layout;
mod storage;

use self::layout::{VOLUME_DIRECTORY, VolumeHeader};
use super::reading::{BLOCK_LEN, CERTAIN};
use crate::format::disk::volume::FileSystem;

pub static PRODOS: FileSystem = FileSystem {
    title: "ProDOS",
    folder_name: None,
    recognises: |blocks| {
        let header = blocks.read::<VolumeHeader>(u64::from(VOLUME_DIRECTORY) * BLOCK_LEN)?;
        Ok(header.filter(VolumeHeader::is_valid).map(|_| CERTAIN))
    },
    read: directory::read_volume,
};
