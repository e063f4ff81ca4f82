//! Searches a changed copy of a text, to learn whether some way of writing hides a match.

use std::ops::{ControlFlow, Range};

use memchr::{memchr_iter, memmem};
use pmatch::{Match, Matcher};

/// Nested patterns can match many times at each byte, so a trial ends after this many matches.
const MAX_MATCHES: usize = 1 << 16;

/// Where any of `needles` is in `text`, in order.
pub fn places_of(needles: &[&str], text: &[u8]) -> Vec<Range<usize>> {
    let mut places = Vec::new();
    for needle in needles {
        places.extend(memmem::find_iter(text, needle).map(|start| start..start + needle.len()));
    }
    places.sort_by_key(|place| place.start);
    places
}

/// The line ends within paragraphs, each with the blanks around it.
pub fn wraps(text: &[u8]) -> Vec<Range<usize>> {
    let is_blank = |byte: &&u8| b" \t\r".contains(byte);
    let is_text = |byte: Option<&u8>| byte.is_some_and(|&byte| byte != b'\n');
    memchr_iter(b'\n', text)
        .map(|at| {
            let before = text[..at].iter().rev().take_while(is_blank).count();
            at - before..at + 1 + text[at + 1..].iter().take_while(is_blank).count()
        })
        .filter(|place| is_text(text[..place.start].last()) && is_text(text.get(place.end)))
        .collect()
}

/// A stretch of `text` that is no match, but would be one with `substitute` at `places`. It is
/// returned with the substitute in it.
pub fn hidden_match(
    matcher: &Matcher,
    text: &[u8],
    places: &[Range<usize>],
    substitute: &str,
) -> Option<Vec<u8>> {
    // `starts` has the offset in `changed` of each substitute.
    let (mut changed, mut starts, mut done) = (Vec::with_capacity(text.len()), Vec::new(), 0);
    for place in places {
        changed.extend(&text[done..place.start]);
        starts.push(changed.len());
        changed.extend(substitute.as_bytes());
        done = place.end;
    }
    changed.extend(&text[done..]);
    let original_offset = |offset: usize| match starts.partition_point(|&start| start < offset) {
        0 => offset,
        next => places[next - 1].end + offset.saturating_sub(starts[next - 1] + substitute.len()),
    };

    let (mut hidden, mut matches) = (None, 0);
    matcher.scan(&changed, |found| {
        let Range { start, end } = found.range();
        let next = starts.partition_point(|&at| at < start);
        // A pattern that only starts or ends in a space is no phrase.
        let is_changed = starts.get(next).is_some_and(|&at| at < end);
        if is_changed && changed[start] != b' ' && changed[end - 1] != b' ' {
            // The list may have that spelling too, or an option may allow it.
            let original = &text[original_offset(start)..original_offset(end)];
            let is_same = |other: Match| {
                matches += 1;
                other.range() == (0..original.len()) || matches >= MAX_MATCHES
            };
            if !matcher.find_iter(original).any(is_same) {
                hidden = Some(changed[start..end].to_vec());
            }
        }
        matches += 1;
        let is_over = hidden.is_some() || matches >= MAX_MATCHES;
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    hidden
}
