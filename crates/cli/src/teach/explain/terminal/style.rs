//! The colours of a step.

use anstyle::{AnsiColor, Style};

use crate::teach::explain::lesson::{Reason, Tone};
use crate::teach::page::Page;

pub const EQUAL: Style = AnsiColor::Green.on_default();
pub const UNEQUAL: Style = AnsiColor::Red.on_default().bold();
const FOUND: Style = AnsiColor::Green.on_default().bold();

pub fn painted(page: &Page, reason: &Reason) -> String {
    let stressed = reason.stressed.as_ref().map(|(tone, words)| match tone {
        Tone::Equal => page.paint(EQUAL, words),
        Tone::Unequal => page.paint(UNEQUAL, words),
        Tone::Found => page.paint(FOUND, words),
    });
    format!("{}{}{}", reason.before, stressed.unwrap_or_default(), reason.after)
}
