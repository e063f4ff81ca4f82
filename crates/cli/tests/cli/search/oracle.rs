//! What `pmatch search` should print, worked out the plainest way.

use std::cmp::Reverse;
use std::fmt::Write;

use serde_json::json;

/// The characters of the random texts. Two are cases of one letter, and differ in length.
pub const ALPHABET: [char; 8] = ['a', 'b', '\n', ' ', 'A', 'ⱥ', 'Ⱥ', '“'];

#[derive(Clone, Debug)]
pub struct Query {
    pub patterns: Vec<String>,
    pub kind: &'static str,
    pub ignore_case: bool,
    pub whole_words: bool,
}

#[derive(Clone, Copy)]
struct Found {
    pattern: usize,
    start: usize,
    end: usize,
}

impl Query {
    /// The output of a format flag for a file of this name.
    pub fn output(&self, format: &str, name: &str, text: &str) -> String {
        let is_replace = format == "--replace=<>";
        let kind = if is_replace && self.kind == "all" { "longest" } else { self.kind };
        let matches = self.matches(kind, text);
        let line_starts: Vec<_> =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let line_of = |found: &Found| line_starts.partition_point(|&start| start <= found.start);
        let mut out = String::new();
        match format {
            "--count" => writeln!(out, "{}", matches.len()).unwrap(),
            "--per-pattern" => {
                let count = |index| matches.iter().filter(|found| found.pattern == index).count();
                let mut rows: Vec<_> = (0..).map(count).zip(&self.patterns).collect();
                rows.sort_by_key(|&(count, _)| Reverse(count));
                for (count, pattern) in rows.into_iter().filter(|&(count, _)| count > 0) {
                    writeln!(out, "{count}\t{}", pattern.replace('\n', r"\n")).unwrap();
                }
            }
            "--lines" | "--lines -n" => {
                let mut numbers: Vec<_> = matches.iter().map(line_of).collect();
                numbers.dedup();
                for number in numbers {
                    if format.ends_with("-n") {
                        write!(out, "{number}:").unwrap();
                    }
                    let line = text[line_starts[number - 1]..].split('\n').next().unwrap();
                    writeln!(out, "{line}").unwrap();
                }
            }
            _ if is_replace => {
                let mut copied = 0;
                for found in matches {
                    write!(out, "{}<>", &text[copied..found.start]).unwrap();
                    copied = found.end;
                }
                out += &text[copied..];
            }
            _ => {
                for found @ Found { pattern, start, end } in matches {
                    let line = line_of(&found);
                    let (column, text) = (start - line_starts[line - 1] + 1, &text[start..end]);
                    if format == "--json" {
                        let place = format!(r#""line":{line},"column":{column},"start":{start}"#);
                        let rest =
                            format!(r#""end":{end},"pattern":{pattern},"text":{}"#, json!(text));
                        writeln!(out, r#"{{"file":"{name}",{place},{rest}}}"#).unwrap();
                    } else {
                        writeln!(out, "{line}:{column}:{}", text.replace('\n', r"\n")).unwrap();
                    }
                }
            }
        }
        out
    }

    fn matches(&self, kind: &str, text: &str) -> Vec<Found> {
        let mut all = Vec::new();
        // No pattern holds a dot, which is what large texts are padded with.
        for (start, _) in text.char_indices().filter(|&(_, character)| character != '.') {
            all.extend(self.patterns.iter().enumerate().filter_map(|(pattern, wanted)| {
                Some(Found { pattern, start, end: self.end_of_match(wanted, text, start)? })
            }));
        }
        all.sort_by_key(|found| (found.end, found.start, found.pattern));
        all.dedup_by_key(|found| (found.end, found.start));
        match kind {
            "all" => return all,
            "longest" => all.sort_by_key(|found| (found.start, Reverse(found.end))),
            _ => all.sort_by_key(|found| (found.start, found.pattern)),
        }
        let mut chosen = Vec::<Found>::new();
        for found in all {
            if chosen.last().is_none_or(|last| last.end <= found.start) {
                chosen.push(found);
            }
        }
        chosen
    }

    fn end_of_match(&self, pattern: &str, text: &str, start: usize) -> Option<usize> {
        let fold = |character| match character {
            'A' if self.ignore_case => 'a',
            'Ⱥ' if self.ignore_case => 'ⱥ',
            other => other,
        };
        let mut rest = text[start..].chars();
        if !pattern.chars().all(|wanted| rest.next().map(fold) == Some(fold(wanted))) {
            return None;
        }
        let end = text.len() - rest.as_str().len();
        let neighbours = [text[..start].chars().next_back(), rest.next()];
        let touches_a_word = neighbours.into_iter().flatten().any(char::is_alphabetic);
        (!(self.whole_words && touches_a_word)).then_some(end)
    }
}
