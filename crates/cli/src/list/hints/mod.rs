//! Noticing that patterns and text are written in ways that only an option would bring together.

mod trial;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use pmatch::Matcher;
use unicode_normalization::char::decompose_canonical;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::app::status;
use crate::list::patterns::Profile;

/// A list is judged by this many bytes of its patterns beyond ASCII.
const SAMPLE_BYTES: usize = 64 << 10;
/// Most texts have line ends and apostrophes, and a trial searches them a second time. So each
/// kind of trial stops after this many bytes, over all files.
const TRIAL_BYTES: usize = 1 << 20;

const NO_BREAK_SPACES: [&str; 3] = ["\u{a0}", "\u{2007}", "\u{202f}"];

/// What keeps a pattern from matching. Each is reported once in a run.
#[derive(Clone, Copy)]
enum Cause {
    Unicode,
    Wrapping,
    Apostrophes,
}

/// Why matches may be missing from a file, and the flag that finds them.
pub struct Hint {
    cause: Cause,
    pub message: String,
}

#[derive(Default)]
struct CauseState {
    is_reported: AtomicBool,
    tried_bytes: AtomicUsize,
}

/// Looks at the start of each file for what the search would find with one more flag. It studies
/// the patterns only once a file calls for that.
pub struct OptionHints<'a> {
    matcher: &'a Matcher,
    profile: Profile,
    /// Each line is searched alone, so no flag finds a wrapped phrase.
    by_lines: bool,
    /// Finds the patterns' letters, and those with no-break spaces, in the form that they lack.
    other_forms: OnceLock<Option<Matcher>>,
    /// One for each [`Cause`].
    states: [CauseState; 3],
}

impl<'a> OptionHints<'a> {
    pub fn new(matcher: &'a Matcher, profile: Profile, by_lines: bool) -> Self {
        let (other_forms, states) = Default::default();
        Self { matcher, profile, by_lines, other_forms, states }
    }

    /// The hints for the text that starts with `opening`, but for those already reported.
    pub fn of_text(&self, opening: &[u8]) -> Vec<Hint> {
        let hint = |cause| {
            if opening.is_empty() || self.states[cause as usize].is_reported.load(Relaxed) {
                return None;
            }
            let message = match cause {
                Cause::Unicode => self.other_spelling(opening),
                Cause::Wrapping => self.wrapped_phrase(opening),
                Cause::Apostrophes => self.other_apostrophe(opening),
            };
            message.map(|message| Hint { cause, message })
        };
        [Cause::Unicode, Cause::Wrapping, Cause::Apostrophes].into_iter().filter_map(hint).collect()
    }

    /// Notes that `hint` is reported, and returns whether it is the first with its cause.
    pub fn is_first(&self, hint: &Hint) -> bool {
        !self.states[hint.cause as usize].is_reported.swap(true, Relaxed)
    }

    fn other_spelling(&self, text: &[u8]) -> Option<String> {
        let options = self.matcher.options();
        if options.normalizes() {
            return None;
        }
        if let Some(form) = self.other_form_in(text) {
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
        if options.loose_spaces || !self.profile.expectation.phrases {
            return None;
        }
        self.try_with(Cause::Unicode, text, |it| trial::places_of(&NO_BREAK_SPACES, it), " ")?;
        let message = "it has a no-break space where a pattern has a space; --normalize or \
                       --loose-spaces makes them equal";
        Some(message.into())
    }

    fn wrapped_phrase(&self, text: &[u8]) -> Option<String> {
        if self.by_lines || self.matcher.options().loose_spaces || !self.profile.expectation.phrases
        {
            return None;
        }
        let phrase = self.try_with(Cause::Wrapping, text, trial::wraps, " ")?;
        Some(format!("it has \"{phrase}\" wrapped over a line's end; --loose-spaces finds that"))
    }

    fn other_apostrophe(&self, text: &[u8]) -> Option<String> {
        if !self.profile.may_have_apostrophe || self.matcher.options().loose_punctuation {
            return None;
        }
        let with = |written: &[&str], listed| {
            self.try_with(Cause::Apostrophes, text, |it| trial::places_of(written, it), listed)
        };
        let (entry, form) = match with(&["’", "‘"], "'") {
            Some(entry) => (entry, "curly"),
            None if self.profile.expectation.utf8 => (with(&["'"], "’")?, "straight"),
            None => return None,
        };
        Some(format!(
            "it has \"{entry}\" with a {form} apostrophe, unlike the pattern; --loose-punctuation \
             makes them equal"
        ))
    }

    /// [`trial::hidden_match`], while `cause` has not used up its [`TRIAL_BYTES`].
    fn try_with(
        &self,
        cause: Cause,
        text: &[u8],
        places: impl FnOnce(&[u8]) -> Vec<Range<usize>>,
        substitute: &str,
    ) -> Option<String> {
        let tried_bytes = &self.states[cause as usize].tried_bytes;
        let places = (tried_bytes.load(Relaxed) < TRIAL_BYTES).then(|| places(text))?;
        if places.is_empty() {
            return None;
        }
        tried_bytes.fetch_add(text.len(), Relaxed);
        let hidden = trial::hidden_match(self.matcher, text, &places, substitute)?;
        Some(String::from_utf8_lossy(&hidden).into_owned())
    }

    fn other_form_in<'t>(&self, text: &'t [u8]) -> Option<&'t [u8]> {
        let build = || {
            let forms = self
                .profile
                .expectation
                .utf8
                .then(|| self.other_forms())
                .filter(|it| !it.is_empty())?;
            Matcher::builder().ignore_case(self.matcher.options().ignore_case).build(forms).ok()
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
            if !self.matcher.options().loose_spaces
                && NO_BREAK_SPACES.iter().any(|space| pattern.contains(space))
            {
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
}

/// Warns of a pattern that `-w` would hardly ever find without `--unspaced`.
pub fn warn_of_unspaced_words(matcher: &Matcher) {
    let is_unspaced = |char: char| pmatch::__private::is_unspaced(char) && char.is_alphabetic();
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

/// The first patterns beyond ASCII.
fn sample(matcher: &Matcher) -> impl Iterator<Item = &str> {
    let mut bytes = 0;
    (0..matcher.pattern_count())
        .map(|index| matcher.pattern(index))
        .filter(|pattern| !pattern.is_ascii())
        .take_while(move |pattern| {
            let has_room = bytes < SAMPLE_BYTES;
            bytes += pattern.len();
            has_room
        })
        .filter_map(|pattern| str::from_utf8(pattern).ok())
}
