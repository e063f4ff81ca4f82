//! `pmatch_*` against brute force. While no matcher exists, the calls are made on `NULL`.

use std::ffi::c_int;
use std::{ptr, slice};

use arbitrary::Arbitrary;
use pmatch::MatchKind;
use pmatch_fuzz::oracle;
use pmatch_fuzz::search::{Options, Recipe, Search};

use crate::pmatch_h::*;

/// Keeps a sequence of many calls quick. The `engines` target has the long texts.
const LONGEST_TEXT: usize = 3000;

#[derive(Arbitrary, Debug)]
pub enum Call<'a> {
    New {
        engine: u8,
        recipe: Recipe<'a>,
    },
    /// Bits 16 to 31 are no flags.
    NewWithUnknownFlag(u8),
    Scan {
        stop_after: Option<u8>,
    },
    Count,
    /// Replaces the stream, finished or not.
    NewStream {
        stop_after: Option<u8>,
    },
    Feed(u8),
    Finish,
    Replace {
        chunk: u8,
        room: u8,
    },
    Free,
}

pub struct Slot {
    matcher: Handle,
    search: Search,
    stream: Handle,
    /// How much of the text the stream has had, and what it has reported.
    fed: usize,
    streamed: Found,
}

impl Slot {
    pub fn new() -> Self {
        let null = ptr::null_mut();
        Self {
            matcher: null,
            search: Search::default(),
            stream: null,
            fed: 0,
            streamed: Found::new(None),
        }
    }

    pub fn call(&mut self, call: Call) {
        let status_on = |handle: Handle| if handle.is_null() { ERROR_ARGUMENT } else { OK };
        let text = &self.search.text;
        match call {
            Call::New { engine, recipe } => self.build(u32::from(engine % 5) << 8, &recipe),
            Call::NewWithUnknownFlag(bit) => {
                let flag = 1 << (16 + bit % 16);
                let before = self.matcher;
                let status = unsafe { pmatch_new(&b"a".as_ptr(), &1, 1, flag, &mut self.matcher) };
                assert_eq!((status, self.matcher), (ERROR_FLAGS, before));
            }
            Call::Scan { stop_after } => {
                let mut found = Found::new(stop_after);
                let status = unsafe {
                    pmatch_scan(
                        self.matcher,
                        text.as_ptr(),
                        text.len(),
                        Found::keep,
                        found.context(),
                    )
                };
                assert_eq!(status, status_on(self.matcher));
                found.check(&self.search);
            }
            Call::Count => {
                let mut count = 0;
                let status =
                    unsafe { pmatch_count(self.matcher, text.as_ptr(), text.len(), &mut count) };
                assert_eq!(status, status_on(self.matcher));
                assert_eq!(count as usize, oracle::matches(&self.search).unwrap().len());
            }
            Call::NewStream { stop_after } => unsafe {
                pmatch_stream_free(self.stream);
                assert_eq!(
                    pmatch_stream_new(self.matcher, &mut self.stream),
                    status_on(self.matcher)
                );
                (self.fed, self.streamed) = (0, Found::new(stop_after));
            },
            Call::Feed(size) => {
                let chunk: Box<[u8]> = text[self.fed..].iter().copied().take(size.into()).collect();
                let context = self.streamed.context();
                let status = unsafe {
                    pmatch_stream_feed(
                        self.stream,
                        chunk.as_ptr(),
                        chunk.len(),
                        Found::keep,
                        context,
                    )
                };
                assert_eq!(status, status_on(self.stream));
                self.fed += if status == OK { chunk.len() } else { 0 };
            }
            Call::Finish => {
                let context = self.streamed.context();
                let status = unsafe { pmatch_stream_finish(self.stream, Found::keep, context) };
                assert_eq!(status, status_on(self.stream));
                self.streamed
                    .check(&Search { text: text[..self.fed].into(), ..self.search.clone() });
                self.streamed.matches.clear();
                self.fed = 0;
            }
            Call::Replace { chunk, room } => {
                replace(&self.search, usize::from(chunk) + 1, room.into())
            }
            Call::Free => *self = Self::new(),
        }
    }

    fn build(&mut self, engine_flag: u32, recipe: &Recipe) {
        *self = Self::new();
        let mut search = recipe.cook();
        search.text = search.text[..search.text.len().min(LONGEST_TEXT)].into();
        // The copies are freed at once, so the library must make its own.
        let copies = search.patterns.clone();
        let (starts, lengths) = c_strings(&copies);
        let flags = flags(search.options) | engine_flag;
        let status = unsafe {
            pmatch_new(starts.as_ptr(), lengths.as_ptr(), copies.len(), flags, &mut self.matcher)
        };
        if oracle::matches(&search).is_some() {
            assert!(status == OK && unsafe { pmatch_memory(self.matcher) } > 0);
            self.search = search;
        } else {
            assert!(
                matches!(status, ERROR_EMPTY_PATTERN | ERROR_INVALID_UTF8)
                    && self.matcher.is_null()
            );
        }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        unsafe {
            pmatch_stream_free(self.stream);
            pmatch_free(self.matcher);
        }
    }
}

fn flags(options: Options) -> u32 {
    u32::from(options.kind == MatchKind::LeftmostLongest)
        | u32::from(options.kind == MatchKind::LeftmostFirst) << 1
        | u32::from(options.ignore_case) << 2
        | u32::from(options.whole_words) << 3
}

fn c_strings(strings: &[Vec<u8>]) -> (Vec<*const u8>, Vec<usize>) {
    strings.iter().map(|string| (string.as_ptr(), string.len())).unzip()
}

/// What a callback has been given. It stops the search at `most` matches.
struct Found {
    matches: Vec<pmatch::Match>,
    most: usize,
}

impl Found {
    fn new(stop_after: Option<u8>) -> Self {
        Self {
            matches: Vec::new(),
            most: stop_after.map_or(usize::MAX, |count| usize::from(count) + 1),
        }
    }

    fn context(&mut self) -> Handle {
        ptr::from_mut(self).cast()
    }

    unsafe extern "C" fn keep(found: *const Match, context: Handle) -> c_int {
        let (Match { pattern, start, end }, this) =
            unsafe { (found.read(), &mut *context.cast::<Self>()) };
        this.matches.push(pmatch::Match { pattern, start, end });
        (this.matches.len() >= this.most).into()
    }

    fn check(&self, search: &Search) {
        let mut expected = oracle::matches(search).unwrap();
        expected.truncate(self.most);
        assert_eq!(self.matches, expected);
    }
}

/// Replaces in memory, then twice in one stream: with `room` bytes for the output, and with enough.
fn replace(search: &Search, chunk_size: usize, room: usize) {
    unsafe extern "C" fn write(bytes: *const u8, length: usize, output: Handle) -> c_int {
        let (written, room) = unsafe { &mut *output.cast::<(Vec<u8>, usize)>() };
        written.extend(unsafe { slice::from_raw_parts(bytes, length) });
        (written.len() > *room).into()
    }

    let as_replaced = Search { options: search.options.for_replacement(), ..search.clone() };
    let (labels, expected) = oracle::replaced(search, &oracle::matches(&as_replaced).unwrap());
    let (patterns, labels, count) = (c_strings(&search.patterns), c_strings(&labels), labels.len());
    let (mut replacer, mut stream) = (ptr::null_mut(), ptr::null_mut());
    let (mut copy, mut length) = (ptr::null_mut(), 0);
    unsafe {
        #[rustfmt::skip]
        let status = pmatch_replacer_new(
            patterns.0.as_ptr(), patterns.1.as_ptr(), count,
            labels.0.as_ptr(), labels.1.as_ptr(), count,
            flags(search.options), &mut replacer,
        );
        assert_eq!(status, OK);
        let text = &search.text;
        assert_eq!(pmatch_replace(replacer, text.as_ptr(), text.len(), &mut copy, &mut length), OK);
        assert_eq!(slice::from_raw_parts(copy, length + 1).split_last(), Some((&0, &expected[..])));
        libc::free(copy.cast());

        assert_eq!(pmatch_replace_stream_new(replacer, &mut stream), OK);
        for room in [room, usize::MAX] {
            let mut output = (Vec::<u8>::new(), room);
            let context = (&raw mut output).cast();
            for chunk in text.chunks(chunk_size) {
                pmatch_replace_stream_feed(stream, chunk.as_ptr(), chunk.len(), write, context);
            }
            let status = pmatch_replace_stream_finish(stream, write, context);
            if expected.len() <= room {
                assert_eq!((status, &output.0), (OK, &expected));
            } else {
                assert!(
                    status == ERROR_WRITE && expected.starts_with(&output.0),
                    "status {status}"
                );
            }
        }
        pmatch_replace_stream_free(stream);
        pmatch_replacer_free(replacer);
    }
}
