//! Builds the filter: cuts each pattern into tokens, and enters its keys.

use std::mem::MaybeUninit;

use super::edges::{Carry, EdgeRule, GROUP, IsLetter, MAX_TOKEN};
use super::index::{Hasher, Identity, Index, Key};
use super::tokens::{MAX_PATTERN, MAX_TOKENS, Tokens, groups_for};
use crate::buffer::Buffer;
use crate::cpu::Cpu;
use crate::dictionary::{Dictionary, Tag};
use crate::error::Error;
use crate::hash::{WORD, word_before};
use crate::simd::with_lanes;
use crate::{memory, padded};

/// Cycles for a byte of text, in ASCII and in other scripts, if each pattern is one word.
const COSTS: [f32; 2] = [0.8, 3.5];

/// What is added if patterns are phrases, whose last words are common in any text, and if they end
/// in punctuation, which makes many more places into ends.
const COST_OF_PHRASES: f32 = 6.0;
const COST_OF_PUNCTUATION: f32 = 2.0;

#[derive(Clone, Debug)]
pub(crate) struct WordFilter {
    pub(super) rule: EdgeRule,
    pub(super) hasher: Hasher,
    pub(super) index: Index,
    /// No pattern's last token is shorter, and no pattern is longer.
    pub(super) shortest_token: usize,
    pub(super) longest: usize,
    pub(super) cpu: Cpu,
}

/// The most time and memory that the filter may take. Past either, another engine is better.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// Cycles for a byte of text.
    pub cost: f32,
    pub bytes: usize,
}

impl WordFilter {
    /// `None` if it would pass the limits, or a pattern has too many tokens.
    pub fn new(
        dictionary: &Dictionary,
        is_letter: IsLetter,
        is_multi_byte: bool,
        limits: Limits,
        cpu: Cpu,
    ) -> Result<Option<Self>, Error> {
        let mut cost = COSTS[usize::from(is_multi_byte)];
        if cost > limits.cost || Index::bytes_for(dictionary.len()) > limits.bytes {
            return Ok(None);
        }
        let (rule, hasher) = (EdgeRule::new(dictionary, is_letter)?, Hasher::new(dictionary));
        let (mut patterns, mut endings) = (memory::with_capacity(dictionary.len())?, Vec::new());
        let (mut shortest_token, mut longest, mut phrases) = (MAX_TOKEN, 0, 0);
        let mut room = [MaybeUninit::uninit(); padded::room_for(MAX_PATTERN)];
        for (number, pattern) in dictionary.patterns().enumerate() {
            if pattern.len() > MAX_PATTERN {
                return Ok(None);
            }
            let mut place = MaybeUninit::uninit();
            let (rule, room, starts) =
                (&rule, &mut room, Buffer::<u64, { groups_for(MAX_PATTERN) }>::init(&mut place));
            // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
            let tokens = with_lanes!(cpu, |V| unsafe {
                let mut carry = Carry::default();
                for at in (0..pattern.len()).step_by(GROUP) {
                    starts.push_if((rule.mark::<V>(pattern, at, &mut carry).starts, true));
                }
                Tokens { copy: padded::copy::<V>(pattern, room, |byte| byte), starts }
            });
            let len = tokens.len_before(pattern.len());
            (shortest_token, longest) = (shortest_token.min(len), longest.max(pattern.len()));
            phrases += usize::from(len < pattern.len().min(MAX_TOKEN));

            let (token, first_ending) = (tokens.before(pattern.len(), len), endings.len());
            let (mut hash, mut start) =
                (hasher.extend(hasher.seed, token, len), pattern.len() - len);
            let mut identity = Identity::of_token(hash, token, len);
            let mut flag = hasher.of_ending(word_before(pattern, pattern.len()), len.min(WORD));
            while start > 0 {
                memory::push(&mut endings, Key { hash, flag, identity, tag: Tag::NONE })?;
                let len = tokens.len_before(start);
                (hash, start) = (hasher.extend(hash, tokens.before(start, len), len), start - len);
                (flag, identity) = (hash, Identity::of_hash(hash));
            }
            patterns.push(Key { hash, flag, identity, tag: Tag::new(number, pattern.len()) });
            if endings.len() - first_ending >= MAX_TOKENS
                || Index::bytes_for(dictionary.len() + endings.len()) > limits.bytes
            {
                return Ok(None);
            }
        }
        cost += COST_OF_PHRASES * phrases as f32 / dictionary.len() as f32;
        cost += if rule.ends_in_punctuation() { COST_OF_PUNCTUATION } else { 0.0 };
        if cost > limits.cost {
            return Ok(None);
        }
        let mut index = Index::new(patterns.len() + endings.len())?;
        index.insert_all(dictionary, &patterns);
        index.insert_all(dictionary, &endings);
        Ok(Some(Self { rule, hasher, index, shortest_token, longest, cpu }))
    }

    pub fn heap_bytes(&self) -> usize {
        self.rule.heap_bytes() + self.index.heap_bytes()
    }
}
