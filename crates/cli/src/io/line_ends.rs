//! Where the lines of a text end, for loops that visit every line.

/// The offsets of `terminator` in `text`.
#[cfg(not(target_arch = "x86_64"))]
pub fn line_ends(text: &[u8], terminator: u8) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(terminator, text)
}

/// The offsets of `terminator` in `text`. On short lines `memchr_iter` takes four times as long,
/// since it starts afresh at each.
#[cfg(target_arch = "x86_64")]
#[inline]
pub fn line_ends(text: &[u8], terminator: u8) -> impl Iterator<Item = usize> {
    const BLOCK: usize = u64::BITS as usize;
    // A bit for each terminator still to come in the block before `next`.
    let (mut marks, mut next) = (0_u64, 0);
    std::iter::from_fn(move || {
        while marks == 0 {
            let rest = text.get(next..).filter(|rest| !rest.is_empty())?;
            marks = match rest.first_chunk() {
                Some(block) => marks_of(block, terminator),
                None => memchr::memchr_iter(terminator, rest).fold(0, |marks, at| marks | 1 << at),
            };
            next += BLOCK;
        }
        let end = next - BLOCK + marks.trailing_zeros() as usize;
        marks &= marks - 1;
        Some(end)
    })
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn marks_of(block: &[u8; 64], byte: u8) -> u64 {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};

    block.as_chunks::<16>().0.iter().rfold(0, |marks, quarter| {
        // SAFETY: every x86-64 processor has SSE2, and the load reads the 16 bytes of `quarter`.
        let equal = unsafe {
            let bytes = _mm_loadu_si128(quarter.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8)))
        };
        marks << 16 | equal as u64
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_a_plain_search_finds() {
        for gap in 1..150 {
            let text: Vec<u8> =
                (0..300).map(|at| if at % gap == 0 { b'\n' } else { at as u8 }).collect();
            for (len, terminator) in (0..text.len()).zip([b'\n', b'\n', 0].into_iter().cycle()) {
                let plain = (0..len).filter(|&at| text[at] == terminator);
                assert!(line_ends(&text[..len], terminator).eq(plain), "{gap} {len}");
            }
        }
    }
}
