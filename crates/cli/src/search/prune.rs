//! A smaller dictionary that selects the same lines.
//!
//! A line that holds `cathedral` holds `cat`, so `--lines` needs only the second. Dictionaries of
//! words shrink a great deal this way, and building the matcher is most of their cost.

use pmatch::{Error, MatcherBuilder};

/// Fewer patterns than this build in no time.
const FEW: usize = 256;
/// The shortest one in this many patterns are looked for in the others. That bounds the time lost
/// on a dictionary that does not shrink.
const SHARE: usize = 16;

/// Drops patterns that contain one of the shortest. `builder` must not ask for whole words.
pub fn essential(patterns: Vec<&[u8]>, builder: MatcherBuilder) -> Result<Vec<&[u8]>, Error> {
    if patterns.len() < FEW {
        return Ok(patterns);
    }
    let limit = short_limit(&patterns);
    let short: Vec<_> = patterns.iter().copied().filter(|pattern| pattern.len() < limit).collect();
    if short.is_empty() {
        return Ok(patterns);
    }
    let short = essential(short, builder)?;
    let matcher = builder.build(&short)?;
    let mut kept = patterns;
    kept.retain(|pattern| pattern.len() >= limit && !matcher.is_match(pattern));
    kept.extend(short);
    Ok(kept)
}

/// The greatest length that at most one in `SHARE` patterns fall short of.
fn short_limit(patterns: &[&[u8]]) -> usize {
    let mut with_length = [0; 256];
    for pattern in patterns {
        with_length[pattern.len().min(with_length.len() - 1)] += 1;
    }
    let mut shorter = 0;
    let fits = |count: &&usize| {
        shorter += **count;
        shorter <= patterns.len() / SHARE
    };
    with_length.iter().take_while(fits).count()
}
