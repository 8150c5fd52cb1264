//! BinHex 4: files coded into a text, each between two colons.

use crate::base::error::{Result, problem};
use crate::base::limits::KIB;
use crate::codec::text::binhex::{Condition, may_open};
use crate::codec::text::lines::{Text, Units, leading_text};
use crate::codec::text::search::{Find, Search, has_banner};
use crate::codec::text::strays::Code;
use crate::format::archive::mime::{self, Gatherer};
use crate::format::{Archive, Candidate, Format, HEAD_LEN};

pub const FORMAT: Format = Format {
    name: "binhex",
    title: "BinHex",
    extensions: &[".hqx"],
    is_wrapper: true,
    suspects: |head, file| {
        file.has_extension(".hqx") || file.has_extension(".eml") || shows_binhex(head)
    },
    confirms,
    parse,
};

/// How much of a file that is named `.hqx` is searched for its first stream.
const NAMED_HEAD_LEN: u64 = HEAD_LEN + 60 * KIB;
/// How far a stream may be from a banner in the head, and then the part of it that is looked at.
const GAP_LEN: u64 = KIB;
const GLANCE_LEN: u64 = 8 * KIB;

fn shows_binhex(head: &[u8]) -> bool {
    // A binary file, such as a tar archive, has more to it than the BinHex inside.
    let text = leading_text(head);
    let has_stream = || {
        let mut search = Search::glance(&Text::whole(&text).ok()?);
        std::iter::from_fn(|| search.next_find().ok()?).find(|find| matches!(find, Find::BinHex(_)))
    };
    has_banner(&text) || (may_open(&text) && has_stream().is_some())
}

fn confirms(file: &Candidate<'_>) -> Result<bool> {
    let is_named = file.has_extension(".hqx");
    if !is_named && file.has_extension(".eml") {
        if mime::has_binhex_in_text(file)? {
            return Ok(true);
        }
        if !shows_binhex(&file.bytes.read_up_to(0, HEAD_LEN)?) {
            return Ok(false);
        }
    }
    let text = Text::whole(file.bytes)?;
    let reach = GAP_LEN + if is_named { NAMED_HEAD_LEN } else { HEAD_LEN };
    let end = text.range.end.min(reach + GLANCE_LEN);
    let mut search = Search::glance(&text.part(text.range.start..end));
    let mut damage = None;
    while let Some(find) = search.next_find()? {
        match find {
            Find::BinHex(stream) if stream.data.stored.start > reach => break,
            Find::BinHex(stream) if is_named || stream.condition != Condition::Excerpt => {
                return Ok(true);
            }
            Find::Stray(stray)
                if stray.code == Code::DamagedBinHex && (is_named || !stray.is_slight) =>
            {
                damage = Some(problem!("The BinHex header fails its CRC."));
            }
            Find::Stray(stray) if stray.code == Code::BinHex && is_named => {
                damage.get_or_insert(problem!("The BinHex text lacks its first part."));
            }
            _ => {}
        }
    }
    // Quoted-printable can hide a stream from the search.
    if is_named && damage.is_some() && mime::has_binhex_in_text(file)? {
        return Ok(true);
    }
    damage.map_or(Ok(false), |problem| Err(problem.into()))
}

/// The text may be a message with other attachments, or several messages that one file spans.
fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let is_sound = |found: &Gatherer| found.first_binhex.is_some_and(|(_, is_sound)| is_sound);
    let head = file.bytes.read_up_to(0, NAMED_HEAD_LEN)?;
    let mut lower = Vec::new();
    Units::of(&head).0.append(&head, &mut lower);
    lower.make_ascii_lowercase();
    let may_be_mime =
        file.has_extension(".eml") || memchr::memmem::find(&lower, b"content-t").is_some();
    let message = match may_be_mime.then(|| mime::with_binhex_first(file)).transpose()? {
        Some(message) if is_sound(&message) => return Ok(message.into_wrapper()),
        other => other.filter(|message| message.first_binhex.is_some()),
    };
    let mut text = Gatherer::new(file.encoding);
    text.search_for_binhex(&Text::whole(file.bytes)?)?;
    // The search has named every line that is neither a file's nor prose.
    text.archive.frame(0..file.bytes.len());
    Ok(message.filter(|_| !is_sound(&text)).unwrap_or(text).into_wrapper())
}
