//! The test for a whole word, which the peers leave to their caller.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::search::Hit;

const LONGEST_CHARACTER: usize = 4;
const WORD_CHARACTER: &str = r"[\p{L}\p{Nd}\p{Mn}\p{Mc}]";

static IS_ASCII_WORD_BYTE: [bool; 128] = {
    let (mut table, mut byte) = ([false; 128], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[inline(always)]
pub fn is_whole_word(text: &[u8], hit: Hit) -> bool {
    let (before, after) = (&text[..hit.start], &text[hit.end..]);
    let in_ascii = |&byte: &u8| IS_ASCII_WORD_BYTE.get(usize::from(byte)).copied();
    !before.last().is_some_and(|byte| in_ascii(byte).unwrap_or_else(|| ends_in_word(before)))
        && !after.first().is_some_and(|byte| in_ascii(byte).unwrap_or_else(|| starts_word(after)))
}

#[cold]
fn ends_in_word(text: &[u8]) -> bool {
    static AT_END: LazyLock<Regex> = LazyLock::new(|| compile(&format!("{WORD_CHARACTER}$")));
    AT_END.is_match(&text[text.len().saturating_sub(LONGEST_CHARACTER)..])
}

#[cold]
fn starts_word(text: &[u8]) -> bool {
    static AT_START: LazyLock<Regex> = LazyLock::new(|| compile(&format!("^{WORD_CHARACTER}")));
    AT_START.is_match(text)
}

fn compile(expression: &str) -> Regex {
    Regex::new(expression).expect("the expression is well formed")
}
