//! The outside of a saved dictionary: a header with a checksum, and then tagged sections.

use std::ops::Range;

use super::error::Error;

/// How every saved dictionary begins. A transfer that strips the top bit or changes line ends
/// spoils it.
pub const MAGIC: &[u8; 8] = b"\x89PMD\r\n\x1A\n";
const VERSION: u32 = 1;

// The header is the same in every version, so that a later file is told from a damaged one.
const CHECKSUM_FIELD: Range<usize> = 8..12;
const VERSION_FIELD: Range<usize> = 12..16;
const LENGTH_FIELD: Range<usize> = 16..24;
pub(super) const HEADER_LEN: usize = 24;

#[derive(Clone, Copy, Debug)]
pub(super) enum Section {
    Options,
    IgnoredChars,
    Joiners,
    Equated,
    Patterns,
    Exceptions,
    Labels,
    Replacements,
    Spellings,
    Python,
    Cache,
}

/// In the order of [`Section`]. A reader may skip a tag only if it begins with a small letter.
const TAGS: [&[u8; 4]; 11] = [
    b"OPTS", b"DROP", b"JOIN", b"SAME", b"PATS", b"EXCE", b"LABS", b"REPL", b"spel", b"pyth",
    b"tabl",
];

/// A file in the making.
pub(super) struct Draft(Vec<u8>);

impl Draft {
    pub fn new() -> Result<Self, Error> {
        let mut bytes = Vec::new();
        put(&mut bytes, MAGIC)?;
        put(&mut bytes, &[0; HEADER_LEN - MAGIC.len()])?;
        Ok(Self(bytes))
    }

    /// Adds a section with what `write` appends, unless that is nothing.
    pub fn section(
        &mut self,
        section: Section,
        write: impl FnOnce(&mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = self.0.len();
        put(&mut self.0, TAGS[section as usize])?;
        put(&mut self.0, &[0; 8])?;
        let body = self.0.len();
        write(&mut self.0)?;
        match self.0.len() - body {
            0 => self.0.truncate(start),
            len => self.0[body - 8..body].copy_from_slice(&(len as u64).to_le_bytes()),
        }
        Ok(())
    }

    pub fn finish(self) -> Vec<u8> {
        let (len, mut bytes) = (self.0.len() as u64, self.0);
        bytes[VERSION_FIELD].copy_from_slice(&VERSION.to_le_bytes());
        bytes[LENGTH_FIELD].copy_from_slice(&len.to_le_bytes());
        let checksum = checksum(&bytes);
        bytes[CHECKSUM_FIELD].copy_from_slice(&checksum);
        bytes
    }
}

pub(super) fn put(out: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
    out.try_reserve(bytes.len())?;
    out.extend_from_slice(bytes);
    Ok(())
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    crc32fast::hash(&bytes[CHECKSUM_FIELD.end..]).to_le_bytes()
}

/// The length that the header at the start of `bytes` gives for the whole file.
pub(super) fn stated_len(bytes: &[u8]) -> Result<u64, Error> {
    let magic = &bytes[..bytes.len().min(MAGIC.len())];
    if !MAGIC.starts_with(magic) {
        // A mark of byte order may have come in front, and UTF-16 puts zeros between the letters.
        let head = &bytes[..bytes.len().min(12)];
        let holds = |name: &[u8]| head.windows(name.len()).any(|part| part == name);
        let is_mangled = (holds(b"PMD") || holds(b"P\0M\0D")) && !magic.is_ascii();
        return Err(if is_mangled {
            Error::Damaged("it was copied as text")
        } else {
            Error::Foreign
        });
    }
    let field = bytes.get(LENGTH_FIELD).and_then(|field| field.try_into().ok());
    field.map(u64::from_le_bytes).ok_or(Error::Cut { len: bytes.len() as u64 })
}

/// The bodies of a file's sections.
#[derive(Clone, Copy)]
pub(super) struct Sections<'a>([Option<&'a [u8]>; TAGS.len()]);

impl<'a> Sections<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self, Error> {
        let (stated, len) = (stated_len(bytes)?, bytes.len() as u64);
        if len < stated {
            return Err(Error::Cut { len });
        }
        if len > stated {
            return Err(Error::Damaged("it is longer than its header says"));
        }
        if bytes[CHECKSUM_FIELD] != checksum(bytes) {
            return Err(Error::Damaged("its checksum is wrong"));
        }
        if bytes[VERSION_FIELD] != VERSION.to_le_bytes() {
            return Err(Error::TooNew("its version of the format"));
        }
        let (mut sections, mut rest) = ([None; TAGS.len()], &bytes[HEADER_LEN..]);
        while !rest.is_empty() {
            let (tag, body) =
                take_section(&mut rest).ok_or(Error::Damaged("a section runs past its end"))?;
            match TAGS.iter().position(|known| *known == tag) {
                Some(known) if sections[known].is_none() => sections[known] = Some(body),
                Some(_) => return Err(Error::Damaged("a section comes twice")),
                None if tag[0].is_ascii_lowercase() => {}
                None => return Err(Error::TooNew("one of its sections")),
            }
        }
        Ok(Self(sections))
    }

    pub fn get(&self, section: Section) -> Option<&'a [u8]> {
        self.0[section as usize]
    }
}

fn take_section<'a>(rest: &mut &'a [u8]) -> Option<(&'a [u8; 4], &'a [u8])> {
    let (tag, after_tag) = rest.split_first_chunk()?;
    let (len, after_len) = after_tag.split_first_chunk()?;
    let body;
    (body, *rest) = after_len.split_at_checked(u64::from_le_bytes(*len).try_into().ok()?)?;
    Some((tag, body))
}
