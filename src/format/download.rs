//! What a failed download leaves under an archive's name.

use super::accounting::holds_only;
use super::candidate::{Candidate, without_download_suffix};
use super::junk::headers_len;
use crate::base::error::{Problem, Result, problem};
use crate::base::text::strip_suffix_any_case;

/// How much a name says about what its file should hold, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Promise {
    /// Web pages are saved under it too.
    Faint,
    /// Other kinds of file have it too, and those may be empty.
    Shared,
    /// A disk's bare sectors, which are all zeros if it is blank.
    Sectors,
    Archive,
}

const EXTENSIONS: [(Promise, &str); 4] = [
    (
        Promise::Archive,
        ".shk .sdk .sea .bny .bqy .bxy .bse .applesingle .hqx .zip .sit .sitx .cpt .acu .bsq .tgz \
         .gz .2mg .2img .woz .moof .dc42 .dart .dmg",
    ),
    (Promise::Sectors, ".dsk .d13 .hdv .toast .tar"),
    (Promise::Shared, ".bin .as .po .img .image .iso .nib"),
    (Promise::Faint, ".do .eml"),
];

/// What servers say, in lower case.
const REFUSALS: &[&str] = &[
    "not found",
    "forbidden",
    "unauthorized",
    "access denied",
    "accessdenied",
    "nosuchkey",
    "no such file",
    "bad request",
    "bad gateway",
    "gateway time",
    "server error",
    "service unavailable",
    "too many requests",
    "rate limit",
    "moved permanently",
    "error code",
];
/// A longer text is no bare error message.
const MAX_MESSAGE_LEN: u64 = 1024;

/// The problem with a file that is no archive, if its name and `head` show a failed download.
pub fn failure(head: &[u8], file: &Candidate<'_>) -> Result<Option<Problem>> {
    let Some(promise) = promise(without_download_suffix(file.name)) else {
        return Ok(None);
    };
    let len = file.bytes.len();
    let found = if len == 0 {
        (promise >= Promise::Sectors).then_some("is empty")
    } else if head.iter().all(|&byte| byte == 0) {
        (promise == Promise::Archive && holds_only(file.bytes, 0..len, &[0])?)
            .then_some("holds only zeros")
    } else {
        server_text(head, len, promise)
    };
    Ok(found.map(|found| {
        problem!(
            "It has the name of an archive or disk image, but {found}, as after a failed download."
        )
    }))
}

fn promise(name: &[u8]) -> Option<Promise> {
    let by_extension = |name: &[u8]| {
        let dot = memchr::memrchr(b'.', name).filter(|&dot| dot > 0)?;
        let is_its = |extension: &str| name[dot..].eq_ignore_ascii_case(extension.as_bytes());
        EXTENSIONS.iter().find(|(_, list)| list.split(' ').any(is_its)).map(|row| row.0)
    };
    // An AppleDouble header only borrows its file's name.
    if name.starts_with(b"._") {
        return None;
    }
    let wrapped = [".bin", ".as"].iter().find_map(|outer| strip_suffix_any_case(name, outer));
    by_extension(name).max(wrapped.and_then(by_extension))
}

fn server_text(head: &[u8], len: u64, promise: Promise) -> Option<&'static str> {
    if head.contains(&0) {
        return None;
    }
    let headers = if head.starts_with(b"HTTP/") { headers_len(head) } else { None };
    let whole = String::from_utf8_lossy(head).to_ascii_lowercase();
    let body = String::from_utf8_lossy(&head[headers.unwrap_or(0)..]).to_ascii_lowercase();
    let body = body.trim_start_matches('\u{FEFF}').trim();
    let is_sure = promise >= Promise::Sectors;
    let refuses = REFUSALS.iter().any(|words| whole.contains(words));
    let has_any = |marks: &[&str]| marks.iter().any(|mark| body.contains(mark));

    if body.starts_with("version https://git-lfs.") {
        Some("is a Git LFS pointer")
    } else if body.starts_with('<')
        && has_any(&["<!doctype html", "<html", "<head", "<body", "<h1"])
    {
        (promise > Promise::Faint || refuses).then_some("is a web page")
    } else if body.starts_with(['<', '{']) {
        let is_short = len <= MAX_MESSAGE_LEN;
        (has_any(&["<error", "\"error"]) && (is_sure || is_short)
            || refuses && is_sure
            || refuses && is_short && body.starts_with('{'))
        .then_some("is a server's error message")
    } else {
        let words = body.trim_matches(|c: char| !c.is_ascii_alphabetic());
        let is_bare = body.chars().all(|c| c.is_ascii_alphanumeric() || " :.,-/!".contains(c))
            && REFUSALS.iter().any(|end| words.ends_with(end));
        let is_message = refuses && (is_sure || is_bare || headers.is_some())
            || is_sure && (words.starts_with("error") || body.parse::<u16>().is_ok());
        (is_message && len <= MAX_MESSAGE_LEN).then_some("is a server's error message")
    }
}
