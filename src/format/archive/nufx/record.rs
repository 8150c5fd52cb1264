//! One NuFX record: a file, a disk image or a folder.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::thread::{self, Purpose, Thread};
use crate::apple::{Attributes, Date, FinderInfo, OsType, ProdosType};
use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::XATTR_SIZE_MAX;
use crate::base::text::{self, before_nul};
use crate::codec::{Fork, crc16};
use crate::format::{Archive, Candidate, Member, MemberKind};

pub const SIGNATURE: [u8; 4] = *b"N\xF5F\xD8";
/// Real records have five at most.
const MAX_THREADS: u32 = 256;
const FOLDER_STORAGE_TYPE: u16 = 0x0D;
const MFS: u16 = 5;
/// Either can be a member's data.
const DATA: &[Purpose] = &[Purpose::DataFork, Purpose::DiskImage];

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    signature: [u8; 4],
    crc: U16,
    /// The length of this and what follows it, up to the end of the name's length.
    attributes_len: U16,
    version: U16,
    thread_count: U32,
    file_system: U16,
    separator: u8,
    reserved: u8,
    access: U32,
    file_type: U32,
    /// Of a disk image, the number of blocks.
    aux_type: U32,
    /// Of a disk image, the block size.
    storage_type: U16,
    created: [u8; 8],
    modified: [u8; 8],
    archived: [u8; 8],
}

pub struct Record {
    header: Header,
    option_list: Vec<u8>,
    /// Old records keep the name here, and newer ones in a thread.
    header_name: Vec<u8>,
    threads: Vec<Thread>,
    /// Where its headers are, which its threads follow.
    headers: Range<u64>,
    end: u64,
    is_intact: bool,
}

impl Record {
    /// Reads the record at `offset`, if a whole header is there.
    pub fn read(bytes: &dyn ReadAt, offset: u64) -> Result<Option<Self>> {
        const FIXED: usize = size_of::<Header>();
        let Some(header) = bytes.read::<Header>(offset)? else {
            return Ok(None);
        };
        let attributes_len = usize::from(header.attributes_len.get());
        if header.signature != SIGNATURE
            || attributes_len < FIXED + 2
            || header.thread_count > MAX_THREADS
        {
            return Ok(None);
        }
        let Some(name_len) = bytes.read::<U16>(offset + attributes_len as u64 - 2)? else {
            return Ok(None);
        };
        let threads_at = attributes_len + usize::from(name_len.get());
        let len = threads_at + header.thread_count.get() as usize * size_of::<thread::Header>();
        let whole = bytes.read_up_to(offset, len as u64)?;
        if whole.len() < len {
            return Ok(None);
        }

        // GS/ShrinkIt sometimes claims a longer option list than it left room for.
        let option_list = match whole[FIXED..attributes_len - 2].split_first_chunk() {
            Some((&claimed, room)) if header.version > 0 => {
                &room[..room.len().min(u16::from_le_bytes(claimed).into())]
            }
            _ => &[],
        };
        let mut end = offset + len as u64;
        let threads = whole[threads_at..]
            .chunks_exact(size_of::<thread::Header>())
            .filter_map(prefix::<thread::Header>)
            .map(|header| {
                let thread = Thread { header, offset: end };
                end = thread.stored().end;
                thread
            })
            .collect();
        Ok(Some(Self {
            is_intact: header.crc == crc16(0, &whole[6..]),
            option_list: option_list.to_vec(),
            header_name: whole[attributes_len..threads_at].to_vec(),
            header,
            threads,
            headers: offset..offset + len as u64,
            end,
        }))
    }

    /// Where the next record starts.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// Where the next record can start at the earliest, should this one's lengths be wrong.
    pub fn sure_end(&self) -> u64 {
        if self.is_intact { self.end } else { self.headers.start + size_of::<Header>() as u64 }
    }

    pub fn is_intact(&self) -> bool {
        self.is_intact
    }

    /// Adds its member, and accounts for its bytes.
    pub fn add_to(self, archive: &mut Archive, file: &Candidate<'_>) -> Result<()> {
        archive.frame(self.headers.clone());
        if let Some(mut member) = self.member(file)? {
            let omission = self.frame_threads(archive);
            member.caveat = member.caveat.or(omission);
            archive.members.push(member);
        }
        // What is left over inside a record is not the padding of a transfer.
        archive.frame(self.end..self.end);
        Ok(())
    }

    /// Accounts for the threads, and names the first that is not shown.
    fn frame_threads(&self, archive: &mut Archive) -> Option<Problem> {
        let mut omission = None;
        for thread in &self.threads {
            let purposes = match thread.purpose() {
                Purpose::DataFork | Purpose::DiskImage => DATA,
                purpose => &[purpose],
            };
            let is_first = self.thread(purposes).is_some_and(|first| std::ptr::eq(first, thread));
            let problem = match thread.purpose() {
                Purpose::Comment | Purpose::Name if is_first => (thread.text_len()
                    > XATTR_SIZE_MAX)
                    .then(|| problem!("Its name or comment is cut to the limit of 64 KiB.")),
                Purpose::DataFork | Purpose::DiskImage | Purpose::ResourceFork if is_first => {
                    if thread.has_excess(&self.fork(thread)) {
                        continue;
                    }
                    None
                }
                _ => thread.omission(),
            };
            // Any further one is left to be named as stray bytes.
            if problem.is_none() || omission.is_none() {
                archive.frame(thread.stored());
            }
            omission = omission.or(problem);
        }
        omission
    }

    /// Where a record has two threads for one purpose, the first counts.
    fn thread(&self, purposes: &[Purpose]) -> Option<&Thread> {
        self.threads.iter().find(|thread| purposes.contains(&thread.purpose()))
    }

    fn text(&self, purpose: Purpose, bytes: &dyn ReadAt) -> Result<Option<Vec<u8>>> {
        self.thread(&[purpose]).map_or(Ok(None), |thread| thread.text(bytes))
    }

    /// The member that the record stands for. One with no name and no content stands for none.
    fn member(&self, file: &Candidate<'_>) -> Result<Option<Member>> {
        let encoding = file.apple_encoding();
        let data = self.thread(DATA);
        let resource = self.thread(&[Purpose::ResourceFork]);
        let is_disk = data.is_some_and(|thread| thread.purpose() == Purpose::DiskImage);
        let has_content = data.or(resource).is_some();
        let is_whole = self.end <= file.bytes.len();
        let name = self.text(Purpose::Name, file.bytes)?.filter(|name| !name.is_empty());
        let name = name.as_ref().unwrap_or(&self.header_name);
        if name.is_empty() && !has_content && is_whole && self.is_intact {
            return Ok(None);
        }

        let is_folder = !has_content
            && self.is_intact
            && (self.thread(&[Purpose::MakeFolder]).is_some()
                || self.header.storage_type == FOLDER_STORAGE_TYPE);
        let (mut data, mut resource) = (
            data.map_or_else(Fork::empty, |thread| self.fork(thread)),
            resource.map(|thread| self.fork(thread)),
        );
        let mut attributes = self.attributes(is_disk);
        if self.is_intact {
            let comment = self.text(Purpose::Comment, file.bytes)?.unwrap_or_default();
            attributes.comment =
                text::comment(&encoding.decode_unless_high_ascii(before_nul(&comment)));
        } else {
            attributes = Attributes { disk_image: attributes.disk_image, ..Attributes::default() };
            for fork in [Some(&mut data), resource.as_mut()].into_iter().flatten() {
                fork.damage = Some(problem!("Its record header fails its CRC checksum."));
            }
        }
        // Forks that are cut short get a problem of their own.
        let forks_are_whole = [Some(&data), resource.as_ref()]
            .into_iter()
            .flatten()
            .all(|fork| fork.stored_len() == 0 || fork.stored.end <= file.bytes.len());

        let kind = if is_folder { MemberKind::Folder } else { MemberKind::File { data, resource } };
        let separator = self
            .separator()
            .and_then(|byte| encoding.decode_unless_high_ascii(&[byte]).chars().next());
        let mut member =
            Member::at(&encoding.decode_unless_high_ascii(name), separator, kind, attributes);
        if let Some(name) = member.name.as_mut().filter(|_| is_disk) {
            name.push_str(if name.is_empty() { "_.po" } else { ".po" });
        }
        member.caveat =
            (!is_whole && forks_are_whole).then(|| problem!("Its record is cut short."));
        Ok(Some(member))
    }

    fn separator(&self) -> Option<u8> {
        match self.header.separator {
            0 => None,
            // One Macintosh archiver got the byte wrong.
            b'?' if self.header.file_system == MFS => Some(b':'),
            separator => Some(separator),
        }
    }

    fn attributes(&self, is_disk: bool) -> Attributes {
        let header = &self.header;
        let (file_type, aux_type) = (header.file_type.get(), header.aux_type.get());
        let mut attributes = Attributes {
            access: Some(header.access.get() as u16),
            created: Date::gsos(header.created),
            modified: Date::gsos(header.modified),
            finder: FinderInfo::from_option_list(header.file_system.get(), &self.option_list),
            ..Attributes::default()
        };
        if is_disk {
            // ShrinkIt leaves a disk's access at zero, which is not meant as a lock.
            attributes.access = attributes.access.filter(|&access| access != 0);
            attributes.disk_image = Some(ProdosType::new(file_type as u16, aux_type));
            return attributes;
        }
        attributes.storage_type = Some(header.storage_type.get());
        match u16::try_from(file_type) {
            Ok(file_type) => attributes.prodos_type = Some(ProdosType::new(file_type, aux_type)),
            // Only a Mac type and creator are that wide.
            Err(_) => {
                let [file_type, creator] =
                    [file_type, aux_type].map(|code| OsType(code.to_be_bytes()));
                attributes.finder =
                    Some(attributes.finder.unwrap_or_default().with_type(file_type, creator));
            }
        }
        attributes
    }

    /// A disk image's thread does not record its length, and early ShrinkIts got the block size wrong.
    fn disk_len(&self) -> u64 {
        let blocks = u64::from(self.header.aux_type.get());
        match self.header.storage_type.get() {
            0..16 => blocks * 512,
            256 if blocks == 280 => blocks * 512,
            block_size => blocks * u64::from(block_size),
        }
    }

    fn fork(&self, thread: &Thread) -> Fork {
        // Before version 3 a thread's CRC has no agreed meaning.
        thread.fork(self.disk_len(), self.header.version >= 3)
    }
}
