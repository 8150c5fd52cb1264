//! ProDOS file types: their names, and the Mac types that stand in for them.

use std::borrow::Cow;

use super::OsType;

/// A file type and aux type, at the widths that GS/OS gave them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProdosType {
    pub file_type: u16,
    pub aux_type: u32,
}

/// A ProDOS type that has a Mac type of its own.
struct Equivalent {
    prodos: ProdosType,
    mac_type: OsType,
    creator: OsType,
    /// Whether the Mac type means the same with any other creator.
    generic: bool,
}

const fn generic(file_type: u16, aux_type: u32, mac_type: &[u8; 4]) -> Equivalent {
    Equivalent { generic: true, ..specific(file_type, aux_type, mac_type, b"pdos") }
}

const fn specific(
    file_type: u16,
    aux_type: u32,
    mac_type: &[u8; 4],
    creator: &[u8; 4],
) -> Equivalent {
    Equivalent {
        prodos: ProdosType::new(file_type, aux_type),
        mac_type: OsType(*mac_type),
        creator: OsType(*creator),
        generic: false,
    }
}

const EQUIVALENTS: [Equivalent; 8] = [
    generic(0x00, 0x0000, b"BINA"),
    generic(0x04, 0x0000, b"TEXT"),
    generic(0xD7, 0x0000, b"MIDI"),
    generic(0xD8, 0x0000, b"AIFF"),
    generic(0xD8, 0x0001, b"AIFC"),
    specific(0xFF, 0x0000, b"PSYS", b"pdos"),
    specific(0xB3, 0x0000, b"PS16", b"pdos"),
    specific(0xE0, 0x0005, b"dImg", b"dCpy"),
];

/// Runs of consecutive file types that have an abbreviation, by the first of each run.
const NAMES: [(u16, &[&str]); 22] = [
    (0x00, &["NON", "BAD", "PCD", "PTX", "TXT", "PDA", "BIN", "FNT"]),
    (0x08, &["FOT", "BA3", "DA3", "WPF", "SOS"]),
    (0x0F, &["DIR", "RPD", "RPI", "AFD", "AFM", "AFR", "SCL", "PFS"]),
    (0x19, &["ADB", "AWP", "ASP"]),
    (0x20, &["TDM"]),
    (0x2E, &["P8C"]),
    (0x40, &["DIC", "OCR", "FTD"]),
    (0x50, &["GWP", "GSS", "GDB", "DRW", "GDP", "HMD", "EDU", "STN"]),
    (0x58, &["HLP", "COM", "CFG", "ANM", "MUM", "ENT", "DVU", "FIN"]),
    (0x6B, &["BIO"]),
    (0x6D, &["TDR", "PRE", "HDV"]),
    (0xAB, &["GSB", "TDF", "BDF"]),
    (0xB0, &["SRC", "OBJ", "LIB", "S16", "RTL", "EXE", "PIF", "TIF"]),
    (0xB8, &["NDA", "CDA", "TOL", "DVR", "LDF", "FST"]),
    (0xBF, &["DOC", "PNT", "PIC", "ANI", "PAL"]),
    (0xC5, &["OOG", "SCR", "CDV", "FON", "FND", "ICN"]),
    (0xD5, &["MUS", "INS", "MDI", "SND"]),
    (0xDB, &["DBM"]),
    (0xE0, &["LBR"]),
    (0xE2, &["ATK"]),
    (0xEE, &["R16", "PAS", "CMD"]),
    (0xF9, &["OS", "INT", "IVR", "BAS", "VAR", "REL", "SYS"]),
];

impl ProdosType {
    pub const fn new(file_type: u16, aux_type: u32) -> Self {
        Self { file_type, aux_type }
    }

    /// The abbreviation that a catalogue shows.
    pub fn name(self) -> Cow<'static, str> {
        NAMES
            .iter()
            .find_map(|(first, run)| run.get(usize::from(self.file_type.checked_sub(*first)?)))
            .map_or_else(|| format!("${:02X}", self.file_type).into(), |&name| name.into())
    }

    /// The Mac type and creator.
    pub fn to_mac(self) -> (OsType, OsType) {
        let [.., aux_high, aux_low] = self.aux_type.to_be_bytes();
        let packed = OsType([b'p', self.file_type as u8, aux_high, aux_low]);
        EQUIVALENTS
            .iter()
            .find(|known| known.prodos == self)
            .map_or((packed, OsType::PRODOS), |known| (known.mac_type, known.creator))
    }

    pub fn from_mac(mac_type: OsType, creator: OsType) -> Option<Self> {
        let known = EQUIVALENTS.iter().find(|known| {
            known.mac_type == mac_type && (known.generic || known.creator == creator)
        });
        match (known, mac_type.0) {
            (Some(known), _) => Some(known.prodos),
            _ if creator != OsType::PRODOS => None,
            (None, [b'p', file_type, high, low]) => {
                Some(Self::new(file_type.into(), u16::from_be_bytes([high, low]).into()))
            }
            (None, [high, low, b' ', b' ']) => {
                let digit = |byte: u8| char::from(byte).to_digit(16);
                Some(Self::new((digit(high)? * 16 + digit(low)?) as u16, 0))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_survives_a_trip_to_the_mac() {
        for file_type in 0..=0xFF {
            for aux_type in [0, 1, 5, 0x2020, 0xFFFF] {
                let prodos = ProdosType::new(file_type, aux_type);
                let (mac_type, creator) = prodos.to_mac();
                assert_eq!(ProdosType::from_mac(mac_type, creator), Some(prodos));
            }
        }
    }

    #[test]
    fn only_generic_mac_types_ignore_the_creator() {
        let from = |mac_type: &[u8; 4], creator: &[u8; 4]| {
            ProdosType::from_mac(OsType(*mac_type), OsType(*creator))
        };
        assert_eq!(from(b"TEXT", b"ttxt"), Some(ProdosType::new(4, 0)));
        assert_eq!(from(b"B3  ", b"pdos"), Some(ProdosType::new(0xB3, 0)));
        assert_eq!(
            [from(b"PSYS", b"ttxt"), from(b"dImg", b"pdos"), from(b"B3  ", b"ttxt")],
            [None; 3]
        );
    }

    #[test]
    fn a_type_without_an_abbreviation_is_shown_in_hex() {
        let names = [0x06, 0xB3, 0xFF, 0x2C, 0x1234].map(|code| ProdosType::new(code, 0).name());
        assert_eq!(names, ["BIN", "S16", "SYS", "$2C", "$1234"]);
    }
}
