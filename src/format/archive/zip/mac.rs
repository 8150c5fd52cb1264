//! What ZipIt and MacZip record of a Mac file, in extra fields.

use std::collections::HashMap;
use std::mem;

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use zerocopy::FromBytes;
use zerocopy::little_endian::{U16, U32};

use super::data::{DEFLATE, STORED};
use super::extra::ExtraFields;
use crate::apple::{Attributes, Date, Extra, FinderInfo};
use crate::base::bytes::pascal_string;
use crate::base::encoding::Encoding;
use crate::base::error::problem;
use crate::base::text;
use crate::codec::Fork;
use crate::format::{Member, MemberKind};

/// With the full name. The member is usually MacBinary, and then opens as that.
const ZIPIT_LONG: u16 = 0x2605;
const ZIPIT_SHORT: u16 = 0x2705;
const ZIPIT_SIGNATURE: &[u8] = b"ZPIT";
const MACZIP: u16 = 0x334D;
/// The folder in which MacZip puts resource forks.
const FORK_FOLDER: &str = "XtraStuf.mac";

const IS_DATA_FORK: u16 = 1 << 0;
const IS_UNCOMPRESSED: u16 = 1 << 2;
const HAS_WIDE_DATES: u16 = 1 << 3;
const LACKS_ZONES: u16 = 1 << 4;
const MAX_DETAILS_LEN: usize = 64 << 10;

#[derive(FromBytes)]
#[repr(C)]
struct MacZipField {
    _details_len: U32,
    flags: U16,
    type_and_creator: [u8; 8],
}

/// Dates are followed by their zones, a character set, the pathname and the comment.
#[derive(FromBytes)]
#[repr(C)]
struct Details {
    /// The Finder's flags, the icon's place and the folder.
    finder_words: [U16; 4],
    icon: U16,
    _unused: [u8; 6],
    script_and_flags: [u8; 2],
    comment_id: U16,
    home_folder: U32,
    _version_and_access: [u8; 2],
    created: U32,
    modified: U32,
    backed_up: U32,
}

/// Gives `member` what its local header's fields say, and tells whether it is a resource fork.
pub fn describe(member: &mut Member, fields: ExtraFields<'_>, encoding: Encoding) -> bool {
    if !matches!(member.kind, MemberKind::File { .. }) {
        return false;
    }
    let zipit = |id| fields.field(id)?.strip_prefix(ZIPIT_SIGNATURE);
    if let Some(body) = zipit(ZIPIT_LONG)
        && let Some(name) = pascal_string(body)
    {
        member.attributes.finder = body[1 + name.len()..].get(..8).and_then(FinderInfo::parse);
        if !name.is_empty() {
            let name = encoding.decode(name);
            member.attributes.name = Some(name.as_str().into());
            member.name = Some(name);
        }
    } else if let Some(body) = zipit(ZIPIT_SHORT) {
        // Later versions add the Finder's flags.
        member.attributes.finder = FinderInfo::parse(&body[..body.len().min(10)]);
    } else if let Some(Ok((field, rest))) = fields.field(MACZIP).map(MacZipField::read_from_prefix)
    {
        member.attributes.finder = FinderInfo::parse(&field.type_and_creator);
        match expand_details(field.flags.get(), rest) {
            Some(details) => add_details(&mut member.attributes, &field, &details, encoding),
            None => {
                member.caveat = Some(problem!("Its MacZip attributes fail their CRC checksum."))
            }
        }
        return field.flags.get() & IS_DATA_FORK == 0;
    }
    false
}

fn expand_details(flags: u16, stored: &[u8]) -> Option<Vec<u8>> {
    if flags & IS_UNCOMPRESSED != 0 || stored.is_empty() {
        return Some(stored.to_vec());
    }
    let (method, rest) = U16::read_from_prefix(stored).ok()?;
    let (crc, stream) = U32::read_from_prefix(rest).ok()?;
    let details = match method.get() {
        STORED => stream.to_vec(),
        DEFLATE => decompress_to_vec_with_limit(stream, MAX_DETAILS_LEN).ok()?,
        _ => return None,
    };
    (crc == crc32fast::hash(&details)).then_some(details)
}

fn add_details(attributes: &mut Attributes, field: &MacZipField, bytes: &[u8], encoding: Encoding) {
    let Ok((details, rest)) = Details::read_from_prefix(bytes) else { return };
    let big = |word: U16| word.get().to_be_bytes();
    let words = details.finder_words.map(big);
    let finder = [
        &field.type_and_creator[..],
        words.as_flattened(),
        &big(details.icon),
        &[0; 6],
        &details.script_and_flags,
        &big(details.comment_id),
        &details.home_folder.get().to_be_bytes(),
    ];
    attributes.finder = FinderInfo::parse(&finder.concat());
    // The specification reserves wide dates, and gives them no layout.
    if field.flags.get() & HAS_WIDE_DATES != 0 {
        return;
    }
    attributes.created = Date::since_1904(details.created.get());
    attributes.modified = Date::since_1904(details.modified.get()).or(attributes.modified);
    attributes.extras.extend(Date::since_1904(details.backed_up.get()).map(Extra::BackedUp));
    let zones_len = if field.flags.get() & LACKS_ZONES == 0 { size_of::<[U32; 3]>() } else { 0 };
    let texts = rest.get(zones_len + size_of::<U16>()..).unwrap_or_default();
    let comment = texts.split(|&byte| byte == 0).nth(1).unwrap_or_default();
    attributes.comment = text::comment(&encoding.decode(comment)).or(attributes.comment.take());
}

/// Makes each member at one of `places` the resource fork of the file that it is named after.
pub fn join_forks(members: &mut Vec<Member>, places: &[usize]) {
    if places.is_empty() {
        return;
    }
    let mut is_fork = vec![false; members.len()];
    places.iter().for_each(|&place| is_fork[place] = true);
    let path = |member: &Member| (member.folders.clone(), member.name.clone());
    let mut owners: HashMap<_, _> = (0..members.len())
        .rev()
        .filter(|&place| !is_fork[place] && matches!(members[place].kind, MemberKind::File { .. }))
        .map(|place| (path(&members[place]), place))
        .collect();

    let mut is_joined = vec![false; members.len()];
    for &place in places {
        let member = &mut members[place];
        if let Some(depth) = member.folders.iter().position(|folder| folder == FORK_FOLDER) {
            member.folders.remove(depth);
        }
        let MemberKind::File { data, resource } = &mut member.kind else { continue };
        *resource = Some(mem::replace(data, Fork::empty()));
        let fork = resource.clone();
        if let Some(owner) = owners.remove(&path(member)) {
            let (attributes, caveat) = (member.attributes.clone(), member.caveat.take());
            let owner = &mut members[owner];
            if owner.attributes.finder.is_none() {
                owner.attributes = attributes;
            }
            owner.caveat = owner.caveat.take().or(caveat);
            if let MemberKind::File { resource, .. } = &mut owner.kind {
                *resource = fork;
            }
            is_joined[place] = true;
        }
    }
    let is_fork_folder = |member: &Member| {
        matches!(member.kind, MemberKind::Folder)
            && member.folders.iter().chain(&member.name).any(|name| name == FORK_FOLDER)
    };
    let mut is_joined = is_joined.into_iter();
    members.retain(|member| is_joined.next() == Some(false) && !is_fork_folder(member));
}
