//! BASIC programs and source code.

use crate::pad;

const APPLESOFT_KEYWORDS: [(&str, u8); 16] = [
    ("END", 0x80),
    ("FOR", 0x81),
    ("NEXT", 0x82),
    ("INPUT", 0x84),
    ("HOME", 0x97),
    ("GOTO", 0xAB),
    ("IF", 0xAD),
    ("REM", 0xB2),
    ("PRINT", 0xBA),
    ("TO", 0xC1),
    ("THEN", 0xC4),
    ("+", 0xC8),
    ("*", 0xCA),
    ("=", 0xD0),
    ("CHR$", 0xE7),
    ("MID$", 0xEA),
];

/// The data fork of a file of type $FC. It knows only the commonest keywords.
pub fn applesoft(lines: &[(u16, &str)]) -> Vec<u8> {
    let mut program = Vec::new();
    for (number, source) in lines {
        let tokens = tokenise(source.as_bytes());
        let next_address = 0x0801 + program.len() + tokens.len() + 5;
        program.extend([next_address as u16, *number].map(u16::to_le_bytes).concat());
        program.extend(tokens);
        program.push(0);
    }
    [program, vec![0, 0]].concat()
}

fn tokenise(mut source: &[u8]) -> Vec<u8> {
    let (mut tokens, mut is_quoted, mut is_remark) = (Vec::new(), false, false);
    while let Some(&first) = source.first() {
        let is_literal = is_quoted || is_remark;
        let keyword = APPLESOFT_KEYWORDS.iter().find(|row| source.starts_with(row.0.as_bytes()));
        if let Some(&(word, token)) = keyword.filter(|_| !is_literal) {
            tokens.push(token);
            is_remark = word == "REM";
            source = &source[word.len()..];
        } else {
            tokens.extend((is_literal || first != b' ').then_some(first));
            is_quoted ^= first == b'"';
            source = &source[1..];
        }
    }
    tokens
}

/// The data fork of a file of type $FA, from lines that are already tokens.
pub fn integer_basic(lines: &[(u16, &[u8])]) -> Vec<u8> {
    let line = |(number, tokens): &(u16, &[u8])| {
        [&[tokens.len() as u8 + 4][..], &number.to_le_bytes(), tokens, &[1]].concat()
    };
    lines.iter().flat_map(line).collect()
}

/// As DOS 3.3 and Merlin store text.
pub fn high_ascii(text: &str) -> Vec<u8> {
    text.bytes().map(|byte| byte | 0x80).collect()
}

/// The data fork of a file of type $03.
pub fn pascal_text(lines: &[&[u8]]) -> Vec<u8> {
    const PAGE: usize = 1024;
    let mut file = vec![1; PAGE];
    for line in lines {
        let text = line.trim_ascii_start();
        let stored = [&[0x10, 32 + (line.len() - text.len()) as u8], text, b"\r"].concat();
        if file.len() % PAGE + stored.len() >= PAGE {
            pad(&mut file, PAGE);
        }
        file.extend(stored);
    }
    pad(&mut file, PAGE);
    file
}
