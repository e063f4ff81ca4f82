//! Letters as bases: their one spelling, their complements and their ambiguity codes.

use std::borrow::Cow;

/// Each code and the bases that it stands for. The complement of a code is at the mirrored place.
const CODES: [(u8, &[u8]); 12] = [
    (b'A', b"A"),
    (b'C', b"C"),
    (b'R', b"AG"),
    (b'K', b"GT"),
    (b'B', b"CGT"),
    (b'D', b"AGT"),
    (b'H', b"ACT"),
    (b'V', b"ACG"),
    (b'M', b"AC"),
    (b'Y', b"CT"),
    (b'G', b"G"),
    (b'T', b"T"),
];
const OWN_COMPLEMENTS: [(u8, &[u8]); 3] = [(b'S', b"CG"), (b'W', b"AT"), (b'N', b"ACGT")];

/// In capitals, and with T for U.
pub fn canonical(bases: &[u8]) -> Cow<'_, [u8]> {
    let spell = |byte: &u8| match byte.to_ascii_uppercase() {
        b'U' => b'T',
        capital => capital,
    };
    // No early exit, so that it runs on vectors.
    match bases.iter().fold(true, |all, byte| all & (spell(byte) == *byte)) {
        true => Cow::Borrowed(bases),
        false => bases.iter().map(spell).collect(),
    }
}

/// The bases that a canonical code stands for.
pub fn meanings(code: u8) -> Option<&'static [u8]> {
    CODES.iter().chain(&OWN_COMPLEMENTS).find(|it| it.0 == code).map(|it| it.1)
}

/// Of canonical codes.
pub fn reverse_complement(codes: &[u8]) -> Vec<u8> {
    let complement = |&code: &u8| {
        CODES.iter().zip(CODES.iter().rev()).find(|it| it.0.0 == code).map_or(code, |it| it.1.0)
    };
    codes.iter().rev().map(complement).collect()
}

/// How many sequences canonical codes stand for.
pub fn combinations(codes: &[u8]) -> usize {
    codes.iter().filter_map(|&code| meanings(code)).map(<[u8]>::len).fold(1, usize::saturating_mul)
}

/// One of those sequences, by its number.
pub fn combination(codes: &[u8], mut number: usize) -> Vec<u8> {
    let choose = |&code: &u8| {
        let Some(bases) = meanings(code) else { return code };
        let base = bases[number % bases.len()];
        number /= bases.len();
        base
    };
    codes.iter().map(choose).collect()
}
