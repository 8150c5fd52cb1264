//! The IIgs's resource fork.

use std::collections::BTreeMap;

const MAP_OFFSET: usize = 140;
const INDEX_OFFSET: usize = 40;
const NAMES: u16 = 0x8014;

/// Each resource is a type, an ID, a name that may be empty, and the bytes. Names add resources of
/// type $8014.
pub fn iigs_fork(resources: &[(u16, u32, &[u8], &[u8])]) -> Vec<u8> {
    let long = |value: usize| (value as u32).to_le_bytes();
    let mut all: BTreeMap<_, _> =
        resources.iter().map(|&(kind, id, _, bytes)| ((kind, id), bytes.to_vec())).collect();
    for &(kind, id, name, _) in resources.iter().filter(|resource| !resource.2.is_empty()) {
        let list = all.entry((NAMES, 0x1_0000 + u32::from(kind))).or_insert(vec![1, 0, 0, 0, 0, 0]);
        list[2] += 1;
        list.extend([&id.to_le_bytes()[..], &[name.len() as u8], name].concat());
    }
    let map_len = INDEX_OFFSET + 20 * (all.len() + 1);
    let (mut index, mut data) = (Vec::new(), Vec::<u8>::new());
    for ((kind, id), bytes) in &all {
        index.extend(kind.to_le_bytes());
        index.extend(id.to_le_bytes());
        index.extend(long(MAP_OFFSET + map_len + data.len()));
        index.extend([&[0; 2][..], &long(bytes.len()), &[0; 4]].concat());
        data.extend(bytes);
    }
    let place = [MAP_OFFSET, map_len].map(long).concat();
    let end = MAP_OFFSET + map_len + data.len();
    [
        &[0; 4][..],
        &place,
        &[0; 128 + 6],
        &place,
        &[INDEX_OFFSET as u8, 0, 0, 0, 0, 0],
        &[all.len() + 1, all.len()].map(long).concat(),
        &[1, 0, 1, 0],
        &[end, !end].map(long).concat(),
        &index,
        &[0; 20],
        &data,
    ]
    .concat()
}
