//! What stands in the place of one match.

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::list::dictionary::Dictionary;

/// A token shows this much of its digest, in twice as many hex digits.
const TOKEN_BYTES: usize = 6;

/// All but the first keep the line ends of a match, so that line numbers hold.
pub enum Substitute<'a> {
    /// The list's own replacement, or this one if it has none.
    Listed(&'a [u8]),
    Text(&'a [u8]),
    /// One of these for each character.
    Mask(char),
    /// A prefix, and the start of the pattern's digest under a key.
    Token(&'a [u8], Box<Hmac<Sha256>>),
}

pub fn token_key(key: &[u8]) -> Box<Hmac<Sha256>> {
    Box::new(Hmac::new_from_slice(key).expect("HMAC takes a key of any length"))
}

impl Substitute<'_> {
    /// The replacement for `old`, a match of `pattern`. It is put together in `made` if need be.
    #[inline]
    pub(super) fn of<'a>(
        &'a self,
        dictionary: &'a Dictionary,
        pattern: usize,
        old: &[u8],
        made: &'a mut Vec<u8>,
    ) -> &'a [u8] {
        made.clear();
        match self {
            Self::Listed(shared) => return dictionary.replacement(pattern).unwrap_or(shared),
            Self::Mask(_) => {}
            Self::Text(text) => made.extend_from_slice(text),
            Self::Token(prefix, key) => {
                made.extend_from_slice(prefix);
                push_digest(dictionary.matcher.pattern(pattern), key, made);
            }
        }
        self.push_rest(old, made);
        made
    }

    /// The replacement for a later piece of a match.
    pub(super) fn of_rest<'a>(&self, old: &[u8], made: &'a mut Vec<u8>) -> &'a [u8] {
        made.clear();
        self.push_rest(old, made);
        made
    }

    /// Adds the part of a replacement that depends on the text.
    fn push_rest(&self, old: &[u8], made: &mut Vec<u8>) {
        match self {
            Self::Listed(_) => {}
            Self::Mask(mask) => push_masked(old, *mask, made),
            _ => made.extend(old.iter().filter(|byte| matches!(byte, b'\r' | b'\n'))),
        }
    }
}

/// A byte that is not UTF-8 counts as a character.
fn push_masked(old: &[u8], mask: char, out: &mut Vec<u8>) {
    for chunk in old.utf8_chunks() {
        for character in chunk.valid().chars() {
            push(if matches!(character, '\r' | '\n') { character } else { mask }, out);
        }
        chunk.invalid().iter().for_each(|_| push(mask, out));
    }
}

fn push_digest(pattern: &[u8], key: &Hmac<Sha256>, out: &mut Vec<u8>) {
    let digest = key.clone().chain_update(pattern).finalize().into_bytes();
    let digits = digest[..TOKEN_BYTES].iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
    out.extend(digits.map(|digit| b"0123456789abcdef"[usize::from(digit)]));
}

/// `new` in capitals if `old` has several and no small letter, or else with a first capital if
/// `old` has one.
pub(super) fn in_case_of<'a>(old: &[u8], new: &'a [u8], recased: &'a mut Vec<u8>) -> &'a [u8] {
    let has_case = |character: &char| character.is_uppercase() || character.is_lowercase();
    let mut letters = old.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(has_case);
    if !letters.next().is_some_and(char::is_uppercase) {
        return new;
    }
    let is_all = letters.next().is_some_and(char::is_uppercase) && letters.all(char::is_uppercase);
    let mut is_first = true;
    recased.clear();
    for chunk in new.utf8_chunks() {
        for character in chunk.valid().chars() {
            if is_all || is_first {
                character.to_uppercase().for_each(|capital| push(capital, recased));
            } else {
                push(character, recased);
            }
            is_first &= !character.is_alphanumeric();
        }
        recased.extend_from_slice(chunk.invalid());
    }
    recased
}

fn push(character: char, out: &mut Vec<u8>) {
    out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
}
