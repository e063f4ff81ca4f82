//! The product as its users get it: the shared library, called through `pmatch.h`.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::path::Path;
use std::ptr;
use std::rc::Rc;

use anyhow::{Context, Result, ensure};

use crate::entrant::{Entrant, Tally};
use crate::timing::{self, Job, Timed};

/// Flags of `pmatch_new`.
pub mod flag {
    use pmatch::Engine;

    pub const LEFTMOST_LONGEST: u32 = 1;
    pub const IGNORE_CASE: u32 = 4;
    pub const WHOLE_WORDS: u32 = 8;
    pub const NORMALIZE: u32 = 16;
    pub const IGNORE_ACCENTS: u32 = 32;
    pub const LOOSE_SPACES: u32 = 64;
    pub const UNSPACED: u32 = 128;
    pub const ISA_AVX2: u32 = 0x2000;

    pub fn engine(engine: Engine) -> u32 {
        match engine {
            Engine::Vector => 0x100,
            Engine::Hashed => 0x200,
            Engine::Dfa => 0x300,
            Engine::Compact => 0x400,
            _ => panic!("no flag is known for the engine {engine}"),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Options {
    pub flags: u32,
    pub ignore_chars: &'static str,
    pub joiners: &'static str,
}

/// `pmatch_options_t`: the flags, then each set and its length.
#[repr(C)]
struct RawOptions(u32, *const u8, usize, *const u8, usize);

#[repr(C)]
struct Match {
    pattern: usize,
    start: u64,
    end: u64,
}

type Callback = unsafe extern "C" fn(*const Match, *mut c_void) -> c_int;
type New<Options> =
    unsafe extern "C" fn(*const *const u8, *const usize, usize, Options, *mut *mut c_void) -> c_int;
type ScanMany = unsafe extern "C" fn(
    matcher: *const c_void,
    texts: *const *const u8,
    lengths: *const usize,
    count: usize,
    threads: c_uint,
    on_match: unsafe extern "C" fn(usize, *const Match, *mut c_void) -> c_int,
    context: *mut c_void,
) -> c_int;

pub struct Library {
    new: New<u32>,
    scan: unsafe extern "C" fn(*const c_void, *const u8, usize, Callback, *mut c_void) -> c_int,
    /// An older library, named by `--library`, lacks these two.
    new_with: Option<New<*const RawOptions>>,
    scan_many: Option<ScanMany>,
    memory: unsafe extern "C" fn(*const c_void) -> usize,
    strerror: unsafe extern "C" fn(c_int) -> *const c_char,
    free: unsafe extern "C" fn(*mut c_void),
}

/// Loads a shared library for the rest of the run, so that its functions stay valid.
///
/// # Safety
/// The library's initialisers must be sound to run.
pub unsafe fn load(path: &Path) -> Result<&'static libloading::Library> {
    // SAFETY: the caller's promise.
    let library = unsafe { libloading::Library::new(path) };
    Ok(Box::leak(Box::new(library.with_context(|| format!("cannot load {}", path.display()))?)))
}

impl Library {
    pub fn open(path: &Path) -> Result<&'static Self> {
        // SAFETY: this is our own library, and the fields have the types that `pmatch.h` declares.
        unsafe {
            let library = load(path).context("no library to measure; `make` builds it")?;
            Ok(Box::leak(Box::new(Self {
                new: *library.get("pmatch_new")?,
                new_with: library.get("pmatch_new_with").ok().map(|function| *function),
                scan: *library.get("pmatch_scan")?,
                scan_many: library.get("pmatch_scan_many").ok().map(|function| *function),
                memory: *library.get("pmatch_memory")?,
                strerror: *library.get("pmatch_strerror")?,
                free: *library.get("pmatch_free")?,
            })))
        }
    }

    /// A matcher that was built once.
    pub fn entrant(&'static self, patterns: &[Vec<u8>], flags: u32) -> Result<Entrant> {
        let Timed { time, value } = timing::once(self.builder(self.new, patterns, flags));
        Ok(Matcher::entrant(Timed { time, value: value? }))
    }

    /// The same, with the options that are no flags.
    pub fn entrant_with(&'static self, patterns: &[Vec<u8>], options: Options) -> Result<Entrant> {
        let new = self.new_with.context("the library is too old for these options")?;
        let Options { flags, ignore_chars: ignored, joiners } = options;
        let raw =
            RawOptions(flags, ignored.as_ptr(), ignored.len(), joiners.as_ptr(), joiners.len());
        let Timed { time, value } = timing::once(self.builder(new, patterns, &raw const raw));
        Ok(Matcher::entrant(Timed { time, value: value? }))
    }

    /// A matcher whose build time is the best of several, as a peer's is.
    pub fn timed_entrant(&'static self, patterns: &[Vec<u8>], flags: u32) -> Result<Entrant> {
        timing::build(self.builder(self.new, patterns, flags)).map(Matcher::entrant)
    }

    fn builder<O: Copy>(
        &'static self,
        new: New<O>,
        patterns: &[Vec<u8>],
        options: O,
    ) -> impl Fn() -> Result<Matcher> {
        let (starts, lengths) = starts_and_lengths(patterns);
        move || {
            let mut handle = ptr::null_mut();
            // SAFETY: both arrays describe `patterns`, and every status has a static message.
            unsafe {
                let status =
                    new(starts.as_ptr(), lengths.as_ptr(), patterns.len(), options, &mut handle);
                ensure!(
                    status == 0,
                    "{}",
                    CStr::from_ptr((self.strerror)(status)).to_string_lossy()
                );
            }
            Ok(Matcher { library: self, handle })
        }
    }
}

/// Strings as C interfaces take them.
pub fn starts_and_lengths(strings: &[impl AsRef<[u8]>]) -> (Vec<*const u8>, Vec<usize>) {
    strings.iter().map(|string| (string.as_ref().as_ptr(), string.as_ref().len())).unzip()
}

struct Matcher {
    library: &'static Library,
    handle: *mut c_void,
}

unsafe extern "C" fn on_match(found: *const Match, tally: *mut c_void) -> c_int {
    // SAFETY: the library passes a match, and the tally that it was given as the context.
    unsafe { (*tally.cast::<Tally>()).add((*found).pattern, (*found).end) };
    0
}

unsafe extern "C" fn on_match_in_text(_: usize, found: *const Match, tally: *mut c_void) -> c_int {
    // SAFETY: the same contract.
    unsafe { on_match(found, tally) }
}

impl Matcher {
    fn entrant(Timed { time, value }: Timed<Self>) -> Entrant {
        let matcher = Rc::new(value);
        let (built, weighed) = (Timed { time, value: matcher.clone() }, matcher.clone());
        let entrant = Entrant::new("pmatch", matcher.memory(), built, |it, text| it.scan(text))
            .with_live_memory(move || weighed.memory());
        match matcher.library.scan_many {
            Some(call) => entrant.with_batch(move |texts| matcher.clone().batch(call, texts)),
            None => entrant,
        }
    }

    fn memory(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { (self.library.memory)(self.handle) }
    }

    fn batch<'a>(self: Rc<Self>, scan_many: ScanMany, texts: &'a [&'a [u8]]) -> Job<'a, Tally> {
        let (starts, lengths) = starts_and_lengths(texts);
        Box::new(move || {
            let mut tally = Tally::default();
            let (starts, lengths) = (starts.as_ptr(), lengths.as_ptr());
            let context = (&raw mut tally).cast();
            // SAFETY: the handle is live, both arrays describe `texts`, and the context is a tally.
            let status = unsafe {
                scan_many(self.handle, starts, lengths, texts.len(), 1, on_match_in_text, context)
            };
            assert_eq!(status, 0, "pmatch_scan_many failed");
            tally
        })
    }

    fn scan(&self, text: &[u8]) -> Tally {
        let mut tally = Tally::default();
        let context = (&raw mut tally).cast();
        // SAFETY: the handle is live, and the context is what `on_match` expects.
        let status = unsafe {
            (self.library.scan)(self.handle, text.as_ptr(), text.len(), on_match, context)
        };
        assert_eq!(status, 0, "pmatch_scan failed");
        tally
    }
}

impl Drop for Matcher {
    fn drop(&mut self) {
        // SAFETY: the handle came from `pmatch_new` and is not used again.
        unsafe { (self.library.free)(self.handle) }
    }
}
