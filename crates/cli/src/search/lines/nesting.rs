//! A second matcher, for lines in which patterns such as `a`, `aa`, `aaa` occur inside each other.
//!
//! There each byte ends a great many occurrences. A search by lines needs less than all of them.

use pmatch::{Error, MatchKind, Matcher, Options};

use crate::list::dictionary::{Dictionary, is_literal};

/// A matcher with few matches for each byte, if there is one that can stand in for the
/// dictionary's. Its matches cover a whole line when those do or, without `whole_lines`, cover the
/// same bytes.
pub fn sparse_matcher(
    dictionary: &Dictionary,
    whole_lines: bool,
) -> Result<Option<Matcher>, Error> {
    let (matcher, options) = (&dictionary.matcher, dictionary.matcher.options());
    let patterns = (0..matcher.pattern_count()).map(|index| matcher.pattern(index));
    if whole_lines && !options.is_near() {
        let builder = options.builder().kind(MatchKind::LeftmostLongest);
        return builder.build_except(patterns, matcher.exceptions()).map(Some);
    }
    // Otherwise a part of a match need not be a match of that part of its pattern.
    if !is_literal(options) || dictionary.has_exceptions() {
        return Ok(None);
    }
    options.builder().kind(MatchKind::All).build(uncovered(patterns.collect(), options)).map(Some)
}

/// The patterns without those that two shorter ones cover, from the front and from the back.
fn uncovered<'a>(mut patterns: Vec<&'a [u8]>, options: Options) -> Vec<&'a [u8]> {
    patterns.sort_unstable();
    patterns.dedup();
    let may_adjoin =
        |byte| !options.whole_words || (byte == b' ' && !options.joiners.contains(' '));
    let fronts = longest_prefixes(&patterns, may_adjoin);
    let reversed: Vec<Vec<_>> =
        patterns.iter().map(|it| it.iter().rev().copied().collect()).collect();
    let backs = longest_prefixes(&reversed, may_adjoin);
    let covered = fronts.into_iter().zip(backs).map(|(front, back)| front + back);
    patterns.into_iter().zip(covered).filter(|(it, len)| *len < it.len()).map(|it| it.0).collect()
}

/// For each of these distinct strings, the length of the longest other that it starts with. That is
/// 0 if there is none, or if `may_follow` refuses the byte after it.
fn longest_prefixes(strings: &[impl AsRef<[u8]>], may_follow: impl Fn(u8) -> bool) -> Vec<usize> {
    let mut sorted: Vec<_> = strings.iter().map(AsRef::as_ref).zip(0..).collect();
    sorted.sort_unstable();
    let (mut lengths, mut prefixes) = (vec![0; strings.len()], Vec::<&[u8]>::new());
    for (string, index) in sorted {
        while prefixes.pop_if(|prefix| !string.starts_with(prefix)).is_some() {}
        let len = prefixes.last().map(|prefix| prefix.len());
        lengths[index] = len.filter(|&len| may_follow(string[len])).unwrap_or(0);
        prefixes.push(string);
    }
    lengths
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn covered_bytes(options: Options, patterns: &[&[u8]], text: &str) -> Vec<bool> {
        let mut covered = vec![false; text.len()];
        let matcher = options.builder().build(patterns).unwrap();
        matcher.find_iter(text.as_bytes()).for_each(|found| covered[found.range()].fill(true));
        covered
    }

    #[test]
    fn the_uncovered_patterns_cover_the_same_bytes() {
        let config = ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        };
        for flags in [(false, false, ""), (true, false, ""), (false, true, ""), (false, true, " ")]
        {
            let mut options = Options::default();
            (options.ignore_case, options.whole_words, options.joiners) = flags;
            proptest!(config.clone(), |(patterns in vec("[aé ]{1,5}", 1..40), text in "[aaéÉ ]{60}")| {
                let all: Vec<_> = patterns.iter().map(String::as_bytes).collect();
                let expected = covered_bytes(options, &all, &text);
                assert_eq!(covered_bytes(options, &uncovered(all, options), &text), expected);
            });
        }
    }
}
