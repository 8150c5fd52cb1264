//! Writes `NAME.BNY`: a Binary II archive of one file.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromZeros, Immutable, IntoBytes};

use super::file::AppleFile;
use super::{applesingle, names};
use crate::apple::{Attributes, Date, Extra, ProdosType};
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::content::{Content, Joined};
use crate::convention::layout::{Claim, Layout, Subject, Wrapper, too_large};

pub static LAYOUT: Layout = Layout {
    name: "binary2",
    help: "NAME.BNY in Binary II, for ShrinkIt, BLU and terminal programs",
    claims: |subject| Claim::wrapped(subject, &WRAPPER),
    may_generate: |name| name.ends_with(WRAPPER.suffix),
    owner: |name| WRAPPER.owner(name),
    ..Layout::PLAIN
};

static WRAPPER: Wrapper = Wrapper { suffix: b".BNY", content };

const BLOCK: u64 = 128;
const APPLE_SINGLE: ProdosType = ProdosType::new(0xE0, 0x0001);
const FOLDER_TYPE: u8 = 0x0F;

const DOS_3_3: u8 = 1;
const DOS_LOCKED: u16 = 0x80;
const DOS_UNLOCKED_ACCESS: u16 = 0xE3;
const DOS_LOCKED_ACCESS: u16 = 0x21;

const PRODOS_BLOCK: u64 = 512;
const BLOCKS_IN_AN_INDEX: u64 = 256;
const SEEDLING: u8 = 1;
const SAPLING: u8 = 2;
const TREE: u8 = 3;

#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    signature: [u8; 3],
    access: u8,
    file_type: u8,
    aux_type: U16,
    storage_type: u8,
    blocks: U16,
    modified: [U16; 2],
    created: [U16; 2],
    signature_end: u8,
    reserved: u8,
    len: [u8; 3],
    name_len: u8,
    name: [u8; 15],
    native_name_len: u8,
    native_name: [u8; 48],
    more_reserved: [u8; 21],
    aux_type_high: U16,
    access_high: u8,
    file_type_high: u8,
    storage_type_high: u8,
    blocks_high: U16,
    len_high: u8,
    disk_space: U32,
    os: u8,
    native_type: U16,
    phantom: u8,
    data_flags: u8,
    version: u8,
    files_to_follow: u8,
}

const _: () = assert!(size_of::<Header>() as u64 == BLOCK);

fn content(subject: &Subject<'_>, encoding: Option<Encoding>) -> Result<Content> {
    let file = AppleFile::of(subject);
    let own_type = file.attributes.effective_prodos_type().unwrap_or_default();
    // Readers take no bytes for a file that has a folder's type.
    let is_bare = file.resource.is_none() && own_type.file_type as u8 != FOLDER_TYPE;
    let body = if is_bare { file.data.clone() } else { applesingle::wrap(&file)? };
    let len = body.len()?;

    let mut header = Header::new(len as u32);
    header.set_name(&file.name, encoding.unwrap_or(Encoding::MAC_ROMAN));
    match dos_type(&file.attributes).filter(|_| is_bare) {
        Some((code, prodos)) => header.set_dos(code, prodos, file.attributes.is_locked()),
        None => header.set_prodos(&file, if is_bare { own_type } else { APPLE_SINGLE }, len),
    }
    if is_bare {
        header.keep_native_fields(&file);
    }
    // Version 0 has no place for these two.
    header.version = (header.native_name_len != 0 || header.aux_type_high != 0).into();

    let mut whole = Joined::default();
    whole.refuse(too_large("Binary II", &[len]));
    whole.push_bytes(header.as_bytes().to_vec());
    whole.push(&body)?;
    whole.pad_to(BLOCK);
    Ok(whole.finish())
}

/// For a file from a DOS disk: DOS's own code for its type, and the specification's ProDOS type.
fn dos_type(attributes: &Attributes) -> Option<(u16, ProdosType)> {
    attributes.extras.iter().find(|extra| matches!(extra, Extra::Text("dos.type", _)))?;
    let shown = attributes.prodos_type?;
    let (code, file_type, aux_type) = match shown.file_type {
        0x04 => (0x00, 0x04, 0),
        0xFA => (0x01, 0xFA, 0x0C00),
        0xFC => (0x02, 0xFC, 0x0801),
        0x06 => (0x04, 0x06, shown.aux_type),
        0xF2 => (0x08, 0x06, 0),
        0xFE => (0x10, 0xFE, 0),
        0xF3 => (0x20, 0x06, 0),
        0xF4 => (0x40, 0x06, 0),
        _ => return None,
    };
    Some((code, ProdosType::new(file_type, aux_type)))
}

impl Header {
    fn new(len: u32) -> Self {
        let [len @ .., len_high] = len.to_le_bytes();
        Self { signature: *b"\nGL", signature_end: 2, len, len_high, ..Self::new_zeroed() }
    }

    fn set_name(&mut self, name: &str, encoding: Encoding) {
        let legal = names::for_prodos(name);
        self.name_len = legal.len() as u8;
        self.name[..legal.len()].copy_from_slice(&legal);
        if legal != name.as_bytes() {
            let native = names::approximation(name, encoding, self.native_name.len());
            self.native_name_len = native.len() as u8;
            self.native_name[..native.len()].copy_from_slice(&native);
        }
    }

    fn set_type(&mut self, prodos: ProdosType, access: u16) {
        [self.access, self.access_high] = access.to_le_bytes();
        [self.file_type, self.file_type_high] = prodos.file_type.to_le_bytes();
        [self.aux_type, self.aux_type_high] = words(prodos.aux_type);
    }

    /// The specification leaves such a file's blocks and dates at zero.
    fn set_dos(&mut self, code: u16, prodos: ProdosType, is_locked: bool) {
        self.set_type(prodos, if is_locked { DOS_LOCKED_ACCESS } else { DOS_UNLOCKED_ACCESS });
        self.storage_type = SEEDLING;
        self.os = DOS_3_3;
        self.native_type = (if is_locked { code | DOS_LOCKED } else { code }).into();
    }

    fn set_prodos(&mut self, file: &AppleFile<'_>, prodos: ProdosType, len: u64) {
        self.set_type(prodos, file.access());
        let stamp = |date: Option<Date>| date.and_then(Date::to_prodos).unwrap_or_default();
        self.modified = stamp(file.modified).map(U16::new);
        self.created = stamp(file.attributes.created).map(U16::new);
        let (storage_type, blocks) = match len.div_ceil(PRODOS_BLOCK) {
            0 | 1 => (SEEDLING, 1),
            data @ ..=BLOCKS_IN_AN_INDEX => (SAPLING, data + 1),
            data => (TREE, data + data.div_ceil(BLOCKS_IN_AN_INDEX) + 1),
        };
        self.storage_type = storage_type;
        [self.blocks, self.blocks_high] = words(blocks as u32);
        self.disk_space = (blocks as u32).into();
    }

    /// For a file that came out of Binary II: what it said of DOS, and of bytes that stay packed.
    fn keep_native_fields(&mut self, file: &AppleFile<'_>) {
        for extra in &file.attributes.extras {
            match *extra {
                Extra::NativeOs(ref os) if os == "DOS 3.3" => self.os = DOS_3_3,
                Extra::NativeType(code) if self.os == DOS_3_3 => self.native_type = code.into(),
                Extra::DataFlags(flags) if file.has_caveat => self.data_flags = flags,
                _ => {}
            }
        }
    }
}

/// The low word, and the high one that GS/OS added.
fn words(number: u32) -> [U16; 2] {
    [number as u16, (number >> 16) as u16].map(U16::new)
}
