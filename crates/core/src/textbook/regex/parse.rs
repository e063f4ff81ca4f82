//! From an expression to its syntax tree. Open groups wait on a stack of our own.

use std::{fmt, mem};

use super::symbol::Symbol;

/// The most bytes that an expression may have.
pub const MAX_EXPRESSION_LEN: usize = 120_000;

/// Why an expression was refused, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// What is wrong.
    pub kind: SyntaxErrorKind,
    /// The offset of the byte at fault.
    pub offset: usize,
}

/// What can be wrong with an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxErrorKind {
    /// A `(` has no `)`.
    UnclosedGroup,
    /// A `)` has no `(`.
    UnopenedGroup,
    /// A `*` or `+` starts the expression, a group or a branch.
    NothingToRepeat,
    /// The expression ends with a lone backslash.
    TrailingBackslash,
    /// The expression is longer than [`MAX_EXPRESSION_LEN`].
    TooLong,
}

impl fmt::Display for SyntaxErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnclosedGroup => f.write_str("this ( is never closed"),
            Self::UnopenedGroup => f.write_str("this ) closes no group"),
            Self::NothingToRepeat => f.write_str("there is nothing to repeat"),
            Self::TrailingBackslash => f.write_str("a character must follow the backslash"),
            Self::TooLong => write!(f, "the expression is longer than {MAX_EXPRESSION_LEN} bytes"),
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at byte {}: {}", self.offset, self.kind)
    }
}

impl std::error::Error for SyntaxError {}

/// A place in [`Tree::terms`].
pub(super) type TermId = usize;

/// Part of an expression. `node` counts the characters and operators written before its own.
#[derive(Clone, Copy, Debug)]
pub(super) enum Term {
    Empty,
    Literal { node: usize, symbol: Symbol },
    Any { node: usize },
    Sequence(TermId, TermId),
    Choice { node: usize, left: TermId, right: TermId },
    Star { node: usize, body: TermId },
    Plus { node: usize, body: TermId },
}

/// A syntax tree, children before their parents. The last term is the whole expression.
#[derive(Debug, Default)]
pub(super) struct Tree {
    pub terms: Vec<Term>,
    pub node_count: usize,
}

/// What has been read of a group, or of the expression itself.
#[derive(Default)]
struct Group {
    /// The branches before the latest `|`, and the node of that `|`.
    branches: Option<(TermId, usize)>,
    /// The current branch, less `last`.
    sequence: Option<TermId>,
    /// What a `*` or `+` would repeat.
    last: Option<TermId>,
}

pub(super) fn parse(expression: &[u8]) -> Result<Tree, SyntaxError> {
    use SyntaxErrorKind::*;

    if expression.len() > MAX_EXPRESSION_LEN {
        return Err(SyntaxError { kind: TooLong, offset: MAX_EXPRESSION_LEN });
    }
    let mut tree = Tree::default();
    let mut group = Group::default();
    let mut enclosing = Vec::new();
    let mut offset = 0;
    while let Some((symbol, mut len)) = Symbol::first(&expression[offset..]) {
        let error = |kind| SyntaxError { kind, offset };
        match symbol {
            Symbol::Char('(') => enclosing.push((mem::take(&mut group), offset)),
            Symbol::Char(')') => {
                let (outer, _) = enclosing.pop().ok_or(error(UnopenedGroup))?;
                let inner = tree.close(mem::replace(&mut group, outer));
                tree.append(&mut group, inner);
            }
            Symbol::Char('|') => {
                let left = tree.close(mem::take(&mut group));
                group.branches = Some((left, tree.new_node()));
            }
            Symbol::Char(operator @ ('*' | '+')) => {
                let body = group.last.ok_or(error(NothingToRepeat))?;
                let node = tree.new_node();
                group.last = Some(tree.push(match operator {
                    '*' => Term::Star { node, body },
                    _ => Term::Plus { node, body },
                }));
            }
            _ => {
                let node = tree.new_node();
                let term = tree.push(match symbol {
                    Symbol::Char('?') => Term::Any { node },
                    Symbol::Char('\\') => {
                        let escaped = Symbol::first(&expression[offset + 1..]);
                        let (symbol, escaped_len) = escaped.ok_or(error(TrailingBackslash))?;
                        len += escaped_len;
                        Term::Literal { node, symbol }
                    }
                    _ => Term::Literal { node, symbol },
                });
                tree.append(&mut group, term);
            }
        }
        offset += len;
    }
    if let Some((_, offset)) = enclosing.pop() {
        return Err(SyntaxError { kind: UnclosedGroup, offset });
    }
    tree.close(group);
    Ok(tree)
}

impl Tree {
    fn new_node(&mut self) -> usize {
        self.node_count += 1;
        self.node_count - 1
    }

    fn push(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn join(&mut self, first: Option<TermId>, second: Option<TermId>) -> Option<TermId> {
        match (first, second) {
            (Some(first), Some(second)) => Some(self.push(Term::Sequence(first, second))),
            _ => first.or(second),
        }
    }

    fn append(&mut self, group: &mut Group, term: TermId) {
        group.sequence = self.join(group.sequence, group.last.replace(term));
    }

    /// The term for all of `group`.
    fn close(&mut self, group: Group) -> TermId {
        let right = self.join(group.sequence, group.last).unwrap_or_else(|| self.push(Term::Empty));
        match group.branches {
            Some((left, node)) => self.push(Term::Choice { node, left, right }),
            None => right,
        }
    }
}
