//! How far a match is from its pattern.

use super::bytes::Bytes;
use super::compiled::Matcher;
use super::stream::enough_memory;
use crate::Error;
use crate::text::Rewriter;

impl Matcher {
    /// The edits or mismatches between the pattern with this index and `matched`, which is the text
    /// of a match. It is `None` if they are more than that pattern is allowed, as for a match of the
    /// kind cover that spans several occurrences.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::builder().edits(1).build(["aspirin"])?;
    /// let text = "take one asprin";
    /// let found = matcher.find(text).unwrap();
    /// assert_eq!(matcher.distance(found.pattern, &text[found.range()]), Some(1));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `pattern` is not less than [`pattern_count`](Self::pattern_count).
    pub fn distance<Way>(
        &self,
        pattern: usize,
        matched: &(impl Bytes<Way> + ?Sized),
    ) -> Option<usize> {
        enough_memory(self.try_distance(pattern, matched.as_text()))
    }

    /// [`distance`](Self::distance), with an error in place of a panic if memory runs out.
    pub fn try_distance(&self, pattern: usize, matched: &[u8]) -> Result<Option<usize>, Error> {
        let (mut rewriter, mut rewritten) = (Rewriter::default(), matched);
        if let Some(rewriting) = &self.rewriting {
            let end = rewriter.push(rewriting, matched, true)?;
            rewritten = rewriter.window(0..end).chunk;
        }
        match &self.near {
            Some(near) => near.distance(pattern, rewritten),
            None => Ok((self.dictionary().pattern(pattern) == rewritten).then_some(0)),
        }
    }
}
