//! Near occurrences by their definition.

use std::cmp::Reverse;

use pmatch::Match;

use super::case::{Case, Distance};

/// Whether the optimal string alignment distance is `most` or less.
fn is_within(a: &[u8], b: &[u8], most: usize) -> bool {
    match (a, b) {
        ([x, a @ ..], [y, b @ ..]) if x == y => is_within(a, b, most),
        ([], rest) | (rest, []) => rest.len() <= most,
        _ if most == 0 => false,
        _ => {
            let is_swap = a.get(1) == Some(&b[0]) && b.get(1) == Some(&a[0]);
            let then = |i: usize, j: usize| is_within(&a[i..], &b[j..], most - 1);
            then(1, 1) || then(1, 0) || then(0, 1) || is_swap && then(2, 2)
        }
    }
}

/// Those of the case's patterns in `text`, in the order of the kind `All`.
pub fn occurrences(case: &Case, text: &[u8]) -> Vec<Match> {
    let is_word = |at: usize| text.get(at).is_some_and(|&b| b.is_ascii_alphanumeric() || b == b'_');
    let is_edge = |outside: usize, inside: usize, own: u8| {
        !case.whole_words || !is_word(outside) && (is_word(inside) || text[inside] == own)
    };
    let mut all = Vec::new();
    for (pattern, wanted) in case.patterns.iter().map(String::as_bytes).enumerate() {
        let (allowance, mut candidates) = (case.allowance(pattern), Vec::new());
        let drift = if matches!(case.distance, Distance::Edits(_)) { allowance } else { 0 };
        for start in (0..text.len()).filter(|&at| is_edge(at.wrapping_sub(1), at, wanted[0])) {
            let ends = start + wanted.len() - drift..=text.len().min(start + wanted.len() + drift);
            for end in ends.filter(|&end| is_edge(end, end - 1, wanted[wanted.len() - 1])) {
                let own = &text[start..end];
                let distance = match drift {
                    0 => Some(own.iter().zip(wanted).filter(|(a, b)| a != b).count()),
                    _ => (0..=drift).find(|&most| is_within(wanted, own, most)),
                };
                let fit = (own.len().abs_diff(wanted.len()), Reverse(own.len()));
                let distance = distance.filter(|&distance| distance <= allowance);
                candidates.extend(distance.map(|distance| (start, end, distance, fit)));
            }
        }
        for &(start, end, distance, fit) in &candidates {
            let is_hidden = candidates.iter().any(|other| {
                let shares_edge = other.0 == start || other.1 == end;
                let is_better =
                    other.2 < distance || other.2 == distance && shares_edge && other.3 < fit;
                drift > 0 && other.0 < end && start < other.1 && is_better
            });
            all.extend((!is_hidden).then_some(Match {
                pattern,
                start: start as u64,
                end: end as u64,
            }));
        }
    }
    all.sort_by_key(|found| (found.end, found.start, found.pattern));
    all
}
