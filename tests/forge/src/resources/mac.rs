//! The Mac's resource fork.

const DATA_OFFSET: usize = 256;
const MAP_HEADER_LEN: usize = 28;

/// A type, an ID, a name that may be empty, and the bytes.
pub type Resource<'a> = (&'a [u8; 4], i16, &'a [u8], &'a [u8]);

pub fn mac_fork(resources: &[Resource<'_>]) -> Vec<u8> {
    mac_fork_with_attributes(resources, 0)
}

/// Every resource gets `attributes`.
pub fn mac_fork_with_attributes(resources: &[Resource<'_>], attributes: u8) -> Vec<u8> {
    let word = |value: usize| (value as u16).to_be_bytes();
    let long = |value: usize| (value as u32).to_be_bytes();
    let mut codes = Vec::new();
    for (code, ..) in resources {
        if !codes.contains(code) {
            codes.push(*code);
        }
    }
    let mut types = word(codes.len().wrapping_sub(1)).to_vec();
    let (mut data, mut references, mut names) = (Vec::new(), Vec::new(), Vec::new());
    for code in &codes {
        let of_type = resources.iter().filter(|resource| resource.0 == *code);
        types.extend(*code);
        types.extend(word(of_type.clone().count() - 1));
        types.extend(word(2 + 8 * codes.len() + references.len()));
        for &(_, id, name, bytes) in of_type {
            references.extend(id.to_be_bytes());
            references.extend(word(if name.is_empty() { 0xFFFF } else { names.len() }));
            references.extend(long(usize::from(attributes) << 24 | data.len()));
            references.extend([0; 4]);
            if !name.is_empty() {
                names.push(name.len() as u8);
                names.extend(name);
            }
            data.extend(long(bytes.len()));
            data.extend(bytes);
        }
    }
    let names_offset = MAP_HEADER_LEN + types.len() + references.len();
    let header = [DATA_OFFSET, DATA_OFFSET + data.len(), data.len(), names_offset + names.len()]
        .map(long)
        .concat();
    let offsets = [MAP_HEADER_LEN, names_offset].map(word).concat();
    let reserved = vec![0; DATA_OFFSET - header.len()];
    [header.clone(), reserved, data, header, vec![0; 8], offsets, types, references, names].concat()
}
