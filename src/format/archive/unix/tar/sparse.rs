//! Files with holes, in GNU's own form and its three pax forms.

use std::ops::Range;

use super::header::{BLOCK, GnuTail, MoreStretches, Stretch};
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::codec::{Extents, Fork};

/// No number in a map has more digits.
const MAX_DIGITS: usize = 20;

#[derive(Default)]
pub struct Sparse {
    pub has_name: bool,
    real_size: Option<u64>,
    /// The offset and the length of each stretch that is stored, in turn.
    numbers: Vec<u64>,
    /// Whether the map comes first in the member's data.
    is_map_in_data: bool,
    is_corrupt: bool,
}

impl Sparse {
    /// Takes a pax record, if it is about holes.
    pub fn take(&mut self, keyword: &[u8], value: &[u8]) {
        match keyword.strip_prefix(b"GNU.sparse.").unwrap_or_default() {
            b"size" | b"realsize" => self.set_size(decimal(value)),
            b"major" => self.is_map_in_data = value != b"0",
            b"offset" | b"numbytes" | b"map" => {
                value.split(|&byte| byte == b',').for_each(|text| self.push(decimal(text)));
            }
            _ => {}
        }
    }

    /// Takes the map in a header, and in the blocks from `at` on. Gives where those end.
    pub fn read_gnu(&mut self, bytes: &dyn ReadAt, tail: &GnuTail, mut at: u64) -> Result<u64> {
        self.set_size(tail.real_size.get());
        self.push_all(&tail.stretches);
        let mut has_more = tail.has_more != 0;
        while has_more && let Some(more) = bytes.read::<MoreStretches>(at)? {
            self.push_all(&more.stretches);
            (has_more, at) = (more.has_more != 0, at + BLOCK);
        }
        Ok(at)
    }

    /// The fork of a member whose data is `stored`, whether it has holes or not.
    pub fn fork(mut self, bytes: &dyn ReadAt, mut stored: Range<u64>) -> Result<Fork> {
        if self.real_size.is_none() && !self.is_corrupt {
            return Ok(Fork::stored(stored.start, stored.end - stored.start));
        }
        if self.is_map_in_data {
            self.read_map(bytes, &mut stored)?;
        }
        let is_cut = stored.end > bytes.len() && !stored.is_empty();
        let mut fork = self.extents(&stored).map(Fork::of_extents).unwrap_or_else(|| {
            Fork::unreadable(self.real_size.unwrap_or(0), problem!("Its map of holes is corrupt."))
        });
        if is_cut {
            fork.damage = Some(problem!("It is cut short: the archive ends inside it."));
        }
        Ok(fork)
    }

    /// The map is a count and then the numbers, a line each, in whole blocks.
    fn read_map(&mut self, bytes: &dyn ReadAt, stored: &mut Range<u64>) -> Result<()> {
        let (mut wanted, mut line) = (None, Vec::new());
        while wanted != Some(self.numbers.len() as u64) && !self.is_corrupt {
            if stored.end.min(bytes.len()).saturating_sub(stored.start) < BLOCK {
                self.is_corrupt = true;
                break;
            }
            for byte in bytes.read_up_to(stored.start, BLOCK)? {
                match (byte, wanted) {
                    _ if wanted == Some(self.numbers.len() as u64) => break,
                    (b'\n', None) => {
                        wanted = decimal(&std::mem::take(&mut line)).and_then(|n| n.checked_mul(2));
                        self.is_corrupt |= wanted.is_none();
                    }
                    (b'\n', _) => self.push(decimal(&std::mem::take(&mut line))),
                    _ => line.push(byte),
                }
            }
            self.is_corrupt |= line.len() > MAX_DIGITS;
            stored.start += BLOCK;
        }
        Ok(())
    }

    fn extents(&self, stored: &Range<u64>) -> Option<Extents> {
        let (pairs, odd) = self.numbers.as_chunks();
        let (mut extents, mut at) = (Extents::default(), stored.start);
        for &[offset, len] in pairs {
            let next = at.checked_add(len)?;
            offset.checked_add(len)?;
            extents.push(None, offset.checked_sub(extents.len())?);
            extents.push(Some(at), len);
            at = next;
        }
        extents.push(None, self.real_size?.checked_sub(extents.len())?);
        (!self.is_corrupt && odd.is_empty() && at == stored.end).then_some(extents)
    }

    fn set_size(&mut self, size: Option<u64>) {
        // File sizes are signed in the kernel.
        self.real_size = size.filter(|&size| i64::try_from(size).is_ok());
        self.is_corrupt |= self.real_size.is_none();
    }

    fn push_all(&mut self, stretches: &[Stretch]) {
        for stretch in stretches.iter().take_while(|stretch| !stretch.len.is_blank()) {
            self.push(stretch.offset.get());
            self.push(stretch.len.get());
        }
    }

    fn push(&mut self, number: Option<u64>) {
        self.is_corrupt |= number.is_none();
        self.numbers.extend(number);
    }
}

pub fn decimal(text: &[u8]) -> Option<u64> {
    str::from_utf8(text).ok()?.parse().ok()
}
