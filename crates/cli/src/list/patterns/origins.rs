//! The file and line that each pattern came from, for messages.

/// Where patterns were written. A plain list takes one entry, however long it is.
#[derive(Default)]
pub struct Origins {
    /// The index of each source's first pattern, and its name if it is a file.
    sources: Vec<(usize, Option<String>)>,
    /// A pattern's index and line. Those after it follow line by line, up to the next entry.
    runs: Vec<(usize, usize)>,
}

impl Origins {
    /// The patterns from `index` on come from this file, or else from the command line.
    pub(super) fn start_source(&mut self, index: usize, file: Option<&str>) {
        self.sources.push((index, file.map(str::to_owned)));
    }

    /// Notes the line of the newest pattern.
    #[inline]
    pub(super) fn note(&mut self, index: usize, line: usize) {
        if self.runs.last().is_none_or(|&(first, start)| start + (index - first) != line) {
            self.runs.push((index, line));
        }
    }

    pub(super) fn line(&self, index: usize) -> usize {
        let runs = &self.runs[..self.runs.partition_point(|&(first, _)| first <= index)];
        runs.last().map_or(0, |(first, line)| line + (index - first))
    }

    /// `FILE: line N`, unless the pattern was typed or compiled.
    pub fn place(&self, index: usize) -> Option<String> {
        let (_, file) = self.sources.iter().rfind(|(first, _)| *first <= index)?;
        Some(format!("{}: line {}", file.as_ref()?, self.line(index)))
    }
}
