//! AppleSingle and AppleDouble.

use crate::pad;

#[derive(Clone)]
pub struct Wrapper {
    magic: u32,
    version: u32,
    filler: [u8; 16],
    is_little_endian: bool,
    entries: Vec<(u32, Vec<u8>)>,
}

pub fn single() -> Wrapper {
    Wrapper {
        magic: 0x0005_1600,
        version: 0x0002_0000,
        filler: [0; 16],
        is_little_endian: false,
        entries: Vec::new(),
    }
}

pub fn double() -> Wrapper {
    Wrapper { magic: 0x0005_1607, ..single() }
}

impl Wrapper {
    pub fn version_1(mut self, home_file_system: &str) -> Self {
        self.version = 0x0001_0000;
        self.filler.copy_from_slice(format!("{home_file_system:16}").as_bytes());
        self
    }

    pub fn little_endian(self) -> Self {
        Self { is_little_endian: true, ..self }
    }

    pub fn entry(mut self, id: u32, bytes: impl AsRef<[u8]>) -> Self {
        self.entries.push((id, bytes.as_ref().to_vec()));
        self
    }

    pub fn data(self, bytes: impl AsRef<[u8]>) -> Self {
        self.entry(1, bytes)
    }

    pub fn resource(self, bytes: impl AsRef<[u8]>) -> Self {
        self.entry(2, bytes)
    }

    pub fn name(self, name: impl AsRef<[u8]>) -> Self {
        self.entry(3, name)
    }

    pub fn mac_type(self, type_and_creator: &[u8; 8]) -> Self {
        self.entry(9, [&type_and_creator[..], &[0; 24]].concat())
    }

    pub fn prodos_type(self, file_type: u16, aux_type: u32) -> Self {
        self.entry(11, [&[0, 0xC3], &file_type.to_be_bytes(), &aux_type.to_be_bytes()[..]].concat())
    }

    pub fn data_pathname(self, path: &str) -> Self {
        self.entry(100, [&(path.len() as u16).to_be_bytes(), path.as_bytes()].concat())
    }

    /// What macOS writes: Finder information with an ATTR block, and then a resource fork.
    pub fn macos(self, attributes: &[(&str, &[u8])], resource: &[u8]) -> Self {
        const ENTRY_OFFSET: usize = 50;
        let record_len = |name: &str| (12 + name.len()).next_multiple_of(4);
        let mut offset =
            ENTRY_OFFSET + 70 + attributes.iter().map(|(name, _)| record_len(name)).sum::<usize>();
        let mut entry =
            [&[0; 34][..], b"ATTR", &[0; 30], &(attributes.len() as u16).to_be_bytes()].concat();
        for (name, value) in attributes {
            let place = [if value.is_empty() { 0 } else { offset }, value.len()]
                .map(|field| (field as u32).to_be_bytes());
            let mut record =
                [place.as_flattened(), &[0, 0, name.len() as u8 + 1], name.as_bytes(), &[0]]
                    .concat();
            pad(&mut record, 4);
            entry.extend(record);
            offset += value.len();
        }
        entry.extend(attributes.iter().flat_map(|(_, value)| *value));
        Self { filler: *b"Mac OS X        ", ..self }.entry(9, entry).resource(resource)
    }

    /// An entry with the ID 0 becomes a descriptor of zeros.
    pub fn bytes(&self) -> Vec<u8> {
        let number = |value: usize, width: usize| match self.is_little_endian {
            true => value.to_le_bytes()[..width].to_vec(),
            false => value.to_be_bytes()[size_of::<usize>() - width..].to_vec(),
        };
        let fields = [
            number(self.magic as usize, 4),
            number(self.version as usize, 4),
            self.filler.to_vec(),
            number(self.entries.len(), 2),
        ];
        let mut bytes = fields.concat();
        let mut offset = bytes.len() + 12 * self.entries.len();
        for (id, entry) in &self.entries {
            bytes.extend(
                [*id as usize, if *id == 0 { 0 } else { offset }, entry.len()]
                    .map(|field| number(field, 4))
                    .concat(),
            );
            offset += entry.len();
        }
        self.entries.iter().for_each(|(_, entry)| bytes.extend(entry));
        bytes
    }
}

/// The resource fork that macOS writes for a file that has none.
pub fn placeholder_fork() -> Vec<u8> {
    let mut fork = vec![0; 286];
    crate::put(&mut fork, 0, &[0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 30]);
    crate::put(&mut fork, 16, b"This resource fork intentionally left blank   ");
    fork
}
