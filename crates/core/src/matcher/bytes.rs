//! What a search takes as its text.

use std::ops::Deref;

/// A text: `str`, `[u8]`, an array of bytes, or anything that dereferences to one of them, such as
/// `String`, `Vec<u8>` or `Arc<Vec<u8>>`. Offsets always count bytes.
///
/// `Way` says which of those it is. The compiler infers it, and it is of no other use.
pub trait Bytes<Way>: Sealed<Way> {}

impl<T: Sealed<Way> + ?Sized, Way> Bytes<Way> for T {}

/// No other crate can name this, and so none can implement [`Bytes`].
pub trait Sealed<Way> {
    fn as_text(&self) -> &[u8];
}

pub struct Itself;
pub struct Through<Way>(Way);

impl Sealed<Itself> for [u8] {
    #[inline(always)]
    fn as_text(&self) -> &[u8] {
        self
    }
}

impl<const N: usize> Sealed<Itself> for [u8; N] {
    #[inline(always)]
    fn as_text(&self) -> &[u8] {
        self
    }
}

impl Sealed<Itself> for str {
    #[inline(always)]
    fn as_text(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl<T: Deref<Target: Sealed<Way>> + ?Sized, Way> Sealed<Through<Way>> for T {
    #[inline(always)]
    fn as_text(&self) -> &[u8] {
        (**self).as_text()
    }
}
