//! A smaller dictionary that selects the same lines.
//!
//! A line that holds `cathedral` holds `cat`, so only the second is needed. Dictionaries of words
//! shrink a great deal this way, and building the matcher is most of their cost.

use pmatch::{Error, MatcherBuilder};

/// Fewer patterns than this build in no time.
const FEW: usize = 256;
/// The shortest one in this many patterns are looked for in the others. That bounds the time lost
/// on a dictionary that does not shrink.
const SHARE: usize = 16;
/// Longer patterns are seldom part of others.
const SHORT_BYTES: usize = 6;

/// The patterns without those that contain one of the shortest, if that makes them much fewer.
/// `builder` must not ask for whole words.
pub fn essential<'a>(
    patterns: impl ExactSizeIterator<Item = &'a [u8]> + Clone,
    builder: MatcherBuilder,
) -> Result<Option<Vec<&'a [u8]>>, Error> {
    if patterns.len() < FEW {
        return Ok(None);
    }
    let limit = short_limit(patterns.clone());
    if limit == 0 {
        return Ok(None);
    }
    let short: Vec<_> = patterns.clone().filter(|pattern| pattern.len() <= limit).collect();
    let mut kept = essential(short.iter().copied(), builder)?.unwrap_or(short);
    let matcher = builder.build(&kept)?;
    let is_needed = |pattern: &&[u8]| pattern.len() > limit && !matcher.is_match(pattern);
    if patterns.clone().step_by(patterns.len() / FEW).filter(is_needed).count() > FEW * 3 / 4 {
        return Ok(None);
    }
    kept.extend(patterns.filter(is_needed));
    Ok(Some(kept))
}

/// The greatest length that some patterns have and at most one in `SHARE` stay within, or 0.
fn short_limit<'a>(patterns: impl ExactSizeIterator<Item = &'a [u8]>) -> usize {
    let most = patterns.len() / SHARE;
    let mut with_length = [0; SHORT_BYTES + 1];
    for pattern in patterns.filter(|pattern| pattern.len() <= SHORT_BYTES) {
        with_length[pattern.len()] += 1;
    }
    let is_fit = |&limit: &usize| {
        with_length[limit] > 0 && with_length[..=limit].iter().sum::<usize>() <= most
    };
    (1..=SHORT_BYTES).rfind(is_fit).unwrap_or(0)
}
