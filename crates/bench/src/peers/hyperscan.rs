//! Hyperscan, loaded at run time so that the benchmark builds without it.

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_ulonglong, c_void};
use std::path::Path;
use std::ptr;
use std::sync::LazyLock;

use anyhow::{Result, bail, ensure};

use super::search::{Hit, Search};
use crate::entrant::Entrant;
use crate::library::{load, starts_and_lengths};
use crate::timing;

/// Larger dictionaries take too long to compile.
const MOST_PATTERNS: usize = 110_000;
const HS_FLAG_CASELESS: c_uint = 1;
const HS_FLAG_DOTALL: c_uint = 2;
const HS_EXT_FLAG_EDIT_DISTANCE: c_ulonglong = 8;
const HS_EXT_FLAG_HAMMING_DISTANCE: c_ulonglong = 16;
const HS_MODE_BLOCK: c_uint = 1;
const HS_SCAN_TERMINATED: c_int = -3;

#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

#[repr(C)]
struct Extension {
    flags: c_ulonglong,
    offsets_and_length: [c_ulonglong; 3],
    edit_distance: c_uint,
    hamming_distance: c_uint,
}

type Handle = *mut c_void;
type Callback = unsafe extern "C" fn(c_uint, c_ulonglong, c_ulonglong, c_uint, Handle) -> c_int;
/// `T` is what it takes for each pattern: a literal's length, or an expression's extension.
type Compile<T> = unsafe extern "C" fn(
    patterns: *const *const u8,
    flags: *const c_uint,
    ids: *const c_uint,
    details: *const T,
    count: c_uint,
    mode: c_uint,
    platform: *const c_void,
    database: *mut Handle,
    error: *mut *mut CompileError,
) -> c_int;

struct Api {
    compile: Compile<usize>,
    compile_extended: Compile<*const Extension>,
    size: unsafe extern "C" fn(Handle, *mut usize) -> c_int,
    alloc_scratch: unsafe extern "C" fn(Handle, *mut Handle) -> c_int,
    scan:
        unsafe extern "C" fn(Handle, *const u8, c_uint, c_uint, Handle, Callback, Handle) -> c_int,
    free_scratch: unsafe extern "C" fn(Handle) -> c_int,
    free_database: unsafe extern "C" fn(Handle) -> c_int,
}

static API: LazyLock<Option<Api>> = LazyLock::new(|| {
    let advice = "Hyperscan is left out. On Debian, install the package libhyperscan-dev.";
    Api::open().inspect_err(|error| println!("{advice} ({error:#})\n")).ok()
});

impl Api {
    fn open() -> Result<Self> {
        // SAFETY: the fields have the types that Hyperscan 5's headers declare.
        unsafe {
            let library = load(Path::new(&libloading::library_filename("hs")))?;
            Ok(Self {
                compile: *library.get("hs_compile_lit_multi")?,
                compile_extended: *library.get("hs_compile_ext_multi")?,
                size: *library.get("hs_database_size")?,
                alloc_scratch: *library.get("hs_alloc_scratch")?,
                scan: *library.get("hs_scan")?,
                free_scratch: *library.get("hs_free_scratch")?,
                free_database: *library.get("hs_free_database")?,
            })
        }
    }
}

fn api_for(patterns: &[Vec<u8>]) -> Option<&'static Api> {
    API.as_ref().filter(|_| patterns.len() <= MOST_PATTERNS)
}

pub fn entrant(name: &'static str, patterns: &[Vec<u8>]) -> Result<Option<Entrant>> {
    let Some(api) = api_for(patterns) else { return Ok(None) };
    let built = timing::build(|| Database::compile(api, patterns, 0))?;
    let mut memory = 0;
    // SAFETY: the database is live.
    let status = unsafe { (api.size)(built.value.database, &mut memory) };
    ensure!(status == 0, "hs_database_size returned {status}");
    Ok(Some(Entrant::new(name, memory, built, Search::tally)))
}

/// A compiled dictionary with the scratch space that all its scans share.
pub struct Database {
    api: &'static Api,
    database: Handle,
    scratch: Handle,
    /// Of the patterns. They give the starts, which Hyperscan is slower for reporting.
    lengths: Vec<usize>,
}

impl Database {
    /// `None` if Hyperscan is missing or the list is too long for it.
    pub fn new(patterns: &[Vec<u8>], ignore_case: bool) -> Result<Option<Self>> {
        let flags = if ignore_case { HS_FLAG_CASELESS } else { 0 };
        api_for(patterns).map(|api| Self::compile(api, patterns, flags)).transpose()
    }

    /// Each pattern is allowed its number of edits, or of mismatches. `None` if Hyperscan is missing.
    pub fn near(
        patterns: &[String],
        distances: impl Iterator<Item = c_uint>,
        is_hamming: bool,
    ) -> Result<Option<Self>> {
        let Some(api) = API.as_ref() else { return Ok(None) };
        let escaped = patterns.iter().map(|pattern| CString::new(regex::escape(pattern)));
        let escaped: Vec<CString> = escaped.collect::<Result<_, _>>()?;
        let extension = |distance| Extension {
            flags: if is_hamming {
                HS_EXT_FLAG_HAMMING_DISTANCE
            } else {
                HS_EXT_FLAG_EDIT_DISTANCE
            },
            offsets_and_length: [0; 3],
            edit_distance: if is_hamming { 0 } else { distance },
            hamming_distance: if is_hamming { distance } else { 0 },
        };
        let extensions: Vec<Extension> = distances.map(extension).collect();
        let details: Vec<_> = extensions.iter().map(ptr::from_ref).collect();
        let starts: Vec<_> = escaped.iter().map(|each| each.as_ptr().cast()).collect();
        // SAFETY: each start is that of a live C string, and each detail is a live extension.
        unsafe { Self::compile_by(api, api.compile_extended, &starts, &details, HS_FLAG_DOTALL) }
            .map(Some)
    }

    /// The pattern and the end of each match.
    pub fn ends(&self, text: &[u8]) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        self.scan(text, |pattern, end| {
            found.push((pattern, end));
            false
        });
        found
    }

    fn compile(api: &'static Api, patterns: &[Vec<u8>], flags: c_uint) -> Result<Self> {
        let (starts, lengths) = starts_and_lengths(patterns);
        // SAFETY: each start and length are those of a live pattern.
        let mut this = unsafe { Self::compile_by(api, api.compile, &starts, &lengths, flags)? };
        this.lengths = lengths;
        Ok(this)
    }

    /// # Safety
    /// `starts` and `details` describe live patterns, as `compile` takes them.
    unsafe fn compile_by<T>(
        api: &'static Api,
        compile: Compile<T>,
        starts: &[*const u8],
        details: &[T],
        flags: c_uint,
    ) -> Result<Self> {
        ensure!(starts.len() == details.len(), "each pattern needs its details");
        let (count, lengths) = (c_uint::try_from(starts.len())?, Vec::new());
        let (flags, ids): (Vec<_>, Vec<_>) = (0..count).map(|id| (flags, id)).unzip();
        let mut this = Self { api, database: ptr::null_mut(), scratch: ptr::null_mut(), lengths };
        let mut error = ptr::null_mut();
        // SAFETY: the four arrays hold `count` entries, and a failed compilation sets `error`.
        unsafe {
            let status = compile(
                starts.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                details.as_ptr(),
                count,
                HS_MODE_BLOCK,
                ptr::null(),
                &mut this.database,
                &mut error,
            );
            if status != 0 {
                bail!("Hyperscan refused the patterns: {:?}", CStr::from_ptr((*error).message));
            }
            let status = (api.alloc_scratch)(this.database, &mut this.scratch);
            ensure!(status == 0, "hs_alloc_scratch returned {status}");
        }
        Ok(this)
    }

    /// Calls `on_match` with each pattern and end, until it returns `true`. Returns the status.
    #[inline(always)]
    fn scan<F: FnMut(usize, usize) -> bool>(&self, text: &[u8], mut on_match: F) -> c_int {
        unsafe extern "C" fn forward<F: FnMut(usize, usize) -> bool>(
            id: c_uint,
            _start: c_ulonglong,
            end: c_ulonglong,
            _flags: c_uint,
            on_match: Handle,
        ) -> c_int {
            // SAFETY: Hyperscan passes the context given below, which is an `F`.
            unsafe { (*on_match.cast::<F>())(id as usize, end as usize).into() }
        }
        let length = c_uint::try_from(text.len()).expect("the texts are shorter than 4 GiB");
        let (start, context) = (text.as_ptr(), (&raw mut on_match).cast());
        // SAFETY: both handles are live, and `Self` is not `Sync`, so the scratch space is ours.
        unsafe {
            (self.api.scan)(self.database, start, length, 0, self.scratch, forward::<F>, context)
        }
    }
}

impl Search for Database {
    #[inline(always)]
    fn has_match(&self, text: &[u8]) -> bool {
        self.scan(text, |_, _| true) == HS_SCAN_TERMINATED
    }

    #[inline(always)]
    fn for_each(&self, text: &[u8], mut on_hit: impl FnMut(Hit)) {
        // Version 5.4 gives up on `periodic` with HS_UNKNOWN_ERROR. The race shows the matches
        // that it then misses as a disagreement.
        self.scan(text, |pattern, end| {
            let length = self.lengths.get(pattern).copied().unwrap_or_default();
            on_hit(Hit { pattern, start: end - length, end });
            false
        });
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: each handle is Hyperscan's own or null, which both functions accept.
        unsafe {
            (self.api.free_scratch)(self.scratch);
            (self.api.free_database)(self.database);
        }
    }
}
