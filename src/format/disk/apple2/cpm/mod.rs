//! CP/M on a 5.25-inch disk, as Microsoft's SoftCard laid it out.

mod directory;
mod files;
mod recognition;

use crate::format::disk::volume::FileSystem;

pub static CPM: FileSystem = FileSystem {
    title: "CP/M",
    folder_name: Some("CPM"),
    recognises: recognition::score,
    read: |blocks, _| files::read(blocks),
};
