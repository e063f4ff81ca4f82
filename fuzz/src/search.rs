//! A search made from a fuzzer's bytes. Repetition lets a small input describe a long text.

use arbitrary::Arbitrary;
use pmatch::MatchKind;

/// Bounds the patterns' bytes times the text's, which is the oracle's work.
const WORK: usize = 1 << 17;
const TEXT_BYTES: (usize, usize) = (3000, 40_000);
const PATTERN_BYTES: usize = 3000;

/// What the bytes above ASCII stand for when an option reads UTF-8: the characters that the oracle
/// knows, and fragments that are invalid unless they meet.
#[rustfmt::skip]
const SPELLINGS: &[&[u8]] = &[
    "é".as_bytes(), "É".as_bytes(), "σ".as_bytes(), "ς".as_bytes(), "Σ".as_bytes(),
    "ß".as_bytes(), "ẞ".as_bytes(), "Ⱥ".as_bytes(), "ⱥ".as_bytes(), "𐐀".as_bytes(), "𐐨".as_bytes(),
    "ſ".as_bytes(), "\u{212A}".as_bytes(), "İ".as_bytes(), "語".as_bytes(), "\u{301}".as_bytes(),
    "\u{93E}".as_bytes(), "٣".as_bytes(), "—".as_bytes(), "²".as_bytes(), "😀".as_bytes(),
    b"\xC3", b"\xA9", b"\xE8\xAA", b"\xFF",
];

#[derive(Arbitrary, Clone, Copy, Debug, Default)]
pub struct Options {
    #[arbitrary(with = |input: &mut arbitrary::Unstructured| input.choose(&KINDS).copied())]
    pub kind: MatchKind,
    pub ignore_case: bool,
    pub whole_words: bool,
}

impl Options {
    /// What a replacer makes of these options.
    pub fn for_replacement(self) -> Self {
        match self.kind {
            MatchKind::All => Self { kind: MatchKind::LeftmostLongest, ..self },
            _ => self,
        }
    }
}

const KINDS: [MatchKind; 3] =
    [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst];

#[derive(Arbitrary, Debug)]
pub struct Recipe<'a> {
    options: Options,
    /// Text in other scripts gets tables and gates of its own, whatever the options.
    is_text: bool,
    patterns: Vec<PatternPart<'a>>,
    text: Vec<TextPart<'a>>,
}

#[derive(Arbitrary, Debug)]
enum PatternPart<'a> {
    Literal(&'a [u8]),
    /// `times` copies of `unit`, then `tail`.
    Run {
        unit: &'a [u8],
        times: u8,
        tail: &'a [u8],
    },
    /// `count` patterns, each `stem` with a number put in at `at`.
    Variants {
        stem: &'a [u8],
        at: u8,
        count: u8,
    },
}

#[derive(Arbitrary, Debug)]
enum TextPart<'a> {
    Run {
        unit: &'a [u8],
        times: u8,
    },
    Pattern {
        index: u8,
    },
    Spoiled {
        index: u8,
        at: u8,
    },
    /// The last `bytes` of the text, `times` more times.
    Again {
        bytes: u16,
        times: u8,
    },
}

#[derive(Clone, Default)]
pub struct Search {
    pub options: Options,
    pub patterns: Vec<Vec<u8>>,
    /// No room to spare, so that the sanitizer sees a read past the end.
    pub text: Box<[u8]>,
}

impl Recipe<'_> {
    pub fn cook(&self) -> Search {
        let patterns = self.patterns();
        let pattern_bytes: usize = patterns.iter().map(Vec::len).sum();
        let limit = (WORK / pattern_bytes.max(1)).clamp(TEXT_BYTES.0, TEXT_BYTES.1);
        let text = self.text(&patterns, limit);
        let patterns = patterns.iter().map(|pattern| self.spell(pattern)).collect();
        Search { options: self.options, patterns, text: self.spell(&text).into() }
    }

    fn patterns(&self) -> Vec<Vec<u8>> {
        let patterns = self.patterns.iter().flat_map(|part| match *part {
            PatternPart::Literal(bytes) => vec![bytes.to_vec()],
            PatternPart::Run { unit, times, tail } => {
                vec![[&unit.repeat(times.into()), tail].concat()]
            }
            PatternPart::Variants { stem, at, count } => {
                let (before, after) = stem.split_at(stem.len().min(at.into()));
                (0..count).map(|n| [before, n.to_string().as_bytes(), after].concat()).collect()
            }
        });
        let mut total = 0;
        let fits = |pattern: &Vec<u8>| {
            total += pattern.len();
            total <= PATTERN_BYTES
        };
        patterns.take_while(fits).collect()
    }

    fn text(&self, patterns: &[Vec<u8>], limit: usize) -> Vec<u8> {
        let pattern = |index: u8| {
            let index = usize::from(index).checked_rem(patterns.len());
            index.map_or(Vec::new(), |index| patterns[index].clone())
        };
        let mut text = Vec::new();
        for part in &self.text {
            let (unit, times) = match *part {
                TextPart::Run { unit, times } => (unit.to_vec(), times),
                TextPart::Pattern { index } => (pattern(index), 1),
                TextPart::Spoiled { index, at } => {
                    let mut spoiled = pattern(index);
                    if let Some(at) = usize::from(at).checked_rem(spoiled.len()) {
                        spoiled[at] ^= 1 << (index % 8);
                    }
                    (spoiled, 1)
                }
                TextPart::Again { bytes, times } => {
                    (text[text.len().saturating_sub(bytes.into())..].to_vec(), times)
                }
            };
            let room = (limit - text.len()) / unit.len().max(1);
            text.extend(unit.repeat(room.min(times.into())));
        }
        text
    }

    fn spell(&self, bytes: &[u8]) -> Vec<u8> {
        if !(self.is_text || self.options.ignore_case || self.options.whole_words) {
            return bytes.to_vec();
        }
        let spellings = bytes.iter().flat_map(|byte| match byte.is_ascii() {
            true => std::slice::from_ref(byte),
            false => SPELLINGS[usize::from(*byte) % SPELLINGS.len()],
        });
        spellings.copied().collect()
    }
}
