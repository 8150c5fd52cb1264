//! The seven-bit characters of a listing.

/// Ignores the high bit. A CR or LF is a picture too, since it does not end a line of the program.
pub fn character(byte: u8) -> char {
    const PICTURES: u32 = 0x2400;
    match byte & 0x7F {
        plain @ (b'\t' | b'\x0C' | b' '..=b'~') => plain.into(),
        0x7F => '␡',
        control => {
            char::from_u32(PICTURES + u32::from(control)).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
    }
}

pub fn characters(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes.iter().copied().map(character)
}
