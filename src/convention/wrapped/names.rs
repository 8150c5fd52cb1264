//! Names that a Mac's and an Apple II's file systems can hold.

use unicode_normalization::UnicodeNormalization;

use crate::base::encoding::Encoding;
use crate::base::fingerprint::Fingerprint;

const MAX_MAC_LEN: usize = 31;
const MAX_EXTENSION_LEN: usize = 5;
const MAX_PRODOS_LEN: usize = 15;
/// How much of its end a long name keeps, since an extension or a serial number is there.
const PRODOS_TAIL_LEN: usize = 5;

/// As many whole characters of `text` as fit in `room` bytes. One that `encoding` lacks loses its
/// accent, or else becomes `_`.
pub fn approximation(text: &str, encoding: Encoding, room: usize) -> Vec<u8> {
    let encode = |character: char| encoding.encode(character.encode_utf8(&mut [0; 4]));
    let mut bytes = Vec::new();
    for character in text.nfc() {
        let coded = encode(character).or_else(|| encode(character.nfd().next()?));
        let coded = coded.as_deref().unwrap_or(b"_");
        if bytes.len() + coded.len() > room {
            break;
        }
        bytes.extend(coded);
    }
    bytes
}

/// A name for HFS. One that has to be altered gets a mark, as in `A very long na#3F2A.txt`, so that
/// it does not replace its neighbour on arrival.
pub fn for_mac(name: &str, encoding: Encoding) -> Vec<u8> {
    let name: String = name.replace(':', "/").nfc().collect();
    let fits = |bytes: &Vec<u8>| (1..=MAX_MAC_LEN).contains(&bytes.len());
    encoding.encode(&name).filter(fits).unwrap_or_else(|| {
        let dot = name.rfind('.').filter(|&dot| name.len() - dot <= MAX_EXTENSION_LEN);
        let (stem, extension) = name.split_at(dot.unwrap_or(name.len()));
        let end = format!("#{:04X}{extension}", Fingerprint::of(&name).0 as u16);
        let end = approximation(&end, encoding, MAX_MAC_LEN);
        [approximation(stem, encoding, MAX_MAC_LEN - end.len()), end].concat()
    })
}

/// A capital letter, and then up to 14 capitals, digits and full stops.
pub fn for_prodos(name: &str) -> Vec<u8> {
    let legal = |character: char| match character.nfd().next() {
        Some(plain) if plain.is_ascii_alphanumeric() => plain.to_ascii_uppercase() as u8,
        _ => b'.',
    };
    let mut bytes: Vec<u8> = name.nfc().map(legal).collect();
    if !bytes.first().is_some_and(u8::is_ascii_alphabetic) {
        bytes.insert(0, b'A');
    }
    if bytes.len() > MAX_PRODOS_LEN {
        bytes.drain(MAX_PRODOS_LEN - PRODOS_TAIL_LEN..bytes.len() - PRODOS_TAIL_LEN);
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prodos_name_is_always_legal() {
        let names = ["Read Me", "", "1st", "Café/☃", "Notes on chapter 12.txt"];
        let wanted = ["READ.ME", "A", "A1ST", "CAFE..", "NOTES.ON.C2.TXT"];
        assert_eq!(names.map(for_prodos), wanted.map(str::as_bytes));
    }

    #[test]
    fn an_altered_mac_name_fits_and_differs_from_its_neighbours() {
        let long = "n".repeat(40);
        let names = [&format!("{long}1.txt"), &format!("{long}2.txt"), "☃", "☂", "ő", ""];
        let mut altered = names.map(|name| for_mac(name, Encoding::MAC_ROMAN)).to_vec();
        assert!(altered.iter().all(|name| (1..=MAX_MAC_LEN).contains(&name.len())));
        assert!(altered[0].ends_with(b".txt") && altered[4].starts_with(b"o#"));
        altered.dedup();
        assert_eq!(altered.len(), names.len());
    }

    #[test]
    fn a_character_of_two_bytes_is_not_cut_in_half() {
        let name = for_mac(&format!("a{}", "日".repeat(20)), Encoding::Japanese);
        assert!(Encoding::Japanese.decode(&name).starts_with(&format!("a{}#", "日".repeat(12))));
    }
}
