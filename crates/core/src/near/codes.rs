//! Text with one byte for each character, so that an edit moves all that follows by one byte.
//!
//! Codes have seven bits. Characters that share one only cost a verification that fails.

use super::distance::{Char, first_char};
use crate::cpu::Cpu;
use crate::words::IsLetter;
use crate::{Error, memory};

/// For whole words: the code of all that is no letter, and of the outside of a text.
pub(super) const SEPARATOR: u8 = b' ';

/// ASCII is converted this much at a time.
const BLOCK: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Coding {
    /// If given, an occurrence has no letter just before or after it. Patterns and text then get a
    /// separator on each side, which makes the outer pieces much rarer.
    pub is_letter: Option<IsLetter>,
    pub cpu: Cpu,
}

impl Coding {
    /// How many codes come before the first character, and after the last.
    #[inline(always)]
    pub fn padding(self) -> usize {
        self.is_letter.is_some().into()
    }

    /// Appends the codes of `bytes`. After each character of several bytes, `on_wide` is given how
    /// many characters and how many bytes have passed.
    pub fn append(
        self,
        bytes: &[u8],
        codes: &mut Vec<u8>,
        mut on_wide: impl FnMut(usize, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        codes.try_reserve(bytes.len() + 2)?;
        codes.extend(self.is_letter.map(|_| SEPARATOR));
        let (first, mut at) = (codes.len(), 0);
        while at < bytes.len() {
            at += self.append_ascii(&bytes[at..], codes);
            let block_end = bytes.len().min(at + BLOCK);
            while at < block_end {
                let (char, len) = first_char(&bytes[at..]);
                codes.push(self.code(char));
                at += len;
                if len > 1 {
                    on_wide(codes.len() - first, at)?;
                }
            }
        }
        codes.extend(self.is_letter.map(|_| SEPARATOR));
        Ok(())
    }

    /// Appends the whole blocks of ASCII that `bytes` begin with, and returns their length.
    fn append_ascii(self, bytes: &[u8], codes: &mut Vec<u8>) -> usize {
        let (first, blocks) = (codes.len(), bytes.as_chunks::<BLOCK>().0);
        if !blocks.is_empty() {
            self.cpu.run(
                #[inline(always)]
                |_| {
                    let is_ascii = |block: &&[u8; BLOCK]| block.iter().fold(0, |a, b| a | b) < 0x80;
                    for block in blocks.iter().take_while(is_ascii) {
                        let mut block = *block;
                        block.iter_mut().for_each(|byte| *byte = self.ascii_code(*byte));
                        codes.extend_from_slice(&block);
                    }
                },
            );
        }
        codes.len() - first
    }

    #[inline(always)]
    fn ascii_code(self, byte: u8) -> u8 {
        let is_letter = ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10);
        if is_letter | (byte == b'_') | self.is_letter.is_none() { byte } else { SEPARATOR }
    }

    #[inline(always)]
    fn code(self, char: Char) -> u8 {
        match self.is_letter {
            _ if char < 0x80 => self.ascii_code(char as u8),
            Some(is_letter) if !char::from_u32(char).is_some_and(is_letter) => SEPARATOR,
            // The letters of an alphabet are consecutive, so these differ for them.
            _ => SEPARATOR + 1 + (char % Char::from(0x7F - SEPARATOR)) as u8,
        }
    }
}

/// The codes of some text, and the way back to its bytes.
#[derive(Clone, Debug, Default)]
pub(super) struct Coded {
    /// Empty if the bytes are their own codes.
    codes: Vec<u8>,
    /// After each character of several bytes: how many characters and how many bytes have passed.
    wide: Vec<(usize, usize)>,
}

impl Coded {
    pub fn read(&mut self, coding: Coding, bytes: &[u8]) -> Result<(), Error> {
        self.codes.clear();
        self.wide.clear();
        if coding.is_letter.is_none() && bytes.is_ascii() {
            return Ok(());
        }
        coding.append(bytes, &mut self.codes, |chars, at| memory::push(&mut self.wide, (chars, at)))
    }

    /// `bytes` are those that were read.
    #[inline]
    pub fn codes<'a>(&'a self, bytes: &'a [u8]) -> &'a [u8] {
        if self.codes.is_empty() { bytes } else { &self.codes }
    }

    /// Where the character with this index starts.
    #[inline]
    pub fn offset(&self, index: usize) -> usize {
        let passed = &self.wide[..self.wide.partition_point(|&(chars, _)| chars <= index)];
        passed.last().map_or(index, |&(chars, at)| at + index - chars)
    }
}
