//! The colours of printed lines.

use std::io::{self, Write};

use crate::app::output::{FILE_NAME, MATCH, NUMBER, Painter};

/// GNU grep's own colours, in the form of `GREP_COLORS`.
const GREP_DEFAULTS: &str = "mt=01;31:fn=35:ln=32:bn=32:se=36";

/// What goes before and after a piece of text to colour it.
#[derive(Clone, Default)]
pub struct Color {
    start: String,
    end: String,
}

impl Color {
    pub fn is_plain(&self) -> bool {
        self.start.is_empty()
    }
}

/// An ink for each thing that is printed.
#[derive(Clone, Default)]
pub struct Palette {
    painter: Painter,
    pub selected_match: Color,
    pub context_match: Color,
    pub name: Color,
    pub number: Color,
    pub offset: Color,
    pub separator: Color,
    /// Matches that touch are coloured as one.
    pub joins_matches: bool,
}

impl Palette {
    pub fn of_search(painter: Painter) -> Self {
        let [selected_match, name, number] = [MATCH, FILE_NAME, NUMBER].map(|style| {
            let style = painter.style(style);
            Color { start: format!("{style}"), end: format!("{style:#}") }
        });
        Self { painter, selected_match, name, number, joins_matches: true, ..Self::default() }
    }

    /// grep's colours, as changed by `settings` in the form of `GREP_COLORS`.
    pub fn of_grep(painter: Painter, settings: &str) -> Self {
        let mut palette = Self { painter, ..Self::default() };
        if !painter.has_color() {
            return palette;
        }
        let erase = if settings.split(':').any(|it| it == "ne") { "" } else { "\x1b[K" };
        let settings = GREP_DEFAULTS.split(':').chain(settings.split(':'));
        let is_code = |code: &str| code.bytes().all(|it| it.is_ascii_digit() || it == b';');
        for (key, code) in settings.filter_map(|it| it.split_once('=')).filter(|it| is_code(it.1)) {
            let color = match code {
                "" => Color::default(),
                _ => Color { start: format!("\x1b[{code}m{erase}"), end: format!("\x1b[m{erase}") },
            };
            match key {
                "mt" => (palette.selected_match, palette.context_match) = (color.clone(), color),
                "ms" => palette.selected_match = color,
                "mc" => palette.context_match = color,
                "fn" => palette.name = color,
                "ln" => palette.number = color,
                "bn" => palette.offset = color,
                "se" => palette.separator = color,
                _ => {}
            }
        }
        palette
    }

    /// Whether text is printed as it is.
    pub fn is_verbatim(&self) -> bool {
        !(self.painter.has_color() || self.painter.is_terminal())
    }

    /// Writes users' bytes, as [`Painter::text`] does.
    #[inline]
    pub fn text(&self, out: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
        self.painter.text(out, bytes)
    }

    /// Like [`Self::text`], in an ink.
    #[inline]
    pub fn paint(&self, out: &mut impl Write, color: &Color, bytes: &[u8]) -> io::Result<()> {
        if color.is_plain() {
            return self.text(out, bytes);
        }
        out.write_all(color.start.as_bytes())?;
        self.text(out, bytes)?;
        out.write_all(color.end.as_bytes())
    }
}
