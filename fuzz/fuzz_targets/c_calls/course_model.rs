//! The course's automaton, straight from the definitions. A state is its id.

pub struct Model {
    /// The path from the root to each state.
    pub labels: Vec<Vec<u8>>,
    /// Each state's edges in the order they were made, those of `pm_goto_set` included.
    pub edges: Vec<Vec<(u8, usize)>>,
    pub has_extra_edges: bool,
    /// Whether failure links and outputs are up to date.
    pub linked: bool,
    patterns: Vec<Vec<u8>>,
}

impl Model {
    pub fn new() -> Self {
        let (labels, edges) = (vec![Vec::new()], vec![Vec::new()]);
        Self { labels, edges, has_extra_edges: false, linked: false, patterns: Vec::new() }
    }

    pub fn add(&mut self, pattern: &[u8]) {
        let mut state = 0;
        for (depth, &symbol) in pattern.iter().enumerate() {
            state = self.goto(state, symbol).unwrap_or_else(|| {
                self.edges[state].push((symbol, self.labels.len()));
                self.edges.push(Vec::new());
                self.labels.push(pattern[..=depth].to_vec());
                self.labels.len() - 1
            });
        }
        if !self.patterns.iter().any(|known| known == pattern) {
            self.patterns.push(pattern.to_vec());
            self.linked = false;
        }
    }

    pub fn goto(&self, state: usize, symbol: u8) -> Option<usize> {
        self.edges[state].iter().find(|edge| edge.0 == symbol).map(|edge| edge.1)
    }

    /// The state of the longest proper suffix that has one.
    pub fn fail(&self, state: usize) -> Option<usize> {
        let label = &self.labels[state];
        (1..=label.len())
            .find_map(|cut| self.labels.iter().position(|other| *other == label[cut..]))
    }

    /// The patterns that end at `state`, longest first.
    pub fn outputs(&self, state: usize) -> Vec<&[u8]> {
        let label = &self.labels[state];
        let suffixes = (0..label.len()).map(|cut| &label[cut..]);
        suffixes.filter(|suffix| self.patterns.iter().any(|pattern| pattern == suffix)).collect()
    }

    /// Each match as its pattern, its last byte and the state reached there.
    pub fn search(&self, mut state: usize, text: &[u8]) -> Vec<(&[u8], usize, usize)> {
        let mut found = Vec::new();
        for (at, &symbol) in text.iter().enumerate() {
            let mut tried = std::iter::successors(Some(state), |&state| self.fail(state));
            state = tried.find_map(|state| self.goto(state, symbol)).unwrap_or(0);
            found.extend(self.outputs(state).into_iter().map(|pattern| (pattern, at, state)));
        }
        found
    }
}
