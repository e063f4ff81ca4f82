//! The options for real text: vector code in chunks against portable code on the whole text.
#![no_main]

use std::ops::ControlFlow;

use arbitrary::Arbitrary;
use pmatch::{InstructionSet, Match, MatchKind, Matcher};

/// What the options treat specially, and runs that fill most of a block.
const PIECES: [&str; 24] = [
    " ",
    "\n",
    "\u{A0}",
    "-",
    ".",
    "a",
    "E",
    "é",
    "e\u{301}",
    "\u{323}",
    "ß",
    "İ",
    "Ⱥ",
    "ﬃ",
    "Й",
    "й",
    "\u{AD}",
    "\u{200B}",
    "绿",
    "Ａ",
    "한",
    "𐐀",
    "                    ",
    "The quick brown fox jumps over",
];

#[derive(Arbitrary, Debug)]
struct Input<'a> {
    flags: [bool; 8],
    kind: u8,
    chunk_len: u8,
    /// Each is a stretch of `text`.
    patterns: [(u8, u8); 4],
    /// Most bytes stand for a piece, and the rest for themselves.
    text: &'a [u8],
}

fn spelled(codes: &[u8]) -> Vec<u8> {
    let spell = |code| match code {
        &(0..128) => PIECES[usize::from(*code) % PIECES.len()].as_bytes(),
        _ => std::slice::from_ref(code),
    };
    codes.iter().flat_map(spell).copied().collect()
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let Input { flags, text, .. } = input;
    let kinds = [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst];
    let builder = Matcher::builder()
        .kind(kinds[usize::from(input.kind) % kinds.len()])
        .ignore_case(flags[0])
        .normalize(flags[1])
        .ignore_accents(flags[2])
        .loose_spaces(flags[3])
        .ignore_chars(if flags[4] { "-\nи\u{306}й" } else { "" })
        .whole_words(flags[5])
        .joiners(if flags[6] { ".-" } else { "" })
        .unspaced(flags[7]);
    let stretch = |(start, len): (u8, u8)| {
        let rest = &text[usize::from(start) % (text.len() + 1)..];
        spelled(&rest[..rest.len().min(1 + usize::from(len % 6))])
    };
    let plain = builder.instruction_set(InstructionSet::Portable);
    let mut patterns = Vec::from(input.patterns.map(stretch));
    patterns.retain(|pattern| plain.build([pattern]).is_ok());

    let text = spelled(text);
    let expected: Vec<Match> = plain.build(&patterns).unwrap().find_iter(&text).collect();
    assert!(expected.iter().all(|found| text.get(found.range()).is_some()));
    for &set in InstructionSet::ALL.iter().filter(|set| set.is_available()) {
        let matcher = builder.instruction_set(set).build(&patterns).unwrap();
        let (mut stream, mut found) = (matcher.stream(), Vec::new());
        let mut keep = |next| {
            found.push(next);
            ControlFlow::Continue(())
        };
        // Each chunk is a block of its own, so that the sanitizer sees a read outside it.
        for chunk in
            text.chunks(1 + usize::from(input.chunk_len).pow(2) / 16).map(Box::<[u8]>::from)
        {
            _ = stream.feed(&chunk, &mut keep).unwrap();
        }
        _ = stream.finish(&mut keep).unwrap();
        assert_eq!(found, expected, "{set}");
    }
});
