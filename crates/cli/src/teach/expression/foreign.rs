//! What the usual syntax gives a meaning that the lecture dialect does not, and what to write.
//!
//! `a?` is left alone: nothing tells an optional `a` from the dialect's own "any character".

use std::ops::RangeInclusive;

use crate::app::output::escape_controls;

const DIGITS: &str = "(0|1|2|3|4|5|6|7|8|9)";
/// What the dialect needs a backslash before, or warns of.
const SPECIAL: &str = r"()|*+?\.^$[{";
/// The letters and digits that mean something after a backslash in Perl's syntax.
const ESCAPES: &[u8] = b"dDwWsSbBAzZnrtfvxupP123456789";
const GROUP_OPENINGS: [&str; 10] =
    ["(?:", "(?=", "(?!", "(?<", "(?P<", "(?i)", "(?i:", "(?m)", "(?s)", "(?x)"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Construct<'e> {
    Dot,
    /// `^` or `$`.
    Anchor(char),
    /// What stands between `[` and `]`.
    Class(&'e [u8]),
    /// What stands between `{` and `}`.
    Count(&'e str),
    /// The letter or digit after a backslash.
    Escape(char),
    /// One of [`GROUP_OPENINGS`].
    Group(&'static str),
}

/// The constructs of `expression` with their offsets, in linear time.
pub fn find(expression: &[u8]) -> Vec<(usize, Construct<'_>)> {
    let mut found = Vec::new();
    // If one class is never closed, no later one is.
    let mut classes_close = true;
    let mut at = 0;
    while at < expression.len() {
        let rest = &expression[at..];
        let (construct, len) = match *rest {
            [b'\\', next, ..] => {
                (ESCAPES.contains(&next).then_some(Construct::Escape(next.into())), 2)
            }
            [b'.', ..] => (Some(Construct::Dot), 1),
            [anchor @ (b'^' | b'$'), ..] => (Some(Construct::Anchor(anchor.into())), 1),
            [b'[', ..] if classes_close => {
                let inside = class(&rest[1..]);
                classes_close = inside.is_some();
                (inside.map(Construct::Class), inside.map_or(1, |inside| inside.len() + 2))
            }
            [b'{', ..] => (count(&rest[1..]).map(Construct::Count), 1),
            _ => {
                let opening = GROUP_OPENINGS.iter().find(|it| rest.starts_with(it.as_bytes()));
                (opening.map(|opening| Construct::Group(opening)), 1)
            }
        };
        found.extend(construct.map(|construct| (at, construct)));
        at += len;
    }
    found
}

/// `rest` up to the `]` that closes a class. One that comes first is a member.
fn class(rest: &[u8]) -> Option<&[u8]> {
    let first = usize::from(rest.starts_with(b"^"));
    let mut at = first;
    loop {
        match rest.get(at)? {
            b']' if at > first => return Some(&rest[..at]),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// `rest` up to the `}` of a count such as `{2}`, `{2,}` or `{2,3}`.
fn count(rest: &[u8]) -> Option<&str> {
    let len = rest.iter().position(|byte| !matches!(byte, b'0'..=b'9' | b','))?;
    let inside = str::from_utf8(&rest[..len]).ok()?;
    let is_count = rest[len] == b'}' && inside.matches(',').count() < len.min(2);
    is_count.then_some(inside)
}

impl Construct<'_> {
    /// One line: what it means here, and how to say what it means elsewhere.
    pub fn advice(self, is_search: bool) -> String {
        match self {
            Self::Dot => r". is a dot: write ? for any character, or \. for a dot".to_owned(),
            Self::Anchor(anchor) => {
                let remedy = match (is_search, anchor) {
                    (false, _) => "leave it out, as the whole text must match",
                    (true, '^') => "for a match at the start, drop --search and end with ?*",
                    (true, _) => "for a match at the end, drop --search and begin with ?*",
                };
                format!(r"{anchor} is no anchor: {remedy}; or write \{anchor} for a {anchor}")
            }
            Self::Class(inside) => {
                let remedy = match choice_of(inside) {
                    Some(choice) => format!("write {choice}"),
                    None => "list the characters to allow, as in (a|b|c)".to_owned(),
                };
                format!(r"[ starts no class: {remedy}, or \[ for a bracket")
            }
            Self::Count(inside) => {
                let (count, copies) = match copies_of_x(inside) {
                    Some(copies) => (inside, copies),
                    None => ("3", "xxx".to_owned()),
                };
                format!(r"{{ starts no count: write {copies} for x{{{count}}}, or \{{ for a brace")
            }
            Self::Escape(letter) => format!(r"\{letter} is just {letter}: {}", escaped(letter)),
            Self::Group("(?:") => "(?: reads any character and a colon: write ( alone".to_owned(),
            Self::Group(opening) => format!(
                "{opening} reads any character first: there are no flags, names or look-arounds"
            ),
        }
    }
}

/// How to say what `letter` means after a backslash.
fn escaped(letter: char) -> String {
    match letter {
        'd' => return format!("write {DIGITS} for a digit"),
        'w' => "list the characters of a word, as in (a|b|c|_)",
        's' => "write a space, or a choice of the blanks themselves",
        'D' | 'W' | 'S' | 'p' | 'P' => "list the characters to allow, as in (a|b|c)",
        'b' | 'B' => "there are no word boundaries, so write what may stand beside the word",
        'A' | 'z' | 'Z' => "there are no anchors; without --search the whole text must match",
        '1'..='9' => "there are no back-references, so write out each case",
        _ => "put the character itself in the expression",
    }
    .to_owned()
}

/// `(a|b|c)` for the class `a-c`, unless it is negated, long or more than characters and ranges.
fn choice_of(inside: &[u8]) -> Option<String> {
    const MOST_MEMBERS: usize = 64;
    let inside = str::from_utf8(inside).ok()?;
    if inside.starts_with('^') || inside.contains(['\\', '[']) {
        return None;
    }
    let characters: Vec<char> = inside.chars().collect();
    let mut rest = &characters[..];
    let ranges = std::iter::from_fn(|| -> Option<RangeInclusive<char>> {
        let (range, len) = match *rest {
            [first, '-', last, ..] => (first..=last, 3),
            _ => (*rest.first()?..=rest[0], 1),
        };
        rest = &rest[len..];
        Some(range)
    });
    let spell = |it: char| if SPECIAL.contains(it) { format!(r"\{it}") } else { it.to_string() };
    let members: Vec<String> = ranges.flatten().take(MOST_MEMBERS + 1).map(spell).collect();
    let choice = escape_controls(members.join("|").as_bytes());
    (1..=MOST_MEMBERS).contains(&members.len()).then(|| format!("({choice})"))
}

/// `xx(x|)` for the count `2,3`, unless that would be long or empty.
fn copies_of_x(inside: &str) -> Option<String> {
    const MOST_COPIES: usize = 10;
    let number = |digits: &str| digits.parse().ok().filter(|&number| number <= MOST_COPIES);
    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
    let least = if least.is_empty() { 0 } else { number(least)? };
    let optional = match most {
        "" => "x*".to_owned(),
        _ => "(x|)".repeat(number(most)?.checked_sub(least)?),
    };
    Some("x".repeat(least) + &optional).filter(|copies| !copies.is_empty())
}

#[cfg(test)]
mod tests {
    use super::Construct::*;
    use super::*;

    #[test]
    fn each_construct_is_found_at_its_place() {
        assert_eq!(
            find(br"^(?:[^].]\d){2,}.\\$"),
            [
                (0, Anchor('^')),
                (1, Group("(?:")),
                (4, Class(b"^].")),
                (9, Escape('d')),
                (12, Count("2,")),
                (16, Dot),
                (19, Anchor('$')),
            ]
        );
    }

    #[test]
    fn what_means_the_same_everywhere_is_passed_over() {
        for plain in
            [r"a\.b\^\$\[a]\{2}", r"\\d", "a[b", "a]", "[]", "{a}{}{,}{1,2,3}{2", "(?|a)?*"]
        {
            assert_eq!(find(plain.as_bytes()), [], "{plain}");
        }
    }

    #[test]
    fn a_class_is_spelled_as_a_choice_where_it_can_be() {
        assert_eq!(choice_of("a-cé.*-".as_bytes()).unwrap(), r"(a|b|c|é|\.|\*|-)");
        for inside in ["^a", r"\d", "[:alpha:", "z-a", " -\u{10ffff}"] {
            assert_eq!(choice_of(inside.as_bytes()), None, "{inside}");
        }
    }

    #[test]
    fn a_count_is_spelled_as_copies_where_it_can_be() {
        let spelled = ["2", "2,", "1,3", ",1"].map(|count| copies_of_x(count).unwrap());
        assert_eq!(spelled, ["xx", "xxx*", "x(x|)(x|)", "(x|)"]);
        assert_eq!(["0", "3,2", "99999999999999999999"].map(copies_of_x), [None, None, None]);
    }
}
