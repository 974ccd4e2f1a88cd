//! The line-by-line subset of YAML that package managers write. Anything else is `None`, and goes to the library.

use std::ops::Range;

use super::scan;
use super::tree::{Kind, Yaml};

const MAX_DEPTH: usize = 16;
/// YAML's own bound on a key that is not introduced by `?`.
const MAX_IMPLICIT_KEY: usize = 1024;

pub fn parse(source: &str) -> Option<Yaml<'_>> {
    // No early exit, so that this vectorises.
    if source.bytes().fold(false, |found, byte| found | (byte < b' ' && byte != b'\n'))
        || source.starts_with('\u{feff}')
    {
        return None;
    }
    let yaml = Yaml { source, rewritten: String::new(), slots: Vec::with_capacity(source.len() / 16) };
    let mut reader = Reader { yaml, bytes: source.as_bytes(), at: 0, end: 0, line: 0, indent: None };
    reader.start_line(0);
    while reader.indent.is_some() {
        if reader.rest() == b"---" {
            reader.next_line()?;
        }
        reader.block(0, 0)?;
        if reader.indent.is_some_and(|indent| indent > 0 || reader.rest() != b"---") {
            return None;
        }
    }
    Some(reader.yaml)
}

struct Reader<'a> {
    yaml: Yaml<'a>,
    bytes: &'a [u8],
    /// The unread part of the current line.
    at: usize,
    end: usize,
    line: usize,
    /// The column at which the current line's content starts; `None` after the last line.
    indent: Option<usize>,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..self.end]
    }

    /// Moves to the first line at or after `start` that is neither blank nor a comment.
    fn start_line(&mut self, mut start: usize) {
        while start < self.bytes.len() {
            (self.at, self.end) = (scan::after_spaces(self.bytes, start), scan::line_end(self.bytes, start));
            self.line += 1;
            if !matches!(self.rest(), [] | [b'#', ..]) {
                self.indent = Some(self.at - start);
                return;
            }
            start = self.end + 1;
        }
        (self.at, self.indent) = (self.end, None);
    }

    fn next_line(&mut self) -> Option<()> {
        self.start_line(self.end + 1);
        self.indent.map(drop)
    }

    fn eat(&mut self, token: &[u8]) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// A map or list whose entries start at column `indent`.
    fn block(&mut self, indent: usize, depth: usize) -> Option<()> {
        (self.indent == Some(indent) && depth < MAX_DEPTH).then_some(())?;
        let is_list = self.rest().starts_with(b"- ");
        let slot = self.yaml.push(if is_list { Kind::List } else { Kind::Map }, self.line, 0..0);
        loop {
            if is_list {
                self.eat(b"- ").then_some(())?;
                self.last_on_line(depth)?;
            } else {
                self.entry(indent, depth)?;
            }
            if self.indent != Some(indent) || (indent == 0 && self.rest() == b"---") {
                break;
            }
        }
        self.yaml.close(slot);
        (self.indent < Some(indent + 1)).then_some(())
    }

    fn entry(&mut self, indent: usize, depth: usize) -> Option<()> {
        if self.eat(b"? ") {
            self.last_on_line(MAX_DEPTH)?;
            (self.indent == Some(indent) && self.eat(b": ")).then_some(())?;
            if self.rest().starts_with(b"{") {
                return self.last_on_line(depth);
            }
            self.indent = Some(indent + 2);
            return self.block(indent + 2, depth + 1);
        }
        self.key(false)?;
        match self.rest() {
            [] => {
                self.next_line()?;
                self.block(self.indent.filter(|&inner| inner > indent)?, depth + 1)
            }
            b" |-" => self.literal(indent),
            _ => self.eat(b" ").then(|| self.last_on_line(depth))?,
        }
    }

    fn key(&mut self, in_flow: bool) -> Option<()> {
        let start = self.at;
        self.scalar(in_flow)?;
        (self.at - start < MAX_IMPLICIT_KEY && self.eat(b":")).then_some(())
    }

    fn last_on_line(&mut self, depth: usize) -> Option<()> {
        self.inline(false, depth)?;
        self.rest().is_empty().then(|| self.start_line(self.end + 1))
    }

    fn inline(&mut self, in_flow: bool, depth: usize) -> Option<()> {
        let (kind, closer) = match self.rest() {
            [b'{', ..] if depth < MAX_DEPTH => (Kind::Map, b"}"),
            [b'[', ..] if depth < MAX_DEPTH => (Kind::List, b"]"),
            _ => return self.scalar(in_flow),
        };
        self.at += 1;
        let slot = self.yaml.push(kind, self.line, 0..0);
        while !self.eat(closer) {
            (self.yaml.slots.len() == slot + 1 || self.eat(b", ")).then_some(())?;
            if kind == Kind::Map {
                self.key(true)?;
                self.eat(b" ").then_some(())?;
            }
            self.inline(true, depth + 1)?;
        }
        self.yaml.close(slot);
        Some(())
    }

    #[inline(always)]
    fn scalar(&mut self, in_flow: bool) -> Option<()> {
        let rest = self.rest();
        match *rest.first()? {
            b'\'' => self.single_quoted(),
            b'"' => {
                let end = scan::first_of(self.bytes, self.at + 1, b"\"\\");
                (self.bytes.get(end) == Some(&b'"')).then(|| self.take(Kind::Quoted, self.at + 1..end, 1))?
            }
            first if first.is_ascii_alphanumeric() || b"^~/_<=($".contains(&first) || is_dotted(rest) => {
                self.take(Kind::Plain, self.at..self.plain_end(in_flow)?, 0)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn plain_end(&self, in_flow: bool) -> Option<usize> {
        let (bytes, mut from) = (self.bytes, self.at);
        let end = loop {
            let at = if in_flow { scan::first_of(bytes, from, b":#,[]{}") } else { scan::first_of(bytes, from, b":#") };
            match bytes[at..self.end] {
                [b'#', ..] if bytes[at - 1] == b' ' => return None,
                [b':'] | [b':', b' ', ..] => break at,
                [b'#' | b':', ..] => from = at + 1,
                _ => break at,
            }
        };
        (!matches!(bytes[self.at..end], [.., b' ' | b':'] | [.., b' ', b'-'])).then_some(end)
    }

    fn take(&mut self, kind: Kind, span: Range<usize>, closer_length: usize) -> Option<()> {
        self.at = span.end + closer_length;
        self.yaml.push(kind, self.line, span);
        Some(())
    }

    fn single_quoted(&mut self) -> Option<()> {
        let start = self.at + 1;
        let (mut end, mut escaped) = (start, false);
        loop {
            end = Some(scan::first_of(self.bytes, end, b"'")).filter(|&quote| quote < self.end)?;
            if self.bytes.get(end + 1) != Some(&b'\'') {
                break;
            }
            (end, escaped) = (end + 2, true);
        }
        if !escaped {
            return self.take(Kind::Quoted, start..end, 1);
        }
        self.yaml.push_rewritten(Kind::Quoted, self.line, &self.yaml.source[start..end].replace("''", "'"));
        self.at = end + 1;
        Some(())
    }

    /// The `|-` form in which pnpm writes a deprecation notice of several lines.
    fn literal(&mut self, indent: usize) -> Option<()> {
        let (margin, first_line) = (" ".repeat(indent + 2), self.line);
        let (mut text, mut start) = (String::new(), self.end + 1);
        while start < self.bytes.len() {
            let line = &self.yaml.source[start..scan::line_end(self.bytes, start)];
            let Some(content) = line.strip_prefix(&margin).or(line.is_empty().then_some("")) else {
                (!line.trim_start_matches(' ').is_empty() && !line.starts_with(&margin[1..])).then_some(())?;
                break;
            };
            (!text.is_empty() || content.starts_with(|first| first != ' ')).then_some(())?;
            text.extend([content, "\n"]);
            (start, self.line) = (start + line.len() + 1, self.line + 1);
        }
        (!text.is_empty()).then_some(())?;
        self.yaml.push_rewritten(Kind::Quoted, first_line, text.trim_end_matches('\n'));
        self.start_line(start);
        Some(())
    }
}

/// A path such as `.` or `../a`, as opposed to the `...` that ends a document.
fn is_dotted(text: &[u8]) -> bool {
    text.starts_with(b".") && !text.starts_with(b"...")
}
