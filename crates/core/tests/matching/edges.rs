//! Texts flush against unreadable pages: a kernel that reads one byte too far crashes here.
//! Valgrind cannot do this job, since it cannot run AVX-512.

use std::{ptr, slice};

use crate::oracle;
use crate::setups::{Options, assert_same, scan};

/// Readable memory between two unreadable pages. It is never unmapped.
fn fenced(pages: usize) -> &'static mut [u8] {
    // SAFETY: a fresh mapping, of which only the part made readable is handed out.
    unsafe {
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        let mapping =
            libc::mmap(ptr::null_mut(), (pages + 2) * page, libc::PROT_NONE, flags, -1, 0);
        assert_ne!(mapping, libc::MAP_FAILED);
        let inside = mapping.byte_add(page);
        assert_eq!(libc::mprotect(inside, pages * page, libc::PROT_READ | libc::PROT_WRITE), 0);
        slice::from_raw_parts_mut(inside.cast(), pages * page)
    }
}

#[test]
fn no_engine_reads_outside_the_text() {
    let memory = fenced(2);
    let genes = b"GATTACAGGCTTCAACGTAGCTAAGTCCGATCATGCCTGA";
    for len in [1, 2, 3, 5, 7, 8, 9, 12, 16, 17, 31, 36] {
        // Over four letters the hashed filter needs grams of two words.
        let patterns: Vec<&[u8]> = genes.windows(len).collect();
        for patterns in [&patterns[..1], &patterns] {
            let builders = Options::default().builders();
            let matchers: Vec<_> =
                builders.iter().map(|builder| builder.build(patterns).unwrap()).collect();
            for text_len in
                (0..200).chain(1080..1100).chain(2040..2070).chain([3840, 4095, 4096, 6200])
            {
                let mut text = vec![b'.'; text_len];
                let planted = &patterns[0][..len.min(text_len)];
                text[..planted.len()].copy_from_slice(planted);
                text[text_len - planted.len()..].copy_from_slice(planted);
                let expected = oracle::matches(patterns, &text, Options::default());
                for start in [0, memory.len() - text_len] {
                    let placed = &mut memory[start..][..text_len];
                    placed.copy_from_slice(&text);
                    for matcher in &matchers {
                        assert_same(&scan(matcher, placed), &expected, matcher);
                    }
                }
            }
        }
    }
}
