//! Entry points for the targets in `fuzz/`. They exist only under `cargo fuzz`.

use clap::ValueEnum;

use crate::apple::xattr::Xattrs;
use crate::codec::{Codec, Expander, Fork};
use crate::format::{self, Candidate, Format, HEAD_LEN, Identity, MemberKind};

/// Enough to cross every block and table boundary, and little enough to stay quick.
const MAX_OUTPUT: usize = 192 << 10;

/// Recognises `bytes` as the format that `--formats` calls `name`, and reads all that is in it.
pub fn parse(name: &str, bytes: &[u8]) {
    let format = Format::from_str(name, false).expect("a format's name");
    let head = &bytes[..bytes.len().min(HEAD_LEN as usize)];
    let bytes = bytes.to_vec();
    let file_name = match format {
        Format::Zip => "file.zip",
        Format::Mime => "file.eml",
        _ => "file",
    };
    let file = Candidate { bytes: &bytes, name: file_name.as_bytes(), encoding: None };
    if format::identify(head, &file, &[format]).expect("memory can be read")
        != Identity::Archive(format)
    {
        return;
    }
    let archive = format.parse(&file).expect("what is recognised can be parsed");
    for member in archive.members.iter().take(16) {
        Xattrs::default().add_file(&member.attributes);
        let forks = match &member.kind {
            MemberKind::File { data, resource } => [Some(data), resource.as_ref()],
            MemberKind::Link(fork) | MemberKind::HeaderOfPrevious(fork) => [Some(fork), None],
            MemberKind::Folder => [None, None],
        };
        for fork in forks.into_iter().flatten() {
            if fork.codec == Codec::Stored && fork.damage.is_none() && fork.len != Some(0) {
                assert_eq!(Some(fork.stored_len()), fork.len, "a sound stored fork is all there");
                assert!(fork.stored.end <= bytes.len() as u64, "a sound fork lies within its file");
            }
            expand(fork, &bytes, 16 << 10);
        }
    }
}

/// Runs the decoder called `name`, and checks that the size of its steps makes no difference.
pub fn decode(name: &str, bytes: &[u8]) {
    let Some((&[step, len_high], coded)) = bytes.split_first_chunk() else {
        return;
    };
    let len = Some(u64::from(len_high) * 701);
    let (codec, len) = match name {
        "squeeze" => (Codec::Squeeze, None),
        "lzw1" => (Codec::Lzw1, len),
        "lzw2" => (Codec::Lzw2, len),
        "compress" => (Codec::Compress, len),
        "deflate" => (if step % 2 == 0 { Codec::Deflate } else { Codec::Zlib }, len),
        "binhex" => (Codec::BinHex { skip: step.into() }, len),
        "base64" => (Codec::Base64, None),
        "quoted_printable" => (Codec::QuotedPrintable, None),
        other => panic!("no decoder is called {other}"),
    };
    let (fork, coded) =
        (Fork { codec, len, ..Fork::stored(0, coded.len() as u64) }, coded.to_vec());
    if let Some(whole) = expand(&fork, &coded, MAX_OUTPUT) {
        assert!(len.is_none_or(|len| len == whole.len() as u64));
        assert_eq!(expand(&fork, &coded, 100 + 37 * usize::from(step)), Some(whole));
    }
}

/// The fork's bytes, unless it is damaged or large. Each step resumes from a checkpoint.
fn expand(fork: &Fork, source: &Vec<u8>, step: usize) -> Option<Vec<u8>> {
    let (mut expander, mut whole) = (Expander::new(fork), Vec::new());
    while !expander.is_finished() {
        if whole.len() >= MAX_OUTPUT {
            return None;
        }
        expander = expander.clone();
        let (bytes, outcome) = expander.next(source, step);
        outcome.ok()?;
        whole.extend(bytes);
    }
    Some(whole)
}
