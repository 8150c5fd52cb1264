//! The kernel's table of mounts.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::{fs, io};

pub const PATH: &str = "/proc/self/mountinfo";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MountEntry {
    pub device: u64,
    pub point: PathBuf,
    pub kind: String,
    pub source: PathBuf,
}

impl MountEntry {
    pub fn is_applefs(&self) -> bool {
        self.kind == "fuse.applefs"
    }

    /// A line has fixed fields, optional ones, a dash, and more fixed fields.
    fn parse(line: &[u8]) -> Option<Self> {
        let mut fields = line.split(|&byte| byte == b' ');
        let (major, minor) = str::from_utf8(fields.nth(2)?).ok()?.split_once(':')?;
        let point = unescape(fields.nth(1)?);
        fields.find(|field| *field == b"-")?;
        Some(Self {
            device: rustix::fs::makedev(major.parse().ok()?, minor.parse().ok()?),
            point,
            kind: String::from_utf8_lossy(fields.next()?).into_owned(),
            source: unescape(fields.next()?),
        })
    }
}

/// Every mount, with those that cover others after them.
pub fn read() -> io::Result<Vec<MountEntry>> {
    Ok(fs::read(PATH)?.split(|&byte| byte == b'\n').filter_map(MountEntry::parse).collect())
}

/// The kernel writes awkward bytes as a backslash and three octal digits.
fn unescape(mut field: &[u8]) -> PathBuf {
    let mut bytes = Vec::new();
    loop {
        field = match field {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', rest @ ..] => {
                bytes.push((high & 3) << 6 | (middle & 7) << 3 | (low & 7));
                rest
            }
            [byte, rest @ ..] => {
                bytes.push(*byte);
                rest
            }
            [] => return OsString::from_vec(bytes).into(),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn optional_fields_and_escapes_are_understood() {
        let line = br"9 1 0:52 / /mnt/my\040apple ro shared:7 - fuse.applefs /a\134b ro,user_id=0";
        let entry = MountEntry::parse(line).expect("a valid line");
        assert!(entry.is_applefs());
        assert_eq!((entry.point, entry.source), ("/mnt/my apple".into(), r"/a\b".into()));
    }
}
