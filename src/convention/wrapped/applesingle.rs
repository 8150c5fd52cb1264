//! Writes `NAME.as`, in AppleSingle version 2.

use std::collections::BTreeMap;

use super::file::AppleFile;
use crate::apple::{Attributes, Date, Extra, OsType};
use crate::base::error::Result;
use crate::base::limits::XATTR_SIZE_MAX;
use crate::catalogue::member_names::cut;
use crate::content::{Content, Joined};
use crate::convention::layout::{Claim, Layout, Wrapper, too_large};

pub static LAYOUT: Layout = Layout {
    name: "applesingle",
    help: "NAME.as in AppleSingle version 2, for CiderPress2, AppleCommander and Cadius",
    claims: |subject| Claim::wrapped(subject, &WRAPPER),
    may_generate: |name| name.ends_with(WRAPPER.suffix),
    owner: |name| WRAPPER.owner(name),
    ..Layout::PLAIN
};

static WRAPPER: Wrapper =
    Wrapper { suffix: b".as", content: |subject, _| wrap(&AppleFile::of(subject)) };

const MAGIC: u32 = 0x0005_1600;
const VERSION: u32 = 0x0002_0000;
const FILLER: [u8; 16] = [0; 16];
const HEADER_LEN: usize = 26;
const DESCRIPTOR_LEN: usize = 12;
const UNKNOWN_DATE: i32 = i32::MIN;

const DATA_FORK: u32 = 1;
const RESOURCE_FORK: u32 = 2;
const REAL_NAME: u32 = 3;
const COMMENT: u32 = 4;
const ICON: u32 = 5;
const COLOR_ICON: u32 = 6;
const DATES: u32 = 8;
const FINDER_INFO: u32 = 9;
const MAC_INFO: u32 = 10;
const PRODOS_INFO: u32 = 11;
const MSDOS_INFO: u32 = 12;
const AFP_SHORT_NAME: u32 = 13;
const AFP_INFO: u32 = 14;
const AFP_DIRECTORY_ID: u32 = 15;
/// Apple keeps the IDs below this for itself.
const FIRST_PRIVATE: u32 = 0x8000_0000;

pub fn wrap(file: &AppleFile<'_>) -> Result<Content> {
    let (entries, [data_len, resource_len]) = (entries(file), file.fork_lens()?);
    // The data fork goes last, as Apple advises.
    let lens: Vec<_> = (entries.iter().map(|(&id, bytes)| (id, bytes.len() as u64)))
        .chain(file.resource.map(|_| (RESOURCE_FORK, resource_len)))
        .chain([(DATA_FORK, data_len)])
        .collect();

    let mut head = [MAGIC, VERSION].map(u32::to_be_bytes).concat();
    head.extend(FILLER);
    head.extend((lens.len() as u16).to_be_bytes());
    let mut whole = Joined::default();
    let mut offset = (HEADER_LEN + DESCRIPTOR_LEN * lens.len()) as u64;
    for (id, len) in lens {
        whole.refuse(too_large("AppleSingle", &[len, offset]));
        head.extend([id, offset as u32, len as u32].map(u32::to_be_bytes).as_flattened());
        offset += len;
    }
    head.extend(entries.into_values().flatten());
    whole.push_bytes(head);
    file.resource.into_iter().chain([&file.data]).try_for_each(|fork| whole.push(fork))?;
    Ok(whole.finish())
}

/// All but the forks, by ID.
fn entries(file: &AppleFile<'_>) -> BTreeMap<u32, Vec<u8>> {
    let attributes = &*file.attributes;
    let text = |text: &str| cut(text.as_bytes(), XATTR_SIZE_MAX as usize).to_vec();
    let prodos_info = prodos_info(file);
    let is_locked = attributes.mac_locked || attributes.is_locked() && prodos_info.is_none();
    let mac_flags = u32::from(is_locked) | u32::from(attributes.mac_protected) << 1;
    let usual = [
        (REAL_NAME, Some(text(&file.name))),
        (COMMENT, file.comment().as_deref().map(text)),
        (DATES, dates(attributes, file.modified)),
        (FINDER_INFO, attributes.finder.map(|finder| finder.0.to_vec())),
        (MAC_INFO, (mac_flags != 0).then(|| mac_flags.to_be_bytes().to_vec())),
        (PRODOS_INFO, prodos_info),
        (MSDOS_INFO, attributes.msdos.map(|bits| bits.to_be_bytes().to_vec())),
    ];
    let mut entries: BTreeMap<_, _> =
        usual.into_iter().filter_map(|(id, bytes)| Some((id, bytes?))).collect();
    for (id, bytes) in attributes.extras.iter().filter_map(rare_entry) {
        // The table's count has 16 bits, and the forks take two places.
        if entries.len() < usize::from(u16::MAX) - 2 {
            entries.entry(id).or_insert(bytes);
        }
    }
    entries
}

/// A Mac type that only stands in for a ProDOS one is given both ways, since Cadius reads only this.
fn prodos_info(file: &AppleFile<'_>) -> Option<Vec<u8>> {
    let attributes = &file.attributes;
    let is_prodos_file = attributes.prodos_type.is_some()
        || attributes.finder.is_some_and(|finder| finder.creator() == OsType::PRODOS);
    let prodos = attributes.effective_prodos_type().filter(|_| is_prodos_file)?;
    let words = [file.access(), prodos.file_type].map(u16::to_be_bytes);
    Some([words.as_flattened(), &prodos.aux_type.to_be_bytes()].concat())
}

fn dates(attributes: &Attributes, modified: Option<Date>) -> Option<Vec<u8>> {
    let (mut backed_up, mut accessed) = (None, None);
    for extra in attributes.extras.iter().rev() {
        match *extra {
            Extra::BackedUp(date) => backed_up = Some(date),
            Extra::Accessed(date) => accessed = Some(date),
            _ => {}
        }
    }
    let seconds = [attributes.created, modified, backed_up, accessed]
        .map(|date| date.and_then(Date::to_2000).unwrap_or(UNKNOWN_DATE));
    (seconds != [UNKNOWN_DATE; 4]).then(|| seconds.map(i32::to_be_bytes).concat())
}

fn rare_entry(extra: &Extra) -> Option<(u32, Vec<u8>)> {
    Some(match extra {
        Extra::Icon(icon) => (ICON, icon.bytes()?.to_vec()),
        Extra::ColorIcon(icon) => (COLOR_ICON, icon.bytes()?.to_vec()),
        Extra::AfpShortName(name) => (AFP_SHORT_NAME, name.clone().into_bytes()),
        Extra::AfpFileInfo(bits) => (AFP_INFO, bits.to_be_bytes().to_vec()),
        Extra::AfpDirectoryId(id) => (AFP_DIRECTORY_ID, id.to_be_bytes().to_vec()),
        Extra::Entry(id @ FIRST_PRIVATE.., value) => (*id, value.bytes()?.to_vec()),
        _ => return None,
    })
}
