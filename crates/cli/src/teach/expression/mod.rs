//! A regular expression as the user typed it, with a caret under what is wrong or may mislead.

mod foreign;

use anyhow::anyhow;
use pmatch::regex::{Nfa, SyntaxErrorKind};

use crate::app::output::escape_controls;
use crate::app::status;
use crate::teach::glyph;
use foreign::Construct;

/// How much of a text must match.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Whole,
    Anywhere,
}

/// The automaton of `expression`. Warns if it seems to be written in the usual syntax.
pub fn compile(expression: &[u8], scope: Scope) -> anyhow::Result<Nfa> {
    let nfa = match scope {
        Scope::Whole => Nfa::new(expression),
        Scope::Anywhere => Nfa::anywhere(expression),
    };
    if nfa.as_ref().is_err_and(|error| error.kind == SyntaxErrorKind::TooLong) {
        return Err(anyhow!("{}", SyntaxErrorKind::TooLong));
    }
    // Before any error, of which it may be the cause, as in `[(]`.
    warn_of_foreign_syntax(expression, scope);
    nfa.map_err(|error| {
        anyhow!("bad expression: {}\n{}", error.kind, with_carets(expression, &[error.offset]))
    })
}

fn warn_of_foreign_syntax(expression: &[u8], scope: Scope) {
    const MOST_ADVICE: usize = 6;
    let (offsets, constructs): (Vec<usize>, Vec<Construct>) =
        foreign::find(expression).into_iter().unzip();
    if offsets.is_empty() {
        return;
    }
    let mut advice = Vec::new();
    for line in constructs.iter().map(|construct| construct.advice(scope == Scope::Anywhere)) {
        if advice.len() == MOST_ADVICE {
            break;
        }
        if !advice.contains(&line) {
            advice.push(line);
        }
    }
    status::warn(format_args!(
        "this is the lecture dialect, not the usual syntax\n{}\n  {}",
        with_carets(expression, &offsets),
        advice.join("\n  ")
    ));
}

/// The part of `expression` around the first of the ascending `offsets`, and a caret under each.
fn with_carets(expression: &[u8], offsets: &[usize]) -> String {
    const CONTEXT_CHARACTERS: usize = 32;
    let starts: Vec<usize> = glyph::symbols(expression).map(|(offset, _)| offset).collect();
    let place = starts.partition_point(|&offset| offset < offsets[0]);
    let from = starts[place.saturating_sub(CONTEXT_CHARACTERS)];
    let to = starts.get(place + CONTEXT_CHARACTERS).copied().unwrap_or(expression.len());

    let dots = |is_cut| if is_cut { "…" } else { "" };
    let up_to = |end: usize| {
        dots(from > 0).to_owned() + &escape_controls(&expression[from..end]).replace('\t', r"\t")
    };
    let mut carets = String::new();
    for &offset in offsets.iter().take_while(|&&offset| offset < to) {
        carets += &" ".repeat(glyph::width(&up_to(offset)).saturating_sub(carets.len()));
        carets.push('^');
    }
    format!("  {}{}\n  {carets}", up_to(to), dots(to < expression.len()))
}
