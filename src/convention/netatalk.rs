//! The xattr in which Netatalk 3, and Samba's vfs_fruit, keep a file's type and dates. It is an
//! AppleDouble header. The resource fork is in `._NAME`, which AppleDouble's own pairing finds.

use std::sync::Arc;

use super::appledouble::Header;
use super::folder::Folder;
use super::paired::Paired;
use super::reader::{Beneath, Reader};
use super::stored_xattrs::stored_xattrs;
use crate::apple::Blob;
use crate::base::error::{Result, problem};
use crate::content;
use crate::source::Freshness;

const METADATA: &str = "org.netatalk.Metadata";

pub static READER: Reader =
    Reader { name: "netatalk", xattrs: &[&[METADATA]], find, ..Reader::IDLE };

/// The servers go by the xattr, so it beats the copy of the type that is in `._NAME`.
fn find(beneath: Beneath<'_>, folder: &Arc<Folder>, name: &[u8]) -> Result<Paired> {
    let mut paired = beneath.find(folder, name)?;
    let Some(entry) = paired.owner() else { return Ok(paired) };
    if let Some(xattrs) = stored_xattrs(folder, entry)?
        && let Some(metadata) = xattrs.user(METADATA).and_then(Blob::bytes)
    {
        let content = content::generated(metadata.to_vec(), None);
        match Header::kept_in(&folder.scope.opener, &*folder.catalogue, (entry, &content), &[])? {
            Some(header) if header.is_sound() && !header.has_resource_fork() => {
                header.give_to(entry)
            }
            _ => entry.problems.push(problem!("Its {METADATA} xattr is damaged, and is not used.")),
        }
    }
    Ok(paired.resting_on(Freshness::UntilChanged))
}
