//! CellReader and lines that hold several patterns.

use super::syntax::trimmed;

/// The characters of `--split`.
#[derive(Clone, Default)]
pub struct Separators(Vec<String>);

impl Separators {
    /// Each character of `set` is one.
    pub fn new(set: &str) -> Self {
        Self(set.chars().map(String::from).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn has(&self, byte: u8) -> bool {
        self.0.iter().any(|separator| separator.as_bytes() == [byte])
    }

    /// The pieces between the separators, trimmed, without the empty ones.
    pub(super) fn split<'t>(&self, text: &'t [u8]) -> impl Iterator<Item = &'t [u8]> {
        let mut rest = Some(text);
        let pieces = std::iter::from_fn(move || {
            let text = rest?;
            let next = (0..text.len()).find_map(|at| Some((at, self.len_at(&text[at..])?)));
            rest = next.map(|(at, len)| &text[at + len..]);
            Some(&text[..next.map_or(text.len(), |(at, _)| at)])
        });
        pieces.map(|piece| &piece[trimmed(piece)]).filter(|piece| !piece.is_empty())
    }

    /// The length of the separator that `text` starts with.
    fn len_at(&self, text: &[u8]) -> Option<usize> {
        let mut separators = self.0.iter().map(String::as_bytes);
        separators.find(|it| it[0] == text[0] && text.starts_with(it)).map(<[u8]>::len)
    }
}

/// The character that seems to part several names in `pattern`. Code, URLs and prose have these
/// characters too, so there must be nothing but names around it.
pub fn likely_separator(pattern: &[u8]) -> Option<char> {
    let is_name = |piece: &[u8]| {
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b" .-_'@".contains(byte);
        piece.trim_ascii().len() > 1 && piece.iter().all(|it| is_in_name(it) || !it.is_ascii())
    };
    let parts_names = |&separator: &u8| {
        let mut pieces = pattern.split(move |&byte| byte == separator);
        // `Lee, Ann`, `Lee,Ann` and `1,000,000` are one entry each.
        let is_unspaced_word = |piece: &[u8]| piece.first().is_some_and(u8::is_ascii_alphabetic);
        let is_series = match separator {
            b',' => pieces.clone().count() > 2 && pieces.clone().all(is_unspaced_word),
            _ => pattern.contains(&separator),
        };
        is_series && pieces.all(is_name)
    };
    b"|;,".iter().copied().find(parts_names).map(char::from)
}
