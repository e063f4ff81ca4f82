//! The nondeterministic automaton of an expression.

use super::parse::{SyntaxError, Term, Tree, parse};
use super::symbol::Symbol;

/// A state of an [`Nfa`]. Its successors are places in [`Nfa::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// Reads this character and goes on to its successor.
    Literal(Symbol, usize),
    /// Reads any character and goes on to its successor.
    Any(usize),
    /// Goes on to both successors, reading nothing.
    Choice(usize, usize),
    /// The expression has matched.
    Accept,
}

impl Node {
    /// Where reading `symbol` leads. `None` stands for a character that the expression lacks.
    pub(super) fn read(self, symbol: Option<Symbol>) -> Option<usize> {
        match self {
            Self::Literal(expected, next) if symbol == Some(expected) => Some(next),
            Self::Any(next) => Some(next),
            _ => None,
        }
    }
}

/// An array of nodes with at most two successors each.
///
/// Each character, `?`, `|`, `*` and `+` makes one node, in the order they are written. The
/// accepting node follows them.
///
/// ```
/// use pmatch::regex::{Nfa, Node, Symbol};
///
/// let nfa = Nfa::new("a*")?;
/// assert_eq!(nfa.start(), 1);
/// assert_eq!(nfa.nodes(), [Node::Literal(Symbol::Char('a'), 1), Node::Choice(0, 2), Node::Accept]);
/// # Ok::<(), pmatch::regex::SyntaxError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nfa {
    nodes: Vec<Node>,
    start: usize,
    /// For a match anywhere: the expression's own start, which `start` leads to.
    pub(super) search_start: Option<usize>,
}

impl Nfa {
    /// The automaton of the texts that match `expression` as a whole.
    pub fn new(expression: impl AsRef<[u8]>) -> Result<Self, SyntaxError> {
        Ok(Self::link(&parse(expression.as_ref())?))
    }

    /// The automaton of the texts that hold a match of `expression` anywhere.
    ///
    /// Two more nodes put `?*` before the expression, and a run stops at the first match.
    pub fn anywhere(expression: impl AsRef<[u8]>) -> Result<Self, SyntaxError> {
        let Self { mut nodes, start, .. } = Self::new(expression)?;
        let (any, star) = (nodes.len(), nodes.len() + 1);
        nodes.extend([Node::Any(star), Node::Choice(any, start)]);
        Ok(Self { nodes, start: star, search_start: Some(start) })
    }

    /// All the nodes.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node where a run begins.
    pub fn start(&self) -> usize {
        self.start
    }

    /// Whether reaching the accepting node settles it, whatever text is left.
    pub(super) fn accepts_early(&self) -> bool {
        self.search_start.is_some()
    }

    /// Where `nodes` lead through choices alone, ascending and less the choices themselves.
    ///
    /// `reached` has a flag for each node, and all are false before and after.
    pub(super) fn closure(&self, mut nodes: Vec<usize>, reached: &mut [bool]) -> Vec<usize> {
        let mut is_new = |node: &usize| !std::mem::replace(&mut reached[*node], true);
        nodes.retain(&mut is_new);
        let mut done = 0;
        while let Some(&node) = nodes.get(done) {
            if let Node::Choice(first, second) = self.nodes[node] {
                nodes.extend([first, second].into_iter().filter(&mut is_new));
            }
            done += 1;
        }
        nodes.iter().for_each(|&node| reached[node] = false);
        nodes.retain(|&node| !matches!(self.nodes[node], Node::Choice(..)));
        nodes.sort_unstable();
        nodes
    }

    fn link(tree: &Tree) -> Self {
        // From the leaves up: the node where each term begins. An empty term has none.
        let mut first: Vec<Option<usize>> = Vec::with_capacity(tree.terms.len());
        for &term in &tree.terms {
            first.push(match term {
                Term::Empty => None,
                Term::Sequence(left, right) => first[left].or(first[right]),
                Term::Plus { node, body } => first[body].or(Some(node)),
                Term::Literal { node, .. }
                | Term::Any { node }
                | Term::Choice { node, .. }
                | Term::Star { node, .. } => Some(node),
            });
        }
        let enter = |term: usize, next| first[term].unwrap_or(next);

        // From the root down: the node that follows each term.
        let accept = tree.node_count;
        let mut nodes = vec![Node::Accept; accept + 1];
        let mut follower = vec![accept; tree.terms.len()];
        for (id, &term) in tree.terms.iter().enumerate().rev() {
            let next = follower[id];
            match term {
                Term::Empty => {}
                Term::Literal { node, symbol } => nodes[node] = Node::Literal(symbol, next),
                Term::Any { node } => nodes[node] = Node::Any(next),
                Term::Sequence(left, right) => {
                    (follower[left], follower[right]) = (enter(right, next), next);
                }
                Term::Choice { node, left, right } => {
                    (follower[left], follower[right]) = (next, next);
                    nodes[node] = Node::Choice(enter(left, next), enter(right, next));
                }
                Term::Star { node, body } | Term::Plus { node, body } => {
                    follower[body] = node;
                    nodes[node] = Node::Choice(enter(body, node), next);
                }
            }
        }
        Self { nodes, start: enter(tree.terms.len() - 1, accept), search_start: None }
    }
}
