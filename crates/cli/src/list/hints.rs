//! Noticing that patterns and text are written in ways that only an option would bring together.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use memchr::{memchr, memmem};
use pmatch::Matcher;
use unicode_normalization::char::decompose_canonical;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::app::status;

/// A list is judged by this many bytes of its patterns beyond ASCII.
const SAMPLE_BYTES: usize = 64 << 10;

const NO_BREAK_SPACES: [&str; 3] = ["\u{a0}", "\u{2007}", "\u{202f}"];

/// Looks at the start of each file for what a search that does not normalise would miss. It
/// studies the patterns only once a file calls for that.
pub struct OptionHints<'a> {
    matcher: &'a Matcher,
    has_utf8: bool,
    ignore_case: bool,
    loose_spaces: bool,
    /// Finds the patterns' letters, and those with no-break spaces, in the form that they lack.
    other_forms: OnceLock<Option<Matcher>>,
    has_space: OnceLock<bool>,
    is_told: AtomicBool,
}

impl<'a> OptionHints<'a> {
    pub fn new(
        matcher: &'a Matcher,
        has_utf8: bool,
        ignore_case: bool,
        loose_spaces: bool,
    ) -> Self {
        let (other_forms, has_space, is_told) = Default::default();
        Self { matcher, has_utf8, ignore_case, loose_spaces, other_forms, has_space, is_told }
    }

    /// Why matches may be missing from the text that starts with `opening`.
    pub fn hint(&self, opening: &[u8]) -> Option<String> {
        if opening.is_empty() || self.is_told.load(Relaxed) {
            return None;
        }
        if let Some(form) = self.other_form_in(opening) {
            let form = String::from_utf8_lossy(form);
            return Some(if form.contains(' ') {
                format!(
                    "it has \"{form}\" with a plain space, and the pattern has a no-break space; \
                     --normalize or --loose-spaces makes them equal"
                )
            } else {
                format!(
                    "it spells \"{form}\" with other code points than a pattern does, one composed \
                     and one decomposed; --normalize makes them equal"
                )
            });
        }
        self.has_hidden_phrase(opening).then(|| {
            "it has a no-break space where a pattern has a space; --normalize or --loose-spaces \
             makes them equal"
                .into()
        })
    }

    /// Whether a hint is still to be told. Only one is.
    pub fn tell(&self) -> bool {
        !self.is_told.swap(true, Relaxed)
    }

    fn other_form_in<'t>(&self, text: &'t [u8]) -> Option<&'t [u8]> {
        let build = || {
            let forms = self.has_utf8.then(|| self.other_forms()).filter(|it| !it.is_empty())?;
            Matcher::builder().ignore_case(self.ignore_case).build(forms).ok()
        };
        Some(&text[self.other_forms.get_or_init(build).as_ref()?.find(text)?.range()])
    }

    fn other_forms(&self) -> Vec<String> {
        let (mut composed, mut decomposed) = (BTreeSet::new(), BTreeSet::new());
        let mut forms = Vec::new();
        for pattern in sample(self.matcher) {
            composed.extend(pattern.chars().filter(|char| is_composed(*char)));
            if is_nfc_quick(pattern.chars()) != IsNormalized::Yes {
                decomposed.extend(pattern.nfc().filter(|&char| !pattern.contains(char)));
            }
            if !self.loose_spaces && NO_BREAK_SPACES.iter().any(|space| pattern.contains(space)) {
                let replace = |text: String, space: &&str| text.replace(space, " ");
                let plain = NO_BREAK_SPACES.iter().fold(pattern.to_owned(), replace);
                let is_listed = self.matcher.is_match(plain.as_bytes());
                forms.extend((!is_listed).then_some(plain));
            }
        }
        // A list that has both forms of a letter was written with that in mind.
        forms.extend(composed.difference(&decomposed).map(|char| char.nfd().collect()));
        forms.extend(decomposed.difference(&composed).map(char::to_string));
        forms
    }

    /// Whether a pattern would match across a no-break space of `text`, if that were a plain one.
    fn has_hidden_phrase(&self, text: &[u8]) -> bool {
        let has_space = || patterns(self.matcher).any(|pattern| memchr(b' ', pattern).is_some());
        if self.loose_spaces || self.has_space.get() == Some(&false) {
            return false;
        }
        let places = |space: &'static str| {
            memmem::find_iter(text, space).map(move |start| start..start + space.len())
        };
        let mut spaces: Vec<_> = NO_BREAK_SPACES.into_iter().flat_map(places).collect();
        if spaces.is_empty() || !self.has_space.get_or_init(has_space) {
            return false;
        }
        spaces.sort_by_key(|space| space.start);
        let (mut plain, mut replaced, mut done) = (Vec::new(), Vec::new(), 0);
        for space in spaces {
            plain.extend(&text[done..space.start]);
            replaced.push(plain.len());
            plain.push(b' ');
            done = space.end;
        }
        plain.extend(&text[done..]);
        let mut is_hidden = false;
        self.matcher.scan(&plain, |found| {
            let next = replaced.partition_point(|&at| at < found.range().start);
            is_hidden = replaced.get(next).is_some_and(|at| found.range().contains(at));
            if is_hidden { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        // The list may have the phrase with a no-break space too.
        is_hidden && self.matcher.count(&plain) != self.matcher.count(text)
    }
}

/// For a search for whole words that takes only spaces and punctuation for their edges.
pub fn warn_of_unspaced_words(matcher: &Matcher) {
    let is_unspaced = |char: char| pmatch::is_unspaced(char) && char.is_alphabetic();
    let mut sample = sample(matcher);
    if let Some(pattern) =
        sample.find(|it| it.starts_with(is_unspaced) || it.ends_with(is_unspaced))
    {
        status::warn(format_args!(
            "-w finds \"{pattern}\" only where no letter is next to it, but its script is written \
             without spaces; add --unspaced"
        ));
    }
}

fn is_composed(char: char) -> bool {
    let mut parts = 0;
    decompose_canonical(char, |_| parts += 1);
    parts > 1
}

fn patterns(matcher: &Matcher) -> impl Iterator<Item = &[u8]> {
    (0..matcher.pattern_count()).map(|index| matcher.pattern(index))
}

fn sample(matcher: &Matcher) -> impl Iterator<Item = &str> {
    let mut bytes = 0;
    patterns(matcher)
        .filter(|pattern| !pattern.is_ascii())
        .take_while(move |pattern| {
            let has_room = bytes < SAMPLE_BYTES;
            bytes += pattern.len();
            has_room
        })
        .filter_map(|pattern| str::from_utf8(pattern).ok())
}
