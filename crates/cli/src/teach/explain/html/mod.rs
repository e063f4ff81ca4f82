//! A lesson as one HTML file that needs no other.
//!
//! Every step is worked out here and stored as [`data`]; the script only shows them. Users' bytes
//! reach the page as glyphs inside JSON or SVG, never as markup.

mod data;

use std::fmt::Display;
use std::io;

use anyhow::ensure;
use serde_json::{Value, json};

use super::lesson::{Highlight, Lesson, Step, Totals};
use crate::teach::draw::{Kind, Part};
use crate::teach::glyph;
use crate::teach::subject::Subject;
use data::Writer;

// Past these, nobody would step to the end, and a browser would be slow to.
const MAX_PATTERN_BYTES: usize = 400;
const MAX_TEXT_BYTES: usize = 1000;
const MAX_SEARCH_STEPS: usize = 20_000;

const STYLE_SHEETS: [&str; 5] = [
    include_str!("theme.css"),
    include_str!("layout.css"),
    include_str!("strip.css"),
    include_str!("picture.css"),
    include_str!("tables.css"),
];
const MODULES: [&str; 7] = [
    include_str!("dom.js"),
    include_str!("strip.js"),
    include_str!("queue.js"),
    include_str!("picture.js"),
    include_str!("tables.js"),
    include_str!("view.js"),
    include_str!("player.js"),
];

fn refusal(amount: impl Display, limit: usize) -> String {
    format!(
        "too much for a page: {amount}, and the limit is {limit}; \
         without -o, the steps can still be printed"
    )
}

/// With no `picture` of an automaton, the page keeps all the attempts in view instead.
pub fn page(
    lesson: &dyn Lesson,
    picture: Option<Kind>,
    subject: &Subject,
    text: Option<&[u8]>,
) -> anyhow::Result<String> {
    let searched = text.unwrap_or_default();
    for (size, what, limit) in
        [(subject.size(), "patterns", MAX_PATTERN_BYTES), (searched.len(), "text", MAX_TEXT_BYTES)]
    {
        ensure!(size <= limit, refusal(format_args!("{size} bytes of {what}"), limit));
    }
    let is_regex = matches!(picture, Some(Kind::Nfa));
    let start = if is_regex { subject.nfa()?.start() } else { 0 };
    let opening = Step {
        reason: if text.is_some() { "Search the text" } else { "Add --text to see a search" }
            .into(),
        sentence: lesson.captions().idea.to_owned(),
        pattern: match picture {
            Some(Kind::Ac | Kind::Nfa) => b"",
            _ => subject.only_pattern()?,
        },
        highlights: vec![(Part::State(start), Highlight::Current)],
        ..Step::default()
    };
    let mut writer = Writer::new(searched, is_regex);
    let mut chapters = Vec::new();
    for chapter in lesson.construction() {
        let steps: Value = chapter.steps.iter().map(|step| writer.step(step)).collect();
        chapters.push(json!({ "title": chapter.title, "steps": steps }));
    }
    let mut search = vec![writer.step(&opening)];
    if let Some(text) = text {
        search.extend(search_steps(lesson, text, &mut writer)?);
    }
    chapters.push(json!({ "title": "Search", "steps": search }));

    let captions = lesson.captions();
    let drawn = picture.map(|kind| kind.for_page(subject)).transpose()?.flatten();
    let data = json!({
        "title": captions.title,
        "lead": captions.lead,
        "unit": captions.unit,
        "kind": if is_regex { "regex" } else if picture.is_some() { "automaton" } else { "attempts" },
        "patterns": subject.patterns.iter().map(|it| glyph::of_whole_string(it)).collect::<Value>(),
        "strings": writer.strings,
        "pictureNote": drawn.as_ref().map_or("", |it| it.note),
        "tables": lesson.tables().iter().map(data::table).collect::<Value>(),
        "chapters": chapters,
    });
    Ok(assemble(&data, drawn.as_ref().map_or("", |it| &it.svg)))
}

/// The steps that the terminal shows, and a last one for its verdict.
fn search_steps(lesson: &dyn Lesson, text: &[u8], writer: &mut Writer) -> io::Result<Vec<Value>> {
    let (mut steps, mut totals) = (Vec::new(), Totals::default());
    lesson.search(text, &mut |step| {
        if totals.steps == MAX_SEARCH_STEPS {
            let refusal = refusal("the search takes too many steps", MAX_SEARCH_STEPS);
            return Err(io::Error::other(refusal));
        }
        steps.push(writer.step(totals.count(&step)));
        Ok(())
    })?;
    steps.push(writer.step(&Step {
        reason: lesson.verdict(text, &totals).into(),
        sentence: format!(
            "The search is over, after {}.",
            glyph::count(totals.steps as u64, "step")
        ),
        comparisons: totals.comparisons,
        ..Step::default()
    }));
    Ok(steps)
}

/// Fills the template's slots in one pass, so that no filling is taken for a slot.
fn assemble(data: &Value, svg: &str) -> String {
    // Without a `<`, nothing in the data can end its element or open a comment.
    let data = data.to_string().replace('<', r"\u003c");
    // The modules become one, in which each can see what those before it export.
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    let slots = [
        ("<!-- style -->", format!("<style>\n{}</style>", STYLE_SHEETS.concat())),
        ("<!-- picture -->", svg.to_owned()),
        (
            "<!-- lesson -->",
            format!(r#"<script id="lesson" type="application/json">{data}</script>"#),
        ),
        ("<!-- script -->", format!("<script type=\"module\">\n{script}</script>")),
    ];
    let (mut page, mut rest) = (String::new(), include_str!("page.html"));
    for (slot, filling) in slots {
        let (before, after) = rest.split_once(slot).expect("the template has each slot, in order");
        page.extend([before, &filling]);
        rest = after;
    }
    page + rest
}
