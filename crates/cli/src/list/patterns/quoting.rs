//! How the cells of a table are quoted. The `csv` crate accepts faulty quotes without saying so.

use memchr::{memchr2, memchr3, memmem};

/// How a quote is written inside quotes.
#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    /// `""`, as CSV has it.
    Doubled,
    /// `\"`, as MySQL writes it.
    Backslash,
}

/// How one cell is written.
#[derive(Clone, Copy, PartialEq)]
pub enum CellForm {
    Bare,
    Quoted,
    /// Text follows its closing quote, or a backslash in it does not fit the [`Quoting`].
    Faulty,
    Unclosed,
}

impl Quoting {
    /// CSV's own, unless only backslashes make sense of the table.
    pub fn of(text: &[u8], delimiter: u8) -> Self {
        let fits = |quoting: Self| {
            quoting
                .forms(text, delimiter)
                .all(|form| matches!(form, CellForm::Bare | CellForm::Quoted))
        };
        let is_backslash =
            memmem::find(text, br#"\""#).is_some() && !fits(Self::Doubled) && fits(Self::Backslash);
        if is_backslash { Self::Backslash } else { Self::Doubled }
    }

    /// The form of each cell of `text`, which starts with a row.
    pub fn forms(self, text: &[u8], delimiter: u8) -> impl Iterator<Item = CellForm> {
        let mut left = Some(text);
        std::iter::from_fn(move || {
            let cell = left?;
            let (form, rest) = match cell {
                [b'"', inside @ ..] => self.close(inside, delimiter),
                _ => (CellForm::Bare, cell),
            };
            let len = memchr3(delimiter, b'\r', b'\n', rest).unwrap_or(rest.len());
            left = rest.get(len + 1..);
            let is_faulty = match form {
                CellForm::Bare => rest[..len].windows(2).any(|pair| pair == br#"\""#),
                _ => !rest[..len].trim_ascii().is_empty(),
            };
            Some(if is_faulty { CellForm::Faulty } else { form })
        })
    }

    /// The form of a cell as far as its closing quote, and what follows that.
    fn close(self, mut inside: &[u8], delimiter: u8) -> (CellForm, &[u8]) {
        let mut form = CellForm::Quoted;
        while let Some(at) = memchr2(b'"', b'\\', inside) {
            inside = match &inside[at..] {
                [b'"', b'"', rest @ ..] => rest,
                [b'"', rest @ ..] => return (form, rest),
                [b'\\', escaped, rest @ ..] if self == Self::Backslash => {
                    // The reader would make `n` of `\n`.
                    if !b"\"\\\r\n".contains(escaped) && *escaped != delimiter {
                        form = CellForm::Faulty;
                    }
                    rest
                }
                backslash => &backslash[1..],
            };
        }
        (CellForm::Unclosed, &[])
    }
}
