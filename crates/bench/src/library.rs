//! The product as its users get it: the shared library, called through `pmatch.h`.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::ptr;

use anyhow::{Context, Result, ensure};

use crate::entrant::{Entrant, Tally};
use crate::timing::{self, Timed};

/// Flags of `pmatch_new`.
pub mod flag {
    use pmatch::Engine;

    pub const LEFTMOST_LONGEST: u32 = 1;
    pub const LEFTMOST_FIRST: u32 = 2;
    pub const IGNORE_CASE: u32 = 4;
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

#[repr(C)]
struct Match {
    pattern: usize,
    start: u64,
    end: u64,
}

type Callback = unsafe extern "C" fn(*const Match, *mut c_void) -> c_int;

pub struct Library {
    new:
        unsafe extern "C" fn(*const *const u8, *const usize, usize, u32, *mut *mut c_void) -> c_int,
    scan: unsafe extern "C" fn(*const c_void, *const u8, usize, Callback, *mut c_void) -> c_int,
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
                scan: *library.get("pmatch_scan")?,
                memory: *library.get("pmatch_memory")?,
                strerror: *library.get("pmatch_strerror")?,
                free: *library.get("pmatch_free")?,
            })))
        }
    }

    /// A matcher that was built once.
    pub fn entrant(&'static self, patterns: &[Vec<u8>], flags: u32) -> Result<Entrant> {
        let Timed { time, value } = timing::once(self.builder(patterns, flags));
        Ok(Matcher::entrant(Timed { time, value: value? }))
    }

    /// A matcher whose build time is the best of several, as a peer's is.
    pub fn timed_entrant(&'static self, patterns: &[Vec<u8>], flags: u32) -> Result<Entrant> {
        timing::build(self.builder(patterns, flags)).map(Matcher::entrant)
    }

    fn builder(&'static self, patterns: &[Vec<u8>], flags: u32) -> impl Fn() -> Result<Matcher> {
        let (starts, lengths) = starts_and_lengths(patterns);
        move || {
            let mut handle = ptr::null_mut();
            // SAFETY: both arrays describe `patterns`, and every status has a static message.
            unsafe {
                let status = (self.new)(
                    starts.as_ptr(),
                    lengths.as_ptr(),
                    patterns.len(),
                    flags,
                    &mut handle,
                );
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

/// Patterns as C interfaces take them.
pub fn starts_and_lengths(patterns: &[Vec<u8>]) -> (Vec<*const u8>, Vec<usize>) {
    patterns.iter().map(|pattern| (pattern.as_ptr(), pattern.len())).unzip()
}

struct Matcher {
    library: &'static Library,
    handle: *mut c_void,
}

impl Matcher {
    fn entrant(built: Timed<Self>) -> Entrant {
        // SAFETY: the handle is live.
        let memory = unsafe { (built.value.library.memory)(built.value.handle) };
        Entrant::new("pmatch", memory, built, Self::scan)
    }

    fn scan(&self, text: &[u8]) -> Tally {
        unsafe extern "C" fn on_match(found: *const Match, tally: *mut c_void) -> c_int {
            // SAFETY: the library passes a match and the context given below.
            unsafe { (*tally.cast::<Tally>()).add((*found).pattern, (*found).end) };
            0
        }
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
