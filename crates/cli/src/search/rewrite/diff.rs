//! The edits of a text as a unified diff.
//!
//! The edits are known, so nothing is compared, and only one hunk is held at a time.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::mem;

use anstyle::{AnsiColor, Style};
use memchr::memchr;

use super::edits::Edits;
use crate::app::output::Painter;

const CONTEXT_LINES: usize = 3;
/// A run of changes is cut into hunks of about this size.
const HUNK_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Diff {
    painter: Painter,
    /// The text since the last line end that both sides share.
    old: Vec<u8>,
    new: Vec<u8>,
    /// The equal lines since the last change, as far as they may become context.
    context: VecDeque<Vec<u8>>,
    /// How many lines of the old and of the new text precede `old` and `new`.
    lines: [u64; 2],
    hunk: Option<Hunk>,
    pub is_changed: bool,
}

#[derive(Default)]
struct Hunk {
    /// How many lines of each side precede it, and how many it has.
    before: [u64; 2],
    lines: [u64; 2],
    body: Vec<u8>,
    /// The new lines of a run of changes, which follow all of its old ones.
    added: Vec<u8>,
    /// The bytes and the lines of context that `body` starts with.
    leading: (usize, u64),
}

impl Diff {
    pub fn new(painter: Painter) -> Self {
        Self { painter, ..Self::default() }
    }

    /// The two lines that precede a file's hunks, for `patch -p0`.
    pub fn header(name: &[u8], painter: Painter) -> io::Result<Vec<u8>> {
        let mut header = Vec::new();
        for marks in ["--- ", "+++ "] {
            let line = [marks.as_bytes(), &quoted(name)].concat();
            painter.styled(&mut header, Style::new().bold(), &line)?;
            header.push(b'\n');
        }
        Ok(header)
    }

    /// Ends the text.
    pub fn finish(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.end_lines(out)?;
        self.end_hunk(out)
    }

    fn end_lines(&mut self, out: &mut impl Write) -> io::Result<()> {
        let (mut old, mut new) = (mem::take(&mut self.old), mem::take(&mut self.new));
        if old == new {
            lines(&old).try_for_each(|line| self.add_equal(line, out))?;
        } else {
            self.add_change(&old, &new, out)?;
        }
        old.clear();
        new.clear();
        (self.old, self.new) = (old, new);
        Ok(())
    }

    fn add_equal(&mut self, line: &[u8], out: &mut impl Write) -> io::Result<()> {
        if self.context.len() == 2 * CONTEXT_LINES {
            self.end_hunk(out)?;
        }
        let is_full = self.hunk.is_none() && self.context.len() == CONTEXT_LINES;
        let mut copy = is_full.then(|| self.context.pop_front()).flatten().unwrap_or_default();
        line.clone_into(&mut copy);
        self.context.push_back(copy);
        self.lines = self.lines.map(|lines| lines + 1);
        Ok(())
    }

    fn add_change(&mut self, old: &[u8], new: &[u8], out: &mut impl Write) -> io::Result<()> {
        let Self { painter, context, .. } = self;
        self.is_changed = true;
        if let Some(hunk) = self.hunk.take_if(|it| it.body.len() + it.added.len() >= HUNK_BYTES) {
            hunk.without_context().print(*painter, out)?;
        }
        let (is_new, context_lines) = (self.hunk.is_none(), context.len() as u64);
        let before = self.lines.map(|lines| lines - context_lines);
        let hunk = self.hunk.get_or_insert_with(|| Hunk { before, ..Hunk::default() });
        context.drain(..).try_for_each(|line| hunk.add_context(&line, *painter))?;
        if is_new {
            hunk.leading = (hunk.body.len(), context_lines);
        }
        let sides = [
            (old, b"-", AnsiColor::Red, &mut hunk.body),
            (new, b"+", AnsiColor::Green, &mut hunk.added),
        ];
        for (side, (text, sign, color, printed)) in sides.into_iter().enumerate() {
            for line in lines(text) {
                print_line(sign, line, *painter, color.on_default(), printed)?;
                hunk.lines[side] += 1;
                self.lines[side] += 1;
            }
        }
        Ok(())
    }

    fn end_hunk(&mut self, out: &mut impl Write) -> io::Result<()> {
        let Some(mut hunk) = self.hunk.take() else { return Ok(()) };
        let mut trailing = self.context.drain(..self.context.len().min(CONTEXT_LINES));
        trailing.try_for_each(|line| hunk.add_context(&line, self.painter))?;
        hunk.print(self.painter, out)
    }
}

impl Edits for Diff {
    fn keep(&mut self, mut text: &[u8], out: &mut impl Write) -> io::Result<()> {
        while !text.is_empty() {
            let line;
            (line, text) = text.split_at(memchr(b'\n', text).map_or(text.len(), |end| end + 1));
            self.swap(line, line, out)?;
        }
        Ok(())
    }

    fn swap(&mut self, old: &[u8], new: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.old.extend_from_slice(old);
        self.new.extend_from_slice(new);
        let is_ended = |side: &[u8]| side.last().is_none_or(|&byte| byte == b'\n');
        if is_ended(&self.old) && is_ended(&self.new) { self.end_lines(out) } else { Ok(()) }
    }
}

impl Hunk {
    fn add_context(&mut self, line: &[u8], painter: Painter) -> io::Result<()> {
        self.body.append(&mut self.added);
        self.lines = self.lines.map(|lines| lines + 1);
        print_line(b" ", line, painter, Style::new(), &mut self.body)
    }

    /// For a hunk that ends with a change. `patch` would look for it only at the end of the file
    /// if it had more context before than after.
    fn without_context(mut self) -> Self {
        let (bytes, leading) = self.leading;
        self.body.drain(..bytes);
        self.before = self.before.map(|lines| lines + leading);
        self.lines = self.lines.map(|lines| lines - leading);
        self
    }

    fn print(self, painter: Painter, out: &mut impl Write) -> io::Result<()> {
        // An empty side is placed by the line before it.
        let [old, new] = [0, 1].map(|side| match (self.before[side], self.lines[side]) {
            (before, 1) => format!("{}", before + 1),
            (before, lines) => format!("{},{lines}", before + lines.min(1)),
        });
        let style = painter.style(AnsiColor::Cyan.on_default());
        writeln!(out, "{style}@@ -{old} +{new} @@{style:#}")?;
        out.write_all(&self.body)?;
        out.write_all(&self.added)
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn print_line(
    sign: &[u8],
    line: &[u8],
    painter: Painter,
    style: Style,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let ended = line.strip_suffix(b"\n");
    painter.styled(out, style, sign)?;
    painter.styled(out, style, ended.unwrap_or(line))?;
    out.write_all(if ended.is_some() { b"\n" } else { b"\n\\ No newline at end of file\n" })
}

/// A name as `diff` writes it: in the quotes of C if it has a byte that `patch` would stop at.
fn quoted(name: &[u8]) -> Vec<u8> {
    if !name.iter().any(|byte| byte.is_ascii_control() || b" \"\\".contains(byte)) {
        return name.to_vec();
    }
    let spelled = name.iter().flat_map(|&byte| match byte {
        b'"' | b'\\' => vec![b'\\', byte],
        _ if byte.is_ascii_control() => format!("\\{byte:03o}").into_bytes(),
        _ => vec![byte],
    });
    [b'"'].into_iter().chain(spelled).chain([b'"']).collect()
}
