//! The entries of an AppleSingle or AppleDouble file, other than its forks.

use zerocopy::FromBytes;
use zerocopy::big_endian::{I32, U16, U32};

use super::macos_attributes;
use crate::apple::{Attributes, Blob, Date, Extra, FinderInfo, ProdosType};
use crate::base::bytes::prefix;
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, problem};
use crate::base::limits::XATTR_SIZE_MAX;
use crate::base::text::{self, before_nul};
use crate::format::{Candidate, DataPathname};

const REAL_NAME: u32 = 3;
const COMMENT: u32 = 4;
const ICON: u32 = 5;
const COLOR_ICON: u32 = 6;
const FILE_INFO: u32 = 7;
const DATES: u32 = 8;
pub const FINDER_INFO: u32 = 9;
const MAC_INFO: u32 = 10;
const PRODOS_INFO: u32 = 11;
const MSDOS_INFO: u32 = 12;
const AFP_SHORT_NAME: u32 = 13;
const AFP_INFO: u32 = 14;
const AFP_DIRECTORY_ID: u32 = 15;
const DATA_PATHNAME: u32 = 100;

#[derive(FromBytes)]
#[repr(C)]
struct ProdosInfo {
    access: U16,
    file_type: U16,
    aux_type: U32,
}

#[derive(FromBytes)]
#[repr(C)]
struct ProdosFileInfo {
    created: [U16; 2],
    modified: [U16; 2],
    rest: ProdosInfo,
}

/// The room that Netatalk sets aside for an entry, in which an earlier value may linger.
pub fn room(id: u32) -> Option<u64> {
    match id {
        REAL_NAME => Some(255),
        COMMENT => Some(200),
        AFP_SHORT_NAME => Some(12),
        _ => None,
    }
}

/// Whether an entry holds more than its attributes can say.
fn has_surplus(id: u32, bytes: &[u8]) -> bool {
    let used = match id {
        COMMENT | AFP_SHORT_NAME => before_nul(bytes).len(),
        FILE_INFO | DATES => 16,
        FINDER_INFO if !macos_attributes::is_in(bytes) => 32,
        PRODOS_INFO => 8,
        MAC_INFO | AFP_INFO | AFP_DIRECTORY_ID => 4,
        MSDOS_INFO => 2,
        _ => return false,
    };
    bytes.iter().skip(used).any(|&byte| byte != 0)
}

/// Gathers entries into attributes.
pub struct Collector {
    encoding: Encoding,
    /// Present in version 1 alone.
    home_file_system: Option<[u8; 16]>,
    pub attributes: Attributes,
    pub data_pathname: Option<DataPathname>,
    pub problems: Vec<Problem>,
}

impl Collector {
    pub fn new(file: &Candidate<'_>, home_file_system: Option<[u8; 16]>) -> Self {
        Self {
            encoding: file.apple_encoding(),
            home_file_system,
            attributes: Attributes::default(),
            data_pathname: None,
            problems: Vec::new(),
        }
    }

    /// Takes the entry found at `offset`. One that makes no sense here is kept as it is.
    pub fn add(&mut self, id: u32, offset: u64, bytes: Vec<u8>) {
        if id == DATA_PATHNAME {
            let home = self.home_file_system.unwrap_or_default();
            let ignores_case = !matches!(before_nul(&home).trim_ascii_end(), b"Unix" | b"Un\x98x");
            self.data_pathname =
                self.pathname(&bytes).map(|text| DataPathname { text, ignores_case });
        }
        if self.interpret(id, offset, &bytes).is_none() || has_surplus(id, &bytes) {
            match bytes.len() as u64 {
                ..=XATTR_SIZE_MAX => self.keep(id, Blob::Bytes(bytes)),
                _ => self.add_oversized(id),
            }
        }
    }

    pub fn add_oversized(&mut self, id: u32) {
        self.problems.push(problem!("Entry {id} is over the 64 KiB that an attribute can hold."));
        self.keep(id, Blob::TooLarge);
    }

    fn keep(&mut self, id: u32, value: Blob) {
        self.attributes.extras.push(match id {
            ICON => Extra::Icon(value),
            COLOR_ICON => Extra::ColorIcon(value),
            _ => Extra::Entry(id, value),
        });
    }

    fn interpret(&mut self, id: u32, offset: u64, bytes: &[u8]) -> Option<()> {
        match id {
            REAL_NAME => {
                // Some writers pad the name, but a NUL inside one is a character.
                let len = bytes.iter().rposition(|&byte| byte != 0).map(|last| last + 1);
                self.attributes.name = len.map(|len| self.text(&bytes[..len]).into());
            }
            COMMENT => self.attributes.comment = text::comment(&self.text(before_nul(bytes))),
            FILE_INFO => self.file_info(bytes)?,
            DATES => {
                let [created, modified, backed_up, accessed] =
                    prefix::<[I32; 4]>(bytes)?.map(|seconds| Date::since_2000(seconds.get()));
                self.set_dates(created, modified);
                self.add_extras([backed_up.map(Extra::BackedUp), accessed.map(Extra::Accessed)]);
            }
            FINDER_INFO => {
                self.attributes.finder = FinderInfo::parse(bytes);
                let outcome = macos_attributes::read(bytes, offset, &mut self.attributes.extras);
                self.problems.extend(outcome.err());
            }
            MAC_INFO => self.set_mac_flags(prefix(bytes)?),
            PRODOS_INFO if bytes.iter().all(|&byte| byte == 0) => {}
            PRODOS_INFO => self.set_prodos(&prefix(bytes)?),
            MSDOS_INFO => self.attributes.msdos = Some(prefix::<U16>(bytes)?.get()),
            AFP_SHORT_NAME => {
                let name = Some(self.text(before_nul(bytes))).filter(|name| !name.is_empty());
                self.add_extras([name.map(Extra::AfpShortName)]);
            }
            AFP_INFO => self.add_extras([Some(Extra::AfpFileInfo(prefix::<U32>(bytes)?.get()))]),
            AFP_DIRECTORY_ID => {
                self.add_extras([Some(Extra::AfpDirectoryId(prefix::<U32>(bytes)?.get()))])
            }
            _ => return None,
        }
        Some(())
    }

    /// Version 1's entry 7, whose layout depends on the home file system.
    fn file_info(&mut self, bytes: &[u8]) -> Option<()> {
        match before_nul(&self.home_file_system?).trim_ascii_end() {
            b"ProDOS" => {
                let info: ProdosFileInfo = prefix(bytes)?;
                let date = |[date, time]: [U16; 2]| Date::prodos(date.get(), time.get());
                self.set_dates(date(info.created), date(info.modified));
                self.set_prodos(&info.rest);
            }
            b"" if bytes.len() != 16 => return None,
            b"Macintosh" | b"" => {
                let [dates @ .., flags] = prefix::<[U32; 4]>(bytes)?;
                let [created, modified, backed_up] =
                    dates.map(|seconds| Date::since_1904(seconds.get()));
                self.set_dates(created, modified);
                self.add_extras([backed_up.map(Extra::BackedUp)]);
                self.set_mac_flags(flags);
            }
            b"MS-DOS" => {
                let [date, time, attributes] = prefix::<[U16; 3]>(bytes)?.map(U16::get);
                self.set_dates(None, Date::msdos(date, time));
                self.attributes.msdos = Some(attributes);
            }
            // The File Type Note misspells "Unix" in its hex, and a writer may have believed it.
            b"Unix" | b"Un\x98x" => {
                let [created, accessed, modified] =
                    prefix::<[I32; 3]>(bytes)?.map(|seconds| Date::unix(seconds.get().into()));
                self.set_dates(created, modified);
                self.add_extras([accessed.map(Extra::Accessed)]);
            }
            _ => return None,
        }
        Some(())
    }

    fn pathname(&self, bytes: &[u8]) -> Option<String> {
        let (len, rest) = bytes.split_first_chunk()?;
        Some(self.text(rest.get(..usize::from(u16::from_be_bytes(*len)))?))
    }

    fn text(&self, bytes: &[u8]) -> String {
        match self.home_file_system {
            Some(_) => self.encoding.decode(bytes),
            None => self.encoding.decode_unless_utf8(bytes),
        }
    }

    fn add_extras<const N: usize>(&mut self, extras: [Option<Extra>; N]) {
        self.attributes.extras.extend(extras.into_iter().flatten());
    }

    fn set_dates(&mut self, created: Option<Date>, modified: Option<Date>) {
        self.attributes.created = created.or(self.attributes.created);
        self.attributes.modified = modified.or(self.attributes.modified);
    }

    fn set_mac_flags(&mut self, flags: U32) {
        self.attributes.mac_locked = flags.get() & 1 != 0;
        self.attributes.mac_protected = flags.get() & 2 != 0;
    }

    fn set_prodos(&mut self, info: &ProdosInfo) {
        self.attributes.access = Some(info.access.get());
        self.attributes.prodos_type =
            Some(ProdosType::new(info.file_type.get(), info.aux_type.get()));
    }
}
