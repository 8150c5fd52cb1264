//! How a name and a type are spelt as one, in both directions.

use crate::apple::{Attributes, OsType, ProdosType};
use crate::base::encoding::Encoding;
use crate::base::limits::NAME_MAX;
use crate::catalogue::member_names;

pub const MARK: u8 = b'#';
pub const DISK_EXTENSION: &str = ".po";
const SOURCE_CODE: u16 = 0xB0;

pub fn escaped(name: &[u8]) -> Vec<u8> {
    let escape = |byte| match byte {
        &b'%' => &b"%%"[..],
        &b'/' => b"%2F",
        other => std::slice::from_ref(other),
    };
    name.iter().flat_map(escape).copied().collect()
}

/// What follows the name of a data fork.
pub fn suffix(attributes: Option<&Attributes>) -> String {
    let short = |prodos: ProdosType| {
        format!("#{:02x}{:04x}", prodos.file_type as u8, prodos.aux_type as u16)
    };
    let long = |[first, second]: [u32; 2]| format!("#{first:08x}{second:08x}");
    let Some(attributes) = attributes else {
        return short(ProdosType::default());
    };
    let is_short = |prodos: ProdosType| prodos.file_type <= 0xFF && prodos.aux_type <= 0xFFFF;
    let either = |prodos: ProdosType| {
        if is_short(prodos) {
            short(prodos)
        } else {
            long([prodos.file_type.into(), prodos.aux_type])
        }
    };
    let mac = attributes.finder.filter(|finder| finder.has_type());
    match (attributes.disk_image, attributes.prodos_type, mac) {
        (Some(disk), ..) => either(disk) + "i",
        (_, Some(prodos), _) => either(prodos),
        (.., Some(mac)) => match attributes
            .effective_prodos_type()
            .filter(|_| mac.creator() == OsType::PRODOS)
        {
            Some(prodos) => short(prodos),
            None => long([mac.file_type(), mac.creator()].map(|code| u32::from_be_bytes(code.0))),
        },
        _ => short(ProdosType::default()),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Data,
    Resource,
    Disk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Prodos(ProdosType),
    Mac(OsType, OsType),
}

/// A stored name, taken apart.
pub struct Spelling<'a> {
    pub stem: &'a [u8],
    digits: &'a [u8],
    pub file_type: Type,
    pub part: Part,
    /// What `nulib2 -xee` adds for the sake of other programs, with its dot.
    extension: &'a [u8],
}

impl<'a> Spelling<'a> {
    pub fn of(name: &'a [u8]) -> Option<Self> {
        let mark = memchr::memrchr(MARK, name).filter(|&mark| mark > 0)?;
        let (stem, rest) = (&name[..mark], &name[mark + 1..]);
        let (digits, rest) =
            rest.split_at(rest.iter().take_while(|c| c.is_ascii_hexdigit()).count());
        let number = u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
        let file_type = match (digits.len(), (number >> 32) as u32, number as u32) {
            (6, _, both) => Type::Prodos(ProdosType::new((both >> 16) as u16, both & 0xFFFF)),
            (16, first @ 1..=0xFFFF, second) | (16, first @ 0, second @ ..=0xFF_FFFF) => {
                Type::Prodos(ProdosType::new(first as u16, second))
            }
            (16, first, second) => {
                Type::Mac(OsType(first.to_be_bytes()), OsType(second.to_be_bytes()))
            }
            _ => return None,
        };
        let (part, extension) = match rest {
            [b'r', rest @ ..] => (Part::Resource, rest),
            [b'i', rest @ ..] => (Part::Disk, rest),
            _ => (Part::Data, rest),
        };
        Some(Self { stem, digits, file_type, part, extension }).filter(Self::has_fitting_extension)
    }

    /// An added extension only repeats the name's own, or names the type. So `tint#ff0000.png` is
    /// no ProDOS program.
    fn has_fitting_extension(&self) -> bool {
        let [b'.', added @ ..] = self.extension else { return self.extension.is_empty() };
        let is = |word: &[u8]| added.eq_ignore_ascii_case(word);
        let own = memchr::memrchr(b'.', self.stem).map(|dot| &self.stem[dot + 1..]);
        let names_type = match self.file_type {
            _ if self.part == Part::Disk && is(b"po") => true,
            Type::Prodos(ProdosType { file_type: SOURCE_CODE, .. }) if is(b"txt") => true,
            Type::Prodos(prodos) => match prodos.name() {
                // NuLib2 has a few abbreviations more.
                name if name.starts_with('$') => is_abbreviation(added),
                name => is(name.as_bytes()),
            },
            Type::Mac(file_type, creator) => (ProdosType::from_mac(file_type, creator))
                .is_some_and(|prodos| is(prodos.name().as_bytes())),
        };
        !added.is_empty() && (names_type || own.is_some_and(is))
    }

    /// Whether it is as likely to end in a serial number, like `Issue#123456`: six decimal digits
    /// that give an aux type to a file type that seldom has one.
    pub fn is_doubtful(&self) -> bool {
        let is_usual = matches!(
            self.file_type,
            Type::Prodos(
                ProdosType { aux_type: 0, .. }
                    | ProdosType { file_type: 0x04 | 0x06 | 0x08 | 0x19 | 0x50..=0x59, .. }
            )
        );
        let is_bare = self.part == Part::Data && self.extension.is_empty();
        is_bare && !is_usual && self.digits.len() == 6 && self.digits.iter().all(u8::is_ascii_digit)
    }

    /// The stored name of the same file's `part`.
    pub fn twin(&self, part: Part) -> Vec<u8> {
        let flag: &[u8] = match part {
            Part::Data => b"",
            Part::Resource => b"r",
            Part::Disk => b"i",
        };
        [self.stem, &[MARK], self.digits, flag, self.extension].concat()
    }

    /// The name as it was recorded. An escape is a byte of Mac OS Roman, unless it is part of UTF-8.
    pub fn true_name(&self) -> String {
        let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
        let decode = |bytes: &[u8]| Encoding::MAC_ROMAN.decode_unless_utf8(bytes);
        let (mut name, mut rest) = (String::new(), self.stem);
        while !rest.is_empty() {
            let mut escapes = Vec::new();
            while let [b'%', high, low, after @ ..] = rest
                && let Some((high, low)) = digit(high).zip(digit(low))
            {
                // A zero only keeps Windows from taking the name for a device's.
                escapes.extend(Some(high << 4 | low).filter(|&byte| byte != 0));
                rest = after;
            }
            rest = rest.strip_prefix(b"%").filter(|after| after.starts_with(b"%")).unwrap_or(rest);
            let len = 1 + rest.iter().skip(1).take_while(|&&byte| byte != b'%').count();
            let plain;
            (plain, rest) = rest.split_at(len.min(rest.len()));
            name.extend([decode(&escapes), decode(plain)]);
        }
        name
    }

    /// The name to show. One with no escape keeps its bytes, as all names in SOURCE do.
    pub fn shown(&self) -> Vec<u8> {
        let extension = if self.part == Part::Disk { DISK_EXTENSION } else { "" };
        let name = match self.stem.contains(&b'%') || member_names::is_reserved(self.stem) {
            true => member_names::shown(&self.true_name()),
            false => self.stem.to_vec(),
        };
        [member_names::cut(&name, NAME_MAX - extension.len()), extension.as_bytes()].concat()
    }
}

fn is_abbreviation(word: &[u8]) -> bool {
    let is_capital =
        |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || *byte == b' ';
    word.len() == 3 && word.iter().all(is_capital) && !matches!(word, b"JPG" | b"PNG" | b"PDF")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(stored: &str) -> Option<String> {
        String::from_utf8(Spelling::of(stored.as_bytes())?.shown()).ok()
    }

    #[test]
    fn escapes_are_undone_and_a_stray_percent_sign_stays() {
        for (stem, name) in [
            ("A%2fB", "A:B"),
            ("100%%41", "100%41"),
            ("%%%41%", "%A%"),
            ("é%AA%c3%a9x", "é™√©x"),
            ("%c3%a9", "é"),
            ("%00AUX%4", "AUX%4"),
            ("Icon%0d", "Icon␍"),
            ("%2e%2E", "_.."),
            ("%00", "_"),
            ("a#1", "a#1"),
        ] {
            assert_eq!(shown(&format!("{stem}#040000")).as_deref(), Some(name));
        }
    }

    #[test]
    fn only_the_whole_form_is_a_type() {
        for name in
            ["notes#1", "#040000", "A#04000", "A#0400000", "A#040000x", "A#040000.", "A#+40000"]
        {
            assert_eq!(shown(name), None, "{name}");
        }
        assert_eq!(shown("tint#ff0000.png"), None);
        for name in ["A#FF2000", "A#ff2000r.SYS", "A#b00003.txt", "A#5445585474747874r"] {
            assert_eq!(shown(name).as_deref(), Some("A"), "{name}");
        }
        assert_eq!(shown("A.SHK#e08002.SHK").as_deref(), Some("A.SHK"));
        assert_eq!(shown("A#000118i.PO").as_deref(), Some("A.po"));
    }
}
