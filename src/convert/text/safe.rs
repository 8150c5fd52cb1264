//! Text that does nothing to a terminal.

use crate::base::text::printable;

/// `text` with LF for each CR and CR LF, and a picture for every other control character but tab
/// and form feed.
pub fn safe(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.bytes().position(may_start_control) {
        let (plain, from_there) = rest.split_at(at);
        let len = from_there.chars().next().map_or(0, char::len_utf8);
        let (character, after) = from_there.split_at(len);
        shown.push_str(plain);
        match character {
            "\r" if after.starts_with('\n') => {}
            "\r" | "\n" => shown.push('\n'),
            "\t" | "\x0C" => shown.push_str(character),
            _ => shown.push_str(&printable(character)),
        }
        rest = after;
    }
    shown + rest
}

/// In UTF-8, the controls past ASCII start with $C2.
fn may_start_control(byte: u8) -> bool {
    byte.is_ascii_control() || byte == 0xC2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_line_feeds_tabs_and_form_feeds_are_left() {
        assert_eq!(safe("a\rb\r\nc\n\r\t\x0C"), "a\nb\nc\n\n\t\x0C");
        assert_eq!(safe("\x1B[2J\x7F\u{9B}©é"), "␛[2J␡\u{FFFD}©é");
    }
}
