//! The forms in which targets take their input.

/// A target's name less its verb, and one input for it.
pub type Seed = (&'static str, Vec<u8>);

pub fn two_forks(data: &[u8], resource: &[u8]) -> Vec<u8> {
    [&(resource.len() as u16).to_be_bytes(), resource, data].concat()
}

/// The byte that fills unused sectors, the number of sectors, and each used one after its number.
pub fn used_sectors(disk: &[u8], filler: u8) -> Vec<u8> {
    let mut bytes = vec![filler];
    bytes.extend((disk.len().div_ceil(256) as u16).to_be_bytes());
    for (sector, number) in disk.chunks(256).zip(0_u16..) {
        if sector.iter().any(|&byte| byte != filler) {
            bytes.extend([&number.to_be_bytes(), sector].concat());
        }
    }
    bytes
}
