//! The B-trees of HFS.

use super::volume::{long, pascal, word};
use crate::{pad, put};

/// A key without its length, and the data.
pub type Record = (Vec<u8>, Vec<u8>);

const BITS_IN_HEADER: usize = 256 * 8;
const BITS_IN_MAP_NODE: usize = 492 * 8;

/// The header is node 0, and the leaves follow it in order. `records` are sorted.
pub fn btree(mut records: Vec<Record>, key_len: usize, block_len: usize) -> Vec<u8> {
    let record_count = records.len();
    let (mut nodes, mut depth, mut last_leaf) = (vec![Vec::new()], 0, 0);
    while records.len() > usize::from(depth > 0) {
        depth += 1;
        records = add_level(&mut nodes, &records, depth, key_len);
        if depth == 1 {
            last_leaf = nodes.len() - 1;
        }
    }
    let root = nodes.len() - 1;

    let total = |map_nodes: usize| (root + 1 + map_nodes).next_multiple_of(block_len / 512);
    let suffices = |&count: &usize| BITS_IN_HEADER + count * BITS_IN_MAP_NODE >= total(count);
    let map_nodes = (0..).find(suffices).unwrap();
    let (used, total) = (root + 1 + map_nodes, total(map_nodes));
    let mut map = vec![0; (BITS_IN_HEADER + map_nodes * BITS_IN_MAP_NODE) / 8];
    (0..used).for_each(|node| map[node / 8] |= 0x80 >> (node % 8));
    let link = |number: usize| if number < used { number } else { 0 };
    for bits in map[256..].chunks(492) {
        nodes.push(node(link(nodes.len() + 1), 0, [2, 0], &[bits.to_vec()]));
    }

    let mut summary = word(depth.into()).to_vec();
    summary.extend([root, record_count, last_leaf.min(1), last_leaf].map(long).concat());
    summary.extend([512, key_len].map(word).concat());
    summary.extend([total, total - used].map(long).concat());
    summary.resize(106, 0);
    nodes[0] = node(link(root + 1), 0, [1, 0], &[summary, vec![0; 128], map[..256].to_vec()]);
    nodes.resize(total, vec![0; 512]);
    nodes.concat()
}

/// Gives the records of the level above.
fn add_level(
    nodes: &mut Vec<Vec<u8>>,
    records: &[Record],
    height: u8,
    key_len: usize,
) -> Vec<Record> {
    let (mut groups, mut above, mut room) = (Vec::<Vec<Vec<u8>>>::new(), Vec::new(), 0);
    for (key, data) in records {
        let mut record = pascal(key);
        pad(&mut record, 2);
        record.extend(data);
        if record.len() + 2 > room {
            let mut key = key.clone();
            key.resize(key_len, 0);
            above.push((key, long(nodes.len() + groups.len()).to_vec()));
            groups.push(Vec::new());
            room = 512 - 14 - 2;
        }
        room -= record.len() + 2;
        groups.last_mut().unwrap().push(record);
    }
    let level = nodes.len()..nodes.len() + groups.len();
    let link = |number: usize| if level.contains(&number) { number } else { 0 };
    let kind = if height == 1 { 0xFF } else { 0 };
    for (number, group) in level.clone().zip(groups) {
        nodes.push(node(link(number + 1), link(number - 1), [kind, height], &group));
    }
    above
}

fn node(next: usize, previous: usize, kind_and_height: [u8; 2], records: &[Vec<u8>]) -> Vec<u8> {
    let mut node = vec![0; 512];
    put(&mut node, 0, &[next, previous].map(long).concat());
    put(&mut node, 8, &[kind_and_height, word(records.len())].concat());
    put(&mut node, 14, &records.concat());
    let mut offset = 14;
    for (place, len) in records.iter().map(Vec::len).chain([0]).enumerate() {
        put(&mut node, 510 - 2 * place, &word(offset));
        offset += len;
    }
    node
}
