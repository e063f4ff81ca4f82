//! Steps and tables as the JSON that `lesson.d.ts` describes.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::{Value, json};

use crate::app::output::escape_controls;
use crate::teach::draw::Part;
use crate::teach::explain::lesson::{Cell, Highlight, ShiftRule, Step, Table};
use crate::teach::glyph;

/// Writes the steps of one lesson. They share their strings, and name each by its index.
pub struct Writer<'t> {
    text: &'t [u8],
    is_regex: bool,
    /// The text is the first.
    pub strings: Vec<Value>,
    indices: HashMap<Vec<u8>, usize>,
}

impl<'t> Writer<'t> {
    pub fn new(text: &'t [u8], is_regex: bool) -> Self {
        let mut writer = Self { text, is_regex, strings: Vec::new(), indices: HashMap::new() };
        writer.string(text);
        writer
    }

    pub fn step(&mut self, step: &Step<'_>) -> Value {
        let span = |range: &Range<usize>| [range.start, range.end];
        let names = |parts: &[Part]| parts.iter().map(Part::to_string).collect::<Value>();
        let highlight = |(part, highlight): &(Part, Highlight)| match highlight {
            Highlight::Current => (part.to_string(), "current"),
            Highlight::Used => (part.to_string(), "used"),
            Highlight::Noted => (part.to_string(), "noted"),
        };
        let found = step.found.as_ref().map(|found| {
            // A regex counts in characters, and matches only the whole text.
            let bytes = if self.is_regex { self.text } else { &self.text[found.clone()] };
            json!({ "span": span(found), "text": glyph::of_string(bytes) })
        });
        json!({
            "lead": step.lead,
            "reason": step.reason.to_string(),
            "sentence": step.sentence,
            "text": step.text.map(|text| self.string(text)),
            "pattern": self.string(step.pattern),
            "shift": step.shift,
            "lookedAt": span(&step.looked_at),
            "equal": span(&step.equal),
            "mismatch": step.mismatch,
            "found": found,
            "comparisons": step.comparisons,
            "offers": step.offers.iter().map(offer).collect::<Value>(),
            "queue": step.queue.join(" "),
            "aside": step.aside,
            "trace": step.trace.iter().map(|line| escape_controls(line)).collect::<Value>(),
            "lights": step.highlights.iter().map(highlight).collect::<Value>(),
            "adds": names(&step.adds),
            "removes": names(&step.removes),
        })
    }

    fn string(&mut self, bytes: &[u8]) -> usize {
        *self.indices.entry(bytes.to_vec()).or_insert_with(|| {
            self.strings.push(if self.is_regex { by_character(bytes) } else { by_byte(bytes) });
            self.strings.len() - 1
        })
    }
}

fn by_character(bytes: &[u8]) -> Value {
    let glyphs = glyph::symbols(bytes).map(|(_, symbol)| glyph::of_symbol(symbol));
    json!({ "glyphs": glyphs.collect::<Value>(), "characters": [] })
}

fn by_byte(bytes: &[u8]) -> Value {
    let glyphs = bytes.iter().map(|&byte| glyph::of_byte(byte));
    let characters = glyph::characters(bytes).into_iter();
    let characters = characters.map(|(span, glyph)| json!([glyph, span.len()]));
    json!({ "glyphs": glyphs.collect::<Value>(), "characters": characters.collect::<Value>() })
}

fn offer(offer: &ShiftRule) -> Value {
    json!({ "rule": offer.rule, "distance": offer.distance, "isTaken": offer.is_taken })
}

pub fn table(table: &Table) -> Value {
    let rows = table.rows.iter().map(|row| row.iter().map(pieces).collect::<Value>());
    json!({ "heading": table.heading, "key": table.key, "rows": rows.collect::<Value>() })
}

fn pieces(cell: &Cell) -> Vec<Value> {
    match cell {
        Cell::Plain(text) => vec![json!({ "text": text })],
        Cell::Of(part, text) | Cell::Draft(part, text) => {
            vec![json!({ "text": text, "part": part.to_string() })]
        }
        Cell::Several(cells) => cells.iter().flat_map(pieces).collect(),
    }
}
