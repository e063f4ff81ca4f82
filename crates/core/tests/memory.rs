//! What searches allocate, as an allocator counts it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::ControlFlow;

use pmatch::{Engine, MatchKind, Matcher, Replacer};

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn note(bytes: isize) {
    let (held, most) = HELD.get();
    HELD.set((held + bytes, most.max(held + bytes)));
}

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        // SAFETY: the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(-(layout.size() as isize));
        // SAFETY: the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most bytes that `work` holds at once.
fn peak(work: impl FnOnce()) -> isize {
    HELD.set((0, 0));
    work();
    HELD.get().1
}

#[test]
fn a_search_of_a_short_ascii_text_allocates_nothing() {
    let line = "GET /Admin/login.php?user=root failed for the admin ";
    let texts = [String::new(), line.into(), line.repeat(8), "nothing here. ".repeat(100)];
    let engines = || Engine::ALL.iter().chain([&Engine::Words]);
    for kind in [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst] {
        for (ignore_case, whole_words) in
            [(false, false), (true, false), (false, true), (true, true)]
        {
            let builder =
                Matcher::builder().kind(kind).ignore_case(ignore_case).whole_words(whole_words);
            for builder in engines().map(|&engine| builder.engine(engine)).chain([builder]) {
                // The `k` and `s` have other cases outside ASCII.
                let matcher = builder.build(["admin", "login.php", "user", "kill", "ail"]).unwrap();
                for text in &texts {
                    let search = || {
                        let mut count = 0;
                        matcher.scan(text, |_| {
                            count += 1;
                            ControlFlow::Continue(())
                        });
                        assert_eq!(count > 0, text.contains("admin"));
                        assert_eq!(matcher.is_match(text), count > 0);
                        assert_eq!(matcher.find(text).is_some(), count > 0);
                    };
                    assert_eq!(peak(search), 0, "{} bytes with {builder:?}", text.len());
                }
                assert_eq!(peak(|| assert!(matcher.find_iter(line).count() >= 3)), 0);
            }
        }
    }
}

#[test]
fn an_endless_chain_of_overlaps_takes_bounded_memory() {
    let cover = Matcher::builder().kind(MatchKind::Cover);
    for builder in [cover, cover.whole_words(true).loose_spaces(true), cover.edits(1)] {
        let matcher = builder.build_except(["ab  ab", "ab ab"], ["b a"]).unwrap();
        let replacer = Replacer::new(matcher, ["x"]).unwrap();
        let chunk = "ab  ".repeat(1000);
        let peak_for = |chunks: usize| {
            peak(|| {
                let (mut stream, mut out) = (replacer.stream(), Vec::new());
                (0..chunks).for_each(|_| stream.feed(chunk.as_bytes(), &mut out).unwrap());
                stream.finish(&mut out).unwrap();
                assert_eq!(out.trim_ascii_end(), b"x");
            })
        };
        let (short, long) = (peak_for(50), peak_for(500));
        assert!(long <= short + short / 4, "{short} bytes, then {long}, with {builder:?}");
    }
}

/// Edges that never repeat make new states for nested patterns, until those have to be forgotten.
#[test]
fn irregular_edges_take_bounded_memory() {
    let patterns = (50..80).map(|len| "a".repeat(len));
    let matcher = Matcher::builder().whole_words(true).ignore_chars("*").build(patterns).unwrap();
    let peak_for = |len: u64| {
        let is_cut = |at: u64| at.pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 61 == 0;
        let text: String = (0..len).map(|at| if is_cut(at) { "a*" } else { "a" }).collect();
        peak(|| assert!(matcher.count(&text) > 0))
    };
    let (short, long) = (peak_for(40_000), peak_for(200_000));
    assert!(short > 1 << 20, "the text did not reach the limit");
    assert!(long < short + short / 2, "{short} bytes, and {long} for five times the text");
}
