//! Resources that are text, a string or a list of strings.

use super::safe::safe;
use super::zeros::text_in;
use crate::base::bytes::pascal_string;
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::convert::conversion::{Resource, ResourceConversion, ResourceType, Size};

pub static CONVERSION: ResourceConversion = ResourceConversion { suffix: ".txt", applies, convert };

/// The numbers and the region code that come before a version's two strings.
const VERSION_NUMBERS_LEN: usize = 6;

/// Finds the strings in a resource, unless it is not what its type says.
type Parser = fn(&[u8]) -> Option<Strings<'_>>;

enum Strings<'a> {
    Whole(&'a [u8]),
    Lines(Vec<&'a [u8]>),
}

fn parser(kind: ResourceType) -> Option<Parser> {
    let text: Parser = |bytes| text_in(bytes).ok().map(Strings::Whole);
    let string: Parser = |bytes| pascal_string(bytes).map(Strings::Whole);
    let version: Parser = |bytes| lines(bytes.get(VERSION_NUMBERS_LEN..)?, 2);
    Some(match kind {
        ResourceType::Mac(code) => match &code.0 {
            b"TEXT" => text,
            b"STR " => string,
            b"STR#" => |bytes| list(bytes, u16::from_be_bytes),
            b"vers" => version,
            _ => return None,
        },
        // rC1InputString.
        ResourceType::Iigs(0x8005) => |bytes| {
            let (len, text) = bytes.split_first_chunk()?;
            text.get(..u16::from_le_bytes(*len).into()).map(Strings::Whole)
        },
        // rPString.
        ResourceType::Iigs(0x8006) => string,
        // rStringList.
        ResourceType::Iigs(0x8007) => |bytes| list(bytes, u16::from_le_bytes),
        // rTextForLETextBox2, rAlertString, rText, rCString, rErrorString and rComment.
        ResourceType::Iigs(0x800B | 0x8015 | 0x8016 | 0x801D | 0x8020 | 0x802A) => text,
        // rVersion.
        ResourceType::Iigs(0x8029) => version,
        ResourceType::Iigs(_) => return None,
    })
}

fn list(bytes: &[u8], number: fn([u8; 2]) -> u16) -> Option<Strings<'_>> {
    let (count, strings) = bytes.split_first_chunk()?;
    lines(strings, number(*count))
}

fn lines(mut bytes: &[u8], count: u16) -> Option<Strings<'_>> {
    let next = |_| pascal_string(bytes).inspect(|line| bytes = &bytes[1 + line.len()..]);
    (0..count).map(next).collect::<Option<_>>().map(Strings::Lines)
}

fn applies(resource: &Resource<'_>) -> Result<Option<Size>> {
    Ok(parser(resource.kind).map(|_| Size::Unknown))
}

fn convert(resource: &Resource<'_>) -> Result<Vec<u8>> {
    let bytes = resource.bytes.read_up_to(0, u64::MAX)?;
    let strings = parser(resource.kind).and_then(|parse| parse(&bytes));
    let shown = |text| safe(&resource.encoding.unwrap_or(Encoding::MAC_ROMAN).decode(text));
    let text = match strings.ok_or_else(|| problem!("It is not the text that its type says."))? {
        Strings::Whole(text) => shown(text),
        Strings::Lines(lines) => lines.into_iter().map(|line| shown(line) + "\n").collect(),
    };
    Ok(text.into_bytes())
}
