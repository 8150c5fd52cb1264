//! A CD's data track in whole sectors.

use crc::{CRC_32_CD_ROM_EDC, Crc};

use crate::put;

/// `mode` is 1 or 2, and `stride` is 2,352, or 2,448 with subchannels. The codes that correct
/// errors are left out.
pub fn raw_cd(disk: &[u8], mode: u8, stride: usize) -> Vec<u8> {
    let (checked_from, data_at) = if mode == 1 { (0, 16) } else { (16, 24) };
    let sector = |(number, data): (usize, &[u8])| {
        let frame = number + 150;
        let time = [frame / 4500, frame / 75 % 60, frame % 75];
        let mut sector = vec![0; stride];
        put(&mut sector, 1, &[0xFF; 10]);
        put(&mut sector, 12, &time.map(|part| (part / 10 * 16 + part % 10) as u8));
        sector[15] = mode;
        put(&mut sector, data_at, data);
        let crc = const { &Crc::<u32>::new(&CRC_32_CD_ROM_EDC) };
        let code = crc.checksum(&sector[checked_from..data_at + 2048]);
        put(&mut sector, data_at + 2048, &code.to_le_bytes());
        sector
    };
    disk.chunks(2048).enumerate().flat_map(sector).collect()
}
