//! What there is to say about an algorithm, apart from how a terminal or a page shows it.

use std::fmt::{self, Display};
use std::ops::Range;
use std::{io, iter};

use pmatch::classic::{Event, Search};

use crate::teach::draw::Part;
use crate::teach::glyph;

/// Takes each step as it is made, so that a long search needs no memory.
pub type Show<'s> = dyn FnMut(Step<'_>) -> io::Result<()> + 's;

/// An algorithm that has been given its patterns.
pub trait Lesson {
    fn captions(&self) -> Captions;

    fn tables(&self) -> Vec<Table>;

    /// The steps that make the tables, where those are taught.
    fn construction(&self) -> Vec<Chapter<'_>> {
        Vec::new()
    }

    fn search(&self, text: &[u8], show: &mut Show) -> io::Result<()>;

    /// What came of a search of `text`.
    fn verdict(&self, text: &[u8], totals: &Totals) -> String {
        format!(
            "{} in {}, with {}.",
            glyph::count(totals.found, "occurrence"),
            glyph::count(text.len() as u64, "byte"),
            glyph::count(totals.comparisons, self.captions().unit),
        )
    }
}

/// The sums of a search so far.
#[derive(Default)]
pub struct Totals {
    pub steps: usize,
    pub found: u64,
    pub comparisons: u64,
}

impl Totals {
    /// Adds `step`, and passes it on.
    pub fn count<'s, 'a>(&mut self, step: &'s Step<'a>) -> &'s Step<'a> {
        self.steps += 1;
        self.found += u64::from(step.found.is_some());
        self.comparisons = step.comparisons;
        step
    }
}

/// The fixed texts that go with an algorithm's steps.
pub struct Captions {
    pub title: &'static str,
    /// The algorithm in a sentence or two.
    pub idea: &'static str,
    /// How to read the terminal's rows.
    pub key: &'static str,
    /// What [`Step::lead`] is.
    pub lead: &'static str,
    /// What [`Step::comparisons`] counts.
    pub unit: &'static str,
}

/// One stage in the making of the tables, such as the trie.
pub struct Chapter<'a> {
    pub title: &'static str,
    /// How to read the terminal's rows. Without it, only a page shows these steps.
    pub key: Option<&'static str>,
    pub steps: Vec<Step<'a>>,
}

pub struct Table {
    pub heading: &'static str,
    /// How to read it.
    pub key: String,
    /// The first holds the headings. There are none if the key says it all.
    pub rows: Vec<Vec<Cell>>,
}

pub enum Cell {
    Plain(String),
    /// It shows a part of the automaton, and is highlighted with it.
    Of(Part, String),
    /// Shown only during the construction.
    Draft(Part, String),
    Several(Vec<Cell>),
}

impl Cell {
    pub fn plain(text: impl ToString) -> Self {
        Self::Plain(text.to_string())
    }

    pub fn of(part: Part, text: impl ToString) -> Self {
        Self::Of(part, text.to_string())
    }

    /// What it says once the construction is over.
    pub fn into_text(self) -> String {
        match self {
            Self::Plain(text) | Self::Of(_, text) => text,
            Self::Draft(..) => String::new(),
            Self::Several(cells) => {
                let texts = cells.into_iter().map(Self::into_text).filter(|it| !it.is_empty());
                texts.collect::<Vec<_>>().join(" ")
            }
        }
    }
}

/// A row of a table: `label`, then `cells`.
pub fn row(label: &str, cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    iter::once(Cell::plain(label)).chain(cells).collect()
}

/// One step. Its ranges are offsets into the text: in characters for a regex, else in bytes.
#[derive(Default)]
pub struct Step<'a> {
    /// The shift or the state.
    pub lead: Option<usize>,
    pub reason: Reason,
    /// The reason at length.
    pub sentence: String,
    /// In the construction, what stands in for the text.
    pub text: Option<&'a [u8]>,
    /// What to show under the text, from `shift` on.
    pub pattern: &'a [u8],
    pub shift: usize,
    pub looked_at: Range<usize>,
    /// What is known to match, but for `mismatch`.
    pub equal: Range<usize>,
    pub mismatch: Option<usize>,
    pub found: Option<Range<usize>>,
    /// Those of this step and all before it.
    pub comparisons: u64,
    /// Where the pattern could go next.
    pub offers: Vec<ShiftRule>,
    /// A regex's queue before this step takes its front, or the next states to be linked.
    pub queue: Vec<String>,
    /// Where a regex's DFA would be, or the move that it would make.
    pub aside: Option<String>,
    /// The lines that the C course prints for this step, without their line feeds.
    pub trace: Vec<Vec<u8>>,
    /// If a part is here twice, the later entry counts.
    pub highlights: Vec<(Part, Highlight)>,
    /// What this step of the construction makes, and what it replaces.
    pub adds: Vec<Part>,
    pub removes: Vec<Part>,
}

/// How far one of the algorithm's rules would move the pattern.
pub struct ShiftRule {
    pub rule: &'static str,
    pub distance: isize,
    pub is_taken: bool,
}

/// Why a step highlights a part of the picture or of a table.
#[derive(Clone, Copy)]
pub enum Highlight {
    /// The state that the step ends in.
    Current,
    /// An edge that it follows, or an entry that it reads or writes.
    Used,
    /// A state that waits, or that the step is about.
    Noted,
}

/// The reason for a step in a few words, of which some may be stressed.
#[derive(Default)]
pub struct Reason {
    pub before: String,
    pub stressed: Option<(Tone, String)>,
    pub after: String,
}

/// What stressed words report, which decides their colour.
#[derive(Clone, Copy)]
pub enum Tone {
    Equal,
    Unequal,
    Found,
}

impl Reason {
    pub fn stressed(tone: Tone, words: impl Into<String>, after: impl Into<String>) -> Self {
        Self { before: String::new(), stressed: Some((tone, words.into())), after: after.into() }
    }

    pub fn found(shift: usize, after: impl Into<String>) -> Self {
        Self::stressed(Tone::Found, format!("MATCH at {shift}"), after)
    }
}

impl<T: Into<String>> From<T> for Reason {
    fn from(words: T) -> Self {
        Self { before: words.into(), ..Self::default() }
    }
}

impl Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stressed = self.stressed.as_ref().map_or("", |(_, words)| words);
        write!(f, "{}{stressed}{}", self.before, self.after)
    }
}

/// Runs a search, and shows the steps that `word` makes of its events until showing fails.
pub fn narrate<'a>(
    matcher: &impl Search,
    text: &[u8],
    show: &mut Show,
    mut word: impl FnMut(Event) -> Option<Step<'a>>,
) -> io::Result<()> {
    let (mut result, mut comparisons) = (Ok(()), 0);
    matcher.search(text, |event| {
        comparisons += u64::from(event.is_comparison());
        if result.is_ok()
            && let Some(step) = word(event)
        {
            result = show(Step { comparisons, ..step });
        }
    });
    result
}
