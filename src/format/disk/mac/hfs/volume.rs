//! An HFS volume, from its master directory block.

use zerocopy::big_endian::U32;
use zerocopy::{FromBytes, IntoBytes};

use super::catalogue::Catalogue;
use super::folders;
use super::nodes::Nodes;
use super::overflow::{ExtentRecord, ForkKind, Overflow};
use super::tree::Tree;
use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::format::disk::mac::header::{self, HEADER_AT, Header};
use crate::format::disk::volume::{FileSystem, Volume};

pub static FILE_SYSTEM: FileSystem = FileSystem {
    title: "HFS",
    folder_name: None,
    recognises: |disk| Header::recognise(disk, *b"BD"),
    read,
};

const OVERFLOW_ID: u32 = 3;
const CATALOGUE_ID: u32 = 4;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct MasterDirectory {
    header: Header,
    _counts_and_finder_info: [u8; 60],
    embedded_signature: [u8; 2],
    _embedded_extent: U32,
    overflow: TreeFile,
    catalogue: TreeFile,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct TreeFile {
    len: U32,
    extents: ExtentRecord,
}

impl TreeFile {
    /// What is lost of it shows as nodes that cannot be read.
    fn open<'a>(&self, disk: &'a dyn ReadAt, id: u32, overflow: &mut Overflow) -> Nodes<'a> {
        let file = overflow.gather(id, ForkKind::Data, self.len.get(), &self.extents);
        Nodes::new(disk, file.extents)
    }
}

fn read(disk: &dyn ReadAt, encoding: Option<Encoding>) -> Result<Volume> {
    let encoding = encoding.unwrap_or(Encoding::MAC_ROMAN);
    let master: MasterDirectory = disk.read(HEADER_AT)?.ok_or_else(header::cut_short)?;
    let (header, mut problems) = (&master.header, Vec::new());
    if master.embedded_signature == *b"H+" {
        problems.push(problem!(
            "This is only the HFS shell around an HFS+ volume, which applefs does not read."
        ));
    }
    if header.is_squeezed_into(disk)? {
        return Err(header.out_of_place(disk).into());
    }
    let mut read_tree = |nodes: Nodes<'_>, title| {
        if disk.len() < header.area().end() && nodes.begins_with_something_else()? {
            return Err(header.out_of_place(disk).into());
        }
        Tree::read(nodes, title, &mut problems)
    };

    // The catalogue's own extents may continue in the overflow file, so that comes first.
    let mut overflow = Overflow::new(header.area());
    if master.overflow.len != 0 {
        let nodes = master.overflow.open(disk, OVERFLOW_ID, &mut overflow);
        overflow.load(&read_tree(nodes, "extents overflow file")?);
    }
    let tree = read_tree(master.catalogue.open(disk, CATALOGUE_ID, &mut overflow), "catalogue")?;
    let catalogue = Catalogue::read(tree, &mut overflow, encoding, &mut problems);
    let members = folders::arrange(catalogue, &mut problems);
    Ok(Volume { name: header.name(encoding), members, problems, ..Volume::default() })
}
