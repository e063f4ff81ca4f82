//! The builder, which takes its strings one at a time and has room for any option.

use std::ffi::{c_int, c_void};

use ::pmatch::{Error, MatchKind, Matcher, MatcherBuilder, Replacer};

use super::arguments::{builder_with, bytes, char_set, match_kind, non_null};
use super::replace::{pmatch_replacer, pmatch_replacer_t};
use super::search::{pmatch, pmatch_t};
use super::status::{PMATCH_ERROR_OPTION, Status, guarded, refused_index};
use crate::course::block::Block;

/// Options and strings, from which matchers and replacers are built. One thread uses it at a time.
pub struct pmatch_builder {
    options: MatcherBuilder,
    /// Takes the place of the kind in `options`.
    kind: MatchKind,
    patterns: Strings,
    exceptions: Strings,
    replacements: Strings,
    refused: Option<usize>,
}

/// A builder.
pub type pmatch_builder_t = pmatch_builder;

/// 0 or 1. Occurrences that overlap are one match, which spans them all and has the pattern of the
/// leftmost longest. It conflicts with the leftmost flags.
pub const PMATCH_OPTION_COVER: c_int = 101;
/// 0 or 1. Patterns are hosts, addresses, URLs or hashes: whole words in any case, with the joiners
/// `.-`, but a full stop before a match joins only an IPv4 address.
pub const PMATCH_OPTION_HOSTS: c_int = 102;
/// 0 or 1. Equates apostrophes and single quotes, double quotes, and hyphens and dashes.
pub const PMATCH_OPTION_LOOSE_PUNCTUATION: c_int = 103;
/// 0 to 3 typos in a match: a character added, left out or changed, or two neighbours swapped. A
/// pattern is allowed one for each four characters after its first.
pub const PMATCH_OPTION_EDITS: c_int = 104;
/// 0 to 3 changed characters in a match, in place of edits. Each pattern must have more than twice
/// as many.
pub const PMATCH_OPTION_MISMATCHES: c_int = 105;

/// Characters to drop from patterns and text. With any, patterns must be valid UTF-8.
pub const PMATCH_CHARS_IGNORE: c_int = 1;
/// With whole words: characters that join two words where they stand between them.
pub const PMATCH_CHARS_JOINERS: c_int = 2;
/// Characters that are equal to each other. Unlike the other two, each call adds a set. Line feeds
/// part several, and sets that share a character are one. Patterns must then be valid UTF-8.
pub const PMATCH_CHARS_EQUATE: c_int = 3;

/// Makes a builder with no patterns. `flags` are as for `pmatch_new`. The caller owns `*out` and
/// frees it with `pmatch_builder_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_new(flags: u32, out: *mut *mut pmatch_builder_t) -> c_int {
    guarded(|| {
        let out = non_null(out)?;
        let builder = Block::new(pmatch_builder {
            options: builder_with(flags)?,
            kind: match_kind(flags)?,
            patterns: Strings::default(),
            exceptions: Strings::default(),
            replacements: Strings::default(),
            refused: None,
        })?;
        // SAFETY: by the header's rules, an output that is not NULL is writable.
        unsafe { out.write(builder.release()) };
        Ok(())
    })
}

/// Sets one of the `PMATCH_OPTION_*` options, which all start at 0. Edits and mismatches may also be
/// refused when the builder builds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_set(
    builder: *mut pmatch_builder_t,
    option: c_int,
    value: u32,
) -> c_int {
    guarded(|| {
        // SAFETY: by the header's rules, the builder is live.
        let builder = unsafe { non_null(builder)?.as_mut() };
        let refused = || Status(PMATCH_ERROR_OPTION);
        let switch = (value <= 1).then_some(value == 1).ok_or_else(refused);
        let (options, number) = (builder.options, u8::try_from(value).map_err(|_| refused()));
        builder.options = match option {
            PMATCH_OPTION_COVER => return builder.set_cover(switch?),
            PMATCH_OPTION_HOSTS => options.hosts(switch?),
            PMATCH_OPTION_LOOSE_PUNCTUATION => options.loose_punctuation(switch?),
            PMATCH_OPTION_EDITS => options.edits(number?),
            PMATCH_OPTION_MISMATCHES => options.mismatches(number?),
            _ => return Err(refused()),
        };
        Ok(())
    })
}

/// Sets one of the `PMATCH_CHARS_*` options to `length` bytes of UTF-8, which stay the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_set_chars(
    builder: *mut pmatch_builder_t,
    option: c_int,
    chars: *const c_void,
    length: usize,
) -> c_int {
    guarded(|| {
        // SAFETY: by the header's rules, the builder is live and `chars` holds `length` bytes.
        let (builder, chars) = unsafe { (non_null(builder)?.as_mut(), bytes(chars, length)?) };
        let (options, chars) = (builder.options, char_set(chars)?);
        builder.options = match option {
            PMATCH_CHARS_IGNORE => options.ignore_chars(chars),
            PMATCH_CHARS_JOINERS => options.joiners(chars),
            PMATCH_CHARS_EQUATE => options.equate(chars),
            _ => return Err(Status(PMATCH_ERROR_OPTION)),
        };
        Ok(())
    })
}

/// Adds a copy of a pattern, which takes the next index. It is checked when the builder builds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_add(
    builder: *mut pmatch_builder_t,
    pattern: *const c_void,
    length: usize,
) -> c_int {
    // SAFETY: by the header's rules, the builder is live and `pattern` holds `length` bytes.
    guarded(|| unsafe { non_null(builder)?.as_mut().patterns.push(bytes(pattern, length)?) })
}

/// Adds a copy of an exception: an occurrence that lies wholly inside one of it is dropped, before
/// the kind chooses. Exceptions have indexes of their own, and are never reported.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_add_exception(
    builder: *mut pmatch_builder_t,
    text: *const c_void,
    length: usize,
) -> c_int {
    // SAFETY: by the header's rules, the builder is live and `text` holds `length` bytes.
    guarded(|| unsafe { non_null(builder)?.as_mut().exceptions.push(bytes(text, length)?) })
}

/// Adds a copy of a replacement, for `pmatch_builder_build_replacer`. That needs one for all
/// patterns, or one for each in their order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_add_replacement(
    builder: *mut pmatch_builder_t,
    text: *const c_void,
    length: usize,
) -> c_int {
    // SAFETY: by the header's rules, the builder is live and `text` holds `length` bytes.
    guarded(|| unsafe { non_null(builder)?.as_mut().replacements.push(bytes(text, length)?) })
}

/// Compiles the patterns. The builder keeps them, and may be changed or freed at once. The caller
/// owns `*out` and frees it with `pmatch_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_build(
    builder: *mut pmatch_builder_t,
    out: *mut *mut pmatch_t,
) -> c_int {
    // SAFETY: by the header's rules, the builder is live and `out` is writable.
    guarded(|| unsafe {
        let (builder, out) = (non_null(builder)?.as_mut(), non_null(out)?);
        out.write(Block::new(pmatch(builder.build(builder.kind)?))?.release());
        Ok(())
    })
}

/// Like `pmatch_builder_build`, for a replacer as `pmatch_replacer_new` makes. The caller owns
/// `*out` and frees it with `pmatch_replacer_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_build_replacer(
    builder: *mut pmatch_builder_t,
    out: *mut *mut pmatch_replacer_t,
) -> c_int {
    // SAFETY: by the header's rules, the builder is live and `out` is writable.
    guarded(|| unsafe {
        let (builder, out) = (non_null(builder)?.as_mut(), non_null(out)?);
        let kind = match builder.kind {
            MatchKind::All => MatchKind::LeftmostLongest,
            kind => kind,
        };
        let replacer = Replacer::new(builder.build(kind)?, builder.replacements.iter())?;
        out.write(Block::new(pmatch_replacer(replacer))?.release());
        Ok(())
    })
}

/// The index of the pattern that the builder's last build refused, or after `PMATCH_ERROR_EXCEPTION`
/// of the exception. `SIZE_MAX` if it refused none, and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_refused(builder: *const pmatch_builder_t) -> usize {
    // SAFETY: by the header's rules, the builder is NULL or live.
    unsafe { builder.as_ref() }.and_then(|builder| builder.refused).unwrap_or(usize::MAX)
}

/// Frees a builder, and nothing that it has built. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_builder_free(builder: *mut pmatch_builder_t) {
    // SAFETY: by the header's rules, it is NULL or from `pmatch_builder_new`, and is freed once.
    unsafe { Block::destroy(builder) }
}

impl pmatch_builder {
    fn set_cover(&mut self, is_on: bool) -> Result<(), Status> {
        self.kind = match (self.kind, is_on) {
            (MatchKind::All | MatchKind::Cover, true) => MatchKind::Cover,
            (_, true) => return Err(Status(PMATCH_ERROR_OPTION)),
            (MatchKind::Cover, false) => MatchKind::All,
            (kind, false) => kind,
        };
        Ok(())
    }

    fn build(&mut self, kind: MatchKind) -> Result<Matcher, Error> {
        let built =
            self.options.kind(kind).build_except(self.patterns.iter(), self.exceptions.iter());
        self.refused = built.as_ref().err().and_then(refused_index);
        built
    }
}

/// Byte strings, laid end to end.
#[derive(Default)]
struct Strings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    /// Changes nothing if it fails.
    fn push(&mut self, string: &[u8]) -> Result<(), Status> {
        self.ends.try_reserve(1).and(self.bytes.try_reserve(string.len())).map_err(Error::from)?;
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len());
        Ok(())
    }

    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [0].iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.bytes[start..end])
    }
}
