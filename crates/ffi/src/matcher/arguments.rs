//! Checks and converts what C passes in.

use std::ffi::c_void;
use std::ptr::{self, NonNull};
use std::slice;

use pmatch::automaton::MAX_PATTERNS;
use pmatch::{Engine, Error, InstructionSet, MatchKind, MatcherBuilder, Options};

use super::status::{PMATCH_ERROR_ARGUMENT, PMATCH_ERROR_FLAGS, PMATCH_ERROR_SET, Status};

/// Take the occurrence that starts first, the longest on a tie, and go on from its end.
pub const PMATCH_LEFTMOST_LONGEST: u32 = 1;
/// The same, but the lowest index wins a tie.
pub const PMATCH_LEFTMOST_FIRST: u32 = 2;
/// Compare by Unicode's simple case folding. Patterns must be valid UTF-8.
pub const PMATCH_IGNORE_CASE: u32 = 4;
/// Pass over occurrences that have a letter, a digit or `_`, or a mark on one, next to them.
pub const PMATCH_WHOLE_WORDS: u32 = 8;
/// Compare by Unicode's compatibility equivalence, and drop default-ignorable characters. Case
/// folding is then full. Patterns must be valid UTF-8, as for the next two flags.
pub const PMATCH_NORMALIZE: u32 = 16;
/// Normalise, and drop accents and the vowel points of Hebrew and Arabic.
pub const PMATCH_IGNORE_ACCENTS: u32 = 32;
/// Let any run of white space equal any other, and trim the patterns.
pub const PMATCH_LOOSE_SPACES: u32 = 64;
/// With whole words: scripts that are written without spaces have a word edge at each character.
pub const PMATCH_UNSPACED: u32 = 128;

/// Force the vector filter. One engine may be forced, for tests and benchmarks.
pub const PMATCH_ENGINE_VECTOR: u32 = 0x100;
/// Force the hashed filter.
pub const PMATCH_ENGINE_HASHED: u32 = 0x200;
/// Force the full table, if the dictionary has no more than 65,536 states.
pub const PMATCH_ENGINE_DFA: u32 = 0x300;
/// Force the compact automaton.
pub const PMATCH_ENGINE_COMPACT: u32 = 0x400;

/// Force portable code. One instruction set may be forced, for tests and benchmarks.
pub const PMATCH_ISA_PORTABLE: u32 = 0x1000;
/// Force AVX2.
pub const PMATCH_ISA_AVX2: u32 = 0x2000;
/// Force AVX-512.
pub const PMATCH_ISA_AVX512: u32 = 0x3000;
/// Force NEON.
pub const PMATCH_ISA_NEON: u32 = 0x4000;

/// The flags, and two sets of characters in UTF-8; an empty one may be NULL. All of it stays the
/// caller's. This struct never grows: `pmatch_builder_t` has every option.
#[repr(C)]
pub struct pmatch_options {
    /// As for `pmatch_new`.
    pub flags: u32,
    /// Characters to drop from patterns and text. With any, patterns must be valid UTF-8.
    pub ignore_chars: *const u8,
    /// In bytes.
    pub ignore_chars_length: usize,
    /// With whole words: characters that join two words where they stand between them.
    pub joiners: *const u8,
    /// In bytes.
    pub joiners_length: usize,
}

/// Options.
pub type pmatch_options_t = pmatch_options;

impl pmatch_options {
    pub(super) fn of(flags: u32) -> Self {
        let none = ptr::null();
        Self { flags, ignore_chars: none, ignore_chars_length: 0, joiners: none, joiners_length: 0 }
    }
}

const KIND_BITS: u32 = 0x3;
const OPTION_BITS: u32 = 0xfc;
const ENGINE_BITS: u32 = 0xf00;
const ISA_BITS: u32 = 0xf000;

/// # Safety
/// `options` is NULL or readable, and its sets are as for [`array`].
pub(super) unsafe fn builder(options: *const pmatch_options) -> Result<MatcherBuilder, Status> {
    // SAFETY: this function's contract covers the options and their sets.
    let (flags, ignore_chars, joiners) = unsafe {
        let options = non_null(options)?.as_ref();
        let ignore_chars = array(options.ignore_chars, options.ignore_chars_length)?;
        (options.flags, ignore_chars, array(options.joiners, options.joiners_length)?)
    };
    let (ignore_chars, joiners) = (char_set(ignore_chars)?, char_set(joiners)?);
    Ok(builder_with(flags)?.ignore_chars(ignore_chars).joiners(joiners))
}

pub(super) fn char_set(bytes: &[u8]) -> Result<&str, Status> {
    str::from_utf8(bytes).map_err(|_| Status(PMATCH_ERROR_SET))
}

pub(super) fn match_kind(flags: u32) -> Result<MatchKind, Status> {
    match flags & KIND_BITS {
        0 => Ok(MatchKind::All),
        PMATCH_LEFTMOST_LONGEST => Ok(MatchKind::LeftmostLongest),
        PMATCH_LEFTMOST_FIRST => Ok(MatchKind::LeftmostFirst),
        _ => Err(Status(PMATCH_ERROR_FLAGS)),
    }
}

pub(super) fn builder_with(flags: u32) -> Result<MatcherBuilder, Status> {
    let refused = Err(Status(PMATCH_ERROR_FLAGS));
    if flags & !(KIND_BITS | OPTION_BITS | ENGINE_BITS | ISA_BITS) != 0 {
        return refused;
    }
    let mut options = Options::default();
    options.ignore_case = flags & PMATCH_IGNORE_CASE != 0;
    options.normalize = flags & PMATCH_NORMALIZE != 0;
    options.ignore_accents = flags & PMATCH_IGNORE_ACCENTS != 0;
    options.loose_spaces = flags & PMATCH_LOOSE_SPACES != 0;
    options.whole_words = flags & PMATCH_WHOLE_WORDS != 0;
    options.unspaced = flags & PMATCH_UNSPACED != 0;
    options.kind = match_kind(flags)?;
    let builder = options.builder();
    let builder = match flags & ENGINE_BITS {
        0 => builder,
        PMATCH_ENGINE_VECTOR => builder.engine(Engine::Vector),
        PMATCH_ENGINE_HASHED => builder.engine(Engine::Hashed),
        PMATCH_ENGINE_DFA => builder.engine(Engine::Dfa),
        PMATCH_ENGINE_COMPACT => builder.engine(Engine::Compact),
        _ => return refused,
    };
    match flags & ISA_BITS {
        0 => Ok(builder),
        PMATCH_ISA_PORTABLE => Ok(builder.instruction_set(InstructionSet::Portable)),
        PMATCH_ISA_AVX2 => Ok(builder.instruction_set(InstructionSet::Avx2)),
        PMATCH_ISA_AVX512 => Ok(builder.instruction_set(InstructionSet::Avx512)),
        PMATCH_ISA_NEON => Ok(builder.instruction_set(InstructionSet::Neon)),
        _ => refused,
    }
}

#[inline(always)]
pub(super) fn given<T>(argument: Option<T>) -> Result<T, Status> {
    argument.ok_or(Status(PMATCH_ERROR_ARGUMENT))
}

#[inline(always)]
pub(super) fn non_null<T>(pointer: *const T) -> Result<NonNull<T>, Status> {
    given(NonNull::new(pointer.cast_mut()))
}

/// # Safety
/// `start` is NULL or points to `len` items that stay unchanged for `'a`.
#[inline(always)]
pub(super) unsafe fn array<'a, T>(start: *const T, len: usize) -> Result<&'a [T], Status> {
    // Any other pointer makes a slice of no bytes, which spares each line a branch on its length.
    if (start.is_null() || align_of::<T>() > 1) && len == 0 {
        return Ok(&[]);
    }
    let start = non_null(start)?;
    // SAFETY: this function's contract covers the items. NULL was refused above, and here is any
    // size past `isize::MAX`.
    given(
        (len <= isize::MAX as usize / size_of::<T>())
            .then(|| unsafe { slice::from_raw_parts(start.as_ptr(), len) }),
    )
}

/// # Safety
/// As for [`array`].
#[inline(always)]
pub(super) unsafe fn bytes<'a>(start: *const c_void, len: usize) -> Result<&'a [u8], Status> {
    // SAFETY: `array` has this function's contract.
    unsafe { array(start.cast(), len) }
}

/// # Safety
/// `starts` and `lengths` are as for [`array`], and so is each pair of their items.
pub(super) unsafe fn strings<'a>(
    starts: *const *const u8,
    lengths: *const usize,
    count: usize,
) -> Result<impl Iterator<Item = &'a [u8]>, Status> {
    if count > MAX_PATTERNS {
        return Err(Error::TooManyPatterns.into());
    }
    // SAFETY: this function's contract covers both arrays and each string.
    let strings = unsafe {
        let pairs = array(starts, count)?.iter().zip(array(lengths, count)?);
        pairs.map(|(&start, &len)| array(start, len))
    };
    strings.clone().try_for_each(|string| string.map(drop))?;
    Ok(strings.flatten())
}
