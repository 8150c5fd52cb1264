//! A Mac file, and MacBinary.

use crate::{crc16, pad, put};

#[derive(Clone, Copy)]
pub struct MacFile<'a> {
    pub name: &'a [u8],
    pub type_and_creator: &'a [u8; 8],
    pub data: &'a [u8],
    pub resource: &'a [u8],
}

/// A SimpleText document.
pub fn file<'a>(name: &'a str, data: &'a [u8], resource: &'a [u8]) -> MacFile<'a> {
    MacFile { name: name.as_bytes(), type_and_creator: b"TEXTttxt", data, resource }
}

/// 1994-03-14 15:09:26, in seconds since 1904.
const DATE: u32 = 2_846_502_566;

/// Sets the CRC of the MacBinary header that `bytes` begin with.
pub fn seal(bytes: &mut [u8]) {
    let crc = crc16(0, &bytes[..124]);
    put(bytes, 124, &crc.to_be_bytes());
}

/// `contents` between the blocks with which MacBinary II+ opens and closes a folder.
pub fn folder(name: &str, contents: &[Vec<u8>]) -> Vec<u8> {
    let [start, end] = [b"fold\xFF\xFF\xFF\xFF", b"fold\xFF\xFF\xFF\xFE"].map(|type_and_creator| {
        let mut block = MacFile { type_and_creator, ..file(name, b"", b"") }.macbinary(2);
        block[0] = 1;
        seal(&mut block);
        block
    });
    [start, contents.concat(), end].concat()
}

impl MacFile<'_> {
    pub(crate) fn lengths(&self) -> Vec<u8> {
        [self.data, self.resource].map(|fork| (fork.len() as u32).to_be_bytes()).concat()
    }

    pub fn macbinary(&self, version: u8) -> Vec<u8> {
        let mut bytes = vec![0; 128];
        bytes[1] = self.name.len() as u8;
        put(&mut bytes, 2, self.name);
        put(&mut bytes, 65, self.type_and_creator);
        put(&mut bytes, 83, &self.lengths());
        put(&mut bytes, 91, &DATE.to_be_bytes().repeat(2));
        if version == 3 {
            put(&mut bytes, 102, b"mBIN");
        }
        if version >= 2 {
            put(&mut bytes, 122, &[127 + version, 129]);
            seal(&mut bytes);
        }
        for fork in [self.data, self.resource] {
            bytes.extend(fork);
            pad(&mut bytes, 128);
        }
        bytes
    }
}
