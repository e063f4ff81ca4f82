//! The filter: eight codes next to a piece, compared with the text's as one word.

/// Where the codes are taken from. They run away from the piece, lowest byte first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    After,
    Before,
    /// Four from before, then four from after.
    Both,
}

/// The top bit of each byte. In a pattern's context it marks a byte that is outside the pattern.
const TOP: u64 = 0x8080_8080_8080_8080;
pub(super) const OUTSIDE: u8 = 0x80;

/// Contexts are compared this many at a time, which the compiler turns into vectors.
pub(super) const LANES: usize = 8;

impl Side {
    /// The context of the piece from `start` to `end`, or the same `shift` codes further out.
    /// `outside` stands for what lies beyond `codes`.
    #[inline(always)]
    pub fn read(
        self,
        codes: &[u8],
        (start, end): (usize, usize),
        shift: isize,
        outside: u8,
    ) -> u64 {
        let load = |at: usize| match codes.get(at..).and_then(<[u8]>::first_chunk) {
            Some(&bytes) => bytes,
            None => load_at_edge(codes, at, outside),
        };
        let after = || u64::from_le_bytes(load(end.wrapping_add_signed(shift)));
        let before = || u64::from_be_bytes(load(start.wrapping_add_signed(-8 - shift)));
        match self {
            Self::After => after(),
            Self::Before => before(),
            Self::Both => before() & 0xFFFF_FFFF | after() << 32,
        }
    }
}

#[inline(never)]
fn load_at_edge(codes: &[u8], at: usize, outside: u8) -> [u8; 8] {
    std::array::from_fn(|index| *codes.get(at.wrapping_add(index)).unwrap_or(&outside))
}

/// The top bit of each byte in which a pattern's context and the text's differ.
#[inline(always)]
fn differences(context: u64, text: u64) -> u64 {
    ((context & !TOP ^ text) + !TOP) & !context & TOP
}

/// Whether at most `allowance` codes of `context` equal those of none of `texts`, which are the
/// text's context at each shift that the edits can cause. Each such code needs an edit of its own.
#[inline(always)]
pub(super) fn has_few_unmatched<const N: usize>(
    context: u64,
    texts: [u64; N],
    allowance: u8,
) -> bool {
    let unmatched = texts.iter().fold(TOP, |all, &text| all & differences(context, text)) >> 7;
    // Vectors can shift and add on every processor, but few can count bits.
    let halves = unmatched + (unmatched >> 32);
    let quarters = halves + (halves >> 16);
    (quarters + (quarters >> 8)) & 0xFF <= allowance.into()
}

/// Whether one edit explains the text's context, which is given at the shifts −1, 0 and 1. The
/// edit can be taken to lie at the first difference.
#[inline(always)]
pub(super) fn is_one_edit_away(context: u64, texts: [u64; 3]) -> bool {
    let [if_deleted, in_place, if_inserted] = texts;
    let [if_deleted, in_place, if_inserted] = [
        differences(context, if_deleted),
        differences(context, in_place),
        differences(context, if_inserted),
    ];
    let first = in_place & in_place.wrapping_neg();
    let from_first = first.wrapping_neg();
    let if_swapped = in_place & from_first << 16 | if_inserted & first | if_deleted & first << 8;
    (in_place & from_first << 8 == 0)
        | (if_deleted & from_first << 8 == 0)
        | (if_inserted & from_first == 0)
        | (if_swapped == 0)
}
