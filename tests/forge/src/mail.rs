//! MIME messages, with CRLF line ends.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

pub fn part(content_type: &str, name: &str, encoding: &str, body: &[u8]) -> Vec<u8> {
    let name = if name.is_empty() { String::new() } else { format!("; name=\"{name}\"") };
    let headers = format!(
        "Content-Type: {content_type}{name}\r\nContent-Transfer-Encoding: {encoding}\r\n\r\n"
    );
    [headers.as_bytes(), body].concat()
}

pub fn base64(content_type: &str, name: &str, bytes: &[u8]) -> Vec<u8> {
    let lines: Vec<_> = bytes.chunks(57).map(|line| STANDARD.encode(line)).collect();
    part(content_type, name, "base64", lines.join("\r\n").as_bytes())
}

pub fn multipart(subtype: &str, parts: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes =
        format!("Content-Type: multipart/{subtype}; boundary=\"={subtype}=\"\r\n").into_bytes();
    for part in parts {
        bytes.extend(format!("\r\n--={subtype}=\r\n").bytes());
        bytes.extend(part);
    }
    bytes.extend(format!("\r\n--={subtype}=--\r\n").bytes());
    bytes
}

pub fn apple_double(name: &str, header: &[u8], data: &[u8]) -> Vec<u8> {
    let header = base64("application/applefile", &format!("%{name}"), header);
    multipart("appledouble", &[header, base64("application/octet-stream", name, data)])
}

/// A message with a line of text, and then `attachments`.
pub fn message(attachments: &[Vec<u8>]) -> Vec<u8> {
    let headers =
        b"Subject: Files\r\nDate: Mon, 14 Mar 1994 15:09:26 +0000\r\nMIME-Version: 1.0\r\n";
    let parts = [&[part("text/plain", "", "7bit", b"Here they are.")], attachments].concat();
    [&headers[..], &multipart("mixed", &parts)].concat()
}

/// A uuencoded file, from `begin` to `end`.
pub fn uuencode(name: &str, bytes: &[u8]) -> Vec<u8> {
    let digit = |value: usize| if value == 0 { b'`' } else { b' ' + value as u8 };
    let mut text = format!("begin 644 {name}\r\n").into_bytes();
    for row in bytes.chunks(45).chain([&[][..]]) {
        text.push(digit(row.len()));
        for group in row.chunks(3) {
            let bits =
                (0..3).fold(0, |bits, at| bits << 8 | usize::from(*group.get(at).unwrap_or(&0)));
            text.extend((0..4).map(|at| digit(bits >> (18 - 6 * at) & 63)));
        }
        text.extend(b"\r\n");
    }
    [&text[..], b"end\r\n"].concat()
}

/// A mailbox, which puts `>` before each line that is `From ` after any number of those.
pub fn mailbox(messages: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for message in messages {
        bytes.extend(b"From sender@example.com Mon Mar 14 15:09:26 1994\r\n");
        for line in message.split_inclusive(|&byte| byte == b'\n') {
            let marks = line.iter().take_while(|&&byte| byte == b'>').count();
            bytes.extend(line[marks..].starts_with(b"From ").then_some(b'>'));
            bytes.extend(line);
        }
        bytes.extend(b"\r\n");
    }
    bytes
}

/// `text` as a series of numbered messages, each with so many of its lines and a signature.
pub fn series(text: &[u8], line_count: usize) -> Vec<Vec<u8>> {
    let lines: Vec<_> = text.split_inclusive(|&byte| byte == b'\n').collect();
    let count = lines.len().div_ceil(line_count);
    let post = |(lines, number): (&[&[u8]], usize)| {
        let headers = format!(
            "Subject: File ({number}/{count})\r\nMessage-ID: <{number}@example.com>\r\n\r\n"
        );
        [headers.as_bytes(), &lines.concat(), b"-- \r\nMIKE\r\n"].concat()
    };
    lines.chunks(line_count).zip(1..).map(post).collect()
}
