//! Binary II, versions 0 and 1: a run of 128-byte headers, each before its padded file.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::apple::{Attributes, Date, Extra, FinderInfo, ProdosType};
use crate::base::bytes::{ReadAt, pascal_string};
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::XATTR_SIZE_MAX;
use crate::base::text::{self, before_nul, strip_suffix_any_case};
use crate::codec::squeeze::Squeeze;
use crate::codec::{Checksum, Codec, Fork};
use crate::format::{Archive, Candidate, Format, Member, MemberKind, Phantom};

pub const FORMAT: Format = Format {
    name: "binary2",
    title: "Binary II",
    extensions: &[".bny", ".bqy", ".bxy", ".bse"],
    is_wrapper: false,
    suspects: |head, _| has_signature(head),
    confirms,
    parse: |file| {
        let mut archive = parse(file)?;
        archive.frame(0..file.bytes.len());
        Ok(archive)
    },
};

const BLOCK: u64 = 128;
const FOLDER_TYPE: u16 = 0x0F;
const SQUEEZED_SUFFIX: &str = ".QQ";

const COMPRESSED: u8 = 0x80;
const ENCRYPTED: u8 = 0x40;
const SPARSE: u8 = 0x01;

#[derive(FromBytes, IntoBytes, Immutable)]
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
    name: [u8; 65],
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

fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\nGL") && bytes.get(18) == Some(&2)
}

impl Header {
    fn read(bytes: &dyn ReadAt, offset: u64) -> Result<Option<Self>> {
        let is_valid = |header: &Self| {
            has_signature(header.as_bytes()) && pascal_string(&header.name).is_some()
        };
        Ok(bytes.read(offset)?.filter(is_valid))
    }

    fn pathname(&self) -> &[u8] {
        pascal_string(&self.name).unwrap_or_default()
    }

    fn prodos_type(&self) -> ProdosType {
        let aux_high = if self.version == 0 { 0 } else { self.aux_type_high.get() };
        ProdosType::new(
            u16::from_le_bytes([self.file_type, self.file_type_high]),
            join(aux_high, self.aux_type),
        )
    }

    fn is_folder(&self) -> bool {
        self.prodos_type().file_type == FOLDER_TYPE
    }

    /// BLU copied a folder's length from the disk, but stored none of its bytes.
    fn data_len(&self) -> u64 {
        let [low, middle, high] = self.len;
        if self.is_folder() {
            0
        } else {
            u32::from_le_bytes([low, middle, high, self.len_high]).into()
        }
    }

    /// Version 1 keeps it in the room that a simple, short name leaves.
    fn native_name(&self) -> Option<&[u8]> {
        let has_room =
            self.version > 0 && self.pathname().len() <= 15 && !self.pathname().contains(&b'/');
        pascal_string(&self.name[16..]).filter(|name| has_room && !name.is_empty())
    }

    fn native_os(&self) -> Option<String> {
        let name = match (self.version, self.os) {
            (_, 0) => return None,
            (_, 1) => "DOS 3.3",
            (0, 2) | (1.., 4) => "Pascal",
            (0, 3) | (1.., 8) => "CP/M",
            (0, 4) | (1.., 10) => "MS-DOS",
            (1.., 3) => "DOS 3.2",
            (1.., 5) => "MFS",
            (1.., 6) => "HFS",
            (1.., 7) => "Lisa",
            (1.., 11) => "High Sierra",
            (1.., 12) => "ISO 9660",
            (1.., 13) => "AppleShare",
            (_, code) => return Some(format!("0x{code:02X}")),
        };
        Some(name.to_owned())
    }

    fn attributes(&self, encoding: Encoding) -> Attributes {
        let date = |[date, time]: [U16; 2]| Date::prodos(date.get(), time.get());
        let extras = [
            self.native_os().map(Extra::NativeOs),
            (self.native_type != 0).then(|| Extra::NativeType(self.native_type.get())),
            self.native_name()
                .map(|name| Extra::NativeName(encoding.decode_unless_high_ascii(name))),
            (self.data_flags != 0).then_some(Extra::DataFlags(self.data_flags)),
        ];
        Attributes {
            prodos_type: Some(self.prodos_type()),
            access: Some(u16::from_le_bytes([self.access, self.access_high])),
            storage_type: Some(u16::from_le_bytes([self.storage_type, self.storage_type_high])),
            blocks: Some(join(self.blocks_high.get(), self.blocks)),
            created: date(self.created),
            modified: date(self.modified),
            extras: extras.into_iter().flatten().collect(),
            ..Attributes::default()
        }
    }
}

fn join(high: u16, low: U16) -> u32 {
    u32::from(high) << 16 | u32::from(low.get())
}

fn confirms(file: &Candidate<'_>) -> Result<bool> {
    Header::read(file.bytes, 0)?
        .ok_or_else(|| problem!("The first Binary II header is cut short or invalid."))?;
    Ok(true)
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let mut archive = Archive::default();
    let (mut offset, mut promised) = (0, 1);
    let mut next_finder_info = None;
    while let Some(header) = Header::read(file.bytes, offset)? {
        if archive.refuses_more() {
            return Ok(archive);
        }
        let fork = Fork::stored(offset + BLOCK, header.data_len());
        offset = fork.stored.end.next_multiple_of(BLOCK);
        promised = header.files_to_follow;
        if header.phantom == 0 {
            let mut member = member(file, &header, fork)?;
            member.attributes.finder = next_finder_info.take();
            archive.members.push(member);
        } else {
            next_finder_info =
                read_phantom(file, &header, &fork, &mut archive)?.or(next_finder_info);
        }
    }
    if promised > 0 {
        archive.problems.push(problem!(
            "The archive ends early: its last header says that {promised} more should follow."
        ));
    }
    Ok(archive)
}

fn member(file: &Candidate<'_>, header: &Header, stored: Fork) -> Result<Member> {
    let encoding = file.apple_encoding();
    let pathname = encoding.decode_unless_high_ascii(header.pathname());
    let attributes = header.attributes(encoding);
    if header.is_folder() {
        return Ok(Member::at(&pathname, Some('/'), MemberKind::Folder, attributes));
    }

    let has_suffix = |name: &str| strip_suffix_any_case(name.as_bytes(), SQUEEZED_SUFFIX).is_some();
    let may_be_squeezed = (header.data_flags & COMPRESSED != 0 || has_suffix(&pathname))
        && header.data_flags & (ENCRYPTED | SPARSE) == 0;
    let squeezed = if may_be_squeezed { squeezed_fork(file.bytes, &stored)? } else { None };
    let is_squeezed = squeezed.is_some();

    let kind = MemberKind::File { data: squeezed.unwrap_or(stored), resource: None };
    let mut member = Member::at(&pathname, Some('/'), kind, attributes);
    if !is_squeezed {
        member.caveat = shown_as_stored(header.data_flags);
    } else if let Some(name) = member.name.as_mut().filter(|name| has_suffix(name)) {
        name.truncate(name.len() - SQUEEZED_SUFFIX.len());
    }
    Ok(member)
}

fn shown_as_stored(data_flags: u8) -> Option<Problem> {
    let reasons = [
        (ENCRYPTED, "encrypted"),
        (SPARSE, "sparse"),
        (COMPRESSED, "compressed by an unknown method"),
    ];
    let (_, reason) = reasons.iter().find(|(flag, _)| data_flags & flag != 0)?;
    Some(problem!("It is flagged as {reason}, and is shown as stored."))
}

/// Looks for Squeeze's own header: a signature, a checksum and the original name.
fn squeezed_fork(bytes: &dyn ReadAt, stored: &Fork) -> Result<Option<Fork>> {
    let head = bytes.read_up_to(stored.stored.start, stored.stored_len().min(1024))?;
    if !head.starts_with(&[0x76, 0xFF]) {
        return Ok(None);
    }
    let name_len = head.get(4..).and_then(|rest| memchr::memchr(0, rest));
    Ok(Some(match name_len {
        Some(name_len) => Fork {
            stored: stored.stored.start + 5 + name_len as u64..stored.stored.end,
            codec: Codec::new(Squeeze),
            checksum: Some(Checksum::Sum16(u16::from_le_bytes([head[2], head[3]]))),
            ..Fork::default()
        },
        None => Fork::unreadable(stored.stored_len(), problem!("Its Squeeze header is cut short.")),
    }))
}

/// Notes a phantom file, and gives any Finder information that it holds for the next member.
fn read_phantom(
    file: &Candidate<'_>,
    header: &Header,
    fork: &Fork,
    archive: &mut Archive,
) -> Result<Option<FinderInfo>> {
    let encoding = file.apple_encoding();
    let name = encoding.decode_unless_high_ascii(header.pathname());
    if fork.stored.end > file.bytes.len() {
        archive.problems.push(problem!("The phantom file {name} is cut short."));
    }
    let bytes =
        file.bytes.read_up_to(fork.stored.start, fork.stored_len().min(2 * XATTR_SIZE_MAX))?;
    let id = bytes.first_chunk().copied().map(u16::from_be_bytes);
    archive.phantoms.push(Phantom { name, id, size: fork.stored_len() });

    match &bytes[..] {
        [0, 0, note @ ..] => {
            let earlier = archive.comment.as_deref().unwrap_or_default();
            if earlier.len() as u64 <= XATTR_SIZE_MAX {
                let gap = if earlier.is_empty() || earlier.ends_with('\n') { "" } else { "\n" };
                let note = encoding.decode_unless_high_ascii(before_nul(note));
                archive.comment = text::comment(&[earlier, gap, &note].concat());
            }
            Ok(None)
        }
        [1, 0, _, _, system_low, system_high, list @ ..] => {
            Ok(FinderInfo::from_option_list(u16::from_le_bytes([*system_low, *system_high]), list))
        }
        _ => Ok(None),
    }
}
