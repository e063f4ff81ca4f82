//! Passing over text where no match can begin or end, faster than the automaton would read it.

use super::nfa::{Nfa, Node};
use super::symbol::Symbol;

/// The first two bytes that a match can have.
///
/// Each way to begin owns a bit, which it sets for its first byte and for its possible second
/// ones. More than eight ways share bits, which only means that less is skipped.
#[derive(Clone, Debug)]
pub(super) struct Openings {
    first: [u8; 256],
    second: [u8; 256],
}

impl Openings {
    /// `None` unless every match begins with a valid character that the expression names.
    pub fn new(nfa: &Nfa, reached: &mut [bool]) -> Option<Self> {
        /// Each way costs a pass over the nodes, and with more of them little would be skipped.
        const MOST_WAYS: usize = 32;

        let ways = nfa.closure(vec![nfa.search_start?], reached);
        if ways.len() > MOST_WAYS {
            return None;
        }
        let mut openings = Self { first: [0; 256], second: [0; 256] };
        for (way, node) in ways.into_iter().enumerate() {
            let Node::Literal(Symbol::Char(character), next) = nfa.nodes()[node] else {
                return None;
            };
            let bit = 1 << (way % 8);
            openings.first[byte_of(character, 0)] |= bit;
            if !character.is_ascii() {
                openings.second[byte_of(character, 1)] |= bit;
                continue;
            }
            for follower in nfa.closure(vec![next], reached) {
                match nfa.nodes()[follower] {
                    Node::Literal(Symbol::Char(it), _) => openings.second[byte_of(it, 0)] |= bit,
                    _ => openings.second.iter_mut().for_each(|bits| *bits |= bit),
                }
            }
        }
        Some(openings)
    }

    /// `text` from the first place where a match could begin, or else its last byte.
    #[inline]
    pub fn skip<'t>(&self, mut text: &'t [u8]) -> &'t [u8] {
        let ways =
            |pair: &[u8]| self.first[usize::from(pair[0])] & self.second[usize::from(pair[1])];
        // Eight places to a branch, while there are as many.
        while let Some(block) = text.first_chunk::<9>()
            && block.windows(2).fold(0, |any, pair| any | ways(pair)) == 0
        {
            text = &text[8..];
        }
        let place = text.windows(2).position(|pair| ways(pair) != 0);
        &text[place.unwrap_or(text.len().saturating_sub(1))..]
    }
}

/// The last bytes that a text can have if it matches as a whole.
#[derive(Clone, Debug)]
pub(super) struct Endings([bool; 256]);

impl Endings {
    pub fn new(nfa: &Nfa) -> Self {
        let nodes = nfa.nodes();
        let mut choices_of = vec![Vec::new(); nodes.len()];
        for (choice, node) in nodes.iter().enumerate() {
            if let Node::Choice(first, second) = *node {
                choices_of[first].push(choice);
                choices_of[second].push(choice);
            }
        }
        // Backwards from the accepting node: those that reach it without reading.
        let mut can_stop = vec![false; nodes.len()];
        let mut stack: Vec<usize> =
            nodes.iter().position(|&node| node == Node::Accept).into_iter().collect();
        while let Some(node) = stack.pop() {
            can_stop[node] = true;
            stack.append(&mut choices_of[node]);
        }

        let mut endings = [nfa.accepts_early(); 256];
        for &node in nodes {
            match node {
                Node::Any(next) if can_stop[next] => return Self([true; 256]),
                Node::Literal(symbol, next) if can_stop[next] => match symbol {
                    Symbol::Char(it) => endings[byte_of(it, it.len_utf8() - 1)] = true,
                    Symbol::Invalid(byte) => endings[usize::from(byte)] = true,
                },
                _ => {}
            }
        }
        Self(endings)
    }

    #[inline]
    pub fn rule_out(&self, text: &[u8]) -> bool {
        text.last().is_some_and(|&last| !self.0[usize::from(last)])
    }
}

fn byte_of(character: char, index: usize) -> usize {
    usize::from(character.encode_utf8(&mut [0; 4]).as_bytes()[index])
}
