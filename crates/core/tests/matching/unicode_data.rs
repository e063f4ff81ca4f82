//! The options against Unicode's own files, as Debian's `unicode-data` installs them. Those may be
//! of an older version than the matcher's data, so only what they list is checked.

use std::collections::HashSet;
use std::path::Path;
use std::process::Command;

use pmatch::{Matcher, MatcherBuilder};

/// The fields of each line. Outside CI, a file that is missing has none.
fn records(name: &str) -> Vec<Vec<String>> {
    let path = Path::new("/usr/share/unicode").join(name);
    let reader = if name.ends_with(".bz2") { "bzcat" } else { "cat" };
    let Some(output) =
        Command::new(reader).arg(&path).output().ok().filter(|run| run.status.success())
    else {
        assert!(std::env::var_os("CI").is_none(), "cannot read {}", path.display());
        eprintln!("skipped: cannot read {}", path.display());
        return Vec::new();
    };
    let text = String::from_utf8(output.stdout).unwrap();
    let lines =
        text.lines().map(|line| line.split('#').next().unwrap()).filter(|line| line.contains(';'));
    lines.map(|line| line.split(';').map(|field| field.trim().to_owned()).collect()).collect()
}

fn char_of(code: &str) -> char {
    char::from_u32(u32::from_str_radix(code, 16).unwrap()).unwrap()
}

fn string(codes: &str) -> String {
    codes.split_whitespace().map(char_of).collect()
}

/// The characters that have one of `values` in a file of properties.
fn having(name: &str, values: &[&str]) -> HashSet<char> {
    let chars = |record: &Vec<String>| {
        let (first, last) = record[0].split_once("..").unwrap_or((&record[0], &record[0]));
        char_of(first)..=char_of(last)
    };
    records(name).iter().filter(|record| values.contains(&&*record[1])).flat_map(chars).collect()
}

/// Each text is equal to the first string of its pair, and to that of no pair with another one.
fn assert_classes(builder: MatcherBuilder, pairs: &[(String, String)]) {
    let matcher = builder.build(pairs.iter().map(|(class, _)| format!("\0{class}\0"))).unwrap();
    for (class, text) in pairs {
        let found = matcher.find(format!("\0{text}\0").as_bytes()).expect(text);
        assert_eq!(
            (&pairs[found.pattern].0, found.range()),
            (class, 0..text.len() + 2),
            "{text:?}"
        );
    }
}

#[test]
fn the_normalisation_tests() {
    let ignorable = having("DerivedCoreProperties.txt", &["Default_Ignorable_Code_Point"]);
    let mut pairs = Vec::new();
    for record in records("NormalizationTest.txt.bz2") {
        let class = string(&record[4]);
        if !class.chars().any(|char| ignorable.contains(&char)) {
            pairs.extend(record[..5].iter().map(|codes| (class.clone(), string(codes))));
        }
    }
    assert_classes(Matcher::builder().normalize(true), &pairs);
}

#[test]
fn simple_and_full_case_folding() {
    let foldings = records("CaseFolding.txt");
    let pairs = |statuses: &str| -> Vec<_> {
        let chosen = foldings.iter().filter(|record| statuses.contains(&record[1]));
        chosen.map(|record| (string(&record[2]), string(&record[0]))).collect()
    };
    let mut simple = pairs("CS");
    simple.retain(|(folded, char)| folded.is_ascii() == char.is_ascii());
    assert_classes(Matcher::builder().ignore_case(true), &simple);

    let full = Matcher::builder().ignore_case(true).normalize(true);
    for (folded, char) in pairs("CF") {
        let found = full.build([&folded]).unwrap().find(char.as_bytes());
        assert_eq!(found.map(|found| found.range()), Some(0..char.len()), "{char}");
    }
}

/// `NFKC_Casefold` is normalisation, folding and the dropping of ignorable characters at once.
#[test]
fn folding_and_normalising_together() {
    let mut pairs = Vec::new();
    for record in
        records("DerivedNormalizationProps.txt").iter().filter(|record| record[1] == "NFKC_CF")
    {
        let (first, last) = record[0].split_once("..").unwrap_or((&record[0], &record[0]));
        pairs
            .extend((char_of(first)..=char_of(last)).map(|char| (string(&record[2]), char.into())));
    }
    assert_classes(Matcher::builder().ignore_case(true).normalize(true), &pairs);
}

/// Exactly the characters of `expected` make `matcher` find something where `text` puts them.
fn assert_only(
    expected: &HashSet<char>,
    among: impl Iterator<Item = char>,
    matcher: &Matcher,
    text: fn(char) -> String,
) {
    for char in among.filter(|_| !expected.is_empty()) {
        assert_eq!(matcher.is_match(text(char).as_bytes()), expected.contains(&char), "{char:?}");
    }
}

#[test]
fn ignorable_characters_and_white_space() {
    let all = || ('\x01'..'\u{20000}').chain('\u{e0000}'..'\u{e2000}');
    let ignorable = having("DerivedCoreProperties.txt", &["Default_Ignorable_Code_Point"]);
    let matcher = Matcher::builder().normalize(true).build(["\0\0"]).unwrap();
    assert_only(&ignorable, all(), &matcher, |char| format!("\0{char}\0"));
    let matcher = Matcher::builder().loose_spaces(true).build(["\0 \0"]).unwrap();
    assert_only(&having("PropList.txt", &["White_Space"]), all(), &matcher, |char| {
        format!("\0{char}\0")
    });
}

#[test]
fn the_letters_of_unspaced_scripts() {
    let scripts = ["Han", "Hiragana", "Katakana", "Thai", "Lao", "Khmer", "Myanmar"];
    let shared = having("Scripts.txt", &["Common"]);
    let letters =
        having("extracted/DerivedGeneralCategory.txt", &["Lu", "Ll", "Lt", "Lm", "Lo", "Nd"]);
    let matcher = Matcher::builder().whole_words(true).unspaced(true).build(["tv"]).unwrap();
    let among = letters.difference(&shared).copied();
    assert_only(&having("Scripts.txt", &scripts), among, &matcher, |char| {
        format!("{char}tv{char}")
    });
}
