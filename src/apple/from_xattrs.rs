//! Attributes, read back from the xattrs that spell them.

use super::xattr::Xattrs;
use super::{Attributes, Date, Extra, FinderInfo, OsType, ProdosType};
use crate::base::encoding::Encoding;
use crate::base::text::from_pictures;

/// Those that a layout can carry, less `user.`. The rest are worked out from these, or would say
/// something untrue of a file that has been edited since.
pub const NAMES: &[&str] = &[
    "prodos.file_type",
    "prodos.aux_type",
    "prodos.access",
    "com.apple.FinderInfo",
    "mac.type",
    "mac.creator",
    "mac.finder_flags",
    "mac.locked",
    "mac.protected",
    "msdos.attributes",
    "apple.name",
    "apple.created",
    "xdg.comment",
    "binary2.os",
    "binary2.native_type",
    "dos.type",
];

/// A value that makes no sense counts as absent.
pub fn attributes(xattrs: &Xattrs) -> Attributes {
    let values = Values(xattrs);
    let extras = [
        values.text("binary2.os").map(|name| Extra::NativeOs(name.to_owned())),
        values.number("binary2.native_type").map(Extra::NativeType),
        values.text("dos.type").map(|letter| Extra::Text("dos.type", letter.to_owned())),
    ];
    let mut attributes = Attributes {
        name: values.text("apple.name").map(Into::into),
        access: values.number("prodos.access"),
        finder: values.finder_info(),
        mac_locked: values.text("mac.locked") == Some("1"),
        mac_protected: values.text("mac.protected") == Some("1"),
        msdos: values.number("msdos.attributes"),
        created: values.text("apple.created").and_then(Date::parse),
        comment: values.text("xdg.comment").map(Into::into),
        extras: extras.into_iter().flatten().collect(),
        ..Attributes::default()
    };
    // A type that only stands in for the Mac's is spelt like any other, but has no access bits.
    let stand_in = attributes.effective_prodos_type().filter(|_| attributes.access.is_none());
    attributes.prodos_type = values.prodos_type().filter(|&own| Some(own) != stand_in);
    attributes
}

struct Values<'a>(&'a Xattrs);

impl Values<'_> {
    fn bytes(&self, name: &str) -> Option<&[u8]> {
        self.0.user(name)?.bytes()
    }

    fn text(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.bytes(name)?).ok().filter(|text| !text.is_empty())
    }

    fn number<T: TryFrom<u32>>(&self, name: &str) -> Option<T> {
        u32::from_str_radix(self.text(name)?.strip_prefix("0x")?, 16).ok()?.try_into().ok()
    }

    fn code(&self, name: &str) -> Option<OsType> {
        let bytes = Encoding::MAC_ROMAN.encode(&from_pictures(self.text(name)?))?;
        bytes.try_into().ok().map(OsType)
    }

    fn prodos_type(&self) -> Option<ProdosType> {
        let aux_type = self.number("prodos.aux_type").unwrap_or(0);
        Some(ProdosType::new(self.number("prodos.file_type")?, aux_type))
    }

    /// Less a type that was made from the ProDOS one, which `mac.type` never shows.
    fn finder_info(&self) -> Option<FinderInfo> {
        let whole = self.bytes("com.apple.FinderInfo").filter(|bytes| bytes.len() == 32);
        let mut info = whole.and_then(FinderInfo::parse).unwrap_or_default();
        if self.prodos_type().is_some() && self.bytes("mac.type").is_none() {
            info = info.with_type(OsType([0; 4]), OsType([0; 4]));
        }
        info = info.with_type(
            self.code("mac.type").unwrap_or(info.file_type()),
            self.code("mac.creator").unwrap_or(info.creator()),
        );
        let flags = self.number("mac.finder_flags").unwrap_or(info.flags());
        info.0[8..10].copy_from_slice(&flags.to_be_bytes());
        FinderInfo::parse(&info.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attributes_come_back_as_they_were_spelt() {
        let mac = |bytes: &[u8]| FinderInfo::parse(bytes);
        let prodos = |file_type, aux_type| Some(ProdosType::new(file_type, aux_type));
        for (finder, prodos_type, access) in [
            (None, prodos(0xB3, 0xDB07), None),
            (None, prodos(0x1234, 0x1234_5678), Some(0x21)),
            (mac(b"TEXTttxt\x01\0"), None, None),
            (mac(b"TEXTttxt"), prodos(4, 0), Some(0xE3)),
            (mac(b"TEXTMPS "), prodos(0xB0, 3), None),
            (mac(b"\x01\xAA\0\x7Fpdos"), None, None),
            (mac(b"\0\0\0\0\0\0\0\0\x40"), prodos(6, 0x2000), None),
        ] {
            let spelt = Attributes {
                finder,
                prodos_type,
                access,
                name: Some("A/B\r".into()),
                created: Date::since_1904(61),
                mac_locked: access.is_none(),
                ..Attributes::default()
            };
            let mut xattrs = Xattrs::default();
            xattrs.add_file(&spelt);
            assert_eq!(attributes(&xattrs), spelt);
        }
    }
}
