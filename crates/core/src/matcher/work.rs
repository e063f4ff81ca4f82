//! Counts the steps of a search in tests, which can then show with no clock that it is linear.

#[cfg(test)]
thread_local!(static STEPS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

/// A step is an occurrence that is looked at, a byte that is walked, or a state that is made.
#[inline(always)]
pub(super) fn count_steps(_steps: usize) {
    #[cfg(test)]
    STEPS.set(STEPS.get() + _steps);
}

#[cfg(test)]
mod tests {
    use crate::{Engine, MatchKind, Matcher};

    /// The occurrences grow with the depth, to a hundred million.
    #[test]
    fn work_does_not_depend_on_the_depth() {
        // The engine for words would not see the occurrences at all.
        let words = Matcher::builder().whole_words(true).engine(Engine::Dfa);
        let longest = words.kind(MatchKind::LeftmostLongest).normalize(true).loose_spaces(true);
        let cover = Matcher::builder().kind(MatchKind::Cover);
        for depth in [100, 1000] {
            for (builder, step, unit, count) in [
                (words, "a", "a", 0),
                (longest, " a", "a ", 100_000 / depth as u64),
                (cover, "a", "a", 1),
            ] {
                let patterns = (0..depth).map(|len| format!("a{}", step.repeat(len)));
                let (matcher, text) = (builder.build(patterns).unwrap(), unit.repeat(100_000));
                super::STEPS.set(0);
                assert_eq!(matcher.count(&text), count);
                let steps = super::STEPS.get();
                let linear = text.len() / 2..4 * text.len();
                assert!(linear.contains(&steps), "{steps} steps at depth {depth}, {builder:?}");
            }
        }
    }

    #[test]
    fn nor_on_that_of_the_exceptions() {
        for depth in [100, 1000] {
            let ladder = || (1..=depth).map(|len| "a".repeat(len));
            let matcher = Matcher::builder().build_except(ladder(), ladder()).unwrap();
            super::STEPS.set(0);
            assert_eq!(matcher.count(&"a".repeat(100_000)), 0);
            let steps = super::STEPS.get();
            assert!((100_000..800_000).contains(&steps), "{steps} steps at depth {depth}");
        }
    }
}
