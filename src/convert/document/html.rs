//! Writes styled text as a page that needs nothing else.

use std::collections::HashMap;
use std::fmt::{Display, Write};
use std::hash::Hash;

use super::style::{Layout, Style};
use crate::base::text::{printable, printable_bytes};
use crate::convert::conversion::AppleFile;

const HEAD: &str = r#"<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width">
"#;

/// The small font lets each line be as high as its own text.
const BASE_RULES: &str = "body{margin:24pt;font-size:6pt;color:#000;background:#fff}
div{box-sizing:border-box;max-width:50rem;white-space:pre-wrap;overflow-wrap:break-word;tab-size:36pt}
";

#[derive(Default)]
pub struct Page {
    body: String,
    layouts: Classes<Layout, 'p'>,
    styles: Classes<Style, 's'>,
    /// Of the `div` and the `span` that are open.
    layout: Option<Layout>,
    style: Option<Style>,
}

impl Page {
    /// Comes before the first text, and otherwise only at the start of a line.
    pub fn start_paragraph(&mut self, layout: Layout) {
        // CSS treats only a block's first line as first.
        if self.layout != Some(layout) || layout.hanging_indent > 0 {
            self.close_block();
            self.layouts.open("div", layout, &mut self.body);
            self.layout = Some(layout);
        }
    }

    /// `text` has LF line ends, and pictures for its control characters.
    pub fn push(&mut self, text: &str, style: Style) {
        if !text.is_empty() && self.style != Some(style) {
            self.close_span();
            self.styles.open("span", style, &mut self.body);
            self.style = Some(style);
        }
        escape(text, &mut self.body);
    }

    pub fn finish(mut self, file: &AppleFile<'_>) -> Vec<u8> {
        self.close_block();
        let title = match &file.attributes.name {
            Some(name) => printable(name).into_owned(),
            None => printable_bytes(file.name),
        };
        let mut page = format!("{HEAD}<title>");
        escape(&title, &mut page);
        page.extend(["</title>\n<style>\n", BASE_RULES, &self.layouts.rules, &self.styles.rules]);
        page.extend(["</style>\n</head>\n<body>\n", &self.body, "\n</body>\n</html>\n"]);
        page.into_bytes()
    }

    fn close_span(&mut self) {
        if self.style.take().is_some() {
            self.body.push_str("</span>");
        }
    }

    fn close_block(&mut self) {
        self.close_span();
        if self.layout.take().is_some() {
            self.body.push_str("</div>");
        }
    }
}

/// A numbered CSS class for each look that is used.
struct Classes<Look, const PREFIX: char> {
    numbers: HashMap<Look, usize>,
    rules: String,
}

impl<Look, const PREFIX: char> Default for Classes<Look, PREFIX> {
    fn default() -> Self {
        Self { numbers: HashMap::new(), rules: String::new() }
    }
}

impl<Look: Copy + Display + Eq + Hash, const PREFIX: char> Classes<Look, PREFIX> {
    fn open(&mut self, element: &str, look: Look, body: &mut String) {
        let unused = self.numbers.len();
        let number = *self.numbers.entry(look).or_insert(unused);
        if number == unused {
            let _ = writeln!(self.rules, ".{PREFIX}{number}{{{look}}}");
        }
        let _ = write!(body, "<{element} class=\"{PREFIX}{number}\">");
    }
}

fn escape(text: &str, page: &mut String) {
    let mut copied = 0;
    for (at, byte) in text.bytes().enumerate() {
        let entity = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            _ => continue,
        };
        page.extend([&text[copied..at], entity]);
        copied = at + 1;
    }
    page.push_str(&text[copied..]);
}
