//! A part's body, out of its transfer encoding.

use std::ops::Range;

use super::part::Part;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem, split_damage};
use crate::codec::text::base64::{self, Base64};
use crate::codec::text::lines::Text;
use crate::codec::text::plain::Plain;
use crate::codec::text::quoted_printable::QuotedPrintable;
use crate::codec::text::search::{Find, Search};
use crate::codec::text::uuencode::Uuencode;
use crate::codec::{Codec, Expander, Fork};

pub struct Body {
    pub fork: Fork,
    /// Whether the message has it as it is.
    pub is_plain: bool,
    /// What comes before and after its code, such as a footer.
    pub surroundings: [Range<u64>; 2],
    /// The name that uuencode records.
    pub name: Option<Vec<u8>>,
}

impl Body {
    pub fn of(part: &Part, message: &Text<'_>) -> Result<Self> {
        let (text, style) = (message.part(part.body.clone()), message.style.clone());
        let Range { start, end } = part.body;
        let coded = |codec, stored| Fork { stored, codec, ..Fork::default() };
        let (mut is_plain, mut name) = (false, None);
        let mut fork = match part.transfer_encoding().replace('-', "").as_str() {
            "" | "7bit" | "8bit" | "binary" => {
                is_plain = true;
                if style.is_verbatim() {
                    Fork::stored(start, end - start)
                } else {
                    coded(Codec::new(Plain(style)), start..end)
                }
            }
            "base64" => coded(Codec::new(Base64(style)), start..base64::end_of_code(&text)?),
            "quotedprintable" => coded(Codec::new(QuotedPrintable(style)), start..end),
            "xuuencode" | "uuencode" | "xuue" | "uue" | "xuuencoded" => {
                match Search::new(&text).next_find()? {
                    Some(Find::Uuencode(file)) => {
                        name = Some(file.name);
                        file.data
                    }
                    _ => coded(Codec::new(Uuencode(style)), start..end),
                }
            }
            _ => {
                let problem =
                    problem!("It has the unknown transfer encoding {}.", part.transfer_encoding());
                let fork = Fork::unreadable(end - start, problem);
                return Ok(Self { fork, is_plain, surroundings: [0..0, 0..0], name });
            }
        };
        if part.is_cut_short {
            fork.damage = Some(problem!("It is cut short: no boundary follows it."));
        }
        let surroundings = [start..fork.stored.start, fork.stored.end..end];
        Ok(Self { fork, is_plain, surroundings, name })
    }

    /// Its first bytes, up to about `limit`, and whether those are all, and sound.
    pub fn expand(&self, source: &dyn ReadAt, limit: u64) -> Result<(Vec<u8>, bool)> {
        let (mut expander, mut bytes) = (Expander::new(&self.fork), Vec::new());
        let step = self.fork.stored_len().clamp(1, 64 << 10) as usize;
        while !expander.is_finished() && expander.position() <= limit {
            let (more, outcome) = expander.next(source, step);
            bytes.extend(more);
            if split_damage(outcome)?.is_err() {
                break;
            }
        }
        Ok((bytes, expander.is_finished()))
    }
}
