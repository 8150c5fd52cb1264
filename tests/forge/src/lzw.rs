//! ShrinkIt's LZW/1, and Unix `compress`. Tests get LZW/2 from `nulib2`.

use std::collections::HashMap;

use crate::{BitWriter, crc16, pad};

const BLOCK: usize = 4096;
const RUN_MARK: u8 = 0xDB;
const FIRST_FREE: u32 = 0x101;

/// Calls `emit` with each code, and the next free code that the decoder will have as it reads it.
fn encode(data: &[u8], max_width: u32, mut emit: impl FnMut(u32, u32)) {
    let mut table = HashMap::new();
    let (mut current, mut emitted) = (u32::from(data[0]), 0_u32);
    for &byte in &data[1..] {
        if let Some(&longer) = table.get(&(current, byte)) {
            current = longer;
            continue;
        }
        emit(current, FIRST_FREE + emitted.saturating_sub(1));
        if FIRST_FREE + emitted < 1 << max_width {
            table.insert((current, byte), FIRST_FREE + emitted);
        }
        (current, emitted) = (byte.into(), emitted + 1);
    }
    emit(current, FIRST_FREE + emitted.saturating_sub(1));
}

pub fn compress(data: &[u8], max_width: u32) -> Vec<u8> {
    let mut bits = BitWriter::default();
    encode(data, max_width, |code, next_free| {
        bits.push(code.into(), (next_free.ilog2() + 1).min(max_width))
    });
    [&[0x1F, 0x9D, 0x80 | max_width as u8], &bits.bytes[..]].concat()
}

pub fn lzw1(data: &[u8]) -> Vec<u8> {
    let mut padded = data.to_vec();
    pad(&mut padded, BLOCK);
    let mut stream = [crc16(0, &padded).to_le_bytes(), [254, RUN_MARK]].concat();
    for block in padded.chunks(BLOCK) {
        let packed =
            Some(pack_runs(block)).filter(|packed| packed.len() < BLOCK).unwrap_or(block.to_vec());
        let mut bits = BitWriter::default();
        encode(&packed, 12, |code, next_free| {
            bits.push(code.into(), ((next_free + 1).ilog2() + 1).min(12))
        });
        let helps = bits.bytes.len() < packed.len();
        stream.extend((packed.len() as u16).to_le_bytes());
        stream.push(helps.into());
        stream.extend(if helps { bits.bytes } else { packed });
    }
    stream
}

fn pack_runs(block: &[u8]) -> Vec<u8> {
    let pack = |run: &[u8]| match run {
        [byte, ..] if run.len() > 3 || *byte == RUN_MARK => {
            vec![RUN_MARK, *byte, (run.len() - 1) as u8]
        }
        _ => run.to_vec(),
    };
    block.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(256)).flat_map(pack).collect()
}
