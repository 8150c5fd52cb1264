//! ZIP. `rawzip` reads the directory, and the members go through the usual decoders.

use std::cell::Cell;
use std::io::{self, Read};

use rawzip::time::ZipDateTimeKind;
use rawzip::{CompressionMethod, CreatorSystem, ZipArchive, ZipFileHeaderRecord, ZipLocator};

use crate::apple::{Attributes, Date};
use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Error, Result, problem};
use crate::base::limits::MAX_MEMBERS;
use crate::base::text::{self};
use crate::codec::bzip2::Bzip2;
use crate::codec::deflate::Deflate;
use crate::codec::{Checksum, Codec, Fork};
use crate::format::member::too_many_members;
use crate::format::{Archive, Candidate, Format, Member, MemberKind};

pub const FORMAT: Format = Format {
    name: "zip",
    title: "ZIP",
    extensions: &[".zip"],
    is_wrapper: false,
    suspects: |_, file| file.has_extension(".zip"),
    confirms,
    parse: |file| {
        let mut archive = parse(file)?;
        archive.frame(0..file.bytes.len());
        Ok(archive)
    },
};

/// Room for a directory entry's name, extra field and comment, each up to 64 KiB.
const DIRECTORY_BUFFER_LEN: u64 = 200 << 10;
/// Deflate's best: 258 bytes in two bits.
const MAX_DEFLATE_RATIO: u64 = 1032;

/// Info-ZIP gives Windows NT the number that PKWARE gives MVS.
const MSDOS_AND_HEIRS: [CreatorSystem; 4] =
    [CreatorSystem::FAT, CreatorSystem::NTFS, CreatorSystem::MVS, CreatorSystem::VFAT];

/// Lets `rawzip` read, and keeps a failure to read apart from a fault in what was read.
struct Adapter<'a> {
    bytes: &'a dyn ReadAt,
    failure: Cell<Option<Error>>,
}

impl rawzip::ReaderAt for Adapter<'_> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let len = self.bytes.available(offset, buffer.len() as u64);
        if len > 0
            && let Err(error) = self.bytes.fill(offset, &mut buffer[..len])
        {
            self.failure.set(Some(error));
            return Err(io::ErrorKind::Other.into());
        }
        Ok(len)
    }
}

type Zip<'a> = ZipArchive<&'a Adapter<'a>>;

/// Runs `work` on the archive, if the file has a directory, with a buffer to list it in.
fn with_zip<T>(
    file: &Candidate<'_>,
    work: impl FnOnce(&Zip<'_>, &mut [u8]) -> T,
) -> Result<Option<T>> {
    let adapter = Adapter { bytes: file.bytes, failure: Cell::new(None) };
    let mut buffer = vec![0; file.bytes.len().clamp(1024, DIRECTORY_BUFFER_LEN) as usize];
    let search_len = buffer.len().min(4096);
    let zip =
        ZipLocator::new().locate_in_reader(&adapter, &mut buffer[..search_len], file.bytes.len());
    let value = zip.ok().map(|zip| work(&zip, &mut buffer));
    adapter.failure.take().map_or(Ok(value), Err)
}

fn no_directory() -> Error {
    problem!("The ZIP directory is missing: the file is cut short or corrupt.").into()
}

fn confirms(file: &Candidate<'_>) -> Result<bool> {
    match with_zip(file, |zip, _| zip.entries_hint())? {
        Some(count) if count > MAX_MEMBERS as u64 => Err(too_many_members().into()),
        Some(_) => Ok(true),
        None if file.bytes.read_up_to(0, 4)? == b"PK\x03\x04" => Err(no_directory()),
        None => Ok(false),
    }
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let encoding = file.encoding.unwrap_or(Encoding::Cp437);
    with_zip(file, |zip, buffer| list(zip, buffer, encoding))?.ok_or_else(no_directory)
}

fn list(zip: &Zip<'_>, buffer: &mut [u8], encoding: Encoding) -> Archive {
    let mut archive = Archive::default();
    let mut comment = Vec::new();
    if zip.comment().read_to_end(&mut comment).is_ok() {
        archive.comment = text::comment(&encoding.decode_unless_utf8(text::before_nul(&comment)));
    }
    let mut entries = zip.entries(buffer);
    let is_whole = loop {
        match entries.next_entry() {
            Ok(Some(_)) if archive.refuses_more() => break true,
            Ok(Some(entry)) => archive.members.push(member(zip, &entry, encoding)),
            Ok(None) => break archive.members.len() as u64 >= zip.entries_hint(),
            Err(_) => break false,
        }
    };
    if !is_whole {
        let (listed, claimed) = (archive.members.len(), zip.entries_hint());
        archive.problems.push(problem!(
            "The ZIP directory is corrupt after {listed} of its {claimed} entries."
        ));
    }
    archive
}

fn member(zip: &Zip<'_>, entry: &ZipFileHeaderRecord<'_>, encoding: Encoding) -> Member {
    let pathname = encoding.decode_unless_utf8(entry.file_path().as_bytes());
    let is_from_msdos = MSDOS_AND_HEIRS.contains(&entry.version_made_by().creator_system());
    let separator = if is_from_msdos && !pathname.contains('/') { '\\' } else { '/' };
    let dos_time = entry.last_modified_dos();
    let attributes = Attributes {
        modified: match entry.last_modified() {
            ZipDateTimeKind::Utc(time) => Date::unix(time.to_unix()),
            ZipDateTimeKind::Local(_) => {
                Date::msdos(dos_time.packed_date(), dos_time.packed_time())
            }
        },
        msdos: Some(entry.external_attributes() as u16).filter(|&bits| is_from_msdos && bits != 0),
        comment: text::comment(&encoding.decode_unless_utf8(entry.comment().as_bytes())),
        ..Attributes::default()
    };
    let kind = if pathname.ends_with(separator) && entry.uncompressed_size_hint() == 0 {
        MemberKind::Folder
    } else if entry.mode().is_symlink() {
        MemberKind::Link(fork(zip, entry))
    } else {
        MemberKind::File { data: fork(zip, entry), resource: None }
    };
    Member::at(&pathname, Some(separator), kind, attributes)
}

fn fork(zip: &Zip<'_>, entry: &ZipFileHeaderRecord<'_>) -> Fork {
    let (len, stored_len) = (entry.uncompressed_size_hint(), entry.compressed_size_hint());
    let refuse = |problem| Fork::unreadable(len, problem);
    let codec = match entry.compression_method() {
        _ if entry.flags().is_encrypted() => {
            return refuse(problem!("It is encrypted, which is not supported."));
        }
        _ if len == 0 && entry.crc32() == 0 => return Fork::empty(),
        CompressionMethod::STORE if len == stored_len => Codec::STORED,
        CompressionMethod::DEFLATE if len / MAX_DEFLATE_RATIO <= stored_len => {
            Codec::new(Deflate::Raw)
        }
        CompressionMethod::BZIP2 => Codec::new(Bzip2),
        CompressionMethod::STORE | CompressionMethod::DEFLATE => {
            return refuse(problem!(
                "It claims a size of {len} bytes, which its {stored_len} stored bytes cannot hold."
            ));
        }
        other => {
            return refuse(problem!("It is compressed by method {other}, which is not supported."));
        }
    };
    let Ok(local) = zip.get_entry(entry.wayfinder()) else {
        return refuse(problem!("Its local header is missing or corrupt."));
    };
    let (start, end) = local.compressed_data_range();
    Fork {
        stored: start..end,
        codec,
        len: Some(len),
        checksum: Some(Checksum::Crc32(entry.crc32())),
        damage: None,
    }
}
