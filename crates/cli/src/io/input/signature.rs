//! Files whose bytes are not their text, known by how they start.

const GZIP: &[u8] = b"\x1F\x8B\x08";
const XZ: &[u8] = b"\xFD7zXZ\0";
const ZSTD: &[u8] = b"\x28\xB5\x2F\xFD";
/// The header of `.lzma`, and the zero that its data starts with.
const LZMA_BYTES: usize = 14;

/// A start of each kind that is read. They complete a file's first bytes in [`is_undecided`].
const EXAMPLES: [&[u8]; 7] = [
    GZIP,
    XZ,
    ZSTD,
    b"\x50\x2A\x4D\x18",
    b"BZh11AY&SY",
    b"BZh1\x17\x72\x45\x38\x50\x90",
    b"\x5D\0\0\x80\0\0\0\0\0\0\0\0\0\0",
];

/// Formats that are recognised only to be named.
const UNREAD: [(&[u8], &str); 11] = [
    (b"PK\x03\x04", "zip"),
    (b"7z\xBC\xAF\x27\x1C", "7z"),
    (b"Rar!\x1A\x07", "rar"),
    (b"MSCF\0\0\0\0", "cab"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"\x02\x21\x4C\x18", "lz4"),
    (b"LZIP\x01", "lzip"),
    (b"\x89LZO\0", "lzop"),
    (b"\xFF\x06\0\0sNaPpY", "snappy"),
    (b"PAR1\x15", "parquet"),
    (b"\x1F\x9D", "compress"),
];

/// Each stores much of its text packed, escaped or in UTF-16.
const DOCUMENTS: [(&[u8], &str); 4] = [
    (b"%PDF-1.", "a PDF"),
    (b"%PDF-2.", "a PDF"),
    (br"{\rtf1\", "an RTF"),
    (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "an Office"),
];

/// A way to compress a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    /// `.gz`
    Gzip,
    /// `.bz2`
    Bzip2,
    /// `.xz`
    Xz,
    /// `.lzma`
    Lzma,
    /// `.zst`
    Zstd,
    /// One that `--decompress` does not read.
    Unread(&'static str),
}

impl Compression {
    /// The compression of a file that starts with `head`, if any.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            _ if head.starts_with(GZIP) => Some(Self::Gzip),
            _ if head.starts_with(XZ) => Some(Self::Xz),
            _ if head.starts_with(ZSTD) => Some(Self::Zstd),
            // A skippable frame, which holds no text.
            [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
                // The start of a block, or the end of an empty stream.
                let is_bzip2 =
                    rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17\x72\x45\x38\x50\x90");
                is_bzip2.then_some(Self::Bzip2)
            }
            _ if head.first_chunk().is_some_and(is_lzma) => Some(Self::Lzma),
            _ => UNREAD.iter().find(|it| head.starts_with(it.0)).map(|it| Self::Unread(it.1)),
        }
    }

    /// What people call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Zstd => "zstd",
            Self::Unread(name) => name,
        }
    }
}

/// Whether more bytes could make `head` the start of a compressed file.
pub fn is_undecided(head: &[u8]) -> bool {
    let completes = |example: &&[u8]| {
        let rest = example.get(head.len()..).unwrap_or_default();
        !rest.is_empty() && Compression::of(&[head, rest].concat()).is_some()
    };
    EXAMPLES.iter().any(completes)
}

/// The kind of document that starts with `head`, with its article.
pub fn document(head: &[u8]) -> Option<&'static str> {
    DOCUMENTS.iter().find(|it| head.trim_ascii_start().starts_with(it.0)).map(|it| it.1)
}

/// The format has no signature, so this accepts only the values that its writers use.
fn is_lzma(&[settings, a, b, c, d, size @ .., first]: &[u8; LZMA_BYTES]) -> bool {
    const USUAL_SETTINGS: u8 = 0x5D;
    const MAX_SETTINGS: u8 = 224;
    const UNKNOWN_SIZE: u64 = u64::MAX;
    let (window, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(size));
    let is_round = window >= 4 << 10 && window % (4 << 10) == 0;
    let is_plausible = match size {
        UNKNOWN_SIZE => settings <= MAX_SETTINGS,
        _ => settings == USUAL_SETTINGS && size < 1 << 38,
    };
    is_round && is_plausible && first == 0
}
