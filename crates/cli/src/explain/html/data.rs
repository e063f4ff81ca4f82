//! Steps and tables as the JSON that `lesson.d.ts` describes.

use std::ops::Range;

use serde_json::{Value, json};

use crate::draw::Part;
use crate::explain::lesson::{Cell, Light, Offer, Step, Table};
use crate::glyph;
use crate::output::escape_controls;

pub fn bytes(bytes: &[u8]) -> Vec<String> {
    bytes.iter().map(|&byte| glyph::of_byte(byte)).collect()
}

pub fn characters(bytes: &[u8]) -> Vec<String> {
    glyph::symbols(bytes).map(|(_, symbol)| glyph::of_symbol(symbol)).collect()
}

pub fn step(step: &Step<'_>) -> Value {
    let span = |range: &Range<usize>| [range.start, range.end];
    let names = |parts: &[Part]| parts.iter().map(Part::to_string).collect::<Value>();
    let light = |(part, light): &(Part, Light)| match light {
        Light::Current => (part.to_string(), "current"),
        Light::Used => (part.to_string(), "used"),
        Light::Noted => (part.to_string(), "noted"),
    };
    json!({
        "lead": step.lead,
        "reason": step.reason.to_string(),
        "sentence": step.sentence,
        "text": step.text.map(bytes),
        "pattern": bytes(step.pattern),
        "shift": step.shift,
        "lookedAt": span(&step.looked_at),
        "equal": span(&step.equal),
        "mismatch": step.mismatch,
        "found": step.found.as_ref().map(span),
        "comparisons": step.comparisons,
        "offers": step.offers.iter().map(offer).collect::<Value>(),
        "queue": step.queue,
        "aside": step.aside,
        "trace": step.trace.iter().map(|line| escape_controls(line)).collect::<Value>(),
        "lights": step.lights.iter().map(light).collect::<Value>(),
        "adds": names(&step.adds),
        "removes": names(&step.removes),
    })
}

fn offer(offer: &Offer) -> Value {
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
